//! What all the fits of one run share, read and checked before any of them starts.

use std::path::{Path, PathBuf};

use fiteq::catalogue::Clue;
use fiteq::filter::Channel;
use fiteq::fit::{
    BuiltInTarget, FirstStage, FitError, FitSettings, Form, Measurement, Mode, Progress, Recipe, Report, Rig,
    Target,
};
use fiteq::formats::{self, Audio, FormatError, Opened, ReadOptions};
use fiteq::measure;
use fiteq::profile::{Profile, ProfileBand};

use super::Fit;
use crate::console::{self, Failure};
use crate::read_args;

pub struct Inputs {
    pub settings: FitSettings,
    /// When absent, a file's own target or the mode's default.
    target: Option<Target>,
    layout_file: Option<PathBuf>,
    options: ReadOptions,
    /// One for both sides, or each side's own.
    calibrations: Vec<Measurement>,
    reference: Option<Audio>,
    microphone: usize,
    locked: Vec<ProfileBand>,
    start: Option<Vec<ProfileBand>>,
    first_stage: Option<FirstStage>,
}

/// What one file brings.
struct Read {
    measurements: Vec<Measurement>,
    target: Option<Measurement>,
    form: Option<Form>,
}

impl Inputs {
    pub fn new(args: &Fit) -> Result<Self, Failure> {
        let settings = args.settings.settings(&args.output)?;
        let kept = args
            .lock
            .as_deref()
            .map(|path| bands_of(path, "--lock", args, &settings))
            .transpose()?
            .unwrap_or_default();
        // A FitEQ profile says which of its bands are locked. Of any other preset, all are.
        let has_locks = kept.iter().any(|band| band.locked);
        let mut locked: Vec<_> = kept.into_iter().filter(|band| band.locked || !has_locks).collect();
        locked.iter_mut().for_each(|band| band.locked = true);
        let start =
            args.start.as_deref().map(|path| bands_of(path, "--start", args, &settings)).transpose()?;
        Ok(Self {
            start,
            first_stage: args
                .settings
                .extras
                .anechoic
                .as_deref()
                .map(|folder| first_stage(folder, args))
                .transpose()?,
            settings,
            target: args.target.as_deref().map(|name| target(name, args)).transpose()?,
            layout_file: args.settings.layout_file().filter(|path| path.is_file()).map(Into::into),
            options: args.reading.options(),
            calibrations: args.reading.read_calibrations()?,
            reference: args.reference.as_deref().map(formats::read_wav).transpose()?,
            microphone: args.mic_channel,
            locked,
        })
    }

    pub fn fit(&self, files: &[(PathBuf, Channel)]) -> Result<(Recipe, Profile, Report), Failure> {
        let (mut measurements, mut own_target, mut clue) = (Vec::new(), None, None);
        for (path, side) in files {
            let Read { measurements: read, target, form } = self.read(path)?;
            clue = clue.or(Clue::of_file(Some(path), form));
            // A file with both sides gives only the one that it was named for.
            let on_side =
                read.into_iter().filter(|read| *side == Channel::All || read.channel.applies_to(*side));
            measurements
                .extend(on_side.map(|read| if *side == Channel::All { read } else { read.on(*side) }));
            own_target = own_target.or(target);
        }
        if self.settings.mode == Mode::Headphone && self.target.is_none() && own_target.is_none() {
            console::note(assumption(clue));
        }
        let default = || Target::BuiltIn(BuiltInTarget::default_for(self.settings.mode));
        let target = self.target.clone().or(own_target.map(Target::Curve)).unwrap_or_else(default);
        let mut recipe = Recipe::new(measurements, target);
        (recipe.settings, recipe.first_stage) = (self.settings.clone(), self.first_stage.clone());
        match &self.calibrations[..] {
            [both] if both.channel == Channel::All => recipe.calibration = Some(both.clone()),
            of_sides => recipe.side_calibrations = of_sides.into(),
        }
        if let Some(clue) = clue {
            // The score is for the form that is known, but the target stays whatever it is.
            let target = recipe.target.clone();
            recipe.set_form(clue.form, None);
            recipe.set_target(target);
        }
        let fitted = match &self.start {
            Some(start) => Profile::refit(&recipe, &self.with_locks(start), &Progress::new()),
            None => Profile::fit(&recipe, &self.locked, &Progress::new()),
        };
        let (profile, report) = fitted.map_err(|error| self.blame(error, &files[0].0))?;
        Ok((recipe, profile, report))
    }

