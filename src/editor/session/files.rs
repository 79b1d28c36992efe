//! Opening and saving. The worker reads; a file that cannot be used changes nothing.

use std::path::{Path, PathBuf};

use super::{Place, Session};
use crate::editor::dialogs::{Browser, Choice, Dialog, Import, Purpose, Search};
use crate::editor::storage::{self, about_file};
use crate::editor::widgets::Notice;
use crate::filter::Channel;
use crate::fit::{FitSettings, Measurement, Target};
use crate::formats::{self, CurveFile, Opened, Preset, ReadOptions};
use crate::plugin::worker::Lane;
use crate::{library, measure};

/// A notice lists this many of a file's notes and skipped lines.
const MOST_MESSAGES: usize = 4;

pub type Files = Vec<(PathBuf, Channel)>;

/// What the curves in a file are taken as.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Measurement,
    AnotherMeasurement,
    Target,
}

/// A request to open files, which a dialog may repeat with other options.
#[derive(Clone)]
pub struct Reading {
    pub role: Role,
    pub files: Files,
    pub options: ReadOptions,
}

impl Reading {
    pub fn of(role: Role, path: PathBuf) -> Self {
        Self { role, files: vec![(path, Channel::All)], options: ReadOptions::default() }
    }

    pub fn path(&self) -> &Path {
        self.files.first().map_or(Path::new(""), |(path, _)| path)
    }

    fn place(&self) -> Place {
        if self.role == Role::Target { Place::Target } else { Place::Measurement }
    }
}

enum Contents {
    Curves { measurements: Vec<Measurement>, target: Option<Measurement>, messages: Vec<String>, set: Files },
    Target(Measurement, Vec<String>),
    Calibration(Measurement, Vec<String>),
    Preset(Box<Preset>),
    Choice(formats::Choice),
}

fn read(reading: &Reading) -> Result<Contents, String> {
    let (path, alone) = (reading.path(), reading.files.len() == 1);
    let opened = if alone {
        formats::open(path, &reading.options)
    } else {
        library::open_set(&reading.files, &reading.options)
    };
    let (mut measurements, target, messages) = match opened.map_err(|error| about_file(path, error))? {
        Opened::Choice(choice) => return Ok(Contents::Choice(choice)),
        opened if reading.role == Role::Target => {
            let target = opened.into_curves().and_then(CurveFile::into_target);
            return target
                .map(|(target, messages)| Contents::Target(target, messages))
                .map_err(|error| about_file(path, error));
        }
        Opened::Curves(mut file) if file.is_calibration && !file.measurements.is_empty() => {
            return Ok(Contents::Calibration(file.measurements.swap_remove(0), file.messages()));
        }
        Opened::Curves(file) => {
            let messages = file.messages();
            (file.measurements, file.target, messages)
        }
        Opened::Audio(audio) => (
            measure::impulse_responses(&formats::file_stem(path), &audio)
                .map_err(|error| about_file(path, error))?,
            None,
            Vec::new(),
        ),
        Opened::Preset(preset) if reading.role == Role::Measurement => {
            return Ok(Contents::Preset(Box::new(preset)));
        }
        Opened::Preset(_) => {
            return Err(about_file(
                path,
                "this is an EQ preset, not a curve; use Open in the top bar to import it",
            ));
        }
    };
    let set = if alone { library::siblings(path) } else { Vec::new() };
    if let ([only], Some(&(_, side))) = (&mut measurements[..], set.iter().find(|(each, _)| each == path))
        && only.channel == Channel::All
    {
        only.channel = side;
    }
    Ok(Contents::Curves { measurements, target, messages, set })
}

impl Session {
    pub fn browse(&mut self, purpose: Purpose) {
        let browser = Browser::new(purpose, self);
        self.open_dialog(Dialog::Browser(browser));
    }

    pub fn open_search(&mut self) {
        self.open_dialog(Dialog::Search(Search::default()));
        crate::editor::dialogs::Library::reload(self, |_| ());
    }

    pub fn browsed_folder(&self) -> PathBuf {
        let recent = self.stored.recent.first().and_then(|path| path.parent());
        self.browsed_folder.as_deref().or(recent).unwrap_or(&self.folders.home).to_owned()
    }

    pub fn set_browsed_folder(&mut self, folder: PathBuf) {
        self.browsed_folder = Some(folder);
    }

