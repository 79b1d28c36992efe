//! An active instance as an audio thread has it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::calls::become_audio_thread;
use super::plugin::{Changes, MAX_BLOCK, Processor, Sidechain};

#[derive(Clone)]
pub struct Track {
    pub(super) processor: Arc<Mutex<dyn Processor>>,
    pub(super) changes: Changes,
}

impl Track {
    pub(super) fn processor(&self) -> MutexGuard<'_, dyn Processor + 'static> {
        self.processor.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_rolling(&self, is_rolling: bool) {
        self.processor().set_rolling(is_rolling);
    }

    /// The value comes with the next block.
    pub fn automate(&self, id: u32, value: f64) {
        self.changes.lock().unwrap().push((id, value));
    }

    /// Plays a signal in place, and returns whether the plugin wanted to sleep after the last block.
    pub fn play(&self, channels: &mut [Vec<f32>], mut sidechain: Sidechain) -> bool {
        let (mut wants_sleep, frames) = (false, channels[0].len());
        for start in (0..frames).step_by(MAX_BLOCK) {
            let (changes, span) =
                (std::mem::take(&mut *self.changes.lock().unwrap()), start..frames.min(start + MAX_BLOCK));
            let block = channels.iter_mut().map(|channel| &mut channel[span.clone()]).collect();
            wants_sleep = self.processor().process(block, sidechain, &changes);
            if let Sidechain::Samples(samples) = &mut sidechain {
                *samples = &samples[span.len()..];
            }
        }
        wants_sleep
    }
}

/// Does a job on an audio thread, and waits for it. Both formats let that thread change between calls.
pub fn on_audio_thread<T: Send>(job: impl FnOnce() -> T + Send) -> T {
    let as_audio = || {
        become_audio_thread();
        job()
    };
    std::thread::scope(|scope| scope.spawn(as_audio).join().expect("the audio thread's job succeeds"))
}
