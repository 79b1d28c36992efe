//! Each setting does what it says.

use fiteq::examples;
use fiteq::filter::{BandKind, Channel, peak_db};
use fiteq::fit::{BuiltInTarget, Effort, FitError, Layout, Progress, Recipe, Stereo, Target};
use fiteq::profile::{Profile, ProfileBand};
use proptest::prelude::*;

use crate::autoeq::cases;
use crate::support::*;

#[test]
fn the_default_fit_corrects_the_example_with_two_shelves_and_eight_bells_at_most() {
    let (profile, report) = fit(&examples::over_ear());
    let count = |kind| profile.bands.iter().filter(|band| band.band.kind() == kind).count();
    assert!(count(BandKind::LowShelf) <= 1 && count(BandKind::HighShelf) <= 1 && count(BandKind::Bell) <= 8);
    let (error_db, score) = (report.channels[0].error_db, report.channels[0].over_ear_score.unwrap());
    assert!(error_db.after < 0.4 * error_db.before && score.after > score.before + 10.0);
    assert!((-0.01..=0.0).contains(&(profile.peak_db(RATE_HZ) + profile.preamp_db - 1e-6)));
    assert!(report.warnings.is_empty(), "{:?}", report.warnings);
}

#[test]
fn the_bands_do_not_depend_on_the_run_or_the_threads() {
    for mut recipe in [examples::in_ear(), examples::room_pair()] {
        let first = fit(&recipe).0.bands;
        for threads in [1, 2, 7] {
            recipe.settings.threads = threads;
            assert_eq!(fit(&recipe).0.bands, first);
        }
    }
}

#[test]
fn more_effort_fits_better() {
    let total_loss = |effort| {
        let loss = |mut recipe: Recipe| {
            recipe.settings.effort = effort;
            fit(&recipe).1.loss
        };
        cases().iter().take(3).map(|case| loss(case.recipe())).sum::<f64>()
    };
    let [quick, normal, thorough] = [Effort::Quick, Effort::Normal, Effort::Thorough].map(total_loss);
    assert!(normal < quick && thorough < 1.01 * normal, "{quick} {normal} {thorough}");
}

#[test]
fn a_running_fit_reports_progress_and_can_be_cancelled() {
    let (mut recipe, progress) = (examples::over_ear_pair(), Progress::new());
    (recipe.settings.effort, recipe.settings.bands) = (Effort::Thorough, Some(32));
    std::thread::scope(|scope| {
        let running = scope.spawn(|| Profile::fit(&recipe, &[], &progress));
        while progress.fraction() == 0.0 && !running.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        assert_eq!(running.join().unwrap(), Err(FitError::Cancelled));
    });
    let progress = Progress::new();
    Profile::fit(&examples::in_ear(), &[], &progress).unwrap();
    assert_eq!(progress.fraction(), 1.0);
}

#[test]
fn every_named_layout_is_obeyed_after_rounding() {
    assert_eq!(Layout::names().count(), 19);
    for name in Layout::names() {
        let mut recipe = examples::in_ear();
        (recipe.settings.layout, recipe.settings.effort) =
            (Layout::named(&name.to_lowercase()), Effort::Quick);
        let (profile, report) = fit(&recipe);
        let mut slots = recipe.settings.layout.unwrap().slots;
        for band in profile.bands_on(Channel::All) {
            slots.remove(
                slots.iter().position(|slot| slot.holds(&band)).unwrap_or_else(|| panic!("{name}: {band:?}")),
            );
        }
        assert!(report.channels[0].error_db.after < 0.8 * report.channels[0].error_db.before, "{name}");
    }
}

#[test]
fn shaping_moves_the_result_by_what_was_asked() {
    let mut recipe = against_flat(vec![measured(|_| 70.0)]);
    (recipe.settings.shaping.bass_db, recipe.settings.shaping.treble_db) = (5.0, -4.0);
    let bands = fitted_bands(&recipe);
    assert_near(gain_at(&bands, 25.0) - gain_at(&bands, 1000.0), 5.0, 0.1);
    assert_near(gain_at(&bands, 10_000.0) - gain_at(&bands, 1000.0), -2.0, 0.3);

    let mut recipe = against_flat(vec![measured(|_| 70.0)]);
    (recipe.settings.shaping.tilt_db_per_octave, recipe.settings.shaping.offset_db) = (-0.5, -2.0);
    let bands = fitted_bands(&recipe);
    assert_near(gain_at(&bands, 250.0) - gain_at(&bands, 4000.0), 2.0, 0.1);
    assert_near(gain_at(&bands, 1000.0), -2.0, 0.1);
}

