//! Work with files and the network. An errand carries all that it needs, so it runs on the worker
//! without looking at the document.

use std::path::PathBuf;
use std::sync::Arc;

use super::delivery::Delivery;
use super::draft::DraftEdit;
use super::event::{Event, Topic};
use super::exporting::{ExportChoices, Heard};
use super::listing;
use super::measuring::Measuring;
use super::opening;
use super::reading::{Reading, Role};
use super::saving::Saving;
use super::searching::SearchChange;
use super::storage::{self, Folders};
use super::studies::{SpeakerStudy, TimeStudy};
use super::system_draft::SystemEdit;
use super::system_files;
use super::tone_presets::TonePreset;
use super::wording::{about_file, leaf};
use super::worker::Lane;
use crate::catalogue::{Catalogue, Clue, Entry, Finder, Opra, Settings};
use crate::filter::Channel;
use crate::fit::Progress;
use crate::{examples, formats};

pub enum Errand {
    /// Uses whatever the files or the text turn out to hold.
    Open(Reading),
    ReadPresetAgain(Reading),
    OpenCalibration(PathBuf, Channel),
    OpenLayout(PathBuf),
    /// A system file, a fitted system, or a file with many speakers.
    OpenSystem(PathBuf),
    OpenExampleSystem,
    /// For the system's speaker of this name.
    AddSeats(String, Vec<PathBuf>),
    OpenSystemTarget(PathBuf),
    FitSpeaker(SpeakerStudy),
    ReportTime(TimeStudy),
    ReadReference(PathBuf),
    MakeSweep(Measuring),
    AddRecording(Measuring),
    Export(Box<Heard>, ExportChoices),
    /// For a path that the user has agreed to replace, if it is taken.
    Save(Saving, PathBuf),
    /// For a path that was typed or pasted. It replaces nothing.
    SaveIfNew(Saving, PathBuf),
    /// Finds out which paths are of files, and which of folders. The text says what they are wanted for,
    /// and comes back with the answer.
    LookUp(Vec<PathBuf>, &'static str),
    ListFolder(PathBuf),
    ListPlaces,
    /// Reads the user's folder again, which other instances may have changed.
    RefreshStored,
    DeleteProfile(PathBuf),
    /// It replaces the tone bands that are playing, as one step of undo.
    LoadTonePreset(TonePreset),
    DeleteTonePreset(PathBuf),
    /// Chooses between FitEQ's browser and the system's dialog, for every instance.
    UseOwnBrowser(bool),
    /// In percent, for every instance.
    SetInterfaceScale(u32),
    ChangeSearch(SearchChange),
    /// Reads the names in the folders and in the stored list of the catalogue. It does not go online.
    Index(Settings),
    DownloadAndIndex(Settings),
    DownloadOpraAndIndex(Settings),
    /// Downloads an entry of the catalogue, unless it is stored already, and opens it.
    Fetch(Arc<Finder>, Entry, Role),
}

impl Errand {
    /// Where it runs, and what its failure is about.
    pub(super) fn lane_and_topic(&self) -> (Lane, Topic) {
        match self {
            Self::Open(reading) => (Lane::Files, opening::topic_of(reading.role)),
            Self::OpenCalibration(..) => (Lane::Files, Topic::Measurement),
            Self::OpenLayout(_) => (Lane::Files, Topic::Fit),
            Self::OpenSystem(_)
            | Self::OpenExampleSystem
            | Self::AddSeats(..)
            | Self::OpenSystemTarget(_) => (Lane::Files, Topic::System),
            Self::LoadTonePreset(_) => (Lane::Files, Topic::TonePreset),
            Self::ReadReference(_) => (Lane::Files, Topic::Studio),
            Self::ReadPresetAgain(_)
            | Self::AddRecording(_)
            | Self::Save(..)
            | Self::SaveIfNew(..)
            | Self::ChangeSearch(_) => (Lane::Files, Topic::Dialog),
            Self::LookUp(..)
            | Self::ListPlaces
            | Self::RefreshStored
            | Self::DeleteProfile(_)
            | Self::DeleteTonePreset(_)
            | Self::SetInterfaceScale(_)
            | Self::UseOwnBrowser(_) => (Lane::Files, Topic::General),
            Self::MakeSweep(_) | Self::Export(..) | Self::FitSpeaker(_) | Self::ReportTime(_) => {
                (Lane::Browse, Topic::Dialog)
            }
            // As the dialog's topic, its success would take away the message that the browser opened with.
            Self::ListFolder(_) => (Lane::Browse, Topic::General),
            Self::Index(_) | Self::DownloadAndIndex(_) | Self::DownloadOpraAndIndex(_) | Self::Fetch(..) => {
                (Lane::Search, Topic::Dialog)
            }
        }
    }

