//! Paints a scene and encodes it as PNG.

use ab_glyph::{Font, FontRef, ScaleFont};
use tiny_skia::{Color, LineJoin, Paint, PathBuilder, Pixmap, Rect, Stroke, StrokeDash, Transform};

use super::scene::{Anchor, BACKGROUND, Colour, Line, Scene, Text};

/// Sharp on dense screens.
const SCALE: f32 = 1.5;

pub(super) fn write(scene: &Scene) -> Option<Vec<u8>> {
    let font = FontRef::try_from_slice(damascene_fonts_inter::INTER_VARIABLE).ok()?;
    let mut pixmap = Pixmap::new((scene.size.0 * SCALE) as u32, (scene.size.1 * SCALE) as u32)?;
    pixmap.fill(colour(BACKGROUND, 1.0));
    for line in &scene.lines {
        stroke(&mut pixmap, line);
    }
    for text in &scene.texts {
        typeset(&mut pixmap, &font, text);
    }
    pixmap.encode_png().ok()
}

fn colour([red, green, blue]: Colour, opacity: f32) -> Color {
    Color::from_rgba8(red, green, blue, (opacity * 255.0) as u8)
}

fn stroke(pixmap: &mut Pixmap, line: &Line) {
    let mut path = PathBuilder::new();
    for &(x, y) in &line.points {
        if path.is_empty() { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    let Some(path) = path.finish() else { return };
    let mut paint = Paint::default();
    paint.set_color(colour(line.colour, 1.0));
    let dash = StrokeDash::new(vec![6.0, 4.0], 0.0).filter(|_| line.is_dashed);
    let stroke = Stroke { width: line.width, line_join: LineJoin::Round, dash, ..Stroke::default() };
    pixmap.stroke_path(&path, &paint, &stroke, Transform::from_scale(SCALE, SCALE), None);
}

fn typeset(pixmap: &mut Pixmap, font: &FontRef, text: &Text) {
    // A size is the em, as in SVG; the font's own scale is its whole line height.
    let font =
        font.as_scaled(text.size * SCALE * font.height_unscaled() / font.units_per_em().unwrap_or(1000.0));
    let width: f32 = text.text.chars().map(|c| font.h_advance(font.glyph_id(c))).sum();
    let mut x = text.at.0 * SCALE
        - match text.anchor {
            Anchor::Start => 0.0,
            Anchor::Middle => width / 2.0,
            Anchor::End => width,
        };
    let mut paint = Paint { anti_alias: false, ..Paint::default() };
    for character in text.text.chars() {
        let mut glyph = font.scaled_glyph(character);
        glyph.position = (x, (text.at.1 * SCALE).round()).into();
        x += font.h_advance(glyph.id);
        let Some(outline) = font.outline_glyph(glyph) else { continue };
        let corner = outline.px_bounds().min;
        outline.draw(|column, row, coverage| {
            if let Some(pixel) = Rect::from_xywh(corner.x + column as f32, corner.y + row as f32, 1.0, 1.0) {
                paint.set_color(colour(text.colour, coverage));
                pixmap.fill_rect(pixel, &paint, Transform::identity(), None);
            }
        });
    }
}
