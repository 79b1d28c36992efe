//! The peak and the loudness of a stereo pair's bands. The audio thread needs them too, because the
//! preamp has to follow automation, so the quick search takes microseconds and does not allocate.

mod moving;

use std::f64::consts::PI;

pub(crate) use self::moving::MovingPeak;
use super::{Band, BandKind, Biquad, Channel, MAX_SECTIONS, db_to_amplitude, power_to_db, vectorised};

/// The four chains of bands in a stereo pair.
pub(crate) const CHAINS: [Channel; 4] = [Channel::Left, Channel::Right, Channel::Mid, Channel::Side];

/// The grid is even in ln tan(πf / rate), where a band's width depends on its Q alone.
const GRID_STEP: f64 = 0.06;
const LOWEST_HZ: f64 = 0.25;
const HIGHEST_PLACE: f64 = 7.0;
const END_PLACE: f64 = 30.0;
/// No real sample rate needs this many.
const MOST_GRID_POINTS: usize = 1000;
/// Only poles of less than this width make a peak that can hide between two points of the grid.
const NARROW: f64 = 6.0 * GRID_STEP;
/// Offsets from a pole pair's frequency, in bandwidths.
const OFFSETS: [f64; 7] = [-1.5, -0.8, -0.3, 0.0, 0.3, 0.8, 1.5];
/// A zoom looks at this many points on each side of a peak, and so comes this many times closer.
const ZOOM_REACH: i32 = 4;
/// The points lie so close that no zoom can raise a peak from this share of the highest power (3 dB less) to the top.
const HOPELESS_SHARE: f64 = 0.5;
const LOUDNESS_HZ: std::ops::Range<f64> = 20.0..16_000.0;

/// How hard a peak is searched for.
#[derive(Clone, Copy)]
struct Thoroughness {
    /// This many of the highest local peaks are searched more closely.
    candidates: usize,
    zooms: usize,
    /// Peaks whose powers differ by less than this share count as one.
    level_within: f64,
}

const QUICK: Thoroughness = Thoroughness { candidates: 6, zooms: 3, level_within: 1e-6 };
/// A fit that may not boost presses every one of its peaks to the same height, so all are candidates.
const EXACT: Thoroughness = Thoroughness { candidates: 128, zooms: 9, level_within: 1e-12 };

/// A frequency, and how far from it a peak could hide.
#[derive(Clone, Copy)]
struct Point {
    place: f64,
    reach: f64,
}

pub(crate) struct Levels {
    rate_hz: f64,
    thoroughness: Thoroughness,
    /// The grid, followed by whatever the search in hand has added.
    points: Vec<Point>,
    grid_points: usize,
    grid_warps: Vec<f64>,
    /// For the points that are being evaluated.
    warps: Vec<f64>,
    /// For each point of the grid.
    loudness_weights: Vec<f64>,
    sections: Vec<(Biquad, Channel)>,
    /// For each of the chains.
    powers: [Vec<f64>; 4],
    /// The highest local peaks of the last pass, with their powers, highest first.
    candidates: Vec<(f64, Point)>,
}

impl Levels {
    /// For the audio thread. With no more than `most_bands`, it never allocates again.
    pub fn quick(rate_hz: f64, most_bands: usize) -> Self {
        let mut levels = Self::new(rate_hz, QUICK, most_bands * MAX_SECTIONS);
        levels.loudness_weights = loudness_weights(&levels.points, rate_hz);
        levels
    }

    /// For a preamp that will be stored or exported. It knows peaks, but not loudness.
    pub fn exact(rate_hz: f64) -> Self {
        Self::new(rate_hz, EXACT, 0)
    }

    fn new(rate_hz: f64, thoroughness: Thoroughness, most_sections: usize) -> Self {
        let lowest = place_of(LOWEST_HZ, rate_hz);
        let count = (((HIGHEST_PLACE - lowest) / GRID_STEP) as usize).clamp(2, MOST_GRID_POINTS);
        let room =
            count + OFFSETS.len() * most_sections + thoroughness.candidates * (2 * ZOOM_REACH as usize + 1);
        let mut points = Vec::with_capacity(room);
        points.extend((0..count).map(|i| Point { place: lowest + GRID_STEP * i as f64, reach: GRID_STEP }));
        // A broad shelf reaches its full gain only at 0 Hz or at Nyquist.
        (points[0].place, points[count - 1].place) = (-END_PLACE, END_PLACE);
        Self {
            rate_hz,
            thoroughness,
            candidates: Vec::with_capacity(thoroughness.candidates + 1),
            loudness_weights: Vec::new(),
            grid_points: count,
            grid_warps: points.iter().map(warp_of).collect(),
            points,
            warps: Vec::with_capacity(room),
            sections: Vec::with_capacity(most_sections),
            powers: [(); 4].map(|()| Vec::with_capacity(room)),
        }
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz
    }

