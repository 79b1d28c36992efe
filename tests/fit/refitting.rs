//! Fits that begin from given bands.

use fiteq::examples;
use fiteq::filter::{BandKind, Channel};
use fiteq::fit::{Layout, Progress, Recipe};
use fiteq::profile::{Profile, ProfileBand};
use proptest::prelude::*;

use crate::support::*;

fn refit(recipe: &Recipe, start: &[ProfileBand]) -> Profile {
    Profile::refit(recipe, start, &Progress::new()).unwrap().0
}

fn treble_db(profile: &Profile) -> Vec<f64> {
    profile.response_db(Channel::Left, &grid_between(500.0, 16_000.0), RATE_HZ)
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_small_step_of_bass_leaves_the_treble_and_the_order(seed: u64, layout in 0..Layout::names().count() + 8) {
        let mut recipe = against_flat(vec![synthetic_error(seed)]);
        recipe.settings.layout = Layout::names().nth(layout).and_then(Layout::named);
        let fitted = fit(&recipe).0;
        recipe.settings.shaping.bass_db = 0.25;
        let moved = refit(&recipe, &fitted.bands);
        prop_assert!(largest_gap(&treble_db(&fitted), &treble_db(&moved)) < 0.25);
        for (before, after) in fitted.bands.iter().zip(&moved.bands) {
            prop_assert!(before.band.kind() == after.band.kind() && (before.band.gain_db() - after.band.gain_db()).abs() < 1.0);
        }
        if let Some(layout) = &recipe.settings.layout {
            prop_assert!(moved.bands.iter().all(|band| layout.slots.iter().any(|slot| slot.holds(&band.band))));
        }
    }
}

#[test]
fn what_cannot_move_stays_in_its_place_and_needed_bands_come_last() {
    let recipe = against_flat(vec![measured(|hz| {
        80.0 + gain_at(&[bell(300.0, 4.0, 1.0), bell(3000.0, 5.0, 2.0)], hz)
    })]);
    let mut start = [
        bell(2800.0, -3.0, 9.0),
        band(BandKind::HighPass, 15.0, 0.0, 0.7),
        bell(50.0, 0.1, 1.0),
        bell(700.0, 9.0, 1.0),
    ]
    .map(|band| ProfileBand::new(band, Channel::All));
    (start[2].locked, start[3].enabled) = (true, false);
    let (profile, report) = Profile::refit(&recipe, &start, &Progress::new()).unwrap();
    assert_eq!(profile.bands[1..4], start[1..]);
    assert_near(profile.bands[0].band.freq_hz(), 3000.0, 150.0);
    assert!((5..9).contains(&profile.bands.len()) && report.channels[0].error_db.after < 0.7, "{profile:?}");
}

#[test]
fn a_pair_starts_from_one_set_of_bands_and_keeps_never_boost() {
    let (single, mut pair) = (fit(&examples::over_ear()).0, examples::over_ear_pair());
    let split = refit(&pair, &single.bands);
    assert!(
        split.bands.iter().map(|band| band.channel).eq([[Channel::Left; 10], [Channel::Right; 10]].concat())
    );
    pair.settings.never_boost = true;
    assert!(refit(&pair, &split.bands).peak_db(RATE_HZ) < 0.001);
}

#[test]
fn bands_that_have_no_place_are_refused_and_never_dropped() {
    let (mut recipe, fitted) = (examples::over_ear(), fit(&examples::over_ear()).0);
    let refusal =
        |recipe: &Recipe| Profile::refit(recipe, &fitted.bands, &Progress::new()).unwrap_err().to_string();
    recipe.settings.layout = Layout::named("10_PEAKING");
    assert!(refusal(&recipe).contains("no place for the low shelf"));
    recipe.settings.bands = Some(4);
    assert!(refusal(&recipe).contains("10 bands to start from, and room for 4"));
}

#[test]
fn a_rooms_limits_and_an_allowed_miss_hold_as_in_a_fresh_fit() {
    let mut room = examples::room_pair();
    let start = fit(&room).0.bands;
    (room.settings.room.max_cut_db, room.settings.max_boost_db) = (3.0, 0.5);
    assert!(start.iter().any(|band| band.band.gain_db() < -4.0));
    assert!(refit(&room, &start).bands.iter().all(|band| (-3.0..=0.5).contains(&band.band.gain_db())));

    let start = fit(&examples::over_ear()).0.bands;
    for seed in 0..4 {
        let mut recipe = against_flat(vec![synthetic_error(seed)]);
        recipe.settings.within_db = Some(0.5);
        let (_, report) = Profile::refit(&recipe, &start, &Progress::new()).unwrap();
        assert!(report.channels[0].largest_miss_db.abs() <= 0.5, "seed {seed}");
    }
}
