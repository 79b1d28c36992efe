//! AutoEq's configuration format.

use fiteq::filter::BandKind;
use fiteq::fit::Slot;
use fiteq::formats::{parse_layout, read_layout};

use crate::support::*;

#[test]
fn yaml_and_json_give_bounds_fixed_values_and_defaults() {
    let yaml = "optimizer:\n  max_f: 1e4\n  min_std: 0.01\nfilter_defaults:\n  type: PEAKING\n  min_gain: -6\n  max_q: null\n\
        filters:\n  - {type: LOW_SHELF, fc: 105, q: 0.7, min_gain: 0}\n  - min_fc: 200 # mids\n    max_q: 3\n  -\n";
    let json = r#"{"optimizer": {"max_f": 10000}, "filter_defaults": {"type": "PEAKING", "min_gain": -6},
        "filters": [{"type": "LOW_SHELF", "fc": 105, "q": 0.7, "min_gain": 0}, {"min_fc": 200, "max_q": 3}, {}]}"#;
    let folder = tempfile::tempdir().unwrap();
    let layout =
        read_layout(&write(folder.path(), "phone.yaml", format!("\u{feff}{}", yaml.replace('\n', "\r\n"))))
            .unwrap();
    assert_eq!(layout, parse_layout(json.as_bytes(), "phone").unwrap());
    let bounds = |slot: &Slot| (slot.kind, slot.freq_hz, slot.q, slot.gain_db);
    assert_eq!(bounds(&layout.slots[0]), (BandKind::LowShelf, (105.0, 105.0), (0.7, 0.7), (0.0, 20.0)));
    assert_eq!(bounds(&layout.slots[1]), (BandKind::Bell, (200.0, 10_000.0), (0.18248, 3.0), (-6.0, 20.0)));
    assert_eq!((layout.slots.len(), layout.range_hz), (3, (20.0, 10_000.0)));
}

#[test]
fn mistakes_are_named() {
    let cases = [
        ("20 1\n30 2", "no list named filters"),
        ("filters: []", "number of bands is 0"),
        ("filters: [{type: NOTCH}]", "filter 1 needs a type"),
        (
            "filters: [{type: PEAKING}, {type: PEAKING, max_gian: 3}]",
            "filter 2 has the unknown key \"max_gian\"",
        ),
        ("filters: [{type: PEAKING, q: wide}]", "q is not a number"),
        ("filters: [{type: PEAKING, min_q: 4, max_q: 2}]", "filter 1: a band's highest Q is 2"),
        ("filters:\n  - type: PEAKING\n q: 1", "line 3: this is not valid YAML"),
        (&"[".repeat(100_000), "too many nested"),
    ];
    cases.iter().for_each(|(text, cause)| assert_has(parse_layout(text.as_bytes(), "x").unwrap_err(), cause));
}

#[test]
fn a_bad_value_is_named_with_its_line() {
    let top = "filter_defaults:\n  type: PEAKING\nfilters:\n  - fc: 100\n";
    for (text, line) in [
        (format!("{top}  - fc: 200\n    q: wide\n  - fc: 300"), 6),
        (format!("{top}  - min_q: 4\n    max_q: 2"), 5),
        (format!("{top}    max_gian: 2"), 5),
        (format!("{top}optimizer: {{min_f: 900, max_f: 20}}"), 5),
        (top.replace("PEAKING", "NOTCH"), 2),
        ("{\"filters\": [\n{\"type\": \"PEAKING\"},\n{\"type\": 3}]}".into(), 3),
    ] {
        assert_eq!(parse_layout(text.as_bytes(), "x").unwrap_err().line, Some(line), "{text}");
    }
}
