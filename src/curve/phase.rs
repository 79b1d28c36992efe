//! The phase of a measurement, and the moment from which its time counts.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// The direct sound is looked for in this range. Below it the room rules, and above it the microphone's aim.
const DIRECT_HZ: (f64, f64) = (300.0, 8000.0);
/// Fewer points than this agree by chance too often, and more only take time.
const DIRECT_POINTS: (usize, usize) = (60, 400);
/// The step in which times are tried: a fifteenth of a cycle at the top.
const STEP_MS: f64 = 0.008;
/// From a speaker that is nearer than the reference speaker, to a slow sound card on a loopback.
const ARRIVALS_MS: (f64, f64) = (-20.0, 80.0);
/// How far two arrival times may be off.
const SLACK_MS: f64 = 0.5;
/// Phases at random agree this many times over the root of their number, at the very most.
const CHANCE: f64 = 3.5;
/// Opposite phases must agree this much better than like ones.
const CLEARLY: f64 = 1.4;

/// What a measurement's time is counted from. Only measurements that share it can be added up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum TimeReference {
    /// The file does not say.
    Unknown,
    /// The file says that there was none, so its time counts from its own peak.
    Missing,
    /// A cable from the sound card's output to its input.
    Loopback,
    /// A signal from one fixed speaker.
    Acoustic,
    /// The first sample of an impulse response, or of the sweep that was played.
    StartOfFile,
}

impl TimeReference {
    /// Whether it is the same moment in every measurement that was timed in this way.
    pub(crate) fn is_shared(self) -> bool {
        matches!(self, Self::Loopback | Self::Acoustic)
    }
}

/// Phases at two or more rising frequencies. Cloning is cheap.
#[derive(Debug, Clone, PartialEq)]
pub struct MeasuredPhase {
    /// (frequency in Hz, degrees), without `delay_ms`.
    points: Arc<[(f64, f64)]>,
    /// A plain delay turns the phase too fast for the points to follow, so it is kept apart.
    delay_ms: f64,
    pub reference: TimeReference,
}

impl MeasuredPhase {
    /// Takes (frequency in Hz, degrees) in any order, and passes over those that are not numbers.
    pub(crate) fn new(
        points: impl IntoIterator<Item = (f64, f64)>,
        delay_ms: f64,
        reference: TimeReference,
    ) -> Option<Self> {
        let is_usable =
            |&(freq_hz, degrees): &(f64, f64)| freq_hz.is_finite() && freq_hz > 0.0 && degrees.is_finite();
        let mut points: Vec<(f64, f64)> = points.into_iter().filter(is_usable).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup_by_key(|point| point.0);
        (points.len() >= 2).then(|| Self { points: points.into(), delay_ms, reference })
    }

    /// The phase against the time reference, from −180 up to 180. The end points hold outside their range.
    pub fn degrees_at(&self, freq_hz: f64) -> f64 {
        let upper = self.points.partition_point(|point| point.0 <= freq_hz).clamp(1, self.points.len() - 1);
        let [(from_hz, from), (to_hz, to)] = [self.points[upper - 1], self.points[upper]];
        let share = ((freq_hz - from_hz) / (to_hz - from_hz)).clamp(0.0, 1.0);
        // From 170° to −170° is a step of 20°.
        let between = from + share * wrapped(to - from);
        wrapped(between - 360.0 * freq_hz * self.delay_ms / 1000.0)
    }

    pub(crate) fn timed_by(self, reference: TimeReference, later_ms: f64) -> Self {
        Self { reference, delay_ms: self.delay_ms + later_ms, ..self }
    }

    /// When the direct sound came: the time at which the phases agree best, if they ever do.
    pub(crate) fn arrival_ms(&self) -> Option<f64> {
        let points = self.direct_points(|freq_hz| self.degrees_at(freq_hz))?;
        let strengths =
            agreement(&points, ARRIVALS_MS).into_iter().map(|(time_ms, sum)| (time_ms, sum.norm()));
        let (time_ms, strength) = strengths.max_by(|a, b| a.1.total_cmp(&b.1))?;
        (strength > CHANCE).then_some(time_ms)
    }

    /// Whether another speaker's direct sound, which came `lag_ms` later, is this one's upside down.
    pub(crate) fn is_opposed_to(&self, other: &Self, lag_ms: f64) -> bool {
        let points = self.direct_points(|freq_hz| other.degrees_at(freq_hz) - self.degrees_at(freq_hz));
        let sums =
            points.map_or(Vec::new(), |points| agreement(&points, (lag_ms - SLACK_MS, lag_ms + SLACK_MS)));
        let most = |sign: f64| sums.iter().map(|(_, sum)| sign * sum.re).fold(0.0, f64::max);
        most(-1.0) > CHANCE.max(CLEARLY * most(1.0))
    }

    /// (frequency in Hz, degrees) at frequencies that were measured, since a room's phase cannot be interpolated.
    fn direct_points(&self, degrees_at: impl Fn(f64) -> f64) -> Option<Vec<(f64, f64)>> {
        let is_direct = |freq_hz: &f64| (DIRECT_HZ.0..=DIRECT_HZ.1).contains(freq_hz);
        let mut freqs_hz: Vec<f64> = self.points.iter().map(|point| point.0).filter(is_direct).collect();
        let least_ratio = (DIRECT_HZ.1 / DIRECT_HZ.0).powf(1.0 / DIRECT_POINTS.1 as f64).sqrt();
        freqs_hz.dedup_by(|next, kept| *next < *kept * least_ratio);
        (freqs_hz.len() >= DIRECT_POINTS.0).then(|| freqs_hz.iter().map(|&hz| (hz, degrees_at(hz))).collect())
    }
}

/// At each time: the sum of the points' phases with that much delay taken out, over the root of their number.
fn agreement(points: &[(f64, f64)], (from_ms, to_ms): (f64, f64)) -> Vec<(f64, Complex64)> {
    let times_ms = (0..=((to_ms - from_ms) / STEP_MS) as usize).map(|step| from_ms + step as f64 * STEP_MS);
    let mut sums = Vec::from_iter(times_ms.map(|time_ms| (time_ms, Complex64::ZERO)));
    for &(freq_hz, degrees) in points {
        let radians_a_ms = TAU * freq_hz / 1000.0;
        let size = 1.0 / (points.len() as f64).sqrt();
        let mut pointer = Complex64::from_polar(size, degrees.to_radians() + radians_a_ms * from_ms);
        let turn = Complex64::cis(radians_a_ms * STEP_MS);
        for (_, sum) in &mut sums {
            *sum += pointer;
            pointer *= turn;
        }
    }
    sums
}

fn wrapped(degrees: f64) -> f64 {
    (degrees + 180.0).rem_euclid(360.0) - 180.0
}
