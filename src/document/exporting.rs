//! Exporting what is heard: the profile with the tone bands and the levels on top. This runs on the worker.

use std::sync::Arc;

use crate::engine::{self, Controls, StereoCheck};
use crate::filter::{Channel, Crossfeed};
use crate::fit::Progress;
use crate::formats::{self, Destination};
use crate::profile::Profile;
use crate::system::FittedSystem;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ExportChoices {
    pub destination: &'static Destination,
    pub rate_hz: f64,
    /// All, or one side alone.
    pub side: Channel,
    /// Whether the file gets new bands if the destination cannot hold those that are playing.
    pub may_refit: bool,
}

impl ExportChoices {
    /// Both sides as they are, at the destination's own rate if it has one.
    pub fn new(destination: &'static Destination, rate_hz: f64) -> Self {
        Self {
            destination,
            rate_hz: destination.rate_hz().unwrap_or(rate_hz),
            side: Channel::All,
            may_refit: false,
        }
    }
}

/// What came of an export.
#[derive(Clone)]
pub struct ExportOutcome {
    /// Or why the destination cannot hold the EQ.
    pub file: Result<Exported, String>,
    /// Whether the bands that are playing do not suit, and a refit would.
    pub wants_refit: bool,
}

#[derive(Clone)]
pub struct Exported {
    pub bytes: Arc<[u8]>,
    /// The files that it needs beside it, with their names.
    pub companions: Arc<[(String, Vec<u8>)]>,
    pub notes: Vec<String>,
}

/// All that makes the sound at one moment.
#[derive(Clone, PartialEq)]
pub struct Heard {
    pub(super) profile: Arc<Profile>,
    pub(super) system: Option<Arc<FittedSystem>>,
    pub(super) controls: Controls,
}

impl Heard {
    pub(super) fn export(&self, choices: ExportChoices, progress: &Progress) -> ExportOutcome {
        let ExportChoices { destination, rate_hz, side, may_refit } = choices;
        if let Some(fitted) = &self.system {
            return ExportOutcome { file: self.export_system(fitted, choices), wants_refit: false };
        }
        let (mut profile, mut notes) = self.as_profile(rate_hz);
        let mut crossfeed = self.controls.crossfeed;
        if side != Channel::All {
            if std::mem::take(&mut crossfeed) != Crossfeed::Off {
                notes.push("The crossfeed is left out, since it needs both sides in one file.".into());
            }
            match formats::one_ear(&profile, side) {
                Ok(ear) => profile = ear,
                Err(error) => return ExportOutcome { file: Err(error.to_string()), wants_refit: false },
            }
        }
        let mut export = destination.export_with_crossfeed(&profile, crossfeed, rate_hz);
        let wants_refit = destination.wants_refit(&profile, &export);
        if wants_refit && may_refit {
            export = destination.refit(&profile, rate_hz, progress).and_then(|(refitted, remarks)| {
                notes.extend(remarks);
                destination.export_with_crossfeed(&refitted, crossfeed, rate_hz)
            });
        }
        let file = export.map(|export| Exported {
            bytes: export.bytes.into(),
            companions: export.companions.into(),
            notes: [notes, export.notes].concat(),
        });
        ExportOutcome { file: file.map_err(|error| error.to_string()), wants_refit }
    }

    fn export_system(&self, fitted: &FittedSystem, choices: ExportChoices) -> Result<Exported, String> {
        let mut export = choices
            .destination
            .export_fitted(fitted, None, choices.rate_hz)
            .map_err(|error| error.to_string())?;
        let Controls { bypass, amount, output_gain_db, .. } = self.controls;
        if bypass || amount != 1.0 || output_gain_db != 0.0 {
            export
                .notes
                .push("This is the system as it was fitted, without Bypass, Amount and Output.".into());
        }
        // Neither crossfeed nor a tone band's drive plays with a system, so the file lacks nothing there.
        export.notes.extend(self.notes_on_monitoring());
        Ok(Exported { bytes: export.bytes.into(), companions: export.companions.into(), notes: export.notes })
    }

    /// The sound as ordinary bands, and what the user should know about the difference.
    fn as_profile(&self, rate_hz: f64) -> (Profile, Vec<String>) {
        let controls = &self.controls;
        let heard = engine::heard(&self.profile.at_rate(rate_hz), controls, rate_hz);
        let notes = [
            (
                heard.bands.is_empty(),
                "No band is playing. Fit to target, import a preset or add a band first.",
            ),
            (controls.tone.iter().any(|tone| tone.on), "The tone bands are included."),
            (
                controls.has_dynamics(),
                "A file cannot carry dynamics, so dynamic bands are left at their static gain.",
            ),
            (controls.has_drive(), "Drive is left out, so driven bands have only their EQ."),
            (controls.bypass, "Bypass is on. This is the EQ that you hear without it."),
        ];
        (heard, those_that_apply(notes).chain(self.notes_on_monitoring()).collect())
    }

    /// What is heard with a profile and with a system, and goes into no file.
    fn notes_on_monitoring(&self) -> impl Iterator<Item = String> {
        those_that_apply([
            (self.controls.limiter, "The limiter is left out."),
            (
                self.controls.check != StereoCheck::Stereo,
                "The check of mono, side or swapped channels is left out.",
            ),
        ])
    }
}

fn those_that_apply<const N: usize>(notes: [(bool, &'static str); N]) -> impl Iterator<Item = String> {
    notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned())
}
