//! Averages of levels, and two ways to put a curve on the standard grid.

use std::ops::Range;

use super::Curve;
use super::grid::{self, STANDARD_STEP, standard_grid_hz};
use crate::filter::{db_to_amplitude, power_to_db};

/// A curve that stops short is continued along its last slope for this far.
const EXTENSION_OCTAVES: f64 = 1.0 / 12.0;
const MAX_EXTENSION_DB: f64 = 12.0;

pub(crate) fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

pub(crate) fn rms(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value * value, count + 1.0));
    (sum / f64::max(count, 1.0)).sqrt()
}

pub(crate) fn deviation(values: &[f64]) -> f64 {
    let mean = mean(values);
    rms(values.iter().map(|value| value - mean))
}

pub(crate) fn median(values: &[f64]) -> f64 {
    if values.is_empty() {
        0.0
    } else {
        *values.to_vec().select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
    }
}

pub(crate) fn power_mean_db(levels_db: &[f64]) -> f64 {
    let top_db = levels_db.iter().copied().fold(f64::MIN, f64::max);
    let power: f64 = levels_db.iter().map(|level_db| db_to_amplitude(2.0 * (level_db - top_db))).sum();
    top_db + power_to_db(power / levels_db.len() as f64)
}

/// Reduces curves of one length to one, point by point.
pub(crate) fn across(curves: &[impl AsRef<[f64]>], reduce: impl Fn(&[f64]) -> f64) -> Vec<f64> {
    let mut column = Vec::new();
    (0..curves.first().map_or(standard_grid_hz().len(), |curve| curve.as_ref().len()))
        .map(|index| {
            column.clear();
            column.extend(curves.iter().map(|curve| curve.as_ref()[index]));
            reduce(&column)
        })
        .collect()
}

impl Curve {
    /// The points of the standard grid that this curve covers, with its extension.
    pub(crate) fn grid_span(&self) -> Range<usize> {
        let ((low_hz, high_hz), reach) = (self.range_hz(), EXTENSION_OCTAVES.exp2());
        grid::span_of(low_hz / reach, high_hz * reach)
    }

    /// The level at each point of the standard grid, as AutoEq interpolates it.
    pub(crate) fn sampled(&self) -> Vec<f64> {
        standard_grid_hz().iter().map(|&freq_hz| self.extended_level_at(freq_hz)).collect()
    }

    /// As [`Self::sampled`], but where several points share a grid cell, their mean power.
    /// Sampling a dense room response would pick peaks and nulls at random.
    pub(crate) fn power_averaged(&self) -> Vec<f64> {
        let edge = |freq_hz: f64| self.freqs_hz.partition_point(|&f| f < freq_hz);
        let half_step = STANDARD_STEP.sqrt();
        let level_db =
            |&freq_hz: &f64| match &self.levels_db[edge(freq_hz / half_step)..edge(freq_hz * half_step)] {
                [] | [_] => self.extended_level_at(freq_hz),
                cell => power_mean_db(cell),
            };
        standard_grid_hz().iter().map(level_db).collect()
    }

    /// As [`Self::level_at`], but the end slopes go on for the length of the extension.
    fn extended_level_at(&self, freq_hz: f64) -> f64 {
        let ((low_hz, high_hz), last) = (self.range_hz(), self.freqs_hz.len() - 1);
        // A slope taken over less than a grid step would be that of the noise.
        let (end_hz, inner_hz) = if freq_hz < low_hz {
            (low_hz, self.freqs_hz[1].max(low_hz * STANDARD_STEP))
        } else if freq_hz > high_hz {
            (high_hz, self.freqs_hz[last - 1].min(high_hz / STANDARD_STEP))
        } else {
            return self.level_at(freq_hz);
        };
        let db_per_octave = (self.level_at(end_hz) - self.level_at(inner_hz)) / (end_hz / inner_hz).log2();
        let octaves = (freq_hz / end_hz).log2().clamp(-EXTENSION_OCTAVES, EXTENSION_OCTAVES);
        self.level_at(end_hz) + (db_per_octave * octaves).clamp(-MAX_EXTENSION_DB, MAX_EXTENSION_DB)
    }

    /// A curve of this one's range whose levels on the standard grid are `grid_levels_db`.
    pub(crate) fn thinned_to(&self, grid_levels_db: &[f64]) -> Self {
        let ((low_hz, high_hz), span) = (self.range_hz(), self.grid_span());
        let on_grid =
            standard_grid_hz()[span.clone()].iter().copied().zip(grid_levels_db[span].iter().copied());
        let ends = [low_hz, high_hz].map(|freq_hz| (freq_hz, grid::value_at(grid_levels_db, freq_hz)));
        let inside = on_grid.filter(|&(freq_hz, _)| low_hz < freq_hz && freq_hz < high_hz);
        // A thousandth of a dB keeps saved projects small.
        let rounded =
            inside.chain(ends).map(|(freq_hz, level_db)| (freq_hz, (level_db * 1000.0).round() / 1000.0));
        Self::new(rounded).unwrap_or_else(|_| self.clone())
    }
}
