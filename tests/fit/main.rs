//! The library from curves to bands, on synthetic data.

mod analysis;
mod autoeq;
mod controls;
mod curves;
mod edges;
mod filters;
mod measure;
mod profile;
mod recovery;
mod refitting;
mod restraint;
mod rooms;
mod shared;
#[path = "../support/mod.rs"]
mod support;
mod taste;
