//! What goes into a fit: measurements, a target and settings.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{FitError, FitSettings, Mode, Target};
use crate::curve::Curve;
use crate::filter::Channel;

/// Denser curves are thinned before they go into a profile.
const MAX_STORED_POINTS: usize = 1000;

/// One measured response: a seating of a headphone, or a seat in a room.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Measurement {
    pub name: String,
    /// Left, right, or all when the side is not known.
    #[serde(default)]
    pub channel: Channel,
    curve: Curve,
    /// Kept only when a dense curve was thinned for storage: its power average, which rooms use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    power_average: Option<Curve>,
    /// When the direct sound arrived, if the measurement came from an impulse response.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arrival_ms: Option<f64>,
}

impl Measurement {
    pub fn new(name: impl Into<String>, curve: Curve) -> Self {
        Self { name: name.into(), channel: Channel::All, curve, power_average: None, arrival_ms: None }
    }

    /// The same measurement, of one side.
    #[must_use]
    pub fn on(self, channel: Channel) -> Self {
        Self { channel, ..self }
    }

    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The levels on the standard grid, as a mode wants them.
    pub(crate) fn on_grid(&self, mode: Mode) -> Vec<f64> {
        match (mode, &self.power_average) {
            (Mode::Headphone, _) => self.curve.sampled(),
            (Mode::Room, Some(average)) => average.sampled(),
            (Mode::Room, None) => self.curve.power_averaged(),
        }
    }

    pub(crate) fn thinned(&self) -> Self {
        if self.curve.points().len() <= MAX_STORED_POINTS {
            return self.clone();
        }
        let [curve, average] =
            [Mode::Headphone, Mode::Room].map(|mode| self.curve.thinned_to(&self.on_grid(mode)));
        Self { curve, power_average: Some(average), ..self.clone() }
    }

    fn calibrated(&self, calibration: &Curve) -> Result<Self, crate::curve::CurveError> {
        let power_average = self.power_average.as_ref().map(|curve| curve.minus(calibration)).transpose()?;
        Ok(Self { curve: self.curve.minus(calibration)?, power_average, ..self.clone() })
    }
}

/// All that is needed to make a fit again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recipe {
    /// Those of one side are averaged. With both sides present, `settings.stereo` decides.
    pub measurements: Vec<Measurement>,
    /// The microphone's own response, which is subtracted from each of them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calibration: Option<Measurement>,
    pub target: Target,
    pub settings: FitSettings,
}

impl Recipe {
    /// A recipe with the default settings.
    pub fn new(measurements: Vec<Measurement>, target: Target) -> Self {
        Self { measurements, calibration: None, target, settings: FitSettings::default() }
    }

    /// The same recipe with the calibration already subtracted.
    pub(super) fn calibrated(&self) -> Result<Cow<'_, Self>, FitError> {
        let Some(Measurement { name, curve, .. }) = &self.calibration else { return Ok(Cow::Borrowed(self)) };
        let measurements =
            self.measurements.iter().map(|each| each.calibrated(curve)).collect::<Result<_, _>>();
        let measurements = measurements
            .map_err(|error| FitError::Setting(format!("with \"{name}\" subtracted, {error}")))?;
        Ok(Cow::Owned(Self {
            settings: self.settings.clone(),
            ..Self::new(measurements, self.target.clone())
        }))
    }

    /// The same recipe with dense curves reduced to what a fit reads of them.
    pub(crate) fn thinned(&self) -> Self {
        let target = match &self.target {
            Target::Curve(curve) => Target::Curve(curve.thinned()),
            built_in => built_in.clone(),
        };
        Self {
            measurements: self.measurements.iter().map(Measurement::thinned).collect(),
            calibration: self.calibration.as_ref().map(Measurement::thinned),
            target,
            settings: FitSettings { threads: 0, ..self.settings.clone() },
        }
    }
}
