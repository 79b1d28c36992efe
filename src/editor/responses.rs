//! What each band does to the sound, asked of the engine and kept until it changes.

use std::collections::HashMap;
use std::sync::Arc;

use crate::curve::standard_grid_hz;
use crate::document::{BandId, Bank, Layer, View};
use crate::engine::{self, Controls, Prepared};
use crate::filter::{Band, Channel};
use crate::profile::{Profile, ProfileBand};

#[derive(Default)]
pub struct Responses {
    /// The controls without tone bands and levels, and the host's and the profile's rates.
    setting: Option<(Controls, f64, f64)>,
    bands: HashMap<BandId, (Band, Arc<[f64]>)>,
    /// The profile and the controls that it was worked out for, and the preamp in dB.
    preamp: Option<(Arc<Profile>, Controls, f64)>,
    /// The same for both banks, and how far Match level turns down the one that is heard.
    matching: Option<([Arc<Profile>; 2], Controls, f64)>,
}

impl Responses {
    /// [`band_db`] for each of the bands, from memory where it can be.
    pub fn bands_db(&mut self, view: &View, bands: &[(BandId, ProfileBand)]) -> Vec<Arc<[f64]>> {
        let setting = Some((bare_controls(view), view.rate_hz, view.profile_rate_hz()));
        if std::mem::replace(&mut self.setting, setting) != setting {
            self.bands.clear();
        }
        let response = |&(id, ProfileBand { band, .. }): &(BandId, ProfileBand)| match self.bands.get(&id) {
            Some((known, levels_db)) if *known == band => levels_db.clone(),
            _ => {
                let levels_db: Arc<[f64]> = band_db(view, id.layer, band).into();
                self.bands.insert(id, (band, levels_db.clone()));
                levels_db
            }
        };
        bands.iter().map(response).collect()
    }

    /// The preamp that is playing, without the output gain.
    pub fn preamp_db(&mut self, view: &View) -> f64 {
        let controls = Controls { output_gain_db: 0.0, balance: 0.0, ..view.params.controls() };
        if let Some((profile, known, preamp_db)) = &self.preamp
            && Arc::ptr_eq(profile, &view.playing)
            && *known == controls
        {
            return *preamp_db;
        }
        let preamp_db = engine::heard(&view.playing, &controls, view.rate_hz).preamp_db;
        self.preamp = Some((view.playing.clone(), controls, preamp_db));
        preamp_db
    }

    pub fn matched_down_db(&mut self, view: &View) -> f64 {
        let controls = view.params.controls();
        if view.waiting.bands.is_empty() {
            return 0.0;
        }
        let profiles =
            Bank::BOTH.map(|bank| if bank == view.bank { &view.playing } else { &view.waiting }.clone());
        if let Some((known_profiles, known, down_db)) = &self.matching
            && known_profiles.iter().zip(&profiles).all(|(known, now)| Arc::ptr_eq(known, now))
            && *known == controls
        {
            return *down_db;
        }
        let prepared = profiles.each_ref().map(|profile| Prepared::new(profile));
        let down_db = engine::matched_down_db(&prepared, &controls, view.rate_hz);
        self.matching = Some((profiles, controls, down_db));
        down_db
    }
}

fn bare_controls(view: &View) -> Controls {
    let tone = Controls::default().tone;
    Controls { tone, auto_preamp: false, output_gain_db: 0.0, balance: 0.0, ..view.params.controls() }
}

/// One band alone on the standard grid, with Amount and analog matching applied.
pub fn band_db(view: &View, layer: Layer, band: Band) -> Vec<f64> {
    let (mut profile, mut controls) = (Profile::default(), bare_controls(view));
    let rate_hz = if layer == Layer::Tone {
        (controls.tone[0].on, controls.tone[0].band) = (true, band);
        view.rate_hz
    } else {
        profile.bands.push(ProfileBand::new(band, Channel::All));
        view.profile_rate_hz()
    };
    engine::heard(&profile, &controls, rate_hz).response_db(Channel::Left, standard_grid_hz(), rate_hz)
}

/// The profile's own level for one side, as it is heard.
pub fn trim_db(view: &View, channel: Channel) -> f64 {
    let trims = Profile { trims: view.profile.trims.clone(), ..Profile::default() };
    let ear = if channel == Channel::All { Channel::Left } else { channel };
    engine::heard(&trims, &bare_controls(view), view.rate_hz).trim_on(ear).gain_db
}

/// What the profile's kernel adds to one side at each point of the standard grid, if anything.
pub fn kernel_db(view: &View, channel: Channel) -> Option<Vec<f64>> {
    let is_heard = !channel.is_mid_or_side() && bare_controls(view).amount > 0.0;
    let fir = view.profile.fir.as_ref().filter(|_| is_heard)?;
    let side = usize::from(channel == Channel::Right);
    Some(standard_grid_hz().iter().map(|&freq_hz| fir.gain_db(side, freq_hz)).collect())
}
