//! One EQ band as a user sees it: a shape, a frequency, a gain and a Q.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::numbers::rounded;

/// The shape of a band. Shelves are given by their centre frequency and Q.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum BandKind {
    #[serde(rename = "PK")]
    Bell,
    #[serde(rename = "LSC")]
    LowShelf,
    #[serde(rename = "HSC")]
    HighShelf,
    #[serde(rename = "LPQ")]
    LowPass,
    #[serde(rename = "HPQ")]
    HighPass,
    /// Peaks at 0 dB.
    #[serde(rename = "BP")]
    BandPass,
    #[serde(rename = "NO")]
    Notch,
    #[serde(rename = "AP")]
    AllPass,
}

impl BandKind {
    /// Every shape.
    pub const ALL: &[Self] = &[
        Self::Bell,
        Self::LowShelf,
        Self::HighShelf,
        Self::LowPass,
        Self::HighPass,
        Self::BandPass,
        Self::Notch,
        Self::AllPass,
    ];

    /// The name that users read.
    pub fn label(self) -> &'static str {
        match self {
            Self::Bell => "Bell",
            Self::LowShelf => "Low shelf",
            Self::HighShelf => "High shelf",
            Self::LowPass => "Low-pass",
            Self::HighPass => "High-pass",
            Self::BandPass => "Band-pass",
            Self::Notch => "Notch",
            Self::AllPass => "All-pass",
        }
    }

    /// Whether the band's gain has any effect.
    pub fn has_gain(self) -> bool {
        matches!(self, Self::Bell | Self::LowShelf | Self::HighShelf)
    }

    /// Whether the band's slope has any effect.
    pub fn has_slope(self) -> bool {
        matches!(self, Self::LowPass | Self::HighPass)
    }
}

/// How fast a low-pass or high-pass falls.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
#[non_exhaustive]
pub enum Slope {
    #[default]
    Db12,
    Db24,
    Db36,
    Db48,
    /// A first-order filter, which has no Q. It comes last so that the others keep their numbers.
    Db6,
}

impl Slope {
    /// Every slope, gentlest first.
    pub const ALL: &[Self] = &[Self::Db6, Self::Db12, Self::Db24, Self::Db36, Self::Db48];

    /// The slope as a number.
    pub fn db_per_octave(self) -> u32 {
        match self {
            Self::Db6 => 6,
            Self::Db12 => 12,
            Self::Db24 => 24,
            Self::Db36 => 36,
            Self::Db48 => 48,
        }
    }

    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

impl TryFrom<u32> for Slope {
    type Error = BandError;

    fn try_from(db_per_octave: u32) -> Result<Self, BandError> {
        let found = Self::ALL.iter().find(|slope| slope.db_per_octave() == db_per_octave);
        found.copied().ok_or(BandError::Slope(db_per_octave))
    }
}

impl From<Slope> for u32 {
    fn from(slope: Slope) -> Self {
        slope.db_per_octave()
    }
}

/// The signal that a band or a trim acts on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Channel {
    #[default]
    All,
    Left,
    Right,
    /// (left + right) / 2.
    Mid,
    /// (left − right) / 2.
    Side,
}

impl Channel {
    /// The two sides of a stereo pair.
    pub(crate) const SIDES: [Self; 2] = [Self::Left, Self::Right];

    /// The name that users read.
    pub fn label(self) -> &'static str {
        match self {
            Self::All => "Both",
            Self::Left => "Left",
            Self::Right => "Right",
            Self::Mid => "Mid",
            Self::Side => "Side",
        }
    }

    /// Right for left, and left for right. Any other stays as it is.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
            other => other,
        }
    }

    pub(crate) fn is_mid_or_side(self) -> bool {
        matches!(self, Self::Mid | Self::Side)
    }

    /// Whether something placed on this channel is heard in an ear, which is left or right.
    pub(crate) fn reaches(self, ear: Self) -> bool {
        match self {
            Self::All | Self::Mid | Self::Side => true,
            Self::Left | Self::Right => self == ear,
        }
    }

    /// Whether something placed on this channel is part of the chain of `channel`.
    pub fn applies_to(self, channel: Self) -> bool {
        self == channel || (self == Self::All && matches!(channel, Self::Left | Self::Right))
    }
}

