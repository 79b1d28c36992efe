//! What a user can set about a loudspeaker's correction.

use crate::fit::{FitError, MAX_BANDS, check_range, check_sample_rate};

/// What a loudspeaker is corrected for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpeakerAim {
    /// Olive's preference score, with a listening window that stays near flat.
    #[default]
    Score,
    /// A flat listening window.
    Flat,
}

impl SpeakerAim {
    #[doc(hidden)]
    pub const ALL: [Self; 2] = [Self::Score, Self::Flat];

    /// On the command line and in files.
    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        ["score", "flat"][self as usize]
    }
}

/// The settings of a loudspeaker's correction. Start from the default and assign fields.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SpeakerSettings {
    pub aim: SpeakerAim,
    pub bands: usize,
    /// The most that the bands add together. Below the speaker's roll-off they never add more than 3 dB.
    pub max_boost_db: f64,
    pub sample_rate_hz: f64,
}

impl Default for SpeakerSettings {
    fn default() -> Self {
        Self { aim: SpeakerAim::default(), bands: 10, max_boost_db: 3.0, sample_rate_hz: 48_000.0 }
    }
}

impl SpeakerSettings {
    /// Says which setting is out of range, if any. Every fit checks this first.
    pub fn check(&self) -> Result<(), FitError> {
        check_range("the number of bands", self.bands as f64, 1.0, MAX_BANDS as f64)?;
        check_range("the largest boost in dB", self.max_boost_db, 0.0, 12.0)?;
        check_sample_rate(self.sample_rate_hz)
    }
}
