//! What the graph shows, and when the editor draws at all.

mod limiter;
mod linear_phase;
mod mixing;

use std::time::Duration;

use egui::{Color32, Pos2, Shape, vec2};
use egui_kittest::kittest::NodeT;
use fiteq::editor::{DEFAULT_SIZE, SMALLEST_SIZE};

use crate::desk::{Desk, assert_near};
use crate::sound::{level_db, sine};

const SPECTRUM: Color32 = Color32::from_rgb(0x4f, 0xb8, 0x9c);

/// One figure of the read-out, with the pointer at a frequency.
pub fn read_out(desk: &mut Desk, freq_hz: f32, name: &str) -> Option<f64> {
    desk.hover(desk.on_graph(freq_hz, -9.0));
    desk.step();
    let text = desk.says("Read-out").replace('−', "-");
    text.split(", ").find_map(|part| part.strip_prefix(name)?.trim_end_matches("dB").trim().parse().ok())
}

#[test]
fn the_read_out_gives_each_curve_raw_or_relative_to_the_target() {
    let mut desk = Desk::fitted();
    let read = |desk: &mut Desk| {
        ["Measured", "Target", "Result", "EQ"].map(|name| read_out(desk, 3000.0, name).unwrap())
    };
    let [measured, target, result, eq] = read(&mut desk);
    assert_near(eq, level_db(&desk.profile(), 3000.0), 0.15);
    assert_near(result, measured + eq, 0.11);
    assert!(target > 5.0, "the ear's own gain");

    desk.click("Relative");
    let relative = read(&mut desk);
    assert_near(relative[0], measured - target, 0.11);
    assert_eq!((relative[1], relative[3]), (0.0, eq));
}

#[test]
fn the_total_curve_is_what_is_heard() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Tone", "Add band", "Auto preamp"]);
    desk.type_into("Tone band 1 gain", "-5");
    desk.type_into("Amount", "50");
    let preamp_db: f64 =
        desk.says("Preamp now").replace('−', "-").split(' ').nth(2).unwrap().parse().unwrap();
    for freq_hz in [60.0, 1000.0, 3000.0] {
        let shown_db = read_out(&mut desk, freq_hz, "EQ").unwrap();
        assert_near(desk.player.gain_db(freq_hz.into()), shown_db + preamp_db, 0.2);
    }
}

#[test]
fn the_legend_hides_and_shows_each_curve() {
    let mut desk = Desk::fitted();
    desk.click("Band 2 handle");
    for name in ["Measured", "Target", "Result", "EQ", "Band"] {
        let (toggle, shapes) = (format!("Show {name}"), |desk: &Desk| curves(desk).count());
        let shown = shapes(&desk);
        desk.click(&toggle);
        assert!(name == "Target" || shapes(&desk) < shown, "{name}");
        assert_eq!(read_out(&mut desk, 700.0, name), None);
        desk.click(&toggle);
        assert_eq!(shapes(&desk), shown, "{name}");
    }
}

/// The long lines on the screen.
fn curves(desk: &Desk) -> impl Iterator<Item = &egui::epaint::PathShape> {
    desk.ui.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
        Shape::Path(path) if path.visual_bounding_rect().width() > 300.0 => Some(path),
        _ => None,
    })
}

/// The highest point of the spectrum after the EQ.
fn spectrum_top(desk: &Desk) -> Option<Pos2> {
    let is_spectrum = |path: &&egui::epaint::PathShape| {
        path.stroke.color == egui::epaint::ColorMode::Solid(SPECTRUM.gamma_multiply(0.4))
    };
    curves(desk).find(is_spectrum)?.points.iter().copied().min_by(|a, b| a.y.total_cmp(&b.y))
}

#[test]
fn the_spectrum_peaks_at_the_note_that_is_playing() {
    let mut desk = Desk::new();
    desk.play(&sine(440.0, 0.25, 1.0), &[]);
    assert_near(spectrum_top(&desk).unwrap().x, desk.on_graph(440.0, 0.0).x.into(), 4.0);
    desk.click("Show Spectrum");
    assert!(spectrum_top(&desk).is_none());
}

#[test]
fn the_meter_reads_the_output_and_the_clip_light_holds_until_clicked() {
    let mut desk = Desk::new();
    desk.play(&sine(1000.0, 0.5, 0.5), &[]);
    assert_near(desk.node("Output meter").accesskit_node().numeric_value().unwrap(), -6.02, 0.05);
    desk.type_into("Output", "9");
    desk.play(&sine(1000.0, 0.5, 0.5), &[]);
    (0..200).for_each(|_| desk.step());
    desk.click("Output clipped");
    assert!(desk.has("Output meter"));
}

#[test]
fn nothing_is_analysed_while_the_window_is_closed() {
    let crate::desk::Desk { ui, document, mut player, .. } = Desk::new();
    ui.into_state().detach();
    player.process(&sine(1000.0, 0.5, 0.05), &[]);
    let mut frames = 0;
    document.monitor.drain(|_| frames += 1);
    assert_eq!(frames, 0);
}

#[test]
fn with_no_audio_and_no_input_the_editor_does_not_repaint() {
    let rests = |desk: &mut Desk, after: &str| {
        (0..400).for_each(|_| desk.step());
        assert_eq!(desk.repaint_delay(), Duration::MAX, "after {after}: {:?}", desk.ui.ctx.repaint_causes());
    };
    let mut desk = Desk::new();
    rests(&mut desk, "opening");
    for label in [
        "Try an example",
        "Fit to target",
        "Copy A to B",
        "Studio",
        "Resonances",
        "Export…",
        "Close dialog",
        "Find…",
    ] {
        desk.click(label);
        rests(&mut desk, label);
    }
    desk.play(&sine(440.0, 0.25, 0.5), &[]);
    assert_eq!(desk.repaint_delay(), Duration::ZERO);
    rests(&mut desk, "the music stopped");
}

#[test]
fn the_corner_resizes_the_window_but_not_below_the_smallest_size() {
    let mut desk = Desk::new();
    desk.drag_corner(vec2(80.0, -40.0));
    assert_eq!(desk.ui.ctx.content_rect().size(), DEFAULT_SIZE + vec2(80.0, -40.0));
    desk.drag_corner(vec2(-600.0, -400.0));
    assert_eq!(desk.ui.ctx.content_rect().size(), SMALLEST_SIZE);
}

#[test]
fn controls_have_names_and_tooltips() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Fit settings", "Band limits", "Target shape"]);
    // This fails on any control that a screen reader could not name.
    desk.ui.check_accessibility();
    let pos = desk.reach("Auto preamp");
    desk.hover(pos);
    (0..90).for_each(|_| desk.step());
    desk.says("so that it cannot clip");
}
