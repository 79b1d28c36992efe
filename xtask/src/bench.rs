//! `cargo xtask bench`: every figure in docs/performance.md.

use std::fs::{self, File};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::project::{self, Project, cargo};

pub fn run(project: &Project, name: &str) -> Result<()> {
    project::run(cargo("bench --bench").arg(name))?;
    if name == "fit" { against_autoeq(project) } else { Ok(()) }
}

/// Runs AutoEq on this machine first, so that the speeds compare.
fn against_autoeq(project: &Project) -> Result<()> {
    let (python, folder) =
        (project.python("autoeq", "fixtures/autoeq/requirements.txt")?, project.target.join("bench"));
    fs::create_dir_all(&folder)?;
    // The tools find a case's files from the list's own folder, which is about to change.
    let data = project.shared("data")?;
    let mut cases: Vec<Value> = serde_json::from_slice(&fs::read(data.join("cases.json"))?)?;
    for case in &mut cases {
        for key in ["measurement", "target", "layout"] {
            case[key] =
                data.join(case[key].as_str().context("a case lacks a file")?).to_string_lossy().into();
        }
    }
    let (list, reference) = (folder.join("cases.json"), folder.join("reference.json"));
    fs::write(&list, serde_json::to_vec(&cases)?)?;
    println!("\nRunning AutoEq on {} cases", cases.len());
    project::run(
        Command::new(&python)
            .arg(project.shared("tools/autoeq_reference.py")?)
            .arg(list)
            .stdout(File::create(&reference)?),
    )?;
    for flags in ["--effort quick", "--effort normal", "--effort normal --threads 1", "--effort thorough"] {
        println!("\n{flags}");
        let mut score = Command::new(&python);
        score.arg(project.shared("tools/score.py")?).arg(project.program("release", "fiteq")).arg(&reference);
        // Its limits are for normal effort, and `test --shared` holds them. Here only its table counts.
        let output = score.arg("--").args(flags.split(' ')).output()?;
        anyhow::ensure!(!output.stdout.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
        print!("{}", String::from_utf8_lossy(&output.stdout));
    }
    println!("\nRestraint, steadiness and bass");
    let mut listening = Command::new(&python);
    listening
        .arg("-B")
        .arg(project.shared("tools/score_listening.py")?)
        .arg(project.program("release", "fiteq"));
    project::run(&mut listening)
}
