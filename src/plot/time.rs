//! The charts of one speaker in time: impulse, step and group delay before and after, and the response's parts.

use super::chart::{Axis, Chart, Role, Trace};
use crate::curve::{Impulse, grid};
use crate::fit::ChannelTiming;

const TIME: Axis = Axis::Linear { low: SHOWN_MS.0, high: SHOWN_MS.1, step: 2.0, unit: "ms" };
const SIZE: Axis = Axis::Linear { low: -1.0, high: 1.0, step: 0.5, unit: "" };
const SHOWN_MS: (f64, f64) = (-6.0, 12.0);
const SHOWN_HZ: (f64, f64) = (40.0, 16_000.0);
const STAGES: [(&str, Role); 2] = [("Before", Role::Measurement), ("After", Role::Result)];

pub fn time_charts(channel: &ChannelTiming) -> Vec<Chart> {
    let ChannelTiming { name, group_delay_ms: spread, pre_ringing_db: ringing, .. } = channel;
    let index = |time_ms: f64| (Impulse::ONSET as f64 + Impulse::frames(time_ms)) as usize;
    let shown = index(SHOWN_MS.0)..index(SHOWN_MS.1);
    let times_ms = Vec::from_iter(
        shown.clone().map(|index| (index as f64 - Impulse::ONSET as f64) / Impulse::frames(1.0)),
    );
    let in_time = |summary: String, shape: fn(&[f64]) -> Vec<f64>| {
        let trace = |((name, role), samples): ((&'static str, Role), &Vec<f64>)| {
            let values = shape(&samples[shown.clone()]);
            let peak = values.iter().fold(1e-15, |peak: f64, value| peak.max(value.abs()));
            Trace::new(name, role, &times_ms, &Vec::from_iter(values.iter().map(|value| value / peak)))
        };
        Chart {
            summary,
            x: TIME,
            y: SIZE,
            traces: STAGES.into_iter().zip(&channel.samples).map(trace).collect(),
        }
    };
    let step = |samples: &[f64]| {
        let running = |sum: &mut f64, sample: &f64| {
            *sum += sample;
            Some(*sum)
        };
        samples.iter().scan(0.0, running).collect()
    };
    let span = grid::span_of(SHOWN_HZ.0, SHOWN_HZ.1);
    let delay = |((name, role), delays_ms): ((&'static str, Role), &Vec<f64>)| {
        Trace::on_grid(name, role, &span, delays_ms)
    };
    let parts = [("Direct", Role::Result), ("Early", Role::Measurement), ("Rest", Role::Eq)].into_iter();
    let parts =
        parts.zip(&channel.parts_db).map(|((name, role), own_db)| Trace::on_grid(name, role, &span, own_db));
    vec![
        in_time(
            format!(
                "{name}: impulse; ahead of it {:.0} dB before, {:.0} dB after",
                ringing.before, ringing.after
            ),
            <[f64]>::to_vec,
        ),
        in_time(format!("{name}: step"), step),
        Chart {
            summary: format!(
                "{name}: group delay; uneven by {:.2} ms before, {:.2} ms after",
                spread.before, spread.after
            ),
            x: Axis::Frequency,
            y: delay_axis(channel),
            traces: STAGES.into_iter().zip(&channel.delays_ms).map(delay).collect(),
        },
        Chart::of_levels(format!("{name}: {}", channel.parts_in_words()), parts.collect()),
    ]
}

/// It has room for the delay in a room's bass, which can be many times a crossover's.
fn delay_axis(channel: &ChannelTiming) -> Axis {
    let shown = grid::span_of(SHOWN_HZ.0, SHOWN_HZ.1);
    let longest_ms =
        channel.delays_ms.iter().flat_map(|own| &own[shown.clone()]).copied().fold(0.0, f64::max);
    let step = [0.5, 1.0, 2.0, 5.0].into_iter().find(|step| longest_ms <= 6.0 * step).unwrap_or(10.0);
    Axis::Linear { low: -2.0 * step, high: 6.0 * step, step, unit: "ms" }
}
