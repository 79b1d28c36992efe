//! System files and fitted systems, whole and damaged.

use fiteq::fit::systems::{Arrangement, Crossing, CrossoverKind};
use fiteq::formats::{self, Opened, ReadOptions};
use fiteq::system::FittedSystem;

use crate::support::*;

const SYSTEM_FILE: &str = include_str!("../../fixtures/stored/system-v1.yaml");
const FITTED: &str = include_str!("../../fixtures/stored/fitted-system-v1.fiteq");

#[test]
fn a_version_1_system_file_gives_all_its_settings_in_any_line_ending_and_as_json() {
    let json = r#"{"fiteq-system": "1.0", "speakers": {"L": "a", "SW1": ["b"]}, "crossover": {"front": 60, "surround": "off"},
        "crossover-type": "lr48", "subwoofers": "cardioid", "rear": "SW2", "distance": 0.9, "behind": 2, "lfe-gain": 6,
        "shared-time": true, "bands": 7, "range": "bass", "max-boost": 2, "bass": 3, "treble": -1, "tilt": -0.2,
        "effort": "quick", "name": "Synthetic den"}"#;
    let read = |text: &str| match opened(text, &ReadOptions::default()) {
        Opened::SystemFile(file) => (file.name, file.settings),
        _ => panic!("it is no system file"),
    };
    let (name, settings) = read(SYSTEM_FILE);
    assert_eq!(
        settings.crossings,
        [Crossing::Hz(60.0), Crossing::Off, Crossing::Searched, Crossing::Searched]
    );
    assert_eq!((settings.crossover_kind, settings.arrangement), (CrossoverKind::Lr48, Arrangement::Cardioid));
    assert_eq!((settings.distance_m, settings.behind, settings.bands), (Some(0.9), Some(2), 7));
    assert_eq!((settings.lfe_gain_db, settings.range_hz.1, settings.shaping.bass_db), (6.0, 300.0, 3.0));
    for text in [json, &format!("\u{feff}{}", SYSTEM_FILE.replace('\n', "\r\n"))] {
        assert_eq!(read(text), (name.clone(), settings.clone()));
    }
}

#[test]
fn a_fault_in_a_system_file_names_its_line() {
    let faults = [
        ("crossovr: 80", "\"crossovr\" is unknown"),
        ("crossover: 8000", "the crossover in Hz"),
        ("crossover: {rear: 80}", "has the group \"rear\""),
        ("crossover: 2500", "name the driver"),
        ("crossover: {Tweeter: off}", "cannot be off for a driver"),
        ("crossover: {Tweeter: 2500, High: 900}", "names the Tweeter twice"),
        ("crossover: {Mid: 5}", "a driver's crossover"),
        ("crossover-type: lr12", "one of lr24, lr48, bw12, bw24"),
        ("distance: 3", "only applies with subwoofers: double-bass-array or cardioid"),
        ("phase: maximum", "one of minimum, linear, mixed, all-pass"),
        ("split: 1", "true or false"),
        ("anechoic: [a, b]", "must be text"),
        ("lowest-crossover: 2", "the lowest crossover"),
        ("bands: 2.5", "whole number"),
        ("lfe-gain: .nan", "must be a number"),
        ("bands:", "whole number"),
        ("  Kitchen: k.wav", "does not say where a speaker stands"),
        ("  l: other.wav", "given twice"),
        ("  R: [r.wav, 2]", "must be text"),
    ];
    for (line, cause) in faults {
        let error = refusal(format!("fiteq-system: 1\nspeakers:\n  L: l.wav\n{line}\n"));
        assert!(error.contains("line 4") && error.contains(cause), "{line}: {error}");
    }
    assert_has(refusal("fiteq-system: 3\nspeakers: {L: l.wav}\n"), "update FitEQ");
}

#[test]
fn a_version_1_fitted_system_opens_whole_and_a_later_one_is_refused() {
    let fitted = FittedSystem::from_document(FITTED).unwrap();
    assert_eq!(fitted.to_document(), FITTED.replace('\r', ""));
    let report = fitted.report().unwrap();
    assert!(report.inputs.len() == 2 && report.inputs[0].error_db.after < report.inputs[0].error_db.before);
    assert_has(refusal(FITTED.replace("\"fiteq_speakers\":1", "\"fiteq_speakers\":3")), "update FitEQ");
}

#[test]
fn a_damaged_file_is_refused_or_still_safe_to_play() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut refused = 0;
    for text in
        [SYSTEM_FILE, FITTED, include_str!("../../fixtures/stored/fitted-system-v2.fiteq")].repeat(100)
    {
        // A fitted system's measurements come last, and are many.
        let (mut bytes, at) = (text.as_bytes().to_vec(), random.usize(..text.len().min(2500)));
        bytes.splice(at..=at, random.choice(["", "9", "99", "-", "e9", "[", "\"", "\n"]).unwrap().bytes());
        match formats::open_bytes(&bytes, "damaged", &ReadOptions::default()) {
            Ok(Opened::System(fitted)) => {
                let system = fitted.at_rate(48_000.0);
                assert!(system.preamp_db <= system.safe_preamp_db() + 1.0 && fitted.report().is_some());
            }
            opened => refused += usize::from(opened.is_err()),
        }
    }
    assert!(refused > 150);
}
