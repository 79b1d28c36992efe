//! How long a room takes to fall silent, in each octave.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::curve::average::mean;

/// The octaves that stand for a room's decay time as a whole.
const MIDS_HZ: [f64; 2] = [500.0, 1000.0];

/// The middle of each octave in Hz, and the seconds in which sound falls by 60 dB there (RT60).
/// An octave is left out where noise or a short file hides its decay.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Decay(pub(crate) Vec<(f64, f64)>);

impl Decay {
    pub const OCTAVES_HZ: [f64; 8] = [63.0, 125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0];

    pub(super) fn mean_of(decays: &[&Self]) -> Self {
        let octave = |&octave_hz: &f64| {
            let times_s = Vec::from_iter(decays.iter().filter_map(|each| each.at_s(octave_hz)));
            (!times_s.is_empty()).then(|| (octave_hz, mean(&times_s)))
        };
        Self(Self::OCTAVES_HZ.iter().filter_map(octave).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn at_s(&self, octave_hz: f64) -> Option<f64> {
        self.0.iter().find(|&&(own_hz, time_s)| own_hz == octave_hz && time_s > 0.0).map(|octave| octave.1)
    }

    pub fn in_the_mids_s(&self) -> Option<f64> {
        let times_s = Vec::from_iter(MIDS_HZ.into_iter().filter_map(|octave_hz| self.at_s(octave_hz)));
        (!times_s.is_empty()).then(|| mean(&times_s))
    }
}

impl fmt::Display for Decay {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let octaves = self.0.iter().map(|(octave_hz, time_s)| format!("{time_s:.2} s at {octave_hz} Hz"));
        write!(out, "{}", Vec::from_iter(octaves).join(", "))
    }
}
