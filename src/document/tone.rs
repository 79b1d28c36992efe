//! The tone bands, which are host parameters, seen and edited as bands.

use super::bands::Limits;
use super::params::{Param, Params, Setting, ToneParams, Typed};
use crate::filter::{Band, Slope};
use crate::profile::ProfileBand;

/// A number this close to its default has only been rounded by a host.
const UNMOVED: f64 = 0.06;

impl ToneParams {
    /// A tone band that is off still counts, until it is deleted.
    pub fn is_used(&self) -> bool {
        let is_moved = |param: &Typed<f32>| (param.number() - f64::from(param.about.default)).abs() > UNMOVED;
        self.on.value() || [&self.freq, &self.gain, &self.q].into_iter().any(is_moved)
    }

    pub fn band(&self) -> ProfileBand {
        let band =
            Band::clamped(self.kind.value().into(), self.freq.number(), self.gain.number(), self.q.number());
        let band =
            band.with_slope(if self.first_order.value() { Slope::Db6 } else { self.slope.value().into() });
        ProfileBand { enabled: self.on.value(), ..ProfileBand::new(band, self.channel.value().into()) }
    }

    pub fn limits(&self) -> Limits {
        Limits {
            freq_hz: self.freq.range(),
            gain_db: self.gain.range(),
            q: self.q.range(),
            slopes: Slope::ALL,
        }
    }

    /// What to set, in order. The band is turned on last, so that its old shape is never heard.
    pub(super) fn settings_for(
        &self,
        ProfileBand { band, channel, enabled, .. }: ProfileBand,
    ) -> Vec<Setting> {
        let mut settings = vec![
            self.kind.to(band.kind().into()),
            self.first_order.to(band.slope() == Slope::Db6),
            self.channel.to(channel.into()),
        ];
        // The list has no 6 dB, and its automation must not be written over with a stand-in.
        if band.slope() != Slope::Db6 {
            settings.push(self.slope.to(band.slope().into()));
        }
        for (param, number) in
            [(&self.freq, band.freq_hz()), (&self.gain, band.gain_db()), (&self.q, band.q())]
        {
            // A number that was not edited must not be written to the host's automation.
            if number != param.number() {
                settings.push(param.to(number as f32));
            }
        }
        settings.push(self.on.to(enabled));
        settings
    }
}

impl Params {
    pub fn first_unused_tone_band(&self) -> Option<usize> {
        self.tone.iter().position(|tone| !tone.is_used())
    }

    pub(super) fn of_tone_band(&self, index: usize) -> impl Iterator<Item = &Param> {
        self.all().filter(move |param| param.about.band == Some(index + 1))
    }

    /// Each parameter of a tone band at its default. The switch that turns it off is the first.
    pub(super) fn tone_defaults(&self, index: usize) -> Vec<Setting> {
        self.of_tone_band(index)
            .map(|param| Setting { index: param.index, plain: param.about.default })
            .collect()
    }
}
