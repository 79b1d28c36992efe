//! Presets of other programs, and importing to one side.

use fiteq::filter::BandKind::*;
use fiteq::filter::Channel;
use fiteq::formats::place_preset;
use fiteq::profile::Profile;
use realfft::num_complex::Complex64;
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn peace_has_filter_types_speakers_and_switches() {
    let read = preset(
        "[General]\npreamp=-4,5 ; headroom\nPreAmp2=\"-1\"\nDescription=x\nRouting=L=R\n\
         [Frequencies]\nFrequency1=100\nFrequency2=200\nFrequency3=105\nFrequency4=105\nFrequency5=300\nFrequency6=900\n\
         [Gains]\nGain1=3\nGain3=5.5\nGain4=5.5\nGain5=5\nGain6=2\n\
         [Qualities]\nQuality1=2\nQuality2=1\nQuality3=0.71\nQuality4=0.71\nQuality5=9\nQuality6=1\n\
         [Filters]\nFilter3=14\nFilter4=16\nFilter5=5\n[Disabled]\nDisabled6=1\n\
         [Frequencies1]\nFrequency1=80\n[Qualities1]\nQuality1=4\n[Filters1]\nFilter1=11\n\
         [Frequencies4]\nFrequency1=80\n[Gains4]\nGain1=3\n[Qualities4]\nQuality1=4\n",
    );
    let bands = &read.profile.bands;
    assert_band(&bands[0], Bell, [100.0, 3.0, 2.0]);
    assert_band(&bands[1], LowShelf, [105.0, 5.5, 0.71]);
    assert_band(&bands[2], LowShelf, [122.86, 5.5, 0.71]);
    assert_band(&bands[3], HighShelf, [300.0, 5.0, 0.669]);
    assert_band(&bands[4], HighPass, [80.0, 0.0, 1.3066]);
    assert_band(&bands[5], HighPass, [80.0, 0.0, 0.5412]);
    assert_eq!((bands.len(), bands[3].channel, bands[4].channel), (6, Channel::All, Channel::Left));
    assert_eq!((read.profile.preamp_db, read.profile.trim_on(Channel::Right).gain_db), (-4.5, -1.0));
    let skipped: Vec<_> = read.skipped.iter().map(|skipped| &*skipped.text).collect();
    assert_eq!(skipped, ["Routing=L=R", "Frequency6=900", "Frequency1=80"]);
}

#[test]
fn peaces_linkwitz_riley_is_6_db_down_at_its_frequency() {
    for order in [2, 4, 6, 8] {
        let read = preset(format!(
            "[Frequencies]\nFrequency1=500\n[Qualities]\nQuality1={order}\n[Filters]\nFilter1=12\n"
        ));
        assert_eq!(read.profile.bands.len(), order / 2);
        assert_near(db(response(&read.profile, 500.0, 48_000.0)[0]), -6.02, 0.001);
    }
}

fn easyeffects(bands: &[Value]) -> String {
    let left: serde_json::Map<_, _> =
        bands.iter().enumerate().map(|(n, band)| (format!("band{n}"), band.clone())).collect();
    let equalizer =
        json!({"input-gain": -2, "output-gain": "0.5", "num-bands": bands.len(), "left": left, "right": {}});
    json!({"output": {"plugins_order": ["equalizer", "limiter#0"], "equalizer": equalizer, "limiter#0": {}}})
        .to_string()
}

#[test]
fn easyeffects_rlc_bells_keep_their_own_width() {
    let bell =
        json!({"type": "Bell", "mode": "RLC (BT)", "slope": "x2", "frequency": 1000, "gain": 12, "q": 3});
    let read = preset(easyeffects(&[bell]).replace("limiter", "reverb"));
    let gain = 10_f64.powf(6.0 / 20.0);
    let width = 2.0 * (gain + 1.0 / gain) / (1.0 + 2.0 * 3.0 / 2.0);
    let rlc = |freq_hz: f64| {
        let warp = |hz: f64| (std::f64::consts::PI * hz / 48_000.0).tan();
        let s = Complex64::new(0.0, warp(freq_hz) / warp(1000.0));
        let stage =
            (s * s + s * width * gain.atan().sin() + 1.0) / (s * s + s * width * gain.atan().cos() + 1.0);
        [stage * stage * 10_f64.powf(-1.5 / 20.0); 2]
    };
    assert!(misses(&read.profile, 48_000.0, grid_from(20.0), rlc).0 < 1e-6);
}

#[test]
fn easyeffects_says_what_it_skipped() {
    let read = preset(easyeffects(&[
        json!({"type": "Lo-shelf", "mode": "APO (DR)", "frequency": 100, "gain": 4, "q": 0.5}),
        json!({"type": "Bell", "mode": "APO (DR)", "frequency": 200, "gain": 4, "q": 1, "mute": true}),
        json!({"type": "Bell", "mode": "LRX (BT)", "frequency": 300, "gain": 4, "q": 1}),
        json!({"type": "Off"}),
    ]));
    assert_eq!(read.profile.bands, [band(Channel::All, LowShelf, 100.0, 4.0, 0.5)]);
    assert_has(&read.notes[0], "The rest boosts by");
    assert_has(&read.notes[1], "sets its level was skipped");
    assert_eq!(
        read.notes[2..],
        [
            "Skipped band 2: it is muted.",
            "Skipped band 3: FitEQ has no band like Bell in LRX (BT) mode.",
            "Skipped limiter#0: it is not an equalizer."
        ]
    );
}

