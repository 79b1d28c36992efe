//! Files that are easy to misread, from `fixtures/faults`. All are synthetic.

use fiteq::filter::BandKind::{AllPass, HighPass, HighShelf, LowShelf, Notch};
use fiteq::filter::{Band, Channel, Slope, response_db};
use fiteq::formats::{self, ReadOptions};
use serde_json::Value;

use crate::run::{Folder, bands};
use crate::support::{assert_near, band, bell, gain_at};

fn folder() -> Folder {
    Folder::with_copy_of("fixtures/faults")
}

fn read(folder: &Folder, name: &str) -> Vec<Band> {
    let preset = formats::read_preset(&folder.path(name), &ReadOptions::default()).unwrap();
    assert_eq!(preset.messages(), [""; 0]);
    preset.profile.bands_on(Channel::Left)
}

fn channels(json: &Value) -> Vec<&str> {
    json["channels"].as_array().unwrap().iter().map(|chain| chain["channel"].as_str().unwrap()).collect()
}

#[test]
fn a_one_sided_preset_goes_to_the_side_that_was_asked_for() {
    let folder = folder();
    let json = folder.json("convert left-only.txt --side right");
    assert_eq!((bands(&json, 0), bands(&json, 1)), (vec![], vec![bell(55.0, -8.0, 4.0)]));
    let json = folder.json("convert speaker-left.yml --right speaker-right.yml");
    assert_eq!(
        (bands(&json, 0), bands(&json, 1)),
        (vec![bell(55.0, -8.0, 4.0)], vec![bell(72.0, -6.0, 4.0)])
    );

    folder.write("quiet.txt", folder.read("left-only.txt") + "\nPreamp: -5 dB\nDelay: 2 ms");
    let right = &folder.json("convert quiet.txt --side right")["channels"][1];
    assert_eq!((&right["gain_db"], &right["delay_ms"]), (&(-5.0).into(), &2.0.into()));
    folder.write("uneven.txt", "Filter: ON NO Fc 50 Hz\nChannel: L\nPreamp: -6 dB");
    assert!(folder.ok("convert uneven.txt --side right").notes.contains("from its left: a gain of -6.00 dB"));
    assert!(folder.ok("convert uneven.txt --side left").notes.contains("keeps a gain of its own, -6.00 dB"));
    folder.write("both.txt", folder.read("left-only.txt") + "\nChannel: R\nFilter: ON NO Fc 50 Hz");
    assert!(folder.ok("convert both.txt --side right").notes.contains("from its left: the bell at 55 Hz"));
}

#[test]
fn a_crossfeeds_inner_channels_are_no_ears() {
    let outcome = folder().ok("convert crossfeed.yml");
    assert_eq!(outcome.out, "Preamp: 0.00 dB\nFilter 1: ON PK Fc 3000 Hz Gain -3.00 dB Q 2.0\n");
    assert!(outcome.notes.contains("filter direct") && outcome.notes.contains("filter bleed"));
}

#[test]
fn a_protective_high_pass_comes_along() {
    let rest_db = |freq_hz| {
        gain_at(&bands(&folder().json("convert high-pass.yml"), 0), freq_hz)
            - gain_at(&[bell(40.0, 5.0, 2.0)], freq_hz)
    };
    assert_near(rest_db(30.0), -3.01, 0.01);
    assert_near(rest_db(15.0), -24.1, 0.01);
}

#[test]
fn equal_chains_are_written_once() {
    let folder = folder();
    let once = "Preamp: 0.00 dB\nFilter 1: ON PK Fc 100 Hz Gain -4.00 dB Q 2.0\n";
    assert_eq!(folder.ok("convert same-both-sides.yml").out, once);
    assert_eq!(folder.ok("convert same-both-sides.yml --right same-both-sides.yml").out, once);
}

