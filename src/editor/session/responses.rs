//! What each band does to the sound, asked of the engine and kept until it changes.

use std::collections::HashMap;
use std::sync::Arc;

use super::{BandId, Heard, Layer, Session};
use crate::curve::standard_grid_hz;
use crate::engine::{self, Controls};
use crate::filter::{Band, Channel};
use crate::profile::{Profile, ProfileBand};

#[derive(Default)]
pub struct Responses {
    /// The controls without tone bands and levels, and the host's and the profile's rates.
    setting: Option<(Controls, f64, f64)>,
    bands: HashMap<BandId, (Band, Arc<[f64]>)>,
    preamp: Option<(Heard, f64)>,
}

impl Session {
    fn bare_controls(&self) -> Controls {
        let mut controls = self.audio.params.controls();
        controls.tone = Controls::default().tone;
        Controls { auto_preamp: false, output_gain_db: 0.0, balance: 0.0, ..controls }
    }

    /// One band alone on the standard grid, with Amount and analog matching applied.
    pub fn response_db(&self, layer: Layer, band: Band) -> Vec<f64> {
        let (mut profile, mut controls) = (Profile::default(), self.bare_controls());
        let rate_hz = if layer == Layer::Tone {
            (controls.tone[0].on, controls.tone[0].band) = (true, band);
            self.rate_hz()
        } else {
            profile.bands.push(ProfileBand::new(band, Channel::All));
            self.profile_rate_hz()
        };
        engine::heard(&profile, &controls, rate_hz).response_db(Channel::Left, standard_grid_hz(), rate_hz)
    }

    /// The same for each of the bands, from memory where it can be.
    pub fn responses_db(&mut self, bands: &[(BandId, ProfileBand)]) -> Vec<Arc<[f64]>> {
        let setting = Some((self.bare_controls(), self.rate_hz(), self.profile_rate_hz()));
        if std::mem::replace(&mut self.responses.setting, setting) != setting {
            self.responses.bands.clear();
        }
        let response =
            |&(id, ProfileBand { band, .. }): &(BandId, ProfileBand)| match self.responses.bands.get(&id) {
                Some((known, levels_db)) if *known == band => levels_db.clone(),
                _ => {
                    let levels_db: Arc<[f64]> = self.response_db(id.layer, band).into();
                    self.responses.bands.insert(id, (band, levels_db.clone()));
                    levels_db
                }
            };
        bands.iter().map(response).collect()
    }

    /// The profile's own level for one side, as it is heard.
    pub fn trim_db(&self, channel: Channel) -> f64 {
        let trims = Profile { trims: self.profile.trims.clone(), ..Profile::default() };
        let ear = if channel == Channel::All { Channel::Left } else { channel };
        engine::heard(&trims, &self.bare_controls(), self.rate_hz()).trim_on(ear).gain_db
    }

    /// The preamp that is playing, without the output gain.
    pub fn preamp_db(&mut self) -> f64 {
        let heard = self.audio.heard();
        if let Some((_, preamp_db)) = self.responses.preamp.as_ref().filter(|(known, _)| *known == heard) {
            return *preamp_db;
        }
        let controls = Controls { output_gain_db: 0.0, balance: 0.0, ..self.audio.params.controls() };
        let preamp_db =
            engine::heard(&self.audio.params.profiles.at_host_rate(self.slot), &controls, self.rate_hz())
                .preamp_db;
        self.responses.preamp = Some((heard, preamp_db));
        preamp_db
    }
}
