//! Equalizer APO text is read as APO reads it.

use std::f64::consts::FRAC_1_SQRT_2;

use fiteq::filter::BandKind::*;
use fiteq::filter::Channel;
use fiteq::formats::{self, ReadOptions};
use fiteq::profile::ProfileBand;

use crate::support::*;

#[track_caller]
fn filter(parameters: &str) -> ProfileBand {
    preset(format!("Filter: ON {parameters}")).profile.bands[0]
}

#[test]
fn every_type_has_apos_shape_and_default_width() {
    let cases = [
        ("PK Fc 100 Hz Gain -3 dB Q 2", Bell, [100.0, -3.0, 2.0]),
        ("PEQ Q 2 Gain +3e0 dB Fc 1e3Hz", Bell, [1000.0, 3.0, 2.0]),
        ("Modal Fc 100H z Gain 3,5 dB Q 5,41 T60 target 100 ms", Bell, [100.0, 3.5, 5.41]),
        ("LP Fc 8000 Hz", LowPass, [8000.0, 0.0, FRAC_1_SQRT_2]),
        ("LP Fc 8000 Hz Gain 6 dB Q 2", LowPass, [8000.0, 0.0, 2.0]),
        ("LPQ Fc 8000 Hz Q 0", LowPass, [8000.0, 0.0, FRAC_1_SQRT_2]),
        ("HP Fc 30 Hz", HighPass, [30.0, 0.0, FRAC_1_SQRT_2]),
        ("HPQ Fc 30 Hz Q 0.5", HighPass, [30.0, 0.0, 0.5]),
        ("BP Fc 500 Hz", BandPass, [500.0, 0.0, FRAC_1_SQRT_2]),
        ("NO Fc 50 Hz", Notch, [50.0, 0.0, 30.0]),
        ("AP Fc 900 Hz Q 0.6", AllPass, [900.0, 0.0, 0.6]),
        ("LS Fc 300 Hz Gain 5 dB", LowShelf, [300.0, 5.0, 0.669]),
        ("HSC Fc 300 Hz Gain 5 dB BW Oct 3", HighShelf, [300.0, 5.0, 0.669]),
        ("LSC Fc 105 Hz Gain 5 dB Q 0.4", LowShelf, [105.0, 5.0, 0.4]),
        ("HSC 12 dB Fc 105 Hz Gain 5 dB Q 0.4", HighShelf, [105.0, 5.0, FRAC_1_SQRT_2]),
        ("PK Fc 100 Hz Gain 1 dB Q 9 BW Oct 1", Bell, [100.0, 1.0, 1.414]),
        // At a quarter of the rate, w0 / sin w0 is π / 2, and Q = 1 / (2 sinh(π ln 2 / 4)).
        ("PK Fc 12000 Hz Gain 1 dB BW Oct 1", Bell, [12_000.0, 1.0, 0.8746]),
    ];
    cases.iter().for_each(|&(text, kind, wanted)| assert_band(&filter(text), kind, wanted));
}

#[test]
fn corner_shelves_move_to_their_true_centre() {
    let cases = [
        ("LS", 105.0, "5.5 dB Q 0.71", 1.0078, 122.86, 0.84),
        ("LS", 105.0, "10 dB Q 0.7", 0.9829, 140.72, 2.55),
        ("HS", 10_000.0, "-6 dB Q 0.7", 0.9811, 8386.03, 1.27),
        ("LS 6dB", 50.0, "7.2 dB", 0.5, 75.68, 1.40),
        ("LS 12dB", 2000.0, "-5 dB", 1.0, 2309.56, 0.71),
        ("HS 6dB", 12_000.0, "10 dB", 0.5, 6748.10, 3.27),
        ("HS 12dB", 500.0, "5 dB", 1.0, 432.98, 0.70),
    ];
    for (token, written_hz, rest, slope, centre_hz, error_db) in cases {
        let read = filter(&format!("{token} Fc {written_hz} Hz Gain {rest}"));
        let (shelf, a) = (read.band, 10_f64.powf(read.band.gain_db() / 40.0));
        assert_near(shelf.freq_hz(), centre_hz, 0.006);
        assert_near(1.0 / (1.0 + (shelf.q().powi(-2) - 2.0) / (a + 1.0 / a)), slope, 0.0001);
        let naive = band(Channel::All, shelf.kind(), written_hz, shelf.gain_db(), shelf.q());
        let [mut right, mut wrong] = [read, naive].map(|band| profile_of(vec![band], Vec::new()));
        (right.preamp_db, wrong.preamp_db) = (0.0, 0.0);
        assert_near(
            misses(&right, 48_000.0, grid_from(20.0), |hz| response(&wrong, hz, 48_000.0)).0,
            error_db,
            0.006,
        );
    }
}

