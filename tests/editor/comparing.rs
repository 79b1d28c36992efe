//! Bypass, A and B never differ in loudness unless the user wants them to.

use fiteq::document::Bank;
use fiteq::filter::BandKind;

use crate::desk::{Desk, assert_near};
use crate::sound::{filtered, pink_noise, rms_db};
use crate::support::band;

/// Pink noise as it comes out, weighted as in ITU-R BS.1770.
fn loudness_db(desk: &mut Desk) -> f64 {
    let weighting = [band(BandKind::HighPass, 38.0, 0.0, 0.5), band(BandKind::HighShelf, 1500.0, 4.0, 0.707)];
    let heard = [band(BandKind::LowPass, 16_000.0, 0.0, 0.707); 3];
    let noise = filtered(&heard, &pink_noise(1, 3.0));
    rms_db(&filtered(&weighting, &desk.player.process(&noise, &[]))[24_000..])
}

#[test]
fn a_first_fit_turns_match_level_on_but_never_against_the_users_choice() {
    let mut desk = Desk::fitted();
    let corrected_db = loudness_db(&mut desk);
    desk.click("Bypass");
    assert_near(loudness_db(&mut desk), corrected_db, 0.3);
    desk.click("Undo");
    assert!(!desk.params.match_bypass.value(), "it is undone with the fit");

    desk.clicks(&["Fit to target", "Match level", "Profile", "Clear the correction", "Fit to target"]);
    assert!(!desk.params.match_bypass.value());
}

#[test]
fn an_empty_b_starts_as_a_copy_of_a_but_one_that_was_cleared_stays_clear() {
    let mut desk = Desk::fitted();
    let gain_db = desk.player.gain_db(3000.0);
    desk.click("B");
    desk.says("B starts as a copy of A.");
    assert_eq!(desk.document.profile(Bank::B), desk.profile());
    assert_near(desk.player.gain_db(3000.0), gain_db, 1e-4);
    desk.clicks(&["Profile", "Clear the correction", "A", "B"]);
    assert!(desk.document.profile(Bank::B).bands.is_empty());
}

#[test]
fn a_b_and_bypass_are_equally_loud_and_the_louder_is_the_one_that_moves() {
    let mut desk = Desk::fitted();
    desk.click("B");
    desk.type_into("Bass", "8");
    let levels_db = ["A", "B", "Bypass", "A", "Bypass"].map(|label| {
        desk.click(label);
        loudness_db(&mut desk)
    });
    levels_db.into_iter().for_each(|level_db| assert_near(level_db, levels_db[0], 0.5));

    desk.says("dB down, to match B.");

    desk.click("Match level");
    assert!(!desk.mentions("to match B"));
    assert!(loudness_db(&mut desk) > levels_db[0] + 4.0);
    desk.click("B");
    assert_near(loudness_db(&mut desk), levels_db[1], 0.01);
}
