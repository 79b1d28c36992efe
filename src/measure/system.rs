//! From a system file, or one file with many speakers, to a recipe. Every measurement is read and checked here,
//! before any fitting starts.

use std::path::{Path, PathBuf};

use super::audio::impulse_responses;
use super::seats::seats_in;
use crate::curve::Curve;
use crate::fit::systems::polarity_warnings;
use crate::fit::{
    BuiltInTarget, Measurement, Mode, Progress, Speaker, SpeakerSettings, SystemRecipe, Target, in_parallel,
};
use crate::formats::{self, Audio, FormatError, ListedSpeakers, Opened, ReadOptions, SystemFile};
use crate::profile::Profile;

/// Reading an impulse response takes some 20 MB for a moment, so not every core gets one.
const MOST_READERS: usize = 4;

/// A system as it was read.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ReadSystem {
    pub recipe: SystemRecipe,
    /// What the user should know about how it was read, in whole sentences.
    pub notes: Vec<String>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
}

/// A speaker's name, and its measurement at each seat.
type Measured = (String, Vec<Measurement>);

/// Opens a system file in YAML or JSON, an Audyssey `.ady`, a multichannel impulse response, or the recipe
/// inside a fitted system.
pub fn read_system(path: &Path) -> Result<ReadSystem, FormatError> {
    system_in(formats::open(path, &ReadOptions::default())?, path)
}

/// As [`read_system`], for a file that is open already.
pub(crate) fn system_in(opened: Opened, path: &Path) -> Result<ReadSystem, FormatError> {
    let recipe = SystemRecipe::new(formats::file_stem(path), Vec::new());
    let mut read = ReadSystem { recipe, notes: Vec::new(), files: vec![path.into()] };
    match opened {
        Opened::System(fitted) => read.recipe = fitted.recipe().clone(),
        Opened::SystemFile(file) => read.follow(&file)?,
        Opened::Audio(audio) if audio.channels.len() > 1 => {
            let speakers = read.speakers_in(&audio).map_err(|error| error.in_file(path))?;
            read.take(speakers, None).map_err(|cause| FormatError::new(cause).in_file(path))?;
        }
        _ => {
            let cause = "this is no system. A system file starts with \"fiteq-system: 1\", and an .ady file is one too";
            return Err(FormatError::new(cause).in_file(path));
        }
    }
    Ok(read)
}

fn readers() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(MOST_READERS)
}

impl ReadSystem {
    fn follow(&mut self, file: &SystemFile) -> Result<(), FormatError> {
        (self.recipe.name, self.recipe.settings) = (file.name.clone(), file.settings.clone());
        if let Some((name, path)) = &file.target {
            self.recipe.target = self.target(name, path).map_err(|error| file.error_at("target", error))?;
        }
        let calibration = file.calibration.as_deref().map(|path| self.calibration(path));
        let calibration = calibration.transpose().map_err(|error| file.error_at("calibration", error))?;
        let speakers = match &file.speakers {
            ListedSpeakers::OneByOne(listed) => self.listed_speakers(listed, file)?,
            ListedSpeakers::InOneFile(path) => {
                self.speakers_at(path).map_err(|error| file.error_at("speakers", error))?
            }
        };
        self.take(speakers, calibration.as_ref()).map_err(|cause| {
            // The cause names the speaker that is at fault last, if one is.
            let words = cause.split([' ', ':', ',']).rev();
            let mut named =
                words.filter(|word| self.recipe.speakers.iter().any(|speaker| speaker.name() == *word));
            file.error_at(&format!("speakers/{}", named.next().unwrap_or_default()), &cause)
        })?;
        if file.target.is_none() {
            self.recipe.target = SystemRecipe::usual_target(&self.recipe.speakers);
        }
        for (name, path) in &file.anechoic {
            let place = format!("anechoic/{}", name.as_deref().unwrap_or_default());
            self.add_first_stage(name.as_deref(), path, &SpeakerSettings::default())
                .map_err(|error| file.error_at(&place, error))?;
        }
        Ok(())
    }

    /// Corrects the named speaker from anechoic data, or all but the subwoofers.
    #[doc(hidden)]
    pub fn add_first_stage(
        &mut self,
        name: Option<&str>,
        path: &Path,
        settings: &SpeakerSettings,
    ) -> Result<(), FormatError> {
        let read = super::read_spinorama(&[path.into()])?;
        let (profile, _) =
            Profile::fit_speaker(&read.spinorama, settings, &Progress::new()).map_err(FormatError::new)?;
        self.files.extend(read.files);
        self.notes.extend(read.notes);
        let mains = self.recipe.speakers.iter_mut().filter(|speaker| !speaker.is_subwoofer());
        let meant = Vec::from_iter(
            mains.filter(|speaker| name.is_none_or(|name| speaker.name().eq_ignore_ascii_case(name))),
        );
        if meant.is_empty() {
            return Err(FormatError::new(format!(
                "there is no speaker {} for the anechoic data, subwoofers aside",
                name.unwrap_or("here")
            )));
        }
        meant.into_iter().for_each(|speaker| speaker.first_stage = Some(profile.to_first_stage()));
        Ok(())
    }

    fn note(&mut self, path: &Path, messages: Vec<String>) {
        self.files.push(path.into());
        self.notes.extend(messages.iter().map(|message| format!("{}: {message}", path.display())));
    }

