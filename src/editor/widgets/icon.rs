//! Line icons, drawn as paths so that they are sharp at every scale and need no font.

use egui::{Color32, Painter, Pos2, Stroke, vec2};

use crate::filter::BandKind;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Icon {
    Undo,
    Redo,
    Down,
    Right,
    Up,
    Close,
    Plus,
    Check,
    Folder,
    File,
    Search,
    Export,
    Copy,
    Locked,
    Unlocked,
    Power,
    Drive,
    Clock,
    Keyboard,
    Pencil,
    Alert,
    Info,
    Shape(BandKind),
}

/// Draws in units of a point, from the icon's centre.
struct Pen<'a> {
    painter: &'a Painter,
    centre: Pos2,
    stroke: Stroke,
    mirror: f32,
}

impl Pen<'_> {
    fn path(&self, points: impl IntoIterator<Item = (f32, f32)>) -> &Self {
        let points = points.into_iter().map(|(x, y)| self.centre + vec2(x * self.mirror, y));
        self.painter.line(points.collect(), self.stroke);
        self
    }

    /// Degrees run clockwise from three o'clock.
    fn arc(&self, (x, y): (f32, f32), radius: f32, from: f32, to: f32) -> &Self {
        let angles = (0..=20).map(|step| (from + (to - from) * step as f32 / 20.0).to_radians());
        self.path(angles.map(|angle| (x + radius * angle.cos(), y + radius * angle.sin())))
    }

    fn frame(&self, min: (f32, f32), max: (f32, f32)) -> &Self {
        let rect = egui::Rect::from_min_max(self.centre + min.into(), self.centre + max.into());
        self.painter.rect_stroke(rect, 1.5, self.stroke, egui::StrokeKind::Middle);
        self
    }

    fn dot(&self, at: (f32, f32), radius: f32) -> &Self {
        self.painter.circle_filled(self.centre + at.into(), radius, self.stroke.color);
        self
    }

    fn curve(&self, height_at: impl Fn(f32) -> f32) -> &Self {
        self.path((-14..=14).map(|step| (step as f32 / 2.0, -height_at(step as f32 / 2.0))))
    }
}

impl Icon {
    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        use BandKind::{HighPass, HighShelf};
        let mirror = if matches!(self, Self::Redo | Self::Shape(HighShelf | HighPass)) { -1.0 } else { 1.0 };
        let pen = Pen { painter, centre, stroke: Stroke::new(1.4, colour), mirror };
        match self {
            Self::Undo | Self::Redo => pen
                .path([(-2.5, -5.5), (-5.5, -2.5), (-2.5, 0.5)])
                .path([(-5.5, -2.5), (2.0, -2.5)])
                .arc((2.0, 1.25), 3.75, -90.0, 90.0)
                .path([(2.0, 5.0), (-2.0, 5.0)]),
            Self::Down => pen.path([(-3.5, -1.5), (0.0, 2.0), (3.5, -1.5)]),
            Self::Right => pen.path([(-1.5, -3.5), (2.0, 0.0), (-1.5, 3.5)]),
            Self::Up => pen.path([(-4.5, -0.5), (0.0, -5.0), (4.5, -0.5)]).path([(0.0, -5.0), (0.0, 5.5)]),
            Self::Close => pen.path([(-3.5, -3.5), (3.5, 3.5)]).path([(-3.5, 3.5), (3.5, -3.5)]),
            Self::Plus => pen.path([(-4.5, 0.0), (4.5, 0.0)]).path([(0.0, -4.5), (0.0, 4.5)]),
            Self::Check => pen.path([(-4.5, 0.0), (-1.5, 3.0), (4.5, -3.5)]),
            Self::Folder => pen.frame((-6.0, -3.0), (6.0, 5.0)).path([
                (-6.0, -2.0),
                (-6.0, -5.0),
                (-2.0, -5.0),
                (0.0, -3.0),
            ]),
            Self::File => pen
                .frame((-4.5, -6.0), (4.5, 6.0))
                .path([(-2.0, -1.5), (2.0, -1.5)])
                .path([(-2.0, 1.5), (2.0, 1.5)]),
            Self::Search => pen.arc((-1.0, -1.0), 4.3, 0.0, 360.0).path([(2.2, 2.2), (5.8, 5.8)]),
            Self::Export => pen
                .path([(-5.5, 1.0), (-5.5, 5.5), (5.5, 5.5), (5.5, 1.0)])
                .path([(0.0, 2.0), (0.0, -6.0)])
                .path([(-3.0, -3.0), (0.0, -6.0), (3.0, -3.0)]),
            Self::Copy => pen.frame((-2.0, -2.0), (6.0, 6.0)).path([(-5.5, 3.0), (-5.5, -5.5), (3.0, -5.5)]),
            Self::Locked => {
                pen.frame((-4.5, -1.5), (4.5, 5.5)).arc((0.0, -2.5), 2.8, 160.0, 380.0).dot((0.0, 2.0), 1.3)
            }
            Self::Unlocked => pen.frame((-4.5, -1.5), (4.5, 5.5)).arc((0.0, -3.5), 2.8, 140.0, 330.0),
            Self::Power => pen.arc((0.0, 0.5), 5.0, -55.0, 235.0).path([(0.0, -6.0), (0.0, 0.0)]),
            // A wave with its peaks flattened.
            Self::Drive => pen.curve(|x| (-6.5 * (x * 0.67).sin()).clamp(-3.5, 3.5)),
            Self::Clock => pen.arc((0.0, 0.0), 5.7, 0.0, 360.0).path([(0.0, -3.2), (0.0, 0.3), (2.4, 1.8)]),
            Self::Keyboard => [-3.5, 0.0, 3.5]
                .into_iter()
                .fold(&pen, |pen, x| pen.dot((x, -1.5), 0.9))
                .frame((-7.0, -4.5), (7.0, 4.5))
                .path([(-3.0, 1.8), (3.0, 1.8)]),
            Self::Pencil => {
                pen.path([(-5.5, 5.5), (-4.7, 2.2), (3.0, -5.5), (5.5, -3.0), (-2.2, 4.7), (-5.5, 5.5)])
            }
            Self::Alert => pen
                .path([(0.0, 5.5), (-6.5, 5.5), (0.0, -6.0), (6.5, 5.5), (0.0, 5.5)])
                .path([(0.0, -2.0), (0.0, 1.5)])
                .dot((0.0, 3.3), 0.8),
            Self::Info => {
                pen.arc((0.0, 0.0), 6.0, 0.0, 360.0).path([(0.0, -0.5), (0.0, 3.2)]).dot((0.0, -2.7), 0.9)
            }
            Self::Shape(kind) => pen.curve(|x| outline(kind, x)),
        };
    }
}

fn outline(kind: BandKind, x: f32) -> f32 {
    match kind {
        BandKind::Bell => 8.0 * (-x * x / 6.0).exp() - 4.0,
        BandKind::LowShelf | BandKind::HighShelf => -3.5 * (x / 2.0).tanh(),
        BandKind::LowPass | BandKind::HighPass => 3.5 - (x + 1.0).max(0.0).powi(2) / 7.5,
        BandKind::BandPass => 4.0 - x * x / 6.0,
        BandKind::Notch => 3.5 - 8.5 * (-x.abs() / 1.3).exp(),
        BandKind::AllPass => 0.0,
    }
}
