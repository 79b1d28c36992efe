//! Finds the crossovers, and the delay and polarity of the subwoofers against the other speakers.
//!
//! The aim is the least cancellation, and not the flattest sum. A search for flatness cancels peaks with long
//! delays, where an EQ would do it without smearing the bass.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex64;

use super::chain::Chain;
use super::crossover::{Crossing, Crossover};
use super::position::Group;
use super::response::{BASS_POINTS, Response};
use super::survey::Survey;
use crate::curve::average::{across, deviation, mean};
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::{db_to_amplitude, power_to_db};
use crate::fit::parallel::in_parallel;
use crate::fit::{FitError, Progress};

/// Those that receivers offer.
const CHOICES_HZ: [f64; 12] = [40.0, 50.0, 60.0, 70.0, 80.0, 90.0, 100.0, 110.0, 120.0, 150.0, 200.0, 250.0];
/// Above it a subwoofer can be located, and below it the speakers work hard. Leaving it costs this much an octave.
const USUAL_HZ: f64 = 80.0;
const UNUSUAL_DB: f64 = 0.8;
/// A speaker still plays below its crossover, so that lies at least this many times above its limit.
const MARGIN: f64 = 1.2;
/// Where the sum's dips are judged, whichever the crossover, and what they cost beside cancellation.
const DIPS_HZ: (f64, f64) = (40.0, 250.0);
const DIP_WEIGHT: f64 = 0.3;
/// The same for the differences between the seats there.
const SPREAD_WEIGHT: f64 = 1.0;
/// Seven degrees at 80 Hz.
const STEP_MS: f64 = 0.25;
/// Of delays that do as well, the shortest wins.
const DB_PER_MS: f64 = 0.003;
/// Points of the standard grid in a twelfth of an octave. Levels are judged over two of these.
const BLOCK: usize = 6;

/// One speaker that is to be crossed over.
pub(super) struct Main<'a> {
    pub seats: &'a [Arc<Response>],
    pub chain: &'a Chain,
    pub group: Group,
    pub low_limit_hz: Option<f64>,
}

pub(super) struct Aligning<'a> {
    pub survey: &'a Survey<'a>,
    pub mains: &'a [Main<'a>],
    /// The subwoofers together, at each seat, and where they end.
    pub bass: &'a [Arc<Response>],
    pub high_limit_hz: Option<f64>,
    /// The target's level.
    pub level_db: f64,
    /// The least and the most that the subwoofers may be delayed by.
    pub reach_ms: (f64, f64),
}

/// What is done to all subwoofers alike. A delay below zero holds the other speakers back.
#[derive(Clone, Copy)]
pub(super) struct Shift {
    pub delay_ms: f64,
    pub is_inverted: bool,
}

pub(super) struct Alignment {
    pub shift: Shift,
    /// For each group.
    pub crossovers: [Option<Crossover>; 4],
}

