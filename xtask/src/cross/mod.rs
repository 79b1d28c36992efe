//! `cargo xtask cross`: builds for other systems from Debian 12, and tests what can be emulated there.
//! `.ci/run` lists the packages that this needs.

pub mod arm;
pub mod macos;
pub mod windows;
mod wine;

use std::path::PathBuf;
use std::process::Command;

use crate::project::{Project, cargo_at};

/// Apart from the other builds, which another compiler makes.
fn folder(project: &Project) -> PathBuf {
    project.target.join("cross")
}

/// Debian's Cargo, which builds the standard library for any target from its source.
fn cargo(project: &Project, target: &str, words: &str) -> Command {
    let mut command = cargo_at("/usr/bin/cargo".as_ref(), words);
    command
        .args(["--config", ".cargo/cross.toml", "--target", target])
        .env("RUSTC", "/usr/bin/rustc")
        // Building the standard library is an unstable feature.
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_TARGET_DIR", folder(project));
    command
}
