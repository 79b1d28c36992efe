//! A layout: the bands that an equalizer offers, and the bounds on each.

use serde::{Deserialize, Serialize};

use super::error::{check_range, check_sample_rate};
use super::steps::Steps;
use super::{BandLimits, FitError, MAX_BANDS};
use crate::curve::grid::{HIGHEST_HZ, LOWEST_HZ};
use crate::filter::{Band, BandKind, rounded};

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
    #[serde(default, skip_serializing_if = "Steps::is_free")]
    pub(crate) steps: Steps,
}

impl Slot {
    /// A slot with AutoEq's default bounds.
    pub fn new(kind: BandKind) -> Self {
        let q = if kind == BandKind::Bell { BELL_Q } else { SHELF_Q };
        Self { kind, freq_hz: FREQ_HZ, q, gain_db: GAIN_DB, steps: Steps::default() }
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
        self.steps.check()?;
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
    /// Set for a device that always runs at one rate. [`FitSettings::sample_rate_hz`](super::FitSettings::sample_rate_hz)
    /// should then be the same.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sample_rate_hz: Option<f64>,
    /// Rising frequencies, for the slots that can take no others.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) freq_lists: Vec<Vec<f64>>,
}

impl Layout {
    pub fn new(name: impl Into<String>, slots: Vec<Slot>) -> Self {
        Self {
            name: name.into(),
            slots,
            range_hz: (LOWEST_HZ, HIGHEST_HZ),
            sample_rate_hz: None,
            freq_lists: Vec::new(),
        }
    }

    /// Whether it says more of a device than its bands' bounds.
    pub(crate) fn has_rate_or_steps(&self) -> bool {
        self.sample_rate_hz.is_some() || self.slots.iter().any(|slot| !slot.steps.is_free())
    }

    /// A preamp on the device's steps of gain, and no higher than the given one.
    pub(crate) fn preamp_below(&self, preamp_db: f64) -> f64 {
        let step_db = self.slots.first().and_then(|slot| slot.steps.gain_db);
        step_db.map_or(preamp_db, |step_db| rounded((preamp_db / step_db + 1e-6).floor() * step_db, 9))
    }

    /// Refuses a slot whose bounds hold none of its steps. A fixed value needs none.
    pub(crate) fn check_steps_of(&self, slot: &Slot) -> Result<(), FitError> {
        let is_rising = |list: &Vec<f64>| list.is_sorted();
        if slot.steps.freq_list.is_some_and(|index| !self.freq_lists.get(index).is_some_and(is_rising)) {
            return Err(FitError::Setting("its list of frequencies is missing or out of order".into()));
        }
        let controls = [("frequency", slot.freq_hz), ("Q", slot.q), ("gain", slot.gain_db)];
        for ((name, (low, high)), scale) in controls.into_iter().zip(slot.steps.scales(&self.freq_lists)) {
            if low < high && scale.is_some_and(|scale| scale.around(low, (low, high)).is_empty()) {
                return Err(FitError::Setting(format!(
                    "no step of its {name} lies between {low} and {high}"
                )));
            }
        }
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<(), FitError> {
        check_range("the layout's number of bands", self.slots.len() as f64, 1.0, MAX_BANDS as f64)?;
        check_range("the low end of the layout's range in Hz", self.range_hz.0, 0.0, HIGHEST_HZ)?;
        check_range("the high end of the layout's range in Hz", self.range_hz.1, self.range_hz.0, 1e6)?;
        self.sample_rate_hz.map_or(Ok(()), check_sample_rate)?;
        self.slots.iter().enumerate().try_for_each(|(index, slot)| {
            slot.check()
                .and_then(|()| self.check_steps_of(slot))
                .map_err(|error| FitError::Setting(format!("filter {}: {error}", index + 1)))
        })
    }
}
