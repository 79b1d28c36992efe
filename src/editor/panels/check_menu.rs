//! The menu for checking by ear, and the button that stops it.

use egui::Ui;

use crate::editor::checking::{self, NOISE, SINE, STARTING_DB};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Icon, MenuItem, Number, hint, rule};
use crate::editor::workspace::Workspace;
use crate::engine::{Aid, LOUDEST_AID_DB};

const WIDTH: f32 = 250.0;
const QUIETEST_DB: f64 = -70.0;

/// `ui` lays out from the right.
pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let aid = workspace.document.monitor.aid.get();
    let text = match aid {
        None => "Check by ear",
        Some(Aid::Sine { .. }) => "Sine",
        Some(Aid::Noise { .. }) => "Noise",
        Some(Aid::Solo { .. }) => "Solo",
    };
    // The two together are as wide as the menu's button alone, so that nothing beside them moves.
    let mut width = 118.0;
    if aid.is_some() {
        width -= theme::CONTROL_HEIGHT + ui.spacing().item_spacing.x;
        if Button::icon(Icon::Close, "Stop checking").clicked(ui) {
            workspace.document.set_aid(None);
        }
    }
    let button =
        Button::new(text).named("Check by ear").tip("A sine, pink noise, or one band alone").width(width);
    let button = if aid.is_some() { button.lit(true, theme::WARNING) } else { button.quiet() };
    let button = ui.push_id("check by ear", |ui| button.opens_menu().show(ui)).inner;
    widgets::popup(egui::Popup::menu(&button).id(egui::Id::unique("check by ear")), WIDTH, |ui| {
        items(ui, workspace, aid)
    });
}

fn items(ui: &mut Ui, workspace: &Workspace, aid: Option<Aid>) {
    let padded = egui::Frame::new().inner_margin(6);
    if !checking::is_available(&workspace.view) {
        let text = "The Audio Unit cannot tell a bounce from playback, so it plays no test sounds. The VST3 and the CLAP do.";
        padded.show(ui, |ui| hint(ui, text));
        return;
    }
    let solo =
        checking::selected_band(&workspace.view, &workspace.selection).map(|band| checking::solo(&band));
    let choices = [
        ("Sine", "Follows the pointer", Some(SINE), matches!(aid, Some(Aid::Sine { .. }))),
        ("Pink noise", "", Some(NOISE), matches!(aid, Some(Aid::Noise { .. }))),
        (
            "Solo a band",
            if solo.is_some() { "" } else { "Select one first" },
            solo,
            matches!(aid, Some(Aid::Solo { .. })),
        ),
    ];
    for (text, detail, start, is_on) in choices {
        if MenuItem::new(text).detail(detail).selected(is_on).show(ui).clicked() && start.is_some() {
            workspace.document.set_aid(start.filter(|_| !is_on));
        }
    }
    rule(ui);
    let now_db = match aid {
        Some(Aid::Sine { level_db, .. } | Aid::Noise { level_db }) => Some(level_db),
        _ => None,
    };
    padded.show(ui, |ui| {
        if now_db.is_none() {
            ui.disable();
        }
        let level = Number::new("Level", Unit::Gain, QUIETEST_DB..=LOUDEST_AID_DB.into()).flat().width(70.0);
        let moved = level.slider(ui, now_db.unwrap_or(STARTING_DB).into(), 42.0, ui.available_width());
        match (aid, moved.map(|level_db| level_db as f32)) {
            (Some(Aid::Sine { freq_hz, .. }), Some(level_db)) => {
                workspace.document.monitor.aid.adjust(Aid::Sine { freq_hz, level_db });
            }
            (Some(Aid::Noise { .. }), Some(level_db)) => {
                workspace.document.monitor.aid.adjust(Aid::Noise { level_db })
            }
            _ => {}
        }
    });
}
