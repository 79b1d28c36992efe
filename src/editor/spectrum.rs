//! The live spectrum behind the curves. It runs on the editor's thread, and only while frames are drawn.

use std::collections::VecDeque;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

pub const POINTS: usize = 240;
pub const FLOOR_DB: f32 = -90.0;
/// About 6 Hz a bin at every sample rate.
const WINDOW_S: f64 = 0.16;
/// Hosts with long blocks leave gaps between deliveries that are not silence.
const STALL_S: f32 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Speed {
    Slow,
    Medium,
    Fast,
}

impl Speed {
    /// The time to cover 63 % of a rise, and the dB that a level falls in a second.
    fn rise_s_and_fall_db(self) -> (f32, f32) {
        match self {
            Self::Slow => (0.25, 15.0),
            Self::Medium => (0.04, 45.0),
            Self::Fast => (0.01, 135.0),
        }
    }
}

/// How the spectrum is drawn.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Manner {
    pub speed: Speed,
    /// The pivot is 1 kHz.
    pub tilt_db_per_octave: f32,
}

impl Default for Manner {
    /// Music falls by about this much an octave, so it is drawn level.
    fn default() -> Self {
        Self { speed: Speed::Medium, tilt_db_per_octave: 4.5 }
    }
}

/// The frequency of a point, or of a place between points.
pub fn point_hz(point: f32) -> f32 {
    20.0 * 1000f32.powf(point / (POINTS - 1) as f32)
}

/// Holds no memory until the first samples come, since most instances never open their editor.
#[derive(Default)]
pub struct Spectrum(Option<Box<Analyser>>);

impl Spectrum {
    /// Takes the samples that arrived in the last `elapsed_s`, if any did.
    pub fn advance(&mut self, samples: &[f32], rate_hz: f64, elapsed_s: f32, manner: Manner) {
        if !samples.is_empty() && self.0.as_ref().is_none_or(|analyser| analyser.rate_hz != rate_hz) {
            self.0 = Some(Box::new(Analyser::new(rate_hz)));
        }
        if let Some(analyser) = &mut self.0 {
            analyser.advance(samples, elapsed_s, manner);
        }
    }

    /// The level at each point, or nothing once it has all fallen to the floor.
    pub fn levels_db(&self) -> Option<&[f32; POINTS]> {
        let shown_db = &self.0.as_ref()?.shown_db;
        shown_db.iter().any(|&level_db| level_db > FLOOR_DB).then_some(shown_db)
    }
}

struct Analyser {
    rate_hz: f64,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    samples: VecDeque<f32>,
    windowed: Vec<f32>,
    bins: Vec<Complex32>,
    since_samples_s: f32,
    newest_db: [f32; POINTS],
    shown_db: [f32; POINTS],
}

impl Analyser {
    fn new(rate_hz: f64) -> Self {
        let size = ((rate_hz * WINDOW_S) as usize).next_power_of_two().clamp(1024, 65_536);
        let fft = RealFftPlanner::new().plan_fft_forward(size);
        // A Hann window, scaled so that a full-scale sine reads 0 dB.
        let hann =
            |i: usize| (std::f32::consts::PI * i as f32 / size as f32).sin().powi(2) * 4.0 / size as f32;
        Self {
            rate_hz,
            window: (0..size).map(hann).collect(),
            samples: vec![0.0; size].into(),
            windowed: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            fft,
            since_samples_s: 0.0,
            newest_db: [FLOOR_DB; POINTS],
            shown_db: [FLOOR_DB; POINTS],
        }
    }

    fn advance(&mut self, samples: &[f32], elapsed_s: f32, manner: Manner) {
        self.since_samples_s = if samples.is_empty() { self.since_samples_s + elapsed_s } else { 0.0 };
        if !samples.is_empty() {
            let newest = &samples[samples.len().saturating_sub(self.window.len())..];
            self.samples.drain(..newest.len());
            self.samples.extend(newest.iter().map(|&sample| if sample.is_finite() { sample } else { 0.0 }));
            self.analyse(manner.tilt_db_per_octave);
        } else if self.since_samples_s > STALL_S {
            self.newest_db.fill(FLOOR_DB);
            self.samples.iter_mut().for_each(|sample| *sample = 0.0);
        }
        let (rise_s, fall_db_per_s) = manner.speed.rise_s_and_fall_db();
        let rise = 1.0 - (-elapsed_s / rise_s).exp();
        for (shown, &newest) in self.shown_db.iter_mut().zip(&self.newest_db) {
            let fallen = (*shown - fall_db_per_s * elapsed_s).max(newest);
            *shown = if newest > *shown { *shown + (newest - *shown) * rise } else { fallen };
        }
    }

    fn analyse(&mut self, tilt_db_per_octave: f32) {
        for ((windowed, sample), weight) in self.windowed.iter_mut().zip(&self.samples).zip(&self.window) {
            *windowed = sample * weight;
        }
        if self.fft.process(&mut self.windowed, &mut self.bins).is_err() {
            return;
        }
        let bins_per_hz = (self.window.len() as f64 / self.rate_hz) as f32;
        let power = |bin: usize| self.bins.get(bin).map_or(0.0, Complex32::norm_sqr);
        for (point, level_db) in self.newest_db.iter_mut().enumerate() {
            let [low, centre, high] =
                [-0.5, 0.0, 0.5].map(|side| point_hz(point as f32 + side) * bins_per_hz);
            let between =
                power(centre as usize) * (1.0 - centre.fract()) + power(centre as usize + 1) * centre.fract();
            let highest = (low.ceil() as usize..=high as usize).map(power).fold(between, f32::max);
            let tilt_db = tilt_db_per_octave * (point_hz(point as f32) / 1000.0).log2();
            *level_db = (10.0 * highest.min(1e6).log10() + tilt_db).max(FLOOR_DB);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sine_stands_at_its_frequency_and_level_and_then_falls_away() {
        for rate_hz in [44_100.0, 192_000.0] {
            let phase = |i: u32| std::f64::consts::TAU * 1000.0 * f64::from(i) / rate_hz;
            let sine: Vec<f32> = (0..65_536).map(|i| 0.1 * phase(i).sin() as f32).collect();
            let mut spectrum = Spectrum::default();
            spectrum.advance(&sine, rate_hz, 1.0, Manner::default());
            let levels = spectrum.levels_db().unwrap();
            let peak = (0..POINTS).max_by(|&a, &b| levels[a].total_cmp(&levels[b])).unwrap();
            assert!((point_hz(peak as f32) / 1000.0 - 1.0).abs() < 0.03);
            assert!((levels[peak] + 20.0).abs() < 1.5, "{}", levels[peak]);
            (0..150).for_each(|_| spectrum.advance(&[], rate_hz, 0.02, Manner::default()));
            assert!(spectrum.levels_db().is_none());
        }
    }
}
