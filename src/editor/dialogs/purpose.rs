//! What a file is being chosen for, in FitEQ's browser or in the system's dialog.

use super::{Dialog, Search};
use crate::editor::file_dialog::Wanted;
use crate::editor::session::{Role, Saving};

#[derive(Clone)]
pub enum Purpose {
    /// Whatever the file turns out to hold.
    Open,
    AddMeasurement,
    Target,
    Calibration,
    Layout,
    MatchReference,
    SweepRecording,
    SweepReference,
    LibraryFolder,
    Save(Saving),
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a measurement, preset or profile",
            Self::AddMeasurement => "Add a measurement",
            Self::Target => "Choose a target",
            Self::Calibration => "Choose a microphone calibration",
            Self::Layout => "Choose a layout file",
            Self::MatchReference => "Choose a reference WAV file",
            Self::SweepRecording => "Choose the recording",
            Self::SweepReference => "Choose the sweep that was played",
            Self::LibraryFolder => "Choose a folder to search",
            Self::Save(_) => "Save",
        }
    }

    pub fn wanted(&self) -> Wanted {
        match self {
            Self::Open | Self::AddMeasurement => Wanted::Files,
            Self::LibraryFolder => Wanted::Folder,
            Self::Save(saving) => Wanted::NewFile { name: saving.name(), extension: saving.extension },
            _ => Wanted::File,
        }
    }

    /// What curves are taken as, for the purposes that pasted text can serve as well as a file.
    pub fn role(&self) -> Option<Role> {
        match self {
            Self::Open => Some(Role::Measurement),
            Self::AddMeasurement => Some(Role::AnotherMeasurement),
            Self::Target => Some(Role::Target),
            _ => None,
        }
    }

    /// The dialog that the user came from, which cancelling returns to.
    pub fn back(&self) -> Option<Dialog> {
        match self {
            Self::SweepRecording | Self::SweepReference => Some(Dialog::Sweep),
            Self::LibraryFolder => Some(Dialog::Search(Search::default())),
            Self::Save(saving) => Some(saving.back()),
            _ => None,
        }
    }
}
