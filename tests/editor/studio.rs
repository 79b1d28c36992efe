//! The Studio tab.

use egui::vec2;
use fiteq::document::params::PhaseChoice;
use fiteq::filter::{self, Band, BandKind};
use fiteq::formats::Audio;

use crate::desk::{Desk, assert_near};
use crate::sound::{RATE_HZ, filtered, level_db, pink_noise, rms_db, sine};

fn tool(name: &str) -> Desk {
    let mut desk = Desk::new();
    desk.clicks(&["Studio", name]);
    desk
}

#[test]
fn phase_and_analog_matching_are_set_and_the_latency_is_shown() {
    let mut desk = tool("Phase");
    desk.says("No latency");
    for (name, phase) in [("Natural", PhaseChoice::Natural), ("Linear", PhaseChoice::Linear)] {
        desk.click(name);
        assert!(desk.params.phase.value() == phase);
        let shown_ms: f64 = desk.says("ms of latency").split(' ').next().unwrap().parse().unwrap();
        let frames = desk.params.latency_frames(RATE_HZ);
        assert_near(shown_ms, frames as f64 * 1000.0 / RATE_HZ, 0.5);
    }
    desk.click("Analog-matched tone bands");
    assert!(desk.params.analog_matched.value());
}

#[test]
fn a_dynamic_band_cuts_loud_sound_shows_its_gain_and_is_named_in_exports() {
    let mut desk = tool("Dynamics");
    desk.click("Add a dynamic band");
    for (label, text) in [("Threshold", "-50"), ("Range", "-8"), ("Attack", "5"), ("Release", "80")] {
        desk.type_into(label, text);
    }
    let tone = &desk.params.tone[0];
    [(&tone.attack, 5.0), (&tone.release, 80.0)]
        .into_iter()
        .for_each(|(param, ms)| assert_near(param.value(), ms, 0.01));
    let loud = sine(3000.0, 0.5, 1.0);
    assert_near(rms_db(&desk.play(&loud, &[])[24_000..]) - rms_db(&loud), -8.0, 0.3);
    desk.says("Gain now: −8.0 dB");
    let live = desk.on_graph(3000.0, -8.0);
    let is_marker =
        |shape: &egui::Shape| matches!(shape, egui::Shape::Circle(dot) if dot.center.distance(live) < 2.0);
    assert!(desk.ui.output().shapes.iter().any(|clipped| is_marker(&clipped.shape)));

    desk.click("Sidechain");
    assert_near(rms_db(&desk.play(&loud, &[])[36_000..]) - rms_db(&loud), 0.0, 0.3);
    desk.click("Export…");
    desk.says("cannot carry dynamics");
}

#[test]
fn match_eq_finds_the_difference_from_the_sidechain_or_a_file() {
    let known =
        [Band::clamped(BandKind::Bell, 300.0, -5.0, 1.0), Band::clamped(BandKind::Bell, 4000.0, 4.0, 1.5)];
    let (input, reference) = (pink_noise(1, 20.0), filtered(&known, &pink_noise(2, 20.0)));
    for from_file in [false, true] {
        let mut desk = tool("Match EQ");
        if from_file {
            desk.write(
                "reference.wav",
                Audio::new(RATE_HZ as u32, vec![reference.clone(); 2]).to_wav().unwrap(),
            );
            desk.click("Reference source");
            desk.pick("A WAV file…", "reference.wav");
        }
        desk.click("Listen");
        desk.play(&input, if from_file { &[] } else { &reference });
        desk.click("Fit to reference");
        let freqs_hz = [100.0, 300.0, 1000.0, 4000.0, 12_000.0];
        for (freq_hz, wanted_db) in freqs_hz.into_iter().zip(filter::response_db(&known, &freqs_hz, RATE_HZ))
        {
            assert_near(level_db(&desk.profile(), freq_hz), wanted_db, 0.5);
        }
        desk.click("Correction");
        assert!(desk.has("Band 1 gain"), "the result is ordinary bands");
        desk.click("Undo");
        assert!(desk.profile().bands.is_empty());
    }
}

