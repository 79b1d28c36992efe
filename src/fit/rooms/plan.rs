//! The plan for a room: what to correct in each speaker, how far, and how to match the pair.

use super::high_pass::high_pass_hz;
use super::passband::Passband;
use super::schroeder::schroeder_hz;
use super::speaker::Speaker;
use super::{pair, top_octave};
use crate::curve::average::mean;
use crate::curve::grid::{self, ramp, standard_grid_hz};
use crate::curve::smooth::{moving_average, moving_median, without_narrow_peaks};
use crate::fit::plan::{
    ChannelPlan, Coverage, HeldBack, Plan, RoomLimits, averages_sides, difference, highest, shifted, sides,
    sum, within,
};
use crate::fit::target_models::{shaping_db, target_db};
use crate::fit::{Curves, FitError, FitSettings, Limit, Mode, Recipe};

/// A dip narrower than this is interference, which no boost can fill.
const NULL_OCTAVES: f64 = 0.5;
/// It is a null if it lies this far below its surroundings, and then gets no more than this.
const NULL_DEPTH_DB: f64 = 4.0;
const NULL_BOOST_DB: f64 = 2.5;
/// The allowed boost rises this gently beside a null. Only narrow cuts could follow a step.
const NULL_FLANK_DB_PER_OCTAVE: f64 = 6.0;
/// No speaker should rise this much from 500 Hz to 3 kHz.
const HEADPHONE_EAR_GAIN_DB: f64 = 5.0;
/// Where seats scatter by this much, half the correction is made.
const HALVING_SPREAD_DB: f64 = 4.0;
/// Under the low limit, a peak that stands this far out of the roll-off is a mode. It is cut back towards
/// the roll-off, but no further below the target than this.
const MODE_HEIGHT_DB: f64 = 3.0;
const UNDER_TARGET_DB: f64 = 6.0;

pub(in crate::fit) fn plan(recipe: &Recipe, coverage: &Coverage) -> Result<Plan, FitError> {
    let (settings, speakers) = (&recipe.settings, speakers(recipe, coverage));
    let base = target_db(&recipe.target, Mode::Room).unwrap_or_else(|| own_response_db(&speakers));
    // The level is set before the shelves, so that more bass means more bass and not less of the rest.
    let levels_db: Vec<f64> = speakers.iter().map(|speaker| speaker.level_db(&base)).collect();
    let quietest_db = levels_db.iter().copied().fold(f64::MAX, f64::min);

    let mut warnings = Vec::new();
    let level_db_at = |freq_hz| grid::value_at(&base, freq_hz);
    if level_db_at(3000.0) - level_db_at(500.0) > HEADPHONE_EAR_GAIN_DB {
        warnings.push(
            "Measurement and target look mismatched: the target has a headphone's ear gain near 3 kHz."
                .into(),
        );
    }
    pair::check_polarity(&speakers, &mut warnings);
    let is_matched = settings.room.match_channels && speakers.len() > 1;
    let trims = if is_matched { pair::trims(&speakers, &levels_db, &mut warnings) } else { Vec::new() };
    let trims_db =
        Vec::from_iter((0..speakers.len()).map(|index| trims.get(index).map_or(0.0, |trim| trim.1)));

    let planner = Planner::new(recipe, coverage, &base, quietest_db);
    let channels: Vec<ChannelPlan> = if averages_sides(recipe) && speakers.len() > 1 {
        vec![planner.channel(&Speaker::mean_of(&speakers), mean(&levels_db), mean(&trims_db))?]
    } else {
        let plan = |index: usize| planner.channel(&speakers[index], levels_db[index], trims_db[index]);
        (0..speakers.len()).map(plan).collect::<Result<_, _>>()?
    };
    warnings.extend(notes_on_limits(speakers[0].limits, settings));
    Ok(Plan { channels, trims, warnings, ..Plan::default() })
}

/// The plan for one channel of a system, whose level has been settled together with the other channels'.
pub(in crate::fit) fn plan_at(
    recipe: &Recipe,
    coverage: &Coverage,
    level_db: f64,
) -> Result<ChannelPlan, FitError> {
    let speakers = speakers(recipe, coverage);
    let base = target_db(&recipe.target, Mode::Room).unwrap_or_else(|| own_response_db(&speakers));
    Planner::new(recipe, coverage, &base, level_db).channel(&speakers[0], level_db, 0.0)
}

/// One passband serves a pair, so that they stay alike and one noisy measurement cannot widen it.
fn speakers<'a>(recipe: &'a Recipe, coverage: &Coverage) -> Vec<Speaker<'a>> {
    let given_hz = recipe.settings.room.low_limit_hz;
    let measured =
        |(channel, seats): (_, Vec<_>)| Speaker::measured(channel, &seats, &coverage.known, given_hz);
    let mut speakers: Vec<Speaker> = sides(recipe).into_iter().map(measured).collect();
    if let [left, right] = &mut speakers[..] {
        (left.limits, right.limits) =
            (left.limits.shared_with(right.limits), right.limits.shared_with(left.limits));
    }
    speakers
}

