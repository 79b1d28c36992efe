//! `cargo xtask dist`: one archive for this platform, with all that a user needs and may be owed.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::notices;
use crate::project::{self, BUNDLES, Project, copy, remove};

const TEXTS: [&str; 5] = ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs", "assets"];
const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// A universal build is for both kinds of Mac.
pub fn run(project: &Project, is_universal: bool) -> Result<()> {
    let name = format!("fiteq-{}-{OS}-{}", project.version, if is_universal { "universal" } else { ARCH });
    let (dist, program) = (project.target.join("dist"), format!("fiteq{EXE_SUFFIX}"));
    let folder = dist.join(&name);
    remove(&folder)?;
    fs::create_dir_all(&folder)?;
    if is_universal {
        project.bundle_with(&["bundle-universal", "fiteq", "--release"].map(String::from))?;
        let halves = MAC_TARGETS.map(|target| project.program(&format!("{target}/release"), "fiteq"));
        project::run(
            Command::new("lipo").arg("-create").args(halves).arg("-output").arg(folder.join(program)),
        )?;
    } else {
        project.bundle()?;
        copy(&project.program("release", "fiteq"), &folder.join(program))?;
    }
    BUNDLES.iter().try_for_each(|name| copy(&project.bundled().join(name), &folder.join(name)))?;
    TEXTS.iter().try_for_each(|name| copy(Path::new(name), &folder.join(name)))?;
    fs::write(folder.join("THIRD-PARTY-NOTICES.txt"), notices::text()?)?;

    // Every platform has tar, and it picks the kind of archive by the name.
    let archive = format!("{name}.{}", if cfg!(windows) { "zip" } else { "tar.gz" });
    project::run(Command::new("tar").args(["-a", "-c", "-f", &archive, &name]).current_dir(&dist))?;
    println!("Packed {}", dist.join(archive).display());
    Ok(())
}
