//! Menus, drop-down lists and the rows that they and the file lists are made of.

use egui::{Color32, Popup, PopupCloseBehavior, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::button::{focus_ring, with_tip};
use super::{Button, Icon, elided};
use crate::editor::theme;

#[must_use]
pub struct MenuItem<'a> {
    name: &'a str,
    text: &'a str,
    detail: &'a str,
    tip: &'a str,
    icon: Option<Icon>,
    selected: bool,
}

impl<'a> MenuItem<'a> {
    pub const HEIGHT: f32 = 26.0;

    pub fn new(text: &'a str) -> Self {
        Self { name: text, text, detail: "", tip: "", icon: None, selected: false }
    }

    /// The name for screen readers, where the text alone does not say enough.
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    /// Quiet text at the right end.
    pub fn detail(self, detail: &'a str) -> Self {
        Self { detail, ..self }
    }

    pub fn tip(self, tip: &'a str) -> Self {
        Self { tip, ..self }
    }

    pub fn icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub fn selected(self, selected: bool) -> Self {
        Self { selected, ..self }
    }

    /// Shows the row, and closes the menu around it when it is clicked.
    pub fn chosen(self, ui: &mut Ui) -> bool {
        let clicked = self.show(ui).clicked();
        if clicked {
            ui.close();
        }
        clicked
    }

    pub fn show(self, ui: &mut Ui) -> Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), Self::HEIGHT), Sense::click());
        response
            .widget_info(|| WidgetInfo::selected(Role::MenuItem, ui.is_enabled(), self.selected, self.name));
        let (fill, ink) = match (self.selected, response.hovered()) {
            (true, _) => (theme::ACCENT.gamma_multiply(0.14), theme::ACCENT),
            (false, true) => (theme::HOVER, theme::TEXT),
            (false, false) => (Color32::TRANSPARENT, theme::TEXT),
        };
        let painter = ui.painter();
        painter.rect_filled(rect, theme::RADIUS - 1.0, fill);
        focus_ring(ui, &response);
        let mut left = rect.left() + 8.0;
        if let Some(icon) = self.icon {
            icon.paint(
                painter,
                pos2(left + 7.0, rect.center().y),
                if self.selected { ink } else { theme::MUTED },
            );
            left += 24.0;
        }
        let detail = elided(ui, self.detail, theme::small(), rect.width() * 0.45);
        let detail_left = rect.right() - 8.0 - detail.size().x;
        let text = elided(ui, self.text, theme::body(), detail_left - left - 4.0);
        let tip = if text.elided && self.tip.is_empty() { self.text } else { self.tip };
        painter.galley(pos2(left, rect.center().y - text.size().y / 2.0), text, ink);
        painter.galley(pos2(detail_left, rect.center().y - detail.size().y / 2.0), detail, theme::FAINT);
        with_tip(response, tip)
    }
}

/// Fills a popup with rows. It stays open until a row is chosen or the user clicks elsewhere.
pub fn popup(popup: Popup<'_>, width: f32, contents: impl FnOnce(&mut Ui)) {
    let tallest = popup.ctx().content_rect().height() - 120.0;
    let style = |style: &mut egui::Style| style.spacing.item_spacing.y = 1.0;
    popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside).style(style).gap(4.0).show(|ui| {
        ui.set_width(width);
        ui.set_max_height(tallest);
        egui::ScrollArea::vertical().max_height(tallest).show(ui, contents);
    });
}

/// The menu under a button.
pub fn menu(button: &Response, width: f32, contents: impl FnOnce(&mut Ui)) {
    popup(Popup::menu(button), width, contents);
}

pub fn menu_caption(ui: &mut Ui, text: &str) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Label, true, text));
    let at = rect.left_center() + vec2(8.0, 1.0);
    ui.painter().text(at, egui::Align2::LEFT_CENTER, text, theme::small(), theme::FAINT);
}

/// A button that opens a list of `(value, text)` choices. Returns a newly chosen one.
pub fn dropdown<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    button: Button<'_>,
    current: T,
    choices: impl IntoIterator<Item = (T, S)>,
) -> Option<T> {
    let button = button.opens_menu().show(ui);
    let mut chosen = None;
    menu(&button, (button.rect.width() - 12.0).max(130.0), |ui| {
        for (value, text) in choices {
            if MenuItem::new(text.as_ref()).selected(value == current).chosen(ui) && value != current {
                chosen = Some(value);
            }
        }
    });
    chosen
}

/// A scrolling list with one [`MenuItem`] for each item. Only the rows that are in view are laid out.
pub fn long_list<T>(ui: &mut Ui, name: impl egui::AsIdSalt, items: &[T], mut row: impl FnMut(&mut Ui, &T)) {
    ui.spacing_mut().item_spacing.y = 1.0;
    let area = egui::ScrollArea::vertical().id_salt(name).auto_shrink(false);
    area.show_rows(ui, MenuItem::HEIGHT, items.len(), |ui, rows| {
        items[rows].iter().for_each(|item| row(ui, item))
    });
}
