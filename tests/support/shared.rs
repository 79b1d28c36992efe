//! The real measurements in `../shared/data`, or wherever `FITEQ_DATA` points.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use fiteq::fit::{Align, Measurement, Recipe, Target};
use fiteq::formats::{self, Opened, ReadOptions};
use fiteq::measure;
use fiteq::profile::Profile;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Case {
    pub group: String,
    pub measurement: String,
    pub target: String,
    pub layout: String,
    pub align: Align,
    /// AutoEq's correction curve.
    pub equalization: Vec<f64>,
}

pub fn data(name: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let path = std::env::var_os("FITEQ_DATA").map_or_else(beside, PathBuf::from).join(name);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

pub fn measurement(name: &str) -> Measurement {
    formats::read_curves(&data(name), &ReadOptions::default()).unwrap().measurements.remove(0)
}

pub fn cases() -> Vec<Case> {
    let cases: Vec<Case> = serde_json::from_slice(&std::fs::read(data("reference.json")).unwrap()).unwrap();
    assert!(!cases.is_empty());
    cases
}

impl Case {
    pub fn recipe(&self) -> Recipe {
        let (target, _) = formats::read_target(&data(&self.target), &ReadOptions::default()).unwrap();
        let mut recipe = Recipe::new(vec![measurement(&self.measurement)], Target::Curve(target));
        recipe.settings.layout = Some(formats::read_layout(&data(&self.layout)).unwrap());
        (recipe.settings.align, recipe.settings.sample_rate_hz) = (self.align, 44_100.0);
        recipe
    }
}

/// One recipe for each real headphone, with the default layout.
pub fn headphone_recipes() -> Vec<Recipe> {
    let mut seen = BTreeSet::new();
    let firsts = cases().into_iter().filter(|case| seen.insert(case.measurement.clone()));
    firsts.map(|case| case.recipe()).map(|recipe| Recipe::new(recipe.measurements, recipe.target)).collect()
}

pub fn headphone_fits(rate_hz: f64) -> Vec<(String, Profile)> {
    let fitted = |mut recipe: Recipe| {
        recipe.settings.sample_rate_hz = rate_hz;
        (recipe.measurements[0].name.clone(), super::fit(&recipe).0)
    };
    headphone_recipes().into_iter().map(fitted).collect()
}

/// Each of the measured speakers on its own, against the Harman in-room slope.
pub fn room_recipes() -> Vec<Recipe> {
    let mut names: Vec<_> =
        data("rooms").read_dir().unwrap().flatten().map(|entry| entry.file_name()).collect();
    names.sort();
    assert!(!names.is_empty());
    let recipe = |name: &std::ffi::OsString| {
        let mut recipe = fiteq::examples::room_pair();
        recipe.measurements = vec![measurement(&format!("rooms/{}", name.display()))];
        recipe
    };
    names.iter().map(recipe).collect()
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Every measurement of a room, by its file. Each speaker of an Audyssey file has all its seats.
pub fn real_speakers() -> Vec<(String, Vec<Measurement>)> {
    let [recording, sweep] = ["recording", "signal"]
        .map(|name| formats::read_wav(&data(&format!("systems/sweep-tannoy/{name}.wav"))).unwrap());
    let mut speakers =
        vec![("tannoy".into(), vec![measure::recorded_sweep("tannoy", &recording, 1, &sweep).unwrap()])];
    for path in [files_under(&data("rooms")), files_under(&data("systems"))].concat() {
        let name = path.strip_prefix(data("")).unwrap().display().to_string();
        if name.contains("sweep-tannoy") || name.ends_with("LICENSE") || name.ends_with(".json") {
            continue;
        }
        let usual = ReadOptions::default();
        match formats::open(&path, &usual).unwrap() {
            Opened::Audio(audio) if let Some(choice) = audio.choice_of_speakers(&usual) => {
                for answer in choice.answers.iter().filter(|answer| !answer.label.contains(" and ")) {
                    let seats = measure::impulse_responses("", &audio, &answer.options).unwrap();
                    speakers.push((format!("{name} {}", answer.label), seats));
                }
            }
            Opened::Audio(audio) => {
                speakers.push((name, measure::impulse_responses("", &audio, &usual).unwrap()))
            }
            opened => speakers.push((name, opened.into_curves().unwrap().measurements)),
        }
    }
    speakers
}
