//! The menu for checking by ear: test sounds, other ways to hear the two channels, and crossfeed. The button beside it
//! stops all but the crossfeed, which is a setting to keep.

use egui::Ui;

use crate::document::Command;
use crate::document::params::{CheckChoice, CrossfeedChoice};
use crate::editor::checking::{self, NOISE, SINE, STARTING_DB};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Icon, MenuItem, Number, hint, menu_caption, rule, segmented};
use crate::editor::workspace::Workspace;
use crate::engine::{Aid, LOUDEST_AID_DB};

const BUTTON_WIDTH: f32 = 118.0;
const COLUMN_WIDTH: f32 = 256.0;
const QUIETEST_DB: f64 = -70.0;

/// Each with its name and its tip.
const CHECKS: [(CheckChoice, &str, &str); 4] = [
    (CheckChoice::Stereo, "Stereo", "Left and right as they are"),
    (CheckChoice::Mono, "Mono", "What left and right share, in both ears"),
    (CheckChoice::Side, "Side", "The difference between left and right, in both ears"),
    (CheckChoice::Swap, "Swap", "Left and right change places"),
];
const CROSSFEEDS: [(CrossfeedChoice, &str, &str); 4] = [
    (CrossfeedChoice::Off, "Off", "Each ear hears only its own side"),
    (CrossfeedChoice::Light, "Light", "Each ear hears the other side below 650 Hz, 9.5 dB down"),
    (CrossfeedChoice::Medium, "Medium", "Each ear hears the other side below 700 Hz, 6 dB down"),
    (CrossfeedChoice::Strong, "Strong", "Each ear hears the other side below 700 Hz, 4.5 dB down"),
];

/// `ui` lays out from the right.
pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let (aid, params) = (workspace.document.monitor.aid.get(), workspace.params());
    // A check goes first, since a test sound is hard to miss.
    let checking = name_of_check(params.check.value()).or(aid.map(name_of_aid));
    let has_crossfeed =
        params.crossfeed.value() != CrossfeedChoice::Off && workspace.view.system.playing.is_none();
    // The two together are as wide as the menu's button alone, so that nothing beside them moves.
    let mut width = BUTTON_WIDTH;
    if checking.is_some() {
        width -= theme::CONTROL_HEIGHT + ui.spacing().item_spacing.x;
        if Button::icon(Icon::Close, "Stop checking").clicked(ui) {
            workspace.document.set_aid(None);
            workspace.send(Command::Audition(params.check.to(CheckChoice::Stereo)));
        }
    }
    let button = match checking {
        Some(name) => Button::new(name).lit(true, theme::WARNING),
        None if has_crossfeed => Button::new("Crossfeed").lit(true, theme::ACCENT),
        None => Button::new("Check by ear").quiet(),
    };
    let button =
        button.named("Check by ear").tip("Test sounds, one band alone, mono, and crossfeed").width(width);
    let button = ui.push_id("check by ear", |ui| button.opens_menu().show(ui)).inner;
    // Nor does the menu move under the pointer when a check begins.
    let anchor = button.rect.with_max_x(button.rect.left() + BUTTON_WIDTH);
    let menu = egui::Popup::menu(&button).id(egui::Id::unique("check by ear")).anchor(anchor);
    if workspace.system_page.is_shown {
        // The aids work with the graph and the bands of the other page.
        widgets::popup(menu, COLUMN_WIDTH, |ui| show_channels(ui, workspace));
    } else {
        // Side by side, they fit below the graph, which the sine is swept on.
        widgets::popup(menu, 2.0 * COLUMN_WIDTH, |ui| {
            ui.columns(2, |columns| {
                show_aids(&mut columns[0], workspace, aid);
                show_channels(&mut columns[1], workspace);
            });
        });
    }
}

fn name_of_check(check: CheckChoice) -> Option<&'static str> {
    CHECKS.iter().find(|(own, ..)| *own == check && check != CheckChoice::Stereo).map(|&(_, name, _)| name)
}

fn name_of_aid(aid: Aid) -> &'static str {
    match aid {
        Aid::Sine { .. } => "Sine",
        Aid::Noise { .. } => "Noise",
        Aid::Solo { .. } => "Solo",
    }
}

fn show_channels(ui: &mut Ui, workspace: &mut Workspace) {
    let (params, plays_system) = (workspace.params(), workspace.view.system.playing.is_some());
    let inset = egui::Frame::new().inner_margin(egui::Margin::symmetric(6, 2));
    menu_caption(ui, "Listen to");
    inset.show(ui, |ui| {
        if let Some(check) = segmented(ui, params.check.value(), &CHECKS, ui.available_width()) {
            workspace.send(Command::Audition(params.check.to(check)));
        }
    });
    menu_caption(ui, "Crossfeed, for headphones");
    inset.show(ui, |ui| {
        if plays_system {
            ui.disable();
        }
        if let Some(level) = segmented(ui, params.crossfeed.value(), &CROSSFEEDS, ui.available_width()) {
            workspace.set(&params.crossfeed, level);
        }
    });
    egui::Frame::new().inner_margin(6).show(ui, |ui| {
        if plays_system {
            hint(ui, "Crossfeed does nothing while a system of speakers plays.");
        }
        let bounces = if params.signals.hides_renders.is_raised() {
            "Mono, Side, Swap and crossfeed print into bounces, so bypass FitEQ first."
        } else {
            "Mono, Side, Swap and crossfeed print into bounces, unless Skip in bounces is on."
        };
        hint(ui, bounces);
    });
}

fn show_aids(ui: &mut Ui, workspace: &Workspace, aid: Option<Aid>) {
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
