//! Fits one channel: sets the problem, searches, rounds, and keeps the promises that the settings make.

use super::no_boost::without_boost;
use super::objective::{self, TREBLE_HZ, Treble};
use super::plan::{ChannelPlan, highest};
use super::rounding::rounded_all;
use super::slots::{Offer, default_slots, default_slots_in_halves, restrain};
use super::snapping::snapped;
use super::solver::{self, Budget, Placed, Problem};
use super::{Effort, FitError, FitSettings, MAX_BANDS, Perceptual, Progress, assess, hearing, rooms};
use crate::curve::Curve;
use crate::curve::grid::{self, HIGHEST_HZ, standard_grid_hz};
use crate::filter::{Band, BandKind, response_db};

/// The search aims this share inside an allowed miss, since a wall gives a little.
const CORRIDOR_SHARE: f64 = 0.9;
/// Before trying more bands than this one by one, the search checks that all of them would do.
const MANY_BANDS: usize = 12;

/// Bands whose response follows a curve as it is, with no target, alignment, smoothing or cap.
///
/// It uses the settings' sample rate, layout, band count, limits, range, effort, `never_boost` and
/// `within_db`. Without a layout, bells may go up to 20 kHz.
pub fn fit_curve(wanted: &Curve, settings: &FitSettings, progress: &Progress) -> Result<Vec<Band>, FitError> {
    let (fit, problem) = ChannelFit::of_curve(wanted, settings, progress)?;
    progress.plan(settings.work_units());
    let bands = fit.run(&problem)?;
    progress.finish();
    Ok(bands)
}

/// The new bands for one channel, to go with its locked ones.
pub(crate) fn fit_channel(
    plan: &ChannelPlan,
    locked: &[Band],
    settings: &FitSettings,
    progress: &Progress,
) -> Result<Vec<Band>, FitError> {
    let added = rooms::high_pass(plan, settings, locked)?;
    let (fit, mut problem) = ChannelFit::of_plan(plan, &[locked, &added].concat(), settings, progress)?;
    match &plan.room {
        Some(limits) if settings.layout.is_some() => {
            let trial = solver::solve(&problem, &[], Budget::new(Effort::Quick, 1), progress)?;
            rooms::split_layout(&mut problem, limits, &trial);
        }
        Some(_) => {}
        None => {
            let left_db: Vec<f64> = problem.points.iter().map(|point| point.wanted_db).collect();
            restrain(&mut problem.slots, &left_db, settings);
        }
    }
    let bands = match plan.room.as_ref().filter(|_| settings.room.extras.perceptual == Perceptual::Loss) {
        Some(limits) => {
            let usual =
                solver::solve(&problem, &[], Budget::new(settings.effort, settings.threads), progress)?;
            fit.finish(
                &problem,
                hearing::up_the_score((plan, limits), &fit.locked, &problem, usual, progress),
            )
        }
        None => fit.run(&problem)?,
    };
    Ok([added, bands].concat())
}

impl FitSettings {
    /// Lowers the band count if it would not leave a profile room for `places` other bands.
    pub(crate) fn reserve(&mut self, places: usize) -> Result<(), FitError> {
        let Some(most) = MAX_BANDS.checked_sub(places) else {
            return Err(FitError::Setting(format!(
                "{places} bands are kept, and a profile holds {MAX_BANDS}"
            )));
        };
        if self.band_count() > most {
            self.bands = Some(most);
        }
        Ok(())
    }

    /// Leaves room for a first stage's bands, and keeps the others below the Schroeder frequency.
    pub(crate) fn follow_first_stage(&mut self, bands: usize, schroeder_hz: f64) -> Result<(), FitError> {
        if self.layout.is_none() {
            let highest_hz = schroeder_hz.max(self.limits.min_freq_hz.unwrap_or(0.0));
            self.limits.max_freq_hz =
                Some(self.limits.max_freq_hz.map_or(highest_hz, |own_hz| own_hz.min(highest_hz)));
        }
        self.reserve(bands)
    }

