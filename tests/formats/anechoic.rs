//! A loudspeaker's measurements from all around it: Klippel's exports, and a file for each angle.

use std::path::Path;

use fiteq::formats::Audio;
use fiteq::measure::{ReadSpinorama, read_spinorama};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::support::*;
use crate::synthetic::{largest_gap, seeded};

type Change = fn(String) -> String;

const PLANES: [&str; 2] = ["Horizontal", "Vertical"];

fn freqs_hz() -> impl Iterator<Item = f64> {
    (0..=60).map(|step| (20.0 * (f64::from(step) / 6.0).exp2() * 100.0).round() / 100.0)
}

/// It falls away from the axis. Above the axis it is 4 dB quieter than below, so that a lost sign shows.
fn level_db(plane: &str, degrees: i32, freq_hz: f64) -> f64 {
    let is_above = plane == "Vertical" && (1..180).contains(&degrees);
    let bass_db = -10.0 * (1.0 + (50.0 / freq_hz).powi(4)).log10();
    let level_db = 86.0 + bass_db - f64::from(degrees.abs()) / 20.0 - if is_above { 4.0 } else { 0.0 };
    (level_db * 100.0).round() / 100.0
}

/// As the program writes it, with thousands commas.
fn klippel(plane: &str) -> String {
    let angles = Vec::from_iter((-17..=18).map(|step| 10 * step));
    let row =
        |pair: &dyn Fn(i32) -> String| Vec::from_iter(angles.iter().map(|&degrees| pair(degrees))).join("\t");
    let mut lines = vec![
        format!("\"SPL {plane}\"\t\t"),
        row(&|degrees| if degrees == 0 { "\"On-Axis\"\t".into() } else { format!("\"{degrees}°\"\t") }),
        row(&|_| "\"Frequency [Hz]\"\t\"Sound Pressure Level [dB]\"".into()),
    ];
    for freq_hz in freqs_hz() {
        let mut freq = format!("{freq_hz:.2}");
        if freq_hz >= 1000.0 {
            freq.insert(freq.len() - 6, ',');
        }
        lines.push(row(&|degrees| format!("{freq}\t{}", level_db(plane, degrees, freq_hz))));
    }
    lines.join("\r\n")
}

fn read(folder: &Path) -> Result<ReadSpinorama, String> {
    read_spinorama(&[folder.into()]).map_err(|error| error.to_string())
}

/// Both exports, each changed in one way.
fn read_exports(change: impl Fn(String) -> String) -> Result<ReadSpinorama, String> {
    let folder = tempfile::tempdir().unwrap();
    for plane in PLANES {
        write(folder.path(), &format!("SPL {plane}.txt"), change(klippel(plane)));
    }
    write(folder.path(), "LICENSE.txt", "These are synthetic.");
    read(folder.path())
}

/// A file for each of these angles, in both planes.
fn read_angles(angles: &[i32], name: fn(&str, i32) -> String) -> Result<ReadSpinorama, String> {
    let folder = tempfile::tempdir().unwrap();
    for plane in PLANES {
        for &degrees in angles {
            let rows = freqs_hz().map(|hz| format!("{hz} {}\n", level_db(plane, degrees, hz)));
            write(folder.path(), &name(plane, degrees), String::from_iter(rows));
        }
    }
    read(folder.path())
}

fn largest_difference_db(a: &ReadSpinorama, b: &ReadSpinorama) -> f64 {
    assert_eq!(a.spinorama.freqs_hz(), b.spinorama.freqs_hz());
    let curves = a.spinorama.curves_db().into_iter().zip(b.spinorama.curves_db());
    curves.map(|((_, a), (_, b))| largest_gap(a, b)).fold(0.0, f64::max)
}

