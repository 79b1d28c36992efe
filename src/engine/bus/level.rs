//! A bus's output gain on its way from one value to another, on the audio thread. That needs no new voice.

use super::quads::PIECE;
use crate::engine::fade::Fade;

pub(super) struct Level {
    from: f64,
    to: f64,
    elapsed: i64,
}

impl Level {
    pub fn still(gain: f64, fade: Fade) -> Self {
        Self { from: gain, to: gain, elapsed: fade.frames }
    }

    /// Returns false if it is still on its way somewhere else.
    pub fn head_for(&mut self, gain: f64, fade: Fade) -> bool {
        if gain != self.to && self.elapsed >= fade.frames {
            *self = Self { from: self.to, to: gain, elapsed: 0 };
        }
        gain == self.to
    }

    pub fn next_piece(&mut self, fade: Fade, frames: usize) -> [f32; PIECE] {
        if self.elapsed >= fade.frames {
            return [self.to as f32; PIECE];
        }
        let gains = std::array::from_fn(|i| {
            (self.from + (self.to - self.from) * fade.at(self.elapsed + i as i64)) as f32
        });
        self.elapsed += frames as i64;
        gains
    }
}
