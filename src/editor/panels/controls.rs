//! Widgets that several panels share, most of them tied to a host parameter or to the document.

use std::ops::RangeInclusive;

use egui::{Align2, Sense, Ui, vec2};

use crate::document::params::Typed;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Number, region};
use crate::editor::workspace::Workspace;
use crate::fit::{Effort, Shaping};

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

/// The sliders for bass, treble and tilt.
pub fn taste(ui: &mut Ui, shaping: &mut Shaping, bass_tip: &str) {
    let spacing = std::mem::replace(&mut ui.spacing_mut().item_spacing.y, 0.0);
    let sliders = [
        ("Bass", Unit::Gain, 12.0, bass_tip, &mut shaping.bass_db),
        ("Treble", Unit::Gain, 12.0, "More or less of the top octave", &mut shaping.treble_db),
        (
            "Tilt",
            Unit::DbPerOctave,
            2.0,
            "Darker to the left, brighter to the right",
            &mut shaping.tilt_db_per_octave,
        ),
    ];
    for (name, unit, reach, tip, value) in sliders {
        let slider = Number::new(name, unit, -reach..=reach).neutral(0.0).tip(tip).flat().width(82.0);
        *value = slider.slider(ui, *value, 46.0, ui.available_width()).unwrap_or(*value);
    }
    ui.spacing_mut().item_spacing.y = spacing;
}

pub fn effort(ui: &mut Ui, effort: &mut Effort) {
    let efforts = [
        (Effort::Quick, "Quick", "At once"),
        (Effort::Normal, "Normal", "Close to the best"),
        (Effort::Thorough, "Thorough", "For a final export"),
    ];
    *effort =
        widgets::row(ui, "Effort", |ui| widgets::segmented(ui, *effort, &efforts, 200.0)).unwrap_or(*effort);
}

/// A row whose field is named after its label.
pub fn setting(
    ui: &mut Ui,
    (label, tip): (&str, &str),
    unit: Unit,
    range: RangeInclusive<f64>,
    value: &mut f64,
) {
    let number = Number::new(label, unit, range).tip(tip);
    *value = widgets::row(ui, label, |ui| number.field(ui, *value)).unwrap_or(*value);
}
