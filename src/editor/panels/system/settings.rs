//! The rarer settings of a system's fit, which take the sidebar's place while they are open.

use egui::Ui;

use super::change_settings;
use crate::editor::panels::controls::{effort, setting};
use crate::editor::panels::extras;
use crate::editor::units::Unit;
use crate::editor::widgets::{Number, heading, hint, row, rule, segmented};
use crate::editor::workspace::Workspace;

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let is_room = workspace.view.system.draft.drivers().is_empty();
    change_settings(workspace, |settings| {
        heading(ui, "The fit");
        effort(ui, &mut settings.effort);
        let boost =
            Number::new("Most boost", Unit::Decibels, 0.0..=12.0).tip("The most that the EQ adds anywhere");
        row(ui, "Most boost", |ui| boost.optional(ui, &mut settings.max_boost_db, 3.0, "Usual"));
        let words =
            ("LFE gain", "Films and games expect +10 dB. Choose 0 if your player has added it already.");
        setting(ui, words, Unit::Gain, -20.0..=10.0, &mut settings.lfe_gain_db);
        rule(ui);
        heading(ui, "Time reference");
        let answers = [
            (None, "As the files say", ""),
            (Some(true), "Shared", "All measurements count their time from one moment"),
            (Some(false), "None", "Leaves delays and polarities alone"),
        ];
        let chosen = segmented(ui, settings.has_shared_time, &answers, ui.available_width());
        settings.has_shared_time = chosen.unwrap_or(settings.has_shared_time);
        hint(
            ui,
            "Speakers can only be timed against each other if they were measured with a timing reference.",
        );
        extras::show(ui, &mut settings.extras, is_room);
    });
}
