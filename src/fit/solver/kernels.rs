//! The vectorised inner loops: response, cost, Jacobian and normal equations.
//!
//! With x = tan²(πf / rate) / tan²(πfc / rate), every bell and shelf has
//! |H|² = scale × ((zero − x)² + zero_width × x) / ((pole − x)² + pole_width × x).

use std::f32::consts::LN_10;

use pulp::{Arch, Simd};

use super::bounds::{Coordinates, FREQ, GAIN, Q};
use super::grid::Grid;
use super::lanes::{Lanes, Rows, vectors, vectors_mut};
use crate::filter::BandKind;

const DB_PER_LN_POWER: f32 = 10.0 / LN_10;
const LN_A_PER_DB: f32 = LN_10 / 40.0;

/// A band's terms in the formula above.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shape {
    x_per_warped: f32,
    zero: f32,
    zero_width: f32,
    pole: f32,
    pole_width: f32,
    scale: f32,
    /// The powers of the cookbook's A in `zero`, `zero_width` and `scale`.
    powers: [f32; 3],
}

impl Shape {
    pub fn new(kind: BandKind, at: &Coordinates) -> Self {
        let a = (at[GAIN] * LN_A_PER_DB).exp();
        let (zero, width, scale, powers) = match kind {
            BandKind::LowShelf => (a, a, 1.0, [1.0, 1.0, 0.0]),
            BandKind::HighShelf => (1.0 / a, 1.0 / a, (a * a) * (a * a), [-1.0, -1.0, 4.0]),
            _ => (1.0, a * a, 1.0, [0.0, 2.0, 0.0]),
        };
        let inverse_q_squared = (-2.0 * at[Q]).exp();
        Self {
            x_per_warped: (-2.0 * at[FREQ]).exp(),
            zero,
            zero_width: width * inverse_q_squared,
            pole: 1.0 / zero,
            pole_width: inverse_q_squared / width,
            scale,
            powers,
        }
    }
}

/// The gain in dB of the shapes in series. Multiplying first needs one logarithm a point.
#[pulp::with_simd(response_db = Arch::new())]
#[inline(always)]
pub(super) fn response_db_with<'a, S: Simd>(
    simd: S,
    shapes: &'a [Shape],
    grid: &'a Grid,
    out: &'a mut [f32],
) {
    out.fill(shapes.iter().map(|shape| shape.scale).product());
    let out = vectors_mut::<S>(out);
    for &shape in shapes {
        for (power, &warped) in out.iter_mut().zip(vectors::<S>(grid.warped())) {
            let x = Lanes(simd, warped) * shape.x_per_warped;
            let (from_zero, from_pole) = (x - shape.zero, x - shape.pole);
            let ratio = from_zero.mul_add(from_zero, x * shape.zero_width)
                / from_pole.mul_add(from_pole, x * shape.pole_width);
            *power = (Lanes(simd, *power) * ratio).1;
        }
    }
    for power in out {
        *power = (Lanes(simd, *power).ln() * DB_PER_LN_POWER).1;
    }
}

/// The cost of a response. Leaves half its slope with respect to each point's gain in `pull`,
/// and the root of half its curvature in `root_weight`.
#[pulp::with_simd(weigh = Arch::new())]
#[inline(always)]
pub(super) fn weigh_with<'a, S: Simd>(
    simd: S,
    grid: &'a Grid,
    total_db: &'a [f32],
    pull: &'a mut [f32],
    root_weight: &'a mut [f32],
) -> f32 {
    let (total_db, pull, root_weight) =
        (vectors::<S>(total_db), vectors_mut::<S>(pull), vectors_mut::<S>(root_weight));
    let [wanted_db, weight, share, ceiling_db, floor_db] =
        [grid.wanted_db(), grid.weight(), grid.mean_share(), grid.ceiling_db(), grid.floor_db()]
            .map(vectors::<S>);
    let (zero, wall) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, grid.wall_weight));
    let (mut cost, mut mean) = (zero, zero);
    for i in 0..total_db.len() {
        let (total, weight) = (Lanes(simd, total_db[i]), Lanes(simd, weight[i]));
        let miss = total - Lanes(simd, wanted_db[i]);
        let weight = miss.pick(zero, weight * grid.loud_weight, weight);
        let trespass = total - total.clamp(Lanes(simd, floor_db[i]), Lanes(simd, ceiling_db[i]));
        cost = (weight * miss).mul_add(miss, (wall * trespass).mul_add(trespass, cost));
        mean = miss.mul_add(Lanes(simd, share[i]), mean);
        pull[i] = weight.mul_add(miss, wall * trespass).1;
        root_weight[i] = (weight + (trespass * trespass).pick(zero, wall, zero)).sqrt().1;
    }
    let mean = mean.sum();
    for (pull, &share) in pull.iter_mut().zip(share) {
        *pull = (Lanes(simd, share) * (grid.mean_weight * mean) + Lanes(simd, *pull)).1;
    }
    cost.sum() + grid.mean_weight * mean * mean
}

