//! Where a measurement's level is set against the target's.

use std::ops::Range;

use crate::curve::average::{mean, median, rms};
use crate::curve::grid;
use crate::fit::plan::{Coverage, shifted};

const USUAL_HZ: (f64, f64) = (100.0, 10_000.0);
/// Two octaves. Fewer points than this say little about the level.
const MIN_POINTS: usize = 139;
/// Curves that differ by more than this, RMS, are not of the same kind of thing.
pub(super) const MISMATCH_DB: f64 = 6.0;

pub(super) struct Alignment {
    span: Range<usize>,
    /// The measurement is nothing like the target outside the fitted range, as with a woofer or a tweeter.
    pub is_of_one_driver: bool,
}

impl Alignment {
    /// `error_db` is the measurement less the target, at any level.
    pub fn new(Coverage { known, fitted }: &Coverage, error_db: &[f64]) -> Self {
        let usual_part = |span| {
            Some(grid::overlap(span, &grid::span_of(USUAL_HZ.0, USUAL_HZ.1)))
                .filter(|part| part.len() >= MIN_POINTS)
        };
        // Aligned on itself, a range that holds only a headphone's bass would seem to need no more of it.
        let span = usual_part(fitted).or(usual_part(known)).unwrap_or(known.clone());
        let usual = Self { span, is_of_one_driver: false };
        let reaches_outside = grid::overlap(&usual.span, fitted) != usual.span;
        if reaches_outside && usual.spread_of(error_db) > MISMATCH_DB {
            return Self { span: fitted.clone(), is_of_one_driver: true };
        }
        usual
    }

    /// A driver's level is its lower quartile. In so short a range one resonance would lift the mean, and
    /// the rest would be boosted to meet it.
    pub fn level_of(&self, levels_db: &[f64]) -> f64 {
        let levels_db = &levels_db[self.span.clone()];
        if !self.is_of_one_driver {
            return mean(levels_db);
        }
        let middle_db = median(levels_db);
        median(&Vec::from_iter(levels_db.iter().copied().filter(|&level_db| level_db <= middle_db)))
    }

    /// The RMS about that level.
    pub fn spread_of(&self, levels_db: &[f64]) -> f64 {
        rms(shifted(&levels_db[self.span.clone()], -self.level_of(levels_db)))
    }
}