    /// A locked band that is among those to start from keeps its place there, and is not doubled.
    fn with_locks(&self, start: &[ProfileBand]) -> Vec<ProfileBand> {
        let mut bands = start.to_vec();
        for locked in &self.locked {
            match bands[..start.len()]
                .iter()
                .position(|own| (own.band, own.channel) == (locked.band, locked.channel))
            {
                Some(index) => bands[index] = *locked,
                None => bands.push(*locked),
            }
        }
        bands
    }

    /// Names the file that is at fault, if one is.
    fn blame(&self, error: FitError, measurement: &Path) -> FormatError {
        let file = match error {
            FitError::Layout(_) => self.layout_file.as_deref(),
            FitError::Setting(_) => None,
            _ => Some(measurement),
        };
        file.into_iter().fold(FormatError::new(error), |error, file| error.in_file(file))
    }

    fn read(&self, path: &Path) -> Result<Read, Failure> {
        let in_file = |cause: &dyn ToString| FormatError::new(cause.to_string()).in_file(path);
        let audio = match read_args::open(path, &self.options)? {
            Opened::Audio(audio) => audio,
            opened => {
                let curves = opened.into_curves().map_err(|error| error.in_file(path))?;
                if curves.is_calibration && self.options.column.is_none() {
                    let cause = "this is a microphone's calibration; give it with --calibration. \
                        If it is a measurement after all, name its levels with --column";
                    return Err(in_file(&cause).into());
                }
                if self.reference.is_some() {
                    console::note(format!(
                        "{}: this is no recording, so --reference does not apply to it.",
                        path.display()
                    ));
                }
                return Ok(Read {
                    measurements: curves.measurements,
                    target: curves.target,
                    form: curves.form,
                });
            }
        };
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let measured = match &self.reference {
            Some(reference) => {
                if audio.channels.len() > 1 {
                    let channel = self.microphone;
                    console::note(format!(
                        "{}: the microphone is taken to be channel {channel} (--mic-channel).",
                        path.display()
                    ));
                }
                measure::recorded_sweep(&name, &audio, self.microphone, reference).map(|one| vec![one])
            }
            None => {
                if let Some(note) = audio.note_on_speakers(&self.options) {
                    console::note(format!("{}: {note} Choose others with --speaker.", path.display()));
                }
                measure::impulse_responses(&name, &audio, &self.options)
            }
        };
        Ok(Read { measurements: measured.map_err(|error| in_file(&error))?, target: None, form: None })
    }
}

/// The bands of the preset that a flag names.
fn bands_of(
    path: &Path,
    flag: &str,
    args: &Fit,
    settings: &FitSettings,
) -> Result<Vec<ProfileBand>, Failure> {
    let profile = args.presets.read(path, settings.sample_rate_hz)?;
    if profile.trims.iter().any(|trim| trim.gain_db != 0.0 || trim.delay_ms != 0.0) {
        console::note(format!("{flag} keeps the preset's bands, but not each side's gain and delay."));
    }
    Ok(profile.bands)
}

/// Scripts rely on the default target, so what is known of the headphone only changes what is said.
fn assumption(clue: Option<Clue>) -> String {
    let default = BuiltInTarget::default_for(Mode::Headphone);
    let assumed = format!("No --target was given, so {} is assumed", default.label());
    match clue.map(|clue| (clue, clue.form.usual_target(clue.rig))) {
        Some((_, usual)) if usual == default => format!("{assumed}."),
        Some((Clue { form, rig, source }, usual)) => format!(
            "warning: {assumed}, but {source} says that this is an {}{}. Add --target {}.",
            form.name(),
            if rig == Some(Rig::Bk5128) { ", and it was measured on a 5128" } else { "" },
            usual.name()
        ),
        None => format!("{assumed}. For an in-ear, add --target {}.", Form::InEar.usual_target(None).name()),
    }
}

fn target(name: &str, args: &Fit) -> Result<Target, Failure> {
    match BuiltInTarget::named(name) {
        Some(target) if !Path::new(name).is_file() => Ok(Target::BuiltIn(target)),
        None if !Path::new(name).exists() => {
            let names: Vec<_> = BuiltInTarget::ALL.iter().map(|target| target.name()).collect();
            Err(Failure::Input(format!(
                "{name}: there is no such file or target. The built-in ones are {}",
                names.join(", ")
            )))
        }
        _ => Ok(Target::Curve(args.reading.read_target(Path::new(name))?)),
    }
}

fn first_stage(folder: &Path, args: &Fit) -> Result<FirstStage, Failure> {
    let read = measure::read_spinorama(&[folder.into()])?;
    read.notes.iter().for_each(console::note);
    let (profile, report) =
        Profile::fit_speaker(&read.spinorama, &args.settings.extras.speaker_settings(), &Progress::new())?;
    console::note(crate::speaker::summary(&profile, &report));
    Ok(profile.to_first_stage())
}
