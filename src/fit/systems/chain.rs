//! All that is done to a signal on its way to one speaker.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use crate::curve::standard_grid_hz;
use crate::filter::{Band, coefficients, signed_amplitude};

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Chain {
    pub bands: Vec<Band>,
    pub gain_db: f64,
    pub delay_ms: f64,
    pub is_inverted: bool,
}

impl Chain {
    pub fn of_bands(bands: Vec<Band>) -> Self {
        Self { bands, ..Self::default() }
    }

    /// The same with more bands, such as a crossover's.
    pub fn with(&self, bands: &[Band]) -> Self {
        Self { bands: [&self.bands, bands].concat(), ..*self }
    }

    /// Its factor at each point of the standard grid.
    pub fn drive(&self, rate_hz: f64) -> Vec<Complex64> {
        self.drive_at(standard_grid_hz(), rate_hz)
    }

    pub fn drive_at(&self, freqs_hz: &[f64], rate_hz: f64) -> Vec<Complex64> {
        let sections = coefficients(&self.bands, rate_hz);
        let gain = signed_amplitude(self.gain_db, self.is_inverted);
        let factor = |&freq_hz: &f64| {
            let delay = Complex64::from_polar(gain, -TAU * freq_hz * self.delay_ms / 1000.0);
            let heard_hz = freq_hz.min(rate_hz / 2.0);
            sections.iter().fold(delay, |factor, section| factor * section.response_at(heard_hz, rate_hz))
        };
        freqs_hz.iter().map(factor).collect()
    }
}
