//! The plugin as a host sees it.

mod allocation;
#[path = "../support/allocator.rs"]
mod allocator;
mod audio;
mod audio_unit;
mod bounces;
mod broken_state;
mod fir;
#[path = "../support/host.rs"]
mod host;
mod hosts;
#[cfg(target_os = "linux")]
mod kernels;
mod latency;
#[path = "../support/process.rs"]
mod process;
mod released;
#[path = "../support/routes.rs"]
mod routes;
mod sidechain;
mod sleep;
mod state;
#[cfg(target_os = "linux")]
mod stopped_thread;
#[path = "../support/strict/mod.rs"]
mod strict;
#[path = "../support/mod.rs"]
mod support;
mod surround;
