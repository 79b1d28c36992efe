//! Makes a tone band follow the level of the sound.

use egui::Ui;

use super::band_choice::BandChoice;
use crate::document::Layer;
use crate::editor::panels::tone_controls;
use crate::editor::widgets::{Button, Icon, caption, hint};
use crate::editor::workspace::Workspace;
use crate::filter::{Band, BandKind};

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let Some(choice) = BandChoice::among(
        workspace,
        |band| band.band.kind().has_gain(),
        |id, band| workspace.view.is_dynamic(id, band),
    ) else {
        caption(ui, "A dynamic band cuts or boosts only while its part of the sound is loud.");
        hint(ui, "Any tone band that is a bell or a shelf can be one.");
        if Button::new("Add a dynamic band").with_icon(Icon::Plus).clicked(ui)
            && let Some(id) = workspace.add_band(Layer::Tone, Band::clamped(BandKind::Bell, 3000.0, 0.0, 1.5))
        {
            workspace.set(&workspace.params().tone[id.index].dynamic, true);
        }
        return;
    };
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        choice.show(ui, workspace, "Band to make dynamic");
        tone_controls::dynamics_switches(ui, workspace, choice.chosen.0);
    });
    ui.add_space(2.0);
    tone_controls::dynamics_sliders(ui, workspace, choice.chosen, 2);
}
