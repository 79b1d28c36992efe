//! Profiles: stored, reopened, and moved between sample rates.

use fiteq::curve::Curve;
use fiteq::examples;
use fiteq::filter::{BandKind, Channel, Slope};
use fiteq::fit::{BuiltInTarget, Measurement, Mode, Stereo, Target};
use fiteq::profile::{Profile, ProfileBand, ProfileError, Trim};

use crate::autoeq::cases;
use crate::support::*;

const VERSION_1: &str = include_str!("../../fixtures/stored/profile-v1.fiteq");

#[test]
fn a_version_1_profile_opens_whole() {
    let profile = Profile::from_document(VERSION_1).unwrap();
    assert_eq!(
        (profile.name.as_str(), profile.preamp_db, profile.fitted_rate_hz),
        ("Synthetic \"studio\" ♪", -3.5, Some(44_100.0))
    );
    assert_eq!(profile.bands[0].band, band(BandKind::HighPass, 30.0, 0.0, 0.707).with_slope(Slope::Db24));
    assert!(profile.bands[0].locked && !profile.bands[2].enabled);
    assert_eq!(profile.bands_on(Channel::Left)[1], bell(56.25, -7.5, 6.125));
    assert_eq!(profile.trim_on(Channel::Right), Trim::new(Channel::Right, -1.25, 0.375));
    let recipe = profile.recipe.as_ref().unwrap();
    assert_eq!(
        (recipe.settings.mode, recipe.settings.stereo, recipe.settings.room.volume_m3),
        (Mode::Room, Stereo::Average, Some(42.0))
    );
    assert_eq!(
        (recipe.measurements[0].arrival_ms, &recipe.target),
        (Some(7.5), &Target::BuiltIn(BuiltInTarget::HarmanInRoom))
    );
    assert!(profile.report().is_some());
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&profile.to_document()), json(VERSION_1), "something was lost on the way");
}

#[test]
fn a_version_2_profile_opens_whole_and_only_what_needs_it_is_written_so() {
    let text = include_str!("../../fixtures/stored/profile-v2.fiteq");
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let mut profile = Profile::from_document(text).unwrap();
    assert_eq!(json(&profile.to_document()), json(text));
    let mut version_after = |change: fn(&mut fiteq::fit::Recipe)| {
        change(profile.recipe.as_mut().unwrap());
        json(&profile.to_document())["fiteq_profile"].as_u64().unwrap()
    };
    assert_eq!(version_after(|recipe| recipe.settings.set_max_boost(None)), 2, "JM-1");
    let in_ear =
        |recipe: &mut fiteq::fit::Recipe| recipe.set_target(Target::BuiltIn(BuiltInTarget::AutoEqInEar));
    assert_eq!(version_after(in_ear), 2, "bass on top of the cap");
    assert_eq!(version_after(|recipe| recipe.settings.shaping = Default::default()), 1);
    assert_eq!(version_after(|recipe| recipe.settings.set_max_boost(Some(6.0))), 2);
    assert_eq!(version_after(|recipe| recipe.settings.set_max_boost(Some(9.0))), 1);
    assert_eq!(
        version_after(|recipe| recipe.set_target(Target::BuiltIn(BuiltInTarget::Flat))),
        2,
        "an in-ear"
    );
}

