//! The host's calls. After each, it waits for [`Playback::is_awaited`](super::Playback::is_awaited) to fall, with the
//! lock given up.

use super::Core;
use crate::document::event::{Event, Topic};
use crate::document::guard;
use crate::document::history::History;
use crate::document::project::{ReadBanks, ReadSettings};
use crate::engine::{PatchReceiver, StageReceiver};
use crate::profile::ProfileError;
use crate::system::Bus;

impl Core {
    pub fn set_rate(&mut self, rate_hz: f64) {
        self.playback.rate_hz = Some(rate_hz);
        self.playback.follow_for_host(&self.banks, &mut self.jobs);
        self.settle();
    }

    pub fn connect_bus(&mut self, bus: Bus) -> (PatchReceiver, StageReceiver) {
        let receivers = self.playback.connect_bus(bus);
        self.playback.follow_for_host(&self.banks, &mut self.jobs);
        self.settle();
        receivers
    }

    pub fn load(&mut self, banks: Option<ReadBanks>, settings: ReadSettings) {
        if let Some(banks) = banks {
            self.load_banks(banks);
        }
        self.arriving_params = Some(settings);
        self.settle();
    }

    fn load_banks(&mut self, read: ReadBanks) {
        match read.put_in(&mut self.banks, &mut self.unread) {
            Err(error) => return self.refuse_project(&error),
            Ok(losses) => self.tell_damage((!losses.is_empty()).then(|| losses.join("\n"))),
        }
        // The project is newer than anything that was asked for before it.
        self.cancel_fit();
        self.stop_measuring();
        self.jobs.cancel_fetch();
        self.jobs.take_back(|event| matches!(event, Event::LookedUp(..)));
        self.leave_draft();
        self.jobs.tell(Event::ProfileReplaced);
        // What the host loads before the user has seen anything is where the history starts.
        if self.windows == 0 && !self.history.can_undo() && !self.history.can_redo() {
            self.history = History::starting_at(&self.banks);
        }
        self.playback.follow_for_host(&self.banks, &mut self.jobs);
    }

    pub fn refuse_project(&mut self, cause: &ProfileError) {
        self.tell_damage(Some(format!("The saved EQ was not loaded, and the current one plays on: {cause}")));
    }

    /// Only what is wrong with the last project matters.
    fn tell_damage(&mut self, damage: Option<String>) {
        self.jobs.take_back(|event| matches!(event, Event::ProjectDamaged(_) | Event::ProfileReplaced));
        self.jobs.resolve(Topic::Project);
        if let Some(damage) = damage {
            guard::log(&damage);
            self.jobs.tell(Event::ProjectDamaged(damage));
        }
    }
}
