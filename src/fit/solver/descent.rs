//! One bounded Levenberg-Marquardt descent over all the bands at once.

use super::bounds::{Bounds, FREQ, GAIN, Q, Trial};
use super::cholesky;
use super::grid::Grid;
use super::kernels::{self, BOOST, CUT, Leverage, Shape};
use super::lanes::Rows;
use crate::fit::Progress;

const FIRST_DAMPING: f32 = 0.1;
/// Each coordinate is damped by this share of its own curvature, plus a floor. A quiet band has
/// almost no curvature in frequency and Q, and would leap without the floors.
const OWN_DAMPING: f32 = 0.1;
const DAMPING_FLOORS: [f32; 3] = [0.5, 0.2, 0.005];
/// A descent gives up when this many more steps as good as its last would not reach the bar.
const HOPED_STEPS: f32 = 8.0;
const MAX_DAMPING: f32 = 1e5;
const MIN_DAMPING: f32 = 1e-5;
/// How much stiffer than its own curvature a bell is held against the sharpness limit.
const LIMIT_STIFFNESS: f32 = 100.0;
/// A coordinate that may not move is given this curvature, which is quicker than leaving it out.
const PINNED: f32 = 1e15;

/// What it costs to leave home, for each coordinate squared. A band gives way in gain first, since a
/// band that stays in its place is still the band that the user knows.
const HOME_WEIGHTS: [f32; 3] = [30.0, 15.0, 1.0];

/// |gain|, rounded off near zero so that it has a slope. A squared gain would cost less in two
/// halves than whole, and the search would split bands.
fn size_db(band: &Trial) -> f32 {
    (band.at[GAIN].powi(2) + 0.01).sqrt()
}

/// When a descent ends.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stop {
    pub steps: u32,
    /// A step that gains less than this share of the cost is the last.
    pub min_gain: f32,
    /// The descent gives up once it is unlikely to get below this cost.
    pub bar: f32,
}

impl Stop {
    pub fn after(steps: u32, min_gain: f32) -> Self {
        Self { steps, min_gain, bar: f32::INFINITY }
    }
}

/// The buffers of one thread's descents on one grid.
pub(super) struct Descent<'a> {
    pub grid: &'a Grid,
    pub bounds: &'a [Bounds],
    progress: &'a Progress,
    /// Steps tried so far: the unit of the search's budget.
    pub steps: u64,
    shapes: Vec<Shape>,
    /// The response of the boosts, and that of the cuts.
    signed_db: Rows,
    leverage: Leverage,
    jacobian: Rows,
    curvature: Rows,
    slope: Vec<f32>,
    mean_slope: Vec<f32>,
    /// Whether each coordinate is neither fixed nor pressed against a bound.
    is_free: Vec<bool>,
    system: Rows,
    scaled_system: Rows,
    step: Vec<f32>,
    candidate: Vec<Trial>,
}

impl<'a> Descent<'a> {
    pub fn new(grid: &'a Grid, bounds: &'a [Bounds], max_bands: usize, progress: &'a Progress) -> Self {
        let size = 3 * max_bands.max(1);
        Self {
            grid,
            bounds,
            progress,
            steps: 0,
            shapes: Vec::new(),
            signed_db: Rows::new(2, grid.width()),
            leverage: Leverage::new(grid),
            jacobian: Rows::new(size, grid.width()),
            curvature: Rows::new(size, size + 1),
            slope: Vec::new(),
            mean_slope: Vec::new(),
            is_free: Vec::new(),
            scaled_system: Rows::new(size, size + 1),
            system: Rows::new(size, size + 1),
            step: Vec::new(),
            candidate: Vec::new(),
        }
    }

    /// The cost of some bands. [`Self::pull`] and [`Self::misses_db`] then describe them.
    pub fn cost(&mut self, bands: &[Trial]) -> f32 {
        self.shapes.clear();
        self.shapes.extend(bands.iter().map(|band| Shape::new(self.bounds[band.slot].kind, &band.at)));
        for sign in [BOOST, CUT] {
            kernels::response_db(&self.shapes, sign, self.grid, self.signed_db.row_mut(sign));
        }
        kernels::weigh(self.grid, &self.signed_db, &mut self.leverage) + self.gain_cost(bands)
    }

    /// The part of the cost that restrains the bands rather than following the curve.
    pub fn gain_cost(&self, bands: &[Trial]) -> f32 {
        let from_home = |band: &Trial| {
            let Some(home) = self.bounds[band.slot].home else { return 0.0 };
            (0..3).map(|axis| HOME_WEIGHTS[axis] * (band.at[axis] - home[axis]).powi(2)).sum()
        };
        self.grid.gain_penalty * bands.iter().map(size_db).sum::<f32>()
            + self.grid.home_weight * bands.iter().map(from_home).sum::<f32>()
    }

    /// Half the slope of the cost with respect to the gain at each point, for a boost and for a cut.
    pub fn pull(&self) -> &Rows {
        &self.leverage.pull
    }

    /// At each point that has a weight.
    pub fn misses_db(&self) -> impl Iterator<Item = f32> {
        let total_db = self.signed_db.row(BOOST).iter().zip(self.signed_db.row(CUT)).map(|(a, b)| a + b);
        let points = total_db.zip(self.grid.wanted_db()).zip(self.grid.weight());
        points.filter(|(_, weight)| **weight > 0.0).map(|((total, wanted), _)| (total - wanted).abs())
    }

