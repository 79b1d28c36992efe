//! The foot of the sidebar: the number of bands, the way to the settings, and Fit to target.

use egui::{Sense, Ui, vec2};

use crate::document::{Command, DraftEdit};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Number, caption, region};
use crate::editor::workspace::Workspace;
use crate::fit::FitSettings;

pub const HEIGHT: f32 = 82.0;
const BUTTON_HEIGHT: f32 = 36.0;

pub fn show(ui: &mut Ui, workspace: &mut Workspace, shows_settings: &mut bool) {
    ui.add_space(6.0);
    let (strip, _) =
        ui.allocate_exact_size(vec2(ui.available_width(), theme::CONTROL_HEIGHT), Sense::hover());
    let count = &mut region(ui, "count", strip, widgets::rightwards());
    caption(count, "Bands");
    if workspace.system_page.is_shown {
        super::system::band_count(count, workspace);
    } else {
        band_count(count, workspace);
    }
    let settings =
        Button::new(if *shows_settings { "Close settings" } else { "Fit settings" }).named("Fit settings");
    let settings =
        settings.tip("Layout, limits, effort and more").lit(*shows_settings, theme::MUTED).width(116.0);
    *shows_settings ^= settings.clicked(&mut region(ui, "settings", strip, widgets::leftwards()));
    fit(ui, workspace);
}

fn band_count(ui: &mut Ui, workspace: &mut Workspace) {
    let settings = workspace.view.draft.settings.clone();
    let most = settings.band_count_limit();
    let field = Number::new("Bands", Unit::Count, 1.0..=most as f64).width(44.0);
    let tip = "The most bands for each side, locked ones included";
    if let Some(count) = field.tip(tip).field(ui, settings.band_count() as f64) {
        workspace.send(DraftEdit::Settings(
            FitSettings { bands: Some(count.round() as usize), ..settings }.into(),
        ));
    }
}

fn fit(ui: &mut Ui, workspace: &mut Workspace) {
    let width = ui.available_width();
    if let Some(fraction) = workspace.long_fit_progress() {
        let label = format!("Fitting… {:.0} %", 100.0 * fraction);
        if widgets::row(ui, &label, |ui| Button::new("Cancel").named("Cancel fit").clicked(ui)) {
            workspace.send(Command::CancelFit);
        }
        return widgets::progress_bar(ui, "Fit progress", fraction);
    }
    let (ready, command) = if workspace.system_page.is_shown {
        (workspace.view.system.draft.seat_count() > 0, Command::FitSystem)
    } else {
        (!workspace.view.draft.measurements.is_empty(), Command::Fit)
    };
    let tip =
        if ready { "Finds the bands afresh and plays them at once" } else { "Choose a measurement first" };
    let button = Button::new("Fit to target").primary().tip(tip).width(width).height(BUTTON_HEIGHT);
    if button.enabled(ready).clicked(ui) {
        workspace.send(command);
    }
}
