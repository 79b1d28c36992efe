//! What one speaker does at one seat, in the form that adds up with other speakers, and how they add up.

use std::ops::Range;

use realfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::curve::grid::{self, standard_grid_hz};
use crate::curve::{Curve, Impulse, TimeReference};
use crate::filter::{db_to_amplitude, power_to_db, rounded};
use crate::fit::{Decay, Measurement, Mode};

/// The points of the standard grid up to 640 Hz. Above that no subwoofer plays, so no phase is needed.
pub(super) const BASS_POINTS: usize = 349;
const LEVELS_DB: std::ops::RangeInclusive<f64> = -1000.0..=1000.0;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Response {
    pub name: String,
    /// The points of the standard grid that were measured.
    pub span: Range<usize>,
    /// On the whole standard grid. The ends hold outside the span.
    pub levels_db: Vec<f64>,
    /// Against the time reference: at the first [`BASS_POINTS`], or for a driver at every point.
    pub degrees: Option<Vec<f64>>,
    pub reference: TimeReference,
    pub arrival_ms: Option<f64>,
    pub is_normalised: bool,
    pub decay: Decay,
    /// A recipe stores it only if its settings need it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub impulse: Option<Impulse>,
}

/// It equals itself after it has been stored and opened again, so its impulse response takes no part.
impl PartialEq for Response {
    fn eq(&self, other: &Self) -> bool {
        let Self { name, span, levels_db, degrees, reference, arrival_ms, is_normalised, decay, impulse: _ } =
            self;
        (name, span, levels_db, degrees) == (&other.name, &other.span, &other.levels_db, &other.degrees)
            && (reference, arrival_ms, is_normalised, decay)
                == (&other.reference, &other.arrival_ms, &other.is_normalised, &other.decay)
    }
}

impl Response {
    /// It is rounded as it will be stored, so that a saved system fits again to the same result.
    pub fn of(measurement: &Measurement, phase_points: usize) -> Self {
        let (phase, phased_hz) = (measurement.phase(), &standard_grid_hz()[..phase_points]);
        Self {
            name: measurement.name.clone(),
            span: measurement.curve().grid_span(),
            levels_db: measurement.on_grid(Mode::Room).iter().map(|&level_db| rounded(level_db, 2)).collect(),
            degrees: phase
                .map(|phase| phased_hz.iter().map(|&hz| rounded(phase.degrees_at(hz), 1)).collect()),
            reference: phase.map_or(TimeReference::Unknown, |phase| phase.reference),
            arrival_ms: measurement.arrival_ms,
            is_normalised: measurement.is_normalised,
            decay: measurement.decay.clone(),
            impulse: measurement.impulse.clone(),
        }
    }

    /// One that was stored may not be.
    pub fn is_whole(&self, phase_points: usize) -> bool {
        let is_a_phase =
            |degrees: &Vec<f64>| degrees.len() == phase_points && degrees.iter().all(|d| d.abs() <= 360.0);
        self.levels_db.len() == standard_grid_hz().len()
            && self.levels_db.iter().all(|level_db| LEVELS_DB.contains(level_db))
            && self.span.end <= self.levels_db.len()
            && self.degrees.as_ref().is_none_or(is_a_phase)
            && self.arrival_ms.is_none_or(|arrival_ms| arrival_ms.abs() < 1e9)
    }

    /// The sound pressure at a point of the standard grid. Where no phase is known, it has none.
    pub fn at(&self, point: usize) -> Complex64 {
        let degrees = self.degrees.as_ref().and_then(|degrees| degrees.get(point)).unwrap_or(&0.0);
        Complex64::from_polar(db_to_amplitude(self.levels_db[point]), degrees.to_radians())
    }

    /// For the room policy. Nothing if the span has under two points.
    pub fn to_measurement(&self) -> Option<Measurement> {
        let points = self.span.clone().map(|point| (standard_grid_hz()[point], self.levels_db[point]));
        let mut measurement = Measurement::new(&self.name, Curve::new(points).ok()?);
        (measurement.decay, measurement.impulse) = (self.decay.clone(), self.impulse.clone());
        Some(measurement)
    }
}

/// What is heard at a seat when each speaker gets its drive, which is a factor for each point of the standard
/// grid. The first speaker gives the sum its name and its upper end. Speakers whose timing is not known are taken
/// to be in step.
pub(crate) fn summed(parts: &[(&Response, &[Complex64])], is_timed: bool) -> Response {
    let phased = parts
        .iter()
        .map(|(response, _)| response.degrees.as_ref().map_or(BASS_POINTS, Vec::len))
        .min()
        .unwrap_or(0);
    let pressure = |point: usize| {
        let each = parts.iter().map(|(response, drive)| response.at(point) * drive[point]);
        match (point < phased, is_timed) {
            (true, true) => each.sum(),
            (true, false) => Complex64::from(each.map(Complex64::norm).sum::<f64>()),
            (false, _) => Complex64::from(each.map(|part| part.norm_sqr()).sum::<f64>().sqrt()),
        }
    };
    let pressures = Vec::from_iter((0..standard_grid_hz().len()).map(pressure));
    let degrees = || pressures[..phased].iter().map(|pressure| pressure.arg().to_degrees()).collect();
    let (first, _) = parts[0];
    let lowest = parts.iter().map(|(response, _)| response.span.start).min().unwrap_or(0);
    Response {
        span: grid::overlap(&(lowest..first.span.end), &(0..pressures.len())),
        levels_db: pressures.iter().map(|pressure| power_to_db(pressure.norm_sqr())).collect(),
        degrees: is_timed.then(degrees),
        ..first.clone()
    }
}
