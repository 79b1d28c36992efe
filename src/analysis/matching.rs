//! Match EQ: the bands that give one signal the tonal balance of another.

use super::AverageSpectrum;
use crate::curve::grid::standard_grid_hz;
use crate::filter::Band;
use crate::fit::{self, FitError, FitSettings, Observation, Progress};

const MIN_SECONDS: f64 = 1.0;
/// The spectra are compared in cells this wide, which average over single notes.
const CELL_POINTS: usize = 6;
const CELL_OCTAVES: f64 = 1.0 / 12.0;
/// Where either signal is this far below its loudest part, there is nothing to compare.
const EMPTY_DB: f64 = 50.0;
/// However long one listens, no cell is trusted more closely than this.
const LEAST_SCATTER_DB: f64 = 0.1;

/// Bands that turn the spectrum of `input` into that of `reference`, apart from their loudness.
///
/// It uses the settings' sample rate, band count, limits, range and effort. The count is the most:
/// a band is only used for a difference that chance does not explain.
pub fn match_bands(
    input: &AverageSpectrum,
    reference: &AverageSpectrum,
    settings: &FitSettings,
    progress: &Progress,
) -> Result<Vec<Band>, FitError> {
    for (name, spectrum) in [("input", input), ("reference", reference)] {
        if spectrum.seconds() < MIN_SECONDS {
            return Err(FitError::NoOverlap(format!(
                "less than a second of the {name} was heard; play it and capture again"
            )));
        }
    }
    let [from_db, to_db] = [input, reference].map(|spectrum| spectrum.smoothed_db(|_| CELL_OCTAVES));
    let [from_floor_db, to_floor_db] =
        [&from_db, &to_db].map(|levels| levels.iter().copied().fold(f64::MIN, f64::max) - EMPTY_DB);
    let observe = |index: usize| {
        let freq_hz = standard_grid_hz()[index];
        let [from, to] = [input, reference].map(|spectrum| spectrum.scatter_db(freq_hz, CELL_OCTAVES));
        let is_heard = from_db[index] > from_floor_db && to_db[index] > to_floor_db;
        is_heard.then(|| Observation {
            freq_hz,
            level_db: to_db[index] - from_db[index],
            scatter_db: from.hypot(to).hypot(LEAST_SCATTER_DB),
        })
    };
    let observations: Vec<Observation> =
        (0..from_db.len()).step_by(CELL_POINTS).filter_map(observe).collect();
    fit::fit_observations(&observations, settings, progress)
}
