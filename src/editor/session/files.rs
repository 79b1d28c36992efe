//! Putting opened files to use. The worker reads; a file that cannot be used changes nothing.

use std::mem::discriminant;
use std::path::PathBuf;

use super::reading::{Contents, Curves, Reading, Role};
use super::{Place, Session};
use crate::editor::dialogs::{Choice, Dialog, Import, Purpose, Search};
use crate::editor::storage::about_file;
use crate::editor::widgets::Notice;
use crate::filter::Channel;
use crate::fit::{FitSettings, Measurement, Target};
use crate::formats;
use crate::plugin::worker::Lane;

/// A notice lists this many of a file's notes and skipped lines.
const MOST_MESSAGES: usize = 4;

fn place_of(role: Role) -> Place {
    if role == Role::Target { Place::Target } else { Place::Measurement }
}

impl Session {
    pub fn open_search(&mut self) {
        self.open_dialog(Dialog::Search(Search::default()));
        crate::editor::dialogs::Library::reload(self, |_| ());
    }

    /// Uses files that were picked, dropped or pasted, and closes the dialog that they answer.
    /// Only measurements may be several.
    pub(super) fn take_files(&mut self, purpose: Purpose, mut paths: Vec<PathBuf>) {
        paths.sort();
        paths.dedup();
        if let Some(role) = purpose.role() {
            return self
                .open(Reading::of_files(role, paths.into_iter().map(|path| (path, Channel::All)).collect()));
        }
        self.dismiss(Place::Dialog);
        self.dialog = paths.pop().and_then(|path| self.use_file(purpose, path));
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
            Purpose::Save(saving) => {
                self.save_listed(&saving, path);
                return saving.next();
            }
        }
        None
    }

    /// A dialog that is showing stays until this has worked, and a failure is shown in it.
    pub fn open(&mut self, mut reading: Reading) {
        reading.options.sample_rate_hz = Some(self.rate_hz());
        let (over, folders) = (self.dialog.as_ref().map(discriminant), self.folders.clone());
        let place = if over.is_some() { Place::Dialog } else { place_of(reading.role) };
        let job = move |_: &_| {
            let contents = reading.read()?;
            if let Some(path) = reading.path()
                && !path.starts_with(&folders.config)
                && !path.starts_with(&folders.cache)
            {
                // The file browser says why, when recent files cannot be remembered.
                folders.remember(path).ok();
            }
            Ok((reading, contents, folders.read()))
        };
        self.run(Lane::Files, place, job, move |session, (reading, contents, stored)| {
            session.dialog.take_if(|dialog| Some(discriminant(dialog)) == over);
            session.stored = stored;
            session.take_up(reading, contents);
        });
    }

    fn take_up(&mut self, reading: Reading, contents: Contents) {
        let is_saved_profile = reading.path().is_some_and(|path| path.starts_with(&self.folders.config));
        match contents {
            Contents::Curves(Curves { measurements, target, mut messages, set }) => {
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
                    self.companions =
                        Some(Reading::of_files(reading.role, set).with_options(reading.options));
                }
                self.show_messages(place_of(reading.role), messages);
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
            Contents::Preset(preset) if is_saved_profile => self.play(preset.profile),
            Contents::Preset(preset) => {
                self.open_dialog(Dialog::Import(Import::new(reading, *preset).into()))
            }
            Contents::Choice(name, choice) => {
                self.open_dialog(Dialog::Choice(Choice { reading, name, choice }))
            }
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
