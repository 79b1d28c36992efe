//! Draws a report: one panel for each channel or input, as SVG or PNG.

mod panels;
mod png;
mod scene;
mod svg;

use self::panels::Panel;
use self::scene::Scene;
use crate::fit::Report;
use crate::system::SystemReport;

/// The report as an SVG document.
pub fn svg(report: &Report, title: &str) -> String {
    svg::write(&scene_of(report, title))
}

/// The report as a PNG file's bytes.
pub fn png(report: &Report, title: &str) -> std::io::Result<Vec<u8>> {
    drawn(&scene_of(report, title))
}

/// A system's report as an SVG document: each input before and after, at every seat.
pub fn system_svg(report: &SystemReport, title: &str) -> String {
    svg::write(&scene_of_system(report, title))
}

/// The same as a PNG file's bytes.
pub fn system_png(report: &SystemReport, title: &str) -> std::io::Result<Vec<u8>> {
    drawn(&scene_of_system(report, title))
}

fn scene_of(report: &Report, title: &str) -> Scene {
    Scene::of(report.channels.iter().map(Panel::of_channel).collect(), title)
}

fn scene_of_system(report: &SystemReport, title: &str) -> Scene {
    Scene::of(report.inputs.iter().map(|input| Panel::of_input(input, &report.target_db)).collect(), title)
}

fn drawn(scene: &Scene) -> std::io::Result<Vec<u8>> {
    png::write(scene).ok_or_else(|| std::io::Error::other("the plot could not be drawn"))
}