    fn target(&mut self, name: &str, path: &Path) -> Result<Target, FormatError> {
        let (target, messages) = room_target(name, path)?;
        self.note(path, messages);
        Ok(target)
    }

    fn calibration(&mut self, path: &Path) -> Result<Curve, FormatError> {
        let (calibration, messages) = formats::read_calibration(path)?;
        self.note(path, messages);
        Ok(calibration.curve().clone())
    }

    fn listed_speakers(
        &mut self,
        listed: &[(String, Vec<PathBuf>)],
        file: &SystemFile,
    ) -> Result<Vec<Measured>, FormatError> {
        let all = listed.iter().flat_map(|(name, paths)| paths.iter().map(move |path| (name, path)));
        let all = Vec::from_iter(all);
        let mut read =
            in_parallel(all.len(), readers(), |index| seats_in(all[index].1, all[index].0)).into_iter();
        let mut speakers = Vec::new();
        for (name, paths) in listed {
            let mut seats = Vec::new();
            for ((seat, path), read) in paths.iter().enumerate().zip(&mut read) {
                let (measurements, messages) =
                    read.map_err(|error| file.error_at(&format!("speakers/{name}/{seat}"), error))?;
                seats.extend(measurements);
                self.note(path, messages);
            }
            speakers.push((name.clone(), seats));
        }
        Ok(speakers)
    }

    fn speakers_at(&mut self, path: &Path) -> Result<Vec<Measured>, FormatError> {
        self.files.push(path.into());
        match formats::open(path, &ReadOptions::default())? {
            Opened::Audio(audio) if audio.channels.len() > 1 => self.speakers_in(&audio),
            _ => Err(FormatError::new("this is not a file with several speakers, such as an .ady")),
        }
        .map_err(|error| error.in_file(path))
    }

    /// The user cannot mend such a file, so what does not suit is left out, and named.
    fn speakers_in(&mut self, audio: &Audio) -> Result<Vec<Measured>, FormatError> {
        let (names, unknown): (Vec<_>, Vec<_>) =
            audio.speaker_names().into_iter().partition(|name| Speaker::check_name(name).is_ok());
        self.notes.extend(
            unknown.iter().map(|name| format!("\"{name}\" is no speaker that FitEQ knows, and is left out.")),
        );
        let read = in_parallel(names.len(), readers(), |index| {
            let options = ReadOptions { speaker: Some(names[index].clone()), ..ReadOptions::default() };
            let seats = impulse_responses("", audio, &options);
            let mut seats = seats.map_err(|error| FormatError::new(format!("{}: {error}", names[index])))?;
            seats.iter_mut().for_each(|seat| seat.name = seat.name.trim().into());
            Ok((names[index].clone(), seats))
        });
        let mut speakers: Vec<Measured> = read.into_iter().collect::<Result<_, FormatError>>()?;
        let fewest = speakers.iter().map(|(_, seats)| seats.len()).min().unwrap_or(0);
        if speakers.iter().any(|(_, seats)| seats.len() > fewest) {
            self.notes.push(format!(
                "Not every speaker was measured at every seat, so only the first {fewest} count."
            ));
            speakers.iter_mut().for_each(|(_, seats)| seats.truncate(fewest));
        }
        // One recorder has timed them all.
        self.recipe.settings.has_shared_time.get_or_insert(true);
        Ok(speakers)
    }

    fn take(&mut self, speakers: Vec<Measured>, calibration: Option<&Curve>) -> Result<(), String> {
        let first_seat = speakers.iter().filter_map(|(name, seats)| Some((name.as_str(), seats.first()?)));
        self.notes.extend(polarity_warnings(&Vec::from_iter(first_seat)));
        let made = in_parallel(speakers.len(), readers(), |index| {
            let (name, seats) = &speakers[index];
            let calibrated =
                seats.iter().map(|seat| calibration.map_or(Ok(seat.clone()), |curve| seat.calibrated(curve)));
            let seats =
                calibrated.collect::<Result<Vec<_>, _>>().map_err(|error| format!("{name}: {error}"))?;
            Ok(Speaker::new(name, &seats))
        });
        self.recipe.speakers = made.into_iter().collect::<Result<_, String>>()?;
        self.recipe.check_measured().map_err(|error| error.to_string())
    }
}

/// A built-in target for speakers, or else a file's, with what the user should know about that.
#[doc(hidden)]
pub fn room_target(name: &str, path: &Path) -> Result<(Target, Vec<String>), FormatError> {
    let for_rooms = || BuiltInTarget::ALL.iter().copied().filter(|target| target.suits(Mode::Room));
    match BuiltInTarget::named(name).filter(|target| for_rooms().any(|suited| suited == *target)) {
        Some(target) if !path.is_file() => Ok((Target::BuiltIn(target), Vec::new())),
        None if !path.exists() => Err(FormatError::new(format!(
            "{name}: there is no such file or target for speakers. The built-in ones are {}",
            Vec::from_iter(for_rooms().map(BuiltInTarget::name)).join(", ")
        ))),
        _ => {
            let (curve, messages) = formats::read_target(path, &ReadOptions::default())?;
            Ok((Target::Curve(curve.thinned()), messages))
        }
    }
}
