//! The user's limits on each band's frequency, Q and gain.

use serde::{Deserialize, Serialize};

use super::FitError;
use super::error::check_range;
use crate::filter::Band;

/// Limits on every fitted band. They replace the default headphone layout's, and narrow any other's.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BandLimits {
    pub min_freq_hz: Option<f64>,
    pub max_freq_hz: Option<f64>,
    pub min_q: Option<f64>,
    pub max_q: Option<f64>,
    pub min_gain_db: Option<f64>,
    pub max_gain_db: Option<f64>,
}

impl BandLimits {
    /// Whether a band stands at one of the limits, as far as rounding lets it.
    pub(super) fn is_touched_by(&self, band: &Band) -> bool {
        let ends = [
            (band.freq_hz(), [self.min_freq_hz, self.max_freq_hz]),
            (band.q(), [self.min_q, self.max_q]),
            (band.gain_db(), [self.min_gain_db, self.max_gain_db]),
        ];
        let is_at = |value: f64, limit: f64| (value - limit).abs() <= 0.005 * limit.abs();
        ends.iter().any(|(value, limits)| limits.iter().flatten().any(|&limit| is_at(*value, limit)))
    }

    pub(crate) fn check(&self) -> Result<(), FitError> {
        let pairs = [
            ("frequency in Hz", self.min_freq_hz, self.max_freq_hz, Band::FREQ_HZ),
            ("Q", self.min_q, self.max_q, Band::Q),
            ("gain in dB", self.min_gain_db, self.max_gain_db, Band::GAIN_DB),
        ];
        for (name, low, high, valid) in pairs {
            let (low, high) = (low.unwrap_or(*valid.start()), high.unwrap_or(*valid.end()));
            check_range(&format!("a band's lowest {name}"), low, *valid.start(), *valid.end())?;
            check_range(&format!("a band's highest {name}"), high, low, *valid.end())?;
        }
        Ok(())
    }
}
