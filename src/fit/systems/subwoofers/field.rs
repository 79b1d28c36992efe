//! The bass at every seat, for any settings of the subwoofers. A search asks this some 50,000 times, so it is in
//! `f32`, and in plain loops that the compiler turns into vector instructions.

use std::f32::consts::{LN_2, LN_10, PI, SQRT_2};

use super::setting::{Filter, Setting};
use crate::curve::standard_grid_hz;
use crate::filter::{db_to_amplitude, vectorised};
use crate::fit::systems::survey::Survey;

/// A complex number for each frequency.
#[derive(Clone)]
struct Phasors {
    re: Vec<f32>,
    im: Vec<f32>,
}

pub(super) struct Field {
    pub freqs_hz: Vec<f32>,
    /// By seat, and then by subwoofer.
    responses: Vec<Vec<Phasors>>,
}

impl Field {
    /// At these points of the standard grid.
    pub fn new(survey: &Survey, points: &[usize]) -> Self {
        let seats_of = |&index: &usize| &survey.speakers[index].seats;
        let all = survey.subwoofers.iter().flat_map(seats_of);
        // Levels in dB SPL would leave little of an `f32`'s range for their squares.
        let loudest_db =
            all.flat_map(|seat| points.iter().map(|&point| seat.levels_db[point])).fold(f64::MIN, f64::max);
        let phasors = |index: &usize, seat: usize| {
            let pressures =
                points.iter().map(|&point| seats_of(index)[seat].at(point) / db_to_amplitude(loudest_db));
            let (re, im) = pressures.map(|pressure| (pressure.re as f32, pressure.im as f32)).unzip();
            Phasors { re, im }
        };
        let at_seat = |seat| survey.subwoofers.iter().map(|index| phasors(index, seat)).collect();
        Self {
            freqs_hz: points.iter().map(|&point| standard_grid_hz()[point] as f32).collect(),
            responses: (0..survey.seat_count()).map(at_seat).collect(),
        }
    }

    /// The levels at the first seat, then at the second and so on. At each frequency they are for the same drive
    /// of the subwoofer that works hardest, since what all of them lose alike an EQ gives back.
    pub fn levels_db(&self, settings: &[Setting], levels_db: &mut Vec<f32>) {
        vectorised(
            #[inline(always)]
            || {
                let count = self.freqs_hz.len();
                let (mut drives, mut hardest) = (Vec::with_capacity(settings.len()), vec![0.0_f32; count]);
                for setting in settings {
                    let drive = drive(setting, &self.freqs_hz);
                    for (hardest, (re, im)) in hardest.iter_mut().zip(drive.re.iter().zip(&drive.im)) {
                        *hardest = hardest.max(re * re + im * im);
                    }
                    drives.push(drive);
                }
                let mut sum = Phasors { re: vec![0.0; count], im: vec![0.0; count] };
                levels_db.resize(count * self.responses.len(), 0.0);
                for (responses, levels_db) in self.responses.iter().zip(levels_db.chunks_exact_mut(count)) {
                    sum.set_to_sum_of_products(responses, &drives);
                    for (level_db, ((re, im), hardest)) in
                        levels_db.iter_mut().zip(sum.re.iter().zip(&sum.im).zip(&hardest))
                    {
                        *level_db = quick_db((re * re + im * im) / hardest + 1e-12);
                    }
                }
            },
        );
    }
}

/// So far below the sample rate, a cookbook filter is its analog prototype.
#[inline(always)]
fn drive(setting: &Setting, freqs_hz: &[f32]) -> Phasors {
    let gain = db_to_amplitude(setting.gain_db.into()) as f32 * if setting.is_inverted { -1.0 } else { 1.0 };
    let mut drive = Phasors { re: vec![0.0; freqs_hz.len()], im: vec![0.0; freqs_hz.len()] };
    for ((re, im), freq_hz) in drive.re.iter_mut().zip(&mut drive.im).zip(freqs_hz) {
        let (cos, sin) = quick_turn(freq_hz * setting.delay_ms / 1000.0);
        (*re, *im) = (gain * cos, -gain * sin);
    }
    if let Some(Filter { freq_hz, q, .. }) = setting.all_pass {
        drive.filter(freqs_hz, freq_hz, -1.0 / q, 1.0 / q);
    }
    for Filter { freq_hz, q, gain_db } in setting.cuts {
        if gain_db < 0.0 {
            let half_gain = db_to_amplitude(f64::from(gain_db) / 2.0) as f32;
            drive.filter(freqs_hz, freq_hz, half_gain / q, 1.0 / (half_gain * q));
        }
    }
    drive
}

