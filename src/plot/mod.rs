//! Draws a report: one panel for each channel or input, as SVG or PNG.

mod chart;
mod panels;
mod png;
mod scene;
mod spinorama;
mod svg;
mod time;

#[doc(hidden)]
pub use self::chart::{Axis, Chart, Role, Trace};
use self::scene::Scene;
#[doc(hidden)]
pub use self::spinorama::speaker_charts;
#[doc(hidden)]
pub use self::time::time_charts;
use crate::fit::{Report, Spinorama, TimeReport};
use crate::profile::Profile;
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

/// A loudspeaker's CEA-2034 curves, without and with a profile's bands, as an SVG document.
pub fn speaker_svg(spinorama: &Spinorama, profile: &Profile, title: &str) -> String {
    svg::write(&Scene::of(speaker_charts(spinorama, profile), title))
}

/// The same as a PNG file's bytes.
pub fn speaker_png(spinorama: &Spinorama, profile: &Profile, title: &str) -> std::io::Result<Vec<u8>> {
    drawn(&Scene::of(speaker_charts(spinorama, profile), title))
}

/// Each speaker's impulse, step and group delay before and after, and the parts of its response, as an SVG document.
pub fn time_svg(report: &TimeReport, title: &str) -> String {
    svg::write(&Scene::of(report.channels.iter().flat_map(time_charts).collect(), title))
}

/// The same as a PNG file's bytes.
pub fn time_png(report: &TimeReport, title: &str) -> std::io::Result<Vec<u8>> {
    drawn(&Scene::of(report.channels.iter().flat_map(time_charts).collect(), title))
}

fn scene_of(report: &Report, title: &str) -> Scene {
    Scene::of(report.channels.iter().map(panels::of_channel).collect(), title)
}

fn scene_of_system(report: &SystemReport, title: &str) -> Scene {
    Scene::of(report.inputs.iter().map(|input| panels::of_input(input, &report.target_db)).collect(), title)
}

fn drawn(scene: &Scene) -> std::io::Result<Vec<u8>> {
    png::write(scene).ok_or_else(|| std::io::Error::other("the plot could not be drawn"))
}
