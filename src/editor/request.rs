//! What panels and dialogs can ask of the dialogs, without knowing any of them.

use std::path::PathBuf;

use super::file_dialog::Wanted;
use crate::document::{Errand, ExportChoices, Product, Reading, Role, Saving, SearchChange};
use crate::filter::Channel;

pub enum Request {
    Close,
    /// With no choices, the last destination at the host's rate.
    Export(Option<ExportChoices>),
    Profiles,
    TonePresets,
    Help,
    /// Finds a headphone by name, to be taken in this role.
    SearchFor(Role),
    /// Goes back to that search.
    Search,
    Measure,
    /// Measuring with a sweep that the user plays and records.
    Sweep,
    /// Correcting a speaker from anechoic data.
    Anechoic,
    /// Impulse, step and group delay.
    Timing,
    /// Asks for a file, in the system's dialog if there is one and the user wants it.
    Browse(Purpose),
    BrowseInEditor(Purpose),
    /// The user has chosen `paths` in FitEQ's browser, which was showing `folder`.
    UseFiles {
        purpose: Purpose,
        paths: Vec<PathBuf>,
        folder: PathBuf,
    },
    /// Uses a path that may be of a file, of a folder or of nothing.
    LookUp(PathBuf),
}

/// What a file is being chosen for.
#[derive(Clone)]
pub enum Purpose {
    /// Whatever the file turns out to hold.
    Open,
    AddMeasurement,
    Target,
    Overlay,
    Calibration(Channel),
    Layout,
    MatchReference,
    SweepRecording,
    SweepReference,
    SearchFolder,
    Anechoic,
    System,
    /// Of the system's speaker with this name.
    SystemSeats(String),
    SystemTarget,
    Save(Saving),
}

impl Purpose {
    pub fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a measurement, preset or profile",
            Self::AddMeasurement => "Add measurements",
            Self::Target | Self::SystemTarget => "Choose a target",
            Self::Overlay => "Choose a headphone to compare with",
            Self::Calibration(Channel::Left) => "Choose the left microphone's calibration",
            Self::Calibration(Channel::Right) => "Choose the right microphone's calibration",
            Self::Calibration(_) => "Choose a microphone calibration",
            Self::Layout => "Choose a layout file",
            Self::MatchReference => "Choose a reference WAV file",
            Self::SweepRecording => "Choose the recording",
            Self::SweepReference => "Choose the sweep that was played",
            Self::SearchFolder => "Choose a folder to search",
            Self::Anechoic => "Choose a folder of anechoic measurements",
            Self::System => "Open a system file or an .ady file",
            Self::SystemSeats(_) => "Add this speaker's measurements, one for each seat",
            Self::Save(_) => "Save",
        }
    }

    pub fn wanted(&self) -> Wanted {
        match self {
            Self::Open | Self::AddMeasurement | Self::Overlay | Self::SystemSeats(_) => Wanted::Files,
            Self::SearchFolder | Self::Anechoic => Wanted::Folder,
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
            Self::Overlay => Some(Role::Overlay),
            _ => None,
        }
    }

    /// What the document is to do with the chosen files. Only measurements may be several.
    pub fn errand(&self, mut paths: Vec<PathBuf>) -> Option<Errand> {
        paths.sort();
        paths.dedup();
        if let Some(role) = self.role() {
            let files = paths.into_iter().map(|path| (path, Channel::All)).collect();
            return Some(Errand::Open(Reading::of_files(role, files)));
        }
        let path = paths.last()?.clone();
        match self {
            Self::System => Some(Errand::OpenSystem(path)),
            Self::SystemSeats(speaker) => Some(Errand::AddSeats(speaker.clone(), paths)),
            Self::SystemTarget => Some(Errand::OpenSystemTarget(path)),
            Self::Calibration(side) => Some(Errand::OpenCalibration(path, *side)),
            Self::Layout => Some(Errand::OpenLayout(path)),
            Self::MatchReference => Some(Errand::ReadReference(path)),
            Self::SearchFolder => Some(Errand::ChangeSearch(SearchChange::AddFolder(path))),
            Self::Save(saving) => Some(Errand::Save(saving.clone(), path)),
            // Their dialogs only note these.
            Self::SweepRecording | Self::SweepReference | Self::Anechoic => None,
            Self::Open | Self::AddMeasurement | Self::Target | Self::Overlay => None,
        }
    }

    /// Where the user goes once the file is chosen. A measurement goes on after its sweep is saved,
    /// while an export is then finished.
    pub fn onward(&self) -> Request {
        match self.back() {
            Request::Export(_) => Request::Close,
            back => back,
        }
    }

    /// Where the user came from, which cancelling returns to.
    pub fn back(&self) -> Request {
        match self {
            Self::SweepRecording | Self::SweepReference => Request::Sweep,
            Self::SearchFolder => Request::Search,
            Self::Anechoic => Request::Anechoic,
            Self::Save(saving) => match saving.product {
                Product::Export(choices) => Request::Export(Some(choices)),
                Product::Sweep => Request::Sweep,
            },
            _ => Request::Close,
        }
    }
}
