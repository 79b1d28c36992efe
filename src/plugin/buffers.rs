//! Turns a host's channel pointers into slices, on the audio thread. Hosts may leave channels out, and
//! may use one buffer for several purposes.
#![allow(unsafe_code, reason = "the channels are the host's")]

use std::ptr::{null, null_mut};
use std::slice::{from_raw_parts, from_raw_parts_mut};

use crate::system::MAX_CHANNELS;

/// The frames that are copied aside at a time, when buffers are shared in an unusual way.
const PIECE: usize = 256;

/// A port's list of channels, any of which may be null.
#[derive(Clone, Copy)]
pub struct Port {
    channels: *const *mut f32,
    count: usize,
}

impl Port {
    pub const ABSENT: Self = Self { channels: null(), count: 0 };

    /// # Safety
    /// `channels` is null or holds `count` pointers, for as long as the port is used.
    pub unsafe fn new(channels: *const *mut f32, count: usize) -> Self {
        Self { channels, count: if channels.is_null() { 0 } else { count } }
    }

    /// One that is not there is null.
    fn first<const MOST: usize>(&self) -> [*mut f32; MOST] {
        std::array::from_fn(|index| {
            // SAFETY: as `new` was promised.
            if index < self.count { unsafe { *self.channels.add(index) } } else { null_mut() }
        })
    }
}

pub struct Buffers {
    pub input: Port,
    pub sidechain: Port,
    pub output: Port,
    pub frames: usize,
}

impl Buffers {
    /// Calls `process` with the input, to be changed in place into the output, and with the sidechain.
    ///
    /// # Safety
    /// Every channel that is there holds `frames` samples. Two channels are the same, or do not overlap.
    pub unsafe fn process(&self, process: impl FnMut(&mut [&mut [f32]], &[&[f32]])) {
        // SAFETY: as the caller promises.
        unsafe {
            // Short stereo blocks would spend a good part of their time on lists that are longer than they need.
            if self.output.count <= 2 {
                self.pointers::<2>().process(process)
            } else {
                self.pointers::<MAX_CHANNELS>().process(process)
            }
        }
    }

    fn pointers<const MOST: usize>(&self) -> Pointers<MOST> {
        Pointers {
            inputs: self.input.first(),
            keys: self.sidechain.first(),
            outputs: self.output.first(),
            frames: self.frames,
        }
    }
}

struct Pointers<const MOST: usize> {
    inputs: [*mut f32; MOST],
    keys: [*mut f32; 2],
    outputs: [*mut f32; MOST],
    frames: usize,
}

/// Those before the first that is null.
fn present(channels: &[*mut f32]) -> &[*mut f32] {
    &channels[..channels.iter().take_while(|channel| !channel.is_null()).count()]
}

impl<const MOST: usize> Pointers<MOST> {
    /// # Safety
    /// As for [`Buffers::process`].
    unsafe fn process(&self, mut process: impl FnMut(&mut [&mut [f32]], &[&[f32]])) {
        let (outputs, keys) = (present(&self.outputs), present(&self.keys));
        if self.frames == 0 || outputs.is_empty() {
            return;
        }
        if self.is_unusual() {
            // SAFETY: as the caller promises.
            return unsafe { self.process_copies(process) };
        }
        let mut channels: [&mut [f32]; MOST] = std::array::from_fn(|_| Default::default());
        let mut sidechain: [&[f32]; 2] = Default::default();
        // SAFETY: each output is a buffer of its own, or else is its own input.
        unsafe {
            for ((channel, &output), input) in channels.iter_mut().zip(outputs).zip(self.inputs) {
                if input.is_null() {
                    output.write_bytes(0, self.frames);
                } else if input != output {
                    output.copy_from(input, self.frames);
                }
                *channel = from_raw_parts_mut(output, self.frames);
            }
            for (channel, &key) in sidechain.iter_mut().zip(keys) {
                *channel = from_raw_parts(key, self.frames);
            }
        }
        process(&mut channels[..outputs.len()], &sidechain[..keys.len()]);
    }

