//! The room policy, in seeded synthetic rooms.

use fastrand::Rng;
use fiteq::curve::{Curve, standard_grid_hz};
use fiteq::examples;
use fiteq::filter::{Band, BandKind, Channel};
use fiteq::fit::{BuiltInTarget, Layout, Measurement, Recipe, Target};

use crate::support::*;

#[test]
fn modes_are_cut_nulls_are_left_and_nothing_is_boosted_below_the_roll_off() {
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let (roll_off_hz, order) = (uniform(random, 28.0, 70.0), [4, 8][random.usize(..2)]);
        // Three modes and a null, in any order, from just above the roll-off up to 280 Hz.
        let (lowest_hz, null_place) = (1.3 * roll_off_hz, random.usize(..4));
        let features: Vec<Band> = (0..4)
            .map(|place| {
                let freq_hz =
                    lowest_hz * (280.0 / lowest_hz).powf((place as f64 + uniform(random, 0.0, 0.3)) / 3.3);
                let gain_db = if place == null_place {
                    -uniform(random, 12.0, 25.0)
                } else {
                    uniform(random, 5.0, 13.0)
                };
                bell(freq_hz, gain_db, uniform(random, if place == null_place { 8.0 } else { 4.0 }, 15.0))
            })
            .collect();
        let clean_db =
            |hz: f64| gain_at(&features, hz) - 10.0 * (1.0 + (roll_off_hz / hz).powi(order)).log10();
        let points = standard_grid_hz().iter().map(|&hz| (hz, 75.0 + clean_db(hz) + 0.2 * noise(random)));
        let bands = fitted_bands(&room(vec![Measurement::new("synthetic", Curve::new(points).unwrap())]));

        let context = format!("seed {seed}: roll-off {roll_off_hz}, {features:?}\ngave {bands:?}");
        for feature in &features {
            let eq_db = gain_at(&bands, feature.freq_hz());
            if feature.gain_db() > 0.0 {
                assert!(
                    (clean_db(feature.freq_hz()) + eq_db).abs() <= 1.5,
                    "mode {feature:?} got {eq_db}; {context}"
                );
            } else {
                assert!(eq_db <= 3.0, "the null got {eq_db}; {context}");
            }
        }
        assert!(
            (1..roll_off_hz as u32).all(|hz| gain_at(&bands, hz.into()) <= 0.5),
            "boost in the roll-off; {context}"
        );
    }
}

#[test]
fn a_pair_shares_the_higher_low_limit_unless_one_is_given() {
    let side = |hz, side| with_bands(&[band(BandKind::HighPass, hz, 0.0, 0.707)]).on(side);
    let mut recipe = room(vec![side(40.0, Channel::Left), side(70.0, Channel::Right)]);
    for (given_hz, limit_hz) in [(None, 70.0), (Some(55.0), 55.0)] {
        recipe.settings.room.low_limit_hz = given_hz;
        for side in recipe.preview().unwrap().channels {
            assert_near(side.low_limit_hz.unwrap(), limit_hz, 2.0);
        }
    }
    let mut endless = room(vec![with_bands(&[])]);
    endless.settings.room.high_pass = true;
    assert!(fit(&endless).1.warnings[0].contains("no low-end limit"));
}

#[test]
fn a_null_draws_no_narrow_cuts() {
    let bands = fitted_bands(&room(vec![with_bands(&[bell(90.0, -25.0, 6.0)])]));
    assert!(bands.len() <= 3 && bands.iter().all(|band| band.q() <= 2.0), "{bands:?}");
}

#[test]
fn a_layouts_bands_keep_to_the_schroeder_split_too() {
    let mut recipe =
        room(vec![with_bands(&[bell(80.0, 9.0, 8.0), bell(900.0, 9.0, 10.0), bell(3000.0, 9.0, 12.0)])]);
    recipe.settings.layout = Layout::named("QUDELIX_5K");
    let narrow: Vec<Band> = fitted_bands(&recipe).into_iter().filter(|band| band.q() > 2.0).collect();
    assert!(
        !narrow.is_empty() && narrow.iter().all(|band| band.freq_hz() <= 300.0 && band.gain_db() < 0.0),
        "{narrow:?}"
    );
}

