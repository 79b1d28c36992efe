//! Finds the excess phase in one impulse response, as zeros in the right half of the s-plane.
//!
//! A response's value at s = σ + jω is its spectrum through a window e^(−σt). With σ in step with ω, that window
//! is a few cycles long at every frequency. A crossover leaves a zero far from the axis, which such a window finds
//! in the direct sound. A room's zeros lie close to the axis, and so outside it.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use realfft::num_complex::Complex64;

use crate::curve::Impulse;
use crate::curve::average::median;
use crate::curve::grid::log_grid_hz;
use crate::filter::fir::{fade, run_sections};
use crate::filter::{Band, BandKind, ExcessZero, Slope};

/// Below this there is hardly any direct sound, and above it the delay is too short to matter.
const RANGE_HZ: (f64, f64) = (40.0, 7000.0);
/// A converter's filter rings before the pulse, above this. A low-pass moves no zero, and takes that away.
const RINGING_FROM_HZ: f64 = 10_000.0;
/// The window is followed until it has fallen by this many nepers.
const DEPTH: f64 = 14.0;
/// The noise is measured for this long before the onset. A sample of so many times its median size is sound, which
/// is four standard deviations.
const NOISE_MS: f64 = 20.0;
const OVER_NOISE: f64 = 6.0;
/// The sound starts after the last so many samples that are only noise, and a few of those are kept.
const QUIET: usize = 12;
const SPARE: usize = 4;
/// Before the onset the window is whole for this many radians of the frequency, and then fades. A zero that moves
/// when it is shortened comes from what is there, and is not the speaker's.
const LEADS_RADIANS: [f64; 2] = [2.0, 1.0];
const LEAST_LEAD: f64 = 8.0;
const STEADY: f64 = 0.1;
const NEWTON_STEPS: usize = 14;

/// How far apart two zeros are, from 0 to 1. It is the share of the one's ringing that undoing the other leaves.
pub(super) fn distance(a: ExcessZero, b: ExcessZero) -> f64 {
    let apart_hz = a.ringing_hz - b.ringing_hz;
    (a.damping_hz - b.damping_hz).hypot(apart_hz) / (a.damping_hz + b.damping_hz).hypot(apart_hz)
}

/// The angle from the real axis at which the window falls by 40 dB in `cycles`.
fn widest_angle(cycles: f64) -> f64 {
    (TAU * cycles / 100_f64.ln()).atan()
}

/// Whether a window of so many cycles would find it.
pub(super) fn is_within(zero: ExcessZero, cycles: f64) -> bool {
    zero.ringing_hz.atan2(zero.damping_hz) <= widest_angle(cycles)
}

pub(super) fn zeros_in(impulse: &Impulse, cycles: f64) -> Vec<ExcessZero> {
    let mut samples = impulse.samples();
    let low_pass =
        Band::clamped(BandKind::LowPass, RINGING_FROM_HZ, 0.0, FRAC_1_SQRT_2).with_slope(Slope::Db24);
    run_sections(&low_pass.sections(Impulse::RATE_HZ), &mut samples);
    silence_noise_ahead(&mut samples);
    let search = Search { samples, widest: widest_angle(cycles) };

    let mut zeros: Vec<ExcessZero> = Vec::new();
    for freq_hz in log_grid_hz(RANGE_HZ.0, RANGE_HZ.1, 1.3) {
        for share in [0.0, 0.45, 0.75, 0.95] {
            let start = Complex64::from_polar(freq_hz, share * search.widest);
            let found = search.zero_from(start, LEADS_RADIANS[0]);
            if let Some(zero) = found.filter(|&zero| zeros.iter().all(|&known| distance(known, zero) > 0.02))
            {
                zeros.push(zero);
            }
        }
    }
    zeros.retain(|&zero| {
        let again = search.zero_from(Complex64::new(zero.damping_hz, zero.ringing_hz), LEADS_RADIANS[1]);
        again.is_some_and(|again| distance(zero, again) < STEADY)
    });
    zeros
}

/// Before the onset the window grows, so noise there moves the zeros a hundred times as far as noise after it.
fn silence_noise_ahead(samples: &mut [f64]) {
    let first = Impulse::ONSET - Impulse::frames(NOISE_MS) as usize;
    // A file that starts just before its peak has been padded with zeros.
    let sizes = Vec::from_iter(
        samples[first..Impulse::ONSET].iter().map(|sample| sample.abs()).filter(|&size| size > 0.0),
    );
    if sizes.is_empty() {
        return;
    }
    let threshold = OVER_NOISE * median(&sizes);
    let is_quiet_before =
        |&start: &usize| samples[start - QUIET..start].iter().all(|sample| sample.abs() <= threshold);
    let start = (first..=Impulse::ONSET).rfind(is_quiet_before).unwrap_or(first);
    samples[..start - SPARE].fill(0.0);
}

struct Search {
    samples: Vec<f64>,
    /// The angle from the real axis, beyond which the window would be too long.
    widest: f64,
}

impl Search {
    /// Newton's method, from s over 2π. Nothing if it leaves the window's range, or does not settle.
    fn zero_from(&self, mut at_hz: Complex64, lead_radians: f64) -> Option<ExcessZero> {
        for _ in 0..NEWTON_STEPS {
            if !(0.7 * RANGE_HZ.0..=1.4 * RANGE_HZ.1).contains(&at_hz.norm())
                || at_hz.re < 0.05 * at_hz.norm()
            {
                return None;
            }
            let step_hz = self.step(at_hz * TAU / Impulse::RATE_HZ, lead_radians) * Impulse::RATE_HZ / TAU;
            let share = step_hz.norm() / at_hz.norm();
            at_hz += step_hz * (0.25 / share).min(1.0);
            if share < 1e-4 {
                let ringing_hz = if at_hz.arg().abs() < 0.01 { 0.0 } else { at_hz.im.abs() };
                let zero = ExcessZero { damping_hz: at_hz.re, ringing_hz };
                let is_inside =
                    (RANGE_HZ.0..=RANGE_HZ.1).contains(&at_hz.norm()) && at_hz.arg().abs() <= self.widest;
                return (is_inside && zero.is_valid()).then_some(zero);
            }
        }
        None
    }

    /// −H(s) / H′(s), with s in radians a sample.
    fn step(&self, s: Complex64, lead_radians: f64) -> Complex64 {
        let whole = lead_radians * (1.0 / s.norm()).max(LEAST_LEAD / LEADS_RADIANS[0]);
        let before = ((2.5 * whole) as usize).min(Impulse::ONSET);
        let end = (Impulse::ONSET + (DEPTH / s.re) as usize + 16).min(self.samples.len());
        let (turn, mut window) = ((-s).exp(), (s * before as f64).exp());
        let (mut value, mut moment) = (Complex64::ZERO, Complex64::ZERO);
        for (index, &sample) in self.samples[Impulse::ONSET - before..end].iter().enumerate() {
            let rising = if index < before { fade(index as f64 / (1.5 * whole)) } else { 1.0 };
            let term = window * (sample * rising);
            value += term;
            moment += term * (index as f64 - before as f64);
            window *= turn;
        }
        value / moment
    }
}
