//! The Tone tab: presets, the two sets, auto gain, and a band's dynamics and drive.

use egui::{Event, Key, Modifiers};
use fiteq::document::params::{CurveChoice, OversamplingChoice};
use fiteq::document::{Bank, ToneSet};
use fiteq::editor::SMALLEST_SIZE;
use fiteq::engine::{Drive, DriveCurve, Dynamics};

use crate::bands::with_band;
use crate::desk::{Desk, assert_near};

pub const SAVING: [&str; 2] = ["Tone presets", "Save or delete presets…"];

fn tone(desk: &Desk) -> ToneSet {
    ToneSet::of(&desk.params)
}

pub fn save_as(desk: &mut Desk, name: &str) {
    desk.clicks(&SAVING);
    desk.click("Preset name");
    desk.press(Modifiers::COMMAND, Key::A);
    desk.send(Event::Text(name.into()));
    desk.click("Save");
}

#[test]
fn correcting_headphones_meets_none_of_it() {
    let mut desk = Desk::fitted();
    desk.right_click("Band 3 handle");
    assert!(desk.has("Lock"));
    for label in ["Tone presets", "Tone A", "Auto gain", "Dynamic", "Drive"] {
        assert!(!desk.has(label), "{label}");
    }
}

#[test]
fn a_preset_is_saved_loaded_in_another_instance_replaced_and_deleted() {
    let mut desk = with_band("Tone");
    let mut other = desk.neighbour();
    desk.type_into("Tone band 1 gain", "-4");
    save_as(&mut desk, "Vox/lead");
    desk.says("Saved the tone bands as “Vox/lead”");

    other.clicks(&["Tone", "Tone presets", "Load Vox/lead"]);
    assert_near(other.player.gain_db(1000.0), -4.0, 0.01);
    assert!(other.daw.gestures(&other.params.tone[0].gain) == 1 && other.daw.record().open.is_empty());
    other.type_into("Tone band 1 gain", "-6");
    other.clicks(&SAVING);
    other.click("Replace");
    desk.clicks(&["Tone presets", "Load Vox/lead"]);
    assert_eq!(desk.value("Tone band 1 gain"), "−6.0 dB");

    desk.clicks(&SAVING);
    desk.click("Keep both");
    desk.clicks(&SAVING);
    desk.clicks(&["Delete Vox/lead", "Delete for good", "Cancel", "Tone presets"]);
    assert!(desk.has("Load Vox/lead 2") && !desk.has("Load Vox/lead"));
}

#[test]
fn a_starting_point_and_clearing_are_one_step_each() {
    let mut desk = Desk::fitted();
    let profile = desk.profile();
    desk.clicks(&["Tone", "Add band"]);
    let own = tone(&desk);
    desk.clicks(&["Tone presets", "Telephone"]);
    let telephone = tone(&desk);
    assert!(desk.player.gain_db(100.0) < -40.0 && desk.has("Tone band 3 handle"));
    desk.clicks(&["Tone presets", "Clear the tone bands"]);
    assert_eq!((tone(&desk), desk.profile()), (ToneSet::default(), profile));
    desk.click("Undo");
    assert_eq!(tone(&desk), telephone);
    desk.click("Undo");
    assert_eq!(tone(&desk), own);
}

#[test]
fn a_preset_that_cannot_be_read_says_why_until_another_loads() {
    let mut desk = with_band("Tone");
    let before = tone(&desk);
    desk.write(
        ".config/tone-presets/Loud.json",
        "{\"fiteq_tone\": 1, \"bands\": [\n{\"band\": 1, \"gain\": 35}]}",
    );
    desk.clicks(&["Tone presets", "Load Loud"]);
    desk.says("Loud.json, line 2: \"gain\" of band 1 is 35");
    assert_eq!(tone(&desk), before);
    desk.clicks(&["Tone presets", "De-esser"]);
    assert!(!desk.mentions("Loud.json"));
}

