//! What the audio thread tells the editor: samples for the analyser, peaks, dynamic gains and limiting.
//! Nothing is written unless someone listens.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, PoisonError};

use super::frames::Frame;
use super::{AidSwitch, Deck, TONE_BANDS};
use crate::filter::power_to_db;

/// How long the reader may stay away before samples are dropped.
const BUFFERED_S: f64 = 0.5;
/// Silence is not worth waking the editor for, nor the room that it would take meanwhile.
const AUDIBLE: f64 = 1e-7;

/// One moment, each signal as the mean of its channels.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TapFrame {
    pub input: f32,
    pub output: f32,
    pub sidechain: f32,
}

#[derive(Default)]
pub struct Monitor {
    pub aid: AidSwitch,
    pub deck: Deck,
    /// Written by the editor.
    is_listening: AtomicBool,
    /// Raised by the audio thread and cleared by the editor. Positive floats order as their bits do.
    peaks: [AtomicU32; 2],
    /// In dB, and raised and cleared as the peaks are.
    limiting_db: AtomicU32,
    /// Written by the audio thread.
    dynamic_gains_db: [AtomicU32; TONE_BANDS],
    /// Replaced when the host activates the plugin. The audio thread never takes this lock.
    reader: Mutex<Option<rtrb::Consumer<TapFrame>>>,
}

impl Monitor {
    pub fn set_listening(&self, is_listening: bool) {
        self.is_listening.store(is_listening, Relaxed);
    }

    /// Hands over the frames that have arrived, oldest first.
    pub fn drain(&self, each: impl FnMut(TapFrame)) {
        let mut reader = self.reader.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(chunk) = reader.as_mut().and_then(|reader| reader.read_chunk(reader.slots()).ok()) {
            chunk.into_iter().for_each(each);
        }
    }

    /// The highest output sample of each channel since the last call.
    pub fn take_peaks(&self) -> [f32; 2] {
        self.peaks.each_ref().map(|peak| f32::from_bits(peak.swap(0, Relaxed)))
    }

    /// The most that the limiter has turned down since the last call, as a positive number of dB.
    pub fn take_limiting_db(&self) -> f32 {
        f32::from_bits(self.limiting_db.swap(0, Relaxed))
    }

    /// Where a tone band's moving part stands.
    pub fn dynamic_gain_db(&self, band: usize) -> f32 {
        self.dynamic_gains_db.get(band).map_or(0.0, |gain| f32::from_bits(gain.load(Relaxed)))
    }
}

/// The audio thread's end.
pub(super) struct Tap {
    monitor: Arc<Monitor>,
    writer: rtrb::Producer<TapFrame>,
    pub has_news: bool,
    /// The limiter comes after the engine, so while it is on, the peaks are those that it gives.
    pub is_limited: bool,
}

impl Tap {
    pub fn new(monitor: Arc<Monitor>, rate_hz: f64) -> Self {
        let (writer, reader) = rtrb::RingBuffer::new((BUFFERED_S * rate_hz) as usize);
        *monitor.reader.lock().unwrap_or_else(PoisonError::into_inner) = Some(reader);
        Self { monitor, writer, has_news: false, is_limited: false }
    }

    pub fn aid(&self) -> &AidSwitch {
        &self.monitor.aid
    }

    pub fn is_listening(&self) -> bool {
        self.monitor.is_listening.load(Relaxed)
    }

    /// A block as it leaves the bus, and the most that the limiter turned it down by. A channel past the second counts
    /// for both sides, so that the clip light misses none.
    pub fn write_bus(&mut self, channels: &[&mut [f32]], lowest_gain: f64) {
        for (index, samples) in channels.iter().enumerate() {
            let highest = samples.iter().map(|sample| sample.abs()).fold(0.0, f32::max);
            let is_one_side = index < 2 && channels.len() > 1;
            for peak in if is_one_side { &self.monitor.peaks[index..=index] } else { &self.monitor.peaks } {
                peak.fetch_max(highest.to_bits(), Relaxed);
            }
            self.has_news |= f64::from(highest) > AUDIBLE;
        }
        if lowest_gain < 1.0 {
            let limiting_db = -power_to_db(lowest_gain * lowest_gain) as f32;
            self.monitor.limiting_db.fetch_max(limiting_db.to_bits(), Relaxed);
            self.has_news = true;
        }
    }

    pub fn write(&mut self, [input, output, sidechain]: [&[Frame]; 3], gains_db: impl Iterator<Item = f64>) {
        let mean = |frame: &Frame| (frame[0] + frame[1]) as f32 / 2.0;
        let frames = input.iter().zip(output).zip(sidechain).map(|((input, output), sidechain)| TapFrame {
            input: mean(input),
            output: mean(output),
            sidechain: mean(sidechain),
        });
        let is_audible = |frames: &[Frame]| frames.as_flattened().iter().any(|value| value.abs() > AUDIBLE);
        if [input, output, sidechain].into_iter().any(is_audible) {
            self.has_news = true;
            if let Ok(chunk) = self.writer.write_chunk_uninit(input.len().min(self.writer.slots())) {
                chunk.fill_from_iter(frames);
            }
        }
        for (ear, peak) in self.monitor.peaks.iter().enumerate().filter(|_| !self.is_limited) {
            let highest = output.iter().map(|frame| frame[ear].abs()).fold(0.0, f64::max);
            peak.fetch_max((highest as f32).to_bits(), Relaxed);
        }
        for (shown, gain_db) in self.monitor.dynamic_gains_db.iter().zip(gains_db) {
            let gain_db = (gain_db as f32 * 100.0).round() / 100.0;
            self.has_news |= f32::from_bits(shown.swap(gain_db.to_bits(), Relaxed)) != gain_db;
        }
    }
}
