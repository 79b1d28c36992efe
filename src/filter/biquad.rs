//! Second-order sections from Robert Bristow-Johnson's Audio EQ Cookbook.
//! Only [`coefficients`] allocates, so the audio thread may call the rest.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use arrayvec::ArrayVec;
use realfft::num_complex::Complex64;

use super::{Band, BandKind, db_to_amplitude};

/// A 48 dB an octave filter takes four sections.
pub const MAX_SECTIONS: usize = 4;
/// The sections of one band.
pub type Sections = ArrayVec<Biquad, MAX_SECTIONS>;

/// From this share of the sample rate up, a section is the constant that it tends to at Nyquist.
const NYQUIST_SHARE: f64 = 0.4999;

/// The sections that play bands in series at a sample rate. Each band has one, except that a low-pass
/// or high-pass steeper than 12 dB an octave has one for every 12.
pub fn coefficients(bands: &[Band], rate_hz: f64) -> Vec<Biquad> {
    bands.iter().flat_map(|band| band.sections(rate_hz)).collect()
}

/// One second-order section, with a0 = 1 and textbook signs:
///
/// `y[n] = b0·x[n] + b1·x[n−1] + b2·x[n−2] − a1·y[n−1] − a2·y[n−2]`
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Biquad {
    pub b0: f64,
    pub b1: f64,
    pub b2: f64,
    pub a1: f64,
    pub a2: f64,
}

impl Biquad {
    #[doc(hidden)]
    pub const IDENTITY: Self = Self::constant(1.0);

    #[doc(hidden)]
    pub const fn constant(amplitude: f64) -> Self {
        Self { b0: amplitude, b1: 0.0, b2: 0.0, a1: 0.0, a2: 0.0 }
    }

    fn cookbook(band: &Band, rate_hz: f64) -> Self {
        let a = db_to_amplitude(band.gain_db() / 2.0);
        if band.freq_hz() >= NYQUIST_SHARE * rate_hz {
            return match band.kind() {
                BandKind::LowShelf => Self::constant(a * a),
                BandKind::HighPass | BandKind::BandPass => Self::constant(0.0),
                _ => Self::IDENTITY,
            };
        }
        if band.is_first_order() {
            return Self::first_order(band, rate_hz);
        }
        let (sin, cos) = (TAU * band.freq_hz() / rate_hz).sin_cos();
        let alpha = sin / (2.0 * band.q());
        let poles = [1.0 + alpha, -2.0 * cos, 1.0 - alpha];
        // The high shelf is the low shelf mirrored about a quarter of the sample rate.
        let shelf = |mirror: f64| {
            let (cos, width) = (mirror * cos, 2.0 * a.sqrt() * alpha);
            let (zero, pole) = ((a + 1.0) - (a - 1.0) * cos, (a + 1.0) + (a - 1.0) * cos);
            (
                [zero + width, 2.0 * mirror * ((a - 1.0) - (a + 1.0) * cos), zero - width].map(|b| a * b),
                [pole + width, -2.0 * mirror * ((a - 1.0) + (a + 1.0) * cos), pole - width],
            )
        };
        let ([b0, b1, b2], [a0, a1, a2]) = match band.kind() {
            BandKind::Bell => (
                [1.0 + alpha * a, -2.0 * cos, 1.0 - alpha * a],
                [1.0 + alpha / a, -2.0 * cos, 1.0 - alpha / a],
            ),
            BandKind::LowShelf => shelf(1.0),
            BandKind::HighShelf => shelf(-1.0),
            BandKind::LowPass => ([0.5, 1.0, 0.5].map(|b| b * (1.0 - cos)), poles),
            BandKind::HighPass => ([0.5, -1.0, 0.5].map(|b| b * (1.0 + cos)), poles),
            BandKind::BandPass => ([alpha, 0.0, -alpha], poles),
            BandKind::Notch => ([1.0, -2.0 * cos, 1.0], poles),
            BandKind::AllPass => ([1.0 - alpha, -2.0 * cos, 1.0 + alpha], poles),
        };
        Self { b0: b0 / a0, b1: b1 / a0, b2: b2 / a0, a1: a1 / a0, a2: a2 / a0 }
    }

    fn first_order(band: &Band, rate_hz: f64) -> Self {
        let warped = (PI * band.freq_hz() / rate_hz).tan();
        let [b0, b1] = if band.kind() == BandKind::LowPass { [warped, warped] } else { [1.0, -1.0] };
        let a0 = warped + 1.0;
        Self { b0: b0 / a0, b1: b1 / a0, b2: 0.0, a1: (warped - 1.0) / a0, a2: 0.0 }
    }

    /// The argument of [`Self::power_at`] for a frequency, shared by all the sections of a cascade.
    /// Frequencies past Nyquist count as Nyquist.
    #[doc(hidden)]
    pub fn warp(freq_hz: f64, rate_hz: f64) -> f64 {
        (PI * (freq_hz / rate_hz).min(0.5)).sin().powi(2)
    }

    /// |H|² at `warp` = sin²(πf / rate). As sums of squares, it stays exact in deep, narrow bands.
    #[doc(hidden)]
    #[inline(always)]
    pub fn power_at(&self, warp: f64) -> f64 {
        let squared = |c0: f64, c1: f64, c2: f64| {
            (c0 + c1 + c2 - 2.0 * (c0 + c2) * warp).powi(2) + 4.0 * (c0 - c2).powi(2) * warp * (1.0 - warp)
        };
        squared(self.b0, self.b1, self.b2) / squared(1.0, self.a1, self.a2)
    }

    /// H at a frequency.
    #[doc(hidden)]
    pub fn response_at(&self, freq_hz: f64, rate_hz: f64) -> Complex64 {
        let delay = Complex64::from_polar(1.0, -TAU * freq_hz / rate_hz);
        (self.b0 + delay * (self.b1 + delay * self.b2)) / (1.0 + delay * (self.a1 + delay * self.a2))
    }
}

impl Band {
    /// The band as bands of one section each: itself, or a steep filter's Butterworth stages.
    /// The sharpest stage carries the band's Q, so that 0.707 is maximally flat at every slope.
    #[doc(hidden)]
    pub fn stages(&self) -> ArrayVec<Band, MAX_SECTIONS> {
        if self.is_first_order() {
            return [*self].into_iter().collect();
        }
        let count = if self.kind().has_slope() { self.slope().db_per_octave() / 12 } else { 1 };
        let stage_q = |stage: u32| {
            let flat_q = 0.5 / (PI * f64::from(2 * stage + 1) / f64::from(4 * count)).cos();
            match (count, stage + 1 == count) {
                (1, _) => self.q(),
                (_, true) => flat_q * self.q() / FRAC_1_SQRT_2,
                (_, false) => flat_q,
            }
        };
        (0..count)
            .map(|stage| Self::clamped(self.kind(), self.freq_hz(), self.gain_db(), stage_q(stage)))
            .collect()
    }

    /// The coefficients at a sample rate, one set for each stage.
    #[doc(hidden)]
    pub fn sections(&self, rate_hz: f64) -> Sections {
        self.stages().iter().map(|stage| Biquad::cookbook(stage, rate_hz)).collect()
    }
}
