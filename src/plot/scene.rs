//! Lays a report out as lines and text, for either file format to draw.

use super::chart::{Chart, Role, Trace};

pub(super) type Colour = [u8; 3];

pub(super) const BACKGROUND: Colour = [0x14, 0x17, 0x1c];
const GRID: Colour = [0x2a, 0x2f, 0x38];
const TEXT: Colour = [0xe8, 0xea, 0xee];
const QUIET_TEXT: Colour = [0x9a, 0xa3, 0xb0];

const WIDTH: f32 = 1100.0;
const HEADER: f32 = 56.0;
const PANEL: f32 = 470.0;
const LEFT: f32 = 60.0;
const RIGHT: f32 = WIDTH - 30.0;
const MAX_TITLE_CHARS: usize = 100;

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
    pub fn of(charts: Vec<Chart>, title: &str) -> Self {
        let size = (WIDTH, HEADER + PANEL * charts.len() as f32);
        let mut scene = Self { size, lines: Vec::new(), texts: Vec::new() };
        scene.text(printable(title), (LEFT, 36.0), 19.0, TEXT, Anchor::Start);
        for (index, chart) in charts.iter().enumerate() {
            scene.chart(chart, HEADER + PANEL * index as f32);
        }
        scene
    }

    fn chart(&mut self, chart: &Chart, top: f32) {
        let x = |value: f64| LEFT + (RIGHT - LEFT) * chart.x.share(value);
        let (high, low) = (top + 28.0, top + PANEL - 44.0);
        let y = |value: f64| low + (high - low) * chart.y.share(value);
        for (value, label) in chart.x.ticks() {
            self.line(vec![(x(value), high), (x(value), low)], GRID, 1.0);
            self.text(label, (x(value), low + 18.0), 12.0, QUIET_TEXT, Anchor::Middle);
        }
        for (value, label) in chart.y.ticks() {
            self.line(vec![(LEFT, y(value)), (RIGHT, y(value))], GRID, if value == 0.0 { 2.0 } else { 1.0 });
            self.text(label, (LEFT - 8.0, y(value) + 4.0), 12.0, QUIET_TEXT, Anchor::End);
        }
        let room_for =
            |trace: &Trace| if trace.role.is_a_seat() { 0.0 } else { 52.0 + 7.5 * trace.name.len() as f32 };
        let mut legend_x = RIGHT + 20.0 - chart.traces.iter().map(room_for).sum::<f32>();
        for trace in &chart.traces {
            let (colour, is_dashed) = (trace.role.colour(), trace.role == Role::Target);
            let points = trace.points.iter().map(|point| (x(point.0), y(point.1))).collect();
            if trace.role.is_a_seat() {
                self.line(points, colour, 1.0);
                continue;
            }
            for points in [points, vec![(legend_x, top + 8.0), (legend_x + 22.0, top + 8.0)]] {
                self.lines.push(Line { points, colour, width: if is_dashed { 1.3 } else { 2.0 }, is_dashed });
            }
            self.text(trace.name.into(), (legend_x + 28.0, top + 12.0), 13.0, TEXT, Anchor::Start);
            legend_x += room_for(trace);
        }
        self.text(printable(&chart.summary), (LEFT, top + 12.0), 13.0, QUIET_TEXT, Anchor::Start);
    }

    fn line(&mut self, points: Vec<(f32, f32)>, colour: Colour, width: f32) {
        self.lines.push(Line { points, colour, width, is_dashed: false });
    }

    fn text(&mut self, text: String, at: (f32, f32), size: f32, colour: Colour, anchor: Anchor) {
        self.texts.push(Text { text, at, size, colour, anchor });
    }
}

/// XML has no way to write control characters.
fn printable(text: &str) -> String {
    let is_printable = |c: &char| !c.is_control() && !matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().filter(is_printable).take(MAX_TITLE_CHARS).collect()
}
