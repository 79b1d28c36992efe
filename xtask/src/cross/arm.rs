//! `cargo xtask cross arm`: the engine's and the solver's tests on 64-bit ARM, under QEMU.

use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use cargo_metadata::Message;

use crate::project::{self, Project};

const TARGET: &str = "aarch64-unknown-linux-gnu";
/// The others in tests/fit are about what goes into the solver, which has no vector code.
const SOLVER_TESTS: [&str; 3] = ["autoeq::", "edges::", "recovery::"];
/// Each takes QEMU several minutes, which is longer than all the others together.
const SLOWEST_TESTS: [&str; 2] = [
    "safety::the_sound_comes_back_after_the_largest_and_wildest_settings",
    "edges::any_curves_give_a_playable_profile_or_a_reason",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    BuildOnly,
    Quick,
    All,
}

pub fn run(project: &Project, extent: Extent) -> Result<()> {
    let skipped = SLOWEST_TESTS.iter().filter(|_| extent == Extent::Quick).flat_map(|name| ["--skip", name]);
    let test = |programs: &str| {
        let mut command = super::cargo(project, TARGET, &format!("test --no-default-features {programs}"));
        // As in a release. With any less, the compiler leaves the engine's loops scalar.
        command.args(["--config", "profile.dev.opt-level=3", "--config", "profile.dev.lto=false"]);
        command
    };
    check_engine_uses_neon(engine_tests(test("--lib --test engine --test fit"))?)?;
    if extent == Extent::BuildOnly {
        return Ok(());
    }
    // The solver chooses NEON when it runs, which one of its unit tests asserts.
    project::run(test("--lib --test engine").arg("--").args(skipped.clone()))?;
    project::run(test("--test fit").arg("--").args(SOLVER_TESTS).args(skipped))
}

/// Builds the test programs, and returns the engine's.
fn engine_tests(mut test: Command) -> Result<PathBuf> {
    test.args(["--no-run", "--message-format=json-render-diagnostics"]);
    let built = test.stderr(Stdio::inherit()).output()?;
    ensure!(built.status.success(), "the tests do not build for ARM");
    let program = Message::parse_stream(&built.stdout[..]).flatten().find_map(|message| match message {
        Message::CompilerArtifact(artifact) if artifact.target.name == "engine" => artifact.executable,
        _ => None,
    });
    Ok(program.context("the engine's tests were not built")?.into())
}

/// On ARM the filters are plain Rust that the compiler turns into NEON, so only the machine code can tell.
fn check_engine_uses_neon(program: PathBuf) -> Result<()> {
    let listing = Command::new("aarch64-linux-gnu-objdump")
        .args(["--disassemble", "--demangle", "--no-show-raw-insn"])
        .arg(program)
        .output()
        .context("cannot run aarch64-linux-gnu-objdump")?;
    let listing = String::from_utf8_lossy(&listing.stdout);
    // Each function is a paragraph that starts with its name.
    let is_filter =
        |function: &&str| function.lines().next().is_some_and(|name| name.contains("engine::cascade"));
    let instructions = listing.split("\n\n").filter(is_filter).flat_map(str::lines);
    // A fused multiply-add on a vector of two f64.
    let count = instructions.filter(|line| line.contains("fmla") && line.contains(".2d")).count();
    ensure!(count > 0, "the engine's filters were compiled without NEON");
    println!("The engine's filters hold {count} NEON multiply-adds.");
    Ok(())
}
