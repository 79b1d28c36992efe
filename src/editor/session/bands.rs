//! The bands of both layers, behind one way to list and edit them.

use std::ops::RangeInclusive;

use super::host::{number, range_of};
use super::{Place, Session};
use crate::editor::theme;
use crate::editor::widgets::Notice;
use crate::filter::{Band, BandKind, Channel, Slope};
use crate::plugin::ToneParams;
use crate::plugin::params::Typed;
use crate::profile::ProfileBand;

/// In the order of the host's parameter.
pub const CHANNELS: [Channel; 5] = [Channel::All, Channel::Left, Channel::Right, Channel::Mid, Channel::Side];
/// A Q that gives shelves and filters no overshoot.
const SMOOTH_Q: f64 = 0.707;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Layer {
    /// The profile's bands.
    Correction,
    /// The host's parameters.
    Tone,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct BandId {
    pub layer: Layer,
    pub index: usize,
}

impl BandId {
    pub fn name(self) -> String {
        format!("{} {}", if self.layer == Layer::Tone { "Tone band" } else { "Band" }, self.index + 1)
    }

    pub fn colour(self) -> egui::Color32 {
        if self.layer == Layer::Tone { theme::TONE } else { theme::ACCENT }
    }
}

#[derive(Debug, Clone, Copy)]
pub enum BandEdit {
    Place { freq_hz: f64, gain_db: Option<f64> },
    Gain(f64),
    Q(f64),
    Kind(BandKind),
    Slope(Slope),
    Channel(Channel),
    Enabled(bool),
    Locked(bool),
}

/// What can be set by hand.
pub struct Limits {
    pub freq_hz: RangeInclusive<f64>,
    pub gain_db: RangeInclusive<f64>,
    pub q: RangeInclusive<f64>,
}

impl BandEdit {
    fn applied(self, mut placed: ProfileBand, limits: &Limits) -> ProfileBand {
        let within = |value: f64, range: &RangeInclusive<f64>| value.clamp(*range.start(), *range.end());
        let band = placed.band;
        let (mut kind, mut slope) = (band.kind(), band.slope());
        let (mut freq_hz, mut gain_db, mut q) = (band.freq_hz(), band.gain_db(), band.q());
        match self {
            Self::Place { freq_hz: to_hz, gain_db: to_db } => {
                freq_hz = within(to_hz, &limits.freq_hz);
                gain_db = to_db.map_or(gain_db, |to_db| within(to_db, &limits.gain_db));
            }
            Self::Gain(to_db) => gain_db = within(to_db, &limits.gain_db),
            Self::Q(to) => q = within(to, &limits.q),
            Self::Kind(to) => {
                // A narrow bell's Q would make a shelf or a filter ring loudly.
                let rings = |kind: BandKind| kind.has_slope() || (kind.has_gain() && kind != BandKind::Bell);
                if rings(to) && !rings(kind) {
                    q = q.min(SMOOTH_Q);
                }
                kind = to;
            }
            Self::Slope(to) => slope = to,
            Self::Channel(to) => placed.channel = to,
            Self::Enabled(to) => placed.enabled = to,
            Self::Locked(to) => placed.locked = to,
        }
        placed.band = Band::clamped(kind, freq_hz, gain_db, q).with_slope(slope);
        placed
    }
}

impl Session {
    /// The correction's bands, then the tone bands that are in use.
    pub fn bands(&self) -> Vec<(BandId, ProfileBand)> {
        let correction = self
            .profile
            .bands
            .iter()
            .enumerate()
            .map(|(index, &band)| (BandId { layer: Layer::Correction, index }, band));
        let used = self.audio.params.tone.iter().enumerate().filter(|(_, tone)| self.is_used(tone));
        correction
            .chain(used.map(|(index, tone)| (BandId { layer: Layer::Tone, index }, self.tone_band(tone))))
            .collect()
    }

    /// A tone band that is off still counts, until it is deleted.
    fn is_used(&self, tone: &ToneParams) -> bool {
        let is_moved = |param: &Typed<f32>| (number(param) - f64::from(param.about.default)).abs() > 0.06;
        tone.on.value() || [&tone.freq, &tone.gain, &tone.q].into_iter().any(is_moved)
    }

    fn tone_band(&self, tone: &ToneParams) -> ProfileBand {
        let kind = tone.kind.value().into();
        let band = Band::clamped(kind, number(&tone.freq), number(&tone.gain), number(&tone.q));
        let band = band.with_slope(tone.slope.value().into());
        ProfileBand { enabled: tone.on.value(), ..ProfileBand::new(band, tone.channel.value().into()) }
    }

    /// The band is turned on last, so that its old shape is never heard.
    fn set_tone_band(&mut self, index: usize, ProfileBand { band, channel, enabled, .. }: ProfileBand) {
        let tone = &self.params().tone[index];
        let before = self.tone_band(tone).band;
        self.set(&tone.kind, band.kind().into());
        self.set(&tone.slope, band.slope().into());
        self.set(&tone.channel, channel.into());
        let numbers = [
            (&tone.freq, Band::freq_hz as fn(&Band) -> f64),
            (&tone.gain, Band::gain_db),
            (&tone.q, Band::q),
        ];
        // A number that was not edited must not be written to the host's automation.
        for (param, of) in numbers.into_iter().filter(|(_, of)| of(&band) != of(&before)) {
            self.set(param, of(&band) as f32);
        }
        self.set(&tone.on, enabled);
    }

    pub fn limits(&self, layer: Layer) -> Limits {
        let tone = &self.audio.params.tone[0];
        match layer {
            Layer::Correction => Limits { freq_hz: 10.0..=24_000.0, gain_db: -30.0..=30.0, q: 0.1..=50.0 },
            Layer::Tone => {
                Limits { freq_hz: range_of(&tone.freq), gain_db: range_of(&tone.gain), q: range_of(&tone.q) }
            }
        }
    }

    pub fn select(&mut self, id: BandId) {
        if self.selected.replace(id) != Some(id) {
            self.just_selected = Some(id);
        }
    }

    pub fn edit_band(&mut self, id: BandId, edit: BandEdit) {
        let limits = self.limits(id.layer);
        match id.layer {
            Layer::Tone => self.set_tone_band(
                id.index,
                edit.applied(self.tone_band(&self.audio.params.tone[id.index]), &limits),
            ),
            Layer::Correction => {
                self.edit_profile(|profile| {
                    profile
                        .bands
                        .get_mut(id.index)
                        .into_iter()
                        .for_each(|band| *band = edit.applied(*band, &limits));
                });
            }
        }
    }

    /// The band goes on the side that is shown, and is selected.
    pub fn add_band(&mut self, layer: Layer, band: Band) -> Option<BandId> {
        self.add_band_on(layer, band, self.shown_side())
    }

    pub fn add_band_on(&mut self, layer: Layer, band: Band, channel: Channel) -> Option<BandId> {
        let band = ProfileBand::new(band, channel);
        let index = match layer {
            Layer::Correction => {
                self.edit_profile(|profile| profile.bands.push(band)).then(|| self.profile.bands.len() - 1)?
            }
            Layer::Tone => {
                let Some(index) = self.audio.params.tone.iter().position(|tone| !self.is_used(tone)) else {
                    self.notify(
                        Place::Graph,
                        Notice::warning("All eight tone bands are in use. Delete one first."),
                    );
                    return None;
                };
                self.set(&self.params().tone[index].dynamic, false);
                self.set_tone_band(index, band);
                index
            }
        };
        self.select(BandId { layer, index });
        self.selected
    }

    pub fn delete_band(&mut self, id: BandId) {
        if id.layer == Layer::Tone {
            let tone = &self.params().tone[id.index];
            for switch in [&tone.on, &tone.dynamic, &tone.sidechain] {
                self.set(switch, false);
            }
            for param in
                [&tone.gain, &tone.freq, &tone.q, &tone.threshold, &tone.range, &tone.attack, &tone.release]
            {
                self.set(param, param.about.default);
            }
        } else {
            self.edit_profile(|profile| {
                drop(
                    profile
                        .bands
                        .drain(id.index.min(profile.bands.len())..(id.index + 1).min(profile.bands.len())),
                )
            });
        }
        self.selected = None;
    }

    /// Whether left and right differ, in the measurements or in the EQ.
    pub fn is_stereo(&self) -> bool {
        let is_sided = |channel| matches!(channel, Channel::Left | Channel::Right);
        self.report.as_ref().is_some_and(|report| report.channels.len() > 1)
            || self.bands().iter().any(|(_, band)| is_sided(band.channel))
            || self.profile.trim_on(Channel::Left).gain_db != self.profile.trim_on(Channel::Right).gain_db
    }

    pub fn shown_side(&self) -> Channel {
        if self.side != Channel::All && self.is_stereo() { self.side } else { Channel::All }
    }

    /// The bands that the chosen side shows.
    pub fn shown_bands(&self) -> Vec<(BandId, ProfileBand)> {
        let (mut bands, side) = (self.bands(), self.shown_side());
        bands.retain(|(_, band)| {
            side == Channel::All
                || band.channel == side
                || !matches!(band.channel, Channel::Left | Channel::Right)
        });
        bands
    }

    pub fn is_dynamic(&self, id: BandId, band: &ProfileBand) -> bool {
        id.layer == Layer::Tone
            && band.enabled
            && band.band.kind().has_gain()
            && self.audio.params.tone[id.index].dynamic.value()
    }

    /// A dynamic band at the gain that it has at this moment.
    pub fn live_band(&self, id: BandId, band: &ProfileBand) -> Option<Band> {
        self.is_dynamic(id, band).then(|| {
            let (band, moved_db) = (band.band, f64::from(self.listening.dynamic_db[id.index]));
            Band::clamped(band.kind(), band.freq_hz(), band.gain_db() + moved_db, band.q())
        })
    }
}
