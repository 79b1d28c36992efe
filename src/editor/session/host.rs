//! Setting the host's parameters, inside gestures that always end.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::context::gui::{GuiContext, ParamSetter};
use nice_plug::params::internals::ParamPtr;
use nice_plug::params::{FloatParam, Param};

use super::Session;
use crate::plugin::{FitEqParams, SlotChoice};

/// A value that the host has not taken up after this long has been overruled.
const HOST_LAG_S: f64 = 1.0;

/// A parameter of any type.
trait Knob {
    fn key(&self) -> ParamPtr;
    fn normalised(&self) -> f32;
    fn begin(&self, setter: &ParamSetter);
    fn set(&self, setter: &ParamSetter, normalised: f32);
    fn end(&self, setter: &ParamSetter);
}

impl<P: Param> Knob for P {
    fn key(&self) -> ParamPtr {
        self.as_ptr()
    }

    fn normalised(&self) -> f32 {
        self.unmodulated_normalized_value()
    }

    fn begin(&self, setter: &ParamSetter) {
        setter.begin_set_parameter(self);
    }

    fn set(&self, setter: &ParamSetter, normalised: f32) {
        setter.set_parameter_normalized(self, normalised);
    }

    fn end(&self, setter: &ParamSetter) {
        setter.end_set_parameter(self);
    }
}

fn knob(params: &FitEqParams, key: ParamPtr) -> Option<&dyn Knob> {
    let shared: [&dyn Knob; 11] = [
        &params.bypass,
        &params.amount,
        &params.output_gain,
        &params.balance,
        &params.auto_preamp,
        &params.slot,
        &params.match_bypass,
        &params.dry_offline,
        &params.phase,
        &params.analog_matched,
        &params.revision,
    ];
    let tone = params.tone.iter().flat_map(|tone| -> [&dyn Knob; 13] {
        [
            &tone.on,
            &tone.kind,
            &tone.freq,
            &tone.gain,
            &tone.q,
            &tone.slope,
            &tone.channel,
            &tone.dynamic,
            &tone.threshold,
            &tone.range,
            &tone.attack,
            &tone.release,
            &tone.sidechain,
        ]
    });
    shared.into_iter().chain(tone).find(|knob| knob.key() == key)
}

/// The link to the host, for as long as one window is open.
pub struct Host {
    gui: GuiContext,
    params: Arc<FitEqParams>,
    open_gestures: Mutex<Vec<ParamPtr>>,
}

impl Host {
    pub fn new(gui: GuiContext, params: Arc<FitEqParams>) -> Self {
        Self { gui, params, open_gestures: Mutex::default() }
    }

    fn gestures(&self) -> MutexGuard<'_, Vec<ParamPtr>> {
        self.open_gestures.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self, knob: &dyn Knob, normalised: f32) {
        let (setter, is_open) = (self.gui.param_setter(), self.gestures().contains(&knob.key()));
        if !is_open {
            self.gestures().push(knob.key());
            knob.begin(&setter);
        }
        knob.set(&setter, normalised);
    }

    fn end_gestures(&self) {
        let open = std::mem::take(&mut *self.gestures());
        open.into_iter()
            .filter_map(|key| knob(&self.params, key))
            .for_each(|knob| knob.end(&self.gui.param_setter()));
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        self.params.monitor.set_listening(false);
        // The framework panics if the plugin is being destroyed, and then no gesture needs an end.
        catch_unwind(AssertUnwindSafe(|| self.end_gestures())).ok();
    }
}

/// A value on its way to the host, which applies it with its next block of audio.
pub struct Sent {
    key: ParamPtr,
    normalised: f32,
    at_s: f64,
}

impl Session {
    pub fn params(&self) -> Arc<FitEqParams> {
        self.audio.params.clone()
    }

    fn normalised(&self, knob: &dyn Knob) -> f32 {
        self.sent.iter().find(|sent| sent.key == knob.key()).map_or(knob.normalised(), |sent| sent.normalised)
    }

    /// A parameter's value, as it will be once the host has caught up with the editor.
    pub fn value<P: Param>(&self, param: &P) -> P::Plain {
        param.preview_plain(self.normalised(param))
    }

    pub fn number(&self, param: &FloatParam) -> f64 {
        tidy(self.value(param))
    }

    /// Sets a parameter as an edit that can be undone.
    pub fn set<P: Param>(&mut self, param: &P, value: P::Plain) {
        let (before, after) = (self.normalised(param), param.preview_normalized(value));
        if self.send(param, after) {
            self.history.note_param(param.as_ptr(), before, after);
        }
    }

    /// Sets a parameter that is for comparing, which is no edit.
    pub fn audition<P: Param>(&mut self, param: &P, value: P::Plain) {
        self.send(param, param.preview_normalized(value));
    }

    pub fn choose_slot(&mut self, slot: usize) {
        self.audition(&self.params().slot, if slot == 0 { SlotChoice::A } else { SlotChoice::B });
    }

    pub(super) fn restore_param(&mut self, key: ParamPtr, normalised: f32) {
        if let Some(knob) = knob(&self.params(), key) {
            self.send(knob, normalised);
        }
    }

    /// Hosts watch parameters, not state, so a hidden one is flipped, once in a gesture.
    pub(super) fn mark_project_changed(&mut self) {
        let revision = &self.params().revision;
        if self.host.upgrade().is_some_and(|host| !host.gestures().contains(&revision.as_ptr())) {
            self.audition(revision, !self.value(revision));
        }
    }

    /// Returns whether there was a change, and a host to tell.
    fn send(&mut self, knob: &dyn Knob, normalised: f32) -> bool {
        let Some(host) = self.host.upgrade().filter(|_| !is_same(normalised, self.normalised(knob))) else {
            return false;
        };
        host.set(knob, normalised);
        self.sent.retain(|sent| sent.key != knob.key());
        self.sent.push(Sent { key: knob.key(), normalised, at_s: self.now_s });
        true
    }

    pub(super) fn follow_host(&mut self) {
        let (params, now_s) = (self.params(), self.now_s);
        self.sent.retain(|sent| {
            let has_arrived =
                knob(&params, sent.key).is_none_or(|knob| is_same(knob.normalised(), sent.normalised));
            !has_arrived && now_s - sent.at_s < HOST_LAG_S
        });
    }

    pub(super) fn end_gestures(&self) {
        self.host.upgrade().inspect(|host| host.end_gestures());
    }
}

fn is_same(a: f32, b: f32) -> bool {
    (a - b).abs() < 1e-6
}

pub fn range_of(param: &FloatParam) -> std::ops::RangeInclusive<f64> {
    tidy(param.preview_plain(0.0))..=tidy(param.preview_plain(1.0))
}

/// Rounds away what the trip through a normalised f32 has added, so that 0.1 is 0.1 again.
fn tidy(value: f32) -> f64 {
    let scale = if value.abs() < 100.0 { 1e4 } else { 10.0 };
    (f64::from(value) * scale).round() / scale + 0.0
}
