//! The strip above the graph: a legend that toggles the curves, and the choice of view.

use egui::{CursorIcon, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::lines::{self, Style};
use super::look::Look;
use super::traces::{Line, Trace, Traces};
use super::{look_menu, marks};
use crate::editor::theme;
use crate::editor::widgets::{self, elided, region, segmented};
use crate::editor::workspace::Workspace;
use crate::filter::Channel;

/// Only the compact view can leave the legend less room than this, and then it goes without.
const LEAST_ROOM: f32 = 290.0;

pub fn show(ui: &mut Ui, rect: Rect, look: &mut Look, traces: &Traces, workspace: &mut Workspace) {
    let views = &mut region(ui, "views", rect, widgets::leftwards());
    views.spacing_mut().item_spacing.x = 4.0;
    look_menu::show(views, look);
    if workspace.view.report.is_some() {
        let choices = [
            (false, "Raw", "Curves as they were measured"),
            (true, "Relative", "Curves less the target, so that flat is on target"),
        ];
        look.is_relative = segmented(views, look.is_relative, &choices, 116.0).unwrap_or(look.is_relative);
    }
    if workspace.view.is_stereo() {
        let choices = [
            (Channel::Left, "L", "The left side alone"),
            (
                Channel::All,
                "L+R",
                "Left as solid lines and right as dotted, with the handles of the side that you last worked on",
            ),
            (Channel::Right, "R", "The right side alone"),
        ];
        workspace.selection.side =
            segmented(views, workspace.selection.side, &choices, 96.0).unwrap_or(workspace.selection.side);
    }

    let room = rect.with_max_x(views.min_rect().left());
    if room.width() < LEAST_ROOM {
        return;
    }
    let legend = &mut region(ui, "legend", room, widgets::rightwards());
    legend.spacing_mut().item_spacing.x = 0.0;
    let present = Trace::ALL.into_iter().filter(|&trace| match trace {
        Trace::Band => traces.selected.is_some(),
        Trace::Spectrum => true,
        _ => traces.lines.iter().any(|line| line.trace == trace),
    });
    let tight = room.width() < 450.0 && workspace.view.report.is_some();
    for trace in present {
        if entry(legend, trace, look.shows(trace), tight) {
            look.toggle(trace);
        }
    }
}

/// What the legend's colours leave unsaid, along the foot of the plot.
pub fn show_key(ui: &mut Ui, plot: Rect, traces: &Traces, workspace: &mut Workspace) {
    let has = |test: fn(&Line) -> bool| traces.lines.iter().any(test);
    let mut parts = Vec::from_iter(marks::collisions_in_words(workspace));
    let down_db = workspace.responses.matched_down_db(&workspace.view);
    if down_db >= 0.1 {
        let (own, other) = (workspace.view.bank.name(), workspace.view.bank.other().name());
        parts.push(format!("{own} is {down_db:.1} dB down, to match {other}."));
    }
    if traces.has_two_sides {
        parts.push("Solid: left. Dotted: right.".to_owned());
    }
    parts.extend(
        workspace.side_with_handles().map(|side| format!("Handles: {}.", side.label().to_lowercase())),
    );
    if has(|line| line.channel.is_mid_or_side()) {
        parts.push("Blue dashes: mid and side.".into());
    }
    if has(|line| line.faint) {
        let has_seats = workspace
            .view
            .report
            .iter()
            .flat_map(|report| &report.channels)
            .any(|each| !each.seats.is_empty());
        parts.push(if has_seats { "Faint: each measurement." } else { "Faint: unsmoothed." }.into());
    }
    if has(|line| line.trace == Trace::Overlay) {
        parts.extend(workspace.overlay.as_ref().map(|(name, _)| format!("Violet: {name}.")));
    }
    if !parts.is_empty() {
        let (text, strip) = (parts.join(" "), plot.with_min_y(plot.bottom() - 14.0).shrink2(vec2(4.0, 0.0)));
        let response = ui.interact(strip, ui.make_persistent_id("key"), Sense::hover());
        response.widget_info(|| WidgetInfo::labeled(Role::Status, true, &text));
        ui.painter().galley(strip.min, elided(ui, &text, theme::small(), strip.width()), theme::FAINT);
    }
}

/// In a tight strip, the name takes the curve's colour and the swatch goes.
fn entry(ui: &mut Ui, trace: Trace, shown: bool, tight: bool) -> bool {
    let galley = elided(ui, trace.label(), egui::FontId::proportional(12.0), f32::INFINITY);
    let (before, after) = if tight { (4.0, 4.0) } else { (27.0, 7.0) };
    let (rect, response) =
        ui.allocate_exact_size(vec2(before + galley.size().x + after, 24.0), Sense::click());
    response
        .widget_info(|| WidgetInfo::selected(Role::CheckBox, true, shown, format!("Show {}", trace.label())));
    let painter = ui.painter();
    if response.hovered() || response.has_focus() {
        painter.rect_filled(rect, theme::RADIUS, theme::CONTROL);
    }
    let (colour, _, style) = trace.look();
    let colour = if shown { colour } else { theme::RAISED };
    let swatch = Rect::from_center_size(rect.left_center() + vec2(14.0, 0.0), vec2(16.0, 8.0));
    match trace {
        _ if tight => {}
        Trace::Band | Trace::Spectrum => {
            painter.rect_filled(swatch, 2.0, colour.gamma_multiply(0.5));
        }
        _ => lines::stroke(painter, vec![swatch.left_center(), swatch.right_center()], 2.0, colour, style),
    }
    let ink = match (shown, tight) {
        (true, true) => colour,
        (true, false) => theme::MUTED,
        (false, _) => theme::FAINT.gamma_multiply(0.7),
    };
    let text = Rect::from_min_size(rect.left_center() + vec2(before, -galley.size().y / 2.0), galley.size());
    painter.galley(text.min, galley, ink);
    if !shown {
        lines::stroke(painter, vec![text.left_center(), text.right_center()], 1.0, ink, Style::Solid);
    }
    response.on_hover_text(trace.tip()).on_hover_cursor(CursorIcon::PointingHand).clicked()
}