#[test]
fn the_two_sets_are_compared_and_copied_apart_from_the_profiles() {
    let mut desk = with_band("Tone");
    desk.type_into("Tone band 1 gain", "-3");
    desk.click("Tone B");
    desk.says("Tone B starts as a copy of Tone A");
    desk.type_into("Tone band 1 gain", "-9");
    assert_near(desk.player.gain_db(1000.0), -9.0, 0.01);
    desk.click("Tone A");
    assert_near(desk.player.gain_db(1000.0), -3.0, 0.01);
    assert!(desk.document.view().bank == Bank::A && desk.daw.record().open.is_empty());
    desk.click("B");
    assert!(desk.is_on("Tone A"));

    desk.clicks(&["Copy to Tone B", "Tone B"]);
    assert_eq!(desk.value("Tone band 1 gain"), "−3.0 dB");
    desk.clicks(&["Undo", "Tone B"]);
    assert_eq!(desk.value("Tone band 1 gain"), "−9.0 dB");
}

#[test]
fn auto_gain_is_a_switch_that_can_be_undone() {
    let mut desk = with_band("Tone");
    desk.click("Auto gain");
    assert!(desk.params.controls().auto_gain);
    desk.click("Undo");
    assert!(!desk.params.controls().auto_gain && desk.has("Tone band 1 handle"));
}

#[test]
fn a_bands_menu_sets_its_dynamics_and_drive_and_fits_the_smallest_window() {
    let mut desk = Desk::sized(SMALLEST_SIZE, 1.0);
    desk.clicks(&["Tone", "Add band", "Add band"]);
    desk.right_click("Tone band 2 handle");
    assert!(!desk.has("4x") && !desk.has("Tone band 2 drive"));
    desk.clicks(&["Dynamic", "Sidechain"]);
    for (label, text) in
        [("Threshold", "-40"), ("Range", "3"), ("Attack", "5"), ("Release", "80"), ("Drive", "9")]
    {
        desk.type_into(label, text);
    }
    desk.clicks(&["Tube", "4x"]);
    desk.says("For all bands. Adds 96 samples of latency.");
    for label in ["Bell", "Delete", "Sidechain", "Release", "Transistor", "8x"] {
        assert!(desk.ui.ctx.content_rect().contains_rect(desk.rect(label)), "{label}");
    }
    let [first, second, ..] = desk.params.controls().tone;
    let dynamics =
        Dynamics { threshold_db: -40.0, range_db: 3.0, attack_ms: 5.0, release_ms: 80.0, sidechain: true };
    assert_eq!((first.dynamics, first.drive, second.dynamics), (None, None, Some(dynamics)));
    assert_eq!(second.drive, Some(Drive { gain_db: 9.0, curve: DriveCurve::Tube }));
    assert_eq!(desk.params.oversampling.value(), OversamplingChoice::FourTimes);
}

#[test]
fn the_table_marks_a_driven_band_and_the_mark_leads_to_its_drive() {
    let mut desk = Desk::new();
    desk.clicks(&["Tone", "Tone presets", "Warm bass"]);
    assert!(!desk.has("Tone band 2 drive"));
    desk.click("Tone band 1 drive");
    desk.type_into("Drive", "0");
    assert!(!desk.has("Tone band 1 drive") && desk.params.controls().tone[0].drive.is_none());
    desk.type_into("Drive", "3");
    assert!(desk.has("Tone band 1 drive"), "the menu has stayed open");

    desk.press(Modifiers::NONE, Key::Escape);
    desk.click("Tone band 2 type");
    assert!(desk.has("Drive") && !desk.has("Threshold"), "a pass cannot be dynamic");
}

#[test]
fn studio_drives_a_band_and_oversampling_can_be_turned_off_after_the_band_has_gone() {
    let mut desk = Desk::new();
    desk.clicks(&["Studio", "Drive"]);
    assert!(!desk.has("2x"));
    desk.clicks(&["Add a driven band", "Tape", "2x"]);
    assert_eq!(
        (desk.params.tone[0].drive.value(), desk.params.tone[0].curve.value()),
        (6.0, CurveChoice::Tape)
    );
    let tab = desk.rect("Studio");
    let is_count = |shape: &egui::Shape| matches!(shape, egui::Shape::Text(text) if text.galley.text() == "2" && tab.contains(text.pos));
    assert!(desk.ui.output().shapes.iter().any(|clipped| is_count(&clipped.shape)), "the tab counts both");

    desk.right_click("Tone band 1 handle");
    desk.clicks(&["Delete", "Off"]);
    assert_eq!(desk.params.oversampling.value(), OversamplingChoice::Off);
}
