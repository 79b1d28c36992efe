//! Taste on top of the cap, and what limits cost.

use fiteq::examples;
use fiteq::filter::BandKind;
use fiteq::fit::{Layout, Limit, Mode, Recipe};

use crate::support::*;

/// It lacks 12 dB at the very bottom.
fn thin() -> Recipe {
    against_flat(vec![measured(|hz| 80.0 + gain_at(&[band(BandKind::LowShelf, 60.0, -12.0, 0.7)], hz))])
}

#[test]
fn bass_goes_on_top_of_the_default_cap_but_not_of_one_that_was_set() {
    for (limit_db, bass_db, wanted_db) in
        [(None, 6.0, 12.0), (None, -3.0, 3.0), (Some(6.0), 6.0, 6.0), (Some(9.0), 6.0, 9.0)]
    {
        let mut recipe = thin();
        recipe.settings.set_max_boost(limit_db);
        recipe.settings.shaping.bass_db = bass_db;
        let (profile, _) = fit(&recipe);
        assert_near(gain_at(&fitted_bands(&recipe), 25.0), wanted_db, 0.3);
        assert!(profile.peak_db(RATE_HZ) + profile.preamp_db <= 0.0);
    }
}

#[test]
fn a_rooms_taste_goes_on_top_too_but_never_below_the_speakers_limit() {
    let mut recipe = against_flat(vec![measured(|hz| 75.0 + gain_at(&[bell(110.0, -7.0, 0.8)], hz))]);
    (recipe.settings.mode, recipe.settings.room.low_limit_hz) = (Mode::Room, Some(30.0));
    (recipe.settings.shaping.bass_db, recipe.settings.shaping.bass_freq_hz) = (4.0, 300.0);
    let bands = fitted_bands(&recipe);
    assert!(gain_at(&bands, 110.0) > 8.5 && gain_at(&bands, 28.0) < 0.5, "{bands:?}");
    recipe.settings.set_max_boost(Some(6.0));
    assert!(gain_at(&fitted_bands(&recipe), 110.0) < 6.5);
}

#[test]
fn the_report_gives_the_gap_to_the_target_and_where_the_cap_causes_it() {
    let report = fit(&thin()).1.channels.remove(0);
    assert!(report.largest_miss_db.abs() < 0.5);
    let [shortfall] = report.shortfalls[..] else { panic!("{:?}", report.shortfalls) };
    for gap_db in [report.largest_gap_db, shortfall.gap_db] {
        assert_near(gap_db, -5.8, 0.3);
    }
    assert_near(shortfall.range_hz.1, 59.0, 3.0);
    assert_eq!((shortfall.limit, shortfall.freq_hz, shortfall.raised), (Limit::Boost, 20.0, Some(12.0)));
}

#[test]
fn each_limit_is_named_and_raising_it_helps() {
    let notched = against_flat(vec![measured(|hz| 80.0 + gain_at(&[bell(2000.0, -5.5, 12.0)], hz))]);
    let with = |mut recipe: Recipe, change: fn(&mut Recipe)| {
        recipe.settings.set_max_boost(Some(20.0));
        change(&mut recipe);
        recipe
    };
    let cases = [
        (Limit::Boost, thin()),
        (Limit::Slope, notched),
        (
            Limit::BandCount,
            with(examples::over_ear(), |recipe| {
                (recipe.settings.bands, recipe.settings.limits.max_q) = (Some(2), Some(20.0))
            }),
        ),
        (Limit::BandLimits, with(thin(), |recipe| recipe.settings.limits.min_freq_hz = Some(500.0))),
        (
            Limit::Layout,
            with(examples::over_ear(), |recipe| recipe.settings.layout = Layout::named("SPOTIFY")),
        ),
        (Limit::Cut, with(examples::room_pair(), |recipe| recipe.settings.room.max_cut_db = 2.0)),
    ];
    for (limit, mut recipe) in cases {
        let before = fit(&recipe).1.channels.remove(0);
        let shortfall = before.shortfalls[0];
        assert_eq!(shortfall.limit, limit);
        shortfall.raise(&mut recipe.settings);
        let after = fit(&recipe).1.channels.remove(0).curves;
        let gap_db =
            at(&after.error_smoothed, shortfall.freq_hz) + at(&after.parametric_eq, shortfall.freq_hz);
        let was_db = at(&before.curves.error_smoothed, shortfall.freq_hz)
            + at(&before.curves.parametric_eq, shortfall.freq_hz);
        assert!(gap_db.abs() < was_db.abs() - 0.5, "{limit}: {was_db} and then {gap_db}");
    }
}
