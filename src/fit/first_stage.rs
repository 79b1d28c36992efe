//! A loudspeaker's correction from anechoic data, as a part of a room's recipe.

use serde::{Deserialize, Serialize};

use super::{FitError, MAX_BANDS, check_range, check_sample_rate};
use crate::filter::Band;

/// A loudspeaker's own correction, ahead of a room's. The room is then corrected only below its Schroeder
/// frequency. Its measurements are made without these bands.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FirstStage {
    pub(crate) name: String,
    pub(crate) bands: Vec<Band>,
    /// The rate at which the bands have their intended shape.
    pub(crate) rate_hz: f64,
}

impl FirstStage {
    pub(crate) fn check(&self) -> Result<(), FitError> {
        check_range("the number of the first stage's bands", self.bands.len() as f64, 0.0, MAX_BANDS as f64)?;
        check_sample_rate(self.rate_hz)
    }
}