fn notes_on_limits(limits: Passband, settings: &FitSettings) -> impl Iterator<Item = String> {
    let high_pass_hz = high_pass_hz(limits.low_hz);
    let on_low = match (limits.low_hz, settings.room.high_pass) {
        (Some(low_hz), false) => Some(format!(
            "The bass falls away below {low_hz:.0} Hz, so nothing is boosted there. For loud listening, turn on the \
             protective high-pass ({high_pass_hz} Hz)."
        )),
        (None, true) => Some(format!(
            "The measurement shows no low-end limit, so the high-pass is at {high_pass_hz} Hz. If you know the \
             speaker's limit, set it."
        )),
        _ => None,
    };
    let on_high = limits.high_hz.filter(|&high_hz| high_hz < settings.range_hz.1).map(|high_hz| {
        if limits.is_subwoofer {
            format!("This is a subwoofer that plays up to {high_hz:.0} Hz, so nothing is boosted above that.")
        } else {
            format!("The treble falls away above {:.1} kHz, so nothing is boosted there.", high_hz / 1000.0)
        }
    });
    on_low.into_iter().chain(on_high)
}

/// The speakers' broad balance. One curve serves both, so that they end up alike in tone.
fn own_response_db(speakers: &[Speaker]) -> Vec<f64> {
    let both = Speaker::mean_of(speakers);
    within(&both.passband(), &both.smoothed, |levels| moving_average(&moving_median(levels, 2.0), |_| 1.0))
}

struct Planner<'a> {
    settings: &'a FitSettings,
    coverage: &'a Coverage,
    schroeder_hz: f64,
    shape: Vec<f64>,
    /// The part of the shape that the user's bass, treble and tilt make.
    taste_db: Vec<f64>,
    /// The measured level that is drawn as 0 dB.
    zero_db: f64,
}

impl<'a> Planner<'a> {
    fn new(recipe: &'a Recipe, coverage: &'a Coverage, base: &[f64], quietest_db: f64) -> Self {
        let settings = &recipe.settings;
        let taste_db = shaping_db(&settings.shaping, settings.sample_rate_hz);
        Self {
            settings,
            coverage,
            schroeder_hz: schroeder_hz(recipe),
            shape: sum(base, &taste_db),
            taste_db,
            zero_db: quietest_db + grid::value_at(base, 1000.0),
        }
    }

