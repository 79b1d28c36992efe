//! Saving into the user's folder, and taking up what an errand has read.

use std::sync::Arc;

use super::Core;
use crate::document::bands::ProfileEdit;
use crate::document::delivery::Delivery;
use crate::document::params::stored;
use crate::document::startup;
use crate::document::storage::Folders;

impl Core {
    pub(super) fn save_profile(&mut self, name: String) {
        let (unnamed, confirmation) = (self.profile().clone(), format!("Saved the profile “{name}”."));
        self.edit_profile(ProfileEdit::Name(name));
        let (profile, set_by_hand) = (self.profile().clone(), self.param_edits.switches_set_by_hand());
        self.jobs.change_stored(confirmation, move |folders| {
            startup::save_profile(folders, &profile, &unnamed, set_by_hand)
        });
    }

    pub(super) fn set_startup(&mut self, is_on: bool) {
        if is_on {
            let (profile, switches) =
                (self.profile().clone(), stored::store(startup::switches(&self.params)));
            let confirmation =
                "New instances will start with this profile, and with these switches and levels.";
            self.jobs
                .change_stored(confirmation.into(), move |folders| folders.set_startup(&profile, &switches));
        } else {
            self.jobs.change_stored("New instances will start flat.".into(), Folders::clear_startup);
        }
    }

    pub(super) fn take_up(&mut self, delivery: Delivery) {
        let Delivery {
            stored,
            edits,
            companions,
            form_basis,
            own_target,
            to_play,
            system_edits,
            system_to_play,
            tone_to_play,
            events,
        } = delivery;
        if let Some(stored) = stored {
            self.stored = Arc::new(stored);
        }
        edits.into_iter().for_each(|edit| self.edit_draft(edit));
        self.form_basis = form_basis.or(self.form_basis);
        self.own_target = own_target.map(Arc::new).or(self.own_target.take());
        if companions.is_some() {
            self.companions = companions;
        }
        if let Some(profile) = to_play {
            self.play(profile);
        }
        system_edits.into_iter().for_each(|edit| self.edit_system(edit));
        if let Some(fitted) = system_to_play {
            self.play_system(fitted);
        }
        if let Some(set) = tone_to_play {
            self.play_tone(&set);
        }
        events.into_iter().for_each(|event| self.jobs.tell(event));
    }
}
