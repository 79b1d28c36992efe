//! Saving an export or a sweep where the user says, without replacing a file unasked.

use std::path::{Path, PathBuf, is_separator};
use std::sync::Arc;

use super::{Place, Session};
use crate::editor::dialogs::{Browser, Dialog, Export, Purpose};
use crate::editor::storage::{self, failure, leaf};
use crate::editor::widgets::Notice;
use crate::library::file_name;
use crate::plugin::worker::Lane;

/// A file that is ready to be written.
#[derive(Clone)]
pub struct Saving {
    pub stem: String,
    pub extension: &'static str,
    pub bytes: Arc<[u8]>,
    pub origin: Origin,
}

/// The dialog in which Save was clicked.
#[derive(Clone)]
pub enum Origin {
    Export(Box<Export>),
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

    pub fn back(&self) -> Dialog {
        match &self.origin {
            Origin::Export(export) => Dialog::Export(export.clone()),
            Origin::Sweep => Dialog::Sweep,
        }
    }

    /// A measurement goes on after its sweep is saved, while an export is then finished.
    pub fn next(&self) -> Option<Dialog> {
        matches!(self.origin, Origin::Sweep).then_some(Dialog::Sweep)
    }

    /// For a path from the system's dialog. It has asked about that very name, but not about the
    /// name with our extension added.
    pub(super) fn write_picked(&self, path: &Path) -> Result<Saved, String> {
        if path.is_file() {
            return storage::write(path, &self.bytes).map(|()| Saved::At(path.to_owned()));
        }
        self.write_new(path.with_file_name(self.with_extension(&leaf(path))))
    }

    /// For a path that was typed or pasted, which nobody has looked at yet.
    fn write_typed(&self, path: PathBuf) -> Result<Saved, String> {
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
        crate::formats::write_atomically(&path, &self.bytes).map_err(|error| error.to_string())?;
        Ok(Saved::At(path))
    }
}

impl Session {
    /// Saves in the folder that the browser lists, where it has asked before replacing.
    pub(super) fn save_listed(&mut self, saving: &Saving, path: PathBuf) {
        let (bytes, done) = (saving.bytes.clone(), format!("Saved {}.", path.display()));
        let job = move |_: &_| storage::write(&path, &bytes);
        self.run(Lane::Files, Place::Dialog, job, |session, ()| session.confirm(done));
    }

    /// The browser stays open until this has worked, so that a mistyped path can be mended.
    pub fn save_typed(&mut self, saving: Saving, path: PathBuf) {
        let job = move |_: &_| Ok((saving.write_typed(path)?, saving));
        self.run(Lane::Files, Place::Dialog, job, |session, (saved, saving)| {
            session.finish_saving(saving, saved)
        });
    }

    pub(super) fn finish_saving(&mut self, saving: Saving, saved: Saved) {
        match saved {
            Saved::At(path) => {
                self.remember_folder_of(&path);
                if matches!(self.asked_for(), Some(Purpose::Save(_))) {
                    self.dialog = saving.next();
                }
                self.confirm(format!("Saved {}.", path.display()));
            }
            Saved::NameTaken(path) => {
                self.remember_folder_of(&path);
                let mut browser = Browser::new(Purpose::Save(saving), self);
                browser.set_text(leaf(&path));
                self.open_dialog(Dialog::Browser(browser));
                let text = format!("{} exists already, so nothing has been saved yet.", leaf(&path));
                self.notify(Place::Dialog, Notice::warning(text));
            }
            Saved::IsFolder(folder) => {
                self.set_browsed_folder(folder);
                self.browse_in_editor(Purpose::Save(saving));
            }
        }
    }
}
