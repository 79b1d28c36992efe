//! Degenerate input gives finite bands or a reason, and never a panic.

use fiteq::curve::Curve;
use fiteq::examples;
use fiteq::filter::Channel;
use fiteq::fit::{
    BuiltInTarget, Effort, FitError, Layout, Measurement, Mode, Progress, Recipe, Stereo, Target,
};
use fiteq::profile::Profile;
use proptest::prelude::*;

use crate::support::*;

fn refusal(recipe: &Recipe) -> FitError {
    Profile::fit(recipe, &[], &Progress::new()).unwrap_err()
}

#[test]
fn a_measurement_that_is_the_target_needs_no_band() {
    let mut recipe = examples::over_ear();
    recipe.target = Target::Curve(recipe.measurements[0].clone());
    let (profile, report) = fit(&recipe);
    assert!(profile.bands.is_empty() && profile.preamp_db == 0.0 && report.loss < 1e-9);
}

#[test]
fn two_points_are_enough() {
    let recipe =
        against_flat(vec![Measurement::new("line", Curve::new([(20.0, 3.0), (20_000.0, -3.0)]).unwrap())]);
    assert!(fit(&recipe).1.loss < 0.05);
}

#[test]
fn one_band_is_one_band() {
    let mut recipe = examples::over_ear();
    recipe.settings.bands = Some(1);
    let (profile, report) = fit(&recipe);
    assert!(
        profile.bands.len() == 1 && report.channels[0].error_db.after < report.channels[0].error_db.before
    );
}

#[test]
fn no_gain_range_gives_no_eq() {
    let mut recipe = examples::over_ear();
    (recipe.settings.limits.min_gain_db, recipe.settings.limits.max_gain_db) = (Some(0.0), Some(0.0));
    let (profile, _) = fit(&recipe);
    assert!(profile.bands.is_empty() && profile.preamp_db == 0.0);
}

#[test]
fn a_level_difference_is_aligned_away_and_an_asked_one_is_made_within_the_limits() {
    let mut recipe = against_flat(vec![measured(|_| 20.0)]);
    (recipe.settings.limits.min_gain_db, recipe.settings.limits.max_gain_db) = (Some(-12.0), Some(12.0));
    assert_eq!(fitted_bands(&recipe), []);
    recipe.settings.shaping.offset_db = -20.0;
    let bands = fitted_bands(&recipe);
    assert!(bands.iter().all(|band| band.gain_db() >= -12.0));
    assert_near(gain_at(&bands, 1000.0), -20.0, 0.5);
}

#[test]
fn curves_with_nothing_in_common_are_refused_with_both_ranges() {
    let (low, high) = (between(20.0, 200.0, |_| 0.0), between(2000.0, 20_000.0, |_| 0.0));
    for (measurement, target) in [(&low, &high), (&high, &low)] {
        let message =
            refusal(&Recipe::new(vec![measurement.clone()], Target::Curve(target.clone()))).to_string();
        assert!(message.contains("20 to 200 Hz") && message.contains("2000 to 20000 Hz"), "{message}");
    }
}

#[test]
fn bad_settings_are_named() {
    let message = |change: fn(&mut Recipe)| {
        let mut recipe = examples::over_ear();
        change(&mut recipe);
        refusal(&recipe).to_string()
    };
    assert!(message(|recipe| recipe.measurements.clear()).contains("no measurement"));
    assert!(message(|recipe| recipe.settings.bands = Some(33)).contains("number of bands is 33"));
    assert!(message(|recipe| recipe.settings.shaping.bass_db = f64::NAN).contains("bass gain"));
    assert!(message(|recipe| recipe.settings.limits.max_q = Some(0.0)).contains("highest Q"));
    assert!(
        message(|recipe| recipe.target = Target::BuiltIn(BuiltInTarget::OwnResponse)).contains("rooms only")
    );
    let too_many = |recipe: &mut Recipe| {
        (recipe.settings.layout, recipe.settings.bands) = (Layout::named("spotify"), Some(7))
    };
    assert!(message(too_many).contains("has 6 bands"));
}

fn wild_measurement() -> impl Strategy<Value = Measurement> {
    let points =
        prop::collection::vec((0.0..11.0f64, prop_oneof![4 => -20.0..20.0, 1 => -1000.0..1000.0]), 2..40);
    (points, prop::sample::select(&[Channel::All, Channel::Left, Channel::Right][..])).prop_filter_map(
        "two frequencies that differ",
        |(points, channel)| {
            let curve = Curve::new(points.into_iter().map(|(ln_hz, db)| (ln_hz.exp(), db))).ok()?;
            Some(Measurement::new("wild", curve).on(channel))
        },
    )
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_curves_give_a_playable_profile_or_a_reason(
        measurements in prop::collection::vec(wild_measurement(), 1..4),
        target in prop_oneof![
            wild_measurement().prop_map(Target::Curve),
            prop::sample::select(BuiltInTarget::ALL).prop_map(Target::BuiltIn),
        ],
        layout in prop::option::of(prop::sample::select(Layout::names().collect::<Vec<_>>())),
        rate_hz in prop::sample::select(&[8000.0, 22_050.0, 48_000.0, 768_000.0][..]),
        [is_room, never_boost, is_averaged, high_pass] in any::<[bool; 4]>(),
    ) {
        let mut recipe = Recipe::new(measurements, target);
        let settings = &mut recipe.settings;
        (settings.effort, settings.sample_rate_hz, settings.layout) = (Effort::Quick, rate_hz, layout.and_then(Layout::named));
        (settings.never_boost, settings.room.high_pass) = (never_boost, high_pass);
        settings.mode = if is_room { Mode::Room } else { Mode::Headphone };
        settings.stereo = if is_averaged { Stereo::Average } else { Stereo::Separate };
        match Profile::fit(&recipe, &[], &Progress::new()) {
            Ok((profile, report)) => {
                prop_assert!(report.loss.is_finite());
                prop_assert_eq!(&Profile::from_document(&profile.to_document()).unwrap(), &profile);
                prop_assert!(profile.peak_db(rate_hz) + profile.preamp_db < 1e-5);
                prop_assert!(!never_boost || profile.preamp_db == 0.0);
                prop_assert!(profile.at_rate(44_100.0).preamp_db.is_finite());
            }
            Err(error) => prop_assert!(matches!(error, FitError::NoOverlap(_) | FitError::Setting(_) | FitError::Layout(_))),
        }
    }
}
