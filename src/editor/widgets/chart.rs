//! A chart that is only there to be read.

use egui::{Align2, Color32, Rect, Role, Sense, Shape, Ui, WidgetInfo, pos2, vec2};

use super::elided;
use crate::editor::theme;
use crate::plot::Chart;

const LINE_HEIGHT: f32 = 17.0;
const AXIS_WIDTH: f32 = 38.0;
/// Labels keep this far apart, across and up.
const LABEL_SPACING: (f32, f32) = (34.0, 15.0);

pub fn chart(ui: &mut Ui, rect: Rect, chart: &Chart) {
    let response = ui.interact(rect, ui.scope_id().with(&chart.summary), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(Role::Image, true, &chart.summary));
    let (painter, inside) = (ui.painter(), rect.shrink(6.0));
    painter.rect_filled(rect, theme::RADIUS, theme::GRAPH);
    painter.galley(inside.min, elided(ui, &chart.summary, theme::small(), inside.width()), theme::TEXT);
    let plot = Rect::from_min_max(
        inside.min + vec2(AXIS_WIDTH, 2.3 * LINE_HEIGHT),
        inside.max - vec2(12.0, LINE_HEIGHT),
    );
    let (x_of, y_of) = (
        |x| plot.left() + plot.width() * chart.x.share(x),
        |y| plot.bottom() - plot.height() * chart.y.share(y),
    );
    let write = |at, anchor, text: &str, colour| painter.text(at, anchor, text, theme::small(), colour);

    let (x_ticks, y_ticks) = (chart.x.ticks(), chart.y.ticks());
    for (value, label) in thinned(&x_ticks, LABEL_SPACING.0 / plot.width()) {
        painter.vline(x_of(*value), plot.y_range(), (1.0, theme::LINE));
        write(pos2(x_of(*value), plot.bottom() + 2.0), Align2::CENTER_TOP, label, theme::FAINT);
    }
    for (value, label) in thinned(&y_ticks, LABEL_SPACING.1 / plot.height()) {
        painter.hline(plot.x_range(), y_of(*value), (1.0, theme::LINE));
        write(pos2(plot.left() - 5.0, y_of(*value)), Align2::RIGHT_CENTER, label, theme::FAINT);
    }
    let mut legend = inside.min + vec2(0.0, LINE_HEIGHT);
    for trace in &chart.traces {
        let [red, green, blue] = trace.role.colour();
        let colour = Color32::from_rgb(red, green, blue);
        painter.add(Shape::line(
            trace.points.iter().map(|&(x, y)| pos2(x_of(x), y_of(y))).collect(),
            (1.3, colour),
        ));
        legend.x = write(legend, Align2::LEFT_TOP, trace.name, colour).right() + 12.0;
    }
}

/// As many as there is room for, when each takes this share of the axis. The one at zero, which has the unit, stays.
fn thinned(ticks: &[(f64, String)], share: f32) -> impl Iterator<Item = &(f64, String)> {
    let step = (share * ticks.len().saturating_sub(1) as f32).ceil().clamp(1.0, 100.0) as usize;
    ticks.iter().skip(ticks.iter().position(|(value, _)| *value == 0.0).unwrap_or(0) % step).step_by(step)
}
