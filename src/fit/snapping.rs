//! Puts fitted bands on a device's steps. Rounding them all at once would add up their errors, so the
//! values are fixed one at a time, and those that are still free make up for each.

use super::solver::{self, Placed, Problem};
use super::{Progress, Slot};
use crate::filter::Band;

/// The indices of frequency, Q and gain, in the order in which they are fixed. Gains make up for most, so they
/// stay free the longest.
const CONTROLS: [usize; 3] = [0, 1, 2];

fn value_of(band: &Band, control: usize) -> f64 {
    [band.freq_hz(), band.q(), band.gain_db()][control]
}

fn bounds_of(slot: &mut Slot, control: usize) -> &mut (f64, f64) {
    match control {
        0 => &mut slot.freq_hz,
        1 => &mut slot.q,
        _ => &mut slot.gain_db,
    }
}

/// The same bands in the same order. Without steps, nothing changes.
pub(super) fn snapped(problem: &Problem, mut placed: Vec<Placed>, progress: &Progress) -> Vec<Placed> {
    if placed.iter().all(|placed| problem.slots[placed.slot].steps.is_free()) {
        return placed;
    }
    let mut narrowed = problem.clone();
    let mut largest_first: Vec<usize> = (0..placed.len()).collect();
    largest_first.sort_by(|&a, &b| placed[b].band.gain_db().abs().total_cmp(&placed[a].band.gain_db().abs()));
    for control in CONTROLS {
        for &index in &largest_first {
            let Placed { slot, band } = placed[index];
            let Some(scale) = problem.slots[slot].steps.scales(&problem.freq_lists)[control] else {
                continue;
            };
            let choices =
                scale.around(value_of(&band, control), *bounds_of(&mut narrowed.slots[slot], control));
            let trials = choices.into_iter().map(|value| {
                *bounds_of(&mut narrowed.slots[slot], control) = (value, value);
                let refined = solver::refine(&narrowed, &placed, progress);
                (solver::cost(problem, &refined, progress), value, refined)
            });
            if let Some((_, value, best)) = trials.min_by(|a, b| a.0.total_cmp(&b.0)) {
                *bounds_of(&mut narrowed.slots[slot], control) = (value, value);
                placed = best;
            }
        }
    }
    placed
}
