//! A recipe as the fit and its report both see it: who is what, what is aimed for, and how loud each speaker is.

use std::ops::Range;
use std::sync::Arc;

use super::chain::Chain;
use super::impulses::summed_impulse;
use super::position::Position;
use super::recipe::{Speaker, SystemRecipe};
use super::response::{Response, summed};
use super::timing::why_untimed;
use super::way::Way;
use crate::curve::Impulse;
use crate::curve::average::{across, median, power_mean_db};
use crate::curve::grid::{self, standard_grid_hz};
use crate::curve::smooth::{moving_average, moving_median};
use crate::filter::{BandKind, response_db};
use crate::fit::plan::{difference, shifted, sum, within};
use crate::fit::rooms::Passband;
use crate::fit::target_models::{shaping_db, target_db};
use crate::fit::{FitError, Mode};

/// A speaker's level is taken from here: above the modes, and below where its aim at the microphone matters.
const MAIN_LEVEL_HZ: (f64, f64) = (250.0, 4000.0);
/// Subwoofers may play higher, but are hardly used there.
const SUBWOOFER_LEVEL_UP_TO_HZ: f64 = 120.0;

pub(crate) struct Survey<'a> {
    pub recipe: &'a SystemRecipe,
    /// The recipe's, at the seats where people sit. Normalised ones have been brought to one level.
    /// There is one for each output, so each driver is here twice: for left and for right.
    pub speakers: Vec<Speaker>,
    /// Indices among the speakers.
    pub mains: Vec<(usize, Position)>,
    pub subwoofers: Vec<usize>,
    /// Those of the left speaker, from the bass up.
    pub drivers: Vec<(usize, Way)>,
    /// The target on the standard grid, without and with the user's bass, treble and tilt.
    pub base_db: Vec<f64>,
    pub shape_db: Vec<f64>,
    /// The name of a measurement whose level says nothing.
    pub normalised: Option<String>,
    /// Why the subwoofers' phases cannot be compared with each other's, and with the other speakers'.
    pub subwoofers_untimed: Option<String>,
    pub sum_untimed: Option<String>,
}

impl<'a> Survey<'a> {
    pub fn new(recipe: &'a SystemRecipe) -> Result<Self, FitError> {
        recipe.check()?;
        let mut speakers = recipe.speakers.clone();
        let drivers = recipe.drivers();
        if !drivers.is_empty() {
            let sides = |&(index, way): &(usize, Way)| {
                ["L", "R"].map(|side| Speaker {
                    name: format!("{} {side}", way.name()),
                    ..recipe.speakers[index].clone()
                })
            };
            speakers = drivers.iter().flat_map(sides).collect();
        }
        if let Some(behind) = recipe.seat_behind() {
            speakers.iter_mut().for_each(|speaker| drop(speaker.seats.remove(behind)));
        }
        let (mains, subwoofers) = (recipe.positions().map_err(FitError::Setting)?, recipe.subwoofers());
        let model = mains.iter().min_by_key(|(_, position)| *position).map(|&(index, _)| &speakers[index]);
        let base_db = target_db(&recipe.target, Mode::Room).unwrap_or_else(|| own_response_db(model));
        let mut all_seats = speakers.iter().flat_map(|speaker| &speaker.seats);
        let mut survey = Self {
            shape_db: sum(&base_db, &shaping_db(&recipe.settings.shaping, recipe.settings.sample_rate_hz)),
            base_db,
            normalised: all_seats.find(|seat| seat.is_normalised).map(|seat| seat.name.clone()),
            subwoofers_untimed: why_untimed(
                recipe,
                &Vec::from_iter(subwoofers.iter().map(|&index| &speakers[index])),
            ),
            sum_untimed: why_untimed(recipe, &Vec::from_iter(&speakers)),
            recipe,
            speakers,
            mains,
            subwoofers,
            drivers: drivers.iter().enumerate().map(|(order, &(_, way))| (2 * order, way)).collect(),
        };
        // A guess at a driver's level or timing would be a speaker with a hole in it.
        let no_level = survey.normalised.as_ref().map(|name| format!("\"{name}\" is normalised to its peak"));
        if let Some(cause) = survey.sum_untimed.clone().or(no_level).filter(|_| !drivers.is_empty()) {
            return Err(FitError::Setting(format!(
                "{cause}. Drivers must be measured with phase, at one volume, from one place and with one timing reference"
            )));
        }
        if survey.normalised.is_some() {
            survey.take_levels_as_matched();
        }
        Ok(survey)
    }

    pub fn rate_hz(&self) -> f64 {
        self.recipe.settings.sample_rate_hz
    }

    pub fn seat_count(&self) -> usize {
        self.speakers[0].seats.len()
    }

    /// What the subwoofers give together at each seat, each through its chain.
    pub(super) fn bass(&self, chains: &[Chain]) -> Vec<Arc<Response>> {
        let drives = Vec::from_iter(chains.iter().map(|chain| chain.drive(self.rate_hz())));
        let at_seat = |seat: usize| {
            let each = self.subwoofers.iter().map(|&index| &*self.speakers[index].seats[seat]);
            let parts = Vec::from_iter(each.zip(drives.iter().map(Vec::as_slice)));
            Arc::new(summed(&parts, self.subwoofers_untimed.is_none()))
        };
        (0..self.seat_count()).map(at_seat).collect()
    }

