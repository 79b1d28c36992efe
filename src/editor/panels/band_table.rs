//! One layer's bands as a table, with a column for each band so that ten fit side by side.

use egui::{Align2, Key, Popup, Rect, Role, ScrollArea, Sense, SetOpenCommand, Ui, WidgetInfo, pos2, vec2};

use super::band_menu::{self, CHANNELS};
use crate::document::{BandEdit, BandId, Layer};
use crate::editor::selection::{Cell, Selection};
use crate::editor::theme;
use crate::editor::units::{Unit, octaves_to_q};
use crate::editor::widgets::{self, Button, Icon, MenuItem, Number, region};
use crate::editor::workspace::Workspace;
use crate::filter::{Slope, q_to_octaves};
use crate::profile::ProfileBand;

const ROW: f32 = 22.0;
const HEAD: f32 = 28.0;
const TITLES_WIDTH: f32 = 62.0;
const COLUMN: f32 = 76.0;
const TITLES: [&str; 6] = ["Type", "Freq", "Gain", "Q", "Width", "Channel"];

pub fn show(ui: &mut Ui, rect: Rect, workspace: &mut Workspace, layer: Layer) {
    let mut bands = workspace.shown_bands();
    bands.retain(|(id, _)| id.layer == layer);
    if bands.is_empty() {
        let text = match layer {
            Layer::Correction => "A fit puts its bands here. Double-click the graph to add one by hand.",
            Layer::Tone => {
                "Tone bands go on top of the correction.\nYour host can automate them, and a fit leaves them alone.\nDouble-click the graph to add one."
            }
        };
        let label =
            egui::Label::new(egui::RichText::new(text).color(theme::FAINT)).halign(egui::Align::Center);
        ui.place(rect.shrink(12.0), label);
        return;
    }
    for (row, title) in TITLES.into_iter().enumerate() {
        let at = pos2(rect.left() + 4.0, rect.top() + HEAD + ROW * (row as f32 + 0.5));
        ui.painter().text(at, Align2::LEFT_CENTER, title, theme::small(), theme::FAINT);
    }
    let to_type = workspace.selection.to_type.take();
    let columns =
        &mut region(ui, "columns", rect.with_min_x(rect.left() + TITLES_WIDTH), widgets::downwards());
    columns.style_mut().always_scroll_the_only_direction = true;
    columns.spacing_mut().scroll.dormant_handle_opacity = 1.0;
    ScrollArea::horizontal().id_salt(layer).auto_shrink(false).show(columns, |ui| {
        let size = vec2(COLUMN, HEAD + ROW * TITLES.len() as f32 + 2.0);
        let (all, _) = ui.allocate_exact_size(vec2(COLUMN * bands.len() as f32, size.y), Sense::hover());
        for (place, &(id, band)) in bands.iter().enumerate() {
            let rect =
                Rect::from_min_size(all.min + vec2(COLUMN * place as f32, 0.0), size).shrink2(vec2(1.0, 0.0));
            let cell = to_type.filter(|(own, _)| *own == id).map(|(_, cell)| cell);
            if workspace.selection.to_reveal == Some(id) || cell.is_some() {
                ui.scroll_to_rect(rect, None);
            }
            // A column may still be on its way into view when typing begins in it.
            if ui.is_rect_visible(rect) || workspace.selection.band == Some(id) {
                let typed = column(
                    &mut region(ui, &id.name(), rect, widgets::downwards()),
                    workspace,
                    (id, band),
                    cell,
                );
                if let Some(cell) = typed.filter(|_| ui.input(|input| input.key_pressed(Key::Tab))) {
                    let next = next_cell(&bands, (id, cell), ui.input(|input| input.modifiers.shift));
                    if let Some((id, _)) = next {
                        workspace.selection.select(id);
                    }
                    workspace.selection.to_type = next;
                    ui.request_repaint();
                }
            }
        }
    });
}

