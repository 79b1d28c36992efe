//! What the last take has shown: how well the microphone heard, and the curves.

use egui::{Align2, Color32, Role, Sense, Shape, Ui, WidgetInfo, pos2, vec2};

use crate::curve::standard_grid_hz;
use crate::document::{Comparison, TakeResult};
use crate::editor::theme;
use crate::editor::widgets::{Notice, heading, hint, line};
use crate::editor::workspace::Workspace;
use crate::filter::Channel;
use crate::measure::take::Reception;

/// From here on, noise moves no curve by more than a fraction of a dB.
const GOOD_SNR_DB: f64 = 20.0;
/// A mode may lift a sweep well above the noise with which the level is checked.
const HOT_DBFS: f64 = -15.0;
const SHOWN_DB: f32 = 20.0;
const MARKED: [(f64, &str); 6] =
    [(50.0, "50"), (100.0, "100"), (300.0, "300"), (1000.0, "1k"), (3000.0, "3k"), (10_000.0, "10k")];

pub fn show(ui: &mut Ui, result: Option<&TakeResult>, workspace: &Workspace) {
    ui.spacing_mut().item_spacing.y = 4.0;
    match result {
        None => hint(
            ui,
            "FitEQ plays each speaker in turn, in place of your music. Short chirps between the sweeps tell \
             it the delay of your sound card and the clock of your microphone.",
        ),
        Some(TakeResult::Level(reception)) => level(ui, reception),
        Some(TakeResult::Seat { number, receptions, round_trip_ms, drift_ppm }) => {
            heading(ui, &format!("Seat {number} is measured"));
            for (speaker, reception) in receptions {
                let colour = if reception.snr_db < GOOD_SNR_DB { theme::WARNING } else { theme::MUTED };
                line(ui, &format!("{speaker}: {}", figures(reception)), colour);
            }
            if receptions.iter().any(|(_, reception)| reception.snr_db < GOOD_SNR_DB) {
                line(ui, "That is close to the noise. A higher level would be more exact.", theme::WARNING);
            }
            line(
                ui,
                &format!(
                    "Allowed for: {round_trip_ms:.0} ms of round trip, and {drift_ppm:+.0} ppm of clock drift"
                ),
                theme::FAINT,
            );
            so_far(ui, workspace);
        }
        Some(TakeResult::Again(comparisons)) => again(ui, comparisons),
    }
}

fn name(side: Channel) -> &'static str {
    if side == Channel::All { "Speaker" } else { side.label() }
}

fn figures(Reception { peak_dbfs, snr_db }: &Reception) -> String {
    format!("signal-to-noise ratio {snr_db:.0} dB, peak {peak_dbfs:.0} dBFS")
}

fn level(ui: &mut Ui, reception: &Reception) {
    heading(ui, "Level");
    line(ui, &format!("Microphone: {}", figures(reception)), theme::MUTED);
    let verdict = if reception.peak_dbfs > HOT_DBFS {
        Notice::warning("A sweep may clip. Lower the microphone's gain, or the level.")
    } else if reception.snr_db < GOOD_SNR_DB {
        let lacking_db = (GOOD_SNR_DB - reception.snr_db).ceil();
        Notice::warning(format!(
            "The speakers should be {lacking_db} dB further above the noise. If you heard them, raise the \
             level a little at a time."
        ))
    } else {
        Notice::info("The level is good. Click Measure.")
    };
    verdict.show(ui);
}

fn so_far(ui: &mut Ui, workspace: &Workspace) {
    let Some(report) = workspace.view.report.as_ref().filter(|_| !workspace.system_page.is_shown) else {
        return;
    };
    let height = ui.available_height() / report.channels.len() as f32;
    for each in &report.channels {
        let curves = [
            ("Target", theme::TARGET, &each.curves.target[..]),
            ("Mean of the seats", theme::MEASURED, &each.curves.smoothed),
        ];
        plot(ui, name(each.channel), &curves, height);
    }
}

fn again(ui: &mut Ui, comparisons: &[Comparison]) {
    heading(ui, "The corrected room");
    hint(
        ui,
        "The prediction is for the first seat, without tone bands. The further the microphone is from where \
         it stood then, the more the two differ.",
    );
    let height = ui.available_height() / comparisons.len() as f32;
    for each in comparisons {
        let curves = [
            ("Target", theme::TARGET, &each.target_db[..]),
            ("Predicted", theme::RESULT, &each.predicted_db),
            ("Measured", theme::MEASURED, &each.measured_db),
        ];
        plot(
            ui,
            &format!("{}: {:.1} dB from the prediction", name(each.side), each.difference_db),
            &curves,
            height,
        );
    }
}

/// Curves on the standard grid, each with its name and colour.
fn plot(ui: &mut Ui, title: &str, curves: &[(&str, Color32, &[f64])], height: f32) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width(), (height - 4.0).max(1.0)), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, title));
    let painter = ui.painter_at(rect);
    painter.rect_filled(rect, theme::RADIUS, theme::GRAPH);
    let x = |freq_hz: f64| rect.left() + rect.width() * (freq_hz / 20.0).log10() as f32 / 3.0;
    let y = |level_db: f64| rect.center().y - rect.height() / 2.0 * level_db as f32 / SHOWN_DB;
    for (freq_hz, label) in MARKED {
        painter.vline(x(freq_hz), rect.y_range(), (1.0, theme::GRID));
        painter.text(
            pos2(x(freq_hz), rect.bottom() - 2.0),
            Align2::CENTER_BOTTOM,
            label,
            theme::small(),
            theme::FAINT,
        );
    }
    for level_db in [-10.0, 0.0, 10.0] {
        painter.hline(rect.x_range(), y(level_db), (1.0, theme::GRID));
        painter.text(
            pos2(rect.right() - 4.0, y(level_db)),
            Align2::RIGHT_BOTTOM,
            level_db,
            theme::small(),
            theme::FAINT,
        );
    }
    let mut legend_end = rect.right_top() + vec2(-6.0, 4.0);
    for (_, colour, levels_db) in curves {
        let points = standard_grid_hz()
            .iter()
            .zip(*levels_db)
            .map(|(&freq_hz, &level_db)| pos2(x(freq_hz), y(level_db)));
        painter.add(Shape::line(points.collect(), (1.3, *colour)));
    }
    for (label, colour, _) in curves.iter().rev() {
        legend_end.x -=
            painter.text(legend_end, Align2::RIGHT_TOP, label, theme::small(), *colour).width() + 10.0;
    }
    painter.text(rect.left_top() + vec2(6.0, 4.0), Align2::LEFT_TOP, title, theme::small(), theme::TEXT);
}
