//! The core's part in drafts, fits and tuning by ear.

use std::sync::Arc;

use super::Core;
use crate::document::banks::Origin;
use crate::document::draft::{DraftEdit, has_same_choices, has_same_sources, note_on_band_count};
use crate::document::event::{Event, Topic};
use crate::document::fitting::{self, Aim, RunningFit, Wanted};
use crate::document::worker::Lane;
use crate::fit::{Recipe, Shaping};
use crate::profile::banks::Bank;
use crate::profile::{Profile, Tuner};

fn with_shaping(recipe: &Recipe, shaping: Shaping) -> Arc<Recipe> {
    let mut recipe = recipe.clone();
    recipe.settings.shaping = shaping;
    Arc::new(recipe)
}

/// Drafts.
impl Core {
    pub(super) fn edit_draft(&mut self, edit: DraftEdit) {
        let (bank, topic) = (self.bank(), edit.topic());
        let is_another_draft = matches!(edit, DraftEdit::Mode(_) | DraftEdit::Example);
        if is_another_draft || matches!(edit, DraftEdit::Measurements(_)) || topic == Some(Topic::Target) {
            self.form_basis = None;
        }
        if matches!(edit, DraftEdit::Measurements(_)) {
            self.own_target = None;
        }
        self.banks.own_drafts(bank);
        let before = self.banks.draft(bank).clone();
        let after = Arc::new(edit.applied(&before, self.banks[bank].other_draft.as_deref()));
        self.banks[bank].set_draft(after.clone());

        [Topic::Fit, Topic::Layout].into_iter().chain(topic).for_each(|topic| self.jobs.resolve(topic));
        if topic == Some(Topic::Measurement) {
            self.companions = None;
        }
        if is_another_draft {
            // The sliders now show another taste, which no tuning may count from.
            self.banks[bank].tuner = None;
            self.leave_draft();
        } else if let Some(note) = note_on_band_count(&before.settings, &after.settings) {
            self.jobs.tell(Event::Notes(Topic::Layout, vec![note]));
        }
    }

    /// Another draft is about to show, so what was offered and said about this one goes.
    pub(super) fn leave_draft(&mut self) {
        (self.companions, self.form_basis, self.own_target) = (None, None, None);
        Topic::OF_THE_DRAFT.into_iter().for_each(|topic| self.jobs.resolve(topic));
    }

    pub(super) fn has_unfitted_changes(&self, bank: Bank) -> bool {
        let Some(fitted) = &self.banks[bank].fitted_from else { return false };
        let latest = match &self.fit {
            Some(RunningFit { bank: own, aim: Aim::Draft(coming) }) if *own == bank => coming,
            _ => fitted,
        };
        let draft = self.banks.draft(bank);
        !draft.measurements.is_empty() && !has_same_choices(draft, latest)
    }
}

/// Tuning by ear.
impl Core {
    /// A headphone's correction is not the speakers' to tune, nor the reverse.
    pub(super) fn can_tune(&self, bank: Bank) -> bool {
        let (profile, mode) = (&self.banks[bank].profile, self.banks.draft(bank).settings.mode);
        !profile.bands.is_empty() && profile.recipe.as_ref().is_none_or(|recipe| recipe.settings.mode == mode)
    }

    pub(super) fn is_tuning(&self) -> bool {
        matches!(self.fit, Some(RunningFit { aim: Aim::Taste, .. }))
    }

    pub(super) fn tune(&mut self, shaping: Shaping) {
        let (bank, rate_hz) = (self.bank(), self.rate_hz());
        let mut settings = self.banks.draft(bank).settings.clone();
        let before = std::mem::replace(&mut settings.shaping, shaping);
        // Its sliders must not move with these, since its bands do not.
        if !self.banks[bank.other()].profile.bands.is_empty() {
            self.banks.own_drafts(bank.other());
        }
        if self.can_tune(bank) {
            if self.fit.as_ref().is_some_and(|fit| !self.is_tuning() || fit.bank != bank) {
                self.start_step();
            }
            let contents = &mut self.banks[bank];
            contents
                .tuner
                .get_or_insert_with(|| Tuner::new(contents.profile.clone(), before, rate_hz).into());
            if let Some(fitted) = &mut contents.fitted_from {
                let offset_db = fitted.settings.shaping.offset_db;
                *fitted = with_shaping(fitted, Shaping { offset_db, ..shaping });
            }
            self.tuning = Some(bank);
        }
        self.edit_draft(DraftEdit::Settings(settings.into()));
        self.follow_tuning();
    }