    /// The impulse response of these outputs together at a seat. Without a shared time it is the first one's alone,
    /// and without its crossover.
    pub fn impulse_of(&self, parts: &[(usize, Chain)], seat: usize) -> Option<Impulse> {
        let mut parts = parts.to_vec();
        if self.sum_untimed.is_some() {
            parts.truncate(1);
            parts
                .iter_mut()
                .for_each(|(_, chain)| chain.bands.retain(|band| band.kind() != BandKind::HighPass));
        }
        let parts =
            Vec::from_iter(parts.iter().map(|(output, chain)| (&*self.speakers[*output].seats[seat], chain)));
        summed_impulse(&parts, self.rate_hz())
    }

    /// What these outputs give together at each seat, each through its chain. The first gives the sum its time.
    pub(super) fn heard(&self, parts: &[(usize, Chain)]) -> Vec<Arc<Response>> {
        let drives = Vec::from_iter(parts.iter().map(|(_, chain)| chain.drive(self.rate_hz())));
        let at_seat = |seat: usize| {
            let each = parts.iter().map(|(output, _)| &*self.speakers[*output].seats[seat]);
            Arc::new(summed(
                &Vec::from_iter(each.zip(drives.iter().map(Vec::as_slice))),
                self.sum_untimed.is_none(),
            ))
        };
        self.with_impulses((0..self.seat_count()).map(at_seat).collect(), parts)
    }

    /// Gives the sums of these outputs their impulse responses, if the settings need them.
    pub(super) fn with_impulses(
        &self,
        mut sums: Vec<Arc<Response>>,
        parts: &[(usize, Chain)],
    ) -> Vec<Arc<Response>> {
        for (seat, sum) in sums.iter_mut().enumerate() {
            Arc::make_mut(sum).impulse =
                self.recipe.settings.extras.use_for_impulses().and_then(|_| self.impulse_of(parts, seat));
        }
        sums
    }

    /// What a speaker's first stage adds where its level is taken.
    pub(super) fn first_stage_db(&self, speaker: &Speaker) -> f64 {
        let freqs_hz = &standard_grid_hz()[grid::span_of(MAIN_LEVEL_HZ.0, MAIN_LEVEL_HZ.1)];
        speaker
            .first_stage
            .as_ref()
            .map_or(0.0, |first| median(&response_db(&first.bands, freqs_hz, first.rate_hz)))
    }

    /// How far a speaker lies above the target.
    pub(super) fn main_level_db(&self, seats: &[Arc<Response>]) -> f64 {
        let (span, levels_db) = (shared_span(seats), mean_levels_db(seats));
        // A measurement of the bass alone gives its last octave and a half.
        let top_hz = MAIN_LEVEL_HZ.1.min(grid::ends_hz(&span).1);
        let counted = grid::span_of(MAIN_LEVEL_HZ.0.min(top_hz / 3.0), top_hz);
        median(&difference(&smoothed(&levels_db), &self.base_db)[grid::overlap(&span, &counted)])
    }

    /// The same for subwoofers, which play the user's extra bass too.
    pub(super) fn bass_level_db(&self, seats: &[Arc<Response>], limits: Passband) -> f64 {
        let passband = limits.part_of(&shared_span(seats));
        let counted = grid::span_of(0.0, SUBWOOFER_LEVEL_UP_TO_HZ.max(2.0 * grid::ends_hz(&passband).0));
        median(
            &difference(&smoothed(&mean_levels_db(seats)), &self.shape_db)
                [grid::overlap(&passband, &counted)],
        )
    }

    /// The sums cannot be predicted without levels, so the user is trusted to have matched them.
    fn take_levels_as_matched(&mut self) {
        let shared_db = 20.0 * (self.subwoofers.len() as f64).log10();
        for index in 0..self.speakers.len() {
            let seats = &self.speakers[index].seats;
            let level_db = if self.subwoofers.contains(&index) {
                self.bass_level_db(seats, passband(seats)) + shared_db
            } else {
                self.main_level_db(seats)
            };
            for seat in &mut self.speakers[index].seats {
                Arc::make_mut(seat).levels_db = shifted(&seat.levels_db, -level_db);
            }
        }
    }
}

/// The points of the standard grid that were measured at every seat.
pub(super) fn shared_span(seats: &[Arc<Response>]) -> Range<usize> {
    seats.iter().fold(0..standard_grid_hz().len(), |span, seat| grid::overlap(&span, &seat.span))
}

pub(super) fn passband(seats: &[Arc<Response>]) -> Passband {
    Passband::find(&mean_levels_db(seats), &shared_span(seats), None)
}

pub(super) fn mean_levels_db(seats: &[Arc<Response>]) -> Vec<f64> {
    across(&Vec::from_iter(seats.iter().map(|seat| &seat.levels_db)), power_mean_db)
}

fn smoothed(levels_db: &[f64]) -> Vec<f64> {
    moving_average(levels_db, |_| 1.0 / 3.0)
}

/// The broad balance of the first speaker, which all the others are then matched to. Its bass is held, since
/// the subwoofers play lower than it does.
fn own_response_db(speaker: Option<&Speaker>) -> Vec<f64> {
    let Some(Speaker { seats, .. }) = speaker else { return vec![0.0; standard_grid_hz().len()] };
    let played = passband(seats).part_of(&shared_span(seats));
    within(&played, &mean_levels_db(seats), |levels| moving_average(&moving_median(levels, 2.0), |_| 1.0))
}
