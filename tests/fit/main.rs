//! The library from curves to bands, on synthetic data.

mod analysis;
mod autoeq;
mod controls;
mod curves;
mod edges;
mod filters;
mod impulses;
mod measure;
mod passband;
mod profile;
mod recovery;
mod refitting;
mod restraint;
mod rooms;
mod shared;
mod subwoofers;
#[path = "../support/mod.rs"]
mod support;
mod systems;
mod takes;
mod taste;
