//! Nothing in a preset vanishes without a word, and a preset that lost every filter is an error.

use fiteq::filter::BandKind::*;
use fiteq::filter::Channel;
use fiteq::formats::{self, ReadOptions};

use crate::support::*;

const BELL: &str = "ON PK Fc 100 Hz Gain 3 dB Q 1";

fn easyeffects(band: &str) -> String {
    let band = format!(r#"{{"type": "Bell", "frequency": 100, "gain": 1, "q": 1, {band}}}"#);
    format!(r#"{{"output": {{"equalizer": {{"input-gain": 4, "left": {{"band0": {band}}}}}}}}}"#)
}

#[test]
fn a_preamp_without_its_filters_is_an_error() {
    for text in [
        "Preamp: 4 dB\nFilter 1: ON LSQ Fc 100 Hz Gain -9 dB Q 1",
        &format!("Preamp: 4 dB\nFilter 1 {BELL}"),
        "Preamp: 4 dB\nInclude: gone.txt",
        "Preamp: 4 dB\nConvolution: room.wav",
        "Preamp: 4 dB\nType,Fc,Gain,Q\nTilt,100,-9,1",
        "[General]\nPreAmp=4\n[Frequencies]\nFrequency1=100\n[Gains]\nGain1=-9",
        "filters:\n  up: {type: Gain, parameters: {gain: 4}}\npipeline:\n  - {type: Filter, names: [up, gone]}",
        &easyeffects(r#""mode": "LRX (BT)""#),
    ] {
        assert_has(refusal(text), "no usable filter");
    }
    for text in [
        "Preamp: 4 dB",
        "Preamp: 4 dB\nFilter 1: OFF PK Fc 100 Hz Gain 3 dB Q 1\nFilter 2: ON None",
        &format!("Preamp: 4 dB\nChannel: C\nFilter: {BELL}"),
        "Preamp: 4 dB\nOn,Fc,Gain,Q\nno,100,-9,1\nThanks for reading",
        &easyeffects(r#""mute": true"#),
    ] {
        assert_eq!(preset(text).profile.preamp_db, 4.0, "{text}");
    }
}

#[test]
fn lines_that_ran_together_are_refused() {
    for text in [
        format!("Preamp: -6 dB Filter 1: {BELL} Filter 2: {BELL}"),
        format!("Preamp: -6 dBFilter 1: {BELL}"),
        format!("Filter 1: {BELL}; Filter 2: {BELL}"),
        format!("Filter: {BELL} {BELL}"),
        format!("Filter: {BELL} Preamp: -6 dB"),
    ] {
        assert_has(refusal(text), "line 1: this line holds several commands");
    }
    let remark = preset(format!("Filter 1: {BELL} # was Filter 2: {BELL}"));
    assert_eq!((remark.profile.bands.len(), remark.skipped.len()), (1, 1));
}

#[test]
fn fields_that_apo_misreads_are_noted() {
    for (fields, note) in [
        ("LSC Fc 100 Hz Gain 3 dB Q=0.4", "the width has no effect"),
        ("HPQ Fc 30 Hz q 1.5", "the width has no effect"),
        ("PK Fc 100 Hz Gain --3 dB Q 1", "Gain --3 is 0, as Equalizer APO reads it"),
        ("PK Fc 100 Hz Gain 3 dB Q 1.2.5", "Q 1.2.5 is 1.2"),
    ] {
        assert_has(preset(format!("Filter: ON {fields}")).notes.concat(), note);
    }
    assert_eq!(preset("Filter: ON HPQ Fc 30 Hz\nFilter: ON LS Fc 90 Hz Gain +3 dB").messages(), [""; 0]);
}

#[test]
fn peace_lists_entries_that_have_no_effect() {
    let read = preset(
        "; remark\n[Frequencies]\nFrequency1=100\n[Gains]\nGain1=2\nGain1=3\nGain2=-6\nGain3=0\nGain4 -3\nGian5=1\n\
         [Qualities]\nQuality1=1\nQuality2=1\n[Gains1]\nGain1=-4\n[General]\nPreAmp: -3",
    );
    assert_eq!(read.profile.bands, [band(Channel::All, Bell, 100.0, 3.0, 1.0)]);
    assert_eq!(read.skipped.iter().map(|skipped| skipped.line).collect::<Vec<_>>(), [5, 7, 9, 10, 15, 17]);
}

#[test]
fn camilladsp_filters_may_have_any_name() {
    let filters = |name: &str| {
        format!(
            "filters:\n  {name}:\n    type: Biquad\n    parameters: {{type: Peaking, freq: 100, gain: -6, q: 1}}\n\
             \x20 raw: {{type: Biquad, parameters: {{type: Free, b0: 1, b1: 0, b2: 0, a1: 0, a2: 0}}}}\n"
        )
    };
    for name in ["1", "biquad1"] {
        let read = preset(format!("{}pipeline:\n  - {{type: Filter, names: [{name}]}}", filters(name)));
        assert_eq!(read.profile.bands, [band(Channel::All, Bell, 100.0, -6.0, 1.0)]);
    }
    assert_has(refusal(filters("bass")), "CamillaDSP configuration has no pipeline");
}

#[test]
fn a_device_gets_every_section_that_apo_would_give_it() {
    let text = "Device: Speakers; Headphones\nPreamp: -1 dB\nDevice: headphones\nPreamp: -2 dB\nDevice: Speakers USB\nPreamp: -4 dB";
    let preamp = |options: &ReadOptions| opened(text, options).into_preset().unwrap().profile.preamp_db;
    let asked = choice(text);
    let answers: Vec<_> =
        asked.answers.iter().map(|answer| (&*answer.label, preamp(&answer.options))).collect();
    assert_eq!(answers, [("Speakers", -1.0), ("Headphones", -3.0), ("Speakers USB", -5.0)]);
    assert_eq!(preset("Device: Speakers; Headphones\nPreamp: -1 dB").profile.preamp_db, -1.0);
}

#[test]
fn pairing_says_when_preamps_differ_and_can_keep_them() {
    let side = |preamp_db: f64| preset(format!("Preamp: {preamp_db} dB\nFilter: {BELL}")).profile;
    let levels_db = |keeps| {
        let (paired, note) = formats::pair_presets(&side(-3.5), &side(-5.0), keeps).unwrap();
        assert_has(note.unwrap(), "-3.50 dB on the left and -5.00 dB on the right");
        SIDES.map(|side| paired.preamp_db + paired.trim_on(side).gain_db)
    };
    assert_eq!([false, true].map(levels_db), [[-5.0, -5.0], [-3.5, -5.0]]);
    assert_eq!(formats::pair_presets(&side(-3.0), &side(-3.0), false).unwrap().1, None);
    assert!(!formats::pair_presets(&side(0.0), &side(0.0), false).unwrap().0.preamp_is_automatic);
}
