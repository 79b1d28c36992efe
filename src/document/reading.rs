//! What is in the files or the pasted text that the user opens. This runs on the worker.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::wording::{about_file, leaf, sentence};
use crate::catalogue::{Clue, is_named_target};
use crate::filter::Channel;
use crate::fit::Measurement;
use crate::formats::{self, Answer, CurveFile, Opened, Preset, ReadOptions};
use crate::{catalogue, measure};

/// Stands for the file's name in messages, and names the measurement or the profile.
const PASTED: &str = "Pasted text";
/// Chooses every speaker of a file, in place of one or a pair.
const ALL_SPEAKERS: &str = "*";
/// More than this many are a whole collection, and not the measurements of one headphone or room.
const MOST_FILES: usize = 64;

pub type Files = Vec<(PathBuf, Channel)>;

/// What the curves in a file are taken as.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Role {
    #[default]
    Measurement,
    AnotherMeasurement,
    Target,
    /// Another headphone, only to look at.
    Overlay,
}

#[derive(Clone)]
enum Source {
    /// Each with its side. Where that is all, the file's name may still tell.
    Files(Files),
    Pasted(Arc<str>),
}

/// A request to open files or text, which a dialog may repeat with other options.
#[derive(Clone)]
pub struct Reading {
    pub role: Role,
    pub options: ReadOptions,
    /// What is known of the headphone's form without looking at the files.
    pub(super) clue: Option<Clue>,
    source: Source,
}

pub(super) enum Contents {
    Curves(Curves),
    Target(Measurement, Vec<String>),
    Calibration(Measurement, Vec<String>),
    Preset(Box<Preset>),
    /// A system of speakers, in any of its forms.
    System(Box<Opened>),
    /// With the name of the file that raises the question.
    Choice(String, formats::Choice),
}

#[derive(Default)]
pub(super) struct Curves {
    pub measurements: Vec<Measurement>,
    pub target: Option<Measurement>,
    pub messages: Vec<String>,
    pub clue: Option<Clue>,
    /// A lone file with its other side and reseatings, if its folder has them.
    pub set: Files,
}

impl Reading {
    pub fn of(role: Role, path: PathBuf) -> Self {
        Self::of_files(role, vec![(path, Channel::All)])
    }

    pub fn of_files(role: Role, files: Files) -> Self {
        Self { role, options: ReadOptions::default(), clue: None, source: Source::Files(files) }
    }

    pub fn pasted(role: Role, text: &str) -> Self {
        Self { role, options: ReadOptions::default(), clue: None, source: Source::Pasted(text.into()) }
    }

    pub fn with_options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    pub fn files(&self) -> &[(PathBuf, Channel)] {
        match &self.source {
            Source::Files(files) => files,
            Source::Pasted(_) => &[],
        }
    }

    /// The first file. Pasted text has none.
    pub fn path(&self) -> Option<&Path> {
        self.files().first().map(|(path, _)| path.as_path())
    }

    pub fn name(&self) -> String {
        self.path().map_or(PASTED.into(), leaf)
    }

    /// For a file or a text that is known to be a preset.
    pub fn read_preset(&self) -> Result<Preset, String> {
        self.open()?.into_preset().map_err(|error| self.about(error))
    }

    pub(super) fn read(&self) -> Result<Contents, String> {
        if self.files().len() > 1 {
            return self
                .read_together()
                .map_err(|cause| format!("{} None of the files was loaded.", sentence(cause)));
        }
        let mut contents = self.read_alone()?;
        if let (Contents::Curves(curves), Some(path)) = (&mut contents, self.path()) {
            curves.set = catalogue::siblings(path);
            if let [only] = &mut curves.measurements[..]
                && only.channel == Channel::All
            {
                only.channel =
                    side_in(&curves.set, path).unwrap_or_else(|| catalogue::sides_by_name(&[path.into()])[0]);
            }
        }
        Ok(contents)
    }

    fn open(&self) -> Result<Opened, String> {
        match &self.source {
            Source::Pasted(text) => {
                formats::open_bytes(text.as_bytes(), PASTED, &self.options).map_err(|error| error.to_string())
            }
            Source::Files(_) => {
                let path = self.path().ok_or("there is no file to open")?;
                formats::open(path, &self.options).map_err(|error| self.about(error))
            }
        }
    }

    fn about(&self, cause: impl ToString) -> String {
        about_file(self.path().unwrap_or(Path::new(PASTED)), cause)
    }

