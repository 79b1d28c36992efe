//! Checking by ear: the sine, pink noise and solo.

use egui::{Key, Modifiers};

use crate::desk::{Desk, assert_near};
use crate::sound::{RATE_HZ, level_db, rms_db};
use crate::support::signal::peak_dbfs;

fn start(desk: &mut Desk, aid: &str) {
    desk.player.set_offline(false);
    desk.clicks(&["Check by ear", aid]);
}

/// What comes out for silence.
fn listen(desk: &mut Desk, seconds: f64) -> Vec<f32> {
    desk.player.process(&vec![0.0; (seconds * RATE_HZ) as usize], &[])
}

fn settled(desk: &mut Desk) -> Vec<f32> {
    listen(desk, 2.0);
    listen(desk, 1.0)
}

fn frequency_hz(second: &[f32]) -> f64 {
    second.windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count() as f64
}

#[test]
fn the_sine_starts_quietly_follows_the_pointer_and_is_heard_through_the_eq() {
    let mut desk = Desk::fitted();
    start(&mut desk, "Sine");
    assert!(peak_dbfs(&listen(&mut desk, 0.02)) < -60.0);
    desk.press(Modifiers::NONE, Key::Escape);
    for freq_hz in [200.0, 2100.0] {
        desk.hover(desk.on_graph(freq_hz as f32, -9.0));
        let (second, profile) = (settled(&mut desk), desk.profile());
        assert_near(frequency_hz(&second), freq_hz, 2.0);
        assert_near(peak_dbfs(&second), -40.0 + level_db(&profile, freq_hz) + profile.preamp_db, 0.1);
    }
    desk.click("Stop checking");
    assert!(peak_dbfs(&settled(&mut desk)) < -200.0);
}

#[test]
fn every_start_is_quiet_however_loud_the_last_was() {
    let mut desk = Desk::new();
    start(&mut desk, "Pink noise");
    assert_near(rms_db(&settled(&mut desk)), -43.0, 1.0);
    let level = desk.slider("Level");
    desk.drag(level, level + egui::vec2(300.0, 0.0));
    assert_near(rms_db(&settled(&mut desk)), -15.0, 1.0);
    desk.click("Sine");
    assert_near(peak_dbfs(&settled(&mut desk)), -40.0, 0.1);
}

#[test]
fn a_solo_follows_its_band_and_ends_with_the_selection() {
    let mut desk = Desk::fitted();
    desk.player.set_offline(false);
    let whole = [60.0, 2090.0].map(|freq_hz| desk.player.gain_db(freq_hz));
    let profile = desk.profile();
    desk.right_click("Band 6 handle");
    desk.click("Solo");
    assert!(desk.player.gain_db(60.0) < whole[0] - 25.0);
    assert_near(desk.player.gain_db(2090.0), whole[1], 0.2);
    desk.click("Band 1 handle");
    assert!(desk.player.gain_db(60.0) > whole[0] - 2.0 && desk.player.gain_db(2090.0) < whole[1] - 40.0);
    desk.tap(desk.on_graph(400.0, -10.0), egui::PointerButton::Primary);
    desk.settle();
    assert_near(desk.player.gain_db(2090.0), whole[1], 0.01);
    assert_eq!(desk.profile(), profile);
}

#[test]
fn nothing_is_saved_outlasts_the_window_or_reaches_a_render() {
    let mut desk = Desk::fitted();
    let state = desk.document.save().unwrap();
    start(&mut desk, "Pink noise");
    assert!(rms_db(&settled(&mut desk)) > -60.0);
    assert_eq!(desk.document.save().unwrap(), state);
    desk.player.set_offline(true);
    assert!(listen(&mut desk, 0.5).iter().all(|&sample| sample == 0.0));
    desk.settle();
    assert!(!desk.has("Stop checking"));

    desk.player.set_offline(false);
    desk.click("Sine");
    assert!(rms_db(&settled(&mut desk)) > -60.0);
    let mut desk = desk.reopen(|_, _| ());
    assert!(peak_dbfs(&settled(&mut desk)) < -200.0);
}

#[test]
fn a_host_that_hides_its_renders_gets_none() {
    let mut desk = Desk::fitted();
    desk.params.signals.hides_renders.raise();
    desk.click("Check by ear");
    assert!(desk.mentions("plays no test sounds") && !desk.has("Sine"));
    desk.press(Modifiers::NONE, Key::Escape);
    desk.right_click("Band 6 handle");
    assert!(desk.has("Delete") && !desk.has("Solo"));
}
