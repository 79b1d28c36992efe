//! What the measurements say about one speaker: its mean response, how much the seats disagree,
//! and the range that it can play.

use std::ops::Range;

use super::passband::Passband;
use crate::curve::average::{across, mean, median, power_mean_db, rms};
use crate::curve::grid::{self, ramp, standard_grid_hz};
use crate::curve::smooth::{moving_average, moving_median};
use crate::filter::{Channel, power_to_db};
use crate::fit::plan::{difference, shifted, within};
use crate::fit::{Measurement, Mode};

/// Ends this far below the rest hold no measurement at all.
const SILENCE_DB: f64 = 40.0;
/// A limit is only known to within about a third of an octave.
const LIMIT_MARGIN: f64 = 1.26;
const BROADLY_THERE_DB: f64 = 3.0;
/// The level is taken from the part of the passband that lies below this.
const LEVEL_UP_TO_HZ: f64 = 10_000.0;
/// A subwoofer may play higher, but is hardly used there.
const SUBWOOFER_LEVEL_UP_TO_HZ: f64 = 120.0;
/// Seats are levelled by what lies this close to the loudest octave, and so not by a subwoofer's noise.
const LOUD_DB: f64 = 25.0;

pub(super) struct Speaker<'a> {
    pub channel: Channel,
    /// One for each seat. The first is the one that gets the stereo image.
    pub measurements: Vec<&'a Measurement>,
    /// Levels on the standard grid.
    pub raw: Vec<f64>,
    pub smoothed: Vec<f64>,
    /// The standard deviation between seats.
    pub spread_db: Vec<f64>,
    /// Each seat's name and smoothed levels, when there are several.
    pub seats: Vec<(String, Vec<f64>)>,
    /// The points that hold sound.
    pub audible: Range<usize>,
    pub limits: Passband,
}

