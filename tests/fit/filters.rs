//! Bands against the cookbook's known values.

use fiteq::filter::BandKind::{self, *};
use fiteq::filter::{Band, Slope, peak_db, response_db};
use proptest::prelude::*;

use crate::support::*;

fn at_44k(band: Band, freq_hz: f64) -> f64 {
    response_db(&[band], &[freq_hz], 44_100.0)[0]
}

#[test]
fn zero_gain_changes_nothing() {
    for kind in [Bell, LowShelf, HighShelf] {
        let levels = response_db(&[band(kind, 1000.0, 0.0, 2.0)], &grid_between(20.0, 20_000.0), 44_100.0);
        assert!(levels.iter().all(|level| level.abs() < 1e-9));
    }
}

#[test]
fn a_bell_has_its_gain_at_its_centre_and_little_a_decade_away() {
    for sign in [1.0, -1.0] {
        for (freq_hz, expected_db) in [(100.0, 0.0308), (1000.0, 3.0), (10_000.0, 0.0210)] {
            assert_near(at_44k(bell(1000.0, 3.0 * sign, 1.0), freq_hz), sign * expected_db, 1e-4);
        }
    }
    let c = bell(1000.0, 3.0, 1.0).sections(44_100.0)[0];
    let expected = [1.023_254_47, -1.868_138_58, 0.864_006_83, -1.868_138_58, 0.887_261_30];
    assert!(largest_gap(&[c.b0, c.b1, c.b2, c.a1, c.a2], &expected) < 1e-8);
}

#[test]
fn q_sets_a_bells_width() {
    let (narrow, wide) = (bell(1000.0, 6.0, 10.0), bell(1000.0, 6.0, 0.5));
    assert!(at_44k(narrow, 900.0) < 3.0 && at_44k(narrow, 1100.0) < 3.0);
    assert!(at_44k(wide, 500.0) > 3.0 && at_44k(wide, 2000.0) > 3.0);
}

#[test]
fn shelves_have_their_gain_on_one_side_and_half_at_their_centre() {
    let (low, high) = (band(LowShelf, 100.0, 6.0, 0.707), band(HighShelf, 10_000.0, 6.0, 0.707));
    for (shelf, raised_hz, flat_hz) in
        [(low, [10.0, 20.0, 50.0], [1e4, 1.5e4, 2e4]), (high, [1.5e4, 2e4, 2.2e4], [20.0, 100.0, 500.0])]
    {
        raised_hz.into_iter().for_each(|hz| assert_near(at_44k(shelf, hz), 6.0, 0.5));
        flat_hz.into_iter().for_each(|hz| assert_near(at_44k(shelf, hz), 0.0, 0.1));
        assert_near(at_44k(shelf, shelf.freq_hz()), 3.0, 1e-6);
    }
    assert_near(at_44k(low, 0.0), 6.0, 1e-6);
    assert_near(at_44k(high, 22_050.0), 6.0, 1e-6);
}

#[test]
fn bands_in_series_add_in_db() {
    assert_eq!(gain_at(&[], 1000.0), 0.0);
    assert_near(gain_at(&[bell(1000.0, 3.0, 1.0); 2], 1000.0), 6.0, 1e-9);
}

#[test]
fn pass_filters_are_3_db_down_at_their_frequency_and_fall_at_their_slope() {
    for &slope in Slope::ALL {
        for (kind, far_hz, farther_hz) in [(HighPass, 5.0, 2.5), (LowPass, 80.0, 160.0)] {
            let filter = [band(kind, 20.0, 0.0, 0.5f64.sqrt()).with_slope(slope)];
            assert_near(gain_at(&filter, 20.0), -3.0103, 1e-3);
            assert_near(
                gain_at(&filter, far_hz) - gain_at(&filter, farther_hz),
                slope.db_per_octave().into(),
                0.25,
            );
            assert!(peak_db(&filter, RATE_HZ) < 1e-6);
        }
    }
}

#[test]
fn the_other_shapes_do_what_their_names_say() {
    assert_near(gain_at(&[band(BandPass, 500.0, 9.0, 2.0)], 500.0), 0.0, 1e-9);
    assert!(gain_at(&[band(Notch, 500.0, 0.0, 2.0)], 500.0) < -150.0);
    assert_near(gain_at(&[band(AllPass, 500.0, 0.0, 2.0)], 430.0), 0.0, 1e-9);
}

#[test]
fn numbers_out_of_range_are_no_band() {
    for (freq_hz, gain_db, q) in
        [(0.0, 0.0, 1.0), (f64::NAN, 0.0, 1.0), (100.0, 61.0, 1.0), (100.0, 0.0, 0.0)]
    {
        assert!(Band::new(Bell, freq_hz, gain_db, q).is_err());
    }
}

fn any_band(highest_hz: f64) -> impl Strategy<Value = Band> {
    let parts = (
        prop::sample::select(BandKind::ALL),
        0.0..highest_hz.ln(),
        -60.0..60.0,
        -4.6..6.9f64,
        prop::sample::select(Slope::ALL),
    );
    parts.prop_map(|(kind, ln_hz, gain_db, ln_q, slope)| {
        band(kind, ln_hz.exp(), gain_db, ln_q.exp()).with_slope(slope)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_band_is_stable_and_finite_at_every_rate(band in any_band(1e6), rate_hz in 8000.0..384_000.0) {
        for c in band.sections(rate_hz) {
            prop_assert!(c.a2.abs() < 1.0 && c.a1.abs() < 1.0 + c.a2 && (c.b0 + c.b1 + c.b2).is_finite());
        }
        prop_assert!(response_db(&[band], &[0.0, 20.0, rate_hz / 2.0], rate_hz).iter().all(|db| db.is_finite()));
    }

    #[test]
    fn no_frequency_rises_above_the_true_peak(bands in prop::collection::vec(any_band(24_000.0), 1..5)) {
        let freqs_hz: Vec<f64> = (0..10_000).map(|step| 24_000f64.powf(f64::from(step) / 9999.0)).collect();
        let scanned_db = response_db(&bands, &freqs_hz, RATE_HZ).into_iter().fold(f64::MIN, f64::max);
        prop_assert!(scanned_db <= peak_db(&bands, RATE_HZ) + 1e-3);
    }
}