/// Down a band's numbers and on to the next band, round and round.
fn next_cell(
    bands: &[(BandId, ProfileBand)],
    from: (BandId, Cell),
    is_backwards: bool,
) -> Option<(BandId, Cell)> {
    let mut cells = Vec::new();
    for (id, band) in bands {
        let own = [Cell::Frequency, Cell::Gain, Cell::Q, Cell::Width].into_iter();
        let is_shown = |cell: &Cell| match cell {
            Cell::Frequency => true,
            Cell::Gain => band.band.kind().has_gain(),
            Cell::Q | Cell::Width => !band.band.is_first_order(),
        };
        cells.extend(own.filter(is_shown).map(|cell| (*id, cell)));
    }
    let step = if is_backwards { cells.len() - 1 } else { 1 };
    Some(cells[(cells.iter().position(|&cell| cell == from)? + step) % cells.len()])
}

/// Starts typing in `to_type`. Returns the cell that was being typed into.
fn column(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (id, band): (BandId, ProfileBand),
    to_type: Option<Cell>,
) -> Option<Cell> {
    let rect = ui.max_rect();
    let selected = workspace.selection.includes(id);
    let fill =
        if selected { theme::PANEL.lerp_to_gamma(theme::colour_of(id.layer), 0.15) } else { theme::POPUP };
    ui.painter().rect_filled(rect, theme::RADIUS, fill);
    ui.spacing_mut().item_spacing = vec2(0.0, 0.0);
    let mut edit = head(ui, workspace, id, band);
    let is_mark_clicked = workspace.view.is_driven(id) && drive_mark(ui, workspace, id, band);
    if !band.enabled {
        ui.multiply_opacity(0.5);
    }
    let (shape, limits) = (band.band, workspace.view.limits(id.layer));
    let name = |what: &str| format!("{} {what}", id.name());
    let mut typed = None;
    let mut number = |ui: &mut Ui, (cell, what), unit, range, value| {
        let name = name(what);
        let number = Number::new(&name, unit, range).flat().width(rect.width());
        typed = typed.or(number.is_being_typed_into(ui).then_some(cell));
        number.typed_into(to_type == Some(cell)).field(ui, value)
    };

    let kind = cell(ui, &name("type"), shape.kind().label());
    // The mark opens the type's menu, which so stays open when the drive is turned down and the mark goes.
    let toggle = (kind.clicked() || is_mark_clicked).then_some(SetOpenCommand::Toggle);
    widgets::popup(Popup::menu(&kind).open_memory(toggle), band_menu::width(id), |ui| {
        band_menu::show(ui, workspace, id, band)
    });
    let moved = number(ui, (Cell::Frequency, "frequency"), Unit::Hertz, limits.freq_hz, shape.freq_hz());
    edit = edit.or(moved.map(|freq_hz| BandEdit::Place { freq_hz, gain_db: None }));
    if shape.kind().has_gain() {
        edit = edit
            .or(number(ui, (Cell::Gain, "gain"), Unit::Gain, limits.gain_db, shape.gain_db())
                .map(BandEdit::Gain));
    } else if shape.kind().has_slope() {
        let text = |slope: Slope| format!("{} dB/oct", slope.db_per_octave());
        let slopes = limits.slopes.iter().map(|&slope| (slope, text(slope)));
        edit = edit.or(choice(ui, &name("slope"), &text(shape.slope()), slopes).map(BandEdit::Slope));
    } else {
        ui.add_space(ROW);
    }
    if shape.is_first_order() {
        ui.add_space(2.0 * ROW);
    } else {
        let widths = q_to_octaves(*limits.q.end())..=q_to_octaves(*limits.q.start());
        edit = edit.or(number(ui, (Cell::Q, "Q"), Unit::Q, limits.q, shape.q()).map(BandEdit::Q));
        let width = number(ui, (Cell::Width, "width"), Unit::Octaves, widths, q_to_octaves(shape.q()));
        edit = edit.or(width.map(|octaves| BandEdit::Q(Unit::Q.round(octaves_to_q(octaves)))));
    }
    let channels = CHANNELS.map(|channel| (channel, channel.label().to_owned()));
    edit = edit.or(choice(ui, &name("channel"), band.channel.label(), channels).map(BandEdit::Channel));

    if let Some(edit) = edit {
        workspace.edit_band(id, edit);
    }
    select(ui, rect, id, &mut workspace.selection);
    typed
}

