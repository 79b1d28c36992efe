//! An engine with both its ends in hand.

use std::sync::Arc;

use fiteq::engine::{
    BankSender, BusEngine, Controls, Engine, Monitor, Prepared, PreparedBanks, Stages, ToneBand,
    bank_channel, patch_channel, stage_channel,
};
use fiteq::filter::{Band, BandKind, Channel, Slope};
use fiteq::profile::{Profile, ProfileBand};
use fiteq::system::Bus;

use crate::support::signal::{impulse, peak_dbfs};
use crate::support::{assert_near, band, uniform};

pub const CHANNELS: [Channel; 5] = [Channel::All, Channel::Left, Channel::Right, Channel::Mid, Channel::Side];

pub struct Rig {
    pub engine: BusEngine,
    pub controls: Controls,
    pub monitor: Arc<Monitor>,
    pub block: usize,
    banks: PreparedBanks,
    sender: BankSender,
}

impl Rig {
    pub fn new(rate_hz: f64) -> Self {
        Self::in_mode(rate_hz, true)
    }

    pub fn in_mode(rate_hz: f64, is_offline: bool) -> Self {
        let (banks, controls, monitor) =
            (PreparedBanks::default(), Controls::default(), Arc::<Monitor>::default());
        let (sender, receiver) = bank_channel(&banks);
        let stereo = Engine::new(rate_hz, is_offline, receiver, monitor.clone(), controls);
        let no_system = (patch_channel(&[None, None]).1, stage_channel(Stages::default()).1);
        let engine = BusEngine::new(stereo, Bus::STEREO, no_system, controls, rate_hz);
        Self { engine, controls, monitor, block: 200, banks, sender }
    }

    pub fn with_tone(rate_hz: f64, band: Band) -> Self {
        let mut rig = Self::new(rate_hz);
        rig.controls.auto_preamp = false;
        rig.controls.tone[0] = ToneBand::new(band, Channel::All);
        rig
    }

    pub fn load(&mut self, bank: usize, profile: &Profile) {
        self.banks[bank] = Prepared::new(profile);
        self.sender.write(self.banks.clone());
    }

    pub fn play_keyed(&mut self, signal: [&[f32]; 2], key: &[f32]) -> [Vec<f32>; 2] {
        self.engine.set_controls(&self.controls, false);
        let ([mut left, mut right], mut keys) = (signal.map(<[f32]>::to_vec), key.chunks(self.block));
        for (left, right) in left.chunks_mut(self.block).zip(right.chunks_mut(self.block)) {
            self.engine.process(&mut [left, right], keys.next().as_slice());
        }
        [left, right]
    }

    pub fn play(&mut self, signal: &[f32]) -> [Vec<f32>; 2] {
        self.play_keyed([signal; 2], &[])
    }

    /// Plays a tone over and over until the design thread has brought it to a level.
    #[track_caller]
    pub fn wait_for(&mut self, tone: &[f32], level_db: f64) {
        let has_arrived = (0..6000).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            (peak_dbfs(&self.play(tone)[0]) - level_db).abs() < 0.02
        });
        assert!(has_arrived);
        assert_near(peak_dbfs(&self.play(&tone.repeat(10))[0][tone.len()..]), level_db, 0.02);
    }

    pub fn impulse_response(&mut self, frames: usize) -> [Vec<f32>; 2] {
        self.engine.reset();
        self.play(&impulse(frames))
    }
}

pub fn profile_of(bands: &[(Band, Channel)]) -> Profile {
    let mut profile = Profile::default();
    profile.bands = bands.iter().map(|&(band, channel)| ProfileBand::new(band, channel)).collect();
    profile
}

pub fn log_uniform(random: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    uniform(random, low.ln(), high.ln()).exp()
}

/// Any band that the tone controls can make.
pub fn any_band(random: &mut fastrand::Rng) -> Band {
    let kind = *random.choice(BandKind::ALL).unwrap();
    let (freq_hz, q) = (log_uniform(random, 10.0, 22_000.0), log_uniform(random, 0.1, 40.0));
    band(kind, freq_hz, uniform(random, -24.0, 24.0), q).with_slope(*random.choice(Slope::ALL).unwrap())
}

/// A bell or shelf such as a fit makes.
pub fn fitted_band(random: &mut fastrand::Rng) -> Band {
    let (freq_hz, gain_db) = (log_uniform(random, 20.0, 10_000.0), uniform(random, -9.0, 9.0));
    match random.u8(..6) {
        0 => band(BandKind::LowShelf, freq_hz, gain_db, 0.7),
        1 => band(BandKind::HighShelf, freq_hz, gain_db, 0.5),
        _ => band(BandKind::Bell, freq_hz, gain_db, log_uniform(random, 0.2, 6.0)),
    }
}
