//! Things that are clicked: buttons, segmented choices, switches and folds.

use egui::{Color32, CursorIcon, Rect, Response, Role, Sense, StrokeKind, Ui, WidgetInfo, pos2, vec2};

use super::{Icon, elided};
use crate::editor::theme::{self, CONTROL_HEIGHT, RADIUS};

const PADDING: f32 = 10.0;
const ICON_ROOM: f32 = 20.0;

#[derive(Clone, Copy, PartialEq)]
enum Look {
    Plain,
    Primary,
    Quiet,
}

#[must_use]
pub struct Button<'a> {
    name: &'a str,
    text: &'a str,
    tip: &'a str,
    icon: Option<Icon>,
    look: Look,
    lit: Option<(bool, Color32)>,
    width: Option<f32>,
    height: f32,
    enabled: bool,
    opens_menu: bool,
}

impl<'a> Button<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            name: text,
            text,
            tip: "",
            icon: None,
            look: Look::Plain,
            lit: None,
            width: None,
            height: CONTROL_HEIGHT,
            enabled: true,
            opens_menu: false,
        }
    }

    /// An icon alone. Its name is also its tooltip.
    pub fn icon(icon: Icon, name: &'a str) -> Self {
        Self { name, tip: name, icon: Some(icon), look: Look::Quiet, ..Self::new("") }
    }

    /// The name for screen readers, where the text alone does not say enough.
    pub fn named(self, name: &'a str) -> Self {
        Self { name, ..self }
    }

    pub fn tip(self, tip: &'a str) -> Self {
        Self { tip, ..self }
    }

    pub fn with_icon(self, icon: Icon) -> Self {
        Self { icon: Some(icon), ..self }
    }

    pub fn primary(self) -> Self {
        Self { look: Look::Primary, ..self }
    }

    pub fn plain(self) -> Self {
        Self { look: Look::Plain, ..self }
    }

    pub fn quiet(self) -> Self {
        Self { look: Look::Quiet, ..self }
    }

    /// Makes it a toggle that takes a colour while it is on.
    pub fn lit(self, on: bool, colour: Color32) -> Self {
        Self { lit: Some((on, colour)), ..self }
    }

    pub fn width(self, width: f32) -> Self {
        Self { width: Some(width), ..self }
    }

    pub fn height(self, height: f32) -> Self {
        Self { height, ..self }
    }

    pub fn enabled(self, enabled: bool) -> Self {
        Self { enabled, ..self }
    }

    /// Puts the text on the left and an arrow on the right.
    pub fn opens_menu(self) -> Self {
        Self { opens_menu: true, ..self }
    }

    pub fn clicked(self, ui: &mut Ui) -> bool {
        self.show(ui).clicked()
    }

    pub fn show(self, ui: &mut Ui) -> Response {
        let enabled = self.enabled && ui.is_enabled();
        let font = match self.look {
            Look::Primary => theme::strong(if self.height > 32.0 { 14.5 } else { 13.0 }),
            _ => theme::body(),
        };
        let icon_room = if self.icon.is_some() { ICON_ROOM } else { 0.0 };
        let around = 2.0 * PADDING + icon_room + if self.opens_menu { 14.0 } else { 0.0 };
        let squeeze = if self.opens_menu { 0.0 } else { 2.0 * PADDING - 4.0 };
        let galley = elided(ui, self.text, font, self.width.map_or(f32::INFINITY, |w| w - around + squeeze));
        let natural = if self.text.is_empty() { self.height } else { (galley.size().x + around).ceil() };
        let sense = if enabled { Sense::click() } else { Sense::hover() };
        let (rect, response) =
            ui.allocate_exact_size(vec2(self.width.unwrap_or(natural), self.height), sense);
        response.widget_info(|| WidgetInfo {
            selected: self.lit.map(|(on, _)| on),
            current_text_value: self.opens_menu.then(|| self.text.to_owned()),
            ..WidgetInfo::labeled(Role::Button, enabled, self.name)
        });

        let (fill, ink) = self.colours(enabled, enabled && response.hovered());
        let painter = ui.painter();
        painter.rect_filled(rect, RADIUS, fill);
        focus_ring(ui, &response);
        let content = icon_room + galley.size().x;
        let left = if self.opens_menu { rect.left() + PADDING } else { rect.center().x - content / 2.0 };
        if let Some(icon) = self.icon {
            let x = if self.text.is_empty() { rect.center().x } else { left + 7.0 };
            icon.paint(painter, pos2(x, rect.center().y), ink);
        }
        if self.opens_menu {
            Icon::Down.paint(painter, rect.right_center() - vec2(13.0, 0.0), theme::FAINT);
        }
        let tip = if galley.elided && self.tip.is_empty() { self.text } else { self.tip };
        painter.galley(pos2(left + icon_room, rect.center().y - galley.size().y / 2.0), galley, ink);
        with_tip(if enabled { response.on_hover_cursor(CursorIcon::PointingHand) } else { response }, tip)
    }

    fn colours(&self, enabled: bool, hovered: bool) -> (Color32, Color32) {
        let pick = |resting, hover| if hovered { hover } else { resting };
        match (self.look, self.lit) {
            (Look::Quiet, _) if !enabled => (Color32::TRANSPARENT, theme::RAISED),
            _ if !enabled => (theme::CONTROL.gamma_multiply(0.7), theme::FAINT),
            (Look::Quiet, Some((true, colour))) => (pick(Color32::TRANSPARENT, theme::HOVER), colour),
            (Look::Quiet, Some(_)) => (pick(Color32::TRANSPARENT, theme::HOVER), theme::FAINT),
            (_, Some((true, colour))) => (colour, theme::GRAPH),
            (Look::Primary, _) => {
                (pick(theme::ACCENT, theme::ACCENT.lerp_to_gamma(Color32::WHITE, 0.2)), theme::GRAPH)
            }
            (Look::Plain, _) => (pick(theme::CONTROL, theme::HOVER), theme::TEXT),
            (Look::Quiet, _) if self.opens_menu => (pick(Color32::TRANSPARENT, theme::HOVER), theme::TEXT),
            (Look::Quiet, _) => (pick(Color32::TRANSPARENT, theme::HOVER), pick(theme::MUTED, theme::TEXT)),
        }
    }
}

