//! Messages go when they no longer hold, and hide neither the graph nor each other.

use fiteq::editor::SMALLEST_SIZE;

use crate::desk::Desk;

#[test]
fn several_messages_stand_apart_and_beside_the_graph() {
    let mut desk = Desk::with_pair(SMALLEST_SIZE);
    desk.write("notes.txt", "frequency,raw,target\n20,0,0\n1000,0,0\n3000,0,12\n20000,0,0\n");
    desk.write("empty.txt", "");
    desk.drop_files(&["notes.txt"]);
    desk.drop_files(&["empty.txt"]);
    desk.click("Copy A to B");
    let places = ["its own target", "empty.txt", "B is now a copy", "mismatched"]
        .map(|part| desk.rect(&desk.says(part)));
    for (index, place) in places.iter().enumerate() {
        assert!(place.right() < desk.rect("Graph").left());
        assert!(places[..index].iter().all(|other| !other.intersects(*place)), "{places:?}");
    }
    desk.pause(6.0);
    assert!(!desk.mentions("B is now a copy") && desk.mentions("empty.txt"));
    desk.click("Undo");
    assert!(!desk.mentions("its own target"));
}

#[test]
fn a_refusal_goes_once_its_cause_has() {
    let mut desk = Desk::fitted();
    desk.click("Fit settings");
    desk.type_into("Lowest gain", "-1");
    desk.type_into("Lowest frequency", "5k");
    desk.type_into("Highest frequency", "2k");
    desk.click("Fit to target");
    desk.says("highest frequency in Hz");
    desk.click("Reset Highest frequency");
    assert!(!desk.has("Dismiss"));

    desk.click("Tone");
    desk.clicks(&["Add band"; 25]);
    desk.says("All 24 tone bands");
    desk.right_click("Tone band 24 handle");
    desk.click("Delete");
    assert!(!desk.has("Dismiss"));

    assert!(!desk.document.load(b"not a state"));
    desk.settle();
    desk.says("The saved EQ was not loaded");
    assert!(desk.document.load(&desk.document.save().unwrap()));
    desk.settle();
    assert!(!desk.has("Dismiss"));
}

#[test]
fn what_was_said_of_a_headphone_is_not_said_of_the_speakers() {
    let mut desk = Desk::new();
    desk.write("empty.txt", "");
    desk.drop_files(&["empty.txt"]);
    desk.says("is empty");
    desk.click("Speakers");
    assert!(!desk.has("Dismiss"));
}
