//! A band's badge and its menu, which the graph and the table share.

use egui::{Align2, Painter, Pos2, Shape, Stroke, Ui, vec2};

use super::tone_controls;
use crate::document::{BandEdit, BandId, Layer};
use crate::editor::widgets::{Icon, MenuItem, hint, menu_caption, rule, segmented};
use crate::editor::workspace::Workspace;
use crate::editor::{checking, theme};
use crate::engine::Aid;
use crate::filter::{BandKind, Channel};
use crate::profile::ProfileBand;

const WIDTH: f32 = 224.0;
/// A tone band's menu has a second column, since one would not fit the smallest window.
const EFFECTS_WIDTH: f32 = 250.0;
/// With room for the gain's read-out, so that nothing moves when it comes.
const DYNAMICS_HEIGHT: f32 = 166.0;
const COLUMN_GAP: f32 = 20.0;
const EFFECTS_MARGIN: f32 = 6.0;
/// In the order of the host's parameter.
pub const CHANNELS: [Channel; 5] = [Channel::All, Channel::Left, Channel::Right, Channel::Mid, Channel::Side];

/// Correction bands are discs and tone bands are diamonds. Those of the right side are hollow.
pub fn paint_badge(
    painter: &Painter,
    centre: Pos2,
    radius: f32,
    id: BandId,
    band: &ProfileBand,
    selected: bool,
) {
    let colour = if band.enabled { theme::colour_of(id.layer) } else { theme::FAINT };
    let hollow = band.channel == Channel::Right || !band.enabled;
    let (fill, ink) = if hollow { (theme::GRAPH, colour) } else { (colour, theme::GRAPH) };
    let outline = |radius: f32, fill, stroke: Stroke| match id.layer {
        // A rim takes twice the triangles of a disc, so one in the disc's own colour is left out.
        Layer::Correction if stroke.color == fill => {
            painter.circle_filled(centre, radius + stroke.width, fill);
        }
        Layer::Correction => {
            painter.circle(centre, radius, fill, stroke);
        }
        Layer::Tone => {
            let corners = [vec2(0.0, -1.0), vec2(1.0, 0.0), vec2(0.0, 1.0), vec2(-1.0, 0.0)];
            painter.add(Shape::convex_polygon(
                corners.map(|to| centre + to * radius * 1.25).into(),
                fill,
                stroke,
            ));
        }
    };
    let rim = if selected { Stroke::new(1.5, theme::RESULT) } else { Stroke::NONE };
    outline(radius + if selected { 2.0 } else { 1.0 }, theme::GRAPH, rim);
    outline(radius - 1.0, fill, Stroke::new(1.2, colour));
    // A diamond has less room for two digits than a disc.
    let is_tight = radius < 8.0 || (id.layer == Layer::Tone && id.index >= 9);
    let font = theme::strong(if is_tight { 9.0 } else { 10.5 });
    painter.text(centre, Align2::CENTER_CENTER, id.index + 1, font, ink);
    if band.locked {
        let corner = centre + vec2(radius, -radius) * 0.85;
        painter.rect(
            egui::Rect::from_center_size(corner, vec2(7.0, 7.0)),
            1.5,
            theme::WARNING,
            (1.0, theme::GRAPH),
            egui::StrokeKind::Outside,
        );
    }
}

pub fn width(id: BandId) -> f32 {
    if id.layer == Layer::Tone { WIDTH + COLUMN_GAP + EFFECTS_WIDTH + EFFECTS_MARGIN } else { WIDTH }
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace, id: BandId, band: ProfileBand) {
    if id.layer == Layer::Correction {
        return shape_and_actions(ui, workspace, id, band);
    }
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = COLUMN_GAP;
        let first = ui.vertical(|ui| {
            ui.set_width(WIDTH);
            shape_and_actions(ui, workspace, id, band);
        });
        let first = first.response.rect;
        ui.painter().vline(first.right() + COLUMN_GAP / 2.0 - 2.0, first.y_range(), (1.0, theme::LINE));
        ui.vertical(|ui| {
            ui.set_width(EFFECTS_WIDTH);
            ui.spacing_mut().item_spacing = vec2(14.0, 4.0);
            effects(ui, workspace, id, band);
        });
    });
}

