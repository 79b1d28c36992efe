//! Biquads in series on up to 16 channels: transposed direct form II, f64 throughout. A vector holds four channels.
//!
//! A section cannot start on a frame until it has finished the last, so a pass works on up to six vectors at once:
//! a few sections of several quads, or several sections of one.

use std::cell::Cell;
use std::ops::Range;

use bytemuck::cast;

use super::quads::{PADDED, PIECE, Pieces, Quad};
use crate::engine::simd::{Arithmetic, Path, Routine};
use crate::filter::Biquad;
use crate::system::MAX_CHANNELS;

/// Six vectors' state is what fits in AVX2's registers.
const MAX_VECTORS: usize = 6;

/// One section for each of four channels. In either of its forms, all zeros is a section that does nothing.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Section {
    /// Without its b0: b1, b2, -a1 and -a2. Or for a bell: b0 - 1, a1 and a2.
    coefficients: [Quad; 4],
    state: [Quad; 2],
}

/// A bell is its input plus a band-pass, which takes one multiplication less.
fn is_bell(biquad: &Biquad) -> bool {
    (biquad.b1 - biquad.a1).abs() + (biquad.b0 + biquad.b2 - 1.0 - biquad.a2).abs() < 1e-14
}

pub(super) struct QuadCascade {
    /// The first section of every quad, then the second of every quad, and so on.
    sections: Vec<Section>,
    quads: usize,
    /// So many rows of sections are bells, and they come first.
    bell_rows: usize,
    /// The b0s that were left out, multiplied for each channel. Whoever takes the output applies them.
    pub gains: [f64; MAX_CHANNELS],
    path: Path,
}

impl QuadCascade {
    /// One that can take `max_sections` for each of its channels without allocating.
    pub fn new(channels: usize, max_sections: usize, path: Path) -> Self {
        let quads = channels.div_ceil(4);
        let sections = Vec::with_capacity(quads * max_sections);
        Self { sections, quads, bell_rows: 0, gains: [1.0; MAX_CHANNELS], path }
    }

    /// Starts from rest with new sections for each channel, in whichever order runs fastest.
    pub fn load(&mut self, channels: impl Iterator<Item = impl Iterator<Item = Biquad>> + Clone) {
        let (mut rows, mut other_rows) = (0, 0);
        for chain in channels.clone() {
            let (all, others) = chain
                .fold((0, 0), |(all, others), biquad| (all + 1, others + usize::from(!is_bell(&biquad))));
            (rows, other_rows) = (rows.max(all), other_rows.max(others));
        }
        (self.bell_rows, self.gains) = (rows - other_rows, [1.0; MAX_CHANNELS]);
        self.sections.clear();
        self.sections.resize(rows * self.quads, Section::default());
        for (channel, chain) in channels.enumerate() {
            let (mut next_bell, mut next_other) = (0, self.bell_rows);
            for biquad in chain {
                let (row, values) = if next_bell < self.bell_rows && is_bell(&biquad) {
                    (&mut next_bell, [biquad.b0 - 1.0, biquad.a1, biquad.a2, 0.0])
                } else {
                    let scale = if biquad.b0 == 0.0 { 0.0 } else { 1.0 / biquad.b0 };
                    self.gains[channel] *= biquad.b0;
                    (&mut next_other, [biquad.b1 * scale, biquad.b2 * scale, -biquad.a1, -biquad.a2])
                };
                let section = &mut self.sections[*row * self.quads + channel / 4];
                section
                    .coefficients
                    .iter_mut()
                    .zip(values)
                    .for_each(|(lanes, value)| lanes[channel % 4] = value);
                *row += 1;
            }
        }
    }

    pub fn reset(&mut self) {
        self.sections.iter_mut().for_each(|section| section.state = Default::default());
    }

    pub fn process(&mut self, pieces: &mut Pieces, frames: usize) {
        let cells = cells(pieces);
        self.path.run(Filtering { cascade: self, from: cells, to: cells, frames });
    }

    /// Leaves `from` as it is.
    pub fn process_into(&mut self, from: &mut Pieces, to: &mut Pieces, frames: usize) {
        if self.sections.is_empty() {
            return to.0[..self.quads].copy_from_slice(&from.0[..self.quads]);
        }
        self.path.run(Filtering { cascade: self, from: cells(from), to: cells(to), frames });
    }
}

/// So that a pass may write where it reads.
fn cells(pieces: &mut Pieces) -> &[[Cell<Quad>; PADDED]] {
    Cell::from_mut(pieces.0.as_flattened_mut()).as_slice_of_cells().as_chunks().0
}

