//! What an instance holds, worked through its commands alone: with no editor and no host.

mod additions;
mod banks;
mod catalogue;
mod playback;
#[path = "../support/server.rs"]
mod server;
#[path = "../support/mod.rs"]
mod support;
mod tasks;
mod tone_presets;
mod tone_sets;
mod user;
