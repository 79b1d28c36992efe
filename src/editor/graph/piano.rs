//! A keyboard along the frequency axis, with each key under its own frequency.

use egui::{Align2, FontId, Rangef, Rect, Role, Sense, Ui, WidgetInfo, pos2};

use super::axes::Axes;
use crate::editor::notes::Note;
use crate::editor::theme;

pub const HEIGHT: f32 = 24.0;
/// How much of the height a black key takes.
const BLACK_SHARE: f32 = 0.5;
const NAME_WIDTH: f32 = 18.0;

/// The key of `pointed_hz` is lit.
pub fn show(ui: &Ui, rect: Rect, axes: &Axes, pointed_hz: Option<f64>) {
    let [lowest, highest] = [axes.span_hz.0, axes.span_hz.1].map(|freq_hz| Note::nearest(freq_hz).0);
    let response = ui.interact(rect, ui.make_persistent_id("piano"), Sense::hover());
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Image, true, format!("Keys from {} to {}", lowest.name(), highest.name()))
    });
    let (painter, pointed) = (ui.painter_at(rect), pointed_hz.map(|freq_hz| Note::nearest(freq_hz).0));
    let notes = || (lowest.0 - 1..=highest.0 + 1).map(Note);
    let paint_key = |note: Note, bottom: f32, colour| {
        let key = Rect::from_x_y_ranges(across(axes, note), rect.top()..=bottom);
        painter.rect_filled(key, 0.0, if pointed == Some(note) { theme::ACCENT } else { colour });
    };
    for note in notes().filter(|note| !note.is_black()) {
        paint_key(note, rect.bottom(), theme::MUTED);
        painter.vline(across(axes, note).min, rect.y_range(), (1.0, theme::FAINT));
    }
    for note in notes().filter(|note| note.is_black()) {
        paint_key(note, rect.top() + BLACK_SHARE * rect.height(), theme::GRAPH);
    }
    for note in notes().filter(|note| note.letter() == "C") {
        let corner = pos2(across(axes, note).min + 1.0, rect.bottom());
        if rect.x_range().contains(corner.x) && corner.x + NAME_WIDTH < rect.right() {
            painter.text(corner, Align2::LEFT_BOTTOM, note.name(), FontId::proportional(9.5), theme::GRAPH);
        }
    }
}

/// A white key reaches to the middle of a black neighbour.
fn across(axes: &Axes, note: Note) -> Rangef {
    let edge = |side: i32| {
        let reach = if Note(note.0 + side).is_black() { 1.0 } else { 0.5 };
        axes.x(note.freq_hz(f64::from(side) * reach))
    };
    Rangef::new(edge(-1), edge(1))
}
