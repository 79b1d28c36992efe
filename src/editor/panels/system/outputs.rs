//! A system's outputs as a table, with a row for each. A click on one shows its graph.

use egui::{Rect, Role, ScrollArea, Sense, Ui, WidgetInfo, pos2, vec2};

use super::outcome::change;
use crate::document::SystemView;
use crate::editor::request::{Purpose, Request};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, Icon, elided, region};
use crate::editor::workspace::Workspace;
use crate::system::{Speakers, Wiring};

const ROW: f32 = 24.0;
const MARGIN: f32 = 8.0;
/// Each with its share of the width.
const COLUMNS: [(&str, f32); 8] = [
    ("Output", 0.11),
    ("Channel", 0.11),
    ("Seats", 0.08),
    ("Gain", 0.11),
    ("Delay", 0.12),
    ("Polarity", 0.11),
    ("Crossover", 0.19),
    ("Error", 0.17),
];
const BUTTON_WIDTH: f32 = 30.0;

pub fn height(outputs: usize) -> f32 {
    ROW * (outputs + 1) as f32 + 2.0 * MARGIN
}

pub fn show(ui: &mut Ui, rect: Rect, workspace: &mut Workspace) {
    let inside = rect.shrink(MARGIN);
    let (head, body) = inside.split_top_bottom_at_y(inside.top() + ROW);
    paint_cells(ui, head, &COLUMNS.map(|(title, _)| title.to_owned()), theme::FAINT);
    let draft = workspace.view.system.draft.clone();
    let wiring = workspace.view.system.bus.wire(&Speakers::of_recipe(&draft));
    let ui = &mut region(ui, "outputs", body, widgets::downwards());
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().scroll.dormant_handle_opacity = 1.0;
    ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false).show(ui, |ui| {
        for (index, speaker) in draft.speakers.iter().enumerate() {
            let (name, cells) = (speaker.name(), cells(&workspace.view.system, &wiring, index));
            let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::click());
            let is_selected = workspace.system_page.selected(&workspace.view) == index;
            let spoken = || {
                format!(
                    "Output {}",
                    Vec::from_iter(cells.iter().filter(|cell| !cell.is_empty()).cloned()).join(", ")
                )
            };
            response.widget_info(|| WidgetInfo::selected(Role::Row, true, is_selected, spoken()));
            if is_selected || response.hovered() {
                let fill = if is_selected { theme::ACCENT.gamma_multiply(0.14) } else { theme::POPUP };
                ui.painter().rect_filled(rect, theme::RADIUS, fill);
            }
            paint_cells(
                ui,
                rect,
                &cells,
                if channels(&workspace.view.system, &wiring, index).is_some() {
                    theme::TEXT
                } else {
                    theme::WARNING
                },
            );
            if response.clicked() {
                workspace.system_page.output = name.into();
            }
            let end = &mut region(ui, name, rect.with_max_x(rect.right() - MARGIN), widgets::leftwards());
            if Button::icon(Icon::Plus, &format!("Add files to {name}")).height(22.0).clicked(end) {
                workspace.request(Request::Browse(Purpose::SystemSeats(name.into())));
            }
        }
    });
}

/// A driver has one for left and one for right.
fn channels(view: &SystemView, wiring: &Wiring, index: usize) -> Option<String> {
    match view.draft.drivers().iter().position(|&(own, _)| own == index) {
        Some(way) => {
            Some(format!("{} and {}", wiring.outputs[2 * way]? + 1, wiring.outputs[2 * way + 1]? + 1))
        }
        None => wiring.outputs[index].map(|channel| wiring.label(channel)),
    }
}

/// What the fit found is empty for a speaker that is not playing yet.
fn cells(view: &SystemView, wiring: &Wiring, index: usize) -> Vec<String> {
    let speaker = &view.draft.speakers[index];
    let channel = channels(view, wiring, index).unwrap_or("None".into());
    let mut cells = vec![speaker.name().into(), channel, speaker.seats.len().to_string()];
    let Some((system, place)) = view.playing_output(speaker.name()) else { return cells };
    let output = &system.outputs[place];
    let input = view.report.as_ref().and_then(|report| report.heard_through(speaker.name()));
    cells.extend([
        Unit::Gain.format(output.gain_db),
        Unit::Millis.format(output.delay_ms),
        if output.is_inverted { "Inverted" } else { "Normal" }.into(),
        system.crossover_in_words(place).unwrap_or_default(),
        input.map_or(String::new(), |input| change(input.error_db)),
    ]);
    cells
}

fn paint_cells(ui: &Ui, row: Rect, cells: &[String], colour: egui::Color32) {
    let (mut left, width) = (row.left() + MARGIN, row.width() - 2.0 * MARGIN - BUTTON_WIDTH);
    for (text, (_, share)) in cells.iter().zip(COLUMNS) {
        let galley = elided(ui, text, theme::number(), share * width - 2.0);
        ui.painter().galley(pos2(left, row.center().y - galley.size().y / 2.0), galley, colour);
        left += share * width;
    }
}
