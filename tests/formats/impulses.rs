//! FLAC, REW's impulse text and Audyssey's files.

use fiteq::filter::Channel;
use fiteq::fit::Measurement;
use fiteq::formats::{self, Audio, Opened, ReadOptions};
use fiteq::measure::impulse_responses;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::json;

use crate::support::*;

const FLACS: [&[u8]; 2] = [
    include_bytes!("../../fixtures/rooms/ramps-16.flac"),
    include_bytes!("../../fixtures/rooms/ramps-24.flac"),
];
const REW: &str = "* Impulse Response data saved by REW V5.31\n* IR is normalised\n\
    * Excitation: 256k Log Swept Sine using an acoustic timing reference\n0.25 // Peak value before normalisation\n\
    2 // Peak index\n5 // Response length\n2.0833333333333333E-5 // Sample interval (seconds)\n\
    -0.001 // Start time (seconds)\n20.0 // Data offset (dB)\n* Data start\n0\n0.0E0\n1.0\n0\n0\n";

#[track_caller]
fn audio(bytes: impl AsRef<[u8]>) -> Audio {
    let Opened::Audio(audio) = opened(bytes, &ReadOptions::default()) else { panic!("this is no audio") };
    audio
}

fn measurements(bytes: impl AsRef<[u8]>, speaker: Option<&str>) -> Vec<Measurement> {
    impulse_responses("room", &audio(bytes), &options(|options| options.speaker = speaker.map(String::from)))
        .unwrap()
}

/// Each response is one pulse, whose place tells its speaker and its seat.
fn ady() -> String {
    let pulse = |at: usize| Vec::from_iter((0..200).map(|index| if index == at { 1.0 } else { 0.0 }));
    let as_text = Vec::from_iter(pulse(144).iter().map(f64::to_string));
    json!({"title": "Synthetic", "detectedChannels": [
        {"commandId": "SLA", "responseData": {"0": pulse(12)}},
        {"commandId": "SRA", "responseData": {"0": pulse(24)}},
        {"commandId": "C", "responseData": {}},
        {"commandId": "FR", "responseData": {"0": as_text}},
        {"commandId": "FL", "responseData": {"0": pulse(48), "10": pulse(192), "2": pulse(96)}},
    ]})
    .to_string()
}

#[test]
fn flac_of_either_depth_gives_its_exact_samples_and_a_cut_or_changed_one_is_refused() {
    let ramp = |step: i32, period: i32| {
        Vec::from_iter((0..600).map(|at| (at * step % period - period / 2) as f32 / 128.0))
    };
    for flac in FLACS {
        assert_eq!(audio(flac), Audio::new(44_100, vec![ramp(37, 200), ramp(11, 64)]));
        assert_has(refusal(&flac[..flac.len() - 9]), "the FLAC file is damaged");
        let mut changed = flac.to_vec();
        changed[flac.len() - 40] ^= 4;
        assert_has(refusal(changed), "the FLAC file is damaged");
    }
}

#[test]
fn rews_impulse_text_gets_its_level_and_its_time_back() {
    for text in [REW.to_owned(), REW.replace('.', ",").replace('\n', "\r\n")] {
        let [measured] = &measurements(text, None)[..] else { panic!() };
        assert_near(measured.curve().level_at(1000.0), 20.0 * 2.5_f64.log10(), 1e-3);
        assert_near(measured.arrival_ms.unwrap(), -1.0 + 2.0 / 48.0, 1e-9);
    }
    for untimed in
        ["with no timing reference", "using an acoustic timing reference\n* IR is the min phase version"]
    {
        assert_eq!(
            measurements(REW.replace("using an acoustic timing reference", untimed), None)[0].arrival_ms,
            None
        );
    }
}

#[test]
fn a_fault_in_rews_impulse_text_is_named_with_its_line() {
    for (from, to, cause) in [
        ("\n1.0\n", "\n1.O\n", "line 13: \"1.O\" is not a sample"),
        ("\n1.0\n0\n0\n", "\n1.0\n", "line 6: the response should have 5 samples, and has 3"),
        ("2.0833333333333333E-5", "0", "line 7: 4294967295 Hz is not a usable sample rate"),
        ("-0.001", "soon", "line 8: the start time is not a number"),
        ("// Sample interval", "// Step", "line 10: the sample interval is not given"),
        ("* Data start\n", "", "has no \"* Data start\" line"),
    ] {
        assert_has(refusal(REW.replace(from, to)), cause);
    }
}

#[test]
fn an_audyssey_file_gives_every_seat_of_the_chosen_speakers_in_order() {
    let found = |speaker| {
        Vec::from_iter(
            measurements(ady(), speaker)
                .into_iter()
                .map(|each| (each.name, each.channel, each.arrival_ms.unwrap())),
        )
    };
    let (left, right) = (Channel::Left, Channel::Right);
    let front = [
        ("FL seat 1", left, 1.0),
        ("FL seat 3", left, 2.0),
        ("FL seat 11", left, 4.0),
        ("FR seat 1", right, 3.0),
    ];
    assert_eq!(found(None), front.map(|(name, side, arrival_ms)| (format!("room {name}"), side, arrival_ms)));
    assert_eq!(found(Some("sra")), [("room SRA seat 1".into(), Channel::All, 0.5)]);
    let choice = audio(ady()).choice_of_speakers(&ReadOptions::default()).unwrap();
    let labels = Vec::from_iter(choice.answers.iter().map(|answer| answer.label.as_str()));
    assert_eq!(labels, ["FL and FR", "SLA and SRA", "SLA", "SRA", "FR", "FL"]);
}

#[test]
fn a_fault_in_an_audyssey_file_is_named_with_its_speaker() {
    for (from, to, cause) in [
        ("\"1\"", "\"one\"", "FR: sample 145 of position 0 is not a number"),
        ("\"10\"", "\"sofa\"", "FL: \"sofa\" is not a position's number"),
        ("\"SRA\"", "\"SLA\"", "two speakers named SLA"),
        ("\"SRA\"", "7", "speaker 2 has no commandId"),
        ("responseData", "other", "settings, but no measurements"),
    ] {
        assert_has(refusal(ady().replace(from, to)), cause);
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(300) })]

    #[test]
    fn a_damaged_file_is_an_error_or_finite_samples(
        mut bytes in select(vec![FLACS[0].to_vec(), FLACS[1].to_vec(), REW.into(), ady().into()]),
        edits in vec((any::<Index>(), 0_usize..4, select(&["", "\n", ",", "-", "9", "e38", "NaN", "\"", "\u{7f}", "//"][..])), 1..4),
    ) {
        for (at, length, word) in edits {
            let start = at.index(bytes.len());
            bytes.splice(start..(start + length).min(bytes.len()), word.bytes());
        }
        match formats::open_bytes(&bytes, "damaged", &ReadOptions::default()) {
            Ok(Opened::Audio(audio)) => prop_assert!(audio.frames() > 0 && audio.channels.iter().flatten().all(|sample| sample.is_finite())),
            Ok(_) => {}
            Err(error) => prop_assert!(error.to_string().starts_with("damaged")),
        }
    }
}
