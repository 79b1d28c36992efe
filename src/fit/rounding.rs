//! Rounds fitted bands to the digits that exports print, so that a file is exactly what was heard.

use super::Slot;
use super::solver::{Placed, Problem};
use super::steps::Scale;
use crate::filter::{Band, without_negative_zero};

/// Four significant digits and at most two decimals in Hz, 0.01 dB, and 0.001 in Q. Bounds are
/// never left: a value rounds inward, or stays as it is when it is fixed. A slot's own steps come first.
fn rounded(band: &Band, slot: &Slot, freq_lists: &[Vec<f64>]) -> Band {
    let per_hz = match band.freq_hz() {
        ..100.0 => 100.0,
        ..1000.0 => 10.0,
        _ => 1.0,
    };
    let [freq_scale, q_scale, gain_scale] = slot.steps.scales(freq_lists);
    let round = |value, scale: Option<Scale>, steps_per_unit, bounds| match scale {
        Some(scale) => scale.nearest(value, bounds),
        None => round_within(value, steps_per_unit, bounds),
    };
    Band::clamped(
        band.kind(),
        round(band.freq_hz(), freq_scale, per_hz, slot.freq_hz),
        round(band.gain_db(), gain_scale, 100.0, slot.gain_db),
        round(band.q(), q_scale, 1000.0, slot.q),
    )
}

pub(super) fn rounded_all(problem: &Problem, placed: &[Placed]) -> Vec<Band> {
    placed
        .iter()
        .map(|placed| rounded(&placed.band, &problem.slots[placed.slot], &problem.freq_lists))
        .collect()
}

fn round_within(value: f64, steps_per_unit: f64, (low, high): (f64, f64)) -> f64 {
    let steps = (value * steps_per_unit).round();
    let mut nearby = [steps, steps - 1.0, steps + 1.0]
        .into_iter()
        .map(|steps| without_negative_zero(steps / steps_per_unit));
    nearby.find(|rounded| (low..=high).contains(rounded)).unwrap_or(value)
}
