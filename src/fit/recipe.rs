//! What goes into a fit: measurements, a target and settings.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{
    BuiltInTarget, Decay, Extras, FirstStage, FitError, FitSettings, Layout, Measurement, Mode, Target,
};
use crate::filter::Channel;

/// All that is needed to make a fit again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Recipe {
    /// Those of one side are averaged. With both sides present, `settings.stereo` decides.
    pub measurements: Vec<Measurement>,
    /// The microphone's own response, which is subtracted from each of them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calibration: Option<Measurement>,
    /// For a rig with a microphone in each ear. Each serves the measurements of its own side, in place of `calibration`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub side_calibrations: Vec<Measurement>,
    /// For a room: the speakers' own correction, from anechoic data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_stage: Option<FirstStage>,
    pub target: Target,
    pub settings: FitSettings,
    /// Only for a target that does not say so itself.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_in_ear: bool,
}

impl Recipe {
    /// A recipe with the default settings.
    pub fn new(measurements: Vec<Measurement>, target: Target) -> Self {
        Self {
            measurements,
            calibration: None,
            side_calibrations: Vec::new(),
            first_stage: None,
            target,
            settings: FitSettings::default(),
            is_in_ear: false,
        }
    }

    /// The mean of all the speakers and seats that have one.
    #[doc(hidden)]
    pub fn decay(&self) -> Decay {
        Decay::mean_of(&Vec::from_iter(self.measurements.iter().map(|each| &each.decay)))
    }

    /// The same recipe with the calibration already subtracted.
    pub(super) fn calibrated(&self) -> Result<Cow<'_, Self>, FitError> {
        if self.calibration.is_none() && self.side_calibrations.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let measurements =
            self.measurements.iter().map(|each| self.less_calibration(each)).collect::<Result<_, _>>()?;
        Ok(Cow::Owned(Self {
            settings: self.settings.clone(),
            is_in_ear: self.is_in_ear,
            first_stage: self.first_stage.clone(),
            ..Self::new(measurements, self.target.clone())
        }))
    }

    fn less_calibration(&self, measurement: &Measurement) -> Result<Measurement, FitError> {
        let own =
            self.side_calibrations.iter().find(|calibration| calibration.channel == measurement.channel);
        match own.or(self.calibration.as_ref()) {
            Some(calibration) => measurement.calibrated(calibration.curve()).map_err(|error| {
                FitError::Setting(format!("with \"{}\" subtracted, {error}", calibration.name))
            }),
            None if measurement.channel == Channel::All => Err(FitError::Setting(format!(
                "the calibration is for one side, and \"{}\" has none. Say which side it is of",
                measurement.name
            ))),
            None => Ok(measurement.clone()),
        }
    }

    /// The same recipe with dense curves reduced to what a fit reads of them.
    pub(crate) fn thinned(&self) -> Self {
        let target = match &self.target {
            Target::Curve(curve) => Target::Curve(curve.thinned().without_room_facts()),
            built_in => built_in.clone(),
        };
        let thinned = |measurement: &Measurement| match self.settings.mode {
            Mode::Headphone => measurement.thinned().without_room_facts(),
            Mode::Room => {
                let mut thinned = measurement.thinned();
                thinned.impulse =
                    self.settings.room.extras.use_for_impulses().and(measurement.impulse.clone());
                thinned
            }
        };
        Self {
            measurements: self.measurements.iter().map(thinned).collect(),
            calibration: self.calibration.as_ref().map(Measurement::thinned),
            side_calibrations: self.side_calibrations.iter().map(Measurement::thinned).collect(),
            first_stage: self.first_stage.clone(),
            target,
            settings: FitSettings { threads: 0, ..self.settings.clone() },
            is_in_ear: self.is_in_ear,
        }
    }

    /// They take far more room than all else.
    pub(crate) fn forget_unused_impulses(&mut self) {
        let unused =
            if self.extras().use_for_impulses().is_some() { &mut [][..] } else { &mut self.measurements };
        let target = if let Target::Curve(curve) = &mut self.target { Some(curve) } else { None };
        let others = self.calibration.iter_mut().chain(&mut self.side_calibrations).chain(target);
        unused.iter_mut().chain(others).for_each(|measurement| measurement.impulse = None);
    }

    /// Whether the first stored form of a recipe holds all of this one.
    pub(crate) fn suits_first_version(&self) -> bool {
        use BuiltInTarget::{HarmanOverEar2013, Jm1, TiltedDiffuseField5128};
        let has_later_target =
            matches!(self.target, Target::BuiltIn(HarmanOverEar2013 | Jm1 | TiltedDiffuseField5128));
        self.suits_second_version()
            && !(has_later_target || self.is_in_ear || self.settings.usual_max_boost_is_set)
    }

    /// The same for the second.
    pub(crate) fn suits_second_version(&self) -> bool {
        self.suits_third_version()
            && self.side_calibrations.is_empty()
            && !self.settings.layout.as_ref().is_some_and(Layout::has_rate_or_steps)
    }

    /// The same for the third.
    pub(crate) fn suits_third_version(&self) -> bool {
        let target = match &self.target {
            Target::Curve(curve) => Some(curve),
            Target::BuiltIn(_) => None,
        };
        let calibrations = self.calibration.iter().chain(&self.side_calibrations);
        let mut curves = self.measurements.iter().chain(calibrations).chain(target);
        self.suits_fourth_version()
            && !self.settings.room.top_octave
            && !curves.any(Measurement::has_room_facts)
    }

    /// The same for the fourth.
    pub(crate) fn suits_fourth_version(&self) -> bool {
        self.first_stage.is_none() && self.settings.room.extras.is_default()
    }

    /// What is done beyond magnitude. For headphones, that is nothing.
    pub(crate) fn extras(&self) -> Extras {
        if self.settings.mode == Mode::Room { self.settings.room.extras } else { Extras::default() }
    }
}
