//! Measuring a speaker with a sweep.

use std::path::{Path, PathBuf};

use super::saving::{Product, Saving};
use super::wording::about_file;
use crate::filter::Channel;
use crate::fit::Measurement;
use crate::formats::{self, Audio};
use crate::measure::{self, Sweep};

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

    pub(super) fn sweep_to_save(&self) -> Result<Saving, String> {
        let bytes = self.sweep_file()?.to_wav().map_err(|error| error.to_string())?;
        let stem = format!("FitEQ sweep {}", self.side.label().to_lowercase());
        Ok(Saving {
            stem,
            extension: "wav",
            bytes: bytes.into(),
            companions: [].into(),
            product: Product::Sweep,
        })
    }

    pub(super) fn measure(&self) -> Result<Measurement, String> {
        let path = self.recording.as_deref().ok_or("choose the recording first")?;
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