    /// The highest gain of either channel. With bands on mid or side, it is an upper bound.
    pub fn peak_db(&mut self, bands: &[(Band, Channel)], trims_db: [f64; 2]) -> f64 {
        self.load(bands);
        self.add_points_around_poles(NARROW);
        let is_crossed = bands.iter().any(|(_, channel)| channel.is_mid_or_side());
        let trims = power_trims(trims_db, is_crossed);
        let (mut highest, mut first) = (0.0_f64, 0);
        for _ in 0..=self.thoroughness.zooms {
            self.evaluate(first);
            self.find_candidates(first, trims);
            highest = self.candidates.iter().map(|(power, _)| *power).fold(highest, f64::max);
            self.candidates.retain(|(power, _)| *power > HOPELESS_SHARE * highest);
            self.points.truncate(self.grid_points);
            self.add_points_around_candidates();
            first = self.grid_points;
        }
        power_to_db(highest.min(f64::MAX))
    }

    fn add_points_around_poles(&mut self, widest: f64) {
        for (Biquad { a1, a2, .. }, _) in &self.sections {
            let (at_zero, at_nyquist) = (1.0 + a1 + a2, 1.0 - a1 + a2);
            let centre = (at_zero / at_nyquist).ln() / 2.0;
            let width = 2.0 * (1.0 - a2) / (at_zero * at_nyquist).sqrt();
            if width < widest {
                let point = |offset: f64| Point { place: centre + offset * width, reach: 0.7 * width };
                self.points.extend(OFFSETS.map(point));
            }
        }
    }

    fn add_points_around_candidates(&mut self) {
        for &(_, Point { place, reach }) in &self.candidates {
            let reach = reach / f64::from(ZOOM_REACH);
            let point = |step: i32| Point { place: place + reach * f64::from(step), reach };
            self.points.extend((-ZOOM_REACH..=ZOOM_REACH).map(point));
        }
    }

    /// Looks among the points from `first` on, which have just been evaluated. `trims` are ratios of powers.
    fn find_candidates(&mut self, first: usize, trims: [f64; 2]) {
        let [left, right, mid, side] = &self.powers;
        let total = |i: usize| (left[i] * trims[0]).max(right[i] * trims[1]) * mid[i].max(side[i]);
        let is_peak = |&i: &usize| {
            total(i) >= total(i.saturating_sub(1)) && total(i) >= total((i + 1).min(left.len() - 1))
        };
        self.candidates.clear();
        for i in (0..left.len()).filter(is_peak) {
            let (power, point) = (total(i), self.points[first + i]);
            // A level stretch must not use up the candidates.
            let is_same = |(other_power, other): &(f64, Point)| {
                (other_power / power - 1.0).abs() < self.thoroughness.level_within
                    && (other.place - point.place).abs() < 8.0
            };
            if !self.candidates.iter().any(is_same) {
                let rank = self.candidates.partition_point(|(other_power, _)| *other_power > power);
                self.candidates.insert(rank, (power, point));
                self.candidates.truncate(self.thoroughness.candidates);
            }
        }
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

    /// Starts on new bands.
    fn load(&mut self, bands: &[(Band, Channel)]) {
        self.sections.clear();
        for (band, channel) in bands {
            self.sections.extend(band.sections(self.rate_hz).into_iter().map(|section| (section, *channel)));
        }
        self.points.truncate(self.grid_points);
    }

    /// Fills `powers` for the points from `first` on, which is the start or the end of the grid.
    fn evaluate(&mut self, first: usize) {
        self.warps.clear();
        self.warps.extend_from_slice(&self.grid_warps[first..]);
        self.warps.extend(self.points[self.grid_points..].iter().map(warp_of));
        let are_sides_alike = !self.sections.iter().any(|(_, channel)| Channel::SIDES.contains(channel));
        for (powers, chain) in self.powers.iter_mut().zip(CHAINS) {
            powers.clear();
            if chain != Channel::Right || !are_sides_alike {
                powers.resize(self.warps.len(), 1.0);
                multiply(powers, &self.warps, &self.sections, chain);
            }
        }
        if are_sides_alike {
            let [left, right, ..] = &mut self.powers;
            right.extend_from_slice(left);
        }
    }
}

/// Multiplies the power at each warp by that of a chain's sections.
fn multiply(powers: &mut [f64], warps: &[f64], sections: &[(Biquad, Channel)], chain: Channel) {
    vectorised(
        #[inline(always)]
        || {
            for (section, _) in sections.iter().filter(|(_, channel)| channel.applies_to(chain)) {
                for (power, &warp) in powers.iter_mut().zip(warps) {
                    *power *= section.power_at(warp);
                }
            }
        },
    );
}

/// The trims as ratios of powers. Bands on mid or side can take either channel's sound to the louder side.
fn power_trims(trims_db: [f64; 2], is_crossed: bool) -> [f64; 2] {
    let trims_db = if is_crossed { [trims_db[0].max(trims_db[1]); 2] } else { trims_db };
    trims_db.map(|trim_db| db_to_amplitude(2.0 * trim_db))
}

/// What [`Biquad::power_at`] takes.
fn warp_of(point: &Point) -> f64 {
    1.0 / (1.0 + (-2.0 * point.place).exp())
}

/// Pink noise under the K-weighting of ITU-R BS.1770.
fn loudness_weights(grid: &[Point], rate_hz: f64) -> Vec<f64> {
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
    grid.iter().map(weight).collect()
}

fn place_of(freq_hz: f64, rate_hz: f64) -> f64 {
    (PI * freq_hz / rate_hz).tan().ln()
}
