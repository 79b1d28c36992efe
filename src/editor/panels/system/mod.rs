//! The page for subwoofers and surround. It takes the place of the sidebar's steps, the graph and the drawer.

pub mod outcome;
mod outputs;
pub mod settings;
pub mod steps;

use egui::{Rect, Ui};

use super::welcome;
use crate::document::wording::sentence;
use crate::document::{Command, SystemEdit};
use crate::editor::graph;
use crate::editor::units::Unit;
use crate::editor::widgets::{Button, Notice, Number};
use crate::editor::workspace::Workspace;
use crate::fit::MAX_BANDS;
use crate::fit::systems::SystemSettings;

/// The most of the height that the table takes before it scrolls.
const TABLE_SHARE: f32 = 0.42;

/// The graph above the table of outputs. Returns the table's place.
pub fn show_main(ui: &mut Ui, rect: Rect, workspace: &mut Workspace) -> Rect {
    let height = outputs::height(workspace.view.system.draft.speakers.len()).min(TABLE_SHARE * rect.height());
    let (above, table) = rect.split_top_bottom_at_y(rect.bottom() - height.round());
    let plot = graph::system::show(ui, above, workspace);
    if workspace.view.system.draft.seat_count() == 0 && workspace.view.system.playing.is_none() {
        welcome::show(ui, plot, workspace);
    }
    outputs::show(ui, table, workspace);
    table
}

/// What holds for as long as a system plays, on whichever page. They cannot be dismissed.
pub fn show_standing_notices(ui: &mut Ui, workspace: &mut Workspace) {
    let Some(fitted) = workspace.view.system.playing.clone() else { return };
    let names = Vec::from_iter(fitted.system().outputs.iter().map(|output| &output.name));
    if let Some(shortage) = workspace.view.system.bus.shortage(&fitted.speakers(), &names) {
        Notice::warning(format!("{} What they would play is left out.", sentence(shortage))).show(ui);
    }
    if !workspace.system_page.is_shown {
        let text =
            "A system of speakers is playing, and nothing on this page is. A fit here takes its place.";
        Notice::warning(text).show(ui);
        workspace.system_page.is_shown = Button::new("Show the system").clicked(ui);
    }
}

pub fn band_count(ui: &mut Ui, workspace: &mut Workspace) {
    change_settings(workspace, |settings| {
        let field = Number::new("Bands", Unit::Count, 0.0..=MAX_BANDS as f64).width(44.0);
        let count = field.tip("The most bands for each channel").field(ui, settings.bands as f64);
        settings.bands = count.map_or(settings.bands, |count| count.round() as usize);
    });
}

/// Lets controls change a copy of the draft's settings, and sends it if they did.
fn change_settings(workspace: &mut Workspace, controls: impl FnOnce(&mut SystemSettings)) {
    let mut settings = workspace.view.system.draft.settings.clone();
    controls(&mut settings);
    if settings != workspace.view.system.draft.settings {
        workspace.send(Command::EditSystem(SystemEdit::Settings(settings.into())));
    }
}
