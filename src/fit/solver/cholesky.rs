//! Solves the damped normal equations. At a few dozen unknowns, a general library's set-up
//! would cost more than the arithmetic.

use pulp::{Arch, Simd};

use super::lanes::{Lanes, Rows, vectors, vectors_mut};

/// Solves A x = b, where `system` holds the upper triangle of A with b as the next column.
/// Returns false if A is not positive definite. Overwrites `system`, and `scaled`, which is as large.
#[pulp::with_simd(solve = Arch::new())]
#[inline(always)]
pub(super) fn solve_with<'a, S: Simd>(
    simd: S,
    system: &'a mut Rows,
    scaled: &'a mut Rows,
    x: &'a mut [f32],
) -> bool {
    let (size, width, lanes) = (x.len(), system.width(), size_of::<S::f32s>() / size_of::<f32>());
    for pivot in 0..size {
        let (above, row) = system.rows_mut(0, pivot + 1).split_at_mut(pivot * width);
        // Whole vectors reach left of the diagonal, where nothing is ever read.
        let columns = pivot / lanes..size / lanes + 1;
        // Each vector of the row gathers all that the rows above take from it, and is stored once.
        for column in columns.clone() {
            let mut value = Lanes(simd, vectors::<S>(row)[column]);
            for (above, scaled) in above.chunks_exact(width).zip(scaled.rows(0, pivot).chunks_exact(width)) {
                value = Lanes(simd, vectors::<S>(above)[column])
                    .mul_add(Lanes::splat(simd, scaled[pivot]), value);
            }
            vectors_mut::<S>(row)[column] = value.1;
        }
        if row[pivot].is_nan() || row[pivot] <= 0.0 {
            return false;
        }
        let (inverse, scaled) = (-1.0 / row[pivot], vectors_mut::<S>(scaled.row_mut(pivot)));
        for column in columns {
            scaled[column] = (Lanes(simd, vectors::<S>(row)[column]) * inverse).1;
        }
    }
    for index in (0..size).rev() {
        let row = scaled.row(index);
        let known: f32 = row[index + 1..size].iter().zip(&x[index + 1..]).rev().map(|(a, x)| a * x).sum();
        x[index] = known - row[size];
    }
    x.iter().all(|value| value.is_finite())
}