    /// One tuning is left to finish before the next starts, so that a slow machine still hears some.
    fn follow_tuning(&mut self) {
        let Some(bank) = self.tuning.take_if(|_| self.fit.is_none()) else { return };
        let Some(tuner) = self.banks[bank].tuner.clone() else { return };
        let (shaping, playing) = (self.banks.draft(bank).settings.shaping, self.banks[bank].profile.clone());
        let is_started =
            self.jobs.run_fit(Topic::Fit, move |progress| tuner.tuned(shaping, &playing, progress));
        self.fit = is_started.then_some(RunningFit { bank, aim: Aim::Taste });
    }

    /// The sliders go back to the middle for bands that were made without them.
    pub(super) fn forget_taste(&mut self, bank: Bank) {
        self.show_taste(bank, self.banks.draft(bank).settings.shaping.without_taste());
    }

    /// Puts the sliders where bands with no recipe have them, and tunes nothing.
    pub(super) fn show_taste(&mut self, bank: Bank, shaping: Shaping) {
        let draft = self.banks.draft(bank).clone();
        if shaping != draft.settings.shaping {
            self.banks.own_drafts(bank);
            self.banks[bank].set_draft(with_shaping(&draft, shaping));
        }
    }
}

/// Fits.
impl Core {
    pub(super) fn fit_draft(&mut self) {
        let (bank, playing, rate_hz) = (self.bank(), self.profile().clone(), self.rate_hz());
        self.banks.own_drafts(bank);
        let draft = self.banks.draft(bank).clone();
        let keeps_name =
            self.banks[bank].fitted_from.as_ref().is_some_and(|fitted| has_same_sources(fitted, &draft));
        let running = RunningFit { bank, aim: Aim::Draft(draft.clone()) };
        let is_started = self.jobs.run_fit(Topic::Fit, move |progress| {
            let mut profile = fitting::fit_draft(&draft, &playing, rate_hz, progress)?;
            if keeps_name {
                profile.name.clone_from(&playing.name);
            }
            Ok(profile)
        });
        self.fit = is_started.then_some(running);
    }

    pub(super) fn fit_wanted(&mut self, wanted: Wanted) {
        self.start_step();
        let (bank, playing, rate_hz) = (self.bank(), self.profile().clone(), self.rate_hz());
        let draft = self.banks.draft(bank).clone();
        let is_started = self.jobs.run_fit(Topic::Studio, move |progress| {
            fitting::fit_wanted(&wanted, &draft, &playing, rate_hz, progress)
        });
        self.fit = is_started.then_some(RunningFit { bank, aim: Aim::Wanted });
    }

    pub(super) fn land_fit(&mut self, profile: Box<Profile>) {
        let Some(RunningFit { bank, aim }) = self.fit.take() else { return };
        self.banks[bank].fitted_from = match aim {
            Aim::Taste => {
                self.banks[bank].profile = profile.into();
                return self.follow_tuning();
            }
            Aim::System => return,
            Aim::Draft(draft) => Some(draft),
            Aim::Wanted => {
                self.jobs.tell(Event::WantedFitted);
                self.forget_taste(bank);
                None
            }
        };
        if bank == self.bank() {
            self.jobs.tell(Event::ProfileReplaced);
        }
        let last = &self.banks[bank];
        if last.origin == Origin::EditedByHand && last.profile.bands.iter().any(|band| !band.locked) {
            self.jobs
                .tell(Event::Confirmed("The new fit has replaced your edits. Undo brings them back.".into()));
        }
        // The first thing that anyone does with a first fit is to compare it with bypass.
        let is_first = self.banks.profiles().iter().all(|profile| profile.fitted_rate_hz.is_none());
        if is_first && !self.has_chosen_match_level {
            self.param_edits.set_unasked(self.params.match_banks.to(true));
            self.param_edits.set_unasked(self.params.match_bypass.to(true));
        }
        self.drop_system(bank);
        self.banks[bank].set_profile(profile.into(), Origin::FittedOrOpened);
    }

    /// The fit that was running will never land.
    pub(super) fn lose_fit(&mut self) {
        self.tuning = None;
        if let Some(RunningFit { bank, aim: Aim::Taste }) = self.fit.take() {
            // It had been counted as done, but the bands still have their earlier taste.
            let contents = &mut self.banks[bank];
            if let Some((fitted, recipe)) =
                contents.fitted_from.as_mut().zip(contents.profile.recipe.as_ref())
            {
                *fitted = with_shaping(fitted, recipe.settings.shaping);
            }
        }
    }

    pub(super) fn cancel_fit(&mut self) {
        self.jobs.cancel(Lane::Fit);
        self.lose_fit();
    }
}
