//! A message in a tinted box.

use egui::{Frame, Label, Margin, Rect, RichText, Ui, vec2};

use super::{Button, Icon, leftwards, region};
use crate::document::wording::sentence;
use crate::editor::theme;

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

    /// A reader's or an exporter's note, which says so itself if it is a warning.
    pub fn of_note(note: &str) -> Self {
        note.strip_prefix("Warning: ")
            .map_or_else(|| Self::info(sentence(note)), |warning| Self::warning(sentence(warning)))
    }

    pub fn error(cause: impl ToString) -> Self {
        Self { severity: Severity::Error, text: sentence(cause) }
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
