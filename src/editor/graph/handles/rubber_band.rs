//! Selecting bands by dragging a box around their handles.

use egui::{PointerButton, Pos2, Rect, Response, Sense, StrokeKind, Ui};

use crate::document::{BandId, Layer};
use crate::editor::graph::axes::Axes;
use crate::editor::graph::zoom::WHOLE_HZ;
use crate::editor::selection::Selection;
use crate::editor::theme;

/// Returns the bands that are in the box while it is being dragged. They are selected when it is let go.
pub fn follow(
    ui: &Ui,
    background: &Response,
    axes: &Axes,
    handles: &[(BandId, Pos2)],
    open_layer: Layer,
    selection: &mut Selection,
) -> Vec<BandId> {
    let id = ui.make_persistent_id("rubber band");
    // A plain drag moves a zoomed graph along. With Ctrl or Cmd, a sheet on top takes the drag from it.
    let adds = ui.input(|input| input.modifiers.command)
        || [ui.ctx().dragged_id(), ui.ctx().drag_stopped_id()].contains(&Some(id));
    let sheet = adds.then(|| ui.interact(axes.rect, id, Sense::DRAG));
    let is_at_work = |response: &&Response| {
        response.dragged_by(PointerButton::Primary) || response.drag_stopped_by(PointerButton::Primary)
    };
    let plain = Some(background).filter(|_| axes.span_hz == WHOLE_HZ);
    let Some(response) = sheet.iter().chain(plain).find(is_at_work) else { return Vec::new() };

    if response.drag_stopped() {
        let area = ui.data_mut(|data| data.remove_temp::<[Pos2; 2]>(id));
        let caught = area.map(|corners| within(Rect::from_points(&corners), handles, open_layer));
        if response.id != id {
            selection.clear();
        }
        caught.into_iter().flatten().for_each(|band| selection.add(band));
        return Vec::new();
    }
    let Some((from, to)) = ui.input(|input| input.pointer.press_origin().zip(input.pointer.latest_pos()))
    else {
        return Vec::new();
    };
    // The button's release takes the place of the press away.
    ui.data_mut(|data| data.insert_temp(id, [from, to]));
    let area = Rect::from_two_pos(from, to);
    let colour = theme::colour_of(open_layer);
    ui.painter_at(axes.rect).rect(area, 2.0, colour.gamma_multiply(0.1), (1.0, colour), StrokeKind::Inside);
    within(area, handles, open_layer)
}

/// Where both layers have handles in the box, only the open tab's count. Whoever gathers tone bands does
/// not mean to move the correction under them.
fn within(area: Rect, handles: &[(BandId, Pos2)], open_layer: Layer) -> Vec<BandId> {
    // A handle at the graph's edge is half outside it.
    let inside = handles.iter().filter(|(_, centre)| area.expand(2.0).contains(*centre));
    let mut caught: Vec<_> = inside.map(|(id, _)| *id).collect();
    if caught.iter().any(|id| id.layer == open_layer) {
        caught.retain(|id| id.layer == open_layer);
    }
    caught
}
