//! Fitting headphones.

use fiteq::examples;
use fiteq::filter::{Channel, peak_db};
use fiteq::fit::{Align, BuiltInTarget, Effort, Layout, Recipe};
use fiteq::formats::{self, ExportFormat};
use fiteq::profile::Profile;

use crate::run::*;
use crate::support::*;

#[test]
fn the_command_line_and_the_library_give_the_same_preset() {
    let outcome = Folder::new().ok("fit over-ear_L.txt");
    let export = formats::export(&fit(&examples::over_ear()).0, ExportFormat::Apo, RATE_HZ).unwrap();
    assert_eq!(outcome.out.as_bytes(), export.bytes);
    assert!(
        ["Harman over-ear 2018", "furthest from the target", "preference score"]
            .iter()
            .all(|text| outcome.notes.contains(text))
    );
}

#[test]
fn the_built_in_examples_are_the_example_files() {
    let folder = Folder::new();
    let recipes = [examples::over_ear_pair(), examples::in_ear(), examples::room_pair()];
    let measurements: Vec<_> = recipes.into_iter().flat_map(|recipe| recipe.measurements).collect();
    assert_eq!(measurements.len(), 5);
    for (built_in, name) in
        measurements.iter().zip(["over-ear_L", "over-ear_R", "in-ear", "room_L", "room_R"])
    {
        let read = formats::read_curves(&folder.path(&format!("{name}.txt")), &Default::default()).unwrap();
        assert_eq!(read.measurements[0].curve(), built_in.curve());
    }
}

fn recipe_of(folder: &Folder, flags: &str) -> Recipe {
    Profile::from_document(&folder.ok(&format!("fit {flags} --format fiteq")).out).unwrap().recipe.unwrap()
}

#[test]
fn every_flag_reaches_its_setting() {
    let folder = Folder::new();
    let recipe = recipe_of(
        &folder,
        "in-ear.txt --target autoeq-in-ear --layout qudelix_5k --bands 7 --effort quick --align 1khz --sample-rate 44100 \
         --range 30-12k --max-boost 4 --max-slope 12 --smoothing 1/6 --treble-smoothing 1 --never-boost --within 2 \
         --min-freq 25 --max-freq 11k --min-q 0.3 --max-q 4 --min-gain -9 --max-gain 5 --bass 2 --bass-freq 90 \
         --bass-q 0.6 --treble -1.5 --treble-freq 8000 --treble-q 0.5 --tilt -0.2 --offset -1",
    );
    assert_eq!(recipe.target.label(), BuiltInTarget::AutoEqInEar.label());
    let (all, limits, shaping) = (&recipe.settings, recipe.settings.limits, recipe.settings.shaping);
    assert_eq!(
        (&all.layout, all.bands, all.effort, all.align),
        (&Layout::named("QUDELIX_5K"), Some(7), Effort::Quick, Align::At1Khz)
    );
    assert_eq!(
        (all.sample_rate_hz, all.range_hz, all.never_boost, all.within_db),
        (44_100.0, (30.0, 12_000.0), true, Some(2.0))
    );
    assert_eq!(
        [all.max_boost_db, all.max_slope_db_per_octave, all.smoothing_octaves, all.treble_smoothing_octaves],
        [4.0, 12.0, 1.0 / 6.0, 1.0]
    );
    assert_eq!(
        [
            limits.min_freq_hz,
            limits.max_freq_hz,
            limits.min_q,
            limits.max_q,
            limits.min_gain_db,
            limits.max_gain_db
        ],
        [25.0, 11_000.0, 0.3, 4.0, -9.0, 5.0].map(Some)
    );
    assert_eq!(
        [shaping.bass_db, shaping.bass_freq_hz, shaping.bass_q, shaping.offset_db],
        [2.0, 90.0, 0.6, -1.0]
    );
    assert_eq!(
        [shaping.treble_db, shaping.treble_freq_hz, shaping.treble_q, shaping.tilt_db_per_octave],
        [-1.5, 8000.0, 0.5, -0.2]
    );

    let flags = "room_L.txt --mode room --schroeder 180 --volume 40 --decay 0.3 --tolerance 2 --max-cut 9 --peak-bias 2 --erb --high-pass --no-match";
    let room = recipe_of(&folder, flags).settings.room;
    assert_eq!([room.schroeder_hz, room.volume_m3, room.decay_s], [180.0, 40.0, 0.3].map(Some));
    assert_eq!([room.tolerance_db, room.max_cut_db, room.peak_bias], [2.0, 9.0, 2.0]);
    assert_eq!([room.erb_weighted, room.high_pass, room.match_channels], [true, true, false]);
}

