//! Test signals, and what is measured of them.

use std::f64::consts::TAU;

use fiteq::filter::{BandKind, Slope};
use realfft::num_complex::Complex64;

pub fn sine(freq_hz: f64, level_db: f64, frames: usize, rate_hz: f64) -> Vec<f32> {
    let amplitude = 10f64.powf(level_db / 20.0);
    (0..frames).map(|i| (amplitude * (TAU * freq_hz * i as f64 / rate_hz).sin()) as f32).collect()
}

pub fn white(seed: u64, frames: usize) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| random.f32() - 0.5).collect()
}

pub fn impulse(frames: usize) -> Vec<f32> {
    (0..frames).map(|i| if i == 0 { 1.0 } else { 0.0 }).collect()
}

pub fn peak_dbfs(samples: &[f32]) -> f64 {
    assert!(!samples.is_empty() && samples.iter().all(|sample| sample.is_finite()));
    20.0 * f64::from(samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))).log10()
}

/// The peak of what lies above 2 kHz, once the signal's own start has passed.
pub fn click_dbfs(samples: &[f32], skipped: usize, rate_hz: f64) -> f64 {
    let high_pass = super::band(BandKind::HighPass, 2000.0, 0.0, 0.707).with_slope(Slope::Db48);
    peak_dbfs(&super::filtered(samples, &[high_pass], rate_hz)[skipped..])
}

/// The Fourier transform of an impulse response at one frequency.
pub fn transform(response: &[f32], freq_hz: f64, rate_hz: f64) -> Complex64 {
    let delay = Complex64::from_polar(1.0, -TAU * freq_hz / rate_hz);
    response.iter().rev().fold(Complex64::ZERO, |sum, &sample| sum * delay + f64::from(sample))
}

pub fn gains_db(response: &[f32], freqs_hz: &[f64], rate_hz: f64) -> Vec<f64> {
    freqs_hz.iter().map(|&freq_hz| 20.0 * transform(response, freq_hz, rate_hz).norm().log10()).collect()
}

/// Frequencies a sixth of an octave apart.
pub fn sixths_hz(low_hz: f64, high_hz: f64) -> Vec<f64> {
    let steps = (6.0 * (high_hz / low_hz).log2()).ceil() as i32;
    (0..=steps).map(|step| low_hz * (high_hz / low_hz).powf(f64::from(step) / f64::from(steps))).collect()
}

/// The highest of eight points a sample, by ideal interpolation, with silence on both sides.
pub fn true_peak_dbtp(samples: &[f32]) -> f64 {
    let size = (2 * samples.len()).next_power_of_two();
    let mut planner = realfft::RealFftPlanner::<f64>::new();
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(8 * size));
    let mut padded: Vec<f64> = samples.iter().map(|&sample| sample.into()).collect();
    padded.resize(size, 0.0);
    let (mut bins, mut points) = (forward.make_output_vec(), inverse.make_output_vec());
    forward.process(&mut padded, &mut bins).unwrap();
    // Nyquist is one bin here, and two at the higher rate.
    bins[size / 2] /= 2.0;
    bins.resize(inverse.complex_len(), Complex64::ZERO);
    inverse.process(&mut bins, &mut points).unwrap();
    20.0 * (points.iter().fold(0.0, |peak, point| point.abs().max(peak)) / size as f64).log10()
}