/// The slopes of half the cost, and of the mean miss, along one band's coordinates.
pub(super) struct Slopes {
    pub cost: Coordinates,
    pub mean: Coordinates,
}

/// Writes one band's three weighted Jacobian rows.
#[pulp::with_simd(differentiate = Arch::new())]
#[inline(always)]
pub(super) fn differentiate_with<'a, S: Simd>(
    simd: S,
    shape: Shape,
    grid: &'a Grid,
    pull: &'a [f32],
    root_weight: &'a [f32],
    rows: &'a mut [f32],
) -> Slopes {
    let [warped, share, pull, root_weight] =
        [grid.warped(), grid.mean_share(), pull, root_weight].map(vectors::<S>);
    let (rows, count) = (vectors_mut::<S>(rows), warped.len());
    let [zero_power, width_power, scale_power] =
        shape.powers.map(|power| power * DB_PER_LN_POWER * LN_A_PER_DB);
    let mut cost = [Lanes::splat(simd, 0.0); 3];
    let mut mean = cost;
    for i in 0..count {
        let x = Lanes(simd, warped[i]) * shape.x_per_warped;
        let (zero_place, zero_width) = log_slopes(x, shape.zero, shape.zero_width);
        let (pole_place, pole_width) = log_slopes(x, shape.pole, shape.pole_width);
        let widths = zero_width - pole_width;
        // Each quadratic is homogeneous, so its slope along x follows from the other two.
        let slopes = [
            (zero_place - pole_place + widths) * (2.0 * DB_PER_LN_POWER),
            widths * (-2.0 * DB_PER_LN_POWER),
            (zero_place + pole_place) * zero_power + (zero_width + pole_width) * width_power + scale_power,
        ];
        for axis in 0..3 {
            cost[axis] = slopes[axis].mul_add(Lanes(simd, pull[i]), cost[axis]);
            mean[axis] = slopes[axis].mul_add(Lanes(simd, share[i]), mean[axis]);
            rows[axis * count + i] = (slopes[axis] * Lanes(simd, root_weight[i])).1;
        }
    }
    Slopes { cost: sums(cost), mean: sums(mean) }
}

/// The slopes of ln((place − x)² + width × x) along ln place and ln width.
#[inline(always)]
fn log_slopes<S: Simd>(x: Lanes<S>, place: f32, width: f32) -> (Lanes<S>, Lanes<S>) {
    let (offset, spread) = (x - place, x * width);
    let inverse = Lanes::splat(x.0, 1.0) / offset.mul_add(offset, spread);
    (offset * (-2.0 * place) * inverse, spread * inverse)
}

#[inline(always)]
fn sums<S: Simd>(lanes: [Lanes<S>; 3]) -> [f32; 3] {
    [lanes[0].sum(), lanes[1].sum(), lanes[2].sum()]
}

