//! Keeps PipeWire's 32-bit coefficients from bending the bass.

use crate::curve::standard_grid_hz;
use crate::filter::{Band, Biquad, cascade_db, response_db, rounded};

/// Bands and errors count below this frequency and above this level.
const BASS_HZ: f64 = 400.0;
const HEARD_DB: f64 = -40.0;
const NEGLIGIBLE_DB: f64 = 0.005;

/// PipeWire rounds coefficients to 32 bits, which bends bands in the deep bass. This follows the
/// error along a chain, and moves such a band by up to 0.2 % to where the error is least.
pub(super) struct Rounding {
    rate_hz: f64,
    /// The bass that the chain lets through, and the error so far at each frequency.
    freqs_hz: Vec<f64>,
    errors_db: Vec<f64>,
}

impl Rounding {
    pub fn new(bands: &[Band], rate_hz: f64) -> Self {
        let levels = standard_grid_hz().iter().zip(response_db(bands, standard_grid_hz(), rate_hz));
        let heard = levels.filter(|&(&freq_hz, level_db)| freq_hz < BASS_HZ && level_db > HEARD_DB);
        let freqs_hz: Vec<f64> = heard.map(|(&freq_hz, _)| freq_hz).collect();
        Self { rate_hz, errors_db: vec![0.0; freqs_hz.len()], freqs_hz }
    }

    /// The largest error so far.
    pub fn miss_db(&self) -> f64 {
        largest(&self.errors_db)
    }

    /// The band to write in place of the wanted one.
    pub fn add(&mut self, wanted: Band) -> Band {
        let wanted_db = response_db(&[wanted], &self.freqs_hz, self.rate_hz);
        let errors_with = |step: i32| {
            let freq_hz = rounded(wanted.freq_hz() * (1.0 + 2e-5 * f64::from(step)), 4);
            let made = Band::clamped(wanted.kind(), freq_hz, wanted.gain_db(), wanted.q())
                .with_slope(wanted.slope());
            let sections: Vec<Biquad> = made.sections(self.rate_hz).iter().map(in_32_bits).collect();
            let error_db = |at: usize| {
                self.errors_db[at] + cascade_db(&sections, self.freqs_hz[at], self.rate_hz) - wanted_db[at]
            };
            (made, (0..wanted_db.len()).map(error_db).collect::<Vec<f64>>())
        };
        let mut best = errors_with(0);
        if wanted.freq_hz() < BASS_HZ && largest(&best.1) > NEGLIGIBLE_DB {
            best = (-100..=100)
                .map(errors_with)
                .min_by(|a, b| largest(&a.1).total_cmp(&largest(&b.1)))
                .unwrap_or(best);
        }
        self.errors_db = best.1;
        best.0
    }
}

fn in_32_bits(&Biquad { b0, b1, b2, a1, a2 }: &Biquad) -> Biquad {
    let [b0, b1, b2, a1, a2] = [b0, b1, b2, a1, a2].map(|value| f64::from(value as f32));
    Biquad { b0, b1, b2, a1, a2 }
}

fn largest(errors_db: &[f64]) -> f64 {
    errors_db.iter().fold(0.0, |largest, error_db| error_db.abs().max(largest))
}
