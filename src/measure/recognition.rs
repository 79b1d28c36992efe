//! Tells an impulse response from a recording. A loud knock makes any recording look like one at first sight.

use std::ops::Range;

use realfft::RealFftPlanner;

use super::{energy, hann, peak};
use crate::curve::grid::log_grid_hz;

/// Most of an impulse response lies in one stretch this long, however long its noise goes on.
const BODY_S: f64 = 1.0;
/// It has this share of its energy in its loudest 10 ms. A subwoofer in a ringing room needs 100 ms, and
/// then has more.
const PULSES: [(usize, f64); 2] = [(1, 0.08), (10, 0.25)];
const STEP_S: f64 = 0.01;
/// The frames in which a tone is looked for: long ones for the bass, and short ones for fast sweeps.
const FRAMES_S: [f64; 3] = [0.085, 0.042, 0.021];
/// A frame is a tone if this much of its energy lies around its highest bin.
const TONE_SHARE: f64 = 0.75;
/// What is 90 dB below the loudest frame may be a leftover of rounding.
const FAINTEST: f64 = 1e-9;
/// A sweep is followed over this many octaves and frames at least, and up to this bin, above which noise
/// cannot follow it by chance.
const SWEPT_OCTAVES: f64 = 1.5;
const SWEPT_FRAMES: usize = 12;
const SWEPT_BIN: f64 = 10.0;
/// It may vanish in a null, under a mode or under a knock, but must be there in this share of the frames.
const ON_COURSE: f64 = 0.75;
/// The speeds that are tried, in octaves a frame: from sweeps of a minute to sweeps of a second.
const SPEEDS: (f64, f64) = (0.007, 0.3);

pub(super) fn is_an_impulse(samples: &[f64], rate_hz: f64) -> bool {
    let energies: Vec<f64> = samples.chunks((STEP_S * rate_hz) as usize).map(energy).collect();
    let largest_share = |steps: usize| {
        let sums = energies.windows(steps.min(energies.len())).map(|stretch| stretch.iter().sum::<f64>());
        sums.fold(0.0, f64::max) / energies.iter().sum::<f64>()
    };
    // In a file of a few stretches, any sound has a large share in one of them.
    let has_pulse = |&(steps, share): &(usize, f64)| {
        largest_share(steps) >= share && (steps == 1 || energies.len() as f64 * share > 1.2 * steps as f64)
    };
    (PULSES.iter().any(has_pulse) || is_spiky(samples))
        && largest_share((BODY_S / STEP_S) as usize) > 0.5
        && !FRAMES_S.iter().any(|frame_s| has_sweep(&tones(samples, (frame_s * rate_hz) as usize)))
}

/// Whether one sample stands far above the rest, as no noise, music or sweep does.
pub(super) fn is_spiky(samples: &[f64]) -> bool {
    concentration(samples) * samples.len() as f64 > 400.0
}

/// The share of the energy that is in the highest sample.
pub(super) fn concentration(samples: &[f64]) -> f64 {
    peak(samples).powi(2) / energy(samples).max(f64::MIN_POSITIVE)
}

/// For each frame, its highest bin, if it is a single tone.
fn tones(samples: &[f64], length: usize) -> Vec<Option<f64>> {
    let length = length.next_power_of_two();
    let transform = RealFftPlanner::new().plan_fft_forward(length);
    let window = hann(length);
    let loudest = samples.chunks(length).map(energy).fold(0.0, f64::max);
    let mut bins = transform.make_output_vec();
    let tone = |frame: &[f64]| {
        let mut windowed: Vec<f64> =
            frame.iter().zip(&window).map(|(sample, weight)| sample * weight).collect();
        transform.process(&mut windowed, &mut bins).ok().filter(|()| energy(frame) > FAINTEST * loudest)?;
        // The lowest bins hold rumble and any offset.
        let powers: Vec<f64> = bins.iter().skip(2).map(|bin| bin.norm_sqr()).collect();
        let top = (0..powers.len()).max_by(|&a, &b| powers[a].total_cmp(&powers[b]))?;
        // A sweep moves while the frame lasts, so its peak is wider in the treble.
        let reach = 2 + top / 12;
        let around: f64 = powers[top.saturating_sub(reach)..powers.len().min(top + reach + 1)].iter().sum();
        (around > TONE_SHARE * powers.iter().sum::<f64>()).then_some((top + 2) as f64)
    };
    samples.windows(length).step_by(length / 2).map(tone).collect()
}

/// Whether the tones anywhere climb at a steady pace. A room's modes ring on at one pitch, or hop between a few.
fn has_sweep(tones: &[Option<f64>]) -> bool {
    let speeds = log_grid_hz(SPEEDS.0, SPEEDS.1, 1.05);
    let climbs = |start: usize, first_bin: f64, speed: f64| {
        let octaves = SWEPT_OCTAVES.max((SWEPT_BIN / first_bin).log2());
        let count = SWEPT_FRAMES.max((octaves / speed) as usize);
        let Some(tones) = tones.get(start..start + count) else { return false };
        let is_on_course = |part: Range<usize>| {
            let first = first_bin * (speed * part.start as f64).exp2();
            let course = std::iter::successors(Some(first), |bin| Some(bin * speed.exp2()));
            let is_stray = |(tone, bin): &(&Option<f64>, f64)| {
                tone.is_none_or(|tone| (tone - bin).abs() > 0.7 + 0.05 * bin)
            };
            let allowed = ((1.0 - ON_COURSE) * part.len() as f64) as usize;
            tones[part].iter().zip(course).filter(is_stray).nth(allowed).is_none()
        };
        // Rumble alone could follow the start.
        is_on_course(0..count) && is_on_course(2 * count / 3..count)
    };
    let mut starts = tones.iter().enumerate().filter_map(|(start, tone)| Some((start, (*tone)?)));
    starts.any(|(start, first_bin)| speeds.iter().any(|&speed| climbs(start, first_bin, speed)))
}