impl<'a> Speaker<'a> {
    /// The low limit is looked for unless it is given.
    pub fn measured(
        channel: Channel,
        seats: &[&'a Measurement],
        known: &Range<usize>,
        given_limit_hz: Option<f64>,
    ) -> Self {
        let measured: Vec<Vec<f64>> = seats.iter().map(|seat| seat.on_grid(Mode::Room)).collect();
        let audible = without_silent_top(&across(&measured, mean), known);
        let levelled = levelled(&measured, &audible);
        let smoothed_seats: Vec<Vec<f64>> =
            levelled.iter().map(|seat| smooth_variably(seat, &audible)).collect();
        let spread_db = across(&smoothed_seats, |levels| rms(shifted(levels, -mean(levels))));
        let names = seats.iter().map(|seat| seat.name.clone());
        let raw = across(&levelled, power_mean_db);
        Self {
            channel,
            measurements: seats.to_vec(),
            smoothed: smooth_variably(&raw, &audible),
            spread_db,
            seats: if seats.len() > 1 { names.zip(smoothed_seats).collect() } else { Vec::new() },
            limits: Passband::find(&raw, &audible, given_limit_hz),
            raw,
            audible,
        }
    }

    pub fn mean_of(speakers: &[Self]) -> Self {
        let mean_of =
            |levels: fn(&Self) -> &[f64]| across(&speakers.iter().map(levels).collect::<Vec<_>>(), mean);
        // Every span starts at the same point, so the shortest is the one that they share.
        let audible = speakers
            .iter()
            .map(|speaker| speaker.audible.clone())
            .min_by_key(|span| span.end)
            .unwrap_or_default();
        let raw = mean_of(|speaker| &speaker.raw);
        Self {
            channel: Channel::All,
            measurements: speakers.iter().flat_map(|speaker| speaker.measurements.clone()).collect(),
            smoothed: smooth_variably(&raw, &audible),
            raw,
            spread_db: mean_of(|speaker| &speaker.spread_db),
            seats: speakers.iter().flat_map(|speaker| speaker.seats.clone()).collect(),
            audible,
            limits: speakers
                .iter()
                .map(|speaker| speaker.limits)
                .reduce(Passband::shared_with)
                .unwrap_or_default(),
        }
    }

    /// The points between the speaker's low and high limits.
    pub fn passband(&self) -> Range<usize> {
        self.limits.part_of(&self.audible)
    }

    /// How far the speaker lies above a target's shape. The median over the passband ignores modes,
    /// nulls and the roll-offs, any of which would set the target too low and strip the bass.
    pub fn level_db(&self, shape_db: &[f64]) -> f64 {
        let passband = self.passband();
        let up_to_hz = if self.limits.is_subwoofer { SUBWOOFER_LEVEL_UP_TO_HZ } else { LEVEL_UP_TO_HZ };
        // Whatever the speaker is, two octaves of it count.
        let counted = grid::span_of(0.0, up_to_hz.max(4.0 * grid::ends_hz(&passband).0));
        median(&difference(&self.smoothed, shape_db)[grid::overlap(&passband, &counted)])
    }

    /// The smoothed response, with the height that smoothing took from narrow modes put back.
    pub fn with_sharp_modes(&self, schroeder_hz: f64) -> Vec<f64> {
        let lost_db = smooth_variably(&difference(&self.raw, &self.smoothed), &self.audible);
        let share = |freq_hz: f64| 1.0 - ramp(freq_hz, schroeder_hz, 1.5 * schroeder_hz);
        (0..self.raw.len())
            .map(|index| self.smoothed[index] + lost_db[index] * share(standard_grid_hz()[index]))
            .collect()
    }

    /// How far plain second-order roll-offs have fallen. That much of a dip is the speaker's own.
    pub fn knee_db(&self, freq_hz: f64) -> f64 {
        let fall_db = |ratio: f64| power_to_db(1.0 + ratio.powi(4));
        self.limits.low_hz.map_or(0.0, |low_hz| fall_db(low_hz / freq_hz))
            + self.limits.high_hz.map_or(0.0, |high_hz| fall_db(freq_hz / high_hz))
    }

    /// At each point, how much of the largest boost is allowed: none at the speaker's limits, all an octave inside.
    pub fn boost_shares(&self, shape_db: &[f64]) -> Vec<f64> {
        let (low_hz, high_hz) = grid::ends_hz(&self.passband());
        let from_hz = (LIMIT_MARGIN * low_hz).max(self.broadly_there_hz(shape_db));
        let top_hz = match self.limits.high_hz {
            Some(_) => (high_hz / 2.0, high_hz / LIMIT_MARGIN),
            None => (high_hz / 1.5, high_hz),
        };
        let share = |&freq_hz: &f64| {
            let near_bottom = ramp(freq_hz, from_hz, (2.0 * low_hz).max(LIMIT_MARGIN * from_hz));
            near_bottom.min(1.0 - ramp(freq_hz, top_hz.0, top_hz.1))
        };
        standard_grid_hz().iter().map(share).collect()
    }

    /// Where the bass first comes near its level over most of an octave, within an octave of the low limit.
    /// A mode and then a null can look just like a larger speaker's roll-off, so up to here no dip is trusted.
    fn broadly_there_hz(&self, shape_db: &[f64]) -> f64 {
        let Some(low_hz) = self.limits.low_hz else { return 0.0 };
        let bass = grid::span_of(0.0, 3.0 * low_hz);
        let trend_db = moving_median(&difference(&self.smoothed, shape_db)[bass], 1.0);
        let least_db = self.level_db(shape_db) - BROADLY_THERE_DB;
        let first = grid::span_of(low_hz, 2.0 * low_hz).find(|&index| trend_db[index] >= least_db);
        first.map_or(2.0 * low_hz, |index| standard_grid_hz()[index])
    }
}

/// A seat that is merely farther away does not disagree, so all are brought to their mean level.
fn levelled(seats: &[Vec<f64>], span: &Range<usize>) -> Vec<Vec<f64>> {
    if seats.len() == 1 {
        return seats.to_vec();
    }
    let trend_db = within(span, &across(seats, mean), |levels| moving_median(levels, 1.0));
    let loudest_db = trend_db.iter().copied().fold(f64::MIN, f64::max);
    let loud: Vec<usize> = span.clone().filter(|&index| trend_db[index] > loudest_db - LOUD_DB).collect();
    let level_db = |seat: &Vec<f64>| median(&Vec::from_iter(loud.iter().map(|&index| seat[index])));
    let levels_db: Vec<f64> = seats.iter().map(level_db).collect();
    seats.iter().zip(&levels_db).map(|(seat, level_db)| shifted(seat, mean(&levels_db) - level_db)).collect()
}

/// Measuring programs write −200 dB or so past the end of their sweep.
fn without_silent_top(levels_db: &[f64], known: &Range<usize>) -> Range<usize> {
    let floor_db = median(&levels_db[known.clone()]) - SILENCE_DB;
    known.start..known.clone().rfind(|&index| levels_db[index] >= floor_db).map_or(known.end, |last| last + 1)
}

/// 1/48 octave among the modes, 1/12 from 100 Hz and 1/3 from 500 Hz. The width glides over the
/// octave around each change, since a sudden one would put a step in the curve.
fn smooth_variably(levels_db: &[f64], span: &Range<usize>) -> Vec<f64> {
    let octaves_at = |index: usize| {
        let freq_hz = standard_grid_hz()[span.start + index];
        4f64.powf(ramp(freq_hz, 71.0, 141.0) + ramp(freq_hz, 354.0, 707.0)) / 48.0
    };
    within(span, levels_db, |levels| moving_average(levels, octaves_at))
}
