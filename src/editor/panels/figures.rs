//! What the bands achieve: error and preference before and after, and what keeps them from the target.

use egui::{Align2, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use crate::document::Command;
use crate::document::wording::capitalised;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::widgets::{self, Button, elided, heading, line, region};
use crate::editor::workspace::Workspace;
use crate::filter::Channel;
use crate::fit::{BeforeAfter, ChannelReport, Limit, Mode, Perception, Report, Shortfall};

/// The same whatever is shown, so that the sidebar above never moves.
pub const HEIGHT: f32 = 94.0;
/// A dip this deep is worth explaining.
const NULL_DB: f64 = 4.0;
const ROW: f32 = 18.0;
const COLUMN: f32 = 90.0;
const ERROR_TIP: &str = "The average distance from your target (RMS). Lower is better.";
const SCORE_TIP: &str = "Harman's prediction of how listeners would rate it; higher is better. It is judged \
    against Harman's own target, whichever you choose, so your taste may lower it. It holds for GRAS and 711 rigs.";

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let Some(report) = workspace.view.report.clone() else { return };
    // A headphone's bands say nothing about a room.
    let has_bands = workspace.view.can_tune;
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.add_space(3.0);
    titles(ui, report.channels.len() > 1);
    let of_each = |figure: fn(&ChannelReport) -> Option<BeforeAfter>| -> Vec<(Channel, BeforeAfter)> {
        report.channels.iter().filter_map(|each| Some((each.channel, figure(each)?))).collect()
    };
    figure(ui, "Error", &of_each(|each| Some(each.error_db)), has_bands, (1, " dB"), ERROR_TIP);
    let heard = of_each(|each| Some(each.perception?.score));
    if heard.is_empty() {
        figure(ui, "Preference", &of_each(|each| each.preference), has_bands, (0, ""), SCORE_TIP);
    } else {
        let tip = Vec::from_iter(report.channels.iter().filter_map(|each| each.perception).map(hearing_tip));
        figure(ui, "Hearing score", &heard, has_bands, (1, ""), &tip.join("\n"));
    }
    ui.add_space(2.0);
    if workspace.view.is_stale {
        line(ui, "You still hear the last fit.", theme::WARNING);
        line(ui, "Fit again to apply your changes.", theme::WARNING);
    } else if has_bands {
        gap(ui, &report);
        shortfall(ui, workspace, &report);
    }
}

pub fn hearing_tip(heard: Perception) -> String {
    let part = |name: &str, BeforeAfter { before, after }, unit: &str, target: f64| {
        format!("{name} {before:.2} → {after:.2} {unit} (the target has {target:.2}).")
    };
    [
        "At 10 it sounds as the target does.".into(),
        part("Loudness", heard.loudness_sone, "sone", heard.target_loudness_sone),
        part("Sharpness", heard.sharpness_acum, "acum", heard.target_sharpness_acum),
        part("Roughness", heard.roughness_asper, "asper", heard.target_roughness_asper),
        part("Flatness", heard.flatness_db, "dB", 0.0),
    ]
    .join(" ")
}

fn place(gap_db: f64, freq_hz: f64) -> String {
    format!("{} at {}", Unit::Gain.format(gap_db), Unit::Hertz.format(freq_hz))
}

fn gap(ui: &mut Ui, report: &Report) {
    let size = |channel: &&ChannelReport| channel.largest_gap_db.abs();
    if let Some(worst) = report.channels.iter().max_by(|a, b| size(a).total_cmp(&size(b))) {
        let text = format!("Furthest from target: {}", place(worst.largest_gap_db, worst.largest_gap_hz));
        line(ui, &text, theme::FAINT)
            .on_hover_text("The largest gap between the result and the target, up to 10 kHz");
    }
}