    /// What one channel's fit adds to a [`Progress`].
    pub(crate) fn work_units(&self) -> u64 {
        let searches = if self.within_db.is_some() { 2 * self.band_count() as u64 } else { 1 };
        searches * Budget::new(self.effort, self.threads).units()
    }
}

pub(super) struct ChannelFit<'a> {
    pub settings: &'a FitSettings,
    pub progress: &'a Progress,
    /// The locked bells and shelves, which do part of the job. Other shapes, such as a high-pass, are
    /// there to remove something, and the fit must not put it back.
    locked: Vec<Band>,
    /// On the standard grid, and the part of it where `within_db` must hold.
    wanted_db: Vec<f64>,
    pub judged: std::ops::Range<usize>,
}

impl<'a> ChannelFit<'a> {
    pub fn of_curve(
        wanted: &Curve,
        settings: &'a FitSettings,
        progress: &'a Progress,
    ) -> Result<(Self, Problem), FitError> {
        settings.check()?;
        let span =
            grid::span_of(settings.range_hz.0, settings.range_hz.1.min(0.49 * settings.sample_rate_hz));
        if span.is_empty() {
            return Err(FitError::NoOverlap("the fitted range is empty".into()));
        }
        let levels = standard_grid_hz().iter().enumerate();
        let wanted_db: Vec<f64> =
            levels.map(|(i, &hz)| if span.contains(&i) { wanted.level_at(hz) } else { 0.0 }).collect();
        let offer = Offer::new(settings, default_slots(settings, HIGHEST_HZ), &[])?;
        let problem = objective::problem(&wanted_db, &span, Treble::PointByPoint, 0.0, offer, settings);
        Ok(Self { settings, progress, locked: Vec::new(), wanted_db, judged: span }.with_rest_of(problem))
    }

    pub fn of_plan(
        plan: &ChannelPlan,
        locked: &[Band],
        settings: &'a FitSettings,
        progress: &'a Progress,
    ) -> Result<(Self, Problem), FitError> {
        let wanted_db: Vec<f64> = plan.wanted_db().collect();
        let problem = match &plan.room {
            Some(limits) => rooms::problem(plan, limits, locked, settings)?,
            None => {
                let offer = Offer::new(settings, default_slots_in_halves(settings, TREBLE_HZ), locked)?;
                objective::problem(&wanted_db, &plan.span, Treble::ByMean, plan.taste_db, offer, settings)
            }
        };
        let locked = locked.iter().filter(|band| band.kind().has_gain()).copied().collect();
        Ok(Self { settings, progress, locked, wanted_db, judged: assess::judged_span(plan) }
            .with_rest_of(problem))
    }

    pub fn run(&self, problem: &Problem) -> Result<Vec<Band>, FitError> {
        let budget = Budget::new(self.settings.effort, self.settings.threads);
        let Some(within_db) = self.settings.within_db else {
            return Ok(self.finish(problem, solver::solve(problem, &[], budget, self.progress)?));
        };
        let corridor = self.with_corridor(problem, within_db);
        // The plain fit is the more restrained, so the corridor only helps where that falls short.
        let attempt = |max_bands: usize, is_far: bool| -> Result<Vec<Band>, FitError> {
            let [plain, corridor] = [problem, &corridor].map(|each| Problem { max_bands, ..each.clone() });
            let budget = if is_far { Budget::new(Effort::Quick, 1) } else { budget };
            let placed = solver::solve(&plain, &[], budget, self.progress)?;
            let bands = self.finish(&plain, placed.clone());
            if is_far || self.largest_miss_db(&bands) <= within_db {
                return Ok(bands);
            }
            let held = self.finish(&corridor, solver::solve(&corridor, &placed, budget, self.progress)?);
            Ok(if self.largest_miss_db(&held) <= within_db { held } else { bands })
        };
        let mut bands = Vec::new();
        for count in 1..=problem.max_bands {
            let miss_db = self.largest_miss_db(&bands);
            if miss_db <= within_db {
                break;
            }
            if count == MANY_BANDS + 1 {
                let most = attempt(problem.max_bands, false)?;
                if self.largest_miss_db(&most) > within_db {
                    return Ok(most);
                }
            }
            // While one more band cannot be enough, a quick search keeps the way short.
            bands = attempt(count, miss_db > 4.0 * within_db && count < problem.max_bands)?;
        }
        Ok(bands)
    }

