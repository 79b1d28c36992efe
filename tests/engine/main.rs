//! The audio engine, without the plugin around it.

mod aids;
mod bursts;
mod changes;
mod dynamics;
mod kernel;
mod levels;
mod matched;
mod phase;
mod player;
mod rig;
mod safety;
mod sleep;
#[path = "../support/mod.rs"]
mod support;
mod swap;
mod systems;
mod tail;
mod tapes;
