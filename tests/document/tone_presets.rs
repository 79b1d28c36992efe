//! Presets for the tone bands: their files, and what loading one does.

use std::path::PathBuf;

use fiteq::document::params::{Setting, stored};
use fiteq::document::{Command, Errand, Event, Params, STARTING_POINTS, TonePreset, ToneSet, tone_presets};
use fiteq::engine::{Drive, DriveCurve, Dynamics};
use fiteq::filter::{BandKind, Channel, Slope};
use proptest::prelude::*;

use crate::support::{band, seeded};
use crate::user::User;

const VERSION_1: &str = include_str!("../../fixtures/stored/tone-v1.json");

impl User {
    pub fn tone(&self) -> ToneSet {
        ToneSet::of(&self.document.params)
    }

    pub fn load_starting_point(&self, name: &str) {
        let point = STARTING_POINTS.iter().find(|point| point.name == name).unwrap();
        assert_eq!(failure(self.finish(Errand::LoadTonePreset(TonePreset::BuiltIn(point)))), None);
    }

    /// Returns why it failed, if it did.
    fn load_tone(&self, path: PathBuf) -> Option<String> {
        failure(self.finish(Errand::LoadTonePreset(TonePreset::Saved(path))))
    }

    fn save_tone(&self, name: &str) {
        assert_eq!(failure(self.finish(Command::SaveTonePreset(name.into()))), None);
    }

    fn tone_presets(&self) -> Vec<PathBuf> {
        self.view().stored.tone_presets.clone()
    }
}

fn failure(events: Vec<Event>) -> Option<String> {
    events.into_iter().find_map(|event| match event {
        Event::Failed(_, cause) => Some(cause),
        _ => None,
    })
}

#[test]
fn a_version_1_preset_opens_whole_and_is_saved_as_it_came() {
    let user = User::new();
    assert_eq!(user.load_tone(user.write("sample.json", VERSION_1)), None);
    let tone = user.document.params.controls().tone;
    assert_eq!(Vec::from_iter((0..24).filter(|&index| tone[index].on)), [0, 23]);
    assert_eq!(tone[0].band, band(BandKind::HighPass, 45.0, 0.0, 0.707).with_slope(Slope::Db6));
    assert_eq!((tone[4].band, tone[4].channel), (band(BandKind::HighShelf, 9000.0, 2.5, 0.6), Channel::Side));
    assert_eq!((tone[23].band, tone[23].channel), (band(BandKind::Bell, 3150.5, -4.25, 2.0), Channel::Left));
    let dynamics =
        Dynamics { threshold_db: -31.0, range_db: -9.0, attack_ms: 2.0, release_ms: 80.0, sidechain: true };
    assert_eq!(tone[23].dynamics, Some(dynamics));
    assert_eq!(tone[23].drive, Some(Drive { gain_db: 7.5, curve: DriveCurve::Tape }));
    user.save_tone("again");
    assert_eq!(std::fs::read_to_string(&user.tone_presets()[0]).unwrap(), VERSION_1);
}

#[test]
fn a_preset_replaces_all_the_tone_bands_and_nothing_else_as_one_step() {
    let user = User::fitted();
    user.load_tone(user.write("sample.json", VERSION_1));
    let (before, profile) = (user.document.params.controls(), user.view().profile);
    user.load_starting_point("Rumble filter");
    let after = user.document.params.controls();
    assert_eq!(after.tone[0].band.freq_hz(), 30.0);
    assert_eq!(after.tone[1..], Params::default().controls().tone[1..]);
    assert_eq!(user.view().profile, profile);
    user.send(Command::Undo);
    assert_eq!(user.document.params.controls(), before);
    user.send(Command::Redo);
    assert_eq!(user.document.params.controls(), after);
}

#[test]
fn each_starting_point_loads_and_changes_the_sound_in_its_own_way() {
    let (user, mut seen) = (User::new(), vec![ToneSet::default()]);
    for point in &STARTING_POINTS {
        user.load_starting_point(point.name);
        assert!(user.view().bands().iter().all(|(_, band)| band.enabled), "{}", point.name);
        assert!(!seen.contains(&user.tone()), "{}", point.name);
        seen.push(user.tone());
    }
}

#[test]
fn a_bad_file_is_refused_with_its_name_line_and_cause_and_changes_nothing() {
    let user = User::new();
    user.load_starting_point("Kick drum");
    let before = user.tone();
    let changed = |old: &str, new: &str| VERSION_1.replacen(old, new, 1);
    for (text, place, cause) in [
        (changed("tone\": 1", "tone\": 2, \"scenes\": []"), ", line 1:", "version 2, from a newer FitEQ"),
        (changed("tone\": 1", "tone\": \"one\""), ", line 1:", "must be a version"),
        (changed("2.5", "25"), ", line 3:", "\"gain\" of band 5 is 25, and must be a number from -24 to 24"),
        (changed("2.5", "1e99"), ", line 3:", "must be a number from -24 to 24"),
        (changed("2.5", "2,5"), ", line 3:", "damaged"),
        (changed("\"tape\"", "\"fuzz\""), ", line 4:", "one of \"tanh\", \"tube\""),
        (changed("\"on\": false", "\"on\": 0"), ", line 3:", "true or false"),
        (changed("\"q\": 2", "\"width\": 2"), ", line 4:", "no \"width\"; it has on, type"),
        (changed("\"q\": 2", "\"gain\": 2"), ", line 4:", "\"gain\" twice"),
        (changed("\"band\": 24", "\"band\": 25"), ", line 4:", "from 1 to 24"),
        (changed("\"band\": 5, ", ""), ", line 3:", "needs \"band\""),
        (changed("\"band\": 24", "\"band\": 5"), ", line 4:", "band 5 is there twice"),
        (changed("\n]", ",\n7]"), ", line 5:", "7 is not a band"),
        (VERSION_1[..400].into(), ", line 3:", "damaged"),
        ("{\"fiteq_profile\": 1}".into(), ", line 1:", "not FitEQ's tone bands"),
        (String::new(), ":", "empty"),
    ] {
        let message = user.load_tone(user.write("bad.json", &text)).expect(cause);
        assert!(message.starts_with(&format!("bad.json{place}")) && message.contains(cause), "{message}");
        assert_eq!(user.tone(), before);
    }
    assert!(user.load_tone(user.home.path().join("gone.json")).unwrap().contains("no such file"));
}

