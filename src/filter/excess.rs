//! The two things in a speaker's response that bands cannot undo: a crossover's all-pass, and a reflection.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::Biquad;
use super::fir::fade;

/// An all-pass in a response: a zero in the right half of the s-plane, with its conjugate. Only a filter that
/// looks ahead can undo it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExcessZero {
    /// Its real part over 2π. The larger it is, the sooner the all-pass dies away.
    pub damping_hz: f64,
    /// Its imaginary part over 2π. At 0, the all-pass is first-order.
    pub ringing_hz: f64,
}

impl ExcessZero {
    /// A slower one would need more than a tenth of a second of latency.
    pub const LEAST_DAMPING_HZ: f64 = 16.0;

    pub fn freq_hz(self) -> f64 {
        self.damping_hz.hypot(self.ringing_hz)
    }

    /// The time in which it falls to 37 %.
    pub fn time_constant_ms(self) -> f64 {
        1000.0 / (TAU * self.damping_hz)
    }

    pub fn is_valid(self) -> bool {
        (Self::LEAST_DAMPING_HZ..=20_000.0).contains(&self.damping_hz)
            && (0.0..=20_000.0).contains(&self.ringing_hz)
    }

    /// The all-pass itself, which leaves the bass as it is. One that the rate cannot hold is left out.
    pub fn section(self, rate_hz: f64) -> Biquad {
        let pole = (Complex64::new(-self.damping_hz, self.ringing_hz) * TAU / rate_hz).exp();
        if self.freq_hz() > 0.45 * rate_hz {
            Biquad::IDENTITY
        } else if self.ringing_hz == 0.0 {
            Biquad { b0: -pole.re, b1: 1.0, b2: 0.0, a1: -pole.re, a2: 0.0 }
        } else {
            let (a1, a2) = (-2.0 * pole.re, pole.norm_sqr());
            Biquad { b0: a2, b1: a1, b2: 1.0, a1, a2 }
        }
    }

    pub fn group_delay_ms(self, freq_hz: f64) -> f64 {
        let of_one = |at_hz: f64| {
            2000.0 / TAU * self.damping_hz / (self.damping_hz.powi(2) + (freq_hz - at_hz).powi(2))
        };
        of_one(self.ringing_hz) + if self.ringing_hz == 0.0 { 0.0 } else { of_one(-self.ringing_hz) }
    }
}

/// A copy of the direct sound that comes later.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Reflection {
    pub delay_ms: f64,
    /// Its amplitude, where the direct sound's is 1.
    pub gain: f64,
}

impl Reflection {
    pub const DELAYS_MS: (f64, f64) = (0.7, 12.0);
    /// Cancelling this much lifts its dips by 8 dB.
    pub const MOST_GAIN: f64 = 0.6;
    /// It is cancelled in full up to the first, and not at all from the second. Higher up, a move of the head would
    /// turn the canceller into a second reflection.
    pub const CANCELLED_HZ: (f64, f64) = (500.0, 1000.0);

    pub fn is_valid(self) -> bool {
        (Self::DELAYS_MS.0..=Self::DELAYS_MS.1).contains(&self.delay_ms)
            && (0.0..=Self::MOST_GAIN).contains(&self.gain)
    }

    /// The gain of its canceller.
    pub fn cancelling_db(self, freq_hz: f64) -> f64 {
        let (whole_hz, none_hz) = Self::CANCELLED_HZ;
        let comb = 1.0 + Complex64::from_polar(self.gain, -TAU * freq_hz * self.delay_ms / 1000.0);
        -fade((none_hz - freq_hz) / (none_hz - whole_hz)) * 20.0 * comb.norm().log10()
    }
}
