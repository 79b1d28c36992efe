//! Bauer's crossfeed. Each ear hears its own side with a little less bass, and the other side's bass, as it would
//! from speakers. The levels are the three that Boris Mikhaylov's bs2b made usual.

use std::f64::consts::{PI, TAU};

use super::{Band, BandKind, db_to_amplitude, power_to_db};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Crossfeed {
    #[default]
    Off,
    Light,
    Medium,
    Strong,
}

/// One way from an input to an ear: a gain, and a first-order shelf written as an ordinary band.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Feed {
    pub gain_db: f64,
    pub shelf: Band,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Feeds {
    /// From left to left, and from right to right.
    pub direct: Feed,
    /// From each side to the other.
    pub across: Feed,
}

impl Crossfeed {
    /// The corner in Hz of what is fed across, and how many dB below the direct bass that is.
    pub fn corner_and_level(self) -> Option<(f64, f64)> {
        match self {
            Self::Off => None,
            Self::Light => Some((650.0, 9.5)),
            Self::Medium => Some((700.0, 6.0)),
            Self::Strong => Some((700.0, 4.5)),
        }
    }

    /// Bass that is the same on both sides keeps its level.
    pub fn feeds(self, rate_hz: f64) -> Option<Feeds> {
        let (across_hz, level_db) = self.corner_and_level()?;
        let (direct_bass_db, across_bass_db) = (level_db / 6.0 - 3.0, -level_db * 5.0 / 6.0 - 3.0);
        let (direct_bass, across_bass) = (db_to_amplitude(direct_bass_db), db_to_amplitude(across_bass_db));
        // The direct path is the input less a low-pass of this gain. Its corner keeps the sum of both paths even.
        let lost_bass = 1.0 - direct_bass;
        let direct_hz = across_hz * ((across_bass_db - power_to_db(lost_bass * lost_bass)) / 12.0).exp2();
        let (direct_pole, across_pole) = (warped_pole(direct_hz, rate_hz), warped_pole(across_hz, rate_hz));
        let share = 1.0 / (direct_bass + across_bass);
        Some(Feeds {
            direct: Feed::new(
                share * direct_bass,
                share * (1.0 - lost_bass * direct_pole),
                direct_pole,
                rate_hz,
            ),
            across: Feed::new(share * across_bass, share * across_bass * across_pole, across_pole, rate_hz),
        })
    }
}

/// The pole of a sampled one-pole low-pass, as tan(πf / rate). It is also that low-pass's gain at Nyquist.
fn warped_pole(corner_hz: f64, rate_hz: f64) -> f64 {
    (TAU * corner_hz / rate_hz / 2.0).tanh()
}

impl Feed {
    /// The first-order filter with these gains at 0 Hz and at Nyquist.
    fn new(bass: f64, treble: f64, warped_pole: f64, rate_hz: f64) -> Self {
        let rise = treble / bass;
        let (rise_db, freq_hz) =
            (power_to_db(rise * rise), (warped_pole / rise.sqrt()).atan() * rate_hz / PI);
        let shelf = Band::clamped(BandKind::HighShelf, freq_hz, rise_db, Band::first_order_shelf_q(rise_db));
        Self { gain_db: power_to_db(bass * bass), shelf }
    }
}
