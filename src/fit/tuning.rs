//! Tuning by ear: bands follow a change in what is wanted, and keep all else that they do. So whatever
//! the user has edited stays, and the bands need not have come from a fit.

use std::ops::Range;

use super::assignment::{assign, nearest};
use super::channel_fit::ChannelFit;
use super::no_boost::{NO_BOOST_DB, without_boost};
use super::objective::{LOSS_STEP, PAST_MAX_BOOST, TREBLE_HZ, guards, outside_weight};
use super::plan::{ChannelPlan, difference};
use super::refit::{Need, extended};
use super::rounding::rounded_all;
use super::slots::{Offer, default_slots_in_halves};
use super::snapping::snapped;
use super::solver::{self, OPPOSED_DB, Placed, Point, Problem};
use super::target_models::shaping_db;
use super::{FitError, FitSettings, MAX_BANDS, Progress, Shaping, Slot};
use crate::curve::grid::{self, HIGHEST_HZ, LOWEST_HZ, standard_grid_hz};
use crate::filter::{Band, peak_db, response_db};

const TREBLE_WEIGHT: f64 = 0.5;
/// A band is added when the others miss the change by more than this share of it, plus this many dB.
const FOLLOWED_SHARE: f64 = 0.1;
const FOLLOWED_DB: f64 = 0.05;
/// With it, the RMS miss must fall to this share of what it was.
const USEFUL_SHARE: f64 = 0.9;
const FOLLOWED_UP_TO_HZ: f64 = 16_000.0;
/// One for each of bass, treble and tilt, and one to spare.
const MOST_ADDED: usize = 4;

/// A change to one channel's response, and what the bands must respect while they make it.
pub(crate) struct Change {
    /// On the standard grid.
    by_db: Vec<f64>,
    ceiling_db: Vec<f64>,
    span: Range<usize>,
    offer: Offer,
    freq_lists: Vec<Vec<f64>>,
    /// The channel's bands that may not move.
    fixed: Vec<Band>,
    never_boost: bool,
    rate_hz: f64,
}

impl Change {
    /// From one plan to another, which has these settings.
    pub fn between(
        [from, to]: [&ChannelPlan; 2],
        fixed: Vec<Band>,
        settings: &FitSettings,
    ) -> Result<Self, FitError> {
        // Bands may have been added and locked by hand, past the count that a fit would allow.
        let (_, problem) = ChannelFit::of_plan(to, &[], settings, &Progress::new())?;
        let count = problem.max_bands.saturating_sub(fixed.len());
        let limit_db = settings.chosen_max_boost_db().map_or(1e3, |limit_db| PAST_MAX_BOOST * limit_db);
        let ceiling_db = match &to.room {
            Some(limits) => limits.ceiling_db.clone(),
            None => vec![if settings.never_boost { 0.0 } else { limit_db }; standard_grid_hz().len()],
        };
        Ok(Self {
            by_db: difference(&Vec::from_iter(to.wanted_db()), &Vec::from_iter(from.wanted_db())),
            ceiling_db,
            span: to.span.clone(),
            offer: Offer { slots: problem.slots, count },
            freq_lists: problem.freq_lists,
            fixed,
            never_boost: settings.never_boost,
            rate_hz: settings.sample_rate_hz,
        })
    }

    /// From one taste to another, for bands that no recipe limits.
    pub fn of_taste([from, to]: [&Shaping; 2], fixed: Vec<Band>, rate_hz: f64) -> Result<Self, FitError> {
        let settings =
            FitSettings { sample_rate_hz: rate_hz, bands: Some(MAX_BANDS), ..FitSettings::default() };
        Ok(Self {
            by_db: difference(&shaping_db(to, rate_hz), &shaping_db(from, rate_hz)),
            ceiling_db: vec![1e3; standard_grid_hz().len()],
            span: 0..standard_grid_hz().len(),
            offer: Offer::new(&settings, default_slots_in_halves(&settings, HIGHEST_HZ), &[])?,
            freq_lists: Vec::new(),
            fixed,
            never_boost: false,
            rate_hz,
        })
    }

