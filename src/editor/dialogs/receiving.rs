//! Files that are dropped on the window, and text and paths that are pasted into it. They serve
//! the dialog that is asking for a file, and are otherwise opened as Open… would open them.

use std::path::{Path, PathBuf};

use egui::Event;

use super::dialog::Dialog;
use crate::document::listing::Found;
use crate::document::wording::leaf;
use crate::document::{Reading, TakePurpose};
use crate::editor::file_dialog::Wanted;
use crate::editor::request::Purpose;
use crate::editor::typed_path;

/// What has come from outside the window.
pub enum Received {
    /// They may be of files, of folders or of nothing.
    Paths(Vec<PathBuf>),
    Text(Reading),
    /// Why it is of no use here.
    Refused(&'static str),
}

/// What a dropped file or pasted text would be used for, while this dialog is showing.
pub fn purpose_in(dialog: Option<&Dialog>) -> Purpose {
    match dialog {
        Some(Dialog::Measure(TakePurpose::SystemSeat)) => Purpose::System,
        Some(Dialog::Measure(_)) => Purpose::AddMeasurement,
        Some(Dialog::Anechoic) => Purpose::Anechoic,
        Some(Dialog::Sweep) => Purpose::SweepRecording,
        _ => dialog.and_then(Dialog::asked_for).cloned().unwrap_or(Purpose::Open),
    }
}

/// Takes a drop or a paste out of the frame's input, because egui may lay out a frame twice.
/// Text that belongs in the browser's field is put there.
pub fn receive(ctx: &egui::Context, dialog: Option<&mut Dialog>, home: &Path) -> Option<Received> {
    let dropped = ctx.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
    if !dropped.is_empty() {
        return Some(Received::Paths(dropped.iter().map(|file| file.path().to_owned()).collect()));
    }
    let (is_typing, is_browsing) = (ctx.text_edit_focused(), matches!(dialog, Some(Dialog::Browser(_))));
    let is_ours = |text: &str| !is_typing || (is_browsing && typed_path::parse(text, home).is_some());
    let pasted = ctx.input_mut(|input| {
        input.events.extract_if(.., |event| matches!(event, Event::Paste(text) if is_ours(text))).last()
    });
    let Some(Event::Paste(text)) = pasted else { return None };
    let (purpose, line) = (purpose_in(dialog.as_deref()), text.trim());
    if line.is_empty() {
        return Some(Received::Refused("there is no text on the clipboard"));
    }
    // A whole path replaces what is being typed: joined to a name it would mean nothing.
    let is_name_to_save = matches!(purpose, Purpose::Save(_)) && !line.contains('\n');
    if let Some(Dialog::Browser(browser)) = dialog
        && (is_typing || is_name_to_save)
    {
        browser.set_text(line.to_owned());
        return None;
    }
    Some(match (typed_path::parse_lines(&text, home), purpose.role()) {
        (Some(paths), _) => Received::Paths(paths),
        (None, Some(role)) => Received::Text(Reading::pasted(role, &text)),
        (None, None) => {
            Received::Refused("only a path can be pasted here, and the clipboard holds other text")
        }
    })
}

/// The files to use, and what for. There are none if the path only shows the browser where to look.
pub fn sort_out(
    found: Vec<Found>,
    dialog: Option<&mut Dialog>,
) -> Result<Option<(Purpose, Vec<PathBuf>)>, String> {
    let purpose = purpose_in(dialog.as_deref());
    let wanted = purpose.wanted();
    if found.len() > 1 && wanted != Wanted::Files {
        return Err(format!("only one can be used here, and these are {}", found.len()));
    }
    match (dialog, &found[..], &wanted) {
        (Some(Dialog::Search(_)), [Found { path, is_folder: true }], _) => {
            return Ok(Some((Purpose::SearchFolder, vec![path.clone()])));
        }
        (Some(Dialog::Browser(browser)), [Found { path, is_folder: true }], _)
            if wanted != Wanted::Folder =>
        {
            browser.enter(path.clone());
            return Ok(None);
        }
        // Saving waits for a click, so that a stray drop replaces nothing.
        (Some(Dialog::Browser(browser)), [Found { path, .. }], Wanted::NewFile { .. }) => {
            browser.enter(path.parent().unwrap_or(path).to_owned());
            browser.set_text(leaf(path));
            return Ok(None);
        }
        _ => {}
    }
    let misfit = found.iter().find(|found| found.is_folder != (wanted == Wanted::Folder));
    match (misfit, wanted) {
        (_, Wanted::NewFile { .. }) => Err("choose where to save in the system's file dialog".into()),
        (Some(file), Wanted::Folder) => Err(format!("{}: this is a file, not a folder", leaf(&file.path))),
        (Some(folder), _) => Err(format!(
            "{}: this is a folder. Open the files in it, or add it under Find… to search it by name",
            leaf(&folder.path)
        )),
        (None, _) => Ok(Some((purpose, found.into_iter().map(|found| found.path).collect()))),
    }
}
