//! A sound to measure with and the room for its recording, and the way that both get to the audio thread.
//! They are no parameters, so no host stores or automates them.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Why a tape no longer plays.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Ending {
    Finished = 1,
    Stopped,
    /// The microphone reached full scale.
    Clipped,
    /// The host has started its transport or a render, or has restarted the plugin.
    Interrupted,
}

/// From a frame on, a tape's two sounds go to these channels of the bus.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Cue {
    pub from_frame: usize,
    pub channels: [usize; 2],
}

pub struct Tape {
    /// Left and right, unless there are cues.
    pub(super) sound: [Vec<f32>; 2],
    /// In the order of their frames.
    pub(super) cues: Vec<Cue>,
    /// Otherwise it goes straight to the output.
    pub(super) is_through_eq: bool,
    /// The bits of the sidechain's samples, one frame for each of the sound's. Written by the audio thread.
    pub(super) recording: Vec<[AtomicU32; 2]>,
    /// The frames that have been recorded. Written by the audio thread.
    pub(super) position: AtomicUsize,
    /// Zero, until any thread sets it once.
    ending: AtomicU8,
}

impl Tape {
    pub fn new(sound: [Vec<f32>; 2], is_through_eq: bool) -> Self {
        let recording = (0..sound[0].len().min(sound[1].len())).map(|_| Default::default()).collect();
        Self { sound, cues: Vec::new(), is_through_eq, recording, position: 0.into(), ending: 0.into() }
    }

    /// One that goes straight to any channels of the bus. The others are silent while it plays.
    pub fn for_bus(sound: [Vec<f32>; 2], cues: Vec<Cue>) -> Self {
        Self { cues, ..Self::new(sound, false) }
    }

    pub fn frames(&self) -> usize {
        self.recording.len()
    }

    pub fn position(&self) -> usize {
        self.position.load(Acquire)
    }

    /// The first cause stands.
    pub fn end(&self, cause: Ending) {
        self.ending.compare_exchange(0, cause as u8, AcqRel, Acquire).ok();
    }

    pub fn ending(&self) -> Option<Ending> {
        let number = self.ending.load(Acquire);
        [Ending::Finished, Ending::Stopped, Ending::Clipped, Ending::Interrupted]
            .into_iter()
            .find(|&cause| cause as u8 == number)
    }

    /// Both channels, as far as they have been recorded.
    pub fn recording(&self) -> [Vec<f32>; 2] {
        let frames = &self.recording[..self.position()];
        [0, 1]
            .map(|channel| frames.iter().map(|frame| f32::from_bits(frame[channel].load(Relaxed))).collect())
    }
}

pub(super) type TapeReceiver = triple_buffer::Output<Option<Arc<Tape>>>;

/// Where tapes are put in. The audio thread never takes its lock, and only borrows a tape, so it frees none.
#[derive(Default)]
pub struct Deck {
    inside: Mutex<Inside>,
}

#[derive(Default)]
struct Inside {
    /// The way to the engine, and its rate. Replaced when the host activates the plugin.
    engine: Option<(triple_buffer::Input<Option<Arc<Tape>>>, f64)>,
    tape: Option<Arc<Tape>>,
}

impl Deck {
    fn lock(&self) -> MutexGuard<'_, Inside> {
        self.inside.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a tape is playing, or waiting for the next block.
    pub fn is_loaded(&self) -> bool {
        self.lock().tape.as_ref().is_some_and(|tape| tape.ending().is_none())
    }

    /// It plays from the next block on. Returns false if no engine runs at the rate that it was made for.
    pub fn play(&self, tape: Arc<Tape>, rate_hz: f64) -> bool {
        self.stop();
        let mut inside = self.lock();
        let Some((sender, _)) = inside.engine.as_mut().filter(|engine| engine.1 == rate_hz) else {
            return false;
        };
        sender.write(Some(tape.clone()));
        inside.tape = Some(tape);
        true
    }

    /// The tape fades out from the next block on.
    pub fn stop(&self) {
        let mut inside = self.lock();
        if let Some(tape) = inside.tape.take() {
            tape.end(Ending::Stopped);
        }
        if let Some((sender, _)) = &mut inside.engine {
            // This frees what the audio thread has given back.
            sender.write(None);
        }
    }

    pub(super) fn connect(&self, rate_hz: f64) -> TapeReceiver {
        let ((sender, receiver), mut inside) = (triple_buffer::triple_buffer(&None), self.lock());
        if let Some(tape) = inside.tape.take() {
            tape.end(Ending::Interrupted);
        }
        inside.engine = Some((sender, rate_hz));
        receiver
    }
}
