//! The A and B profiles, and the drafts beside them. Whoever changes a profile adapts it to the host's
//! rate and hands it to the audio thread, which never takes the lock here.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::signals::Signals;
use crate::engine::{Prepared, SlotReceiver, SlotSender, Slots, slot_channel};
use crate::fit::Recipe;
use crate::profile::slots::{self, StoredSlot};
use crate::profile::{Profile, ProfileError};

const SLOT_NAMES: [&str; 2] = ["A", "B"];

/// The measurements, target and settings that each slot would be fitted with next.
pub type Drafts = [Option<Arc<Recipe>>; 2];

/// Both slots at one moment.
pub struct Contents {
    pub profiles: [Arc<Profile>; 2],
    pub drafts: Drafts,
    /// How many states the host has loaded.
    pub loads: u64,
}

#[derive(Default)]
struct Inner {
    stored: [Arc<Profile>; 2],
    adapted: [Arc<Profile>; 2],
    drafts: Drafts,
    loads: u64,
    rate_hz: Option<f64>,
    sender: Option<SlotSender>,
    /// A state, or one slot's profile, from a newer FitEQ. It is saved back as it came, until a
    /// profile is put in its place.
    newer_state: Option<String>,
    newer_profiles: [Option<String>; 2],
    message: Option<String>,
}

pub struct Profiles {
    inner: Mutex<Inner>,
    signals: Arc<Signals>,
}

impl Profiles {
    pub(super) fn new(signals: Arc<Signals>) -> Self {
        Self { inner: Mutex::default(), signals }
    }

    fn lock(&self) -> MutexGuard<'_, Inner> {
        self.inner.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Slot 0 is A and slot 1 is B.
    pub fn get(&self, slot: usize) -> Arc<Profile> {
        self.lock().stored[slot].clone()
    }

    /// The profile as it is played.
    pub fn at_host_rate(&self, slot: usize) -> Arc<Profile> {
        self.lock().adapted[slot].clone()
    }

    /// Nothing until the host has named its rate.
    pub fn sample_rate_hz(&self) -> Option<f64> {
        self.lock().rate_hz
    }

    /// Plays a profile from the next block on. One that cannot be played changes nothing.
    pub fn set(&self, slot: usize, profile: Arc<Profile>) -> Result<(), ProfileError> {
        profile.check()?;
        let mut inner = self.lock();
        inner.put(slot, profile);
        inner.publish();
        self.signals.new_sound.raise();
        self.signals.repaint.raise();
        Ok(())
    }

    pub fn contents(&self) -> Contents {
        let inner = self.lock();
        Contents { profiles: inner.stored.clone(), drafts: inner.drafts.clone(), loads: inner.loads }
    }

    /// Changes nothing if the host has loaded more states than `loads`: its project is newer.
    pub fn set_drafts(&self, drafts: Drafts, loads: u64) {
        let mut inner = self.lock();
        if inner.loads == loads {
            inner.drafts = drafts;
        }
    }

    /// Why the last state could not be loaded whole, once.
    pub fn take_message(&self) -> Option<String> {
        self.lock().message.take()
    }

    /// Both profiles, ready for an engine that will not follow changes.
    pub(super) fn prepared(&self, rate_hz: f64) -> Slots {
        let mut inner = self.lock();
        self.adapt_to(&mut inner, rate_hz);
        inner.prepared()
    }

    /// Gets both profiles ready for a new engine.
    pub fn connect(&self, rate_hz: f64) -> SlotReceiver {
        let mut inner = self.lock();
        self.adapt_to(&mut inner, rate_hz);
        let (sender, receiver) = slot_channel(&inner.prepared());
        inner.sender = Some(sender);
        receiver
    }

    fn adapt_to(&self, inner: &mut Inner, rate_hz: f64) {
        if inner.rate_hz.replace(rate_hz) != Some(rate_hz) {
            (0..2).for_each(|slot| inner.adapt(slot));
            self.signals.repaint.raise();
        }
    }

