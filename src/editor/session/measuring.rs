//! Measuring a speaker with a sweep.

use std::path::{Path, PathBuf};

use super::{Origin, Place, Saving, Session};
use crate::editor::dialogs::{Dialog, Purpose};
use crate::editor::storage::about_file;
use crate::filter::Channel;
use crate::fit::Measurement;
use crate::formats::{self, Audio};
use crate::measure::{self, Sweep};
use crate::plugin::worker::Lane;

/// A measurement under way. It outlasts its dialog, since the recording is made in between.
#[derive(Clone)]
pub struct Measuring {
    pub sweep: Sweep,
    pub side: Channel,
    pub recording: Option<PathBuf>,
    /// Counted from 1.
    pub microphone_channel: usize,
    /// When absent, the sweep that these settings give.
    pub reference: Option<PathBuf>,
}

impl Default for Measuring {
    fn default() -> Self {
        Self {
            sweep: Sweep::default(),
            side: Channel::Left,
            recording: None,
            microphone_channel: 1,
            reference: None,
        }
    }
}

impl Measuring {
    fn sweep_file(&self) -> Result<Audio, String> {
        measure::sweep_audio(&self.sweep, self.side).map_err(|error| error.to_string())
    }

    fn measure(&self, path: &Path) -> Result<Measurement, String> {
        let read = |path: &Path| formats::read_wav(path).map_err(|error| about_file(path, error));
        let (recording, reference) =
            (read(path)?, self.reference.as_deref().map_or_else(|| self.sweep_file(), read)?);
        let measured = measure::recorded_sweep(
            &formats::file_stem(path),
            &recording,
            self.microphone_channel,
            &reference,
        );
        Ok(measured.map_err(|error| about_file(path, error))?.on(self.side))
    }
}

impl Session {
    pub fn save_sweep(&mut self) {
        let measuring = self.measuring.clone();
        let stem = format!("FitEQ sweep {}", measuring.side.label().to_lowercase());
        let job = move |_: &_| measuring.sweep_file()?.to_wav().map_err(|error| error.to_string());
        self.run(Lane::Browse, Place::Dialog, job, |session, bytes| {
            if matches!(session.dialog, Some(Dialog::Sweep)) {
                session.browse(Purpose::Save(Saving {
                    stem,
                    extension: "wav",
                    bytes: bytes.into(),
                    origin: Origin::Sweep,
                }));
            }
        });
    }

    /// The dialog stays open until this has worked, so that a failure shows where it arose.
    pub fn add_recording(&mut self) {
        let measuring = self.measuring.clone();
        let Some(path) = measuring.recording.clone() else { return };
        self.run(
            Lane::Files,
            Place::Dialog,
            move |_| measuring.measure(&path),
            |session, measurement| {
                session.add_measurements(vec![measurement]);
                session.measuring.recording = None;
                session.dialog.take_if(|dialog| matches!(dialog, Dialog::Sweep));
            },
        );
    }
}
