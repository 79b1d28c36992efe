//! One driver of an active speaker as it was measured: its range and its level.

use std::ops::Range;
use std::sync::Arc;

use super::response::Response;
use super::survey::{Survey, mean_levels_db, shared_span};
use super::way::Way;
use crate::curve::average::median;
use crate::curve::grid;
use crate::curve::smooth::moving_average;
use crate::fit::plan::difference;

/// A driver's range ends where it has fallen by this much.
const EDGE_DB: f64 = 6.0;

pub(super) struct Driver<'a> {
    pub way: Way,
    pub seats: &'a [Arc<Response>],
    /// How far it lies above the target in its way's core.
    pub core_db: f64,
    /// The same at each point of the standard grid.
    above_db: Vec<f64>,
    /// The points that it plays.
    range: Range<usize>,
}

impl<'a> Driver<'a> {
    pub fn new(way: Way, seats: &'a [Arc<Response>], survey: &Survey) -> Self {
        let above_db = moving_average(&difference(&mean_levels_db(seats), &survey.shape_db), |_| 1.0 / 3.0);
        let core = grid::span_of(way.core_hz().0, way.core_hz().1);
        let core_db = median(&above_db[core.clone()]);

        let (measured, middle) = (shared_span(seats), core.start.midpoint(core.end));
        let is_past_edge = |&point: &usize| above_db[point] < core_db - EDGE_DB;
        let start = (measured.start..middle).rfind(is_past_edge).unwrap_or(measured.start);
        let end = (middle + 1..measured.end).find(is_past_edge).unwrap_or(measured.end);
        Self { way, seats, core_db, above_db, range: start..end }
    }

    pub fn range_hz(&self) -> (f64, f64) {
        grid::ends_hz(&self.range)
    }

    /// How far it lies above the target between its crossovers.
    pub fn level_db(&self, low_hz: f64, high_hz: f64) -> f64 {
        let (lowest_hz, highest_hz) = self.range_hz();
        // Its own roll-offs reach an octave into its range, and the top octave depends on the microphone's aim.
        let own = grid::span_of(low_hz.max(2.0 * lowest_hz), high_hz.min(highest_hz / 1.4).min(12_000.0));
        if own.is_empty() { self.core_db } else { median(&self.above_db[own]) }
    }
}
