//! The peak and the loudness of a set of bands, in microseconds and without allocating, because
//! the preamp has to follow automation on the audio thread.

use std::f64::consts::PI;

use arrayvec::ArrayVec;

use super::mix::{CHAINS, MAX_MIX_BANDS};
use super::simd::vectorised;
use crate::filter::{Band, BandKind, Biquad, Channel, MAX_SECTIONS, db_to_amplitude, power_to_db};

/// The grid is even in ln tan(πf / rate), where a band's width depends on its Q alone.
const GRID_STEP: f64 = 0.06;
const LOWEST_HZ: f64 = 0.25;
const HIGHEST_PLACE: f64 = 7.0;
const END_PLACE: f64 = 30.0;
/// Offsets from a pole pair's frequency, in bandwidths.
const OFFSETS: [f64; 7] = [-1.5, -0.8, -0.3, 0.0, 0.3, 0.8, 1.5];
/// This many of the highest local peaks are searched more closely.
const CANDIDATES: usize = 6;
const ZOOMS: usize = 3;
const ZOOM_REACH: i32 = 4;
const LOUDNESS_HZ: std::ops::Range<f64> = 20.0..16_000.0;

/// A frequency, and how far from it a peak could hide.
#[derive(Clone, Copy)]
struct Point {
    place: f64,
    reach: f64,
}

pub(super) struct Levels {
    rate_hz: f64,
    /// The grid, followed by whatever the search in hand has added.
    points: Vec<Point>,
    warps: Vec<f64>,
    /// Pink noise under the K-weighting of ITU-R BS.1770, for each point of the grid.
    loudness_weights: Vec<f64>,
    sections: Vec<(Biquad, Channel)>,
    powers: [Vec<f64>; 4],
}

