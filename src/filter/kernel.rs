//! The FIR part of a correction. It is stored as what it undoes, and so has exact taps for any sample rate.

use std::f64::consts::{LN_10, PI};
use std::sync::Arc;

use realfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::excess::{ExcessZero, Reflection};
use super::fir::{convolved, fade, minimum_phase, run_sections, samples_of, spectrum};
use super::{Band, coefficients, db_to_amplitude};

/// How far a linear-phase kernel looks ahead.
const LINEAR_LEAD_MS: f64 = 340.0;
/// A band's phase is undone only if it has died away in that time, which takes this many time constants.
const TIME_CONSTANTS: f64 = 4.0;
/// A canceller is cut off after this many of its reflection's delays, where it has fallen by 50 dB or more.
const CANCELLER_DELAYS: f64 = 12.0;
const MOST_ZEROS: usize = 16;
/// What cutting a kernel off can add to its gain.
const RIPPLE_DB: f64 = 0.03;

/// An FIR filter.
#[derive(Debug, Clone, PartialEq)]
pub struct Kernel {
    pub taps: Arc<[f64]>,
    /// The tap that stands for no delay.
    pub latency_frames: usize,
}

/// A correction of phase or of a reflection, which plays as convolution ahead of the bands. Only a fit makes one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct FirCorrection(Design);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase", deny_unknown_fields)]
enum Design {
    /// It undoes the phase of the bells and shelves, whichever those are by now.
    Linear,
    /// For left and right, or for each input of a system.
    Undoing(Vec<Undone>),
}

/// What the kernel of one channel undoes.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Undone {
    pub zeros: Vec<ExcessZero>,
    pub reflection: Option<Reflection>,
}

impl FirCorrection {
    pub(crate) const LINEAR: Self = Self(Design::Linear);

    /// Nothing, if no channel has anything to undo.
    pub(crate) fn undoing(channels: Vec<Undone>) -> Option<Self> {
        channels
            .iter()
            .any(|channel| *channel != Undone::default())
            .then_some(Self(Design::Undoing(channels)))
    }

    pub(crate) fn is_linear_phase(&self) -> bool {
        self.0 == Design::Linear
    }

    pub(crate) fn channels(&self) -> &[Undone] {
        match &self.0 {
            Design::Linear => &[],
            Design::Undoing(channels) => channels,
        }
    }

    /// A new channel for each of these, with what that one has here.
    pub(crate) fn of_channels(&self, indices: &[usize]) -> Option<Self> {
        if self.is_linear_phase() {
            return Some(Self::LINEAR);
        }
        Self::undoing(
            indices.iter().map(|&index| self.channels().get(index).cloned().unwrap_or_default()).collect(),
        )
    }

    /// One that was stored may not be.
    pub(crate) fn is_valid_for(&self, channels: usize) -> bool {
        let is_valid = |channel: &Undone| {
            channel.zeros.len() <= MOST_ZEROS
                && channel.zeros.iter().all(|zero| zero.is_valid())
                && channel.reflection.is_none_or(Reflection::is_valid)
        };
        self.is_linear_phase() || (self.channels().len() == channels && self.channels().iter().all(is_valid))
    }

    /// How far it looks ahead, which is the least that it delays the sound by.
    pub fn latency_ms(&self) -> f64 {
        // The slowest all-pass must have died away, after all of them have delayed it.
        let needed_ms = |channel: &Undone| {
            let times_ms = || channel.zeros.iter().map(|zero| zero.time_constant_ms());
            (7.0 * times_ms().fold(0.0, f64::max) + 3.0 * times_ms().sum::<f64>()).ceil()
        };
        if self.is_linear_phase() {
            LINEAR_LEAD_MS
        } else {
            self.channels().iter().map(needed_ms).fold(0.0, f64::max)
        }
    }

    /// No kernel's gain is higher at any frequency.
    pub(crate) fn peak_db(&self) -> f64 {
        let gains =
            self.channels().iter().filter_map(|channel| channel.reflection).map(|reflection| reflection.gain);
        RIPPLE_DB - 20.0 * (1.0 - gains.fold(0.0, f64::max)).log10()
    }

