//! All-pass bands against excess phase. They cannot bring the bass forward, so they hold the treble back to it.

use std::f64::consts::{PI, TAU};

use crate::curve::average::{deviation, mean};
use crate::curve::grid::log_grid_hz;
use crate::filter::{Band, BandKind, ExcessZero, rounded};
use crate::fit::Progress;
use crate::fit::solver::{Landscape, descend};

/// The group delay is made even here.
const EVEN_HZ: (f64, f64) = (100.0, 8000.0);
const FREQ_HZ: (f64, f64) = (100.0, 12_000.0);
const Q: (f64, f64) = (0.3, 4.0);
const MOST_BANDS: usize = 8;
/// The bands start above each of these places in turn, as shares of their range.
const LOWEST_STARTS: [f32; 2] = [0.3, 0.7];
const STEPS: usize = 60;
/// More bands must take this share off what the unevenness was with none, for each one.
const WORTH_A_BAND: f64 = 0.03;

pub(crate) const NO_ALL_PASS: &str =
    "No all-pass band was added: none would help, or there is no room for one.";

/// No more than `most`. None, if they would hardly help.
pub(crate) fn all_pass_bands(zeros: &[ExcessZero], most: usize, rate_hz: f64) -> Vec<Band> {
    if zeros.is_empty() {
        return Vec::new();
    }
    let freqs_hz = log_grid_hz(EVEN_HZ.0, EVEN_HZ.1.min(0.4 * rate_hz), 1.06);
    let excess_ms =
        freqs_hz.iter().map(|&hz| zeros.iter().map(|zero| zero.group_delay_ms(hz)).sum()).collect();
    let delays = Delays { freqs_hz, excess_ms, rate_hz };
    let unevenness_ms = deviation(&delays.excess_ms);
    let price = |bands: &[Band]| {
        deviation(&delays.total_ms(bands)) + WORTH_A_BAND * unevenness_ms * bands.len() as f64
    };
    let mut bands = Vec::new();
    for count in 1..=most.min(MOST_BANDS) {
        for lowest in LOWEST_STARTS {
            let tried = delays.fit(count, lowest);
            if price(&tried) < price(&bands) {
                bands = tried;
            }
        }
    }
    bands.sort_by(|a, b| a.freq_hz().total_cmp(&b.freq_hz()));
    bands
}

struct Delays {
    freqs_hz: Vec<f64>,
    excess_ms: Vec<f64>,
    rate_hz: f64,
}

impl Delays {
    /// Each band has two coordinates from 0 to 1, for its frequency and its Q.
    fn fit(&self, count: usize, lowest: f32) -> Vec<Band> {
        let mut at = Vec::new();
        for index in 0..count {
            // Each band gives one cycle of delay, so a flat stretch takes bands that are evenly spaced in hertz.
            at.push(lowest + (1.0 - lowest) * ((index + 1) as f32).log((count + 1) as f32));
            at.push(0.3 + 0.5 * index as f32 / count as f32);
        }
        descend(self, &mut at, STEPS, &Progress::new());
        let tidy =
            |band: &Band| Band::clamped(band.kind(), band.freq_hz().round(), 0.0, rounded(band.q(), 3));
        self.bands(&at).iter().map(tidy).collect()
    }

    fn bands(&self, at: &[f32]) -> Vec<Band> {
        let between = |(low, high): (f64, f64), share: f32| low * (high / low).powf(share.into());
        let freq_hz = (FREQ_HZ.0, FREQ_HZ.1.min(0.4 * self.rate_hz));
        let band = |&[freq, q]: &[f32; 2]| {
            Band::clamped(BandKind::AllPass, between(freq_hz, freq), 0.0, between(Q, q))
        };
        at.as_chunks().0.iter().map(band).collect()
    }

    fn total_ms(&self, bands: &[Band]) -> Vec<f64> {
        let warp = |freq_hz: f64| (PI * freq_hz / self.rate_hz).tan();
        let centres = Vec::from_iter(bands.iter().map(|band| (warp(band.freq_hz()), band.q())));
        let at = |(&freq_hz, excess_ms): (&f64, &f64)| {
            let warped = warp(freq_hz);
            // The analog all-pass's radians for each unit of warped frequency.
            let turn = |&(centre, q): &(f64, f64)| {
                let square = (warped / centre).powi(2);
                2.0 * (1.0 + square) / (q * centre * ((1.0 - square).powi(2) + square / (q * q)))
            };
            let warped_a_hertz = (1.0 + warped * warped) * PI / self.rate_hz;
            let radians_a_hertz = centres.iter().map(turn).sum::<f64>() * warped_a_hertz;
            excess_ms + 1000.0 * radians_a_hertz / TAU
        };
        self.freqs_hz.iter().zip(&self.excess_ms).map(at).collect()
    }
}

impl Landscape for Delays {
    fn misses(&self, at: &[f32], misses: &mut Vec<f32>) {
        let total_ms = self.total_ms(&self.bands(at));
        let mean_ms = mean(&total_ms);
        *misses = total_ms.iter().map(|delay_ms| (delay_ms - mean_ms) as f32).collect();
    }
}
