//! Work on a loudspeaker that a dialog shows, and that changes nothing by itself. This runs on the worker.

use std::path::PathBuf;
use std::sync::Arc;

use super::wording::about_file;
use crate::fit::{Progress, Recipe, SpeakerSettings, Spinorama, SystemRecipe, TimeReport};
use crate::measure;
use crate::profile::Profile;
use crate::system::FittedSystem;

/// Anechoic data, and how to correct it.
#[derive(Clone, PartialEq)]
pub struct SpeakerStudy {
    pub folder: PathBuf,
    pub settings: SpeakerSettings,
}

pub struct SpeakerFit {
    pub spinorama: Spinorama,
    pub profile: Profile,
    pub notes: Vec<String>,
}

impl SpeakerStudy {
    pub(super) fn run(&self, progress: &Progress) -> Result<SpeakerFit, String> {
        let read = measure::read_spinorama(std::slice::from_ref(&self.folder));
        let read = read.map_err(|error| about_file(&self.folder, error))?;
        let (profile, _) = Profile::fit_speaker(&read.spinorama, &self.settings, progress)
            .map_err(|error| error.to_string())?;
        Ok(SpeakerFit { spinorama: read.spinorama, profile, notes: read.notes })
    }
}

/// What is playing, with the draft, which has the impulse responses even where the fit did not keep them.
pub enum TimeStudy {
    Pair(Arc<Profile>, Arc<Recipe>),
    System(Option<Arc<FittedSystem>>, Arc<SystemRecipe>),
}

impl TimeStudy {
    pub(super) fn run(&self) -> Result<TimeReport, String> {
        let report = match self {
            Self::Pair(_, draft) if draft.measurements.is_empty() => {
                return Err("there is no measurement yet".into());
            }
            Self::Pair(profile, draft) => profile.time_report(draft),
            Self::System(fitted, draft) => fitted.as_ref().ok_or("fit the system first")?.time_report(draft),
        };
        report.map_err(|error| error.to_string())
    }
}
