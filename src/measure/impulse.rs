//! From an impulse response to a measurement: find the onset, window, transform.

use std::f64::consts::TAU;

use super::decay::decay;
use super::recognition::is_an_impulse;
use super::{MeasureError, Signal, fade, peak, spectrum};
use crate::curve::{Curve, Impulse, MeasuredPhase, TimeReference};
use crate::filter::power_to_db;
use crate::fit::Measurement;

/// The direct sound is the first peak of this share of the highest. A reflection may be the louder,
/// and the ripple before a band-limited pulse stays below it.
const ONSET_SHARE: f64 = 0.4;
/// The window around the onset. It is flat but for the outer half of each side.
const BEFORE_S: f64 = 0.125;
pub(super) const AFTER_S: f64 = 0.7;
/// Bins this close put several in each cell of the standard grid from about 25 Hz.
const BIN_HZ: f64 = 0.1;
/// The peaks, in dBFS, to which programs normalise, and how closely a 16-bit file keeps them.
const SET_PEAKS_DB: [f64; 6] = [0.0, -0.1, -0.3, -0.5, -1.0, -3.0];
const SET_PEAK_SLACK_DB: f64 = 0.001;

/// The response, the arrival time and the decay in an impulse response.
pub fn from_impulse_response(name: &str, response: Signal) -> Result<Measurement, MeasureError> {
    let samples = response.checked(MeasureError::Silent)?;
    if !is_an_impulse(&samples, response.rate_hz) {
        return Err(MeasureError::NotAnImpulse);
    }
    let mut measured = measurement(name, &samples, response.rate_hz, (0.0, response.rate_hz / 2.0), 0)?;
    measured.decay = decay(&samples, onset(&samples), response.rate_hz);
    measured.is_normalised = has_a_set_peak(response.samples);
    Ok(measured)
}

/// Whether the peak is where only normalising would put it.
pub(super) fn has_a_set_peak(samples: &[f32]) -> bool {
    let peak = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
    let peak_db = power_to_db(f64::from(peak).powi(2));
    SET_PEAKS_DB.iter().any(|set_db| (peak_db - set_db).abs() < SET_PEAK_SLACK_DB)
}

/// The index of the direct sound's peak.
pub(super) fn onset(samples: &[f64]) -> usize {
    let threshold = ONSET_SHARE * peak(samples);
    let first = samples.iter().position(|sample| sample.abs() >= threshold).unwrap_or(0);
    let is_rising = |pair: &&[f64]| pair[1].abs() > pair[0].abs() && pair[0] * pair[1] > 0.0;
    first + samples[first..].windows(2).take_while(is_rising).count()
}

/// `time_zero` is the index at which the sound was sent.
pub(super) fn measurement(
    name: &str,
    samples: &[f64],
    rate_hz: f64,
    band_hz: (f64, f64),
    time_zero: usize,
) -> Result<Measurement, MeasureError> {
    let onset = onset(samples);
    let (before, after) = (BEFORE_S * rate_hz, AFTER_S * rate_hz);
    let window = |index: usize| {
        let offset = index as f64 - onset as f64;
        fade(2.0 * (1.0 + offset / before)) * fade(2.0 * (1.0 - offset / after))
    };
    let span = onset.saturating_sub(before as usize)..samples.len().min(onset + after as usize);
    let windowed: Vec<f64> = span.clone().map(|index| samples[index] * window(index)).collect();
    let size = ((rate_hz / BIN_HZ) as usize).next_power_of_two();
    let bins = spectrum(&windowed, size);
    let points = bins
        .iter()
        .enumerate()
        .map(|(bin, value)| (bin as f64 * rate_hz / size as f64, power_to_db(value.norm_sqr())));
    let curve = Curve::new(points.filter(|(freq_hz, _)| (band_hz.0..=band_hz.1).contains(freq_hz)))
        .map_err(|_| MeasureError::NoSweep)?;

    let curve = curve.thinned_to(&curve.power_averaged());

    // The phase is taken as if the sound had arrived at once, and the delay is kept beside it.
    let phase_near = |&freq_hz: &f64| {
        let bin = ((freq_hz / rate_hz * size as f64).round() as usize).min(bins.len() - 1);
        let cycles_a_sample = bin as f64 / size as f64;
        let radians = bins[bin].arg() + TAU * cycles_a_sample * (onset - span.start) as f64;
        (cycles_a_sample * rate_hz, radians.to_degrees())
    };
    let to_ms = |samples: f64| (samples - time_zero as f64) * 1000.0 / rate_hz;
    let phase = MeasuredPhase::new(
        curve.freqs_hz().iter().map(phase_near),
        to_ms(onset as f64),
        TimeReference::StartOfFile,
    );

    let mut measurement = Measurement::new(name, curve).with_phase(phase);
    measurement.arrival_ms = Some(to_ms(onset as f64 + fraction(samples, onset)));
    measurement.impulse = Some(Impulse::new(samples, rate_hz, onset, to_ms(onset as f64)));
    Ok(measurement)
}

/// Where the parabola through a peak and its neighbours has its top, in samples from the peak.
pub(super) fn fraction(samples: &[f64], index: usize) -> f64 {
    let at = |index: usize| samples.get(index).copied().unwrap_or(0.0);
    let (before, top, after) = (at(index.wrapping_sub(1)), at(index), at(index + 1));
    let bend = before - 2.0 * top + after;
    if bend * top < 0.0 { (0.5 * (before - after) / bend).clamp(-0.5, 0.5) } else { 0.0 }
}