#[test]
fn a_shelf_with_q_says_how_it_was_read_and_can_be_read_as_a_centre() {
    let text = "Filter 1: ON LS Fc 105 Hz Gain 5.5 dB Q 0.71\nFilter 2: ON HS 12dB Fc 500 Hz Gain 5 dB";
    assert!(preset(text).has_ambiguous_shelves);
    assert_has(&preset(text).notes[0], "corner, as Equalizer APO does");
    let centred = opened(text, &options(|options| options.centre_shelves = true)).into_preset().unwrap();
    assert_eq!(centred.profile.bands[0].band.freq_hz(), 105.0);
    assert_near(centred.profile.bands[1].band.freq_hz(), 432.98, 0.005);
    assert!(!preset("Filter: ON LSC Fc 105 Hz Gain 5 dB Q 0.7").has_ambiguous_shelves);
}

#[test]
fn three_decimals_in_a_frequency_are_thousands() {
    let cases = [
        ("8.000", 8000.0, true),
        ("8,000", 8000.0, true),
        ("50,0", 50.0, false),
        ("105.00", 105.0, false),
        ("105.0000", 105.0, false),
        ("105.000", 105_000.0, true),
        ("62.500", 62_500.0, true),
        ("1,034.9", 1.034, true),
        ("1\u{a0}200", 1200.0, false),
        ("1.0e3", 1000.0, false),
    ];
    for (text, freq_hz, is_noted) in cases {
        let read = preset(format!("Filter: ON PK Fc {text} Hz Gain 1.000 dB Q 1.000"));
        assert_eq!(read.profile.bands[0], band(Channel::All, Bell, freq_hz, 1.0, 1.0), "{text}");
        assert_eq!(!read.notes.is_empty(), is_noted, "{text}");
    }
}

#[test]
fn preamps_add_up_and_follow_the_channel() {
    let read = preset(
        "Preamp: -6 dB\nPreamp: 1,5\nChannel: l\nPreamp: -5 dB\nFilter: ON NO Fc 50 Hz\nChannel: 2 C\nDelay: 48 samples\n\
         Filter: ON NO Fc 60 Hz\nChannel: SUB\nFilter: ON NO Fc 70 Hz\nChannel: L,R\nPreamp: -9 dB\nChannel: R L\nFilter: ON NO Fc 80 Hz",
    );
    let placed: Vec<_> = read.profile.bands.iter().map(|band| (band.band.freq_hz(), band.channel)).collect();
    assert_eq!(placed, [(50.0, Channel::Left), (60.0, Channel::Right), (80.0, Channel::All)]);
    let [left, right] = SIDES.map(|side| read.profile.trim_on(side));
    assert_eq!((read.profile.preamp_db, left.gain_db, right.gain_db, right.delay_ms), (-4.5, -5.0, 0.0, 1.0));
    assert_eq!(read.skipped.iter().map(|skipped| skipped.line).collect::<Vec<_>>(), [10, 12]);
}

#[test]
fn each_skipped_line_is_listed_with_its_number_and_reason() {
    let lines = [
        ("# a comment: with a colon", ""),
        ("Filter 1: ON PK Fc 100 Hz Gain 1 dB Q 1", ""),
        ("Filter 2: ON None", ""),
        ("Filter 3: OFF PK Fc 100 Hz Gain 1 dB Q 1", "switched off"),
        ("filter 4: ON PK Fc 100 Hz Gain 1 dB Q 1", "case sensitive"),
        ("Filter 5: ON LSQ Fc 100 Hz Gain 1 dB Q 1", "no filter type \"LSQ\""),
        ("Filter 6: ON PK Fc 100 Hz Gain 1 dB", "no Q"),
        ("Filter 7: ON PK Fc 100 Gain 1 dB Q 1", "no frequency"),
        ("Filter 8: ON LS Fc 100 Hz", "no gain"),
        ("Filter 9: ON PK Fc 100 Hz Gain 99 dB Q 1", "between -60 and +60"),
        ("Filter 10: ON LS 60 dB Fc 100 Hz Gain 30 dB", "slope"),
        ("Filter 11: ON PK Fc `x` Hz Gain 1 dB Q 1", "expressions"),
        ("Convolution: room.wav", "Convolution"),
        ("Delay: 900 ms", "between 0 and 50"),
        ("Include: other.txt", "on disk"),
        ("If: sampleRate == 44100", "conditions"),
        ("Preamp: -3 dB", "conditions"),
        ("EndIf:", ""),
        ("Stage: capture", ""),
        ("Preamp: 20 dB", "recording"),
    ];
    let read = preset(lines.map(|(line, _)| line).join("\r\n"));
    let wanted: Vec<_> = (1..).zip(lines).filter(|(_, (_, reason))| !reason.is_empty()).collect();
    assert_eq!(
        (read.profile.bands.len(), read.profile.preamp_db, read.skipped.len()),
        (1, -1.0, wanted.len())
    );
    for (skipped, (number, (text, reason))) in read.skipped.iter().zip(wanted) {
        assert_eq!((skipped.line, &*skipped.text), (number, text));
        assert_has(&skipped.reason, reason);
    }
}

