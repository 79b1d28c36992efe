//! The graph: curves, spectrum, band handles, legend, read-out and meter.

mod axes;
mod handles;
mod hints;
mod legend;
mod limiter;
mod lines;
mod look;
mod look_menu;
mod marks;
mod meter;
mod piano;
mod read_out;
pub mod system;
mod system_curves;
mod traces;
mod zoom;

use egui::{Align2, Painter, Rect, Response, Role, Sense, Ui, WidgetInfo, pos2, vec2};

use self::axes::{Axes, RANGES_DB};
use self::lines::Style;
use self::look::Look;
use self::read_out::ReadOut;
use self::traces::{Trace, Traces};
use super::units::Unit;
use super::widgets::{Button, leftwards, region};
use super::{checking, theme};
use crate::document::Layer;
use crate::document::params::ToneParams;
use crate::editor::workspace::Workspace;
use crate::filter::Channel;

const TOOLBAR_HEIGHT: f32 = 40.0;

struct Places {
    plot: Rect,
    toolbar: Rect,
    /// For buttons along the top of the plot, from its right.
    corner: Rect,
    meter: Rect,
}

impl Places {
    fn within(rect: Rect) -> Self {
        let plot = Rect::from_min_max(rect.min + vec2(44.0, TOOLBAR_HEIGHT), rect.max - vec2(42.0, 24.0));
        Self {
            plot,
            toolbar: Rect::from_min_max(rect.min + vec2(10.0, 0.0), pos2(rect.right() - 8.0, plot.top())),
            corner: plot.with_max_y(plot.top() + 30.0).shrink(4.0),
            meter: Rect::from_min_max(plot.right_top() + vec2(12.0, 0.0), plot.max + vec2(30.0, 0.0)),
        }
    }
}

#[derive(Default)]
pub struct Graph {
    look: Look,
    drag: Option<handles::Drag>,
}

impl Graph {
    /// Fills `rect`, and returns the part of it that the curves are drawn in.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, workspace: &mut Workspace, new_bands: Layer) -> Rect {
        ui.painter().rect_filled(rect, 0.0, theme::GRAPH);
        let piano_room = if self.look.has_piano { piano::HEIGHT } else { 0.0 };
        let Places { plot, toolbar, corner, meter } =
            Places::within(rect.with_max_y(rect.bottom() - piano_room));
        let traces = Traces::of(workspace, self.look.is_relative);
        // The scale must not move under a drag.
        if !ui.input(|input| input.pointer.any_down()) {
            let reach_db = traces.reach_db(workspace);
            self.look.fitting_range_db =
                RANGES_DB[1..5].iter().copied().find(|&db| f64::from(db) >= reach_db).unwrap_or(36);
        }
        let axes = Axes { rect: plot, range_db: self.look.range_db().into(), span_hz: self.look.span_hz };
        axes.paint_grid(ui.painter());
        let background = ui.interact(plot, ui.make_persistent_id("graph"), Sense::click_and_drag());
        background.widget_info(|| WidgetInfo::labeled(Role::Canvas, true, "Graph"));

