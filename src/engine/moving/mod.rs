//! The tone bands that are being moved, in one voice, on the audio thread. They change in place, so that the voice's
//! other bands play on undisturbed.
//!
//! A small step glides: the coefficients fade to their new values. For any other, the input is faded over to filters
//! that start from rest, as between voices. A vector has room for both the old and the new, so that costs no more.
//! The change of preamp that goes with a step is made here too, by the same fade.

mod chain;
mod motion;
mod section;

use bytemuck::{Zeroable, cast, cast_slice_mut};

use self::chain::Chain;
pub(super) use self::motion::{Motion, Movers};
use self::section::{Glides, Lanes, Section, Shares, distance};
use super::cascade::QUIET;
use super::fade::Fade;
use super::frames::{self, Frame};
use super::simd::{Arithmetic, Path, Routine};
use crate::filter::{Band, Channel};

/// Two fades in series, one up and one down, overshoot by an eighth of their squared distance. This is 0.4 dB.
const FARTHEST_GLIDE: f64 = 0.6;
/// The coefficients move in straight lines for this many frames. The corners between those stay under −90 dB.
const PIECE: usize = 8;
const LONG_AGO: i64 = i64::MIN / 2;

pub(super) struct MovingBands {
    ears: Chain,
    mid_side: Chain,
    gain: Glides,
    /// Where `gain` is, or is gliding to.
    pub playing_gain: f64,
    /// The times are in frames. Those of the older and the newer glide's start.
    glided: [i64; 2],
    jumped: i64,
    /// When what is left of the old filters' ringing begins to fade.
    released: i64,
    /// No step may come before this.
    busy_until: i64,
    now: i64,
    fade: Fade,
    rate_hz: f64,
    path: Path,
}

impl MovingBands {
    pub fn new(rate_hz: f64, path: Path) -> Self {
        Self {
            ears: Chain::new([Channel::Left, Channel::Right]),
            mid_side: Chain::new([Channel::Mid, Channel::Side]),
            gain: Glides::still(1.0),
            playing_gain: 1.0,
            glided: [LONG_AGO; 2],
            jumped: LONG_AGO,
            released: LONG_AGO,
            busy_until: 0,
            now: 0,
            fade: Fade::new(rate_hz),
            rate_hz,
            path,
        }
    }

    fn chains(&mut self) -> [&mut Chain; 2] {
        [&mut self.ears, &mut self.mid_side]
    }

    /// Starts from rest with these bands, and a gain of 1.
    pub fn load(&mut self, bands: &[(Band, Channel)]) {
        let rate_hz = self.rate_hz;
        for chain in self.chains() {
            chain.clear();
            chain.want(bands, rate_hz);
            chain.jump();
        }
        (self.gain, self.playing_gain) = (Glides::still(1.0), 1.0);
        self.reset();
    }

    /// Forgets all sound, and ends every fade.
    pub fn reset(&mut self) {
        for chain in self.chains() {
            chain.forget_leaving();
            chain.sections.iter_mut().for_each(Section::reset);
        }
        (self.glided, self.jumped, self.released) = ([LONG_AGO; 2], LONG_AGO, LONG_AGO);
        self.busy_until = self.now;
    }

    /// Heads for these bands, with the gain multiplied by `ratio`. Returns false if it is too soon for that.
    pub fn go_to(&mut self, bands: &[(Band, Channel)], ratio: f64) -> bool {
        if self.now < self.busy_until {
            return false;
        }
        let (rate_hz, step_frames) = (self.rate_hz, self.step_frames());
        let mut squared_distance = distance(ratio, 1.0, 0.0).powi(2);
        for chain in self.chains() {
            chain.want(bands, rate_hz);
            squared_distance += chain.squared_distance(step_frames);
        }
        let can_glide = squared_distance <= FARTHEST_GLIDE.powi(2);
        if !can_glide && self.is_jumping() {
            // The last jump's ringing has to make room.
            self.released = self.released.min(self.now.max(self.jumped + self.fade.frames));
            self.busy_until = self.jump_end();
            return false;
        }
        (self.playing_gain, self.busy_until) = (self.playing_gain * ratio, self.now + step_frames);
        if can_glide {
            self.glide()
        } else {
            self.jump()
        }
        true
    }

    /// How long it is until they can take another step.
    pub fn busy_frames(&self) -> i64 {
        self.busy_until - self.now
    }

    fn glide(&mut self) {
        self.chains().into_iter().for_each(Chain::glide);
        self.gain.head_for([self.playing_gain; 2]);
        self.glided = [self.glided[1], self.now];
    }

