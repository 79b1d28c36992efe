//! Measurements of rooms that are easy to get wrong, from `fixtures/rooms`. All are synthetic.

use fiteq::filter::{Band, response_db};
use serde_json::Value;

use crate::run::{Folder, bands};
use crate::support::*;

fn folder() -> Folder {
    Folder::with_copy_of("fixtures/rooms")
}

fn fitted(words: &str) -> Value {
    folder().json(&format!("fit {words} --mode room"))
}

/// The export for Equalizer APO, and the notes.
fn exported(words: &str) -> (String, String) {
    let outcome = folder().ok(&format!("fit {words} --mode room"));
    (outcome.out, outcome.notes)
}

fn highest_db(bands: &[Band], low_hz: f64, high_hz: f64) -> f64 {
    response_db(bands, &grid_between(low_hz, high_hz), RATE_HZ).into_iter().fold(f64::MIN, f64::max)
}

#[test]
fn a_subwoofer_keeps_its_level_loses_its_mode_and_gets_no_boost_above() {
    for words in [
        "sub-fullrange.txt",
        "sub-fullrange.txt --range 20-120",
        "sub-ir.wav",
        "six-channel-ir.wav --speaker LFE",
    ] {
        let bands = bands(&fitted(words), 0);
        assert_near(gain_at(&bands, 48.0), -9.0, 1.5);
        assert!([28.0, 80.0, 110.0].iter().all(|&hz| gain_at(&bands, hz).abs() < 1.0), "{words}: {bands:?}");
        assert!(highest_db(&bands, 120.0, 20_000.0) <= 0.1, "{words}: {bands:?}");
    }
}

#[test]
fn a_recorded_sweep_with_a_knock_needs_its_reference() {
    folder().refuses(
        "fit sweep-with-knock.wav --mode room",
        1,
        "give the sweep that was played as its reference",
    );
}

#[test]
fn strong_room_gain_does_not_raise_the_low_limit() {
    assert_near(
        fitted("limit-too-high.txt")["report"]["channels"][0]["low_limit_hz"].as_f64().unwrap(),
        41.0,
        3.0,
    );
}

#[test]
fn a_treble_roll_off_gets_no_boost() {
    for name in ["treble-rolloff.txt", "dull-centre.txt"] {
        assert!(highest_db(&bands(&fitted(name), 0), 2000.0, 20_000.0) <= 0.1, "{name}");
        assert!(exported(name).1.contains("The treble falls away above"));
    }
}

#[test]
fn normalised_responses_get_no_level_match_and_a_note() {
    let (apo, notes) = exported("normalised-L.wav --right normalised-R.wav");
    assert!(apo.matches("Preamp").count() == 1 && notes.contains("not matched in level"), "{apo}{notes}");

    // Scaled together in one file, they keep their difference.
    let folder = folder();
    let left = folder.read_wav("normalised-L.wav").remove(0);
    folder.write_wav(
        "both.wav",
        48_000,
        vec![left.clone(), left.iter().map(|sample| 0.5 * sample).collect()],
    );
    assert!(folder.ok("fit both.wav --mode room").notes.contains("gain -6.02 dB"));
}

#[test]
fn rews_timing_delays_the_nearer_speaker_and_its_phase_does_without_the_note() {
    let folder = folder();
    let notes = |edit: &dyn Fn(String) -> String| {
        for side in ["L", "R"] {
            folder.write(&format!("{side}.txt"), edit(folder.read(&format!("timed-{side}.txt"))));
        }
        folder.ok("fit L.txt --right R.txt --mode room").notes
    };
    let left_delay_ms = |notes: String| -> f64 {
        let (_, rest) = notes.split_once("Right:").unwrap().0.split_once("delay ").unwrap();
        rest.split(' ').next().unwrap().parse().unwrap()
    };
    assert_eq!(left_delay_ms(notes(&|text| text)), 1.5);
    assert_eq!(
        left_delay_ms(notes(&|text| text
            .replace(" ms", "\u{a0}ms")
            .replace("c t", "c\u{a0}t")
            .replace("o t", "o\u{a0}t"))),
        1.5
    );
    assert_near(left_delay_ms(notes(&|text| text.replace("Delay", "Sofa"))), 1.5, 0.02);
    for (from, to) in [("no timing offset", "a timing offset of 2 ms"), ("an acoustic timing", "no timing")] {
        assert!(notes(&|text| text.replace(from, to)).contains("No delay is set"));
    }
    assert!(
        folder.ok("fit timed-L.txt --right ir-L.wav --mode room").notes.contains("timed in different ways")
    );
}

#[test]
fn an_inverted_speaker_gets_a_warning() {
    assert!(exported("ir-L.wav --right ir-R-inverted.wav").1.contains("opposite polarity"));
    assert!(!exported("ir-L.wav --right ir-L.wav").1.contains("polarity"));
}

#[test]
fn rews_impulse_text_and_six_channels_are_read() {
    let freqs_hz = grid_between(20.0, 20_000.0);
    let eq_db = |words: &str| response_db(&bands(&fitted(words), 0), &freqs_hz, RATE_HZ);
    for words in ["rew-ir-as-text.txt", "six-channel-ir.wav", "six-channel-ir.wav --speaker 3"] {
        assert!(largest_gap(&eq_db(words), &eq_db("ir-L.wav")) < 0.7, "{words}");
    }
    assert!(exported("six-channel-ir.wav").1.contains("FL, FR, C, LFE, BL, BR, this uses FL and FR"));
    folder().refuses("fit six-channel-ir.wav --mode room --speaker SW1", 1, "there is no speaker \"SW1\"");
}

#[test]
fn several_files_are_paired_by_their_names() {
    let folder = folder();
    for (name, source) in [("FL_P01", "timed-L"), ("FL_P02", "timed-L"), ("FR_P01", "timed-R")] {
        folder.write(&format!("{name}.txt"), folder.read(&format!("{source}.txt")));
    }
    let by_name = folder.ok("fit FL_P01.txt FR_P01.txt FL_P02.txt --pair --mode room");
    assert_eq!(by_name.out, folder.ok("fit FL_P01.txt FL_P02.txt --right FR_P01.txt --mode room").out);
    folder.refuses(
        "fit FL_P01.txt FR_P01.txt dull-centre.txt --pair --mode room",
        2,
        "dull-centre.txt: --pair",
    );
}

#[test]
fn a_version_4_run_names_a_speaker_and_a_range() {
    let folder = folder();
    folder.write("run.yaml", include_str!("../../fixtures/stored/run-v4.yaml"));
    let flags = "fit six-channel-ir.wav --mode room --speaker C --range 20-2000 --top-octave";
    assert_eq!(folder.ok("fit --config run.yaml").out, folder.ok(flags).out);
}
