//! The core's part in systems of speakers: their drafts, their fits and their reports.

use std::sync::Arc;

use super::Core;
use crate::document::event::{Event, Topic};
use crate::document::fitting::{Aim, RunningFit};
use crate::document::jobs::Outcome;
use crate::document::system_draft::{SystemEdit, has_same_choices};
use crate::document::view::SystemView;
use crate::document::worker::Lane;
use crate::profile::banks::Bank;
use crate::system::{FittedSystem, SystemReport};

impl Core {
    pub(super) fn edit_system(&mut self, edit: SystemEdit) {
        let bank = self.bank();
        self.banks[bank].system_draft = Some(Arc::new(edit.applied(self.banks.system_draft(bank))));
        self.jobs.resolve(Topic::System);
    }

    pub(super) fn fit_system(&mut self) {
        self.start_step();
        let bank = self.bank();
        let mut recipe = (**self.banks.system_draft(bank)).clone();
        recipe.settings.sample_rate_hz = self.rate_hz().clamp(8000.0, 768_000.0);
        let is_started = self.jobs.run(Lane::Fit, Topic::System, move |progress| {
            let fitted = FittedSystem::fit(&recipe, progress).map_err(|error| error.to_string())?;
            Ok(Outcome::SystemFitted(fitted.into()))
        });
        self.fit = is_started.then_some(RunningFit { bank, aim: Aim::System });
    }

    pub(super) fn land_system(&mut self, (fitted, report): (FittedSystem, SystemReport)) {
        let Some(RunningFit { bank, .. }) = self.fit.take() else { return };
        let fitted = Arc::new(fitted);
        self.jobs.cancel(Lane::SystemReport);
        self.system_report = Some((fitted.clone(), Some(Arc::new(report))));
        self.banks[bank].system_draft = Some(self.banks.system_draft(bank).clone());
        self.banks[bank].set_system(fitted);
    }

    /// Takes a system that was fitted elsewhere. Its recipe becomes the draft.
    pub(super) fn play_system(&mut self, fitted: FittedSystem) {
        self.start_step();
        let bank = self.bank();
        self.banks[bank].system_draft = Some(Arc::new(fitted.recipe().clone()));
        self.banks[bank].set_system(Arc::new(fitted));
    }

    /// A stereo correction is about to be heard in its place.
    pub(super) fn drop_system(&mut self, bank: Bank) {
        if self.banks[bank].system.take().is_some() {
            let text = "The system and its crossovers no longer play. Undo brings them back.";
            self.jobs.tell(Event::Confirmed(text.into()));
        }
    }

    pub(super) fn land_system_report(&mut self, report: Option<Box<SystemReport>>) {
        if let Some((_, wanted)) = &mut self.system_report {
            *wanted = report.map(Arc::from);
        }
    }

    /// Only a window needs a report, so its looking is what asks for one.
    pub(super) fn system_view(&mut self) -> SystemView {
        let (playing, draft) =
            (self.banks[self.bank()].system.clone(), self.banks.system_draft(self.bank()).clone());
        let is_reported =
            |fitted: &Arc<_>| self.system_report.as_ref().is_some_and(|(own, _)| Arc::ptr_eq(own, fitted));
        let report = playing.as_ref().filter(|fitted| is_reported(fitted)).and(self.system_report.clone());
        if let Some(fitted) = playing.clone().filter(|_| report.is_none() && self.windows > 0) {
            self.system_report = Some((fitted.clone(), None));
            self.jobs.run(Lane::SystemReport, Topic::General, move |_| {
                Ok(Outcome::SystemReported(fitted.report().map(Box::new)))
            });
        }
        SystemView {
            is_stale: playing.as_ref().is_some_and(|fitted| !has_same_choices(&draft, fitted.recipe())),
            report: report.and_then(|(_, report)| report),
            bus: self.playback.bus,
            playing,
            draft,
        }
    }
}
