//! What each panel of a plot shows: for a stereo report one channel, and for a system's one input.

use std::ops::Range;

use crate::curve::average::{across, power_mean_db};
use crate::curve::grid;
use crate::fit::{BeforeAfter, ChannelReport};
use crate::system::InputReport;

/// Which curve it is, and so its colour.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Measurement,
    Eq,
    Result,
    Target,
}

/// Levels on the standard grid.
pub(super) struct Panel {
    pub summary: String,
    pub span: Range<usize>,
    /// Each with its name in the legend.
    pub traces: Vec<(&'static str, Role, Vec<f64>)>,
    /// Each seat before and after, when there are several.
    pub seats: Vec<[Vec<f64>; 2]>,
}

impl Panel {
    pub fn of_channel(channel: &ChannelReport) -> Self {
        let curves = &channel.curves;
        let with_eq = |levels: &[f64]| levels.iter().zip(&curves.parametric_eq).map(|(a, b)| a + b).collect();
        Self {
            summary: summary(channel.channel.label(), channel.error_db, channel.seats.len(), "measurements"),
            span: grid::span_of(channel.range_hz.0, channel.range_hz.1),
            traces: vec![
                ("Measurement", Role::Measurement, curves.smoothed.clone()),
                ("EQ", Role::Eq, curves.parametric_eq.clone()),
                ("Result", Role::Result, with_eq(&curves.smoothed)),
                ("Target", Role::Target, curves.target.clone()),
            ],
            seats: channel
                .seats
                .iter()
                .map(|seat| [seat.smoothed.clone(), with_eq(&seat.smoothed)])
                .collect(),
        }
    }

    pub fn of_input(input: &InputReport, target_db: &[f64]) -> Self {
        let mean = |stage: usize| {
            across(&Vec::from_iter(input.seats_db.iter().map(|seat| &seat[stage])), power_mean_db)
        };
        let seats = if input.seats_db.len() > 1 { input.seats_db.clone() } else { Vec::new() };
        let crossing = input.crossover_hz.map(|freq_hz| format!(", crossed at {freq_hz} Hz"));
        Self {
            summary: summary(
                &(input.name.clone() + &crossing.unwrap_or_default()),
                input.error_db,
                seats.len(),
                "seats",
            ),
            span: input.span.clone(),
            traces: vec![
                ("Before", Role::Measurement, mean(0)),
                ("After", Role::Result, mean(1)),
                ("Target", Role::Target, target_db.to_vec()),
            ],
            seats,
        }
    }
}

fn summary(name: &str, error_db: BeforeAfter, seats: usize, what: &str) -> String {
    let thin = if seats == 0 { String::new() } else { format!("; thin lines: its {seats} {what}") };
    format!("{name}: error {:.2} dB before, {:.2} dB after{thin}", error_db.before, error_db.after)
}
