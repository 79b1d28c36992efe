//! `fiteq system`, from files to exports.

use crate::run::Folder;
use crate::support::room::response;
use crate::support::signal::{peak_dbfs, white};
use crate::support::*;

const SYSTEM: &str =
    "fiteq-system: 1\nspeakers:\n  L: near.wav\n  R: far.wav\n  SW1: sub.wav\ncrossover: 80\neffort: quick\n";

/// The right speaker is 2 ms later than the left, and the subwoofer is the left one, 3 ms later and upside down.
fn folder() -> Folder {
    let folder = Folder::new();
    for (name, distance, sign) in [("near.wav", 300, 1.0), ("far.wav", 396, 1.0), ("sub.wav", 444, -1.0)] {
        let samples = [vec![0.0; distance], response(1, 0, &[bell(60.0, 9.0, 5.0)])].concat();
        folder.write_wav(name, 48_000, vec![samples.iter().map(|sample| sign * sample).collect()]);
    }
    folder.write("den.yaml", SYSTEM);
    folder
}

#[test]
fn a_system_is_fitted_reported_plotted_converted_and_rendered() {
    let folder = folder();
    let notes = folder.ok("system den.yaml -o den.fiteq --plot den.svg").notes;
    assert!(notes.contains("crossover 80 Hz, Linkwitz-Riley 24") && notes.contains("worst case"), "{notes}");
    assert!(folder.read("den.svg").contains("LFE"));
    let json = folder.json("convert den.fiteq");
    let delay_ms = |output: usize| json["outputs"][output]["delay_ms"].as_f64().unwrap();
    assert_near(delay_ms(0) - delay_ms(1), 2.0, 0.03);
    assert_near(delay_ms(0) - delay_ms(2), 3.0, 1.0);
    assert!(json["outputs"][2]["inverted"] == true && json["outputs"][0]["inverted"] == false);
    assert_eq!(json["outputs"], folder.json("system den.fiteq")["outputs"]);
    assert_eq!(folder.json("system den.yaml --crossover 100")["report"]["inputs"][0]["crossover_hz"], 100.0);

    folder.write_wav("in.wav", 44_100, vec![white(1, 9000), vec![0.0; 9000]]);
    folder.ok("render in.wav out.wav --preset den.fiteq");
    let played = folder.read_wav("out.wav");
    assert!(played.len() == 3 && peak_dbfs(&played[1]) < -200.0 && peak_dbfs(&played[2]) > -70.0);
    folder.refuses("convert den.fiteq --format wavelet", 1, "cannot export a system");
    folder.refuses("system den.yaml -o near.wav --format json", 2, "would replace");
}

#[test]
fn everything_is_checked_before_work_starts() {
    let folder = folder();
    folder.write("short.txt", "1000 80\n2000 81\n4000 80\n8000 79\n");
    let faults = [
        ("far.wav", "gone.wav", "line 4"),
        ("far.wav", "gone.wav", "gone.wav"),
        ("far.wav", "[far.wav, near.wav]", "one measurement for each seat"),
        ("sub.wav", "short.txt", "short"),
        ("R:", "FL:", "FL"),
        ("effort: quick", "subwoofers: cardioid", "another at the rear"),
        ("effort: quick", "target: nothing-like-it", "line 7"),
    ];
    for (good, bad, cause) in faults {
        folder.write("bad.yaml", SYSTEM.replace(good, bad));
        ["bad.yaml", cause].iter().for_each(|part| folder.refuses("system bad.yaml -o out.fiteq", 1, part));
        assert!(!folder.path("out.fiteq").exists());
    }
}

mod shared {
    use super::*;

    #[test]
    #[ignore = "needs ../shared/data"]
    fn an_ady_file_is_a_whole_system() {
        let files = crate::support::shared::data("systems/ady-5.2.4").read_dir().unwrap();
        let path = files
            .map(|entry| entry.unwrap().path())
            .find(|path| path.extension() == Some("ady".as_ref()))
            .unwrap();
        let text = Folder::new().ok_with(&["system", path.to_str().unwrap(), "--format", "json"]).out;
        let json: serde_json::Value = serde_json::from_str(&text).unwrap();
        assert_eq!(
            (json["outputs"].as_array().unwrap().len(), json["inputs"].as_array().unwrap().len()),
            (11, 10)
        );
        for input in json["report"]["inputs"].as_array().unwrap() {
            let [before, after] = ["before", "after"].map(|stage| input["error_db"][stage].as_f64().unwrap());
            assert!(after < before, "{input}");
        }
    }
}
