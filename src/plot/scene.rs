//! Lays a report out as lines and text, for either file format to draw.

use super::panels::{Panel, Role};
use crate::curve::grid::{HIGHEST_HZ, LOWEST_HZ, standard_grid_hz};

pub(super) type Colour = [u8; 3];

pub(super) const BACKGROUND: Colour = [0x14, 0x17, 0x1c];
const GRID: Colour = [0x2a, 0x2f, 0x38];
const TEXT: Colour = [0xe8, 0xea, 0xee];
const QUIET_TEXT: Colour = [0x9a, 0xa3, 0xb0];
// After Okabe and Ito, so that colour-blind readers can tell the curves apart.
const MEASUREMENT: Colour = [0xe6, 0x9f, 0x00];
const RESULT: Colour = [0x56, 0xb4, 0xe9];
const EQ: Colour = [0xcc, 0x79, 0xa7];
const SEAT_BEFORE: Colour = [0x70, 0x54, 0x14];
const SEAT_AFTER: Colour = [0x30, 0x5c, 0x78];

const WIDTH: f32 = 1100.0;
const HEADER: f32 = 56.0;
const PANEL: f32 = 470.0;
const LEFT: f32 = 60.0;
const RIGHT: f32 = WIDTH - 30.0;
const MAX_TITLE_CHARS: usize = 100;
const FREQ_LABELS: [(f64, &str); 10] = [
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

pub(super) struct Line {
    pub points: Vec<(f32, f32)>,
    pub colour: Colour,
    pub width: f32,
    pub is_dashed: bool,
}

pub(super) struct Text {
    pub text: String,
    /// On the baseline.
    pub at: (f32, f32),
    pub size: f32,
    pub colour: Colour,
    pub anchor: Anchor,
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Scene {
    pub size: (f32, f32),
    pub lines: Vec<Line>,
    pub texts: Vec<Text>,
}

impl Scene {
    pub fn of(panels: Vec<Panel>, title: &str) -> Self {
        let size = (WIDTH, HEADER + PANEL * panels.len() as f32);
        let mut scene = Self { size, lines: Vec::new(), texts: Vec::new() };
        scene.text(printable(title), (LEFT, 36.0), 19.0, TEXT, Anchor::Start);
        for (index, panel) in panels.iter().enumerate() {
            scene.panel(panel, HEADER + PANEL * index as f32);
        }
        scene
    }

    fn panel(&mut self, panel: &Panel, top: f32) {
        let axes = Axes::around(panel, top);
        self.draw_grid(&axes);
        for [before, after] in &panel.seats {
            self.line(axes.trace(before), SEAT_BEFORE, 1.0);
            self.line(axes.trace(after), SEAT_AFTER, 1.0);
        }
        let mut legend_x = RIGHT - 410.0;
        for &(name, role, ref levels) in &panel.traces {
            let colour = match role {
                Role::Measurement => MEASUREMENT,
                Role::Eq => EQ,
                Role::Result => RESULT,
                Role::Target => TEXT,
            };
            let (sample, is_dashed) =
                (vec![(legend_x, top + 8.0), (legend_x + 22.0, top + 8.0)], role == Role::Target);
            for points in [axes.trace(levels), sample] {
                self.lines.push(Line { points, colour, width: if is_dashed { 1.3 } else { 2.0 }, is_dashed });
            }
            self.text(name.into(), (legend_x + 28.0, top + 12.0), 13.0, TEXT, Anchor::Start);
            legend_x += 52.0 + 7.5 * name.len() as f32;
        }
        self.text(printable(&panel.summary), (LEFT, top + 12.0), 13.0, QUIET_TEXT, Anchor::Start);
    }

    fn draw_grid(&mut self, axes: &Axes) {
        let (top, bottom) = (axes.y(axes.high_db), axes.y(axes.low_db));
        for (freq_hz, label) in FREQ_LABELS {
            let x = x_of(freq_hz);
            self.line(vec![(x, top), (x, bottom)], GRID, 1.0);
            self.text(label.into(), (x, bottom + 18.0), 12.0, QUIET_TEXT, Anchor::Middle);
        }
        for level_db in (axes.low_db as i32..=axes.high_db as i32).step_by(5) {
            let y = axes.y(level_db.into());
            self.line(vec![(LEFT, y), (RIGHT, y)], GRID, if level_db == 0 { 2.0 } else { 1.0 });
            let label = if level_db == 0 { "0 dB".into() } else { format!("{level_db:+}") };
            self.text(label, (LEFT - 8.0, y + 4.0), 12.0, QUIET_TEXT, Anchor::End);
        }
    }

    fn line(&mut self, points: Vec<(f32, f32)>, colour: Colour, width: f32) {
        self.lines.push(Line { points, colour, width, is_dashed: false });
    }

    fn text(&mut self, text: String, at: (f32, f32), size: f32, colour: Colour, anchor: Anchor) {
        self.texts.push(Text { text, at, size, colour, anchor });
    }
}

struct Axes {
    top: f32,
    low_db: f64,
    high_db: f64,
    span: std::ops::Range<usize>,
}

impl Axes {
    fn around(panel: &Panel, top: f32) -> Self {
        let span = panel.span.clone();
        let levels = || panel.traces.iter().flat_map(|(_, _, curve)| &curve[span.clone()]).copied();
        let low_db = (levels().fold(-10.0, f64::min).max(-30.0) / 5.0).floor() * 5.0;
        let high_db = (levels().fold(10.0, f64::max).min(40.0) / 5.0).ceil() * 5.0;
        Self { top, low_db, high_db, span }
    }

    fn y(&self, level_db: f64) -> f32 {
        let share = (self.high_db - level_db.clamp(self.low_db, self.high_db)) / (self.high_db - self.low_db);
        self.top + 28.0 + (PANEL - 72.0) * share as f32
    }

    fn trace(&self, levels_db: &[f64]) -> Vec<(f32, f32)> {
        self.span.clone().map(|index| (x_of(standard_grid_hz()[index]), self.y(levels_db[index]))).collect()
    }
}

/// XML has no way to write control characters.
fn printable(text: &str) -> String {
    let is_printable = |c: &char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().filter(is_printable).take(MAX_TITLE_CHARS).collect()
}

fn x_of(freq_hz: f64) -> f32 {
    LEFT + (RIGHT - LEFT) * (freq_hz / LOWEST_HZ).log(HIGHEST_HZ / LOWEST_HZ) as f32
}
