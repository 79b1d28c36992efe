//! A document at one moment, for showing. It is a copy, so looking at it holds nobody up.

use std::sync::Arc;

use super::bands::{BandId, Layer, Limits};
use super::draft::FormBasis;
use super::exporting::Heard;
use super::fitting::FitStatus;
use super::params::{Param, Params, stored};
use super::reading::Reading;
use super::startup;
use super::storage::Stored;
use super::studies::TimeStudy;
use super::worker::Lane;
use crate::filter::Channel;
use crate::fit::systems::Way;
use crate::fit::{ChannelReport, Limit, Recipe, Report, Shortfall, SystemRecipe, Target};
use crate::profile::banks::Bank;
use crate::profile::{Profile, ProfileBand};
use crate::system::{Bus, FittedSystem, System, SystemReport};

/// Stands in until the host has named its rate.
pub const USUAL_RATE_HZ: f64 = 48_000.0;

pub struct View {
    /// These are not copied, so they are always up to date.
    pub params: Arc<Params>,
    /// The host's.
    pub rate_hz: f64,
    /// The bank that is being heard, with its profile and its draft.
    pub bank: Bank,
    pub profile: Arc<Profile>,
    pub draft: Arc<Recipe>,
    /// The profile as the audio thread has it, adapted to the host's rate.
    pub playing: Arc<Profile>,
    /// The same for the bank that is not being heard.
    pub waiting: Arc<Profile>,
    /// Which of the two sets of tone bands is playing. It has nothing to do with `bank`.
    pub tone_set: Bank,
    /// How the profile does against the draft. It follows a change by a few milliseconds.
    pub report: Option<Arc<Report>>,
    /// Whether the draft holds changes that the profile was not fitted with.
    pub is_stale: bool,
    /// Whether the profile has been edited by hand since it was fitted or opened.
    pub(super) is_edited: bool,
    /// Whether bass, treble and tilt move the bands that are playing.
    pub can_tune: bool,
    pub form_basis: Option<FormBasis>,
    pub fit: Option<FitStatus>,
    /// How much of a take has been played, from 0 to 1, while there is one.
    pub take: Option<f32>,
    pub can_undo: bool,
    pub can_redo: bool,
    /// The opened measurement with its other side and reseatings, while they are on offer.
    pub companions: Option<Reading>,
    /// The target that came with the measurement, to go back to after trying others.
    pub own_target: Option<Arc<Target>>,
    pub stored: Arc<Stored>,
    pub system: SystemView,
    pub(super) busy_lanes: Vec<Lane>,
}

/// The bank's system of speakers.
pub struct SystemView {
    /// While there is one, it is heard in place of the profile.
    pub playing: Option<Arc<FittedSystem>>,
    pub draft: Arc<SystemRecipe>,
    /// Of the one that is playing. It follows by some milliseconds.
    pub report: Option<Arc<SystemReport>>,
    /// Whether the draft holds changes that it was not fitted with.
    pub is_stale: bool,
    /// The host's.
    pub bus: Bus,
}

impl SystemView {
    /// The system that is playing and the place in it of this output, if it has one of that name. A driver's is the left one.
    pub fn playing_output(&self, name: &str) -> Option<(&System, usize)> {
        let system = self.playing.as_ref()?.system();
        Some((
            system,
            system.outputs.iter().position(|output| {
                output.name == name
                    || Way::named(name).is_some_and(|way| Way::of_output(&output.name) == Some(way))
            })?,
        ))
    }
}

impl View {
    /// Whether the lane has a job, or the events of one that have not been taken yet.
    pub fn is_busy(&self, lane: Lane) -> bool {
        self.busy_lanes.contains(&lane)
    }

    /// The rate at which the profile's bands have the shape that is heard.
    pub fn profile_rate_hz(&self) -> f64 {
        self.profile.fitted_rate_hz.unwrap_or(self.rate_hz)
    }

    pub fn heard(&self) -> Heard {
        Heard {
            profile: self.profile.clone(),
            system: self.system.playing.clone(),
            controls: self.params.controls(),
        }
    }

    pub fn time_study(&self, is_system: bool) -> TimeStudy {
        if is_system {
            TimeStudy::System(self.system.playing.clone(), self.system.draft.clone())
        } else {
            TimeStudy::Pair(self.profile.clone(), self.draft.clone())
        }
    }

    /// The correction's bands, then the tone bands that are in use.
    pub fn bands(&self) -> Vec<(BandId, ProfileBand)> {
        let correction = self.profile.bands.iter().enumerate();
        let correction = correction.map(|(index, &band)| (BandId { layer: Layer::Correction, index }, band));
        let tone = self.params.tone.iter().enumerate().filter(|(_, tone)| tone.is_used());
        correction
            .chain(tone.map(|(index, tone)| (BandId { layer: Layer::Tone, index }, tone.band())))
            .collect()
    }

    pub fn limits(&self, layer: Layer) -> Limits {
        match layer {
            Layer::Correction => Limits::CORRECTION,
            Layer::Tone => self.params.tone[0].limits(),
        }
    }

    pub fn is_dynamic(&self, id: BandId, band: &ProfileBand) -> bool {
        id.layer == Layer::Tone
            && band.enabled
            && band.band.kind().has_gain()
            && self.params.tone[id.index].dynamic.value()
    }

    pub fn is_driven(&self, id: BandId) -> bool {
        id.layer == Layer::Tone && self.params.tone[id.index].drive.number() > 0.0
    }

    /// Whether left and right differ, in the measurements or in the EQ.
    pub fn is_stereo(&self) -> bool {
        self.report.as_ref().is_some_and(|report| report.channels.len() > 1)
            || self.bands().iter().any(|(_, band)| Channel::SIDES.contains(&band.channel))
            || self.profile.trim_on(Channel::Left).gain_db != self.profile.trim_on(Channel::Right).gain_db
    }

    /// Where limits keep the fit that is playing from the target. What the user's own edits have done is
    /// not the fault of the bands' number or bounds.
    pub fn shortfalls(&self, channel: &ChannelReport) -> Vec<Shortfall> {
        let is_fit = self.profile.recipe.is_some() && self.can_tune && !self.is_stale;
        let holds = |shortfall: &Shortfall| {
            is_fit && (!self.is_edited || matches!(shortfall.limit, Limit::Boost | Limit::Slope | Limit::Cut))
        };
        channel.shortfalls.iter().copied().filter(holds).collect()
    }

    /// Whether a new instance would be like this one.
    pub fn is_startup(&self) -> bool {
        // A switch that is newer than the stored ones starts at its default.
        let is_stored = |param: &Param| match self.stored.switches.get(&param.about.id) {
            Some(value) => stored::store([param]).values().eq([value]),
            None => param.plain() == param.about.default,
        };
        self.stored.startup.as_ref() == Some(&self.profile) && startup::switches(&self.params).all(is_stored)
    }
}
