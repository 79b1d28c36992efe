//! The plan for a room: what to correct in each speaker, how far, and how to match the pair.

use super::high_pass::high_pass_hz;
use super::speaker::Speaker;
use crate::curve::average::mean;
use crate::curve::grid::{self, standard_grid_hz};
use crate::curve::smooth::{moving_average, moving_median, without_narrow_peaks};
use crate::filter::rounded;
use crate::fit::plan::{
    ChannelPlan, Coverage, HeldBack, Plan, RoomLimits, averages_sides, difference, highest, shifted, sides,
    sum, within,
};
use crate::fit::target_models::{shaping_db, target_db};
use crate::fit::{Curves, FitError, FitSettings, Limit, MAX_DELAY_MS, Mode, Recipe, RoomSettings};

/// Typical of a living room.
const DEFAULT_SCHROEDER_HZ: f64 = 300.0;
const DEFAULT_DECAY_S: f64 = 0.4;
const DEFAULT_VOLUME_M3: f64 = 50.0;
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

impl RoomSettings {
    /// Below this the room rings in separate modes: 2000 √(T / V).
    fn split_hz(&self) -> f64 {
        let computed_hz = match (self.volume_m3, self.decay_s) {
            (None, None) => DEFAULT_SCHROEDER_HZ,
            (volume, decay) => {
                2000.0 * (decay.unwrap_or(DEFAULT_DECAY_S) / volume.unwrap_or(DEFAULT_VOLUME_M3)).sqrt()
            }
        };
        self.schroeder_hz.unwrap_or(computed_hz).clamp(grid::LOWEST_HZ, grid::HIGHEST_HZ)
    }
}

pub(in crate::fit) fn plan(recipe: &Recipe, coverage: &Coverage) -> Result<Plan, FitError> {
    let settings = &recipe.settings;
    let mut speakers: Vec<Speaker> = sides(recipe)
        .iter()
        .map(|(channel, seats)| {
            Speaker::measured(*channel, seats, &coverage.known, settings.room.low_limit_hz)
        })
        .collect();
    // One limit serves a pair, so that their bass stays alike and one noisy measurement cannot lower it.
    let low_limit_hz = Speaker::highest_low_limit_hz(&speakers);
    speakers.iter_mut().for_each(|speaker| speaker.set_low_limit(low_limit_hz));
    let base = target_db(&recipe.target, Mode::Room).unwrap_or_else(|| own_response_db(&speakers));
    let shaping = shaping_db(&settings.shaping, settings.sample_rate_hz);
    let shape = sum(&base, &shaping);
    let is_on_top = settings.chosen_max_boost_db().is_none() && !settings.never_boost;
    let taste_db = shaping.iter().map(|level_db| if is_on_top { level_db.max(0.0) } else { 0.0 }).collect();
    // The level is set before the shelves, so that more bass means more bass and not less of the rest.
    let levels_db: Vec<f64> = speakers.iter().map(|speaker| speaker.level_db(&base)).collect();
    let quietest_db = levels_db.iter().copied().fold(f64::MAX, f64::min);
    let is_matched = settings.room.match_channels && speakers.len() > 1;
    let trim_db = |level_db: f64| {
        if is_matched { rounded((quietest_db - level_db).max(-60.0), 2) } else { 0.0 }
    };

    let mut warnings = Vec::new();
    let level_db_at = |freq_hz| grid::value_at(&base, freq_hz);
    if level_db_at(3000.0) - level_db_at(500.0) > HEADPHONE_EAR_GAIN_DB {
        warnings.push(
            "Measurement and target look mismatched: the target has a headphone's ear gain near 3 kHz."
                .into(),
        );
    }
    let mut trims = Vec::new();
    if is_matched {
        let delays_ms = delays_ms(&speakers, &mut warnings);
        trims.extend((0..speakers.len()).map(|i| (speakers[i].channel, trim_db(levels_db[i]), delays_ms[i])));
        if trims.iter().any(|trim| trim.1 < -6.0) {
            warnings.push(
                "Left and right differ by over 6 dB. Check that both were measured at the same volume."
                    .into(),
            );
        }
    }
    let planner =
        Planner { settings, coverage, shape, taste_db, zero_db: quietest_db + grid::value_at(&base, 1000.0) };
    let channels: Vec<ChannelPlan> = if averages_sides(recipe) && speakers.len() > 1 {
        let (level_db, trims_db) =
            (mean(&levels_db), levels_db.iter().map(|&level_db| trim_db(level_db)).collect::<Vec<_>>());
        vec![planner.channel(&Speaker::mean_of(&speakers), level_db, mean(&trims_db))?]
    } else {
        let plan = |(speaker, &level_db)| planner.channel(speaker, level_db, trim_db(level_db));
        speakers.iter().zip(&levels_db).map(plan).collect::<Result<_, _>>()?
    };
    let high_pass_hz = high_pass_hz(low_limit_hz);
    match (low_limit_hz, settings.room.high_pass) {
        (Some(low_hz), false) => warnings.push(format!(
            "The bass falls away below {low_hz:.0} Hz, so nothing is boosted there. For loud listening, turn on the \
             protective high-pass ({high_pass_hz} Hz)."
        )),
        (None, true) => warnings.push(format!(
            "The measurement shows no low-end limit, so the high-pass is at {high_pass_hz} Hz. If you know the \
             speaker's limit, set it."
        )),
        _ => {}
    }
    Ok(Plan { channels, trims, warnings })
}

