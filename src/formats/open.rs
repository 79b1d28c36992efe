//! One way in for every file: the content decides which reader gets it.

use std::path::Path;

use super::options::Stop;
use super::source::{Source, file_stem};
use super::{Audio, Choice, CurveFile, FormatError, Preset, ReadOptions, SystemFile};
use super::{audio, curves, file, json, presets, system_file, text, vstpreset};
use crate::fit::{Measurement, check_sample_rate};
use crate::system::FittedSystem;

/// What a file turned out to be.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[expect(clippy::large_enum_variant, reason = "one is made for each file, and matched at once")]
pub enum Opened {
    /// A measurement, a target or a microphone calibration.
    Curves(CurveFile),
    Preset(Preset),
    /// A recording, or impulse responses.
    Audio(Audio),
    /// The user has to say how to read it.
    Choice(Choice),
    /// A system of speakers that has been fitted.
    System(Box<FittedSystem>),
    /// One that has not. [`read_system`](crate::measure::read_system) reads the measurements that it names.
    #[doc(hidden)]
    SystemFile(Box<SystemFile>),
}

/// Reads any file that FitEQ knows.
pub fn open(path: &Path, options: &ReadOptions) -> Result<Opened, FormatError> {
    let source = Source { path, is_on_disk: true };
    settle(read(&file::read_bytes(path)?, source, options), path)
}

/// As [`open`], for a download or pasted text. It reads no other file, so `Include` lines are skipped.
pub fn open_bytes(bytes: &[u8], file_name: &str, options: &ReadOptions) -> Result<Opened, FormatError> {
    let source = Source { path: Path::new(file_name), is_on_disk: false };
    settle(read(bytes, source, options), source.path)
}

fn settle(outcome: Result<Opened, Stop>, path: &Path) -> Result<Opened, FormatError> {
    outcome.or_else(|stop| match stop {
        Stop::Choice(choice) => Ok(Opened::Choice(choice)),
        Stop::Error(error) => Err(error.in_file(path)),
    })
}

fn read(bytes: &[u8], source: Source, options: &ReadOptions) -> Result<Opened, Stop> {
    file::check_size(bytes.len() as u64)?;
    for rate_hz in [options.sample_rate_hz, options.biquad_rate_hz].into_iter().flatten() {
        check_sample_rate(rate_hz).map_err(FormatError::new)?;
    }
    if let Some(audio) = audio::from_bytes(bytes) {
        return Ok(Opened::Audio(audio?));
    }
    if vstpreset::is_preset(bytes) {
        return Ok(match vstpreset::read(bytes)? {
            vstpreset::Playing::Profile(profile, notes) => Opened::Preset(Preset::new(*profile, notes)),
            vstpreset::Playing::System(fitted) => Opened::System(fitted),
        });
    }
    let text = text::decode(bytes)?;
    if system_file::is_system_file(&text) {
        return Ok(Opened::SystemFile(system_file::read(&text, source)?.into()));
    }
    if looks_like_json(&text) {
        let json = json::parse(&text)?;
        if json.get("fiteq_speakers").is_some() {
            return Ok(Opened::System(FittedSystem::from_document(&text).map_err(FormatError::new)?.into()));
        } else if json["routes"].is_array() && json["outputs"].is_array() {
            let cause =
                "this is a system's JSON for scripts, which FitEQ does not read back. Open its .fiteq file";
            return Err(FormatError::new(cause).into());
        }
        if let Some(audio) = audio::audyssey::from_json(&json) {
            return Ok(Opened::Audio(audio?));
        }
        return match presets::from_json(&json, &text, source, options) {
            Some(preset) => Ok(Opened::Preset(preset?)),
            None => curves::from_json(&json, source, options).map(Opened::Curves),
        };
    }
    let text = text::plain_digits(&text);
    if let Some(audio) = audio::rew_impulse::from_text(&text) {
        return Ok(Opened::Audio(audio?));
    }
    match presets::from_text(&text, source, options) {
        Some(preset) => preset.map(Opened::Preset),
        None => curves::from_text(&text, source, options).map(Opened::Curves),
    }
}

/// Whether a file is plainly a preset. This is quick, since it only looks at the form.
pub(crate) fn is_preset(bytes: &[u8]) -> bool {
    match text::decode(bytes) {
        Ok(text) if looks_like_json(&text) => {
            json::parse(&text).is_ok_and(|json| presets::is_json_preset(&json))
        }
        Ok(text) => presets::is_text_preset(&text),
        Err(_) => false,
    }
}

/// An INI section and a title such as "[2024] left" also start with a bracket.
fn looks_like_json(text: &str) -> bool {
    let text = text.trim();
    let is_list = |rest: &str| {
        rest.trim_start().starts_with(['{', '[', ']'])
            || (text.ends_with(']') && !rest.starts_with(char::is_alphabetic))
    };
    text.starts_with('{') || text.strip_prefix('[').is_some_and(is_list)
}

impl Opened {
    /// The curves, or what the file is instead.
    pub fn into_curves(self) -> Result<CurveFile, FormatError> {
        match self {
            Self::Curves(curves) => Ok(curves),
            other => Err(other.instead_of("a frequency response")),
        }
    }

    /// The preset, or what the file is instead.
    pub fn into_preset(self) -> Result<Preset, FormatError> {
        match self {
            Self::Preset(preset) => Ok(preset),
            other => Err(other.instead_of("an EQ preset")),
        }
    }

    fn instead_of(self, wanted: &str) -> FormatError {
        let found = match self {
            Self::Curves(_) => "a frequency response",
            Self::Preset(_) => "an EQ preset",
            Self::Audio(_) => "audio",
            Self::System(_) => "a system of speakers",
            Self::SystemFile(_) => "a system file that has not been fitted",
            Self::Choice(choice) => {
                let labels: Vec<_> = choice.answers.into_iter().map(|answer| answer.label).collect();
                return FormatError::new(format!("{}. Choose from: {}", choice.cause, labels.join("; ")));
            }
        };
        FormatError::new(format!("this is {found}, not {wanted}"))
    }
}

/// Opens a file that must be a frequency response.
pub fn read_curves(path: &Path, options: &ReadOptions) -> Result<CurveFile, FormatError> {
    open(path, options)?.into_curves().map_err(|error| error.in_file(path))
}

/// Opens a file that must be a preset.
pub fn read_preset(path: &Path, options: &ReadOptions) -> Result<Preset, FormatError> {
    open(path, options)?.into_preset().map_err(|error| error.in_file(path))
}

/// Opens a target, and gives what the user should know about it.
pub fn read_target(path: &Path, options: &ReadOptions) -> Result<(Measurement, Vec<String>), FormatError> {
    read_curves(path, options)?.into_target().map_err(|error| error.in_file(path))
}

/// Opens a microphone's calibration, for [`Recipe::calibration`](crate::fit::Recipe::calibration),
/// and gives what the user should know about it.
pub fn read_calibration(path: &Path) -> Result<(Measurement, Vec<String>), FormatError> {
    let file = read_curves(path, &ReadOptions::default())?;
    let messages = file.calibration_messages();
    let curve = file.into_calibration().map_err(|error| error.in_file(path))?;
    Ok((Measurement::new(file_stem(path), curve), messages))
}
