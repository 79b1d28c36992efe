//! The A and B profiles. Whoever changes one adapts it to the host's rate and hands it to the audio
//! thread, which never takes the lock here.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::params::persist::PersistentField;
use nice_plug_egui::RepaintNotifier;
use serde_json::Value;

use crate::engine::{Prepared, SlotReceiver, SlotSender, Slots, slot_channel};
use crate::profile::{Profile, ProfileError, slots};

/// A state that changes nothing and leaves a message. It follows one that the framework refused.
pub(super) const DAMAGE_NOTICE: &[u8] = br#"{"version":"","params":{},"fields":{"profiles":"null"}}"#;

#[derive(Default)]
struct Inner {
    stored: [Arc<Profile>; 2],
    adapted: [Arc<Profile>; 2],
    rate_hz: Option<f64>,
    sender: Option<SlotSender>,
    /// State from a newer FitEQ. It is saved back as it came, until a profile is put in its place.
    unreadable: Option<Value>,
    message: Option<String>,
}

pub struct Profiles {
    inner: Mutex<Inner>,
    repaint: RepaintNotifier,
}

impl Profiles {
    pub(super) fn new(repaint: RepaintNotifier) -> Self {
        Self { inner: Mutex::default(), repaint }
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

    /// Nothing until the host has activated the plugin.
    pub fn sample_rate_hz(&self) -> Option<f64> {
        self.lock().rate_hz
    }

    /// Plays a profile from the next block on. One that cannot be played changes nothing.
    pub fn set(&self, slot: usize, profile: Arc<Profile>) -> Result<(), ProfileError> {
        profile.check()?;
        let mut inner = self.lock();
        inner.put(slot, profile);
        inner.publish();
        self.repaint.request_repaint();
        Ok(())
    }

    /// Why the last state could not be loaded, once.
    pub fn take_message(&self) -> Option<String> {
        self.lock().message.take()
    }

    /// Gets both profiles ready for a new engine.
    pub fn connect(&self, rate_hz: f64) -> SlotReceiver {
        let mut inner = self.lock();
        if inner.rate_hz.replace(rate_hz) != Some(rate_hz) {
            (0..2).for_each(|slot| inner.adapt(slot));
            self.repaint.request_repaint();
        }
        let (sender, receiver) = slot_channel(&inner.prepared());
        inner.sender = Some(sender);
        receiver
    }
}

impl Inner {
    fn put(&mut self, slot: usize, profile: Arc<Profile>) {
        self.unreadable = None;
        self.stored[slot] = profile;
        self.adapt(slot);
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

/// Loading state calls neither `activate` nor `reset`, so this is where it reaches the audio.
impl PersistentField<'_, Value> for Profiles {
    fn set(&self, state: Value) {
        let mut inner = self.lock();
        let read = match &state {
            Value::Null => Err(ProfileError::Malformed("it is cut short, or another plugin's".into())),
            // What `filter_state` makes of text that is not JSON.
            Value::String(text) => slots::from_text(text),
            state => slots::from_text(&state.to_string()),
        };
        match read {
            Ok(profiles) => {
                profiles
                    .into_iter()
                    .enumerate()
                    .for_each(|(slot, profile)| inner.put(slot, Arc::new(profile)));
                inner.message = None;
                inner.publish();
            }
            Err(error) => {
                let message = format!("The saved EQ was not loaded, and the current one plays on: {error}");
                nice_plug::nice_error!("{message}");
                inner.message = Some(message);
                if matches!(error, ProfileError::NewerVersion(_)) {
                    inner.unreadable = Some(state);
                }
            }
        }
        self.repaint.request_repaint();
    }

    fn map<F: Fn(&Value) -> R, R>(&self, save: F) -> R {
        let inner = self.lock();
        let current = || serde_json::from_str(&slots::to_text(&inner.stored.each_ref().map(Arc::as_ref)));
        save(&inner.unreadable.clone().unwrap_or_else(|| current().unwrap_or_default()))
    }
}
