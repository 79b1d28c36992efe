//! The parts of an impulse response, and the canceller of its first reflection.

use fiteq::filter::{Band, BandKind, Channel};
use fiteq::fit::{BuiltInTarget, Effort, Mode, Recipe, Target};
use fiteq::profile::Profile;
use fiteq::system::System;
use proptest::prelude::*;

use crate::phase::played;
use crate::support::signal::{gains_db, peak_dbfs, white};
use crate::support::speakers::*;
use crate::support::*;

fn recipe_of(seats: &[Vec<f32>]) -> Recipe {
    let mut recipe = room(seats.iter().map(|samples| measurement_of("seat", samples)).collect());
    recipe.settings.effort = Effort::Quick;
    recipe
}

fn canceller_for(seats: &[Vec<f32>]) -> Profile {
    let mut recipe = recipe_of(seats);
    recipe.settings.room.extras.cancel_reflection = true;
    let mut profile = fit(&recipe).0;
    profile.bands.clear();
    profile
}

/// From peak to dip below 500 Hz, against the speaker alone.
fn ripple_db(samples: &[f32], speaker: &[Band]) -> f64 {
    let freqs_hz = grid_between(40.0, 500.0);
    let gaps_db = Vec::from_iter(
        gains_db(samples, &freqs_hz, RATE_HZ)
            .iter()
            .zip(&freqs_hz)
            .map(|(own_db, &hz)| own_db - gain_at(speaker, hz)),
    );
    gaps_db.iter().copied().fold(f64::MIN, f64::max) - gaps_db.iter().copied().fold(f64::MAX, f64::min)
}

#[test]
fn a_floor_reflections_ripple_below_500_hz_is_halved_by_the_canceller_alone() {
    let speaker =
        [crossovers(&[2000.0]), vec![pass(BandKind::HighPass, 45.0), bell(900.0, 3.0, 1.0)]].concat();
    let direct = pulses(&[(0.0, 1.0)], &speaker);
    for (delay_ms, gain) in [(1.3, 0.5), (2.17, 0.6), (3.0, 0.3), (4.4, 0.45), (7.7, 0.5)] {
        // A carpet takes the reflection's treble.
        let floor = pulses(
            &[(delay_ms, gain)],
            &[&speaker[..], &[band(BandKind::HighShelf, 4000.0, -6.0, 0.7)]].concat(),
        );
        let heard = Vec::from_iter(direct.iter().zip(floor).map(|(direct, floor)| direct + floor));
        let (before_db, after_db) = (
            ripple_db(&heard, &speaker),
            ripple_db(&played(&canceller_for(std::slice::from_ref(&heard)), &heard), &speaker),
        );
        println!("{gain} after {delay_ms} ms: {before_db:.1} -> {after_db:.1} dB");
        assert!(after_db <= before_db / 2.0);
    }
}

#[test]
fn among_a_rooms_later_reflections_the_floors_is_found_and_its_ripple_halved() {
    let speaker = [crossovers(&[300.0, 2500.0]), vec![pass(BandKind::HighPass, 45.0)]].concat();
    for seed in 0..10 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let first = [(0.0, 1.0), (uniform(random, 1.2, 4.0), uniform(random, 0.35, 0.6))];
        let later = (0..120)
            .map(|_| uniform(random, 5.0, 80.0))
            .map(|time_ms| (time_ms, 0.5 * (-time_ms / 40.0).exp()));
        let heard = pulses(&Vec::from_iter(first.into_iter().chain(later)), &speaker);
        let floor = pulses(&first, &[]);
        let (before_db, after_db) =
            (ripple_db(&floor, &[]), ripple_db(&played(&canceller_for(&[heard]), &floor), &[]));
        println!("{:.2?}: {before_db:.1} -> {after_db:.1} dB", first[1]);
        assert!(after_db <= before_db / 2.0);
    }
}

