//! Bands for a curve that was drawn by hand: one for each shape, and none for the wobble of the hand.

use super::channel_fit::ChannelFit;
use super::plan::difference;
use super::refit::place;
use super::rounding::rounded_all;
use super::solver::{self, Budget, Placed, Problem};
use super::{FitError, FitSettings, MAX_BANDS, Progress, fit_curve};
use crate::curve::smooth::moving_maximum;
use crate::curve::{Curve, standard_grid_hz};
use crate::filter::{Band, response_db};

/// The bands may miss by this much, plus this share of the largest change within this many octaves.
const WOBBLE_DB: f64 = 0.4;
const WOBBLE_SHARE: f64 = 0.15;
const NEARBY_OCTAVES: f64 = 3.0;
const UNTOUCHED_DB: f64 = 0.1;

/// Where the curve is mostly still the response of `playing`, those bands stay and new ones follow them.
pub(crate) fn fit_drawing(
    drawn: &Curve,
    playing: &[Band],
    settings: &FitSettings,
    progress: &Progress,
) -> Result<Vec<Band>, FitError> {
    if settings.within_db.is_some() {
        return fit_curve(drawn, settings, progress);
    }
    let drawn_db: Vec<f64> = standard_grid_hz().iter().map(|&freq_hz| drawn.level_at(freq_hz)).collect();
    let change_db = difference(&drawn_db, &response_db(playing, standard_grid_hz(), settings.sample_rate_hz));
    let untouched = change_db.iter().filter(|change_db| change_db.abs() < UNTOUCHED_DB).count();
    if !playing.is_empty()
        && 2 * untouched > change_db.len()
        && let Some(bands) = added_to(playing, drawn, &change_db, settings, progress)?
    {
        progress.finish();
        return Ok(bands);
    }

    let (fit, problem) = ChannelFit::of_curve(drawn, settings, progress)?;
    let (budget, mut placed) = (Budget::new(settings.effort, settings.threads), Vec::new());
    progress.plan(budget.units() * problem.max_bands as u64);
    for max_bands in 1..=problem.max_bands {
        if is_close(&fit, &problem, &placed, &drawn_db) {
            break;
        }
        placed = solver::solve(&Problem { max_bands, ..problem.clone() }, &placed, budget, progress)?;
    }
    progress.finish();
    Ok(fit.finish(&problem, placed))
}

/// Nothing if there is no room for the bands that this would take.
fn added_to(
    playing: &[Band],
    drawn: &Curve,
    change_db: &[f64],
    settings: &FitSettings,
    progress: &Progress,
) -> Result<Option<Vec<Band>>, FitError> {
    let mut settings = settings.clone();
    if settings.bands.is_none() && settings.layout.is_none() {
        settings.bands = Some(MAX_BANDS.min(settings.band_count() + playing.len()));
    }
    let (fit, mut problem) = ChannelFit::of_curve(drawn, &settings, progress)?;
    let Ok(mut placed) = place(playing, &mut problem, &settings) else { return Ok(None) };
    for _ in playing.len()..=problem.max_bands {
        progress.check()?;
        if is_close(&fit, &problem, &placed, change_db) {
            return Ok(Some(rounded_all(&problem, &fit.keeping_promises(&problem, placed))));
        }
        placed = solver::extend(&problem, &placed, progress);
    }
    Ok(None)
}

fn is_close(fit: &ChannelFit, problem: &Problem, placed: &[Placed], change_db: &[f64]) -> bool {
    let sizes_db: Vec<f64> = change_db.iter().map(|change_db| change_db.abs()).collect();
    let nearby_db = moving_maximum(&sizes_db, NEARBY_OCTAVES);
    let mut misses =
        fit.misses_db(&rounded_all(problem, placed)).into_iter().zip(&nearby_db[fit.judged.clone()]);
    misses.all(|(miss_db, nearby_db)| miss_db <= WOBBLE_DB + WOBBLE_SHARE * nearby_db)
}
