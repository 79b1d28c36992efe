//! Curves, and the steps from a measurement to its correction curve.

use fiteq::curve::{Curve, CurveError, standard_grid_hz};
use fiteq::fit::{Align, Curves, Measurement, Recipe, Target};

use crate::support::*;

fn curves(measurement: Measurement, target: Measurement) -> Curves {
    let mut recipe = Recipe::new(vec![measurement], Target::Curve(target));
    recipe.settings.align = Align::At1Khz;
    recipe.preview().unwrap().channels.remove(0).curves
}

fn through(points: &[(f64, f64)]) -> Measurement {
    Measurement::new("points", Curve::new(points.iter().copied()).unwrap())
}

#[test]
fn the_grid_has_695_points_one_percent_apart() {
    let grid = standard_grid_hz();
    assert_eq!((grid.len(), grid[0]), (695, 20.0));
    assert!(grid.windows(2).all(|pair| (pair[1] / pair[0] - 1.01).abs() < 1e-12));
}

#[test]
fn levels_are_linear_over_log_frequency_and_hold_at_the_ends() {
    let curve = Curve::new([(100.0, 0.0), (1000.0, 6.0), (10_000.0, 1.0)]).unwrap();
    assert_near(curve.level_at(316.228), 3.0, 1e-4);
    assert_eq!((curve.level_at(5.0), curve.level_at(1000.0), curve.level_at(1e5)), (0.0, 6.0, 1.0));
}

#[test]
fn points_are_sorted_repeats_averaged_and_zero_hertz_dropped() {
    let curve = Curve::new([(200.0, 1.0), (0.0, 99.0), (100.0, 5.0), (200.0, 3.0)]).unwrap();
    assert_eq!(curve.points().collect::<Vec<_>>(), [(100.0, 5.0), (200.0, 2.0)]);
}

#[test]
fn too_few_points_and_bad_numbers_are_named() {
    assert_eq!(Curve::new([]), Err(CurveError::TooFewPoints(0)));
    assert_eq!(Curve::new([(100.0, 0.0), (100.0, 1.0)]), Err(CurveError::TooFewPoints(1)));
    assert_eq!(Curve::new([(-1.0, 0.0), (100.0, 0.0)]), Err(CurveError::BadFrequency(-1.0)));
    assert!(matches!(Curve::new([(50.0, f64::NAN), (100.0, 0.0)]), Err(CurveError::BadLevel { .. })));
    assert!(
        serde_json::from_str::<Curve>("null").is_err()
            && serde_json::from_str::<Curve>(r#"[[1,"a"],[2,3]]"#).is_err()
    );
}

#[test]
fn sparse_input_does_not_run_away() {
    let sparse = through(&[(20.0, 4.0), (100.0, -2.0), (1000.0, 0.0), (5000.0, 6.0), (20_000.0, -9.0)]);
    assert!(curves(sparse, measured(|_| 0.0)).raw.iter().all(|level| (-9.1..=6.1).contains(level)));
}

#[test]
fn dense_input_is_sampled_exactly() {
    let level_db = |hz: f64| 3.0 * (hz / 1000.0).ln().sin();
    let dense: Vec<_> =
        (0..5000).map(|step| 19.0 * 1.0014f64.powi(step)).map(|hz| (hz, level_db(hz))).collect();
    let expected: Vec<f64> = standard_grid_hz().iter().map(|&hz| level_db(hz)).collect();
    assert!(largest_gap(&curves(through(&dense), measured(|_| 0.0)).raw, &expected) < 0.01);
}

#[test]
fn the_error_is_measurement_less_target_on_any_two_grids() {
    let error = curves(between(20.0, 20_000.0, |hz| 80.0 + 3.0 * hz.log10()), measured(f64::log10)).error;
    for (freq_hz, expected_db) in [(100.0, -2.0), (1000.0, 0.0), (10_000.0, 2.0)] {
        assert_near(at(&error, freq_hz), expected_db, 0.01);
    }
}

#[test]
fn a_gentle_error_is_inverted_so_that_the_result_is_the_target() {
    let curves = curves(measured(|hz| 2.0 * hz.log10()), measured(|hz| -hz.log10()));
    let result: Vec<f64> = curves.raw.iter().zip(&curves.equalization).map(|(raw, eq)| raw + eq).collect();
    assert!(largest_gap(&result, &curves.target) < 1e-6);
}

#[test]
fn even_a_featureless_error_is_capped() {
    let correction = curves(measured(|hz| 10.0 * hz.log10()), measured(|_| 0.0)).equalization;
    assert_near(correction[0], 6.0, 1e-9);
}

#[test]
fn a_short_curve_goes_on_for_a_twelfth_of_an_octave_and_no_further() {
    let recipe = against_flat(vec![between(20.0, 5000.0, |hz| (hz / 1000.0).log2())]);
    let report = recipe.preview().unwrap();
    let curves = &report.channels[0].curves;
    assert_near(at(&curves.raw, 5250.0), 5.25f64.log2(), 0.01);
    assert!(at(&curves.equalization, 5250.0) < -2.0);
    assert_eq!(at(&curves.equalization, 5350.0), 0.0);
    assert!(report.warnings[0].contains("covers only 20 to 5000 Hz"), "{:?}", report.warnings);
    let bands = fitted_bands(&recipe);
    assert!(grid_between(8000.0, 20_000.0).iter().all(|&hz| gain_at(&bands, hz).abs() < 0.7), "{bands:?}");
}

#[test]
fn noise_at_the_end_of_a_dense_curve_is_not_taken_for_a_slope() {
    let dense: Vec<_> = (20..=19_000).map(|hz| (f64::from(hz), f64::from(hz % 2) * 0.1)).collect();
    assert!(curves(through(&dense), measured(|_| 0.0)).raw[694].abs() < 1.0);
}
