//! Judges a response against a plan, to make the report.

use std::ops::Range;

use super::headphones::{in_ear_score, over_ear_score};
use super::objective::{LOSS_STEP, TREBLE_HZ};
use super::plan::{ChannelPlan, Plan, difference, sum};
use super::planning::plan_for;
use super::shortfall::shortfalls;
use super::target_models::harman_db;
use super::{
    BeforeAfter, ChannelReport, Curves, FitError, Form, Perception, Perceptual, Recipe, Report, SeatReport,
};
use crate::curve::average::{mean, rms};
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::{Band, Channel};

impl Recipe {
    /// The report with no EQ: the curves, the error and the warnings before any fit.
    pub fn preview(&self) -> Result<Report, FitError> {
        Ok(assess(plan_for(self)?, self, |_| (vec![0.0; standard_grid_hz().len()], Vec::new())))
    }
}

/// `eq_of` gives a channel's EQ on the standard grid, and its bands.
pub(crate) fn assess(
    plan: Plan,
    recipe: &Recipe,
    eq_of: impl Fn(Channel) -> (Vec<f64>, Vec<Band>),
) -> Report {
    let channels: Vec<ChannelReport> =
        plan.channels.into_iter().map(|plan| assess_channel(eq_of(plan.channel), plan, recipe)).collect();
    let loss = mean(&channels.iter().map(|channel| channel.loss).collect::<Vec<_>>());
    Report { loss, fit_ms: 0.0, speaker_score: None, channels, warnings: plan.warnings }
}

/// Where misses are judged one by one: the fitted span short of the top octave, if that leaves any.
pub(super) fn judged_span(plan: &ChannelPlan) -> Range<usize> {
    let below_treble = grid::overlap(&plan.span, &grid::span_of(0.0, TREBLE_HZ));
    if below_treble.is_empty() { plan.span.clone() } else { below_treble }
}

fn assess_channel(
    (eq_db, bands): (Vec<f64>, Vec<Band>),
    plan: ChannelPlan,
    recipe: &Recipe,
) -> ChannelReport {
    let curves = &plan.curves;
    let with_eq = |error_db: &[f64]| sum(error_db, &eq_db);
    let scored = plan.room.as_ref().map_or(plan.span.clone(), |room| room.passband.clone());
    let rms_error = |error_db: &[f64]| BeforeAfter {
        before: rms(error_db[scored.clone()].iter().map(|error| error - plan.lowered_db)),
        after: rms(with_eq(error_db)[scored.clone()].iter().copied()),
    };
    let score = |model: fn(&[f64], &Range<usize>) -> Option<f64>, error_db: &[f64]| {
        let [before, after] = [error_db, &with_eq(error_db)].map(|error_db| model(error_db, &plan.span));
        before.zip(after).filter(|_| plan.room.is_none()).map(|(before, after)| BeforeAfter { before, after })
    };
    let miss_db = difference(&eq_db, &curves.equalization);
    let judged = grid::overlap(&judged_span(&plan), &scored);
    let gap_db = with_eq(&curves.error_smoothed);
    let [worst, widest] = [&miss_db, &gap_db].map(|levels_db| {
        let largest = judged.clone().max_by(|&a, &b| levels_db[a].abs().total_cmp(&levels_db[b].abs()));
        largest.unwrap_or(plan.span.start)
    });
    let model = if recipe.form() == Form::InEar { in_ear_score } else { over_ear_score };
    let seat = |(name, smoothed): &(String, Vec<f64>)| SeatReport {
        name: name.clone(),
        error_db: rms_error(&difference(smoothed, &curves.target)),
        smoothed: smoothed.clone(),
    };
    ChannelReport {
        channel: plan.channel,
        range_hz: grid::ends_hz(&plan.span),
        error_db: rms_error(&curves.error_smoothed),
        largest_miss_db: miss_db[worst],
        largest_miss_hz: standard_grid_hz()[worst],
        loss: loss(&miss_db, &scored),
        over_ear_score: score(over_ear_score, &curves.error),
        in_ear_score: score(in_ear_score, &curves.error),
        preference: score(model, &difference(&curves.raw, &harman_db(recipe.form()))),
        largest_gap_db: gap_db[widest],
        largest_gap_hz: standard_grid_hz()[widest],
        shortfalls: shortfalls(&plan, &bands, &miss_db, &gap_db, &judged, &recipe.settings),
        low_limit_hz: plan.room.as_ref().and_then(|room| room.low_limit_hz),
        high_limit_hz: plan.room.as_ref().and_then(|room| room.high_limit_hz),
        schroeder_hz: plan.room.as_ref().map(|room| room.schroeder_hz),
        perception: (plan.room.is_some() && recipe.settings.room.extras.perceptual != Perceptual::Off)
            .then(|| Perception::new(&curves.target, [&curves.error_smoothed, &gap_db], &scored)),
        seats: plan.seats.iter().map(seat).collect(),
        curves: Curves { parametric_eq: eq_db, ..plan.curves },
    }
}

fn loss(miss_db: &[f64], span: &Range<usize>) -> f64 {
    let (low_hz, high_hz) = grid::ends_hz(span);
    let freqs_hz = grid::log_grid_hz(low_hz, high_hz, LOSS_STEP);
    let mut misses: Vec<f64> = freqs_hz.iter().map(|&freq_hz| grid::value_at(miss_db, freq_hz)).collect();
    let treble = &mut misses[freqs_hz.partition_point(|&freq_hz| freq_hz < TREBLE_HZ)..];
    treble.fill(mean(treble));
    rms(misses)
}
