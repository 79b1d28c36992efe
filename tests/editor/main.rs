//! The editor, worked through its controls as a person would.
#![cfg(feature = "plugin")]

mod bands;
mod daw;
mod desk;
mod dropping;
mod files;
mod fitting;
mod graph;
mod keeping;
mod pasting;
mod profiles;
mod project;
mod raster;
mod screenshots;
#[path = "../support/server.rs"]
mod server;
mod sound;
mod speakers;
mod startup;
mod studio;
#[path = "../support/mod.rs"]
mod support;
mod system_dialog;

#[cfg(target_os = "linux")]
#[path = "../support/host.rs"]
mod host;
#[cfg(target_os = "linux")]
mod hosts;
#[cfg(target_os = "linux")]
mod lifecycle;
#[cfg(target_os = "linux")]
#[path = "../support/process.rs"]
mod process;
#[cfg(target_os = "linux")]
mod screen;
#[cfg(target_os = "linux")]
mod shared;
#[cfg(target_os = "linux")]
mod zenity;
