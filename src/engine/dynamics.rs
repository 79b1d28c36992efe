//! The moving part of dynamic tone bands. It comes first in the chain, so that a threshold means
//! the input's level whatever the preamp and the latency are. The static part is an ordinary band.

use super::dynamic_filter::{DynamicFilter, Setting};
use super::fade::Fade;
use super::frames::{self, CHUNK, Frame};
use super::{Controls, TONE_BANDS, ToneBand};
use crate::filter::{Band, db_to_amplitude};

/// A changed setting is a new filter, handed the input in the way that voices are.
#[derive(Default)]
struct DynamicBand {
    wanted: Option<Setting>,
    playing: Option<DynamicFilter>,
    leaving: Option<DynamicFilter>,
    /// The frames since the last change, while it lasts.
    changing: Option<i64>,
}

pub(super) struct DynamicBands {
    bands: Box<[DynamicBand; TONE_BANDS]>,
    pub headroom_db: f64,
    is_idle: bool,
    fade: Fade,
    rate_hz: f64,
}

impl DynamicBands {
    pub fn new(rate_hz: f64) -> Self {
        Self { bands: Box::default(), headroom_db: 0.0, is_idle: true, fade: Fade::new(rate_hz), rate_hz }
    }

    pub fn want(&mut self, controls: &Controls, headroom_db: f64) {
        self.headroom_db = headroom_db;
        if self.is_idle && !controls.has_dynamics() {
            return;
        }
        let boosts_db = controls.tone.iter().map(ToneBand::boost_db).sum::<f64>().max(f64::MIN_POSITIVE);
        for (dynamic, tone) in self.bands.iter_mut().zip(&controls.tone) {
            dynamic.wanted = tone.moving().filter(|_| !controls.bypass).map(|_| {
                // The static gain and the drive are not this stage's business, so changing them restarts nothing.
                let band = Band::clamped(tone.band.kind(), tone.band.freq_hz(), 0.0, tone.band.q());
                let gain = db_to_amplitude(headroom_db * tone.boost_db() / boosts_db);
                Setting { tone: ToneBand { band, drive: None, ..*tone }, gain }
            });
            self.is_idle &= dynamic.wanted.is_none();
        }
    }

    /// Goes to the wanted settings at once, from rest.
    pub fn reset(&mut self) {
        for dynamic in self.bands.iter_mut() {
            let playing = dynamic.wanted.and_then(|setting| DynamicFilter::new(setting, self.rate_hz));
            *dynamic = DynamicBand { wanted: dynamic.wanted, playing, ..DynamicBand::default() };
        }
    }

    pub fn is_idle(&self) -> bool {
        self.is_idle
    }

    /// Whether every band has finished changing, and has released.
    pub fn is_at_rest(&self) -> bool {
        const UNHEARD_DB: f64 = 0.001;
        self.bands.iter().all(|dynamic| dynamic.changing.is_none())
            && self.gains_db().all(|gain_db| gain_db.abs() < UNHEARD_DB)
    }

    fn playing(&self) -> impl Iterator<Item = Option<&DynamicFilter>> {
        self.bands.iter().map(|dynamic| dynamic.playing.as_ref())
    }

    pub fn gains_db(&self) -> impl Iterator<Item = f64> {
        self.playing().map(|filter| filter.map_or(0.0, DynamicFilter::gain_db))
    }

    pub fn tail_frames(&self) -> i64 {
        self.playing().flatten().map(|filter| filter.ring_frames).max().unwrap_or(0)
    }

    #[inline(never)]
    pub fn process(&mut self, frames: &mut [Frame], sidechain: &[Frame]) {
        let (fade, count) = (self.fade, frames.len());
        let mut scratch = [[[0.0; 2]; CHUNK]; 4];
        let [input, key, leaving, playing] = scratch.each_mut().map(|buffer| &mut buffer[..count]);
        input.copy_from_slice(frames);
        // Bands change together, because they share the headroom.
        if self.bands.iter().all(|dynamic| dynamic.changing.is_none()) {
            self.bands.iter_mut().for_each(|dynamic| dynamic.follow(self.rate_hz));
        }
        self.is_idle = true;
        for dynamic in self.bands.iter_mut() {
            self.is_idle &= dynamic.playing.is_none() && dynamic.changing.is_none();
            let elapsed = dynamic.changing;
            let share = |i| elapsed.map_or(1.0, |elapsed| fade.at(elapsed + i));
            let mut change = |filter: &mut DynamicFilter, own: &mut [Frame]| {
                let source = if filter.hears_sidechain() { sidechain } else { &*input };
                if !filter.setting.tone.channel.is_mid_or_side() {
                    return filter.change_to(own, source);
                }
                key.copy_from_slice(source);
                frames::to_mid_side(key);
                frames::to_mid_side(own);
                filter.change_to(own, key);
                frames::to_left_right(own);
            };
            if let (Some(filter), Some(elapsed)) = (&mut dynamic.leaving, elapsed) {
                leaving.copy_from_slice(frames);
                frames::weigh(leaving, |i| 1.0 - share(i));
                change(filter, leaving);
                frames::weigh(leaving, |i| 1.0 - fade.at(elapsed + i - fade.frames));
            }
            if let Some(filter) = &mut dynamic.playing {
                playing.copy_from_slice(frames);
                if elapsed.is_some() {
                    frames::weigh(playing, share);
                }
                change(filter, playing);
                frames::add(frames, playing);
            }
            if dynamic.leaving.is_some() {
                frames::add(frames, leaving);
            }
            dynamic.changing =
                elapsed.map(|elapsed| elapsed + count as i64).filter(|&next| next < 2 * fade.frames);
            dynamic.leaving.take_if(|_| dynamic.changing.is_none());
        }
        self.is_idle &= self.bands.iter().all(|dynamic| dynamic.wanted.is_none());
    }
}

impl DynamicBand {
    fn follow(&mut self, rate_hz: f64) {
        if self.wanted == self.playing.as_ref().map(|filter| filter.setting) {
            return;
        }
        self.leaving = self.playing.take();
        self.playing = self.wanted.and_then(|setting| DynamicFilter::new(setting, rate_hz));
        if let (Some(playing), Some(leaving)) = (&mut self.playing, &self.leaving) {
            playing.take_level_from(leaving);
        }
        self.changing = Some(0);
    }
}
