//! What the measurements say about one speaker: its mean response, how much the seats disagree,
//! and the range that it can play.

use std::ops::Range;

use super::roll_off::low_limit_hz;
use crate::curve::average::{across, mean, median, power_mean_db, rms};
use crate::curve::grid::{self, ramp, standard_grid_hz};
use crate::curve::smooth::{moving_average, moving_median};
use crate::filter::{Channel, power_to_db};
use crate::fit::plan::{difference, shifted, within};
use crate::fit::{Measurement, Mode};

const TREBLE_REFERENCE_HZ: (f64, f64) = (2000.0, 8000.0);
/// Treble falls in every room, so only a far deeper fall marks the end of the speaker.
const HIGH_LIMIT_DB: f64 = 10.0;
/// Ends this far below the rest hold no measurement at all.
const SILENCE_DB: f64 = 40.0;
/// The low limit is only known to within about a third of an octave.
const LIMIT_MARGIN: f64 = 1.26;
const LEVEL_HZ: (f64, f64) = (0.0, 10_000.0);

pub(super) struct Speaker {
    pub channel: Channel,
    /// Levels on the standard grid.
    pub raw: Vec<f64>,
    pub smoothed: Vec<f64>,
    /// Without its peaks and dips.
    trend: Vec<f64>,
    /// The standard deviation between seats.
    pub spread_db: Vec<f64>,
    /// Each seat's name and smoothed levels, when there are several.
    pub seats: Vec<(String, Vec<f64>)>,
    /// The points that hold sound, and those between the speaker's low and high limits.
    pub audible: Range<usize>,
    pub passband: Range<usize>,
    pub low_limit_hz: Option<f64>,
    /// At the first seat, which is the one that gets the stereo image.
    pub arrival_ms: Option<f64>,
}

impl Speaker {
    /// The low limit is looked for unless it is given.
    pub fn measured(
        channel: Channel,
        seats: &[&Measurement],
        known: &Range<usize>,
        given_limit_hz: Option<f64>,
    ) -> Self {
        let measured: Vec<Vec<f64>> = seats.iter().map(|seat| seat.on_grid(Mode::Room)).collect();
        let audible = without_silent_top(&across(&measured, mean), known);
        // A seat that is merely farther away does not disagree.
        let levels_db: Vec<f64> = measured.iter().map(|seat| median(&seat[audible.clone()])).collect();
        let levelled: Vec<Vec<f64>> = measured
            .iter()
            .zip(&levels_db)
            .map(|(seat, level_db)| shifted(seat, mean(&levels_db) - level_db))
            .collect();
        let smoothed_seats: Vec<Vec<f64>> =
            levelled.iter().map(|seat| smooth_variably(seat, &audible)).collect();
        let spread_db = across(&smoothed_seats, |levels| rms(shifted(levels, -mean(levels))));
        let names = seats.iter().map(|seat| seat.name.clone());
        let mut speaker = Self {
            seats: if seats.len() > 1 { names.zip(smoothed_seats).collect() } else { Vec::new() },
            arrival_ms: seats.first().and_then(|seat| seat.arrival_ms),
            ..Self::from_response(channel, across(&levelled, power_mean_db), spread_db, audible)
        };
        speaker.set_low_limit(
            given_limit_hz.or_else(|| low_limit_hz(&speaker.smoothed, &speaker.trend, &speaker.audible)),
        );
        speaker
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
        let mut both = Self {
            seats: speakers.iter().flat_map(|speaker| speaker.seats.clone()).collect(),
            ..Self::from_response(
                Channel::All,
                mean_of(|speaker| &speaker.raw),
                mean_of(|speaker| &speaker.spread_db),
                audible,
            )
        };
        both.set_low_limit(Self::highest_low_limit_hz(speakers));
        both
    }

    pub fn highest_low_limit_hz(speakers: &[Self]) -> Option<f64> {
        speakers.iter().filter_map(|speaker| speaker.low_limit_hz).reduce(f64::max)
    }

    fn from_response(channel: Channel, raw: Vec<f64>, spread_db: Vec<f64>, audible: Range<usize>) -> Self {
        let smoothed = smooth_variably(&raw, &audible);
        // A median keeps a roll-off in place, where a mode or a null would pull an average about.
        let trend = within(&audible, &smoothed, |levels| moving_median(levels, 1.0));
        let treble_db = median(&trend[span_or_all(&audible, TREBLE_REFERENCE_HZ.0, TREBLE_REFERENCE_HZ.1)]);
        let last = audible.clone().rfind(|&index| smoothed[index] >= treble_db - HIGH_LIMIT_DB);
        Self {
            channel,
            raw,
            smoothed,
            trend,
            spread_db,
            seats: Vec::new(),
            passband: audible.start..last.unwrap_or(audible.start) + 1,
            audible,
            low_limit_hz: None,
            arrival_ms: None,
        }
    }

    pub fn set_low_limit(&mut self, limit_hz: Option<f64>) {
        let start = limit_hz.map_or(0, |limit_hz| standard_grid_hz().partition_point(|&hz| hz < limit_hz));
        self.passband.start = start.clamp(self.audible.start, self.passband.end - 1);
        self.low_limit_hz = limit_hz;
    }

    /// How far the speaker lies above a target's shape. The median over the passband ignores modes,
    /// nulls and the roll-off, any of which would set the target too low and strip the bass.
    pub fn level_db(&self, shape_db: &[f64]) -> f64 {
        median(&difference(&self.smoothed, shape_db)[span_or_all(&self.passband, LEVEL_HZ.0, LEVEL_HZ.1)])
    }

    /// The smoothed response, with the height that smoothing took from narrow modes put back.
    pub fn with_sharp_modes(&self, schroeder_hz: f64) -> Vec<f64> {
        let lost_db = smooth_variably(&difference(&self.raw, &self.smoothed), &self.audible);
        let share = |freq_hz: f64| 1.0 - ramp(freq_hz, schroeder_hz, 1.5 * schroeder_hz);
        (0..self.raw.len())
            .map(|index| self.smoothed[index] + lost_db[index] * share(standard_grid_hz()[index]))
            .collect()
    }

    /// How far a plain second-order roll-off has fallen. That much of a dip is the speaker's own.
    pub fn knee_db(&self, freq_hz: f64) -> f64 {
        self.low_limit_hz.map_or(0.0, |low_hz| power_to_db(1.0 + (low_hz / freq_hz).powi(4)))
    }

    /// How much of the largest boost is allowed: none at the speaker's limits, all an octave inside.
    pub fn boost_share(&self, freq_hz: f64) -> f64 {
        let (low_hz, high_hz) = grid::ends_hz(&self.passband);
        ramp(freq_hz, LIMIT_MARGIN * low_hz, 2.0 * low_hz).min(1.0 - ramp(freq_hz, high_hz / 1.5, high_hz))
    }
}

fn span_or_all(all: &Range<usize>, low_hz: f64, high_hz: f64) -> Range<usize> {
    Some(grid::overlap(all, &grid::span_of(low_hz, high_hz)))
        .filter(|span| !span.is_empty())
        .unwrap_or(all.clone())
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