#[test]
fn a_name_is_only_text_and_comes_back_as_it_was_typed() {
    let user = User::new();
    let mut names = [
        "../../outside",
        "/etc/x",
        r"C:\Kick",
        "Kick/snare",
        "Kick_snare",
        "..",
        ".hidden",
        "50%2F",
        "Bässe 1.2?",
    ];
    names.iter().for_each(|name| user.save_tone(name));
    let folder = user.document.folders.config.join("tone-presets");
    assert!(user.tone_presets().iter().all(|path| path.parent() == Some(&folder)));
    let mut listed = Vec::from_iter(user.tone_presets().iter().map(|path| tone_presets::name_of(path)));
    listed.sort();
    names.sort_unstable();
    assert_eq!(listed, names);
}

#[test]
fn saving_under_a_name_in_any_case_replaces_its_preset_but_keeps_one_that_cannot_be_read() {
    let user = User::new();
    user.save_tone("Vocal");
    user.load_starting_point("De-esser");
    user.save_tone("vocal");
    let [path] = &user.tone_presets()[..] else { panic!("{:?}", user.tone_presets()) };
    assert_eq!(TonePreset::Saved(path.clone()).read().unwrap(), user.tone());

    std::fs::write(path, r#"{"fiteq_tone": 9}"#).unwrap();
    user.save_tone("Vocal");
    assert_eq!(TonePreset::Saved(path.clone()).read().unwrap(), user.tone());
    assert_eq!(
        std::fs::read_to_string(path.with_file_name("Vocal.kept-1.json")).unwrap(),
        r#"{"fiteq_tone": 9}"#
    );
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let user = User::new();
    user.write(".config", "a file in the folder's place");
    assert!(failure(user.finish(Command::SaveTonePreset("Vocal".into()))).unwrap().contains("Vocal.json"));
}

#[test]
fn the_audio_thread_gets_bands_that_change_together_in_one_block() {
    let params = Params::default();
    let mut heard = params.controls();
    let hold = params.signals.hold_bands();
    params.tone[0].on.set_plain(1.0);
    assert!(params.signals.new_controls.take());
    params.update(&mut heard);
    assert!(!heard.tone[0].on);
    drop(hold);
    assert!(params.signals.new_controls.take(), "it is told to look again");
    params.update(&mut heard);
    assert!(heard.tone[0].on);
}

/// Parameters with some of the tone bands' at any place in their range.
fn any_params() -> impl Strategy<Value = Vec<(prop::sample::Index, f32)>> {
    prop::collection::vec(
        (any::<prop::sample::Index>(), prop_oneof![0.0..=1.0_f32, Just(0.0), Just(1.0)]),
        0..300,
    )
}

fn params_with(moves: &[(prop::sample::Index, f32)]) -> Params {
    let params = Params::default();
    let of_bands = Vec::from_iter(params.all().filter(|param| param.about.band.is_some()));
    moves.iter().for_each(|(which, normalised)| which.get(&of_bands).set_from_host(*normalised));
    params
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_bands_come_back_exactly_and_are_never_heard_mixed_with_the_old(old in any_params(), new in any_params()) {
        let (params, wanted) = (params_with(&old), params_with(&new));
        let set = ToneSet::from_document(&ToneSet::of(&wanted).to_document(&wanted), &params).unwrap();
        let [old, new] = [&params, &wanted].map(|params| params.controls().tone);
        for Setting { index, plain } in set.settings(&params) {
            params.at(index).unwrap().set_plain(plain);
            let now = params.controls().tone;
            let is_part_of = |whole: &[_; 24]| now.iter().zip(whole).all(|(now, whole)| !now.on || now == whole);
            prop_assert!(is_part_of(&old) || is_part_of(&new));
        }
        prop_assert_eq!(stored::store(params.all()), stored::store(wanted.all()));
    }

    #[test]
    fn damage_gives_a_line_of_the_file_or_bands_that_can_be_saved(
        start in 0..VERSION_1.len(),
        length in 0..30_usize,
        rubbish in r#"[\[\]{}",:eé\-0-9 \n]{0,4}"#,
    ) {
        let (mut text, params) = (VERSION_1.to_owned(), Params::default());
        text.replace_range(start..text.len().min(start + length), &rubbish);
        match ToneSet::from_document(&text, &params) {
            Ok(set) => prop_assert_eq!(ToneSet::from_document(&set.to_document(&params), &params), Ok(set)),
            Err(error) => prop_assert!((1..=text.split('\n').count()).contains(&error.line.unwrap())),
        }
    }
}
