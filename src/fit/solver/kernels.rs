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

pub(super) const BOOST: usize = 0;
pub(super) const CUT: usize = 1;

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
    /// [`BOOST`] or [`CUT`]. A bell, or a shelf with no overshoot, is the same one at every frequency.
    pub sign: usize,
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
            sign: if at[GAIN] < 0.0 { CUT } else { BOOST },
        }
    }
}

/// The gain in dB of the shapes of one sign in series. Multiplying first needs one logarithm a point.
#[pulp::with_simd(response_db = Arch::new())]
#[inline(always)]
pub(super) fn response_db_with<'a, S: Simd>(
    simd: S,
    shapes: &'a [Shape],
    sign: usize,
    grid: &'a Grid,
    out: &'a mut [f32],
) {
    let shapes = shapes.iter().filter(|shape| shape.sign == sign);
    out.fill(shapes.clone().map(|shape| shape.scale).product());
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

/// How the cost changes with the gain at each point. Each has two rows, [`BOOST`] and [`CUT`]: of two
/// bands that cancel, only the weaker one's sign adds to the gain that is cancelled.
pub(super) struct Leverage {
    /// Half the slope.
    pub pull: Rows,
    /// Half the curvature, between two bands of this sign.
    like_weight: Rows,
    /// One row, for a boost against a cut.
    unlike_weight: Rows,
}

impl Leverage {
    pub fn new(grid: &Grid) -> Self {
        let rows = |count| Rows::new(count, grid.width());
        Self { pull: rows(2), like_weight: rows(2), unlike_weight: rows(1) }
    }
}

/// The cost of a response, which is given as its boosts and its cuts. Fills `leverage` for it.
#[pulp::with_simd(weigh = Arch::new())]
#[inline(always)]
pub(super) fn weigh_with<'a, S: Simd>(
    simd: S,
    grid: &'a Grid,
    signed_db: &'a Rows,
    leverage: &'a mut Leverage,
) -> f32 {
    let [boosts_db, cuts_db] = [signed_db.row(BOOST), signed_db.row(CUT)].map(vectors::<S>);
    let [wanted_db, weight, share] = [grid.wanted_db(), grid.weight(), grid.mean_share()].map(vectors::<S>);
    let [ceiling_db, floor_db, opposed_db] =
        [grid.ceiling_db(), grid.floor_db(), grid.opposed_db()].map(vectors::<S>);
    let count = boosts_db.len();
    let (boost_pull, cut_pull) = vectors_mut::<S>(leverage.pull.rows_mut(0, 2)).split_at_mut(count);
    let (boost_weight, cut_weight) =
        vectors_mut::<S>(leverage.like_weight.rows_mut(0, 2)).split_at_mut(count);
    let unlike_weight = vectors_mut::<S>(leverage.unlike_weight.row_mut(0));
    let (zero, wall) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, grid.wall_weight));
    let restraint = Lanes::splat(simd, grid.opposed_weight);
    let (mut cost, mut mean) = (zero, zero);
    for i in 0..count {
        let (boost, cut) = (Lanes(simd, boosts_db[i]), Lanes(simd, cuts_db[i]));
        let (total, weight) = (boost + cut, Lanes(simd, weight[i]));
        let miss = total - Lanes(simd, wanted_db[i]);
        let weight = miss.pick(zero, weight * grid.loud_weight, weight);
        let trespass = total - total.clamp(Lanes(simd, floor_db[i]), Lanes(simd, ceiling_db[i]));
        let excess = total.pick(zero, zero - cut, boost) - Lanes(simd, opposed_db[i]);
        let restraint = excess.pick(zero, restraint, zero);
        cost = (weight * miss).mul_add(miss, (wall * trespass).mul_add(trespass, cost));
        cost = (restraint * excess).mul_add(excess, cost);
        mean = miss.mul_add(Lanes(simd, share[i]), mean);

        let pull = weight.mul_add(miss, wall * trespass);
        let weight = weight + (trespass * trespass).pick(zero, wall, zero);
        let (on_boosts, on_cuts) = (total.pick(zero, zero, restraint), total.pick(zero, restraint, zero));
        (boost_pull[i], cut_pull[i]) = ((pull + on_boosts * excess).1, (pull - on_cuts * excess).1);
        (boost_weight[i], cut_weight[i]) = ((weight + on_boosts).1, (weight + on_cuts).1);
        unlike_weight[i] = weight.1;
    }
    let mean = mean.sum();
    for pulls in [boost_pull, cut_pull] {
        for (pull, &share) in pulls.iter_mut().zip(share) {
            *pull = (Lanes(simd, share) * (grid.mean_weight * mean) + Lanes(simd, *pull)).1;
        }
    }
    cost.sum() + grid.mean_weight * mean * mean
}

