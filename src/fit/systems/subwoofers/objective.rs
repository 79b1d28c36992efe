//! What a search over the subwoofers' settings is asked for.

use super::field::Field;
use super::setting::{COORDINATES, Setting};
use crate::curve::grid::{self, standard_grid_hz};
use crate::fit::solver::Landscape;
use crate::fit::systems::settings::Arrangement;
use crate::fit::systems::survey::{Survey, passband, shared_span};

/// Where the seats are compared, and where the output counts.
pub(crate) const SPREAD_HZ: (f64, f64) = (20.0, 120.0);
/// Up to here they still meet the other speakers, so they must not cancel each other.
const GUARDED_UP_TO_HZ: f64 = 180.0;
/// The search aims this far inside the limit on lost output, since a wall gives a little.
pub(super) const MOST_LOST_DB: f32 = 1.5;
const MARGIN_DB: f32 = 0.12;
const WALL: f32 = 6.0;
/// One frequency may lose this much of what the plain sum has there, apart from that sum's peaks.
const NULL_ALLOWANCE_DB: f32 = 3.0;
const NULL_WEIGHT: f32 = 0.03;
/// What a cut of 10 dB and an all-pass must gain to be worth having. Each one fits the measured seats a little
/// better than the seats between them.
const CUT_COST_DB: f32 = 0.015;
const ALL_PASS_COST_DB: f32 = 0.015;
/// Where the aim is an even response, so much unevenness is worth 1 dB of output.
const OUTPUT_WEIGHT: f32 = 0.6;

/// Its cost is in dB: the spread, or the unevenness, with all that counts against a setting added.
pub(super) struct Objective {
    field: Field,
    aim: Arrangement,
    others_within_db: f32,
    /// How many of the field's frequencies are judged. The rest are only guarded.
    judged: usize,
    /// The judged frequencies that the subwoofers can play, and the target there.
    played: std::ops::Range<usize>,
    shape_db: Vec<f32>,
    /// The plain sum's mean level, and the least that each frequency should keep of it.
    plain_db: f32,
    floor_db: Vec<f32>,
}

impl Objective {
    /// It looks at every n-th point of the standard grid.
    pub fn new(survey: &Survey, stride: usize) -> Self {
        let (settings, count) = (&survey.recipe.settings, survey.subwoofers.len());
        let all_seats =
            Vec::from_iter(survey.subwoofers.iter().flat_map(|&index| survey.speakers[index].seats.clone()));
        let span = grid::overlap(&shared_span(&all_seats), &grid::span_of(SPREAD_HZ.0, GUARDED_UP_TO_HZ));
        let points = Vec::from_iter(span.step_by(stride));
        let up_to = |freq_hz: f64| points.partition_point(|&point| standard_grid_hz()[point] <= freq_hz);
        // One seat has no spread.
        let is_lone = survey.seat_count() == 1 && settings.arrangement == Arrangement::Spread;
        let mut objective = Self {
            field: Field::new(survey, &points),
            aim: if is_lone { Arrangement::Average } else { settings.arrangement },
            others_within_db: settings.others_within_db as f32,
            judged: up_to(SPREAD_HZ.1),
            played: 0..up_to(SPREAD_HZ.1),
            shape_db: points.iter().map(|&point| survey.shape_db[point] as f32).collect(),
            plain_db: 0.0,
            floor_db: Vec::new(),
        };
        if objective.aim != Arrangement::Spread {
            objective.played.start = up_to(passband(&all_seats).low_hz.unwrap_or(0.0).min(SPREAD_HZ.1 / 2.0));
        }
        let plain_db = objective.mean_of_seats(&objective.levels_db(&Setting::PLAIN.repeat(count)));
        objective.plain_db = mean(&plain_db[..objective.judged]);
        let reach = grid::steps_per_octave() as usize / stride / 3;
        let around =
            |at: usize| mean(&plain_db[at.saturating_sub(reach)..plain_db.len().min(at + reach + 1)]);
        objective.floor_db =
            (0..points.len()).map(|at| plain_db[at].min(around(at)) - NULL_ALLOWANCE_DB).collect();
        objective
    }

    fn levels_db(&self, at: &[f32]) -> Vec<f32> {
        let mut levels_db = Vec::new();
        self.field.levels_db(&settings_at(at), &mut levels_db);
        levels_db
    }

