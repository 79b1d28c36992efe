//! Version 8 of the state: the other set of tone bands, and the parameters that came with it.

use fiteq::document::params::{CheckChoice, CrossfeedChoice, stored};
use fiteq::document::{Bank, Command, Params};
use serde_json::{Value, json};

use crate::user::User;

const VERSION_7: &str = include_str!("../../fixtures/stored/plugin-state-v7.json");
const VERSION_8: &str = include_str!("../../fixtures/stored/plugin-state-v8.json");

fn opened(state: &str) -> User {
    let user = User::new();
    assert!(user.document.load(state.as_bytes()));
    user
}

fn saved(user: &User) -> Value {
    serde_json::from_slice(&user.document.save().unwrap()).unwrap()
}

fn banks_of(state: &Value) -> Value {
    serde_json::from_str(state["fields"]["profiles"].as_str().unwrap()).unwrap()
}

fn version(user: &User) -> u64 {
    banks_of(&saved(user))["fiteq_state"].as_u64().unwrap()
}

#[test]
fn a_version_8_state_opens_with_both_tone_sets_and_is_saved_as_it_came() {
    let (user, sample): (_, Value) = (opened(VERSION_8), serde_json::from_str(VERSION_8).unwrap());
    assert_eq!(user.damage(), None);
    let state = saved(&user);
    assert_eq!(banks_of(&state), banks_of(&sample));
    sample["params"]
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(id, value)| assert_eq!(&state["params"][id], value));
    let params = &user.document.params;
    assert!(params.limiter.value() && params.auto_gain.value() && params.tone[23].on.value());
    assert_eq!(
        (params.crossfeed.value(), params.check.value()),
        (CrossfeedChoice::Medium, CheckChoice::Mono)
    );
    assert_eq!((user.view().tone_set, params.tone[23].drive.value()), (Bank::B, 7.5));
    user.send(Command::CompareTone(Bank::A));
    assert_eq!((user.view().bands().len(), params.tone[1].freq.value()), (3 + 2, 9000.0));
}

#[test]
fn version_8_is_written_only_for_what_version_7_lacks() {
    let user = opened(VERSION_7);
    let before = saved(&user);
    assert_eq!((version(&user), before["params"].as_object().unwrap().len()), (7, 116));

    let user = User::new();
    for param in user.document.params.all() {
        let default = param.plain();
        param.set_from_host(if param.normalised() < 0.5 { 1.0 } else { 0.0 });
        let is_in_version_7 = before["params"].get(&param.about.id).is_some();
        assert_eq!(version(&user), if is_in_version_7 { 1 } else { 8 }, "{}", param.about.id);
        param.set_plain(default);
    }
    user.send(Command::CopyToOtherToneSet);
    assert_eq!(version(&user), 8);
    user.send(Command::Undo);
    assert_eq!(version(&user), 1);
}

#[test]
fn an_older_project_sets_every_newer_parameter_to_its_default_and_has_no_other_tone_set() {
    for older in [include_str!("../../fixtures/stored/plugin-state-v1.json"), VERSION_7] {
        let (user, fresh) = (opened(VERSION_8), opened(older));
        for param in user.document.params.all() {
            param.set_from_host(if param.about.scale.to_normalised(param.about.default) < 0.5 {
                1.0
            } else {
                0.0
            });
        }
        assert!(user.document.load(older.as_bytes()));
        assert_eq!(stored::store(user.document.params.all()), stored::store(fresh.document.params.all()));
        assert_eq!(user.document.params.controls().tone[8..], Params::default().controls().tone[8..]);
        assert_eq!((user.view().tone_set, version(&user)), (Bank::A, version(&fresh)));
    }
}

#[test]
fn a_state_with_a_few_parameters_leaves_the_rest_and_the_other_tone_set_alone() {
    let user = opened(VERSION_8);
    let (mut expected, profiles) = (saved(&user), saved(&User::new())["fields"]["profiles"].clone());
    let few = json!({ "slot": { "string": "a" }, "gain_1": { "f32": 2.0 } });
    assert!(
        user.document
            .load(json!({ "params": few, "fields": { "profiles": profiles } }).to_string().as_bytes())
    );
    assert!(user.view().profile.bands.is_empty());
    expected["params"]["gain_1"] = few["gain_1"].clone();
    assert_eq!(saved(&user)["params"], expected["params"]);
    assert_eq!(banks_of(&saved(&user))["tone_sets"], banks_of(&expected)["tone_sets"]);
}

#[test]
fn a_damaged_tone_set_is_named_and_costs_nothing_else() {
    let whole = opened(VERSION_8);
    for (old, new) in
        [(r#"freq\": 9000"#, r#"freq\": 90000"#), (r#"freq\": 9000"#, "freq"), ("tone_sets", "tone_s")]
    {
        let user = opened(&VERSION_8.replacen(old, new, 1));
        assert!(user.damage().unwrap().starts_with("The other set of tone bands was not loaded"), "{new}");
        assert_eq!((user.view().profile, user.tone()), (whole.view().profile, whole.tone()));
    }
}

#[test]
fn a_damaged_profile_does_not_cost_the_other_tone_set() {
    let user = opened(&VERSION_8.replacen(r#"\"bands\""#, "[", 1));
    assert!(user.damage().unwrap().starts_with("Profile A was not loaded"));
    assert_eq!(banks_of(&saved(&user))["tone_sets"], banks_of(&saved(&opened(VERSION_8)))["tone_sets"]);
}

/// A host's ID is a hash of the parameter's own, so a new parameter could come to hide an old one.
#[test]
fn each_parameter_is_found_by_its_hosts_id() {
    let params = Params::default();
    for param in params.all() {
        assert_eq!(params.with_host_id(param.host_id).map(|found| found.index), Some(param.index));
    }
}
