//! Widgets that several panels share, most of them tied to a host parameter or to the document.

use egui::{Align2, Sense, Ui, vec2};

use crate::document::params::Typed;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Number, region};
use crate::editor::workspace::Workspace;

pub fn switch(ui: &mut Ui, workspace: &mut Workspace, param: &Typed<bool>, text: &str, tip: &str) {
    let mut on = param.value();
    if widgets::switch(ui, &mut on, text, tip) {
        workspace.set(param, on);
    }
}

/// A numbered heading that lights up once its step is done. Returns the room at its right.
pub fn step(ui: &mut Ui, number: u32, title: &str, done: bool) -> Ui {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), theme::CONTROL_HEIGHT), Sense::hover());
    let (painter, centre) = (ui.painter(), rect.left_center() + vec2(9.0, 0.0));
    painter.circle_filled(centre, 9.0, if done { theme::ACCENT.gamma_multiply(0.2) } else { theme::HOVER });
    painter.text(
        centre,
        Align2::CENTER_CENTER,
        number,
        theme::strong(11.0),
        if done { theme::ACCENT } else { theme::TEXT },
    );
    painter.text(centre + vec2(17.0, 0.0), Align2::LEFT_CENTER, title, theme::strong(13.0), theme::TEXT);
    region(ui, title, rect, widgets::leftwards())
}

/// A number with the parameter's range and default.
pub fn number<'a>(param: &Typed<f32>, name: &'a str, unit: Unit) -> Number<'a> {
    Number::new(name, unit, param.range()).neutral(param.about.default.into()).flat().leading().width(64.0)
}

pub fn slider(
    ui: &mut Ui,
    workspace: &mut Workspace,
    param: &Typed<f32>,
    number: &Number,
    label_width: f32,
    width: f32,
) {
    if let Some(value) = number.slider(ui, param.number(), label_width, width) {
        workspace.set(param, value as f32);
    }
}

/// The button that replaces the correction with a fit, and what it will cost. Returns whether it was clicked.
pub fn fit_button(ui: &mut Ui, workspace: &Workspace, text: &str, ready: bool) -> bool {
    let clicked = Button::new(text).primary().enabled(ready && workspace.view.fit.is_none()).clicked(ui);
    if !workspace.view.profile.bands.is_empty() {
        widgets::hint(ui, "Replaces the correction. Undo brings it back.");
    }
    clicked
}
