//! Biquads in series on up to 16 channels: transposed direct form II, f64 throughout. A vector holds four channels.
//!
//! A section cannot start on a frame until it has finished the last, so a pass works on up to six vectors at once:
//! several sections of one quad, or a few sections of several quads.

use bytemuck::cast;

use crate::engine::frames::sane;
use crate::engine::simd::{Arithmetic, Path, Routine};
use crate::filter::{Biquad, vectorised};
use crate::system::MAX_CHANNELS;

/// Blocks are worked through in pieces of at most this many frames, so that all channels stay in the cache.
pub(super) const PIECE: usize = 128;
pub(super) const QUADS: usize = MAX_CHANNELS / 4;
/// Six vectors' state is what fits in AVX2's registers.
const MAX_VECTORS: usize = 6;

pub(super) type Quad = [f64; 4];

/// A piece of each quad of channels.
#[repr(C, align(32))]
pub(super) struct Pieces(pub [[Quad; PIECE]; QUADS]);

/// One section for each of four channels, without its b0. All zeros is then a section that does nothing.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Section {
    /// b1, b2, -a1 and -a2.
    coefficients: [Quad; 4],
    state: [Quad; 2],
}

pub(super) struct QuadCascade {
    /// The first section of every quad, then the second of every quad, and so on.
    sections: Vec<Section>,
    quads: usize,
    /// Each channel's b0s, multiplied. Whoever takes the output applies them, with a gain of their own.
    pub gains: [f64; MAX_CHANNELS],
    path: Path,
}

impl QuadCascade {
    /// One that can take `max_sections` for each of its channels without allocating.
    pub fn new(channels: usize, max_sections: usize, path: Path) -> Self {
        let sections = Vec::with_capacity(channels.div_ceil(4) * max_sections);
        Self { sections, quads: 0, gains: [1.0; MAX_CHANNELS], path }
    }

    /// Starts from rest with new sections for each channel.
    pub fn load(&mut self, channels: impl ExactSizeIterator<Item = impl Iterator<Item = Biquad>>) {
        (self.quads, self.gains) = (channels.len().div_ceil(4), [1.0; MAX_CHANNELS]);
        self.sections.clear();
        for (channel, chain) in channels.enumerate() {
            for (depth, biquad) in chain.enumerate() {
                let length = self.sections.len().max((depth + 1) * self.quads);
                self.sections.resize(length, Section::default());
                let scale = if biquad.b0 == 0.0 { 0.0 } else { 1.0 / biquad.b0 };
                let values = [biquad.b1 * scale, biquad.b2 * scale, -biquad.a1, -biquad.a2];
                for (lanes, value) in
                    self.sections[depth * self.quads + channel / 4].coefficients.iter_mut().zip(values)
                {
                    lanes[channel % 4] = value;
                }
                self.gains[channel] *= biquad.b0;
            }
        }
    }

    pub fn quads(&self) -> usize {
        self.quads
    }

    pub fn reset(&mut self) {
        self.sections.iter_mut().for_each(|section| section.state = Default::default());
    }

    pub fn process(&mut self, pieces: &mut Pieces, frames: usize) {
        self.path.run(Filtering { cascade: self, pieces, frames });
    }
}

struct Filtering<'a> {
    cascade: &'a mut QuadCascade,
    pieces: &'a mut Pieces,
    frames: usize,
}

impl Routine for Filtering<'_> {
    #[inline(always)]
    fn run<A: Arithmetic>(mut self, math: A) {
        let quads = self.cascade.quads;
        let depth = self.cascade.sections.len().checked_div(quads).unwrap_or(0);
        let (passes, mut section) = (depth.div_ceil(MAX_VECTORS), 0);
        for pass in 0..passes {
            let deep = (depth + pass) / passes;
            let (groups, mut quad) = (quads.div_ceil((MAX_VECTORS / deep).min(3)), 0);
            for group in 0..groups {
                let wide = (quads + group) / groups;
                match (wide, deep) {
                    (1, 1) => self.pass::<A, 1, 1>(math, quad, section),
                    (1, 2) => self.pass::<A, 1, 2>(math, quad, section),
                    (1, 3) => self.pass::<A, 1, 3>(math, quad, section),
                    (1, 4) => self.pass::<A, 1, 4>(math, quad, section),
                    (1, 5) => self.pass::<A, 1, 5>(math, quad, section),
                    (1, _) => self.pass::<A, 1, 6>(math, quad, section),
                    (2, 1) => self.pass::<A, 2, 1>(math, quad, section),
                    (2, 2) => self.pass::<A, 2, 2>(math, quad, section),
                    (2, _) => self.pass::<A, 2, 3>(math, quad, section),
                    (_, 1) => self.pass::<A, 3, 1>(math, quad, section),
                    (_, _) => self.pass::<A, 3, 2>(math, quad, section),
                }
                quad += wide;
            }
            section += deep;
        }
    }
}

impl Filtering<'_> {
    /// Runs `WIDE` quads through `DEEP` sections, each from the one that is named.
    #[inline(always)]
    fn pass<A: Arithmetic, const WIDE: usize, const DEEP: usize>(
        &mut self,
        math: A,
        quad: usize,
        section: usize,
    ) {
        let (quads, sections) = (self.cascade.quads, &mut self.cascade.sections);
        let place = |wide: usize, deep: usize| (section + deep) * quads + quad + wide;
        let own: [[&Section; DEEP]; WIDE] =
            std::array::from_fn(|wide| std::array::from_fn(|deep| &sections[place(wide, deep)]));
        let coefficients = own.map(|own| own.map(|section| section.coefficients.map(cast::<_, A::Vector>)));
        let mut state = own.map(|own| own.map(|section| section.state.map(cast::<_, A::Vector>)));
        let pieces = &mut self.pieces.0[quad..quad + WIDE];
        for frame in 0..self.frames.min(PIECE) {
            for ((piece, state), coefficients) in pieces.iter_mut().zip(&mut state).zip(&coefficients) {
                let mut x = cast(piece[frame]);
                for ([s1, s2], [b1, b2, a1, a2]) in state.iter_mut().zip(coefficients) {
                    let y = math.add(x, *s1);
                    *s1 = math.mul_add(*a1, y, math.mul_add(*b1, x, *s2));
                    *s2 = math.mul_add(*a2, y, math.mul(*b2, x));
                    x = y;
                }
                piece[frame] = cast(x);
            }
        }
        for (wide, state) in state.iter().enumerate() {
            (0..DEEP).for_each(|deep| sections[place(wide, deep)].state = state[deep].map(cast));
        }
    }
}

/// Adds to each frame of `sum` its four channels of `from`, each times a weight for every channel of the sum.
pub(super) struct Mixing<'a> {
    pub sum: &'a mut [Quad],
    pub from: &'a [Quad],
    pub weights: &'a [Quad; 4],
}

impl Routine for Mixing<'_> {
    #[inline(always)]
    fn run<A: Arithmetic>(self, math: A) {
        let weights = self.weights.map(cast::<_, A::Vector>);
        for (sum, from) in self.sum.iter_mut().zip(self.from) {
            let mut total = cast(*sum);
            for (&sample, weight) in from.iter().zip(weights) {
                total = math.mul_add(cast([sample; 4]), weight, total);
            }
            *sum = cast(total);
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
                [*a, *b, *c, *d] = [0, 1, 2, 3].map(|lane| (quad[lane] * gains[lane]) as f32);
            }
        },
    );
}
