//! Undo, comparing, levels, and what is kept between projects.

use egui::{Key, Modifiers, vec2};
use fiteq::profile::Profile;

use crate::bands::with_band;
use crate::desk::{Desk, assert_near, example};
use crate::sound::{pink_noise, rms_db};

#[test]
fn undo_and_redo_walk_through_fits_edits_and_parameters() {
    let mut desk = Desk::fitted();
    let fitted = desk.profile();
    desk.type_into("Band 2 Q", "3");
    let edited = desk.profile();
    desk.type_into("Output", "-6");

    desk.click("Undo");
    assert_near(desk.params.output_gain.value(), 0.0, 1e-4);
    assert_eq!(desk.profile(), edited);
    desk.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(desk.profile(), fitted);
    desk.click("Undo");
    assert_eq!(*desk.profile(), Profile::default());
    desk.clicks(&["Redo"; 3]);
    assert_eq!(desk.profile(), edited);
    assert_near(desk.params.output_gain.value(), -6.0, 1e-4);
}

#[test]
fn every_change_of_profile_marks_the_project() {
    let mut desk = Desk::fitted();
    for clicks in [&["Band 1 on"][..], &["Undo"], &["Copy A to B"], &["Profile", "Clear the correction"]] {
        let marks = desk.daw.record().marks;
        desk.clicks(clicks);
        assert!(desk.daw.record().marks > marks, "{clicks:?}");
    }
}

#[test]
fn a_and_b_hold_two_profiles() {
    let mut desk = with_band("Correction");
    desk.type_into("Band 1 gain", "-6");
    desk.clicks(&["Copy A to B", "B"]);
    desk.type_into("Band 1 gain", "-2");
    assert_near(desk.player.gain_db(1000.0), -2.0, 0.01);
    desk.click("A");
    assert_near(desk.player.gain_db(1000.0), -6.0, 0.01);
    assert_eq!(desk.value("Band 1 gain"), "−6.0 dB");
}

#[test]
fn bypass_is_dry_and_can_match_the_level() {
    let mut desk = Desk::fitted();
    let noise = pink_noise(1, 4.0);
    let loudness = |desk: &mut Desk| rms_db(&desk.play(&noise, &[])[48_000..]) - rms_db(&noise[48_000..]);
    let with_eq_db = loudness(&mut desk);
    assert!(with_eq_db < -3.0);
    desk.clicks(&["Match level", "Bypass"]);
    assert_near(loudness(&mut desk), 0.0, 0.01);
    desk.click("Match level");
    assert!(loudness(&mut desk) < with_eq_db / 2.0);
    assert_near(desk.player.gain_db(50.0), desk.player.gain_db(3000.0), 0.01);
}

#[test]
fn the_output_controls_set_their_parameters() {
    let mut desk = Desk::new();
    let amount = desk.slider("Amount");
    desk.drag(amount, amount - vec2(400.0, 0.0));
    desk.type_into("Balance", "R 40");
    desk.clicks(&["Skip in bounces", "Auto preamp"]);
    let params = &desk.params;
    assert_eq!(
        (params.amount.value(), params.dry_offline.value(), params.auto_preamp.value()),
        (0.0, true, false)
    );
    assert_near(params.balance.value(), 40.0, 1e-3);
    assert_eq!(desk.daw.gestures(&params.amount), 1);
}

#[test]
fn a_profile_is_named_and_saved_by_mouse_and_loads_in_another_instance() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Profile", "Save or delete profiles…", "On-screen keys for Profile name", "Clear"]);
    desk.clicks(&["Key h", "Key d", "Space", "Key 6", "Done", "Save"]);
    assert_eq!(Profile::from_document(&desk.read(".config/profiles/hd 6.fiteq")).unwrap(), *desk.profile());

    let mut other = desk.neighbour();
    other.clicks(&["Profile", "Load hd 6"]);
    assert_eq!(other.profile(), desk.profile());
    other.says("Preference");
    other.clicks(&["Profile", "Save or delete profiles…", "Delete hd 6", "Delete for good"]);
    assert!(!desk.path(".config/profiles/hd 6.fiteq").exists());
}

#[test]
fn stored_files_that_cannot_be_read_are_reported_and_kept() {
    let desk = Desk::new();
    let newer = r#"{"fiteq_editor": 999, "recent": []}"#;
    desk.write(".config/startup.fiteq", "garbage");
    desk.write(".config/editor.json", newer);
    desk.write("model.txt", example("in-ear.txt"));
    let mut other = desk.neighbour();
    other.says("profile for new instances did not load");
    other.click("Open measurement");
    other.says("is from a newer FitEQ");
    other.clicks(&["model.txt", "Open", "Fit to target", "Profile", "Use this in every new instance"]);
    assert_eq!(
        [".config/editor.json", ".config/startup.kept-1.fiteq"].map(|name| desk.read(name)),
        [newer, "garbage"]
    );
}

#[test]
fn recent_files_are_offered_in_every_instance() {
    let mut desk = Desk::new();
    desk.write("deep/down/model.txt", example("in-ear.txt"));
    desk.clicks(&["Open measurement", "deep", "down", "model.txt", "Open"]);
    let mut other = desk.neighbour();
    other.clicks(&["Open…", "Recent model.txt", "Fit to target"]);
    assert_eq!(other.profile().name, "model");
}

#[test]
fn the_first_version_of_the_editors_settings_still_reads() {
    let desk = Desk::new();
    desk.write(".config/editor.json", include_str!("../../fixtures/stored/editor-1.json"));
    let mut other = desk.neighbour();
    other.click("Open…");
    assert!(other.has("Recent Model L.txt") && other.has("Recent preset.txt"));
}

#[test]
fn a_project_that_the_host_loads_shows_at_once() {
    let mut desk = Desk::new();
    let mut recipe = fiteq::examples::in_ear();
    recipe.settings.shaping.bass_db = 2.0;
    let (profile, _) = Profile::fit(&recipe, &[], &Default::default()).unwrap();
    desk.put(profile);
    desk.settle();
    assert_eq!([desk.value("Target"), desk.value("Bass")], [recipe.target.label(), "+2.0 dB"]);
    assert!(desk.has("Band 10 handle"));
}