    /// The problem with walls at the allowed miss.
    pub fn with_corridor(&self, problem: &Problem, within_db: f64) -> Problem {
        let (low_hz, high_hz) = grid::ends_hz(&self.judged);
        let mut problem = Problem { search_stride: 1, tolerance_db: 0.0, ..problem.clone() };
        for point in problem.points.iter_mut().filter(|point| (low_hz..=high_hz).contains(&point.freq_hz)) {
            point.ceiling_db = point.ceiling_db.min(point.wanted_db + CORRIDOR_SHARE * within_db);
            point.floor_db = point.floor_db.max(point.wanted_db - CORRIDOR_SHARE * within_db);
        }
        problem
    }

    /// Leaves the problem what the locked bands have not done.
    fn with_rest_of(self, mut problem: Problem) -> (Self, Problem) {
        problem.freq_lists =
            self.settings.layout.as_ref().map_or(Vec::new(), |layout| layout.freq_lists.clone());
        if self.settings.never_boost {
            problem.points.iter_mut().for_each(|point| point.ceiling_db = point.ceiling_db.min(0.0));
        }
        let freqs_hz: Vec<f64> = problem.points.iter().map(|point| point.freq_hz).collect();
        for (point, locked_db) in
            problem.points.iter_mut().zip(response_db(&self.locked, &freqs_hz, problem.rate_hz))
        {
            point.wanted_db -= locked_db;
            point.ceiling_db -= locked_db;
            point.floor_db -= locked_db;
        }
        (self, problem)
    }

    /// How far the bands, with the locked ones, are from what is wanted at each point that is judged.
    pub fn misses_db(&self, bands: &[Band]) -> Vec<f64> {
        let freqs_hz = &standard_grid_hz()[self.judged.clone()];
        let total_db = response_db(&[&self.locked, bands].concat(), freqs_hz, self.settings.sample_rate_hz);
        total_db.iter().zip(&self.wanted_db[self.judged.clone()]).map(|(a, b)| (a - b).abs()).collect()
    }

    pub fn largest_miss_db(&self, bands: &[Band]) -> f64 {
        highest(&self.misses_db(bands))
    }

    pub fn keeping_promises(&self, problem: &Problem, placed: Vec<Placed>) -> Vec<Placed> {
        let placed = snapped(problem, placed, self.progress);
        if self.settings.never_boost {
            without_boost(problem, &self.locked, placed, self.progress)
        } else {
            placed
        }
    }

    pub fn finish(&self, problem: &Problem, placed: Vec<Placed>) -> Vec<Band> {
        let mut placed = self.keeping_promises(problem, placed);
        // Bands of like slots go by frequency, and otherwise in the layout's order.
        let family =
            |placed: &Placed| problem.slots.iter().position(|slot| *slot == problem.slots[placed.slot]);
        let is_own_layout = self.settings.layout.is_none();
        let rank = |placed: &Placed| match placed.band.kind() {
            BandKind::LowShelf => (0, family(placed)),
            BandKind::HighShelf => (2, family(placed)),
            _ => (1, family(placed).filter(|_| !is_own_layout)),
        };
        placed.sort_by(|a, b| rank(a).cmp(&rank(b)).then(a.band.freq_hz().total_cmp(&b.band.freq_hz())));
        rounded_all(problem, &placed).into_iter().filter(|band| band.gain_db() != 0.0).collect()
    }
}
