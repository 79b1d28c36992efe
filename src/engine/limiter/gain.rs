//! The limiter's gain: down in time for each peak, held through a cycle of the lowest bass, and then slowly up again.

use crate::filter::db_to_amplitude;

/// What is promised is −0.3 dBTP. The rest covers the peak finder's error, and what a moving gain adds.
const AIM_DB: f64 = -0.35;
/// How much of the level at Nyquist is added to the peaks, for what they cannot show. Steady white noise needs about 1.
/// At its start it needs more, since that level may by chance still be low. Music has next to nothing up there.
const DOUBT: f32 = 3.0;
/// Peaks under −1.5 dBFS get less, so that noise which needs no limiting gets none.
const SAFE_PEAK: f32 = 0.84;
const DOUBT_OF_A_SAFE_PEAK: f32 = 0.5;
/// And this much more for a loud tone there. Should its phase flip, thousands of its samples add up to one peak.
const DOUBT_OF_A_TONE: f32 = 3.5;
/// The gain is then steady on any tone down to 20 Hz.
const PEAK_HOLD_S: f64 = 0.025;
/// Noise in so narrow a band comes and goes slowly.
const DOUBT_HOLD_S: f64 = 0.1;
const RELEASE_S: f64 = 0.1;
/// The release aims a little too high, so that it arrives, and quiet sound passes exactly again.
const OVERREACH: f64 = 1.001;
/// A gain of 1 in whole numbers, whose running sums gather no error.
const UNITY: f64 = (1_u64 << 32) as f64;

/// The highest value of the last one or two spans.
struct Hold {
    highest: f32,
    earlier: f32,
    span_frames: usize,
    frames_left: usize,
}

impl Hold {
    fn new(span_frames: usize) -> Self {
        Self { highest: 0.0, earlier: 0.0, span_frames, frames_left: span_frames }
    }

    fn push(&mut self, value: f32) -> f32 {
        if self.frames_left == 0 {
            *self = Self { earlier: self.highest, ..Self::new(self.span_frames) };
        }
        self.frames_left -= 1;
        self.highest = self.highest.max(value);
        self.highest.max(self.earlier)
    }
}

/// The sum of the last so many values.
struct RunningSum {
    values: Vec<u64>,
    oldest: usize,
    sum: u64,
}

impl RunningSum {
    fn new(length: usize) -> Self {
        Self { values: vec![0; length], oldest: 0, sum: 0 }
    }

    fn fill(&mut self, value: u64) -> u64 {
        self.values.fill(value);
        self.sum = value * self.values.len() as u64;
        self.sum
    }

    fn push(&mut self, value: u64) -> u64 {
        self.sum = self.sum + value - std::mem::replace(&mut self.values[self.oldest], value);
        self.oldest = if self.oldest + 1 == self.values.len() { 0 } else { self.oldest + 1 };
        self.sum
    }
}

pub(super) struct Gain {
    sample: Hold,
    peak: Hold,
    at_nyquist: Hold,
    /// It drops at once, and is then smoothed by two means.
    envelope: f64,
    sums: [RunningSum; 2],
    /// What the sums give for a gain of 1.
    full_sum: f64,
    aim: f64,
    release: f64,
}

impl Gain {
    /// The gain has come down `attack_frames` after it was told of a peak.
    pub fn new(attack_frames: usize, rate_hz: f64) -> Self {
        let lengths = [attack_frames / 2 + 1, attack_frames.div_ceil(2) + 1];
        let mut gain = Self {
            sample: Hold::new((DOUBT_HOLD_S * rate_hz) as usize),
            peak: Hold::new((PEAK_HOLD_S * rate_hz) as usize),
            at_nyquist: Hold::new((DOUBT_HOLD_S * rate_hz) as usize),
            envelope: 1.0,
            sums: lengths.map(RunningSum::new),
            full_sum: UNITY * (lengths[0] * lengths[1]) as f64,
            aim: db_to_amplitude(AIM_DB),
            release: 1.0 / (RELEASE_S * rate_hz),
        };
        gain.reset();
        gain
    }

    pub fn reset(&mut self) {
        for hold in [&mut self.sample, &mut self.peak, &mut self.at_nyquist] {
            *hold = Hold::new(hold.span_frames);
        }
        self.envelope = 1.0;
        let first = self.sums[0].fill(UNITY as u64);
        self.sums[1].fill(first);
    }

    /// Whether it is 1, and will stay so in silence.
    pub fn is_released(&self) -> bool {
        self.sums[1].sum as f64 == self.full_sum
    }

    pub fn next(&mut self, sample: f32, peak: f32, at_nyquist: f32) -> f64 {
        let (peak, at_nyquist) = (self.peak.push(peak), self.at_nyquist.push(at_nyquist));
        // Near 1 only if the loudest samples are that tone's. Peaks between them would hide it, as its start has one.
        let purity = (at_nyquist / self.sample.push(sample).max(1.0)).min(1.0).powi(4);
        let nearness = ((peak - SAFE_PEAK) / (self.aim as f32 - SAFE_PEAK)).clamp(0.0, 1.0);
        let doubt = DOUBT_OF_A_SAFE_PEAK + nearness * (DOUBT - DOUBT_OF_A_SAFE_PEAK);
        let feared = peak + at_nyquist * (doubt + DOUBT_OF_A_TONE * purity);
        let allowed = self.aim / f64::from(feared).max(self.aim);
        self.envelope = allowed.min(self.envelope + self.release * (OVERREACH * allowed - self.envelope));
        let first = self.sums[0].push((self.envelope * UNITY) as u64);
        self.sums[1].push(first) as f64 / self.full_sum
    }
}
