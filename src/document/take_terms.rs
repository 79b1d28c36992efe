//! What is asked of a take, and what it gives.

use super::comparison::Comparison;
use crate::measure::take::Reception;

/// What a take is for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TakePurpose {
    /// Only tells how well the microphone hears.
    Level,
    /// Adds a seat to the draft. The EQ is left out.
    Seat,
    /// Adds a seat to the system's draft, with every one of its speakers. The system is left out.
    SystemSeat,
    /// Measures through the EQ, and compares that with the prediction.
    Again,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TakeSettings {
    pub level_dbfs: f64,
    /// Of each sweep.
    pub seconds: f64,
}

impl Default for TakeSettings {
    /// Quiet, since nobody knows yet how loud the speakers are.
    fn default() -> Self {
        Self { level_dbfs: -24.0, seconds: 5.0 }
    }
}

pub enum TakeResult {
    Level(Reception),
    /// Each reception comes with its speaker's name.
    Seat {
        number: usize,
        receptions: Vec<(String, Reception)>,
        round_trip_ms: f64,
        drift_ppm: f64,
    },
    Again(Vec<Comparison>),
}
