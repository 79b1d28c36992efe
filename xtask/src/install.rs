//! `cargo xtask install`: the bundles into the user's own plugin folders, which need no administrator.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::project::{BUNDLES, Project, copy, remove};

/// For CLAP, then VST3.
fn folders() -> Result<[PathBuf; 2]> {
    let (variable, names) = match std::env::consts::OS {
        "windows" => ("LOCALAPPDATA", ["Programs/Common/CLAP", "Programs/Common/VST3"]),
        "macos" => ("HOME", ["Library/Audio/Plug-Ins/CLAP", "Library/Audio/Plug-Ins/VST3"]),
        _ => ("HOME", [".clap", ".vst3"]),
    };
    let base = PathBuf::from(std::env::var_os(variable).with_context(|| format!("{variable} is not set"))?);
    Ok(names.map(|name| base.join(name)))
}

pub fn run(project: &Project) -> Result<()> {
    project.bundle()?;
    for (name, folder) in BUNDLES.into_iter().zip(folders()?) {
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        // Writing over a library would crash a host that has it loaded, and a failed copy must lose nothing.
        let (staged, installed) = (folder.join(".fiteq-new"), folder.join(name));
        remove(&staged)?;
        copy(&project.bundled().join(name), &staged)?;
        remove(&installed)?;
        fs::rename(&staged, &installed)?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}
