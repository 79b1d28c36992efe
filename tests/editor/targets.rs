//! Over-ear or in-ear, the list of targets, and headphones apart from speakers.

use crate::desk::{Desk, curve_text, example};

fn unnamed() -> String {
    curve_text(|hz| 80.0 + 9.0 * (-(hz / 3000.0).log2().powi(2)).exp())
}

#[test]
fn where_nothing_is_known_the_form_is_said_to_be_assumed_and_one_click_changes_it() {
    let mut desk = Desk::new();
    desk.write("Model.txt", unnamed());
    desk.drop_files(&["Model.txt"]);
    desk.says("Assumed over-ear");
    desk.click("Over-ear");
    assert!(!desk.mentions("Assumed"));
    desk.click("In-ear");
    assert!(desk.value("Target") == "Harman in-ear 2019" && !desk.mentions("Assumed"));
    desk.clicks(&["Target", "JM-1", "Over-ear"]);
    assert_eq!(desk.value("Target"), "Tilted diffuse field (5128)", "the rig stays");
}

#[test]
fn a_folder_a_name_or_a_heading_chooses_the_target_and_is_credited() {
    let mut desk = Desk::new();
    let files = [
        ("IEMs/data/A.txt", "", "Harman in-ear 2019", "An in-ear, as the folder says."),
        ("IEMs/B over-ear.txt", "", "Harman over-ear 2018", "An over-ear, as the file's name says."),
        ("C.txt", "* An in-ear monitor\n", "Harman in-ear 2019", "An in-ear, as the file says."),
        ("in-ear/Bruel & Kjaer 4620/D.txt", "", "JM-1", "An in-ear, as the folder says."),
        ("711 in-ear/E.txt", "", "Harman in-ear 2019", "An in-ear, as the folder says."),
        ("G.txt", "* On ear simulator, with an in-ear microphone\n", "Harman in-ear 2019", "Assumed in-ear"),
        ("Austin Early/F.txt", "", "Harman in-ear 2019", "Assumed in-ear"),
    ];
    for (name, heading, target, note) in files {
        desk.write(name, heading.to_owned() + &unnamed());
        desk.drop_files(&[name]);
        assert_eq!(desk.value("Target"), target, "{name}");
        desk.says(note);
    }
}

#[test]
fn targets_are_grouped_by_rig() {
    let mut desk = Desk::new();
    desk.click("Target");
    let order = [
        "For GRAS rigs",
        "Harman over-ear 2013",
        "For 711 couplers",
        "AutoEq in-ear",
        "For the B&K 5128",
        "JM-1",
        "Tilted diffuse field (5128)",
        "For any rig",
        "Flat",
    ];
    assert!(order.map(|label| desk.rect(label).top()).is_sorted_by(|above, below| above < below));
}

#[test]
fn the_preference_before_belongs_to_the_headphone() {
    let before = |desk: &Desk| desk.says("Preference: ").split(',').next().unwrap().to_owned();
    let mut desk = Desk::new();
    desk.write("Model.txt", example("in-ear.txt"));
    desk.drop_files(&["Model.txt"]);
    desk.click("Fit to target");
    let first = before(&desk);
    desk.type_into("Bass", "6");
    assert_eq!(before(&desk), first);
    for target in ["AutoEq in-ear", "Diffuse field (GRAS)", "Flat"] {
        desk.clicks(&["Target", target]);
        assert_eq!(before(&desk), first, "{target}");
    }
    desk.hover(desk.rect(&desk.says("Preference: ")).center());
    (0..4).for_each(|_| desk.pause(0.5));
    desk.says("judged against Harman's own target");
}

#[test]
fn headphones_and_speakers_keep_their_own_measurements_targets_and_taste() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Target", "Harman over-ear 2013", "Fit to target"]);
    desk.type_into("Bass", "2");
    let headphone = desk.profile();
    desk.click("Speakers");
    assert!(desk.measurements().is_empty() && desk.value("Target") == "Harman in-room");
    desk.write("room.txt", example("room L.txt"));
    desk.pick("Add seats…", "room.txt");
    desk.clicks(&["Target", "Flat"]);
    desk.type_into("Bass", "-3");
    assert_eq!((desk.measurements(), desk.profile()), (vec!["room".to_owned()], headphone));

    desk.click("Headphones");
    assert_eq!(desk.measurements(), ["Example over-ear (synthetic)"]);
    assert_eq!([desk.value("Target"), desk.value("Bass")], ["Harman over-ear 2013", "+2.0 dB"]);
    assert!(!desk.mentions("Fit again"));
    desk.click("Speakers");
    assert_eq!([desk.value("Target"), desk.value("Bass")], ["Flat", "−3.0 dB"]);
}
