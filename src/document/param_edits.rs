//! Setting parameters for the user, and remembering what they set.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::bands::BandEdit;
use super::params::stored::{self, StoredValues};
use super::params::{Params, Setting};
use super::startup;
use crate::profile::ProfileBand;

pub(super) struct ParamEdits {
    params: Arc<Params>,
    /// The first and the latest value of each parameter that has been edited since they were last taken.
    touched: Vec<(Setting, Setting)>,
    /// The indices of all that the user has ever set in this instance.
    set_by_hand: BTreeSet<usize>,
}

impl ParamEdits {
    pub fn new(params: Arc<Params>) -> Self {
        Self { params, touched: Vec::new(), set_by_hand: BTreeSet::new() }
    }

    /// Sets a parameter, but not as an edit that can be undone.
    pub fn audition(&mut self, Setting { index, plain }: Setting) {
        let Some(param) = self.params.at(index) else { return };
        if param.edit(plain) {
            self.set_by_hand.insert(index);
            // Some hosts overlook a parameter that they cannot automate.
            if !param.about.access.is_automatable() {
                self.params.signals.unsaved_change.raise();
            }
        }
    }

    pub fn set(&mut self, setting: Setting) {
        let Some(before) = self.current(setting.index) else { return };
        self.audition(setting);
        let after = self.current(setting.index).unwrap_or(before);
        match self.touched.iter_mut().find(|(first, _)| first.index == setting.index) {
            Some((_, latest)) => *latest = after,
            None if after != before => self.touched.push((before, after)),
            None => {}
        }
    }

    /// An edit that FitEQ makes for the user. It can be undone, but is no choice of theirs for new instances.
    pub fn set_unasked(&mut self, setting: Setting) {
        let was_set_by_hand = self.set_by_hand.contains(&setting.index);
        self.set(setting);
        if !was_set_by_hand {
            self.set_by_hand.remove(&setting.index);
        }
    }

    fn current(&self, index: usize) -> Option<Setting> {
        self.params.at(index).map(|param| Setting { index, plain: param.plain() })
    }

    /// The tone bands among them are heard to change together.
    pub fn set_all(&mut self, settings: Vec<Setting>) {
        self.together(settings, Self::set);
    }

    pub fn audition_all(&mut self, settings: Vec<Setting>) {
        self.together(settings, Self::audition);
    }

    fn together(&mut self, settings: Vec<Setting>, apply: fn(&mut Self, Setting)) {
        let signals = self.params.signals.clone();
        let _hold = signals.hold_bands();
        settings.into_iter().for_each(|setting| apply(self, setting));
    }

    /// Returns whether there was a tone band to spare.
    pub fn add_tone_band(&mut self, band: ProfileBand) -> bool {
        let Some(index) = self.params.first_unused_tone_band() else { return false };
        let tone = &self.params.tone[index];
        self.set_all([vec![tone.dynamic.to(false), tone.drive.to(0.0)], tone.settings_for(band)].concat());
        true
    }

    pub fn edit_tone_band(&mut self, index: usize, edit: BandEdit) {
        if let Some(tone) = self.params.tone.get(index) {
            self.set_all(tone.settings_for(edit.applied(tone.band(), &tone.limits())));
        }
    }

    pub fn remove_tone_band(&mut self, index: usize) {
        self.set_all(self.params.tone_defaults(index));
    }

    /// Each parameter that edits have changed since the last call, before and after.
    pub fn take_changes(&mut self) -> Vec<(Setting, Setting)> {
        self.touched.drain(..).filter(|(before, after)| before != after).collect()
    }

    /// The switches for new instances that the user has set in this one.
    pub fn switches_set_by_hand(&self) -> StoredValues {
        stored::store(startup::switches(&self.params).filter(|param| self.set_by_hand.contains(&param.index)))
    }
}