#[test]
fn bass_that_version_1_fitted_under_the_cap_is_still_taken_to_be_under_it() {
    let mut recipe = fiteq::examples::over_ear();
    recipe.settings.shaping.bass_db = 6.0;
    recipe.settings.set_max_boost(Some(6.0));
    let (profile, _) = fit(&recipe);
    let text = profile.to_document();
    assert!(text.starts_with(r#"{"fiteq_profile":1,"#) && !text.contains("usual_max_boost_is_set"));
    let opened = Profile::from_document(&text).unwrap();
    assert!(opened == profile && opened.report().unwrap().channels[0].largest_miss_db.abs() < 1.0);
}

#[test]
fn newer_damaged_and_unplayable_documents_are_refused() {
    let changed = |from, to| Profile::from_document(&VERSION_1.replacen(from, to, 1)).unwrap_err();
    assert_eq!(changed("\"fiteq_profile\": 1", "\"fiteq_profile\": 6"), ProfileError::NewerVersion(6));
    assert!(changed("6.125", "0").to_string().contains("Q is 0"));
    assert!(changed("0.375", "900").to_string().contains("delay"));
    assert!(matches!(Profile::from_document(&VERSION_1[..200]), Err(ProfileError::Malformed(_))));
    let mut crowded = Profile::default();
    crowded.bands = vec![ProfileBand::new(bell(100.0, 1.0, 1.0), Channel::Left); 33];
    assert_eq!(Profile::from_document(&crowded.to_document()), Err(ProfileError::TooManyBands(33)));
}

#[test]
fn a_dense_measurement_is_stored_small_and_gives_the_same_curves() {
    let mut random = fastrand::Rng::with_seed(1);
    let level_db = |hz: f64| gain_at(&[bell(200.0, 6.0, 2.0)], hz);
    let points =
        (1..54_000).map(|bin| 0.37 * f64::from(bin)).map(|hz| (hz, level_db(hz) + noise(&mut random)));
    let mut recipe = against_flat(vec![Measurement::new("dense", Curve::new(points).unwrap())]);
    let document = fit(&recipe).0.to_document();
    assert!(document.len() < 60_000);
    let mut stored = Profile::from_document(&document).unwrap().recipe.unwrap();
    for mode in [Mode::Headphone, Mode::Room] {
        (recipe.settings.mode, stored.settings.mode) = (mode, mode);
        let [original, reopened] =
            [&recipe, &stored].map(|recipe| recipe.preview().unwrap().channels.remove(0).curves.error);
        assert!(largest_gap(&original, &reopened) < 0.005);
    }
}

#[test]
fn a_fitted_profile_sounds_the_same_at_every_rate() {
    let freqs_hz = grid_between(20.0, 16_000.0);
    for (index, mut recipe) in
        cases().iter().map(|case| case.recipe()).chain([examples::over_ear_pair()]).enumerate()
    {
        recipe.settings.sample_rate_hz = if index % 4 == 3 { 96_000.0 } else { 44_100.0 };
        let (profile, _) = fit(&recipe);
        let heard = |profile: &Profile, rate_hz| -> Vec<f64> {
            profile
                .response_db(Channel::Right, &freqs_hz, rate_hz)
                .iter()
                .map(|db| db + profile.preamp_db)
                .collect()
        };
        for rate_hz in [44_100.0, 48_000.0, 96_000.0, 192_000.0] {
            let adapted = profile.at_rate(rate_hz);
            let gap_db =
                largest_gap(&heard(&adapted, rate_hz), &heard(&profile, recipe.settings.sample_rate_hz));
            assert!(gap_db < 0.25, "case {index} at {rate_hz} Hz: {gap_db} dB");
            assert!(adapted.peak_db(rate_hz) + adapted.preamp_db < 1e-5);
        }
    }
}

#[test]
fn an_imported_profile_runs_as_written() {
    let mut profile = Profile::default();
    profile.bands.push(ProfileBand::new(bell(12_000.0, 5.0, 1.0), Channel::All));
    assert_eq!(profile.at_rate(96_000.0), profile);
}

#[test]
fn a_plot_keeps_a_name_as_text() {
    let report = fit(&examples::over_ear_pair()).1;
    let svg = fiteq::plot::svg(&report, "<script>&\u{1}");
    assert!(
        svg.contains(">&lt;script&gt;&amp;</text>")
            && svg.contains("Left: error")
            && svg.contains("Right: error")
    );
    let picture = tiny_skia::Pixmap::decode_png(&fiteq::plot::png(&report, "").unwrap()).unwrap();
    assert!(picture.pixels().iter().filter(|pixel| (pixel.red(), pixel.blue()) == (0xe6, 0)).count() > 2000);
}

#[test]
fn a_version_3_profile_opens_with_its_slope_its_steps_and_each_sides_calibration() {
    let text = include_str!("../../fixtures/stored/profile-v3.fiteq");
    let profile = Profile::from_document(text).unwrap();
    let recipe = profile.recipe.as_ref().unwrap();
    assert_eq!(profile.bands[0].band.slope(), Slope::Db6);
    assert_eq!(recipe.side_calibrations[0].name, "Synthetic right microphone");
    assert_eq!(recipe.settings.layout.as_ref().unwrap().sample_rate_hz, Some(96_000.0));
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&profile.to_document()), json(text));

    // Each of the three is enough to need the version, and without them an older FitEQ can open it.
    let version_with = |kept: usize| {
        let mut profile = profile.clone();
        let recipe = profile.recipe.as_mut().unwrap();
        profile.bands.retain(|_| kept == 0);
        recipe.side_calibrations.retain(|_| kept == 1);
        recipe.settings.layout.take_if(|_| kept != 2);
        json(&profile.to_document())["fiteq_profile"].as_u64().unwrap()
    };
    assert_eq!([0, 1, 2, 3].map(version_with), [3, 3, 3, 2]);
}

#[test]
fn a_version_4_profile_opens_with_all_that_is_known_of_its_room() {
    let text = include_str!("../../fixtures/stored/profile-v4.fiteq");
    let profile = Profile::from_document(text).unwrap();
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    assert_eq!(json(&profile.to_document()), json(text));
    let mut recipe = profile.recipe.unwrap();
    assert!(recipe.settings.room.top_octave);
    let (refitted, report) = fit(&recipe);
    assert_near(report.channels[0].schroeder_hz.unwrap(), 200.0, 1e-9);
    assert_eq!(refitted.trim_on(Channel::Left).delay_ms, 1.5);
    assert!(report.warnings[0].contains("normalised"));

    // A headphone's profile has no use for any of it, and so stays open to an older FitEQ.
    (recipe.settings.mode, recipe.settings.room.top_octave) = (fiteq::fit::Mode::Headphone, false);
    assert!(json(&fit(&recipe).0.to_document())["fiteq_profile"].as_u64() < Some(3));
}