#[test]
fn the_curves_are_the_standards_means_of_the_right_angles() {
    let read = read_exports(|text| text).unwrap();
    assert!(read.notes.is_empty() && read.spinorama.freqs_hz().iter().copied().eq(freqs_hz()));
    let power = |plane: &str, angles: &[i32]| {
        let each = angles.iter().map(|&degrees| 10_f64.powf(level_db(plane, degrees, 20_480.0) / 10.0));
        each.sum::<f64>() / angles.len() as f64
    };
    let front = power("Horizontal", &[-30, -20, -10, 0, 10, 20, 30]);
    let walls = [
        front,
        power("Vertical", &[-20, -30, -40]),
        power("Vertical", &[40, 50, 60]),
        power("Horizontal", &[40, 50, 60, 70, 80]),
        (18.0 * power("Horizontal", &[90, 100, 110, 120, 130, 140, 150, 160, 170])
            + power("Horizontal", &[180]))
            / 19.0,
    ];
    let [on_axis_db, window_db, reflections_db, ..] =
        read.spinorama.curves_db().map(|(_, levels_db)| levels_db[60]);
    assert_near(on_axis_db, 86.0, 1e-9);
    assert_near(window_db, 10.0 * ((7.0 * front + 2.0 * power("Vertical", &[-10, 10])) / 9.0).log10(), 1e-9);
    assert_near(reflections_db, 10.0 * (walls.iter().sum::<f64>() / 5.0).log10(), 1e-9);
}

#[test]
fn an_export_is_the_same_however_a_spreadsheet_has_saved_it() {
    let changes: [Change; 6] = [
        |text| text.replace(',', "").replace('\t', ",").replace('"', ""),
        |text| text.replace(',', "").replace('\t', ";").replace('.', ","),
        |text| text.replace(',', "_").replace('.', ",").replace('_', "."),
        |text| format!("Measured on a Monday\r\n\t\t\r\n{text}\r\n\t\t\t\r\n"),
        |text| text.replace('-', "\u{2212}"),
        // The file's name then says what it is.
        |text| text.split_once('\n').unwrap().1.into(),
    ];
    let plain = read_exports(|text| text).unwrap();
    for (index, change) in changes.into_iter().enumerate() {
        assert_eq!(largest_difference_db(&read_exports(change).unwrap(), &plain), 0.0, "change {index}");
    }
}

#[test]
fn a_fault_in_an_export_names_the_file_the_line_and_the_cause() {
    let faults: [(Change, &str); 8] = [
        (|text| text.replacen("20.00\t", "20.00\tx", 1), "line 4: \"x"),
        (|text| text.replacen("22.45", "2.245", 1), "line 5: the frequencies of the curve \"-170°\" fall"),
        (|text| text[..text.len() - 40].into(), "line 64: the row has"),
        (|text| text.replace('\t', ","), "line 38: the row has 108 cells"),
        (|text| text.replacen("[dB]", "[Pa]", 1), "line 3: the column"),
        (|text| text.replacen("\"20°\"", "\"Window\"", 1), "line 2: the curve \"Window\" names no angle"),
        (
            |text| text.replacen("\"20°\"", "\"10°\"", 1),
            "line 2: this is a second horizontal measurement at 10°",
        ),
        (|text| text.replace("Frequency", "X"), "its headings are not Klippel's"),
    ];
    for (change, cause) in faults {
        let error = read_exports(change).unwrap_err();
        assert_has(&error, "SPL Horizontal.txt");
        assert_has(&error, cause);
    }
    assert_has(read_exports(|_| String::new()).unwrap_err(), "the file is empty");
}

#[test]
fn curves_that_end_early_are_refused_and_those_that_start_late_get_a_note() {
    let rows = |kept: std::ops::Range<usize>| {
        read_exports(move |text| {
            let lines = Vec::from_iter(text.lines());
            [&lines[..3], &lines[3..][kept.clone()]].concat().join("\n")
        })
    };
    assert_has(rows(0..50).unwrap_err(), "must all cover 100 to 12000 Hz");
    assert_has(rows(12..61).unwrap().notes.concat(), "start at 80 Hz");
}