/// The upper triangle of JᵀJ, in blocks of one band against another so that loads are shared.
#[pulp::with_simd(gram = Arch::new())]
#[inline(always)]
pub(super) fn gram_with<'a, S: Simd>(simd: S, jacobian: &'a Rows, bands: usize, out: &'a mut Rows) {
    let count = vectors::<S>(jacobian.row(0)).len();
    let rows_of = |band: usize| [0, 1, 2].map(|axis| &vectors::<S>(jacobian.row(3 * band + axis))[..count]);
    for first in 0..bands {
        let left = rows_of(first);
        for second in first..bands {
            let right = rows_of(second);
            let mut block = [[Lanes::splat(simd, 0.0); 3]; 3];
            for i in 0..count {
                for (sums, left) in block.iter_mut().zip(left) {
                    for (sum, right) in sums.iter_mut().zip(right) {
                        *sum = Lanes(simd, left[i]).mul_add(Lanes(simd, right[i]), *sum);
                    }
                }
            }
            for (axis, lanes) in block.into_iter().enumerate() {
                out.row_mut(3 * first + axis)[3 * second..][..3].copy_from_slice(&sums(lanes));
            }
        }
    }
}

/// The dot product of each of the first `out.len()` rows with `values`.
#[pulp::with_simd(correlate = Arch::new())]
#[inline(always)]
pub(super) fn correlate_with<'a, S: Simd>(simd: S, rows: &'a Rows, values: &'a [f32], out: &'a mut [f32]) {
    for (index, out) in out.iter_mut().enumerate() {
        let mut sum = Lanes::splat(simd, 0.0);
        for (&a, &b) in vectors::<S>(rows.row(index)).iter().zip(vectors::<S>(values)) {
            sum = Lanes(simd, a).mul_add(Lanes(simd, b), sum);
        }
        *out = sum.sum();
    }
}

#[cfg(test)]
mod tests {
    use super::super::bounds::Trial;
    use super::super::{Placed, Point, Problem};
    use super::*;
    use crate::curve::grid::log_grid_hz;
    use crate::filter::{self, Band};

    #[test]
    #[cfg(target_arch = "aarch64")]
    fn arm_takes_the_neon_path() {
        assert!(matches!(Arch::new(), Arch::Neon(_)));
    }

    #[test]
    fn responses_and_slopes_match_the_cookbook_on_every_path() {
        let freqs_hz = log_grid_hz(20.0, 20_000.0, 1.1);
        let problem =
            Problem::new(48_000.0, freqs_hz.iter().map(|&hz| Point::new(hz, 0.0, 1.0)).collect(), vec![]);
        let grid = Grid::new(&problem, 1);
        let mut random = fastrand::Rng::with_seed(1);
        for kind in [BandKind::Bell, BandKind::LowShelf, BandKind::HighShelf].repeat(20) {
            let band = Band::clamped(
                kind,
                20.0 * 900f64.powf(random.f64()),
                30.0 * random.f64() - 15.0,
                0.3 + 3.0 * random.f64(),
            );
            let at = Trial::from_placed(&Placed { slot: 0, band }, &problem).at;
            let response = |at: Coordinates| {
                let mut out = vec![0.0; grid.width()];
                response_db(&[Shape::new(kind, &at)], &grid, &mut out);
                out
            };
            let mut scalar = vec![0.0; grid.width()];
            response_db_with(pulp::Scalar::new(), &[Shape::new(kind, &at)], &grid, &mut scalar);
            for (i, exact) in filter::response_db(&[band], &freqs_hz, 48_000.0).into_iter().enumerate() {
                assert!((f64::from(response(at)[i]) - exact).abs() < 1e-3, "{band:?}");
                assert!((f64::from(scalar[i]) - exact).abs() < 1e-3, "{band:?}");
            }

            let (ones, mut rows) = (vec![1.0; grid.width()], vec![0.0; 3 * grid.width()]);
            differentiate(Shape::new(kind, &at), &grid, &ones, &ones, &mut rows);
            for (axis, slopes) in rows.chunks(grid.width()).enumerate() {
                let nudged =
                    |by: f32| response(std::array::from_fn(|i| at[i] + if i == axis { by } else { 0.0 }));
                for ((slope, above), below) in slopes.iter().zip(nudged(1e-3)).zip(nudged(-1e-3)) {
                    assert!(
                        (slope - (above - below) / 2e-3).abs() < 0.02 + 0.01 * slope.abs(),
                        "{band:?}, axis {axis}"
                    );
                }
            }
        }
    }
}