#[test]
fn a_miss_that_cannot_be_mended_does_not_switch_the_tolerance_off() {
    let mut recipe = room(vec![with_bands(&[bell(6000.0, 18.0, 12.0), bell(200.0, 2.0, 1.0)])]);
    let treats_the_bump = |recipe: &Recipe| fitted_bands(recipe).iter().any(|band| band.freq_hz() < 500.0);
    assert!(treats_the_bump(&recipe));
    recipe.settings.room.tolerance_db = 3.0;
    assert!(!treats_the_bump(&recipe), "{:?}", fitted_bands(&recipe));
}

#[test]
fn narrow_bands_are_cuts_below_the_schroeder_frequency() {
    let mut recipe =
        room(vec![with_bands(&[bell(80.0, 9.0, 12.0), bell(180.0, 9.0, 12.0), bell(2000.0, 9.0, 12.0)])]);
    (recipe.settings.room.volume_m3, recipe.settings.room.decay_s) = (Some(100.0), Some(0.36));
    let (profile, report) = fit(&recipe);
    assert_near(report.channels[0].schroeder_hz.unwrap(), 120.0, 1e-9);
    let narrow: Vec<Band> =
        profile.bands_on(Channel::All).into_iter().filter(|band| band.q() > 2.0).collect();
    assert!(
        !narrow.is_empty() && narrow.iter().all(|band| band.freq_hz() <= 120.0 && band.gain_db() < 0.0),
        "{narrow:?}"
    );
}

#[test]
fn errors_inside_the_tolerance_get_no_band() {
    let mut recipe = room(vec![with_bands(&[bell(200.0, 0.8, 3.0)])]);
    assert_eq!(fitted_bands(&recipe), []);
    recipe.settings.room.tolerance_db = 0.2;
    assert_eq!(fitted_bands(&recipe).len(), 1);
}

#[test]
fn the_low_limit_is_found_and_a_high_pass_is_offered_below_it() {
    let mut recipe = room(vec![with_bands(&[band(BandKind::HighPass, 60.0, 0.0, 0.707)])]);
    let (profile, report) = fit(&recipe);
    assert_near(report.channels[0].low_limit_hz.unwrap(), 60.0, 2.0);
    assert!(profile.bands.is_empty(), "the roll-off moved the target: {:?}", profile.bands);
    assert!(report.warnings[0].contains("high-pass"));
    recipe.settings.room.high_pass = true;
    let bands = fitted_bands(&recipe);
    assert!(gain_at(&bands, 20.0) < -20.0 && gain_at(&bands, 60.0) > -0.5);
}

#[test]
fn what_the_seats_disagree_on_is_corrected_less() {
    let seat = |local_db| with_bands(&[bell(60.0, 6.0, 4.0), bell(200.0, local_db, 4.0)]);
    let (profile, report) = fit(&room(vec![seat(9.0), seat(-1.0)]));
    let (bands, channel) = (profile.bands_on(Channel::All), &report.channels[0]);
    assert_near(gain_at(&bands, 60.0), -6.0, 0.7);
    assert!(at(&channel.curves.error_smoothed, 200.0) > 5.5 && gain_at(&bands, 200.0) > -3.5);
    assert!(
        channel.seats.len() == 2
            && channel.seats.iter().all(|seat| seat.error_db.after < seat.error_db.before)
    );
}

