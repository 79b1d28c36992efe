//! A bell or shelf whose gain follows the level in its own band. It is a trapezoidal
//! state-variable filter, whose state keeps its meaning, and its bounds, while the gain moves.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, PI};

use bytemuck::cast;

use super::frames::{self, Frame};
use super::ringing::ring_frames;
use super::simd::{Arithmetic, Path, Routine};
use super::{Dynamics, ToneBand};
use crate::filter::{Band, BandKind, db_to_amplitude};

/// The gain is worked out this often, and the coefficients move in straight lines in between.
const STEP_S: f64 = 0.000_66;
/// The lowest tone whose level the detector holds steady from one crest to the next.
const LOWEST_HZ: f64 = 25.0;
/// However slow the detector is, this share of a stated time is left to the gain's own smoothing.
const LEAST_TIME_SHARE: f64 = 0.3;

/// Three that run the filter, and three that mix its input, band and low outputs.
type Coefficients = [f64; 6];

fn coefficients(warped: f64, damping: f64, mix: [f64; 3]) -> Coefficients {
    let a1 = 1.0 / (1.0 + warped * (warped + damping));
    [a1, warped * a1, warped * warped * a1, mix[0], mix[1], mix[2]]
}

/// The two integrators, for both channels.
type State = [Frame; 2];

/// The highest power of the last one or two spans, each longer than half a cycle.
#[derive(Clone, Copy, Default)]
struct Detector {
    state: State,
    peak: Frame,
    earlier_peak: f64,
    steps: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Setting {
    pub tone: ToneBand,
    /// This band's share of the headroom, for both channels.
    pub gain: f64,
}

pub(super) struct DynamicFilter {
    pub setting: Setting,
    pub ring_frames: i64,
    dynamics: Dynamics,
    warped: f64,
    /// 1 for each lane that the band is on.
    lanes: Frame,
    state: State,
    now: Coefficients,
    slope: Coefficients,
    gain_db: f64,
    step_frames: usize,
    frames_left: usize,
    detector: Detector,
    detector_coefficients: Coefficients,
    span_steps: usize,
    /// The share of the way to its goal that the gain covers in a step.
    attack: f64,
    release: f64,
}

impl DynamicFilter {
    pub fn new(setting: Setting, rate_hz: f64) -> Option<Self> {
        let tone = setting.tone;
        let (dynamics, kind) = (tone.moving()?, tone.band.kind());
        let freq_hz = tone.band.freq_hz().min(0.49 * rate_hz);
        let warped = (PI * freq_hz / rate_hz).tan();
        let q = if kind == BandKind::Bell { tone.band.q() } else { FRAC_1_SQRT_2 };
        let (heard, lowest_hz) = match kind {
            BandKind::LowShelf => ([0.0, 0.0, 1.0], LOWEST_HZ),
            BandKind::HighShelf => ([1.0, -1.0 / q, -1.0], freq_hz / 2.0),
            _ => ([0.0, 1.0 / q, 0.0], freq_hz / (1.0 + 0.7 / q)),
        };
        let step_frames = (STEP_S * rate_hz).ceil() as usize;
        let step_s = step_frames as f64 / rate_hz;
        let span_steps = (0.5 / lowest_hz.max(LOWEST_HZ) / step_s).ceil();
        // The stated times include what the detector takes to notice.
        let notice_s = step_s + q / (PI * freq_hz);
        let share = |time_ms: f64, lost_s: f64| {
            let time_s = time_ms / 1000.0;
            1.0 - (-step_s / (time_s - lost_s).max(LEAST_TIME_SHARE * time_s)).exp()
        };
        let deepest = Band::clamped(kind, freq_hz, dynamics.range_db.max(0.0), tone.band.q());
        let mut filter = Self {
            setting,
            ring_frames: deepest.sections(rate_hz).iter().map(ring_frames).sum(),
            dynamics,
            warped,
            lanes: frames::lanes_of(tone.channel),
            state: State::default(),
            now: [0.0; 6],
            slope: [0.0; 6],
            gain_db: 0.0,
            step_frames,
            frames_left: step_frames,
            detector: Detector::default(),
            detector_coefficients: coefficients(warped, 1.0 / q, heard),
            span_steps: span_steps as usize,
            attack: share(dynamics.attack_ms, notice_s),
            release: share(dynamics.release_ms, notice_s + 1.5 * span_steps * step_s),
        };
        filter.now = filter.coefficients_at(0.0);
        Some(filter)
    }

    /// Carries on from where another filter's gain stands, as far as this one's range reaches.
    pub fn take_level_from(&mut self, other: &Self) {
        let range_db = self.dynamics.range_db;
        self.gain_db = other.gain_db.clamp(range_db.min(0.0), range_db.max(0.0));
        self.detector = other.detector;
        self.now = self.coefficients_at(self.gain_db);
    }