#[test]
fn two_files_are_two_ears_only_when_asked() {
    let folder = Folder::new();
    let sides = |flags: &str| {
        let json = folder.json(&format!("fit over-ear_L.txt {flags} --effort quick"));
        assert_eq!((json["version"].as_u64(), json["sample_rate"].as_f64()), (Some(1), Some(48_000.0)));
        json["channels"]
            .as_array()
            .unwrap()
            .iter()
            .map(|each| each["channel"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(sides("over-ear_R.txt"), "all");
    assert_eq!(sides("--right over-ear_R.txt"), "left right");
    assert_eq!(sides("--pair"), "left right");
    assert_eq!(sides("--pair --average"), "all");
    let recipe = recipe_of(&folder, "over-ear_R.txt --right over-ear_L.txt in-ear.txt");
    assert_eq!(
        recipe.measurements.iter().map(|each| each.channel).collect::<Vec<_>>(),
        [Channel::Left, Channel::Right, Channel::Right]
    );
}

#[test]
fn a_headphone_needs_no_band_to_sound_like_itself() {
    assert_eq!(bands(&Folder::new().json("fit in-ear.txt --target in-ear.txt"), 0), []);
}

#[test]
fn a_results_file_brings_its_target_unless_another_is_named() {
    let folder = Folder::new();
    folder.ok("fit in-ear.txt --target harman-in-ear-2019 --bass 3 -o results.csv");
    let gain_at_30_hz = |flags: &str| gain_at(&bands(&folder.json(&format!("fit {flags}")), 0), 30.0);
    assert_near(
        gain_at_30_hz("results.csv"),
        gain_at_30_hz("in-ear.txt --target harman-in-ear-2019 --bass 3"),
        0.3,
    );
    assert!(gain_at_30_hz("results.csv") - gain_at_30_hz("results.csv --target harman-in-ear-2019") > 2.0);
}

#[test]
fn locked_bands_stay_and_never_boost_holds() {
    let folder = Folder::new();
    folder.write("keep.txt", "Filter 1: ON PK Fc 440 Hz Gain -2.5 dB Q 3\n");
    let bands = bands(&folder.json("fit over-ear_L.txt --lock keep.txt --bands 5 --never-boost"), 0);
    assert!(bands.len() <= 5 && bands.contains(&bell(440.0, -2.5, 3.0)) && peak_db(&bands, RATE_HZ) < 1e-6);
}

#[test]
fn plots_are_svg_or_png() {
    let folder = Folder::new();
    folder.ok("fit over-ear_L.txt --plot a.svg");
    folder.ok("fit over-ear_L.txt --plot a.PNG");
    assert!(
        folder.read("a.svg").contains("fitted to Harman over-ear 2018")
            && folder.read("a.PNG").contains("PNG\r\n")
    );
}

#[test]
fn bad_input_is_status_1_and_bad_usage_2_and_no_file_is_lost() {
    let folder = Folder::new();
    folder.write("empty.txt", "");
    folder.write("one.txt", "1000 80\n");
    folder.write("old.txt", "precious");
    folder.ok("fit in-ear.txt --plot picture.png");
    for (flags, status, cause) in [
        ("empty.txt", 1, "empty.txt: the file is empty"),
        ("one.txt", 1, "point"),
        ("picture.png", 1, "picture"),
        ("missing.txt", 1, "missing.txt: there is no such file"),
        ("in-ear.txt --target harmen", 1, "harman-in-ear-2019"),
        ("in-ear.txt --layout nothing", 1, "no such file or layout"),
        ("in-ear.txt --plot nowhere/a.svg", 1, "folder does not exist"),
        ("in-ear.txt --bands 33", 2, "number of bands"),
        ("in-ear.txt --tilt nan", 2, "tilt"),
        ("in-ear.txt --range 200-60", 2, "fitted range"),
        ("in-ear.txt --plot a.gif", 2, ".svg or .png"),
        ("in-ear.txt --plot svg", 2, "name of its own"),
        ("room_L.txt --mode room --layout spotify --high-pass", 1, "no high-pass"),
        ("in-ear.txt --schroeder 200", 2, "--mode room"),
        ("in-ear.txt --target old.txt", 2, "would replace the input"),
    ] {
        folder.refuses(&format!("fit {flags} -o old.txt"), status, cause);
    }
    assert_eq!(folder.read("old.txt"), "precious");
}

#[test]
fn list_names_every_target_and_layout() {
    let listed = Folder::new().ok("list").out;
    assert!(
        BuiltInTarget::ALL
            .iter()
            .map(|target| target.name())
            .chain(Layout::names())
            .all(|name| listed.contains(name))
    );
}

#[test]
fn the_fewest_bands_are_no_more_than_a_plain_fit_needs_and_do_not_cancel() {
    let folder = Folder::new();
    let plain = folder.json("fit over-ear_L.txt --bands 6");
    let miss_db = plain["report"]["channels"][0]["largest_miss_db"].as_f64().unwrap().abs();
    let fewest = bands(&folder.json(&format!("fit over-ear_L.txt --within {}", miss_db + 0.01)), 0);
    assert!(fewest.len() <= 6 && fewest.iter().all(|band| band.gain_db().abs() <= 13.0), "{fewest:?}");
}
