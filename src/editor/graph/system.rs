//! The graph of a system's selected output, with its title, its legend and the choice of view.

use egui::{Align2, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::axes::{Axes, HIGH_HZ, LOW_HZ};
use super::system_curves::{self, Family};
use super::{Places, limiter, lines, meter};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, dropdown, heading, region, segmented};
use crate::editor::workspace::Workspace;

const RANGE_DB: f64 = 24.0;
const SUBWOOFER_TOP_HZ: f64 = 300.0;

/// Fills `rect`, and returns the part of it that the curves are drawn in.
pub fn show(ui: &mut Ui, rect: Rect, workspace: &mut Workspace) -> Rect {
    let Places { plot, toolbar, corner, meter } = Places::within(rect);
    ui.painter().rect_filled(rect, 0.0, theme::GRAPH);
    workspace.listening.wants_spectrum = false;
    workspace.listening.watch_for_collisions(false);
    views(&mut region(ui, "views", toolbar, widgets::leftwards()), workspace);
    let (title, families) = system_curves::of(workspace);
    heading(&mut region(ui, "title", toolbar.with_min_x(plot.left()), widgets::rightwards()), &title);

    let speaker = workspace.view.system.draft.speakers.get(workspace.system_page.selected(&workspace.view));
    let top_hz =
        if speaker.is_some_and(|speaker| speaker.is_subwoofer()) { SUBWOOFER_TOP_HZ } else { HIGH_HZ };
    let axes = Axes { rect: plot, range_db: RANGE_DB, span_hz: (LOW_HZ, top_hz) };
    axes.paint_grid(ui.painter());
    let response = ui.interact(plot, ui.make_persistent_id("system graph"), Sense::hover());
    response.widget_info(|| {
        let counts = families.iter().map(|family| format!("{} {}", family.curves_db.len(), family.name));
        WidgetInfo::labeled(
            Role::Image,
            true,
            format!("Graph of {title}: {}", Vec::from_iter(counts).join(", ")),
        )
    });
    paint(ui, &axes, &families);
    let buttons = &mut region(ui, "corner", corner, widgets::leftwards());
    limiter::show_in_corner(buttons, workspace);
    let has_buttons = buttons.min_rect().width() > 0.0;
    paint_legend(ui, plot.with_min_y(if has_buttons { corner.bottom() } else { plot.top() }), &families);
    if let Some(pointer) = response.hover_pos() {
        let (freq, level) =
            (Unit::Hertz.format(axes.freq_hz(pointer.x)), Unit::Gain.format(axes.level_db(pointer.y)));
        let corner = plot.left_top() + vec2(8.0, 4.0);
        ui.painter().vline(pointer.x, plot.y_range(), (1.0, theme::RAISED));
        ui.painter().text(corner, Align2::LEFT_TOP, format!("{freq}, {level}"), theme::small(), theme::TEXT);
    }
    meter::show(ui, meter, workspace);
    plot
}

fn views(ui: &mut Ui, workspace: &mut Workspace) {
    let (page, view) = (&mut workspace.system_page, &workspace.view.system);
    if view.playing.is_some() {
        let choices = [
            (false, "At the seats", "The predicted sum of the speaker and the subwoofers at each seat"),
            (true, "Alone", "This output by itself, as the mean of the seats, with its filters"),
        ];
        page.shows_output_alone =
            segmented(ui, page.shows_output_alone, &choices, 190.0).unwrap_or(page.shows_output_alone);
    }
    let seats = view.draft.seat_count();
    page.seat = page.seat.filter(|&seat| seat < seats);
    if seats > 1 && !(view.playing.is_some() && page.shows_output_alone) {
        let text = |seat: Option<usize>| seat.map_or("All seats".into(), |seat| format!("Seat {}", seat + 1));
        let all = [None].into_iter().chain((0..seats).map(Some)).map(|seat| (seat, text(seat)));
        page.seat = dropdown(ui, Button::new(&text(page.seat)).named("Seat").width(96.0), page.seat, all)
            .unwrap_or(page.seat);
    }
}

fn paint(ui: &Ui, axes: &Axes, families: &[Family]) {
    let painter = ui.painter_at(axes.rect);
    for Family { colour, style, curves_db, .. } in families {
        let (width, strength) = if curves_db.len() > 1 { (1.2, 0.7) } else { (1.8, 1.0) };
        for levels_db in curves_db {
            lines::stroke(
                &painter,
                lines::points(axes, levels_db),
                width,
                colour.gamma_multiply(strength),
                *style,
            );
        }
    }
}

fn paint_legend(ui: &Ui, room: Rect, families: &[Family]) {
    let painter = ui.painter_at(room);
    let mut corner = room.right_top() + vec2(-6.0, 4.0);
    for Family { name, colour, .. } in families.iter().rev().filter(|family| !family.curves_db.is_empty()) {
        corner.x -= painter.text(corner, Align2::RIGHT_TOP, name, theme::small(), *colour).width() + 12.0;
    }
}