/// With Ctrl or Cmd, a sheet over the column takes the click from its controls.
fn select(ui: &Ui, column: Rect, id: BandId, selection: &mut Selection) {
    if ui.input(|input| input.modifiers.command) {
        if ui.interact(column, ui.make_persistent_id("sheet"), Sense::CLICK | Sense::DRAG).clicked() {
            selection.toggle(id);
        }
    } else if ui.rect_contains_pointer(column) && ui.input(|input| input.pointer.any_pressed()) {
        selection.take_hold_of(id);
    }
}

fn head(ui: &mut Ui, workspace: &mut Workspace, id: BandId, band: ProfileBand) -> Option<BandEdit> {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), HEAD), Sense::CLICK);
    let is_selected = workspace.selection.includes(id);
    response.widget_info(|| {
        WidgetInfo::selected(Role::ColumnHeader, true, is_selected, format!("{} column", id.name()))
    });
    if response.clicked() {
        workspace.selection.select(id);
    }
    band_menu::paint_badge(
        ui.painter(),
        rect.left_center() + vec2(15.0, 0.0),
        8.5,
        id,
        &ProfileBand { locked: false, ..band },
        false,
    );
    let ui = &mut region(ui, "head", rect.shrink2(vec2(2.0, 0.0)), widgets::leftwards());
    let (on_name, lock_name) = (format!("{} on", id.name()), format!("{} lock", id.name()));
    let power = Button::icon(Icon::Power, &on_name).tip("Turn the band on or off").height(21.0);
    if power.lit(band.enabled, theme::MUTED).clicked(ui) {
        workspace.enable_group_of(id, !band.enabled);
    }
    let mut edit = None;
    if id.layer == Layer::Correction
        && (band.locked || workspace.selection.band == Some(id) || ui.rect_contains_pointer(rect))
    {
        let lock = Button::icon(if band.locked { Icon::Locked } else { Icon::Unlocked }, &lock_name);
        if lock
            .tip("A fit keeps a locked band and fits the rest")
            .height(21.0)
            .lit(band.locked, theme::WARNING)
            .clicked(ui)
        {
            edit = Some(BandEdit::Locked(!band.locked));
        }
    }
    edit
}

/// It stands in the head, where a band of the correction has its lock. Returns whether it was clicked.
fn drive_mark(ui: &mut Ui, workspace: &Workspace, id: BandId, band: ProfileBand) -> bool {
    let place = Rect::from_center_size(ui.max_rect().center_top() + vec2(3.0, HEAD / 2.0), vec2(21.0, 21.0));
    let drive_db = workspace.view.params.tone[id.index].drive.number();
    let (name, tip) =
        (format!("{} drive", id.name()), format!("Driven by {}", Unit::Decibels.format(drive_db)));
    let mark = Button::icon(Icon::Drive, &name).tip(&tip).height(21.0).lit(band.enabled, theme::MEASURED);
    mark.clicked(&mut region(ui, "drive", place, widgets::rightwards()))
}

/// A word that opens a menu, aligned like the numbers above and below it.
fn cell(ui: &mut Ui, name: &str, text: &str) -> egui::Response {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
    // The ID is also its menu's, so it must not depend on the controls that come and go before it.
    let response = ui.interact(rect, ui.make_persistent_id(name), Sense::click());
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.into()),
        ..WidgetInfo::labeled(Role::ComboBox, true, name)
    });
    if response.hovered() || response.has_focus() {
        ui.painter().rect_filled(rect, theme::RADIUS - 1.0, theme::HOVER);
    }
    let font = egui::FontId::proportional(12.0);
    ui.painter().text(rect.right_center() - vec2(6.0, 0.0), Align2::RIGHT_CENTER, text, font, theme::MUTED);
    response.on_hover_cursor(egui::CursorIcon::PointingHand)
}

fn choice<T>(
    ui: &mut Ui,
    name: &str,
    current: &str,
    choices: impl IntoIterator<Item = (T, String)>,
) -> Option<T> {
    let mut chosen = None;
    widgets::menu(&cell(ui, name, current), 110.0, |ui| {
        for (value, text) in choices {
            if MenuItem::new(&text).selected(text == current).chosen(ui) {
                chosen = Some(value);
            }
        }
    });
    chosen
}
