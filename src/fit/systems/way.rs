//! The drivers of an active speaker, as their names say.

use serde::{Deserialize, Serialize};

/// They sort from the bass up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Way {
    Woofer,
    LowMid,
    Mid,
    Tweeter,
}

impl Way {
    pub const ALL: [Self; 4] = [Self::Woofer, Self::LowMid, Self::Mid, Self::Tweeter];
    /// The range in which a user may set a crossover between two of them.
    pub const CROSSOVERS_HZ: (f64, f64) = (50.0, 10_000.0);

    pub fn named(name: &str) -> Option<Self> {
        let letters = name.replace([' ', '-', '_'], "");
        Self::ALL
            .into_iter()
            .find(|way| way.names().iter().any(|own| own.replace('-', "").eq_ignore_ascii_case(&letters)))
    }

    /// The way of an output, which is named as "Tweeter L".
    pub fn of_output(name: &str) -> Option<Self> {
        Self::named(name.strip_suffix(" L").or(name.strip_suffix(" R"))?)
    }

    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Woofer => &["Woofer", "Low"],
            Self::LowMid => &["Low-mid", "Midbass", "Midwoofer"],
            Self::Mid => &["Mid", "Midrange"],
            Self::Tweeter => &["Tweeter", "High"],
        }
    }

    /// Any driver of this kind plays these frequencies, so its level is taken there.
    pub(crate) fn core_hz(self) -> (f64, f64) {
        match self {
            Self::Woofer => (120.0, 300.0),
            Self::LowMid => (250.0, 700.0),
            Self::Mid => (700.0, 2000.0),
            Self::Tweeter => (4000.0, 9000.0),
        }
    }
}
