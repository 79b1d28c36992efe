//! A plan: for each channel, the curves and limits that follow from a recipe before any band is placed.

use std::ops::Range;

use super::{Curves, FitError, Limit, Measurement, Mode, Recipe, Stereo, Target};
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::{Channel, Reflection};

/// Fewer grid points than this, a third of an octave, are too few to fit.
const MIN_POINTS: usize = 23;

#[derive(Debug, Clone, Default)]
pub(crate) struct Plan {
    pub channels: Vec<ChannelPlan>,
    /// (channel, gain in dB, delay in ms) that match a pair of speakers.
    pub trims: Vec<(Channel, f64, f64)>,
    /// What is cancelled on left and right, or on all.
    pub reflections: Vec<(Channel, Option<Reflection>)>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct ChannelPlan {
    pub channel: Channel,
    /// The points of the standard grid that are corrected.
    pub span: Range<usize>,
    /// `parametric_eq` is still empty.
    pub curves: Curves,
    /// The part of the correction that a trim gives, so that the bands need not.
    pub trim_db: f64,
    /// The same for a first stage and a canceller, on the standard grid. Without those it is empty.
    pub staged_db: Vec<f64>,
    /// How far the target was moved down so that nothing needs a boost.
    pub lowered_db: f64,
    /// Each measurement's name and smoothed levels, when there are several.
    pub seats: Vec<(String, Vec<f64>)>,
    /// The part of the user's taste that goes on top of the limit on boost, at its highest.
    pub taste_db: f64,
    pub held_back: Vec<HeldBack>,
    pub room: Option<RoomLimits>,
}

/// What one limit has taken from the correction curve.
#[derive(Debug, Clone)]
pub(crate) struct HeldBack {
    pub limit: Limit,
    /// On the standard grid: the curve as it is, less the curve without the limit.
    pub by_db: Vec<f64>,
    /// The setting at which the limit would take nothing.
    pub enough: f64,
}

/// What a room's fit must respect, beyond the correction curve.
#[derive(Debug, Clone)]
pub(crate) struct RoomLimits {
    /// The fitted points that the speaker can play.
    pub passband: Range<usize>,
    pub low_limit_hz: Option<f64>,
    pub high_limit_hz: Option<f64>,
    pub schroeder_hz: f64,
    /// The least and the most that the bands may give at each point of the standard grid.
    pub floor_db: Vec<f64>,
    pub ceiling_db: Vec<f64>,
}

impl ChannelPlan {
    /// A plan with nothing but its curves.
    pub fn of_curves(channel: Channel, span: Range<usize>, curves: Curves) -> Self {
        Self {
            channel,
            span,
            curves,
            trim_db: 0.0,
            staged_db: Vec::new(),
            lowered_db: 0.0,
            seats: Vec::new(),
            taste_db: 0.0,
            held_back: Vec::new(),
            room: None,
        }
    }

    /// What the bands should give at each point of the standard grid.
    pub fn wanted_db(&self) -> impl Iterator<Item = f64> {
        self.curves.equalization.iter().zip(self.given_db()).map(|(level_db, given_db)| level_db - given_db)
    }

    /// What the trim and the earlier stages give there.
    pub fn given_db(&self) -> Vec<f64> {
        (0..standard_grid_hz().len())
            .map(|point| self.trim_db + self.staged_db.get(point).unwrap_or(&0.0))
            .collect()
    }
}

/// Where on the standard grid there is something to go on.
pub(super) struct Coverage {
    /// The points that every measurement and the target cover.
    pub known: Range<usize>,
    /// Those of them that the user wants fitted.
    pub fitted: Range<usize>,
}

impl Coverage {
    pub fn new(recipe: &Recipe, warnings: &mut Vec<String>) -> Result<Self, FitError> {
        let settings = &recipe.settings;
        let asked =
            grid::span_of(settings.range_hz.0, settings.range_hz.1.min(0.49 * settings.sample_rate_hz));
        // A room's target is a house curve, which holds its ends, and so covers everything.
        let target = match &recipe.target {
            Target::Curve(curve) if settings.mode == Mode::Headphone => Some(curve),
            _ => None,
        };
        let (mut known, mut short) = (0..standard_grid_hz().len(), Vec::new());
        for curve in recipe.measurements.iter().chain(target) {
            let (span, (low_hz, high_hz)) = (curve.curve().grid_span(), curve.curve().range_hz());
            if grid::overlap(&span, &asked) != asked {
                short.push(format!("\"{}\" covers only {low_hz:.0} to {high_hz:.0} Hz", curve.name));
            }
            known = grid::overlap(&known, &span);
        }
        let fitted = grid::overlap(&known, &asked);
        if fitted.len() < MIN_POINTS {
            short.push(format!(
                "the fitted range is {:.0} to {:.0} Hz",
                settings.range_hz.0, settings.range_hz.1
            ));
            let causes = short.join(", and ");
            return Err(FitError::NoOverlap(format!(
                "less than a third of an octave is left to fit: {causes}"
            )));
        }
        if !short.is_empty() {
            let (low_hz, high_hz) = grid::ends_hz(&fitted);
            warnings.push(format!(
                "{}, so there is no correction outside {low_hz:.0} to {high_hz:.0} Hz.",
                short.join(", and ")
            ));
        }
        Ok(Self { known, fitted })
    }
}

/// The measurements of left and right, or of all when only one side or none is named.
pub(super) fn sides(recipe: &Recipe) -> Vec<(Channel, Vec<&Measurement>)> {
    let has = |side| recipe.measurements.iter().any(|measurement| measurement.channel == side);
    if !(has(Channel::Left) && has(Channel::Right)) {
        return vec![(Channel::All, recipe.measurements.iter().collect())];
    }
    let of =
        |side| recipe.measurements.iter().filter(|measurement| measurement.channel.reaches(side)).collect();
    Channel::SIDES.map(|side| (side, of(side))).into()
}

pub(super) fn averages_sides(recipe: &Recipe) -> bool {
    recipe.settings.stereo == Stereo::Average
}

/// Applies `change` to the levels in `span`, and holds the result's ends outside it.
pub(super) fn within(
    span: &Range<usize>,
    levels_db: &[f64],
    change: impl FnOnce(&[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let changed = change(&levels_db[span.clone()]);
    (0..levels_db.len()).map(|index| changed[index.clamp(span.start, span.end - 1) - span.start]).collect()
}

pub(crate) fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub(super) fn sum(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// The highest level, or 0 dB if that is higher.
pub(super) fn highest(levels_db: &[f64]) -> f64 {
    levels_db.iter().copied().fold(0.0, f64::max)
}

pub(super) fn shifted(levels_db: &[f64], by_db: f64) -> Vec<f64> {
    levels_db.iter().map(|level_db| level_db + by_db).collect()
}