struct Filtering<'a> {
    cascade: &'a mut QuadCascade,
    from: &'a [[Cell<Quad>; PADDED]],
    to: &'a [[Cell<Quad>; PADDED]],
    frames: usize,
}

impl Routine for Filtering<'_> {
    #[inline(always)]
    fn run<A: Arithmetic>(mut self, math: A) {
        let (bell_rows, rows) = (self.cascade.bell_rows, self.cascade.sections.len() / self.cascade.quads);
        self.rows::<A, true>(math, 0..bell_rows);
        self.rows::<A, false>(math, bell_rows..rows);
    }
}

impl Filtering<'_> {
    #[inline(always)]
    fn rows<A: Arithmetic, const BELLS: bool>(&mut self, math: A, rows: Range<usize>) {
        let quads = self.cascade.quads;
        let wide = if quads == 4 { 2 } else { quads };
        let (passes, mut row) = (rows.len().div_ceil(MAX_VECTORS / wide), rows.start);
        for pass in 0..passes {
            let deep = (rows.len() + pass) / passes;
            for quad in (0..quads).step_by(wide) {
                match (wide, deep) {
                    (1, 1) => self.pass::<A, BELLS, 1, 1>(math, quad, row),
                    (1, 2) => self.pass::<A, BELLS, 1, 2>(math, quad, row),
                    (1, 3) => self.pass::<A, BELLS, 1, 3>(math, quad, row),
                    (1, 4) => self.pass::<A, BELLS, 1, 4>(math, quad, row),
                    (1, 5) => self.pass::<A, BELLS, 1, 5>(math, quad, row),
                    (1, _) => self.pass::<A, BELLS, 1, 6>(math, quad, row),
                    (2, 1) => self.pass::<A, BELLS, 2, 1>(math, quad, row),
                    (2, 2) => self.pass::<A, BELLS, 2, 2>(math, quad, row),
                    (2, _) => self.pass::<A, BELLS, 2, 3>(math, quad, row),
                    (_, 1) => self.pass::<A, BELLS, 3, 1>(math, quad, row),
                    (_, _) => self.pass::<A, BELLS, 3, 2>(math, quad, row),
                }
            }
            (row, self.from) = (row + deep, self.to);
        }
    }

    /// Runs `WIDE` quads through `DEEP` rows, each from the one that is named. The loops count, because `array::map`
    /// and its like are not always inlined, and then run without vectors.
    #[inline(always)]
    fn pass<A: Arithmetic, const BELLS: bool, const WIDE: usize, const DEEP: usize>(
        &mut self,
        math: A,
        quad: usize,
        row: usize,
    ) {
        let (quads, sections) = (self.cascade.quads, &mut self.cascade.sections);
        let place = |wide: usize, deep: usize| (row + deep) * quads + quad + wide;
        let zero: A::Vector = cast([0.0; 4]);
        let (mut own, mut state) = ([[&sections[0]; DEEP]; WIDE], [[[zero; 2]; DEEP]; WIDE]);
        for wide in 0..WIDE {
            for deep in 0..DEEP {
                own[wide][deep] = &sections[place(wide, deep)];
                state[wide][deep] = cast(own[wide][deep].state);
            }
        }
        let (from, to) = (&self.from[quad..][..WIDE], &self.to[quad..][..WIDE]);
        for frame in 0..self.frames.min(PIECE) {
            for wide in 0..WIDE {
                let mut x = cast(from[wide][frame].get());
                for deep in 0..DEEP {
                    x = step::<A, BELLS>(math, x, cast(own[wide][deep].coefficients), &mut state[wide][deep]);
                }
                to[wide][frame].set(cast(x));
            }
        }
        for wide in 0..WIDE {
            for deep in 0..DEEP {
                sections[place(wide, deep)].state = cast(state[wide][deep]);
            }
        }
    }
}

#[inline(always)]
fn step<A: Arithmetic, const IS_BELL: bool>(
    math: A,
    x: A::Vector,
    coefficients: [A::Vector; 4],
    [s1, s2]: &mut [A::Vector; 2],
) -> A::Vector {
    if IS_BELL {
        let [depth, a1, a2, _] = coefficients;
        let band = math.sub(x, *s1);
        (*s1, *s2) = (math.mul_add(a1, band, *s2), math.mul_add(a2, band, x));
        math.mul_add(depth, band, x)
    } else {
        let [b1, b2, a1, a2] = coefficients;
        let y = math.add(x, *s1);
        (*s1, *s2) = (math.mul_add(a1, y, math.mul_add(b1, x, *s2)), math.mul_add(a2, y, math.mul(b2, x)));
        y
    }
}
