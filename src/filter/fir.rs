//! Impulse responses that stand in for bands, for convolvers.

use std::f64::consts::PI;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use super::{Band, BandKind, Biquad, coefficients, power_to_db};

/// A response is doubled in length until it is this close to its bands.
const AIM_DB: f64 = 0.02;
const SHORTEST_S: f64 = 0.08;
const LONGEST_S: f64 = 5.0;
const JUDGED_FROM_HZ: f64 = 20.0;
/// Levels this far below the peak are not judged: −70 dB, as a ratio of powers.
const JUDGED_RANGE: f64 = 1e-7;
/// Nor is the inside of a notch, below −20 dB, whose corner no linear-phase filter can follow.
const NOTCH_FLOOR: f64 = 0.01;
/// The response is checked at this many frequencies for each tap.
const OVERSAMPLING: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Phase {
    /// The bands' own phase, with no latency.
    Minimum,
    /// Symmetric about the tap at half the length.
    Linear,
}

#[derive(Clone)]
pub(crate) struct Fir {
    pub taps: Vec<f64>,
    /// The largest difference from the bands.
    pub miss_db: f64,
}

/// The shortest response, a power of two long, that follows the bands; or else the longest.
pub(crate) fn design(bands: &[Band], rate_hz: f64, phase: Phase) -> Fir {
    let sections = coefficients(bands, rate_hz);
    let notches = bands.iter().filter(|band| band.kind() == BandKind::Notch);
    let notches: Vec<Biquad> = notches.flat_map(|band| band.sections(rate_hz)).collect();
    let mut length = ((SHORTEST_S * rate_hz) as usize).next_power_of_two();
    loop {
        let size = OVERSAMPLING * length;
        let wanted = powers(&sections, size);
        let taps = match phase {
            Phase::Minimum => run_impulse(&sections, length),
            Phase::Linear => symmetric(&wanted, length),
        };
        let floor = JUDGED_RANGE * wanted.iter().copied().fold(0.0, f64::max);
        let (made, in_notch) = (spectrum(&taps, size), powers(&notches, size));
        let bins = (JUDGED_FROM_HZ / rate_hz * size as f64) as usize..wanted.len();
        let judged = bins.filter(|&bin| wanted[bin] > floor && in_notch[bin] > NOTCH_FLOOR);
        let ratios = judged.map(|bin| made[bin].norm_sqr() / wanted[bin]);
        let miss_db = power_to_db(ratios.fold(1.0, |worst, ratio| ratio.max(1.0 / ratio).max(worst)));
        if miss_db <= AIM_DB || length as f64 >= LONGEST_S * rate_hz {
            return Fir { taps, miss_db };
        }
        length *= 2;
    }
}

/// |H|² at the bins of a transform of `size` samples.
fn powers(sections: &[Biquad], size: usize) -> Vec<f64> {
    let power = |warp: f64| sections.iter().map(|section| section.power_at(warp)).product();
    (0..=size / 2).map(|bin| power(Biquad::warp(bin as f64, size as f64))).collect()
}

fn run_impulse(sections: &[Biquad], length: usize) -> Vec<f64> {
    let mut taps = vec![0.0; length];
    taps[0] = 1.0;
    run_sections(sections, &mut taps);
    taps.iter().enumerate().map(|(index, tap)| tap * window(index, length)).collect()
}

/// Filters the samples in place, from rest.
pub(crate) fn run_sections(sections: &[Biquad], samples: &mut [f64]) {
    /// Far below what a 32-bit file holds. It keeps the tail from becoming denormal, which is slow.
    const NEGLIGIBLE: f64 = 1e-40;
    for section in sections {
        let (mut first, mut second) = (0.0, 0.0);
        for sample in &mut *samples {
            let output =
                Some(section.b0 * *sample + first).filter(|output| output.abs() > NEGLIGIBLE).unwrap_or(0.0);
            first = section.b1 * *sample - section.a1 * output + second;
            second = section.b2 * *sample - section.a2 * output;
            *sample = output;
        }
    }
}

fn symmetric(powers: &[f64], length: usize) -> Vec<f64> {
    let size = 2 * (powers.len() - 1);
    let centred = samples_of(powers.iter().map(|power| (power.sqrt() / size as f64).into()).collect());
    let distances = (0..length).map(|index| index.abs_diff(length / 2));
    distances.map(|distance| centred[distance] * window(distance, length / 2)).collect()
}

/// 1 for the first half of `length`, then half a cosine down to 0.
fn window(distance: usize, length: usize) -> f64 {
    0.5 + 0.5 * (PI * (2.0 * distance as f64 / length as f64 - 1.0).max(0.0)).cos()
}

/// The spectrum of the samples, padded with zeros to `size`.
pub(crate) fn spectrum(samples: &[f64], size: usize) -> Vec<Complex64> {
    let fft = RealFftPlanner::new().plan_fft_forward(size);
    let (mut padded, mut bins) = (samples.to_vec(), fft.make_output_vec());
    padded.resize(size, 0.0);
    // It fails only on buffers of another length than the plan's.
    let _ = fft.process(&mut padded, &mut bins);
    bins
}

/// The inverse of [`spectrum`], times the number of samples.
pub(crate) fn samples_of(mut bins: Vec<Complex64>) -> Vec<f64> {
    let mut samples = vec![0.0; 2 * (bins.len() - 1)];
    // It fails only on wrong lengths, or on an imaginary part at 0 Hz or Nyquist, which no real signal has.
    let _ = RealFftPlanner::new().plan_fft_inverse(samples.len()).process(&mut bins, &mut samples);
    samples
}

/// One signal through the other, with all of its tail.
pub(crate) fn convolved(a: &[f64], b: &[f64]) -> Vec<f64> {
    let size = (a.len() + b.len()).next_power_of_two();
    let product = spectrum(a, size).into_iter().zip(spectrum(b, size)).map(|(a, b)| a * b / size as f64);
    let mut samples = samples_of(product.collect());
    samples.truncate(a.len() + b.len());
    samples
}

/// The response with no excess phase that has this natural logarithm of its gain at each bin.
pub(crate) fn minimum_phase(log_gains: &[f64]) -> Vec<f64> {
    let size = 2 * (log_gains.len() - 1);
    let mut cepstrum = samples_of(log_gains.iter().map(|log_gain| (log_gain / size as f64).into()).collect());
    // What lies before time zero is folded over to after it.
    cepstrum[1..size / 2].iter_mut().for_each(|value| *value *= 2.0);
    samples_of(spectrum(&cepstrum[..=size / 2], size).iter().map(|bin| bin.exp() / size as f64).collect())
}

/// Rises from 0 to 1 as half a cosine while `share` goes from 0 to 1.
pub(crate) fn fade(share: f64) -> f64 {
    0.5 - 0.5 * (PI * share.clamp(0.0, 1.0)).cos()
}
