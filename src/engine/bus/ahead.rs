//! Output that has been written ahead of its time, which is how each speaker gets its delay.

use super::quads::PIECE;
use crate::engine::frames::sane;
use crate::filter::vectorised;

pub(super) struct Ahead {
    /// A ring for each channel. What is not waiting to be played is zero.
    rings: Vec<Vec<f32>>,
    /// Where in the rings the next frame is.
    now: usize,
    /// How much of each ring is in use. No more than the delays need, so that it stays in the cache.
    length: usize,
    /// How many of the next frames may hold sound.
    waiting: usize,
}

impl Ahead {
    pub fn new(channels: usize, longest_frames: usize) -> Self {
        let rings = (0..channels).map(|_| vec![0.0; longest_frames + PIECE]).collect();
        Self { rings, now: 0, length: PIECE, waiting: 0 }
    }

    pub fn is_clear(&self) -> bool {
        self.waiting == 0
    }

    pub fn clear(&mut self) {
        if std::mem::take(&mut self.waiting) > 0 {
            self.rings.iter_mut().for_each(|ring| ring[..self.length].fill(0.0));
        }
        (self.now, self.length) = (0, PIECE);
    }

    pub fn add(&mut self, channel: usize, delay_frames: usize, samples: &[f32]) {
        if delay_frames + PIECE > self.length {
            self.rings.iter_mut().for_each(|ring| ring[..self.length].rotate_left(self.now));
            (self.now, self.length) = (0, delay_frames + PIECE);
        }
        self.waiting = self.waiting.max(delay_frames + samples.len());
        let (wrapped, straight) =
            self.rings[channel][..self.length].split_at_mut((self.now + delay_frames) % self.length);
        let (first, rest) = samples.split_at(samples.len().min(straight.len()));
        vectorised(
            #[inline(always)]
            || {
                for (ring, samples) in [(straight, first), (wrapped, rest)] {
                    ring.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
                }
            },
        );
    }

    /// Replaces the samples by a channel's next ones, each times its gain.
    pub fn take(&mut self, channel: usize, samples: &mut [f32], gains: &[f32]) {
        let (wrapped, straight) = self.rings[channel][..self.length].split_at_mut(self.now);
        let split = samples.len().min(straight.len());
        let ((first, rest), (first_gains, other_gains)) =
            (samples.split_at_mut(split), gains.split_at(split));
        vectorised(
            #[inline(always)]
            || {
                for (ring, samples, gains) in [(straight, first, first_gains), (wrapped, rest, other_gains)] {
                    for ((waiting, sample), gain) in ring.iter_mut().zip(samples).zip(gains) {
                        *sample = sane(gain * std::mem::take(waiting));
                    }
                }
            },
        );
    }

    /// Once every channel has been taken.
    pub fn advance(&mut self, frames: usize) {
        self.waiting = self.waiting.saturating_sub(frames);
        self.now = (self.now + frames) % self.length;
    }
}
