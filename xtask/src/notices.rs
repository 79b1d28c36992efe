//! The licences of everything that is linked into a build for this platform, fonts included.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::project::cargo;

pub fn text() -> Result<String> {
    let tree = cargo("tree --package fiteq --edges normal,no-proc-macro --prefix none").output()?;
    ensure!(tree.status.success(), "{}", String::from_utf8_lossy(&tree.stderr));
    let tree = String::from_utf8(tree.stdout)?;
    let linked: BTreeSet<Vec<&str>> = tree.lines().map(|line| line.split(' ').take(2).collect()).collect();

    let mut list = String::from(
        "FitEQ contains the following work of others. Each one's source is its crate of that version.\n\n",
    );
    let mut users_by_text = BTreeMap::<String, BTreeSet<String>>::new();
    for package in cargo_metadata::MetadataCommand::new().exec()?.packages {
        if package.source.is_none()
            || !linked.contains(&vec![package.name.as_str(), &format!("v{}", package.version)])
        {
            continue;
        }
        let name = format!("{} {}", package.name, package.version);
        let licence = package.license.with_context(|| format!("{name} states no licence"))?;
        let origin: Vec<String> = package.authors.into_iter().chain(package.repository).collect();
        list += &format!("{name}: {licence}. {}\n", origin.join(", "));
        for file in licence_files(package.manifest_path.with_file_name("").as_ref(), 1)? {
            users_by_text
                .entry(String::from_utf8_lossy(&fs::read(file)?).trim().into())
                .or_default()
                .insert(name.clone());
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
