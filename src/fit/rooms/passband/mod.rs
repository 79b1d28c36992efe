//! The range that a speaker can play, as its measurement shows it.

mod bass;
mod model;
mod parts;

use std::ops::Range;

use crate::curve::average::median;
use crate::curve::grid::{self, standard_grid_hz};
use crate::curve::smooth::{moving_average, moving_median};

const BASS_HZ: f64 = 400.0;
const MIDS_HZ: (f64, f64) = (500.0, 4000.0);
/// Mids this far below the bass are noise or leakage. No room lifts two octaves of bass by as much.
const NO_MIDS_DB: f64 = 20.0;
/// A measurement that ends below this is taken for a subwoofer's.
const SHORT_HZ: f64 = 1000.0;
/// A subwoofer's level is first guessed from what lies this close to its loudest octave.
const LOUD_DB: f64 = 12.0;
/// Its crossover is followed this far down, which is still above most noise.
const CROSSED_OVER_DB: f64 = 18.0;
/// The bass is explained together with this much of the mids, which give its level.
const BASS_MODEL_HZ: f64 = 2500.0;
/// The treble is compared with a line through these two parts of the mids.
const LOWER_MIDS_HZ: (f64, f64) = (250.0, 800.0);
const UPPER_MIDS_HZ: (f64, f64) = (800.0, 2500.0);
/// Treble falls in every room, by about this much an octave.
const TILT_DB: (f64, f64) = (-1.5, -0.6);
/// A treble that ends less than this below the line is only dark, which an EQ can mend.
const ROLLED_OFF_DB: f64 = 6.0;
const CORNER_DB: f64 = 3.0;
/// A low limit that is not this far inside the measurement is only a guess at what lies below it.
const SEEN_INSIDE: f64 = 1.1;

/// Where a speaker is 3 dB down, at each end that its measurement shows.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(in crate::fit) struct Passband {
    pub low_hz: Option<f64>,
    pub high_hz: Option<f64>,
    pub is_subwoofer: bool,
}

impl Passband {
    /// The levels are on the standard grid, and hold sound inside `span`. The low end is looked for unless it is given.
    pub fn find(levels_db: &[f64], span: &Range<usize>, given_low_hz: Option<f64>) -> Self {
        let (first_hz, last_hz) = grid::ends_hz(span);
        // A median keeps a roll-off in place, where a mode or a null would pull an average about.
        let trend = Levels { levels_db: moving_median(&levels_db[span.clone()], 1.0), span: span.clone() };
        let is_subwoofer = is_subwoofer(&trend);
        let (low_hz, high_hz) = if is_subwoofer {
            let (guess_hz, end_hz) = crossover_hz(&trend);
            let corners = bass::corners(levels_db, &up_to(span, end_hz), Some(guess_hz));
            (corners.low_hz, corners.high_hz)
        } else {
            let high_hz = treble_limit_hz(levels_db, span);
            let end_hz = high_hz.map_or(BASS_MODEL_HZ, |high_hz| BASS_MODEL_HZ.min(high_hz / 1.5));
            let found_low_hz = || bass::corners(levels_db, &up_to(span, end_hz), None).low_hz;
            (given_low_hz.unwrap_or_else(found_low_hz), high_hz)
        };
        Self {
            low_hz: given_low_hz.or(Some(low_hz).filter(|&low_hz| low_hz > SEEN_INSIDE * first_hz)),
            high_hz: high_hz.filter(|&high_hz| high_hz < last_hz),
            is_subwoofer,
        }
    }

    /// What both can play. A subwoofer has too little in common with a full-range speaker to share anything.
    pub fn shared_with(self, other: Self) -> Self {
        if self.is_subwoofer != other.is_subwoofer {
            return self;
        }
        Self {
            low_hz: self.low_hz.into_iter().chain(other.low_hz).reduce(f64::max),
            high_hz: self.high_hz.into_iter().chain(other.high_hz).reduce(f64::min),
            is_subwoofer: self.is_subwoofer,
        }
    }

