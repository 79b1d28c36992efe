//! A stand-in for the host's side of the editor. Like a real host it applies values late, and it
//! fails a test that sets one outside a gesture.
#![allow(unsafe_code)]

use std::sync::{Mutex, MutexGuard};

use nice_plug::context::PluginApi;
use nice_plug::context::gui::GuiContextInner;
use nice_plug::params::Param;
use nice_plug::params::internals::ParamPtr;
use nice_plug::plugin::PluginState;

#[derive(Default)]
pub struct Daw(Mutex<Record>);

#[derive(Default)]
pub struct Record {
    pub open: Vec<ParamPtr>,
    pub ended: Vec<ParamPtr>,
    queued: Vec<(ParamPtr, f32)>,
}

impl Daw {
    pub fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap()
    }

    /// How many whole gestures a parameter has had.
    pub fn gestures(&self, param: &impl Param) -> usize {
        self.record().ended.iter().filter(|&&ended| ended == param.as_ptr()).count()
    }

    /// Sets a parameter from the host's side, as automation does.
    pub fn automate<P: Param>(&self, param: &P, value: P::Plain) {
        self.record().queued.push((param.as_ptr(), param.preview_normalized(value)));
        self.apply();
    }

    pub fn apply(&self) {
        for (param, normalised) in self.record().queued.drain(..) {
            // SAFETY: the desk that owns this host also keeps the parameters alive.
            unsafe { param._internal_set_normalized_value(normalised) };
        }
    }
}

impl GuiContextInner for Daw {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Clap
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        assert!(!self.record().open.contains(&param), "a gesture began twice");
        self.record().open.push(param);
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalised: f32) {
        assert!(self.record().open.contains(&param), "a value was set outside a gesture");
        self.record().queued.push((param, normalised));
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        assert!(self.record().open.contains(&param), "a gesture ended that had not begun");
        self.record().open.retain(|&open| open != param);
        self.record().ended.push(param);
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor does not read the whole state")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("this would load state on the audio thread")
    }

    fn request_restart(&self) {}
}