/// The slopes of half the cost, and of the mean miss, along one band's coordinates.
pub(super) struct Slopes {
    pub cost: Coordinates,
    pub mean: Coordinates,
}

/// Writes one band's three Jacobian rows.
#[pulp::with_simd(differentiate = Arch::new())]
#[inline(always)]
pub(super) fn differentiate_with<'a, S: Simd>(
    simd: S,
    shape: Shape,
    grid: &'a Grid,
    pull: &'a [f32],
    rows: &'a mut [f32],
) -> Slopes {
    let (warped, rows) = (vectors::<S>(grid.warped()), vectors_mut::<S>(rows));
    let count = warped.len();
    let (share, pull) = (&vectors::<S>(grid.mean_share())[..count], &vectors::<S>(pull)[..count]);
    let per_db = |index: usize| shape.powers[index] * DB_PER_LN_POWER * LN_A_PER_DB;
    let (zero_power, width_power, scale_power) = (per_db(0), per_db(1), per_db(2));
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
            rows[axis * count + i] = slopes[axis].1;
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

/// The upper triangle of JᵀWJ, in blocks of one band against another so that loads are shared.
#[pulp::with_simd(gram = Arch::new())]
#[inline(always)]
pub(super) fn gram_with<'a, S: Simd>(
    simd: S,
    jacobian: &'a Rows,
    shapes: &'a [Shape],
    leverage: &'a Leverage,
    out: &'a mut Rows,
) {
    let count = vectors::<S>(jacobian.row(0)).len();
    for (first, shape) in shapes.iter().enumerate() {
        let left = rows_of::<S>(jacobian, first, count);
        let weights = [leverage.unlike_weight.row(0), leverage.like_weight.row(shape.sign)];
        for (second, other) in shapes.iter().enumerate().skip(first) {
            let right = rows_of::<S>(jacobian, second, count);
            let weight = &vectors::<S>(weights[usize::from(other.sign == shape.sign)])[..count];
            let mut block = [[Lanes::splat(simd, 0.0); 3]; 3];
            for i in 0..count {
                for (sums, left) in block.iter_mut().zip(left) {
                    let weighted = Lanes(simd, left[i]) * Lanes(simd, weight[i]);
                    for (sum, right) in sums.iter_mut().zip(right) {
                        *sum = weighted.mul_add(Lanes(simd, right[i]), *sum);
                    }
                }
            }
            for (axis, lanes) in block.into_iter().enumerate() {
                out.row_mut(3 * first + axis)[3 * second..][..3].copy_from_slice(&sums(lanes));
            }
        }
    }
}

/// Spelt out, since an array's `map` hides the length and leaves a check in the innermost loop.
#[inline(always)]
fn rows_of<S: Simd>(jacobian: &Rows, band: usize, count: usize) -> [&[S::f32s]; 3] {
    let rows = vectors::<S>(jacobian.rows(3 * band, 3));
    [&rows[..count], &rows[count..][..count], &rows[2 * count..][..count]]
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
                let shape = Shape::new(kind, &at);
                response_db(&[shape], shape.sign, &grid, &mut out);
                out
            };
            let mut scalar = vec![0.0; grid.width()];
            let shape = Shape::new(kind, &at);
            response_db_with(pulp::Scalar::new(), &[shape], shape.sign, &grid, &mut scalar);
            for (i, exact) in filter::response_db(&[band], &freqs_hz, 48_000.0).into_iter().enumerate() {
                assert!((f64::from(response(at)[i]) - exact).abs() < 1e-3, "{band:?}");
                assert!((f64::from(scalar[i]) - exact).abs() < 1e-3, "{band:?}");
            }

            let (ones, mut rows) = (vec![1.0; grid.width()], vec![0.0; 3 * grid.width()]);
            differentiate(shape, &grid, &ones, &mut rows);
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
