//! The pair of filters that shares a signal out between a speaker and the subwoofers.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::filter::{Band, BandKind, Slope};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum CrossoverKind {
    #[default]
    Lr24,
    Lr48,
    Bw12,
    Bw24,
}

impl CrossoverKind {
    pub const ALL: [Self; 4] = [Self::Lr24, Self::Lr48, Self::Bw12, Self::Bw24];

    /// On the command line and in files.
    pub fn name(self) -> &'static str {
        ["lr24", "lr48", "bw12", "bw24"][self as usize]
    }

    pub fn label(self) -> &'static str {
        ["Linkwitz-Riley 24", "Linkwitz-Riley 48", "Butterworth 12", "Butterworth 24"][self as usize]
    }

    /// A Linkwitz-Riley filter is a Butterworth filter twice.
    fn butterworth_slopes(self) -> &'static [Slope] {
        match self {
            Self::Lr24 => &[Slope::Db12; 2],
            Self::Lr48 => &[Slope::Db24; 2],
            Self::Bw12 => &[Slope::Db12],
            Self::Bw24 => &[Slope::Db24],
        }
    }

    /// The biquads in one half.
    pub(super) fn sections(self) -> usize {
        self.butterworth_slopes().iter().map(|slope| slope.db_per_octave() as usize / 12).sum()
    }

    /// Whether its two halves cancel each other unless one is inverted.
    pub(crate) fn is_opposed(self) -> bool {
        self == Self::Bw12
    }
}

/// What the user wants for one group of speakers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Crossing {
    #[default]
    Searched,
    Hz(f64),
    /// The speakers play their own bass.
    Off,
}

impl FromStr for Crossing {
    type Err = &'static str;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        match word.trim().to_lowercase().as_str() {
            "auto" => Ok(Self::Searched),
            "off" => Ok(Self::Off),
            number => number
                .trim_end_matches("hz")
                .trim()
                .parse()
                .map(Self::Hz)
                .or(Err("must be a frequency in Hz, auto or off")),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crossover {
    pub kind: CrossoverKind,
    pub freq_hz: f64,
}

impl Crossover {
    /// The LFE channel is made to end here.
    pub(crate) const FOR_LFE: Self = Self { kind: CrossoverKind::Lr24, freq_hz: 120.0 };
    /// The user is told of one that lies this many times beyond a speaker's or a driver's range: a third of an octave.
    pub(super) const GAP: f64 = 1.25;

    pub fn high_pass(self) -> Vec<Band> {
        self.bands(BandKind::HighPass)
    }

    pub fn low_pass(self) -> Vec<Band> {
        self.bands(BandKind::LowPass)
    }

    fn bands(self, kind: BandKind) -> Vec<Band> {
        let band = Band::clamped(kind, self.freq_hz, 0.0, FRAC_1_SQRT_2);
        self.kind.butterworth_slopes().iter().map(|&slope| band.with_slope(slope)).collect()
    }

    /// The crossover of which these bands are one half, if they are.
    pub fn of(bands: &[Band]) -> Option<Self> {
        let first = bands.first()?;
        let mut all = CrossoverKind::ALL.into_iter().map(|kind| Self { kind, freq_hz: first.freq_hz() });
        all.find(|crossover| crossover.bands(first.kind()) == bands)
    }
}

impl fmt::Display for Crossover {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} Hz, {}", self.freq_hz, self.kind.label())
    }
}
