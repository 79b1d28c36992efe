//! How a band of either layer is named and edited, and the other edits by hand to a profile.

use std::ops::RangeInclusive;

use crate::filter::{Band, BandKind, Channel, Slope};
use crate::profile::{Profile, ProfileBand, Trim};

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
    pub slopes: &'static [Slope],
}

impl Limits {
    pub const CORRECTION: Self =
        Self { freq_hz: 10.0..=24_000.0, gain_db: -30.0..=30.0, q: 0.1..=50.0, slopes: Slope::ALL };
}

impl BandEdit {
    pub(super) fn applied(self, mut placed: ProfileBand, limits: &Limits) -> ProfileBand {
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

/// A change by hand to the correction.
#[derive(Debug, Clone)]
pub enum ProfileEdit {
    Add(ProfileBand),
    Change(usize, BandEdit),
    Remove(usize),
    /// From then on it is the user's, and always plays.
    Preamp(f64),
    /// Of the left or the right side.
    Trim(Trim),
    Name(String),
    /// Edits of bands, in order. The preamp follows only their result.
    Bands(Vec<Self>),
}

impl ProfileEdit {
    /// `rate_hz` is the rate at which the profile's bands have the shape that is heard.
    pub(super) fn applied(self, before: &Profile, rate_hz: f64) -> Profile {
        let mut profile = before.clone();
        self.change(&mut profile);
        profile.keep_headroom_of(before, rate_hz);
        profile
    }

    fn change(self, profile: &mut Profile) {
        match self {
            Self::Add(band) => profile.bands.push(band),
            Self::Change(index, edit) if index < profile.bands.len() => {
                profile.bands[index] = edit.applied(profile.bands[index], &Limits::CORRECTION);
            }
            Self::Remove(index) if index < profile.bands.len() => {
                profile.bands.remove(index);
            }
            // The band has gone since the user saw it.
            Self::Change(..) | Self::Remove(_) => {}
            Self::Preamp(preamp_db) => {
                profile.preamp_db = preamp_db;
                profile.preamp_is_automatic = false;
            }
            Self::Trim(trim) => {
                let trim_of = |side| if side == trim.channel { trim } else { profile.trim_on(side) };
                profile.trims = Channel::SIDES.map(trim_of).into();
                profile.has_manual_trims = true;
            }
            Self::Name(name) => profile.name = name,
            Self::Bands(edits) => edits.into_iter().for_each(|edit| edit.change(profile)),
        }
    }
}
