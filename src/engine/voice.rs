//! One setting of the EQ, running. Apart from its moving bands, its coefficients never change while it has sound in it.

use arrayvec::ArrayVec;

use super::TONE_BANDS;
use super::cascade::Cascade;
use super::frames::{self, Frame};
use super::mix::Mix;
use super::moving::MovingBands;
use super::ringing::ring_frames;
use super::simd::Path;
use super::swap::MAX_PROFILE_BANDS;
use crate::filter::{Biquad, Channel, MAX_MATCHED, MAX_SECTIONS, db_to_amplitude};

/// A matched band's parts have one section each.
const MAX_CHAIN: usize = MAX_PROFILE_BANDS * MAX_SECTIONS + TONE_BANDS * MAX_MATCHED;

pub(super) struct Voice {
    ears: Cascade,
    mid_side: Cascade,
    /// The whole gain apart from that of the moving bands, and the part of it that no cascade carries.
    gains: Frame,
    last_gains: Frame,
    pub delays: [usize; 2],
    /// How long the bands that stand ring after the input stops.
    still_ring_frames: i64,
    has_moving_bands: bool,
    /// They come between the two cascades, since bands on one side must come before those on mid or side.
    pub moving: Box<MovingBands>,
}

impl Voice {
    pub fn new(rate_hz: f64, path: Path) -> Self {
        let [ears, mid_side] = [(); 2].map(|()| Cascade::new(MAX_CHAIN, path));
        Self {
            ears,
            mid_side,
            gains: [1.0; 2],
            last_gains: [1.0; 2],
            delays: [0; 2],
            still_ring_frames: 0,
            has_moving_bands: false,
            moving: Box::new(MovingBands::new(rate_hz, path)),
        }
    }

    pub fn load(&mut self, mix: &Mix, rate_hz: f64) {
        let Mix { shape, output, .. } = mix;
        let (still, moving) = shape.still_and_moving();
        self.has_moving_bands = shape.first_moving.is_some();
        self.moving.load(moving);
        let chain = |chain: Channel| -> ArrayVec<Biquad, MAX_CHAIN> {
            let bands = still.iter().filter(|(_, channel)| channel.applies_to(chain));
            bands.flat_map(|(band, _)| band.sections(rate_hz)).collect()
        };
        self.delays = output.delays_frames(rate_hz);
        self.still_ring_frames = 0;
        let pairs = [[Channel::Left, Channel::Right], [Channel::Mid, Channel::Side]];
        for (cascade, pair) in [&mut self.ears, &mut self.mid_side].into_iter().zip(pairs) {
            let (first, second) = (chain(pair[0]), chain(pair[1]));
            cascade.load([&first, &second]);
            self.still_ring_frames =
                first.iter().chain(&second).map(ring_frames).fold(self.still_ring_frames, i64::max);
        }
        self.gains = [1.0; 2];
        self.set_gains(gains_of(mix));
    }

    /// What the output must be multiplied by to have other gains.
    pub fn ratios_to(&self, gains: Frame) -> Frame {
        [gains[0] / self.gains[0], gains[1] / self.gains[1]]
    }

    pub fn set_gains(&mut self, gains: Frame) {
        let ratios = self.ratios_to(gains);
        let is_carried = self.mid_side.is_empty() && !self.has_moving_bands && self.ears.absorb(ratios);
        (self.gains, self.last_gains) = (gains, if is_carried { [1.0; 2] } else { gains });
    }

    pub fn has_bands(&self) -> bool {
        !self.ears.is_empty() || !self.mid_side.is_empty() || self.has_moving_bands
    }

    /// How long the bands ring after the input stops.
    pub fn ring_frames(&self) -> i64 {
        if self.has_moving_bands {
            self.still_ring_frames.max(self.moving.ring_frames())
        } else {
            self.still_ring_frames
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.ears.is_quiet() && self.mid_side.is_quiet() && self.moving.is_quiet()
    }

    pub fn reset(&mut self) {
        self.ears.reset();
        self.mid_side.reset();
        self.moving.reset();
    }

    /// Everything but the delay.
    pub fn process(&mut self, frames: &mut [Frame]) {
        self.ears.process(frames);
        if self.has_moving_bands {
            if self.mid_side.is_empty() {
                return self.moving.process(frames, self.last_gains);
            }
            self.moving.process(frames, [1.0; 2]);
        }
        if !self.mid_side.is_empty() {
            frames::to_mid_side(frames);
            self.mid_side.process(frames);
            frames::to_left_right(frames);
        }
        if self.last_gains != [1.0; 2] {
            let [left, right] = self.last_gains;
            frames.iter_mut().for_each(|frame| *frame = [frame[0] * left, frame[1] * right]);
        }
    }
}

/// Never quite zero, so that there is a ratio between any two.
pub(super) fn gains_of(mix: &Mix) -> Frame {
    mix.output.gains_db.map(|gain_db| db_to_amplitude(gain_db + mix.shape.preamp_db).max(1e-100))
}