#[test]
fn a_pair_is_matched_in_level_tone_and_time() {
    let mut left = with_bands(&[bell(3000.0, 3.0, 1.0)]).on(Channel::Left);
    let mut right = measured(|hz| 77.5 + gain_at(&[bell(700.0, -2.5, 1.0)], hz)).on(Channel::Right);
    (left.arrival_ms, right.arrival_ms) = (Some(9.25), Some(8.0));
    let mut recipe = room(vec![left.clone(), right.clone()]);
    let (profile, _) = fit(&recipe);
    assert_eq!([Channel::Left, Channel::Right].map(|side| profile.trim_on(side).delay_ms), [0.0, 1.25]);
    assert_near(profile.trim_on(Channel::Right).gain_db, -2.5, 0.3);
    let freqs_hz = grid_between(40.0, 16_000.0);
    let [left_db, right_db] = [left, right].map(|side| -> Vec<f64> {
        let eq_db = profile.response_db(side.channel, &freqs_hz, RATE_HZ);
        freqs_hz.iter().zip(eq_db).map(|(&hz, eq_db)| side.curve().level_at(hz) + eq_db).collect()
    });
    assert!(largest_gap(&left_db, &right_db) < 0.5);

    recipe.measurements[0].arrival_ms = Some(400.0);
    let (profile, report) = fit(&recipe);
    assert!(
        profile.trim_on(Channel::Right).delay_ms == 0.0 && report.warnings[0].contains("no time reference")
    );
    recipe.settings.room.match_channels = false;
    assert_eq!(fit(&recipe).0.trims, []);
}

#[test]
fn targets_set_the_slope_and_the_own_response_keeps_the_speakers() {
    let tilt_of = |target, tilt_db_per_octave| {
        let mut recipe =
            room(vec![measured(|hz| 80.0 - 0.4 * hz.log2() + gain_at(&[bell(90.0, 8.0, 8.0)], hz))]);
        (recipe.target, recipe.settings.shaping.tilt_db_per_octave) =
            (Target::BuiltIn(target), tilt_db_per_octave);
        recipe.settings.room.tolerance_db = 0.2;
        let bands = fitted_bands(&recipe);
        (gain_at(&bands, 4000.0) - gain_at(&bands, 250.0)) / 4.0 - 0.4
    };
    assert_near(tilt_of(BuiltInTarget::Flat, 0.0), 0.0, 0.1);
    assert_near(tilt_of(BuiltInTarget::Flat, -1.2), -1.2, 0.1);
    assert_near(tilt_of(BuiltInTarget::HarmanInRoom, 0.0), -0.8, 0.1);
    assert_near(tilt_of(BuiltInTarget::OwnResponse, 0.0), -0.4, 0.1);
}

#[test]
fn dense_data_is_averaged_in_power() {
    let comb =
        (40..40_000).map(|bin| (0.5 * f64::from(bin), if bin > 4000 && bin % 2 == 0 { -60.0 } else { 0.0 }));
    let raw = room(vec![Measurement::new("comb", Curve::new(comb).unwrap())])
        .preview()
        .unwrap()
        .channels
        .remove(0)
        .curves
        .raw;
    assert_near(at(&raw, 8000.0) - at(&raw, 500.0), -3.01, 0.1);
}

#[test]
fn smoothing_widens_without_a_step() {
    let bowl = room(vec![measured(|hz| 2.0 * (hz / 500.0).log2().powi(2))])
        .preview()
        .unwrap()
        .channels
        .remove(0)
        .curves;
    let lift: Vec<f64> = bowl.smoothed.iter().zip(&bowl.raw).map(|(smoothed, raw)| smoothed - raw).collect();
    // The lift goes with the square of the width, but the narrowest window is hardly over one point.
    assert!(at(&lift, 1500.0) > 10.0 * at(&lift, 220.0) && at(&lift, 220.0) > 5.0 * at(&lift, 50.0));
    assert!(largest_gap(&lift[..600], &lift[1..601]) < 0.06 * at(&lift, 1500.0));
}

#[test]
fn the_erb_weighting_spends_its_band_where_hearing_is_finer() {
    let mut recipe = room(vec![with_bands(&[bell(50.0, 4.0, 1.5), bell(2000.0, 3.0, 1.5)])]);
    recipe.settings.bands = Some(1);
    assert!(fitted_bands(&recipe)[0].freq_hz() < 100.0);
    recipe.settings.room.erb_weighted = true;
    assert!(fitted_bands(&recipe)[0].freq_hz() > 1000.0);
}

#[test]
fn the_example_room_improves_on_both_sides() {
    let report = fit(&examples::room_pair()).1;
    assert!(
        report.channels.len() == 2
            && report.channels.iter().all(|side| side.error_db.after < 0.7 * side.error_db.before)
    );
}
