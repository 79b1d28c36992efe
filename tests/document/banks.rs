//! The two banks of a saved state, each of which stands or falls alone.

use fiteq::document::{Bank, Command, DraftEdit, Event};
use fiteq::fit::{BuiltInTarget, Form, Mode, Target};
use fiteq::profile::Profile;
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::seeded;
use crate::user::User;

const VERSION_2: &str = include_str!("../../fixtures/stored/plugin-state-v2.json");
const PROFILE: &str = include_str!("../../fixtures/stored/profile-v1.fiteq");

fn named(name: &str) -> Profile {
    let mut profile = Profile::from_document(PROFILE).unwrap();
    profile.name = name.into();
    profile
}

/// An instance that plays something else than any state here holds.
fn playing() -> User {
    let user = User::new();
    user.send(Command::Play(named("playing").into()));
    user.send(Command::CopyToOtherBank);
    user
}

impl User {
    /// Loads a state with this text as its `profiles` field.
    fn load_banks(&self, text: &str) {
        let state = json!({ "params": {}, "fields": { "profiles": text } });
        assert!(self.document.load(state.to_string().as_bytes()));
    }

    fn saved_banks(&self) -> String {
        let state: Value = serde_json::from_slice(&self.document.save().unwrap()).unwrap();
        state["fields"]["profiles"].as_str().unwrap().into()
    }

    pub fn damage(&self) -> Option<String> {
        self.settle().into_iter().find_map(|event| match event {
            Event::ProjectDamaged(cause) => Some(cause),
            _ => None,
        })
    }

    fn names(&self) -> [String; 2] {
        Bank::BOTH.map(|bank| self.document.profile(bank).name.clone())
    }
}

