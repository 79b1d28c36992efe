//! Where things are, and the steps that several tasks share.

use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cargo_metadata::semver::Version;

pub struct Project {
    pub target: PathBuf,
    pub version: Version,
}

impl Project {
    /// Also makes the project's root the working folder.
    pub fn find() -> Result<Self> {
        std::env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
        let metadata = cargo_metadata::MetadataCommand::new().no_deps().exec()?;
        let version = metadata.root_package().context("the workspace has no root package")?.version.clone();
        Ok(Self { target: metadata.target_directory.into(), version })
    }

    pub fn bundled(&self) -> PathBuf {
        self.target.join("bundled")
    }

    pub fn program(&self, profile: &str, name: &str) -> PathBuf {
        self.target.join(profile).join(format!("{name}{EXE_SUFFIX}"))
    }

    /// The measurements and scoring tools, which are not part of the project.
    pub fn shared(&self, name: &str) -> Result<PathBuf> {
        let data = std::env::var_os("FITEQ_DATA").map_or("../shared/data".into(), PathBuf::from);
        let path = data.join("..").join(name);
        path.canonicalize().with_context(|| format!("{} is missing", path.display()))
    }

    /// The Python of an environment, under `target`, that has a requirements file's packages.
    pub fn python(&self, name: &str, requirements: &str) -> Result<PathBuf> {
        let folder = self.target.join("python").join(name);
        let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        if !python.exists() {
            run(Command::new(if cfg!(windows) { "python" } else { "python3" })
                .args(["-m", "venv"])
                .arg(&folder))?;
        }
        run(Command::new(&python).args([
            "-m",
            "pip",
            "install",
            "--quiet",
            "--disable-pip-version-check",
            "-r",
            requirements,
        ]))?;
        Ok(python)
    }
}

pub fn cargo(words: &str) -> Command {
    cargo_at(&std::env::var_os("CARGO").unwrap_or("cargo".into()), words)
}

pub fn cargo_at(program: &OsStr, words: &str) -> Command {
    let mut command = Command::new(program);
    // Build scripts watch these, so passing on xtask's own would make Cargo build everything twice.
    let inherited = std::env::vars_os().map(|(name, _)| name);
    for name in inherited.filter(|name| {
        ["CARGO_PKG_", "CARGO_MANIFEST_"].iter().any(|start| name.to_string_lossy().starts_with(start))
    }) {
        command.env_remove(name);
    }
    command.args(words.split(' '));
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    let status = command.status().with_context(|| format!("cannot run `{line}`"))?;
    ensure!(status.success(), "`{line}` failed with {status}");
    Ok(())
}

/// Removes a file or a folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    match path.symlink_metadata() {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    }
    .with_context(|| format!("cannot remove {}", path.display()))
}

/// Copies a file or a folder.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    let failed = || format!("cannot copy {} to {}", from.display(), to.display());
    if !from.is_dir() {
        return fs::copy(from, to).map(drop).with_context(failed);
    }
    fs::create_dir_all(to).with_context(failed)?;
    for entry in from.read_dir().with_context(failed)? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}
