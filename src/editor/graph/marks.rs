//! What is marked on the graph besides curves: resonances, what limits cost, and the sine.

use egui::{Painter, Pos2, Rect, pos2, vec2};

use super::axes::Axes;
use super::lines::{self, Style};
use super::traces::Gap;
use crate::document::wording::capitalised;
use crate::editor::theme;
use crate::editor::units::Unit;
use crate::editor::workspace::Workspace;
use crate::engine::Aid;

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
    let hints = workspace.studio.hints(&workspace.view).into_iter().filter(|(_, is_tamed)| !is_tamed);
    let mut marks: Vec<(f64, String)> =
        hints.map(|(hint, _)| (hint.band.freq_hz(), hint.label.into())).collect();
    if let Some(Aid::Sine { freq_hz, .. }) = workspace.document.monitor.aid.get() {
        marks.push((freq_hz.into(), format!("Sine {}", Unit::Hertz.format(freq_hz.into()))));
    }
    let mut taken = Vec::new();
    for (freq_hz, text) in marks.into_iter().filter(|(freq_hz, _)| axes.shows(*freq_hz)) {
        let x = axes.x(freq_hz);
        let place = write_near(painter, axes, &mut taken, pos2(x, axes.rect.top()), text);
        let ends = vec![pos2(x, place.bottom() + 3.0), pos2(x, axes.rect.bottom())];
        lines::stroke(painter, ends, 1.0, theme::WARNING.gamma_multiply(0.5), Style::Dashed);
    }
}