/// The speakers' broad balance. One curve serves both, so that they end up alike in tone.
fn own_response_db(speakers: &[Speaker]) -> Vec<f64> {
    let both = Speaker::mean_of(speakers);
    within(&both.passband, &both.smoothed, |levels| moving_average(&moving_median(levels, 2.0), |_| 1.0))
}

/// Holds back the nearer speaker until the farther one's sound arrives.
fn delays_ms(speakers: &[Speaker], warnings: &mut Vec<String>) -> Vec<f64> {
    let none = vec![0.0; speakers.len()];
    let Some(arrivals_ms) = speakers.iter().map(|speaker| speaker.arrival_ms).collect::<Option<Vec<f64>>>()
    else {
        return none;
    };
    let last_ms = arrivals_ms.iter().copied().fold(f64::MIN, f64::max);
    let delays_ms: Vec<f64> =
        arrivals_ms.iter().map(|arrival_ms| ((last_ms - arrival_ms) * 1000.0).round() / 1000.0).collect();
    if delays_ms.iter().all(|delay_ms| (0.0..=MAX_DELAY_MS).contains(delay_ms)) {
        return delays_ms;
    }
    warnings.push(format!(
        "Left and right arrive over {MAX_DELAY_MS} ms apart, so the recordings share no time reference. No delay is set."
    ));
    none
}

struct Planner<'a> {
    settings: &'a FitSettings,
    coverage: &'a Coverage,
    shape: Vec<f64>,
    /// The boost that is allowed on top of the limit, since the user's taste asks for it.
    taste_db: Vec<f64>,
    /// The measured level that is drawn as 0 dB.
    zero_db: f64,
}

impl Planner<'_> {
    fn channel(&self, speaker: &Speaker, level_db: f64, trim_db: f64) -> Result<ChannelPlan, FitError> {
        let (settings, span) = (self.settings, grid::overlap(&self.coverage.fitted, &speaker.audible));
        let passband = grid::overlap(&span, &speaker.passband);
        if passband.is_empty() {
            let (low_hz, high_hz) = grid::ends_hz(&speaker.passband);
            return Err(FitError::NoOverlap(format!(
                "the speaker plays {low_hz:.0} to {high_hz:.0} Hz, which is outside the fitted range"
            )));
        }
        let target = shifted(&self.shape, level_db + trim_db + settings.shaping.offset_db - self.zero_db);
        let [raw, smoothed] = [&speaker.raw, &speaker.smoothed].map(|levels| shifted(levels, -self.zero_db));
        let schroeder_hz = settings.room.split_hz();
        let deficit_db =
            shifted(&difference(&target, &speaker.with_sharp_modes(schroeder_hz)), self.zero_db - trim_db);
        let broad_db = within(&span, &deficit_db, |deficit| without_narrow_peaks(deficit, NULL_OCTAVES));

        let max_boost_db = if settings.never_boost { 0.0 } else { settings.max_boost_db };
        let is_null = |&index: &usize| deficit_db[index] - broad_db[index].max(0.0) > NULL_DEPTH_DB;
        let nulls: Vec<usize> = (0..raw.len()).filter(is_null).collect();
        let beside_nulls = |index: usize| {
            let steps = nulls.iter().map(|null| null.abs_diff(index)).min().unwrap_or(usize::MAX);
            NULL_BOOST_DB + NULL_FLANK_DB_PER_OCTAVE * steps as f64 / grid::steps_per_octave()
        };
        let beside_nulls_db: Vec<f64> = (0..raw.len()).map(beside_nulls).collect();
        let ceiling = |index: usize, max_boost_db: f64| {
            let share = speaker.boost_share(standard_grid_hz()[index]);
            ((max_boost_db + self.taste_db[index]) * share).min(beside_nulls_db[index])
        };
        let ceiling_db: Vec<f64> = (0..raw.len()).map(|index| ceiling(index, max_boost_db)).collect();
        let wish = |index: usize| {
            // A shallow dip counts in full, or the result's peaks and not its mean would meet the target.
            let lift_db = broad_db[index].max(0.0) + NULL_DEPTH_DB;
            let knee_db = speaker.knee_db(standard_grid_hz()[index]).min(deficit_db[index].max(0.0));
            if span.contains(&index) { (deficit_db[index] - knee_db).min(lift_db) } else { 0.0 }
        };
        let wish_db: Vec<f64> = (0..raw.len()).map(wish).collect();
        let correction = |max_cut_db: f64, max_boost_db: f64| -> Vec<f64> {
            let trust = |index: usize| 1.0 / (1.0 + (speaker.spread_db[index] / HALVING_SPREAD_DB).powi(2));
            let full_db = |index: usize| wish_db[index].clamp(-max_cut_db, ceiling(index, max_boost_db));
            (0..raw.len()).map(|index| trim_db + full_db(index) * trust(index)).collect()
        };
        let equalization = correction(settings.room.max_cut_db, max_boost_db);

        // No limit is to blame for a null, or for the ends of the speaker's range, so none is raised for them.
        let is_inside = |&index: &usize| speaker.boost_share(standard_grid_hz()[index]) == 1.0;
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
            lowered_db: 0.0,
            seats: speaker
                .seats
                .iter()
                .map(|(name, levels)| (name.clone(), shifted(levels, -self.zero_db)))
                .collect(),
            taste_db: highest(&self.taste_db),
            held_back,
            room: Some(RoomLimits { passband, low_limit_hz: speaker.low_limit_hz, schroeder_hz, ceiling_db }),
        })
    }
}
