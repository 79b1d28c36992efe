//! `fiteq speaker`, active speakers, and the flags beyond magnitude, as the manual's examples use them.

use crate::run::Folder;
use crate::support::speakers::{drivers, pair_responses, write_angles};
use crate::support::*;

fn folder() -> Folder {
    let folder = Folder::new();
    write_angles(&folder.path("angles"));
    for (name, samples) in ["left", "right"].into_iter().zip(pair_responses()).chain(drivers(1)) {
        folder.write_wav(&format!("{}.wav", name.to_lowercase()), 48_000, vec![samples]);
    }
    folder.write(
        "active.yaml",
        "fiteq-system: 2\nspeakers: {Woofer: woofer.wav, Mid: mid.wav, Tweeter: tweeter.wav}\n",
    );
    folder
}

#[test]
fn a_speaker_is_scored_plotted_and_exported_and_a_bad_file_is_named() {
    let folder = folder();
    let outcome = folder.ok("speaker angles --plot spin.svg");
    assert!(
        outcome.notes.contains("preference score")
            && outcome.out.contains("Filter 1")
            && folder.read("spin.svg").contains("After")
    );
    let json = folder.json("speaker angles --aim flat --bands 3");
    let score = |stage: &str| json["report"]["speaker_score"][stage].as_f64().unwrap();
    assert!(
        score("after") > score("before") && json["channels"][0]["filters"].as_array().unwrap().len() <= 3
    );
    folder.refuses("speaker angles --bands 0", 2, "number of bands");
    folder.write("angles/Synthetic ver 20.txt", "");
    folder.refuses("speaker angles", 1, "Synthetic ver 20.txt");
    folder.refuses("speaker left.wav", 1, "no plane and angle");
}

#[test]
fn mixed_phase_is_reported_drawn_saved_with_its_kernels_and_refused_where_it_cannot_go() {
    let (folder, fit) = (folder(), "fit left.wav --right right.wav --mode room --effort quick");
    let notes = folder.ok(&format!("{fit} --phase mixed --plot-time time.svg -o eq.txt")).notes;
    assert!(
        notes.contains("group delay uneven by") && notes.contains("a first reflection of -7 dB after 2.5 ms"),
        "{notes}"
    );
    assert!(["impulse", "step", "group delay"].iter().all(|title| folder.read("time.svg").contains(title)));
    let text = folder.read("eq.txt");
    let kernel = text.lines().find_map(|line| line.strip_prefix("Convolution: ")).unwrap();
    assert_eq!(folder.read_wav(kernel).len(), 1);

    folder.refuses(&format!("{fit} --phase mixed"), 2, "name a file with -o");
    folder.refuses(&format!("{fit} --phase linear --for wavelet --refit"), 1, "no convolution");
    folder.refuses(&format!("{fit} --phase linear --cancel-reflection"), 2, "no linear phase");
    folder.refuses("fit left.wav --phase mixed", 2, "--mode room");
    folder.refuses("fit room_L.txt --mode room --split", 1, "only a curve");
    folder.refuses("fit room_L.txt --mode room --plot-time t.png", 1, "these are curves");
    assert!(folder.ok(&format!("{fit} --phase all-pass")).out.contains(" AP "));
    let json = folder.json(&format!("{fit} --perceptual report"));
    assert!(
        json["version"] == 2
            && json["report"]["channels"][0]["perception"]["score"]["after"].as_f64() > Some(5.0)
    );
    folder.write("scored.json", json.to_string());
    folder.ok("convert scored.json");
}

#[test]
fn a_version_5_run_sets_all_that_is_beyond_magnitude() {
    let folder = folder();
    folder.write("run.yaml", include_str!("../../fixtures/stored/run-v5.yaml"));
    let flags = "--anechoic angles --anechoic-aim flat --phase mixed --window-cycles 4 --pre-ringing 60 --split --cancel-reflection --perceptual report";
    let stored = folder.ok("fit --config run.yaml --format fiteq").out;
    assert!(stored == folder.ok(&format!("fit left.wav --mode room {flags} --format fiteq")).out);
    assert!(stored.contains("first_stage") && folder.path("time.svg").exists());
}

#[test]
fn an_active_speaker_needs_its_lowest_crossover_and_gets_an_output_for_each_driver() {
    let folder = folder();
    folder.refuses("system active.yaml", 1, "lowest crossover");
    let json = folder.json("system active.yaml --lowest-crossover 2000");
    assert!(
        json["outputs"][5]["name"] == "Tweeter R"
            && json["report"]["crossovers"][1]["freq_hz"].as_f64() >= Some(2000.0)
    );
    assert_near(json["report"]["crossovers"][0]["largest_miss_db"]["after"].as_f64().unwrap(), 0.0, 1.0);
    folder.refuses(
        "system active.yaml --lowest-crossover 2000 --format table",
        1,
        "no crossovers for drivers",
    );
    let notes = folder
        .ok("system active.yaml --lowest-crossover 2000 --phase mixed -o active.fiteq --plot-time time.png")
        .notes;
    assert!(
        notes.contains("Tweeter L: ")
            && notes.contains("crossover from 2")
            && notes.contains("FIR correction"),
        "{notes}"
    );
    folder.ok("render left.wav out.wav --preset active.fiteq");
    assert_eq!(folder.read_wav("out.wav").len(), 6);
}

#[test]
fn a_system_file_names_each_speakers_anechoic_data() {
    let (folder, start) =
        (folder(), "fiteq-system: 2\nspeakers: {L: left.wav, R: right.wav}\neffort: quick\n");
    folder.write("den.yaml", format!("{start}anechoic: {{R: angles}}\nperceptual: loss\n"));
    let outcome = folder.ok("system den.yaml --format fiteq");
    assert!(
        outcome.out.matches("first_stage").count() == 1 && outcome.notes.contains("psychoacoustic score")
    );
    assert_eq!(
        folder.ok("system den.yaml --anechoic angles --format fiteq").out.matches("first_stage").count(),
        2
    );
    for (line, cause) in [("anechoic: {C: angles}", "no speaker C"), ("anechoic: gone", "no such file")] {
        folder.write("bad.yaml", format!("{start}{line}\n"));
        ["line 4", cause].iter().for_each(|part| folder.refuses("system bad.yaml", 1, part));
    }
}

#[test]
fn the_example_speakers_inverted_driver_is_found() {
    let folder = Folder::new();
    for name in ["active.yaml", "woofer.wav", "mid.wav", "tweeter.wav"] {
        let example = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/speakers").join(name);
        std::fs::copy(example, folder.path(name)).unwrap();
    }
    let outputs = &folder.json("system active.yaml")["outputs"];
    assert_eq!([0, 2, 4].map(|index| outputs[index]["inverted"] == true), [false, true, false]);
}
