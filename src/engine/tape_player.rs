//! Plays a tape in place of the input, and records the sidechain, on the audio thread. Nothing that it records
//! is ever played.

use std::sync::atomic::Ordering::{Relaxed, Release};

use super::fade::Fade;
use super::frames::Frame;
use super::tape::{Cue, Ending, Tape, TapeReceiver};

/// Converters and their filters stop a little short of full scale.
const CLIPPED: f64 = 0.98;

pub(super) struct TapePlayer {
    tapes: TapeReceiver,
    /// Until the tape has faded out, no other is looked at.
    is_playing: bool,
    /// The next frame of the sound. It runs on through the fade at the end.
    position: usize,
    /// The frames since the tape ended.
    faded_out: i64,
    fade: Fade,
}

impl TapePlayer {
    pub fn new(tapes: TapeReceiver, rate_hz: f64) -> Self {
        Self { tapes, is_playing: false, position: 0, faded_out: 0, fade: Fade::new(rate_hz) }
    }

    fn tape(&self) -> Option<&Tape> {
        self.tapes.output_buffer().as_deref().filter(|_| self.is_playing)
    }

    pub fn is_playing(&self) -> bool {
        self.is_playing
    }

    pub fn is_through_eq(&self) -> bool {
        self.tape().is_some_and(|tape| tape.is_through_eq)
    }

    /// The stereo engine leaves such a tape to the engine for the whole bus.
    pub fn is_for_bus(&self) -> bool {
        self.tape().is_some_and(|tape| !tape.cues.is_empty())
    }

    /// Starts a tape that has been put in.
    pub fn take_new(&mut self) {
        if !self.is_playing && self.tapes.update() {
            self.is_playing = self.tapes.output_buffer().as_ref().is_some_and(|tape| tape.ending().is_none());
            (self.position, self.faded_out) = (0, 0);
        }
    }

    /// With no fade.
    pub fn cut(&mut self) {
        if let Some(tape) = self.tape() {
            tape.end(Ending::Interrupted);
        }
        self.is_playing = false;
    }

    /// Fades `frames` over to the tape, and back once it has ended.
    pub fn process(&mut self, frames: &mut [Frame], sidechain: &[Frame]) {
        self.run(sidechain, |index, share, sound, _| {
            frames[index] = [0, 1].map(|ear| (1.0 - share) * frames[index][ear] + share * sound[ear]);
        });
    }

    /// The same for the frames of a bus from `start` on.
    pub fn process_bus(&mut self, channels: &mut [&mut [f32]], start: usize, sidechain: &[Frame]) {
        self.run(sidechain, |index, share, sound, cue| {
            channels.iter_mut().for_each(|channel| channel[start + index] *= (1.0 - share) as f32);
            for (sample, &channel) in sound.into_iter().zip(cue.iter().flat_map(|cue| &cue.channels)) {
                if let Some(channel) = channels.get_mut(channel) {
                    channel[start + index] += (share * sample) as f32;
                }
            }
        });
    }

    /// Records the sidechain. For each of its frames, `mix` gets the index, the tape's share, its sound and its cue.
    fn run(&mut self, sidechain: &[Frame], mut mix: impl FnMut(usize, f64, Frame, Option<&Cue>)) {
        let Some(tape) = self.tapes.output_buffer().as_deref().filter(|_| self.is_playing) else { return };
        if sidechain.as_flattened().iter().any(|sample| sample.abs() >= CLIPPED) {
            tape.end(Ending::Clipped);
        }
        let has_ended = tape.ending().is_some();
        for (index, heard) in sidechain.iter().enumerate() {
            if has_ended {
                self.faded_out += 1;
            } else if let Some(place) = tape.recording.get(self.position) {
                (0..2).for_each(|ear| place[ear].store((heard[ear] as f32).to_bits(), Relaxed));
            }
            let share = self.fade.at(self.position as i64) * (1.0 - self.fade.at(self.faded_out));
            let sound = tape
                .sound
                .each_ref()
                .map(|ear| ear.get(self.position).map_or(0.0, |&sample| f64::from(sample)));
            mix(index, share, sound, tape.cues.iter().rfind(|cue| cue.from_frame <= self.position));
            self.position += 1;
        }
        if !has_ended {
            tape.position.store(self.position.min(tape.frames()), Release);
        }
        if self.position >= tape.frames() {
            tape.end(Ending::Finished);
        }
        self.is_playing = self.faded_out < self.fade.frames;
    }
}
