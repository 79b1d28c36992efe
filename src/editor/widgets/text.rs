//! Words on the screen: headings, hints and labelled rows.

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{Color32, FontId, Galley, Label, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use super::{leftwards, region};
use crate::editor::theme;

/// One line, cut with an ellipsis where it would pass `width`. It takes the colour it is painted with.
pub fn elided(ui: &Ui, text: &str, font: FontId, width: f32) -> Arc<Galley> {
    let mut job = LayoutJob::simple_singleline(text.to_owned(), font, Color32::PLACEHOLDER);
    job.wrap = TextWrapping::truncate_at_width(width.max(1.0));
    ui.painter().layout_job(job)
}

pub fn heading(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).font(theme::strong(13.0)).color(theme::TEXT));
}

/// A label for the control beside it.
pub fn caption(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).color(theme::MUTED)).truncate());
}

/// Small, quiet text that wraps.
pub fn hint(ui: &mut Ui, text: &str) {
    ui.add(Label::new(RichText::new(text).font(theme::small()).color(theme::FAINT)).wrap());
}

/// One line of small text. It takes the same room whatever it says, so what follows it never moves.
pub fn line(ui: &mut Ui, text: &str, colour: Color32) -> egui::Response {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 15.0), Sense::hover());
    let label = Label::new(RichText::new(text).font(theme::small()).color(colour)).truncate();
    region(ui, "line", rect, super::rightwards()).add(label)
}

/// A caption on the left and controls, added from the right, at the other end.
pub fn row<R>(ui: &mut Ui, text: &str, controls: impl FnOnce(&mut Ui) -> R) -> R {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), theme::CONTROL_HEIGHT), Sense::hover());
    let mut right = region(ui, text, rect, leftwards());
    let result = controls(&mut right);
    let galley = elided(ui, text, theme::body(), right.available_width());
    ui.painter().galley(rect.left_center() - vec2(0.0, galley.size().y / 2.0), galley, theme::MUTED);
    result
}

pub fn progress_bar(ui: &mut Ui, name: &str, fraction: f32) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 4.0), Sense::hover());
    response.widget_info(|| WidgetInfo {
        value: Some(fraction.into()),
        ..WidgetInfo::labeled(Role::ProgressIndicator, true, name)
    });
    ui.painter().rect_filled(rect, 2.0, theme::CONTROL);
    ui.painter().rect_filled(
        rect.with_max_x(rect.left() + rect.width() * fraction.min(1.0)),
        2.0,
        theme::ACCENT,
    );
}
