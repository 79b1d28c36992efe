//! Checking by ear: the sine, pink noise, solo, the checks of the two channels, and crossfeed.

use egui::{Key, Modifiers};
use fiteq::editor::SMALLEST_SIZE;
use fiteq::engine::StereoCheck;
use fiteq::filter::Crossfeed;

use crate::desk::{Desk, assert_near};
use crate::sound::{RATE_HZ, level_db, rms_db};
use crate::support::signal::peak_dbfs;
use crate::systems::fit_the_example;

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

/// Clicks through the menu, and closes it.
pub fn choose(desk: &mut Desk, choices: &[&str]) {
    desk.click("Check by ear");
    desk.clicks(choices);
    desk.press(Modifiers::NONE, Key::Escape);
}

#[test]
fn the_button_names_a_check_in_place_and_its_stop_leaves_the_crossfeed() {
    let mut desk = Desk::with_pair(SMALLEST_SIZE);
    let neighbours = |desk: &Desk| ["Add band", "Hide the bands"].map(|label| desk.rect(label));
    let places = neighbours(&desk);
    choose(&mut desk, &["Medium"]);
    assert!(desk.value("Check by ear") == "Crossfeed" && !desk.has("Stop checking"));
    assert_eq!(neighbours(&desk), places);
    for (name, check) in
        [("Mono", StereoCheck::Mono), ("Side", StereoCheck::Side), ("Swap", StereoCheck::Swap)]
    {
        choose(&mut desk, &[name]);
        assert_eq!((desk.params.controls().check, desk.value("Check by ear")), (check, name.into()));
        assert_eq!(neighbours(&desk), places);
    }
    start(&mut desk, "Sine");
    assert!(desk.rect("Sine").top() > desk.rect("Graph").bottom(), "the menu leaves the graph free");
    let window = desk.ui.ctx.content_rect();
    assert!(
        window.contains_rect(desk.rect("Sine").union(desk.rect(&desk.says("unless Skip in bounces is on"))))
    );
    desk.press(Modifiers::NONE, Key::Escape);
    desk.click("Stop checking");
    let controls = desk.params.controls();
    assert_eq!((controls.check, controls.crossfeed), (StereoCheck::Stereo, Crossfeed::Medium));
    assert!(desk.value("Check by ear") == "Crossfeed" && !desk.has("Stop checking"));
}

#[test]
fn undo_takes_back_a_crossfeed_and_leaves_a_check() {
    let mut desk = Desk::new();
    for (name, level) in
        [("Light", Crossfeed::Light), ("Medium", Crossfeed::Medium), ("Strong", Crossfeed::Strong)]
    {
        choose(&mut desk, &[name]);
        assert_eq!(desk.params.controls().crossfeed, level);
    }
    choose(&mut desk, &["Mono"]);
    desk.click("Undo");
    let controls = desk.params.controls();
    assert_eq!((controls.check, controls.crossfeed), (StereoCheck::Mono, Crossfeed::Medium));
}

#[test]
fn a_host_that_hides_its_renders_still_gets_checks_and_crossfeed() {
    let mut desk = Desk::fitted();
    desk.params.signals.hides_renders.raise();
    desk.click("Check by ear");
    let place = desk.rect("Swap");
    desk.clicks(&["Swap", "Light"]);
    assert_eq!(desk.rect("Swap"), place, "the menu stays under the pointer");
    assert!(desk.mentions("so bypass FitEQ first") && !desk.mentions("Skip in bounces"));
    let controls = desk.params.controls();
    assert_eq!((controls.check, controls.crossfeed), (StereoCheck::Swap, Crossfeed::Light));
}

#[test]
fn a_system_has_checks_but_no_crossfeed_and_says_why() {
    let mut desk = Desk::new();
    choose(&mut desk, &["Light"]);
    fit_the_example(&mut desk);
    assert_eq!(desk.value("Check by ear"), "Check by ear");
    desk.clicks(&["Check by ear", "Strong", "Mono"]);
    desk.says("Crossfeed does nothing while a system");
    assert!(desk.value("Check by ear") == "Mono" && desk.has("Stop checking"));
    let controls = desk.params.controls();
    assert_eq!((controls.check, controls.crossfeed), (StereoCheck::Mono, Crossfeed::Light));
}
