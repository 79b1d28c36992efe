//! Changes to a draft: the measurements, target and settings that the next fit will be made from.

use super::event::Topic;
use crate::examples;
use crate::filter::Channel;
use crate::fit::{
    BuiltInTarget, FirstStage, FitSettings, Form, Layout, Measurement, Mode, Recipe, Rig, Target,
};

/// How the form of the measurement that was last opened came to be chosen.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FormBasis {
    Assumed,
    /// Completes "… says so".
    Known(&'static str),
}

#[derive(Debug, Clone)]
pub enum DraftEdit {
    /// In place of those that are there.
    Measurements(Vec<Measurement>),
    AddMeasurements(Vec<Measurement>),
    RemoveMeasurement(usize),
    SideOfMeasurement(usize, Channel),
    /// For its own side. One for both takes the place of each side's.
    Calibration(Measurement),
    RemoveCalibration(Channel),
    /// For a room.
    FirstStage(Option<FirstStage>),
    /// Goes to that mode's own draft.
    Mode(Mode),
    /// With the usual target for it, if the present one is for the other form or another rig.
    Form(Form, Option<Rig>),
    /// The synthetic measurement and the target that suit the mode.
    Example,
    Target(Target),
    Settings(Box<FitSettings>),
    /// Nothing is the standard one. The user's number of bands stays, if the layout has that many.
    Layout(Option<Layout>),
}

impl DraftEdit {
    pub(super) fn topic(&self) -> Option<Topic> {
        match self {
            Self::Settings(_) | Self::Layout(_) | Self::FirstStage(_) => None,
            Self::Target(_) | Self::Form(..) => Some(Topic::Target),
            _ => Some(Topic::Measurement),
        }
    }

    /// `other` is the draft for the mode that is not showing, if there is one.
    pub(super) fn applied(self, before: &Recipe, other: Option<&Recipe>) -> Recipe {
        let mut draft = before.clone();
        match self {
            Self::Measurements(measurements) => draft.measurements = measurements,
            Self::AddMeasurements(added) => {
                // A file that is added twice counts once in the average.
                draft.measurements.retain(|old| !added.contains(old));
                draft.measurements.extend(added);
            }
            Self::RemoveMeasurement(index) if index < draft.measurements.len() => {
                draft.measurements.remove(index);
            }
            Self::SideOfMeasurement(index, side) if index < draft.measurements.len() => {
                draft.measurements[index].channel = side;
            }
            // The measurement has gone since the user saw it.
            Self::RemoveMeasurement(_) | Self::SideOfMeasurement(..) => {}
            Self::Calibration(both) if both.channel == Channel::All => {
                draft.calibration = Some(both);
                draft.side_calibrations.clear();
            }
            Self::Calibration(own) => {
                draft.side_calibrations.retain(|old| old.channel != own.channel);
                draft.side_calibrations.push(own);
            }
            Self::RemoveCalibration(Channel::All) => draft.calibration = None,
            Self::RemoveCalibration(side) => draft.side_calibrations.retain(|old| old.channel != side),
            Self::Mode(mode) if mode != draft.settings.mode => draft = other.cloned().unwrap_or(blank(mode)),
            Self::Form(form, rig) if draft.settings.mode == Mode::Headphone => draft.set_form(form, rig),
            Self::Mode(_) | Self::Form(..) => {}
            Self::Example => {
                let is_room = draft.settings.mode == Mode::Room;
                let example = if is_room { examples::room_pair() } else { examples::over_ear() };
                draft = Recipe { settings: draft.settings, ..example };
            }
            Self::FirstStage(first) => {
                draft.first_stage = first.filter(|_| draft.settings.mode == Mode::Room)
            }
            Self::Target(target) => draft.set_target(target),
            Self::Settings(settings) => draft.settings = *settings,
            Self::Layout(layout) => {
                draft.settings.layout = layout;
                let most = draft.settings.band_count_limit();
                draft.settings.bands = draft.settings.bands.filter(|&count| count <= most);
            }
        }
        draft
    }
}

/// A mode's draft while nothing has been chosen yet.
pub(super) fn blank(mode: Mode) -> Recipe {
    let mut draft = Recipe::new(Vec::new(), Target::BuiltIn(BuiltInTarget::default_for(mode)));
    draft.settings.mode = mode;
    draft
}

/// What to tell the user when a change of layout has changed the number of bands.
pub(super) fn note_on_band_count(before: &FitSettings, after: &FitSettings) -> Option<String> {
    let (from, to) = (before.band_count(), after.band_count());
    (before.layout != after.layout && from != to)
        .then(|| format!("This layout has {to} bands, so the number of bands is now {to} and not {from}."))
}

/// Whether two recipes are of the same headphone or room, measured in the same way.
pub(super) fn has_same_sources(a: &Recipe, b: &Recipe) -> bool {
    (&a.measurements, &a.calibration, &a.side_calibrations, a.settings.mode)
        == (&b.measurements, &b.calibration, &b.side_calibrations, b.settings.mode)
}

/// Whether the user chose the same in both. The sample rate is the host's, and no choice of theirs.
pub(super) fn has_same_choices(a: &Recipe, b: &Recipe) -> bool {
    let at_the_others_rate = FitSettings { sample_rate_hz: b.settings.sample_rate_hz, ..a.settings.clone() };
    has_same_sources(a, b)
        && (&a.target, &a.first_stage) == (&b.target, &b.first_stage)
        && at_the_others_rate == b.settings
}
