//! The search around the descents: a greedy start, chains of moves, then pruning.
//! Chains have fixed seeds and budgets and meet only between rounds, so threads never change a result.

use fastrand::Rng;

use super::bounds::{Bounds, FREQ, GAIN, Q, Trial};
use super::descent::{Descent, Stop};
use super::grid::Grid;
use super::placement::Dictionary;
use super::prune::prune;
use super::{Placed, Problem};
use crate::fit::parallel::in_parallel;
use crate::fit::settings::USUAL_BANDS;
use crate::fit::{Effort, FitError, Progress};

/// A descent inside the search stops early: only the winner is worth converging.
const MAX_STEPS: u32 = 30;
const MIN_GAIN: f32 = 0.02;
/// How much worse a move may make the cost at the start of a chain.
const FIRST_MARGIN: f32 = 0.07;
/// Below this RMS miss there is nothing left to search for.
const SOLVED_DB: f32 = 0.002;
const CLOSE_DB: f32 = 0.15;

/// Chains whose costs are this close have found the same bands.
const AGREEING_SHARE: f32 = 0.005;

/// How much a search may do.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    /// The chains in each round. The best results of one round start the next.
    rounds: &'static [usize],
    /// Descent steps for each chain in each round, with the usual number of bands.
    steps: u64,
    /// The search ends early when this many chains of a round agree on the best.
    enough_agreeing: usize,
    threads: usize,
}

impl Budget {
    pub fn new(effort: Effort, threads: usize) -> Self {
        let (rounds, steps, enough_agreeing): (&[usize], _, _) = match effort {
            Effort::Quick => (&[1], 70, usize::MAX),
            Effort::Normal => (&[8, 4, 2], 70, 3),
            Effort::Thorough => (&[32, 16, 8, 4, 2, 2], 300, usize::MAX),
        };
        Self { rounds, steps, enough_agreeing, threads }
    }

    /// A few bands have few ways to be arranged, and need fewer steps.
    fn steps_for(&self, bands: usize) -> u64 {
        // Placing the bands and settling them takes some steps, however few they are.
        let shares = |bands: usize| bands as u64 + 5;
        self.steps * shares(bands.min(USUAL_BANDS)) / shares(USUAL_BANDS)
    }

    /// What one search adds to a [`Progress`].
    pub fn units(&self) -> u64 {
        self.steps * self.rounds.iter().sum::<usize>() as u64
    }
}

#[derive(Clone)]
struct Outcome {
    cost: f32,
    bands: Vec<Trial>,
}

/// Searches from `start`, which may be empty.
pub(crate) fn solve(
    problem: &Problem,
    start: &[Placed],
    budget: Budget,
    progress: &Progress,
) -> Result<Vec<Placed>, FitError> {
    let bounds = Bounds::of(problem);
    let grid = Grid::new(problem, problem.search_stride);
    let search = Search {
        grid: &grid,
        bounds: &bounds,
        dictionary: Dictionary::new(&grid, &bounds),
        max_bands: problem.max_bands,
        budget,
        progress,
    };
    let start = starting_trials(problem, &bounds, start);
    let mut best = vec![Outcome { cost: f32::INFINITY, bands: start }];
    let mut first_seed = 0;
    for &chains in budget.rounds {
        // Half of the results go on, each in two chains, when the count stays the same.
        let survivors = if chains < best.len() { chains } else { best.len().div_ceil(2) };
        best = in_parallel(chains, budget.threads, |chain| {
            search.chain(&best[chain % survivors].bands, first_seed + chain as u64)
        });
        best.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        first_seed += chains as u64;
        progress.check()?;
        let agreeing = best.iter().filter(|each| each.cost <= best[0].cost * (1.0 + AGREEING_SHARE));
        if agreeing.count() >= budget.enough_agreeing {
            break;
        }
    }
    let fine = Grid::new(problem, 1);
    let mut descent = Descent::new(&fine, &bounds, problem.max_bands, progress);
    let mut bands = best.swap_remove(0).bands;
    descent.run(&mut bands, Stop::after(30, 1e-4));
    prune(&mut descent, &mut bands, problem.tolerance_db as f32);
    progress.check()?;
    Ok(bands.iter().map(|band| band.to_placed(problem)).collect())
}

/// One long descent from `start`, with no band added, moved far or dropped.
pub(crate) fn refine(problem: &Problem, start: &[Placed], progress: &Progress) -> Vec<Placed> {
    let bounds = Bounds::of(problem);
    let (grid, mut bands) = (Grid::new(problem, 1), starting_trials(problem, &bounds, start));
    Descent::new(&grid, &bounds, bands.len(), progress).run(&mut bands, Stop::after(60, 1e-4));
    bands.iter().map(|band| band.to_placed(problem)).collect()
}

/// What a descent would try to lower, for bands as they are.
pub(crate) fn cost(problem: &Problem, placed: &[Placed], progress: &Progress) -> f32 {
    let (bounds, grid) = (Bounds::of(problem), Grid::new(problem, 1));
    let bands: Vec<Trial> = placed.iter().map(|placed| Trial::from_placed(placed, problem)).collect();
    Descent::new(&grid, &bounds, bands.len(), progress).cost(&bands)
}

