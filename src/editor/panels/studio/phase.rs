//! The phase mode, the length of linear phase, and analog matching.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Align2, CursorIcon, Label, Rect, RichText, Role, Sense, StrokeKind, Ui, WidgetInfo, vec2};

use crate::document::View;
use crate::document::params::PhaseChoice;
use crate::editor::panels::controls;
use crate::editor::units::Unit;
use crate::editor::widgets::{caption, hint, rule, segmented};
use crate::editor::workspace::Workspace;
use crate::editor::{linear_phase, theme};
use crate::engine::{Controls, LinearLength};

const ANALOG_MATCHED: &str = "Analog-matched tone bands";
const LENGTH_HEIGHT: f32 = 38.0;
const WIDEST_LENGTH: f32 = 110.0;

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
        let latency = latency(&workspace.view, params.linear_length.heard().into());
        caption(ui, &latency.map_or("No latency".into(), |millis| format!("{millis} of latency")));
    });
    if current == PhaseChoice::Linear {
        lengths(ui, workspace);
    }
    if let Some(note) = linear_phase::too_short_note(&workspace.view) {
        ui.add(Label::new(RichText::new(note).font(theme::small()).color(theme::WARNING)).wrap());
    } else {
        MODES.iter().filter(|(phase, ..)| *phase == current).for_each(|(.., text)| hint(ui, text));
    }
    let about = "Tone bands keep their shape in the top octave, with no latency.";
    // The lengths leave no room for the rule and the hint.
    if current == PhaseChoice::Linear {
        controls::switch(ui, workspace, &params.analog_matched, ANALOG_MATCHED, about);
    } else {
        rule(ui);
        controls::switch(ui, workspace, &params.analog_matched, ANALOG_MATCHED, "");
        hint(ui, about);
    }
}

/// All that the host would be told with this length, if anything: the phase mode, oversampling, the limiter
/// and a correction's kernel.
fn latency(view: &View, linear_length: LinearLength) -> Option<String> {
    let (params, controls) = (&view.params, view.params.controls());
    let [now, then] = [controls, Controls { linear_length, ..controls }]
        .map(|controls| controls.timing().latency_frames(view.rate_hz));
    let total = params.latency_frames(view.rate_hz) + params.signals.kernel_latency_frames.load(Relaxed);
    let frames = (total + then).saturating_sub(now);
    (frames > 0).then(|| Unit::Millis.format((frames as f64 * 10_000.0 / view.rate_hz).round() / 10.0))
}

fn lengths(ui: &mut Ui, workspace: &mut Workspace) {
    let params = workspace.params();
    let (all, _) = ui.allocate_exact_size(vec2(ui.available_width(), LENGTH_HEIGHT), Sense::hover());
    let step = ((all.width() + 4.0) / LinearLength::ALL.len() as f32).min(WIDEST_LENGTH);
    for (place, length) in LinearLength::ALL.into_iter().enumerate() {
        let rect =
            Rect::from_min_size(all.min + vec2(step * place as f32, 0.0), vec2(step - 4.0, all.height()));
        if length_card(ui, rect, &workspace.view, length) {
            workspace.set(&params.linear_length, length.into());
        }
    }
}

/// Returns whether it was clicked.
fn length_card(ui: &Ui, rect: Rect, view: &View, length: LinearLength) -> bool {
    let (name, latency) = (linear_phase::length_name(length), latency(view, length).unwrap_or_default());
    let is_chosen = view.params.linear_length.value() == length.into();
    let response = ui.interact(rect, ui.make_persistent_id(&name), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::RadioButton, true, is_chosen, format!("{name}, {latency}"))
    });
    let (painter, centre) = (ui.painter(), rect.center());
    let fill = if is_chosen { theme::HOVER } else { theme::GRAPH };
    let edge = if response.has_focus() { theme::ACCENT } else { theme::LINE };
    painter.rect(rect, theme::RADIUS, fill, (1.0, edge), StrokeKind::Inside);
    let ink = if is_chosen || response.hovered() { theme::TEXT } else { theme::MUTED };
    painter.text(centre, Align2::CENTER_BOTTOM, name, theme::number(), ink);
    painter.text(centre + vec2(0.0, 1.0), Align2::CENTER_TOP, latency, theme::small(), theme::MUTED);
    let tip = "The lowest frequency at which bands keep their shape, and the plugin's whole latency";
    response.on_hover_text(tip).on_hover_cursor(CursorIcon::PointingHand).clicked()
}
