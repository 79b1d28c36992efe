//! Undo and redo. The banks are compared at each checkpoint, so every change to them is a step, whoever
//! made it. Parameters count only when the user set them: automation is not an edit.

use std::collections::VecDeque;

use super::banks::Banks;
use super::params::Setting;
use super::tone_set::{ToneSets, WaitingSet};
use crate::profile::banks::Bank;

const MOST_STEPS: usize = 200;

/// One side of a step.
#[derive(Clone)]
pub(super) struct Moment {
    pub banks: Banks,
    /// The bank that was being heard when the step was made.
    pub heard: Bank,
    /// Only those that the step changed.
    pub settings: Vec<Setting>,
    /// The set of tone bands that was playing, which those settings belong to.
    pub tone_set: Bank,
    /// The other set, if the step changed it.
    pub waiting_tone: Option<WaitingSet>,
}

struct Step {
    before: Moment,
    after: Moment,
}

#[derive(Default)]
pub(super) struct History {
    done: VecDeque<Step>,
    undone: Vec<Step>,
    /// The banks at the last checkpoint.
    settled: Banks,
}

impl History {
    pub fn starting_at(banks: &Banks) -> Self {
        Self { settled: banks.clone(), ..Self::default() }
    }

    /// Makes one step of all that has changed since the last checkpoint, if anything has.
    /// `changes` has each parameter before and after.
    pub fn checkpoint(
        &mut self,
        banks: &Banks,
        changes: Vec<(Setting, Setting)>,
        heard: Bank,
        tone_sets: &mut ToneSets,
    ) {
        let earlier = std::mem::replace(&mut self.settled, banks.clone());
        let (before, after): (Vec<_>, Vec<_>) = changes.into_iter().unzip();
        let (tone_set, (waiting_before, waiting_after)) =
            (tone_sets.playing, tone_sets.take_change().unzip());
        if before.is_empty() && waiting_before.is_none() && earlier.looks_like(banks) {
            return;
        }
        if self.done.len() == MOST_STEPS {
            self.done.pop_front();
        }
        self.undone.clear();
        self.done.push_back(Step {
            before: Moment {
                banks: earlier,
                heard,
                settings: before,
                tone_set,
                waiting_tone: waiting_before,
            },
            after: Moment {
                banks: banks.clone(),
                heard,
                settings: after,
                tone_set,
                waiting_tone: waiting_after,
            },
        });
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// The moment to go back to.
    pub fn undo(&mut self) -> Option<Moment> {
        let step = self.done.pop_back()?;
        let moment = step.before.clone();
        self.undone.push(step);
        self.settled = moment.banks.clone();
        Some(moment)
    }

    pub fn redo(&mut self) -> Option<Moment> {
        let step = self.undone.pop()?;
        let moment = step.after.clone();
        self.done.push_back(step);
        self.settled = moment.banks.clone();
        Some(moment)
    }
}
