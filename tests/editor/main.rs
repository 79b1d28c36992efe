//! The editor, worked through its controls as a person would.
#![cfg(feature = "plugin")]

mod bands;
mod beyond;
mod checking;
mod comparing;
mod daw;
mod desk;
mod dropping;
mod files;
mod fitting;
mod graph;
mod keeping;
mod layout;
mod measuring;
mod messages;
mod pasting;
mod profiles;
mod project;
mod raster;
mod screenshots;
mod selecting;
#[path = "../support/server.rs"]
mod server;
mod sound;
mod speakers;
mod startup;
mod studio;
#[path = "../support/mod.rs"]
mod support;
mod system_dialog;
mod systems;
mod targets;
mod tone;
mod tone_screenshots;
mod tuning;
mod viewing;

// The built plugin in a host. On macOS a window needs the first thread, which no test runs on.
#[cfg(any(target_os = "linux", windows))]
#[cfg_attr(target_os = "linux", path = "frame/x11.rs")]
#[cfg_attr(windows, path = "frame/windows.rs")]
mod frame;
#[cfg(any(target_os = "linux", windows))]
#[path = "../support/host.rs"]
mod host;
#[cfg(any(target_os = "linux", windows))]
mod hosts;
#[cfg(target_os = "linux")]
mod lifecycle;
#[cfg(any(target_os = "linux", windows))]
mod long_fit;
#[cfg(any(target_os = "linux", windows))]
#[path = "../support/process.rs"]
mod process;
#[cfg(any(target_os = "linux", windows))]
mod screen;
#[cfg(target_os = "linux")]
mod shared;
#[cfg(any(target_os = "linux", windows))]
#[path = "../support/strict/mod.rs"]
mod strict;
