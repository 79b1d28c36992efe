//! One band's drive at one setting: a filter that picks the band's own frequencies, and a curve.

use std::f64::consts::TAU;

use super::curves::to_distortion;
use crate::engine::cascade::QUIET;
use crate::engine::frames::{self, Frame};
use crate::engine::ringing::{TAIL_DECAY, ring_frames};
use crate::engine::{Drive, DriveCurve, ToneBand};
use crate::filter::{Band, BandKind, Biquad, Channel, Slope, db_to_amplitude};

/// Even with no gain a curve bends loud sound, so it is blended in over the first few dB.
const BLEND_DB: f64 = 3.0;
/// The tube's lopsided curve adds a steady offset, which is taken away below this.
const OFFSET_HZ: f64 = 5.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Setting {
    /// What it lets through is driven.
    picker: Band,
    channel: Channel,
    drive: Drive,
}

impl Setting {
    /// Taking any share of what such a filter passes from the input boosts no frequency. Steeper ones would.
    pub fn of(tone: &ToneBand) -> Option<Self> {
        let drive = tone.driven()?;
        let (kind, q) = match tone.band.kind() {
            BandKind::LowShelf | BandKind::LowPass => (BandKind::LowPass, 1.0),
            BandKind::HighShelf | BandKind::HighPass => (BandKind::HighPass, 1.0),
            _ => (BandKind::BandPass, tone.band.q()),
        };
        let picker = Band::clamped(kind, tone.band.freq_hz(), 0.0, q).with_slope(Slope::Db6);
        Some(Self { picker, channel: tone.channel, drive })
    }
}

pub(super) struct Saturator {
    pub setting: Setting,
    pub ring_frames: i64,
    picker: Biquad,
    state: [Frame; 2],
    gain: f64,
    /// How much of the distortion each lane gets.
    shares: Frame,
    offset: Frame,
    offset_speed: f64,
}

impl Saturator {
    pub fn new(setting: Setting, rate_hz: f64) -> Self {
        let (picker, drive) = (setting.picker.sections(rate_hz)[0], setting.drive);
        let (offset_speed, offset_frames) = if drive.curve == DriveCurve::Tube {
            (TAU * OFFSET_HZ / rate_hz, (TAIL_DECAY * rate_hz / (TAU * OFFSET_HZ)) as i64)
        } else {
            (0.0, 0)
        };
        Self {
            setting,
            ring_frames: ring_frames(&picker) + offset_frames,
            picker,
            state: Default::default(),
            gain: db_to_amplitude(drive.gain_db),
            shares: frames::lanes_of(setting.channel).map(|lane| lane * (drive.gain_db / BLEND_DB).min(1.0)),
            offset: [0.0; 2],
            offset_speed,
        }
    }

    /// Replaces `frames` by what the drive adds to them.
    pub fn change_to(&mut self, frames: &mut [Frame]) {
        let is_mid_or_side = self.setting.channel.is_mid_or_side();
        if is_mid_or_side {
            frames::to_mid_side(frames);
        }
        self.pick(frames);
        to_distortion(frames.as_flattened_mut(), self.setting.drive.curve, self.gain);
        let mut offset = self.offset;
        for frame in frames.iter_mut() {
            for lane in 0..2 {
                let centred = frame[lane] - offset[lane];
                offset[lane] += self.offset_speed * centred;
                frame[lane] = self.shares[lane] * centred;
            }
        }
        self.offset = offset;
        if is_mid_or_side {
            frames::to_left_right(frames);
        }
        // Only true zeros let the rest of the engine sleep.
        for value in self.state.as_flattened_mut().iter_mut().chain(&mut self.offset) {
            if value.abs() < QUIET {
                *value = 0.0;
            }
        }
    }

    fn pick(&mut self, frames: &mut [Frame]) {
        let (Biquad { b0, b1, b2, a1, a2 }, [mut first, mut second]) = (self.picker, self.state);
        for frame in frames {
            for lane in 0..2 {
                let input = frame[lane];
                frame[lane] = b0 * input + first[lane];
                first[lane] = b1 * input + second[lane] - a1 * frame[lane];
                second[lane] = b2 * input - a2 * frame[lane];
            }
        }
        self.state = [first, second];
    }
}
