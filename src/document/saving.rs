//! Saving an export or a sweep where the user says, without replacing a file unasked.

use std::path::{Path, PathBuf, is_separator};
use std::sync::Arc;

use super::exporting::ExportChoices;
use super::storage;
use super::wording::{failure, leaf};
use crate::catalogue::file_name;
use crate::formats;

/// A file that is ready to be written.
#[derive(Clone)]
pub struct Saving {
    pub stem: String,
    pub extension: &'static str,
    pub bytes: Arc<[u8]>,
    /// The files that it needs beside it, with their names.
    pub companions: Arc<[(String, Vec<u8>)]>,
    pub product: Product,
}

/// What the file holds.
#[derive(Clone, Copy)]
pub enum Product {
    Export(ExportChoices),
    Sweep,
}

pub enum Saved {
    At(PathBuf),
    /// Nothing was written: this file exists, and the user has not agreed to replace it.
    NameTaken(PathBuf),
    /// Nothing was written: the path is a folder's.
    IsFolder(PathBuf),
}

impl Saving {
    /// The name that is suggested.
    pub fn name(&self) -> String {
        format!("{}.{}", file_name(&self.stem), self.extension)
    }

    pub fn with_extension(&self, name: &str) -> String {
        let ending = format!(".{}", self.extension);
        if name.to_lowercase().ends_with(&ending) { name.to_owned() } else { format!("{name}{ending}") }
    }

    /// Replaces the file, if there is one.
    pub(super) fn write(&self, path: &Path) -> Result<(), String> {
        if self.companions.is_empty() {
            return storage::write(path, &self.bytes);
        }
        formats::save_with(path, &self.bytes, &self.companions).map_err(|error| error.to_string())
    }

    /// For a path from the system's dialog. It has asked about that very name, but not about the
    /// name with our extension added.
    pub fn write_picked(&self, path: &Path) -> Result<Saved, String> {
        if path.is_file() {
            return self.write(path).map(|()| Saved::At(path.to_owned()));
        }
        self.write_new(path.with_file_name(self.with_extension(&leaf(path))))
    }

    /// For a path that was typed or pasted, which nobody has looked at yet.
    pub(super) fn write_typed(&self, path: PathBuf) -> Result<Saved, String> {
        if !path.is_absolute() {
            return Err(failure(&path, "there is no such folder on this computer"));
        }
        if path.is_dir() {
            return Ok(Saved::IsFolder(path));
        }
        if path.is_file() {
            return Ok(Saved::NameTaken(path));
        }
        if path.to_string_lossy().ends_with(is_separator) {
            return Err(failure(&path, "there is no such folder"));
        }
        self.write_new(path.with_file_name(self.with_extension(&file_name(&leaf(&path)))))
    }

    fn write_new(&self, path: PathBuf) -> Result<Saved, String> {
        if path.symlink_metadata().is_ok() {
            return Ok(Saved::NameTaken(path));
        }
        // A mistyped folder is not created.
        formats::save_with(&path, &self.bytes, &self.companions).map_err(|error| error.to_string())?;
        Ok(Saved::At(path))
    }
}
