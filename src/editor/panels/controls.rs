//! Widgets that are tied to a host parameter.

use egui::Ui;

use crate::editor::session::{self, Session, range_of};
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Number};
use crate::plugin::params::Typed;

pub fn switch(ui: &mut Ui, session: &mut Session, param: &Typed<bool>, text: &str, tip: &str) {
    let mut on = param.value();
    if widgets::switch(ui, &mut on, text, tip) {
        session.set(param, on);
    }
}

/// A number with the parameter's range and default.
pub fn number<'a>(param: &Typed<f32>, name: &'a str, unit: Unit) -> Number<'a> {
    Number::new(name, unit, range_of(param)).neutral(param.about.default.into()).flat().leading().width(64.0)
}

pub fn slider(
    ui: &mut Ui,
    session: &mut Session,
    param: &Typed<f32>,
    number: &Number,
    label_width: f32,
    width: f32,
) {
    if let Some(value) = number.slider(ui, session::number(param), label_width, width) {
        session.set(param, value as f32);
    }
}