#[test]
fn rews_types_have_rews_meanings() {
    let folder = folder();
    let first_order = band(HighPass, 30.0, 0.0, std::f64::consts::FRAC_1_SQRT_2).with_slope(Slope::Db6);
    let wanted = [
        band(LowShelf, 100.0, 8.0, 0.707),
        band(Notch, 120.0, 0.0, 8.0),
        band(AllPass, 90.0, 0.0, 0.707),
        first_order,
        band(LowShelf, 200.0, 2.0, 0.707),
    ];
    assert_eq!(read(&folder, "rew-generic.txt"), wanted);
    folder.write("pasted.txt", folder.read("rew-generic.txt").replace("LS Q", "LS\u{a0}Q"));
    assert_eq!(read(&folder, "pasted.txt"), wanted);
    folder.ok("convert rew-generic.txt -o apo.txt");
    for freq_hz in [20.0, 30.0, 200.0] {
        assert_near(gain_at(&read(&folder, "apo.txt"), freq_hz), gain_at(&wanted, freq_hz), 0.02);
    }
    let table = read(&folder, "rew-table.txt");
    assert_eq!(
        table[..3],
        [bell(55.0, -8.0, 5.0), band(LowShelf, 90.0, 4.0, 0.7), band(HighShelf, 6000.0, -3.0, 0.7)]
    );
    assert_eq!((table.len(), table[3].kind(), table[3].freq_hz()), (4, LowShelf, 120.0));
    assert_near(table[3].q(), 0.67, 0.005);
    folder
        .write("remark.txt", folder.read("rew-table.txt").replace("Bandwidth(Hz)", "Bandwidth(Hz) at 3 dB"));
    assert_eq!(read(&folder, "remark.txt"), table);
}

#[test]
fn a_house_curve_holds_its_ends() {
    let json = folder().json("fit room.txt --mode room --target house-curve.txt");
    assert_near(gain_at(&bands(&json, 0), 125.0), -9.5, 0.5);
    assert!(json["report"]["channels"][0]["range_hz"][1].as_f64().unwrap() > 19_000.0);
}

#[test]
fn a_drivers_level_is_aligned_inside_the_range() {
    let folder = folder();
    let woofer = bands(&folder.json("fit woofer.txt --target flat --range 60-200"), 0);
    assert_near(gain_at(&woofer, 90.0), -6.0, 0.75);
    assert!(woofer.iter().all(|band| band.gain_db().abs() < 8.0));

    let tweeter =
        |freq_hz: f64| 85.0 + gain_at(&[band(HighPass, 2000.0, 0.0, 0.707), bell(6000.0, 4.0, 3.0)], freq_hz);
    folder.write(
        "tweeter.txt",
        fiteq::curve::standard_grid_hz()
            .iter()
            .map(|&hz| format!("{hz} {}\n", tweeter(hz)))
            .collect::<String>(),
    );
    let tweeter =
        bands(&folder.json("fit tweeter.txt --target flat --range 3500-14000 --treble-smoothing 0.1"), 0);
    assert_near(gain_at(&tweeter, 6000.0), -3.5, 0.75);

    // A headphone's bass is still judged against its mids.
    let bass_db =
        |range| gain_at(&bands(&Folder::new().json(&format!("fit over-ear_L.txt --range {range}")), 0), 40.0);
    assert_near(bass_db("20-200"), bass_db("20-20000"), 0.5);
}

#[test]
fn a_minidsps_layout_brings_its_sample_rate() {
    let folder = folder();
    let words = "fit room.txt --mode room --layout MINIDSP_2X4HD";
    folder.ok(&format!("{words} --format minidsp -o biquads.txt"));
    let played = bands(&folder.json("convert biquads.txt --biquad-rate 96000 --sample-rate 96000"), 0);
    let levels_db = response_db(&played, &[125.0, 250.0], 96_000.0);
    assert!(levels_db[0] < levels_db[1] - 6.0, "{levels_db:?}");
    assert_eq!(folder.json(words)["sample_rate"], 96_000);
    assert!(folder.ok(&format!("{words} --sample-rate 48000")).notes.contains("device runs at 96000 Hz"));
}

#[test]
fn a_star_is_a_missing_value() {
    let folder = folder();
    for (name, line) in [("osm-gap.txt", 6), ("osm-first-row.txt", 1)] {
        assert!(
            folder
                .ok(&format!("fit {name} --mode room"))
                .notes
                .contains(&format!("line {line}: a value is missing"))
        );
        let file = formats::read_curves(&folder.path(name), &ReadOptions::default()).unwrap();
        assert_near(file.measurements[0].curve().level_at(462.03), -22.5, 0.001);
    }
}

