//! Zwicker's loudness of a steady sound in a free field (ISO 532-1), and its sharpness (DIN 45692).

use super::loudness_tables::{BANDS, BASS_DB, BASS_LEVELS_DB, SLOPES};
use crate::filter::{db_to_amplitude, power_to_db};

/// From 25 Hz to 12.5 kHz.
pub const THIRDS: usize = 28;
const STEPS_A_BARK: usize = 40;
const BARKS: usize = 24;
/// Gives the standard's filters, which pass the middle of the next third 20 dB down.
const FILTER_Q: f64 = 4.61;

/// The levels behind third-octave filters, of a sound whose parts are (frequency in Hz, power).
pub fn third_octave_levels_db(parts: &[(f64, f64)]) -> [f64; THIRDS] {
    std::array::from_fn(|third| {
        let middle_hz = 1000.0 * 10_f64.powf((third as f64 - 16.0) / 10.0);
        let passed = |&(hz, power): &(f64, f64)| {
            power / (1.0 + (FILTER_Q * (hz / middle_hz - middle_hz / hz)).powi(6))
        };
        power_to_db(parts.iter().map(passed).sum())
    })
}

/// The specific loudness along the Bark scale.
pub struct Loudness(Vec<f64>);

impl Loudness {
    /// The levels are in dB SPL.
    pub fn of(thirds_db: &[f64; THIRDS]) -> Self {
        let cores = core_loudness(thirds_db);
        let (mut specific, mut band) = (0.0_f64, 0);
        let next = |step: usize| {
            while band < BANDS.len() && (step as f64 + 0.5) / STEPS_A_BARK as f64 > BANDS[band][0] {
                band += 1;
            }
            // A loud band masks those above it, so the loudness may rise at once but falls only along a slope.
            let slopes = SLOPES.iter().find(|(above, _)| specific > *above).map_or([0.0; 8], |row| row.1);
            let fall = slopes[band.clamp(1, 8) - 1] / STEPS_A_BARK as f64;
            let core = cores.get(band).copied().unwrap_or(0.0);
            let halfway = (specific - fall / 2.0).max(core);
            specific = (specific - fall).max(core);
            halfway
        };
        Self((0..BARKS * STEPS_A_BARK).map(next).collect())
    }

    pub fn sone(&self) -> f64 {
        self.0.iter().sum::<f64>() / STEPS_A_BARK as f64
    }

    /// The sharpness: where along the Bark scale the loudness lies, with more weight above 3 kHz.
    pub fn acum(&self) -> f64 {
        let moment = |(step, specific): (usize, &f64)| {
            let bark = (step as f64 + 0.5) / STEPS_A_BARK as f64;
            specific * bark * if bark > 15.8 { 0.85 + 0.15 * (0.42 * (bark - 15.8)).exp() } else { 1.0 }
        };
        0.11 * self.0.iter().enumerate().map(moment).sum::<f64>() / self.0.iter().sum::<f64>().max(1e-12)
    }

    /// The loudness in each Bark, where their mean is 1.
    pub(super) fn balance(&self) -> Vec<f64> {
        let mean = (self.0.iter().sum::<f64>() / BARKS as f64).max(1e-12);
        self.0.chunks(STEPS_A_BARK).map(|bark| bark.iter().sum::<f64>() / mean).collect()
    }
}

/// The specific loudness that each critical band has by itself.
fn core_loudness(thirds_db: &[f64; THIRDS]) -> [f64; 20] {
    let bass_power = |third: usize| {
        let fits = |&row: &usize| thirds_db[third] <= BASS_LEVELS_DB[row] - f64::from(BASS_DB[row][third]);
        let row = (0..BASS_DB.len()).find(fits).unwrap_or(BASS_DB.len() - 1);
        db_to_amplitude(2.0 * (thirds_db[third] - f64::from(BASS_DB[row][third])))
    };
    // The three lowest critical bands are wider than a third of an octave.
    let bass_db = [0..6, 6..9, 9..11].map(|thirds| power_to_db(thirds.map(bass_power).sum()));
    let mut cores = std::array::from_fn(|band| {
        let [_, quiet_db, loss_db, wider_db] = BANDS[band];
        let level_db = bass_db.get(band).unwrap_or(&thirds_db[band + 8]) - loss_db;
        let excitation = db_to_amplitude(2.0 * (level_db - wider_db - quiet_db));
        let core = 0.0635 * 10_f64.powf(0.025 * quiet_db) * ((0.75 + 0.25 * excitation).powf(0.25) - 1.0);
        if level_db > quiet_db { core.max(0.0) } else { 0.0 }
    });
    // The threshold changes a great deal within the lowest band.
    cores[0] *= (0.4 + 0.32 * f64::powf(cores[0], 0.2)).min(1.0);
    cores
}
