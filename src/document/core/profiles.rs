//! Playing, editing and comparing the banks' profiles.

use std::sync::Arc;

use super::Core;
use crate::document::bands::{BandEdit, BandId, Layer, ProfileEdit};
use crate::document::banks::Origin;
use crate::document::event::{Event, Topic};
use crate::profile::Profile;
use crate::profile::banks::Bank;

impl Core {
    /// Says so, if the plugin cannot hold the profile.
    pub(super) fn can_play(&mut self, profile: &Profile) -> bool {
        profile
            .check()
            .inspect_err(|error| self.jobs.tell(Event::Failed(Topic::Bands, error.to_string())))
            .is_ok()
    }

    pub(super) fn play(&mut self, profile: Profile) {
        self.start_step();
        if self.can_play(&profile) {
            let bank = self.bank();
            if profile.recipe.is_some() {
                self.leave_draft();
            } else if !profile.bands.is_empty() {
                self.forget_taste(bank);
            }
            self.drop_system(bank);
            self.banks[bank].adopt(Arc::new(profile));
            self.jobs.tell(Event::ProfileReplaced);
        }
    }

    pub(super) fn edit_profile(&mut self, edit: ProfileEdit) {
        if self.fit.is_some() {
            self.start_step();
        }
        let is_of_bands = matches!(
            edit,
            ProfileEdit::Add(_) | ProfileEdit::Change(..) | ProfileEdit::Remove(_) | ProfileEdit::Bands(_)
        );
        let (bank, profile) = (self.bank(), edit.applied(self.profile(), self.profile_rate_hz()));
        if self.can_play(&profile) {
            let is_edited = is_of_bands || self.banks[bank].origin != Origin::FittedOrOpened;
            let origin = if is_edited { Origin::EditedByHand } else { Origin::FittedOrOpened };
            self.banks[bank].set_profile(Arc::new(profile), origin);
        }
    }

    pub(super) fn copy_to_other_bank(&mut self) {
        if self.fit.as_ref().is_some_and(|fit| fit.bank != self.bank()) {
            self.start_step();
        }
        self.banks.copy_profile(self.bank());
        if self.profile().recipe.is_none() && !self.profile().bands.is_empty() {
            self.show_taste(self.bank().other(), self.banks.draft(self.bank()).settings.shaping);
        }
    }

    pub(super) fn compare(&mut self, bank: Bank) {
        let is_being_fitted = self.fit.as_ref().is_some_and(|fit| fit.bank == bank);
        if !is_being_fitted && !self.unread.holds(bank) && self.banks.fill_if_unused(bank) {
            self.jobs.tell(Event::Confirmed(format!(
                "{} starts as a copy of {}.",
                bank.name(),
                bank.other().name()
            )));
        }
        // An older project has Match level on for bypass alone, until someone compares.
        if self.params.match_bypass.value() {
            self.param_edits.audition(self.params.match_banks.to(true));
        }
        self.param_edits.audition(self.params.bank.to(bank.into()));
        self.form_basis = None;
    }

    pub(super) fn match_level(&mut self, is_on: bool) {
        self.has_chosen_match_level = true;
        self.param_edits.set(self.params.match_banks.to(true));
        self.param_edits.set(self.params.match_bypass.to(is_on));
    }
}

/// Several bands at once, of either layer.
impl Core {
    pub(super) fn edit_bands(&mut self, edits: Vec<(BandId, BandEdit)>) {
        let (tone, correction): (Vec<_>, Vec<_>) =
            edits.into_iter().partition(|(id, _)| id.layer == Layer::Tone);
        self.edit_correction(
            correction.into_iter().map(|(id, edit)| ProfileEdit::Change(id.index, edit)).collect(),
        );
        let _hold = self.params.signals.hold_bands();
        tone.into_iter().for_each(|(id, edit)| self.param_edits.edit_tone_band(id.index, edit));
    }

    pub(super) fn remove_bands(&mut self, ids: Vec<BandId>) {
        // From the last, since the correction's bands move up when one goes.
        let of_correction = |index: &usize| ids.contains(&BandId { layer: Layer::Correction, index: *index });
        self.edit_correction(
            (0..self.profile().bands.len()).rev().filter(of_correction).map(ProfileEdit::Remove).collect(),
        );
        let _hold = self.params.signals.hold_bands();
        for id in ids.iter().filter(|id| id.layer == Layer::Tone) {
            self.param_edits.remove_tone_band(id.index);
        }
    }

    /// With no edits, the profile is not touched, and a running fit goes on.
    fn edit_correction(&mut self, edits: Vec<ProfileEdit>) {
        if !edits.is_empty() {
            self.edit_profile(ProfileEdit::Bands(edits));
        }
    }
}
