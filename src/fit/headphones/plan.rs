//! The plan for headphones, in AutoEq's steps: interpolate, centre, compensate, smooth, equalize.

use super::alignment::{Alignment, MISMATCH_DB};
use super::correction::{Correction, smooth_in_two_zones};
use crate::curve::average::{across, mean};
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::Channel;
use crate::fit::objective::TREBLE_HZ;
use crate::fit::plan::{
    ChannelPlan, Coverage, HeldBack, Plan, averages_sides, difference, highest, shifted, sides, sum, within,
};
use crate::fit::target_models::{shaping_db, target_db, tilt_db};
use crate::fit::{Align, Curves, FitError, Limit, Measurement, Mode, Recipe};

const CENTRE_HZ: f64 = 1000.0;
/// An ear simulator lifts this region over the lower midrange by about 10 dB.
const EAR_GAIN_HZ: (f64, f64) = (2000.0, 4000.0);
const MIDRANGE_HZ: (f64, f64) = (300.0, 800.0);

pub(in crate::fit) fn plan(recipe: &Recipe, coverage: &Coverage) -> Result<Plan, FitError> {
    let Some(target) = target_db(&recipe.target, Mode::Headphone) else {
        return Err(FitError::Setting("the speaker's own response is a target for rooms only".into()));
    };
    let mean_of = |seatings: &[&Measurement]| {
        across(&seatings.iter().map(|seating| seating.on_grid(Mode::Headphone)).collect::<Vec<_>>(), mean)
    };
    let sides = sides(recipe);
    let ears: Vec<Vec<f64>> = sides.iter().map(|(_, seatings)| mean_of(seatings)).collect();
    // One alignment serves both ears, so a difference in their level is kept and corrected.
    let both = across(&ears, mean);
    let (low_hz, high_hz) = grid::ends_hz(&coverage.known);
    let centre_hz = CENTRE_HZ.clamp(low_hz, high_hz);
    let shift_db = -grid::value_at(&both, centre_hz);
    let both = shifted(&both, shift_db);
    let alignment = Alignment::new(coverage, &difference(&both, &target));
    let mut warnings = mismatch_warnings(&both, &target, &ears, coverage, &alignment);

    let centred = shifted(&target, -grid::value_at(&target, centre_hz));
    // Under the default cap, a headphone that lacks bass would lose all that the user adds.
    let shaping = shaping_db(&recipe.settings.shaping, recipe.settings.sample_rate_hz);
    let (shaped, on_top) = match recipe.settings.chosen_max_boost_db() {
        Some(_) => (sum(&centred, &shaping), vec![0.0; shaping.len()]),
        None => (centred, shaping),
    };
    // More bass or treble on top must not mean less of the rest. A tilt has no rest, and turns about the mean.
    let tilt = Vec::from_iter(tilt_db(recipe.settings.shaping.tilt_db_per_octave));
    let tilt_on_top_db =
        if recipe.settings.chosen_max_boost_db().is_none() { alignment.level_of(&tilt) } else { 0.0 };
    let mean_error_db = alignment.level_of(&difference(&both, &shaped));
    let is_1khz_unknown = recipe.settings.align == Align::At1Khz && centre_hz != CENTRE_HZ;
    if is_1khz_unknown {
        warnings.push("The curves do not both reach 1 kHz, so their mean levels are aligned instead.".into());
    }
    let (aligning_db, on_top) = if recipe.settings.align == Align::Mean || is_1khz_unknown {
        (mean_error_db, shifted(&on_top, -tilt_on_top_db))
    } else {
        (0.0, on_top)
    };
    let target = shifted(&shaped, aligning_db + recipe.settings.shaping.offset_db);

    let planner = Planner { recipe, coverage, target, on_top, shift_db };
    let channels = if averages_sides(recipe) {
        vec![planner.channel(Channel::All, both, &recipe.measurements.iter().collect::<Vec<_>>())]
    } else {
        let plans = sides.iter().zip(&ears);
        plans
            .map(|((channel, seatings), ear)| planner.channel(*channel, shifted(ear, shift_db), seatings))
            .collect()
    };
    Ok(Plan { channels, warnings, ..Plan::default() })
}

struct Planner<'a> {
    recipe: &'a Recipe,
    coverage: &'a Coverage,
    target: Vec<f64>,
    /// Added to both the target and the correction, once the limits have been applied.
    on_top: Vec<f64>,
    /// Brings measured levels to the target's scale.
    shift_db: f64,
}

