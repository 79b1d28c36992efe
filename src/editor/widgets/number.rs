//! A number that is dragged or typed, alone or with a slider. Shift makes a drag fine.

use std::ops::RangeInclusive;

use egui::text::{CCursor, CCursorRange};
use egui::{
    Align2, Color32, CursorIcon, Id, Key, Rect, Response, Role, Sense, TextEdit, Ui, WidgetInfo, pos2, vec2,
};

use super::button::{focus_ring, with_tip};
use crate::editor::theme::{self, RADIUS};
use crate::editor::units::Unit;

/// How far the mouse travels to take a field through its whole range.
const FIELD_TRAVEL: f32 = 480.0;
const KNOB_RADIUS: f32 = 6.0;

#[derive(Clone)]
struct Typing {
    text: String,
    shown: String,
    refused: bool,
    /// When it was last drawn. Text that went out of sight must not be applied to something else later.
    pass: u64,
}

#[must_use]
pub struct Number<'a> {
    name: &'a str,
    tip: &'a str,
    unit: Unit,
    range: RangeInclusive<f64>,
    neutral: Option<f64>,
    placeholder: Option<&'a str>,
    width: f32,
    flat: bool,
    leading: bool,
    starts_typing: bool,
    colour: Color32,
}

impl<'a> Number<'a> {
    /// The share of its usual speed that a drag has while Shift is held.
    pub const FINE: f32 = 0.1;

    pub fn new(name: &'a str, unit: Unit, range: RangeInclusive<f64>) -> Self {
        let colour = theme::ACCENT;
        Self {
            name,
            tip: "",
            unit,
            range,
            neutral: None,
            placeholder: None,
            width: 76.0,
            flat: false,
            leading: false,
            starts_typing: false,
            colour,
        }
    }

    pub fn tip(self, tip: &'a str) -> Self {
        Self { tip, ..self }
    }

    /// The value that a right-click, or a double-click on the slider, goes back to.
    pub fn neutral(self, value: f64) -> Self {
        Self { neutral: Some(value), ..self }
    }

    pub fn width(self, width: f32) -> Self {
        Self { width, ..self }
    }

    pub fn colour(self, colour: Color32) -> Self {
        Self { colour, ..self }
    }

    /// No box until the pointer is over it, for tables.
    pub fn flat(self) -> Self {
        Self { flat: true, ..self }
    }

    /// The value stands at the left of its field, beside its slider.
    pub fn leading(self) -> Self {
        Self { leading: true, ..self }
    }

    /// Starts typing, as a click would.
    pub fn typed_into(self, starts_typing: bool) -> Self {
        Self { starts_typing, ..self }
    }

    pub fn is_being_typed_into(&self, ui: &Ui) -> bool {
        self.typing(ui).is_some()
    }

    fn typing(&self, ui: &Ui) -> Option<Typing> {
        let typing = ui.data(|data| data.get_temp::<Typing>(ui.make_persistent_id(self.name)));
        typing.filter(|typing| typing.pass + 1 >= ui.ctx().cumulative_pass_nr())
    }

    /// The field alone. Returns a new value.
    pub fn field(&self, ui: &mut Ui, value: f64) -> Option<f64> {
        let (rect, _) = ui.allocate_exact_size(vec2(self.width, 22.0), Sense::hover());
        self.field_at(ui, rect, value)
    }

    /// A field for a setting that may be left to the fit. A drag starts from `start`.
    pub fn optional(mut self, ui: &mut Ui, value: &mut Option<f64>, start: f64, unset: &'a str) {
        let reset = format!("Reset {}", self.name);
        if value.is_some() && super::Button::icon(super::Icon::Close, &reset).height(22.0).clicked(ui) {
            *value = None;
        }
        self.placeholder = value.is_none().then_some(unset);
        *value = self.field(ui, value.unwrap_or(start)).or(*value);
    }

    /// A label, a slider and the field on one line of `width`. Returns a new value.
    pub fn slider(&self, ui: &mut Ui, value: f64, label_width: f32, width: f32) -> Option<f64> {
        let (rect, _) = ui.allocate_exact_size(vec2(width, 22.0), Sense::hover());
        ui.painter().text(rect.left_center(), Align2::LEFT_CENTER, self.name, theme::body(), theme::MUTED);
        let field = rect.with_min_x(rect.right() - self.width);
        let track = rect.with_min_x(rect.left() + label_width).with_max_x(field.left() - 2.0);
        let slid = self.track(ui, track, value);
        self.field_at(ui, field, slid.unwrap_or(value)).or(slid)
    }

