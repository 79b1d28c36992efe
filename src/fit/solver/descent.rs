//! One bounded Levenberg-Marquardt descent over all the bands at once.

use super::bounds::{Bounds, FREQ, GAIN, Q, Trial};
use super::cholesky;
use super::grid::Grid;
use super::kernels::{self, Shape};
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
    total_db: Rows,
    pull: Rows,
    root_weight: Rows,
    jacobian: Rows,
    curvature: Rows,
    slope: Vec<f32>,
    mean_slope: Vec<f32>,
    /// The coordinates that are neither fixed nor pressed against a bound.
    free: Vec<usize>,
    system: Rows,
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
            total_db: Rows::new(1, grid.width()),
            pull: Rows::new(1, grid.width()),
            root_weight: Rows::new(1, grid.width()),
            jacobian: Rows::new(size, grid.width()),
            curvature: Rows::new(size, size),
            slope: Vec::new(),
            mean_slope: Vec::new(),
            free: Vec::new(),
            system: Rows::new(size, size + 1),
            step: Vec::new(),
            candidate: Vec::new(),
        }
    }

    /// The cost of some bands. [`Self::pull`] and [`Self::misses_db`] then describe them.
    pub fn cost(&mut self, bands: &[Trial]) -> f32 {
        self.shapes.clear();
        self.shapes.extend(bands.iter().map(|band| Shape::new(self.bounds[band.slot].kind, &band.at)));
        kernels::response_db(&self.shapes, self.grid, self.total_db.row_mut(0));
        let cost = kernels::weigh(
            self.grid,
            self.total_db.row(0),
            self.pull.row_mut(0),
            self.root_weight.row_mut(0),
        );
        cost + self.gain_cost(bands)
    }

    /// The part of the cost that restrains the bands rather than following the curve.
    pub fn gain_cost(&self, bands: &[Trial]) -> f32 {
        self.grid.gain_penalty * bands.iter().map(size_db).sum::<f32>()
    }

    /// Half the slope of the cost with respect to the gain at each point.
    pub fn pull(&self) -> &[f32] {
        self.pull.row(0)
    }

    /// At each point that has a weight.
    pub fn misses_db(&self) -> impl Iterator<Item = f32> {
        let points = self.total_db.row(0).iter().zip(self.grid.wanted_db()).zip(self.grid.weight());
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
            if self.free.is_empty() || damping > MAX_DAMPING || self.progress.is_cancelled() {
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
            let slopes =
                kernels::differentiate(shape, self.grid, self.pull.row(0), self.root_weight.row(0), rows);
            self.slope.extend(slopes.cost);
            self.mean_slope.extend(slopes.mean);
        }
        kernels::gram(&self.jacobian, bands.len(), &mut self.curvature);
        for (index, &own) in self.mean_slope.iter().enumerate() {
            let factor = self.grid.mean_weight * own;
            for (value, other) in
                self.curvature.row_mut(index)[index..].iter_mut().zip(&self.mean_slope[index..])
            {
                *value += factor * other;
            }
        }
        self.free.clear();
        for (index, band) in bands.iter().enumerate() {
            self.constrain(3 * index, band);
        }
    }

    /// Adds one band's gain penalty and bounds, at rows `first..first + 3`.
    fn constrain(&mut self, first: usize, band: &Trial) {
        let bounds = &self.bounds[band.slot];
        let stiffness = self.grid.gain_penalty / (2.0 * size_db(band));
        self.slope[first + GAIN] += stiffness * band.at[GAIN];
        self.curvature.row_mut(first + GAIN)[first + GAIN] += stiffness;
        for axis in [FREQ, Q, GAIN] {
            let (at, slope) = (band.at[axis], self.slope[first + axis]);
            let is_pressed =
                (at <= bounds.low[axis] && slope >= 0.0) || (at >= bounds.high[axis] && slope <= 0.0);
            if !is_pressed && !bounds.is_fixed(axis) {
                self.free.push(first + axis);
            }
        }
    }

    /// Leaves the damped step's bands in `candidate` and returns their cost.
    fn try_step(&mut self, bands: &[Trial], damping: f32) -> f32 {
        self.build_system(bands, damping);
        self.step.resize(self.free.len(), 0.0);
        if !cholesky::solve(&mut self.system, &mut self.step) {
            return f32::INFINITY;
        }
        let mut candidate = std::mem::take(&mut self.candidate);
        candidate.clear();
        candidate.extend_from_slice(bands);
        for (&index, step) in self.free.iter().zip(&self.step) {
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
        let size = self.free.len();
        let floors = DAMPING_FLOORS.map(|floor| floor * self.grid.total_weight);
        for (row, &index) in self.free.iter().enumerate() {
            let (source, target) = (self.curvature.row(index), self.system.row_mut(row));
            target.fill(0.0);
            for (value, &column) in target[row..size].iter_mut().zip(&self.free[row..]) {
                *value = source[column];
            }
            target[row] += damping * (OWN_DAMPING * source[index] + floors[index % 3]);
            target[size] = -self.slope[index];
        }
        // A bell that presses against the sharpness limit may only slide along it.
        for row in 1..size {
            let (index, band) = (self.free[row], &bands[self.free[row] / 3]);
            let are_both_free = index % 3 == GAIN && self.free[row - 1] == index - 1;
            if are_both_free
                && self.slope[index - 1] + self.slope[index] * band.at[GAIN] < 0.0
                && self.bounds[band.slot].is_at_sharpness_limit(&band.at)
            {
                let (stiffness, normal) =
                    (LIMIT_STIFFNESS * self.system.row(row - 1)[row - 1], 1.0 / band.at[GAIN]);
                self.system.row_mut(row - 1)[row - 1] += stiffness;
                self.system.row_mut(row - 1)[row] += stiffness * normal;
                self.system.row_mut(row)[row] += stiffness * normal * normal;
            }
        }
    }
}
