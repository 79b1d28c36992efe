//! Biquads in series on two channels: transposed direct form II, f64 throughout.
//!
//! A vector holds both channels of two sections. The sections of a pass are split into a first and
//! a second half, and the second half runs a few frames behind the first, so that both run at once.
//! That lag is filled and drained inside each call, and adds no latency.

use bytemuck::{Pod, cast};

use super::Frame;
use super::simd::{Arithmetic, Path, Routine};
use crate::filter::Biquad;

/// Six vectors' state is what fits in AVX2's registers.
const MAX_VECTORS: usize = 6;
/// Long enough for a frame to get through the first half before the second half wants it.
const LAG: usize = 5;
/// Far below the smallest `f32` that anyone hears.
pub(super) const QUIET: f64 = 1e-24;

/// The first half's two channels, then the second half's.
type Lanes = [Frame; 2];

/// Up to twelve sections for each channel. Every b0 is moved into `gain`, which saves a
/// multiplication in each section. All zeros is then a section that does nothing.
#[derive(Clone, Default)]
#[repr(C, align(32))]
struct Pass {
    /// b1, b2, -a1 and -a2.
    coefficients: [[Lanes; 4]; MAX_VECTORS],
    state: [[Lanes; 2]; MAX_VECTORS],
    gain: Lanes,
    vectors: usize,
}

impl Pass {
    #[inline(always)]
    fn run<A: Arithmetic, const VECTORS: usize>(&mut self, math: A, frames: &mut [Frame]) {
        let (count, silence) = (frames.len(), [0.0; 2]);
        let mut state: [[A::Vector; 2]; VECTORS] = std::array::from_fn(|i| self.state[i].map(cast));
        for frame in frames.iter_mut().take(LAG) {
            *frame = self.step(math, &mut state, [*frame, silence])[0];
        }
        // The second half has not started, so it takes back the state that it came with.
        for (running, kept) in state.as_flattened_mut().iter_mut().zip(self.state.as_flattened()) {
            *running = cast([cast::<_, Lanes>(*running)[0], kept[1]]);
        }
        for lead in LAG..count {
            [frames[lead], frames[lead - LAG]] =
                self.step(math, &mut state, [frames[lead], frames[lead - LAG]]);
        }
        self.keep(&state, 0);
        for frame in &mut frames[count.saturating_sub(LAG)..] {
            *frame = self.step(math, &mut state, [silence, *frame])[1];
        }
        self.keep(&state, 1);
    }

    #[inline(always)]
    fn step<A: Arithmetic, const VECTORS: usize>(
        &self,
        math: A,
        state: &mut [[A::Vector; 2]; VECTORS],
        input: Lanes,
    ) -> Lanes {
        let mut x = cast(input);
        for ([s1, s2], [b1, b2, a1, a2]) in state.iter_mut().zip(&self.coefficients) {
            let y = math.add(x, *s1);
            *s1 = math.mul_add(cast(*a1), y, math.mul_add(cast(*b1), x, *s2));
            *s2 = math.mul_add(cast(*a2), y, math.mul(cast(*b2), x));
            x = y;
        }
        cast(math.mul(x, cast(self.gain)))
    }

    #[inline(always)]
    fn keep<V: Pod>(&mut self, state: &[[V; 2]], half: usize) {
        for (kept, running) in self.state.as_flattened_mut().iter_mut().zip(state.as_flattened()) {
            kept[half] = cast::<_, Lanes>(*running)[half];
        }
    }
}

/// Two channels, each with sections of its own.
pub struct Cascade {
    passes: Vec<Pass>,
    path: Path,
}

impl Cascade {
    /// A cascade that can take `max_sections` for each channel without allocating.
    pub fn new(max_sections: usize, path: Path) -> Self {
        Self { passes: Vec::with_capacity(max_sections.div_ceil(2 * MAX_VECTORS)), path }
    }

    /// Starts from rest with new sections.
    pub fn load(&mut self, channels: [&[Biquad]; 2]) {
        let vectors = channels[0].len().max(channels[1].len()).div_ceil(2);
        let passes = vectors.div_ceil(MAX_VECTORS);
        let mut sections = channels.map(<[Biquad]>::iter);
        self.passes.clear();
        for index in 0..passes {
            let mut pass =
                Pass { vectors: (vectors + index) / passes, gain: [[1.0; 2]; 2], ..Pass::default() };
            for (channel, sections) in sections.iter_mut().enumerate() {
                for (place, section) in sections.take(2 * pass.vectors).enumerate() {
                    let (half, vector) = (place / pass.vectors, place % pass.vectors);
                    let scale = if section.b0 == 0.0 { 0.0 } else { 1.0 / section.b0 };
                    let values = [section.b1 * scale, section.b2 * scale, -section.a1, -section.a2];
                    for (lanes, value) in pass.coefficients[vector].iter_mut().zip(values) {
                        lanes[half][channel] = value;
                    }
                    pass.gain[half][channel] *= section.b0;
                }
            }
            self.passes.push(pass);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.passes.is_empty()
    }

    /// Whether all ringing has died away.
    pub fn is_quiet(&self) -> bool {
        let values =
            self.passes.iter().flat_map(|pass| pass.state.as_flattened().as_flattened().as_flattened());
        values.fold(true, |quiet, value| quiet & (value.abs() < QUIET))
    }

    pub fn reset(&mut self) {
        self.passes.iter_mut().for_each(|pass| pass.state = Default::default());
    }

    pub fn process(&mut self, frames: &mut [Frame]) {
        self.path.run((&mut self.passes[..], frames));
    }

    /// Multiplies the output at no cost. Returns false if there is no section to carry the gains.
    pub fn absorb(&mut self, gains: Frame) -> bool {
        let last = self.passes.last_mut().map(|pass| &mut pass.gain[1]);
        last.map(|gain| *gain = [gain[0] * gains[0], gain[1] * gains[1]]).is_some()
    }
}

impl Routine for (&mut [Pass], &mut [Frame]) {
    #[inline(always)]
    fn run<A: Arithmetic>(self, math: A) {
        let (passes, frames) = self;
        for pass in passes {
            match pass.vectors {
                1 => pass.run::<A, 1>(math, frames),
                2 => pass.run::<A, 2>(math, frames),
                3 => pass.run::<A, 3>(math, frames),
                4 => pass.run::<A, 4>(math, frames),
                5 => pass.run::<A, 5>(math, frames),
                _ => pass.run::<A, MAX_VECTORS>(math, frames),
            }
        }
    }
}

/// The plain loop for one channel, which tests and benchmarks hold [`Cascade`] against.
pub struct ScalarCascade(Vec<(Biquad, [f64; 2])>);

impl ScalarCascade {
    pub fn new(sections: &[Biquad]) -> Self {
        Self(sections.iter().map(|&section| (section, [0.0; 2])).collect())
    }

    #[inline]
    pub fn tick(&mut self, mut x: f64) -> f64 {
        for (Biquad { b0, b1, b2, a1, a2 }, [s1, s2]) in &mut self.0 {
            let y = *b0 * x + *s1;
            *s1 = *b1 * x - *a1 * y + *s2;
            *s2 = *b2 * x - *a2 * y;
            x = y;
        }
        x
    }
}
