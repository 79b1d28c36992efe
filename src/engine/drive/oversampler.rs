//! Takes a signal up to a multiple of its rate, and another one down again. The filters are linear-phase, flat to
//! 0.43 of the rate, and reject 100 dB from Nyquist on.

use std::array::from_fn;
use std::sync::LazyLock;

use crate::engine::frames::Frame;
use crate::engine::sinc::{History, PIECE, Window};
use crate::engine::timing::OVERSAMPLING_FRAMES;

pub(super) const MAX_FACTOR: usize = 8;
const WINDOW: Window = Window { half_frames: OVERSAMPLING_FRAMES / 2, sharpness: 10.4 };
/// Half of the window's slope below Nyquist.
const CUTOFF: f64 = 0.465;

/// The taps for each eighth of a frame, on the way up and on the way down. Lower factors use some of them.
type Taps = [[Vec<f32>; 2]; MAX_FACTOR];

static TAPS: LazyLock<Taps> = LazyLock::new(|| {
    from_fn(|eighth| [1.0, -1.0].map(|way| WINDOW.low_pass(CUTOFF, way * eighth as f64 / MAX_FACTOR as f64)))
});

pub struct Oversampler {
    taps: &'static Taps,
    /// For each channel.
    input: [History; 2],
    /// The fast signal, as one at the slow rate for each place in a frame.
    output: [[History; 2]; MAX_FACTOR],
}

impl Default for Oversampler {
    fn default() -> Self {
        let pair = || [(); 2].map(|()| History::new(OVERSAMPLING_FRAMES));
        Self { taps: &TAPS, input: pair(), output: from_fn(|_| pair()) }
    }
}

impl Oversampler {
    /// The most frames at the slow rate that one call takes.
    pub const PIECE: usize = PIECE;

    pub fn reset(&mut self) {
        self.input.iter_mut().chain(self.output.as_flattened_mut()).for_each(History::clear);
    }

    /// `fast` is 2, 4 or 8 times as long as `slow`.
    pub fn up(&mut self, slow: &[Frame], fast: &mut [Frame]) {
        let factor = fast.len() / slow.len();
        for (channel, input) in self.input.iter_mut().enumerate() {
            input.piece_mut().iter_mut().zip(slow).for_each(|(own, frame)| *own = frame[channel] as f32);
            for (place, [taps, _]) in self.taps.iter().step_by(MAX_FACTOR / factor).enumerate() {
                for (frames, value) in fast.chunks_exact_mut(factor).zip(input.filtered(taps)) {
                    frames[place][channel] = value.into();
                }
            }
            input.advance(slow.len());
        }
    }

    /// Adds `fast` to `slow`.
    pub fn add_down(&mut self, fast: &[Frame], slow: &mut [Frame]) {
        let factor = fast.len() / slow.len();
        let places = self.output.iter_mut().zip(self.taps.iter().step_by(MAX_FACTOR / factor));
        for (place, (outputs, [_, taps])) in places.enumerate() {
            for (channel, output) in outputs.iter_mut().enumerate() {
                for (own, frames) in output.piece_mut().iter_mut().zip(fast.chunks_exact(factor)) {
                    *own = frames[place][channel] as f32 / factor as f32;
                }
                for (frame, value) in slow.iter_mut().zip(output.filtered(taps)) {
                    frame[channel] += f64::from(value);
                }
                output.advance(slow.len());
            }
        }
    }
}
