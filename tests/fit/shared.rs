//! Real measurements, against AutoEq's results for them.

use fiteq::filter::Channel;
use fiteq::fit::{BuiltInTarget, Recipe, Target};
use fiteq::formats::read_wav;
use fiteq::measure::impulse_responses;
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

#[test]
#[ignore = "needs ../shared/data"]
fn every_real_speaker_keeps_its_top_octave_and_every_subwoofer_its_level() {
    let (speakers, mut subwoofers) = (real_speakers(), 0);
    for (name, measurements) in &speakers {
        let mut recipe = fiteq::examples::room_pair();
        recipe.measurements = measurements.clone();
        let profile = fit(&recipe).0;
        let eq_db =
            |low_hz, high_hz| profile.response_db(Channel::Left, &grid_between(low_hz, high_hz), RATE_HZ);
        assert!(eq_db(12_000.0, 20_000.0).iter().all(|db| (-6.0..=2.0).contains(db)), "{name}");
        if name.contains("SW") || name.contains("LFE") {
            let bass_db = eq_db(30.0, 80.0);
            assert!(bass_db.iter().sum::<f64>() / bass_db.len() as f64 >= -7.0, "{name}");
            assert!(eq_db(300.0, 20_000.0).iter().all(|&db| db <= 0.5), "{name}");
            subwoofers += 1;
        }
    }
    assert!(speakers.len() >= 100 && subwoofers >= 25, "{} and {subwoofers}", speakers.len());
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_real_speakers_low_limit_does_not_move_by_an_octave_from_seat_to_seat() {
    let mut limits_hz: std::collections::BTreeMap<String, Vec<f64>> = Default::default();
    for (name, seats) in real_speakers() {
        for seat in seats {
            let limit_hz = room(vec![seat]).preview().unwrap().channels[0].low_limit_hz.unwrap_or(20.0);
            limits_hz.entry(name.split("_P0").next().unwrap().into()).or_default().push(limit_hz);
        }
    }
    limits_hz.retain(|_, seats| seats.len() > 1);
    assert!(limits_hz.len() >= 9);
    for (name, seats) in limits_hz {
        assert!(seats.iter().all(|a| seats.iter().all(|b| a / b < 2.0)), "{name}: {seats:?}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_pairs_have_like_polarity_until_one_side_is_turned_over() {
    let pairs =
        [["FL", "FR"], ["SLA", "SRA"], ["FDL", "FDR"], ["SDL", "SDR"]].map(|pair| ("ady-5.2.4", pair, 0));
    let seats = [0, 1, 2].map(|seat| ("ady-3.2-3seat-short", ["FL", "FR"], seat));
    for (system, names, seat) in pairs.into_iter().chain(seats) {
        for sign in [1.0, -1.0] {
            let side = |(name, (side, sign)): (&str, (Channel, f32))| {
                let mut audio = read_wav(&data(&format!("systems/{system}/wav/{name}_p{seat}.wav"))).unwrap();
                audio.channels[0].iter_mut().for_each(|sample| *sample *= sign);
                impulse_responses(name, &audio, &Default::default()).unwrap().remove(0).on(side)
            };
            let pair =
                names.into_iter().zip([(Channel::Left, 1.0), (Channel::Right, sign)]).map(side).collect();
            let is_warned = room(pair).preview().unwrap().warnings.join("").contains("polarity");
            assert_eq!(is_warned, sign < 0.0, "{system} {names:?} {seat}");
        }
    }
}
