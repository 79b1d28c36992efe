//! Four channels side by side, as one vector holds them, and their way from and to the host's channels.

use bytemuck::cast;

use crate::engine::frames::{Frame, sane};
use crate::engine::simd::{Arithmetic, Routine};
use crate::filter::vectorised;
use crate::system::MAX_CHANNELS;

/// Blocks are worked through in pieces of at most this many frames, so that all channels stay in the cache.
pub(super) const PIECE: usize = 128;
/// Pieces that lie just 4 KB apart look alike to the processor, which then holds a load back for another piece's store.
pub(super) const PADDED: usize = PIECE + 14;
pub(super) const QUADS: usize = MAX_CHANNELS / 4;

pub(super) type Quad = [f64; 4];

/// A piece of each quad of channels.
#[repr(C, align(32))]
pub(super) struct Pieces(pub [[Quad; PADDED]; QUADS]);

/// Fills both sides of `sum` with all channels added up, each times its weight.
pub(super) struct Summing<'a> {
    pub sum: &'a mut [Frame],
    pub from: &'a Pieces,
    pub weights: &'a [Quad; QUADS],
}

impl Routine for Summing<'_> {
    #[inline(always)]
    fn run<A: Arithmetic>(self, math: A) {
        let ([w0, w1, w2, w3], [q0, q1, q2, q3]): ([A::Vector; QUADS], _) =
            (cast(*self.weights), &self.from.0);
        for (frame, sum) in self.sum.iter_mut().take(PIECE).enumerate() {
            let first = math.mul_add(cast(q0[frame]), w0, math.mul(cast(q1[frame]), w1));
            let total = math.mul_add(cast(q2[frame]), w2, math.mul_add(cast(q3[frame]), w3, first));
            let [a, b, c, d]: Quad = cast(total);
            *sum = [(a + c) + (b + d); 2];
        }
    }
}

/// Fills a piece from up to four of the host's channels.
pub(super) fn load(piece: &mut [Quad], channels: [&[f32]; 4]) {
    vectorised(
        #[inline(always)]
        || {
            let [a, b, c, d] = channels;
            for (quad, (((&a, &b), &c), &d)) in piece.iter_mut().zip(a.iter().zip(b).zip(c).zip(d)) {
                *quad = [sane(a).into(), sane(b).into(), sane(c).into(), sane(d).into()];
            }
        },
    );
}

/// Takes a piece apart into four channels, each with a gain.
pub(super) fn store(piece: &[Quad], gains: Quad, [a, b, c, d]: &mut [[f32; PIECE]; 4]) {
    vectorised(
        #[inline(always)]
        || {
            for (quad, (((a, b), c), d)) in piece.iter().zip(a.iter_mut().zip(b).zip(c).zip(d)) {
                (*a, *b) = ((quad[0] * gains[0]) as f32, (quad[1] * gains[1]) as f32);
                (*c, *d) = ((quad[2] * gains[2]) as f32, (quad[3] * gains[3]) as f32);
            }
        },
    );
}