#[test]
fn left_and_right_come_with_their_target() {
    let outcome = folder().ok("fit left-right-target.csv --format json");
    assert_eq!(channels(&serde_json::from_str(&outcome.out).unwrap()), ["left", "right"]);
    assert!(outcome.notes.contains("fitted to left-right-target target"));
}

#[test]
fn rows_that_disagree_are_noted_and_a_sensitivity_is_no_heading() {
    let folder = folder();
    assert!(folder.ok("fit duplicates.csv --target flat").notes.contains("at 100 Hz they are 6.0 dB apart"));
    let notes = folder.ok("fit room.txt --mode room --calibration dayton-calibration.txt").notes;
    assert!(!notes.contains("dayton-calibration.txt"), "{notes}");
}

#[test]
fn rockbox_and_opra_are_read_and_poweramp_is_named() {
    let folder = folder();
    let json = folder.json("convert rockbox.cfg");
    let wanted = [
        band(LowShelf, 105.0, 4.5, 0.7),
        bell(200.0, -2.0, 1.0),
        bell(1200.0, -1.5, 1.4),
        band(HighShelf, 10_000.0, -2.0, 2.0),
    ];
    assert_eq!((bands(&json, 0), &json["preamp_db"]), (wanted.into(), &(-5.0).into()));
    let json = folder.json("convert opra.json");
    assert_eq!(
        (bands(&json, 0), &json["preamp_db"]),
        (vec![band(LowShelf, 100.0, 4.0, 0.7), bell(2000.0, -2.0, 1.5)], &(-4.0).into())
    );
    folder.refuses("convert poweramp.json", 1, "Poweramp preset");
    folder.refuses("convert poweramp.json", 1, "Open the AutoEq text");
}

#[test]
fn a_narrow_cut_keeps_inside_pipewires_limits() {
    let text = folder().ok("convert narrow-cut.txt --format pipewire").out;
    let control = |line: &str, key: &str| {
        line.split_once(&format!("\"{key}\" = "))
            .unwrap()
            .1
            .split(' ')
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    let as_clamped =
        |line| bell(control(line, "Freq"), control(line, "Gain").min(20.0), control(line, "Q").min(10.0));
    let played: Vec<Band> = text.lines().filter(|line| line.contains("bq_peaking")).map(as_clamped).collect();
    for freq_hz in [55.0, 58.0, 60.0, 63.0] {
        assert_near(gain_at(&played, freq_hz), gain_at(&[bell(60.0, -12.0, 25.0)], freq_hz), 0.05);
    }
}

#[test]
fn apo_text_names_the_format_for_programs_that_would_misread_it() {
    let folder = folder();
    let notes = folder.ok("convert high-pass.txt").notes;
    assert!(
        ["high-pass", "squig.link", "--format pipewire"].iter().all(|part| notes.contains(part)),
        "{notes}"
    );
    assert!(folder.ok("convert shelf-q.txt").notes.contains("--format easyeffects"));
    assert!(!folder.ok("convert shelf-q.txt --for equalizer-apo").notes.contains("EasyEffects"));
    assert_eq!(folder.ok("convert opra.json").notes, "");
}

#[test]
fn a_plus_is_part_of_a_name_and_sources_and_rigs_match() {
    let index = fiteq::catalogue::Index::new(fiteq::catalogue::parse_listing(&folder().read("INDEX.md")));
    let found = |query| {
        index
            .search(query, 9)
            .iter()
            .map(|entry| format!("{} {}", entry.name, entry.origin))
            .collect::<Vec<_>>()
    };
    for query in ["Acme Buds+", "buds plus"] {
        assert_eq!(found(query), ["Acme Buds+ by Super Review", "Acme Buds+ by crinacle on 711"]);
    }
    assert_eq!(found("acme buds")[0], "Acme Buds by kr0mka");
    assert_eq!(found("kr0mka"), ["Acme Buds by kr0mka"]);
    assert_eq!(found("HMS II.3"), ["Acme Buds by Rtings on HMS II.3"]);
    assert_eq!(found("acme buds 3"), [""; 0]);
}
