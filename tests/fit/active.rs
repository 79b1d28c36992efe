//! Active speakers, from synthetic drivers. What a fit gives is played, and sent through those drivers.

use fiteq::engine::{Phase, render};
use fiteq::filter::{BandKind, response_db};
use fiteq::fit::systems::{Crossover, CrossoverKind, Way};
use fiteq::fit::{Effort, Measurement, Progress, Speaker, SystemRecipe};
use fiteq::system::{FittedSystem, System};

use crate::support::signal::{gains_db, impulse, sixths_hz};
use crate::support::speakers::{active_recipe, convolved, drivers, measurement_of};
use crate::support::*;
use crate::systems::fit_system;

/// From the left input to each output.
fn drives(system: &System) -> Vec<Vec<f32>> {
    render(system, Phase::Minimum, vec![impulse(16_384)]).unwrap()
}

#[test]
fn a_three_way_speaker_with_offset_drivers_sums_within_1_db_through_each_crossover() {
    for (seed, kind) in (0..12).zip(CrossoverKind::ALL.into_iter().cycle()) {
        let mut recipe = active_recipe(seed, 1800.0);
        recipe.settings.crossover_kind = kind;
        let (fitted, report) = fit_system(&recipe);
        let mut sum = vec![0.0; 24_000];
        for ((_, driver), drive) in drivers(seed).iter().zip(drives(fitted.system()).iter().step_by(2)) {
            sum.iter_mut().zip(convolved(driver, drive)).for_each(|(sum, sample)| *sum += sample);
        }
        // The target is flat, at the speaker's mean level.
        let whole_db = gains_db(&sum, &sixths_hz(100.0, 10_000.0), RATE_HZ);
        let level_db = whole_db.iter().sum::<f64>() / whole_db.len() as f64;
        assert_eq!(report.crossovers.len(), 2);
        for crossover in &report.crossovers {
            let levels_db =
                gains_db(&sum, &grid_between(crossover.freq_hz / 2.0, crossover.freq_hz * 2.0), RATE_HZ);
            let miss_db = largest_gap(&levels_db, &vec![level_db; levels_db.len()]);
            println!(
                "seed {seed}, {kind:?} at {} Hz: {miss_db:.2} dB, reported as {:.2?}",
                crossover.freq_hz, crossover.largest_miss_db
            );
            assert!(miss_db < 1.0 && (crossover.largest_miss_db.after - miss_db).abs() < 0.3);
        }
    }
}

#[test]
fn a_tweeter_never_gets_more_than_through_the_lowest_crossover_at_any_rate() {
    for (seed, lowest_hz) in (20..).zip([700.0, 1500.0, 2345.0, 4000.0, 9000.0]) {
        let (mut recipe, kind) = (active_recipe(seed, lowest_hz), CrossoverKind::ALL[seed as usize % 4]);
        // A taste for the lower range tempts the EQ to undo the crossover.
        (recipe.settings.crossover_kind, recipe.settings.effort) = (kind, Effort::Quick);
        (recipe.settings.shaping.tilt_db_per_octave, recipe.settings.max_boost_db) = (-2.0, Some(12.0));
        let (fitted, report) = fit_system(&recipe);
        assert!(report.crossovers[1].freq_hz >= lowest_hz);
        for rate_hz in [RATE_HZ, 44_100.0, 96_000.0] {
            let freqs_hz = sixths_hz(lowest_hz / 4.0, lowest_hz);
            let allowed_db =
                response_db(&Crossover { kind, freq_hz: lowest_hz }.high_pass(), &freqs_hz, rate_hz);
            let given_db = gains_db(&drives(&fitted.at_rate(rate_hz))[4], &freqs_hz, rate_hz);
            assert!(
                given_db.iter().zip(allowed_db).all(|(given, allowed)| *given <= allowed + 0.01),
                "{lowest_hz} Hz at {rate_hz} Hz"
            );
        }
    }
}

#[test]
fn a_crossover_that_the_user_sets_is_kept_unless_it_would_expose_the_tweeter() {
    let fit_with = |given: &[(Way, f64)]| {
        let mut recipe = active_recipe(1, 2000.0);
        recipe.settings.driver_crossovers_hz.extend(given.iter().copied());
        FittedSystem::fit(&recipe, &Progress::new()).map_err(|error| error.to_string())
    };
    let (fitted, report) = fit_with(&[(Way::Mid, 555.0)]).unwrap();
    assert!(report.crossovers[0].freq_hz == 555.0 && report.crossovers[1].freq_hz >= 2000.0);
    assert!(report.crossovers.iter().all(|crossover| crossover.largest_miss_db.after < 1.0));
    assert!(FittedSystem::from_document(&fitted.to_document()).unwrap() == fitted);
    assert!(
        fitted.to_document().contains(r#""driver_crossovers_hz":{"mid":555.0}"#),
        "its stored form stays"
    );
    assert!(fit_with(&[(Way::Mid, 60.0)]).unwrap().1.warnings.concat().contains("may overload it"));

    let refused: [(&[(Way, f64)], &str); 4] = [
        (&[(Way::Tweeter, 1999.0)], "below the lowest crossover"),
        (&[(Way::Mid, 3000.0), (Way::Tweeter, 2500.0)], "must be above the one before it"),
        (&[(Way::Woofer, 100.0)], "no driver below it"),
        (&[(Way::LowMid, 200.0)], "there is none"),
    ];
    for (given, cause) in refused {
        let error = fit_with(given).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_stored_speaker_opens_whole_and_one_whose_tweeter_is_exposed_does_not() {
    let (fitted, _) = fit_system(&active_recipe(1, 2000.0));
    assert!(FittedSystem::from_document(&fitted.to_document()).unwrap() == fitted);
    let mut json: serde_json::Value = serde_json::from_str(&fitted.to_document()).unwrap();
    let routes = json["content"]["system"]["routes"].as_array_mut().unwrap();
    assert_eq!(fitted.system().routes[5].crossover[0].kind(), BandKind::HighPass);
    routes[5]["crossover"] = serde_json::json!([]);
    assert!(FittedSystem::from_document(&json.to_string()).unwrap_err().to_string().contains("damaged"));
}

#[test]
fn drivers_that_cannot_be_crossed_over_safely_are_refused() {
    let named = |names: [&str; 3]| {
        let each = drivers(1).into_iter().zip(names).filter(|(_, name)| !name.is_empty());
        SystemRecipe::new(
            "",
            each.map(|((_, samples), name)| Speaker::new(name, &[measurement_of(name, &samples)])).collect(),
        )
    };
    let mut without_phase = active_recipe(1, 2000.0);
    let curve = measurement_of("", &drivers(1)[1].1).curve().clone();
    without_phase.speakers[1] = Speaker::new("Mid", &[Measurement::new("mid.txt", curve)]);
    let cases = [
        (named(["Woofer", "Mid", "Tweeter"]), "lowest crossover"),
        (named(["Woofer", "", ""]), "two drivers"),
        (named(["Woofer", "Low", ""]), "the same driver"),
        (named(["Woofer", "Mid", "L"]), "drivers alone"),
        (without_phase, "\"mid.txt\" has no phase"),
    ];
    for (recipe, cause) in cases {
        let error = FittedSystem::fit(&recipe, &Progress::new()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
