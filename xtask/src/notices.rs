//! The licences of everything that is linked into a build for one platform, fonts included.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::bundle::feature_flags;
use crate::bundle::layout::Platform;
use crate::project::cargo;

/// The C++ that the crate clap-wrapper compiles into the Audio Unit: each work, its terms, and its licence
/// file in that crate.
const IN_AUDIO_UNIT: [(&str, &str, Option<&str>); 5] = [
    ("AudioUnitSDK", "Apache-2.0. Apple Inc.", Some("external/AudioUnitSDK/LICENSE.txt")),
    ("CLAP", "MIT. Alexandre Bique", Some("external/clap/LICENSE")),
    ("free-audio clap-wrapper", "MIT. defiantnerd", Some("external/clap-wrapper/LICENSE")),
    ("ghc::filesystem", "MIT. Steffen Schümann", Some("external/filesystem/LICENSE")),
    ("{fmt}", "MIT, with an exception that asks for no notice in compiled code. Victor Zverovich", None),
];

/// With no `targets`, the build is for this machine.
pub fn text(platform: &Platform, targets: &[&str]) -> Result<String> {
    let tree = cargo("tree --package fiteq --edges normal,no-proc-macro --prefix none")
        .args(feature_flags(platform))
        .args(targets.iter().flat_map(|target| ["--target", target]))
        .output()?;
    ensure!(tree.status.success(), "{}", String::from_utf8_lossy(&tree.stderr));
    let tree = String::from_utf8(tree.stdout)?;
    let linked: BTreeSet<Vec<&str>> = tree.lines().map(|line| line.split(' ').take(2).collect()).collect();

    let mut list = String::from(
        "FitEQ contains the following work of others. Each one's source is its crate of that version.\n\n",
    );
    let mut users_by_text = BTreeMap::<String, BTreeSet<String>>::new();
    let flags: Vec<String> = feature_flags(platform).iter().map(ToString::to_string).collect();
    for package in cargo_metadata::MetadataCommand::new().other_options(flags).exec()?.packages {
        if package.source.is_none()
            || !linked.contains(&vec![package.name.as_str(), &format!("v{}", package.version)])
        {
            continue;
        }
        let name = format!("{} {}", package.name, package.version);
        let licence = package.license.with_context(|| format!("{name} states no licence"))?;
        let origin: Vec<String> = package.authors.into_iter().chain(package.repository).collect();
        list += &format!("{name}: {licence}. {}\n", origin.join(", "));
        let folder = PathBuf::from(package.manifest_path.with_file_name(""));
        let mut files: Vec<_> =
            licence_files(&folder, 1)?.into_iter().map(|file| (name.clone(), file)).collect();
        if package.name.as_str() == "clap-wrapper" {
            for (work, terms, file) in IN_AUDIO_UNIT {
                list += &format!("{work}, in {name}: {terms}\n");
                files.extend(file.map(|file| (work.to_owned(), folder.join(file))));
            }
        }
        for (user, file) in files {
            let text = fs::read(&file).with_context(|| format!("cannot read {}", file.display()))?;
            users_by_text.entry(String::from_utf8_lossy(&text).trim().into()).or_default().insert(user);
        }
    }
    let section = |(text, users): (String, BTreeSet<String>)| {
        format!("\n{}\n{}\n\n{text}\n", "=".repeat(79), Vec::from_iter(users).join(", "))
    };
    Ok(list + &users_by_text.into_iter().map(section).collect::<String>())
}

fn licence_files(folder: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let (path, starts) =
            (entry?.path(), ["LICEN", "COPYING", "COPYRIGHT", "NOTICE", "OFL", "UFL", "UNLICENSE"]);
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_uppercase();
        if path.is_dir() && depth > 0 {
            files.extend(licence_files(&path, depth - 1)?);
        } else if path.is_file()
            && (starts.iter().any(|start| name.starts_with(start))
                || folder.ends_with("fonts") && name.ends_with(".TXT"))
        {
            files.push(path);
        }
    }
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn notices_for(target: &str) -> String {
        text(&Platform::of_target(target).unwrap(), &[target]).unwrap()
    }

    #[test]
    fn only_macos_has_the_audio_units_cpp() {
        let (macos, windows) = (notices_for("aarch64-apple-darwin"), notices_for("x86_64-pc-windows-msvc"));
        for words in ["AudioUnitSDK, in clap-wrapper", "(c) 2022 defiantnerd", "(c) 2018, Steffen Schümann"]
        {
            assert!(macos.contains(words) && !windows.contains(words), "{words}");
        }
        assert!(windows.contains("\nwindows-sys "));
    }
}
