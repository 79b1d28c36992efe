//! Undo and redo. Profiles and recipes are watched, so every change is a step, whoever made it and
//! even while the window was closed. Parameters count only when the editor set them: automation is
//! not an edit.

use std::collections::VecDeque;
use std::sync::Arc;

use super::draft::{Draft, Recipes, shown};
use crate::profile::Profile;

const MOST_STEPS: usize = 200;

pub type Profiles = [Arc<Profile>; 2];

/// One side of a step.
#[derive(Clone)]
pub struct State {
    pub profiles: Profiles,
    pub recipes: Recipes,
    /// The slot that was being heard when the step was made.
    pub slot: usize,
    /// Each parameter's index and plain value.
    pub params: Vec<(usize, f32)>,
}

struct Step {
    before: State,
    after: State,
}

pub struct History {
    done: VecDeque<Step>,
    undone: Vec<Step>,
    settled: (Profiles, Recipes),
    /// Parameter, first value and latest value, since the last checkpoint.
    touched: Vec<(usize, f32, f32)>,
}

impl History {
    pub fn new(draft: &Draft) -> Self {
        let settled = (draft.followed.clone(), draft.recipes.clone());
        Self { done: VecDeque::new(), undone: Vec::new(), settled, touched: Vec::new() }
    }

    pub fn note_param(&mut self, key: usize, before: f32, after: f32) {
        match self.touched.iter_mut().find(|touched| touched.0 == key) {
            Some(touched) => touched.2 = after,
            None => self.touched.push((key, before, after)),
        }
    }

    /// Makes one step of all that has changed since the last checkpoint, and says whether anything had.
    pub fn checkpoint(&mut self, draft: &Draft, slot: usize) -> bool {
        let (profiles, recipes) = (draft.followed.clone(), draft.recipes.clone());
        let earlier = std::mem::replace(&mut self.settled, (profiles.clone(), recipes.clone()));
        let touched = self.touched.drain(..).filter(|(_, before, after)| before != after);
        let (before, after): (Vec<_>, Vec<_>) =
            touched.map(|(key, before, after)| ((key, before), (key, after))).unzip();
        let has_same_recipe = |slot| match (shown(&earlier.1, slot), shown(&recipes, slot)) {
            (Some(a), Some(b)) => is_same(a, b),
            (a, b) => a == b,
        };
        if before.is_empty()
            && (0..2).all(|slot| is_same(&earlier.0[slot], &profiles[slot]) && has_same_recipe(slot))
        {
            return false;
        }
        if self.done.len() == MOST_STEPS {
            self.done.pop_front();
        }
        self.undone.clear();
        self.done.push_back(Step {
            before: State { profiles: earlier.0, recipes: earlier.1, slot, params: before },
            after: State { profiles, recipes, slot, params: after },
        });
        true
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// The state to go back to.
    pub fn undo(&mut self) -> Option<State> {
        let step = self.done.pop_back()?;
        let state = step.before.clone();
        self.undone.push(step);
        self.settled = (state.profiles.clone(), state.recipes.clone());
        Some(state)
    }

    pub fn redo(&mut self) -> Option<State> {
        let step = self.undone.pop()?;
        let state = step.after.clone();
        self.done.push_back(step);
        self.settled = (state.profiles.clone(), state.recipes.clone());
        Some(state)
    }
}

fn is_same<T: PartialEq>(a: &Arc<T>, b: &Arc<T>) -> bool {
    Arc::ptr_eq(a, b) || a == b
}
