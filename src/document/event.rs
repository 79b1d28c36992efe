//! What a document has to tell. Its contents have changed already: an event only waits to be shown.

use std::path::PathBuf;
use std::sync::Arc;

use super::exporting::{ExportChoices, ExportOutcome};
use super::listing::{Entry, Found};
use super::reading::Reading;
use super::saving::{Saved, Saving};
use super::studies::{SpeakerFit, SpeakerStudy};
use super::take_terms::TakeResult;
use crate::analysis::AverageSpectrum;
use crate::catalogue::{Finder, Settings};
use crate::fit::TimeReport;
use crate::formats::{Choice, Preset};

/// What a message is about. It goes when that changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Topic {
    Measurement,
    Target,
    /// What stops the draft from being fitted, known before anyone tries.
    Recipe,
    /// What a layout has done to the number of bands.
    Layout,
    Fit,
    /// An edit of the correction that was refused.
    Bands,
    /// That none is left.
    ToneBands,
    /// A preset of tone bands that could not be loaded.
    TonePreset,
    Overlay,
    /// What was wrong with the host's project.
    Project,
    Studio,
    /// A system of speakers: its files, its draft or its fit.
    System,
    /// Something that a dialog asked for.
    Dialog,
    /// It has many causes, so no success makes its message go.
    General,
}

impl Topic {
    /// What is said about these holds for one draft only.
    pub const OF_THE_DRAFT: [Self; 4] = [Self::Measurement, Self::Target, Self::Layout, Self::Fit];
}

pub enum Event {
    Failed(Topic, String),
    /// What the user should know about something that worked.
    Notes(Topic, Vec<String>),
    /// What was last said about the topic no longer holds.
    Resolved(Topic),
    /// Something has worked that leaves nothing else to see.
    Confirmed(String),
    /// Why the host's project was not loaded, or not whole.
    ProjectDamaged(String),
    NoToneBandLeft,
    /// The tone bands are now those of the preset with this name.
    TonePresetLoaded(String),
    /// The bands that are playing are no longer those that the user was working on.
    ProfileReplaced,
    /// A drawing or a match has become the profile.
    WantedFitted,

    /// A file has been read. Any event about what it holds comes next.
    Opened,
    /// The file was a system of speakers, and has become the draft or is playing.
    SystemOpened,
    /// A preset is not played until the user has seen it.
    PresetRead(Reading, Box<Preset>),
    PresetReadAgain(Reading, Box<Preset>),
    /// The named file can be read in more than one way.
    Question(Reading, String, Choice),
    /// Another headphone's name, and its smoothed levels on the standard grid: NaN where it has none.
    OverlayRead(String, Vec<f64>),
    /// The name and the spectrum of a file for Match EQ.
    ReferenceRead(String, Box<AverageSpectrum>),
    SpeakerFitted(Box<SpeakerFit>, SpeakerStudy),
    TimeReported(TimeReport),
    RecordingAdded,
    TakeEnded(TakeResult),
    SweepMade(Saving),
    Exported(ExportChoices, ExportOutcome),
    Saved(Saving, Saved),
    LookedUp(Result<Vec<Found>, String>, &'static str),
    FolderListed(PathBuf, Result<Vec<Entry>, String>),
    /// The usual folders and drives, with their names.
    PlacesListed(Vec<(String, PathBuf)>),
    SearchSettings(Settings),
    Indexed(Arc<Finder>),
    /// A catalogue's entry has been opened, and this is whom to credit for it.
    Fetched(String),
}
