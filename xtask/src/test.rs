//! The tests that need more than Rust. They are ignored by a plain `cargo test`, and fail when what
//! they need is missing.

use std::process::Command;

use anyhow::Result;

use crate::project::{BUNDLES, Project, cargo, run};

const REQUIREMENTS: &str = "tests/hosts/requirements.txt";

pub fn shared(project: &Project) -> Result<()> {
    let score = project.shared("tools/score.py")?;
    run(&mut cargo("test --tests -- --ignored shared::"))?;
    // The bands do not depend on the build profile, so the program that the tests built will do.
    run(Command::new(project.python("hosts", REQUIREMENTS)?)
        .arg(score)
        .arg(project.program("debug", "fiteq")))
}

/// With `is_debug`, the bundles are made of the library that the tests build anyway.
pub fn hosts(project: &Project, is_debug: bool) -> Result<()> {
    if is_debug {
        run(&mut cargo("test --no-run"))?;
        let library = format!("{}fiteq{}", std::env::consts::DLL_PREFIX, std::env::consts::DLL_SUFFIX);
        let debug = project.target.join("debug");
        crate::project::remove(&debug.join(&library))?;
        crate::project::copy(&debug.join("deps").join(&library), &debug.join(&library))?;
        nice_plug_xtask::bundle(&project.target, "fiteq", &[], false)?;
    } else {
        project.bundle()?;
    }
    let with_bundles = |words: &str| -> Result<()> {
        let (bundles, python) = (project.bundled(), project.python("hosts", REQUIREMENTS)?);
        run(cargo(words)
            .env("FITEQ_CLAP", bundles.join(BUNDLES[0]))
            .env("FITEQ_BUNDLES", bundles)
            .env("FITEQ_PYTHON", python))
    };
    with_bundles("test --test plugin")?;
    with_bundles("test --tests -- --ignored hosts::")
}
