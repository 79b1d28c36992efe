//! `cargo xtask bundle`: builds the library, and puts it into the files and folders that hosts load.

pub mod layout;
mod plist;
#[cfg(test)]
mod tests;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cargo_metadata::semver::Version;

use crate::project::{Project, cargo, copy, remove, run};
use layout::{Platform, System};

pub const MAC_TARGETS: [&str; 2] = ["x86_64-apple-darwin", "aarch64-apple-darwin"];

/// Builds the release bundles and the command line for this machine.
pub fn release(project: &Project) -> Result<()> {
    single(project, &["--release"])
}

/// `flags` are those of `cargo build`.
pub fn single(project: &Project, flags: &[&str]) -> Result<()> {
    let platform = value_of("--target", flags).map_or(Ok(Platform::here()), Platform::of_target)?;
    let library = build(project, &platform, flags)?;
    assemble(&library, &platform, &project.version, &project.bundled())
}

/// Bundles for both kinds of Mac, and the command line for both in `target/universal`.
pub fn universal(project: &Project, flags: &[&str]) -> Result<()> {
    ensure!(cfg!(target_os = "macos"), "universal bundles can only be built on macOS");
    let (platform, folder) = (Platform::here(), project.target.join("universal"));
    let mut halves = Vec::new();
    for target in MAC_TARGETS {
        halves.push(build(project, &platform, &[flags, &["--target", target]].concat())?);
    }
    fs::create_dir_all(&folder)?;
    for name in [platform.built_library(), "fiteq"] {
        let halves = halves.iter().map(|library| library.with_file_name(name));
        run(Command::new("lipo").arg("-create").args(halves).arg("-output").arg(folder.join(name)))?;
    }
    sign(&folder.join("fiteq"))?;
    assemble(&folder.join(platform.built_library()), &platform, &project.version, &project.bundled())
}

/// The flags for Cargo that put all of a platform's formats into the library.
pub fn feature_flags(platform: &Platform) -> &'static [&'static str] {
    if platform.system == System::MacOs { &["--features", "audio-unit"] } else { &[] }
}

/// Returns the library.
fn build(project: &Project, platform: &Platform, flags: &[&str]) -> Result<PathBuf> {
    run(cargo("build --package fiteq").args(feature_flags(platform)).args(flags))?;
    Ok(project.target.join(output_folder(flags)).join(platform.built_library()))
}

/// Where Cargo puts what it builds with these flags, from the target folder.
pub fn output_folder(flags: &[&str]) -> PathBuf {
    let profile = match value_of("--profile", flags) {
        Some("dev" | "test") => "debug",
        Some("bench") => "release",
        Some(profile) => profile,
        None if flags.contains(&"--release") || flags.contains(&"-r") => "release",
        None => "debug",
    };
    Path::new(value_of("--target", flags).unwrap_or_default()).join(profile)
}

/// Reads both `--flag value` and `--flag=value`.
fn value_of<'a>(flag: &str, flags: &[&'a str]) -> Option<&'a str> {
    let mut words = flags.iter().flat_map(|word| word.splitn(2, '='));
    words.find(|word| *word == flag)?;
    words.next()
}

/// Makes a built library into the platform's bundles, in `folder`.
pub fn assemble(library: &Path, platform: &Platform, version: &Version, folder: &Path) -> Result<()> {
    for bundle in write(library, platform, version, folder)? {
        if platform.system == System::MacOs {
            sign(&bundle)?;
        }
        println!("Bundled {}", bundle.display());
    }
    Ok(())
}

/// Returns the bundles.
fn write(library: &Path, platform: &Platform, version: &Version, folder: &Path) -> Result<Vec<PathBuf>> {
    let mut bundles = Vec::new();
    for &format in platform.formats() {
        let bundle = folder.join(format.bundle_name());
        // Writing over a library would crash a host that has it loaded.
        remove(&bundle)?;
        let inside = folder.join(platform.bundled_library(format));
        fs::create_dir_all(inside.parent().context("the library has no folder")?)?;
        copy(library, &inside)?;
        if platform.system == System::MacOs {
            fs::write(bundle.join("Contents/Info.plist"), plist::text(format, version)?)?;
            fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?;
        }
        bundles.push(bundle);
    }
    Ok(bundles)
}

/// Apple's processors run nothing unsigned. This "ad hoc" signature needs no certificate.
fn sign(path: &Path) -> Result<()> {
    run(Command::new("codesign").args(["--force", "--sign", "-"]).arg(path))
}
