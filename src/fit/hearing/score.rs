//! How a response is heard, against how its target is: loudness, sharpness, roughness and flatness.
//! The models are published ones. What is played through them, and how they add up to a score, is FitEQ's own.

use std::ops::Range;

use serde::Serialize;

use super::loudness::{Loudness, third_octave_levels_db};
use super::roughness::ModulatedTone;
use crate::curve::average::{mean, power_mean_db};
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::db_to_amplitude;
use crate::fit::BeforeAfter;

/// Pink noise is this loud through the target, and so is each of the rough tones.
const NOISE_DB: f64 = 75.0;
const TONES_DB: f64 = 60.0;
const TONES_HZ: [f64; 7] = [125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0];
/// Each part counts in differences that can just be heard: a dB of level, which is 6 % of loudness, and these
/// shares of sharpness and roughness.
const HEARD_LOUDNESS: f64 = 0.06;
const HEARD_SHARPNESS: f64 = 0.05;
const HEARD_ROUGHNESS: f64 = 0.17;
/// The score falls to 37 % at this many such differences, taken together.
const SCORE_SCALE: f64 = 8.0;

/// A channel as it is heard. Pink noise and modulated tones are played through its smoothed response.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Perception {
    /// From 0 to 10, where 10 sounds as the target does. It is for comparing fits, and no listeners have tested it.
    pub score: BeforeAfter,
    pub loudness_sone: BeforeAfter,
    pub sharpness_acum: BeforeAfter,
    pub roughness_asper: BeforeAfter,
    /// The RMS error, weighted by the ear's critical bands.
    pub flatness_db: BeforeAfter,
    pub target_loudness_sone: f64,
    pub target_sharpness_acum: f64,
    pub target_roughness_asper: f64,
}

impl Perception {
    /// The curves lie on the standard grid. Outside `span`, the response is taken to meet its target.
    pub(crate) fn new(target_db: &[f64], [before, after]: [&[f64]; 2], span: &Range<usize>) -> Self {
        let listener = Listener::new(target_db, span.clone());
        let heard = [before, after].map(|error_db| (listener.hear(error_db), error_db));
        let both = |figure: &dyn Fn(&Heard, &[f64]) -> f64| {
            let [before, after] = heard.each_ref().map(|(heard, error_db)| figure(heard, error_db));
            BeforeAfter { before, after }
        };
        Self {
            score: both(&|_, error_db| listener.score(error_db)),
            loudness_sone: both(&|heard, _| heard.loudness.sone()),
            sharpness_acum: both(&|heard, _| heard.loudness.acum()),
            roughness_asper: both(&|heard, _| heard.asper),
            flatness_db: both(&|_, error_db| {
                listener.flatness(error_db).map(|db| db * db).sum::<f64>().sqrt()
            }),
            target_loudness_sone: listener.target.loudness.sone(),
            target_sharpness_acum: listener.target.loudness.acum(),
            target_roughness_asper: listener.target.asper,
        }
    }
}

/// Critical bands per unit of log frequency (Glasberg and Moore), scaled to 1 at 1 kHz.
pub(crate) fn erb_weight(freq_hz: f64) -> f64 {
    let density = |freq_hz: f64| freq_hz / (24.7 * (1.0 + 4.37 * freq_hz / 1000.0));
    density(freq_hz) / density(1000.0)
}

struct Heard {
    loudness: Loudness,
    asper: f64,
}

impl Heard {
    /// At 0 dB, the test sounds have their own levels.
    fn through(response_db: &[f64]) -> Self {
        let share = db_to_amplitude(2.0 * NOISE_DB) / response_db.len() as f64;
        let part = |(&freq_hz, &level_db): (&f64, &f64)| (freq_hz, share * db_to_amplitude(2.0 * level_db));
        let noise = Vec::from_iter(standard_grid_hz().iter().zip(response_db).map(part));
        let rough = |carrier_hz: f64| {
            let mut tone = ModulatedTone::new(carrier_hz, 70.0, 1.0, TONES_DB);
            for (freq_hz, level_db) in tone.freqs_hz().into_iter().zip(&mut tone.levels_db) {
                *level_db += grid::value_at(response_db, freq_hz);
            }
            tone.asper()
        };
        Self { loudness: Loudness::of(&third_octave_levels_db(&noise)), asper: mean(&TONES_HZ.map(rough)) }
    }
}

/// Someone who knows how the target sounds.
pub(super) struct Listener {
    target_db: Vec<f64>,
    target: Heard,
    span: Range<usize>,
    /// For each point of the span. Their squares add up to one.
    weights: Vec<f64>,
}

impl Listener {
    pub fn new(target_db: &[f64], span: Range<usize>) -> Self {
        let level_db = power_mean_db(target_db);
        let target_db = Vec::from_iter(target_db.iter().map(|own_db| own_db - level_db));
        let densities = Vec::from_iter(standard_grid_hz()[span.clone()].iter().copied().map(erb_weight));
        let total: f64 = densities.iter().sum();
        let weights = densities.iter().map(|density| (density / total).sqrt()).collect();
        Self { target: Heard::through(&target_db), target_db, span, weights }
    }

    fn hear(&self, error_db: &[f64]) -> Heard {
        let mut response_db = self.target_db.clone();
        self.span.clone().for_each(|point| response_db[point] += error_db[point]);
        Heard::through(&response_db)
    }

    fn flatness(&self, error_db: &[f64]) -> impl Iterator<Item = f64> {
        error_db[self.span.clone()].iter().zip(&self.weights).map(|(error_db, weight)| error_db * weight)
    }

    /// Terms whose squares add up to the loss.
    pub fn differences(&self, error_db: &[f64]) -> Vec<f64> {
        let (heard, target) = (self.hear(error_db), &self.target);
        let (own, wanted) = (heard.loudness.balance(), target.loudness.balance());
        let balance =
            own.iter().zip(&wanted).map(|(own, wanted)| (own - wanted) / HEARD_LOUDNESS / (24_f64).sqrt());
        let sharper = (heard.loudness.acum() / target.loudness.acum().max(1e-9) - 1.0) / HEARD_SHARPNESS;
        let rougher = (heard.asper / target.asper.max(1e-9) - 1.0) / HEARD_ROUGHNESS;
        self.flatness(error_db).chain(balance).chain([sharper, rougher]).collect()
    }

    pub fn score(&self, error_db: &[f64]) -> f64 {
        10.0 * (-self.differences(error_db).iter().map(|part| part * part).sum::<f64>().sqrt() / SCORE_SCALE)
            .exp()
    }
}
