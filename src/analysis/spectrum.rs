//! The average spectrum of a stream, by Welch's method.

use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use crate::curve::grid::{STANDARD_STEP, standard_grid_hz};
use crate::filter::power_to_db;

/// Bins this close tell 60 Hz from 80 Hz with room to spare.
const BIN_HZ: f64 = 3.0;
const HOPS_PER_FRAME: usize = 4;
/// Frames below −100 dBFS are pauses, and do not count as time listened.
const SILENT_POWER: f32 = 1e-10;

/// Sums the power of one or more channels over time.
#[derive(Clone)]
pub struct AverageSpectrum {
    rate_hz: f64,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// For each channel: the samples that no frame has finished with, and the frames counted.
    channels: Vec<(Vec<f32>, usize)>,
    power: Vec<f64>,
}

impl AverageSpectrum {
    pub fn new(rate_hz: f64) -> Self {
        let rate_hz = if rate_hz.is_finite() { rate_hz.clamp(1000.0, 768_000.0) } else { 48_000.0 };
        let size = ((rate_hz / BIN_HZ) as usize).next_power_of_two();
        let window = (0..size)
            .map(|index| (std::f32::consts::PI * index as f32 / size as f32).sin().powi(2))
            .collect();
        Self {
            rate_hz,
            fft: RealFftPlanner::new().plan_fft_forward(size),
            window,
            channels: Vec::new(),
            power: vec![0.0; size / 2 + 1],
        }
    }

    /// Adds the next samples of one channel, counted from 0.
    pub fn push(&mut self, channel: usize, samples: &[f32]) {
        if self.channels.len() <= channel {
            self.channels.resize(channel + 1, (Vec::new(), 0));
        }
        let ((pending, frames), size) = (&mut self.channels[channel], self.window.len());
        pending.extend(
            samples.iter().map(|&sample| if sample.is_finite() { sample.clamp(-1e3, 1e3) } else { 0.0 }),
        );
        let mut used = 0;
        for frame in pending.windows(size).step_by(size / HOPS_PER_FRAME) {
            used += size / HOPS_PER_FRAME;
            let mut windowed: Vec<f32> =
                frame.iter().zip(&self.window).map(|(sample, weight)| sample * weight).collect();
            let mut bins = self.fft.make_output_vec();
            let is_audible =
                windowed.iter().map(|sample| sample * sample).sum::<f32>() > SILENT_POWER * size as f32;
            if is_audible && self.fft.process(&mut windowed, &mut bins).is_ok() {
                self.power.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += f64::from(bin.norm_sqr()));
                *frames += 1;
            }
        }
        pending.drain(..used);
    }

    /// How long there has been sound.
    pub fn seconds(&self) -> f64 {
        let frames = self.channels.iter().map(|(_, frames)| *frames).max().unwrap_or(0);
        (frames * self.window.len() / HOPS_PER_FRAME) as f64 / self.rate_hz
    }

    /// The power in dB for each octave, so that pink noise is flat, on the standard grid.
    pub fn levels_db(&self) -> Vec<f64> {
        self.smoothed_db(|_| 0.0)
    }

    /// The same, averaged in power over a width in octaves. Past Nyquist it is silence.
    pub(super) fn smoothed_db(&self, octaves_at: impl Fn(f64) -> f64) -> Vec<f64> {
        let size = self.window.len() as f64;
        let frames = self.channels.iter().map(|(_, frames)| frames).sum::<usize>().max(1) as f64;
        let level_db = |&freq_hz: &f64| {
            let centre = freq_hz / self.bin_hz();
            let half =
                (centre * (self.width_hz(freq_hz, octaves_at(freq_hz)) / freq_hz) / 2.0).min(centre - 0.5);
            let (low, high) = (centre - half + 0.5, centre + half + 0.5);
            let covered = |bin: usize| {
                (high.min(bin as f64 + 1.0) - low.max(bin as f64))
                    * self.power.get(bin).unwrap_or(&0.0)
                    * bin as f64
            };
            let per_ln_hz = (low as usize..=high as usize).map(covered).sum::<f64>() / (high - low);
            // A Hann window keeps 3/8 of the power, and half of it is at negative frequencies.
            power_to_db(per_ln_hz * std::f64::consts::LN_2 * 2.0 / (0.375 * size * size * frames))
        };
        standard_grid_hz().iter().map(level_db).collect()
    }

    /// The standard deviation in dB that noise alone gives a level averaged over a width in octaves.
    pub(super) fn scatter_db(&self, freq_hz: f64, octaves: f64) -> f64 {
        let width_hz = self.width_hz(freq_hz, octaves).hypot(2.0 * self.bin_hz());
        10.0 / std::f64::consts::LN_10 / (width_hz * self.seconds()).max(1e-6).sqrt()
    }

    /// No level is finer than a bin or a cell of the grid.
    fn width_hz(&self, freq_hz: f64, octaves: f64) -> f64 {
        (freq_hz * (octaves * std::f64::consts::LN_2).max(STANDARD_STEP - 1.0)).max(self.bin_hz())
    }

    fn bin_hz(&self) -> f64 {
        self.rate_hz / self.window.len() as f64
    }
}
