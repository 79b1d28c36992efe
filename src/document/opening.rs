//! What an opened file means for the document. This runs on the worker, and a file that cannot be used
//! changes nothing.

use std::path::Path;

use super::delivery::Delivery;
use super::draft::{DraftEdit, FormBasis};
use super::event::{Event, Topic};
use super::reading::{Contents, Curves, Reading, Role};
use super::storage::Folders;
use super::system_files;
use super::wording::about_file;
use crate::analysis::AverageSpectrum;
use crate::curve::standard_grid_hz;
use crate::filter::Channel;
use crate::fit::{BuiltInTarget, Recipe, Stereo, Target};
use crate::formats;

pub(super) fn topic_of(role: Role) -> Topic {
    match role {
        Role::Measurement | Role::AnotherMeasurement => Topic::Measurement,
        Role::Target => Topic::Target,
        Role::Overlay => Topic::Overlay,
    }
}

pub(super) fn open(reading: Reading, folders: &Folders) -> Result<Delivery, String> {
    let contents = reading.read()?;
    let is_in = |folder: &Path| reading.path().is_some_and(|path| path.starts_with(folder));
    let is_saved_profile = is_in(&folders.config);
    if let Some(path) = reading.path().filter(|_| !is_saved_profile && !is_in(&folders.cache)) {
        // The file browser says why, when recent files cannot be remembered.
        folders.remember(path).ok();
    }
    let mut delivery = match contents {
        Contents::Curves(curves) if reading.role == Role::Overlay => of_overlay(&reading, curves)?,
        Contents::Curves(curves) => of_curves(reading, curves),
        Contents::Target(target, notes) => Delivery::of_edit(
            DraftEdit::Target(Target::Curve(target)),
            Some(Event::Notes(Topic::Target, notes)),
        ),
        Contents::Calibration(calibration, mut notes) => {
            notes.insert(
                0,
                "This is a microphone calibration, so it is subtracted from the measurements.".into(),
            );
            Delivery::of_edit(
                DraftEdit::Calibration(calibration.on(Channel::All)),
                Some(Event::Notes(Topic::Measurement, notes)),
            )
        }
        Contents::Preset(preset) if is_saved_profile => {
            Delivery { to_play: Some(preset.profile), ..Delivery::default() }
        }
        Contents::Preset(preset) => Event::PresetRead(reading, preset).into(),
        Contents::System(opened) => {
            system_files::of_opened(*opened, reading.path().unwrap_or(Path::new(&reading.name())))?
        }
        Contents::Choice(name, choice) => Event::Question(reading, name, choice).into(),
    };
    delivery.stored = Some(folders.read());
    delivery.events.insert(0, Event::Opened);
    Ok(delivery)
}

fn of_curves(reading: Reading, Curves { measurements, target, mut messages, clue, set }: Curves) -> Delivery {
    let mut delivery = Delivery::default();
    if reading.role == Role::Measurement {
        // First, while the draft can still tell that its target came with the last measurement.
        delivery.edits.extend(clue.map(|clue| DraftEdit::Form(clue.form, clue.rig)));
        let assumed = target.is_none().then_some(FormBasis::Assumed);
        delivery.form_basis = clue.map(|clue| FormBasis::Known(clue.source)).or(assumed);
        delivery.edits.push(DraftEdit::Measurements(measurements));
        if let Some(target) = target {
            messages.insert(0, "The file brought its own target, which is now chosen.".into());
            delivery.own_target = Some(Target::Curve(target.clone()));
            delivery.edits.push(DraftEdit::Target(Target::Curve(target)));
        }
        if set.len() > 1 {
            delivery.companions = Some(Reading::of_files(reading.role, set).with_options(reading.options));
        }
    } else {
        delivery.edits.push(DraftEdit::AddMeasurements(measurements));
    }
    delivery.events.push(Event::Notes(Topic::Measurement, messages));
    delivery
}

/// The mean of the curves, smoothed as a headphone's own is.
fn of_overlay(reading: &Reading, Curves { measurements, messages, .. }: Curves) -> Result<Delivery, String> {
    let name = measurements.first().map(|first| first.name.clone()).unwrap_or_default();
    let mut recipe = Recipe::new(measurements, Target::BuiltIn(BuiltInTarget::Flat));
    recipe.settings.stereo = Stereo::Average;
    let report = recipe.preview().map_err(|error| format!("{}: {error}", reading.name()))?;
    let (both, grid) = (&report.channels[0], standard_grid_hz());
    let is_known = |index: usize| (both.range_hz.0..=both.range_hz.1).contains(&grid[index]);
    let levels_db = (0..grid.len()).map(|i| if is_known(i) { both.curves.smoothed[i] } else { f64::NAN });
    let events = vec![Event::OverlayRead(name, levels_db.collect()), Event::Notes(Topic::Overlay, messages)];
    Ok(Delivery { events, ..Delivery::default() })
}

/// The spectrum of a WAV file, for Match EQ.
pub(super) fn read_reference(path: &Path) -> Result<AverageSpectrum, String> {
    let audio = formats::read_wav(path).map_err(|error| about_file(path, error))?;
    let mut spectrum = AverageSpectrum::new(audio.rate_hz.into());
    // The input is heard as the mean of its channels, so the reference must be too.
    let mean = |frame: usize| {
        audio.channels.iter().filter_map(|samples| samples.get(frame)).sum::<f32>()
            / audio.channels.len() as f32
    };
    spectrum.push(0, &(0..audio.frames()).map(mean).collect::<Vec<_>>());
    if spectrum.seconds() < 1.0 {
        return Err(about_file(path, "the file holds less than a second of sound"));
    }
    Ok(spectrum)
}
