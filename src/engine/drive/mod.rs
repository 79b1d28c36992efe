//! The drive of the tone bands, on the audio thread. It comes before the preamp, so that it answers to the input's level.
//!
//! Only what the drive adds is oversampled. The sound itself is just delayed to meet it, and so stays exact.

mod curves;
mod oversampler;
mod saturator;

use self::oversampler::MAX_FACTOR;
pub use self::oversampler::Oversampler;
use self::saturator::{Saturator, Setting};
use super::fade::Fade;
use super::frames::{self, Frame};
use super::sinc::PIECE;
use super::timing::OVERSAMPLING_FRAMES;
use super::{Controls, Oversampling, TONE_BANDS};

const FAST_PIECE: usize = PIECE * MAX_FACTOR;

/// A changed setting is a new saturator. It listens for one fade, and takes the old one's place in the next.
/// To share the input between them, as voices do, would drive neither as hard, and the sound would swell.
#[derive(Default)]
struct DrivenBand {
    wanted: Option<Setting>,
    playing: Option<Saturator>,
    arriving: Option<Saturator>,
    /// The frames since the last change, while it lasts, at the oversampled rate.
    changing: Option<i64>,
}

pub(super) struct Drives {
    bands: [DrivenBand; TONE_BANDS],
    oversampling: Oversampling,
    oversampler: Oversampler,
    /// The input of the last frames, as a ring, and the oldest one's place.
    delayed: [Frame; OVERSAMPLING_FRAMES],
    oldest: usize,
    /// For how many more frames something may be added: for ever while a band is driven.
    frames_left: usize,
    /// The oversampled input, the same as it is being driven, and room for a band to work in.
    scratch: [[Frame; FAST_PIECE]; 4],
    rate_hz: f64,
}

impl Drives {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            bands: Default::default(),
            oversampling: Oversampling::Off,
            oversampler: Oversampler::default(),
            delayed: [[0.0; 2]; OVERSAMPLING_FRAMES],
            oldest: 0,
            frames_left: 0,
            scratch: [[[0.0; 2]; FAST_PIECE]; 4],
            rate_hz,
        }
    }

    pub fn want(&mut self, controls: &Controls) {
        if self.frames_left == 0 && !controls.has_drive() {
            return;
        }
        for (band, tone) in self.bands.iter_mut().zip(&controls.tone) {
            band.wanted = Setting::of(tone).filter(|_| !controls.bypass);
            if band.wanted.is_some() {
                self.frames_left = usize::MAX;
            }
        }
    }

    /// How many more bands these controls drive than are wanted now.
    pub fn added_by(&self, controls: &Controls) -> f64 {
        let driven = controls.tone.iter().filter(|tone| tone.driven().is_some() && !controls.bypass).count();
        driven as f64 - self.bands.iter().filter(|band| band.wanted.is_some()).count() as f64
    }

    /// Goes to the wanted settings at once, from rest.
    pub fn reset(&mut self, oversampling: Oversampling) {
        self.oversampling = oversampling;
        let fast_hz = self.fast_hz();
        for band in &mut self.bands {
            let playing = band.wanted.map(|setting| Saturator::new(setting, fast_hz));
            *band = DrivenBand { wanted: band.wanted, playing, ..DrivenBand::default() };
        }
        self.frames_left = if self.is_driving() { usize::MAX } else { 0 };
        self.oversampler.reset();
        self.delayed.fill([0.0; 2]);
    }

    fn fast_hz(&self) -> f64 {
        self.rate_hz * self.oversampling.factor() as f64
    }

    fn is_driving(&self) -> bool {
        self.bands
            .iter()
            .any(|band| band.wanted.is_some() || band.playing.is_some() || band.changing.is_some())
    }

    pub fn is_idle(&self) -> bool {
        self.frames_left == 0 && self.oversampling == Oversampling::Off
    }

    pub fn is_at_rest(&self) -> bool {
        self.bands.iter().all(|band| band.changing.is_none())
    }

    pub fn tail_frames(&self) -> usize {
        let latency = self.oversampling.latency_frames();
        let playing = self.bands.iter().filter_map(|band| band.playing.as_ref());
        match playing.map(|saturator| saturator.ring_frames).max() {
            Some(frames) => 2 * latency + frames as usize / self.oversampling.factor(),
            None => latency,
        }
    }

    #[inline(never)]
    pub fn process(&mut self, frames: &mut [Frame]) {
        if self.frames_left == 0 {
            return self.delay(frames);
        }
        for piece in frames.chunks_mut(PIECE) {
            self.drive(piece);
        }
        // The filter on the way down has to run empty.
        self.frames_left = if self.is_driving() {
            usize::MAX
        } else {
            self.frames_left.min(OVERSAMPLING_FRAMES + frames.len()).saturating_sub(frames.len())
        };
    }

    fn drive(&mut self, frames: &mut [Frame]) {
        let (fast_hz, count) = (self.fast_hz(), frames.len() * self.oversampling.factor());
        let [input, driven, old, new] = self.scratch.each_mut().map(|buffer| &mut buffer[..count]);
        if self.oversampling == Oversampling::Off {
            return self.bands.iter_mut().for_each(|band| band.process(frames, old, new, fast_hz));
        }
        self.oversampler.up(frames, input);
        driven.copy_from_slice(input);
        self.bands.iter_mut().for_each(|band| band.process(driven, old, new, fast_hz));
        driven
            .as_flattened_mut()
            .iter_mut()
            .zip(input.as_flattened())
            .for_each(|(driven, input)| *driven -= input);
        self.delay(frames);
        self.oversampler.add_down(&self.scratch[1][..count], frames);
    }

    fn delay(&mut self, frames: &mut [Frame]) {
        for frame in frames {
            std::mem::swap(frame, &mut self.delayed[self.oldest]);
            self.oldest = if self.oldest + 1 == OVERSAMPLING_FRAMES { 0 } else { self.oldest + 1 };
        }
    }
}

impl DrivenBand {
    /// `old` and `new` are only room to work in.
    fn process(&mut self, frames: &mut [Frame], old: &mut [Frame], new: &mut [Frame], rate_hz: f64) {
        if self.changing.is_none() && self.wanted != self.playing.as_ref().map(|playing| playing.setting) {
            self.arriving = self.wanted.map(|setting| Saturator::new(setting, rate_hz));
            self.changing = Some(0);
        }
        let Some(elapsed) = self.changing else {
            if let Some(playing) = &mut self.playing {
                old.copy_from_slice(frames);
                playing.change_to(old);
                frames::add(frames, old);
            }
            return;
        };
        let fade = Fade::new(rate_hz);
        let arrived = |i| fade.at(elapsed + i - fade.frames);
        old.copy_from_slice(frames);
        new.copy_from_slice(frames);
        if let Some(playing) = &mut self.playing {
            playing.change_to(old);
            frames::weigh(old, |i| 1.0 - arrived(i));
            frames::add(frames, old);
        }
        if let Some(arriving) = &mut self.arriving {
            frames::weigh(new, |i| fade.at(elapsed + i));
            arriving.change_to(new);
            frames::weigh(new, arrived);
            frames::add(frames, new);
        }
        self.changing = Some(elapsed + frames.len() as i64).filter(|&next| next < 2 * fade.frames);
        if self.changing.is_none() {
            self.playing = self.arriving.take();
        }
    }
}
