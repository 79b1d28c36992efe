//! Changes of patch without a click. As with a stereo pair, each change starts a voice from rest, and the input
//! is crossfaded to it while the old voices ring out.

use super::ahead::Ahead;
use super::patch::Patch;
use super::quads::PIECE;
use super::voice::{Fades, Manner, Scratch, Voice};
use crate::engine::fade::Fade;
use crate::engine::simd::Path;

const VOICES: usize = 5;
/// An old voice keeps a narrow cut closed while the new one's fills, but for no more than this many fades.
const RING_FADES: i64 = 12;

/// What a voice plays.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Part {
    pub serial: u64,
    pub manner: Manner,
    /// The first two channels are the stereo engine's.
    pub is_stereo: bool,
    pub tail_frames: usize,
}

/// A voice with the times of its life, in frames.
struct Life {
    voice: Voice,
    part: Part,
    started: i64,
    /// When the next voice started, and when this one's output starts to fade.
    ending: Option<(i64, i64)>,
}

pub(super) struct Voices {
    /// The first `count` are sounding, oldest first.
    lives: Vec<Life>,
    count: usize,
    now: i64,
    fade: Fade,
    rate_hz: f64,
    scratch: Box<Scratch>,
}

impl Voices {
    pub fn new(channels: usize, rate_hz: f64) -> Self {
        let (fade, path) = (Fade::new(rate_hz), Path::fastest());
        let life = |_| Life {
            voice: Voice::new(channels, path),
            part: Part::default(),
            started: -fade.frames,
            ending: None,
        };
        Self {
            lives: (0..VOICES).map(life).collect(),
            count: 1,
            now: 0,
            fade,
            rate_hz,
            scratch: Scratch::new(),
        }
    }

    pub fn newest(&self) -> Part {
        self.lives[self.count - 1].part
    }

    /// Whether only one is left, and has faded in.
    pub fn is_steady(&self) -> bool {
        self.count == 1 && self.now - self.lives[0].started >= self.fade.frames
    }

    pub fn has_stereo(&self) -> bool {
        self.lives[..self.count].iter().any(|life| life.part.is_stereo)
    }

    /// With no fade, for when nothing is sounding.
    pub fn replace(&mut self, patch: &Patch, part: Part) {
        self.reset();
        self.lives[0].voice.load(patch, part.manner, self.rate_hz);
        self.lives[0].part = part;
    }

    /// Returns false if it is too soon for another change.
    pub fn fade_to(&mut self, patch: &Patch, part: Part) -> bool {
        let (now, fade) = (self.now, self.fade.frames);
        if self.count == VOICES || now - self.lives[self.count - 1].started < fade {
            return false;
        }
        let last = &mut self.lives[self.count - 1];
        last.ending = Some((now, now + fade + (last.part.tail_frames as i64).min(RING_FADES * fade)));
        let life = &mut self.lives[self.count];
        life.voice.load(patch, part.manner, self.rate_hz);
        (life.part, life.started, life.ending) = (part, now, None);
        self.count += 1;
        true
    }

    /// Forgets all sound, and keeps the newest voice.
    pub fn reset(&mut self) {
        self.lives.swap(0, self.count - 1);
        self.lives[0].voice.reset();
        (self.lives[0].started, self.count) = (self.now - self.fade.frames, 1);
    }

    /// Plays one piece into `ahead`, and fills `stereo_share` with the share of the input that is the stereo engine's.
    pub fn process(&mut self, input: &[&[f32]], ahead: &mut Ahead, stereo_share: &mut [f64]) {
        let (now, fade, frames) = (self.now, self.fade, stereo_share.len());
        let is_steady = self.is_steady();
        stereo_share.fill(f64::from(is_steady && self.lives[0].part.is_stereo));
        self.now += frames as i64;
        if is_steady {
            return self.lives[0].voice.process(input, Fades::default(), &mut self.scratch, ahead);
        }
        for Life { voice, part, started, ending } in &mut self.lives[..self.count] {
            let (next, release) = ending.unwrap_or((i64::MAX, i64::MAX));
            let shares: [f64; PIECE] =
                std::array::from_fn(|i| fade.at(now + i as i64 - *started) - fade.at(now + i as i64 - next));
            let kept: [f64; PIECE] = std::array::from_fn(|i| 1.0 - fade.at(now + i as i64 - release));
            voice.process(
                input,
                Fades { input: Some(&shares[..frames]), output: Some(&kept) },
                &mut self.scratch,
                ahead,
            );
            if part.is_stereo {
                stereo_share.iter_mut().zip(shares).for_each(|(sum, share)| *sum += share);
            }
        }
        for index in (0..self.count).rev() {
            if self.lives[index].ending.is_some_and(|(_, release)| self.now >= release + fade.frames) {
                self.lives[index..self.count].rotate_left(1);
                self.count -= 1;
            }
        }
    }
}
