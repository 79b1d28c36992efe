//! Whole profiles: playing one, the A and B slots, and those that the user has saved.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Place, Session};
use crate::editor::storage::{self, Folders};
use crate::editor::widgets::Notice;
use crate::plugin::worker::Lane;
use crate::profile::Profile;

impl Session {
    /// Returns whether the plugin could hold the profile.
    pub(super) fn put_profile(&mut self, slot: usize, profile: Arc<Profile>) -> bool {
        let outcome = self.audio.set_profile(slot, profile);
        match &outcome {
            Ok(()) => self.mark_project_changed(),
            Err(cause) => self.notify(Place::Graph, Notice::error(cause)),
        }
        outcome.is_ok()
    }

    /// Replaces what is playing, as one undo step.
    pub fn play(&mut self, profile: Profile) {
        self.cancel_fit();
        self.checkpoint();
        let played = self.put_profile(self.slot, Arc::new(profile));
        self.follow_profile();
        if played {
            self.draft.adopt(self.slot);
            self.exchanged();
        }
    }

    /// Changes the playing profile by hand. The preamp follows, so that its headroom stays the same.
    pub fn edit_profile(&mut self, edit: impl FnOnce(&mut Profile)) -> bool {
        if self.is_fitting() {
            self.cancel_fit();
            self.checkpoint();
        }
        let (mut profile, rate_hz) = (Profile::clone(&self.profile), self.profile_rate_hz());
        edit(&mut profile);
        if profile.bands != self.profile.bands || profile.trims != self.profile.trims {
            let change_db = profile.safe_preamp_db(rate_hz) - self.profile.safe_preamp_db(rate_hz);
            let preamp_db = ((profile.preamp_db + change_db) * 100.0).round() / 100.0 + 0.0;
            profile.preamp_db = preamp_db.min(profile.preamp_db.max(0.0));
        }
        let selected = self.selected;
        let played = self.put_profile(self.slot, Arc::new(profile));
        self.follow_profile();
        self.selected = selected;
        played
    }

    pub fn copy_to_other_slot(&mut self) {
        self.put_profile(1 - self.slot, self.profile.clone());
    }

    /// The rate at which the playing profile's bands have the shape that is heard.
    pub fn profile_rate_hz(&self) -> f64 {
        self.profile.fitted_rate_hz.unwrap_or(self.rate_hz())
    }

    pub fn rate_hz(&self) -> f64 {
        self.audio.rate_hz()
    }

    pub fn refresh_stored(&mut self) {
        self.change_stored(None, |_| Ok(()));
    }

    pub(super) fn change_stored(
        &mut self,
        confirmation: Option<String>,
        change: impl FnOnce(&Folders) -> Result<(), String> + Send + 'static,
    ) {
        let folders = self.folders.clone();
        self.run(
            Lane::Files,
            Place::Graph,
            move |_| change(&folders).map(|()| folders.read()),
            |session, stored| {
                session.stored = stored;
                confirmation.into_iter().for_each(|text| session.confirm(text));
            },
        );
    }

    pub fn has_saved(&self, name: &str) -> bool {
        self.stored.profiles.iter().any(|path| storage::is_same_name(&crate::formats::file_stem(path), name))
    }

    pub fn save_profile(&mut self, name: String) {
        let unnamed = self.profile.clone();
        self.edit_profile(|profile| profile.name.clone_from(&name));
        let (profile, follow_with_startup) = (self.profile.clone(), self.follow_with_startup(unnamed));
        self.change_stored(Some(format!("Saved the profile “{name}”.")), move |folders| {
            storage::write(&folders.profile_path(&name), profile.to_document().as_bytes())?;
            follow_with_startup(folders)
        });
    }

    pub fn delete_saved(&mut self, path: PathBuf) {
        self.change_stored(None, move |_| storage::remove(&path));
    }
}
