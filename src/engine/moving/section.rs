//! One section of a moving band, as a trapezoidal state-variable filter. It has the response of its biquad, but its
//! state keeps its meaning while the coefficients move. No blend of stable settings can make that state grow.

use std::array::from_fn;

use bytemuck::cast;

use crate::engine::frames::Frame;
use crate::engine::ringing::{TAIL_DECAY, ring_frames};
use crate::engine::simd::Arithmetic;
use crate::filter::Biquad;

/// Both channels of the setting that is playing, then those of the one that is leaving.
pub(super) type Lanes = [Frame; 2];

/// Three that move the state on, and three that mix the output from the input and the state.
type Coefficients = [f64; 6];

/// A gain that is below this counts as none.
const LEAST_GAIN: f64 = 1e-3;

/// A biquad in the terms of its analog prototype.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    /// tan(πf / rate), and 1 / Q, of the poles.
    warped: f64,
    damping: f64,
    /// At 0 Hz, at the poles' frequency, and at Nyquist.
    gains: [f64; 3],
    pub ring_frames: i64,
}

impl Tuning {
    pub fn new(section: &Biquad) -> Self {
        // The bilinear transform, undone: the coefficients of 1, s and s².
        let analog = |c0: f64, c1: f64, c2: f64| [c0 + c1 + c2, 2.0 * (c0 - c2), c0 - c1 + c2];
        let (zeros, poles) =
            (analog(section.b0, section.b1, section.b2), analog(1.0, section.a1, section.a2));
        let warped = (poles[0] / poles[2]).sqrt();
        Self {
            warped,
            damping: poles[1] / (poles[2] * warped),
            gains: from_fn(|i| zeros[i] / poles[i]),
            ring_frames: ring_frames(section),
        }
    }

    /// By what share the frequency and the Q differ from another's.
    pub fn pole_distance(&self, other: &Self) -> f64 {
        distance(self.warped, other.warped, 0.0) + distance(self.damping, other.damping, 0.0)
    }

    pub fn gain_distance(&self, other: &Self) -> f64 {
        (0..3).map(|i| distance(self.gains[i], other.gains[i], LEAST_GAIN)).fold(0.0, f64::max)
    }

    /// How far its ringing dies away in some frames, as a natural logarithm.
    pub fn decay_in(&self, frames: i64) -> f64 {
        TAIL_DECAY * frames as f64 / self.ring_frames as f64
    }

    fn coefficients(&self) -> Coefficients {
        let Self { warped, damping, gains: [low, centre, high], .. } = *self;
        let first = 1.0 / (1.0 + warped * (warped + damping));
        let (second, third) = (warped * first, warped * warped * first);
        // What the band-pass and the low-pass outputs add to the input times `high`.
        let (of_band, of_low) = (damping * (centre - high), low - high);
        let of_drive = of_band * second + of_low * third;
        let of_band_state = of_band * first + of_low * second;
        [2.0 * first - 1.0, 2.0 * second, 2.0 * third, high + of_drive, of_band_state, of_low - of_drive]
    }
}

/// The difference of two numbers as a share of their mean size. For near ones, that is the logarithm of their ratio.
pub(super) fn distance(a: f64, b: f64, least_size: f64) -> f64 {
    (a - b).abs() / a.abs().midpoint(b.abs()).max(least_size)
}

/// A value with two glides under way, which may overlap. Their shares always blend the three settings, and never
/// lead beyond them.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
pub(super) struct Glides {
    start: Lanes,
    older_step: Lanes,
    newer_step: Lanes,
}

impl Glides {
    pub fn still(value: f64) -> Self {
        Self { start: [[value; 2]; 2], ..Self::default() }
    }

