//! Where frequencies and levels fall on the graph, and the grid that shows it.

use egui::{Align2, Painter, Pos2, Rect, pos2};

use crate::editor::theme;

pub const LOW_HZ: f64 = 20.0;
pub const HIGH_HZ: f64 = 20_000.0;
/// The levels at the top of the graph that one can choose from. The bottom mirrors the top.
pub const RANGES_DB: [u32; 6] = [6, 12, 18, 24, 36, 60];
/// Room for a handle at the very top or bottom.
const INSET: f32 = 12.0;
/// A decade that is this wide has room for a label on each of its lines.
const ROOMY_DECADE: f32 = 500.0;

#[derive(Debug, Clone, Copy)]
pub struct Axes {
    pub rect: Rect,
    pub range_db: f64,
    /// The frequencies at the left and the right edge.
    pub span_hz: (f64, f64),
}

impl Axes {
    pub fn x(&self, freq_hz: f64) -> f32 {
        let (low_hz, high_hz) = self.span_hz;
        self.rect.left() + self.rect.width() * ((freq_hz / low_hz).ln() / (high_hz / low_hz).ln()) as f32
    }

    /// Levels far off the graph come closer, so that lines to them stay cheap to draw.
    pub fn y(&self, level_db: f64) -> f32 {
        self.rect.center().y - (level_db / self.range_db).clamp(-3.0, 3.0) as f32 * self.half_height()
    }

    pub fn at(&self, freq_hz: f64, level_db: f64) -> Pos2 {
        pos2(self.x(freq_hz), self.y(level_db))
    }

    pub fn freq_hz(&self, x: f32) -> f64 {
        let (low_hz, high_hz) = self.span_hz;
        low_hz * (high_hz / low_hz).powf(f64::from((x - self.rect.left()) / self.rect.width()))
    }

    pub fn shows(&self, freq_hz: f64) -> bool {
        self.rect.x_range().expand(0.5).contains(self.x(freq_hz))
    }

    pub fn level_db(&self, y: f32) -> f64 {
        f64::from((self.rect.center().y - y) / self.half_height()) * self.range_db
    }

    fn half_height(&self) -> f32 {
        self.rect.height() / 2.0 - INSET
    }

    /// The labels go outside the rectangle, on the left and below.
    pub fn paint_grid(&self, painter: &Painter) {
        let vertical = |freq_hz, colour| {
            painter.vline(painter.round_to_pixel_center(self.x(freq_hz)), self.rect.y_range(), (1.0, colour))
        };
        let is_roomy = self.x(1000.0) - self.x(100.0) > ROOMY_DECADE;
        for decade in [10.0, 100.0, 1000.0, 10_000.0] {
            for step in (1..10).filter(|&step| self.shows(decade * f64::from(step))) {
                let freq_hz = decade * f64::from(step);
                vertical(freq_hz, if step == 1 { theme::LINE } else { theme::GRID });
                if is_roomy || [1, 2, 5].contains(&step) {
                    let text = if freq_hz < 1000.0 {
                        format!("{freq_hz}")
                    } else {
                        format!("{}k", freq_hz / 1000.0)
                    };
                    let at = pos2(self.x(freq_hz), self.rect.bottom() + 4.0);
                    let anchor =
                        if at.x > self.rect.right() - 8.0 { Align2::RIGHT_TOP } else { Align2::CENTER_TOP };
                    painter.text(at, anchor, text, theme::small(), theme::FAINT);
                }
            }
        }
        let range_db = self.range_db as i32;
        let fits = |step: &i32| range_db % step == 0 && self.y(0.0) - self.y(f64::from(*step)) >= 30.0;
        let step = [2, 3, 6, 12, 20].into_iter().find(fits).unwrap_or(range_db);
        for level_db in (-range_db..=range_db).step_by(step as usize) {
            let y = painter.round_to_pixel_center(self.y(level_db.into()));
            painter.hline(
                self.rect.x_range(),
                y,
                (1.0, if level_db == 0 { theme::HOVER } else { theme::GRID }),
            );
            let text =
                if level_db == 0 { "0 dB".into() } else { format!("{level_db:+}").replace('-', "−") };
            painter.text(
                pos2(self.rect.left() - 8.0, y),
                Align2::RIGHT_CENTER,
                text,
                theme::small(),
                theme::FAINT,
            );
        }
    }
}
