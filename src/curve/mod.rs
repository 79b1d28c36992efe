//! Frequency responses as values: grids, interpolation, smoothing and averaging.

pub(crate) mod average;
pub(crate) mod grid;
mod impulse;
pub(crate) mod peaks;
mod phase;
pub(crate) mod smooth;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use grid::standard_grid_hz;
pub(crate) use impulse::Impulse;
#[doc(hidden)]
pub use phase::{MeasuredPhase, TimeReference};

/// No sound is this far from any reference level, and powers of such levels still fit an `f64`.
const MAX_LEVEL_DB: f64 = 1000.0;

/// Why a list of points is not a frequency response.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// Fewer than two distinct frequencies above 0 Hz.
    #[error("a curve needs at least two points above 0 Hz, and this one has {0}")]
    TooFewPoints(usize),
    /// A frequency that is negative or not finite.
    #[error("{0} Hz is not a usable frequency")]
    BadFrequency(f64),
    /// A level that is not finite or is beyond 1000 dB either way.
    #[error("{level_db} at {freq_hz} Hz is not a level in dB")]
    BadLevel { freq_hz: f64, level_db: f64 },
}

/// Levels in dB at two or more rising, positive frequencies. Cloning is cheap.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(try_from = "Vec<(f64, f64)>", into = "Vec<(f64, f64)>")]
pub struct Curve {
    freqs_hz: Arc<[f64]>,
    levels_db: Arc<[f64]>,
}

impl Curve {
    /// Makes a curve from (frequency in Hz, level in dB) points in any order.
    ///
    /// Points at 0 Hz are dropped, and the levels of a repeated frequency are averaged.
    pub fn new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Self, CurveError> {
        let mut points: Vec<_> = points.into_iter().filter(|&(freq_hz, _)| freq_hz != 0.0).collect();
        for &(freq_hz, level_db) in &points {
            if !freq_hz.is_finite() || freq_hz < 0.0 {
                return Err(CurveError::BadFrequency(freq_hz));
            }
            if !(-MAX_LEVEL_DB..=MAX_LEVEL_DB).contains(&level_db) {
                return Err(CurveError::BadLevel { freq_hz, level_db });
            }
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (freqs_hz, levels_db): (Vec<_>, Vec<_>) = points
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|point| point.1).sum::<f64>() / same.len() as f64))
            .unzip();
        if freqs_hz.len() < 2 {
            return Err(CurveError::TooFewPoints(freqs_hz.len()));
        }
        Ok(Self { freqs_hz: freqs_hz.into(), levels_db: levels_db.into() })
    }

    /// Samples a function of frequency on the standard grid.
    pub fn from_fn(level_db_at: impl Fn(f64) -> f64) -> Result<Self, CurveError> {
        Self::new(standard_grid_hz().iter().map(|&freq_hz| (freq_hz, level_db_at(freq_hz))))
    }

    /// The frequencies, rising.
    pub fn freqs_hz(&self) -> &[f64] {
        &self.freqs_hz
    }

    /// One level for each frequency.
    pub fn levels_db(&self) -> &[f64] {
        &self.levels_db
    }

    /// The (frequency in Hz, level in dB) points.
    pub fn points(&self) -> impl ExactSizeIterator<Item = (f64, f64)> + '_ {
        self.freqs_hz.iter().copied().zip(self.levels_db.iter().copied())
    }

    /// The lowest and the highest frequency.
    pub fn range_hz(&self) -> (f64, f64) {
        (self.freqs_hz[0], self.freqs_hz[self.freqs_hz.len() - 1])
    }

    /// The level at a frequency, linear over log frequency. The end levels hold outside the range.
    pub fn level_at(&self, freq_hz: f64) -> f64 {
        let (low_hz, high_hz) = self.range_hz();
        let freq_hz = freq_hz.clamp(low_hz, high_hz);
        let upper = self.freqs_hz.partition_point(|&f| f <= freq_hz).clamp(1, self.freqs_hz.len() - 1);
        let (from_hz, to_hz) = (self.freqs_hz[upper - 1], self.freqs_hz[upper]);
        let span = to_hz.ln() - from_hz.ln();
        let share = if span > 0.0 { (freq_hz.ln() - from_hz.ln()) / span } else { 0.0 };
        self.levels_db[upper - 1] * (1.0 - share) + self.levels_db[upper] * share
    }

    /// This curve less another, such as a microphone's calibration, at this curve's frequencies.
    pub fn minus(&self, other: &Self) -> Result<Self, CurveError> {
        Self::new(self.points().map(|(freq_hz, level_db)| (freq_hz, level_db - other.level_at(freq_hz))))
    }
}

impl PartialEq for Curve {
    fn eq(&self, other: &Self) -> bool {
        // Clones share their points, of which a dense curve has tens of thousands.
        let is_same = |a: &Arc<[f64]>, b: &Arc<[f64]>| Arc::ptr_eq(a, b) || a == b;
        is_same(&self.freqs_hz, &other.freqs_hz) && is_same(&self.levels_db, &other.levels_db)
    }
}

impl TryFrom<Vec<(f64, f64)>> for Curve {
    type Error = CurveError;

    fn try_from(points: Vec<(f64, f64)>) -> Result<Self, CurveError> {
        Self::new(points)
    }
}

impl From<Curve> for Vec<(f64, f64)> {
    fn from(curve: Curve) -> Self {
        curve.points().collect()
    }
}
