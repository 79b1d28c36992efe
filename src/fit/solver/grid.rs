//! A problem's points as rows that the kernels read.

use super::lanes::Rows;
use super::{Point, Problem};

const WARPED: usize = 0;
const WANTED: usize = 1;
const WEIGHT: usize = 2;
const MEAN_SHARE: usize = 3;
const CEILING: usize = 4;
const FLOOR: usize = 5;
const OPPOSED: usize = 6;

/// The weight on the squared excess of cancelling gain, with the mean point's weight as 1.
const OPPOSED_WEIGHT: f64 = 0.2;
/// Enough to keep bands from leaving home where the curve does not care, and too little to hold one back.
const HOME_WEIGHT: f64 = 2e-4;

pub(super) struct Grid {
    rows: Rows,
    /// The weight on the squared mean miss.
    pub mean_weight: f32,
    pub loud_weight: f32,
    pub wall_weight: f32,
    pub opposed_weight: f32,
    pub home_weight: f32,
    pub gain_penalty: f32,
    pub total_weight: f32,
}

impl Grid {
    /// Takes every `stride`-th weighted point, standing for its neighbours too, and every guard.
    pub fn new(problem: &Problem, stride: usize) -> Self {
        let (weighted, guards): (Vec<Point>, Vec<Point>) =
            problem.points.iter().partition(|point| point.weight > 0.0);
        let merge = |group: &[Point]| Point {
            weight: group.iter().map(|point| point.weight).sum(),
            mean_weight: group.iter().map(|point| point.mean_weight).sum(),
            ..group[group.len() / 2]
        };
        let points: Vec<Point> = weighted.chunks(stride).map(merge).chain(guards).collect();
        let mean_weight: f64 = points.iter().map(|point| point.mean_weight).sum();
        let mut rows = Rows::new(OPPOSED + 1, points.len());
        let padding = Point { opposed_db: 1e3, ..Point::new(1000.0, 0.0, 0.0) };
        for index in 0..rows.width() {
            let point = points.get(index).copied().unwrap_or(padding);
            let warped = warp(point.freq_hz, problem.rate_hz).powi(2);
            let share = if mean_weight == 0.0 { 0.0 } else { point.mean_weight / mean_weight };
            let values = [
                warped,
                point.wanted_db,
                point.weight,
                share,
                point.ceiling_db,
                point.floor_db.min(point.ceiling_db),
                point.opposed_db,
            ];
            for (row, value) in values.into_iter().enumerate() {
                rows.row_mut(row)[index] = value as f32;
            }
        }
        let total_weight =
            (points.iter().map(|point| point.weight).sum::<f64>() + mean_weight.max(0.0)).max(1e-6);
        Self {
            rows,
            mean_weight: mean_weight as f32,
            loud_weight: problem.peak_bias.powi(2) as f32,
            wall_weight: problem.wall_weight as f32,
            gain_penalty: problem.gain_penalty as f32,
            opposed_weight: (OPPOSED_WEIGHT * total_weight / points.len().max(1) as f64) as f32,
            home_weight: (HOME_WEIGHT * total_weight) as f32,
            total_weight: total_weight as f32,
        }
    }

    pub fn width(&self) -> usize {
        self.rows.width()
    }

    /// tan²(πf / rate).
    pub fn warped(&self) -> &[f32] {
        self.rows.row(WARPED)
    }

    pub fn wanted_db(&self) -> &[f32] {
        self.rows.row(WANTED)
    }

    pub fn weight(&self) -> &[f32] {
        self.rows.row(WEIGHT)
    }

    /// Sums to 1 over the region whose mean counts.
    pub fn mean_share(&self) -> &[f32] {
        self.rows.row(MEAN_SHARE)
    }

    pub fn ceiling_db(&self) -> &[f32] {
        self.rows.row(CEILING)
    }

    pub fn floor_db(&self) -> &[f32] {
        self.rows.row(FLOOR)
    }

    pub fn opposed_db(&self) -> &[f32] {
        self.rows.row(OPPOSED)
    }
}

/// The analog frequency that the bilinear transform maps to `freq_hz`, kept finite at Nyquist.
pub(super) fn warp(freq_hz: f64, rate_hz: f64) -> f64 {
    (std::f64::consts::PI * (freq_hz / rate_hz).min(0.499)).tan()
}
