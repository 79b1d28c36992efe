//! Finds the first reflection. It puts an even ripple on the spectrum, which the cepstrum shows as one peak, however
//! the speaker's own pulse is shaped.

use std::f64::consts::TAU;

use crate::curve::Impulse;
use crate::curve::average::{mean, median};
use crate::filter::fir::{fade, samples_of, spectrum};
use crate::filter::{Reflection, db_to_amplitude, rounded};

const LOOKED_AT_MS: f64 = 40.0;
/// The samples before the direct sound's peak that belong to it.
const LEAD: usize = 100;
/// The peak has the reflection's gain only while the direct sound outweighs all that follows. A window that falls to
/// 37 % in this time makes that so in a room, and takes from each reflection a share that is known.
const WINDOW_MS: f64 = 4.0;
const SIZE: usize = 8192;
/// The cepstrum has this many points for each sample.
const FINE: usize = 4;
/// A wide band tells reflections apart. Below it, the speaker's roll-off and the modes would pass for ripple.
const DELAY_HZ: (f64, f64) = (120.0, 6000.0);
/// The gain comes from a narrower one: a carpet takes the treble, and the window puts a dip at a low crossover.
const GAIN_HZ: (f64, f64) = (300.0, 2500.0);
/// A weaker reflection leaves under ±1.2 dB of ripple.
const LEAST_GAIN: f64 = 0.13;
/// Seats are compared at this frequency.
const COMPARED_HZ: f64 = 400.0;

/// The earliest that is half as strong as the strongest, in the window.
pub(super) fn first_reflection(impulse: &Impulse) -> Option<Reflection> {
    let levels = log_levels(impulse);
    let gains = ripple(&levels, DELAY_HZ);
    let frames_at = |index: usize| index as f64 / FINE as f64;
    let index_of = |time_ms: f64| (Impulse::frames(time_ms) * FINE as f64) as usize;
    let places = index_of(Reflection::DELAYS_MS.0) + 1..index_of(Reflection::DELAYS_MS.1);
    let strongest = gains[places.clone()].iter().copied().fold(0.0, f64::max);
    let stands_out = |&index: &usize| {
        let least = (strongest / 2.0).max(LEAST_GAIN * window(frames_at(index)));
        gains[index] >= least.max(gains[index - 1]).max(gains[index + 1])
    };
    let first = places.into_iter().find(stands_out)?;
    Some(Reflection {
        delay_ms: frames_at(first) / Impulse::frames(1.0),
        gain: ripple(&levels, GAIN_HZ)[first].max(0.0) / window(frames_at(first)),
    })
}

/// What is left of a sample that comes so many later than another.
fn window(frames: f64) -> f64 {
    (-frames / Impulse::frames(WINDOW_MS)).exp()
}

/// The natural logarithm of each bin's size, in that window.
fn log_levels(impulse: &Impulse) -> Vec<f64> {
    let length = Impulse::frames(LOOKED_AT_MS);
    let mut early = impulse.samples()[Impulse::ONSET - LEAD..][..length as usize].to_vec();
    for (index, sample) in early.iter_mut().enumerate() {
        *sample *= window(index as f64) * fade(2.0 * (1.0 - index as f64 / length));
    }
    spectrum(&early, SIZE).iter().map(|bin| bin.norm().max(1e-9).ln()).collect()
}

/// For each delay, the gain of a reflection that would give the ripple which these log levels have.
fn ripple(levels: &[f64], (from_hz, up_to_hz): (f64, f64)) -> Vec<f64> {
    let weight = |bin: usize| {
        let freq_hz = bin as f64 * Impulse::RATE_HZ / SIZE as f64;
        fade(freq_hz / from_hz - 1.0) * fade(2.0 * (1.0 - freq_hz / up_to_hz))
    };
    let weights = Vec::from_iter((0..=FINE * SIZE / 2).map(weight));
    let total: f64 = weights.iter().sum();
    let level = levels.iter().zip(&weights).map(|(level, weight)| level * weight).sum::<f64>() / total;
    let bin =
        |(bin, weight): (usize, &f64)| (weight * (levels.get(bin).unwrap_or(&level) - level) / total).into();
    samples_of(weights.iter().enumerate().map(bin).collect())
}

/// As much of one speaker's first reflection as all its seats have, and as the limit on boost lets be cancelled.
pub(crate) fn agreed_reflection(impulses: &[&Impulse], max_boost_db: f64) -> Option<Reflection> {
    let found = Vec::from_iter(impulses.iter().map(|impulse| first_reflection(impulse)));
    let delay_ms = median(&Vec::from_iter(found.iter().flatten().map(|own| own.delay_ms)));
    // Where a seat's delay is half a cycle off or more, the canceller does as much harm as it does good elsewhere.
    let in_step = |own: Reflection| {
        own.gain * (TAU * (COMPARED_HZ * (own.delay_ms - delay_ms).abs() / 1000.0).min(0.5)).cos()
    };
    let gain = mean(&Vec::from_iter(found.iter().map(|own| own.map_or(0.0, in_step))));
    let gain = gain.min(Reflection::MOST_GAIN).min(1.0 - db_to_amplitude(-max_boost_db));
    let agreed = Reflection { delay_ms: rounded(delay_ms, 3), gain: (gain * 1000.0).floor() / 1000.0 };
    (gain >= LEAST_GAIN && agreed.is_valid()).then_some(agreed)
}