#[test]
fn a_canceller_and_the_bands_keep_to_the_limit_on_boost_together() {
    let mut recipe = recipe_of(&pair_responses()[..1]);
    // This target wants 2 dB more at 200 Hz, where the canceller adds 5 dB already.
    recipe.target = Target::BuiltIn(BuiltInTarget::default_for(Mode::Room));
    recipe.settings.room.extras.cancel_reflection = true;
    let (profile, _) = fit(&recipe);
    let highest_db = profile
        .response_db(Channel::Left, &grid_between(20.0, 1000.0), RATE_HZ)
        .into_iter()
        .fold(0.0, f64::max);
    assert!(profile.fir.is_some());
    assert_near(highest_db, recipe.settings.max_boost_db, 0.3);
}

#[test]
fn a_reflection_that_the_seats_do_not_share_is_not_cancelled() {
    assert!(
        canceller_for(&[1.5, 3.0, 6.0].map(|delay_ms| pulses(&[(0.0, 1.0), (delay_ms, 0.5)], &[])))
            .fir
            .is_none()
    );
    // Nor is a crossover's ringing taken for one.
    for crossover_hz in [80.0, 150.0, 300.0, 500.0, 900.0, 2500.0] {
        let speaker =
            [crossovers(&[crossover_hz]), vec![pass(BandKind::HighPass, 60.0), bell(700.0, 4.0, 2.0)]]
                .concat();
        assert!(canceller_for(&[pulses(&[(0.0, 1.0)], &speaker)]).fir.is_none(), "{crossover_hz} Hz");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// Even a reflection that is louder than the direct sound, whose exact inverse would grow without end.
    #[test]
    fn whatever_was_measured_the_canceller_keeps_under_its_preamp_and_ends(
        echoes in prop::collection::vec((0.1..15.0, -2.0..2.0), 1..4),
        rate_hz in prop::sample::select(vec![8000.0, 44_100.0, 192_000.0]),
    ) {
        let mut profile = canceller_for(&[pulses(&[&[(0.0, 1.0)], &echoes[..]].concat(), &[])]);
        profile.preamp_db = profile.safe_preamp_db(rate_hz);
        prop_assert!(profile.preamp_db > -6.1);
        for kernel in System::from_profile(&profile, rate_hz).kernels() {
            let taps = Vec::from_iter(kernel.taps.iter().map(|&tap| tap as f32));
            prop_assert!(gains_db(&taps, &grid_between(20.0, 1500.0), rate_hz).iter().all(|gain_db| gain_db + profile.preamp_db <= 0.0));
        }
        let output = played(&profile, &[white(1, 8000), vec![0.0; 12_000]].concat());
        prop_assert!(peak_dbfs(&output) < 0.0 && peak_dbfs(&output[18_000..]) < -120.0);
    }
}

#[test]
fn the_split_finds_each_part_and_cuts_a_mode_in_full_but_a_reflection_less() {
    let mut recipe = recipe_of(&[pulses(&[(0.0, 1.0), (6.0, 0.6)], &[bell(55.0, 10.0, 12.0)])]);
    let (whole, _) = fit(&recipe);
    recipe.settings.room.extras.split = true;
    let (split, _) = fit(&recipe);
    let timing = split.time_report(&recipe).unwrap().channels.remove(0);
    let (delay_ms, level_db) = timing.reflection.unwrap();
    assert_near(delay_ms, 6.0, 0.05);
    assert_near(level_db, -4.4, 1.0);
    assert!(
        matches!(timing.modes_hz[..], [mode_hz] if (mode_hz - 55.0).abs() < 2.0),
        "{:?}",
        timing.modes_hz
    );

    let eq_db = |profile: &Profile, freqs_hz: &[f64]| profile.response_db(Channel::Left, freqs_hz, RATE_HZ);
    assert_near(eq_db(&split, &[55.0])[0], eq_db(&whole, &[55.0])[0], 1.5);
    // The reflection's first bump is at 167 Hz.
    let [split_db, whole_db] = [&split, &whole].map(|profile| eq_db(profile, &[167.0])[0]);
    assert!(whole_db < -2.0 && split_db > whole_db + 1.0, "{split_db} and {whole_db}");
}
