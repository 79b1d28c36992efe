//! The card beside the tone bands' table, for all of them at once: presets, the two sets, and auto gain.

use egui::{Rect, Ui};

use super::controls;
use crate::document::{Bank, Command, Errand, Layer, STARTING_POINTS, TonePreset, tone_presets};
use crate::editor::request::Request;
use crate::editor::theme;
use crate::editor::widgets::{self, Button, Icon, MenuItem, menu_caption, region, rule, segmented};
use crate::editor::workspace::Workspace;

pub const WIDTH: f32 = 136.0;
const MENU_WIDTH: f32 = 240.0;

pub fn show(ui: &mut Ui, rect: Rect, workspace: &mut Workspace) {
    ui.painter().rect_filled(rect, theme::RADIUS, theme::POPUP);
    let ui = &mut region(ui, "all tone bands", rect.shrink(8.0), widgets::downwards());
    presets(ui, workspace);
    rule(ui);
    sets(ui, workspace);
    ui.add_space(3.0);
    let tip = "The tone bands keep the loudness. Auto preamp then makes room for the correction alone, so peaks may rise.";
    controls::switch(ui, workspace, &workspace.params().auto_gain, "Auto gain", tip);
}

fn presets(ui: &mut Ui, workspace: &mut Workspace) {
    let button = Button::new("Presets").named("Tone presets").tip("Save or load all the tone bands");
    let button = button.width(ui.available_width()).opens_menu().show(ui);
    if button.clicked() {
        workspace.send(Errand::RefreshStored);
    }
    widgets::menu(&button, MENU_WIDTH, |ui| {
        if MenuItem::new("Save or delete presets…").icon(Icon::File).chosen(ui) {
            workspace.request(Request::TonePresets);
        }
        if MenuItem::new("Clear the tone bands").icon(Icon::Close).chosen(ui) {
            let ids = workspace.view.bands().into_iter().map(|(id, _)| id);
            workspace.delete_bands(ids.filter(|id| id.layer == Layer::Tone).collect());
        }
        let stored = workspace.view.stored.clone();
        if !stored.tone_presets.is_empty() {
            rule(ui);
            menu_caption(ui, "Your presets");
        }
        for path in &stored.tone_presets {
            let name = tone_presets::name_of(path);
            if MenuItem::new(&name).named(&format!("Load {name}")).chosen(ui) {
                workspace.send(Errand::LoadTonePreset(TonePreset::Saved(path.clone())));
            }
        }
        rule(ui);
        menu_caption(ui, "Starting points");
        for point in &STARTING_POINTS {
            if MenuItem::new(point.name).tip(point.about).chosen(ui) {
                workspace.send(Errand::LoadTonePreset(TonePreset::BuiltIn(point)));
            }
        }
    });
}

fn sets(ui: &mut Ui, workspace: &mut Workspace) {
    let (width, playing) = (ui.available_width(), workspace.view.tone_set);
    let name = |bank: Bank| ["Tone A", "Tone B"][bank.index()];
    let tip = "Two sets of tone bands to switch between. The correction stays as it is.";
    if let Some(bank) = segmented(ui, playing, &Bank::BOTH.map(|bank| (bank, name(bank), tip)), width) {
        workspace.send(Command::CompareTone(bank));
    }
    let (from, to) = (name(playing), name(playing.other()));
    if Button::new(&format!("Copy to {to}")).width(width).clicked(ui) {
        workspace.send(Command::CopyToOtherToneSet);
        workspace.notices.confirm(format!("{to} is now a copy of {from}."));
    }
}