impl Aligning<'_> {
    pub fn run(&self, progress: &Progress) -> Result<Alignment, FitError> {
        let shifts = self.shifts();
        let choices = Vec::from_iter(Group::ALL.into_iter().flat_map(|group| self.choices(group)));
        let costs = in_parallel(choices.len(), self.survey.recipe.settings.threads, |index| {
            self.costs(choices[index], &shifts, progress)
        });
        progress.check()?;
        // One shift serves all groups, and each group takes the crossover that does best with it.
        let best_choice = |group: Group, shift: usize| {
            let own = (0..choices.len()).filter(|&index| choices[index].0 == group);
            own.min_by(|&a, &b| costs[a][shift].total_cmp(&costs[b][shift]))
        };
        let total = |shift: usize| {
            let of_group = |group| Some(weight(group) * costs[best_choice(group, shift)?][shift]);
            Group::ALL.into_iter().filter_map(of_group).sum::<f64>()
                + DB_PER_MS * shifts[shift].delay_ms.abs()
        };
        let best = (0..shifts.len()).min_by(|&a, &b| total(a).total_cmp(&total(b))).unwrap_or(0);
        let crossovers = Group::ALL.map(|group| best_choice(group, best).map(|index| choices[index].1));
        Ok(Alignment { shift: shifts[best], crossovers })
    }

    /// Each delay, upright and then inverted.
    fn shifts(&self) -> Vec<Shift> {
        if self.survey.sum_untimed.is_some() {
            return vec![Shift {
                delay_ms: 0.0,
                is_inverted: self.survey.recipe.settings.crossover_kind.is_opposed(),
            }];
        }
        let steps = (self.reach_ms.0 / STEP_MS).ceil() as i32..=(self.reach_ms.1 / STEP_MS).floor() as i32;
        let both = |step| {
            [false, true].map(|is_inverted| Shift { delay_ms: f64::from(step) * STEP_MS, is_inverted })
        };
        steps.flat_map(both).collect()
    }

    fn members(&self, group: Group) -> impl Iterator<Item = &Main<'_>> {
        self.mains.iter().filter(move |main| main.group == group)
    }

    /// A search never asks a speaker for bass that it cannot play, nor the subwoofers for more than they can,
    /// unless the two leave a gap.
    fn choices(&self, group: Group) -> Vec<(Group, Crossover)> {
        let settings = &self.survey.recipe.settings;
        let lowest_hz = self.members(group).filter_map(|main| main.low_limit_hz).fold(0.0, f64::max);
        let freqs_hz = match settings.crossings[group.index()] {
            _ if self.members(group).next().is_none() => Vec::new(),
            Crossing::Off => Vec::new(),
            Crossing::Hz(freq_hz) => vec![freq_hz],
            Crossing::Searched => {
                let safe =
                    CHOICES_HZ.partition_point(|&hz| hz < MARGIN * lowest_hz).min(CHOICES_HZ.len() - 1);
                let highest_hz = self.high_limit_hz.unwrap_or(f64::MAX).max(USUAL_HZ).max(CHOICES_HZ[safe]);
                CHOICES_HZ[safe..].iter().copied().filter(|&hz| hz <= highest_hz).collect()
            }
        };
        freqs_hz
            .into_iter()
            .map(|freq_hz| (group, Crossover { kind: settings.crossover_kind, freq_hz }))
            .collect()
    }

    /// What a crossover costs with each shift, in dB, as the mean of the group's speakers and seats.
    fn costs(
        &self,
        (group, crossover): (Group, Crossover),
        shifts: &[Shift],
        progress: &Progress,
    ) -> Vec<f64> {
        let (rate_hz, bass_hz) = (self.survey.rate_hz(), &standard_grid_hz()[..BASS_POINTS]);
        let low_pass = Chain::of_bands(crossover.low_pass()).drive_at(bass_hz, rate_hz);
        let windows = Windows::new(crossover, self.survey, self.level_db);
        let turn = |shift: &Shift| {
            Vec::from_iter(bass_hz.iter().map(|hz| Complex64::cis(TAU * hz * shift.delay_ms / 1000.0)))
        };
        let turns = Vec::from_iter(shifts.iter().step_by(2).map(turn));
        let mut costs = vec![UNUSUAL_DB * (crossover.freq_hz / USUAL_HZ).log2().abs(); shifts.len()];
        let share = 1.0 / (self.members(group).count() * self.bass.len()) as f64;
        for main in self.members(group).take_while(|_| !progress.is_cancelled()) {
            let high_pass = main.chain.with(&crossover.high_pass()).drive_at(bass_hz, rate_hz);
            let mut seats_db = Vec::new();
            for (own, bass) in main.seats.iter().zip(self.bass) {
                let pair =
                    |point: usize| (own.at(point) * high_pass[point], bass.at(point) * low_pass[point]);
                let meeting = Meeting::new(&Vec::from_iter((0..BASS_POINTS).map(pair)));
                seats_db.push(windows.levels_db(&meeting.in_step));
                if self.survey.sum_untimed.is_some() {
                    costs[0] += share * windows.cost(&meeting.in_step, &meeting.in_step);
                    continue;
                }
                for (turn, costs) in turns.iter().zip(costs.chunks_exact_mut(2)) {
                    for (powers, cost) in meeting.powers(turn).iter().zip(costs) {
                        *cost += share * windows.cost(powers, &meeting.in_step);
                    }
                }
            }
            // No EQ evens out the seats, so a frequency should go to whichever plays it more alike at all of them.
            let spread_db = mean(&across(&seats_db, deviation));
            costs
                .iter_mut()
                .for_each(|cost| *cost += SPREAD_WEIGHT * spread_db / self.members(group).count() as f64);
        }
        costs
    }
}

