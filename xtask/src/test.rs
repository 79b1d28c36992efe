//! `cargo xtask test`. Tests that need more than Rust are ignored by a plain `cargo test`, and fail when
//! what they need is missing.

use std::process::Command;

use anyhow::Result;

use crate::bundle;
use crate::bundle::layout::{Format, Platform};
use crate::project::{Project, cargo, run};

const REQUIREMENTS: &str = "tests/hosts/requirements.txt";

pub fn plain() -> Result<()> {
    // One after the other: together, each would change the features of the other's dependencies.
    run(&mut cargo("test --package xtask"))?;
    run(&mut cargo("test"))
}

pub fn shared(project: &Project) -> Result<()> {
    let scores = [
        project.shared("tools/score.py")?,
        project.shared("tools/score_listening.py")?,
        project.shared("tools/score_system.py")?,
    ];
    run(&mut cargo("test --tests -- --ignored shared::"))?;
    // The bands do not depend on the build profile, so the program that the tests built will do.
    let (python, program) = (project.python("hosts", REQUIREMENTS)?, project.program("debug", "fiteq"));
    // -B keeps Python from writing its caches beside the scripts.
    scores.iter().try_for_each(|score| run(Command::new(&python).arg("-B").arg(score).arg(&program)))
}

/// With `is_debug`, the bundles are made of the library that the tests build anyway.
pub fn hosts(project: &Project, is_debug: bool) -> Result<()> {
    if is_debug {
        run(&mut cargo("test --no-run"))?;
        let platform = Platform::here();
        let library = project.target.join("debug/deps").join(platform.built_library());
        bundle::assemble(&library, &platform, &project.version, &project.bundled())?;
    } else {
        bundle::release(project)?;
    }
    let python = project.python("hosts", REQUIREMENTS)?;
    bundled(project)?;
    run(with_bundles(project, "test --tests -- --ignored hosts::").env("FITEQ_PYTHON", python))
}

/// The plugin's tests again, on whatever is in `target/bundled`.
pub fn bundled(project: &Project) -> Result<()> {
    run(&mut with_bundles(project, "test --test plugin"))
}

fn with_bundles(project: &Project, words: &str) -> Command {
    let (mut command, bundles) = (cargo(words), project.bundled());
    command.env("FITEQ_CLAP", bundles.join(Platform::here().bundled_library(Format::Clap)));
    command.env("FITEQ_VST3", bundles.join(Format::Vst3.bundle_name()));
    command.env("FITEQ_BUNDLES", bundles);
    command
}
