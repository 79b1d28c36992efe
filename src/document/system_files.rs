//! What an opened system, or a speaker's files, mean for the document. This runs on the worker.

use std::path::{Path, PathBuf};

use super::delivery::Delivery;
use super::event::{Event, Topic};
use super::system_draft::SystemEdit;
use super::wording::about_file;
use crate::fit::{Speaker, Target};
use crate::formats::{self, Opened, ReadOptions};
use crate::measure;

pub(super) fn open(path: &Path) -> Result<Delivery, String> {
    of_opened(formats::open(path, &ReadOptions::default()).map_err(|error| about_file(path, error))?, path)
}

/// A fitted system is played. Any other becomes the draft.
pub(super) fn of_opened(opened: Opened, path: &Path) -> Result<Delivery, String> {
    let mut delivery = match opened {
        Opened::System(fitted) => Delivery { system_to_play: Some(*fitted), ..Delivery::default() },
        opened => {
            let read = measure::system_in(opened, path).map_err(|error| about_file(path, error))?;
            edited(SystemEdit::Replace(read.recipe.into()), read.notes)
        }
    };
    delivery.events.push(Event::SystemOpened);
    Ok(delivery)
}

/// One file for each seat, in order.
pub(super) fn add_seats(speaker: &str, paths: &[PathBuf]) -> Result<Delivery, String> {
    let (mut seats, mut notes) = (Vec::new(), Vec::new());
    for path in paths {
        let (measurements, messages) =
            measure::seats_in(path, speaker).map_err(|error| about_file(path, error))?;
        seats.extend(measurements);
        notes.extend(messages.into_iter().map(|message| about_file(path, message)));
    }
    Ok(edited(SystemEdit::AddSeats(vec![Speaker::new(speaker, &seats)]), notes))
}

pub(super) fn open_target(path: &Path) -> Result<Delivery, String> {
    let (curve, notes) =
        formats::read_target(path, &ReadOptions::default()).map_err(|error| about_file(path, error))?;
    Ok(edited(SystemEdit::Target(Target::Curve(curve.thinned())), notes))
}

pub(super) fn edited(edit: SystemEdit, notes: Vec<String>) -> Delivery {
    Delivery { system_edits: vec![edit], ..Event::Notes(Topic::System, notes).into() }
}
