//! Finds the first reflection. It puts an even ripple on the spectrum, which the cepstrum shows as one peak, however
//! the speaker's own pulse is shaped.

use std::f64::consts::TAU;

use crate::curve::Impulse;
use crate::curve::average::{mean, median};
use crate::filter::fir::{fade, samples_of, spectrum};
use crate::filter::{Reflection, db_to_amplitude, rounded};

const LOOKED_AT_MS: f64 = 40.0;
/// The peak has the reflection's gain only while the direct sound outweighs all that follows. A window that falls to
/// 37 % in this time makes that so in a room, and takes from each reflection a share that is known.
const WINDOW_MS: f64 = 4.0;
const SIZE: usize = 8192;
/// The cepstrum has this many points for each sample.
const FINE: usize = 4;
/// Below this, the speaker's roll-off and the modes would pass for ripple.
const FROM_HZ: f64 = 120.0;
/// A wide band tells reflections apart. A carpet takes the treble, so the gain comes from a narrower one.
const DELAY_UP_TO_HZ: f64 = 6000.0;
const GAIN_UP_TO_HZ: f64 = 2500.0;
/// A weaker reflection leaves under ±1.2 dB of ripple.
const LEAST_GAIN: f64 = 0.13;
/// Seats are compared at this frequency.
const COMPARED_HZ: f64 = 400.0;

/// The earliest that is half as strong as the strongest, in the window.
pub(super) fn first_reflection(impulse: &Impulse) -> Option<Reflection> {
    let (samples, length) = (impulse.samples(), Impulse::frames(LOOKED_AT_MS));
    let kept = |frames: f64| (-frames / Impulse::frames(WINDOW_MS)).exp();
    let early = samples[Impulse::ONSET - 100..][..length as usize].iter().zip((0..).map(f64::from));
    let early = Vec::from_iter(
        early.map(|(sample, frames)| sample * kept(frames) * fade(2.0 * (1.0 - frames / length))),
    );
    let levels = Vec::from_iter(spectrum(&early, SIZE).iter().map(|bin| bin.norm().max(1e-9).ln()));
    let (gains, index_of) =
        (ripple(&levels, DELAY_UP_TO_HZ), |ms: f64| (Impulse::frames(ms) * FINE as f64) as usize);
    let places = index_of(Reflection::DELAYS_MS.0) + 1..index_of(Reflection::DELAYS_MS.1);
    let half = places.clone().map(|index| gains[index] / 2.0).fold(0.0, f64::max);
    let least = |index: usize| half.max(LEAST_GAIN * kept(index as f64 / FINE as f64));
    let is_peak = |&index: &usize| gains[index] >= least(index).max(gains[index - 1]).max(gains[index + 1]);
    let first = places.into_iter().find(is_peak)?;
    let frames = first as f64 / FINE as f64;
    Some(Reflection {
        delay_ms: frames / Impulse::frames(1.0),
        gain: ripple(&levels, GAIN_UP_TO_HZ)[first].max(0.0) / kept(frames),
    })
}

/// For each delay, the gain of a reflection that would give the ripple which these log levels have.
fn ripple(levels: &[f64], up_to_hz: f64) -> Vec<f64> {
    let weight = |bin: usize| {
        let freq_hz = bin as f64 * Impulse::RATE_HZ / SIZE as f64;
        fade(freq_hz / FROM_HZ - 1.0) * fade(2.0 * (1.0 - freq_hz / up_to_hz))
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
