//! Everything that a user can set about a fit. Start from the default and assign fields.

use serde::{Deserialize, Serialize};

use super::error::check_range;
use super::{BandLimits, Extras, FitError, Layout, MAX_BANDS, Perceptual};
use crate::curve::grid::{HIGHEST_HZ, LOWEST_HZ};

pub(super) const USUAL_BANDS: usize = 10;
const USUAL_MAX_BOOST_DB: f64 = 6.0;

/// What is being corrected.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mode {
    #[default]
    Headphone,
    Room,
}

/// How a headphone measurement's level is set against the target's.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Align {
    /// No mean error from 100 Hz to 10 kHz, or in as much of that as is fitted.
    #[default]
    #[serde(rename = "mean")]
    Mean,
    /// No error at 1 kHz.
    #[serde(rename = "1khz")]
    At1Khz,
}

/// How long the search goes on. The budget is work, not time, so results repeat.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Effort {
    /// For trying things out.
    Quick,
    #[default]
    Normal,
    /// For a final export.
    Thorough,
}

/// What to do when there are measurements of both sides.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stereo {
    /// Each side gets its own bands.
    #[default]
    Separate,
    /// One set of bands, fitted to the mean of the two sides.
    Average,
}

/// Changes of taste, added to the target.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Shaping {
    pub bass_db: f64,
    pub bass_freq_hz: f64,
    pub bass_q: f64,
    pub treble_db: f64,
    pub treble_freq_hz: f64,
    pub treble_q: f64,
    /// Pivots at 632 Hz, the middle of the audio range.
    pub tilt_db_per_octave: f64,
    /// Moves the target up or down after the levels are aligned.
    pub offset_db: f64,
}

impl Shaping {
    /// The same with bass, treble and tilt at zero.
    pub(crate) fn without_taste(self) -> Self {
        Self { bass_db: 0.0, treble_db: 0.0, tilt_db_per_octave: 0.0, ..self }
    }
}

impl Default for Shaping {
    fn default() -> Self {
        Self {
            bass_db: 0.0,
            bass_freq_hz: 105.0,
            bass_q: 0.7,
            treble_db: 0.0,
            treble_freq_hz: 10_000.0,
            treble_q: 0.7,
            tilt_db_per_octave: 0.0,
            offset_db: 0.0,
        }
    }
}

/// Settings that only [`Mode::Room`] uses.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RoomSettings {
    /// Errors this small are not worth a band.
    pub tolerance_db: f64,
    /// The deepest cut of one band, as a positive number.
    pub max_cut_db: f64,
    /// How much more a peak counts than a dip of the same size.
    pub peak_bias: f64,
    /// Weighs the error by the ear's critical bands instead of evenly by octave.
    pub erb_weighted: bool,
    /// Narrow cuts stay below this. When absent, it comes from the volume and decay time.
    pub schroeder_hz: Option<f64>,
    pub volume_m3: Option<f64>,
    /// The reverberation time, RT60. When absent, it is taken from impulse responses.
    pub decay_s: Option<f64>,
    /// Where the speakers' bass is 3 dB down. When absent, it is found in the measurements.
    pub low_limit_hz: Option<f64>,
    /// Adds a high-pass below the speaker's low-end limit.
    pub high_pass: bool,
    /// Matches left and right in level and tone, and in time when arrival times are known.
    pub match_channels: bool,
    /// Corrects above 10 kHz as it does below, for a calibrated microphone.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub top_octave: bool,
    #[serde(skip_serializing_if = "Extras::is_default")]
    pub extras: Extras,
}

impl Default for RoomSettings {
    fn default() -> Self {
        Self {
            tolerance_db: 1.0,
            max_cut_db: 18.0,
            peak_bias: 1.5,
            erb_weighted: false,
            schroeder_hz: None,
            volume_m3: None,
            decay_s: None,
            low_limit_hz: None,
            high_pass: false,
            match_channels: true,
            top_octave: false,
            extras: Extras::default(),
        }
    }
}

/// All the settings of a fit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FitSettings {
    pub mode: Mode,
    pub sample_rate_hz: f64,
    /// When absent: a low shelf, bells and a high shelf for headphones, and bells for rooms.
    pub layout: Option<Layout>,
    /// Bands for each ear, locked ones included. When absent: the layout's own count, or 10.
    pub bands: Option<usize>,
    pub limits: BandLimits,
    /// No correction is asked for outside this range.
    pub range_hz: (f64, f64),
    /// The highest that the correction curve goes. While it is left at its default, the shelves and the
    /// tilt of `shaping` go on top of it. See [`Self::set_max_boost`].
    pub max_boost_db: f64,
    /// Tells a limit of 6 dB that the user set from the default.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) usual_max_boost_is_set: bool,
    /// The steepest that a boost in a headphone's correction curve gets.
    pub max_slope_db_per_octave: f64,
    /// A headphone's smoothing window below 6 kHz.
    pub smoothing_octaves: f64,
    /// A headphone's smoothing window above 8 kHz.
    pub treble_smoothing_octaves: f64,
    pub shaping: Shaping,
    pub align: Align,
    pub effort: Effort,
    pub stereo: Stereo,
    /// Keeps the total at or below 0 dB, for devices with no preamp.
    pub never_boost: bool,
    /// Uses the fewest bands that stay within this many dB of the correction curve.
    pub within_db: Option<f64>,
    pub room: RoomSettings,
    /// The most threads to use; 0 means as many as help. The bands do not depend on it.
    #[serde(skip)]
    pub threads: usize,
}

