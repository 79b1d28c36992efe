//! Plain names for how far up a correction goes.

use crate::curve::grid::{HIGHEST_HZ, LOWEST_HZ};

/// Each stands for a fitted range, and is not stored apart from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    Bass,
    Mids,
    Full,
}

impl Reach {
    pub const ALL: [Self; 3] = [Self::Bass, Self::Mids, Self::Full];

    /// On the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bass => "bass",
            Self::Mids => "mids",
            Self::Full => "full",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Bass => "Bass only",
            Self::Mids => "Up to the mids",
            Self::Full => "Full range",
        }
    }

    pub fn range_hz(self) -> (f64, f64) {
        match self {
            Self::Bass => (LOWEST_HZ, 300.0),
            Self::Mids => (LOWEST_HZ, 2000.0),
            Self::Full => (LOWEST_HZ, HIGHEST_HZ),
        }
    }
}
