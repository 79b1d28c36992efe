//! Two drivers around their crossover: the delay and the polarity that put them in step, and how even they then are.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::chain::Chain;
use super::driver::Driver;
use crate::curve::average::{mean, rms};
use crate::curve::grid::{self, standard_grid_hz};
use crate::curve::smooth::moving_average;
use crate::filter::power_to_db;

/// How far drivers are moved against each other at most: 3.4 m of air.
const REACH_MS: f64 = 10.0;
/// Two drivers meet within this many times their crossover, to either side.
const WIDTH: f64 = 2.5;

pub(super) struct Meeting {
    freqs_hz: &'static [f64],
    /// For each seat and each of those frequencies, the lower driver's pressure and the upper one's.
    seats: Vec<Vec<(Complex64, Complex64)>>,
    rate_hz: f64,
}

impl Meeting {
    /// Each driver plays through its chain.
    pub fn new(lower: (&Driver, &Chain), upper: (&Driver, &Chain), crossover_hz: f64, rate_hz: f64) -> Self {
        let span = grid::span_of(crossover_hz / WIDTH, crossover_hz * WIDTH);
        let freqs_hz = &standard_grid_hz()[span.clone()];
        let [lower, upper] = [lower, upper].map(|(driver, chain)| {
            let drive = chain.drive_at(freqs_hz, rate_hz);
            let heard = driver.seats.iter().map(|seat| {
                Vec::from_iter(span.clone().zip(&drive).map(|(point, drive)| seat.at(point) * drive))
            });
            Vec::from_iter(heard)
        });
        let seats = lower.into_iter().zip(upper).map(|(lower, upper)| lower.into_iter().zip(upper).collect());
        Self { freqs_hz, seats: seats.collect(), rate_hz }
    }

    /// The upper driver's delay and polarity with which the two are most nearly in step at the first seat. A delay
    /// that is a cycle off agrees at one frequency only, and so loses.
    pub fn best_shift(&self) -> Chain {
        // Its angle is how far the two are out of step. It is largest where they are equally loud.
        let product = |(lower, upper): &(Complex64, Complex64)| {
            lower * upper.conj() / (lower.norm() + upper.norm()).powi(2)
        };
        let products = Vec::from_iter(self.seats[0].iter().map(product));
        let agreement = |delay_ms: f64| {
            let turned = |(product, hz): (&Complex64, &f64)| {
                (product * Complex64::cis(TAU * hz * delay_ms / 1000.0)).re
            };
            products.iter().zip(self.freqs_hz).map(turned).sum::<f64>()
        };
        // Whole samples, so that every destination plays the same.
        let reach = (REACH_MS * self.rate_hz / 1000.0) as i32;
        let delays_ms = (-reach..=reach).map(|frames| 1000.0 * f64::from(frames) / self.rate_hz);
        let tried = delays_ms.map(|delay_ms| (delay_ms, agreement(delay_ms)));
        let (delay_ms, best) = tried.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap_or_default();
        Chain { delay_ms, is_inverted: best < 0.0, ..Chain::default() }
    }

    /// How far their sum is from the target's shape with that shift, as the mean of the seats.
    pub fn unevenness_db(&self, shape_db: &[f64]) -> f64 {
        let shift = self.best_shift().drive_at(self.freqs_hz, self.rate_hz);
        let at_seat = |pairs: &Vec<(Complex64, Complex64)>| {
            let powers = Vec::from_iter(
                pairs.iter().zip(&shift).map(|((lower, upper), shift)| (lower + upper * shift).norm_sqr()),
            );
            let smoothed = moving_average(&powers, |_| 1.0 / 6.0).into_iter().zip(self.freqs_hz);
            rms(smoothed.map(|(power, &hz)| power_to_db(power) - grid::value_at(shape_db, hz)))
        };
        mean(&Vec::from_iter(self.seats.iter().map(at_seat)))
    }
}
