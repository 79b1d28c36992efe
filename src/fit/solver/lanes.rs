//! Vectors of `f32` with operators, and aligned rows to hold them.

use std::ops::{Add, Div, Mul, Sub};

use pulp::Simd;

/// Rows are padded to this many values, which is a whole number of vectors on every path.
pub(super) const ROW_MULTIPLE: usize = 8;

/// Equal rows of zeros, each aligned so that no vector load straddles a cache line.
pub(super) struct Rows {
    storage: Vec<f32>,
    start: usize,
    width: usize,
}

impl Rows {
    pub fn new(count: usize, width: usize) -> Self {
        let width = width.next_multiple_of(ROW_MULTIPLE);
        let storage = vec![0.0; count * width + ROW_MULTIPLE];
        let start = storage.as_ptr().align_offset(ROW_MULTIPLE * size_of::<f32>()).min(ROW_MULTIPLE);
        Self { storage, start, width }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f32] {
        self.rows(index, 1)
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> &mut [f32] {
        self.rows_mut(index, 1)
    }

    #[inline(always)]
    pub fn rows(&self, first: usize, count: usize) -> &[f32] {
        &self.storage[self.start + first * self.width..][..count * self.width]
    }

    #[inline(always)]
    pub fn rows_mut(&mut self, first: usize, count: usize) -> &mut [f32] {
        &mut self.storage[self.start + first * self.width..][..count * self.width]
    }
}

#[inline(always)]
pub(super) fn vectors<S: Simd>(values: &[f32]) -> &[S::f32s] {
    S::as_simd_f32s(values).0
}

#[inline(always)]
pub(super) fn vectors_mut<S: Simd>(values: &mut [f32]) -> &mut [S::f32s] {
    S::as_mut_simd_f32s(values).0
}

/// One vector, with the instruction set that works on it.
#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>(pub S, pub S::f32s);

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: f32) -> Self {
        Self(simd, simd.splat_f32s(value))
    }

    #[inline(always)]
    pub fn mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.0, self.0.mul_add_e_f32s(self.1, factor.1, addend.1))
    }

    #[inline(always)]
    pub fn clamp(self, low: Self, high: Self) -> Self {
        Self(self.0, self.0.min_f32s(self.0.max_f32s(self.1, low.1), high.1))
    }

    /// `above` in the lanes where this is greater than `limit`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn pick(self, limit: Self, above: Self, otherwise: Self) -> Self {
        Self(self.0, self.0.select_f32s(self.0.greater_than_f32s(self.1, limit.1), above.1, otherwise.1))
    }

    #[inline(always)]
    pub fn sum(self) -> f32 {
        self.0.reduce_sum_f32s(self.1)
    }

    /// The natural logarithm, to about 2e-7. Zero, infinity and NaN give large finite values,
    /// which the search then rejects as it does any poor step.
    #[inline(always)]
    pub fn ln(self) -> Self {
        const ROOT_HALF_BITS: u32 = 0x3F35_04F3;
        const TWO_TO_23_BITS: u32 = 0x4B00_0000;
        let simd = self.0;
        // Splits into an exponent and a mantissa between √½ and √2.
        let bits =
            simd.add_u32s(simd.transmute_u32s_f32s(self.1), simd.splat_u32s(1f32.to_bits() - ROOT_HALF_BITS));
        let exponent = simd
            .or_u32s(simd.wrapping_dyn_shr_u32s(bits, simd.splat_u32s(23)), simd.splat_u32s(TWO_TO_23_BITS));
        let exponent =
            Self(simd, simd.transmute_f32s_u32s(exponent)) - (f32::from_bits(TWO_TO_23_BITS) + 127.0);
        let mantissa =
            simd.add_u32s(simd.and_u32s(bits, simd.splat_u32s(0x007F_FFFF)), simd.splat_u32s(ROOT_HALF_BITS));
        let mantissa = Self(simd, simd.transmute_f32s_u32s(mantissa));
        // ln m = 2 atanh((m − 1) / (m + 1)).
        let z = (mantissa - 1.0) / (mantissa + 1.0);
        let square = z * z;
        let series = ((square * (2.0 / 7.0) + 2.0 / 5.0) * square + 2.0 / 3.0) * square + 2.0;
        z.mul_add(series, exponent * std::f32::consts::LN_2)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $simd_method:ident) => {
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$simd_method(self.1, other.1))
            }
        }

        impl<S: Simd> $name<f32> for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: f32) -> Self {
                self.$method(Self::splat(self.0, other))
            }
        }
    };
}

operator!(Add, add, add_f32s);
operator!(Sub, sub, sub_f32s);
operator!(Mul, mul, mul_f32s);
operator!(Div, div, div_f32s);
