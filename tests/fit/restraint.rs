//! Bands do not fight each other.

use fiteq::curve::{Curve, standard_grid_hz};
use fiteq::examples;
use fiteq::filter::{Band, BandKind, response_db};
use fiteq::fit::{FitSettings, Layout, Progress, fit_curve};

use crate::support::*;

/// The most boost and cut that cancel at any one frequency.
fn opposed_db(bands: &[Band]) -> f64 {
    let each: Vec<Vec<f64>> =
        bands.iter().map(|&band| response_db(&[band], standard_grid_hz(), RATE_HZ)).collect();
    let at = |index: usize| {
        let sum = |sign: f64| each.iter().map(|levels_db| (sign * levels_db[index]).max(0.0)).sum::<f64>();
        sum(1.0).min(sum(-1.0))
    };
    (0..standard_grid_hz().len()).map(at).fold(0.0, f64::max)
}

#[test]
fn the_measure_sees_two_bands_cancel() {
    assert_near(opposed_db(&[bell(1000.0, 9.0, 1.0), bell(1000.0, -7.0, 0.5)]), 7.0, 0.05);
    assert_eq!(opposed_db(&[bell(1000.0, 9.0, 1.0), bell(900.0, 7.0, 0.5)]), 0.0);
}

#[test]
fn no_layout_has_much_boost_and_cut_cancel() {
    let layouts = [None].into_iter().chain(Layout::names().map(Layout::named));
    for (seed, layout) in (0..).zip(layouts) {
        let mut recipe = against_flat(vec![synthetic_error(seed)]);
        recipe.settings.layout = layout;
        let bands = fitted_bands(&recipe);
        assert!(opposed_db(&bands) < 6.0, "{}: {bands:?}", opposed_db(&bands));
    }
}

#[test]
fn rooms_and_plain_curves_are_restrained_too() {
    assert!(opposed_db(&fitted_bands(&examples::room_pair())) < 5.0);
    let fighting = [bell(9000.0, 14.0, 0.5), band(BandKind::HighShelf, 4000.0, -14.0, 0.7)];
    let settings = FitSettings::default();
    let bands = fit_curve(&Curve::from_fn(|hz| gain_at(&fighting, hz)).unwrap(), &settings, &Progress::new())
        .unwrap();
    assert!(opposed_db(&fighting) > 12.0 && opposed_db(&bands) < 5.0, "{bands:?}");
    assert_near(gain_at(&bands, 9000.0), gain_at(&fighting, 9000.0), 0.5);
}
