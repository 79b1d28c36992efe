//! What is marked on the graph besides curves: resonances, collisions, what limits cost, and the sine.

use egui::{Painter, Pos2, Rect, pos2, vec2};

use super::axes::Axes;
use super::lines::{self, Style};
use super::traces::Gap;
use crate::analysis::{Collision, Hint};
use crate::document::wording::capitalised;
use crate::editor::collisions::Finding;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::workspace::Workspace;
use crate::engine::Aid;

/// Even the least sure of the hints must be seen.
const FAINTEST_HINT: f32 = 0.3;

/// Writes a text as near to a place as it can go without covering another.
fn write_near(painter: &Painter, axes: &Axes, taken: &mut Vec<Rect>, at: Pos2, text: String) -> Rect {
    let galley = painter.layout_no_wrap(text, theme::small(), theme::WARNING);
    let mut place = Rect::from_center_size(axes.rect.shrink2(galley.size() / 2.0).clamp(at), galley.size());
    while taken.iter().any(|other| other.expand2(vec2(4.0, -1.0)).intersects(place)) {
        place = place.translate(vec2(0.0, place.height()));
    }
    painter.rect_filled(place, 2.0, theme::GRAPH.gamma_multiply(0.75));
    painter.galley(place.min, galley, theme::WARNING);
    taken.push(place);
    place
}

/// Every gap is shaded, and the largest of each limit is named.
pub fn paint_gaps(painter: &Painter, axes: &Axes, gaps: &[Gap]) {
    let mut largest_first: Vec<&Gap> = gaps.iter().collect();
    largest_first.sort_by(|a, b| b.shortfall.gap_db.abs().total_cmp(&a.shortfall.gap_db.abs()));
    let (mut named, mut taken) = (Vec::new(), Vec::new());
    for Gap { shortfall, edges_db } in largest_first {
        lines::fill_between(painter, axes, edges_db, theme::WARNING.gamma_multiply(0.2));
        if !named.contains(&shortfall.limit) && axes.shows(shortfall.freq_hz) {
            named.push(shortfall.limit);
            let text = format!(
                "{} {}",
                capitalised(&shortfall.limit.to_string()),
                Unit::Gain.format(shortfall.gap_db)
            );
            let middle_hz = (shortfall.range_hz.0 * shortfall.range_hz.1).sqrt();
            let highest_db = edges_db.iter().flatten().copied().fold(f64::MIN, f64::max);
            write_near(painter, axes, &mut taken, axes.at(middle_hz, highest_db) - vec2(0.0, 9.0), text);
        }
    }
}

/// The resonances that no band cuts yet, and the sine while it plays.
pub fn paint_frequencies(painter: &Painter, axes: &Axes, workspace: &Workspace) {
    let hints = workspace.studio.untamed_hints(&workspace.view);
    let mut marks: Vec<(f64, String, f32)> =
        hints.iter().map(|hint| (hint.band.freq_hz(), hint.label.into(), strength_of(hint))).collect();
    if let Some(Aid::Sine { freq_hz, .. }) = workspace.document.monitor.aid.get() {
        marks.push((freq_hz.into(), format!("Sine {}", Unit::Hertz.format(freq_hz.into())), 1.0));
    }
    let mut taken = Vec::new();
    for (freq_hz, text, strength) in marks.into_iter().filter(|(freq_hz, ..)| axes.shows(*freq_hz)) {
        let x = axes.x(freq_hz);
        let place = write_near(painter, axes, &mut taken, pos2(x, axes.rect.top()), text);
        let ends = vec![pos2(x, place.bottom() + 3.0), pos2(x, axes.rect.bottom())];
        lines::stroke(painter, ends, 1.0, theme::WARNING.gamma_multiply(0.5 * strength), Style::Dashed);
    }
}

/// How strongly a hint is drawn, up to 1.
pub fn strength_of(hint: &Hint) -> f32 {
    egui::lerp(FAINTEST_HINT..=1.0, hint.confidence as f32)
}

/// A shaded column for each, with a solid strip along its top.
pub fn paint_collisions(painter: &Painter, axes: &Axes, workspace: &Workspace) {
    let finding = workspace.listening.collisions.as_ref().map(|watch| &watch.finding);
    let Some(Finding::Collisions(collisions)) = finding else { return };
    for &Collision { range_hz: (low_hz, high_hz), strength } in collisions {
        let column = Rect::from_x_y_ranges(axes.x(low_hz)..=axes.x(high_hz), axes.rect.y_range());
        let colour = theme::ERROR.gamma_multiply(egui::lerp(0.4..=1.0, strength as f32));
        painter.rect_filled(column, 0.0, colour.gamma_multiply(0.12));
        painter.rect_filled(column.with_max_y(column.top() + 3.0), 0.0, colour);
    }
}

/// For the key, while collisions are being looked for.
pub fn collisions_in_words(workspace: &Workspace) -> Option<String> {
    let range = |&Collision { range_hz: (low_hz, high_hz), .. }: &Collision| {
        format!("{} to {}", Unit::Hertz.format(low_hz.round()), Unit::Hertz.format(high_hz.round()))
    };
    Some(match &workspace.listening.collisions.as_ref()?.finding {
        Finding::NothingHeard => "Collisions: play this track and its sidechain.".into(),
        Finding::SilentSidechain => "Collisions: the sidechain is silent. Route a track to it.".into(),
        Finding::Collisions(found) if found.is_empty() => "No collision with the sidechain.".into(),
        Finding::Collisions(found) => {
            format!(
                "Red: collides with the sidechain, {}.",
                Vec::from_iter(found.iter().map(range)).join(", ")
            )
        }
    })
}
