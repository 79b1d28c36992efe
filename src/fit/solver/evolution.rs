//! The global search, for problems with many separate minima: differential evolution on several islands,
//! each finished by a descent. Islands have fixed seeds and never meet, so threads never change a result.

use fastrand::Rng;

use super::least_squares::{Landscape, descend};
use crate::fit::parallel::in_parallel;
use crate::fit::{Effort, FitError, Progress};

const POPULATION: usize = 40;
/// A trial is drawn towards one of this many best members.
const ELITE: usize = 6;
/// How fast the step and the share of crossing follow those that have worked, as in JADE (Zhang and Sanderson).
const LEARNING: f32 = 0.1;
const DESCENT_STEPS: usize = 40;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Evolution {
    islands: usize,
    generations: usize,
    threads: usize,
}

struct Member {
    cost: f32,
    at: Vec<f32>,
}

/// How a trial is made from its parents.
#[derive(Clone, Copy)]
struct Habits {
    step: f32,
    /// The share of the coordinates that change.
    crossing: f32,
}

impl Evolution {
    pub fn new(effort: Effort, threads: usize) -> Self {
        let (islands, generations) = match effort {
            Effort::Quick => (2, 80),
            Effort::Normal => (8, 150),
            Effort::Thorough => (24, 400),
        };
        Self { islands, generations, threads }
    }

    /// What one search adds to a [`Progress`].
    pub fn units(&self) -> u64 {
        4 * (self.islands * self.generations) as u64
    }

    /// The lowest point found. It is never worse than `start`.
    pub fn search(
        &self,
        landscape: &impl Landscape,
        start: &[f32],
        progress: &Progress,
    ) -> Result<Vec<f32>, FitError> {
        let islands = in_parallel(self.islands, self.threads, |seed| {
            let mut at = self.island(landscape, start, seed as u64, progress);
            Member { cost: descend(landscape, &mut at, DESCENT_STEPS, progress), at }
        });
        progress.check()?;
        let best = islands.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost));
        Ok(best.map_or(start.to_vec(), |best| best.at))
    }

    fn island(&self, landscape: &impl Landscape, start: &[f32], seed: u64, progress: &Progress) -> Vec<f32> {
        let (mut random, mut misses) = (Rng::with_seed(seed), Vec::new());
        let mut judged = |at: Vec<f32>| Member { cost: landscape.cost(&at, &mut misses), at };
        let mut members = vec![judged(start.to_vec())];
        members.resize_with(POPULATION, || judged(start.iter().map(|_| random.f32()).collect()));
        let mut usual = Habits { step: 0.5, crossing: 0.5 };
        for _ in (0..self.generations).take_while(|_| !progress.is_cancelled()) {
            members.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let mut successes = Vec::new();
            for index in 0..POPULATION {
                let habits = usual.varied(&mut random);
                let trial = judged(trial_for(index, &members, habits, &mut random));
                if trial.cost < members[index].cost {
                    members[index] = trial;
                    successes.push(habits);
                }
            }
            usual.learn_from(&successes);
            progress.advance(self.units() / (self.islands * self.generations) as u64);
        }
        members.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        members.swap_remove(0).at
    }
}

/// A member, moved towards one of the best and along the difference between two others.
fn trial_for(index: usize, members: &[Member], habits: Habits, random: &mut Rng) -> Vec<f32> {
    let own = &members[index].at;
    let [elite, first, second] =
        [ELITE, POPULATION, POPULATION].map(|among| &members[random.usize(..among)].at);
    let always = random.usize(..own.len());
    let coordinate = |axis: usize| {
        if axis != always && random.f32() >= habits.crossing {
            return own[axis];
        }
        let moved = own[axis] + habits.step * (elite[axis] - own[axis] + first[axis] - second[axis]);
        // Going half way to a wall keeps the members from piling up on it.
        if (0.0..=1.0).contains(&moved) { moved } else { own[axis].midpoint(moved.clamp(0.0, 1.0)) }
    };
    (0..own.len()).map(coordinate).collect()
}

impl Habits {
    fn varied(self, random: &mut Rng) -> Self {
        let mut vary =
            |value: f32, reach: f32| (value + reach * (random.f32() - random.f32())).clamp(0.05, 1.0);
        Self { step: vary(self.step, 0.4), crossing: vary(self.crossing, 0.25) }
    }

    fn learn_from(&mut self, successes: &[Self]) {
        if successes.is_empty() {
            return;
        }
        let sum = |value: fn(&Self) -> f32| successes.iter().map(value).sum::<f32>();
        // Short steps succeed more often and gain less, so long ones count for more.
        let step = sum(|habits| habits.step * habits.step) / sum(|habits| habits.step);
        let crossing = sum(|habits| habits.crossing) / successes.len() as f32;
        self.step += LEARNING * (step - self.step);
        self.crossing += LEARNING * (crossing - self.crossing);
    }
}

#[cfg(test)]
mod tests {
    use std::f32::consts::TAU;

    use super::*;

    /// A bowl with a ripple on it, which has some 10,000 minima in four coordinates.
    struct EggBox([f32; 4]);

    impl Landscape for EggBox {
        fn misses(&self, at: &[f32], misses: &mut Vec<f32>) {
            let offsets = at.iter().zip(self.0).map(|(at, lowest)| 10.0 * (at - lowest));
            *misses = offsets.flat_map(|offset| [offset, 3.0 * (TAU * offset / 2.0).sin()]).collect();
        }
    }

    #[test]
    fn the_lowest_of_many_minima_is_found_on_any_number_of_threads() {
        let mut random = Rng::with_seed(1);
        for _ in 0..5 {
            let (landscape, start) = (EggBox([(); 4].map(|()| random.f32())), [0.5; 4]);
            let search = |threads| {
                Evolution::new(Effort::Normal, threads).search(&landscape, &start, &Progress::new())
            };
            let found = search(1).unwrap();
            assert!(found.iter().zip(landscape.0).all(|(found, lowest)| (found - lowest).abs() < 1e-3));
            assert_eq!(search(3).unwrap(), found);
        }
    }

    #[test]
    fn a_cancelled_search_gives_nothing() {
        let progress = Progress::new();
        progress.cancel();
        let outcome = Evolution::new(Effort::Thorough, 1).search(&EggBox([0.2; 4]), &[0.5; 4], &progress);
        assert_eq!(outcome, Err(FitError::Cancelled));
    }
}
