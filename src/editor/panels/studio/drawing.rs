//! Drawing a curve with the mouse, and fitting bands to it.

use egui::Ui;

use crate::document::{Command, Topic};
use crate::editor::panels::controls;
use crate::editor::widgets::{Button, Icon, Notice, caption, hint};
use crate::editor::workspace::Workspace;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    caption(ui, "Draw the EQ that you want, and get it as ordinary bands.");
    hint(ui, "Each shape that you draw becomes a band, within the limits of the fit settings.");
    ui.add_space(4.0);
    let Some(drawing) = &mut workspace.studio.drawing else {
        if Button::new("Start drawing").with_icon(Icon::Pencil).clicked(ui) {
            workspace.studio.start_drawing(&workspace.view);
            workspace.selection.band = None;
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
        if controls::fit_button(ui, workspace, "Fit to drawing", true) {
            match workspace.studio.drawn() {
                Ok(wanted) => workspace.send(Command::FitWanted(wanted)),
                Err(error) => workspace.notices.put(Topic::Studio, Notice::error(error)),
            }
        }
    });
    if discarded.inner {
        workspace.studio.discard_drawing();
    }
}
