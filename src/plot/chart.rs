//! Curves on two axes. A plot file and the editor both draw these.

use std::ops::Range;

use crate::curve::grid::{HIGHEST_HZ, LOWEST_HZ, standard_grid_hz};

const FREQ_TICKS: [(f64, &str); 10] = [
    (20.0, "20 Hz"),
    (50.0, "50"),
    (100.0, "100"),
    (200.0, "200"),
    (500.0, "500"),
    (1e3, "1k"),
    (2e3, "2k"),
    (5e3, "5k"),
    (1e4, "10k"),
    (2e4, "20k"),
];

/// Which curve it is, and so its colour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    Measurement,
    Eq,
    Result,
    Target,
    /// Two more, for a chart of many curves.
    Fourth,
    Fifth,
    /// One of several seats. These are thin, and not in the legend.
    SeatBefore,
    SeatAfter,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    pub name: &'static str,
    pub role: Role,
    pub points: Vec<(f64, f64)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Axis {
    /// The audible range, on a log scale.
    Frequency,
    Linear {
        low: f64,
        high: f64,
        step: f64,
        unit: &'static str,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub struct Chart {
    pub summary: String,
    pub x: Axis,
    pub y: Axis,
    pub traces: Vec<Trace>,
}

impl Role {
    /// After Okabe and Ito, so that colour-blind readers can tell the curves apart.
    pub fn colour(self) -> [u8; 3] {
        match self {
            Self::Measurement => [0xe6, 0x9f, 0x00],
            Self::Eq => [0xcc, 0x79, 0xa7],
            Self::Result => [0x56, 0xb4, 0xe9],
            Self::Target => [0xe8, 0xea, 0xee],
            Self::Fourth => [0x00, 0x9e, 0x73],
            Self::Fifth => [0xf0, 0xe4, 0x42],
            Self::SeatBefore => [0x70, 0x54, 0x14],
            Self::SeatAfter => [0x30, 0x5c, 0x78],
        }
    }

    pub fn is_a_seat(self) -> bool {
        matches!(self, Self::SeatBefore | Self::SeatAfter)
    }
}

impl Trace {
    pub(super) fn new(name: &'static str, role: Role, xs: &[f64], ys: &[f64]) -> Self {
        Self { name, role, points: xs.iter().copied().zip(ys.iter().copied()).collect() }
    }

    /// For values on the standard grid.
    pub(super) fn on_grid(name: &'static str, role: Role, span: &Range<usize>, values: &[f64]) -> Self {
        Self::new(name, role, &standard_grid_hz()[span.clone()], &values[span.clone()])
    }
}

impl Axis {
    /// Where a value lies, from 0 to 1. One that is outside lies on the edge.
    pub fn share(self, value: f64) -> f32 {
        let share = match self {
            Self::Frequency => (value / LOWEST_HZ).log(HIGHEST_HZ / LOWEST_HZ),
            Self::Linear { low, high, .. } => (value - low) / (high - low),
        };
        share.clamp(0.0, 1.0) as f32
    }

    /// The values that get a line, with their labels.
    pub fn ticks(self) -> Vec<(f64, String)> {
        let Self::Linear { low, high, step, unit } = self else {
            return FREQ_TICKS.map(|(freq_hz, label)| (freq_hz, label.into())).into();
        };
        let label =
            |value: f64| if value == 0.0 { format!("0 {unit}").trim().into() } else { format!("{value:+}") };
        let values =
            ((low / step).ceil() as i32..=(high / step).floor() as i32).map(|index| f64::from(index) * step);
        values.map(|value| (value, label(value))).collect()
    }
}

impl Chart {
    /// Levels in dB over frequency, on an axis that has room for them.
    pub(super) fn of_levels(summary: String, traces: Vec<Trace>) -> Self {
        let named = || traces.iter().filter(|trace| !trace.role.is_a_seat());
        let levels = || named().flat_map(|trace| &trace.points).map(|point| point.1);
        let low = (levels().fold(-10.0, f64::min).max(-30.0) / 5.0).floor() * 5.0;
        let high = (levels().fold(10.0, f64::max).min(40.0) / 5.0).ceil() * 5.0;
        Self { summary, x: Axis::Frequency, y: Axis::Linear { low, high, step: 5.0, unit: "dB" }, traces }
    }
}
