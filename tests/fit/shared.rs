//! Real measurements, against AutoEq's results for them.

use fiteq::filter::Channel;
use fiteq::fit::{BuiltInTarget, Recipe, Target};
use fiteq::profile::Profile;

use crate::support::shared::*;
use crate::support::*;

#[test]
#[ignore = "needs ../shared/data"]
fn the_correction_curve_is_autoeqs() {
    for case in cases() {
        let curves = case.recipe().preview().unwrap().channels.remove(0).curves;
        let gap_db = largest_gap(&curves.equalization, &case.equalization);
        assert!(gap_db < 0.02, "{} against {}: {gap_db} dB", case.measurement, case.target);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_built_in_targets_are_close_to_the_published_tables() {
    let tables = [
        ("harman-over-ear-2018", "Harman over-ear 2018"),
        ("harman-over-ear-2013", "Harman over-ear 2013"),
        ("harman-in-ear-2019", "Harman in-ear 2019"),
        ("autoeq-in-ear", "AutoEq in-ear"),
        ("diffuse-field-gras", "Diffuse field GRAS KEMAR"),
        ("diffuse-field-5128", "Diffuse field 5128"),
        ("diffuse-field-5128-tilted", "Diffuse field 5128 -1dB per octave"),
    ];
    for (name, file) in tables {
        let target = Target::BuiltIn(BuiltInTarget::named(name).unwrap());
        let recipe = Recipe::new(vec![measurement(&format!("targets/{file}.csv"))], target);
        let error_db = recipe.preview().unwrap().channels.remove(0).curves.error;
        let miss_db =
            error_db[..grid_between(20.0, 16_000.0).len()].iter().fold(0.0, |most, db| db.abs().max(most));
        println!("{name}: {miss_db:.2} dB");
        assert!(miss_db < 0.25, "{name}: {miss_db} dB");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_fit_at_44_1_khz_sounds_the_same_at_higher_rates() {
    let freqs_hz = grid_between(20.0, 16_000.0);
    let heard = |profile: &Profile, rate_hz| -> Vec<f64> {
        profile
            .response_db(Channel::Left, &freqs_hz, rate_hz)
            .iter()
            .map(|db| db + profile.preamp_db)
            .collect()
    };
    let with_layouts = cases().into_iter().map(|case| (case.measurement.clone(), fit(&case.recipe()).0));
    let mut misses = Vec::new();
    for (name, profile) in with_layouts.chain(headphone_fits(44_100.0)) {
        for rate_hz in [48_000.0, 96_000.0, 192_000.0] {
            let gap_db = largest_gap(&heard(&profile.at_rate(rate_hz), rate_hz), &heard(&profile, 44_100.0));
            misses.extend((gap_db >= 0.25).then(|| format!("{name} at {rate_hz} Hz: {gap_db} dB")));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn rooms_are_left_with_less_error_than_greedy_placement_leaves() {
    for recipe in room_recipes() {
        let greedy::Errors { within_limits_db: within, whole_db: whole, .. } = greedy::errors(&recipe);
        let name = &recipe.measurements[0].name;
        assert!(within[0] <= 0.7 * within[1] && whole[0] < whole[1], "{name}: {within:?} and {whole:?}");
    }
}
