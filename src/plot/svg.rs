//! Writes a scene as SVG.

use super::scene::{Anchor, BACKGROUND, Colour, Line, Scene, Text};

pub(super) fn write(scene: &Scene) -> String {
    let (width, height) = scene.size;
    let elements: String = scene.lines.iter().map(line).chain(scene.texts.iter().map(text)).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"Inter, sans-serif\" stroke-linejoin=\"round\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"{}\"/>\n{elements}</svg>\n",
        hex(BACKGROUND)
    )
}

fn line(line: &Line) -> String {
    let points: Vec<String> = line.points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    let (points, colour, width) = (points.join(" "), hex(line.colour), line.width);
    let dashes = if line.is_dashed { " stroke-dasharray=\"6 4\"" } else { "" };
    format!(
        "<polyline fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"{dashes} points=\"{points}\"/>\n"
    )
}

fn text(text: &Text) -> String {
    let anchor = match text.anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let escaped = text.text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    let ((x, y), size, colour) = (text.at, text.size, hex(text.colour));
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" font-size=\"{size}\" fill=\"{colour}\" text-anchor=\"{anchor}\">{escaped}</text>\n"
    )
}

fn hex([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
