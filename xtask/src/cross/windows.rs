//! `cargo xtask cross windows`: builds the plugins and the command line for Windows, into
//! `target/windows`, and runs the tests under Wine.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use super::wine::{Wine, windows_path};
use crate::bundle;
use crate::bundle::layout::{Format, Platform};
use crate::project::{self, Project, copy};

const TARGET: &str = "x86_64-pc-windows-gnu";

/// `args` are those of `cargo test`, and choose the tests.
pub fn run(project: &Project, args: &[&str]) -> Result<()> {
    let (flags, harness_flags) = match args.iter().position(|arg| *arg == "--") {
        Some(place) => (&args[..place], &args[place + 1..]),
        None => (args, &[][..]),
    };
    let bundles = project.target.join("windows");
    build(project, flags, &bundles)?;
    if flags.contains(&"--no-run") {
        return Ok(());
    }

    let wine = Wine::start(&super::folder(project).join("wine"))?;
    let test = || {
        // `--tests` leaves out the examples in the documentation, which are the same on every system.
        let mut command =
            super::cargo(project, TARGET, if names_a_program(flags) { "test" } else { "test --tests" });
        command.args(flags).arg("--").args(harness_flags).envs(wine.environment());
        command.env("FITEQ_BUNDLES", windows_path(&bundles));
        command.env("FITEQ_CLAP", windows_path(&bundles.join(Format::Clap.bundle_name())));
        command.env("FITEQ_VST3", windows_path(&bundles.join(Format::Vst3.bundle_name())));
        command
    };
    project::run(&mut test())?;

    let window_tests = window_tests(test())?;
    if window_tests.is_empty() {
        ensure!(!args.is_empty(), "no test opens the editor on Windows");
        return Ok(());
    }
    // They share one screen, with one pointer and one keyboard.
    project::run(test().args(["--ignored", "--exact"]).args(window_tests).env("RUST_TEST_THREADS", "1"))
}

fn names_a_program(flags: &[&str]) -> bool {
    flags.iter().any(|flag| ["--test", "--lib", "--bin"].contains(flag))
}

/// Bundles the library that the tests build anyway, since `cargo build` would compile it a second time.
fn build(project: &Project, flags: &[&str], folder: &Path) -> Result<()> {
    let mut command = super::cargo(project, TARGET, "test --no-run");
    // Cargo builds the library and the command line along with any program in tests/.
    if !names_a_program(flags) {
        command.arg("--tests");
    } else if !flags.contains(&"--test") {
        command.args(["--test", "cli"]);
    }
    project::run(command.args(flags.iter().filter(|flag| **flag != "--no-run")))?;
    let platform = Platform::of_target(TARGET)?;
    let built = super::folder(project).join(TARGET).join(bundle::output_folder(flags));
    bundle::assemble(
        &built.join("deps").join(platform.built_library()),
        &platform,
        &project.version,
        folder,
    )?;
    copy(&built.join("fiteq.exe"), &folder.join("fiteq.exe"))
}

/// Of the chosen tests, those that a plain run ignores because they need a display.
fn window_tests(mut test: Command) -> Result<Vec<String>> {
    let listing = test.args(["--ignored", "--list"]).stderr(Stdio::null()).output()?;
    ensure!(listing.status.success(), "the tests cannot be listed");
    let listing = String::from_utf8(listing.stdout)?;
    let names = listing.lines().filter_map(|line| line.strip_suffix(": test"));
    Ok(names.filter(|name| name.contains("hosts::")).map(String::from).collect())
}
