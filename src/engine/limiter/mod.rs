//! The true-peak limiter, last on the bus, on the audio thread. One gain serves all channels, so that the image stays put.
//! Its look-ahead is shared between finding peaks and bringing the gain down for them.

mod gain;
mod peaks;

use std::ops::Range;

use self::gain::Gain;
use self::peaks::{PeakFinder, Peaks};
use super::fade::Fade;
use super::float_mode::FlushDenormals;
use super::sinc::{History, PIECE};
use super::{Controls, limiter_latency_frames};

/// Each side of the peak finder's filters, where the rate leaves room for it.
const FINDING_FRAMES: usize = 48;
/// The gain is down by this share of the look-ahead before a peak, since that is made of its neighbours too.
const EARLY_SHARE: f64 = 0.05;

/// Switching moves the sound in time, so the output fades between the input and the limited sound.
#[derive(Clone, Copy, PartialEq)]
enum State {
    /// No sound has come in yet, so the switch takes effect at once.
    Fresh,
    Off,
    /// The frames since it began to listen. It is faded in once it has listened for as long as a fade.
    Arriving(i64),
    On,
    Leaving(i64),
}

pub(super) struct Limiter {
    state: State,
    is_wanted: bool,
    /// It keeps its latency, and lets everything through.
    is_bypassed: bool,
    /// A system's bypass keeps its routes and the output gain, so that is still limited.
    pub plays_speakers: bool,
    channels: Vec<History>,
    finder: PeakFinder,
    gain: Gain,
    /// The lowest gain of the last block.
    pub lowest_gain: f64,
    /// How long nothing but zeros has come in.
    silent_frames: usize,
    latency_frames: usize,
    fade: Fade,
}

impl Limiter {
    pub fn new(channels: usize, rate_hz: f64) -> Self {
        let latency_frames = limiter_latency_frames(rate_hz);
        let finding_frames = (latency_frames * 6 / 11).clamp(1, FINDING_FRAMES);
        let early_frames = (EARLY_SHARE * latency_frames as f64) as usize;
        Self {
            state: State::Fresh,
            is_wanted: false,
            is_bypassed: false,
            plays_speakers: false,
            channels: vec![History::new(latency_frames.max(2 * finding_frames)); channels],
            finder: PeakFinder::new(finding_frames),
            gain: Gain::new(latency_frames - finding_frames - early_frames, rate_hz),
            lowest_gain: 1.0,
            silent_frames: usize::MAX,
            latency_frames,
            fade: Fade::new(rate_hz),
        }
    }

    /// A matched bypass may be louder than the input, so that is still limited.
    pub fn set_controls(&mut self, controls: &Controls) {
        (self.is_wanted, self.is_bypassed) = (controls.limiter, controls.bypass && !controls.match_bypass);
    }

    pub fn reset(&mut self) {
        self.state = State::Fresh;
    }

    pub fn is_off(&self) -> bool {
        self.state == State::Off && !self.is_wanted
    }

    pub fn is_at_rest(&self) -> bool {
        match self.state {
            State::On => {
                self.is_wanted && self.silent_frames > self.latency_frames && self.gain.is_released()
            }
            _ => self.is_off(),
        }
    }

    pub fn tail_frames(&self) -> usize {
        if self.is_wanted { self.latency_frames } else { 0 }
    }

    pub fn process(&mut self, channels: &mut [&mut [f32]]) {
        let (_flush, frames) = (FlushDenormals::new(), channels.first().map_or(0, |first| first.len()));
        self.lowest_gain = 1.0;
        for start in (0..frames).step_by(PIECE) {
            self.follow();
            if self.state != State::Off {
                self.play(channels, start..frames.min(start + PIECE));
            }
        }
    }

    fn follow(&mut self) {
        let fade = self.fade.frames;
        if self.is_wanted && matches!(self.state, State::Fresh | State::Off) {
            self.channels.iter_mut().for_each(History::clear);
            self.gain.reset();
        }
        self.state = match (self.state, self.is_wanted) {
            (State::Fresh, true) => State::On,
            (State::Fresh, false) => State::Off,
            (State::Off, true) => State::Arriving(0),
            (State::Arriving(elapsed), _) if elapsed >= 2 * fade => State::On,
            (State::On, false) => State::Leaving(0),
            (State::Leaving(elapsed), _) if elapsed >= fade => State::Off,
            (state, _) => state,
        };
    }

    fn play(&mut self, channels: &mut [&mut [f32]], span: Range<usize>) {
        let count = span.len();
        let mut is_silent = true;
        for (history, channel) in self.channels.iter_mut().zip(&*channels) {
            history.piece_mut()[..count].copy_from_slice(&channel[span.clone()]);
            is_silent &= channel[span.clone()].iter().all(|&sample| sample == 0.0);
        }
        self.silent_frames = if is_silent { self.silent_frames.saturating_add(count) } else { 0 };

        let heard = &self.channels[..channels.len().min(self.channels.len())];
        let lets_all_through = self.is_bypassed && !self.plays_speakers;
        let peaks = if lets_all_through { Peaks::default() } else { self.finder.find(heard) };
        let mut gains = [1.0; PIECE];
        for (index, gain) in gains[..count].iter_mut().enumerate() {
            *gain = self.gain.next(peaks.sampled[index], peaks.found[index], peaks.at_nyquist[index]);
            self.lowest_gain = self.lowest_gain.min(*gain);
        }
        let shares = self.next_shares(count as i64);
        for (history, channel) in self.channels.iter_mut().zip(channels) {
            let delayed = history.delayed(self.latency_frames);
            for (index, sample) in channel[span.clone()].iter_mut().enumerate() {
                let (limited, share) = (f64::from(delayed[index]) * gains[index], shares[index]);
                *sample = (share * limited + (1.0 - share) * f64::from(*sample)) as f32;
            }
            history.advance(count);
        }
    }

    /// How much of the limited sound is heard in each frame of the next piece.
    fn next_shares(&mut self, frames: i64) -> [f64; PIECE] {
        match self.state {
            State::Arriving(elapsed) => {
                self.state = State::Arriving(elapsed + frames);
                self.fade.run_from(elapsed - self.fade.frames)
            }
            State::Leaving(elapsed) => {
                self.state = State::Leaving(elapsed + frames);
                self.fade.run_from(elapsed).map(|gone| 1.0 - gone)
            }
            _ => [1.0; PIECE],
        }
    }
}
