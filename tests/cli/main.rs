//! `fiteq fit`, `system`, `render`, `sweep` and `list`, run as a user runs them.

mod arrays;
mod batch;
mod destinations;
mod faults;
mod fit;
mod misread;
mod paths;
mod render;
mod room;
mod room_faults;
mod run;
mod speakers;
mod starting;
#[path = "../support/mod.rs"]
mod support;
mod system;
