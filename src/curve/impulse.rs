//! The first third of a second of an impulse response, at one sample rate, for the fits that look at time.

use std::sync::Arc;

use realfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::grid::{STANDARD_STEP, standard_grid_hz};
use crate::filter::fir::{fade, samples_of, spectrum};

/// The share of the band that fades out when the rate changes.
const EDGE_SHARE: f64 = 0.1;

/// Its level means nothing. Cloning is cheap.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub(crate) struct Impulse {
    /// The time of the first sample, against the measurement's time reference.
    pub start_ms: f64,
    /// Whole numbers keep a project small, and their noise is below any room's.
    samples: Arc<[i16]>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    start_ms: f64,
    samples: Arc<[i16]>,
}

impl TryFrom<Stored> for Impulse {
    type Error = &'static str;

    fn try_from(Stored { start_ms, samples }: Stored) -> Result<Self, Self::Error> {
        let is_whole = samples.len() == Self::LENGTH
            && start_ms.abs() < 1e9
            && samples.iter().any(|&sample| sample != 0);
        is_whole.then_some(Self { start_ms, samples }).ok_or("an impulse response is damaged")
    }
}

impl Impulse {
    pub const RATE_HZ: f64 = 48_000.0;
    pub const LENGTH: usize = 16_384;
    /// Where the direct sound peaks.
    pub const ONSET: usize = 2048;

    /// Samples in so many milliseconds.
    pub fn frames(time_ms: f64) -> f64 {
        time_ms * Self::RATE_HZ / 1000.0
    }

    /// `onset` is the index of the direct sound's peak, and `onset_ms` its time.
    pub fn new(samples: &[f64], rate_hz: f64, onset: usize, onset_ms: f64) -> Self {
        let scale = rate_hz / Self::RATE_HZ;
        let before = (Self::ONSET as f64 * scale).round() as usize;
        let length = 2 * (Self::LENGTH as f64 * scale / 2.0).round() as usize;
        let faded = |index: usize| {
            let sample = (index + onset).checked_sub(before).and_then(|index| samples.get(index));
            sample.unwrap_or(&0.0) * fade(2.0 * index.min(length - index) as f64 / before as f64)
        };
        let mut own = Vec::from_iter((0..length).map(faded));
        if length != Self::LENGTH {
            own = resampled(&own);
        }
        Self::of_samples(&own, onset_ms - 1000.0 * before as f64 / rate_hz)
    }

    /// For samples that have the right rate, length and onset already.
    pub fn of_samples(samples: &[f64], start_ms: f64) -> Self {
        let peak = samples.iter().fold(f64::MIN_POSITIVE, |peak, sample| sample.abs().max(peak));
        let whole = |sample: &f64| (sample / peak * f64::from(i16::MAX)).round() as i16;
        Self { start_ms, samples: samples.iter().map(whole).collect() }
    }

    pub fn later_by(self, later_ms: f64) -> Self {
        Self { start_ms: self.start_ms + later_ms, ..self }
    }

    /// With a peak of 1.
    pub fn samples(&self) -> Vec<f64> {
        self.samples.iter().map(|&sample| f64::from(sample) / f64::from(i16::MAX)).collect()
    }

    /// The mean power of some such samples in each cell of the standard grid.
    pub fn powers(samples: &[f64]) -> Vec<f64> {
        let size = 4 * Self::LENGTH;
        let (bins, half_step) = (spectrum(samples, size), STANDARD_STEP.sqrt());
        let bin = |freq_hz: f64| (freq_hz / Self::RATE_HZ * size as f64).round() as usize;
        let power = |freq_hz: &f64| {
            let cell = &bins[bin(freq_hz / half_step)..=bin(freq_hz * half_step)];
            cell.iter().map(Complex64::norm_sqr).sum::<f64>() / cell.len() as f64
        };
        standard_grid_hz().iter().map(power).collect()
    }
}

fn resampled(samples: &[f64]) -> Vec<f64> {
    let top = samples.len().min(Impulse::LENGTH) / 2;
    let mut bins = spectrum(samples, samples.len());
    bins.resize(Impulse::LENGTH / 2 + 1, Complex64::ZERO);
    for (index, bin) in bins.iter_mut().enumerate() {
        *bin *= fade((1.0 - index as f64 / top as f64) / EDGE_SHARE);
    }
    samples_of(bins)
}
