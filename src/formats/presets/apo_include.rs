//! The files that an Equalizer APO configuration includes.

use std::path::{Path, PathBuf};

use crate::formats::read_text;
use crate::formats::text::plain_digits;

pub(super) const MAX_INCLUDES: usize = 100;

/// The file that an `Include` line names: as written, and with its links followed.
pub(super) fn locate(name: &str, parent: &Path) -> Result<(PathBuf, PathBuf), &'static str> {
    let name = name.replace('\\', "/");
    if name.starts_with("//") {
        // Merely looking at a Windows share would send it the user's login.
        return Err("files on other computers are not included");
    }
    let path = parent.parent().unwrap_or(Path::new("")).join(name);
    let real = path.canonicalize().ok().filter(|real| real.is_file()).ok_or("there is no such file")?;
    Ok((path, real))
}

/// A preset's file and those that it includes, for any device and under any condition.
pub fn preset_files(path: &Path) -> Vec<PathBuf> {
    let (mut files, mut seen, mut next) = (vec![path.to_owned()], Vec::new(), 0);
    // A pipe can be read only once.
    while let Some(parent) = files.get(next).filter(|file| file.is_file()).cloned() {
        let text = read_text(&parent).unwrap_or_default();
        for line in plain_digits(&text).lines() {
            if let Some((command, name)) = line.split_once(':')
                && command.trim() == "Include"
                && seen.len() < MAX_INCLUDES
                && let Ok((file, real)) = locate(name.trim(), &parent)
                && !seen.contains(&real)
            {
                files.push(file);
                seen.push(real);
            }
        }
        next += 1;
    }
    files
}