#[test]
fn a_file_for_each_angle_gives_what_the_exports_do_under_any_usual_name() {
    let names: [fn(&str, i32) -> String; 5] = [
        |plane, degrees| format!("Model 3 {} {degrees}.frd", &plane.to_lowercase()[..3]),
        |plane, degrees| format!("R3_{}_{degrees}.txt", &plane[..1]),
        |plane, degrees| format!("{degrees} {}.txt", &plane[..1]),
        |plane, degrees| format!("Model_deg{degrees:+04}_{plane}.txt"),
        // With no negative angle, a dash only stands between the words.
        |plane, degrees| format!("Model-{}-{}.txt", &plane[..1], degrees.rem_euclid(360)),
    ];
    let (angles, exported) =
        (Vec::from_iter((-17..=18).map(|step| 10 * step)), read_exports(|text| text).unwrap());
    for name in names {
        let read = read_angles(&angles, name).unwrap();
        assert!(
            read.notes.is_empty() && largest_difference_db(&read, &exported) == 0.0,
            "{}",
            name("Vertical", -30)
        );
    }
}

#[test]
fn half_a_circle_is_mirrored_and_a_narrow_gap_filled_but_a_wide_one_is_refused() {
    let name = |plane: &str, degrees: i32| format!("{plane} {degrees}.txt");
    let steps = |from: i32, size: usize| Vec::from_iter((from..=180).step_by(size));
    assert_has(
        read_angles(&steps(0, 10), name).unwrap().notes.concat(),
        "Only one side of the vertical circle",
    );

    let coarse = read_angles(&steps(-165, 15), name).unwrap();
    assert_has(coarse.notes.concat(), "Of the horizontal angles, 24 are interpolated");
    assert!(largest_difference_db(&coarse, &read_exports(|text| text).unwrap()) < 0.2);
    assert_has(
        read_angles(&steps(-135, 45), name).unwrap_err(),
        "the horizontal measurement at 10° is missing",
    );
}

#[test]
fn impulse_responses_keep_their_levels_unless_each_was_normalised() {
    let read_wavs = |height: fn(i32) -> f32| {
        let folder = tempfile::tempdir().unwrap();
        for (plane, degrees) in PLANES.iter().flat_map(|plane| (0..=6).map(move |step| (plane, 30 * step))) {
            let samples = (0..8192).map(|index| if index == 500 { height(degrees) } else { 0.0 }).collect();
            write(
                folder.path(),
                &format!("{plane} {degrees}.wav"),
                Audio::new(48_000, vec![samples]).to_wav().unwrap(),
            );
        }
        read(folder.path())
    };
    // The loudest of them peaks at full scale.
    let spinorama = read_wavs(|degrees| if degrees == 0 { 1.0 } else { 0.37 }).unwrap().spinorama;
    let [on_axis_db, _, _, power_db, _] =
        spinorama.curves_db().map(|(_, levels_db)| levels_db[levels_db.len() / 2]);
    assert_near(on_axis_db - power_db, 8.3, 0.4);
    assert_has(read_wavs(|_| 1.0).unwrap_err(), "normalised");
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_damaged_export_is_an_error_or_has_a_score(
        edits in prop::collection::vec(
            (any::<Index>(), 0_usize..8, select(&["", "\n", "\t", ",", ".", "-", "\"", "9", "1e308", "NaN"][..])),
            1..3,
        ),
    ) {
        let damage = |text: String| {
            let mut characters = Vec::from_iter(text.chars());
            for (at, length, word) in &edits {
                let start = at.index(characters.len());
                characters.splice(start..(start + length).min(characters.len()), word.chars());
            }
            String::from_iter(characters)
        };
        match read_exports(damage) {
            Ok(read) => prop_assert!(read.spinorama.score().is_finite()),
            Err(error) => prop_assert!(error.contains("SPL ") || error.contains("must all cover"), "{error}"),
        }
    }
}
