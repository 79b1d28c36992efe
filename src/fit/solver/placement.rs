//! Chooses where a new band starts, by matching a dictionary of shapes against what is still missing.

use fastrand::Rng;

use super::bounds::{Bounds, Coordinates, FREQ, GAIN, Q, Trial};
use super::grid::Grid;
use super::kernels::{self, BOOST, Shape};
use super::lanes::Rows;
use crate::filter::BandKind;

/// Shapes are taken at this gain and scaled.
const REFERENCE_DB: f32 = 3.0;

struct Entry {
    freq: f32,
    ln_q: f32,
    max_gain_db: f32,
    /// Half the curvature of the cost along this shape's gain.
    curvature: f32,
}

/// The shapes for all the slots that have the same bounds.
struct Family {
    bounds: Bounds,
    slots: Vec<usize>,
    entries: Vec<Entry>,
    shapes: Rows,
}

pub(super) struct Dictionary {
    families: Vec<Family>,
}

impl Dictionary {
    pub fn new(grid: &Grid, slots: &[Bounds]) -> Self {
        let mut families: Vec<Family> = Vec::new();
        for (slot, bounds) in slots.iter().enumerate() {
            match families.iter_mut().find(|family| family.bounds == *bounds) {
                Some(family) => family.slots.push(slot),
                None => families.push(Family::new(grid, *bounds, slot)),
            }
        }
        Self { families }
    }

    /// A band for an unused slot. With `random`, likelier the more it would help; without, the best.
    pub fn propose(&self, bands: &[Trial], pull: &Rows, mut random: Option<&mut Rng>) -> Option<Trial> {
        let (mut options, mut slopes) = (Vec::with_capacity(256), Vec::new());
        for family in &self.families {
            let Some(&slot) = family.slots.iter().find(|&&slot| bands.iter().all(|band| band.slot != slot))
            else {
                continue;
            };
            // Bells have far more shapes than shelves, and would be drawn far more often for that alone.
            let odds = if random.is_some() { 1.0 / family.entries.len() as f32 } else { 1.0 };
            slopes.resize(family.entries.len(), 0.0);
            kernels::correlate(&family.shapes, pull.row(BOOST), &mut slopes);
            options.extend(family.entries.iter().zip(&slopes).map(|(entry, slope)| {
                let gain_db = (-slope / entry.curvature).max(family.bounds.low[GAIN]).min(entry.max_gain_db);
                let saving = -gain_db * (2.0 * slope + gain_db * entry.curvature);
                (odds * saving.max(0.0), Trial { slot, at: [entry.freq, entry.ln_q, gain_db] })
            }));
        }
        let Some(random) = random.as_mut() else {
            return options.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, band)| band);
        };
        let mut draw = random.f32() * options.iter().map(|option| option.0).sum::<f32>();
        let drawn = options.iter().find(|option| {
            draw -= option.0;
            draw <= 0.0
        });
        drawn.or(options.last()).map(|option| option.1)
    }
}

impl Family {
    fn new(grid: &Grid, bounds: Bounds, slot: usize) -> Self {
        let places = starting_places(&bounds);
        let mut shapes = Rows::new(places.len(), grid.width());
        let entries = places.iter().enumerate().map(|(index, at)| {
            let shape = shapes.row_mut(index);
            kernels::response_db(&[Shape::new(bounds.kind, at)], BOOST, grid, shape);
            let (mut energy, mut mean) = (0.0, 0.0);
            for ((value, weight), share) in shape.iter_mut().zip(grid.weight()).zip(grid.mean_share()) {
                *value /= REFERENCE_DB;
                energy += weight * *value * *value;
                mean += share * *value;
            }
            let curvature = energy + grid.mean_weight * mean * mean + 0.01;
            Entry { freq: at[FREQ], ln_q: at[Q], max_gain_db: bounds.max_gain_db(at[Q]), curvature }
        });
        Self { bounds, slots: vec![slot], entries: entries.collect(), shapes }
    }
}

/// Q values about an octave apart, each at frequencies about half a bandwidth apart.
fn starting_places(bounds: &Bounds) -> Vec<Coordinates> {
    let spread = |axis: usize, step: f32| {
        let (low, span) = (bounds.low[axis], bounds.high[axis] - bounds.low[axis]);
        let count = (span / step).ceil().max(1.0);
        (0..count as usize).map(move |index| low + span * (index as f32 + 0.5) / count)
    };
    let places_at = |ln_q: f32| {
        let step = if bounds.kind == BandKind::Bell { (0.5 * (-ln_q).exp()).clamp(0.02, 0.5) } else { 0.3 };
        spread(FREQ, step).map(move |freq| [freq, ln_q, REFERENCE_DB])
    };
    spread(Q, 0.8).flat_map(places_at).collect()
}
