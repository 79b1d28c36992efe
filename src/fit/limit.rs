//! The settings that can keep a result from its target, and what one of them costs.

use std::fmt;

use super::{BandLimits, FitSettings};

/// A setting that can keep the result from the target.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    Boost,
    Slope,
    /// A room's deepest cut.
    Cut,
    BandCount,
    /// The user's limits on each band.
    BandLimits,
    Layout,
}

impl fmt::Display for Limit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Boost => "boost limit",
            Self::Slope => "slope limit",
            Self::Cut => "cut limit",
            Self::BandCount => "band count",
            Self::BandLimits => "band limits",
            Self::Layout => "layout",
        })
    }
}

/// The place where one limit keeps the result furthest from the target.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Shortfall {
    pub limit: Limit,
    /// Positive is too loud.
    pub gap_db: f64,
    pub freq_hz: f64,
    /// The stretch around it that is affected.
    pub range_hz: (f64, f64),
    /// The value to raise the limit to, if it is a number.
    pub raised: Option<f64>,
}

impl Shortfall {
    /// Raises the limit, or takes it away if it is not a number.
    pub fn raise(&self, settings: &mut FitSettings) {
        match (self.limit, self.raised) {
            (Limit::Boost, Some(limit_db)) => settings.set_max_boost(Some(limit_db)),
            (Limit::Slope, Some(slope)) => settings.max_slope_db_per_octave = slope,
            (Limit::Cut, Some(limit_db)) => settings.room.max_cut_db = limit_db,
            (Limit::BandCount, Some(count)) => settings.bands = Some(count as usize),
            (Limit::BandLimits, _) => settings.limits = BandLimits::default(),
            (Limit::Layout, _) => settings.layout = None,
            _ => {}
        }
    }
}
