//! Keeps a set of bands' shape at another sample rate. Cookbook filters are squeezed towards
//! Nyquist, so the same numbers sound different at 44.1 and 96 kHz.

use super::first_stage::FirstStage;
use super::objective::guards;
use super::rounding::rounded_all;
use super::solver::{self, Placed, Point, Problem};
use super::{Progress, Slot};
use crate::curve::grid::log_grid_hz;
use crate::filter::{Band, BandKind, peak_db, response_db};

const MATCHED_HZ: f64 = 16_500.0;
/// Above that the shape only has to stay near.
const LOOSE_WEIGHT: f64 = 0.003;
/// A band is added while the miss is larger than this.
const CLOSE_DB: f64 = 0.08;

/// Adapts bells and shelves. The result has the same bands in the same order, and then up to
/// `spare` more.
pub(crate) fn adapt_to_rate(bands: &[Band], from_hz: f64, to_hz: f64, spare: usize) -> Vec<Band> {
    let highest_hz = 0.48 * from_hz.min(to_hz);
    let mut freqs_hz = log_grid_hz(10.0, highest_hz.min(21_000.0), 1.02);
    freqs_hz.extend(bands.iter().map(Band::freq_hz).filter(|&freq_hz| freq_hz < highest_hz));
    let wanted_db = response_db(bands, &freqs_hz, from_hz);
    let matched_hz = MATCHED_HZ.min(0.9 * highest_hz);
    let ceiling_db = peak_db(bands, from_hz).max(0.0) + 0.02;
    let point = |(&freq_hz, &wanted_db): (&f64, &f64)| Point {
        ceiling_db,
        ..Point::new(freq_hz, wanted_db, if freq_hz <= matched_hz { 1.0 } else { LOOSE_WEIGHT })
    };
    // A higher peak, even an ultrasonic one, would lower the preamp and so the whole level.
    let ultrasound = log_grid_hz(highest_hz.min(21_000.0), to_hz / 2.0, 1.04).into_iter();
    let ceilings = ultrasound
        .map(|hz| Point { ceiling_db, ..Point::new(hz, 0.0, 0.0) })
        .chain(guards(ceiling_db, to_hz));
    let points = freqs_hz.iter().zip(&wanted_db).map(point).chain(ceilings);
    // Nobody edits these bands, and they must keep whatever the user's do.
    let points = points.map(|point| Point { opposed_db: 1e3, ..point }).collect();
    let top_hz = 0.49 * to_hz;
    let mut problem =
        Problem::new(to_hz, points, bands.iter().map(|band| slot_around(band, top_hz)).collect());
    problem.wall_weight = 4.0;

    let miss_db = |placed: &[Placed]| {
        let bands: Vec<Band> = placed.iter().map(|placed| placed.band).collect();
        let (total_db, excess_db) =
            (response_db(&bands, &freqs_hz, to_hz), peak_db(&bands, to_hz) - ceiling_db);
        let matched = (0..freqs_hz.len()).filter(|&index| freqs_hz[index] <= matched_hz);
        matched.map(|index| (total_db[index] - wanted_db[index]).abs()).fold(0.0, f64::max)
            + excess_db.max(0.0)
    };
    let progress = Progress::new();
    let start = |(slot, band): (usize, &Band)| Placed { slot, band: with_warped_q(band, from_hz, to_hz) };
    let mut placed =
        solver::refine(&problem, &bands.iter().enumerate().map(start).collect::<Vec<_>>(), &progress);
    for _ in 0..spare {
        if miss_db(&placed) <= CLOSE_DB {
            break;
        }
        let slot = problem.slots.len();
        let freq_hz = (1000.0_f64.min(top_hz), 48_000.0_f64.min(top_hz));
        problem.slots.push(Slot {
            freq_hz,
            q: (0.2, 8.0),
            gain_db: (-12.0, 12.0),
            ..Slot::new(BandKind::Bell)
        });
        let starts = [(0.5, 1.0), (0.75, 2.0), (1.0, 2.0), (1.25, 1.0), (2.0, 1.0)].map(|(share, q)| {
            let added = Placed { slot, band: Band::clamped(BandKind::Bell, share * matched_hz, 0.0, q) };
            solver::refine(&problem, &[placed.as_slice(), &[added]].concat(), &progress)
        });
        placed = starts.into_iter().min_by(|a, b| miss_db(a).total_cmp(&miss_db(b))).unwrap_or(placed);
    }
    rounded_all(&problem, &placed)
}

/// Bands stay near what the user sees, and those in the bass hardly need to move at all.
fn slot_around(band: &Band, top_hz: f64) -> Slot {
    let (freq_hz, q, gain_db) = (band.freq_hz(), band.q(), band.gain_db());
    let room = (freq_hz / q.min(1.0) / 4000.0).min(1.0);
    let around = |value: f64, factor: f64| (value / factor.powf(room), value * factor.powf(room));
    let (low_hz, high_hz) = around(freq_hz, 1.6);
    Slot {
        freq_hz: (low_hz.min(top_hz), high_hz.min(top_hz)),
        q: around(q, if band.kind() == BandKind::Bell { 8.0 } else { 2.0 }),
        gain_db: (gain_db - 6.0 * room, gain_db + 6.0 * room),
        ..Slot::new(band.kind())
    }
}

/// The Q that gives a bell the same width about its centre at the new rate.
fn with_warped_q(band: &Band, from_hz: f64, to_hz: f64) -> Band {
    let squeeze = |rate_hz: f64| {
        let angle = std::f64::consts::TAU * (band.freq_hz() / rate_hz).min(0.45);
        angle / angle.sin()
    };
    let factor = if band.kind() == BandKind::Bell { squeeze(from_hz) / squeeze(to_hz) } else { 1.0 };
    Band::clamped(band.kind(), band.freq_hz(), band.gain_db(), band.q() * factor)
}

impl FirstStage {
    /// The bands that have the same shape at another sample rate.
    pub(crate) fn bands_at(&self, rate_hz: f64) -> Vec<Band> {
        if rate_hz == self.rate_hz || self.bands.is_empty() {
            return self.bands.clone();
        }
        adapt_to_rate(&self.bands, self.rate_hz, rate_hz, 0)
    }
}