#[test]
fn minidsp_asks_for_its_rate_and_has_negated_poles() {
    // A cookbook bell of +6.02 dB and Q 1 at a quarter of the rate.
    let (root, scale) = (std::f64::consts::SQRT_2, 1.0 + 0.5 / std::f64::consts::SQRT_2);
    let [b0, b2, a2] = [1.0 + 0.5 * root, 1.0 - 0.5 * root, 0.5 / root - 1.0].map(|value| value / scale);
    let text = format!(
        "biquad1,\nb0={b0},\nb1=0,\nb2={b2},\na1=0,\na2={a2},\nbiquad2,\nb0=1,\nb1=0,\nb2=0,\na1=0,\na2=0,\nbiquad3,\nb0=1"
    );
    let read = opened(&text, &choice(&text).answers[0].options).into_preset().unwrap();
    assert_band(&read.profile.bands[0], Bell, [24_000.0, 6.0206, 1.0]);
    assert_eq!(
        (read.profile.bands.len(), read.profile.fitted_rate_hz, read.skipped[0].line),
        (1, Some(96_000.0), 13)
    );
}

#[test]
fn camilladsp_filters_count_where_the_pipeline_uses_them() {
    let read = preset(
        "devices:\n  samplerate: 96000\nfilters:\n  bass: {type: Biquad, parameters: {type: Lowshelf, freq: 90, gain: 4, slope: 12}}\n\
         \x20 unused: {type: Gain, parameters: {gain: -20}}\n  half: {type: Gain, parameters: {gain: 0.5, scale: linear}}\n\
         \x20 late: {type: Delay, parameters: {delay: 96, unit: samples}}\n  room: {type: Conv, parameters: {type: Wav}}\n\
         pipeline:\n  - {type: Filter, names: [half, room]}\n  - {type: Filter, channel: 1, names: [bass, late]}\n\
         \x20 - {type: Filter, channels: [0], names: [unused], bypassed: true}\n",
    );
    assert_band(&read.profile.bands[0], LowShelf, [90.0, 4.0, 0.707]);
    assert_eq!(
        (read.profile.bands[0].channel, read.profile.trim_on(Channel::Right).delay_ms),
        (Channel::Right, 1.0)
    );
    assert_near(read.profile.preamp_db, -6.02, 0.001);
    assert_has(&read.notes[0], "The rest boosts by 4.0 dB");
    assert_eq!(
        read.notes[1..],
        [
            "Skipped the filter unused: step 3 is bypassed.",
            "Skipped the filter room: FitEQ has nothing like Conv."
        ]
    );
}

#[test]
fn a_table_of_bands_is_a_preset_and_not_a_measurement() {
    let table = "| # | Type | Fc (Hz) | Q | Gain (dB) |\n|--:|:--|--:|--:|--:|\n| 1 | LowShelf | 105 | 0.7 | 6.5 |\n| 2 | Peaking | 2000 | 1.5 | -2 |\n";
    let read = preset(format!("Apply preamp of -6.6 dB.\n\n{table}\n{table}"));
    assert_eq!(
        read.profile.bands,
        [band(Channel::All, LowShelf, 105.0, 6.5, 0.7), band(Channel::All, Bell, 2000.0, -2.0, 1.5)]
    );
    assert_eq!((read.profile.preamp_db, read.skipped.len()), (-6.6, 3));
    for text in [
        "fc;gain;q\n1.250;3;0,5",
        "fc,gain,q\n\"1,250\",3,0.5",
        "Type\u{a0}Fc\u{a0}Gain\u{a0}Q\npk 1250 3 0.5",
    ] {
        assert_eq!(preset(text).profile.bands, [band(Channel::All, Bell, 1250.0, 3.0, 0.5)], "{text}");
    }
    assert_has(refusal("fc,gain,q\n12,000,1,2"), "more cells than there are headings");
    assert_band(&preset("freq;gain;q\n100,5;3;2\n200;1;1").profile.bands[0], Bell, [100.5, 3.0, 2.0]);
}

#[test]
fn newer_or_foreign_files_are_refused() {
    assert_has(refusal(r#"{"fiteq_profile": 6}"#), "newer FitEQ");
    assert_has(refusal(r#"{"version": 3, "channels": [{"filters": []}]}"#), "update FitEQ");
    let mut vst = exported(&plain(), fiteq::formats::ExportFormat::VstPreset, 48_000.0);
    assert_has(refusal(&vst[..vst.len() - 9]), "damaged");
    vst[8] = b'0';
    assert_has(refusal(vst), "another plugin");
}

#[test]
fn importing_to_one_side_keeps_the_other() {
    let (current, imported) =
        (delayed(), preset("Preamp: -20 dB\nFilter: ON PK Fc 100 Hz Gain 3 dB Q 1").profile);
    assert_eq!(place_preset(&current, &imported, Channel::All).unwrap(), imported);
    let placed = place_preset(&current, &imported, Channel::Right).unwrap();
    assert_eq!(placed.bands_on(Channel::Left), current.bands_on(Channel::Left));
    assert_eq!(placed.bands_on(Channel::Right), imported.bands_on(Channel::Right));
    assert_eq!((placed.preamp_db, &placed.trims[..]), (-20.0, &current.trims[..1]));
    assert_has(place_preset(&mid_side(), &imported, Channel::Left).unwrap_err(), "mid or side");
    let large = preset("Filter: ON NO Fc 50 Hz\n".repeat(33)).profile;
    assert_has(place_preset(&Profile::default(), &large, Channel::All).unwrap_err(), "33 bands");
}