#[test]
fn boost_slope_smoothing_and_range_shape_the_correction() {
    let correction = |change: fn(&mut Recipe)| {
        let mut recipe = against_flat(vec![measured(|hz| {
            gain_at(&[bell(60.0, -12.0, 0.7), bell(2000.0, -6.0, 6.0)], hz)
        })]);
        change(&mut recipe);
        recipe.preview().unwrap().channels.remove(0).curves.equalization
    };
    let usual = correction(|_| {});
    assert_near(at(&usual, 60.0), 6.0, 0.01);
    assert_near(at(&correction(|recipe| recipe.settings.max_boost_db = 2.0), 60.0), 2.0, 0.01);
    assert!(
        at(&correction(|recipe| recipe.settings.max_slope_db_per_octave = 100.0), 2000.0)
            > at(&usual, 2000.0) + 0.5
    );
    assert!(
        at(&correction(|recipe| recipe.settings.smoothing_octaves = 2.0), 2000.0) < at(&usual, 2000.0) - 1.0
    );
    let narrowed = correction(|recipe| recipe.settings.range_hz = (500.0, 20_000.0));
    // The lack of bass, which is outside the range, no longer lowers the target.
    assert_eq!(at(&narrowed, 60.0), 0.0);
    assert_near(at(&narrowed, 2000.0) - at(&narrowed, 5000.0), at(&usual, 2000.0) - at(&usual, 5000.0), 1e-9);
    assert_near(at(&narrowed, 5000.0), -0.5, 0.1);
}

#[test]
fn separate_ears_end_at_one_level_and_share_a_preamp() {
    let ear = |extra_db: f64, side| {
        measured(|hz| 80.0 + extra_db + gain_at(&[bell(300.0, -4.0, 1.0)], hz)).on(side)
    };
    let mut recipe = against_flat(vec![ear(0.0, Channel::Left), ear(2.0, Channel::Right)]);
    let (profile, _) = fit(&recipe);
    let freqs_hz = grid_between(30.0, 9000.0);
    let [left, right] =
        [Channel::Left, Channel::Right].map(|side| profile.response_db(side, &freqs_hz, RATE_HZ));
    assert!(largest_gap(&left, &right.iter().map(|db| db + 2.0).collect::<Vec<_>>()) < 0.1);
    assert_near(profile.preamp_db, -peak_db(&profile.bands_on(Channel::Left), RATE_HZ), 0.01);

    recipe.settings.stereo = Stereo::Average;
    let (profile, report) = fit(&recipe);
    assert!(profile.bands.iter().all(|band| band.channel == Channel::All) && report.channels.len() == 1);
}

#[test]
fn reseatings_are_averaged_in_db() {
    let seating = |gain_db| measured(move |hz| gain_at(&[bell(100.0, gain_db, 1.0)], hz));
    let report = against_flat(vec![seating(2.0), seating(6.0)]).preview().unwrap().channels.remove(0);
    assert_near(at(&report.curves.raw, 100.0), 4.0, 0.1);
    assert!(report.seats[0].error_db.before < report.seats[1].error_db.before);
}

#[test]
fn locked_bands_stay_and_the_rest_fit_around_them() {
    let mut recipe = examples::over_ear();
    let mut locked = [bell(500.0, 3.0, 1.0), band(BandKind::HighPass, 25.0, 0.0, 0.7)]
        .map(|band| ProfileBand::new(band, Channel::All));
    locked.iter_mut().for_each(|band| band.locked = true);
    let (profile, report) = Profile::fit(&recipe, &locked, &Progress::new()).unwrap();
    assert!(profile.bands[..2] == locked && profile.bands.len() <= 10);
    let curves = &report.channels[0].curves;
    assert_near(at(&curves.parametric_eq, 500.0), at(&curves.equalization, 500.0), 0.4);
    assert!(
        at(&curves.parametric_eq, 20.0) < at(&curves.equalization, 20.0) - 4.0,
        "the high-pass was undone"
    );

    recipe.settings.bands = Some(1);
    assert!(
        Profile::fit(&recipe, &locked, &Progress::new())
            .unwrap_err()
            .to_string()
            .contains("2 bands are locked")
    );
}

