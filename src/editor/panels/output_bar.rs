//! The strip along the bottom: how much of the EQ is heard, and how loud.

use egui::{Align2, Rect, RichText, Role, Sense, Ui, WidgetInfo, vec2};

use super::{check_menu, controls};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, divider, region};
use crate::editor::workspace::Workspace;

const WIDEST_SLIDER: f32 = 250.0;

pub fn show(ui: &mut Ui, rect: Rect, workspace: &mut Workspace) {
    let (params, rect) = (workspace.params(), rect.shrink2(vec2(16.0, 0.0)));
    let right = &mut region(ui, "preamp", rect.with_max_x(rect.right() - 6.0), widgets::leftwards());
    let tip = "Leaves bounces and exports of the project unprocessed, so that a headphone correction, crossfeed and a mono check stay out of them";
    if params.signals.hides_renders.is_raised() {
        let tip = "The Audio Unit cannot tell a bounce from playback, so the correction prints into it. The VST3 and the CLAP can.";
        right.label(RichText::new("Bypass before bouncing").color(theme::WARNING)).on_hover_text(tip);
    } else {
        controls::switch(right, workspace, &params.dry_offline, "Skip in bounces", tip);
    }
    divider(right);
    let (place, response) = right.allocate_exact_size(vec2(54.0, 22.0), Sense::hover());
    let system_preamp_db = workspace.view.system.playing.as_ref().map(|fitted| fitted.system().preamp_db);
    let preamp =
        Unit::Gain.format(system_preamp_db.unwrap_or_else(|| workspace.responses.preamp_db(&workspace.view)));
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, format!("Preamp now: {preamp}")));
    right.painter().text(place.left_center(), Align2::LEFT_CENTER, preamp, theme::number(), theme::TEXT);
    if system_preamp_db.is_some() {
        let tip = "Leaves room for the bass of every channel at once. Make up for it on your amplifier.";
        right.label(RichText::new("Preamp").color(theme::MUTED)).on_hover_text(tip);
    } else {
        let tip = "Lowers the level by the EQ's highest boost, tone bands included, so that it cannot clip";
        controls::switch(right, workspace, &params.auto_preamp, "Auto preamp", tip);
    }
    divider(right);
    // A system's page has no drawer of bands, where this menu is otherwise, and a check must not go unseen.
    if workspace.system_page.is_shown && system_preamp_db.is_some() {
        check_menu::show(right, workspace);
    }

    let left = &mut region(ui, "levels", rect.with_max_x(right.min_rect().left()), widgets::rightwards());
    left.spacing_mut().item_spacing.x = 6.0;
    let sliders = [
        (&params.amount, "Amount", Unit::Percent, 50.0, "How much of the correction is applied"),
        (&params.output_gain, "Output", Unit::Gain, 62.0, "The level after the EQ"),
        (&params.balance, "Balance", Unit::Balance, 50.0, "Turns one side down"),
    ];
    // A system has its own balance.
    let count = sliders.len() - usize::from(system_preamp_db.is_some());
    let width = (left.available_width() / count as f32 - 4.0).min(WIDEST_SLIDER);
    for (param, name, unit, field_width, tip) in sliders.into_iter().take(count) {
        let label_width = widgets::elided(left, name, theme::body(), width).size().x + 6.0;
        let number = controls::number(param, name, unit).width(field_width).tip(tip);
        controls::slider(left, workspace, param, &number, label_width, width);
    }
}
