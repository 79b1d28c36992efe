//! The lengths of linear phase, and what is said of bands that it serves badly.

use fiteq::document::params::OversamplingChoice;
use fiteq::engine::LinearLength;

use crate::desk::{Desk, assert_near};
use crate::sound::RATE_HZ;

/// The last number of milliseconds in a label.
fn millis(label: &str) -> f64 {
    label.split(" ms").next().unwrap().rsplit(' ').next().unwrap().parse().unwrap()
}

fn with_a_bell(freq: &str, q: &str) -> Desk {
    let mut desk = Desk::new();
    desk.clicks(&["Tone", "Add band"]);
    for (cell, text) in [("frequency", freq), ("gain", "-9"), ("Q", q)] {
        desk.type_into(&format!("Tone band 1 {cell}"), text);
    }
    desk.click("Studio");
    desk
}

#[test]
fn each_length_gives_the_whole_latency_that_choosing_it_brings() {
    let mut desk = Desk::new();
    desk.click("Studio");
    assert!(!desk.mentions("From 20 Hz"));
    desk.daw.automate(&desk.params.limiter, true);
    desk.daw.automate(&desk.params.oversampling, OversamplingChoice::Twice);
    desk.settle();
    desk.says("4 ms of latency");
    desk.click("Linear");
    for length in LinearLength::ALL.into_iter().rev() {
        let card = desk.says(&format!("From {} Hz, ", length.lowest_hz()));
        desk.click(&card);
        assert_eq!(desk.params.controls().linear_length, length);
        assert_near(millis(&card), desk.params.latency_frames(RATE_HZ) as f64 * 1000.0 / RATE_HZ, 0.55);
        assert_eq!(millis(&desk.says("of latency")), millis(&card));
    }
}

#[test]
fn a_band_below_what_the_length_holds_is_named_with_the_length_that_it_needs() {
    let mut desk = with_a_bell("100", "1");
    desk.click("Linear");
    desk.click(&desk.says("From 320 Hz,"));
    assert!(desk.says("Tone band 1 at 100 Hz lies below 320 Hz").ends_with("holds it is From 80 Hz."));
    desk.daw.automate(&desk.params.tone[0].on, false);
    desk.settle();
    assert!(!desk.mentions("lies below"));
    desk.daw.automate(&desk.params.tone[0].on, true);
    desk.click(&desk.says("From 80 Hz,"));
    assert!(!desk.mentions("lies below"));
}

#[test]
fn a_narrow_band_in_the_bass_is_warned_of_in_linear_phase_until_it_is_widened() {
    let mut desk = with_a_bell("60", "6");
    assert!(!desk.mentions("Pre-ringing"));
    desk.clicks(&["Linear", "Tone"]);
    assert!(desk.says("Pre-ringing: Tone band 1 is narrow").contains("Widen it"));
    desk.type_into("Tone band 1 Q", "1");
    assert!(!desk.mentions("Pre-ringing"));
    desk.clicks(&["Undo", "Dismiss"]);
    desk.type_into("Tone band 1 frequency", "70");
    assert!(!desk.mentions("Pre-ringing"), "it has been read");
}

#[test]
fn drums_are_warned_of_in_linear_phase_alone() {
    let mut desk = with_a_bell("3000", "6");
    desk.clicks(&["Linear", "Resonances"]);
    assert!(!desk.mentions("Pre-ringing"));
    desk.clicks(&["Kind of sound", "Drums"]);
    assert!(desk.says("Pre-ringing").contains("softens drums"));
    desk.clicks(&["Phase", "Natural"]);
    assert!(!desk.mentions("Pre-ringing"));
}
