//! Plays an aid for checking by ear, on the audio thread. It acts on the input, so that the aid is heard
//! through the EQ, and bypass and the banks compare it like any other sound.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use super::aid::{Aid, Part};
use super::fade::Fade;
use super::frames::Frame;
use crate::filter::db_to_amplitude;

/// How long a frequency takes to follow the pointer, and a level to swell.
const GLIDE_S: f64 = 0.03;
const SWELL_S: f64 = 0.2;
const SOLO_Q: (f64, f64) = (0.5, 20.0);
/// Pink noise is white noise through low-passes an octave apart, each 3 dB quieter than the one below.
const LOWEST_POLE_HZ: f64 = 10.0;
const POLES: usize = 12;

pub(super) struct AidPlayer {
    /// It stays until it has faded out.
    playing: Option<Aid>,
    /// How far into the fade it is, in frames.
    faded_in: i64,
    is_leaving: bool,
    fade: Fade,
    rate_hz: f64,
    /// These three glide to what the aid asks for.
    freq_hz: f64,
    amplitude: f64,
    damping: f64,
    phase: f64,
    noise: PinkNoise,
    /// Of a state-variable filter, which stays quiet while it is swept.
    states: [Frame; 2],
}

impl AidPlayer {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            playing: None,
            faded_in: 0,
            is_leaving: false,
            fade: Fade::new(rate_hz),
            rate_hz,
            freq_hz: 0.0,
            amplitude: 0.0,
            damping: 0.0,
            phase: 0.0,
            noise: PinkNoise::new(rate_hz),
            states: [[0.0; 2]; 2],
        }
    }

    pub fn is_playing(&self) -> bool {
        self.playing.is_some()
    }

    /// With no fade.
    pub fn cut(&mut self) {
        (self.playing, self.faded_in, self.is_leaving) = (None, 0, false);
    }

    pub fn process(&mut self, wanted: Option<Aid>, frames: &mut [Frame]) {
        let is_fresh = self.playing.is_none();
        if is_fresh || self.playing.map(Aid::kind) == wanted.map(Aid::kind) {
            self.playing = wanted;
        } else if self.faded_in == self.fade.frames {
            // A fade that turned round halfway would click, so each runs to its end.
            self.is_leaving = true;
        }
        let Some(aid) = self.playing else { return };
        let (freq_hz, amplitude, damping) = self.goals(aid);
        if is_fresh {
            (self.freq_hz, self.amplitude, self.damping) = (freq_hz, 0.0, damping);
            self.states = [[0.0; 2]; 2];
        }
        let [glide, swell] = [GLIDE_S, SWELL_S].map(|time_s| 1.0 / (time_s * self.rate_hz));
        for frame in frames {
            self.freq_hz += glide * (freq_hz - self.freq_hz);
            self.damping += glide * (damping - self.damping);
            self.amplitude += swell * (amplitude - self.amplitude);
            self.faded_in = (self.faded_in + if self.is_leaving { -1 } else { 1 }).clamp(0, self.fade.frames);
            let (own, share) = (self.next(aid, *frame), self.fade.at(self.faded_in));
            *frame = [0, 1].map(|ear| frame[ear] + share * (own[ear] - frame[ear]));
        }
        if self.is_leaving && self.faded_in == 0 {
            self.cut();
        }
    }

    /// The frequency, the amplitude and the filter's damping.
    fn goals(&self, aid: Aid) -> (f64, f64, f64) {
        let playable = |freq_hz: f32| f64::from(freq_hz).max(10.0).min(0.45 * self.rate_hz);
        match aid {
            Aid::Sine { freq_hz, level_db } => (playable(freq_hz), db_to_amplitude(level_db.into()), 0.0),
            Aid::Noise { level_db } => (0.0, db_to_amplitude(level_db.into()) * FRAC_1_SQRT_2, 0.0),
            Aid::Solo { part: Part::Around, freq_hz, q } => {
                (playable(freq_hz), 0.0, 1.0 / f64::from(q).clamp(SOLO_Q.0, SOLO_Q.1))
            }
            Aid::Solo { freq_hz, .. } => (playable(freq_hz), 0.0, 1.0 / FRAC_1_SQRT_2),
        }
    }

    fn next(&mut self, aid: Aid, input: Frame) -> Frame {
        match aid {
            Aid::Sine { .. } => {
                self.phase = (self.phase + TAU * self.freq_hz / self.rate_hz) % TAU;
                [self.amplitude * self.phase.sin(); 2]
            }
            Aid::Noise { .. } => [self.amplitude * self.noise.next(); 2],
            Aid::Solo { part, .. } => {
                let warp = (PI * self.freq_hz / self.rate_hz).tan();
                [0, 1].map(|ear| self.filtered(part, warp, ear, input[ear]))
            }
        }
    }

    /// No part has a gain above 1, so a solo is never louder than the whole.
    fn filtered(&mut self, part: Part, warp: f64, ear: usize, input: f64) -> f64 {
        // Scaled on the way in, since what a narrow band has stored would burst out if it were then widened.
        let input = if part == Part::Around { self.damping * input } else { input };
        let [band_state, low_state] = &mut self.states[ear];
        let high =
            (input - (self.damping + warp) * *band_state - *low_state) / (1.0 + warp * (self.damping + warp));
        let band = *band_state + warp * high;
        let low = *low_state + warp * band;
        (*band_state, *low_state) = (band + warp * high, low + warp * band);
        match part {
            Part::Below => low,
            Part::Around => band,
            Part::Above => high,
        }
    }
}

/// With an RMS of 1.
struct PinkNoise {
    random: fastrand::Rng,
    /// For each low-pass: how fast it follows, its weight in the sum, and its state.
    poles: [(f64, f64, f64); POLES],
}

impl PinkNoise {
    fn new(rate_hz: f64) -> Self {
        let mut poles: [(f64, f64, f64); POLES] = std::array::from_fn(|octave| {
            let pole_hz = LOWEST_POLE_HZ * (octave as f64).exp2();
            // The last stands for all that would follow it, whose weights add up to this much more.
            let rest = if octave == POLES - 1 { 1.0 / (1.0 - FRAC_1_SQRT_2) } else { 1.0 };
            (1.0 - (-TAU * pole_hz * rest / rate_hz).exp(), rest / pole_hz.sqrt(), 0.0)
        });
        // Two low-passes of one noise have this much in common. The noise itself has a variance of 1/12.
        let shared = |a: f64, b: f64| a * b / (a + b - a * b) / 12.0;
        let with_all = |&(a, own, _): &(f64, f64, f64)| -> f64 {
            poles.iter().map(|&(b, other, _)| own * other * shared(a, b)).sum()
        };
        let rms = poles.iter().map(with_all).sum::<f64>().sqrt();
        poles.iter_mut().for_each(|(_, weight, _)| *weight /= rms);
        Self { random: fastrand::Rng::with_seed(1), poles }
    }

    fn next(&mut self) -> f64 {
        let (white, mut sum) = (self.random.f64() - 0.5, 0.0);
        for (speed, weight, state) in &mut self.poles {
            *state += *speed * (white - *state);
            sum += *weight * *state;
        }
        sum
    }
}
