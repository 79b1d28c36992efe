//! The limiter's controls beside the meter: its offer after a clip, its gain reduction, and its switch.

use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Icon, hint};
use crate::editor::workspace::Workspace;

const HEIGHT: f32 = 22.0;
const ABOUT: &str = "Holds the output's true peaks under full scale. It adds 2 ms of latency.";
/// The gain reduction that fills the bar.
const BAR_DB: f32 = 12.0;

/// In the plot's corner, next to the clip light. `ui` lays out from the right.
pub fn show_in_corner(ui: &mut Ui, workspace: &mut Workspace) {
    if workspace.view.params.limiter.value() {
        show_reduction(ui, workspace);
    } else if workspace.listening.clipped {
        let offer = Button::new("Turn on the limiter (adds 2 ms)").tip(ABOUT).height(HEIGHT);
        if offer.clicked(ui) {
            turn(workspace, true);
        }
    }
}

fn show_reduction(ui: &mut Ui, workspace: &mut Workspace) {
    // It has one width, so that the button does not move with the number.
    let (rect, response) = ui.allocate_exact_size(vec2(132.0, HEIGHT), Sense::CLICK);
    let reduction_db = workspace.listening.limiting.db;
    let number = Unit::Gain.format((-reduction_db).into());
    response.widget_info(|| WidgetInfo::labeled(Role::Status, true, format!("Limiter: {number}")));
    response.on_hover_text("How far the limiter is turning the output down");
    let (painter, ink) = (ui.painter(), if reduction_db > 0.0 { theme::WARNING } else { theme::TEXT });
    painter.rect_filled(rect, theme::RADIUS, theme::CONTROL);
    let (left, right) = (rect.left_center() + vec2(8.0, 0.0), rect.right_center() - vec2(HEIGHT + 2.0, 0.0));
    painter.text(left, Align2::LEFT_CENTER, "Limiter", theme::small(), theme::MUTED);
    painter.text(right, Align2::RIGHT_CENTER, number, theme::number(), ink);
    let end = &mut widgets::region(ui, "limiter", rect, widgets::leftwards());
    if Button::icon(Icon::Close, "Turn off the limiter").height(HEIGHT).clicked(end) {
        turn(workspace, false);
    }
}

/// The bar hangs from the top of `track`.
pub fn paint_bar(ui: &Ui, track: Rect, workspace: &Workspace) {
    if workspace.view.params.limiter.value() {
        let share = (workspace.listening.limiting.db / BAR_DB).min(1.0);
        ui.painter().rect_filled(track, 2.0, theme::GRID);
        ui.painter().rect_filled(track.with_max_y(track.top() + share * track.height()), 2.0, theme::WARNING);
    }
}

/// For the meter's menu.
pub fn show_switch(ui: &mut Ui, workspace: &mut Workspace) {
    egui::Frame::new().inner_margin(6).show(ui, |ui| {
        let mut is_on = workspace.view.params.limiter.value();
        if widgets::switch(ui, &mut is_on, "Limiter", "") {
            turn(workspace, is_on);
        }
        ui.add_space(4.0);
        // A menu would justify the text.
        ui.with_layout(widgets::downwards(), |ui| hint(ui, ABOUT));
    });
}

fn turn(workspace: &mut Workspace, is_on: bool) {
    workspace.set(&workspace.params().limiter, is_on);
    // The clip has been dealt with, and the light is free to tell of another.
    workspace.listening.clipped &= !is_on;
}
