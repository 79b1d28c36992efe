//! Setting the host's parameters, inside gestures that always end.

use std::sync::Arc;

use super::Session;
use crate::plugin::params::{Param, Typed, Value};
use crate::plugin::{FitEqParams, SlotChoice};

impl Session {
    pub fn params(&self) -> Arc<FitEqParams> {
        self.audio.params.clone()
    }

    /// Sets a parameter as an edit that can be undone.
    pub fn set<T: Value>(&mut self, param: &Typed<T>, value: T) {
        let before = param.plain();
        if self.send(param, value.to_plain()) {
            self.history.note_param(param.index, before, param.plain());
        }
    }

    /// Sets a parameter that is for comparing, which is no edit.
    pub fn audition<T: Value>(&mut self, param: &Typed<T>, value: T) {
        self.send(param, value.to_plain());
    }

    pub fn choose_slot(&mut self, slot: usize) {
        self.audition(&self.params().slot, if slot == 0 { SlotChoice::A } else { SlotChoice::B });
    }

    pub(super) fn restore_param(&mut self, index: usize, plain: f32) {
        if let Some(param) = self.params().at(index) {
            self.send(param, plain);
        }
    }

    pub(super) fn mark_project_changed(&self) {
        self.audio.params.signals.mark_project_changed();
    }

    /// Returns whether there was a change.
    fn send(&mut self, param: &Param, plain: f32) -> bool {
        let has_changed = param.edit(plain);
        if has_changed {
            self.hand_set.insert(param.index);
            // Some hosts overlook a parameter that they cannot automate.
            if !param.about.access.is_automatable() {
                self.mark_project_changed();
            }
        }
        has_changed
    }

    pub(super) fn end_gestures(&self) {
        let params = &self.audio.params;
        params.all().for_each(Param::let_go);
        if params.signals.is_dragging.take() {
            params.signals.wake_main_thread();
        }
    }
}

pub fn number(param: &Typed<f32>) -> f64 {
    tidy(param.value())
}

pub fn range_of(param: &Typed<f32>) -> std::ops::RangeInclusive<f64> {
    let scale = param.about.scale;
    tidy(scale.to_plain(0.0))..=tidy(scale.to_plain(1.0))
}

/// Rounds away what the trip through a normalised f32 has added, so that 0.1 is 0.1 again.
fn tidy(value: f32) -> f64 {
    let scale = if value.abs() < 100.0 { 1e4 } else { 10.0 };
    (f64::from(value) * scale).round() / scale + 0.0
}