    /// The `untuned` bells and shelves in their order, and then up to `room` more, if they cannot follow alone.
    /// They set out from `playing`, which is the same bands after an earlier change, so that they never leap.
    pub fn followed_by(
        &self,
        untuned: &[Band],
        playing: &[Band],
        room: usize,
        progress: &Progress,
    ) -> Vec<Band> {
        let mut problem = self.problem(untuned);
        let added =
            place(playing.get(untuned.len()..).unwrap_or_default(), &mut problem.slots, &problem.homes);
        let moved = problem.homes.iter().zip(playing).map(|(home, &band)| Placed { band, ..*home });
        let placed = solver::refine(&problem, &moved.chain(added).collect::<Vec<_>>(), progress);

        let most = self.offer.count.min(untuned.len() + room.min(MOST_ADDED));
        let allowed_db =
            FOLLOWED_DB + FOLLOWED_SHARE * self.by_db.iter().map(|db| db.abs()).fold(0.0, f64::max);
        let need = Need { most, allowed_db, useful_share: USEFUL_SHARE };
        let placed = extended(&problem, placed, need, |bands| self.misses_db(&problem, bands), progress);
        let mut placed = snapped(&problem, placed, progress);
        if self.never_boost {
            let fixed = self.fixed_with_gain();
            // A boost that the user made by hand is theirs to keep.
            if peak_db(&[&fixed, untuned].concat(), self.rate_hz) <= NO_BOOST_DB {
                placed = without_boost(&problem, &fixed, placed, progress);
            }
        }
        rounded_all(&problem, &placed)
    }

    fn fixed_with_gain(&self) -> Vec<Band> {
        self.fixed.iter().filter(|band| band.kind().has_gain()).copied().collect()
    }

    fn problem(&self, bands: &[Band]) -> Problem {
        let highest_hz = HIGHEST_HZ.min(0.49 * self.rate_hz);
        let mut points: Vec<Point> = grid::log_grid_hz(LOWEST_HZ, highest_hz, LOSS_STEP.powi(2))
            .into_iter()
            .map(|freq_hz| {
                let inside = if freq_hz < TREBLE_HZ { 1.0 } else { TREBLE_WEIGHT };
                Point::new(freq_hz, 0.0, outside_weight(freq_hz, &self.span).unwrap_or(inside))
            })
            .collect();
        points.extend(guards(0.0, self.rate_hz));
        let freqs_hz: Vec<f64> = points.iter().map(|point| point.freq_hz).collect();
        let (boosts, cuts): (Vec<Band>, Vec<Band>) = bands.iter().partition(|band| band.gain_db() > 0.0);
        let [boosts_db, cuts_db, fixed_db] =
            [boosts, cuts, self.fixed_with_gain()].map(|bands| response_db(&bands, &freqs_hz, self.rate_hz));
        for (index, point) in points.iter_mut().enumerate() {
            let (own_db, by_db) =
                (boosts_db[index] + cuts_db[index], grid::value_at(&self.by_db, point.freq_hz));
            point.wanted_db = own_db + by_db;
            point.ceiling_db = own_db.max(grid::value_at(&self.ceiling_db, point.freq_hz) - fixed_db[index]);
            // What cancelled before may go on cancelling, and the change may be made against a band.
            point.opposed_db = OPPOSED_DB.max(boosts_db[index].min(-cuts_db[index]) + by_db.abs());
        }
        let mut problem = Problem::new(self.rate_hz, points, self.offer.slots.clone());
        problem.freq_lists.clone_from(&self.freq_lists);
        // Each band is drawn back to where it was before the tuning, since the user has perhaps set it there.
        problem.homes = place(bands, &mut problem.slots, &[]);
        problem
    }

    fn misses_db(&self, problem: &Problem, bands: &[Band]) -> Vec<f64> {
        let is_judged = |point: &&Point| {
            point.freq_hz <= FOLLOWED_UP_TO_HZ
                && point.weight > 0.0
                && outside_weight(point.freq_hz, &self.span).is_none()
        };
        let (freqs_hz, wanted_db): (Vec<f64>, Vec<f64>) =
            problem.points.iter().filter(is_judged).map(|point| (point.freq_hz, point.wanted_db)).unzip();
        let total_db = response_db(bands, &freqs_hz, self.rate_hz);
        difference(&total_db, &wanted_db).into_iter().map(f64::abs).collect()
    }
}

/// A band that no slot holds was put there by the user or by a preset, so a slot stretches to it.
fn place(bands: &[Band], slots: &mut Vec<Slot>, others: &[Placed]) -> Vec<Placed> {
    let free: Vec<usize> =
        (0..slots.len()).filter(|&slot| others.iter().all(|other| other.slot != slot)).collect();
    let assigned = assign(bands, &Vec::from_iter(free.iter().map(|&slot| slots[slot])));
    let mut taken: Vec<Option<usize>> = assigned.into_iter().map(|index| Some(free[index?])).collect();
    taken.extend(others.iter().map(|other| Some(other.slot)));
    let mut placed = Vec::new();
    for (index, &band) in bands.iter().enumerate() {
        let found = taken[index].or_else(|| nearest(&band, slots, |slot| taken.contains(&Some(slot))));
        let slot = found.unwrap_or_else(|| {
            slots.push(Slot::new(band.kind()));
            slots.len() - 1
        });
        (slots[slot], taken[index]) = (slots[slot].stretched_to(&band), Some(slot));
        placed.push(Placed { slot, band });
    }
    placed
}
