//! What new instances start with: a profile, and the switches and levels that it was heard with.

use std::sync::Arc;

use super::{History, Place, Session};
use crate::editor::storage::{Folders, is_same_name};
use crate::editor::widgets::Notice;
use crate::plugin::FitEqParams;
use crate::plugin::params::Param;
use crate::plugin::params::stored::{self, StoredValues};
use crate::profile::Profile;

/// Bypass and the slot are for comparing, and tone bands belong to their project.
fn switches(params: &FitEqParams) -> [&Param; 8] {
    [
        &params.dry_offline,
        &params.auto_preamp,
        &params.match_bypass,
        &params.phase,
        &params.analog_matched,
        &params.amount,
        &params.output_gain,
        &params.balance,
    ]
}

impl Session {
    /// Whether a new instance would be like this one.
    pub fn is_startup_profile(&self) -> bool {
        self.stored.startup.as_ref() == Some(&self.profile)
            && self.stored.switches == stored::store(switches(&self.audio.params))
    }

    pub fn set_startup_profile(&mut self, on: bool) {
        let text = if on {
            "New instances will start with this profile, and with these switches and levels."
        } else {
            "New instances will start flat."
        };
        let startup = on.then(|| (self.profile.clone(), stored::store(switches(&self.audio.params))));
        self.change_stored(Some(text.into()), move |folders| match startup {
            Some((profile, switches)) => folders.set_startup(&profile, &switches),
            None => folders.clear_startup(),
        });
    }

    /// What to do when the playing profile is saved, so that new instances follow it if it is theirs.
    /// `unnamed` is the profile as it was before it got its name.
    pub(super) fn follow_with_startup(
        &self,
        unnamed: Arc<Profile>,
    ) -> impl FnOnce(&Folders) -> Result<(), String> + use<> {
        let saved = self.profile.clone();
        // An old project's switches must not undo the user's choice, so only those just set by hand count.
        let hand_set =
            switches(&self.audio.params).into_iter().filter(|param| self.hand_set.contains(&param.index));
        let hand_set = stored::store(hand_set);
        move |folders| {
            let is_same =
                |startup: &Profile| *startup == *unnamed || is_same_name(&startup.name, &saved.name);
            // One that cannot be read is reported when an instance starts, and is left as it is.
            if !folders.startup().ok().flatten().is_some_and(|startup| is_same(&startup)) {
                return Ok(());
            }
            let mut switches: StoredValues = folders.startup_switches().unwrap_or_default();
            switches.extend(hand_set);
            folders.set_startup(&saved, &switches)
        }
    }

    /// Runs while the plugin is created, before the host has had a chance to load a project into it.
    pub fn load_startup_profile(&mut self) {
        if let Err(cause) = self.play_startup_profile() {
            self.notify(
                Place::Graph,
                Notice::error(format!("the profile for new instances did not load. {cause}")),
            );
        }
        self.follow_profile();
        self.share_drafts();
        self.history = History::new(&self.draft);
    }

    /// Without its switches the profile could print into a bounce, so it plays only with them.
    fn play_startup_profile(&self) -> Result<(), String> {
        let Some(profile) = self.folders.startup()? else { return Ok(()) };
        stored::restore(switches(&self.audio.params), &self.folders.startup_switches()?);
        self.audio.set_profile(self.slot, Arc::new(profile))
    }
}
