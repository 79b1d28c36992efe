//! Crossfeed and the stereo checks, first on the bus, on the audio thread. They make the two channels that a listener
//! is meant to get, and the correction then acts on each ear's.

use super::fade::Fade;
use super::float_mode::FlushDenormals;
use super::frames::{self, CHUNK, Frame};
use super::{Cascade, Controls, Path, StereoCheck};
use crate::filter::{Crossfeed, Feeds, db_to_amplitude};

/// The crossfeed's filters have rung out after this.
const RING_S: f64 = 0.005;

#[derive(Clone, Copy, Default, PartialEq)]
struct Setting {
    check: StereoCheck,
    crossfeed: Crossfeed,
}

/// One setting, running.
struct Mixer {
    setting: Setting,
    direct: Cascade,
    across: Cascade,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// No sound has come in yet, so changes take effect at once.
    Fresh,
    Playing,
    /// The frames since the input began to fade over to a new mixer. The old one then rings out.
    Changing(i64),
}

pub(super) struct CrossMix {
    state: State,
    wanted: Setting,
    playing: Mixer,
    leaving: Mixer,
    /// Crossfeed is for headphones, so a system of speakers gets none.
    pub plays_speakers: bool,
    /// How long nothing but zeros has come in.
    silent_frames: usize,
    fade: Fade,
    rate_hz: f64,
}

impl CrossMix {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            state: State::Fresh,
            wanted: Setting::default(),
            playing: Mixer::new(),
            leaving: Mixer::new(),
            plays_speakers: false,
            silent_frames: usize::MAX,
            fade: Fade::new(rate_hz),
            rate_hz,
        }
    }

    pub fn set_controls(&mut self, controls: &Controls) {
        self.wanted = Setting::of(controls);
    }

    fn wanted(&self) -> Setting {
        Setting {
            crossfeed: if self.plays_speakers { Crossfeed::Off } else { self.wanted.crossfeed },
            ..self.wanted
        }
    }

    pub fn reset(&mut self) {
        self.state = State::Fresh;
    }

    pub fn is_off(&self) -> bool {
        self.state == State::Playing && [self.wanted, self.playing.setting] == [Setting::default(); 2]
    }

    pub fn is_at_rest(&self) -> bool {
        self.is_off() || (self.state == State::Playing && self.silent_frames > self.tail_frames())
    }

    pub fn tail_frames(&self) -> usize {
        self.wanted.tail_frames(self.rate_hz)
    }

    /// Acts on the first two channels. With only one, there is nothing to mix.
    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let [left, right, ..] = channels else {
            (self.state, self.silent_frames) = (State::Playing, usize::MAX);
            return;
        };
        let (_flush, mut scratch) = (FlushDenormals::new(), [[[0.0; 2]; CHUNK]; 3]);
        for (left, right) in left.chunks_mut(CHUNK).zip(right.chunks_mut(CHUNK)) {
            let [frames, old, room] = scratch.each_mut().map(|buffer| &mut buffer[..left.len()]);
            let is_silent = frames::load(frames, left, right);
            self.silent_frames = if is_silent { self.silent_frames.saturating_add(left.len()) } else { 0 };
            self.follow();
            if let State::Changing(elapsed) = self.state {
                old.copy_from_slice(frames);
                frames::weigh(old, |i| 1.0 - self.fade.at(elapsed + i));
                frames::weigh(frames, |i| self.fade.at(elapsed + i));
                self.leaving.process(old, room);
                self.playing.process(frames, room);
                frames::add(frames, old);
                let elapsed = elapsed + left.len() as i64;
                self.state =
                    if elapsed < 2 * self.fade.frames { State::Changing(elapsed) } else { State::Playing };
            } else {
                self.playing.process(frames, room);
            }
            frames::store(frames, left, Some(right));
        }
    }

    fn follow(&mut self) {
        let wanted = self.wanted();
        self.state = match self.state {
            State::Fresh => State::Playing,
            State::Playing if wanted != self.playing.setting => State::Changing(0),
            _ => return,
        };
        std::mem::swap(&mut self.playing, &mut self.leaving);
        self.playing.load(wanted, self.rate_hz);
    }
}

impl Setting {
    fn of(controls: &Controls) -> Self {
        if controls.bypass {
            Self::default()
        } else {
            Self { check: controls.check, crossfeed: controls.crossfeed }
        }
    }

    fn tail_frames(self, rate_hz: f64) -> usize {
        if self.crossfeed == Crossfeed::Off { 0 } else { (RING_S * rate_hz) as usize }
    }
}

/// What [`CrossMix::tail_frames`] gives with these controls.
pub(super) fn tail_frames(controls: &Controls, rate_hz: f64) -> usize {
    Setting::of(controls).tail_frames(rate_hz)
}

impl Mixer {
    fn new() -> Self {
        let [direct, across] = [(); 2].map(|()| Cascade::new(1, Path::fastest()));
        Self { setting: Setting::default(), direct, across }
    }

    fn load(&mut self, setting: Setting, rate_hz: f64) {
        self.setting = setting;
        if let Some(Feeds { direct, across }) = setting.crossfeed.feeds(rate_hz) {
            for (cascade, feed) in [(&mut self.direct, direct), (&mut self.across, across)] {
                let sections = feed.shelf.sections(rate_hz);
                cascade.load([&sections, &sections]);
                cascade.absorb([db_to_amplitude(feed.gain_db); 2]);
            }
        }
    }

    /// `across` is only room to work in.
    fn process(&mut self, frames: &mut [Frame], across: &mut [Frame]) {
        for frame in frames.iter_mut() {
            let [left, right] = *frame;
            *frame = match self.setting.check {
                StereoCheck::Stereo => [left, right],
                StereoCheck::Mono => [(left + right) / 2.0; 2],
                StereoCheck::Side => [(left - right) / 2.0; 2],
                StereoCheck::Swap => [right, left],
            };
        }
        if self.setting.crossfeed != Crossfeed::Off {
            across.iter_mut().zip(&*frames).for_each(|(across, &[left, right])| *across = [right, left]);
            self.direct.process(frames);
            self.across.process(across);
            frames::add(frames, across);
        }
    }
}
