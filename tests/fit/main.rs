//! The library from curves to bands, on synthetic data.

mod active;
mod analysis;
mod anechoic;
mod autoeq;
mod controls;
mod curves;
mod edges;
mod filters;
mod hearing;
mod impulses;
mod measure;
mod passband;
mod phase;
mod profile;
mod recovery;
mod refitting;
mod reflections;
mod restraint;
mod rooms;
mod shared;
mod subwoofers;
#[path = "../support/mod.rs"]
mod support;
mod systems;
mod takes;
mod taste;