    /// The old filters ring out, since that is what keeps a narrow cut closed while the new one fills.
    fn jump(&mut self) {
        (self.jumped, self.released) = (self.now, self.now + self.fade.frames + self.ring_frames());
        self.chains().into_iter().for_each(Chain::jump);
        self.gain.jump_to([self.playing_gain; 2]);
    }

    /// With steps this far apart, no more than two glides overlap.
    fn step_frames(&self) -> i64 {
        (self.fade.frames + 1) / 2
    }

    fn jump_end(&self) -> i64 {
        self.released + self.fade.frames
    }

    fn is_jumping(&self) -> bool {
        self.now < self.jump_end()
    }

    pub fn ring_frames(&self) -> i64 {
        self.ears.ring_frames().max(self.mid_side.ring_frames()).max(self.jump_end() - self.now)
    }

    /// Whether all ringing has died away.
    pub fn is_quiet(&self) -> bool {
        let sections = self.ears.sections.iter().chain(&self.mid_side.sections);
        sections.flat_map(Section::state).all(|value| value.abs() < QUIET)
    }

    /// The output is also multiplied by `gains`, which costs nothing here.
    pub fn process(&mut self, frames: &mut [Frame], gains: Frame) {
        self.path.run((self, frames, gains));
    }

    #[inline(always)]
    fn shares<A: Arithmetic>(&self, frames: usize) -> Shares<A::Vector> {
        let [older, newer] = [self.now - self.glided[0], self.now - self.glided[1]];
        let [older, newer, older_end, newer_end] =
            self.fade.at_each([older, newer, older + frames as i64, newer + frames as i64]);
        let per_frame = 1.0 / frames as f64;
        Shares {
            older: cast([older; 4]),
            newer: cast([newer; 4]),
            older_slope: cast([(older_end - older) * per_frame; 4]),
            newer_slope: cast([(newer_end - newer) * per_frame; 4]),
        }
    }

    #[inline(always)]
    fn run<A: Arithmetic>(&mut self, math: A, frames: &mut [Frame], gains: Frame) {
        let (shares, is_jumping) = (self.shares::<A>(frames.len()), self.is_jumping());
        let mut lanes = [A::Vector::zeroed(); PIECE];
        let lanes = &mut lanes[..frames.len()];
        if is_jumping {
            let arrived: [f64; PIECE] = self.fade.run_from(self.now - self.jumped);
            for ((lanes, frame), share) in lanes.iter_mut().zip(&*frames).zip(arrived) {
                *lanes = math.mul(cast([*frame; 2]), cast([[share; 2], [1.0 - share; 2]]));
            }
        } else {
            for (lanes, frame) in lanes.iter_mut().zip(&*frames) {
                *lanes = cast([*frame, [0.0; 2]]);
            }
        }

        for section in &mut self.ears.sections {
            section.run(math, lanes, &shares);
        }
        if !self.mid_side.sections.is_empty() {
            frames::to_mid_side(cast_slice_mut(lanes));
            for section in &mut self.mid_side.sections {
                section.run(math, lanes, &shares);
            }
            frames::to_left_right(cast_slice_mut(lanes));
        }

        if is_jumping && self.now + PIECE as i64 > self.released {
            let gone: [f64; PIECE] = self.fade.run_from(self.now - self.released);
            for (lanes, gone) in lanes.iter_mut().zip(gone) {
                *lanes = math.mul(*lanes, cast([[1.0; 2], [1.0 - gone; 2]]));
            }
        }
        let [gain, slope] = self.gain.line(math, &shares);
        let (mut gain, slope) = (math.mul(gain, cast([gains; 2])), math.mul(slope, cast([gains; 2])));
        for (frame, lanes) in frames.iter_mut().zip(&*lanes) {
            let [playing, leaving]: Lanes = cast(math.mul(gain, *lanes));
            *frame = [playing[0] + leaving[0], playing[1] + leaving[1]];
            gain = math.add(gain, slope);
        }
        self.now += frames.len() as i64;
        if is_jumping && !self.is_jumping() {
            self.chains().into_iter().for_each(Chain::forget_leaving);
        }
    }
}

impl Routine for (&mut MovingBands, &mut [Frame], Frame) {
    #[inline(always)]
    fn run<A: Arithmetic>(self, math: A) {
        let (bands, frames, gains) = self;
        // Whole pieces come apart from the rest, so that their loops are unrolled.
        let (pieces, rest) = frames.as_chunks_mut::<PIECE>();
        for piece in pieces {
            bands.run(math, piece, gains);
        }
        if !rest.is_empty() {
            bands.run(math, rest, gains);
        }
    }
}