#[test]
fn match_eq_says_when_the_sidechain_is_silent() {
    let mut desk = tool("Match EQ");
    desk.click("Listen");
    desk.play(&pink_noise(1, 3.0), &[]);
    desk.click("Fit to reference");
    desk.says("The sidechain is silent");
    assert!(desk.profile().bands.is_empty());
}

#[test]
fn a_drawn_curve_becomes_bands() {
    let mut desk = tool("Draw");
    desk.click("Start drawing");
    let path = [(100.0, 0.0), (400.0, 6.0), (1600.0, 0.0), (4000.0, -4.0), (10_000.0, 0.0)];
    for pair in path.windows(2) {
        desk.drag(desk.on_graph(pair[0].0, pair[0].1), desk.on_graph(pair[1].0, pair[1].1) + vec2(1.0, 0.0));
    }
    assert!(desk.profile().bands.is_empty());
    desk.click("Fit to drawing");
    for (freq_hz, drawn_db) in [(40.0, 0.0), (200.0, 3.0), (400.0, 6.0), (800.0, 3.0), (4000.0, -4.0)] {
        assert_near(level_db(&desk.profile(), freq_hz), drawn_db, 0.5);
    }
}

fn draw(desk: &mut Desk, path: &[(f32, f32)]) {
    desk.clicks(&["Studio", "Draw", "Start drawing"]);
    for pair in path.windows(2) {
        desk.drag(desk.on_graph(pair[0].0, pair[0].1), desk.on_graph(pair[1].0, pair[1].1) + vec2(1.0, 0.0));
    }
    desk.click("Fit to drawing");
}

#[test]
fn one_drawn_bump_is_one_band() {
    let pointed = [(400.0, 0.0), (1000.0, 6.0), (2500.0, 0.0)];
    let round =
        [(60.0, 0.0), (90.0, -2.0), (130.0, -7.5), (160.0, -9.0), (200.0, -7.8), (290.0, -2.2), (420.0, 0.0)];
    for (path, top_hz, top_db) in [(&pointed[..], 1000.0, 6.0), (&round, 160.0, -9.0)] {
        let mut desk = Desk::new();
        draw(&mut desk, path);
        let [only] = desk.profile().bands[..] else { panic!("{:?}", desk.profile().bands) };
        assert_near(only.band.freq_hz(), top_hz, 0.1 * top_hz);
        assert_near(only.band.gain_db(), top_db, 1.0);
    }
}

#[test]
fn a_bump_that_is_drawn_on_a_fit_is_one_more_band() {
    let mut desk = Desk::fitted();
    let fitted = desk.profile();
    let on_the_eq =
        |(freq_hz, above_db): (f64, f64)| (freq_hz as f32, (level_db(&fitted, freq_hz) + above_db) as f32);
    draw(&mut desk, &[(300.0, 0.0), (430.0, 5.0), (620.0, 0.0)].map(on_the_eq));
    let drawn = desk.profile();
    assert_eq!(drawn.bands.len(), fitted.bands.len() + 1);
    for (freq_hz, above_db, within_db) in [(40.0, 0.0, 0.2), (430.0, 5.0, 1.0), (5900.0, 0.0, 0.2)] {
        assert_near(level_db(&drawn, freq_hz) - level_db(&fitted, freq_hz), above_db, within_db);
    }
}

#[test]
fn a_resonance_is_named_cut_by_one_click_and_undone_by_one() {
    let mut desk = tool("Resonances");
    desk.play(&pink_noise(3, 10.0), &[]);
    desk.says("No resonance stands out");
    desk.clicks(&["Start over", "Kind of sound", "Vocals"]);
    desk.play(&filtered(&[Band::clamped(BandKind::Bell, 300.0, 12.0, 8.0)], &pink_noise(4, 10.0)), &[]);
    let cut = desk.says("Cut Mud at");
    desk.click(&cut);
    assert!(desk.player.gain_db(300.0) < -6.0);
    desk.click(&cut);
    assert!(!desk.params.tone[1].on.value(), "a second click adds no second cut");
    desk.click("Undo");
    assert_near(desk.player.gain_db(300.0), 0.0, 0.01);
}
