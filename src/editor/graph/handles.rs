//! What the mouse does on the graph: moves, widens, adds and selects bands, or draws a curve.

mod group;
mod rubber_band;

use egui::{CursorIcon, PointerButton, Popup, Pos2, Rect, Response, Role, Sense, Ui, Vec2, WidgetInfo, vec2};

use super::axes::{Axes, HIGH_HZ, LOW_HZ};
use super::zoom::wheel_notches;
use crate::curve::standard_grid_hz;
use crate::document::{BandId, Command, Layer};
use crate::editor::panels::band_menu;
use crate::editor::selection::Selection;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Number};
use crate::editor::workspace::Workspace;
use crate::filter::{Band, BandKind, Channel};
use crate::profile::ProfileBand;

const Q_OCTAVES_PER_NOTCH: f32 = 0.2;

/// The selected bands as they were when a handle was taken, and how far that has come since.
pub struct Drag {
    start: Vec<(BandId, ProfileBand)>,
    moved: Vec2,
}

pub fn show(
    ui: &Ui,
    background: &Response,
    axes: &Axes,
    workspace: &mut Workspace,
    new_bands: Layer,
    drag: &mut Option<Drag>,
) {
    let mut bands = workspace.bands_with_handles();
    bands.retain(|(_, band)| axes.shows(band.band.freq_hz().clamp(LOW_HZ, HIGH_HZ)));
    let centres = Vec::from_iter(bands.iter().map(|(id, band)| (*id, position(axes, &band.band))));
    let in_box = rubber_band::follow(ui, background, axes, &centres, new_bands, &mut workspace.selection);
    // The selected handles go last, so that they are on top.
    bands.sort_by_key(|(id, _)| (workspace.selection.includes(*id), workspace.selection.band == Some(*id)));
    let radius = if bands.len() > 20 { 7.5 } else { 9.0 };
    for (id, band) in bands {
        let is_selected = workspace.selection.includes(id) || in_box.contains(&id);
        let response = handle(ui, axes, workspace, (id, band), radius, is_selected);
        select(&response, id, &mut workspace.selection);
        if response.dragged_by(PointerButton::Primary) {
            move_bands(&response, axes, workspace, id, drag);
        }
        if response.hovered()
            || response.dragged()
            || (background.hovered() && workspace.selection.band == Some(id))
        {
            scroll_q(ui, workspace, id);
        }
        widgets::popup(Popup::context_menu(&response), band_menu::width(id), |ui| {
            band_menu::show(ui, workspace, id, band)
        });
    }
    if let Some(pointer) = background.interact_pointer_pos().filter(|_| background.double_clicked()) {
        let gain_db = Unit::Gain.round(axes.level_db(pointer.y));
        workspace.add_band(
            new_bands,
            Band::clamped(BandKind::Bell, Unit::Hertz.round(axes.freq_hz(pointer.x)), gain_db, 1.0),
        );
    } else if background.clicked() {
        workspace.selection.clear();
    }
}

/// A press keeps the other selected bands, since a drag may follow. Only a click lets them go.
fn select(handle: &Response, id: BandId, selection: &mut Selection) {
    let adds = handle.ctx.input(|input| input.modifiers.command);
    if handle.clicked() {
        if adds { selection.toggle(id) } else { selection.select(id) }
    } else if adds && handle.dragged() {
        selection.add(id);
    } else if handle.secondary_clicked() || (!adds && handle.is_pointer_button_down_on()) {
        selection.take_hold_of(id);
    }
}

/// A band beyond the graph's edge keeps its handle at the edge.
fn position(axes: &Axes, band: &Band) -> Pos2 {
    let gain_db = if band.kind().has_gain() { band.gain_db() } else { 0.0 };
    axes.at(band.freq_hz().clamp(LOW_HZ, HIGH_HZ), gain_db.clamp(-axes.range_db, axes.range_db))
}

fn handle(
    ui: &Ui,
    axes: &Axes,
    workspace: &Workspace,
    (id, band): (BandId, ProfileBand),
    radius: f32,
    selected: bool,
) -> Response {
    let centre = position(axes, &band.band);
    let area = Rect::from_center_size(centre, vec2(2.0, 2.0) * radius);
    let response = ui.interact(area, ui.make_persistent_id(id), Sense::click_and_drag());
    response
        .widget_info(|| WidgetInfo::selected(Role::Button, true, selected, format!("{} handle", id.name())));
    if let Some(live) = workspace.live_band(id, &band) {
        let now = position(axes, &live);
        ui.painter().line_segment([centre, now], (3.0, theme::colour_of(id.layer).gamma_multiply(0.5)));
        ui.painter().circle_filled(now, 3.5, theme::colour_of(id.layer));
    }
    let active = response.hovered() || response.dragged();
    band_menu::paint_badge(ui.painter(), centre, radius + f32::from(active), id, &band, selected);
    if active && !response.context_menu_opened() {
        paint_values(ui, axes, centre, &band);
    }
    response.on_hover_and_drag_cursor(CursorIcon::Grab)
}

