//! Draws a report: one panel for each channel, as SVG or PNG.

mod png;
mod scene;
mod svg;

use crate::fit::Report;

/// The report as an SVG document.
pub fn svg(report: &Report, title: &str) -> String {
    svg::write(&scene::Scene::of(report, title))
}

/// The report as a PNG file's bytes.
pub fn png(report: &Report, title: &str) -> std::io::Result<Vec<u8>> {
    png::write(&scene::Scene::of(report, title))
        .ok_or_else(|| std::io::Error::other("the plot could not be drawn"))
}