#[test]
fn a_preset_with_nothing_usable_is_an_error() {
    let error = refusal("Filter 1: OFF PK Fc 100 Hz Gain 1 dB Q 1\nFilter 2: ON XX Fc 1 Hz");
    assert_has(&error, "sample.txt: the preset has no usable filter");
    assert_has(&error, "line 2: Equalizer APO has no filter type");
    assert_has(refusal("Preamp: -100 dB\nPreamp: -100 dB"), "the preamp in dB is -200");
    assert_has(refusal("Filter: ON NO Fc 50 Hz\n".repeat(513)), "more than 512 filters");
}

#[test]
fn rews_banner_is_not_listed_but_another_equaliser_is_noted() {
    let text = "Filter Settings file\n\nRoom EQ V5.31\nDated: 1 May 2024 10:00:00\n\nNotes:\n\nEqualiser: Generic\nSofa\n\
        Filter  1: ON  PK       Fc   63.50 Hz  Gain  -5.00 dB  Q  4.000\nFilter  2: ON  None\n";
    assert_eq!(preset(text).messages(), [""; 0]);
    assert_band(&preset(text).profile.bands[0], Bell, [63.5, -5.0, 4.0]);
    assert_has(&preset(text.replace("Generic", "DCX2496")).notes[0], "another equaliser");
}

#[test]
fn an_included_file_inherits_the_channel_and_gives_it_back() {
    let folder = tempfile::tempdir().unwrap();
    let main = write(
        folder.path(),
        "config.txt",
        "Channel: L\nInclude: eq\\one.txt\nFilter: ON NO Fc 30 Hz\nInclude: gone.txt",
    );
    write(folder.path(), "eq/one.txt", "Filter: ON NO Fc 10 Hz\nChannel: R\nInclude: two.txt\nnonsense");
    write(folder.path(), "eq/two.txt", "Filter: ON NO Fc 20 Hz");
    let read = formats::read_preset(&main, &ReadOptions::default()).unwrap();
    let placed: Vec<_> = read.profile.bands.iter().map(|band| (band.band.freq_hz(), band.channel)).collect();
    assert_eq!(placed, [(10.0, Channel::Left), (20.0, Channel::Right), (30.0, Channel::Left)]);
    assert_has(&read.messages()[0], "one.txt, line 4");
    assert_has(&read.messages()[1], "line 4: there is no such file");
}

#[test]
fn includes_that_circle_or_multiply_are_refused() {
    let folder = tempfile::tempdir().unwrap();
    let error = |name| formats::read_preset(&folder.path().join(name), &ReadOptions::default()).unwrap_err();
    write(folder.path(), "a.txt", "Include: b.txt");
    write(folder.path(), "b.txt", "Preamp: -1 dB\nInclude: ./a.txt");
    assert_has(error("a.txt"), "b.txt, line 2: ./a.txt includes itself");
    for level in 0..30 {
        write(folder.path(), &format!("{level}.txt"), format!("Include: {}.txt\n", level + 1).repeat(2));
    }
    assert_has(error("0.txt"), "more than 100 files");
}

#[test]
fn the_user_chooses_among_devices() {
    let text = "Preamp: -1 dB\nDevice: Speakers USB\nPreamp: -2 dB\nDevice: Headphones\nPreamp: -4 dB\nDevice: all\nPreamp: -8 dB";
    let preamp = |options: &ReadOptions| opened(text, options).into_preset().unwrap().profile.preamp_db;
    assert_eq!(
        choice(text).answers.iter().map(|answer| preamp(&answer.options)).collect::<Vec<_>>(),
        [-11.0, -13.0]
    );
    assert_eq!(preamp(&options(|options| options.device = Some("usb".into()))), -11.0);
}

#[test]
fn graphic_eq_is_fitted_with_its_ends_held() {
    let read = preset("Preamp: -2 dB\nChannel: R\nGraphicEQ: 1000 -6,0; 100 0; 10000 -3");
    assert_has(&read.notes[0], "The GraphicEQ curve was fitted");
    for (freq_hz, gain_db) in [(25.0, 0.0), (316.2, -3.0), (1000.0, -6.0), (3162.0, -4.5), (16_000.0, -3.0)] {
        let [left, right] = response(&read.profile, freq_hz, 48_000.0).map(db);
        assert_near(left, -2.0, 1e-6);
        assert_near(right, gain_db - 2.0, 0.15);
    }
    let level = preset("GraphicEQ: 20 -3; 20000 -3; 5").profile;
    assert_eq!((level.bands.len(), level.preamp_db), (0, -3.0));
}

#[test]
fn iir_lines_become_bands_with_the_same_response() {
    for [b0, b1, b2, a0, a1, a2] in [[1.9, -3.0, 1.3, 2.0, -3.2, 1.4], [0.6, -0.4, 0.0, 1.0, -0.7, 0.0]] {
        let read =
            preset(format!("Filter: ON IIR Order 2 Coefficients {b0} {b1} {b2} {a0} {a1} {a2}")).profile;
        let given = |hz| [transform(&[b0, b1, b2], hz, 48_000.0) / transform(&[a0, a1, a2], hz, 48_000.0); 2];
        assert!(misses(&read, 48_000.0, grid_from(20.0), given).0 < 0.001);
    }
    assert_has(refusal("Filter: ON IIR Order 2 Coefficients 1 0 0 1 0 1.5"), "unstable");
}
