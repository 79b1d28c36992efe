//! A layout: the bands that an equalizer offers, and the bounds on each.

use serde::{Deserialize, Serialize};

use super::error::check_range;
use super::{BandLimits, FitError, MAX_BANDS};
use crate::curve::grid::{HIGHEST_HZ, LOWEST_HZ};
use crate::filter::{Band, BandKind};

/// AutoEq's default bounds.
const FREQ_HZ: (f64, f64) = (20.0, 10_000.0);
const GAIN_DB: (f64, f64) = (-20.0, 20.0);
const BELL_Q: (f64, f64) = (0.18248, 6.0);
const SHELF_Q: (f64, f64) = (0.4, 0.7);

/// One band that a fit may use. Each bound is (lowest, highest); equal ends fix the value.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Slot {
    /// A bell or a shelf.
    #[serde(rename = "type")]
    pub kind: BandKind,
    pub freq_hz: (f64, f64),
    pub q: (f64, f64),
    pub gain_db: (f64, f64),
}

impl Slot {
    /// A slot with AutoEq's default bounds.
    pub fn new(kind: BandKind) -> Self {
        let q = if kind == BandKind::Bell { BELL_Q } else { SHELF_Q };
        Self { kind, freq_hz: FREQ_HZ, q, gain_db: GAIN_DB }
    }

    /// Whether a band is of this slot's kind and inside its bounds.
    pub fn holds(&self, band: &Band) -> bool {
        let inside = |value, (low, high)| (low..=high).contains(&value);
        self.kind == band.kind()
            && inside(band.freq_hz(), self.freq_hz)
            && inside(band.q(), self.q)
            && inside(band.gain_db(), self.gain_db)
    }

    pub(crate) fn check(&self) -> Result<(), FitError> {
        if !self.kind.has_gain() {
            let kind = self.kind.label().to_lowercase();
            return Err(FitError::Setting(format!("a layout holds bells and shelves, not a {kind}")));
        }
        BandLimits {
            min_freq_hz: Some(self.freq_hz.0),
            max_freq_hz: Some(self.freq_hz.1),
            min_q: Some(self.q.0),
            max_q: Some(self.q.1),
            min_gain_db: Some(self.gain_db.0),
            max_gain_db: Some(self.gain_db.1),
        }
        .check()
    }
}

/// The bands that an equalizer offers.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Layout {
    pub name: String,
    pub slots: Vec<Slot>,
    /// Errors outside this range do not count.
    pub range_hz: (f64, f64),
}

impl Layout {
    pub fn new(name: impl Into<String>, slots: Vec<Slot>) -> Self {
        Self { name: name.into(), slots, range_hz: (LOWEST_HZ, HIGHEST_HZ) }
    }

    pub(crate) fn check(&self) -> Result<(), FitError> {
        check_range("the layout's number of bands", self.slots.len() as f64, 1.0, MAX_BANDS as f64)?;
        check_range("the low end of the layout's range in Hz", self.range_hz.0, 0.0, HIGHEST_HZ)?;
        check_range("the high end of the layout's range in Hz", self.range_hz.1, self.range_hz.0, 1e6)?;
        self.slots.iter().enumerate().try_for_each(|(index, slot)| {
            slot.check().map_err(|error| FitError::Setting(format!("filter {}: {error}", index + 1)))
        })
    }
}
