//! Files in and out, and search. Every sample here is synthetic.

mod accounting;
mod anechoic;
mod apo;
mod camilladsp;
mod catalogue;
mod cli;
mod crossfeed;
mod curves;
mod devices;
mod exports;
mod headings;
#[cfg(target_os = "linux")]
mod hosts;
mod impulses;
mod kernels;
mod layouts;
mod losses;
mod outside;
mod phase;
mod pipewire;
mod players;
mod presets;
mod properties;
#[cfg(target_os = "linux")]
mod proxies;
mod refusals;
mod routed;
#[path = "../support/routes.rs"]
mod routes;
mod search;
#[path = "../support/server.rs"]
mod server;
mod shared;
mod steps;
mod support;
#[path = "../support/mod.rs"]
mod synthetic;
mod system_files;
mod systems;
mod tables;
mod tone_bands;
mod wav;
mod yaml;