impl Levels {
    pub fn new(rate_hz: f64) -> Self {
        let lowest = place_of(LOWEST_HZ, rate_hz);
        let count = ((HIGHEST_PLACE - lowest) / GRID_STEP) as usize;
        let room =
            count + OFFSETS.len() * MAX_MIX_BANDS * MAX_SECTIONS + CANDIDATES * (2 * ZOOM_REACH as usize + 1);
        let mut points = Vec::with_capacity(room);
        points.extend((0..count).map(|i| Point { place: lowest + GRID_STEP * i as f64, reach: GRID_STEP }));
        // A broad shelf reaches its full gain only at 0 Hz or at Nyquist.
        (points[0].place, points[count - 1].place) = (-END_PLACE, END_PLACE);
        let weighting = [
            Band::clamped(BandKind::HighPass, 38.0, 0.0, 0.5).analog_response(),
            Band::clamped(BandKind::HighShelf, 1500.0, 4.0, 0.707).analog_response(),
        ];
        let weight = |point: &Point| {
            let angle = 2.0 * point.place.exp().atan();
            let freq_hz = angle * rate_hz / (2.0 * PI);
            let power: f64 = weighting.iter().map(|filter| filter(freq_hz).norm_sqr()).product();
            // Points crowd together towards Nyquist.
            if LOUDNESS_HZ.contains(&freq_hz) { power * angle.sin() / angle } else { 0.0 }
        };
        Self {
            rate_hz,
            loudness_weights: points.iter().map(weight).collect(),
            points,
            warps: Vec::with_capacity(room),
            sections: Vec::with_capacity(MAX_MIX_BANDS * MAX_SECTIONS),
            powers: [(); 4].map(|()| Vec::with_capacity(room)),
        }
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The highest gain of either channel. With bands on mid or side, it is an upper bound.
    pub fn peak_db(&mut self, bands: &[(Band, Channel)], trims_db: [f64; 2]) -> f64 {
        let grid = self.load(bands);
        for (Biquad { a1, a2, .. }, _) in &self.sections {
            // Only poles make a narrow peak.
            let (at_zero, at_nyquist) = (1.0 + a1 + a2, 1.0 - a1 + a2);
            let centre = (at_zero / at_nyquist).ln() / 2.0;
            let width = 2.0 * (1.0 - a2) / (at_zero * at_nyquist).sqrt();
            if width < 6.0 * GRID_STEP {
                self.points.extend(
                    OFFSETS.map(|offset| Point { place: centre + offset * width, reach: 0.7 * width }),
                );
            }
        }
        let is_crossed = bands.iter().any(|(_, channel)| channel.is_mid_or_side());
        let trims_db = if is_crossed { [trims_db[0].max(trims_db[1]); 2] } else { trims_db };
        let trims = trims_db.map(|trim_db| db_to_amplitude(2.0 * trim_db));
        let (mut highest, mut first) = (0.0_f64, 0);
        for _ in 0..=ZOOMS {
            self.evaluate(first);
            let [left, right, mid, side] = &self.powers;
            let total = |i: usize| (left[i] * trims[0]).max(right[i] * trims[1]) * mid[i].max(side[i]);
            let mut best = ArrayVec::<(f64, Point), { CANDIDATES + 1 }>::new();
            for i in 0..left.len() {
                if total(i) >= total(i.saturating_sub(1)) && total(i) >= total((i + 1).min(left.len() - 1)) {
                    let place = self.points[first + i].place;
                    let is_found = |(power, point): &(f64, Point)| {
                        (power / total(i) - 1.0).abs() < 1e-6 && (point.place - place).abs() < 8.0
                    };
                    // A level stretch must not use up the candidates.
                    if !best.iter().any(is_found) {
                        best.insert(
                            best.partition_point(|(power, _)| *power > total(i)),
                            (total(i), self.points[first + i]),
                        );
                        best.truncate(CANDIDATES);
                    }
                }
            }
            highest = best.iter().map(|(power, _)| *power).fold(highest, f64::max);
            self.points.truncate(grid);
            first = grid;
            for (_, Point { place, reach }) in best {
                let reach = reach / f64::from(ZOOM_REACH);
                self.points.extend(
                    (-ZOOM_REACH..=ZOOM_REACH).map(|i| Point { place: place + reach * f64::from(i), reach }),
                );
            }
        }
        power_to_db(highest.min(f64::MAX))
    }

    /// How much louder centred pink noise comes out.
    pub fn loudness_db(&mut self, bands: &[(Band, Channel)], gains_db: [f64; 2]) -> f64 {
        self.load(bands);
        self.evaluate(0);
        let [left, right, mid, _] = &self.powers;
        let gains = gains_db.map(|gain_db| db_to_amplitude(2.0 * gain_db) / 2.0);
        let weighted =
            |(i, weight): (usize, &f64)| weight * mid[i] * (left[i] * gains[0] + right[i] * gains[1]);
        let sum: f64 = self.loudness_weights.iter().enumerate().map(weighted).sum();
        power_to_db(sum.min(f64::MAX) / self.loudness_weights.iter().sum::<f64>())
    }

    /// Starts on new bands, and returns the length of the grid.
    fn load(&mut self, bands: &[(Band, Channel)]) -> usize {
        self.sections.clear();
        for (band, channel) in bands {
            self.sections.extend(band.sections(self.rate_hz).into_iter().map(|section| (section, *channel)));
        }
        self.points.truncate(self.loudness_weights.len());
        self.points.len()
    }

    /// Fills `powers` for the points from `first` on.
    fn evaluate(&mut self, first: usize) {
        self.warps.clear();
        self.warps.extend(self.points[first..].iter().map(|point| 1.0 / (1.0 + (-2.0 * point.place).exp())));
        vectorised(
            #[inline(always)]
            || {
                for (powers, chain) in self.powers.iter_mut().zip(CHAINS) {
                    powers.clear();
                    powers.resize(self.warps.len(), 1.0);
                    for (section, _) in self.sections.iter().filter(|(_, channel)| channel.applies_to(chain))
                    {
                        for (power, &warp) in powers.iter_mut().zip(&self.warps) {
                            *power *= section.power_at(warp);
                        }
                    }
                }
            },
        );
    }
}

fn place_of(freq_hz: f64, rate_hz: f64) -> f64 {
    (PI * freq_hz / rate_hz).tan().ln()
}
