//! Between the host's `f32` channels and the engine's `f64` frames, and small steps on frames.

use crate::filter::{Channel, vectorised};

/// Left and right, or mid and side.
pub type Frame = [f64; 2];

/// Blocks are worked through in pieces of at most this many frames, which stay in the cache.
pub(super) const CHUNK: usize = 256;
/// +120 dBFS. Anything louder is a fault, as NaN and infinity are, and is played as silence.
const LOUDEST: f32 = 1e6;

#[inline(always)]
pub(super) fn sane(sample: f32) -> f32 {
    if sample.abs() <= LOUDEST { sample } else { 0.0 }
}

/// Fills `frames` from one channel or two. Returns whether all of them are zero.
pub(super) fn load(frames: &mut [Frame], left: &[f32], right: &[f32]) -> bool {
    vectorised(
        #[inline(always)]
        || {
            let mut bits = 0;
            for (frame, (&left, &right)) in frames.iter_mut().zip(left.iter().zip(right)) {
                let (left, right) = (sane(left), sane(right));
                bits |= left.to_bits() | right.to_bits();
                *frame = [left.into(), right.into()];
            }
            bits << 1 == 0
        },
    )
}

/// Without a right channel, the left one alone is played.
pub(super) fn store(frames: &[Frame], left: &mut [f32], right: Option<&mut [f32]>) {
    let narrow = |value: f64| sane(value as f32);
    vectorised(
        #[inline(always)]
        || match right {
            Some(right) => {
                for (frame, (left, right)) in frames.iter().zip(left.iter_mut().zip(right)) {
                    (*left, *right) = (narrow(frame[0]), narrow(frame[1]));
                }
            }
            None => frames.iter().zip(left).for_each(|(frame, left)| *left = narrow(frame[0])),
        },
    );
}

/// 1 for each lane that a band on this channel acts on: of left and right, or of mid and side.
pub(super) fn lanes_of(channel: Channel) -> Frame {
    match channel {
        Channel::All => [1.0, 1.0],
        Channel::Left | Channel::Mid => [1.0, 0.0],
        Channel::Right | Channel::Side => [0.0, 1.0],
    }
}

pub(super) fn to_mid_side(frames: &mut [Frame]) {
    frames.iter_mut().for_each(|frame| *frame = [(frame[0] + frame[1]) / 2.0, (frame[0] - frame[1]) / 2.0]);
}

pub(super) fn to_left_right(frames: &mut [Frame]) {
    frames.iter_mut().for_each(|frame| *frame = [frame[0] + frame[1], frame[0] - frame[1]]);
}

pub(super) fn add(sum: &mut [Frame], frames: &[Frame]) {
    sum.as_flattened_mut().iter_mut().zip(frames.as_flattened()).for_each(|(sum, value)| *sum += value);
}

/// Multiplies each frame by the weight of its index.
pub(super) fn weigh(frames: &mut [Frame], weight: impl Fn(i64) -> f64) {
    for (index, frame) in (0..).zip(frames) {
        let weight = weight(index);
        *frame = frame.map(|value| value * weight);
    }
}