fn text_of([a, b]: &[String; 2]) -> String {
    format!(r#"{{"fiteq_state":1,"slots":[{},{}]}}"#, a.trim_end(), b.trim_end())
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_version_2_state_opens_whole_and_is_saved_as_it_came() {
    let user = User::new();
    assert!(user.document.load(VERSION_2.as_bytes()));
    assert_eq!(user.damage(), None);
    let state = user.document.save().unwrap();
    user.hear(Bank::A);
    assert_eq!(*user.view().profile, Profile::from_document(PROFILE).unwrap());
    assert_eq!(Some(&*user.view().draft), user.view().profile.recipe.as_ref());
    user.hear(Bank::B);
    let draft = user.view().draft;
    assert_eq!(draft.measurements[0].name, "Synthetic, not fitted yet");
    assert_eq!(draft.target, Target::BuiltIn(BuiltInTarget::HarmanInEar2019));

    let (mut stored, saved) = (json(VERSION_2), json(str::from_utf8(&state).unwrap()));
    // It never had A and B matched, and must sound as it did.
    stored["params"]["match_banks"] = json!({ "bool": false });
    let field = |state: &Value, name: &str| json(state["fields"][name].as_str().unwrap());
    assert_eq!(saved["params"], stored["params"]);
    assert_eq!(field(&saved, "window_size"), field(&stored, "window_size"));
    assert_eq!(field(&saved, "profiles")["drafts"], field(&stored, "profiles")["drafts"]);
}

#[test]
fn a_version_3_state_opens_with_the_drafts_of_both_modes_and_is_saved_as_it_came() {
    let (user, text) = (User::new(), include_str!("../../fixtures/stored/plugin-state-v3.json"));
    assert!(user.document.load(text.as_bytes()));
    assert_eq!(user.damage(), None);
    let (saved, stored) =
        (json(&user.saved_banks()), json(json(text)["fields"]["profiles"].as_str().unwrap()));
    for key in ["fiteq_state", "drafts", "other_drafts"] {
        assert_eq!(saved[key], stored[key], "{key}");
    }
    assert!(user.document.params.match_banks.value());
    user.hear(Bank::B);
    assert_eq!(user.view().draft.form(), Form::InEar);
    user.send(DraftEdit::Mode(Mode::Room));
    assert_eq!(user.view().draft.measurements[0].name, "Synthetic room, put aside");
}

/// Opens a stored state, and checks that it would be saved as it came.
fn opened_whole(text: &str, version: u64) -> User {
    let user = User::new();
    assert!(user.document.load(text.as_bytes()));
    assert_eq!(user.damage(), None);
    let (saved, stored) =
        (json(&user.saved_banks()), json(json(text)["fields"]["profiles"].as_str().unwrap()));
    assert_eq!(
        (&saved["fiteq_state"], &saved["drafts"], &saved["slots"][0]),
        (&version.into(), &stored["drafts"], &stored["slots"][0])
    );
    user
}

#[test]
fn a_version_4_state_opens_with_a_devices_layout_and_is_saved_as_it_came() {
    let user = opened_whole(include_str!("../../fixtures/stored/plugin-state-v4.json"), 4);
    user.hear(Bank::B);
    assert_eq!(user.view().draft.side_calibrations.len(), 1);
    assert_eq!(user.view().draft.settings.layout.as_ref().unwrap().sample_rate_hz, Some(96_000.0));
}

#[test]
fn a_version_5_state_opens_with_a_rooms_decay_and_is_saved_as_it_came() {
    let user = opened_whole(include_str!("../../fixtures/stored/plugin-state-v5.json"), 5);
    user.hear(Bank::B);
    assert_eq!(user.view().draft.decay().at_s(63.0), Some(0.6));
}

#[test]
fn a_version_6_state_opens_with_a_system_and_a_draft_and_is_saved_as_it_came() {
    let text = include_str!("../../fixtures/stored/plugin-state-v6.json");
    let user = opened_whole(text, 6);
    assert_eq!(
        json(&user.saved_banks())["systems"],
        json(json(text)["fields"]["profiles"].as_str().unwrap())["systems"]
    );
    user.hear(Bank::A);
    assert_eq!(user.view().system.playing.unwrap().system().outputs[1].name, "SW1");
    user.hear(Bank::B);
    assert!(user.view().system.playing.is_none() && user.view().system.draft.speakers.len() == 3);
}

#[test]
fn a_version_7_state_opens_with_a_kernel_and_a_draft_beyond_magnitude_and_is_saved_as_it_came() {
    let user = opened_whole(include_str!("../../fixtures/stored/plugin-state-v7.json"), 7);
    user.hear(Bank::A);
    assert!(user.view().profile.fir.is_some());
    user.hear(Bank::B);
    assert_eq!(user.view().draft.settings.room.extras.perceptual, fiteq::fit::Perceptual::Loss);
}

#[test]
fn a_bank_whose_system_is_damaged_says_so_and_does_not_play_without_its_crossovers() {
    let (user, text) = (User::new(), include_str!("../../fixtures/stored/plugin-state-v6.json"));
    user.document.load(text.as_bytes());
    user.document.load(text.replacen("delay_ms", "delay_xx", 1).as_bytes());
    assert!(user.damage().unwrap().contains("damaged"));
    user.hear(Bank::A);
    assert!(user.view().system.playing.is_some());
}

#[test]
fn a_fitted_headphone_that_was_put_aside_for_a_room_comes_back_with_the_project() {
    let (user, reopened) = (User::fitted(), User::new());
    user.send(DraftEdit::Mode(Mode::Room));
    user.send(DraftEdit::Example);
    assert!(reopened.document.load(&user.document.save().unwrap()));
    assert_eq!(reopened.view().draft.measurements.len(), 2);
    reopened.send(DraftEdit::Mode(Mode::Headphone));
    assert_eq!(reopened.view().draft.measurements[0].name, "Example over-ear (synthetic)");
    assert!(!reopened.view().is_stale);
}

#[test]
fn a_state_with_no_draft_is_saved_in_the_version_that_every_release_opens() {
    let (user, text) = (User::new(), text_of(&["a", "b"].map(|name| named(name).to_document())));
    user.load_banks(&text);
    assert_eq!(user.saved_banks(), text);
}

#[test]
fn a_bank_from_a_newer_release_is_saved_back_beside_the_one_that_plays() {
    let (user, newer) = (playing(), r#"{"fiteq_profile":99,"scenes":[1,2]}"#);
    user.load_banks(&text_of(&[newer.into(), named("b").to_document()]));
    assert!(user.damage().unwrap().contains("Profile A was not loaded"));
    assert_eq!(user.names(), ["playing", "b"]);
    user.hear(Bank::B);
    user.send(Command::Play(named("edited").into()));
    let saved = json(&user.saved_banks());
    assert_eq!((&saved["slots"][0], &saved["slots"][1]["name"]), (&json(newer), &"edited".into()));
}

#[test]
fn a_damaged_draft_costs_neither_profile() {
    let text = json(VERSION_2)["fields"]["profiles"].as_str().unwrap().to_owned();
    for damaged in [text.replace("[3000.0,79.5]", "[3000.0]"), text.replace("[3000.0,79.5]", "[3000.0,")] {
        let (user, whole) = (playing(), User::new());
        user.load_banks(&damaged);
        whole.load_banks(&text);
        for bank in Bank::BOTH {
            assert_eq!(user.document.profile(bank), whole.document.profile(bank));
        }
        assert!(user.damage().unwrap().contains("B's next fit was not loaded"));
    }
}

#[test]
fn a_state_that_breaks_off_in_the_second_bank_keeps_the_first() {
    let (user, text) = (playing(), text_of(&["a", "b"].map(|name| named(name).to_document())));
    user.load_banks(&text[..text.len() - 200]);
    assert_eq!(user.names(), ["a", "playing"]);
    assert!(user.damage().unwrap().contains("Profile B was not loaded"));
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn damage_inside_one_bank_never_costs_the_other(
        damaged in 0..2_usize,
        place in 0.0..1.0_f64,
        length in 0..40_usize,
        rubbish in r#"[\[\]{}",:x0 ]{0,3}"#,
    ) {
        let mut documents = ["a", "b"].map(|name| named(name).to_document().trim_end().to_owned());
        let inside = 1..documents[damaged].len() - 1;
        let start = inside.start + (place * inside.len() as f64) as usize;
        documents[damaged].replace_range(start..inside.end.min(start + length), &rubbish);
        let user = playing();
        user.load_banks(&text_of(&documents));
        prop_assert_eq!(&*user.document.profile(Bank::BOTH[damaged].other()), &named(["b", "a"][damaged]));
        // Damage can leave a text that is still a profile. If it does not, the bank stays, and says so.
        match Profile::from_document(&documents[damaged]) {
            Ok(profile) => prop_assert_eq!(&*user.document.profile(Bank::BOTH[damaged]), &profile),
            Err(_) => {
                prop_assert_eq!(&*user.document.profile(Bank::BOTH[damaged]), &named("playing"));
                prop_assert!(user.damage().unwrap().contains("was not loaded"));
            }
        }
    }
}

#[test]
fn damaged_and_newer_profiles_leave_a_message() {
    let newer_profile = r#"{"fiteq_state":1,"slots":[{"fiteq_profile":9},{"fiteq_profile":9}]}"#;
    for (profiles, cause) in [
        ("null", "damaged"),
        ("{\"fiteq_st", "damaged"),
        ("{\"fiteq_state\":99}", "newer FitEQ"),
        (newer_profile, "newer FitEQ"),
    ] {
        let user = User::new();
        user.load_banks(profiles);
        assert!(user.damage().unwrap().contains(cause));
    }
}
