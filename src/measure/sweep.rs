//! The exponential sine sweep. Its deconvolution puts a speaker's distortion before the onset,
//! where the window removes it.

use std::f64::consts::TAU;

use super::{MeasureError, fade};
use crate::filter::db_to_amplitude;
use crate::fit::check_range;

/// An octave below the fitted range, so that the fade-in is over by 20 Hz.
const LOW_HZ: f64 = 10.0;
const HIGH_HZ: f64 = 23_000.0;
const FADE_IN_OCTAVES: f64 = 0.8;
const FADE_OUT_OCTAVES: f64 = 1.0 / 24.0;
/// Silence before the sweep lets the player start, and silence after it lets the room decay.
pub(super) const LEAD_S: f64 = 0.5;
const TAIL_S: f64 = 1.0;

/// A sweep to play through one speaker. Start from the default and assign fields.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    pub rate_hz: f64,
    /// Without the silence around it.
    pub seconds: f64,
    /// The peak level.
    pub level_dbfs: f64,
}

impl Default for Sweep {
    fn default() -> Self {
        Self { rate_hz: 48_000.0, seconds: 8.0, level_dbfs: -18.0 }
    }
}

impl Sweep {
    /// The samples, with silence before and after.
    pub fn samples(&self) -> Result<Vec<f32>, MeasureError> {
        self.check()?;
        Ok(self.sampled_at(self.rate_hz))
    }

    pub(super) fn check(&self) -> Result<(), MeasureError> {
        check_range("the sample rate in Hz", self.rate_hz, 8000.0, 384_000.0)
            .and(check_range("the sweep's length in seconds", self.seconds, 2.0, 30.0))
            .and(check_range("the sweep's level in dBFS", self.level_dbfs, -60.0, 0.0))
            .map_err(|error| MeasureError::Setting(error.to_string()))
    }

    /// The same sound as a recorder has it whose clock runs at `clock_hz`.
    pub(super) fn sampled_at(&self, clock_hz: f64) -> Vec<f32> {
        let octave_s = self.seconds / (HIGH_HZ.min(0.48 * self.rate_hz) / LOW_HZ).log2();
        let (growth_s, amplitude) = (octave_s / std::f64::consts::LN_2, db_to_amplitude(self.level_dbfs));
        let sample = |index: usize| {
            let time_s = index as f64 / clock_hz - LEAD_S;
            let envelope = fade(time_s / (FADE_IN_OCTAVES * octave_s))
                * fade((self.seconds - time_s) / (FADE_OUT_OCTAVES * octave_s));
            (amplitude * envelope * (TAU * LOW_HZ * growth_s * (time_s / growth_s).exp_m1()).sin()) as f32
        };
        (0..self.frames()).map(sample).collect()
    }

    pub(super) fn frames(&self) -> usize {
        ((LEAD_S + self.seconds + TAIL_S) * self.rate_hz) as usize
    }
}
