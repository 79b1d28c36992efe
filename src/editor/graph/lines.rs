//! Turns levels into lines and fills.

use egui::{Color32, Mesh, Painter, Pos2, Shape, pos2};

use super::axes::Axes;
use crate::curve::standard_grid_hz;
use crate::editor::spectrum::{self, FLOOR_DB};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Style {
    Solid,
    Dashed,
    Dotted,
}

/// Levels on the standard grid as points. Those that are not finite are left out.
pub fn points(axes: &Axes, levels_db: &[f64]) -> Vec<Pos2> {
    let grid = standard_grid_hz();
    let (left, step) = (axes.x(grid[0]), axes.x(grid[1]) - axes.x(grid[0]));
    let finite = levels_db.iter().enumerate().filter(|(_, level_db)| level_db.is_finite());
    finite.map(|(index, &level_db)| pos2(left + step * index as f32, axes.y(level_db))).collect()
}

/// The spectrum has its own scale, from its floor at the bottom to full scale at the top.
pub fn spectrum_points(axes: &Axes, levels_db: &[f32]) -> Vec<Pos2> {
    let at = |point: usize| {
        // Smoothing in power calms noise and keeps a note's peak in its place.
        let near = |offset| levels_db[point.saturating_add_signed(offset).min(levels_db.len() - 1)];
        let weighted = [(-2, 0.1), (-1, 0.25), (0, 0.3), (1, 0.25), (2, 0.1)]
            .map(|(offset, weight)| weight * 10f32.powf(near(offset) / 10.0));
        let y = axes.rect.top()
            + (axes.rect.height() + 1.0) * 10.0 * weighted.iter().sum::<f32>().log10() / FLOOR_DB;
        pos2(axes.x(spectrum::point_hz(point as f32).into()), y)
    };
    (0..levels_db.len()).map(at).collect()
}

pub fn stroke(painter: &Painter, points: Vec<Pos2>, width: f32, colour: Color32, style: Style) {
    match style {
        Style::Solid => drop(painter.line(points, (width, colour))),
        Style::Dashed => painter.extend(Shape::dashed_line(&points, (width, colour), 6.0, 4.0)),
        Style::Dotted => painter.extend(Shape::dotted_line(&points, colour, 4.5, 0.65 * width)),
    }
}

/// Fills between a line and a level one.
pub fn fill(painter: &Painter, points: &[Pos2], base_y: f32, colour: Color32) {
    fade(painter, points, base_y, |_| colour);
}

/// Fills under a spectrum, more faintly the lower it gets, so that it stays behind the curves.
pub fn glow(painter: &Painter, axes: &Axes, points: &[Pos2], colour: Color32) {
    let height_of = |y: f32| ((axes.rect.bottom() - y) / axes.rect.height()).clamp(0.0, 1.0);
    fade(painter, points, axes.rect.bottom(), |y| colour.gamma_multiply(height_of(y)));
}

fn fade(painter: &Painter, points: &[Pos2], base_y: f32, colour_at: impl Fn(f32) -> Color32) {
    let mut mesh = Mesh::default();
    for (index, point) in (0..).zip(points) {
        mesh.colored_vertex(*point, colour_at(point.y));
        mesh.colored_vertex(pos2(point.x, base_y), colour_at(base_y));
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index + 1, 2 * index);
        }
    }
    painter.add(mesh);
}