fn effects(ui: &mut Ui, workspace: &mut Workspace, id: BandId, band: ProfileBand) {
    ui.add_space(2.0);
    ui.vertical(|ui| {
        if band.band.kind().has_gain() {
            ui.set_min_height(DYNAMICS_HEIGHT);
            ui.horizontal(|ui| tone_controls::dynamics_switches(ui, workspace, id));
            tone_controls::dynamics_sliders(ui, workspace, (id, band), 1);
        } else {
            ui.add_space(4.0);
            hint(ui, "Only a bell or a shelf can be dynamic.");
        }
    });
    rule(ui);
    tone_controls::drive_slider(ui, workspace, id, EFFECTS_WIDTH);
    tone_controls::drive_curve(ui, workspace, id, EFFECTS_WIDTH);
    ui.add_space(4.0);
    tone_controls::oversampling(ui, workspace, workspace.view.is_driven(id), EFFECTS_WIDTH);
}

fn shape_and_actions(ui: &mut Ui, workspace: &mut Workspace, id: BandId, band: ProfileBand) {
    let mut edit = None;
    menu_caption(ui, &id.name());
    for &kind in BandKind::ALL {
        if MenuItem::new(kind.label()).icon(Icon::Shape(kind)).selected(kind == band.band.kind()).chosen(ui) {
            edit = Some(BandEdit::Kind(kind));
        }
    }
    rule(ui);
    if band.band.kind().has_slope() {
        let texts: Vec<_> = workspace
            .view
            .limits(id.layer)
            .slopes
            .iter()
            .map(|&slope| (slope, format!("{} dB", slope.db_per_octave())))
            .collect();
        let slopes: Vec<_> = texts.iter().map(|(slope, text)| (*slope, text.as_str(), "An octave")).collect();
        edit = edit.or(segmented(ui, band.band.slope(), &slopes, WIDTH).map(BandEdit::Slope));
        ui.add_space(3.0);
    }
    if let Some(channel) =
        segmented(ui, band.channel, &CHANNELS.map(|channel| (channel, channel.label(), "")), WIDTH)
    {
        edit = Some(BandEdit::Channel(channel));
        ui.close();
    }
    rule(ui);
    let group = Vec::from_iter(workspace.group_of(id).into_iter().map(|(id, _)| id));
    let for_group = |verb: &str| match group.len() {
        ..=1 => verb.to_owned(),
        count => format!("{verb} {count} bands"),
    };
    if MenuItem::new(&for_group(if band.enabled { "Turn off" } else { "Turn on" }))
        .icon(Icon::Power)
        .chosen(ui)
    {
        workspace.enable_group_of(id, !band.enabled);
    }
    let is_solo = workspace.selection.band == Some(id)
        && matches!(workspace.document.monitor.aid.get(), Some(Aid::Solo { .. }));
    let solo = MenuItem::new("Solo")
        .icon(Icon::Shape(BandKind::BandPass))
        .detail("Only its range")
        .selected(is_solo);
    if checking::is_available(&workspace.view) && solo.chosen(ui) {
        workspace.selection.take_hold_of(id);
        workspace.document.set_aid((!is_solo).then(|| checking::solo(&band.band)));
    }
    let (text, icon) = if band.locked { ("Unlock", Icon::Unlocked) } else { ("Lock", Icon::Locked) };
    if id.layer == Layer::Correction && MenuItem::new(text).icon(icon).detail("A fit keeps it").chosen(ui) {
        edit = Some(BandEdit::Locked(!band.locked));
    }
    if MenuItem::new(&for_group("Delete")).icon(Icon::Close).chosen(ui) {
        workspace.delete_bands(group);
    } else if let Some(edit) = edit {
        workspace.edit_band(id, edit);
    }
}