    fn track(&self, ui: &mut Ui, rect: Rect, value: f64) -> Option<f64> {
        let response =
            ui.interact(rect, ui.make_persistent_id((self.name, "track")), Sense::click_and_drag());
        response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), value, self.name));
        let rail = rect.shrink2(vec2(KNOB_RADIUS, 9.0));
        // A drag is relative, so a stray click on a gain never jumps it to full level.
        let dragged = self.dragged(ui, &response, value, response.drag_delta().x / rail.width());
        let reset = self.neutral.filter(|_| response.double_clicked() || response.secondary_clicked());
        let keys = ui.input(|input| {
            input.num_presses(Key::ArrowRight) as f64 - input.num_presses(Key::ArrowLeft) as f64
        });
        let stepped =
            (response.has_focus() && keys != 0.0).then(|| self.value_at(self.share(value) + keys / 50.0));
        let changed = dragged.or(reset).or(stepped).filter(|&new| new != value);

        let x_of = |value| rail.left() + rail.width() * self.share(value) as f32;
        let origin = if self.range.contains(&0.0) { 0.0 } else { *self.range.start() };
        let (from, to) = (x_of(origin), x_of(changed.unwrap_or(value)));
        let painter = ui.painter();
        painter.rect_filled(rail, 2.0, theme::HOVER);
        painter.rect_filled(
            Rect::from_x_y_ranges(from.min(to)..=from.max(to), rail.y_range()),
            2.0,
            self.colour,
        );
        let grow = if response.hovered() || response.dragged() { 1.0 } else { 0.0 };
        painter.circle_filled(pos2(to, rail.center().y), KNOB_RADIUS + grow, theme::TEXT);
        focus_ring(ui, &response);
        with_tip(response, self.tip).on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
        changed
    }

    fn field_at(&self, ui: &mut Ui, rect: Rect, value: f64) -> Option<f64> {
        let id = ui.make_persistent_id(self.name);
        if let Some(typing) = self.typing(ui) {
            return self.typed(ui, rect, id, Typing { pass: ui.ctx().cumulative_pass_nr(), ..typing });
        }
        let response = ui.interact(rect, id, Sense::click_and_drag());
        let moved = response.drag_delta();
        let changed = self
            .dragged(ui, &response, value, (moved.x - moved.y) / FIELD_TRAVEL)
            .or(self.neutral.filter(|_| response.secondary_clicked()))
            .filter(|&new| new != value);
        let number = self.unit.format(changed.unwrap_or(value));
        let text = self.placeholder.unwrap_or(&number);
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(text.to_owned()),
            ..WidgetInfo::labeled(Role::SpinButton, ui.is_enabled(), self.name)
        });
        if response.hovered() || response.dragged() {
            ui.painter().rect_filled(rect, RADIUS - 1.0, theme::HOVER);
        } else if !self.flat {
            ui.painter().rect_filled(rect, RADIUS - 1.0, theme::CONTROL);
        }
        focus_ring(ui, &response);
        let ink = if self.placeholder.is_some() { theme::FAINT } else { theme::TEXT };
        let font = theme::number();
        let anchor = if self.leading { Align2::LEFT_CENTER } else { Align2::RIGHT_CENTER };
        ui.painter().text(anchor.pos_in_rect(&rect.shrink(6.0)), anchor, text, font, ink);
        // Only the keyboard gives a field the focus.
        if response.clicked() || response.has_focus() || self.starts_typing {
            start_typing(ui, id, if self.placeholder.is_some() { String::new() } else { number });
        }
        let tip = if self.tip.is_empty() { "Drag, or click to type" } else { self.tip };
        with_tip(response, tip).on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
        changed
    }

    /// A value out of range is refused, not clamped: "35" for 3.5 dB must not become full boost.
    fn typed(&self, ui: &mut Ui, rect: Rect, id: Id, mut typing: Typing) -> Option<f64> {
        let edit = TextEdit::singleline(&mut typing.text)
            .id(id.with("text"))
            .font(theme::number())
            .text_color(if typing.refused { theme::ERROR } else { theme::TEXT })
            .align(Align2::RIGHT_CENTER);
        let response = ui.place(rect, edit).accessible_name(self.name);
        typing.refused &= !response.changed();
        if typing.refused {
            let [low, high] = [self.range.start(), self.range.end()].map(|&end| self.unit.format(end));
            response.show_tooltip_text(format!("Type a value from {low} to {high}."));
        }
        let value = self.unit.parse(&typing.text).filter(|value| self.range.contains(value));
        let untouched = typing.text == typing.shown;
        let (enter, escape) =
            ui.input(|input| (input.key_pressed(Key::Enter), input.key_pressed(Key::Escape)));
        if enter && value.is_none() && !untouched {
            typing.refused = true;
            response.request_focus();
            ui.request_repaint();
        } else if !ui.memory(|memory| memory.has_focus(response.id)) {
            ui.data_mut(|data| data.remove::<Typing>(id));
            ui.request_repaint();
            return value.filter(|_| !escape && !untouched);
        }
        ui.data_mut(|data| data.insert_temp(id, typing));
        None
    }

    /// The unrounded position lives in egui's memory, so slow drags add up and a host's lag is harmless.
    fn dragged(&self, ui: &Ui, response: &Response, value: f64, moved: f32) -> Option<f64> {
        let id = response.id.with("share");
        if !response.dragged_by(egui::PointerButton::Primary) {
            return None;
        }
        let kept = ui.data(|data| data.get_temp::<f64>(id)).filter(|_| !response.drag_started());
        let speed = if ui.input(|input| input.modifiers.shift) { Self::FINE } else { 1.0 };
        let share = (kept.unwrap_or(self.share(value)) + f64::from(moved * speed)).clamp(0.0, 1.0);
        ui.data_mut(|data| data.insert_temp(id, share));
        (moved != 0.0).then(|| self.value_at(share))
    }

    fn is_logarithmic(&self) -> bool {
        self.unit.is_logarithmic() && *self.range.start() > 0.0
    }

    fn share(&self, value: f64) -> f64 {
        let (low, high) = (*self.range.start(), *self.range.end());
        let value = value.clamp(low, high);
        if self.is_logarithmic() {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        }
    }

    fn value_at(&self, share: f64) -> f64 {
        let (low, high) = (*self.range.start(), *self.range.end());
        let value =
            if self.is_logarithmic() { low * (high / low).powf(share) } else { low + (high - low) * share };
        self.unit.round(value).clamp(low, high)
    }
}

fn start_typing(ui: &Ui, id: Id, text: String) {
    let mut state = TextEdit::load_state(ui.ctx(), id.with("text")).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(ui.ctx(), id.with("text"));
    let typing = Typing { shown: text.clone(), text, refused: false, pass: ui.ctx().cumulative_pass_nr() };
    ui.data_mut(|data| data.insert_temp(id, typing));
    ui.memory_mut(|memory| memory.request_focus(id.with("text")));
    ui.request_repaint();
}
