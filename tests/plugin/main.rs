//! The plugin as a CLAP host sees it.

mod allocation;
#[path = "../support/allocator.rs"]
mod allocator;
mod audio;
#[path = "../support/host.rs"]
mod host;
mod hosts;
#[path = "../support/process.rs"]
mod process;
mod slots;
mod state;
#[path = "../support/mod.rs"]
mod support;
