//! The top octave of a room's measurement says more about the microphone, its aim and noise than about the
//! speaker. So its detail is not corrected: it only goes along with the treble below it, and not far.

use std::ops::Range;

use crate::curve::average::mean;
use crate::curve::grid::{self, ramp, standard_grid_hz};

/// The correction gives way over this range, and its mean there is what the top octave gets.
const HANDOVER_HZ: (f64, f64) = (7000.0, 10_000.0);
const CORRECTION_DB: (f64, f64) = (-3.0, 0.5);
/// How far the bands may stray from that correction.
const LEEWAY_DB: (f64, f64) = (-1.5, 0.5);

/// From 0 below the handover to 1 above it.
fn share(index: usize) -> f64 {
    ramp(standard_grid_hz()[index], HANDOVER_HZ.0, HANDOVER_HZ.1)
}

/// Levels on the standard grid. The user's taste is no measurement, so it stays whole.
pub(super) fn calmed(wish_db: &[f64], taste_db: &[f64], span: &Range<usize>) -> Vec<f64> {
    let handover = grid::span_of(HANDOVER_HZ.0, HANDOVER_HZ.1);
    let measured_db =
        Vec::from_iter(grid::overlap(&handover, span).map(|index| wish_db[index] - taste_db[index]));
    let held_db = mean(&measured_db).clamp(CORRECTION_DB.0, CORRECTION_DB.1);
    let calm = |index: usize| {
        let calm_db = if span.contains(&index) { held_db + taste_db[index] } else { 0.0 };
        wish_db[index] + share(index) * (calm_db - wish_db[index])
    };
    (0..wish_db.len()).map(calm).collect()
}

/// The least and the most that the bands may give at a point, where this much is wanted of them.
pub(super) fn walls_db(index: usize, wanted_db: f64) -> Option<(f64, f64)> {
    (share(index) == 1.0).then(|| (wanted_db.min(0.0) + LEEWAY_DB.0, wanted_db.max(0.0) + LEEWAY_DB.1))
}
