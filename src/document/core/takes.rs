//! The core's part in measuring through the speakers and the sidechain.

use super::Core;
use crate::document::event::{Event, Topic};
use crate::document::jobs::Outcome;
use crate::document::take_terms::{TakePurpose, TakeSettings};
use crate::document::takes::TakeJob;
use crate::document::worker::Lane;

impl Core {
    pub(super) fn measure(&mut self, purpose: TakePurpose, settings: TakeSettings) {
        self.stop_measuring();
        if purpose == TakePurpose::Again && self.params.bypass.value() {
            let cause = "FitEQ is bypassed, so the correction would not be measured; turn Bypass off";
            return self.jobs.tell(Event::Failed(Topic::Dialog, cause.into()));
        }
        if purpose == TakePurpose::Again && self.banks[self.bank()].system.is_some() {
            let cause = "a system is playing in place of the stereo correction, so that cannot be measured";
            return self.jobs.tell(Event::Failed(Topic::Dialog, cause.into()));
        }
        self.monitor.aid.set(None);
        self.jobs.resolve(Topic::Dialog);
        let job = TakeJob {
            monitor: self.monitor.clone(),
            signals: self.params.signals.clone(),
            draft: self.banks.draft(self.bank()).clone(),
            profile: self.profile().clone(),
            system_draft: self.banks.system_draft(self.bank()).clone(),
            bus: self.playback.bus,
            rate_hz: self.rate_hz(),
            output_gain_db: self.params.output_gain.value().into(),
        };
        self.jobs.run(Lane::Measure, Topic::Dialog, move |progress| {
            Ok(Outcome::Delivered(job.run(purpose, settings, progress)?.into()))
        });
    }

    /// The job would stop the tape too, but only when it next looks.
    pub(super) fn stop_measuring(&mut self) {
        self.jobs.cancel(Lane::Measure);
        self.monitor.deck.stop();
    }
}