fn paint_values(ui: &Ui, axes: &Axes, centre: Pos2, band: &ProfileBand) {
    let gain = if band.band.kind().has_gain() {
        Unit::Gain.format(band.band.gain_db())
    } else {
        band.band.kind().label().into()
    };
    let width = if band.band.is_first_order() {
        format!("{} dB/oct", band.band.slope().db_per_octave())
    } else {
        format!("Q {}", Unit::Q.format(band.band.q()))
    };
    let mut text = format!("{}   {gain}   {width}", Unit::Hertz.format(band.band.freq_hz()));
    if band.channel != Channel::All {
        text += &format!("   {}", band.channel.label());
    }
    let painter = ui
        .painter()
        .clone()
        .with_layer_id(egui::LayerId::new(egui::Order::Tooltip, ui.make_persistent_id("values")));
    let galley = painter.layout_no_wrap(text, theme::small(), theme::TEXT);
    let size = galley.size() + vec2(16.0, 8.0);
    let above = if centre.y - 40.0 > axes.rect.top() { -27.0 } else { 27.0 };
    let card = Rect::from_center_size(axes.rect.shrink2(size / 2.0).clamp(centre + vec2(0.0, above)), size);
    painter.rect_filled(card, theme::RADIUS, theme::HOVER);
    painter.galley(card.min + vec2(8.0, 4.0), galley, theme::TEXT);
}

fn move_bands(
    handle: &Response,
    axes: &Axes,
    workspace: &mut Workspace,
    id: BandId,
    drag: &mut Option<Drag>,
) {
    let is_new = handle.drag_started() || drag.is_none();
    let step = if is_new { handle.total_drag_delta().unwrap_or_default() } else { handle.drag_delta() };
    drag.take_if(|_| is_new);
    let Drag { start, moved } =
        drag.get_or_insert_with(|| Drag { start: workspace.group_of(id), moved: Vec2::ZERO });
    *moved += step * if handle.ctx.input(|input| input.modifiers.shift) { Number::FINE } else { 1.0 };
    if step != Vec2::ZERO {
        // The move is added to the bands' own values, which may lie beyond the graph's edge.
        let (from, to) = (axes.rect.center(), axes.rect.center() + *moved);
        let by = (axes.freq_hz(to.x) / axes.freq_hz(from.x), axes.level_db(to.y));
        workspace.send(Command::EditBands(group::moved(start, axes, &workspace.view, by)));
    }
}

fn scroll_q(ui: &Ui, workspace: &mut Workspace, id: BandId) {
    let notches = wheel_notches(ui, false);
    if notches != 0.0 {
        workspace.selection.take_hold_of(id);
        let factor = f64::from(notches * Q_OCTAVES_PER_NOTCH).exp2();
        workspace.send(Command::EditBands(group::narrowed(&workspace.group_of(id), &workspace.view, factor)));
        workspace.hold_gesture();
    }
}

/// Writes the pointer's path into the drawing, with no gaps however fast it moves.
pub fn draw_curve(background: &Response, axes: &Axes, workspace: &mut Workspace) {
    background.clone().on_hover_and_drag_cursor(CursorIcon::Crosshair);
    let pointer = background.interact_pointer_pos().filter(|_| background.dragged_by(PointerButton::Primary));
    let (Some(to), Some(drawing)) = (pointer, &mut workspace.studio.drawing) else { return };
    let moved =
        if background.drag_started() { background.total_drag_delta() } else { Some(background.drag_delta()) };
    let from = to - moved.unwrap_or_default();
    for (&freq_hz, level_db) in standard_grid_hz().iter().zip(drawing) {
        let x = axes.x(freq_hz);
        if (from.x.min(to.x) - 1.0..=from.x.max(to.x) + 1.0).contains(&x) {
            let share = if from.x == to.x { 1.0 } else { ((x - from.x) / (to.x - from.x)).clamp(0.0, 1.0) };
            *level_db = axes.level_db(from.lerp(to, share).y).clamp(-axes.range_db, axes.range_db);
        }
    }
}
