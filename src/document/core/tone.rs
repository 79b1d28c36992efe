//! What commands do to all the tone bands at once: presets, and the two sets.

use super::Core;
use crate::document::event::Event;
use crate::document::tone_presets;
use crate::document::tone_set::{ToneSet, WaitingSet};
use crate::profile::banks::Bank;

impl Core {
    /// Replaces the tone bands, as an edit that can be undone.
    pub(super) fn play_tone(&mut self, set: &ToneSet) {
        self.param_edits.set_all(set.settings(&self.params));
    }

    pub(super) fn save_tone_preset(&mut self, name: String) {
        let document = ToneSet::of(&self.params).to_document(&self.params);
        self.jobs.change_stored(format!("Saved the tone bands as “{name}”."), move |folders| {
            tone_presets::save(folders, &name, &document)
        });
    }

    pub(super) fn compare_tone(&mut self, bank: Bank) {
        if bank == self.tone_sets.playing {
            return;
        }
        if self.tone_sets.waiting.is_none() && self.params.tone.iter().any(|tone| tone.is_used()) {
            let text = format!("Tone {} starts as a copy of Tone {}.", bank.name(), bank.other().name());
            self.jobs.tell(Event::Confirmed(text));
        }
        // Each step of the history belongs to one set.
        self.checkpoint();
        self.switch_tone();
    }

    fn switch_tone(&mut self) {
        let set = self.tone_sets.switch(ToneSet::of(&self.params));
        self.param_edits.audition_all(set.settings(&self.params));
        self.params.signals.unsaved_change.raise();
    }

    pub(super) fn copy_to_other_tone_set(&mut self) {
        self.tone_sets.copy(ToneSet::of(&self.params));
        self.params.signals.unsaved_change.raise();
    }

    /// Goes to the set in which a step of the history was made, and puts back what a copy has changed.
    pub(super) fn revisit_tone(&mut self, playing: Bank, waiting: Option<WaitingSet>) {
        if playing != self.tone_sets.playing {
            self.switch_tone();
        }
        if let Some(waiting) = waiting {
            self.tone_sets.waiting = waiting;
            self.params.signals.unsaved_change.raise();
        }
    }
}
