//! Resonance hints: narrow peaks that stand out of a spectrum by more than chance explains.
//! The intents' weightings and the suggested cut follow the FreeEQ8 paper's figures.

use super::{AverageSpectrum, HeardRange};
use crate::curve::grid::{standard_grid_hz, steps_per_octave};
use crate::curve::peaks::prominent_peaks;
use crate::curve::smooth::moving_median;
use crate::filter::{Band, BandKind};

/// The most hints given at once.
pub const MAX_HINTS: usize = 4;
const DETAIL_OCTAVES: f64 = 1.0 / 16.0;
/// A median this wide follows a tilt or a roll-off, and is not lifted by two neighbouring peaks.
const BASELINE_OCTAVES: f64 = 2.0;
const MIN_HEIGHT_DB: f64 = 3.0;
/// In standard deviations of plain noise. The bass has few cycles to average, so it needs more height.
const MIN_SIGNIFICANCE: f64 = 4.0;
/// Anything wider is tone, not resonance.
const MAX_OCTAVES: f64 = 1.0;
/// Peaks this far below the loudest part are masked.
const MASKED_DB: f64 = 50.0;
/// A cut leaves this much of the peak, and is never deeper than that.
const KEPT_DB: f64 = 1.5;
const MAX_CUT_DB: f64 = 12.0;
/// A peak of this height, once the intent has weighted it, leaves no doubt.
const CERTAIN_DB: f64 = 12.0;

/// What the signal is, which decides where resonances matter most.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Intent {
    #[default]
    Neutral,
    Vocal,
    Drums,
    Guitar,
    Master,
}

impl Intent {
    pub const ALL: &[Self] = &[Self::Neutral, Self::Vocal, Self::Drums, Self::Guitar, Self::Master];

    pub fn label(self) -> &'static str {
        match self {
            Self::Neutral => "Anything",
            Self::Vocal => "Vocals",
            Self::Drums => "Drums",
            Self::Guitar => "Guitar",
            Self::Master => "Whole mix",
        }
    }

    /// 1, plus two bumps of (height, centre in Hz, width in octaves).
    fn weight(self, freq_hz: f64) -> f64 {
        let bumps = match self {
            Self::Neutral => return 1.0,
            Self::Vocal => [(0.6, 300.0, 0.6), (0.5, 3200.0, 0.7)],
            Self::Drums => [(0.5, 300.0, 0.6), (0.4, 7500.0, 0.7)],
            Self::Guitar => [(0.5, 250.0, 0.6), (0.5, 2500.0, 0.8)],
            Self::Master => [(0.3, 250.0, 0.8), (0.2, 12_000.0, 0.8)],
        };
        let bump = |(height, centre_hz, octaves): (f64, f64, f64)| {
            height * (-2.0 * ((freq_hz / centre_hz).log2() / octaves).powi(2)).exp()
        };
        1.0 + bumps.into_iter().map(bump).sum::<f64>()
    }
}

/// A resonance and the cut that would tame it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Hint {
    pub band: Band,
    /// How far the peak stands above its surroundings.
    pub height_db: f64,
    /// What it sounds like, in a word or two.
    pub label: &'static str,
    /// How sure it is that the peak is worth cutting, from 0 to 1.
    pub confidence: f64,
}

/// Up to four resonances, the most pressing first.
pub fn resonance_hints(spectrum: &AverageSpectrum, intent: Intent) -> Vec<Hint> {
    let levels_db = spectrum.smoothed_db(|_| DETAIL_OCTAVES);
    let masked_db = levels_db.iter().copied().fold(f64::MIN, f64::max) - MASKED_DB;
    let heights_db: Vec<f64> = levels_db
        .iter()
        .zip(moving_median(&levels_db, BASELINE_OCTAVES))
        .map(|(level, base)| level - base)
        .collect();
    let score_db = |height_db: f64, cut: &Band| height_db * intent.weight(cut.freq_hz());
    let hint = |peak: usize| {
        let (freq_hz, height_db) = (standard_grid_hz()[peak], heights_db[peak]);
        let needed_db = MIN_HEIGHT_DB.max(MIN_SIGNIFICANCE * spectrum.scatter_db(freq_hz, DETAIL_OCTAVES));
        if height_db < needed_db || levels_db[peak] < masked_db {
            return None;
        }
        let (centre_hz, octaves) = extent(&levels_db, peak, height_db / 2.0)?;
        let q = (octaves / 2.0).exp2() / (octaves.exp2() - 1.0);
        let cut_db = (height_db - KEPT_DB).min(MAX_CUT_DB);
        let band = Band::clamped(
            BandKind::Bell,
            centre_hz.round(),
            -(cut_db * 10.0).round() / 10.0,
            (q.clamp(2.0, 8.0) * 10.0).round() / 10.0,
        );
        let confidence = (score_db(height_db, &band) / CERTAIN_DB).min(1.0);
        Some(Hint { band, height_db, label: HeardRange::at(centre_hz).peak, confidence })
    };
    let mut hints: Vec<Hint> =
        prominent_peaks(&levels_db, MIN_HEIGHT_DB).into_iter().filter_map(hint).collect();
    hints.sort_by(|a, b| score_db(b.height_db, &b.band).total_cmp(&score_db(a.height_db, &a.band)));
    hints.truncate(MAX_HINTS);
    hints
}

/// A peak's centre in Hz, and its width in octaves `drop_db` below its top. Nothing if it is broad.
fn extent(levels_db: &[f64], peak: usize, drop_db: f64) -> Option<(f64, f64)> {
    let reach = |drop_db: f64| {
        let is_high = |level_db: &&f64| **level_db > levels_db[peak] - drop_db;
        (
            levels_db[..peak].iter().rev().take_while(is_high).count(),
            levels_db[peak + 1..].iter().take_while(is_high).count(),
        )
    };
    // The nearer foot gives the width, since the other may run into a neighbouring peak.
    let ((below, above), (top_below, top_above)) = (reach(drop_db), reach(drop_db.min(MIN_HEIGHT_DB)));
    let octaves = (below + above + 1).min(3 * below.min(above) + 1) as f64 / steps_per_octave();
    let centre_hz = (standard_grid_hz()[peak - top_below] * standard_grid_hz()[peak + top_above]).sqrt();
    (octaves <= MAX_OCTAVES).then_some((centre_hz, octaves))
}
