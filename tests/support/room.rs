//! A synthetic room with two speakers, and a sound card and a microphone that are as bad as real ones.

use std::f64::consts::PI;

use fastrand::Rng;
use fiteq::filter::{Band, BandKind, Slope};
use realfft::RealFftPlanner;

use super::{RATE_HZ, band, bell, filtered, noise};

pub const DECAY_S: f64 = 0.35;
/// The sound's way from the left speaker and from the right, in frames.
pub const DISTANCES: [usize; 2] = [310, 377];
const RESPONSE_FRAMES: usize = 24_000;
/// Half the taps with which the microphone's clock reads between samples.
const REACH: usize = 24;
const PHASES: usize = 2048;

/// The direct sound, and reverberation that dies away in [`DECAY_S`], through a speaker with a mode.
pub fn response(seed: u64, distance: usize, colour: &[Band]) -> Vec<f32> {
    let mut random = Rng::with_seed(seed);
    let sample = |frame: usize| match frame.checked_sub(distance) {
        Some(0) => 0.5,
        Some(since @ 100..) => 0.006 * 1e-3_f64.powf(since as f64 / RATE_HZ / DECAY_S) * noise(&mut random),
        _ => 0.0,
    } as f32;
    let speaker = band(BandKind::HighPass, 45.0, 0.0, 0.707).with_slope(Slope::Db24);
    filtered(&Vec::from_iter((0..RESPONSE_FRAMES).map(sample)), &[&[speaker], colour].concat(), RATE_HZ)
}

pub fn responses() -> [Vec<f32>; 2] {
    let colours =
        [[bell(70.0, 10.0, 5.0), bell(2000.0, 3.0, 1.0)], [bell(110.0, 9.0, 6.0), bell(600.0, -3.0, 1.0)]];
    [0, 1].map(|side| response(side as u64, DISTANCES[side], &colours[side]))
}

pub fn convolved(a: &[f32], b: &[f32]) -> Vec<f32> {
    let (mut planner, size) = (RealFftPlanner::<f32>::new(), (a.len() + b.len()).next_power_of_two());
    let [forward_a, forward_b] = [a, b].map(|samples| {
        let (mut padded, transform) = (samples.to_vec(), planner.plan_fft_forward(size));
        let mut bins = transform.make_output_vec();
        padded.resize(size, 0.0);
        transform.process(&mut padded, &mut bins).unwrap();
        bins
    });
    let mut product = Vec::from_iter(forward_a.iter().zip(forward_b).map(|(a, b)| a * b / size as f32));
    let mut samples = vec![0.0; size];
    planner.plan_fft_inverse(size).process(&mut product, &mut samples).unwrap();
    samples.truncate(a.len() + b.len() - 1);
    samples
}

/// From the plugin's output back to its input.
pub struct Room {
    pub responses: [Vec<f32>; 2],
    pub latency_frames: usize,
    /// How much faster the microphone's clock runs.
    pub drift_ppm: f64,
    pub noise_dbfs: f64,
    /// The sound at the microphone, by the output's clock. The last frames that were played may still be waiting.
    air: Vec<f32>,
    waiting: [Vec<f32>; 2],
    in_the_air: usize,
    recorded: usize,
    taps: Vec<[f32; 2 * REACH]>,
    random: Rng,
}

impl Room {
    /// With 30 ms of latency, 50 ppm of drift and noise at −60 dBFS.
    pub fn new() -> Self {
        let taps = |phase: usize| {
            std::array::from_fn(|tap| {
                let offset = tap as f64 - (REACH - 1) as f64 - phase as f64 / PHASES as f64;
                let sinc = if offset == 0.0 { 1.0 } else { (PI * offset).sin() / (PI * offset) };
                (sinc * (PI / 2.0 * offset / REACH as f64).cos().powi(2)) as f32
            })
        };
        Self {
            responses: responses(),
            latency_frames: 1440,
            drift_ppm: 50.0,
            noise_dbfs: -60.0,
            air: Vec::new(),
            waiting: Default::default(),
            in_the_air: 0,
            recorded: 0,
            taps: (0..PHASES).map(taps).collect(),
            random: Rng::with_seed(9),
        }
    }