#[test]
fn kept_bands_on_any_channel_leave_the_profile_playable() {
    let mut recipe = examples::over_ear();
    (recipe.settings.bands, recipe.settings.effort) = (Some(32), Effort::Quick);
    let kept = [Channel::Left, Channel::Mid]
        .repeat(14)
        .into_iter()
        .map(|channel| ProfileBand::new(bell(900.0, 0.01, 1.0), channel));
    let (profile, _) = Profile::fit(&recipe, &kept.collect::<Vec<_>>(), &Progress::new()).unwrap();
    let in_the_left_ear = profile.bands.iter().filter(|band| band.channel != Channel::Right).count();
    assert_eq!((profile.check(), in_the_left_ear), (Ok(()), 32));
}

#[test]
fn never_boost_keeps_the_shape_below_0_db() {
    for (index, mut recipe) in
        cases().iter().map(|case| case.recipe()).chain([examples::over_ear_pair()]).enumerate()
    {
        if index >= 4 {
            recipe.settings.layout = [None, Layout::named("10_BAND_GRAPHIC_EQ")][index % 2].clone();
        }
        let usual = fit(&recipe).1;
        recipe.settings.never_boost = true;
        let (profile, report) = fit(&recipe);
        assert!(
            profile.peak_db(recipe.settings.sample_rate_hz) <= 1e-6 && profile.preamp_db == 0.0,
            "case {index}"
        );
        assert!(report.loss < usual.loss + 0.6, "case {index}: {} against {}", report.loss, usual.loss);
        assert_near(report.channels[0].error_db.before, usual.channels[0].error_db.before, 1e-9);
    }
}

#[test]
fn the_fewest_bands_within_a_miss_are_used() {
    let mut recipe = examples::over_ear();
    let counts = [2.0, 1.0, 0.3].map(|within_db| {
        (recipe.settings.within_db, recipe.settings.bands) = (Some(within_db), None);
        let (profile, report) = fit(&recipe);
        assert!(report.channels[0].largest_miss_db.abs() <= within_db && report.warnings.is_empty());
        recipe.settings.bands = Some(profile.bands.len() - 1);
        assert!(fit(&recipe).1.warnings[0].contains("Allow more bands"));
        profile.bands.len()
    });
    assert!(counts[0] < counts[1] && counts[1] < counts[2], "{counts:?}");
}

#[test]
fn bands_locked_on_one_ear_are_not_doubled_by_a_fit_for_both() {
    let recipe = examples::over_ear();
    let kept = [ProfileBand::new(bell(60.0, 4.0, 0.7), Channel::Left)];
    let (profile, report) = Profile::fit(&recipe, &kept, &Progress::new()).unwrap();
    for ear in [Channel::Left, Channel::Right] {
        let bands = profile.bands_on(ear);
        assert!(bands.len() <= 10);
        assert_near(gain_at(&bands, 60.0), at(&report.channels[0].curves.equalization, 60.0), 0.3);
    }
}

#[test]
fn a_deep_cut_does_not_allow_a_large_boost() {
    let mut recipe = against_flat(vec![measured(|hz| {
        gain_at(&[band(BandKind::HighShelf, 16_000.0, 24.0, 0.7), bell(9000.0, -4.0, 2.0)], hz)
    })]);
    let locked = [ProfileBand::new(band(BandKind::LowShelf, 100.0, 1.0, 0.7), Channel::All)];
    for (kept, max_freq_hz) in [(&[][..], None), (&locked[..], Some(16_000.0))] {
        recipe.settings.limits.max_freq_hz = max_freq_hz;
        let (profile, report) = Profile::fit(&recipe, kept, &Progress::new()).unwrap();
        let highest_db = report.channels[0].curves.equalization.iter().copied().fold(0.0, f64::max);
        for band in profile.bands_on(Channel::All) {
            assert!(band.gain_db() <= highest_db.ceil() + 3.0, "{band:?}");
            assert!(band.kind() != BandKind::HighShelf || band.freq_hz() >= 1000.0, "{band:?}");
        }
    }
}

