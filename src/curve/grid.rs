//! Log-spaced frequency grids.

use std::ops::Range;
use std::sync::LazyLock;

pub(crate) const LOWEST_HZ: f64 = 20.0;
pub(crate) const HIGHEST_HZ: f64 = 20_000.0;
pub(crate) const STANDARD_STEP: f64 = 1.01;

/// AutoEq's grid: 20 Hz × 1.01ⁿ, 695 points up to 19,955.5 Hz.
pub fn standard_grid_hz() -> &'static [f64] {
    static GRID: LazyLock<Vec<f64>> = LazyLock::new(|| log_grid_hz(LOWEST_HZ, HIGHEST_HZ, STANDARD_STEP));
    &GRID
}

/// Frequencies from `low_hz`, each `step` times the last, that do not pass `high_hz`.
pub(crate) fn log_grid_hz(low_hz: f64, high_hz: f64, step: f64) -> Vec<f64> {
    std::iter::successors(Some(low_hz), |freq_hz| Some(freq_hz * step))
        .take_while(|&freq_hz| freq_hz <= high_hz)
        .collect()
}

/// Steps of the standard grid in an octave: about 70.
pub(crate) fn steps_per_octave() -> f64 {
    1.0 / STANDARD_STEP.log2()
}

/// The indices of the standard grid's points from `low_hz` to `high_hz`, both included.
pub(crate) fn span_of(low_hz: f64, high_hz: f64) -> Range<usize> {
    let grid = standard_grid_hz();
    let start = grid.partition_point(|&freq_hz| freq_hz < low_hz);
    start..grid.partition_point(|&freq_hz| freq_hz <= high_hz).max(start)
}

/// The indices that are in both spans.
pub(crate) fn overlap(a: &Range<usize>, b: &Range<usize>) -> Range<usize> {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}

/// The first and last frequency of a span that is not empty.
pub(crate) fn ends_hz(span: &Range<usize>) -> (f64, f64) {
    (standard_grid_hz()[span.start], standard_grid_hz()[span.end - 1])
}

/// Interpolates values on the standard grid. The ends hold outside it.
pub(crate) fn value_at(values: &[f64], freq_hz: f64) -> f64 {
    let place = ((freq_hz / LOWEST_HZ).ln() / STANDARD_STEP.ln()).clamp(0.0, (values.len() - 1) as f64);
    let below = (place as usize).min(values.len() - 2);
    values[below] + (values[below + 1] - values[below]) * (place - below as f64)
}

/// Rises smoothly over log frequency, from 0 at `low_hz` to 1 at `high_hz`.
pub(crate) fn ramp(freq_hz: f64, low_hz: f64, high_hz: f64) -> f64 {
    let share = ((freq_hz / low_hz).ln() / (high_hz / low_hz).ln()).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
