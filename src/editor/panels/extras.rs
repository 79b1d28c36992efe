//! The settings beyond magnitude, which a room and a system share.

use egui::Ui;

use super::controls::setting;
use crate::editor::request::Request;
use crate::editor::units::Unit;
use crate::editor::widgets::{Button, Icon, MenuItem, caption, heading, hint, row, rule, segmented, switch};
use crate::editor::workspace::Workspace;
use crate::filter::FirCorrection;
use crate::fit::{Extras, FirstStage, Perceptual, PhaseCorrection};

const PHASES: [(PhaseCorrection, &str, &str); 4] = [
    (PhaseCorrection::Minimum, "Minimum", "Bands alone, with no latency."),
    (
        PhaseCorrection::Mixed,
        "Mixed",
        "A short kernel undoes the delay of the speakers' crossovers. It needs impulse responses.",
    ),
    (
        PhaseCorrection::AllPass,
        "All-pass",
        "Bands even out some of that delay, with no latency. It needs impulse responses.",
    ),
    (
        PhaseCorrection::Linear,
        "Linear",
        "A kernel takes away the bands' own phase, with a third of a second of latency.",
    ),
];
const SCORES: [(Perceptual, &str, &str); 3] = [
    (Perceptual::Off, "Off", ""),
    (Perceptual::Report, "Show", "Loudness, sharpness, roughness and flatness, against the target's"),
    (Perceptual::Loss, "Fit for it", "Also moves the bands to raise it"),
];

/// `is_room` is false for an active speaker's drivers.
pub fn show(ui: &mut Ui, extras: &mut Extras, is_room: bool) {
    rule(ui);
    heading(ui, "Beyond magnitude");
    extras.phase = segmented(ui, extras.phase, &PHASES, ui.available_width()).unwrap_or(extras.phase);
    PHASES.iter().filter(|(phase, ..)| *phase == extras.phase).for_each(|(.., text)| hint(ui, text));
    if extras.phase.is_measured() {
        let words = ("Window in cycles", "A longer one finds more, and lets more of the room in");
        setting(ui, words, Unit::Factor, 1.0..=8.0, &mut extras.window_cycles);
    }
    if extras.phase == PhaseCorrection::Mixed {
        let words =
            ("Pre-ringing under", "How far below the peak the kernel keeps what comes over 5 ms before it");
        setting(ui, words, Unit::Decibels, 20.0..=90.0, &mut extras.pre_ringing_db);
    }
    let can_cancel = is_room && matches!(extras.phase, PhaseCorrection::Minimum | PhaseCorrection::Mixed);
    if is_room {
        switch(
            ui,
            &mut extras.split,
            "Treat reflections apart",
            "Modes count in full, and early reflections less",
        );
    }
    if can_cancel {
        let tip = "Below 500 Hz, with a kernel. It suits one seat, or seats that are close together";
        switch(ui, &mut extras.cancel_reflection, "Cancel the first reflection", tip);
    }
    extras.cancel_reflection &= can_cancel;
    let scores = &SCORES[..if is_room { 3 } else { 2 }];
    caption(ui, "Hearing score");
    extras.perceptual =
        segmented(ui, extras.perceptual, scores, ui.available_width()).unwrap_or(extras.perceptual);
}

/// The ways to the two dialogs.
pub fn menu_items(ui: &mut Ui, workspace: &mut Workspace, is_room: bool) {
    if is_room
        && MenuItem::new("Anechoic data…")
            .icon(Icon::Folder)
            .tip("Corrects the speaker itself first")
            .chosen(ui)
    {
        workspace.request(Request::Anechoic);
    }
    if MenuItem::new("Impulse and phase…").icon(Icon::Info).tip("Impulse, step and group delay").chosen(ui)
    {
        workspace.request(Request::Timing);
    }
}

/// `label` starts the row. Returns whether the user wants it removed.
pub fn first_stage(ui: &mut Ui, label: &str, first: &FirstStage) -> bool {
    let remove = format!("Remove the first stage {}", first.name);
    row(ui, &format!("{label}: {}", first.name), |ui| {
        Button::icon(Icon::Close, &remove).height(22.0).clicked(ui)
    })
}

/// Says so if a kernel is playing, since the bands do not show it.
pub fn kernel_hint(ui: &mut Ui, fir: Option<&FirCorrection>, workspace: &Workspace) {
    if fir.is_some() {
        let frames =
            workspace.view.params.signals.kernel_latency_frames.load(std::sync::atomic::Ordering::Relaxed);
        hint(
            ui,
            &format!(
                "An FIR kernel plays too, with {:.0} ms of latency.",
                1000.0 * frames as f64 / workspace.view.rate_hz
            ),
        );
    }
}
