//! A loudspeaker's correction from anechoic data, as a profile and as the first stage of a room's.

use super::{Profile, ProfileBand};
use crate::filter::Channel;
use crate::fit::speakers::fit_speaker;
use crate::fit::{FirstStage, FitError, Progress, Report, SpeakerSettings, Spinorama};

impl Profile {
    /// Corrects a loudspeaker from its anechoic curves. The report has the score, and its curves are those of the
    /// listening window. The same input gives the same bands on every run.
    pub fn fit_speaker(
        spinorama: &Spinorama,
        settings: &SpeakerSettings,
        progress: &Progress,
    ) -> Result<(Self, Report), FitError> {
        let (bands, report) = fit_speaker(spinorama, settings, progress)?;
        let mut profile = Self {
            name: spinorama.name().into(),
            bands: bands.into_iter().map(|band| ProfileBand::new(band, Channel::All)).collect(),
            preamp_is_automatic: true,
            fitted_rate_hz: Some(settings.sample_rate_hz),
            ..Self::default()
        };
        profile.preamp_db = profile.safe_preamp_db(settings.sample_rate_hz);
        Ok((profile, report))
    }

    /// The left side's bells and shelves, for [`Recipe::first_stage`](crate::fit::Recipe::first_stage).
    pub fn to_first_stage(&self) -> FirstStage {
        let bands = self.bands_on(Channel::Left).into_iter().filter(|band| band.kind().has_gain()).collect();
        FirstStage { name: self.name.clone(), bands, rate_hz: self.fitted_rate_hz.unwrap_or(48_000.0) }
    }
}
