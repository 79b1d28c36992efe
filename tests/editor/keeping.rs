//! What the user has set up is neither lost nor applied to the wrong thing.

use egui::{Event, vec2};
use fiteq::filter::Channel;

use crate::bands::with_band;
use fiteq::profile::Profile;

use crate::desk::{Desk, assert_near, example};
use crate::sound::{RATE_HZ, level_db};

fn headroom_db(desk: &Desk) -> f64 {
    desk.profile().safe_preamp_db(RATE_HZ) - desk.profile().preamp_db
}

#[test]
fn a_preamp_set_by_hand_plays_without_auto_preamp() {
    let mut desk = Desk::fitted();
    desk.click("Gain and delay");
    desk.type_into("Preamp", "-20");
    let wanted_db = level_db(&desk.profile(), 1000.0) - 20.0;
    assert_near(desk.player.gain_db(1000.0), wanted_db, 0.01);
    desk.clicks(&["Gain and delay", "Auto preamp"]);
    assert!(!desk.params.auto_preamp.value());
    assert_near(desk.player.gain_db(1000.0), wanted_db, 0.01);
}

#[test]
fn a_refit_keeps_the_headroom_and_the_side_levels_that_were_set_by_hand() {
    let mut desk = Desk::fitted();
    desk.click("Gain and delay");
    desk.type_into("Left gain", "-6");
    desk.type_into("Preamp", "-20");
    let (before, before_db) = (desk.profile(), headroom_db(&desk));
    desk.click("Gain and delay");
    desk.type_into("Bass", "3");
    assert_ne!(desk.profile().bands, before.bands);
    assert_near(headroom_db(&desk), before_db, 0.011);
    assert_eq!(desk.profile().trim_on(Channel::Left).gain_db, -6.0);
}

#[test]
fn a_first_fit_keeps_a_side_level_that_was_set_beside_hand_made_bands() {
    let mut desk = with_band("Correction");
    desk.click("Gain and delay");
    desk.type_into("Left gain", "-10");
    desk.clicks(&["Gain and delay", "More measurement options", "Load the example", "Fit to target"]);
    assert!(desk.profile().recipe.is_some());
    assert_eq!(desk.profile().trim_on(Channel::Left).gain_db, -10.0);
}

#[test]
fn a_number_typed_for_one_dynamic_band_does_not_go_to_the_next() {
    let mut desk = with_band("Tone");
    desk.clicks(&["Studio", "Dynamics"]);
    desk.double_click(desk.on_graph(5000.0, 3.0));
    desk.click("Range");
    desk.send(Event::Text("12".into()));
    desk.tap(desk.rect("Tone band 1 handle").center(), egui::PointerButton::Primary);
    desk.settle();
    assert_eq!(desk.params.tone[0].range.value(), -6.0);
}

#[test]
fn a_refit_of_a_room_adds_the_hand_set_level_to_the_measured_one_once() {
    let mut desk = Desk::new();
    desk.clicks(&["Speakers", "Try an example", "Fit to target", "Gain and delay"]);
    let measured_db = desk.profile().trim_on(Channel::Right).gain_db;
    assert!(measured_db < -1.0);
    desk.type_into("Right gain", "-4");
    desk.clicks(&["Gain and delay", "Fit to target", "Fit to target"]);
    assert_eq!(desk.profile().trim_on(Channel::Right).gain_db, -4.0);
    desk.clicks(&["Fit settings", "Match left and right", "Fit to target"]);
    assert_near(desk.profile().trim_on(Channel::Right).gain_db, -4.0 - measured_db, 1e-9);
}

#[test]
fn a_number_left_without_enter_is_taken_before_the_next_click() {
    let mut desk = with_band("Correction");
    desk.click("Band 1 gain");
    desk.send(Event::Text("-3".into()));
    desk.click("Tone");
    assert_eq!(desk.profile().bands[0].band.gain_db(), -3.0);

    desk.clicks(&["More measurement options", "Load the example", "Fit settings", "Bands"]);
    desk.send(Event::Text("4".into()));
    desk.click("Fit to target");
    assert_eq!(desk.profile().bands.len(), 4);
}

#[test]
fn a_number_that_goes_out_of_sight_while_it_is_typed_is_never_applied() {
    let mut desk = with_band("Correction");
    desk.click("Band 1 gain");
    desk.send(Event::Text("12".into()));
    let flat = desk.profile();
    for profile in [Default::default(), flat.clone()] {
        desk.put(Profile::clone(&profile));
        desk.settle();
    }
    assert_eq!(desk.profile(), flat);
}

#[test]
fn a_band_beyond_the_graphs_edge_keeps_its_gain_when_dragged_sideways() {
    let mut desk = with_band("Correction");
    desk.type_into("Band 1 gain", "-24");
    desk.clicks(&["Graph range", "±6 dB"]);
    let handle = desk.rect("Band 1 handle").center();
    desk.drag(handle, handle + vec2(60.0, 0.0));
    let band = desk.profile().bands[0].band;
    assert!(band.gain_db() == -24.0 && band.freq_hz() > 1400.0, "{band:?}");
}

#[test]
fn measurements_that_are_not_fitted_yet_outlast_the_other_slot_and_come_back_with_undo() {
    let mut desk = Desk::fitted();
    desk.write("reseated.txt", example("over-ear R.txt"));
    desk.clicks(&["Copy A to B", "More measurement options"]);
    desk.pick("Add a side or a reseating…", "reseated.txt");
    desk.click("B");
    assert!(!desk.has("Remove reseated"));
    desk.click("A");
    assert!(desk.has("Remove reseated"));
    desk.says("You still hear the last fit");

    let fitted = desk.profile();
    desk.clicks(&["More measurement options", "Remove all", "Undo"]);
    assert!(desk.has("Remove reseated") && desk.profile() == fitted);
    desk.click("Undo");
    assert!(!desk.has("Remove reseated") && desk.profile() == fitted);
}

#[test]
fn a_calibration_is_stored_with_the_fit_and_can_be_removed_after_reopening() {
    let mut desk = Desk::fitted();
    let plain = desk.profile();
    desk.write("mic.txt", "20 -3\n1000 0\n20000 0\n");
    desk.click("More measurement options");
    desk.pick("Subtract mic calibration…", "mic.txt");
    desk.click("Fit to target");
    assert_ne!(desk.profile().bands, plain.bands);

    let mut reopened = Desk::new();
    let stored = Profile::from_document(&desk.profile().to_document()).unwrap();
    reopened.put(stored);
    reopened.settle();
    reopened.clicks(&["Remove calibration", "Fit to target"]);
    assert_eq!(reopened.profile().bands, plain.bands);
}

#[test]
fn a_drawing_waits_while_another_tab_is_shown() {
    let mut desk = Desk::new();
    desk.clicks(&["Studio", "Draw", "Start drawing"]);
    desk.drag(desk.on_graph(200.0, 4.0), desk.on_graph(2000.0, 4.0));
    desk.clicks(&["Tone", "Studio", "Fit to drawing"]);
    assert_near(level_db(&desk.profile(), 600.0), 4.0, 0.5);
}

#[test]
fn a_calibrations_skipped_lines_are_shown_however_it_is_opened() {
    for buttons in [&["More measurement options", "Subtract mic calibration…"][..], &["Open…"]] {
        let mut desk = Desk::fitted();
        desk.write("mic.txt", "\"Sens Factor =1dB\"\n20 -3\n100 NaN\n1000 0\n20000 0\n");
        desk.clicks(&buttons[..buttons.len() - 1]);
        desk.pick(buttons[buttons.len() - 1], "mic.txt");
        desk.says("Skipped line 3");
    }
}