        let painter = ui.painter_at(plot);
        workspace.listening.watch_for_collisions(self.look.has_collisions);
        marks::paint_collisions(&painter, &axes, workspace);
        self.paint_spectra(&painter, &axes, workspace);
        self.paint_curves(&painter, &axes, &traces, workspace);
        legend::show_key(ui, plot, &traces, workspace);
        let pointer = ui.ctx().pointer_hover_pos().filter(|_| background.contains_pointer());
        let pointed_hz = pointer.map(|pointer| axes.freq_hz(pointer.x));
        if let Some(freq_hz) = pointed_hz {
            checking::follow_pointer(&workspace.document, freq_hz);
        }
        if self.look.has_piano {
            let keys = Rect::from_x_y_ranges(plot.x_range(), rect.bottom() - piano_room..=rect.bottom());
            piano::show(ui, keys.translate(vec2(0.0, -4.0)), &axes, pointed_hz);
        }
        if workspace.studio.drawing.is_some() {
            handles::draw_curve(&background, &axes, workspace);
        } else {
            read_out::show_effect(ui, &axes, workspace);
            hints::show(ui, &axes, workspace);
            handles::show(ui, &background, &axes, workspace, new_bands, &mut self.drag);
        }
        let buttons = &mut region(ui, "corner", corner, leftwards());
        limiter::show_in_corner(buttons, workspace);
        self.follow_zoom(buttons, &background, &axes, workspace);
        if let Some(pointer) = background.hover_pos() {
            // The words are for mixing, so someone who only corrects never sees them.
            let has_words =
                new_bands == Layer::Tone || workspace.view.params.tone.iter().any(ToneParams::is_used);
            let buttons = buttons.min_rect();
            ReadOut { axes: &axes, look: &self.look, traces: &traces, has_words, buttons }.show(ui, pointer);
        }
        legend::show(ui, toolbar, &mut self.look, &traces, workspace);
        meter::show(ui, meter, workspace);
        plot
    }

    /// `ui` is the plot's corner.
    fn follow_zoom(&mut self, ui: &mut Ui, background: &Response, axes: &Axes, workspace: &Workspace) {
        self.look.span_hz = zoom::followed(ui, background, axes, workspace.studio.drawing.is_none());
        if axes.span_hz != zoom::WHOLE_HZ && Button::new("Zoom out").height(22.0).clicked(ui) {
            self.look.span_hz = zoom::WHOLE_HZ;
        }
        if self.look.span_hz != axes.span_hz {
            ui.request_repaint();
        }
    }

    fn paint_spectra(&self, painter: &Painter, axes: &Axes, workspace: &mut Workspace) {
        workspace.listening.wants_spectrum = self.look.shows(Trace::Spectrum);
        workspace.listening.spectrum_manner = self.look.spectrum;
        if !self.look.shows(Trace::Spectrum) {
            return;
        }
        if let Some(levels_db) = workspace.listening.before.levels_db() {
            let points = lines::spectrum_points(axes, levels_db);
            lines::glow(painter, axes, &points, theme::TARGET.gamma_multiply(0.16));
        }
        if let Some(levels_db) = workspace.listening.after.levels_db() {
            let points = lines::spectrum_points(axes, levels_db);
            lines::glow(painter, axes, &points, theme::SPECTRUM.gamma_multiply(0.16));
            painter.line(points, (1.0, theme::SPECTRUM.gamma_multiply(0.4)));
        }
    }

    fn paint_curves(&self, painter: &Painter, axes: &Axes, traces: &Traces, workspace: &Workspace) {
        if let Some((id, levels_db)) = traces.selected.as_ref().filter(|_| self.look.shows(Trace::Band)) {
            let points = lines::points(axes, levels_db);
            lines::fill(painter, &points, axes.y(0.0), theme::colour_of(id.layer).gamma_multiply(0.22));
            painter.line(points, (1.0, theme::colour_of(id.layer).gamma_multiply(0.7)));
        }
        for line in traces.lines.iter().filter(|line| self.look.shows(line.trace)) {
            let points = lines::points(axes, &line.levels_db);
            let (colour, width, style) = line.trace.look();
            let colour = if line.trace == Trace::Eq && workspace.view.params.bypass.value() {
                theme::FAINT
            } else {
                colour
            };
            if line.faint {
                painter.line(points, (1.0, colour.gamma_multiply(0.3)));
                continue;
            }
            let second = traces.has_two_sides && line.channel == Channel::Right;
            if line.trace == Trace::Eq && !second {
                lines::fill(painter, &points, axes.y(0.0), colour.gamma_multiply(0.09));
            }
            let style = match line.channel {
                Channel::Mid | Channel::Side => Style::Dashed,
                _ if second && style == Style::Solid => Style::Dotted,
                _ => style,
            };
            lines::stroke(painter, points, width, colour, style);
        }
        if self.look.shows(Trace::Result) {
            marks::paint_gaps(painter, axes, &traces.gaps);
        }
        for (id, levels_db) in &traces.live {
            lines::stroke(
                painter,
                lines::points(axes, levels_db),
                1.5,
                theme::colour_of(id.layer),
                Style::Solid,
            );
        }
        for (row, &(name, freq_hz)) in (1_u8..).zip(&traces.landmarks) {
            let x = axes.x(freq_hz);
            lines::stroke(
                painter,
                vec![pos2(x, axes.rect.top()), pos2(x, axes.rect.bottom())],
                1.0,
                theme::RAISED,
                Style::Dashed,
            );
            let text = format!("{name} {}", Unit::Hertz.format(freq_hz));
            // They may be close together, so each has a row of its own, and one near the edge is written leftwards.
            let (offset, anchor) = if x < axes.rect.right() - 130.0 {
                (5.0, Align2::LEFT_BOTTOM)
            } else {
                (-5.0, Align2::RIGHT_BOTTOM)
            };
            painter.text(
                pos2(x + offset, axes.rect.bottom() - 3.0 - 13.0 * f32::from(row)),
                anchor,
                text,
                theme::small(),
                theme::FAINT,
            );
        }
        marks::paint_frequencies(painter, axes, workspace);
        if let Some(drawing) = &workspace.studio.drawing {
            lines::stroke(painter, lines::points(axes, drawing), 2.5, theme::WARNING, Style::Solid);
        }
    }
}
