//! What the graph says of the place under the pointer, and of a tone band.

use egui::{Align2, Color32, Pos2, Rect, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use super::axes::Axes;
use super::look::Look;
use super::traces::Traces;
use crate::analysis::{HeardRange, effect_in_words};
use crate::curve::standard_grid_hz;
use crate::document::{BandId, Layer};
use crate::editor::notes::Note;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::workspace::Workspace;
use crate::filter::Channel;

const ROW_HEIGHT: f32 = 16.0;

/// A name in its colour, and a value.
type Row = (Color32, String, String);

pub struct ReadOut<'a> {
    pub axes: &'a Axes,
    pub look: &'a Look,
    pub traces: &'a Traces,
    /// Whether to say in words what lies in the range.
    pub has_words: bool,
    /// The buttons in the plot's top right corner, which the card keeps clear of.
    pub buttons: Rect,
}

impl ReadOut<'_> {
    pub fn show(&self, ui: &Ui, pointer: Pos2) {
        let (axes, grid, freq_hz) = (self.axes, standard_grid_hz(), self.axes.freq_hz(pointer.x));
        let index = grid.partition_point(|&grid_hz| grid_hz < freq_hz).min(grid.len() - 1);
        let painter = ui.painter_at(axes.rect);
        painter.vline(pointer.x, axes.rect.y_range(), (1.0, theme::RAISED));
        let mut rows: Vec<Row> =
            vec![(theme::TEXT, Unit::Hertz.format(freq_hz), Unit::Gain.format(axes.level_db(pointer.y)))];
        if self.look.has_piano {
            let (note, cents) = Note::nearest(freq_hz);
            rows.push((theme::TEXT, note.name(), format!("{cents:+} cents").replace('-', "−")));
        }
        for line in self.traces.lines.iter().filter(|line| self.look.shows(line.trace) && !line.faint) {
            let (level_db, colour) = (line.levels_db[index], line.trace.look().0);
            if level_db.is_finite() {
                painter.circle_filled(pos2(pointer.x, axes.y(level_db)), 3.0, colour);
                let side = if line.channel == Channel::All { "" } else { &line.channel.label()[..1] };
                rows.push((colour, format!("{} {side}", line.trace.label()), Unit::Gain.format(level_db)));
            }
        }
        if self.has_words {
            let range = HeardRange::at(freq_hz);
            rows.push((theme::TONE, range.name.into(), String::new()));
            rows.push((theme::MUTED, range.holds.into(), String::new()));
        }
        self.show_card(ui, pointer, rows);
    }

    fn show_card(&self, ui: &Ui, pointer: Pos2, rows: Vec<Row>) {
        let (plot, size) = (self.axes.rect, vec2(164.0, 10.0 + ROW_HEIGHT * rows.len() as f32));
        let is_in_the_way = pointer.x < plot.left() + size.x + 24.0;
        let left = if is_in_the_way { plot.right() - size.x - 8.0 } else { plot.left() + 8.0 };
        let is_under_buttons = is_in_the_way && self.buttons.width() > 0.0;
        let top = if is_under_buttons { self.buttons.bottom() } else { plot.top() };
        let card = Rect::from_min_size(pos2(left, top + 6.0), size);
        // In a low window it may be taller than the plot.
        let painter = ui.painter();
        painter.rect_filled(card, theme::RADIUS, theme::POPUP.gamma_multiply(0.92));
        let spoken: Vec<String> =
            rows.iter().map(|(_, name, value)| format!("{} {value}", name.trim()).trim().into()).collect();
        let label = ui.interact(card, ui.make_persistent_id("read-out"), Sense::hover());
        label.widget_info(|| {
            WidgetInfo::labeled(Role::Status, true, format!("Read-out: {}", spoken.join(", ")))
        });
        for (row, (colour, name, value)) in rows.into_iter().enumerate() {
            let y = card.top() + 13.0 + ROW_HEIGHT * row as f32;
            let (start, end) = (pos2(card.left() + 9.0, y), pos2(card.right() - 9.0, y));
            painter.text(start, Align2::LEFT_CENTER, name, theme::small(), colour);
            painter.text(end, Align2::RIGHT_CENTER, value, theme::small(), theme::TEXT);
        }
    }
}

/// Says what the tone band under the pointer does, or else the selected one. `ui` is the one that has the handles.
pub fn show_effect(ui: &Ui, axes: &Axes, workspace: &Workspace) {
    let is_pointed_at =
        |id: BandId| ui.ctx().read_response(ui.make_persistent_id(id)).is_some_and(|handle| handle.hovered());
    let mut bands = workspace.shown_bands();
    bands.retain(|(id, _)| id.layer == Layer::Tone);
    let selected = || bands.iter().find(|(id, _)| workspace.selection.band == Some(*id));
    let Some((id, band)) = bands.iter().find(|(id, _)| is_pointed_at(*id)).or_else(selected) else { return };
    // A dynamic band is known by where it goes, since it often rests at 0 dB.
    let is_dynamic = workspace.view.is_dynamic(*id, band);
    let range_db = if is_dynamic { workspace.view.params.tone[id.index].range.number() } else { 0.0 };
    let text = effect_in_words(&band.band.with_gain(band.band.gain_db() + range_db));

    let (painter, margin) = (ui.painter(), vec2(8.0, 3.0));
    let galley =
        painter.layout(text.clone(), theme::small(), theme::TONE, axes.rect.width() - 4.0 * margin.x);
    let size = galley.size() + 2.0 * margin;
    // It keeps above the key, and away from the handle of a deep cut.
    let is_deep =
        band.band.kind().has_gain() && axes.y(band.band.gain_db()) > axes.rect.bottom() - size.y - 32.0;
    let bottom = if is_deep { axes.y(0.0) - 14.0 } else { axes.rect.bottom() - 18.0 };
    let x = axes.rect.x_range().shrink(size.x / 2.0).clamp(axes.x(band.band.freq_hz()));
    let card = Rect::from_center_size(pos2(x, bottom - size.y / 2.0), size);
    painter.rect_filled(card, theme::RADIUS, theme::POPUP.gamma_multiply(0.92));
    painter.galley(card.min + margin, galley, theme::TONE);
    let label = ui.interact(card, ui.make_persistent_id("effect"), Sense::hover());
    label.widget_info(|| WidgetInfo::labeled(Role::Status, true, &text));
}
