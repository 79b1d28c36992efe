//! Where two signals collide: the frequencies at which both are strong, so that each masks the other.

use super::AverageSpectrum;
use crate::curve::grid::{standard_grid_hz, steps_per_octave};

/// About as finely as the ear tells two sounds apart.
const CELL_OCTAVES: f64 = 1.0 / 3.0;
/// A signal is strong down to this far below its own loudest part.
const STRONG_DB: f64 = 15.0;
/// In dBFS for each octave. Below it is a noise floor, however much of the signal that is.
const QUIETEST_DB: f64 = -60.0;
/// A narrower gap does not part two collisions, and a narrower collision is only two flanks that touch.
const LEAST_OCTAVES: f64 = 1.0 / 6.0;

/// A range in which both signals are strong.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Collision {
    pub range_hz: (f64, f64),
    /// From 0, where one signal is barely strong, to 1, where both are at their loudest.
    pub strength: f64,
}

/// The collisions, from the lowest up.
pub fn collisions(one: &AverageSpectrum, other: &AverageSpectrum) -> Vec<Collision> {
    let shared: Vec<f64> = strengths(one).into_iter().zip(strengths(other)).map(|(a, b)| a.min(b)).collect();
    let colliding: Vec<usize> = (0..shared.len()).filter(|&point| shared[point] > 0.0).collect();
    let least_points = (LEAST_OCTAVES * steps_per_octave()) as usize;
    let collision = |points: &[usize]| Collision {
        range_hz: (standard_grid_hz()[points[0]], standard_grid_hz()[points[points.len() - 1]]),
        strength: points.iter().map(|&point| shared[point]).fold(0.0, f64::max),
    };
    let runs = colliding.chunk_by(|point, next| next - point <= least_points);
    runs.filter(|points| points.len() >= least_points).map(collision).collect()
}

/// For each point of the standard grid: 1 at the signal's loudest, and 0 or less where it is not strong.
fn strengths(spectrum: &AverageSpectrum) -> Vec<f64> {
    let levels_db = spectrum.smoothed_db(|_| CELL_OCTAVES);
    let loudest_db = levels_db.iter().copied().fold(f64::MIN, f64::max);
    let weak_db = (loudest_db - STRONG_DB).max(QUIETEST_DB);
    levels_db.into_iter().map(|level_db| (level_db - weak_db) / STRONG_DB).collect()
}
