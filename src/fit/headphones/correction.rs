//! AutoEq's correction curve: smooth the error, invert it, limit its slopes, cap it, smooth again.
//! All slices lie on consecutive points of the standard grid.

use crate::curve::grid::steps_per_octave;
use crate::curve::peaks::prominent_peaks;
use crate::curve::smooth::savitzky_golay;
use crate::fit::FitSettings;
use crate::fit::plan::difference;

/// The normal smoothing gives way to the treble's between these.
const TREBLE_BLEND_HZ: (f64, f64) = (6000.0, 8000.0);
const PROMINENCE_DB: f64 = 1.0;
const FINAL_SMOOTHING_OCTAVES: f64 = 1.0 / 5.0;

/// Light smoothing below the treble, and heavy smoothing where measurements depend on the seating.
pub(super) fn smooth_in_two_zones(freqs_hz: &[f64], levels_db: &[f64], settings: &FitSettings) -> Vec<f64> {
    let normal = savitzky_golay(levels_db, settings.smoothing_octaves);
    let treble = savitzky_golay(levels_db, settings.treble_smoothing_octaves);
    let centre_hz = (TREBLE_BLEND_HZ.0 * TREBLE_BLEND_HZ.1).sqrt();
    let steepness = 4.0 / (TREBLE_BLEND_HZ.1 / centre_hz).ln();
    let blend = |index: usize| {
        let treble_share = 1.0 / (1.0 + (centre_hz / freqs_hz[index]).powf(steepness));
        normal[index] + (treble[index] - normal[index]) * treble_share
    };
    (0..levels_db.len()).map(blend).collect()
}

/// The correction at each of its steps.
pub(super) struct Correction {
    inverse: Vec<f64>,
    slope_limited: Vec<f64>,
    pub finished: Vec<f64>,
}

impl Correction {
    pub fn new(smoothed_error_db: &[f64], settings: &FitSettings) -> Self {
        let inverse: Vec<f64> = smoothed_error_db.iter().map(|error| -error).collect();
        let peaks = prominent_peaks(&inverse, PROMINENCE_DB);
        let dips = prominent_peaks(smoothed_error_db, PROMINENCE_DB);
        if peaks.is_empty() && dips.is_empty() {
            // AutoEq forgets the cap on such a featureless curve; ears need it all the same.
            return Self { finished: capped(&inverse, settings), slope_limited: inverse.clone(), inverse };
        }
        let features = Features { levels: &inverse, peaks, dips };
        let (protected, max_step_db) =
            (features.protected(), settings.max_slope_db_per_octave / steps_per_octave());
        let rightward = features.limit_rises(0..inverse.len(), &protected, max_step_db);
        let leftward = features.limit_rises((0..=features.leftward_start()).rev(), &protected, max_step_db);
        let slope_limited: Vec<f64> = rightward.iter().zip(leftward).map(|(a, b)| a.min(b)).collect();
        let finished = savitzky_golay(&capped(&slope_limited, settings), FINAL_SMOOTHING_OCTAVES);
        Self { inverse, slope_limited, finished }
    }

    /// What the cap has taken.
    pub fn capped_by_db(&self, settings: &FitSettings) -> Vec<f64> {
        difference(&capped(&self.slope_limited, settings), &self.slope_limited)
    }

    /// What the limit on slope has taken that the cap would have left.
    pub fn flattened_by_db(&self, settings: &FitSettings) -> Vec<f64> {
        difference(&capped(&self.slope_limited, settings), &capped(&self.inverse, settings))
    }

    /// In dB an octave, of the stretches that the limit on slope has flattened.
    pub fn steepest_flattened_slope(&self) -> f64 {
        let is_flattened = |index: usize| self.slope_limited[index] < self.inverse[index];
        let steps = (1..self.inverse.len()).filter(|&index| is_flattened(index - 1) || is_flattened(index));
        let step_db = |index: usize| (self.inverse[index] - self.inverse[index - 1]).abs();
        steps.map(step_db).fold(0.0, f64::max) * steps_per_octave()
    }
}

fn capped(levels_db: &[f64], settings: &FitSettings) -> Vec<f64> {
    levels_db.iter().map(|level| level.min(settings.max_boost_db)).collect()
}

/// The inverted error with its prominent peaks and dips, of which there is at least one.
struct Features<'a> {
    levels: &'a [f64],
    peaks: Vec<usize>,
    dips: Vec<usize>,
}

impl Features<'_> {
    /// The last peak, if no dip follows it.
    fn closing_peak(&self) -> Option<usize> {
        self.peaks.last().copied().filter(|&peak| self.dips.last().is_none_or(|&dip| peak > dip))
    }

    /// Marks the part of each dip that lies below its neighbours. Its walls may be steep: limiting
    /// them would widen a cut that is meant for one narrow resonance.
    fn protected(&self) -> Vec<bool> {
        let last_level =
            self.levels[self.closing_peak().unwrap_or(0)..].iter().copied().fold(f64::MAX, f64::min);
        let floors: Vec<f64> = self.dips.iter().map(|&dip| self.levels[dip]).chain([last_level]).collect();
        let mut protected = vec![false; self.levels.len()];
        for (order, &dip) in self.dips.iter().enumerate().skip(1) {
            let start =
                self.levels[..dip].iter().rposition(|&level| level >= floors[order - 1]).map_or(0, |i| i + 1);
            let length = self.levels[dip..].iter().position(|&level| level >= floors[order + 1]).unwrap_or(0);
            protected[start..dip + length].fill(true);
        }
        protected
    }

    /// The leftward pass starts at the foot of the last feature, not in the noise at the top end.
    fn leftward_start(&self) -> usize {
        let last = self.levels.len() - 1;
        let Some(peak) = self.closing_peak() else { return self.dips.last().copied().unwrap_or(last) };
        let foot = self.dips.last().map_or(self.levels[0].max(self.levels[last]), |&dip| self.levels[dip]);
        self.levels[peak..].iter().position(|&level| level <= foot).map_or(last, |offset| peak + offset)
    }

    /// Walks the indices and holds each rise to `max_step_db`. A held stretch with no peak in it is let go.
    fn limit_rises(
        &self,
        walk: impl Iterator<Item = usize>,
        protected: &[bool],
        max_step_db: f64,
    ) -> Vec<f64> {
        let mut limited = self.levels.to_vec();
        let (mut held, mut previous_db) = (Vec::new(), f64::INFINITY);
        for index in walk {
            if self.levels[index] > previous_db + max_step_db && !protected[index] {
                limited[index] = previous_db + max_step_db;
                held.push(index);
            } else {
                if !held.iter().any(|index| self.peaks.contains(index)) {
                    held.iter().for_each(|&index| limited[index] = self.levels[index]);
                }
                held.clear();
            }
            previous_db = limited[index];
        }
        limited
    }
}
