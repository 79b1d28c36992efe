//! A tone band's dynamics and drive, which its menu and the Studio tab share.

use egui::Ui;

use super::controls;
use crate::document::BandId;
use crate::document::params::{CurveChoice, OversamplingChoice};
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{hint, row, segmented};
use crate::editor::workspace::Workspace;
use crate::engine::Oversampling;
use crate::profile::ProfileBand;

const LABEL_WIDTH: f32 = 66.0;
const WIDEST: f32 = 320.0;
const GAP: f32 = 20.0;

pub fn dynamics_switches(ui: &mut Ui, workspace: &mut Workspace, id: BandId) {
    let tone = &workspace.params().tone[id.index];
    let switches = [
        (&tone.dynamic, "Dynamic", "The band's gain moves with the level in its range"),
        (&tone.sidechain, "Sidechain", "Listens to the plugin's sidechain input, not to the sound itself"),
    ];
    for (param, name, tip) in switches {
        controls::switch(ui, workspace, param, name, tip);
    }
}

/// The four sliders, with `columns` of them side by side, and the gain that they lead to.
pub fn dynamics_sliders(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (id, band): (BandId, ProfileBand),
    columns: usize,
) {
    let tone = &workspace.params().tone[id.index];
    let sliders = [
        (&tone.threshold, "Threshold", Unit::Gain, "The band starts to move above this level"),
        (&tone.range, "Range", Unit::Gain, "The furthest it moves from its gain: down to tame, up to lift"),
        (&tone.attack, "Attack", Unit::Millis, "How fast it moves"),
        (&tone.release, "Release", Unit::Millis, "How fast it comes back"),
    ];
    let width = ((ui.available_width() + GAP) / columns as f32 - GAP).min(WIDEST);
    let rows = sliders.len() / columns;
    // A number that is being typed belongs to this band, and must not follow the selection to another.
    ui.push_id(id, |ui| {
        if !tone.dynamic.value() {
            ui.multiply_opacity(0.5);
        }
        for first in 0..rows {
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = GAP;
                for &(param, name, unit, tip) in sliders[first..].iter().step_by(rows) {
                    let number = controls::number(param, name, unit).tip(tip).colour(theme::TONE);
                    controls::slider(ui, workspace, param, &number, LABEL_WIDTH, width);
                }
            });
        }
    });
    if let Some(live) = workspace.live_band(id, &band) {
        hint(ui, &format!("Gain now: {}", Unit::Gain.format(live.gain_db())));
    }
}

pub fn drive_slider(ui: &mut Ui, workspace: &mut Workspace, id: BandId, width: f32) {
    let drive = &workspace.params().tone[id.index].drive;
    let number = controls::number(drive, "Drive", Unit::Decibels)
        .tip("Saturates only this band's frequencies, and leaves quiet sound as it is. It is off at 0 dB.")
        .colour(theme::TONE);
    ui.push_id(id, |ui| controls::slider(ui, workspace, drive, &number, LABEL_WIDTH, width));
}

pub fn drive_curve(ui: &mut Ui, workspace: &mut Workspace, id: BandId, width: f32) {
    let curves = [
        (CurveChoice::Tanh, "Tanh", "Smooth, with odd harmonics"),
        (CurveChoice::Tube, "Tube", "Lopsided, which adds even harmonics"),
        (CurveChoice::Tape, "Tape", "Bends early and slowly"),
        (CurveChoice::Transistor, "Transistor", "Stays clean for longest, and then bends sharply"),
    ];
    let curve = &workspace.params().tone[id.index].curve;
    ui.scope(|ui| {
        if !workspace.view.is_driven(id) {
            ui.multiply_opacity(0.5);
        }
        if let Some(chosen) = segmented(ui, curve.value(), &curves, width) {
            workspace.set(curve, chosen);
        }
    });
}

/// Offered where there is drive. It costs latency with or without, so it also shows for as long as it is on.
pub fn oversampling(ui: &mut Ui, workspace: &mut Workspace, is_driven: bool, width: f32) {
    let param = &workspace.params().oversampling;
    if !is_driven && param.value() == OversamplingChoice::Off {
        return;
    }
    let tip = "Runs the drive at a higher rate, which keeps harsh false tones out of the treble";
    let factors = [
        (OversamplingChoice::Off, "Off", "No latency"),
        (OversamplingChoice::Twice, "2x", tip),
        (OversamplingChoice::FourTimes, "4x", tip),
        (OversamplingChoice::EightTimes, "8x", tip),
    ];
    ui.vertical(|ui| {
        ui.set_width(width);
        if let Some(factor) = row(ui, "Oversampling", |ui| segmented(ui, param.value(), &factors, 136.0)) {
            workspace.set(param, factor);
        }
        hint(
            ui,
            &format!("For all bands. Adds {} samples of latency.", Oversampling::Twice.latency_frames()),
        );
    });
}