    fn seats<'a>(&self, levels_db: &'a [f32]) -> std::slice::ChunksExact<'a, f32> {
        levels_db.chunks_exact(self.field.freqs_hz.len())
    }

    fn mean_of_seats(&self, levels_db: &[f32]) -> Vec<f32> {
        let (mut mean_db, share) =
            (vec![0.0; self.field.freqs_hz.len()], 1.0 / self.seats(levels_db).len() as f32);
        for seat in self.seats(levels_db) {
            mean_db.iter_mut().zip(seat).for_each(|(mean_db, level_db)| *mean_db += share * level_db);
        }
        mean_db
    }

    /// How much quieter the seats are than with the plain sum, when no subwoofer is driven harder.
    pub fn lost_db(&self, at: &[f32]) -> f32 {
        self.plain_db - mean(&self.mean_of_seats(&self.levels_db(at))[..self.judged])
    }

    /// The largest RMS difference between the first seat and another.
    pub fn furthest_seat_db(&self, at: &[f32]) -> f32 {
        self.distances_db(&self.levels_db(at)).fold(0.0, f32::max)
    }

    fn distances_db(&self, levels_db: &[f32]) -> impl Iterator<Item = f32> {
        let first = &levels_db[self.played.clone()];
        self.seats(levels_db).skip(1).map(move |seat| {
            let squares =
                seat[self.played.clone()].iter().zip(first).map(|(own, first)| (own - first).powi(2));
            (squares.sum::<f32>() / first.len() as f32).sqrt()
        })
    }

    /// Their squares add up to the standard deviation across the seats, averaged over frequency.
    fn add_spread(&self, levels_db: &[f32], mean_db: &[f32], misses: &mut Vec<f32>) {
        let seats = self.seats(levels_db).len() as f32;
        let mut scales = vec![1e-4_f32; self.judged];
        for seat in self.seats(levels_db) {
            for (variance, (level_db, mean_db)) in scales.iter_mut().zip(seat.iter().zip(mean_db)) {
                *variance += (level_db - mean_db).powi(2) / seats;
            }
        }
        scales.iter_mut().for_each(|scale| *scale = 1.0 / (scale.sqrt() * seats * self.judged as f32).sqrt());
        for seat in self.seats(levels_db) {
            misses.extend(
                scales.iter().zip(seat.iter().zip(mean_db)).map(|(scale, (own, mean))| scale * (own - mean)),
            );
        }
    }

    /// Their squares add up to the RMS distance from the target's shape.
    fn add_unevenness(&self, levels_db: &[f32], misses: &mut Vec<f32>) {
        let mut gaps_db = Vec::from_iter(self.played.clone().map(|at| levels_db[at] - self.shape_db[at]));
        let offset_db = mean(&gaps_db);
        gaps_db.iter_mut().for_each(|gap_db| *gap_db -= offset_db);
        let squares: f32 = gaps_db.iter().map(|gap_db| gap_db * gap_db).sum();
        let scale = 1.0 / ((squares + 1e-3) * gaps_db.len() as f32).sqrt().sqrt();
        misses.extend(gaps_db.iter().map(|gap_db| scale * gap_db));
    }
}

impl Landscape for Objective {
    fn misses(&self, at: &[f32], misses: &mut Vec<f32>) {
        let (settings, mut levels_db) = (settings_at(at), Vec::new());
        self.field.levels_db(&settings, &mut levels_db);
        let mean_db = self.mean_of_seats(&levels_db);
        let lost_db = self.plain_db - mean(&mean_db[..self.judged]);
        misses.clear();
        match self.aim {
            Arrangement::Spread => self.add_spread(&levels_db, &mean_db, misses),
            Arrangement::MainSeat => {
                self.add_unevenness(&levels_db, misses);
                let limit_db = self.others_within_db - MARGIN_DB;
                misses.extend(
                    self.distances_db(&levels_db).map(|distance_db| WALL * (distance_db - limit_db).max(0.0)),
                );
            }
            _ => self.add_unevenness(&mean_db, misses),
        }
        if self.aim != Arrangement::Spread {
            // The offset keeps the root real for subwoofers that were cancelling each other.
            misses.push((OUTPUT_WEIGHT * (lost_db + 20.0).max(0.0)).sqrt());
        }
        misses.push(WALL * (lost_db - (MOST_LOST_DB - MARGIN_DB)).max(0.0));
        let scale = (NULL_WEIGHT / mean_db.len() as f32).sqrt();
        misses.extend(
            self.floor_db
                .iter()
                .zip(&mean_db)
                .map(|(floor_db, mean_db)| scale * (floor_db - mean_db).max(0.0)),
        );
        for setting in &settings {
            misses.push(if setting.all_pass.is_some() { ALL_PASS_COST_DB.sqrt() } else { 0.0 });
            misses.extend(setting.cuts.map(|cut| CUT_COST_DB.sqrt() * cut.gain_db / 10.0));
        }
    }
}

pub(super) fn settings_at(at: &[f32]) -> Vec<Setting> {
    at.chunks_exact(COORDINATES).map(Setting::at).collect()
}

fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len().max(1) as f32
}
