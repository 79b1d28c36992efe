//! From a stereo profile to a system, and from a system to the pairs of outputs that the engine plays.

use super::{Output, Place, Route, System, SystemBand};
use crate::filter::Channel;
use crate::profile::{Profile, ProfileBand, Trim};

impl System {
    /// The profile as it plays at a sample rate: adapted to it, and without the bands that are off.
    pub fn from_profile(profile: &Profile, rate_hz: f64) -> Self {
        let profile = profile.at_rate(rate_hz);
        let mut system = Self::straight(Channel::SIDES.map(Channel::label), rate_hz);
        for (output, side) in system.outputs.iter_mut().zip(Channel::SIDES) {
            let trim = profile.trim_on(side);
            output.gain_db = trim.gain_db;
            output.delay_ms = trim.delay_ms;
        }
        let heard = profile.bands.iter().filter(|band| band.enabled);
        Self {
            bands: heard.map(|band| SystemBand { band: band.band, place: Place::of(band.channel) }).collect(),
            preamp_db: profile.preamp_db,
            preamp_is_automatic: profile.preamp_is_automatic,
            has_own_levels: profile.trims.iter().any(|trim| trim.channel != Channel::All),
            name: profile.name,
            fir: profile.fir,
            ..system
        }
    }

    /// The same system for a mono signal, which every output gets.
    #[must_use]
    pub fn with_one_input(self) -> Self {
        let routes = (0..self.outputs.len()).map(|output| Route::plain(0, output)).collect();
        Self {
            inputs: vec!["Mono".into()],
            routes,
            fir: self.fir.and_then(|fir| fir.of_channels(&[0])),
            ..self
        }
    }

    /// The same EQ on any number of channels, if it is one that treats every channel alike.
    pub fn on_channels(&self, count: usize) -> Option<Self> {
        let first = self.outputs.first()?;
        let is_like_first =
            |output: &Output| *output == Output { name: output.name.clone(), ..first.clone() };
        let is_alike =
            !self.tells_outputs_apart() && !self.has_mid_side() && self.outputs.iter().all(is_like_first);
        let has_one_kernel = self.fir.iter().all(|fir| fir.of_channels(&[0]) == fir.of_channels(&[1]));
        if !is_alike || !has_one_kernel || !self.is_straight() {
            return None;
        }
        let Self { inputs, routes, .. } =
            Self::straight((1..=count).map(|number| format!("Channel {number}")), self.rate_hz);
        let outputs = inputs.iter().map(|name| Output { name: name.clone(), ..first.clone() }).collect();
        let fir = self.fir.as_ref().and_then(|fir| fir.of_channels(&vec![0; count]));
        Some(Self { inputs, outputs, routes, fir, ..self.clone() })
    }

    /// The preamp, bands, gains and delays of outputs 0 and 1, then of 2 and 3, and so on, each as a
    /// stereo profile. An output that is left over is both sides of its pair.
    pub fn pairs(&self) -> Vec<Profile> {
        let last = self.outputs.len().saturating_sub(1);
        (0..self.outputs.len()).step_by(2).map(|left| self.pair(left, last.min(left + 1))).collect()
    }

    fn pair(&self, left: usize, right: usize) -> Profile {
        let channel_of = |place: Place| match place {
            Place::All => Some(Channel::All),
            Place::Output(output) if output == left && output == right => Some(Channel::All),
            Place::Output(output) if output == left => Some(Channel::Left),
            Place::Output(output) if output == right => Some(Channel::Right),
            Place::Mid if left == 0 => Some(Channel::Mid),
            Place::Side if left == 0 => Some(Channel::Side),
            Place::Input(_) | Place::Output(_) | Place::Mid | Place::Side => None,
        };
        let in_pair = |band: &SystemBand| Some(ProfileBand::new(band.band, channel_of(band.place)?));
        let trim = |side, output: &Output| Trim::new(side, output.gain_db, output.delay_ms);
        Profile {
            bands: self.bands.iter().filter_map(in_pair).collect(),
            preamp_db: self.preamp_db,
            preamp_is_automatic: self.preamp_is_automatic,
            trims: vec![trim(Channel::Left, &self.outputs[left]), trim(Channel::Right, &self.outputs[right])],
            ..Profile::default()
        }
    }

    /// The highest gain of any output's kernel, bands and gain, at any frequency, without the preamp.
    /// What routes add is not counted.
    pub fn peak_db(&self) -> f64 {
        self.pairs().iter().map(|pair| pair.peak_db(self.rate_hz)).fold(f64::MIN, f64::max)
            + self.kernel_peak_db()
    }
}

impl Place {
    /// Where a stereo profile's channel is in its system.
    pub fn of(channel: Channel) -> Self {
        match channel {
            Channel::All => Self::All,
            Channel::Left => Self::Output(0),
            Channel::Right => Self::Output(1),
            Channel::Mid => Self::Mid,
            Channel::Side => Self::Side,
        }
    }
}
