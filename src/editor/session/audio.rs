//! The editor's side of the plugin: the profiles that play, and what they add up to.

use std::sync::Arc;

use crate::engine::{self, Controls};
use crate::plugin::{FitEqParams, SlotChoice, USUAL_RATE_HZ};
use crate::profile::Profile;

/// Shared with the worker, which puts finished fits in place.
#[derive(Clone)]
pub struct Audio {
    pub params: Arc<FitEqParams>,
}

impl Audio {
    pub fn slot(&self) -> usize {
        usize::from(self.params.slot.heard() == SlotChoice::B)
    }

    pub fn profile(&self, slot: usize) -> Arc<Profile> {
        self.params.profiles.get(slot)
    }

    pub fn profiles(&self) -> [Arc<Profile>; 2] {
        [0, 1].map(|slot| self.profile(slot))
    }

    pub fn set_profile(&self, slot: usize, profile: Arc<Profile>) -> Result<(), String> {
        self.params.profiles.set(slot, profile).map_err(|error| error.to_string())
    }

    pub fn rate_hz(&self) -> f64 {
        self.params.profiles.sample_rate_hz().unwrap_or(USUAL_RATE_HZ)
    }

    pub fn heard(&self) -> Heard {
        Heard { profile: self.profile(self.slot()), controls: self.params.controls() }
    }
}

/// All that makes the sound at one moment.
#[derive(Clone, PartialEq)]
pub struct Heard {
    profile: Arc<Profile>,
    controls: Controls,
}

impl Heard {
    /// The sound as ordinary bands, and what the user should know about the difference.
    pub fn as_profile(&self, rate_hz: f64) -> (Profile, Vec<String>) {
        let controls = &self.controls;
        let heard = engine::heard(&self.profile.at_rate(rate_hz), controls, rate_hz);
        let notes = [
            (
                heard.bands.is_empty(),
                "No band is playing. Fit to target, import a preset or add a band first.",
            ),
            (controls.tone.iter().any(|tone| tone.on), "The tone bands are included."),
            (
                controls.has_dynamics(),
                "A file cannot carry dynamics, so dynamic bands are left at their static gain.",
            ),
            (controls.bypass, "Bypass is on. This is the EQ that you hear without it."),
        ];
        let notes = notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned());
        (heard, notes.collect())
    }
}