impl Phasors {
    /// Multiplies by (s² + zeros·s + 1) / (s² + poles·s + 1), with s = j·f / centre.
    #[inline(always)]
    fn filter(&mut self, freqs_hz: &[f32], centre_hz: f32, zeros: f32, poles: f32) {
        let per_hz = 1.0 / centre_hz;
        for ((re, im), freq_hz) in self.re.iter_mut().zip(&mut self.im).zip(freqs_hz) {
            let ratio = freq_hz * per_hz;
            let (real, above, below) = (1.0 - ratio * ratio, zeros * ratio, poles * ratio);
            let scale = 1.0 / (real * real + below * below);
            let (by_re, by_im) = ((real * real + above * below) * scale, real * (above - below) * scale);
            (*re, *im) = (*re * by_re - *im * by_im, *re * by_im + *im * by_re);
        }
    }

    #[inline(always)]
    fn set_to_sum_of_products(&mut self, first: &[Self], second: &[Self]) {
        self.re.fill(0.0);
        self.im.fill(0.0);
        for (a, b) in first.iter().zip(second) {
            let factors = a.re.iter().zip(&a.im).zip(b.re.iter().zip(&b.im));
            for ((re, im), ((a_re, a_im), (b_re, b_im))) in self.re.iter_mut().zip(&mut self.im).zip(factors)
            {
                *re += a_re * b_re - a_im * b_im;
                *im += a_re * b_im + a_im * b_re;
            }
        }
    }
}

/// The cosine and the sine of some whole turns and a part. The standard library's are calls, which stop vectorising.
#[inline(always)]
fn quick_turn(turns: f32) -> (f32, f32) {
    // Adding and taking away so large a number rounds to the nearest whole one.
    const ROUNDER: f32 = 12_582_912.0;
    // Half the angle is small enough for a short series, and is then doubled.
    let half = PI * (turns - (turns + ROUNDER - ROUNDER));
    let square = half * half;
    let series = |terms: [f32; 5]| terms.into_iter().fold(1.0, |rest, term| 1.0 - square * term * rest);
    let sin = half * series([1.0 / 110.0, 1.0 / 72.0, 1.0 / 42.0, 1.0 / 20.0, 1.0 / 6.0]);
    let cos = series([1.0 / 90.0, 1.0 / 56.0, 1.0 / 30.0, 1.0 / 12.0, 1.0 / 2.0]);
    (cos * cos - sin * sin, 2.0 * sin * cos)
}

/// A power in dB, for the same reason. The float's exponent gives the octaves, and a series the rest.
#[inline(always)]
fn quick_db(power: f32) -> f32 {
    let octaves = (power.to_bits() >> 23) as i32 - 127;
    let from_one_to_two = f32::from_bits(power.to_bits() & 0x007f_ffff | 0x3f80_0000);
    let ratio = (from_one_to_two - SQRT_2) / (from_one_to_two + SQRT_2);
    let square = ratio * ratio;
    let rest = 2.0 * ratio * (1.0 + square * (1.0 / 3.0 + square * (1.0 / 5.0 + square * (1.0 / 7.0))));
    ((octaves as f32 + 0.5) * LN_2 + rest) * (10.0 / LN_10)
}

#[cfg(test)]
mod tests {
    use super::super::setting::COORDINATES;
    use super::*;

    #[test]
    fn a_drive_is_what_its_chain_will_play() {
        let (mut random, freqs_hz) = (fastrand::Rng::with_seed(1), &standard_grid_hz()[..230]);
        for _ in 0..200 {
            let mut setting = Setting::at(&[(); COORDINATES].map(|()| random.f32()));
            for filter in setting.cuts.iter_mut().chain(&mut setting.all_pass) {
                *filter = Filter {
                    freq_hz: filter.freq_hz.round(),
                    q: filter.q.ceil(),
                    gain_db: filter.gain_db.round(),
                };
            }
            let quick = drive(&setting, &Vec::from_iter(freqs_hz.iter().map(|&hz| hz as f32)));
            for (point, exact) in setting.to_chain().drive_at(freqs_hz, 48_000.0).into_iter().enumerate() {
                let miss =
                    (exact.re - f64::from(quick.re[point])).hypot(exact.im - f64::from(quick.im[point]));
                assert!(miss < 2e-3 * exact.norm(), "{miss}");
            }
        }
    }

    #[test]
    fn the_quick_logarithm_is_right_to_a_ten_thousandth_of_a_db() {
        for level_db in (-1200..400).map(|tenths| f64::from(tenths) / 10.0) {
            assert!((f64::from(quick_db(10_f64.powf(level_db / 10.0) as f32)) - level_db).abs() < 1e-4);
        }
    }
}
