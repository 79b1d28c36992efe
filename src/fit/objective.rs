//! What the solver is asked for a headphone or a plain curve: AutoEq's loss, with guards against
//! the ways in which a strong solver would exploit it.

use std::ops::Range;

use super::FitSettings;
use super::plan::highest;
use super::slots::Offer;
use super::solver::{Point, Problem};
use crate::curve::grid::{self, HIGHEST_HZ, LOWEST_HZ};

/// AutoEq's optimiser grid.
pub(super) const LOSS_STEP: f64 = 1.02;
/// Above this, AutoEq's loss sees only the mean.
pub(super) const TREBLE_HZ: f64 = 10_000.0;
/// The share of the treble's weight that stays on its shape, so that it cannot run wild.
const TREBLE_SHAPE_WEIGHT: f64 = 0.06;
pub(super) const GAIN_PENALTY: f64 = 0.05;
/// A bell's steepest slope in dB an octave is about its gain × Q over this; the figure stays 5 %
/// short of where AutoEq's sharpness penalty sets in.
const SHARPNESS_PER_SLOPE: f64 = 0.95 * 20.575 / 18.0;
/// How far the total may pass the correction curve's highest point; all of it costs headroom.
const OVERSHOOT_DB: f64 = 1.2;
/// Nor does it pass the largest boost by more than a fifth.
pub(super) const PAST_MAX_BOOST: f64 = 1.2;
/// A device runs at one rate, but our own layout goes to programs that run at any. Bands that cancel in
/// the treble are what changes with the rate, so there they may cancel by this much less.
const TREBLE_RESTRAINT_DB: f64 = 1.7;
/// A plain curve may well be made of broad bands that overlap, and should then give those back.
const PLAIN_CURVE_LEEWAY_DB: f64 = 1.0;
/// Outside the fitted range the bands have this long to return to 0 dB, and are then held there.
const RETURN_OCTAVES: f64 = 0.5;
const OUTSIDE_WEIGHT: f64 = 0.3;
const UNSCORED_WEIGHT: f64 = 0.01;

/// How the top octave is treated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Treble {
    /// Measurements there depend on the seating, so mostly its mean counts.
    ByMean,
    PointByPoint,
}

/// `wanted_db` lies on the standard grid, and is known inside `span`. `taste_db` of it may pass the limit on boost.
pub(super) fn problem(
    wanted_db: &[f64],
    span: &Range<usize>,
    treble: Treble,
    taste_db: f64,
    offer: Offer,
    settings: &FitSettings,
) -> Problem {
    let highest_db = highest(wanted_db);
    let cap_db =
        if treble == Treble::ByMean { PAST_MAX_BOOST * settings.max_boost_db + taste_db } else { f64::MAX };
    let ceiling_db = (highest_db + OVERSHOOT_DB).min(cap_db).max(highest_db);
    let scored_hz = settings.layout.as_ref().map_or((0.0, f64::INFINITY), |layout| layout.range_hz);
    let point = |freq_hz: f64| {
        let mut point = Point { ceiling_db, ..Point::new(freq_hz, grid::value_at(wanted_db, freq_hz), 1.0) };
        if treble == Treble::PointByPoint {
            point.opposed_db += PLAIN_CURVE_LEEWAY_DB;
        } else if settings.layout.is_none() {
            point.opposed_db -= TREBLE_RESTRAINT_DB * grid::ramp(freq_hz, TREBLE_HZ / 2.0, TREBLE_HZ);
        }
        if let Some(weight) = outside_weight(freq_hz, span) {
            point.weight = weight;
        } else if !(scored_hz.0..=scored_hz.1).contains(&freq_hz) {
            point.weight = UNSCORED_WEIGHT;
        } else if freq_hz >= TREBLE_HZ && treble == Treble::ByMean {
            (point.weight, point.mean_weight) = (TREBLE_SHAPE_WEIGHT, 1.0 - TREBLE_SHAPE_WEIGHT);
        }
        point
    };
    let highest_hz = HIGHEST_HZ.min(0.49 * settings.sample_rate_hz);
    let points = grid::log_grid_hz(LOWEST_HZ, highest_hz, LOSS_STEP).into_iter().map(point);
    let points = points.chain(guards(ceiling_db, settings.sample_rate_hz)).collect();
    let sharpest_q = offer.slots.iter().map(|slot| slot.q.1).fold(0.0, f64::max);
    let is_crowded = offer.count > 16;
    Problem {
        max_bands: offer.count,
        search_stride: if sharpest_q > 12.0 {
            1
        } else if is_crowded {
            2
        } else {
            3
        },
        gain_penalty: GAIN_PENALTY,
        max_sharpness: if treble == Treble::ByMean {
            SHARPNESS_PER_SLOPE * settings.max_slope_db_per_octave
        } else {
            f64::INFINITY
        },
        ..Problem::new(settings.sample_rate_hz, points, offer.slots)
    }
}

/// The weight on staying at 0 dB, for a frequency outside the fitted span.
pub(super) fn outside_weight(freq_hz: f64, span: &Range<usize>) -> Option<f64> {
    let (low_hz, high_hz) = grid::ends_hz(span);
    let past = (low_hz / freq_hz).max(freq_hz / high_hz);
    (past > 1.0).then(|| 1e-4 + OUTSIDE_WEIGHT * grid::ramp(past, 1.0, RETURN_OCTAVES.exp2()).powi(2))
}

/// Points beyond hearing with only a ceiling: a boost there is not heard but still costs headroom.
pub(super) fn guards(ceiling_db: f64, rate_hz: f64) -> impl Iterator<Item = Point> {
    let nyquist_hz = rate_hz / 2.0;
    let above_hz = [(HIGHEST_HZ * nyquist_hz).sqrt(), nyquist_hz];
    [1.0, 8.0, 13.0, 17.0]
        .into_iter()
        .chain(above_hz)
        .map(move |hz| Point { ceiling_db, ..Point::new(hz, 0.0, 0.0) })
}