    /// How many outputs there are up to the last that is not null.
    fn output_count(&self) -> usize {
        self.outputs.iter().rposition(|output| !output.is_null()).map_or(0, |last| last + 1)
    }

    /// Whether an output is missing among the others, or writing one would change anything but its own input.
    fn is_unusual(&self) -> bool {
        let count = self.output_count();
        self.outputs[..count].iter().enumerate().any(|(index, &output)| {
            let is_shared_with = |other: usize| self.inputs[other] == output || self.outputs[other] == output;
            output.is_null()
                || self.keys.contains(&output)
                || (0..MOST).any(|other| other != index && is_shared_with(other))
        })
    }

    /// # Safety
    /// As for [`Buffers::process`].
    #[cold]
    unsafe fn process_copies(&self, mut process: impl FnMut(&mut [&mut [f32]], &[&[f32]])) {
        let (output_count, key_count) = (self.output_count(), present(&self.keys).len());
        for start in (0..self.frames).step_by(PIECE) {
            let length = PIECE.min(self.frames - start);
            let copy = |channel: *mut f32| {
                let mut piece = [0.0; PIECE];
                if !channel.is_null() {
                    // SAFETY: the piece lies within the channel.
                    unsafe { channel.add(start).copy_to(piece.as_mut_ptr(), length) };
                }
                piece
            };
            let (mut inputs, keys) = (self.inputs.map(copy), self.keys.map(copy));
            let mut channels = inputs.each_mut().map(|piece| &mut piece[..length]);
            let sidechain = keys.each_ref().map(|piece| &piece[..length]);
            process(&mut channels[..output_count], &sidechain[..key_count]);
            for (output, piece) in self.outputs.iter().zip(&inputs).filter(|(output, _)| !output.is_null()) {
                // SAFETY: as above.
                unsafe { output.add(start).copy_from(piece.as_ptr(), length) };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FRAMES: usize = 2 * PIECE + 9;

    #[test]
    fn any_sharing_of_buffers_gives_what_separate_ones_would() {
        let sample = |buffer: usize, frame: usize| (1000 * (buffer + 1) + frame) as f32;
        // The outputs are buffers 0 and 1. Each input is one of four buffers, or is absent.
        for choices in 0..5_usize.pow(4) {
            let sources = [1, 5, 25, 125].map(|place| choices / place % 5);
            let mut memory =
                [0, 1, 2, 3].map(|buffer| Vec::from_iter((0..FRAMES).map(|i| sample(buffer, i))));
            let pointers = memory.each_mut().map(Vec::as_mut_ptr);
            let [left, right, key_left, key_right] =
                sources.map(|source| pointers.get(source).copied().unwrap_or(null_mut()));
            let buffers = Pointers {
                inputs: [left, right],
                keys: [key_left, key_right],
                outputs: [pointers[0], pointers[1]],
                frames: FRAMES,
            };
            let subtract_the_key = |channels: &mut [&mut [f32]], sidechain: &[&[f32]]| {
                channels.iter_mut().for_each(|channel| channel.iter_mut().for_each(|value| *value *= 2.0));
                for (channel, key) in channels.iter_mut().zip(sidechain) {
                    channel.iter_mut().zip(*key).for_each(|(value, key)| *value -= key);
                }
            };
            // SAFETY: every buffer holds that many frames.
            unsafe { buffers.process(subtract_the_key) };
            let given = |source: usize, frame| if source < 4 { sample(source, frame) } else { 0.0 };
            for (ear, output) in memory[..2].iter().enumerate() {
                let key = if sources[2] < 4 { sources[2 + ear] } else { 4 };
                let wanted = (0..FRAMES).map(|frame| 2.0 * given(sources[ear], frame) - given(key, frame));
                assert_eq!(*output, Vec::from_iter(wanted), "{sources:?}");
            }
        }
    }
}
