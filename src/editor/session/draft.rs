//! The recipe in the sidebar, which may be ahead of the one that is playing. Each slot has its own,
//! and both are saved with the project.

use std::sync::Arc;

use super::history::Profiles;
use super::{Place, Session};
use crate::examples;
use crate::fit::{BuiltInTarget, FitSettings, Measurement, Mode, Recipe, Target};
use crate::plugin::Contents;

pub type Recipes = crate::plugin::Drafts;

/// A slot that has none of its own shows the other's.
pub fn shown(recipes: &Recipes, slot: usize) -> Option<&Arc<Recipe>> {
    recipes[slot].as_ref().or(recipes[1 - slot].as_ref())
}

pub struct Draft {
    pub recipes: Recipes,
    /// The recipes as the project last got or gave them, and how many states the host had loaded by then.
    shared: (Recipes, u64),
    blank: Arc<Recipe>,
    /// The profiles as they were last seen.
    pub followed: Profiles,
    /// What has changed since the playing profile was fitted.
    pub new_measurements: bool,
    pub new_settings: bool,
}

impl Draft {
    pub fn new(profiles: Profiles) -> Self {
        Self {
            recipes: profiles.each_ref().map(|profile| profile.recipe.clone().map(Arc::new)),
            shared: Default::default(),
            blank: Arc::new(Recipe::new(
                Vec::new(),
                Target::BuiltIn(BuiltInTarget::default_for(Mode::Headphone)),
            )),
            followed: profiles,
            new_measurements: false,
            new_settings: false,
        }
    }

    pub fn shown(&self, slot: usize) -> &Arc<Recipe> {
        shown(&self.recipes, slot).unwrap_or(&self.blank)
    }

    /// Gives a slot a recipe of its own, if it has none yet.
    pub fn own(&mut self, slot: usize) -> &mut Arc<Recipe> {
        let shown = self.shown(slot).clone();
        self.recipes[slot].get_or_insert(shown)
    }

    /// Takes up the recipe of a slot's profile.
    pub fn adopt(&mut self, slot: usize) {
        if let Some(recipe) = &self.followed[slot].recipe {
            self.recipes[slot] = Some(Arc::new(recipe.clone()));
        }
    }

    /// Works out what is new, after the recipe or the profile has been exchanged whole.
    pub fn compare(&mut self, slot: usize) {
        let mut shown = self.shown(slot).thinned();
        let fitted = self.followed[slot].recipe.as_ref();
        self.new_measurements = fitted.is_some_and(|fitted| {
            (&fitted.measurements, &fitted.calibration, fitted.settings.mode)
                != (&shown.measurements, &shown.calibration, shown.settings.mode)
        });
        self.new_settings = fitted.is_some_and(|fitted| {
            shown.settings.sample_rate_hz = fitted.settings.sample_rate_hz;
            (&fitted.target, &fitted.settings) != (&shown.target, &shown.settings)
        });
    }
}

impl Session {
    pub fn draft(&self) -> &Recipe {
        self.draft.shown(self.slot)
    }

    /// The profiles, and whether the host has loaded a state since the last call. Its drafts are taken up.
    pub(super) fn profiles_with_their_drafts(&mut self) -> (Profiles, bool) {
        let Contents { profiles, drafts, loads } = self.audio.params.profiles.contents();
        let is_loaded = loads != self.draft.shared.1;
        if is_loaded {
            (self.draft.recipes, self.draft.shared) = (drafts.clone(), (drafts, loads));
            self.companions = None;
        }
        (profiles, is_loaded)
    }

    /// Puts the drafts where the host saves them. Returns whether they had changed.
    pub(super) fn share_drafts(&mut self) -> bool {
        let Draft { recipes, shared: (shared, loads), .. } = &mut self.draft;
        let addresses = |recipes: &Recipes| recipes.each_ref().map(|recipe| recipe.as_ref().map(Arc::as_ptr));
        let has_changed = addresses(recipes) != addresses(shared);
        if has_changed {
            shared.clone_from(recipes);
            self.audio.params.profiles.set_drafts(recipes.clone(), *loads);
        }
        has_changed
    }

    fn draft_mut(&mut self) -> &mut Recipe {
        self.refresh_report();
        Arc::make_mut(self.draft.own(self.slot))
    }

    /// Whether the sidebar holds changes that the playing fit was not made with.
    pub fn is_stale(&self) -> bool {
        let changed = self.draft.new_measurements || self.draft.new_settings;
        changed
            && !self.fitting.is_tuning
            && self.profile.recipe.is_some()
            && !self.draft().measurements.is_empty()
    }

    pub fn edit_sources(&mut self, edit: impl FnOnce(&mut Recipe)) {
        edit(self.draft_mut());
        (self.draft.new_measurements, self.companions) = (true, None);
        self.dismiss(Place::Measurement);
    }

    pub fn set_target(&mut self, target: Target) {
        if target != self.draft().target {
            self.draft_mut().target = target;
            self.draft.new_settings = true;
        }
        self.dismiss(Place::Target);
    }

    pub fn set_settings(&mut self, settings: FitSettings) {
        if settings != self.draft().settings {
            self.draft_mut().settings = settings;
            self.draft.new_settings = true;
        }
    }

    pub fn set_mode(&mut self, mode: Mode) {
        self.edit_sources(|draft| {
            draft.settings.mode = mode;
            draft.target = Target::BuiltIn(BuiltInTarget::default_for(mode));
        });
    }

    pub fn set_calibration(&mut self, calibration: Option<Measurement>) {
        self.edit_sources(|draft| draft.calibration = calibration);
    }

    pub fn load_example(&mut self) {
        let is_room = self.draft().settings.mode == Mode::Room;
        let example = if is_room { examples::room_pair() } else { examples::over_ear() };
        self.edit_sources(|draft| *draft = Recipe { settings: draft.settings.clone(), ..example });
    }
}
