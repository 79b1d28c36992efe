//! `cargo xtask dist`: one archive for this platform, with all that a user needs and may be owed.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::bundle::layout::Platform;
use crate::project::{self, Project, copy, remove};
use crate::{bundle, notices};

const TEXTS: [&str; 5] = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "assets"];

/// A universal build is for both kinds of Mac.
pub fn run(project: &Project, is_universal: bool) -> Result<()> {
    let name = format!("fiteq-{}-{OS}-{}", project.version, if is_universal { "universal" } else { ARCH });
    let (dist, program) = (project.target.join("dist"), format!("fiteq{EXE_SUFFIX}"));
    let folder = dist.join(&name);
    remove(&folder)?;
    fs::create_dir_all(&folder)?;
    if is_universal {
        bundle::universal(project, &["--release"])?;
    } else {
        bundle::release(project)?;
    }
    copy(
        &project.program(if is_universal { "universal" } else { "release" }, "fiteq"),
        &folder.join(program),
    )?;
    for name in Platform::here().formats().iter().map(|format| format.bundle_name()) {
        copy(&project.bundled().join(&name), &folder.join(&name))?;
    }
    TEXTS.iter().try_for_each(|name| copy(Path::new(name), &folder.join(name)))?;
    let targets: &[&str] = if is_universal { &bundle::MAC_TARGETS } else { &[] };
    fs::write(folder.join("THIRD-PARTY-NOTICES.txt"), notices::text(&Platform::here(), targets)?)?;

    // Every platform has tar, and it picks the kind of archive by the name.
    let archive = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    project::run(Command::new("tar").args(["-a", "-c", "-f", &archive, &name]).current_dir(&dist))?;
    println!("Packed {}", dist.join(archive).display());
    Ok(())
}