    pub fn play(&mut self, output: &[Vec<f32>; 2]) {
        self.waiting.iter_mut().zip(output).for_each(|(waiting, ear)| waiting.extend(ear));
    }

    fn let_into_the_air(&mut self) {
        let frames = self.waiting[0].len();
        self.air.resize(self.in_the_air + frames + RESPONSE_FRAMES, 0.0);
        for (sound, response) in std::mem::take(&mut self.waiting).iter().zip(&self.responses) {
            if sound.iter().any(|&sample| sample != 0.0) {
                let arriving = convolved(sound, response);
                self.air[self.in_the_air..].iter_mut().zip(arriving).for_each(|(air, sample)| *air += sample);
            }
        }
        self.in_the_air += frames;
    }

    pub fn record(&mut self, frames: usize) -> Vec<f32> {
        self.let_into_the_air();
        let noise_size = 10_f64.powf(self.noise_dbfs / 20.0);
        let mut heard = |frame: usize| {
            let place = frame as f64 / (1.0 + self.drift_ppm / 1e6) - self.latency_frames as f64;
            assert!(
                place + (REACH as f64) < (self.in_the_air + DISTANCES[0]) as f64,
                "this has not been played yet"
            );
            let near = (place as usize).checked_sub(REACH - 1).and_then(|first| self.air.get(first..));
            let taps = &self.taps[(place.fract() * PHASES as f64) as usize];
            let sound: f32 =
                near.unwrap_or_default().iter().zip(taps).map(|(sample, tap)| sample * tap).sum();
            sound + (noise_size * noise(&mut self.random)) as f32
        };
        let samples = (self.recorded..self.recorded + frames).map(&mut heard).collect();
        self.recorded += frames;
        samples
    }
}

/// The largest difference in dB between a measurement and a response that was played through the room. Both are
/// taken as their mean power over a 24th of an octave, around every point of the standard grid from 30 Hz to 18 kHz.
pub fn largest_miss_db(measured: &fiteq::fit::Measurement, response: &[f32]) -> f64 {
    const SIZE: usize = 1 << 21;
    let (transform, mut samples) = (RealFftPlanner::<f32>::new().plan_fft_forward(SIZE), response.to_vec());
    let mut bins = transform.make_output_vec();
    samples.resize(SIZE, 0.0);
    transform.process(&mut samples, &mut bins).unwrap();
    let true_power = |&freq_hz: &f64| {
        let [low, high] = [freq_hz / 1.005, freq_hz * 1.005]
            .map(|edge_hz| (edge_hz / RATE_HZ * SIZE as f64).round() as usize);
        bins[low..high].iter().map(|bin| f64::from(bin.norm_sqr())).sum::<f64>() / (high - low) as f64
    };
    let measured_power = |&freq_hz: &f64| 10_f64.powf(measured.curve().level_at(freq_hz) / 10.0);
    let miss_db = |three_hz: &[f64]| {
        let ratio =
            three_hz.iter().map(measured_power).sum::<f64>() / three_hz.iter().map(true_power).sum::<f64>();
        (10.0 * ratio.log10()).abs()
    };
    super::grid_between(30.0, 18_000.0).windows(3).map(miss_db).fold(0.0, f64::max)
}

/// The two measurements of a seat are the room's responses within 0.5 dB, and its delay within 0.05 ms.
#[track_caller]
pub fn assert_is_measured([left, right]: [&fiteq::fit::Measurement; 2], room: &Room) {
    let misses_db =
        [(left, 0), (right, 1)].map(|(measured, side)| largest_miss_db(measured, &room.responses[side]));
    let delay_ms = right.arrival_ms.unwrap() - left.arrival_ms.unwrap();
    let late_ms = delay_ms - 1000.0 * (DISTANCES[1] - DISTANCES[0]) as f64 / RATE_HZ;
    println!("The responses miss by {misses_db:.3?} dB, and the delay by {late_ms:.4} ms");
    assert!(misses_db.iter().all(|&miss_db| miss_db <= 0.5) && late_ms.abs() <= 0.05);
}