    /// The points of `span` that lie inside. There is always one.
    pub fn part_of(self, span: &Range<usize>) -> Range<usize> {
        let inside = grid::span_of(self.low_hz.unwrap_or(0.0), self.high_hz.unwrap_or(f64::MAX));
        let start = inside.start.clamp(span.start, span.end - 1);
        start..inside.end.clamp(start + 1, span.end)
    }
}

/// It keeps an octave at least, if the span has one.
fn up_to(span: &Range<usize>, end_hz: f64) -> Range<usize> {
    grid::overlap(span, &grid::span_of(0.0, end_hz.max(2.0 * grid::ends_hz(span).0)))
}

/// Levels at the points of a span of the standard grid.
struct Levels {
    levels_db: Vec<f64>,
    span: Range<usize>,
}

impl Levels {
    fn points(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        standard_grid_hz()[self.span.clone()].iter().copied().zip(self.levels_db.iter().copied())
    }

    fn median_db(&self, (low_hz, high_hz): (f64, f64)) -> Option<f64> {
        let inside = self.points().filter(|(freq_hz, _)| (low_hz..=high_hz).contains(freq_hz));
        let levels_db: Vec<f64> = inside.map(|(_, level_db)| level_db).collect();
        (!levels_db.is_empty()).then(|| median(&levels_db))
    }

    /// The highest frequency that is as loud as this.
    fn last_above_hz(&self, level_db: f64) -> f64 {
        self.points().rfind(|point| point.1 >= level_db).map_or(grid::ends_hz(&self.span).0, |point| point.0)
    }
}

fn is_subwoofer(trend: &Levels) -> bool {
    let starts_hz = grid::log_grid_hz(grid::LOWEST_HZ, BASS_HZ / 4.0, 1.2);
    let two_octaves_db = starts_hz.iter().filter_map(|&low_hz| trend.median_db((low_hz, 4.0 * low_hz)));
    match two_octaves_db.reduce(f64::max).zip(trend.median_db(MIDS_HZ)) {
        Some((bass_db, mids_db)) if mids_db < bass_db - NO_MIDS_DB => true,
        _ => grid::ends_hz(&trend.span).1 < SHORT_HZ,
    }
}

/// A first guess at a subwoofer's upper corner, and where its sound has faded.
fn crossover_hz(trend: &Levels) -> (f64, f64) {
    let loudest_db = trend.levels_db.iter().copied().fold(f64::MIN, f64::max);
    let loud_db: Vec<f64> = trend.levels_db.iter().copied().filter(|&db| db > loudest_db - LOUD_DB).collect();
    let level_db = median(&loud_db);
    let guess_hz = trend.last_above_hz(level_db - 2.0 * CORNER_DB);
    let fades = trend.points().find(|&(hz, db)| hz > guess_hz && db < level_db - CROSSED_OVER_DB);
    (guess_hz, fades.map_or(f64::MAX, |(freq_hz, _)| freq_hz))
}

/// Where the treble leaves the line of the mids for good. A dip that it recovers from is no end.
fn treble_limit_hz(levels_db: &[f64], span: &Range<usize>) -> Option<f64> {
    let smooth = Levels { levels_db: moving_average(&levels_db[span.clone()], |_| 0.5), span: span.clone() };
    let middle_hz = |(low_hz, high_hz): (f64, f64)| (low_hz * high_hz).sqrt();
    let (lower_db, upper_db) = (smooth.median_db(LOWER_MIDS_HZ)?, smooth.median_db(UPPER_MIDS_HZ)?);
    let octaves_between = (middle_hz(UPPER_MIDS_HZ) / middle_hz(LOWER_MIDS_HZ)).log2();
    let tilt_db = ((upper_db - lower_db) / octaves_between).clamp(TILT_DB.0, TILT_DB.1);
    let line_db = |freq_hz: f64| upper_db + tilt_db * (freq_hz / middle_hz(UPPER_MIDS_HZ)).log2();
    let from_line = smooth.points().map(|(freq_hz, level_db)| level_db - line_db(freq_hz));
    let from_line = Levels { levels_db: from_line.collect(), span: span.clone() };
    let last_hz = grid::ends_hz(span).1;
    let end_db = from_line.median_db((last_hz / 1.1, last_hz))?;
    (end_db < -ROLLED_OFF_DB).then(|| from_line.last_above_hz(-CORNER_DB))
}