    /// The older glide must have ended.
    pub fn head_for(&mut self, goal: Frame) {
        let [start, older, newer] = [self.start, self.older_step, self.newer_step];
        self.start = from_fn(|half| from_fn(|ear| start[half][ear] + older[half][ear]));
        self.older_step = newer;
        self.newer_step = [from_fn(|ear| goal[ear] - self.start[0][ear] - newer[0][ear]), [0.0; 2]];
    }

    /// What was playing is now leaving, and finishes its glides there.
    pub fn jump_to(&mut self, goal: Frame) {
        self.start = [goal, self.start[0]];
        self.older_step = [[0.0; 2], self.older_step[0]];
        self.newer_step = [[0.0; 2], self.newer_step[0]];
    }

    /// The value at the start of a piece, and what each frame adds to it.
    #[inline(always)]
    pub fn line<A: Arithmetic>(&self, math: A, shares: &Shares<A::Vector>) -> [A::Vector; 2] {
        let (start, older, newer) = (cast(self.start), cast(self.older_step), cast(self.newer_step));
        [
            math.mul_add(newer, shares.newer, math.mul_add(older, shares.older, start)),
            math.mul_add(newer, shares.newer_slope, math.mul(older, shares.older_slope)),
        ]
    }
}

/// How far each glide has come at the start of a piece, and how much further it gets with each frame.
pub(super) struct Shares<Vector> {
    pub older: Vector,
    pub newer: Vector,
    pub older_slope: Vector,
    pub newer_slope: Vector,
}

pub(super) struct Section {
    coefficients: [Glides; 6],
    /// The band-pass and the low-pass integrator.
    state: [Lanes; 2],
}

impl Section {
    /// It passes its input as it is.
    const IDLE: Coefficients = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0];

    pub fn idle() -> Self {
        Self { coefficients: Self::IDLE.map(Glides::still), state: Default::default() }
    }

    fn goals(channels: [Option<&Tuning>; 2]) -> [Frame; 6] {
        let [first, second] = channels.map(|tuning| tuning.map_or(Self::IDLE, Tuning::coefficients));
        from_fn(|i| [first[i], second[i]])
    }

    pub fn head_for(&mut self, channels: [Option<&Tuning>; 2]) {
        self.coefficients.iter_mut().zip(Self::goals(channels)).for_each(|(own, goal)| own.head_for(goal));
    }

    /// The new setting starts from rest.
    pub fn jump_to(&mut self, channels: [Option<&Tuning>; 2]) {
        self.coefficients.iter_mut().zip(Self::goals(channels)).for_each(|(own, goal)| own.jump_to(goal));
        self.state = self.state.map(|[playing, _]| [[0.0; 2], playing]);
    }

    pub fn forget_leaving(&mut self) {
        self.state = self.state.map(|[playing, _]| [playing, [0.0; 2]]);
    }

    pub fn reset(&mut self) {
        self.state = Default::default();
    }

    pub fn state(&self) -> &[f64] {
        self.state.as_flattened().as_flattened()
    }

    #[inline(always)]
    pub fn run<A: Arithmetic>(&mut self, math: A, lanes: &mut [A::Vector], shares: &Shares<A::Vector>) {
        let [mut band, mut low]: [A::Vector; 2] = [cast(self.state[0]), cast(self.state[1])];
        let mut lines = [[band; 2]; 6];
        for (line, glides) in lines.iter_mut().zip(&self.coefficients) {
            *line = glides.line(math, shares);
        }
        for lanes in lanes {
            let ([[keep, _], [turn, _], [rise, _], [of_input, _], [of_band, _], [of_low, _]], input) =
                (lines, *lanes);
            *lanes = math.mul_add(of_low, low, math.mul_add(of_band, band, math.mul(of_input, input)));
            let drive = math.sub(input, low);
            low = math.mul_add(rise, drive, math.mul_add(turn, band, low));
            band = math.mul_add(turn, drive, math.mul(keep, band));
            for [value, slope] in &mut lines {
                *value = math.add(*value, *slope);
            }
        }
        self.state = [cast(band), cast(low)];
    }
}
