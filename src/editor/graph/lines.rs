//! Turns levels into lines and fills.

use egui::{Color32, Mesh, Painter, Pos2, Rangef, Shape, Vec2, pos2};

use super::axes::Axes;
use crate::curve::standard_grid_hz;
use crate::editor::spectrum::{self, FLOOR_DB};

/// A line may be off by this many points of the screen without anyone seeing it.
const UNSEEN: f32 = 0.04;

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
    let points = finite.map(|(index, &level_db)| pos2(left + step * index as f32, axes.y(level_db)));
    corners_of(points.filter(|point| axes.rect.x_range().expand(step).contains(point.x)))
}

/// Fills between two curves on the standard grid, where both are finite.
pub fn fill_between(painter: &Painter, axes: &Axes, [first, second]: &[Vec<f64>; 2], colour: Color32) {
    let grid = standard_grid_hz();
    let known = (0..grid.len()).filter(|&index| first[index].is_finite() && second[index].is_finite());
    let rungs =
        known.map(|index| [first, second].map(|levels_db| (axes.at(grid[index], levels_db[index]), colour)));
    painter.add(ladder(rungs));
}

/// Leaves out the points that a straight line passes anyway. Most curves are smooth, and their
/// triangles are the largest part of a frame's time. The points must run from left to right.
fn corners_of(mut points: impl Iterator<Item = Pos2>) -> Vec<Pos2> {
    const ANY_SLOPE: Rangef = Rangef::EVERYTHING;
    let Some(first) = points.next() else { return Vec::new() };
    let (mut corners, mut corner, mut previous) = (vec![first], first, first);
    // The slopes from the last corner that pass close to every point since.
    let mut slopes = ANY_SLOPE;
    for point in points {
        if !slopes.contains((point.y - corner.y) / (point.x - corner.x)) {
            corners.push(previous);
            (corner, slopes) = (previous, ANY_SLOPE);
        }
        let Vec2 { x: run, y: rise } = point - corner;
        slopes = slopes.intersection(Rangef::new((rise - UNSEEN) / run, (rise + UNSEEN) / run));
        previous = point;
    }
    corners.push(previous);
    corners.dedup();
    corners
}

/// The spectrum has its own scale, from its floor at the bottom to full scale at the top.
pub fn spectrum_points(axes: &Axes, levels_db: &[f32]) -> Vec<Pos2> {
    let powers: Vec<f32> = levels_db.iter().map(|level_db| 10f32.powf(level_db / 10.0)).collect();
    let at = |point: usize| {
        // Smoothing in power calms noise and keeps a note's peak in its place.
        let near = |offset| powers[point.saturating_add_signed(offset).min(powers.len() - 1)];
        let weighted = [(-2, 0.1), (-1, 0.25), (0, 0.3), (1, 0.25), (2, 0.1)]
            .map(|(offset, weight)| weight * near(offset));
        let y = axes.rect.top()
            + (axes.rect.height() + 1.0) * 10.0 * weighted.iter().sum::<f32>().log10() / FLOOR_DB;
        pos2(axes.x(spectrum::point_hz(point as f32).into()), y)
    };
    corners_of((0..levels_db.len()).map(at))
}

pub fn stroke(painter: &Painter, points: Vec<Pos2>, width: f32, colour: Color32, style: Style) {
    match style {
        Style::Solid => {
            painter.line(points, (width, colour));
        }
        Style::Dashed => painter.extend(Shape::dashed_line(&points, (width, colour), 6.0, 4.0)),
        Style::Dotted => painter.extend(Shape::dotted_line(&points, colour, 4.5, 0.65 * width)),
    }
}

/// Fills between a line and a level one.
pub fn fill(painter: &Painter, points: &[Pos2], base_y: f32, colour: Color32) {
    // A stretch that crossed the level line would be filled on its wrong side too, so it is split there.
    let mut split = Vec::from_iter(points.first().copied());
    for (&from, &to) in points.iter().zip(points.iter().skip(1)) {
        if (from.y < base_y) != (to.y < base_y) {
            split.push(from.lerp(to, (base_y - from.y) / (to.y - from.y)));
        }
        split.push(to);
    }
    fade(painter, &split, base_y, |_| colour);
}

/// Fills under a spectrum, more faintly the lower it gets, so that it stays behind the curves.
pub fn glow(painter: &Painter, axes: &Axes, points: &[Pos2], colour: Color32) {
    let height_of = |y: f32| ((axes.rect.bottom() - y) / axes.rect.height()).clamp(0.0, 1.0);
    fade(painter, points, axes.rect.bottom(), |y| colour.gamma_multiply(height_of(y)));
}

fn fade(painter: &Painter, points: &[Pos2], base_y: f32, colour_at: impl Fn(f32) -> Color32) {
    let rung = |point: &Pos2| [*point, pos2(point.x, base_y)].map(|end| (end, colour_at(end.y)));
    painter.add(ladder(points.iter().map(rung)));
}

/// The surface between one pair of points and the next.
fn ladder(rungs: impl Iterator<Item = [(Pos2, Color32); 2]>) -> Mesh {
    let mut mesh = Mesh::default();
    for (index, ends) in (0..).zip(rungs) {
        ends.into_iter().for_each(|(end, colour)| mesh.colored_vertex(end, colour));
        if index > 0 {
            mesh.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
            mesh.add_triangle(2 * index - 1, 2 * index + 1, 2 * index);
        }
    }
    mesh
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_through_the_corners_passes_every_point() {
        let mut random = fastrand::Rng::with_seed(7);
        for roughness in [0.0, 0.05, 1.0, 50.0] {
            let point = |x: f32| pos2(x, 80.0 * (x / 90.0).sin() + roughness * random.f32());
            let points: Vec<Pos2> = (0..700).map(|x| x as f32).map(point).collect();
            let corners = corners_of(points.iter().copied());
            assert_eq!((corners[0], corners.last()), (points[0], points.last()));
            for point in &points[1..] {
                let next = corners.partition_point(|corner| corner.x < point.x);
                let (from, to) = (corners[next - 1], corners[next]);
                let on_line = from.lerp(to, (point.x - from.x) / (to.x - from.x));
                assert!((on_line.y - point.y).abs() < 1.01 * UNSEEN, "{point:?}");
            }
            assert!(roughness > 0.0 || corners.len() < points.len() / 4);
        }
    }
}
