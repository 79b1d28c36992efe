//! What a host stores, and what happens when it comes back damaged.

use serde_json::Value;

use crate::audio::response_of;
use crate::host::*;
use crate::support::signal::*;
use crate::support::*;

const VERSION_1: &str = include_str!("../../fixtures/stored/plugin-state-v1.json");

fn json_of(state: &[u8]) -> Value {
    serde_json::from_slice(&state[8..]).unwrap()
}

#[test]
fn a_version_1_state_opens_whole_and_sounds_as_it_did() {
    let mut host = Host::started(&built_entry(), RATE_HZ);
    assert!(host.load(&framed(VERSION_1)));
    // Bank B: half of a −6 dB bell at 1 kHz and of a −2 dB preamp; a −4 dB tone band at 8 kHz; −1 dB out.
    assert!(
        largest_gap(
            &gains_db(&response_of(&mut host), &[50.0, 1000.0, 8000.0], RATE_HZ),
            &[-2.0, -5.0, -6.0]
        ) < 0.02
    );
    let (stored, saved): (Value, _) = (serde_json::from_str(VERSION_1).unwrap(), json_of(&host.save()));
    let params = stored["params"].as_object().unwrap();
    assert_eq!(params.len(), 115);
    params.iter().for_each(|(id, value)| assert_eq!(&saved["params"][id], value, "{id}"));
    let profiles = |state: &Value| {
        fiteq::profile::banks::from_text(state["fields"]["profiles"].as_str().unwrap())
            .unwrap()
            .map(|bank| bank.profile.unwrap())
    };
    assert_eq!(profiles(&saved), profiles(&stored));
}

#[test]
fn an_older_project_leaves_nothing_of_a_newer_one_behind() {
    let [mut fresh, mut used] = [(); 2].map(|()| Host::new(&built_entry()));
    assert!(used.load(&framed(include_str!("../../fixtures/stored/plugin-state-v8.json"))));
    assert_eq!(json_of(&used.save())["params"]["on_24"]["bool"], true);
    for host in [&mut fresh, &mut used] {
        assert!(host.load(&framed(VERSION_1)));
    }
    assert_eq!(json_of(&used.save()), json_of(&fresh.save()));
}

#[test]
fn the_parameters_that_outside_programs_name_are_there() {
    let host = Host::new(&built_entry());
    let bands = (1..=24)
        .flat_map(|band| ["On", "Type", "Freq", "Gain", "Q"].map(|name| format!("Band {band} {name}")));
    for name in
        ["Bypass", "Amount", "Output Gain", "Auto Preamp", "Phase"].map(String::from).into_iter().chain(bands)
    {
        assert!(host.params.contains_key(&name), "{name}");
    }
}

#[test]
fn a_truncated_or_garbage_state_is_refused_with_a_message_and_the_eq_plays_on() {
    crate::process::logged(|log| {
        let (mut host, good) = (Host::started(&built_entry(), RATE_HZ), framed(VERSION_1));
        let messages = || log().matches("The saved EQ was not loaded").count();
        host.load(&good);
        let before = (response_of(&mut host), host.save());
        let garbage: Vec<u8> = white(1, 300).iter().flat_map(|sample| sample.to_le_bytes()).collect();
        let truncated = [0, 5, 8, 100, good.len() - 3].map(|length| good[..length].to_vec());
        for (count, bad) in (1..).zip(truncated.into_iter().chain([garbage, framed("[]")])) {
            assert!(!host.load(&bad));
            assert_eq!(messages(), count);
        }
        for profiles in ["{\"fiteq_state\":1,\"slots\":[{", "7", "{\"fiteq_state\":1,\"slots\":[{},{}]}"] {
            host.load(&state_of(profiles));
        }
        assert_eq!(messages(), 10);
        assert!(
            response_of(&mut host).iter().zip(before.0).all(|(after, before)| (after - before).abs() < 1e-9)
        );
        assert_eq!(host.save(), before.1);
    });
}

#[test]
fn a_newer_versions_profiles_survive_being_saved_by_this_one() {
    let (mut host, newer) = (Host::started(&built_entry(), RATE_HZ), r#"{"fiteq_state":99,"scenes":[1,2]}"#);
    host.load(&state_of(newer));
    host.load(b"garbage");
    assert_eq!(response_of(&mut host), impulse(48_000));
    assert_eq!(json_of(&host.save())["fields"]["profiles"], newer);
}

#[test]
fn a_stored_value_out_of_range_is_no_burst() {
    let mut host = Host::started(&built_entry(), RATE_HZ);
    assert!(host.load(&framed(r#"{"version":"0.1.0","params":{"output_gain":{"f32":1e30}},"fields":{}}"#)));
    assert_near(peak_dbfs(&response_of(&mut host)), 24.0, 0.001);
}

#[test]
fn loading_a_state_while_a_tone_plays_does_not_click() {
    let (mut host, tone) = (Host::started(&built_entry(), RATE_HZ), sine(100.0, -6.0, 48_000, RATE_HZ));
    let states =
        [host.save(), framed(VERSION_1), state_with(&fit(&fiteq::examples::room_pair()).0.to_document())];
    let play = |(piece, state): (&[f32], &Vec<u8>)| {
        assert!(host.load(state));
        host.play([piece; 2])[0].clone()
    };
    let played: Vec<f32> = tone.chunks(700).zip(states.iter().cycle()).flat_map(play).collect();
    assert!(click_dbfs(&played, 4800, RATE_HZ) < -80.0);
}