    pub(crate) fn gain_db(&self, channel: usize, freq_hz: f64) -> f64 {
        let reflection = self.channels().get(channel).and_then(|channel| channel.reflection);
        reflection.map_or(0.0, |reflection| reflection.cancelling_db(freq_hz))
    }

    /// The kernel of a channel that has these bands. All channels' kernels have the same latency.
    pub(crate) fn kernel(&self, channel: usize, bands: &[Band], rate_hz: f64) -> Kernel {
        let lead = (self.latency_ms() * rate_hz / 1000.0).ceil() as usize;
        let taps = match self.channels().get(channel) {
            Some(Undone { zeros, reflection: None }) => backwards(zeros, lead, rate_hz),
            Some(Undone { zeros, reflection: Some(reflection) }) => {
                convolved(&backwards(zeros, lead, rate_hz), &canceller(*reflection, rate_hz))
            }
            None if self.is_linear_phase() => opposite_phase(bands, lead, rate_hz),
            None => backwards(&[], lead, rate_hz),
        };
        Kernel { taps: taps.into(), latency_frames: lead }
    }

    /// Names those of these bands that keep their own phase under linear phase.
    pub(crate) fn note_on_ringing<'a>(bands: impl Iterator<Item = &'a Band>) -> Option<String> {
        let mut places = Vec::from_iter(
            bands.filter(|band| Self::rings_too_long(band)).map(|band| band.freq_hz().round() as u32),
        );
        places.sort_unstable();
        places.dedup();
        let places = Vec::from_iter(places.iter().map(u32::to_string)).join(", ");
        (!places.is_empty()).then(|| {
            format!("Bands at {places} Hz ring too long for linear phase and keep their own, which suits a room's modes.")
        })
    }

    /// Whether a band rings for longer than a linear-phase kernel looks ahead.
    fn rings_too_long(band: &Band) -> bool {
        let sharpest_q = band.q() * db_to_amplitude(band.gain_db().abs() / 2.0);
        band.kind().has_gain()
            && TIME_CONSTANTS * 1000.0 * sharpest_q / (PI * band.freq_hz()) > LINEAR_LEAD_MS
    }
}

/// An all-pass that is played backwards is its own inverse.
fn backwards(zeros: &[ExcessZero], lead: usize, rate_hz: f64) -> Vec<f64> {
    let mut taps = vec![0.0; lead + 1];
    taps[0] = 1.0;
    run_sections(&Vec::from_iter(zeros.iter().map(|zero| zero.section(rate_hz))), &mut taps);
    taps.reverse();
    taps
}

/// It has no feedback, so no input can make it grow.
fn canceller(reflection: Reflection, rate_hz: f64) -> Vec<f64> {
    let length = ((10.0 + CANCELLER_DELAYS * reflection.delay_ms) * rate_hz / 1000.0) as usize;
    let size = (2 * length).next_power_of_two();
    let log_gain = |bin: usize| reflection.cancelling_db(bin as f64 * rate_hz / size as f64) * LN_10 / 20.0;
    let mut taps = minimum_phase(&Vec::from_iter((0..=size / 2).map(log_gain)));
    taps.truncate(length);
    taps
}

/// An all-pass that turns each frequency back by as much as the bands turn it. High-passes and their like keep
/// their phase, since undoing a slope's rings audibly.
fn opposite_phase(bands: &[Band], lead: usize, rate_hz: f64) -> Vec<f64> {
    let is_undone = |band: &&Band| band.kind().has_gain() && !FirCorrection::rings_too_long(band);
    let size = (4 * lead).next_power_of_two();
    let mut response = vec![0.0; size];
    response[0] = 1.0;
    run_sections(
        &coefficients(&Vec::from_iter(bands.iter().filter(is_undone).copied()), rate_hz),
        &mut response,
    );
    let turned_back = |bin: &Complex64| bin.conj() / (bin.norm().max(1e-300) * size as f64);
    let around_zero = samples_of(spectrum(&response, size).iter().map(turned_back).collect());
    let window = |index: usize| fade(8.0 * index.min(2 * lead - index) as f64 / lead as f64);
    (0..=2 * lead).map(|index| window(index) * around_zero[(size + index - lead) % size]).collect()
}
