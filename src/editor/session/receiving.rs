//! Files that are dropped on the window, and text and paths that are pasted into it. They serve
//! the dialog that is asking for a file, and are otherwise opened as Open… would open them.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use egui::Event;

use super::{Place, Reading, Session};
use crate::editor::dialogs::{Dialog, Purpose};
use crate::editor::file_dialog::Wanted;
use crate::editor::storage::{failure, leaf};
use crate::editor::typed_path;
use crate::editor::widgets::Notice;
use crate::plugin::worker::Lane;

/// A path that exists.
struct Found {
    path: PathBuf,
    is_folder: bool,
}

/// Pipes and devices are refused, since reading one could wait for ever.
fn find(path: PathBuf) -> Result<Found, String> {
    match std::fs::metadata(&path) {
        Ok(about) if about.is_dir() || about.is_file() => Ok(Found { is_folder: about.is_dir(), path }),
        Ok(_) => Err(failure(&path, "this is neither a file nor a folder")),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Err(failure(&path, "there is no such file or folder"))
        }
        Err(error) => Err(failure(&path, error)),
    }
}

impl Session {
    /// Takes what has come from outside the window since the last frame.
    pub fn receive(&mut self, ctx: &egui::Context) {
        self.follow_system_dialog();
        // Both are taken out of the input, because egui may lay out a frame twice.
        let dropped = ctx.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
        if !dropped.is_empty() {
            self.receive_paths(dropped.iter().map(|file| file.path().to_owned()).collect());
        }
        let is_typing = ctx.text_edit_focused();
        let is_browsing = matches!(self.dialog, Some(Dialog::Browser(_)));
        let is_ours = |text: &str| !is_typing || (is_browsing && self.pasted_path(text).is_some());
        let pasted = ctx.input_mut(|input| {
            let ours =
                input.events.extract_if(.., |event| matches!(event, Event::Paste(text) if is_ours(text)));
            ours.last()
        });
        match (pasted, &mut self.dialog) {
            // A whole path replaces what is in the browser's field: joined to a name it would mean nothing.
            (Some(Event::Paste(text)), Some(Dialog::Browser(browser))) if is_typing => {
                browser.set_text(text.trim().to_owned());
            }
            (Some(Event::Paste(text)), _) => self.paste(&text),
            _ => {}
        }
    }

    /// What a dropped file or pasted text would be used for now.
    pub fn receiving_purpose(&self) -> Purpose {
        match &self.dialog {
            Some(Dialog::Sweep) => Purpose::SweepRecording,
            _ => self.asked_for().cloned().unwrap_or(Purpose::Open),
        }
    }

    fn pasted_path(&self, text: &str) -> Option<PathBuf> {
        typed_path::parse(text, &self.folders.home)
    }

    fn paste(&mut self, text: &str) {
        let (purpose, line) = (self.receiving_purpose(), text.trim());
        if line.is_empty() {
            return self.refuse("there is no text on the clipboard");
        }
        if let (Purpose::Save(_), Some(Dialog::Browser(browser))) = (&purpose, &mut self.dialog)
            && !line.contains('\n')
        {
            return browser.set_text(line.to_owned());
        }
        match (typed_path::parse_lines(text, &self.folders.home), purpose.role()) {
            (Some(paths), _) => self.receive_paths(paths),
            (None, Some(role)) => self.open(Reading::pasted(role, text)),
            (None, None) => self.refuse("only a path can be pasted here, and the clipboard holds other text"),
        }
    }

    fn receive_paths(&mut self, paths: Vec<PathBuf>) {
        self.look_up(self.receiving_purpose(), paths);
    }

    /// Uses paths that may be of files, of folders or of nothing. The worker finds out which.
    pub fn look_up(&mut self, purpose: Purpose, paths: Vec<PathBuf>) {
        let job = move |_: &_| Ok(paths.into_iter().map(find).collect::<Result<Vec<_>, _>>());
        self.run(Lane::Files, Place::Graph, job, move |session, found| {
            // On a slow disk, the user may have cancelled the question by now.
            if session.receiving_purpose().title() != purpose.title() {
                return;
            }
            if let Err(cause) = found.and_then(|found| session.use_found(purpose, found)) {
                session.refuse(cause);
            }
        });
    }

    fn use_found(&mut self, purpose: Purpose, found: Vec<Found>) -> Result<(), String> {
        let wanted = purpose.wanted();
        if found.len() > 1 && wanted != Wanted::Files {
            return Err(format!("only one can be used here, and these are {}", found.len()));
        }
        if let [Found { path, is_folder }] = &found[..]
            && self.point_dialog_at(path, *is_folder, &wanted)
        {
            return Ok(());
        }
        let misfit = found.iter().find(|found| found.is_folder != (wanted == Wanted::Folder));
        match (misfit, wanted) {
            (_, Wanted::NewFile { .. }) => Err("choose where to save in the system's file dialog".into()),
            (Some(file), Wanted::Folder) => {
                Err(format!("{}: this is a file, not a folder", leaf(&file.path)))
            }
            (Some(folder), _) => Err(format!(
                "{}: this is a folder. Open the files in it, or add it under Find… to search it by name",
                leaf(&folder.path)
            )),
            (None, _) => {
                self.take_files(purpose, found.into_iter().map(|found| found.path).collect());
                Ok(())
            }
        }
    }

    /// For a path that shows the open dialog where to look. Returns whether this was one.
    fn point_dialog_at(&mut self, path: &Path, is_folder: bool, wanted: &Wanted) -> bool {
        match (&mut self.dialog, is_folder, wanted) {
            (Some(Dialog::Search(_)), true, _) => self.take_files(Purpose::LibraryFolder, vec![path.into()]),
            (Some(Dialog::Browser(browser)), true, Wanted::File | Wanted::Files | Wanted::NewFile { .. }) => {
                browser.enter(path.to_owned());
                self.dismiss(Place::Dialog);
            }
            // Saving waits for a click, so that a stray drop replaces nothing.
            (Some(Dialog::Browser(browser)), false, Wanted::NewFile { .. }) => {
                browser.enter(path.parent().unwrap_or(path).to_owned());
                browser.set_text(leaf(path));
            }
            _ => return false,
        }
        true
    }

    /// Says why nothing happened, where the user is looking.
    fn refuse(&mut self, cause: impl ToString) {
        let place = if self.dialog.is_some() { Place::Dialog } else { Place::Measurement };
        self.notify(place, Notice::error(cause));
    }
}
