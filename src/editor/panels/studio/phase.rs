//! The phase mode and analog matching.

use std::sync::atomic::Ordering::Relaxed;

use egui::Ui;

use crate::document::params::PhaseChoice;
use crate::editor::panels::controls;
use crate::editor::units::Unit;
use crate::editor::widgets::{caption, hint, rule, segmented};
use crate::editor::workspace::Workspace;

const MODES: [(PhaseChoice, &str, &str); 3] = [
    (
        PhaseChoice::Minimum,
        "Minimum",
        "Ordinary filters. The right choice for headphones and for playing live.",
    ),
    (
        PhaseChoice::Natural,
        "Natural",
        "Follows an analog EQ in level and phase, right up to the top of the treble.",
    ),
    (
        PhaseChoice::Linear,
        "Linear",
        "Changes the level alone, so that parallel tracks stay in phase. Sharp bands ring before a transient.",
    ),
];

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let params = workspace.params();
    let current = params.phase.value();
    ui.horizontal(|ui| {
        if let Some(phase) = segmented(ui, current, &MODES, 260.0) {
            workspace.set(&params.phase, phase);
        }
        ui.add_space(6.0);
        let frames = params.latency_frames(workspace.view.rate_hz)
            + params.signals.kernel_latency_frames.load(Relaxed);
        let millis = Unit::Millis.format((frames as f64 * 10_000.0 / workspace.view.rate_hz).round() / 10.0);
        caption(ui, &if frames == 0 { "No latency".into() } else { format!("{millis} of latency") });
    });
    MODES.iter().filter(|(phase, ..)| *phase == current).for_each(|(.., text)| hint(ui, text));
    rule(ui);
    controls::switch(ui, workspace, &params.analog_matched, "Analog-matched tone bands", "");
    hint(ui, "Tone bands keep their shape in the top octave, with no latency.");
}