/// Most of a film's and all of a record's bass is in the front.
fn weight(group: Group) -> f64 {
    [1.0, 0.3, 0.2, 0.15][group.index()]
}

/// A speaker and the subwoofers at one seat.
struct Meeting {
    /// At each point: the one's pressure times the conjugate of the other's.
    products: Vec<Complex64>,
    /// In each block: the sum of their powers, and the power that they would have if they were in step.
    apart: Vec<f64>,
    in_step: Vec<f64>,
}

impl Meeting {
    fn new(pairs: &[(Complex64, Complex64)]) -> Self {
        let in_blocks = |power: fn(&(Complex64, Complex64)) -> f64| {
            pairs.chunks_exact(BLOCK).map(|block| block.iter().map(power).sum()).collect()
        };
        Self {
            products: pairs.iter().map(|(own, bass)| own * bass.conj()).collect(),
            apart: in_blocks(|(own, bass)| own.norm_sqr() + bass.norm_sqr()),
            in_step: in_blocks(|(own, bass)| (own.norm() + bass.norm()).powi(2)),
        }
    }

    /// The power of their sum in each block, with the subwoofers upright and inverted.
    fn powers(&self, turn: &[Complex64]) -> [[f64; BASS_POINTS / BLOCK]; 2] {
        let mut powers = [[0.0; BASS_POINTS / BLOCK]; 2];
        for (block, (products, turn)) in
            self.products.chunks_exact(BLOCK).zip(turn.chunks_exact(BLOCK)).enumerate()
        {
            let shared: f64 =
                products.iter().zip(turn).map(|(product, turn)| 2.0 * (product * turn).re).sum();
            (powers[0][block], powers[1][block]) = (self.apart[block] + shared, self.apart[block] - shared);
        }
        powers
    }
}

/// Sixths of an octave, each known by the first of its two blocks.
struct Windows {
    /// An octave to either side of the crossover.
    crossing: Range<usize>,
    dips: Range<usize>,
    /// The target's power in each block.
    wanted: Vec<f64>,
}

impl Windows {
    fn new(crossover: Crossover, survey: &Survey, level_db: f64) -> Self {
        let blocks = |(low_hz, high_hz): (f64, f64)| {
            let span = grid::span_of(low_hz, high_hz);
            (span.start / BLOCK).saturating_sub(1)..(span.end / BLOCK).min(BASS_POINTS / BLOCK - 1)
        };
        let power =
            |block: &[f64]| block.iter().map(|shape_db| db_to_amplitude(shape_db + level_db).powi(2)).sum();
        Self {
            crossing: blocks((crossover.freq_hz / 2.0, crossover.freq_hz * 2.0)),
            dips: blocks(DIPS_HZ),
            wanted: survey.shape_db.chunks_exact(BLOCK).map(power).collect(),
        }
    }

    fn levels_db(&self, powers: &[f64]) -> Vec<f64> {
        self.dips.clone().map(|at| power_to_db(powers[at] + powers[at + 1])).collect()
    }

    fn cost(&self, powers: &[f64], in_step: &[f64]) -> f64 {
        // The mean of the shortfalls in dB. Multiplying them first spares all but one logarithm.
        let shortfall_db = |windows: &Range<usize>, full: &[f64]| {
            let share =
                |at: usize| ((powers[at] + powers[at + 1]) / (full[at] + full[at + 1])).clamp(1e-4, 1.0);
            let product: f64 = windows.clone().map(share).product();
            -power_to_db(product.powf(1.0 / windows.len() as f64))
        };
        shortfall_db(&self.crossing, in_step) + DIP_WEIGHT * shortfall_db(&self.dips, &self.wanted)
    }
}