    fn channel(&self, speaker: &Speaker, level_db: f64, trim_db: f64) -> Result<ChannelPlan, FitError> {
        let (settings, span) = (self.settings, grid::overlap(&self.coverage.fitted, &speaker.audible));
        let passband = grid::overlap(&span, &speaker.passband());
        if passband.is_empty() {
            let (low_hz, high_hz) = grid::ends_hz(&speaker.passband());
            return Err(FitError::NoOverlap(format!(
                "the speaker plays {low_hz:.0} to {high_hz:.0} Hz, which is outside the fitted range"
            )));
        }
        let target = shifted(&self.shape, level_db + trim_db + settings.shaping.offset_db - self.zero_db);
        let [raw, smoothed] = [&speaker.raw, &speaker.smoothed].map(|levels| shifted(levels, -self.zero_db));
        let schroeder_hz = self.schroeder_hz;
        let deficit_db =
            shifted(&difference(&target, &speaker.with_sharp_modes(schroeder_hz)), self.zero_db - trim_db);
        let broad_db = within(&span, &deficit_db, |deficit| without_narrow_peaks(deficit, NULL_OCTAVES));

        let max_boost_db = settings.allowed_boost_db();
        let is_null = |&index: &usize| deficit_db[index] - broad_db[index].max(0.0) > NULL_DEPTH_DB;
        let nulls: Vec<usize> = (0..raw.len()).filter(is_null).collect();
        let beside_nulls = |index: usize| {
            let steps = nulls.iter().map(|null| null.abs_diff(index)).min().unwrap_or(usize::MAX);
            NULL_BOOST_DB + NULL_FLANK_DB_PER_OCTAVE * steps as f64 / grid::steps_per_octave()
        };
        let beside_nulls_db: Vec<f64> = (0..raw.len()).map(beside_nulls).collect();
        let is_on_top = settings.chosen_max_boost_db().is_none() && !settings.never_boost;
        let on_top_db =
            Vec::from_iter(self.taste_db.iter().map(|db| if is_on_top { db.max(0.0) } else { 0.0 }));
        let shares = speaker.boost_shares(&difference(&self.shape, &self.taste_db));
        let ceiling = |index: usize, max_boost_db: f64| {
            ((max_boost_db + on_top_db[index]) * shares[index]).min(beside_nulls_db[index])
        };
        let low_modes_db = self.low_modes_db(speaker, &deficit_db);
        let wish = |index: usize| {
            // A shallow dip counts in full, or the result's peaks and not its mean would meet the target.
            let lift_db = broad_db[index].max(0.0) + NULL_DEPTH_DB;
            let knee_db = speaker.knee_db(standard_grid_hz()[index]).min(deficit_db[index].max(0.0));
            let wish_db = (deficit_db[index] - knee_db).min(lift_db).min(low_modes_db[index]);
            if span.contains(&index) { wish_db } else { 0.0 }
        };
        let mut wish_db: Vec<f64> = (0..raw.len()).map(wish).collect();
        if !settings.room.top_octave {
            wish_db = top_octave::calmed(&wish_db, &self.taste_db, &span);
        }
        let correction = |max_cut_db: f64, max_boost_db: f64| -> Vec<f64> {
            let trust = |index: usize| 1.0 / (1.0 + (speaker.spread_db[index] / HALVING_SPREAD_DB).powi(2));
            let full_db = |index: usize| wish_db[index].clamp(-max_cut_db, ceiling(index, max_boost_db));
            (0..raw.len()).map(|index| trim_db + full_db(index) * trust(index)).collect()
        };
        let equalization = correction(settings.room.max_cut_db, max_boost_db);
        let walls = |index: usize| {
            let at_top = top_octave::walls_db(index, equalization[index] - trim_db)
                .filter(|_| !settings.room.top_octave);
            let (floor_db, ceiling_db) = at_top.unwrap_or((-1e3, 1e3));
            (floor_db, ceiling_db.min(ceiling(index, max_boost_db)))
        };
        let (floor_db, ceiling_db) = (0..raw.len()).map(walls).unzip();

        // No limit is to blame for a null, or for the ends of the speaker's range, so none is raised for them.
        let is_inside = |&index: &usize| shares[index] == 1.0;
        let boosts_db =
            passband.clone().filter(is_inside).map(|index| wish_db[index].min(beside_nulls_db[index]));
        let enough_boost_db = if settings.never_boost { 0.0 } else { boosts_db.fold(max_boost_db, f64::max) };
        let enough_cut_db = -wish_db.iter().copied().fold(-settings.room.max_cut_db, f64::min);
        let held = |limit, enough, unlimited: Vec<f64>| HeldBack {
            limit,
            by_db: difference(&equalization, &unlimited),
            enough,
        };
        let held_back = vec![
            held(Limit::Boost, enough_boost_db, correction(settings.room.max_cut_db, enough_boost_db)),
            held(Limit::Cut, enough_cut_db, correction(enough_cut_db, max_boost_db)),
        ];

        let (error, error_smoothed) = (difference(&raw, &target), difference(&smoothed, &target));
        Ok(ChannelPlan {
            channel: speaker.channel,
            span,
            curves: Curves {
                raw,
                smoothed,
                target,
                error,
                error_smoothed,
                equalization,
                parametric_eq: Vec::new(),
            },
            trim_db,
            staged_db: Vec::new(),
            lowered_db: 0.0,
            seats: speaker
                .seats
                .iter()
                .map(|(name, levels)| (name.clone(), shifted(levels, -self.zero_db)))
                .collect(),
            taste_db: highest(&on_top_db),
            held_back,
            room: Some(RoomLimits {
                passband,
                low_limit_hz: speaker.limits.low_hz,
                high_limit_hz: speaker.limits.high_hz,
                schroeder_hz,
                floor_db,
                ceiling_db,
            }),
        })
    }

    /// The cut for each mode under the low limit, and infinity elsewhere. Such a mode rings, and sounds like one
    /// note, even where it does not reach the target.
    fn low_modes_db(&self, speaker: &Speaker, deficit_db: &[f64]) -> Vec<f64> {
        let mut cuts_db = vec![f64::INFINITY; deficit_db.len()];
        let Some(low_hz) = speaker.limits.low_hz else { return cuts_db };
        let around = grid::span_of(0.0, 2.0 * low_hz);
        let roll_off_db = moving_median(&deficit_db[around], 1.0);
        for index in grid::span_of(0.0, low_hz.min(self.schroeder_hz)) {
            let (freq_hz, height_db) = (standard_grid_hz()[index], roll_off_db[index] - deficit_db[index]);
            let under_db = UNDER_TARGET_DB * (1.0 - ramp(freq_hz, low_hz / 1.2, low_hz));
            let share = (height_db / MODE_HEIGHT_DB - 0.5).clamp(0.0, 1.0);
            if share > 0.0 {
                cuts_db[index] = (deficit_db[index] - share * under_db).max(-height_db);
            }
        }
        cuts_db
    }
}
