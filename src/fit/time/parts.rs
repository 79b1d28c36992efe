//! An impulse response in its parts: the direct sound, the early reflections, and the rest, in which the modes ring.

use super::reflection::first_reflection;
use crate::curve::Impulse;
use crate::curve::grid::{self, ramp, standard_grid_hz};
use crate::curve::peaks::prominent_peaks;
use crate::curve::smooth::moving_average;
use crate::filter::fir::fade;
use crate::filter::{Reflection, power_to_db};

/// The direct sound ends at the first reflection, or here if none stands out.
const USUAL_DIRECT_MS: f64 = 5.0;
const SHORTEST_DIRECT_MS: f64 = 1.5;
const EARLY_MS: f64 = 40.0;
/// A mode is a peak that stands this far out of what is left after the early reflections, and that is no further
/// than this below the whole response.
const MODE_PROMINENCE_DB: f64 = 6.0;
const MODE_SHARE_DB: f64 = -12.0;
/// A mode's peak reaches this far to each side.
const MODE_OCTAVES: f64 = 1.0 / 6.0;
/// A bump or a dip in the bass that does not ring comes from a nearby wall. It moves with the listener, so only this
/// share of it is corrected.
const REFLECTED_SHARE: f64 = 0.5;

/// The lists of powers lie on the standard grid.
pub(crate) struct Parts {
    pub whole: Vec<f64>,
    pub direct: Vec<f64>,
    pub early: Vec<f64>,
    pub rest: Vec<f64>,
    pub reflection: Option<Reflection>,
    pub modes_hz: Vec<f64>,
    direct_ms: f64,
    schroeder_hz: f64,
}

impl Parts {
    pub fn of(impulse: &Impulse, schroeder_hz: f64) -> Self {
        let (samples, reflection) = (impulse.samples(), first_reflection(impulse));
        let direct_ms =
            reflection.map_or(USUAL_DIRECT_MS, |first| 0.9 * first.delay_ms).max(SHORTEST_DIRECT_MS);
        // The three windows add up to one.
        let until = |end_ms: f64, index: usize| {
            fade(2.0 * (1.0 - (index as f64 - Impulse::ONSET as f64) / Impulse::frames(end_ms)))
        };
        let part = |window: &dyn Fn(usize) -> f64| {
            Impulse::powers(&Vec::from_iter(
                samples.iter().enumerate().map(|(index, sample)| sample * window(index)),
            ))
        };
        let (whole, rest) = (Impulse::powers(&samples), part(&|index| 1.0 - until(EARLY_MS, index)));
        let rest_db = Vec::from_iter(rest[grid::span_of(0.0, schroeder_hz)].iter().copied().map(power_to_db));
        let peaks = prominent_peaks(&rest_db, MODE_PROMINENCE_DB).into_iter();
        let modes = peaks.filter(|&point| rest_db[point] - power_to_db(whole[point]) > MODE_SHARE_DB);
        Self {
            direct: part(&|index| until(direct_ms, index)),
            early: part(&|index| until(EARLY_MS, index) - until(direct_ms, index)),
            modes_hz: modes.map(|point| standard_grid_hz()[point]).collect(),
            whole,
            rest,
            reflection,
            direct_ms,
            schroeder_hz,
        }
    }

    /// What to add to the response at each point of the standard grid, so that only what should be corrected is
    /// left. Modes stay whole. Above them, the detail is the direct sound's, and the room gives only the balance.
    pub fn treatment_db(&self) -> Vec<f64> {
        let detail_db = |powers: &[f64]| {
            let broad = moving_average(powers, |_| 1.0);
            Vec::from_iter(
                powers.iter().zip(broad).map(|(&own, broad)| power_to_db(own) - power_to_db(broad)),
            )
        };
        let (whole_db, direct_db, one_cycle_hz) =
            (detail_db(&self.whole), detail_db(&self.direct), 1000.0 / self.direct_ms);
        let at = |(point, &freq_hz): (usize, &f64)| {
            let to_mode =
                self.modes_hz.iter().map(|mode_hz| (mode_hz / freq_hz).log2().abs()).fold(f64::MAX, f64::min);
            let kept = 1.0 - (1.0 - REFLECTED_SHARE) * fade(to_mode / MODE_OCTAVES - 1.0);
            let in_the_bass_db = kept * whole_db[point];
            let above_db = ramp(freq_hz, 1.5 * one_cycle_hz, 3.0 * one_cycle_hz) * direct_db[point];
            let share = ramp(freq_hz, self.schroeder_hz, 1.4 * self.schroeder_hz);
            (1.0 - share) * in_the_bass_db + share * above_db - whole_db[point]
        };
        standard_grid_hz().iter().enumerate().map(at).collect()
    }
}
