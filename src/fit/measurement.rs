//! One measured response, with all that is known of it.

use serde::{Deserialize, Serialize};

use super::{Decay, Mode};
use crate::curve::{Curve, CurveError, Impulse, MeasuredPhase, TimeReference};
use crate::filter::Channel;

/// Denser curves are thinned before they go into a profile.
const MAX_STORED_POINTS: usize = 1000;

/// One measured response: a seating of a headphone, or a seat in a room.
#[derive(Debug, Clone, Serialize, Deserialize)]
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
    /// When the direct sound arrived, if the file or the recording tells.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arrival_ms: Option<f64>,
    /// What `arrival_ms` counts from, unless that is the start of a file.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) time_reference: Option<TimeReference>,
    /// The impulse response was scaled to a set peak, so its level says nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_normalised: bool,
    #[serde(default, skip_serializing_if = "Decay::is_empty")]
    pub(crate) decay: Decay,
    /// A recipe stores it only if its settings need it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) impulse: Option<Impulse>,
    /// No band or trim depends on it, so a profile does not store it.
    #[serde(skip)]
    phase: Option<MeasuredPhase>,
}

/// A measurement equals itself after it has been stored and opened again, so its phase and its impulse response
/// take no part.
impl PartialEq for Measurement {
    fn eq(&self, other: &Self) -> bool {
        let Self {
            name,
            channel,
            curve,
            power_average,
            arrival_ms,
            time_reference,
            is_normalised,
            decay,
            impulse: _,
            phase: _,
        } = self;
        (name, channel, curve, power_average, arrival_ms)
            == (&other.name, &other.channel, &other.curve, &other.power_average, &other.arrival_ms)
            && (time_reference, is_normalised, decay)
                == (&other.time_reference, &other.is_normalised, &other.decay)
    }
}

impl Measurement {
    pub fn new(name: impl Into<String>, curve: Curve) -> Self {
        Self {
            name: name.into(),
            channel: Channel::All,
            curve,
            power_average: None,
            arrival_ms: None,
            time_reference: None,
            is_normalised: false,
            decay: Decay::default(),
            impulse: None,
            phase: None,
        }
    }

    /// The same measurement, of one side.
    #[must_use]
    pub fn on(self, channel: Channel) -> Self {
        Self { channel, ..self }
    }

    pub fn curve(&self) -> &Curve {
        &self.curve
    }

    /// The phase and its time reference, if the file or the recording had them.
    #[doc(hidden)]
    pub fn phase(&self) -> Option<&MeasuredPhase> {
        self.phase.as_ref()
    }

    pub(crate) fn with_phase(self, phase: Option<MeasuredPhase>) -> Self {
        Self { phase, ..self }
    }

    /// The same with its times counted from a shared reference, by which its own zero is `later_ms`.
    pub(crate) fn timed_by(self, reference: TimeReference, later_ms: f64) -> Self {
        Self {
            arrival_ms: self
                .arrival_ms
                .filter(|_| reference != TimeReference::Missing)
                .map(|own_ms| own_ms + later_ms),
            time_reference: reference.is_shared().then_some(reference),
            phase: self.phase.map(|phase| phase.timed_by(reference, later_ms)),
            impulse: self.impulse.map(|impulse| impulse.later_by(later_ms)),
            ..self
        }
    }

    /// Whether it knows anything that only a room's fit reads, and that the earlier stored forms lack.
    pub(super) fn has_room_facts(&self) -> bool {
        self.time_reference.is_some() || self.is_normalised || !self.decay.is_empty()
    }

    pub(super) fn without_room_facts(self) -> Self {
        Self { time_reference: None, is_normalised: false, decay: Decay::default(), impulse: None, ..self }
    }

    /// The same with so many dB more at each point of the standard grid, as a room's fit reads it.
    pub(super) fn changed_by(&self, change_db: &[f64]) -> Self {
        let levels_db =
            Vec::from_iter(self.on_grid(Mode::Room).iter().zip(change_db).map(|(own, more)| own + more));
        Self { curve: self.curve.thinned_to(&levels_db), power_average: None, ..self.clone() }
    }

    /// The levels on the standard grid, as a mode wants them.
    pub(crate) fn on_grid(&self, mode: Mode) -> Vec<f64> {
        match (mode, &self.power_average) {
            (Mode::Headphone, _) => self.curve.sampled(),
            (Mode::Room, Some(average)) => average.sampled(),
            (Mode::Room, None) => self.curve.power_averaged(),
        }
    }

    /// What is worth storing of it, but for the impulse response.
    pub(crate) fn thinned(&self) -> Self {
        if self.curve.points().len() <= MAX_STORED_POINTS {
            return Self { impulse: None, ..self.clone() };
        }
        let [curve, average] =
            [Mode::Headphone, Mode::Room].map(|mode| self.curve.thinned_to(&self.on_grid(mode)));
        Self { curve, power_average: Some(average), impulse: None, ..self.clone() }
    }

    pub(crate) fn calibrated(&self, calibration: &Curve) -> Result<Self, CurveError> {
        let power_average = self.power_average.as_ref().map(|curve| curve.minus(calibration)).transpose()?;
        Ok(Self { curve: self.curve.minus(calibration)?, power_average, ..self.clone() })
    }
}
