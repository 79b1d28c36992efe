//! Synthetic signals, and the plugin's engine to play them through.

use std::f64::consts::TAU;
use std::sync::Arc;

use fiteq::document::{Document, Params};
use fiteq::engine::{BusEngine, Engine};
use fiteq::filter::{Band, Channel};
use fiteq::fit::Recipe;
use fiteq::profile::{Profile, ProfileBand};
use fiteq::system::Bus;

use crate::support;
pub use crate::support::RATE_HZ;

/// The audio thread's part, run on the caller's.
pub struct Player {
    params: Arc<Params>,
    engine: BusEngine,
}

impl Player {
    pub fn new(document: &Document) -> Self {
        Self::on_bus(document, Bus::STEREO)
    }

    pub fn on_bus(document: &Document, bus: Bus) -> Self {
        let params = document.params.clone();
        let stereo = Engine::new(
            RATE_HZ,
            true,
            document.connect(RATE_HZ),
            document.monitor.clone(),
            params.controls(),
        );
        let engine = BusEngine::new(stereo, bus, document.connect_bus(bus), params.controls(), RATE_HZ);
        Self { params, engine }
    }

    /// As a host goes from a render to playback, or back. It starts as a render.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.engine.stereo.set_offline(is_offline);
    }

    /// Plays the same in both channels, and returns the left. A short sidechain ends in silence.
    pub fn process(&mut self, input: &[f32], sidechain: &[f32]) -> Vec<f32> {
        let [left, _] = self.process_stereo(input, sidechain);
        left
    }

    pub fn process_stereo(&mut self, input: &[f32], sidechain: &[f32]) -> [Vec<f32>; 2] {
        let mut channels = [input.to_vec(), input.to_vec()];
        self.process_bus(&mut channels, sidechain);
        channels
    }

    pub fn process_bus(&mut self, channels: &mut [Vec<f32>], sidechain: &[f32]) {
        let sidechain: Vec<f32> =
            sidechain.iter().copied().chain(std::iter::repeat(0.0)).take(channels[0].len()).collect();
        self.engine.set_controls(&self.params.controls(), false);
        self.engine.process(&mut Vec::from_iter(channels.iter_mut().map(Vec::as_mut_slice)), &[&sidechain]);
    }

    /// The gain that a sine gets, once any fade is over.
    pub fn gain_db(&mut self, freq_hz: f64) -> f64 {
        let tone = sine(freq_hz, 0.01, 1.0);
        rms_db(&self.process(&tone, &[])[24_000..]) - rms_db(&tone[24_000..])
    }
}

/// What a profile's bands should do to the left channel.
pub fn level_db(profile: &Profile, freq_hz: f64) -> f64 {
    profile.response_db(Channel::Left, &[freq_hz], RATE_HZ)[0]
}

pub fn sine(freq_hz: f64, peak: f64, seconds: f64) -> Vec<f32> {
    support::signal::sine(freq_hz, 20.0 * peak.log10(), (seconds * RATE_HZ) as usize, RATE_HZ)
}

/// White noise through low-passes an octave apart, each 3 dB quieter than the one below.
pub fn pink_noise(seed: u64, seconds: f64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut poles: Vec<(f64, f64)> =
        (0..13).map(|octave| (1.0 - (-TAU * 5.0 * 2f64.powi(octave) / RATE_HZ).exp(), 0.0)).collect();
    let sample = |_| {
        let white = random.f64() - 0.5;
        let part = |(share, state): &mut (f64, f64)| {
            *state += *share * (white - *state);
            *state / share.sqrt()
        };
        0.06 * poles.iter_mut().map(part).sum::<f64>() as f32
    };
    (0..(seconds * RATE_HZ) as u32).map(sample).collect()
}

pub fn filtered(bands: &[Band], signal: &[f32]) -> Vec<f32> {
    support::filtered(signal, bands, RATE_HZ)
}

/// A fit of a recipe, filled up to `count` bands on each side with small ones.
pub fn with_bands(recipe: &Recipe, count: usize) -> Profile {
    let (mut profile, report) = support::fit(recipe);
    for channel in report.channels.iter().map(|report| report.channel) {
        let missing = count - profile.bands_on(channel).len();
        let small = |index: usize| {
            support::bell(26.0 * 600f64.powf(index as f64 / missing as f64), [1.5, -2.0][index % 2], 4.0)
        };
        profile.bands.extend((0..missing).map(|index| ProfileBand::new(small(index), channel)));
    }
    profile
}

pub fn rms_db(samples: &[f32]) -> f64 {
    10.0 * (samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / samples.len() as f64)
        .log10()
}