pub(super) fn with_tip(response: Response, tip: &str) -> Response {
    if tip.is_empty() { response } else { response.on_hover_text(tip) }
}

pub(super) fn focus_ring(ui: &Ui, response: &Response) {
    if response.has_focus() {
        ui.painter().rect_stroke(response.rect, RADIUS, (1.0, theme::ACCENT), StrokeKind::Inside);
    }
}

/// A few choices side by side, each `(value, text, tooltip)`. Returns a newly chosen one.
pub fn segmented<T: Copy + PartialEq>(
    ui: &mut Ui,
    current: T,
    choices: &[(T, &str, &str)],
    width: f32,
) -> Option<T> {
    let (rect, whole) = ui.allocate_exact_size(vec2(width, CONTROL_HEIGHT), Sense::hover());
    ui.painter().rect(rect, RADIUS, theme::GRAPH, (1.0, theme::LINE), StrokeKind::Inside);
    let font = egui::FontId::proportional(12.5);
    let widths = cell_widths(ui, choices.iter().map(|choice| choice.1), &font, width - 4.0);
    let mut chosen = None;
    for (index, &(value, text, tip)) in choices.iter().enumerate() {
        let min = rect.min + vec2(2.0 + widths[..index].iter().sum::<f32>(), 2.0);
        let cell = Rect::from_min_size(min, vec2(widths[index], CONTROL_HEIGHT - 4.0));
        let response = ui.interact(cell, whole.id.with(index), Sense::click());
        let selected = value == current;
        response.widget_info(|| WidgetInfo::selected(Role::RadioButton, ui.is_enabled(), selected, text));
        if selected {
            ui.painter().rect_filled(cell, RADIUS - 2.0, theme::HOVER);
        }
        focus_ring(ui, &response);
        let ink = if selected || response.hovered() { theme::TEXT } else { theme::MUTED };
        ui.painter().text(cell.center(), egui::Align2::CENTER_CENTER, text, font.clone(), ink);
        if with_tip(response, tip).on_hover_cursor(CursorIcon::PointingHand).clicked() && !selected {
            chosen = Some(value);
        }
    }
    chosen
}

/// All alike, unless a text would then touch its neighbour. In that case each gets the same margin.
fn cell_widths<'a>(
    ui: &Ui,
    texts: impl Iterator<Item = &'a str>,
    font: &egui::FontId,
    width: f32,
) -> Vec<f32> {
    let measure = |text: &str| ui.painter().layout_no_wrap(text.into(), font.clone(), theme::TEXT).size().x;
    let needed: Vec<f32> = texts.map(measure).collect();
    let count = needed.len() as f32;
    let is_roomy = needed.iter().all(|needed| needed + 4.0 <= width / count);
    let margin = (width - needed.iter().sum::<f32>()) / count;
    needed.iter().map(|needed| if is_roomy { width / count } else { needed + margin }).collect()
}

/// An on/off switch with its label after it. Returns whether it was flipped.
pub fn switch(ui: &mut Ui, on: &mut bool, text: &str, tip: &str) -> bool {
    let galley = elided(ui, text, theme::body(), f32::INFINITY);
    let (rect, response) = ui.allocate_exact_size(vec2(34.0 + galley.size().x.ceil(), 22.0), Sense::click());
    *on ^= response.clicked();
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, ui.is_enabled(), *on, text));
    let track = Rect::from_center_size(rect.left_center() + vec2(13.0, 0.0), vec2(26.0, 15.0));
    let (fill, knob, offset) =
        if *on { (theme::ACCENT, theme::GRAPH, 5.5) } else { (theme::RAISED, theme::MUTED, -5.5) };
    ui.painter().rect_filled(track, 8.0, fill);
    ui.painter().circle_filled(track.center() + vec2(offset, 0.0), 5.0, knob);
    let ink = if response.hovered() { theme::TEXT } else { theme::MUTED };
    ui.painter().galley(pos2(rect.left() + 34.0, rect.center().y - galley.size().y / 2.0), galley, ink);
    focus_ring(ui, &response);
    with_tip(response, tip).on_hover_cursor(CursorIcon::PointingHand).clicked()
}

/// A heading that folds its contents away. It starts folded.
pub fn fold(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let id = ui.make_persistent_id(title);
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 22.0), Sense::hover());
    let response = ui.interact(rect, id, Sense::click()).on_hover_cursor(CursorIcon::PointingHand);
    let open = ui.data(|data| data.get_temp(id)).unwrap_or(false) ^ response.clicked();
    ui.data_mut(|data| data.insert_temp(id, open));
    response.widget_info(|| WidgetInfo::selected(Role::DisclosureTriangle, true, open, title));
    let ink = if open || response.hovered() { theme::TEXT } else { theme::MUTED };
    let arrow = if open { Icon::Down } else { Icon::Right };
    arrow.paint(ui.painter(), rect.right_center() - vec2(8.0, 0.0), ink);
    ui.painter().text(rect.left_center(), egui::Align2::LEFT_CENTER, title, theme::strong(13.0), ink);
    focus_ring(ui, &response);
    if open {
        ui.push_id(title, contents);
        if response.clicked() {
            response.scroll_to_me(Some(egui::Align::Min));
        }
    }
}
