//! The audio engine, without the plugin around it.

mod aids;
mod bursts;
mod changes;
mod crossfeed;
mod drive;
mod dynamics;
mod kernel;
mod levels;
mod limiter;
mod matched;
mod moving;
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
