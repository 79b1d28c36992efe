//! Sets of tone bands that are kept under a name. Reading and saving run on the worker.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::params::Params;
use super::starting_points::StartingPoint;
use super::storage::{self, Folders, is_same_name};
use super::tone_set::ToneSet;
use crate::catalogue::file_name;
use crate::formats::{self, FormatError};

pub enum TonePreset {
    BuiltIn(&'static StartingPoint),
    Saved(PathBuf),
}

impl TonePreset {
    pub fn name(&self) -> String {
        match self {
            Self::BuiltIn(point) => point.name.into(),
            Self::Saved(path) => name_of(path),
        }
    }

    pub fn read(&self) -> Result<ToneSet, FormatError> {
        // Only their IDs and ranges are needed, which every instance shares.
        let params = Params::default();
        match self {
            Self::BuiltIn(point) => ToneSet::from_document(point.document, &params),
            Self::Saved(path) => ToneSet::from_document(&formats::read_text(path)?, &params)
                .map_err(|error| error.in_file(path)),
        }
    }
}

/// The name that a file was saved under.
pub fn name_of(path: &Path) -> String {
    percent_decode_str(&formats::file_stem(path)).decode_utf8_lossy().into_owned()
}

/// Signs that mean something in a path are written as in a web address, so that "Kick/snare" is one file
/// and comes back as it was typed.
fn stem_for(name: &str) -> String {
    let mut stem = String::new();
    for (place, sign) in name.char_indices() {
        let is_outer_dot = sign == '.' && (place == 0 || place + 1 == name.len());
        if is_outer_dot || r#"/\:*?"<>|%"#.contains(sign) {
            stem += &format!("%{:02X}", u32::from(sign));
        } else {
            stem.push(sign);
        }
    }
    file_name(&stem)
}

/// The one of these presets that saving under a name would replace.
pub fn find<'a>(paths: &'a [PathBuf], name: &str) -> Option<&'a PathBuf> {
    let stem = stem_for(name);
    let same_name = paths.iter().find(|path| name_of(path) == name);
    same_name.or_else(|| paths.iter().find(|path| is_same_name(&formats::file_stem(path), &stem)))
}

/// A file that this release cannot open is moved aside, never overwritten.
pub(super) fn save(folders: &Folders, name: &str, document: &str) -> Result<(), String> {
    let Some(path) = find(&folders.tone_presets(), name).cloned() else {
        return storage::write(&folders.tone_preset_path(&stem_for(name)), document.as_bytes());
    };
    if TonePreset::Saved(path.clone()).read().is_err() {
        storage::move_aside(&path)?;
    }
    storage::write(&path, document.as_bytes())
}
