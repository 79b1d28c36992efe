//! Solves the damped normal equations. At a few dozen unknowns, a general library's set-up
//! would cost more than the arithmetic.

use pulp::{Arch, Simd};

use super::lanes::{Lanes, ROW_MULTIPLE, Rows, vectors, vectors_mut};

/// Solves A x = b, where `system` holds the upper triangle of A with b as the next column.
/// Returns false if A is not positive definite. Overwrites `system`.
#[pulp::with_simd(solve = Arch::new())]
#[inline(always)]
pub(super) fn solve_with<'a, S: Simd>(simd: S, system: &'a mut Rows, x: &'a mut [f32]) -> bool {
    let (size, width) = (x.len(), system.width());
    let end = (size + 1).next_multiple_of(ROW_MULTIPLE);
    for pivot in 0..size {
        let (pivot_row, below) = system.rows_mut(pivot, size - pivot).split_at_mut(width);
        if pivot_row[pivot].is_nan() || pivot_row[pivot] <= 0.0 {
            return false;
        }
        let inverse = -1.0 / pivot_row[pivot];
        for (index, row) in (pivot + 1..size).zip(below.chunks_exact_mut(width)) {
            // Whole vectors reach left of the diagonal, where nothing is ever read.
            let start = index / ROW_MULTIPLE * ROW_MULTIPLE;
            let factor = Lanes::splat(simd, pivot_row[index] * inverse);
            for (value, &above) in
                vectors_mut::<S>(&mut row[start..end]).iter_mut().zip(vectors::<S>(&pivot_row[start..end]))
            {
                *value = Lanes(simd, above).mul_add(factor, Lanes(simd, *value)).1;
            }
        }
    }
    for index in (0..size).rev() {
        let row = system.row(index);
        let known: f32 = row[index + 1..size].iter().zip(&x[index + 1..]).rev().map(|(a, x)| a * x).sum();
        x[index] = (row[size] - known) / row[index];
    }
    x.iter().all(|value| value.is_finite())
}
