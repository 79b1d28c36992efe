//! Short windowed-sinc filters, for finding a signal's values between its samples: in oversampling, and for true
//! peaks. They run on the audio thread, a piece at a time.

use std::f64::consts::PI;

use crate::filter::vectorised;

/// A filter works out this many values at once, which is what fits in the registers.
pub(super) const PIECE: usize = 32;
pub(super) type Piece = [f32; PIECE];

/// Kaiser's window. A higher `sharpness`, his β, rejects more and takes longer to fall.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub half_frames: usize,
    pub sharpness: f64,
}

impl Window {
    /// A low-pass whose output is `half_frames` late, less `lead`, which is under one frame. The cutoff is a share
    /// of the sample rate.
    pub fn low_pass(self, cutoff: f64, lead: f64) -> Vec<f32> {
        let sinc = |time: f64| {
            if time == 0.0 { 2.0 * cutoff } else { (2.0 * PI * cutoff * time).sin() / (PI * time) }
        };
        self.times(lead).map(|time| (sinc(time) * self.at(time)) as f32).collect()
    }

    /// A narrow filter that passes Nyquist with a gain of 1.
    pub fn around_nyquist(self) -> Vec<f32> {
        let sum: f64 = self.times(0.0).map(|time| self.at(time)).sum();
        self.times(0.0).map(|time| ((PI * time).cos() * self.at(time) / sum) as f32).collect()
    }

    /// Each tap's distance from the middle, with the oldest sample's first.
    fn times(self, lead: f64) -> impl Iterator<Item = f64> {
        (0..=2 * self.half_frames).map(move |tap| tap as f64 - self.half_frames as f64 - lead)
    }

    fn at(self, time: f64) -> f64 {
        let height = 1.0 - (time / self.half_frames as f64).powi(2);
        if height < 0.0 { 0.0 } else { bessel(self.sharpness * height.sqrt()) / bessel(self.sharpness) }
    }
}

/// I₀, by its series, which has long converged for any window's argument.
fn bessel(x: f64) -> f64 {
    let (mut term, mut sum) = (1.0, 1.0);
    for index in 1..30 {
        term *= (x / f64::from(2 * index)).powi(2);
        sum += term;
    }
    sum
}

/// The piece of a signal that is in hand, after as much of its past as the filters need.
#[derive(Clone)]
pub(super) struct History(Vec<f32>);

impl History {
    pub fn new(past_frames: usize) -> Self {
        Self(vec![0.0; past_frames + PIECE])
    }

    pub fn clear(&mut self) {
        self.0.fill(0.0);
    }

    pub fn piece_mut(&mut self) -> &mut [f32] {
        let past_frames = self.0.len() - PIECE;
        &mut self.0[past_frames..]
    }

    /// The piece as it was some frames earlier.
    pub fn delayed(&self, frames: usize) -> &[f32] {
        &self.0[self.0.len() - PIECE - frames..][..PIECE]
    }

    /// Once a piece of this length is done with.
    pub fn advance(&mut self, frames: usize) {
        self.0.copy_within(frames.., 0);
    }

    /// The whole piece through a filter. Values past the end of a short piece mean nothing.
    pub fn filtered(&self, taps: &[f32]) -> Piece {
        let samples = &self.0[self.0.len() + 1 - PIECE - taps.len()..];
        vectorised(
            #[inline(always)]
            || {
                let mut sums = [0.0; PIECE];
                for (tap, samples) in taps.iter().zip(samples.windows(PIECE)) {
                    for index in 0..PIECE {
                        sums[index] += tap * samples[index];
                    }
                }
                sums
            },
        )
    }
}
