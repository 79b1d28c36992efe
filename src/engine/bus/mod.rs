//! Plays a system of speakers on a bus of up to 16 channels, on the audio thread.

mod ahead;
mod engine;
mod level;
mod patch;
mod quad_cascade;
mod quads;
mod voice;
mod voices;

pub use engine::BusEngine;
pub use patch::{Patch, PatchReceiver, PatchSender, Patches, patch_channel};
