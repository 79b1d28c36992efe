//! What a correction does in time. It is worked out by playing the correction on a measured impulse response.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::agreement::pre_ringing;
use super::parts::Parts;
use crate::curve::Impulse;
use crate::curve::average::{deviation, median};
use crate::curve::grid::{self, standard_grid_hz};
use crate::curve::smooth::moving_average;
use crate::filter::fir::{convolved, fade, run_sections};
use crate::filter::{Band, Kernel, coefficients, power_to_db};
use crate::fit::{BeforeAfter, FitError};

/// The group delay is that of the first few cycles, which are the speaker's more than the room's.
const WINDOW_CYCLES: f64 = 4.0;
const JUDGED_HZ: (f64, f64) = (100.0, 5000.0);
const SILENCE_DB: f64 = -120.0;
/// The delay in the treble counts as none.
const TREBLE_HZ: (f64, f64) = (6000.0, 12_000.0);

/// A correction in time, at the first seat.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TimeReport {
    /// One for each side that was measured, or for each input of a system that has a speaker.
    pub channels: Vec<ChannelTiming>,
}

/// One speaker before and after.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ChannelTiming {
    pub name: String,
    /// The standard deviation of the group delay from 100 Hz to 5 kHz, in a window of four cycles.
    pub group_delay_ms: BeforeAfter,
    /// The highest that comes more than 5 ms before the direct sound, against the peak. Noise counts too.
    pub pre_ringing_db: BeforeAfter,
    /// The first reflection's delay in ms, and its level in dB against the direct sound.
    pub reflection: Option<(f64, f64)>,
    /// The modes that ring on after the early reflections.
    pub modes_hz: Vec<f64>,
    /// Each pair is before and after. The samples are as in an `Impulse`, and the rest lies on the standard grid.
    pub(crate) samples: [Vec<f64>; 2],
    pub(crate) delays_ms: [Vec<f64>; 2],
    /// The direct sound, the early reflections and the rest, with the whole's mids at 0 dB.
    pub(crate) parts_db: [Vec<f64>; 3],
}

impl TimeReport {
    pub(crate) fn of(channels: Vec<ChannelTiming>) -> Result<Self, FitError> {
        let cause =
            "only an impulse response or a recording shows what happens in time, and these are curves";
        (!channels.is_empty()).then_some(Self { channels }).ok_or(FitError::Setting(cause.into()))
    }
}

impl ChannelTiming {
    /// The kernel is for [`Impulse::RATE_HZ`]. `after` is the response that the correction plays into, which for a
    /// system has the delays and polarities that `before` lacks.
    pub(crate) fn new(
        name: &str,
        [before, after]: [&Impulse; 2],
        bands: &[Band],
        kernel: Option<&Kernel>,
        schroeder_hz: f64,
    ) -> Self {
        let mut corrected = after.samples();
        run_sections(&coefficients(bands, Impulse::RATE_HZ), &mut corrected);
        if let Some(kernel) = kernel {
            corrected =
                convolved(&corrected, &kernel.taps)[kernel.latency_frames..][..Impulse::LENGTH].into();
        }
        let (samples, parts) = ([before.samples(), corrected], Parts::of(before, schroeder_hz));
        let delays_ms = samples.each_ref().map(|samples| group_delays_ms(samples));
        let both = |figure: &dyn Fn(usize) -> f64| BeforeAfter { before: figure(0), after: figure(1) };
        let in_db = |powers: &[f64]| {
            Vec::from_iter(moving_average(powers, |_| 1.0 / 12.0).into_iter().map(power_to_db))
        };
        let zero_db = median(&in_db(&parts.whole)[grid::span_of(200.0, 5000.0)]);
        Self {
            name: name.into(),
            group_delay_ms: both(&|stage| {
                deviation(&delays_ms[stage][grid::span_of(JUDGED_HZ.0, JUDGED_HZ.1)])
            }),
            pre_ringing_db: both(&|stage| power_to_db(pre_ringing(&samples[stage]).powi(2)).max(SILENCE_DB)),
            reflection: parts.reflection.map(|first| (first.delay_ms, power_to_db(first.gain.powi(2)))),
            parts_db: [&parts.direct, &parts.early, &parts.rest]
                .map(|powers| in_db(powers).iter().map(|level_db| level_db - zero_db).collect()),
            modes_hz: parts.modes_hz,
            samples,
            delays_ms,
        }
    }

    /// "3 modes, and a first reflection of -6 dB after 2.1 ms".
    #[doc(hidden)]
    pub fn parts_in_words(&self) -> String {
        let reflection = self.reflection.map_or("no clear reflection".into(), |(delay_ms, level_db)| {
            format!("a first reflection of {level_db:.0} dB after {delay_ms:.1} ms")
        });
        format!(
            "{} mode{}, and {reflection}",
            self.modes_hz.len(),
            if self.modes_hz.len() == 1 { "" } else { "s" }
        )
    }
}

/// When the energy at each point of the standard grid comes. Weighting by power keeps the nulls from spiking.
fn group_delays_ms(samples: &[f64]) -> Vec<f64> {
    let moment_and_power = |&freq_hz: &f64| {
        let reach = WINDOW_CYCLES * Impulse::RATE_HZ / freq_hz;
        let first = Impulse::ONSET.saturating_sub(reach as usize);
        let (turn, mut pointer) = (Complex64::cis(-TAU * freq_hz / Impulse::RATE_HZ), Complex64::ONE);
        let (mut value, mut moment) = (Complex64::ZERO, Complex64::ZERO);
        for (index, sample) in samples.iter().enumerate().take(Impulse::ONSET + reach as usize).skip(first) {
            let time = index as f64 - Impulse::ONSET as f64;
            let term = pointer * (sample * fade(2.0 * (1.0 - time.abs() / reach)));
            (value, moment, pointer) = (value + term, moment + term * time, pointer * turn);
        }
        ((moment * value.conj()).re, value.norm_sqr())
    };
    let (moments, powers): (Vec<f64>, Vec<f64>) = standard_grid_hz().iter().map(moment_and_power).unzip();
    let [moments, powers] = [moments, powers].map(|values| moving_average(&values, |_| 1.0 / 3.0));
    let delays_ms =
        moments.iter().zip(powers).map(|(moment, power)| moment / power.max(1e-30) / Impulse::frames(1.0));
    let delays_ms = Vec::from_iter(delays_ms);
    let treble_ms = median(&delays_ms[grid::span_of(TREBLE_HZ.0, TREBLE_HZ.1)]);
    delays_ms.iter().map(|delay_ms| delay_ms - treble_ms).collect()
}
