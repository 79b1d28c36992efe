//! Bands in the solver's coordinates: (ln of the warped frequency, ln Q, gain in dB).
//! A step in the first two means the same in every octave, and the derivatives stay simple.

use std::f64::consts::PI;

use super::grid::warp;
use super::{Placed, Problem};
use crate::filter::{Band, BandKind};
use crate::fit::Slot;

pub(super) const FREQ: usize = 0;
pub(super) const Q: usize = 1;
pub(super) const GAIN: usize = 2;

pub(super) type Coordinates = [f32; 3];

/// A band under trial.
#[derive(Debug, Clone, Copy)]
pub(super) struct Trial {
    pub slot: usize,
    pub at: Coordinates,
}

impl Trial {
    pub fn from_placed(placed: &Placed, problem: &Problem) -> Self {
        let band = placed.band;
        Self { slot: placed.slot, at: coordinates(band.freq_hz(), band.q(), band.gain_db(), problem.rate_hz) }
    }

    /// Clamps again in `f64`, which restores fixed values exactly.
    pub fn to_placed(self, problem: &Problem) -> Placed {
        let slot = &problem.slots[self.slot];
        let [freq, q, gain_db] = self.at.map(f64::from);
        let freq_hz = (freq.exp().atan() * problem.rate_hz / PI).clamp(slot.freq_hz.0, slot.freq_hz.1);
        let gain_db = gain_db.clamp(slot.gain_db.0, slot.gain_db.1);
        Placed {
            slot: self.slot,
            band: Band::clamped(slot.kind, freq_hz, gain_db, q.exp().clamp(slot.q.0, slot.q.1)),
        }
    }
}

fn coordinates(freq_hz: f64, q: f64, gain_db: f64, rate_hz: f64) -> Coordinates {
    [warp(freq_hz, rate_hz).ln(), q.ln(), gain_db].map(|value| value as f32)
}

/// Where a slot's band may go.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Bounds {
    pub kind: BandKind,
    pub low: Coordinates,
    pub high: Coordinates,
    /// The highest gain × Q.
    max_sharpness: f32,
    /// Where the band is drawn back to, if anywhere.
    pub home: Option<Coordinates>,
}

impl Bounds {
    /// One for each slot.
    pub fn of(problem: &Problem) -> Vec<Self> {
        let mut all: Vec<Self> = problem.slots.iter().map(|slot| Self::new(slot, problem)).collect();
        for home in &problem.homes {
            all[home.slot].home = Some(Trial::from_placed(home, problem).at);
        }
        all
    }

    fn new(slot: &Slot, problem: &Problem) -> Self {
        Self {
            home: None,
            kind: slot.kind,
            low: coordinates(slot.freq_hz.0, slot.q.0, slot.gain_db.0, problem.rate_hz),
            high: coordinates(slot.freq_hz.1, slot.q.1, slot.gain_db.1, problem.rate_hz),
            // A graphic EQ's Q is not the fit's choice, so its sliders keep their whole travel.
            max_sharpness: if slot.kind == BandKind::Bell && slot.q.0 < slot.q.1 {
                problem.max_sharpness as f32
            } else {
                f32::INFINITY
            },
        }
    }

    /// A slot that cannot be at 0 dB asks for its band to be there.
    pub fn is_required(&self) -> bool {
        self.low[GAIN] > 0.0 || self.high[GAIN] < 0.0
    }

    pub fn is_fixed(&self, axis: usize) -> bool {
        self.low[axis] == self.high[axis]
    }

    /// The highest gain at a Q.
    pub fn max_gain_db(&self, ln_q: f32) -> f32 {
        (self.max_sharpness * (-ln_q).exp()).clamp(self.low[GAIN], self.high[GAIN])
    }

    pub fn is_at_sharpness_limit(&self, at: &Coordinates) -> bool {
        at[GAIN] > 0.0 && at[GAIN] * at[Q].exp() > 0.995 * self.max_sharpness
    }

    /// The nearest allowed place. A bell that is too sharp gives up Q first, then gain.
    pub fn project(&self, at: Coordinates) -> Coordinates {
        let mut at: Coordinates = std::array::from_fn(|axis| at[axis].clamp(self.low[axis], self.high[axis]));
        if self.is_at_sharpness_limit(&at) {
            at[Q] = at[Q].min((self.max_sharpness / at[GAIN]).ln()).max(self.low[Q]);
            at[GAIN] = at[GAIN].min(self.max_gain_db(at[Q]));
        }
        at
    }
}