    pub fn to_text(&self) -> String {
        let inner = self.lock();
        if let Some(text) = &inner.newer_state {
            return text.clone();
        }
        let document = |slot: usize| {
            inner.newer_profiles[slot].clone().unwrap_or_else(|| inner.stored[slot].to_document())
        };
        slots::to_text([0, 1].map(document), [0, 1].map(|slot| inner.unfitted_draft(slot)))
    }

    /// Takes what can be read of a saved state. Whatever cannot stays as it is, with a message.
    pub fn load(&self, text: &str) {
        match slots::from_text(text) {
            Ok(slots) => match (&slots[0].profile, &slots[1].profile) {
                (Err(error), Err(_)) => {
                    self.lock().keep_if_newer(&slots);
                    self.refuse(error);
                }
                _ => self.load_slots(slots),
            },
            Err(error) => {
                if matches!(error, ProfileError::NewerVersion(_)) {
                    self.lock().newer_state = Some(text.into());
                }
                self.refuse(&error);
            }
        }
    }

    fn load_slots(&self, slots: [StoredSlot; 2]) {
        let mut inner = self.lock();
        inner.keep_if_newer(&slots);
        let mut losses = Vec::new();
        for (slot, StoredSlot { profile, draft, .. }) in slots.into_iter().enumerate() {
            let name = SLOT_NAMES[slot];
            match profile {
                Ok(profile) => {
                    inner.drafts[slot] = profile.recipe.clone().map(Arc::new);
                    inner.put(slot, Arc::new(profile));
                }
                Err(error) => {
                    losses.push(format!("Profile {name} was not loaded, and stays as it was: {error}"))
                }
            }
            match draft {
                Ok(Some(draft)) => inner.drafts[slot] = Some(Arc::new(draft)),
                Ok(None) => {}
                Err(error) => {
                    losses.push(format!("What was chosen for {name}'s next fit was not loaded: {error}"))
                }
            }
        }
        inner.loads += 1;
        inner.publish();
        self.tell(&mut inner, (!losses.is_empty()).then(|| losses.join("\n")));
    }

    /// Says why a state changed nothing.
    pub(super) fn refuse(&self, cause: &ProfileError) {
        let message = format!("The saved EQ was not loaded, and the current one plays on: {cause}");
        self.tell(&mut self.lock(), Some(message));
    }

    fn tell(&self, inner: &mut Inner, message: Option<String>) {
        if let Some(message) = &message {
            super::guard::log(message);
        }
        inner.message = message;
        self.signals.repaint.raise();
    }
}

impl Inner {
    fn put(&mut self, slot: usize, profile: Arc<Profile>) {
        (self.newer_state, self.newer_profiles[slot]) = (None, None);
        self.stored[slot] = profile;
        self.adapt(slot);
    }

    fn keep_if_newer(&mut self, slots: &[StoredSlot; 2]) {
        for (kept, slot) in self.newer_profiles.iter_mut().zip(slots) {
            if matches!(slot.profile, Err(ProfileError::NewerVersion(_))) {
                *kept = Some(slot.document.clone());
            }
        }
    }

    /// A slot's draft, unless its profile already holds the same.
    fn unfitted_draft(&self, slot: usize) -> Option<Recipe> {
        let mut draft = self.drafts[slot].as_ref()?.thinned();
        let Some(fitted) = &self.stored[slot].recipe else { return Some(draft) };
        // The rate is the host's, and no choice of the user's.
        draft.settings.sample_rate_hz = fitted.settings.sample_rate_hz;
        (draft != *fitted).then_some(draft)
    }

    fn adapt(&mut self, slot: usize) {
        let stored = &self.stored[slot];
        let other_rate_hz =
            self.rate_hz.filter(|&rate_hz| stored.fitted_rate_hz.is_some_and(|own| own != rate_hz));
        self.adapted[slot] =
            other_rate_hz.map_or_else(|| stored.clone(), |rate_hz| Arc::new(stored.at_rate(rate_hz)));
    }

    fn prepared(&self) -> Slots {
        self.adapted.each_ref().map(|profile| Prepared::new(profile))
    }

    fn publish(&mut self) {
        let prepared = self.prepared();
        if let Some(sender) = &mut self.sender {
            sender.write(prepared);
        }
    }
}