    /// Moves the bands downhill and returns their cost.
    pub fn run(&mut self, bands: &mut Vec<Trial>, stop: Stop) -> f32 {
        let mut cost = self.cost(bands);
        let (mut damping, mut is_linearised, mut accepted) = (FIRST_DAMPING, false, 0);
        for _ in 0..stop.steps {
            self.steps += 1;
            if !is_linearised {
                self.linearise(bands);
                is_linearised = true;
            }
            if !self.is_free.contains(&true) || damping > MAX_DAMPING || self.progress.is_cancelled() {
                break;
            }
            let gain = cost - self.try_step(bands, damping);
            if gain > 0.0 {
                std::mem::swap(bands, &mut self.candidate);
                cost -= gain;
                (damping, is_linearised, accepted) = ((damping / 4.0).max(MIN_DAMPING), false, accepted + 1);
                if accepted >= 2 && (gain < stop.min_gain * cost || cost - HOPED_STEPS * gain > stop.bar) {
                    break;
                }
            } else {
                damping *= 6.0;
            }
        }
        cost
    }

    /// Builds the normal equations at the bands whose cost was last taken.
    fn linearise(&mut self, bands: &[Trial]) {
        self.slope.clear();
        self.mean_slope.clear();
        for (index, &shape) in self.shapes.iter().enumerate() {
            let rows = self.jacobian.rows_mut(3 * index, 3);
            let slopes = kernels::differentiate(shape, self.grid, self.leverage.pull.row(shape.sign), rows);
            self.slope.extend(slopes.cost);
            self.mean_slope.extend(slopes.mean);
        }
        kernels::gram(&self.jacobian, &self.shapes, &self.leverage, &mut self.curvature);
        for (index, &own) in self.mean_slope.iter().enumerate() {
            let factor = self.grid.mean_weight * own;
            for (value, other) in
                self.curvature.row_mut(index)[index..].iter_mut().zip(&self.mean_slope[index..])
            {
                *value += factor * other;
            }
        }
        self.is_free.clear();
        for (index, band) in bands.iter().enumerate() {
            self.constrain(3 * index, band);
        }
    }

    /// Adds one band's penalties and bounds, at rows `first..first + 3`.
    fn constrain(&mut self, first: usize, band: &Trial) {
        let bounds = &self.bounds[band.slot];
        let stiffness = self.grid.gain_penalty / (2.0 * size_db(band));
        self.slope[first + GAIN] += stiffness * band.at[GAIN];
        self.curvature.row_mut(first + GAIN)[first + GAIN] += stiffness;
        for axis in [FREQ, Q, GAIN] {
            if let Some(home) = bounds.home {
                let stiffness = self.grid.home_weight * HOME_WEIGHTS[axis];
                self.slope[first + axis] += stiffness * (band.at[axis] - home[axis]);
                self.curvature.row_mut(first + axis)[first + axis] += stiffness;
            }
            let (at, slope) = (band.at[axis], self.slope[first + axis]);
            let is_pressed =
                (at <= bounds.low[axis] && slope >= 0.0) || (at >= bounds.high[axis] && slope <= 0.0);
            self.is_free.push(!is_pressed && !bounds.is_fixed(axis));
        }
    }

    /// Leaves the damped step's bands in `candidate` and returns their cost.
    fn try_step(&mut self, bands: &[Trial], damping: f32) -> f32 {
        self.build_system(bands, damping);
        self.step.resize(self.is_free.len(), 0.0);
        if !cholesky::solve(&mut self.system, &mut self.scaled_system, &mut self.step) {
            return f32::INFINITY;
        }
        let mut candidate = std::mem::take(&mut self.candidate);
        candidate.clear();
        candidate.extend_from_slice(bands);
        for (index, step) in self.step.iter().enumerate().filter(|(index, _)| self.is_free[*index]) {
            candidate[index / 3].at[index % 3] += step;
        }
        for band in &mut candidate {
            band.at = self.bounds[band.slot].project(band.at);
        }
        let cost = self.cost(&candidate);
        self.candidate = candidate;
        cost
    }

    fn build_system(&mut self, bands: &[Trial], damping: f32) {
        let size = self.is_free.len();
        let floors = DAMPING_FLOORS.map(|floor| floor * self.grid.total_weight);
        self.system.rows_mut(0, size).copy_from_slice(self.curvature.rows(0, size));
        for (index, &is_free) in self.is_free.iter().enumerate() {
            let row = self.system.row_mut(index);
            row[index] +=
                if is_free { damping * (OWN_DAMPING * row[index] + floors[index % 3]) } else { PINNED };
            row[size] = -self.slope[index];
        }
        // A bell that presses against the sharpness limit may only slide along it.
        for (index, band) in bands.iter().enumerate() {
            let (q, gain) = (3 * index + Q, 3 * index + GAIN);
            if self.is_free[q]
                && self.is_free[gain]
                && self.slope[q] + self.slope[gain] * band.at[GAIN] < 0.0
                && self.bounds[band.slot].is_at_sharpness_limit(&band.at)
            {
                let (stiffness, normal) = (LIMIT_STIFFNESS * self.system.row(q)[q], 1.0 / band.at[GAIN]);
                self.system.row_mut(q)[q] += stiffness;
                self.system.row_mut(q)[gain] += stiffness * normal;
                self.system.row_mut(gain)[gain] += stiffness * normal * normal;
            }
        }
    }
}