impl Planner<'_> {
    fn channel(&self, channel: Channel, raw: Vec<f64>, seatings: &[&Measurement]) -> ChannelPlan {
        let (settings, Coverage { known, fitted }) = (&self.recipe.settings, self.coverage);
        let smooth = |levels_db: &[f64]| {
            within(known, levels_db, |levels| {
                smooth_in_two_zones(&standard_grid_hz()[known.clone()], levels, settings)
            })
        };
        let plain_error = smooth(&difference(&raw, &self.target));
        let correction = Correction::new(&plain_error[known.clone()], settings);
        let on_grid = |levels_db: Vec<f64>| within(known, &plain_error, |_| levels_db);
        let target = sum(&self.target, &self.on_top);
        let (error, error_smoothed) = (difference(&raw, &target), difference(&plain_error, &self.on_top));
        let judged = grid::overlap(fitted, &grid::span_of(0.0, TREBLE_HZ));
        let held_back = vec![
            HeldBack {
                limit: Limit::Boost,
                by_db: on_grid(correction.capped_by_db(settings)),
                enough: judged
                    .map(|index| -error_smoothed[index].min(plain_error[index]))
                    .fold(0.0, f64::max),
            },
            HeldBack {
                limit: Limit::Slope,
                by_db: on_grid(correction.flattened_by_db(settings)),
                enough: correction.steepest_flattened_slope(),
            },
        ];
        let mut equalization = sum(&on_grid(correction.finished), &self.on_top);
        equalization[..fitted.start].fill(0.0);
        equalization[fitted.end..].fill(0.0);
        let seat = |seating: &&Measurement| {
            (seating.name.clone(), smooth(&shifted(&seating.on_grid(Mode::Headphone), self.shift_db)))
        };
        let seats = if seatings.len() > 1 { seatings.iter().map(seat).collect() } else { Vec::new() };
        let smoothed = smooth(&raw);
        let curves =
            Curves { raw, smoothed, target, error, error_smoothed, equalization, parametric_eq: Vec::new() };
        ChannelPlan {
            channel,
            span: fitted.clone(),
            curves,
            trim_db: 0.0,
            lowered_db: 0.0,
            staged_db: Vec::new(),
            seats,
            taste_db: highest(&self.on_top),
            held_back,
            room: None,
        }
    }
}

fn mismatch_warnings(
    measured: &[f64],
    target: &[f64],
    ears: &[Vec<f64>],
    Coverage { known, .. }: &Coverage,
    alignment: &Alignment,
) -> Vec<String> {
    let mut warnings = Vec::new();
    let [midrange, ear] = [MIDRANGE_HZ, EAR_GAIN_HZ].map(|(low_hz, high_hz)| grid::span_of(low_hz, high_hz));
    let ear_gain_db = |levels: &[f64]| mean(&levels[ear.clone()]) - mean(&levels[midrange.clone()]);
    let (measured_db, target_db) = (ear_gain_db(measured), ear_gain_db(target));
    let is_ear_gain_known =
        known.start <= midrange.start && ear.end <= known.end && !alignment.is_of_one_driver;
    let spread_db = alignment.spread_of(&difference(measured, target));
    if is_ear_gain_known && target_db < 2.0 && measured_db > 5.0 {
        warnings.push(format!(
            "Measurement and target look mismatched: the measurement has {measured_db:.0} dB of ear gain near 3 kHz \
             and the target has none, so the result will sound dull. Choose a headphone target for this rig."
        ));
    } else if is_ear_gain_known && target_db > 5.0 && measured_db < 1.5 {
        warnings.push(format!(
            "Measurement and target look mismatched: the target has {target_db:.0} dB of ear gain near 3 kHz and the \
             measurement has none. If it is already compensated, or is of a speaker, choose a flat target."
        ));
    } else if spread_db > MISMATCH_DB {
        warnings.push(format!(
            "Measurement and target look mismatched: they differ by {spread_db:.0} dB RMS. Check that both are for the same rig."
        ));
    }
    if let [left, right] = ears {
        let imbalance_db = alignment.level_of(&difference(left, right)).abs();
        if imbalance_db > 3.0 {
            warnings.push(format!(
                "Left and right differ in level by {imbalance_db:.1} dB, and separate fits correct that. If they were \
                 measured at different volumes, fit their average instead."
            ));
        }
    }
    warnings
}
