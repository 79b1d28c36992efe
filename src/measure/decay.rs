//! The decay time in each octave, by Schroeder's backward integration of an impulse response.

use std::f64::consts::SQRT_2;

use super::energy;
use crate::curve::average::mean;
use crate::filter::fir::run_sections;
use crate::filter::{Band, BandKind, Slope, coefficients, power_to_db, rounded};
use crate::fit::Decay;

/// No more of a response is looked at.
const LONGEST_S: f64 = 2.0;
/// The filters spread the direct sound over this long before its onset.
const BEFORE_S: f64 = 0.05;
const BLOCK_S: f64 = 0.002;
/// Levels are averaged over this many blocks, to find where the sound meets the noise.
const STRETCH: usize = 15;
/// The slope is taken from where the direct sound is over, and for 20 dB if the noise allows (T20).
const START_DB: f64 = -5.0;
const FALL_DB: (f64, f64) = (10.0, 20.0);
/// What is this far below the direct sound is left over from the deconvolution, and no reverberation.
const FAINTEST_DB: f64 = -30.0;
const ABOVE_NOISE_DB: f64 = 10.0;
/// Anything shorter is the ringing of the speaker or of our own filter, and no room.
const SHORTEST_S: f64 = 0.08;

pub(super) fn decay(samples: &[f64], onset: usize, rate_hz: f64) -> Decay {
    let samples = &samples[onset.saturating_sub((BEFORE_S * rate_hz) as usize)..];
    let samples = &samples[..samples.len().min((LONGEST_S * rate_hz) as usize)];
    // Zeros that pad a file would pass for a very low noise.
    let samples = &samples[..samples.iter().rposition(|&sample| sample != 0.0).map_or(0, |last| last + 1)];
    let block = (BLOCK_S * rate_hz) as usize;
    let octave = |octave_hz: f64| {
        let energies: Vec<f64> =
            in_octave(samples, octave_hz, rate_hz).chunks_exact(block).map(energy).collect();
        let time_s = blocks_to_fall_60_db(&energies)? * block as f64 / rate_hz;
        (time_s >= SHORTEST_S).then(|| (octave_hz, rounded(time_s, 3)))
    };
    let octaves_hz = Decay::OCTAVES_HZ.into_iter().filter(|octave_hz| octave_hz * SQRT_2 < 0.45 * rate_hz);
    Decay(octaves_hz.filter_map(octave).collect())
}

/// The filters run backwards in time, so that their own ringing does not lengthen the decay.
fn in_octave(samples: &[f64], octave_hz: f64, rate_hz: f64) -> Vec<f64> {
    let edges = [(BandKind::HighPass, octave_hz / SQRT_2), (BandKind::LowPass, octave_hz * SQRT_2)];
    let bands =
        edges.map(|(kind, freq_hz)| Band::clamped(kind, freq_hz, 0.0, 1.0 / SQRT_2).with_slope(Slope::Db24));
    let mut filtered: Vec<f64> = samples.iter().rev().copied().collect();
    run_sections(&coefficients(&bands, rate_hz), &mut filtered);
    filtered.reverse();
    filtered
}

fn blocks_to_fall_60_db(energies: &[f64]) -> Option<f64> {
    let stretches: Vec<f64> = energies.chunks_exact(STRETCH).map(mean).collect();
    let loudest = (0..stretches.len()).max_by(|&a, &b| stretches[a].total_cmp(&stretches[b]))?;
    let falling = &stretches[loudest..];
    // The quietest eighth, since a window may fade the end, and distortion may fill it.
    let noise = falling.chunks_exact((falling.len() / 8).max(1)).map(mean).reduce(f64::min)?;
    let end = STRETCH * (loudest + falling.iter().position(|&level| level <= 2.0 * noise)?);
    let mut left = energies[..end].to_vec();
    for block in (0..end).rev() {
        left[block] += left.get(block + 1).unwrap_or(&0.0) - noise;
    }
    let total = *left.first()?;
    let left_db: Vec<f64> =
        left.iter().map(|left| power_to_db(left.max(f64::MIN_POSITIVE) / total)).collect();

    let start = left_db.iter().position(|&level_db| level_db <= START_DB)?;
    if left_db[start] < FAINTEST_DB {
        return None;
    }
    let room_db = power_to_db(mean(energies.get(start..start + STRETCH)?) / noise.max(f64::MIN_POSITIVE));
    let fall_db = (room_db - ABOVE_NOISE_DB).min(FALL_DB.1);
    let length = left_db[start..].iter().position(|&level_db| level_db < left_db[start] - fall_db)?;
    (fall_db >= FALL_DB.0 && length >= STRETCH).then(|| -60.0 / slope(&left_db[start..start + length]))
}

/// Of the straight line that is nearest to the values, for each step.
fn slope(values: &[f64]) -> f64 {
    let offsets = (0..values.len()).map(|index| index as f64 - (values.len() - 1) as f64 / 2.0);
    let rise: f64 = offsets.clone().zip(values).map(|(offset, value)| offset * value).sum();
    rise / offsets.map(|offset| offset * offset).sum::<f64>()
}
