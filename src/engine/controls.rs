//! The host's parameters as plain values.

use super::timing::{LinearLength, Oversampling, Phase, Timing};
use crate::filter::{Band, BandKind, Channel, Crossfeed};
use crate::profile::banks::Bank;

pub const TONE_BANDS: usize = 24;

/// Another way to hear the two channels, for checking a mix.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum StereoCheck {
    #[default]
    Stereo,
    /// (left + right) / 2 in both ears.
    Mono,
    /// (left − right) / 2 in both ears.
    Side,
    Swap,
}

/// How a driven band rounds off its peaks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum DriveCurve {
    #[default]
    Tanh,
    /// Lopsided, which adds even harmonics.
    Tube,
    /// It bends early and slowly.
    Tape,
    /// It stays straight for longest, and then bends sharply.
    Transistor,
}

/// Saturation of a band's own frequencies. Quiet sound passes as it is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Drive {
    /// The gain into the curve, which is taken away again after it.
    pub gain_db: f64,
    pub curve: DriveCurve,
}

/// How a band's gain moves with the level in that band.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Dynamics {
    /// The peak level, in dBFS, from which the gain moves.
    pub threshold_db: f64,
    /// How far the gain may move: down when negative.
    pub range_db: f64,
    /// The time to cover 63 % of a move away from rest.
    pub attack_ms: f64,
    /// The same on the way back.
    pub release_ms: f64,
    pub sidechain: bool,
}

impl Dynamics {
    /// dB of gain for each dB above the threshold. A cut then works as a 4:1 compressor.
    pub const SLOPE: f64 = 0.75;

    /// The gain that a steady level settles to.
    pub fn gain_db_at(&self, level_db: f64) -> f64 {
        (Self::SLOPE * (level_db - self.threshold_db)).clamp(0.0, self.range_db.abs()).copysign(self.range_db)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ToneBand {
    pub on: bool,
    pub band: Band,
    pub channel: Channel,
    pub dynamics: Option<Dynamics>,
    pub drive: Option<Drive>,
}

impl ToneBand {
    /// A static band that is on.
    pub fn new(band: Band, channel: Channel) -> Self {
        Self { on: true, band, channel, dynamics: None, drive: None }
    }

    /// The most that the moving part can add.
    pub fn boost_db(&self) -> f64 {
        self.moving().map_or(0.0, |dynamics| dynamics.range_db.max(0.0))
    }

    /// The drive, if it can have any effect.
    pub fn driven(&self) -> Option<Drive> {
        self.drive.filter(|drive| self.on && drive.gain_db > 0.0)
    }

    /// The dynamics, if they can have any effect.
    pub fn moving(&self) -> Option<Dynamics> {
        self.dynamics.filter(|dynamics| self.on && self.band.kind().has_gain() && dynamics.range_db != 0.0)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Controls {
    pub bypass: bool,
    /// Bypass plays the input as loud as the EQ would.
    pub match_bypass: bool,
    /// With `match_bypass`, the louder bank is also turned down to the quieter.
    pub match_banks: bool,
    /// The share of the profile's gains, from 0 to 1.
    pub amount: f64,
    pub output_gain_db: f64,
    /// From -1, left alone, to 1, right alone.
    pub balance: f64,
    pub auto_preamp: bool,
    pub bank: Bank,
    pub phase: Phase,
    pub linear_length: LinearLength,
    pub analog_matched: bool,
    /// The tone bands keep the loudness, and the preamp makes room for the profile alone.
    pub auto_gain: bool,
    pub oversampling: Oversampling,
    pub limiter: bool,
    pub crossfeed: Crossfeed,
    pub check: StereoCheck,
    pub tone: [ToneBand; TONE_BANDS],
}

impl Default for Controls {
    fn default() -> Self {
        let idle = ToneBand::new(Band::clamped(BandKind::Bell, 1000.0, 0.0, 1.0), Channel::All);
        Self {
            bypass: false,
            match_bypass: false,
            match_banks: true,
            amount: 1.0,
            output_gain_db: 0.0,
            balance: 0.0,
            auto_preamp: true,
            bank: Bank::A,
            phase: Phase::Minimum,
            linear_length: LinearLength::Longest,
            analog_matched: false,
            auto_gain: false,
            oversampling: Oversampling::Off,
            limiter: false,
            crossfeed: Crossfeed::Off,
            check: StereoCheck::Stereo,
            tone: [ToneBand { on: false, ..idle }; TONE_BANDS],
        }
    }
}

impl Controls {
    pub fn timing(&self) -> Timing {
        Timing::new(self.phase, self.linear_length, self.oversampling)
    }

    /// Whether a band is driven, which no export holds.
    pub fn has_drive(&self) -> bool {
        self.tone.iter().any(|tone| tone.driven().is_some())
    }

    /// Whether a static export leaves something out.
    pub fn has_dynamics(&self) -> bool {
        self.tone.iter().any(|tone| tone.moving().is_some())
    }
}
