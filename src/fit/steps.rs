//! The values that a device's controls can take.

use serde::{Deserialize, Serialize};

use super::FitError;
use super::error::check_range;
use crate::filter::rounded;

/// A value this close to a step, as a share of the step, is on it.
const SLACK: f64 = 1e-6;

/// Steps count from zero. A control without any takes every value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Steps {
    pub freq_hz: Option<f64>,
    pub q: Option<f64>,
    pub gain_db: Option<f64>,
    /// Which of the layout's lists holds the only frequencies that can be chosen.
    pub freq_list: Option<usize>,
}

/// One control's values.
#[derive(Clone, Copy)]
pub(crate) enum Scale<'a> {
    Every(f64),
    /// Rising.
    Listed(&'a [f64]),
}

impl Steps {
    pub fn every(freq_hz: f64, q: f64, gain_db: f64) -> Self {
        Self { freq_hz: Some(freq_hz), q: Some(q), gain_db: Some(gain_db), freq_list: None }
    }

    pub fn is_free(&self) -> bool {
        *self == Self::default()
    }

    /// Of frequency, Q and gain.
    pub fn scales<'a>(&self, freq_lists: &'a [Vec<f64>]) -> [Option<Scale<'a>>; 3] {
        let listed = self.freq_list.and_then(|index| freq_lists.get(index)).map(|list| Scale::Listed(list));
        [listed.or(self.freq_hz.map(Scale::Every)), self.q.map(Scale::Every), self.gain_db.map(Scale::Every)]
    }

    pub fn check(&self) -> Result<(), FitError> {
        let steps = [
            ("frequency in Hz", self.freq_hz, 10_000.0),
            ("Q", self.q, 100.0),
            ("gain in dB", self.gain_db, 20.0),
        ];
        for (name, step, largest) in steps {
            step.map_or(Ok(()), |step| check_range(&format!("the step of {name}"), step, 1e-4, largest))?;
        }
        Ok(())
    }
}

impl Scale<'_> {
    /// The values next below and next above one, as far as they are inside the bounds, nearest first.
    /// A value that is on the scale gives only itself.
    pub fn around(self, value: f64, (low, high): (f64, f64)) -> Vec<f64> {
        let mut near = match self {
            // The rounding takes off what 0.1 × 7 has beyond 0.7.
            Self::Every(step) => [(value / step + SLACK).floor(), (value / step - SLACK).ceil()]
                .map(|count| rounded(count * step, 9))
                .to_vec(),
            Self::Listed(list) => {
                let below = list.iter().rfind(|&&each| each <= value * (1.0 + SLACK));
                let above = list.iter().find(|&&each| each >= value * (1.0 - SLACK));
                below.into_iter().chain(above).copied().collect::<Vec<f64>>()
            }
        };
        near.dedup();
        near.retain(|each| (low..=high).contains(each));
        near.sort_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()));
        near
    }

    /// The value stays as it is when the bounds hold none of the scale's.
    pub fn nearest(self, value: f64, bounds: (f64, f64)) -> f64 {
        self.around(value, bounds).first().copied().unwrap_or(value)
    }
}
