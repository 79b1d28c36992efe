//! The charts of a fit: one for each channel of a stereo report, or for each input of a system.

use super::chart::{Chart, Role, Trace};
use crate::curve::average::{across, power_mean_db};
use crate::curve::grid;
use crate::fit::{BeforeAfter, ChannelReport};
use crate::system::InputReport;

pub(super) fn of_channel(channel: &ChannelReport) -> Chart {
    let (curves, span) = (&channel.curves, grid::span_of(channel.range_hz.0, channel.range_hz.1));
    let trace = |name, role, levels_db: &[f64]| Trace::on_grid(name, role, &span, levels_db);
    let with_eq =
        |levels: &[f64]| Vec::from_iter(levels.iter().zip(&curves.parametric_eq).map(|(a, b)| a + b));
    let seats = channel.seats.iter().flat_map(|seat| {
        [trace("", Role::SeatBefore, &seat.smoothed), trace("", Role::SeatAfter, &with_eq(&seat.smoothed))]
    });
    let named = [
        trace("Measurement", Role::Measurement, &curves.smoothed),
        trace("EQ", Role::Eq, &curves.parametric_eq),
        trace("Result", Role::Result, &with_eq(&curves.smoothed)),
        trace("Target", Role::Target, &curves.target),
    ];
    let summary = summary(channel.channel.label(), channel.error_db, channel.seats.len(), "measurements");
    Chart::of_levels(summary, seats.chain(named).collect())
}

pub(super) fn of_input(input: &InputReport, target_db: &[f64]) -> Chart {
    let trace = |name, role, levels_db: &[f64]| Trace::on_grid(name, role, &input.span, levels_db);
    let mean =
        |stage: usize| across(&Vec::from_iter(input.seats_db.iter().map(|seat| &seat[stage])), power_mean_db);
    let several = if input.seats_db.len() > 1 { &input.seats_db[..] } else { &[] };
    let seats = several
        .iter()
        .flat_map(|[before, after]| [trace("", Role::SeatBefore, before), trace("", Role::SeatAfter, after)]);
    let named = [
        trace("Before", Role::Measurement, &mean(0)),
        trace("After", Role::Result, &mean(1)),
        trace("Target", Role::Target, target_db),
    ];
    let crossing = input.crossover_hz.map(|freq_hz| format!(", crossed at {freq_hz} Hz"));
    let name = input.name.clone() + &crossing.unwrap_or_default();
    Chart::of_levels(summary(&name, input.error_db, several.len(), "seats"), seats.chain(named).collect())
}

fn summary(name: &str, error_db: BeforeAfter, seats: usize, what: &str) -> String {
    let thin = if seats == 0 { String::new() } else { format!("; thin lines: its {seats} {what}") };
    format!("{name}: error {:.2} dB before, {:.2} dB after{thin}", error_db.before, error_db.after)
}
