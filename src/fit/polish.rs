//! Moves bands downhill on a loss that is more than a weighted miss at each frequency, such as a listener's score.

use super::Progress;
use super::solver::{Landscape, Placed, Problem, descend};
use crate::filter::{Band, Biquad, power_to_db};

/// Takes an EQ in dB at each of the problem's points, and appends the terms whose squares add up to its loss.
/// Every EQ must give the same number of terms.
pub(super) trait Loss: Fn(&[f64], &mut Vec<f32>) + Sync {}
impl<T: Fn(&[f64], &mut Vec<f32>) + Sync> Loss for T {}

/// The bands stay in their slots, and the problem's ceilings and floors count beside the loss. So does each band's
/// gain squared, times `gain_cost`.
pub(super) fn polished(
    problem: &Problem,
    start: &[Placed],
    loss: impl Loss,
    gain_cost: f64,
    steps: usize,
    progress: &Progress,
) -> Vec<Placed> {
    let warps = problem.points.iter().map(|point| Biquad::warp(point.freq_hz, problem.rate_hz)).collect();
    let space = Space { problem, start, warps, loss, gain_cost };
    let mut at = Vec::from_iter(start.iter().flat_map(|placed| space.coordinates(placed)));
    if !at.is_empty() {
        descend(&space, &mut at, steps, progress);
    }
    space.bands(&at)
}

/// Each band has three coordinates from 0 to 1, across its slot: frequency, Q and gain.
struct Space<'a, L> {
    problem: &'a Problem,
    start: &'a [Placed],
    warps: Vec<f64>,
    loss: L,
    gain_cost: f64,
}

impl<L> Space<'_, L> {
    /// Of the logarithms of frequency and Q, and of the gain.
    fn bounds(&self, placed: &Placed) -> [(f64, f64); 3] {
        let (slot, logarithms) =
            (&self.problem.slots[placed.slot], |(low, high): (f64, f64)| (low.ln(), high.ln()));
        [logarithms(slot.freq_hz), logarithms(slot.q), slot.gain_db]
    }

    fn coordinates(&self, placed: &Placed) -> [f32; 3] {
        let (band, bounds) = (placed.band, self.bounds(placed));
        let values = [band.freq_hz().ln(), band.q().ln(), band.gain_db()];
        [0, 1, 2].map(|axis| {
            let (low, high) = bounds[axis];
            if high > low { ((values[axis] - low) / (high - low)).clamp(0.0, 1.0) as f32 } else { 0.0 }
        })
    }

    fn bands(&self, at: &[f32]) -> Vec<Placed> {
        let moved = |(placed, at): (&Placed, &[f32; 3])| {
            let (slot, bounds) = (&self.problem.slots[placed.slot], self.bounds(placed));
            let [freq, q, gain_db] = [0, 1, 2]
                .map(|axis| bounds[axis].0 + f64::from(at[axis]) * (bounds[axis].1 - bounds[axis].0));
            let (freq_hz, q) =
                (freq.exp().clamp(slot.freq_hz.0, slot.freq_hz.1), q.exp().clamp(slot.q.0, slot.q.1));
            Placed { slot: placed.slot, band: Band::clamped(slot.kind, freq_hz, gain_db, q) }
        };
        self.start.iter().zip(at.as_chunks().0).map(moved).collect()
    }
}

impl<L: Loss> Landscape for Space<'_, L> {
    fn misses(&self, at: &[f32], misses: &mut Vec<f32>) {
        let (bands, mut powers) = (self.bands(at), vec![1.0; self.warps.len()]);
        for section in bands.iter().flat_map(|placed| placed.band.sections(self.problem.rate_hz)) {
            powers.iter_mut().zip(&self.warps).for_each(|(power, &warp)| *power *= section.power_at(warp));
        }
        let eq_db = Vec::from_iter(powers.into_iter().map(power_to_db));
        misses.clear();
        (self.loss)(&eq_db, misses);
        misses.extend(bands.iter().map(|placed| (self.gain_cost.sqrt() * placed.band.gain_db()) as f32));
        let weight = (self.problem.wall_weight / eq_db.len() as f64).sqrt();
        for (point, level_db) in self.problem.points.iter().zip(eq_db) {
            let past_db = (level_db - point.ceiling_db).max(point.floor_db - level_db).max(0.0);
            misses.push((weight * past_db) as f32);
        }
    }
}
