//! Fits that begin from given bands, and move them no further than is needed. There is no search, so
//! a small change in what is wanted makes a small change in the bands.

use super::assignment::{assign, nearest};
use super::channel_fit::ChannelFit;
use super::plan::{ChannelPlan, highest};
use super::rounding::rounded_all;
use super::slots::narrowed;
use super::solver::{self, Placed, Problem};
use super::{FitError, FitSettings, Mode, Progress, Slot, rooms};
use crate::curve::average::rms;
use crate::filter::Band;

/// Unless the user has named a miss, a band is added only for a miss that is larger than this.
const NEEDED_DB: f64 = 1.0;
const USEFUL_SHARE: f64 = 0.97;

/// When another band is worth adding.
pub(super) struct Need {
    /// The bands in all.
    pub most: usize,
    /// Some miss must be larger than this.
    pub allowed_db: f64,
    /// With the band, the RMS miss must fall to this share of what it was.
    pub useful_share: f64,
}

/// The bands of `start` in their order, and then any that had to be added.
pub(crate) fn refit_channel(
    plan: &ChannelPlan,
    locked: &[Band],
    start: &[Band],
    settings: &FitSettings,
    progress: &Progress,
) -> Result<Vec<Band>, FitError> {
    let added = rooms::high_pass(plan, settings, locked)?;
    let mut settings = settings.clone();
    if settings.bands.is_none() && settings.layout.is_none() {
        settings.bands = Some(settings.band_count().max(locked.len() + added.len() + start.len()));
    }
    let (fit, mut problem) = ChannelFit::of_plan(plan, &[locked, &added].concat(), &settings, progress)?;
    let start = place(start, &mut problem, &settings)?;
    if let Some(limits) = plan.room.as_ref().filter(|_| settings.layout.is_some()) {
        rooms::split_layout(&mut problem, limits, &start);
    }
    let placed = solver::refine(&problem, &start, progress);
    let placed = match settings.within_db {
        Some(within_db) => brought_within(&fit, &problem, placed, within_db),
        None => {
            let need = Need { most: problem.max_bands, allowed_db: NEEDED_DB, useful_share: USEFUL_SHARE };
            extended(&problem, placed, need, |bands| fit.misses_db(bands), progress)
        }
    };
    progress.check()?;
    Ok([rounded_all(&problem, &fit.keeping_promises(&problem, placed)), added].concat())
}

/// Adds bands one by one, for as long as they are needed and help.
pub(super) fn extended(
    problem: &Problem,
    mut placed: Vec<Placed>,
    Need { most, allowed_db, useful_share }: Need,
    misses_db: impl Fn(&[Band]) -> Vec<f64>,
    progress: &Progress,
) -> Vec<Placed> {
    while placed.len() < most {
        let before_db = misses_db(&rounded_all(problem, &placed));
        if highest(&before_db) <= allowed_db {
            break;
        }
        let more = solver::extend(problem, &placed, progress);
        let after_db = misses_db(&rounded_all(problem, &more));
        if more.len() == placed.len() || rms(after_db) > useful_share * rms(before_db) {
            break;
        }
        placed = more;
    }
    placed
}

/// Adds bands one by one until the miss is allowed, or there is no more room.
fn brought_within(
    fit: &ChannelFit,
    problem: &Problem,
    mut placed: Vec<Placed>,
    within_db: f64,
) -> Vec<Placed> {
    let corridor = fit.with_corridor(problem, within_db);
    let is_within = |placed: &[Placed]| fit.largest_miss_db(&rounded_all(problem, placed)) <= within_db;
    if !is_within(&placed) {
        placed = solver::refine(&corridor, &placed, fit.progress);
    }
    for _ in placed.len()..problem.max_bands {
        if is_within(&placed) {
            break;
        }
        placed = solver::extend(&corridor, &placed, fit.progress);
    }
    placed
}

/// Gives each band a slot, which is then its home. A layout or a room draws a band into its bounds,
/// while our own slots for headphones stretch to hold it, as far as the user's limits allow.
pub(super) fn place(
    start: &[Band],
    problem: &mut Problem,
    settings: &FitSettings,
) -> Result<Vec<Placed>, FitError> {
    if start.len() > problem.max_bands {
        let (count, room) = (start.len(), problem.max_bands);
        return Err(FitError::Setting(format!("there are {count} bands to start from, and room for {room}")));
    }
    let mut slots = assign(start, &problem.slots);
    for (index, band) in start.iter().enumerate() {
        if slots[index].is_some() {
            continue;
        }
        slots[index] = if settings.layout.is_some() || settings.mode == Mode::Room {
            nearest(band, &problem.slots, |slot| slots.contains(&Some(slot)))
        } else {
            narrowed(&Slot::new(band.kind()).stretched_to(band), settings).map(|slot| {
                problem.slots.push(slot);
                problem.slots.len() - 1
            })
        };
    }
    let placed = |(&band, slot): (&Band, Option<usize>)| {
        let (kind, freq_hz) = (band.kind().label().to_lowercase(), band.freq_hz());
        let room = if settings.layout.is_some() { "the layout has" } else { "the limits leave" };
        let refusal =
            format!("{room} no place for the {kind} at {freq_hz:.0} Hz that the fit is to start from");
        slot.map(|slot| Placed { slot, band }).ok_or(FitError::Setting(refusal))
    };
    let placed: Vec<Placed> = start.iter().zip(slots).map(placed).collect::<Result<_, _>>()?;
    problem.homes.clone_from(&placed);
    Ok(placed)
}
