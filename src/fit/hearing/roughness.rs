//! The roughness of a modulated tone, after Daniel and Weber (Acustica 83, 1997). It is an approximation: it takes
//! a tone and its sidebands in place of any signal, and its two weightings are smooth curves in place of tables.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::curve::average::{deviation, mean};
use crate::filter::db_to_amplitude;

/// The channels are one Bark wide, and half a Bark apart.
const CHANNELS: usize = 47;
const LOWER_SLOPE_DB: f64 = 27.0;
/// About the threshold in quiet. A channel comes in smoothly above it, so that a fit can follow.
const QUIET_DB: f64 = 5.0;
const COMING_IN_DB: f64 = 10.0;
/// The model squares the depth, and weighs it by how alike neighbouring channels are. The extra half stands for that.
const DEPTH_POWER: f64 = 2.5;
/// Half a period of the envelope, which is symmetric.
const MOMENTS: usize = 6;

/// A tone whose level swings.
#[derive(Debug, Clone, Copy)]
pub struct ModulatedTone {
    pub carrier_hz: f64,
    pub modulation_hz: f64,
    /// Of the lower sideband, the carrier and the upper sideband, in dB SPL.
    pub levels_db: [f64; 3],
}

impl ModulatedTone {
    /// `depth` is from 0 to 1, and the level is that of the whole.
    pub fn new(carrier_hz: f64, modulation_hz: f64, depth: f64, level_db: f64) -> Self {
        let carrier_db = level_db - 10.0 * (1.0 + depth * depth / 2.0).log10();
        let side_db = carrier_db + 20.0 * (depth / 2.0).max(1e-9).log10();
        Self { carrier_hz, modulation_hz, levels_db: [side_db, carrier_db, side_db] }
    }

    pub fn freqs_hz(&self) -> [f64; 3] {
        [-1.0, 0.0, 1.0].map(|side| self.carrier_hz + side * self.modulation_hz)
    }

    /// By definition, 1 kHz at 60 dB has 1 asper when it is fully modulated at 70 Hz.
    pub fn asper(&self) -> f64 {
        static ONE_ASPER: LazyLock<f64> =
            LazyLock::new(|| ModulatedTone::new(1000.0, 70.0, 1.0, 60.0).roughness());
        self.roughness() / *ONE_ASPER
    }

    fn roughness(&self) -> f64 {
        let freqs_hz = self.freqs_hz();
        let barks = freqs_hz.map(|hz| 13.0 * (0.00076 * hz).atan() + 3.5 * (hz / 7500.0).powi(2).atan());
        let turns: [(f64, f64); MOMENTS] =
            std::array::from_fn(|i| (PI * (i as f64 + 0.5) / MOMENTS as f64).sin_cos());
        let in_channel = |bark: f64| {
            // Terhardt's slopes: a louder tone reaches further up.
            let levels_db = [0, 1, 2].map(|part| {
                let upper_slope_db = (24.0 + 230.0 / freqs_hz[part] - 0.2 * self.levels_db[part]).max(1.0);
                let (below, above) = (barks[part] - bark - 0.5, bark - 0.5 - barks[part]);
                self.levels_db[part] - LOWER_SLOPE_DB * below.max(0.0) - upper_slope_db * above.max(0.0)
            });
            let heard = ((levels_db.into_iter().fold(f64::MIN, f64::max) - QUIET_DB) / COMING_IN_DB).min(1.0);
            if heard <= 0.0 {
                return 0.0;
            }
            let [lower, carrier, upper] = levels_db.map(db_to_amplitude);
            let envelope =
                turns.map(|(sin, cos)| (carrier + (upper + lower) * cos).hypot((upper - lower) * sin));
            let depth = (deviation(&envelope) / mean(&envelope)).min(1.0);
            heard * depth.powf(DEPTH_POWER) * self.weight(bark).powi(2)
        };
        (1..=CHANNELS).map(|channel| in_channel(channel as f64 / 2.0)).sum()
    }

    /// Roughness is strongest in the mids, and at 70 Hz of modulation, or less where the bands are narrow.
    fn weight(&self, bark: f64) -> f64 {
        // The channels weaken far sidebands, which brings this peak down to 70 Hz.
        let roughest_hz = 90.0 * (bark / 8.0).min(1.0).sqrt();
        let by_modulation = (-(self.modulation_hz / roughest_hz).ln().powi(2) / 2.2).exp();
        by_modulation * (0.5 + 0.5 * (-((bark - 10.0) / 6.0).powi(2)).exp())
    }
}