    /// Acts on the browser's choice, and returns the dialog to show meanwhile.
    pub fn use_file(&mut self, purpose: Purpose, path: PathBuf) -> Option<Dialog> {
        match purpose {
            Purpose::Open => self.open(Reading::of(Role::Measurement, path)),
            Purpose::AddMeasurement => self.open(Reading::of(Role::AnotherMeasurement, path)),
            Purpose::Target => self.open(Reading::of(Role::Target, path)),
            Purpose::Calibration => self.open_calibration(path),
            Purpose::Layout => self.open_layout(path),
            Purpose::MatchReference => self.open_match_reference(path),
            Purpose::SweepRecording => {
                self.measuring.recording = Some(path);
                return Some(Dialog::Sweep);
            }
            Purpose::SweepReference => {
                self.measuring.reference = Some(path);
                return Some(Dialog::Sweep);
            }
            Purpose::LibraryFolder => {
                crate::editor::dialogs::Library::reload(self, move |settings| {
                    settings.search_folders.retain(|folder| *folder != path);
                    settings.search_folders.push(path);
                });
                return Some(Dialog::Search(Search::default()));
            }
            Purpose::Save { bytes, back, returns, .. } => {
                let done = format!("Saved {}.", path.display());
                self.run(
                    Lane::Files,
                    Place::Dialog,
                    move |_| storage::write(&path, &bytes),
                    |session, ()| session.confirm(done),
                );
                return returns.then_some(*back);
            }
        }
        None
    }

    pub fn open(&mut self, mut reading: Reading) {
        reading.options.sample_rate_hz = Some(self.rate_hz());
        let (place, folders) = (reading.place(), self.folders.clone());
        let job = move |_: &_| {
            let contents = read(&reading)?;
            let is_ours =
                [&folders.config, &folders.cache].iter().any(|folder| reading.path().starts_with(folder));
            if !is_ours {
                // The file browser says why, when recent files cannot be remembered.
                folders.remember(reading.path()).ok();
            }
            Ok((reading, contents, folders.read()))
        };
        self.run(Lane::Files, place, job, |session, (reading, contents, stored)| {
            session.stored = stored;
            session.take_up(reading, contents);
        });
    }

    fn take_up(&mut self, reading: Reading, contents: Contents) {
        match contents {
            Contents::Curves { measurements, target, mut messages, set } => {
                if reading.role == Role::Measurement {
                    self.edit_sources(|draft| draft.measurements = measurements);
                } else {
                    self.add_measurements(measurements);
                }
                if let Some(target) = target.filter(|_| reading.role == Role::Measurement) {
                    messages.insert(0, "The file brought its own target, which is now chosen.".into());
                    self.set_target(Target::Curve(target));
                }
                if reading.role == Role::Measurement && set.len() > 1 {
                    self.companions = Some(Reading { files: set, ..reading.clone() });
                }
                self.show_messages(reading.place(), messages);
            }
            Contents::Target(target, messages) => {
                self.set_target(Target::Curve(target));
                self.show_messages(Place::Target, messages);
            }
            Contents::Calibration(calibration, mut messages) => {
                self.set_calibration(Some(calibration));
                let text = "This is a microphone calibration, so it is subtracted from the measurements.";
                messages.insert(0, text.into());
                self.show_messages(Place::Measurement, messages);
            }
            Contents::Preset(preset) if reading.path().starts_with(&self.folders.config) => {
                self.play(preset.profile)
            }
            Contents::Preset(preset) => {
                self.open_dialog(Dialog::Import(Import::new(reading, *preset).into()))
            }
            Contents::Choice(choice) => self.open_dialog(Dialog::Choice(Choice { reading, choice })),
        }
    }

    /// A file added twice counts once in the average.
    pub fn add_measurements(&mut self, added: Vec<Measurement>) {
        self.edit_sources(|draft| {
            draft.measurements.retain(|old| !added.contains(old));
            draft.measurements.extend(added);
        });
    }

    pub fn show_messages(&mut self, place: Place, mut messages: Vec<String>) {
        if messages.len() > MOST_MESSAGES {
            let rest = messages.split_off(MOST_MESSAGES).len();
            messages.push(format!("And {rest} more."));
        }
        if !messages.is_empty() {
            self.notify(place, Notice::info(messages.join("\n")));
        }
    }

    fn open_calibration(&mut self, path: PathBuf) {
        let job = move |_: &_| formats::read_calibration(&path).map_err(|error| about_file(&path, error));
        self.run(Lane::Files, Place::Measurement, job, |session, (calibration, messages)| {
            session.set_calibration(Some(calibration));
            session.show_messages(Place::Measurement, messages);
        });
    }

    fn open_layout(&mut self, path: PathBuf) {
        let job = move |_: &_| formats::read_layout(&path).map_err(|error| about_file(&path, error));
        self.run(Lane::Files, Place::Fit, job, |session, layout| {
            session.set_settings(FitSettings {
                layout: Some(layout),
                bands: None,
                ..session.draft().settings.clone()
            });
        });
    }
}
