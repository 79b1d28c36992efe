//! Tuning by ear, and the limits that keep a result from its target.

use egui::vec2;
use fiteq::profile::Profile;

use crate::desk::{Desk, assert_near};
use crate::sound::{RATE_HZ, level_db};
use crate::support::{grid_between, largest_gap};

const PRESET: &str =
    "Preamp: -4 dB\nFilter 1: ON PK Fc 3000 Hz Gain 4 dB Q 9\nFilter 2: ON HPQ Fc 15 Hz Q 0.7\n";

fn lift_db(before: &Profile, after: &Profile, freq_hz: f64) -> f64 {
    level_db(after, freq_hz) - level_db(before, freq_hz)
}

fn treble_gap_db(a: &Profile, b: &Profile) -> f64 {
    let levels =
        |profile| Vec::from_iter(grid_between(1000.0, 16_000.0).into_iter().map(|hz| level_db(profile, hz)));
    largest_gap(&levels(a), &levels(b))
}

#[test]
fn bass_is_heard_during_the_drag_leaves_the_treble_and_is_one_undo_step() {
    let mut desk = Desk::fitted();
    desk.click("Band 7 handle");
    let (before, bass) = (desk.profile(), desk.slider("Bass"));
    desk.pull(bass, bass + vec2(30.0, 0.0));
    desk.settle();
    let (dragged, asked_db) =
        (desk.profile(), desk.profile().recipe.as_ref().unwrap().settings.shaping.bass_db);
    // The example's bass is at the cap already.
    assert!(asked_db > 4.0);
    assert_near(lift_db(&before, &dragged, 25.0), asked_db, 0.3);
    assert!(treble_gap_db(&before, &dragged) < 0.05);
    assert!(dragged.peak_db(RATE_HZ) + dragged.preamp_db <= 0.0, "the preamp makes room");
    assert_eq!(dragged.bands.len(), before.bands.len());
    assert_near(dragged.bands[6].band.freq_hz(), before.bands[6].band.freq_hz(), 10.0);

    desk.release();
    assert_eq!(desk.profile(), dragged, "nothing changes when the drag ends");
    assert!(desk.has("Band 7 lock") && !desk.mentions("Fit again"), "the band is still selected");
    desk.click("Undo");
    assert_eq!((desk.profile(), desk.value("Bass").as_str()), (before, "0.0 dB"));
}

#[test]
fn treble_and_tilt_are_followed_too() {
    for (name, freq_hz) in [("Treble", 14_000.0), ("Tilt", 8000.0)] {
        let mut desk = Desk::fitted();
        let (before, slider) = (desk.profile(), desk.slider(name));
        desk.drag(slider, slider - vec2(25.0, 0.0));
        assert!(lift_db(&before, &desk.profile(), freq_hz) < -1.0, "{name}");
    }
}

#[test]
fn edits_by_hand_are_kept_and_the_old_setting_brings_back_the_old_bands() {
    let mut desk = Desk::fitted();
    desk.type_into("Band 8 gain", "-9");
    desk.clicks(&["Band 4 on", "Add band"]);
    desk.type_into("Band 11 gain", "4");
    let edited = desk.profile();
    desk.type_into("Bass", "3");
    let tuned = desk.profile();
    assert_near(lift_db(&edited, &tuned, 25.0), 3.0, 0.2);
    assert_near(tuned.bands[7].band.gain_db(), -9.0, 0.02);
    assert!(treble_gap_db(&edited, &tuned) < 0.05);
    assert_eq!((tuned.bands.len(), tuned.bands[3]), (11, edited.bands[3]));

    desk.type_into("Tilt", "-0.5");
    desk.type_into("Bass", "0");
    desk.type_into("Tilt", "0");
    assert_eq!(desk.profile(), edited);
}

#[test]
fn an_imported_preset_is_tuned_from_the_middle_of_the_sliders() {
    let mut desk = Desk::fitted();
    desk.type_into("Bass", "2");
    desk.write("preset.txt", PRESET);
    desk.pick("Open…", "preset.txt");
    desk.clicks(&["Import", "More measurement options", "Remove all"]);
    let imported = desk.profile();
    assert_eq!(desk.value("Bass"), "0.0 dB");
    desk.type_into("Bass", "6");
    desk.type_into("Treble", "-3");
    let tuned = desk.profile();
    for (freq_hz, wanted_db) in [(30.0, 6.0), (105.0, 3.0), (1000.0, 0.0), (3000.0, 0.0), (10_000.0, -1.5)] {
        assert_near(lift_db(&imported, &tuned, freq_hz), wanted_db, 0.3);
    }
    assert_eq!(tuned.bands[1], imported.bands[1]);
    assert_near(desk.player.gain_db(40.0), level_db(&tuned, 40.0) + tuned.preamp_db, 0.05);
    assert!(tuned.peak_db(RATE_HZ) + tuned.preamp_db <= 0.01);
}

#[test]
fn each_bank_has_the_sliders_where_its_own_preset_is() {
    let mut desk = Desk::new();
    desk.write("preset.txt", PRESET);
    desk.pick("Open…", "preset.txt");
    desk.clicks(&["Import", "B"]);
    desk.type_into("Bass", "6");
    desk.click("A");
    assert_eq!(desk.value("Bass"), "0.0 dB");
    desk.clicks(&["Copy A to B", "B"]);
    assert_eq!(desk.value("Bass"), "0.0 dB");
}

#[test]
fn both_sides_of_a_pair_are_tuned() {
    let mut desk = Desk::with_pair(fiteq::editor::DEFAULT_SIZE);
    let before = desk.profile();
    desk.type_into("Bass", "-4");
    for side in [fiteq::filter::Channel::Left, fiteq::filter::Channel::Right] {
        let [from, to] =
            [&before, &desk.profile()].map(|profile| profile.response_db(side, &[25.0], RATE_HZ)[0]);
        assert_near(to - from, -4.0, 0.2);
    }
    assert_eq!(desk.profile().bands.len(), 20);
}

#[test]
fn a_limit_that_the_user_set_holds_and_says_what_it_costs() {
    let mut desk = Desk::fitted();
    desk.click("Fit settings");
    desk.type_into("Largest boost", "6");
    desk.clicks(&["Fit settings", "Fit to target"]);
    desk.type_into("Bass", "6");
    assert!(desk.profile().peak_db(RATE_HZ) < 7.3);
    let gap = desk.says("Boost limit: −");
    assert!(gap.starts_with("Boost limit: −8.") || gap.starts_with("Boost limit: −9."), "{gap}");

    desk.click("Raise the boost limit");
    assert!(desk.profile().peak_db(RATE_HZ) > 13.0 && !desk.mentions("Boost limit"));
    desk.says("Furthest from target: ");
    assert!(desk.profile().report().unwrap().channels[0].largest_gap_db.abs() < 1.0);
    desk.click("Undo");
    desk.says(&gap);
}

#[test]
fn too_few_bands_are_named_but_not_for_what_the_user_edited() {
    let mut desk = Desk::fitted();
    desk.click("Raise the boost limit");
    desk.type_into("Bands", "2");
    desk.clicks(&["Fit to target", "Raise the band count"]);
    assert_eq!((desk.value("Bands").as_str(), desk.profile().bands.len()), ("7", 7));
    desk.type_into("Band 3 gain", "-15");
    assert!(desk.says("Furthest from target").contains("−1") && !desk.mentions("Band count"));
}