/// Why some numbers are not a band.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum BandError {
    #[error("the frequency is {0} Hz, but must be between 1 Hz and 1 MHz")]
    Frequency(f64),
    #[error("the gain is {0} dB, but must be between -60 and +60 dB")]
    Gain(f64),
    #[error("Q is {0}, but must be between 0.01 and 1000")]
    Q(f64),
    #[error("the slope is {0} dB an octave, but must be 6, 12, 24, 36 or 48")]
    Slope(u32),
}

/// A cookbook filter. Every band that exists is stable at every sample rate.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "StoredBand", into = "StoredBand")]
pub struct Band {
    kind: BandKind,
    freq_hz: f64,
    gain_db: f64,
    q: f64,
    slope: Slope,
}

impl Band {
    /// The frequencies that a band may have. Those at or above Nyquist are safe to run.
    pub const FREQ_HZ: RangeInclusive<f64> = 1.0..=1e6;
    /// The gains that a band may have.
    pub const GAIN_DB: RangeInclusive<f64> = -60.0..=60.0;
    /// The Q values that a band may have.
    pub const Q: RangeInclusive<f64> = 0.01..=1000.0;

    /// Makes a band, or says which number is out of range.
    pub fn new(kind: BandKind, freq_hz: f64, gain_db: f64, q: f64) -> Result<Self, BandError> {
        if !Self::FREQ_HZ.contains(&freq_hz) {
            Err(BandError::Frequency(freq_hz))
        } else if !Self::GAIN_DB.contains(&gain_db) {
            Err(BandError::Gain(gain_db))
        } else if !Self::Q.contains(&q) {
            Err(BandError::Q(q))
        } else {
            Ok(Self { kind, freq_hz, gain_db, q, slope: Slope::default() })
        }
    }

    /// Makes the nearest valid band, for numbers from a knob or a solver. NaN gives a neutral value.
    pub fn clamped(kind: BandKind, freq_hz: f64, gain_db: f64, q: f64) -> Self {
        let clamp = |value: f64, range: RangeInclusive<f64>, neutral| {
            if value.is_nan() { neutral } else { value.clamp(*range.start(), *range.end()) }
        };
        Self {
            kind,
            freq_hz: clamp(freq_hz, Self::FREQ_HZ, 1000.0),
            gain_db: clamp(gain_db, Self::GAIN_DB, 0.0),
            q: clamp(q, Self::Q, std::f64::consts::FRAC_1_SQRT_2),
            slope: Slope::default(),
        }
    }

    /// The same band with another slope. Only low-pass and high-pass bands use it.
    #[must_use]
    pub fn with_slope(self, slope: Slope) -> Self {
        Self { slope, ..self }
    }

    /// The same band with another gain, or the nearest that a band may have.
    pub(crate) fn with_gain(&self, gain_db: f64) -> Self {
        Self::clamped(self.kind, self.freq_hz, gain_db, self.q).with_slope(self.slope)
    }

    pub fn kind(&self) -> BandKind {
        self.kind
    }

    pub fn freq_hz(&self) -> f64 {
        self.freq_hz
    }

    pub fn gain_db(&self) -> f64 {
        self.gain_db
    }

    pub fn q(&self) -> f64 {
        self.q
    }

    pub fn slope(&self) -> Slope {
        self.slope
    }

    /// How a message names it: "the low shelf at 105 Hz".
    pub(crate) fn description(&self) -> String {
        format!("the {} at {} Hz", self.kind.label().to_lowercase(), rounded(self.freq_hz, 2))
    }

    /// Whether it is a low-pass or high-pass of 6 dB an octave.
    pub(crate) fn is_first_order(&self) -> bool {
        self.kind.has_slope() && self.slope == Slope::Db6
    }
}

#[derive(Serialize, Deserialize)]
struct StoredBand {
    #[serde(rename = "type")]
    kind: BandKind,
    freq: f64,
    gain: f64,
    q: f64,
    #[serde(default, skip_serializing_if = "Slope::is_default")]
    slope: Slope,
}

impl TryFrom<StoredBand> for Band {
    type Error = BandError;

    fn try_from(stored: StoredBand) -> Result<Self, BandError> {
        Ok(Self::new(stored.kind, stored.freq, stored.gain, stored.q)?.with_slope(stored.slope))
    }
}

impl From<Band> for StoredBand {
    fn from(band: Band) -> Self {
        Self { kind: band.kind, freq: band.freq_hz, gain: band.gain_db, q: band.q, slope: band.slope }
    }
}