    fn read_alone(&self) -> Result<Contents, String> {
        match self.open()? {
            Opened::Choice(choice) => Ok(Contents::Choice(self.name(), choice)),
            opened if self.role == Role::Target => {
                let target = opened.into_curves().and_then(CurveFile::into_target);
                let (target, messages) = target.map_err(|error| self.about(error))?;
                Ok(Contents::Target(target, messages))
            }
            Opened::Curves(mut file)
                if self.role != Role::Overlay && file.is_calibration && !file.measurements.is_empty() =>
            {
                Ok(Contents::Calibration(file.measurements.swap_remove(0), file.messages()))
            }
            Opened::Curves(file) => {
                let messages = file.messages();
                let CurveFile { measurements, target, form, .. } = file;
                let clue = self.clue.or(Clue::of_file(self.path(), form));
                Ok(Contents::Curves(Curves { measurements, target, messages, clue, set: Vec::new() }))
            }
            opened @ Opened::Audio(_) if self.options.speaker.as_deref() == Some(ALL_SPEAKERS) => {
                Ok(Contents::System(opened.into()))
            }
            Opened::Audio(audio) => {
                if let Some(mut choice) = audio.choice_of_speakers(&self.options) {
                    if self.role != Role::Overlay && self.files().len() == 1 {
                        let options =
                            ReadOptions { speaker: Some(ALL_SPEAKERS.into()), ..self.options.clone() };
                        choice
                            .answers
                            .insert(0, Answer { label: "All of them, as a system".into(), options });
                    }
                    return Ok(Contents::Choice(self.name(), choice));
                }
                let name = formats::file_stem(Path::new(&self.name()));
                let measurements = measure::impulse_responses(&name, &audio, &self.options)
                    .map_err(|error| self.about(error))?;
                let clue = Clue::of_file(self.path(), None);
                Ok(Contents::Curves(Curves { measurements, clue, ..Curves::default() }))
            }
            Opened::Preset(preset) if self.role == Role::Measurement => {
                Ok(Contents::Preset(Box::new(preset)))
            }
            opened @ (Opened::System(_) | Opened::SystemFile(_)) if self.role == Role::Measurement => {
                Ok(Contents::System(opened.into()))
            }
            Opened::System(_) | Opened::SystemFile(_) => {
                Err(self.about("this is a system of speakers, not a curve; use Open in the top bar"))
            }
            Opened::Preset(_) => {
                Err(self.about("this is an EQ preset, not a curve; use Open in the top bar to import it"))
            }
        }
    }

    /// Several files are the sides and seatings of one thing, so each has to be a measurement.
    /// A question about any of them is passed on, and its answer then serves them all.
    fn read_together(&self) -> Result<Contents, String> {
        let files = self.files();
        if files.len() > MOST_FILES {
            return Err(format!("these are {} files, and at most {MOST_FILES} can be averaged", files.len()));
        }
        // A target looks like any other curve, and would spoil the average without a word.
        let has_measurement = files.iter().any(|(path, _)| !is_named_target(path));
        let mut all = Curves::default();
        for ((path, _), side) in files.iter().zip(sides(files)) {
            let file = Self::of(Role::Measurement, path.clone()).with_options(self.options.clone());
            let stranger = |what| file.about(format!("{what}, and only measurements can be opened together"));
            let curves = match file.read_alone()? {
                choice @ Contents::Choice(..) => return Ok(choice),
                Contents::Preset(_) => return Err(stranger("this is an EQ preset")),
                Contents::System(_) => return Err(stranger("this is a system of speakers")),
                Contents::Calibration(..) => return Err(stranger("this is a microphone calibration")),
                Contents::Curves(curves) if !(has_measurement && is_named_target(path)) => curves,
                Contents::Curves(_) | Contents::Target(..) => {
                    return Err(stranger("by its name this is a target"));
                }
            };
            for measurement in curves.measurements {
                // A file's own sides win over its name.
                let has_side = measurement.channel != Channel::All;
                all.measurements.push(if has_side { measurement } else { measurement.on(side) });
            }
            all.clue = all.clue.or(curves.clue);
            all.target = all.target.or(curves.target);
            all.messages.extend(curves.messages.iter().map(|message| format!("{}: {message}", file.name())));
        }
        Ok(Contents::Curves(all))
    }
}

/// The side of each file: as given, or as its name says among these files or among its folder's.
fn sides(files: &[(PathBuf, Channel)]) -> Vec<Channel> {
    let paths: Vec<PathBuf> = files.iter().map(|(path, _)| path.clone()).collect();
    let as_seats = catalogue::sides_by_name(&paths);
    let grouped: Files = catalogue::group(paths).into_iter().flat_map(|(_, set)| set).collect();
    let side = |path: &Path| {
        side_in(files, path).or(side_in(&grouped, path)).or_else(|| side_in(&catalogue::siblings(path), path))
    };
    files.iter().zip(as_seats).map(|((path, _), as_seat)| side(path).unwrap_or(as_seat)).collect()
}

/// Left or right, if the set says so.
fn side_in(set: &[(PathBuf, Channel)], path: &Path) -> Option<Channel> {
    set.iter().find(|(each, side)| each == path && *side != Channel::All).map(|&(_, side)| side)
}
