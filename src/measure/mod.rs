//! Measuring a speaker: a sweep to play, and the response from a recording or an impulse response.
//! [`read_system`] gathers those of a whole system, and [`read_spinorama`] those all around one speaker.

mod angles;
mod audio;
mod decay;
mod deconvolve;
mod dropouts;
mod impulse;
mod recognition;
mod recording_faults;
mod seats;
mod spinorama;
mod sweep;
mod system;
#[doc(hidden)]
pub mod take;

use crate::filter::fir::{fade, samples_of, spectrum};

#[doc(hidden)]
pub use audio::{impulse_responses, recorded_sweep, sweep_audio};
pub use deconvolve::from_recording;
pub use impulse::from_impulse_response;
pub use spinorama::{ReadSpinorama, read_spinorama};
pub use sweep::Sweep;
#[doc(hidden)]
pub use system::room_target;
pub use system::{ReadSystem, read_system};
pub(crate) use {seats::seats_in, system::system_in};

/// Quieter than this, −90 dBFS, nothing was recorded.
const SILENCE: f64 = 3e-5;

/// One channel of audio.
#[derive(Debug, Clone, Copy)]
pub struct Signal<'a> {
    pub samples: &'a [f32],
    pub rate_hz: f64,
}

/// Why some audio gave no measurement. The text says what to do.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeasureError {
    #[error("the recording is silent; check the microphone and its input")]
    Silent,
    #[error("the reference is silent; choose the sweep file that was played")]
    SilentReference,
    #[error("the recording is clipped; lower the playback volume or the microphone's gain, and record again")]
    Clipped,
    #[error(
        "the recording's sample rate is {recording_hz} Hz and the sweep's is {reference_hz} Hz; \
         record at the sweep's rate, or make a sweep at the recorder's"
    )]
    RateMismatch { recording_hz: f64, reference_hz: f64 },
    #[error(
        "the sweep in the recording runs at {speed:.3} times its speed, so it was played or recorded \
         at the wrong sample rate; set the player and the recorder to the sweep's rate"
    )]
    WrongSpeed { speed: f64 },
    #[error(
        "the reference sweep is not in this recording, or is lost in noise; check that the two belong together"
    )]
    NoSweep,
    #[error("the recording misses the start or the end of the sweep; record the whole of it")]
    Incomplete,
    #[error(
        "the sweep breaks off near {freq_hz:.0} Hz, more sharply than a speaker rolls off; \
         play it to its end, on a player and a recorder that pass the whole range"
    )]
    BrokenOff { freq_hz: f64 },
    #[error(
        "the recording has a dropout or a knock at {time_s:.1} s; keep the room quiet, give the sound card a \
         larger buffer, and record again"
    )]
    Dropout { time_s: f64 },
    #[error(
        "the treble arrives before the rest, so samples were lost in a dropout; give the sound card a larger \
         buffer, and record again"
    )]
    LostSamples,
    #[error(
        "this is not an impulse response; if it is a recorded sweep, give the sweep that was played as its \
         reference"
    )]
    NotAnImpulse,
    #[error("the audio holds samples that are not numbers, or has an unusable sample rate")]
    Damaged,
    #[error("{0}")]
    Setting(String),
}

impl Signal<'_> {
    /// The samples, once they are known to be finite and not silent.
    fn checked(&self, when_silent: MeasureError) -> Result<Vec<f64>, MeasureError> {
        if !(8000.0..=768_000.0).contains(&self.rate_hz)
            || self.samples.iter().any(|sample| !sample.is_finite())
        {
            return Err(MeasureError::Damaged);
        }
        let samples: Vec<f64> = self.samples.iter().map(|&sample| f64::from(sample)).collect();
        if peak(&samples) < SILENCE { Err(when_silent) } else { Ok(samples) }
    }
}

fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

/// A window that rises and falls as a cosine.
fn hann(length: usize) -> Vec<f64> {
    (0..length).map(|at| fade(2.0 * at.min(length - at) as f64 / length as f64)).collect()
}

fn energy(samples: &[f64]) -> f64 {
    samples.iter().map(|sample| sample * sample).sum()
}

/// Padded with zeros to a power of two.
fn convolved(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut samples = crate::filter::fir::convolved(a, b);
    samples.resize(samples.len().next_power_of_two(), 0.0);
    samples
}