/// The limit that costs most. The graph shows them all, and the next comes here once this one is raised.
fn shortfall(ui: &mut Ui, workspace: &mut Workspace, report: &Report) {
    let all: Vec<Shortfall> =
        report.channels.iter().flat_map(|each| workspace.view.shortfalls(each)).collect();
    let Some(worst) = all.iter().max_by(|a, b| a.gap_db.abs().total_cmp(&b.gap_db.abs())) else {
        let has_dip = report.channels.iter().any(|each| each.largest_gap_db < -NULL_DB);
        if has_dip && workspace.view.draft.settings.mode == Mode::Room {
            line(ui, "A room's narrow dips are left on purpose.", theme::FAINT).on_hover_text(
                "They are cancellations, which no boost can fill, and they move with your head.",
            );
        }
        return;
    };
    // Enough for both sides.
    let same = all.iter().filter(|other| other.limit == worst.limit);
    let worst = Shortfall { raised: same.filter_map(|other| other.raised).reduce(f64::max), ..*worst };
    let (verb, action) = match (worst.limit, worst.raised) {
        (Limit::Slope, Some(slope)) => ("Raise", format!("Raises it to {slope} dB an octave")),
        (Limit::BandCount, Some(count)) => ("Raise", format!("Allows {count} bands")),
        (_, Some(level_db)) => ("Raise", format!("Raises it to {level_db} dB")),
        (Limit::Layout, None) => ("Lift", "Goes back to the standard layout".into()),
        (_, None) => ("Lift", "Removes your limits on each band".into()),
    };
    let (strip, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
    let (name, tip) = (format!("{verb} the {}", worst.limit), format!("{action}, and fits again"));
    let right = &mut region(ui, "raise", strip, widgets::leftwards());
    if Button::new(verb).named(&name).tip(&tip).height(20.0).width(52.0).clicked(right) {
        let mut settings = workspace.view.draft.settings.clone();
        worst.raise(&mut settings);
        workspace.send(Command::FitWith(settings.into()));
    }
    let text = format!("{}: {}", capitalised(&worst.limit.to_string()), place(worst.gap_db, worst.freq_hz));
    let left = strip.with_max_x(right.min_rect().left() - 2.0);
    line(&mut region(ui, "limit", left, widgets::rightwards()), &text, theme::WARNING);
}

/// The error at each seat of a room.
pub fn show_seats(ui: &mut Ui, workspace: &Workspace) {
    let report = workspace.view.report.iter().filter(|_| workspace.view.draft.settings.mode == Mode::Room);
    for (index, seat) in report.flat_map(|report| &report.channels).flat_map(|each| &each.seats).enumerate() {
        if index == 0 {
            ui.add_space(6.0);
            heading(ui, "Error at each seat");
        }
        figure(
            ui,
            &seat.name,
            &[(Channel::All, seat.error_db)],
            workspace.view.can_tune,
            (1, " dB"),
            &seat.name,
        );
    }
}

fn titles(ui: &mut Ui, is_pair: bool) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 16.0), Sense::hover());
    let write = |at, anchor, text| ui.painter().text(at, anchor, text, theme::small(), theme::FAINT);
    write(rect.right_center() - vec2(COLUMN, 0.0), Align2::RIGHT_CENTER, "Before");
    write(rect.right_center(), Align2::RIGHT_CENTER, "After");
    if is_pair {
        write(rect.left_center(), Align2::LEFT_CENTER, "Left | right");
    }
}

/// One row, with a value for each side. With no values, it is left blank.
fn figure(
    ui: &mut Ui,
    name: &str,
    values: &[(Channel, BeforeAfter)],
    has_after: bool,
    (decimals, unit): (usize, &str),
    tip: &str,
) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
    if values.is_empty() {
        return;
    }
    let spoken = |(channel, BeforeAfter { before, after }): &(Channel, BeforeAfter)| {
        let side = if *channel == Channel::All {
            String::new()
        } else {
            format!(", {}", channel.label().to_lowercase())
        };
        let after = if has_after { format!(", {after:.decimals$}{unit} after") } else { String::new() };
        format!("{name}{side}: {before:.decimals$}{unit} before{after}")
    };
    response.widget_info(|| {
        WidgetInfo::labeled(Role::Status, true, Vec::from_iter(values.iter().map(spoken)).join("; "))
    });
    let written = |pick: fn(&BeforeAfter) -> f64| {
        Vec::from_iter(values.iter().map(|(_, value)| format!("{:.decimals$}", pick(value)))).join(" | ")
            + unit
    };
    let after = if has_after { written(|value| value.after) } else { "–".into() };
    let (painter, y) = (ui.painter(), rect.center().y);
    painter.text(pos2(rect.right(), y), Align2::RIGHT_CENTER, after, theme::strong(13.0), theme::RESULT);
    let before = written(|value| value.before);
    let before = painter.text(
        pos2(rect.right() - COLUMN, y),
        Align2::RIGHT_CENTER,
        before,
        theme::body(),
        theme::MEASURED,
    );
    let label = elided(ui, name, theme::body(), before.left() - rect.left() - 4.0);
    painter.galley(pos2(rect.left(), y - label.size().y / 2.0), label, theme::MUTED);
    response.on_hover_text(tip);
}
