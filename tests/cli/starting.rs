//! `--start`, and what the command line says of its assumptions and its limits.

use crate::run::*;
use crate::support::*;

#[test]
fn a_start_keeps_the_order_in_any_format_and_from_a_version_2_run() {
    let folder = Folder::new();
    let first = folder.ok("fit over-ear_L.txt --target harman-over-ear-2013").out;
    let backwards: Vec<&str> = first.lines().rev().collect();
    folder.write("last.txt", backwards.join("\n"));
    let flags = "fit over-ear_L.txt --target harman-over-ear-2013 --start last.txt --bass 1.5";
    let (start, moved) = (bands(&folder.json("convert last.txt"), 0), bands(&folder.json(flags), 0));
    assert!(start.len() == moved.len() && moved[0].freq_hz() > moved[9].freq_hz());
    assert!(start.iter().zip(&moved).all(|(from, to)| from.kind() == to.kind()));
    assert_near(gain_at(&moved, 25.0) - gain_at(&start, 25.0), 1.5, 0.15);
    assert_near(gain_at(&moved, 6000.0), gain_at(&start, 6000.0), 0.05);

    folder.write("run.yaml", include_str!("../../fixtures/stored/run-v2.yaml"));
    assert_eq!(folder.ok("fit --config run.yaml").out, folder.ok(flags).out);
    assert_eq!(bands(&folder.json(&format!("{flags} --lock last.txt")), 0), start);
    folder.refuses("fit over-ear_L.txt --start gone.txt", 1, "gone.txt");
    folder.refuses(&format!("{flags} --bands 5"), 1, "10 bands to start from");
}

#[test]
fn the_default_target_stays_and_is_said_to_be_assumed() {
    let folder = Folder::new();
    let rows: Vec<String> = folder
        .read("in-ear.txt")
        .lines()
        .filter(|line| line.starts_with(char::is_numeric))
        .map(String::from)
        .collect();
    for name in ["model.txt", "IEMs/model.txt", "over-ear/5128/model.txt"] {
        folder.write(name, rows.join("\n"));
    }
    let chosen = folder.ok("fit model.txt --target harman-over-ear-2018");
    let [unknown, known] = ["fit model.txt", "fit IEMs/model.txt"].map(|words| folder.ok(words));
    assert!(unknown.out == chosen.out && known.out == chosen.out && !chosen.notes.contains("assumed"));
    assert!(
        unknown
            .notes
            .contains("Harman over-ear 2018 is assumed. For an in-ear, add --target harman-in-ear-2019")
    );
    assert!(known.notes.contains("but the folder says that this is an in-ear"));
    let other_rig = folder.ok("fit over-ear/5128/model.txt").notes;
    assert!(other_rig.contains("measured on a 5128. Add --target diffuse-field-5128-tilted"));
}

#[test]
fn a_limit_is_named_with_the_flag_that_raises_it_and_one_that_was_given_holds() {
    let folder = Folder::new();
    let notes = folder.ok("fit over-ear_L.txt").notes;
    assert!(
        notes.contains("held back by the boost limit: -2.6 dB at 20 Hz")
            && notes.contains("try --max-boost 9")
    );
    assert!(!folder.ok("fit over-ear_L.txt --max-boost 9").notes.contains("held back"));
    for (flags, wanted_db) in [("--bass 6", 12.0), ("--bass 6 --max-boost 6", 6.0)] {
        assert_near(
            gain_at(&bands(&folder.json(&format!("fit over-ear_L.txt {flags}")), 0), 25.0),
            wanted_db,
            0.3,
        );
    }
}