    /// `rate_hz` is the host's.
    pub(super) fn run(
        self,
        folders: &Folders,
        rate_hz: f64,
        progress: &Progress,
    ) -> Result<Delivery, String> {
        let index = |settings| {
            Event::Indexed(Finder::with_settings(settings, &folders.for_search(), progress).into())
        };
        Ok(match self {
            Self::Open(mut reading) => {
                reading.options.sample_rate_hz = Some(rate_hz);
                opening::open(reading, folders)?
            }
            Self::ReadPresetAgain(reading) => {
                let preset = reading.read_preset()?;
                Event::PresetReadAgain(reading, preset.into()).into()
            }
            Self::OpenCalibration(path, side) => {
                let (curve, notes) =
                    formats::read_calibration(&path).map_err(|error| about_file(&path, error))?;
                Delivery::of_edit(
                    DraftEdit::Calibration(curve.on(side)),
                    Some(Event::Notes(Topic::Measurement, notes)),
                )
            }
            Self::OpenLayout(path) => {
                let layout = formats::read_layout(&path).map_err(|error| about_file(&path, error))?;
                Delivery::of_edit(DraftEdit::Layout(Some(layout)), None)
            }
            Self::OpenSystem(path) => {
                let delivery = system_files::open(&path)?;
                // The file browser says why, when recent files cannot be remembered.
                folders.remember(&path).ok();
                Delivery { stored: Some(folders.read()), ..delivery }
            }
            Self::OpenExampleSystem => {
                system_files::edited(SystemEdit::Replace(examples::system().into()), Vec::new())
            }
            Self::AddSeats(speaker, paths) => system_files::add_seats(&speaker, &paths)?,
            Self::OpenSystemTarget(path) => system_files::open_target(&path)?,
            Self::FitSpeaker(study) => Event::SpeakerFitted(study.run(progress)?.into(), study).into(),
            Self::ReportTime(study) => Event::TimeReported(study.run()?).into(),
            Self::ReadReference(path) => {
                Event::ReferenceRead(leaf(&path), opening::read_reference(&path)?.into()).into()
            }
            Self::MakeSweep(measuring) => Event::SweepMade(measuring.sweep_to_save()?).into(),
            Self::AddRecording(measuring) => Delivery::of_edit(
                DraftEdit::AddMeasurements(vec![measuring.measure()?]),
                Some(Event::RecordingAdded),
            ),
            Self::Export(heard, choices) => Event::Exported(choices, heard.export(choices, progress)).into(),
            Self::Save(saving, path) => {
                saving.write(&path)?;
                Event::Confirmed(format!("Saved {}.", path.display())).into()
            }
            Self::SaveIfNew(saving, path) => {
                let saved = saving.write_typed(path)?;
                Event::Saved(saving, saved).into()
            }
            Self::LookUp(paths, wanted_for) => {
                Event::LookedUp(paths.into_iter().map(listing::find).collect(), wanted_for).into()
            }
            Self::ListFolder(folder) => {
                Event::FolderListed(folder.clone(), listing::list(&folder, progress)).into()
            }
            Self::ListPlaces => Event::PlacesListed(listing::places(&folders.home)).into(),
            Self::RefreshStored => Delivery::of_stored(folders, None),
            Self::LoadTonePreset(preset) => {
                let set = preset.read().map_err(|error| match &preset {
                    TonePreset::Saved(path) => about_file(path, error),
                    TonePreset::BuiltIn(_) => error.to_string(),
                })?;
                Delivery { tone_to_play: Some(set), ..Event::TonePresetLoaded(preset.name()).into() }
            }
            Self::DeleteProfile(path) | Self::DeleteTonePreset(path) => {
                storage::remove(&path)?;
                Delivery::of_stored(folders, None)
            }
            Self::UseOwnBrowser(is_on) => {
                folders.set_own_browser(is_on)?;
                Delivery::of_stored(folders, None)
            }
            Self::SetInterfaceScale(percent) => {
                folders.set_interface_scale(percent)?;
                Delivery::of_stored(folders, None)
            }
            Self::ChangeSearch(change) => {
                Event::SearchSettings(change.store(&folders.for_search()).map_err(|error| error.to_string())?)
                    .into()
            }
            Self::Index(settings) => index(&settings).into(),
            Self::DownloadAndIndex(settings) => {
                let catalogue = Catalogue::new(&settings.catalogue_address, &folders.for_search());
                catalogue.download_entries(progress).map_err(|error| error.to_string())?;
                index(&settings).into()
            }
            Self::DownloadOpraAndIndex(settings) => {
                let opra = Opra::new(&settings.opra_address, &folders.for_search());
                opra.download_entries(progress).map_err(|error| error.to_string())?;
                index(&settings).into()
            }
            Self::Fetch(finder, entry, role) => {
                let mut paths = finder.paths(&entry, progress).map_err(|error| error.to_string())?;
                let path = paths.pop().ok_or("the entry has no file")?;
                let mut reading = Reading::of(role, path);
                reading.clue = Clue::of_entry(&entry);
                let mut delivery = Self::Open(reading).run(folders, rate_hz, progress)?;
                delivery.events.insert(0, Event::Fetched(entry.credit()));
                delivery
            }
        })
    }
}
