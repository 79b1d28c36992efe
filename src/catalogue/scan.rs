//! Lists the measurements in the user's folders by their file names. Only small files are opened, to
//! see whether they are presets.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::entry::{Entry, Location, printable};
use super::sets;
use crate::filter::Channel;
use crate::fit::Progress;
use crate::formats::{self, file_stem};

const EXTENSIONS: [&str; 7] = ["txt", "csv", "tsv", "frd", "dat", "json", "wav"];
/// Files and folders of a checkout or a site that are not measurements.
const IGNORED: [&str; 8] = [
    "node_modules",
    "__pycache__",
    "readme",
    "license",
    "requirements",
    "package",
    "package-lock",
    "phone_book",
];
/// Bounds the time that adding a whole disk by mistake can take.
const MAX_VISITED: usize = 500_000;
/// Nearly every measurement is larger than this, and a preset in text far smaller. One in JSON may be large.
const LARGEST_TEXT_PRESET: u64 = 6000;
const LARGEST_JSON_PRESET: u64 = 100_000;
const TARGET_FOLDERS: [&str; 4] = ["target", "targets", "compensation", "compensations"];

/// Every headphone under the folders, and notes on what could not be read.
pub fn scan(folders: &[PathBuf], progress: &Progress) -> (Vec<Entry>, Vec<String>) {
    let (mut entries, mut notes) = (Vec::new(), Vec::new());
    let (mut pending, mut seen, mut visited) = (folders.to_vec(), HashSet::new(), 0);
    while let Some(folder) = pending.pop().filter(|_| !progress.is_cancelled()) {
        // Links may lead round in a circle, and one added folder may lie in another.
        let (real, listing) = match folder.canonicalize().and_then(|real| Ok((real, folder.read_dir()?))) {
            Ok((real, _)) if !seen.insert(real.clone()) => continue,
            Ok(opened) => opened,
            Err(error) => {
                notes.push(format!(
                    "{} cannot be searched: {}.",
                    printable(&folder.to_string_lossy()),
                    error.kind()
                ));
                continue;
            }
        };
        let mut files = Vec::new();
        for path in listing
            .flatten()
            .map(|entry| entry.path())
            .inspect(|_| visited += 1)
            .filter(|path| !is_ignored(path))
        {
            if path.is_dir() {
                pending.push(path);
            } else if path
                .extension()
                .is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
            {
                files.push(path);
            }
        }
        entries.extend(entries_of(&real, files));
        if visited > MAX_VISITED {
            notes.push(format!("The search stopped after {MAX_VISITED} files. Add smaller folders."));
            break;
        }
    }
    entries.sort_by(|a, b| (&a.name, &a.origin).cmp(&(&b.name, &b.origin)));
    (entries, notes)
}

fn is_ignored(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default();
    stem.as_encoded_bytes().starts_with(b".") || IGNORED.iter().any(|name| stem.eq_ignore_ascii_case(name))
}

/// Whether a file is plainly an EQ preset, and so no measurement.
pub fn is_preset_file(path: &Path) -> bool {
    let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    let largest = if is_json { LARGEST_JSON_PRESET } else { LARGEST_TEXT_PRESET };
    let is_small = path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() <= largest);
    is_small && formats::read_bytes(path).is_ok_and(|bytes| formats::is_preset(&bytes))
}

/// A target looks like any other curve, so only its name tells.
pub(crate) fn is_named_target(path: &Path) -> bool {
    file_stem(path).split(|c: char| !c.is_alphabetic()).any(|word| word.eq_ignore_ascii_case("target"))
}

fn entries_of(folder: &Path, mut files: Vec<PathBuf>) -> Vec<Entry> {
    let names: Vec<String> = folder.iter().map(|name| printable(&name.to_string_lossy())).collect();
    let (own_name, origin) = (names.last().cloned().unwrap_or_default(), origin_of(&names));
    if TARGET_FOLDERS.iter().any(|name| own_name.eq_ignore_ascii_case(name)) {
        return Vec::new();
    }
    // A folder of AutoEq's results holds one headphone, and half a dozen files made from it.
    let named = |end: &str| {
        files
            .iter()
            .find(|file| file.file_name().is_some_and(|name| *name == *format!("{own_name}{end}")))
            .cloned()
    };
    let result = named(" ParametricEQ.txt").map(|preset| named(".csv").unwrap_or(preset));
    if result.is_some() {
        files.retain(|file| !file.file_name().unwrap_or_default().to_string_lossy().starts_with(&own_name));
    }
    files.retain(|file| !is_named_target(file) && !is_preset_file(file));
    let entry = |(name, files): (String, _)| Entry {
        name: if name.is_empty() { own_name.clone() } else { printable(&name) },
        origin: origin.clone(),
        is_preset: false,
        location: Location::Files(files),
    };
    let of_result = result.map(|file| Entry {
        is_preset: file.extension().is_some_and(|extension| extension == "txt"),
        ..entry((own_name.clone(), vec![(file, Channel::All)]))
    });
    of_result.into_iter().chain(sets::group(files).into_iter().map(entry)).collect()
}

/// Who measured, as far as the names of the folders say.
fn origin_of(folders: &[String]) -> String {
    const FORMS: [&str; 3] = ["over-ear", "in-ear", "earbud"];
    let folders: Vec<&str> = folders.iter().map(String::as_str).collect();
    match folders[..] {
        [.., "results", source, rig_and_form, _]
            if let Some(rig) = FORMS.iter().find_map(|form| rig_and_form.strip_suffix(form)) =>
        {
            if rig.is_empty() { format!("by {source}") } else { format!("by {source} on {}", rig.trim()) }
        }
        [.., "measurements", source, "data", _] => format!("by {source}"),
        [.., "measurements", source, "data", _, rig] => format!("by {source} on {rig}"),
        [.., parent, own] => format!("in {}/{own}", parent.trim_end_matches(['/', '\\'])),
        _ => format!("in {}", folders.concat()),
    }
}
