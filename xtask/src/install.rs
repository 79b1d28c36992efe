//! `cargo xtask install`: the bundles into the user's own plugin folders, which need no administrator.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::bundle;
use crate::bundle::layout::{Format, Platform, System};
use crate::project::{Project, copy, remove};

fn folder(system: System, format: Format) -> Result<PathBuf> {
    let (variable, name) = match (system, format) {
        (_, Format::AudioUnit) => ("HOME", "Library/Audio/Plug-Ins/Components"),
        (System::MacOs, Format::Clap) => ("HOME", "Library/Audio/Plug-Ins/CLAP"),
        (System::MacOs, Format::Vst3) => ("HOME", "Library/Audio/Plug-Ins/VST3"),
        (System::Windows, Format::Clap) => ("LOCALAPPDATA", "Programs/Common/CLAP"),
        (System::Windows, Format::Vst3) => ("LOCALAPPDATA", "Programs/Common/VST3"),
        (System::Linux, Format::Clap) => ("HOME", ".clap"),
        (System::Linux, Format::Vst3) => ("HOME", ".vst3"),
    };
    let base = PathBuf::from(std::env::var_os(variable).with_context(|| format!("{variable} is not set"))?);
    Ok(base.join(name))
}

pub fn run(project: &Project) -> Result<()> {
    bundle::release(project)?;
    let platform = Platform::here();
    for &format in platform.formats() {
        let (name, folder) = (format.bundle_name(), folder(platform.system, format)?);
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        // Writing over a library would crash a host that has it loaded, and a failed copy must lose nothing.
        let (staged, installed) = (folder.join(".fiteq-new"), folder.join(&name));
        remove(&staged)?;
        copy(&project.bundled().join(&name), &staged)?;
        remove(&installed)?;
        fs::rename(&staged, &installed)?;
        println!("Installed {}", installed.display());
    }
    Ok(())
}
