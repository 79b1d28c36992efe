//! Words on the screen: headings, hints, labelled rows and notices.

use std::sync::Arc;

use egui::text::{LayoutJob, TextWrapping};
use egui::{
    Color32, FontId, Frame, Galley, Label, Margin, Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2,
};

use super::{Button, Icon, leftwards, region};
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

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Severity {
    Info,
    Warning,
    Error,
}

/// A message that stands where its cause is.
#[derive(Debug, Clone, PartialEq)]
pub struct Notice {
    pub severity: Severity,
    pub text: String,
}

impl Notice {
    pub fn info(text: impl Into<String>) -> Self {
        Self { severity: Severity::Info, text: text.into() }
    }

    pub fn warning(text: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, text: text.into() }
    }

    pub fn error(cause: impl ToString) -> Self {
        Self { severity: Severity::Error, text: crate::editor::units::sentence(cause) }
    }

    pub fn show(&self, ui: &mut Ui) {
        self.framed(ui, 8);
    }

    /// Shows the notice with a button to dismiss it, and returns whether that was clicked.
    pub fn dismissed(&self, ui: &mut Ui) -> bool {
        let corner =
            Rect::from_min_size(self.framed(ui, 26).right_top() + vec2(-25.0, 3.0), vec2(22.0, 22.0));
        Button::icon(Icon::Close, "Dismiss").height(22.0).clicked(&mut region(
            ui,
            &self.text,
            corner,
            leftwards(),
        ))
    }

    fn framed(&self, ui: &mut Ui, right: i8) -> Rect {
        let (icon, colour) = match self.severity {
            Severity::Info => (Icon::Info, theme::ACCENT),
            Severity::Warning => (Icon::Alert, theme::WARNING),
            Severity::Error => (Icon::Alert, theme::ERROR),
        };
        let frame = Frame::new()
            .fill(theme::PANEL.lerp_to_gamma(colour, 0.13))
            .corner_radius(theme::RADIUS)
            .inner_margin(Margin { left: 30, right, top: 7, bottom: 7 });
        let shown = frame.show(ui, |ui| {
            ui.set_width(ui.available_width());
            let ink = theme::TEXT.lerp_to_gamma(colour, 0.25);
            ui.add(Label::new(RichText::new(&self.text).size(12.0).color(ink)).wrap());
        });
        icon.paint(ui.painter(), shown.response.rect.min + vec2(15.0, 14.0), colour);
        shown.response.rect
    }
}