impl Default for FitSettings {
    fn default() -> Self {
        Self {
            mode: Mode::default(),
            sample_rate_hz: 48_000.0,
            layout: None,
            bands: None,
            limits: BandLimits::default(),
            range_hz: (LOWEST_HZ, HIGHEST_HZ),
            max_boost_db: USUAL_MAX_BOOST_DB,
            usual_max_boost_is_set: false,
            max_slope_db_per_octave: 18.0,
            smoothing_octaves: 1.0 / 12.0,
            treble_smoothing_octaves: 2.0,
            shaping: Shaping::default(),
            align: Align::default(),
            effort: Effort::default(),
            stereo: Stereo::default(),
            never_boost: false,
            within_db: None,
            room: RoomSettings::default(),
            threads: 0,
        }
    }
}

impl FitSettings {
    /// Sets a limit that bass, treble and tilt stay under too, even one of 6 dB. `None` is the default.
    pub fn set_max_boost(&mut self, limit_db: Option<f64>) {
        self.max_boost_db = limit_db.unwrap_or(USUAL_MAX_BOOST_DB);
        self.usual_max_boost_is_set = limit_db == Some(USUAL_MAX_BOOST_DB);
    }

    /// The limit on boost, if the user has set one.
    pub(crate) fn chosen_max_boost_db(&self) -> Option<f64> {
        (self.usual_max_boost_is_set || self.max_boost_db != USUAL_MAX_BOOST_DB).then_some(self.max_boost_db)
    }

    /// The limit on boost, or 0 dB with `never_boost`.
    pub(crate) fn allowed_boost_db(&self) -> f64 {
        if self.never_boost { 0.0 } else { self.max_boost_db }
    }

    /// The one rate that the layout's device runs at, if it has one.
    pub(crate) fn device_rate_hz(&self) -> Option<f64> {
        self.layout.as_ref()?.sample_rate_hz
    }

    /// The most bands for each ear.
    pub(crate) fn band_count(&self) -> usize {
        let usual = if self.within_db.is_some() { MAX_BANDS } else { USUAL_BANDS };
        self.bands.unwrap_or(self.layout.as_ref().map_or(usual, |layout| layout.slots.len()))
    }

    /// How high the number of bands may be set.
    pub(crate) fn band_count_limit(&self) -> usize {
        self.layout.as_ref().map_or(MAX_BANDS, |layout| layout.slots.len())
    }

    /// Says which setting is out of range, if any. Every fit checks this first.
    pub fn check(&self) -> Result<(), FitError> {
        let (shaping, room) = (&self.shaping, &self.room);
        let ranges = [
            ("the sample rate in Hz", Some(self.sample_rate_hz), 8000.0, 768_000.0),
            ("the number of bands", self.bands.map(|count| count as f64), 1.0, MAX_BANDS as f64),
            ("the low end of the fitted range in Hz", Some(self.range_hz.0), 1.0, HIGHEST_HZ),
            ("the high end of the fitted range in Hz", Some(self.range_hz.1), self.range_hz.0, 1e6),
            ("the largest boost in dB", Some(self.max_boost_db), 0.0, 40.0),
            ("the steepest slope in dB an octave", Some(self.max_slope_db_per_octave), 1.0, 1000.0),
            ("the smoothing in octaves", Some(self.smoothing_octaves), 0.0, 4.0),
            ("the treble smoothing in octaves", Some(self.treble_smoothing_octaves), 0.0, 4.0),
            ("the allowed miss in dB", self.within_db, 0.01, 20.0),
            ("the bass gain in dB", Some(shaping.bass_db), -30.0, 30.0),
            ("the bass frequency in Hz", Some(shaping.bass_freq_hz), LOWEST_HZ, HIGHEST_HZ),
            ("the bass Q", Some(shaping.bass_q), 0.1, 4.0),
            ("the treble gain in dB", Some(shaping.treble_db), -30.0, 30.0),
            ("the treble frequency in Hz", Some(shaping.treble_freq_hz), LOWEST_HZ, HIGHEST_HZ),
            ("the treble Q", Some(shaping.treble_q), 0.1, 4.0),
            ("the tilt in dB an octave", Some(shaping.tilt_db_per_octave), -6.0, 6.0),
            ("the level offset in dB", Some(shaping.offset_db), -30.0, 30.0),
            ("the tolerance in dB", Some(room.tolerance_db), 0.0, 12.0),
            ("the deepest cut in dB", Some(room.max_cut_db), 0.0, 40.0),
            ("the peak bias", Some(room.peak_bias), 1.0, 10.0),
            ("the Schroeder frequency in Hz", room.schroeder_hz, LOWEST_HZ, HIGHEST_HZ),
            ("the room's volume in cubic metres", room.volume_m3, 1.0, 100_000.0),
            ("the low-end limit in Hz", room.low_limit_hz, 10.0, 1000.0),
            ("the decay time in seconds", room.decay_s, 0.02, 20.0),
        ];
        for (name, value, low, high) in ranges {
            value.map_or(Ok(()), |value| check_range(name, value, low, high))?;
        }
        room.extras.check()?;
        if room.extras.perceptual == Perceptual::Loss && self.within_db.is_some() {
            return Err(FitError::Setting(
                "a fit is for the psychoacoustic score or for the fewest bands, not both".into(),
            ));
        }
        self.limits.check()?;
        self.layout.as_ref().map_or(Ok(()), Layout::check)
    }
}
