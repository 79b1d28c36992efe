//! A ring for each resonance, where the handle of its cut would be. One click makes that cut.

use egui::{CursorIcon, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::axes::Axes;
use super::marks::strength_of;
use crate::analysis::Hint;
use crate::document::Layer;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::workspace::Workspace;
use crate::filter::Channel;

const RADIUS: f32 = 9.0;

pub fn show(ui: &Ui, axes: &Axes, workspace: &mut Workspace) {
    for (rank, hint) in workspace.studio.untamed_hints(&workspace.view).into_iter().enumerate() {
        if axes.shows(hint.band.freq_hz()) && ring(ui, axes, rank, &hint) {
            workspace.add_band_on(Layer::Tone, hint.band, Channel::All);
        }
    }
}

/// Returns whether it was clicked.
fn ring(ui: &Ui, axes: &Axes, rank: usize, hint: &Hint) -> bool {
    let centre = axes.at(hint.band.freq_hz(), hint.band.gain_db().max(-axes.range_db));
    let area = Rect::from_center_size(centre, vec2(2.0, 2.0) * RADIUS);
    let response = ui.interact(area, ui.make_persistent_id(("hint", rank)), Sense::click());
    let name = format!("{} at {}", hint.label, Unit::Hertz.format(hint.band.freq_hz()));
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Mark of {name}")));
    let strength = if response.hovered() { 1.0 } else { strength_of(hint) };
    let (painter, ink) = (ui.painter(), theme::WARNING.gamma_multiply(strength));
    painter.circle(centre, RADIUS - 1.0, theme::GRAPH, (2.5 * strength, ink));
    painter.hline(centre.x - 3.5..=centre.x + 3.5, centre.y, (1.5, ink));
    let tip = format!("{name}. Click to cut {:.1} dB with a tone band.", -hint.band.gain_db());
    response.on_hover_text(tip).on_hover_cursor(CursorIcon::PointingHand).clicked()
}
