//! What a system's fit achieved, in the place of a stereo fit's figures.

use egui::Ui;

use crate::editor::panels::figures::hearing_tip;
use crate::editor::theme;
use crate::editor::widgets::line;
use crate::editor::workspace::Workspace;
use crate::fit::BeforeAfter;

pub fn change(figure: BeforeAfter) -> String {
    format!("{:.1} → {:.1} dB", figure.before, figure.after)
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.add_space(6.0);
    if workspace.view.system.is_stale {
        line(ui, "You still hear the last fit.", theme::WARNING);
        line(ui, "Fit again to apply your changes.", theme::WARNING);
        return;
    }
    let Some(report) = &workspace.view.system.report else { return };
    let (inputs, bass) = (&report.inputs, report.bass.as_ref());
    let figures = [
        (
            "Error",
            mean_of(inputs.iter().map(|input| input.error_db)).map(change),
            "The channels' average distance from your target. Before is the same crossovers and nothing else.",
        ),
        (
            "Hearing score",
            mean_of(inputs.iter().filter_map(|input| Some(input.perception?.score)))
                .map(|score| format!("{:.1} → {:.1}", score.before, score.after)),
            &inputs.iter().find_map(|input| input.perception).map(hearing_tip).unwrap_or_default(),
        ),
        (
            "Furthest off at a crossover",
            report
                .crossovers
                .iter()
                .map(|each| each.largest_miss_db)
                .max_by(|a, b| a.after.total_cmp(&b.after))
                .map(change),
            "The largest distance of the drivers' sum from the target, within an octave of a crossover",
        ),
        (
            "Lost at the crossovers",
            mean_of(inputs.iter().filter_map(|input| input.cancelled_db))
                .filter(|_| report.crossovers.is_empty())
                .map(change),
            "How much the speakers and the subwoofers cancel each other",
        ),
        (
            "Bass between seats",
            bass.and_then(|bass| bass.spread_db).map(change),
            "How much the seats differ from 20 to 120 Hz (standard deviation)",
        ),
        (
            "Rejection",
            bass.and_then(|bass| bass.rejection_db).map(|rejection_db| format!("{rejection_db:.0} dB")),
            "How much the array takes from the sound that it is meant to cancel",
        ),
        (
            "Loudest possible bass",
            bass.map(|bass| format!("{:+.1} dB", bass.headroom_db)),
            "With a full-scale tone on every channel at once. The preamp leaves room for it.",
        ),
    ];
    for (name, value, tip) in figures {
        if let Some(value) = value {
            line(ui, &format!("{name}: {value}"), theme::MUTED).on_hover_text(tip);
        }
    }
}

fn mean_of(figures: impl Iterator<Item = BeforeAfter>) -> Option<BeforeAfter> {
    let (before, after): (Vec<f64>, Vec<f64>) = figures.map(|figure| (figure.before, figure.after)).unzip();
    let mean = crate::curve::average::mean;
    (!before.is_empty()).then(|| BeforeAfter { before: mean(&before), after: mean(&after) })
}
