//! Files as people really saved them. Each value was compared with the file's own text.

use std::path::{Path, PathBuf};

use fiteq::filter::BandKind::*;
use fiteq::filter::Channel;
use fiteq::fit::{BuiltInTarget, Mode, Progress, Recipe, Target};
use fiteq::formats::{self, Opened, ReadOptions};
use fiteq::profile::Profile;

use crate::pipewire::{VERSIONS, Version, as_played, response_in_32_bits};
use crate::support::*;

fn data(name: &str) -> PathBuf {
    let folder = std::env::var_os("FITEQ_SHARED")
        .map_or(Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared"), PathBuf::from);
    folder.join("data").join(name)
}

fn wild(name: &str) -> Vec<u8> {
    std::fs::read(data("wild").join(name)).unwrap()
}

#[test]
#[ignore = "needs ../shared/data"]
fn wild_curves() {
    let cases = [
        ("audiotools_header_footer L.txt", 480, (19.5, 58.5), (20_000.0, 37.6)),
        ("autoeq_result_11col.csv", 695, (20.0, -10.53), (19_955.54, -4.79)),
        ("cringraph_blank_first_line L.txt", 480, (19.5, 56.6), (20_000.0, 41.1)),
        ("frd_style_wavecor.txt", 800, (200.0, 67.6392), (40_000.0, 85.5734)),
        ("miccal_percent_comments.txt", 100, (82.2387, 0.970_328), (19_435.8, 3.401_49)),
        ("miccal_umik1.txt", 615, (10.054, -3.9156), (20_016.816, -6.296)),
        ("rew_comma_space_target.txt", 529, (10.0, 2.781), (20_000.0, -7.893)),
        ("rew_cp1252_crcrlf R.txt", 479, (20.299_999, 80.973), (19_750.0, 32.338)),
        ("rew_space_subsonic L.txt", 1512, (0.366_211, 75.541), (20_036.322_514, 46.387)),
        ("rew_tab_phase_crlf L.txt", 480, (20.299_999, 74.876), (20_000.0, 55.439)),
        ("rew_tab_phase_crlf R.txt", 480, (20.299_999, 74.809), (20_000.0, 56.324)),
        ("room_many_columns_L.csv", 2000, (20.0, -11.578), (19_999.974_609, -200.0)),
        ("target_ends_at_10k.txt", 217, (20.0, 81.000_221), (10_000.0, 73.069_778)),
        ("target_headerless_irregular.txt", 210, (20.61, 71.05), (20_253.95, 54.38)),
    ];
    for (name, count, first, last) in cases {
        let file = curves(wild(name));
        let read = points(&file, 0);
        assert_eq!((read.len(), read[0], read[read.len() - 1]), (count, first, last), "{name}");
        assert_eq!((file.messages(), file.is_calibration), (vec![], name.starts_with("miccal")), "{name}");
    }
    assert_eq!(curves(wild("autoeq_result_11col.csv")).target.unwrap().curve().level_at(20.0), -0.98);
    let targets = wild("multi_target_8col.csv");
    let level =
        |answer: &formats::Answer| points(&opened(&targets, &answer.options).into_curves().unwrap(), 0)[0].1;
    assert_eq!(
        choice(&targets).answers.iter().map(level).collect::<Vec<_>>(),
        [0.2, 5.1, 7.0, 5.6, 10.6, 9.8, 11.1]
    );
    assert_eq!(fiteq::catalogue::siblings(&data("wild/rew_tab_phase_crlf R.txt")).len(), 2);
}

#[test]
#[ignore = "needs ../shared/data"]
fn wild_presets() {
    let read = preset(wild("apo_decimal_comma_LS_Q.txt"));
    assert_eq!(
        (read.profile.preamp_db, read.profile.bands.len(), read.has_ambiguous_shelves),
        (-5.0, 7, true)
    );
    assert_band(&read.profile.bands[3], HighShelf, [2167.34, 5.0, 0.71]);

    let read = preset(wild("apo_demo_german_rew.txt"));
    let freqs_hz: Vec<_> = read.profile.bands.iter().map(|band| band.band.freq_hz().round()).collect();
    assert_eq!(
        freqs_hz,
        [50, 100, 8000, 30, 10_000, 20, 300, 1000, 2310, 433, 76, 6748, 800, 900].map(f64::from)
    );
    assert_eq!(read.skipped, []);

    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "demo.txt", wild("apo_demo_german_rew.txt"));
    let read = formats::read_preset(
        &write(folder.path(), "all.txt", wild("apo_multichannel_include.txt")),
        &ReadOptions::default(),
    )
    .unwrap();
    assert_eq!(SIDES.map(|side| read.profile.bands_on(side).len()), [14, 0]);
    assert_eq!(
        (read.profile.preamp_db, read.profile.trim_on(Channel::Left).gain_db, read.skipped[0].line),
        (-6.0, -5.0, 12)
    );

    let read = preset(wild("rew_filters_all_types.txt"));
    assert_eq!((read.profile.bands.len(), read.skipped.len(), read.skipped[0].line), (18, 1, 28));
    assert_band(&read.profile.bands[6], Bell, [100.0, 0.0, 13.643]);

    let read = preset(wild("easyeffects_legacy.json"));
    assert_eq!((read.profile.bands.len(), read.profile.preamp_db), (10, -2.0));
    assert_band(&read.profile.bands[0], Bell, [32.0, 4.0, 1.347]);

    let biquads = wild("minidsp_biquads.txt");
    let read = opened(&biquads, &choice(&biquads).answers[0].options).into_preset().unwrap();
    assert_eq!((read.profile.bands.len(), read.profile.preamp_db), (10, 0.0));
    assert_band(&read.profile.bands[0], Bell, [106.0, -8.3, 4.27]);

    let line = String::from_utf8(wild("apo_graphiceq_127.txt")).unwrap();
    let read = preset(&line).profile;
    for (freq, gain) in
        line.trim().strip_prefix("GraphicEQ: ").unwrap().split("; ").map(|pair| pair.split_once(' ').unwrap())
    {
        assert_near(db(response(&read, freq.parse().unwrap(), 48_000.0)[0]), gain.parse().unwrap(), 0.25);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_case_can_be_read() {
    let cases: Vec<serde_json::Value> =
        serde_json::from_slice(&std::fs::read(data("cases.json")).unwrap()).unwrap();
    let paths = |key: &str| {
        cases.iter().map(|case| data(case[key].as_str().unwrap())).collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!(cases.len(), 138);
    for path in paths("measurement").union(&paths("target")) {
        let Ok(Opened::Curves(file)) = formats::open(path, &ReadOptions::default()) else {
            panic!("{path:?}")
        };
        assert_eq!(file.skipped, [], "{path:?}");
    }
    assert!(paths("layout").iter().all(|path| formats::read_layout(path).is_ok()));
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_rooms_fit_plays_the_same_in_every_pipewire() {
    let (mut rooms, mut narrow_bands) = (0, 0);
    for file in data("rooms").read_dir().unwrap() {
        let measured =
            formats::read_curves(&file.unwrap().path(), &ReadOptions::default()).unwrap().measurements;
        let mut recipe = Recipe::new(measured, Target::BuiltIn(BuiltInTarget::HarmanInRoom));
        (recipe.settings.mode, recipe.settings.bands, recipe.settings.room.high_pass) =
            (Mode::Room, Some(12), true);
        let (profile, _) = Profile::fit(&recipe, &[], &Progress::new()).unwrap();
        let written = text(&profile, formats::ExportFormat::PipeWire);
        assert_eq!(
            as_played(&written, Version::V1_6),
            as_played(&written, Version::V1_4),
            "1.6 clamps something"
        );
        for made in VERSIONS.map(|version| as_played(&written, version)) {
            let (miss_db, _) =
                misses(&profile, 48_000.0, grid_from(20.0), |hz| response_in_32_bits(&made, hz));
            println!("{} misses by {miss_db:.3} dB", profile.name);
            assert!(miss_db <= 0.05);
        }
        rooms += 1;
        narrow_bands += profile.bands.iter().filter(|band| band.band.q() > 10.0).count();
    }
    assert!(rooms >= 6 && narrow_bands > 0);
}
