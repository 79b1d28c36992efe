//! The two slots of a saved state, each of which stands or falls alone.

use std::sync::Arc;

use fiteq::fit::{BuiltInTarget, Target};
use fiteq::plugin::{FitEqParams, state};
use fiteq::profile::Profile;
use proptest::prelude::*;
use serde_json::Value;

use crate::support::seeded;

const VERSION_2: &str = include_str!("../../fixtures/stored/plugin-state-v2.json");
const PROFILE: &str = include_str!("../../fixtures/stored/profile-v1.fiteq");

fn named(name: &str) -> Profile {
    let mut profile = Profile::from_document(PROFILE).unwrap();
    profile.name = name.into();
    profile
}

/// An instance that plays something else than any state here holds.
fn playing() -> FitEqParams {
    let params = FitEqParams::default();
    (0..2).for_each(|slot| params.profiles.set(slot, Arc::new(named("playing"))).unwrap());
    params
}

fn text_of([a, b]: &[String; 2]) -> String {
    format!(r#"{{"fiteq_state":1,"slots":[{},{}]}}"#, a.trim_end(), b.trim_end())
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_version_2_state_opens_whole_and_is_saved_as_it_came() {
    let params = FitEqParams::default();
    assert!(state::load(&params, VERSION_2.as_bytes()));
    assert_eq!(params.profiles.take_message(), None);
    let contents = params.profiles.contents();
    assert_eq!(*contents.profiles[0], Profile::from_document(PROFILE).unwrap());
    assert_eq!(contents.drafts[0].as_deref(), contents.profiles[0].recipe.as_ref());
    let draft = contents.drafts[1].as_ref().unwrap();
    assert_eq!(draft.measurements[0].name, "Synthetic, not fitted yet");
    assert_eq!(draft.target, Target::BuiltIn(BuiltInTarget::HarmanInEar2019));

    let (stored, saved) = (json(VERSION_2), json(str::from_utf8(&state::save(&params).unwrap()).unwrap()));
    let field = |state: &Value, name: &str| json(state["fields"][name].as_str().unwrap());
    assert_eq!(saved["params"], stored["params"]);
    assert_eq!(field(&saved, "window_size"), field(&stored, "window_size"));
    assert_eq!(field(&saved, "profiles")["drafts"], field(&stored, "profiles")["drafts"]);
}

#[test]
fn a_state_with_no_draft_is_saved_in_the_version_that_every_release_opens() {
    let (params, text) = (FitEqParams::default(), text_of(&["a", "b"].map(|name| named(name).to_document())));
    params.profiles.load(&text);
    assert_eq!(params.profiles.to_text(), text);
}

#[test]
fn a_slot_from_a_newer_release_is_saved_back_beside_the_one_that_plays() {
    let (params, newer) = (playing(), r#"{"fiteq_profile":99,"scenes":[1,2]}"#);
    params.profiles.load(&text_of(&[newer.into(), named("b").to_document()]));
    assert!(params.profiles.take_message().unwrap().contains("Profile A was not loaded"));
    assert_eq!([0, 1].map(|slot| params.profiles.get(slot).name.clone()), ["playing", "b"]);
    params.profiles.set(1, Arc::new(named("edited"))).unwrap();
    let saved = json(&params.profiles.to_text());
    assert_eq!((&saved["slots"][0], &saved["slots"][1]["name"]), (&json(newer), &"edited".into()));
}

#[test]
fn a_damaged_draft_costs_neither_profile() {
    let text = json(VERSION_2)["fields"]["profiles"].as_str().unwrap().to_owned();
    for damaged in [text.replace("[3000.0,79.5]", "[3000.0]"), text.replace("[3000.0,79.5]", "[3000.0,")] {
        let (params, whole) = (playing(), FitEqParams::default());
        params.profiles.load(&damaged);
        whole.profiles.load(&text);
        assert_eq!(params.profiles.contents().profiles, whole.profiles.contents().profiles);
        assert!(params.profiles.take_message().unwrap().contains("B's next fit was not loaded"));
    }
}

#[test]
fn a_state_that_breaks_off_in_the_second_slot_keeps_the_first() {
    let (params, text) = (playing(), text_of(&["a", "b"].map(|name| named(name).to_document())));
    params.profiles.load(&text[..text.len() - 200]);
    assert_eq!([0, 1].map(|slot| params.profiles.get(slot).name.clone()), ["a", "playing"]);
    assert!(params.profiles.take_message().unwrap().contains("Profile B was not loaded"));
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn damage_inside_one_slot_never_costs_the_other(
        damaged in 0..2_usize,
        place in 0.0..1.0_f64,
        length in 0..40_usize,
        rubbish in r#"[\[\]{}",:x0 ]{0,3}"#,
    ) {
        let mut documents = ["a", "b"].map(|name| named(name).to_document().trim_end().to_owned());
        let inside = 1..documents[damaged].len() - 1;
        let start = inside.start + (place * inside.len() as f64) as usize;
        documents[damaged].replace_range(start..inside.end.min(start + length), &rubbish);
        let params = playing();
        params.profiles.load(&text_of(&documents));
        prop_assert_eq!(&*params.profiles.get(1 - damaged), &named(["b", "a"][damaged]));
        // Damage can leave a text that is still a profile. If it does not, the slot stays, and says so.
        match Profile::from_document(&documents[damaged]) {
            Ok(profile) => prop_assert_eq!(&*params.profiles.get(damaged), &profile),
            Err(_) => {
                prop_assert_eq!(&*params.profiles.get(damaged), &named("playing"));
                prop_assert!(params.profiles.take_message().unwrap().contains("was not loaded"));
            }
        }
    }
}
