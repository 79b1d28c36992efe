//! Drawing a curve with the mouse, and fitting bands to it.

use egui::Ui;

use crate::editor::session::Session;
use crate::editor::widgets::{Button, Icon, caption, hint};

pub fn show(ui: &mut Ui, session: &mut Session) {
    caption(ui, "Draw the EQ that you want, and get it as ordinary bands.");
    hint(ui, "The number of bands and their limits come from the fit settings.");
    ui.add_space(4.0);
    let Some(drawing) = &mut session.drawing else {
        if Button::new("Start drawing").with_icon(Icon::Pencil).clicked(ui) {
            session.start_drawing();
        }
        return;
    };
    let discarded = ui.horizontal(|ui| {
        if Button::new("Flatten").clicked(ui) {
            drawing.fill(0.0);
        }
        let discarded = Button::new("Discard").clicked(ui);
        hint(ui, "Drag across the graph. You hear nothing of it until you fit.");
        discarded
    });
    ui.horizontal(|ui| {
        if super::fit_button(ui, session, "Fit to drawing", true) {
            session.fit_drawing();
        }
    });
    if discarded.inner {
        session.drawing = None;
    }
}