/// As [`refine`], with one more band where it helps most. It comes last.
pub(crate) fn extend(problem: &Problem, start: &[Placed], progress: &Progress) -> Vec<Placed> {
    let (bounds, grid) = (Bounds::of(problem), Grid::new(problem, problem.search_stride));
    let bands = starting_trials(problem, &bounds, start);
    let mut descent = Descent::new(&grid, &bounds, bands.len(), progress);
    descent.cost(&bands);
    let added = Dictionary::new(&grid, &bounds).propose(&bands, descent.pull(), None);
    let more: Vec<Placed> = bands.iter().chain(&added).map(|band| band.to_placed(problem)).collect();
    refine(problem, &more, progress)
}

/// The given bands inside their bounds, and one for each slot that must be used.
fn starting_trials(problem: &Problem, bounds: &[Bounds], start: &[Placed]) -> Vec<Trial> {
    let mut bands: Vec<Trial> = start.iter().map(|placed| Trial::from_placed(placed, problem)).collect();
    for (slot, bounds) in bounds.iter().enumerate().filter(|(_, bounds)| bounds.is_required()) {
        if bands.len() < problem.max_bands && bands.iter().all(|band| band.slot != slot) {
            let middle = |axis: usize| bounds.low[axis].midpoint(bounds.high[axis]);
            bands.push(Trial { slot, at: [middle(FREQ), middle(Q), 0.0] });
        }
    }
    bands.iter().map(|band| Trial { slot: band.slot, at: bounds[band.slot].project(band.at) }).collect()
}

struct Search<'a> {
    grid: &'a Grid,
    bounds: &'a [Bounds],
    dictionary: Dictionary,
    max_bands: usize,
    budget: Budget,
    progress: &'a Progress,
}

impl Search<'_> {
    /// Threshold accepting: a move stands unless it is worse by more than a margin that shrinks to zero.
    fn chain(&self, start: &[Trial], seed: u64) -> Outcome {
        let mut random = Rng::with_seed(seed);
        let mut descent = Descent::new(self.grid, self.bounds, self.max_bands, self.progress);
        let mut bands = start.to_vec();
        self.fill(&mut descent, &mut bands, (seed > 0).then_some(&mut random), 2);
        let mut current = Outcome { cost: descent.run(&mut bands, Stop::after(MAX_STEPS, MIN_GAIN)), bands };
        let (mut best, mut reported) = (current.clone(), 0);
        // What little is left of a close fit is most likely one misplaced band, which is worth every step.
        let is_close = best.cost - descent.gain_cost(&best.bands) < CLOSE_DB.powi(2) * self.grid.total_weight;
        let steps = if is_close { self.budget.steps } else { self.budget.steps_for(self.max_bands) };
        let solved_cost = SOLVED_DB.powi(2) * self.grid.total_weight;
        while descent.steps < steps && self.has_choices() && !self.progress.is_cancelled() {
            if best.cost - descent.gain_cost(&best.bands) < solved_cost {
                break;
            }
            self.progress.advance(descent.steps - reported);
            reported = descent.steps;
            let margin = FIRST_MARGIN * (1.0 - descent.steps as f32 / steps as f32);
            let bar = current.cost * (1.0 + margin);
            let mut bands = current.bands.clone();
            self.shake(&mut descent, &mut bands, &mut random);
            let cost = descent.run(&mut bands, Stop { steps: MAX_STEPS, min_gain: MIN_GAIN, bar });
            if cost < bar {
                current = Outcome { cost, bands };
                if cost < best.cost {
                    best = current.clone();
                }
            }
        }
        self.progress.advance(self.budget.steps - reported);
        best
    }

    /// A graphic EQ with every band in use has one minimum, and no move can find another.
    fn has_choices(&self) -> bool {
        self.max_bands > 0
            && (self.max_bands < self.bounds.len() || self.bounds.iter().any(|bounds| !bounds.is_fixed(FREQ)))
    }

    /// Adds bands until the problem allows no more, with a few steps of descent after each.
    fn fill(&self, descent: &mut Descent, bands: &mut Vec<Trial>, mut random: Option<&mut Rng>, steps: u32) {
        while bands.len() < self.max_bands && !self.progress.is_cancelled() {
            descent.cost(bands);
            let Some(band) = self.dictionary.propose(bands, descent.pull(), random.as_deref_mut()) else {
                break;
            };
            bands.push(band);
            if steps > 0 && bands.len() < self.max_bands {
                descent.run(bands, Stop::after(steps, 0.0));
            }
        }
    }

    /// One move: takes some bands away, lets the rest close the gap, and places them again.
    fn shake(&self, descent: &mut Descent, bands: &mut Vec<Trial>, random: &mut Rng) {
        let count = 1 + usize::from(random.f32() < 0.5) + usize::from(random.f32() < 0.1);
        let mut last: Option<f32> = None;
        for _ in 0..count {
            // Quiet bands are the likeliest to be misplaced, and neighbours often only move together.
            let near = random.bool();
            let odds = |band: &Trial| {
                let bounds = &self.bounds[band.slot];
                if bounds.is_required() || (bounds.is_fixed(FREQ) && self.max_bands >= self.bounds.len()) {
                    return -1.0;
                }
                match last {
                    Some(freq) if near => random.f32() / (0.1 + (band.at[FREQ] - freq).abs()),
                    _ => random.f32() / (0.5 + band.at[GAIN].abs()).sqrt(),
                }
            };
            let Some((index, odds)) = bands.iter().map(odds).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))
            else {
                break;
            };
            if odds >= 0.0 {
                last = Some(bands.swap_remove(index).at[FREQ]);
            }
        }
        if random.bool() {
            descent.run(bands, Stop::after(3, 0.0));
        }
        self.fill(descent, bands, Some(random), 1);
    }
}
