//! The files that `fiteq fit --config` takes.

use serde_json::Value;

use crate::facts::{about, assert_kept, json_values, released};
use crate::program::Program;

#[test]
fn every_key_for_a_setting_sets_what_it_did() {
    let program = Program::new();
    let mut facts = Vec::new();
    for run in ["headphone", "room"] {
        program.text(&format!("fit --config {run}.yaml"));
        let profile: Value = serde_json::from_slice(&program.read(&format!("{run}.out"))).unwrap();
        facts.extend(about(run, json_values(&profile["recipe"]["settings"])));
    }
    assert_kept("run-settings.txt", &facts);
}

#[test]
fn the_keys_for_a_recording_act_as_their_flags() {
    let program = Program::new();
    program.text("sweep sweep.wav --seconds 2");
    let flags = "sweep.wav --reference sweep.wav --mic-channel 1 --mode room --effort quick --only left";
    let preset = program.text("fit --config recording.yaml");
    assert!(preset.contains("Filter 1"), "{preset}");
    assert_eq!(preset, program.text(&format!("fit {flags}")));
}

/// Some keys exclude others, so it takes three files to use them all.
#[test]
fn the_files_have_a_key_for_every_released_flag() {
    let lines =
        ["headphone", "room", "recording"].iter().flat_map(|run| released(&format!("inputs/{run}.yaml")));
    let keys: Vec<String> = lines.map(|line| line.split(':').next().unwrap().replace('_', "-")).collect();
    let facts = released("flags.txt");
    let flags = facts.iter().filter_map(|fact| fact.strip_prefix("fit: --")?.split(' ').next());
    let mut without_key: Vec<&str> = flags.filter(|flag| !keys.iter().any(|key| key == flag)).collect();
    without_key.dedup();
    assert_eq!(without_key, ["config", "help"]);
}
