//! A bounded Levenberg-Marquardt descent for any sum of squares. The descent for bands knows their slopes;
//! this one finds its slopes by trying.

use super::cholesky;
use super::lanes::Rows;
use crate::filter::vectorised;
use crate::fit::Progress;

/// Long enough to stand clear of the rounding of `f32`.
const PROBE: f32 = 5e-4;
const DAMPINGS: (f32, f32) = (1e-5, 1e4);
/// A step that gains less than this share of the cost is the last.
const MIN_GAIN: f32 = 2e-4;
/// A coordinate that is pressed against a wall is given this curvature, so that it stays.
const PINNED: f32 = 1e15;

/// A cost over coordinates that each run from 0 to 1.
pub(crate) trait Landscape: Sync {
    /// Replaces `misses` with the terms whose squares add up to the cost. There are as many at every point.
    fn misses(&self, at: &[f32], misses: &mut Vec<f32>);

    fn cost(&self, at: &[f32], misses: &mut Vec<f32>) -> f32 {
        self.misses(at, misses);
        dot(misses, misses)
    }
}

/// Moves a point downhill, and returns its cost.
pub(crate) fn descend(
    landscape: &impl Landscape,
    at: &mut Vec<f32>,
    steps: usize,
    progress: &Progress,
) -> f32 {
    let mut misses = Vec::new();
    let (mut cost, mut damping) = (landscape.cost(at, &mut misses), 0.01);
    for _ in (0..steps).take_while(|_| !progress.is_cancelled()) {
        let (equations, before) = (normal_equations(landscape, at, &misses), cost);
        while cost >= before && damping < DAMPINGS.1 {
            let candidate = stepped(at, &equations, damping, before);
            let candidate_cost = landscape.cost(&candidate, &mut misses);
            if candidate_cost < cost {
                (*at, cost, damping) = (candidate, candidate_cost, (damping / 4.0).max(DAMPINGS.0));
            } else {
                damping *= 6.0;
            }
        }
        if before - cost <= MIN_GAIN * cost {
            break;
        }
    }
    cost
}

/// The upper triangle of the curvature, with the way downhill as the next column.
fn normal_equations(landscape: &impl Landscape, at: &[f32], misses: &[f32]) -> Rows {
    let slopes_along = |axis: usize| {
        let (mut probed, mut changed) = (at.to_vec(), Vec::new());
        let probe = if at[axis] + PROBE <= 1.0 { PROBE } else { -PROBE };
        probed[axis] += probe;
        landscape.misses(&probed, &mut changed);
        changed.iter_mut().zip(misses).for_each(|(changed, miss)| *changed = (*changed - miss) / probe);
        changed
    };
    let size = at.len();
    let (slopes, mut equations) = (Vec::from_iter((0..size).map(slopes_along)), Rows::new(size, size + 1));
    for axis in 0..size {
        let row = equations.row_mut(axis);
        (axis..size).for_each(|other| row[other] = dot(&slopes[axis], &slopes[other]));
        row[size] = -dot(&slopes[axis], misses);
    }
    equations
}

/// The point after one damped step, or the same point if there is no such step.
fn stepped(at: &[f32], equations: &Rows, damping: f32, cost: f32) -> Vec<f32> {
    let size = at.len();
    let (mut damped, mut scratch) = (Rows::new(size, size + 1), Rows::new(size, size + 1));
    damped.rows_mut(0, size).copy_from_slice(equations.rows(0, size));
    for (axis, &place) in at.iter().enumerate() {
        let row = damped.row_mut(axis);
        let is_pressed = (place <= 0.0 && row[size] < 0.0) || (place >= 1.0 && row[size] > 0.0);
        // The cost stands in for the curvature of a coordinate that has hardly any, which would leap.
        row[axis] += if is_pressed { PINNED } else { damping * (row[axis] + cost) };
    }
    let mut step = vec![0.0; size];
    if !cholesky::solve(&mut damped, &mut scratch, &mut step) {
        return at.to_vec();
    }
    at.iter().zip(step).map(|(place, step)| (place + step).clamp(0.0, 1.0)).collect()
}

/// In eight running sums, which the compiler may keep in one vector.
fn dot(a: &[f32], b: &[f32]) -> f32 {
    vectorised(
        #[inline(always)]
        || {
            let ((a_eights, a_rest), (b_eights, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
            let mut sums = [0.0; 8];
            for (a, b) in a_eights.iter().zip(b_eights) {
                (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
            }
            sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
        },
    )
}
