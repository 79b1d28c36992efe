//! From a recorded sweep and the sweep that was played to an impulse response, with the checks that
//! keep a spoilt recording from becoming a confident, wrong EQ.

use realfft::num_complex::Complex64;

use super::decay::decay;
use super::dropouts::{dropout_s, is_treble_early};
use super::impulse::{measurement, onset};
use super::recognition::{concentration, is_spiky};
use super::recording_faults::{cliff_hz, is_clipped};
use super::{MeasureError, Signal, peak, samples_of, spectrum};
use crate::curve::average::{mean, median};
use crate::curve::grid::log_grid_hz;
use crate::fit::Measurement;

/// Division by the reference stops this far below its usual level, so that noise is not blown up
/// where it played nothing.
const REGULARISATION: f64 = 1e-4;
/// Where the reference is above this share of its usual level, the result is within 0.1 dB.
const USABLE_SHARE: f64 = 1e-2;
/// A response this smeared is tried at other speeds, and one of them must be this much sharper.
const SMEARED: f64 = 0.02;
const SHARPER: f64 = 5.0;
/// What happens when two of the usual sample rates are mixed up.
const SPEEDS: [f64; 6] = [48.0 / 44.1, 44.1 / 48.0, 2.0, 0.5, 96.0 / 44.1, 44.1 / 96.0];

/// The response and the arrival time in a recording of `reference`, which may be any broadband signal.
pub fn from_recording(name: &str, recording: Signal, reference: Signal) -> Result<Measurement, MeasureError> {
    let (recorded, played) =
        (recording.checked(MeasureError::Silent)?, reference.checked(MeasureError::SilentReference)?);
    let rate_hz = recording.rate_hz;
    if rate_hz != reference.rate_hz {
        return Err(MeasureError::RateMismatch { recording_hz: rate_hz, reference_hz: reference.rate_hz });
    }
    if is_clipped(&recorded, &played, rate_hz) {
        return Err(MeasureError::Clipped);
    }
    let (response, band_hz) = deconvolve(&recorded, &played, rate_hz);
    let sharpness = concentration(&response);
    if sharpness < SMEARED {
        let is_sharper = |&speed: &f64| {
            let other = deconvolve(&recorded, &at_speed(&played, speed), rate_hz).0;
            concentration(&other) > SHARPER * sharpness && is_spiky(&other)
        };
        if let Some(speed) = SPEEDS.into_iter().find(is_sharper) {
            return Err(MeasureError::WrongSpeed { speed });
        }
    }
    if !is_spiky(&response) {
        return Err(MeasureError::NoSweep);
    }
    let half_peak = 0.5 * peak(&played);
    let is_loud = |sample: &f64| sample.abs() > half_peak;
    let (first, last) =
        (played.iter().position(is_loud).unwrap_or(0), played.iter().rposition(is_loud).unwrap_or(0));
    let arrival = onset(&response);
    if arrival + first < played.len() || arrival + last >= played.len() + recorded.len() {
        return Err(MeasureError::Incomplete);
    }
    let mut measured = measurement(name, &response, rate_hz, band_hz, played.len())?;
    // Past the end of the recording there is no noise either, which would pass for more decay.
    measured.decay = decay(&response[..played.len() + recorded.len() - last], arrival, rate_hz);
    if let Some(freq_hz) = cliff_hz(measured.curve()) {
        return Err(MeasureError::BrokenOff { freq_hz });
    }
    match dropout_s(&recorded, &played, &response, arrival, rate_hz) {
        Some(time_s) => Err(MeasureError::Dropout { time_s }),
        None if is_treble_early(&response, arrival, rate_hz) => Err(MeasureError::LostSamples),
        None => Ok(measured),
    }
}

/// The impulse response, with time zero at index `played.len()`, and the band that it is good in.
fn deconvolve(recorded: &[f64], played: &[f64], rate_hz: f64) -> (Vec<f64>, (f64, f64)) {
    let size = (recorded.len() + played.len()).max(rate_hz as usize).next_power_of_two();
    let (bin_hz, reference) = (rate_hz / size as f64, spectrum(played, size));
    // Power for each octave rather than each hertz, in which a sweep is flat.
    let pink: Vec<f64> =
        reference.iter().enumerate().map(|(bin, value)| value.norm_sqr() * bin as f64).collect();
    let freqs_hz = log_grid_hz(10.0, 0.49 * rate_hz, 1.02);
    let level_at =
        |&freq_hz: &f64| mean(&pink[(freq_hz / 1.01 / bin_hz) as usize..=(freq_hz * 1.01 / bin_hz) as usize]);
    let levels: Vec<f64> = freqs_hz.iter().map(level_at).collect();
    let highest = peak(&levels);
    let usual = median(&levels.iter().copied().filter(|&level| level > 1e-4 * highest).collect::<Vec<_>>());
    let mut usable_hz =
        freqs_hz.iter().zip(&levels).filter(|(_, level)| **level > USABLE_SHARE * usual).map(|(hz, _)| *hz);
    let band_hz = (usable_hz.next().unwrap_or(0.0), usable_hz.next_back().unwrap_or(0.0));

    let mut quotient = spectrum(recorded, size);
    for (bin, value) in quotient.iter_mut().enumerate() {
        let divisor = (pink[bin] + REGULARISATION * usual).max(f64::MIN_POSITIVE);
        *value *= reference[bin].conj() * (bin as f64 / size as f64) / divisor;
    }
    quotient[size / 2] = Complex64::ZERO;
    let mut response = samples_of(quotient);
    response.rotate_right(played.len());
    (response, band_hz)
}

/// Linear interpolation is enough to tell whether a speed fits.
fn at_speed(samples: &[f64], speed: f64) -> Vec<f64> {
    let sample = |index: usize| {
        let place = index as f64 * speed;
        let pair = samples.get(place as usize..place as usize + 2)?;
        Some(pair[0] + (pair[1] - pair[0]) * place.fract())
    };
    (0..).map_while(sample).collect()
}