#[test]
fn limits_to_one_side_of_1_khz_leave_both_shelves() {
    let shelf = [band(BandKind::LowShelf, 3000.0, 5.0, 0.7)];
    let mut recipe = against_flat(vec![measured(|hz| gain_at(&shelf, hz))]);
    (recipe.settings.limits.min_freq_hz, recipe.settings.shaping.offset_db) = (Some(2000.0), -2.0);
    assert!(fit(&recipe).1.loss < 0.3);
}

#[test]
fn a_small_largest_boost_bounds_the_bands_too() {
    let mut recipe = examples::over_ear();
    for max_boost_db in [0.0, 2.0] {
        recipe.settings.max_boost_db = max_boost_db;
        let peak_db = fit(&recipe).0.peak_db(RATE_HZ);
        assert!(peak_db < 1.2 * max_boost_db + 0.3, "{peak_db} for {max_boost_db}");
    }
}

#[test]
fn limits_that_make_things_worse_get_a_warning() {
    let mut recipe = examples::over_ear();
    recipe.settings.limits.min_gain_db = Some(12.0);
    assert!(fit(&recipe).1.warnings.iter().any(|warning| warning.contains("larger with these bands")));
}

#[test]
fn a_layouts_bands_past_nyquist_get_a_warning() {
    let mut recipe = examples::over_ear();
    (recipe.settings.layout, recipe.settings.sample_rate_hz) =
        (Layout::named("10_BAND_GRAPHIC_EQ"), 16_000.0);
    assert!(fit(&recipe).1.warnings.iter().any(|warning| warning.contains("too low for 2 of the layout's")));
}

#[test]
fn a_bass_only_target_is_aligned_and_fitted_in_its_own_range() {
    let hump = [bell(110.0, 4.0, 2.0)];
    let recipe = Recipe::new(
        vec![measured(|hz| 90.0 + gain_at(&hump, hz))],
        Target::Curve(between(60.0, 200.0, |_| -7.0)),
    );
    let bands = fitted_bands(&recipe);
    let result = |hz| gain_at(&hump, hz) + gain_at(&bands, hz);
    assert!(
        grid_between(65.0, 190.0).into_iter().all(|hz| (result(hz) - result(110.0)).abs() < 0.3),
        "{bands:?}"
    );
    assert!(grid_between(400.0, 20_000.0).into_iter().all(|hz| gain_at(&bands, hz).abs() < 0.2), "{bands:?}");
}

#[test]
fn a_target_for_another_kind_of_measurement_draws_a_warning() {
    let mut raw_against_flat = examples::over_ear();
    raw_against_flat.target = Target::BuiltIn(BuiltInTarget::Flat);
    let mut compensated = examples::over_ear();
    compensated.measurements = vec![measured(|_| 0.0)];
    for recipe in [raw_against_flat, compensated] {
        assert!(recipe.preview().unwrap().warnings[0].contains("look mismatched"));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn limits_hold_after_rounding(
        count in 1..=32usize,
        (low_hz, octaves) in (20.0..500.0f64, 0.0..5.0f64),
        (low_q, q_span) in (0.2..2.0, 0.0..8.0),
        (cut_db, boost_db) in (0.0..12.0f64, 0.0..12.0),
    ) {
        let mut recipe = examples::in_ear();
        (recipe.settings.bands, recipe.settings.effort) = (Some(count), Effort::Quick);
        let (limits, high_hz) = (&mut recipe.settings.limits, low_hz * octaves.exp2());
        (limits.min_freq_hz, limits.max_freq_hz) = (Some(low_hz), Some(high_hz));
        (limits.min_q, limits.max_q) = (Some(low_q), Some(low_q + q_span));
        (limits.min_gain_db, limits.max_gain_db) = (Some(-cut_db), Some(boost_db));
        let bands = fitted_bands(&recipe);
        prop_assert!((1..=count).contains(&bands.len()));
        for band in bands {
            prop_assert!((low_hz..=high_hz).contains(&band.freq_hz()), "{band:?}");
            prop_assert!((low_q..=low_q + q_span).contains(&band.q()), "{band:?}");
            prop_assert!((-cut_db..=boost_db).contains(&band.gain_db()), "{band:?}");
        }
    }
}
