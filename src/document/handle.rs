//! The document as the editor and the host's threads share it. The audio thread never takes its lock.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};

use super::command::Command;
use super::core::Core;
use super::event::Event;
use super::jobs::{Finished, Jobs};
use super::params::{Params, stored};
use super::project::{self, WindowSize};
use super::storage::Folders;
use super::view::View;
use crate::engine::{Aid, BankReceiver, Monitor, Patch, PatchReceiver, PreparedBanks, StageReceiver};
use crate::profile::banks::Bank;
use crate::profile::{Profile, ProfileError};
use crate::system::Bus;

/// Dropping it cancels its jobs and ends its threads.
pub struct Document {
    /// Atomics, which any thread may read and the host may set.
    pub params: Arc<Params>,
    /// Written by the audio thread and read by the editor.
    pub monitor: Arc<Monitor>,
    pub folders: Folders,
    /// Written by the window and by the host's loads.
    window_size: Mutex<Option<WindowSize>>,
    shared: Arc<Shared>,
}

/// The part that the worker's threads can reach, to hand over their results.
struct Shared {
    core: Mutex<Core>,
    has_changed: Condvar,
    params: Arc<Params>,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Core> {
        self.core.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whoever needs to know is woken once the lock is free again.
    fn change<T>(&self, change: impl FnOnce(&mut Core) -> T) -> T {
        let result = change(&mut self.lock());
        self.has_changed.notify_all();
        self.params.signals.repaint.raise();
        self.params.signals.wake_main_thread_for_news();
        result
    }

    fn finish(&self, finished: Finished) {
        self.change(|core| {
            if let Some((lane, outcome)) = core.jobs.claim(finished) {
                core.land(lane, outcome);
            }
        });
    }

    /// Makes a change for the host, and sleeps until the worker has made it ready to be heard. The
    /// host's next block, which may be the first of a render, must have the right sound.
    fn change_and_wait(&self, change: impl FnOnce(&mut Core)) -> MutexGuard<'_, Core> {
        self.change(change);
        self.wait()
    }

    fn wait(&self) -> MutexGuard<'_, Core> {
        let is_waiting = |core: &mut Core| core.playback.is_awaited();
        self.has_changed.wait_while(self.lock(), is_waiting).unwrap_or_else(PoisonError::into_inner)
    }
}

impl Document {
    /// Starts with the profile and the switches that the user has chosen for new instances, if any.
    pub fn new(folders: Folders) -> Self {
        let (params, monitor) = (Arc::new(Params::default()), Arc::new(Monitor::default()));
        let shared = Arc::new_cyclic(|own: &Weak<Shared>| {
            let own = own.clone();
            let on_finished = move |finished| {
                // A file may still be written after the plugin has gone.
                if let Some(shared) = own.upgrade() {
                    shared.finish(finished);
                }
            };
            let core =
                Core::new(params.clone(), monitor.clone(), &folders, Jobs::new(folders.clone(), on_finished));
            Shared { core: Mutex::new(core), has_changed: Condvar::new(), params: params.clone() }
        });
        Self { params, monitor, folders, window_size: Mutex::default(), shared }
    }

    pub fn send(&self, command: impl Into<Command>) {
        self.shared.change(|core| core.obey(command.into()));
    }

    pub fn view(&self) -> View {
        self.shared.lock().view()
    }

    /// All that has happened since the last call, oldest first.
    pub fn take_events(&self) -> Vec<Event> {
        self.shared.lock().jobs.take_events()
    }

    /// Whether no job is running, and every event has been taken.
    pub fn is_idle(&self) -> bool {
        let core = self.shared.lock();
        !core.jobs.is_running() && !core.jobs.has_events()
    }

    pub fn profile(&self, bank: Bank) -> Arc<Profile> {
        self.shared.lock().banks[bank].profile.clone()
    }

    /// Starts, or with nothing stops, an aid for checking by ear.
    pub fn set_aid(&self, aid: Option<Aid>) {
        self.monitor.aid.set(aid);
        self.params.signals.new_sound.raise();
        self.params.signals.wake_main_thread();
    }

    /// The user's factor on the size of everything in the window.
    pub fn interface_scale(&self) -> f32 {
        self.shared.lock().stored.scale_percent() as f32 / 100.0
    }

    /// In points. Nothing until the window has been given a size.
    pub fn window_size(&self) -> Option<WindowSize> {
        *self.window_size.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_window_size(&self, size: Option<WindowSize>) {
        *self.window_size.lock().unwrap_or_else(PoisonError::into_inner) = size;
    }

    /// For a change that the document cannot tell from a host's own doing, such as the window's size.
    pub fn mark_project_changed(&self) {
        self.params.signals.unsaved_change.raise();
        self.params.signals.wake_main_thread();
    }

    /// The state for the host's project.
    pub fn save(&self) -> serde_json::Result<Vec<u8>> {
        let core = self.shared.lock();
        let (banks, unread, tone_sets) = (core.banks.clone(), core.unread.clone(), core.tone_sets.clone());
        // They are read under the lock, or a switch of tone sets could come between, and one set be saved twice.
        let values = stored::store(self.params.all());
        drop(core);
        let waiting_tone = project::waiting_tone(&tone_sets, &self.params);
        project::to_bytes(&banks, unread, values, waiting_tone, self.window_size())
    }

    /// Takes what can be read of a state. Whatever cannot stays as it is, with an event that says why.
    /// Returns whether the bytes were a state at all.
    pub fn load(&self, bytes: &[u8]) -> bool {
        let Some(project) = project::from_bytes(bytes, &self.params) else {
            let cause = ProfileError::Malformed("it is cut short, or another plugin's".into());
            self.shared.change(|core| core.refuse_project(&cause));
            return false;
        };
        drop(self.shared.change_and_wait(|core| core.load(project.banks, project.settings)));
        if let Some(size) = project.window_size {
            self.set_window_size(size);
        }
        true
    }

    /// Both profiles for a new engine at this rate, and from then on every change to them.
    pub fn connect(&self, rate_hz: f64) -> BankReceiver {
        self.shared.change_and_wait(|core| core.set_rate(rate_hz)).playback.connect()
    }

    /// The same for their systems and kernels, once [`Self::connect`] has named the rate.
    pub fn connect_bus(&self, bus: Bus) -> (PatchReceiver, StageReceiver) {
        let receivers = self.shared.change(|core| core.connect_bus(bus));
        drop(self.shared.wait());
        receivers
    }

    /// A bank's system as the engine has it.
    pub fn patch(&self, bank: Bank) -> Option<Arc<Patch>> {
        self.shared.lock().playback.patch(bank)
    }

    /// Both profiles as an engine at this rate would get them now.
    pub fn prepared(&self, rate_hz: f64) -> PreparedBanks {
        self.shared.change_and_wait(|core| core.set_rate(rate_hz)).playback.prepared()
    }
}

impl Drop for Document {
    fn drop(&mut self) {
        let worker = self.shared.lock().jobs.stop();
        // A job that is just ending needs the lock, so its thread is joined only now.
        drop(worker);
    }
}