    pub fn gain_db(&self) -> f64 {
        self.gain_db
    }

    pub fn hears_sidechain(&self) -> bool {
        self.dynamics.sidechain
    }

    /// Replaces `frames` by what the band adds to them, at the level that it finds in `key`.
    pub fn change_to(&mut self, frames: &mut [Frame], key: &[Frame]) {
        Path::fastest().run((self, frames, key));
    }

    /// Runs the band in a vector's lower half, and the detector's filter in its upper half.
    #[inline(always)]
    fn run<A: Arithmetic>(&mut self, math: A, frames: &mut [Frame], key: &[Frame]) {
        let halves = |lower: Frame, upper: Frame| -> A::Vector { cast([lower, upper]) };
        let mut now: [_; 6] = from_fn(|i| halves([self.now[i]; 2], [self.detector_coefficients[i]; 2]));
        let slope: [_; 6] = from_fn(|i| halves([self.slope[i]; 2], [0.0; 2]));
        let [mut band, mut low] = from_fn(|i| halves(self.state[i], self.detector.state[i]));
        let (mut peak, two) = (halves([0.0; 2], self.detector.peak), halves([2.0; 2], [2.0; 2]));
        let (gains, lost) = (self.lanes.map(|lane| lane * self.setting.gain), self.setting.gain - 1.0);
        for (frame, &key) in frames.iter_mut().zip(key) {
            for (now, slope) in now.iter_mut().zip(slope) {
                *now = math.add(*now, slope);
            }
            let ([a1, a2, a3, m0, m1, m2], x) = (now, halves(*frame, key));
            let drive = math.sub(x, low);
            let band_out = math.mul_add(a2, drive, math.mul(a1, band));
            let low_rise = math.mul_add(a3, drive, math.mul(a2, band));
            let y = math.mul_add(m2, math.add(low, low_rise), math.mul_add(m1, band_out, math.mul(m0, x)));
            band = math.sub(math.add(band_out, band_out), band);
            low = math.mul_add(two, low_rise, low);
            peak = math.max(peak, math.mul(y, y));
            let [added, _]: [Frame; 2] = cast(y);
            *frame = [added[0] * gains[0] + frame[0] * lost, added[1] * gains[1] + frame[1] * lost];
        }
        let [band, low, peak]: [[Frame; 2]; 3] = [cast(band), cast(low), cast(peak)];
        (self.state, self.detector.state, self.detector.peak) =
            ([band[0], low[0]], [band[1], low[1]], peak[1]);
        self.now = from_fn(|i| cast::<_, [f64; 4]>(now[i])[0]);
    }

    #[inline(always)]
    fn step(&mut self) {
        let detector = &mut self.detector;
        let peak = (detector.peak[0] * self.lanes[0]).max(detector.peak[1] * self.lanes[1]);
        let power = peak.max(detector.earlier_peak).max(1e-18);
        detector.steps += 1;
        if detector.steps >= self.span_steps {
            (detector.peak, detector.earlier_peak, detector.steps) = ([0.0; 2], peak, 0);
        }
        let goal_db = self.dynamics.gain_db_at(power.ln() * (10.0 / std::f64::consts::LN_10));
        let share = if goal_db.abs() > self.gain_db.abs() { self.attack } else { self.release };
        self.gain_db += share * (goal_db - self.gain_db);
        let (next, per_frame) = (self.coefficients_at(self.gain_db), 1.0 / self.step_frames as f64);
        self.slope = from_fn(|i| (next[i] - self.now[i]) * per_frame);
        self.frames_left = self.step_frames;
    }

    /// For the cookbook band at this gain, less its input.
    fn coefficients_at(&self, gain_db: f64) -> Coefficients {
        let (a, k) = (db_to_amplitude(gain_db / 2.0), 1.0 / self.setting.tone.band.q());
        let rise = a * a - 1.0;
        match self.setting.tone.band.kind() {
            BandKind::LowShelf => coefficients(self.warped / a.sqrt(), k, [0.0, k * (a - 1.0), rise]),
            BandKind::HighShelf => coefficients(self.warped * a.sqrt(), k, [rise, k * (1.0 - a) * a, -rise]),
            _ => coefficients(self.warped, k / a, [0.0, k / a * rise, 0.0]),
        }
    }
}

impl Routine for (&mut DynamicFilter, &mut [Frame], &[Frame]) {
    #[inline(always)]
    fn run<A: Arithmetic>(self, math: A) {
        let (filter, mut frames, mut key) = self;
        while !frames.is_empty() {
            let count = filter.frames_left.min(frames.len());
            filter.run(math, &mut frames[..count], key);
            (frames, key) = (&mut frames[count..], &key[count..]);
            filter.frames_left -= count;
            if filter.frames_left == 0 {
                filter.step();
            }
        }
    }
}
