//! Fits bands to noisy levels whose overall offset means nothing, as match EQ needs.

use super::objective::{GAIN_PENALTY, guards};
use super::rounding::rounded_all;
use super::slots::{Offer, SHELF_SPLIT_HZ, default_slots};
use super::solver::{self, Budget, Placed, Point, Problem};
use super::{Effort, FitError, FitSettings, Progress};
use crate::curve::average::median;
use crate::curve::grid::{self, HIGHEST_HZ, LOWEST_HZ};
use crate::filter::{Band, BandKind, response_db};

/// Larger differences are missing content, which no EQ should chase.
const MAX_DIFFERENCE_DB: f64 = 15.0;
const MIN_OBSERVATIONS: usize = 12;
/// The weighted squared miss, in variances, that a band must remove. Three parameters that may
/// search the whole range explain about ten by chance.
const BAND_PRICE: f64 = 20.0;
/// The fullest fit has absorbed some of the noise, so less than the stated scatter takes this much proof.
const OVERFIT: f64 = 4.0;
/// Bands may sit above or below the median level, as if that were known to within about 0.7 dB.
const LEVEL_WEIGHT: f64 = 2.0;
const LEAST_VARIANCE: f64 = 0.02;

/// A level with its standard deviation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Observation {
    pub freq_hz: f64,
    pub level_db: f64,
    pub scatter_db: f64,
}

/// Tries each number of bands, and keeps the one that an information criterion prefers.
pub(crate) fn fit_observations(
    observations: &[Observation],
    settings: &FitSettings,
    progress: &Progress,
) -> Result<Vec<Band>, FitError> {
    settings.check()?;
    let range_hz = settings.range_hz.0..=settings.range_hz.1.min(0.49 * settings.sample_rate_hz);
    let observations: Vec<Observation> =
        observations.iter().copied().filter(|seen| range_hz.contains(&seen.freq_hz)).collect();
    if observations.len() < MIN_OBSERVATIONS {
        return Err(FitError::NoOverlap("the two signals have less than an octave in common".into()));
    }
    let problem = problem(&observations, settings)?;
    let budget = Budget::new(settings.effort, settings.threads);
    let closer_look = if settings.effort == Effort::Quick { Effort::Quick } else { Effort::Thorough };
    let closer_look = Budget::new(closer_look, settings.threads);
    progress.plan(budget.units() * problem.max_bands as u64 + 2 * closer_look.units());
    let mut fits: Vec<Vec<Placed>> = vec![Vec::new()];
    for max_bands in 1..=problem.max_bands {
        fits.push(solver::solve(
            &Problem { max_bands, ..problem.clone() },
            &fits[max_bands - 1],
            budget,
            progress,
        )?);
    }
    let points = &problem.points[..observations.len()];
    // What the fullest fit leaves is the real scatter: less than stated when both signals are the
    // same music, and more when they are not.
    let fullest = &fits[problem.max_bands];
    let freedom = points.len().saturating_sub(4 * fullest.len()).max(points.len() / 4) as f64;
    let left = squared_miss(points, fullest, problem.rate_hz).0 / freedom;
    let variance = (OVERFIT * left).min(1.0).max(left).max(LEAST_VARIANCE);
    let price = |fit: &[Placed]| {
        let (miss, level_db) = squared_miss(points, fit, problem.rate_hz);
        miss / variance + LEVEL_WEIGHT * level_db.powi(2) + BAND_PRICE * fit.len() as f64
    };
    let mut best = fits.iter().min_by(|a, b| price(a).total_cmp(&price(b))).unwrap_or(fullest).clone();
    // Each fit grew out of the last, so an early misplaced band may have stayed, with another to mend it.
    for max_bands in (1..=best.len()).rev().take(2) {
        let fresh = solver::solve(&Problem { max_bands, ..problem.clone() }, &[], closer_look, progress)?;
        if price(&fresh) < price(&best) {
            best = fresh;
        }
    }
    let mut bands = rounded_all(&problem, &best);
    bands.sort_by(|a, b| a.freq_hz().total_cmp(&b.freq_hz()));
    progress.finish();
    Ok(bands)
}

fn problem(observations: &[Observation], settings: &FitSettings) -> Result<Problem, FitError> {
    let middle_db = median(&observations.iter().map(|seen| seen.level_db).collect::<Vec<_>>());
    let total_weight: f64 = observations.iter().map(|seen| seen.scatter_db.powi(-2)).sum();
    let point = |seen: &Observation| {
        let (wanted_db, weight) = (
            (seen.level_db - middle_db).clamp(-MAX_DIFFERENCE_DB, MAX_DIFFERENCE_DB),
            seen.scatter_db.powi(-2),
        );
        // Taking the squared mean miss away again frees the overall level.
        Point {
            mean_weight: -weight * total_weight / (total_weight + LEVEL_WEIGHT),
            ceiling_db: MAX_DIFFERENCE_DB,
            ..Point::new(seen.freq_hz, wanted_db, weight)
        }
    };
    let mut points: Vec<Point> = observations.iter().map(point).collect();
    let (low, high) = (points[0], points[points.len() - 1]);
    let highest_db = points.iter().map(|point| point.wanted_db).fold(0.0, f64::max);
    let is_unseen = |freq_hz: &f64| {
        !(low.freq_hz..=high.freq_hz).contains(freq_hz) && *freq_hz < 0.49 * settings.sample_rate_hz
    };
    let unseen = grid::log_grid_hz(LOWEST_HZ, HIGHEST_HZ, 1.1).into_iter().filter(is_unseen);
    let ceiling_db = highest_db + 3.0;
    points.extend(
        unseen
            .map(|freq_hz| Point { ceiling_db, ..Point::new(freq_hz, 0.0, 0.0) })
            .chain(guards(ceiling_db, settings.sample_rate_hz)),
    );

    let mut slots = default_slots(settings, high.freq_hz.max(SHELF_SPLIT_HZ));
    // With the level free, a low shelf is a high shelf upside down; each keeps to its own half.
    for slot in &mut slots {
        match slot.kind {
            BandKind::LowShelf => (slot.freq_hz.1, slot.q.1) = (SHELF_SPLIT_HZ, 1.0),
            BandKind::HighShelf => (slot.freq_hz, slot.q.1) = ((SHELF_SPLIT_HZ, 16_000.0), 1.0),
            _ => {}
        }
    }
    let offer = Offer::new(settings, slots, &[])?;
    Ok(Problem {
        max_bands: offer.count,
        gain_penalty: GAIN_PENALTY,
        ..Problem::new(settings.sample_rate_hz, points, offer.slots)
    })
}

/// The weighted sum of squares about the best overall level, and that level.
fn squared_miss(points: &[Point], placed: &[Placed], rate_hz: f64) -> (f64, f64) {
    let bands: Vec<Band> = placed.iter().map(|placed| placed.band).collect();
    let total_db =
        response_db(&bands, &points.iter().map(|point| point.freq_hz).collect::<Vec<_>>(), rate_hz);
    let moment = |power: i32| {
        points
            .iter()
            .zip(&total_db)
            .map(|(point, total)| point.weight * (total - point.wanted_db).powi(power))
            .sum::<f64>()
    };
    (moment(2) - moment(1).powi(2) / moment(0), moment(1) / moment(0))
}
