//! Saturates a tone band's own frequencies.

use egui::Ui;

use super::band_choice::BandChoice;
use crate::document::Layer;
use crate::editor::panels::tone_controls;
use crate::editor::widgets::{Button, Icon, caption, hint};
use crate::editor::workspace::Workspace;
use crate::filter::{Band, BandKind};

const WIDTH: f32 = 246.0;
const STARTING_DB: f32 = 6.0;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let Some(choice) = BandChoice::among(workspace, |_| true, |id, _| workspace.view.is_driven(id)) else {
        caption(ui, "Drive saturates a tone band's own frequencies.");
        hint(ui, "Quiet sound passes as it is.");
        if Button::new("Add a driven band").with_icon(Icon::Plus).clicked(ui)
            && let Some(id) = workspace.add_band(Layer::Tone, Band::clamped(BandKind::Bell, 200.0, 0.0, 0.7))
        {
            workspace.set(&workspace.params().tone[id.index].drive, STARTING_DB);
        }
        return tone_controls::oversampling(ui, workspace, false, WIDTH);
    };
    let (id, _) = choice.chosen;
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        choice.show(ui, workspace, "Band to drive");
        ui.vertical(|ui| {
            ui.add_space(2.0);
            tone_controls::drive_slider(ui, workspace, id, WIDTH);
            tone_controls::drive_curve(ui, workspace, id, WIDTH);
            tone_controls::oversampling(ui, workspace, workspace.view.is_driven(id), WIDTH);
        });
    });
}
