//! The fields and columns that scripts read.

use crate::facts::{about, assert_kept, json_types, json_values};
use crate::program::Program;

const HEADPHONE: &str = "fit over-ear_L.txt --effort quick";
const TWO_EARS: &str = "fit over-ear_L.txt --right over-ear_R.txt --effort quick";
/// Two seats a side, since only then are seats reported.
const ROOM: &str = "fit room_L.txt room_R.txt --right room_R.txt room_L.txt --mode room --effort quick";
/// Every kind of band and every channel, and a recipe with all that it can hold.
const PRESET: &str = "convert every-kind.fiteq";

#[test]
fn every_json_field_keeps_its_path_and_type() {
    let program = Program::new();
    let mut facts = Vec::new();
    for (subject, words, format) in [
        ("headphone", HEADPHONE, "json"),
        ("two ears", TWO_EARS, "json"),
        ("room", ROOM, "json"),
        ("preset", PRESET, "json"),
        ("profile", PRESET, "fiteq"),
        ("easyeffects", "convert shelf.txt", "easyeffects"),
    ] {
        facts.extend(about(subject, json_types(&program.json(&format!("{words} --format {format}")))));
    }
    assert_kept("json-fields.txt", &facts);
}

/// A script also depends on the version, and on the words for each channel and kind of band.
#[test]
fn a_preset_has_the_same_values_in_json() {
    let mut json = Program::new().json(&format!("{PRESET} --format json"));
    // The report's last digits differ from one system to another.
    json.as_object_mut().unwrap().remove("report");
    assert_kept("json-values.txt", &json_values(&json));
}

#[test]
fn every_csv_column_keeps_its_name() {
    let program = Program::new();
    let mut facts = Vec::new();
    for (subject, words) in [
        ("headphone", HEADPHONE),
        ("two ears", TWO_EARS),
        ("room", ROOM),
        ("preset", "convert shelf.txt"),
        ("one-sided preset", "convert shelf.txt --side left"),
    ] {
        let csv = program.text(&format!("{words} --format csv"));
        facts.extend(about(subject, csv.lines().next().unwrap().split(',').map(String::from).collect()));
    }
    assert_kept("csv-columns.txt", &facts);
}

#[test]
fn a_search_prints_number_name_origin_and_files_with_tabs_between() {
    let program = Program::new();
    let found = program.text("search over-ear --in . --limit 1");
    let columns: Vec<&str> = found.trim_end().split('\t').collect();
    let ["1", "over-ear", _origin, left, right] = columns[..] else { panic!("{columns:?}") };
    assert!(left.ends_with("over-ear_L.txt") && right.ends_with("over-ear_R.txt"), "{columns:?}");
    assert_eq!(program.text("search over-ear --in . --get"), format!("{left}\n{right}\n"));
}
