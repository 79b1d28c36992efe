//! Programs and devices by name: their formats, their limits, and refits.

use fiteq::filter::BandKind::{Bell, HighPass, HighShelf, LowShelf};
use fiteq::filter::Channel::{All, Left, Right};
use fiteq::fit::Progress;
use fiteq::formats::{self, Destination, ExportFormat as F};
use fiteq::profile::{Profile, Trim};

use crate::support::*;

/// The largest miss in dB, with the preamp or without it.
fn miss_of(profile: &Profile, bytes: &[u8], rate_hz: f64, has_preamp: bool) -> f64 {
    let options = options(|options| (options.centre_shelves, options.biquad_rate_hz) = (true, Some(rate_hz)));
    let mut read = opened(bytes, &options).into_preset().unwrap();
    assert_eq!(read.skipped, []);
    if !has_preamp {
        read.profile.preamp_db = profile.preamp_db;
    }
    misses(profile, rate_hz, grid_from(20.0), |hz| response(&read.profile, hz, rate_hz)).0
}

#[test]
fn soundsource_gets_ls_and_hs_by_their_centres() {
    let profile = profile_of([plain().bands, vec![band(All, HighPass, 25.0, 0.0, 0.6)]].concat(), Vec::new());
    let written = text(&profile, F::SoundSource);
    assert_has(&written, "Filter 1: ON LS Fc 104.99 Hz Gain 5.51 dB Q 0.4123\n");
    assert_has(&written, "Filter 6: ON HP Fc 25 Hz Q 0.6\n");
    assert!(miss_of(&profile, written.as_bytes(), 48_000.0, true) <= 0.05);
}

#[test]
fn rockbox_gets_every_place_in_tenths_and_says_what_rounding_costs() {
    let bands = vec![
        band(All, HighShelf, 8000.0, -2.0, 0.7),
        band(All, Bell, 200.0, -3.5, 1.2),
        band(All, LowShelf, 105.0, 4.5, 0.7),
    ];
    let mut profile = profile_of(bands, Vec::new());
    profile.preamp_db = -4.6;
    let export = formats::export(&profile, F::Rockbox, 44_100.0).unwrap();
    let written = String::from_utf8(export.bytes).unwrap();
    assert!(written.starts_with(
        "eq enabled: on\neq precut: 46\neq low shelf filter: 105, 7, 45\neq peak filter 1: 200, 12, -35\n"
    ));
    assert!(written.ends_with("eq peak filter 8: 1000, 10, 0\neq high shelf filter: 8000, 7, -20\n"));
    assert!(export.notes.is_empty() && miss_of(&profile, written.as_bytes(), 44_100.0, true) < 1e-9);

    let between = profile_of(vec![band(All, Bell, 200.0, 9.06, 0.74)], Vec::new());
    let export = formats::export(&between, F::Rockbox, 44_100.0).unwrap();
    assert_has(&export.notes[0], "Rounded to the device's steps");
    assert_has(String::from_utf8(export.bytes).unwrap(), "eq precut: 91\n");
}

#[test]
fn rockboxs_older_and_newer_forms_are_read() {
    let old = preset(
        "volume: -9\nbass: 3\neq precut: 20\neq band 0 cutoff: 60\neq band 0 q: 7\neq band 0 gain: 20\n\
        eq band 4 cutoff: 12000\neq band 4 q: 7\neq band 4 gain: -15\neq band 2 gain: 0",
    );
    assert_eq!(
        old.profile.bands,
        [band(All, LowShelf, 60.0, 2.0, 0.7), band(All, HighShelf, 12_000.0, -1.5, 0.7)]
    );
    assert_eq!((old.profile.preamp_db, old.skipped.len(), old.skipped[0].line), (-2.0, 1, 2));
    let new =
        preset("eq enabled: off\neq filter 0: 32, 7, -10, PEAK # first\neq filter 1: 64, 7.5, 10, PEAK");
    assert_eq!(new.profile.bands, [band(All, Bell, 32.0, -1.0, 0.7)]);
    assert_eq!(new.skipped.iter().map(|skipped| skipped.line).collect::<Vec<_>>(), [1, 3]);
}

#[test]
fn opras_passes_go_by_their_slope_and_its_author_is_credited() {
    let read = preset(
        r#"{"type": "eq", "id": "a", "data": {"author": "lab", "parameters": {"gain_db": 0, "bands": [
            {"type": "high_pass", "frequency": 100, "slope": 18}, {"type": "low_pass", "frequency": 20000}]}}}"#,
    );
    let level_db = |freq_hz| db(response(&read.profile, freq_hz, 48_000.0)[0]);
    assert_eq!([100.0, 10.0, 20_000.0].map(|freq_hz| level_db(freq_hz).round()), [-3.0, -60.0, -3.0]);
    assert!(["by lab", "OPRA", "CC BY-SA 4.0"].iter().all(|part| read.notes[0].contains(part)));
}

#[test]
fn voicemeeter_gets_each_side_and_a_warning_for_its_missing_preamp() {
    let bands = vec![
        band(All, LowShelf, 105.0, 4.123, 0.7),
        band(Left, Bell, 200.123, -3.456, 1.234),
        band(Right, Bell, 3000.0, 2.0, 4.0),
    ];
    let profile = profile_of(bands, Vec::new());
    let export = formats::export(&profile, F::Voicemeeter, 48_000.0).unwrap();
    assert!(miss_of(&profile, &export.bytes, 48_000.0, false) <= 0.05);
    assert_has(&export.notes[0], "set the bus's fader to -4.1 dB");
    let written = String::from_utf8(export.bytes).unwrap();
    assert_has(
        &written,
        "\t<Bus index='1' channel='1' cell='2' EQon='1' EQtype='0' dblevel='-3.46' freq='200.12' Q='1.23' />\n",
    );
    assert_eq!((written.matches("<Bus").count(), written.matches("EQon='1'").count()), (48, 4));
    assert_has(refusal(written.replace("</VoiceMeeterBUSEQ>", "")), "line 53: this is not valid XML");
}

#[test]
fn what_a_device_cannot_hold_is_refused_by_name() {
    let of = |bands| profile_of(bands, Vec::new());
    for (name, profile, cause) in [
        (
            "qudelix",
            of(vec![band(All, HighPass, 30.0, 0.0, 0.7)]),
            "cannot export for Qudelix 5K: FitEQ has no way to give it the high-pass at 30 Hz",
        ),
        ("poweramp", of(vec![band(Left, Bell, 300.0, 1.0, 1.0)]), "left and right differ"),
        ("rockbox", of(vec![band(All, LowShelf, 90.0, 1.0, 0.7); 2]), "1 of its bands can be a low shelf"),
        ("rockbox", of(vec![band(All, Bell, 90.0, 15.0, 1.0); 2]), "precut ends at 24 dB"),
        ("voicemeeter", of(vec![band(All, Bell, 90.0, 1.0, 0.5)]), "the bell at 90 Hz has a Q of 0.5,"),
        ("spotify", of(vec![band(All, Bell, 90.0, 1.0, 1.0)]), "fixed frequencies"),
        ("soundsource", first_order(), "6 dB an octave"),
    ] {
        let destination = Destination::named(name).unwrap();
        let export = destination.export(&profile, None, 48_000.0);
        assert!(destination.wants_refit(&profile, &export), "{name}");
        assert_has(export.unwrap_err(), cause);
    }
}

#[test]
fn every_destination_takes_its_refit_and_reads_back_as_that() {
    let extra = [band(Left, Bell, 400.0, -2.0, 1.0), band(All, HighPass, 20.0, 0.0, 0.7)];
    let profile = profile_of([plain().bands, extra.into()].concat(), vec![Trim::new(Right, -1.0, 0.5)]);
    let mut refits = 0;
    for destination in Destination::PROGRAMS.iter().filter(|destination| destination.format.is_text()) {
        let rate_hz = destination.rate_hz().unwrap_or(48_000.0);
        let first = destination.export(&profile, None, rate_hz);
        if !destination.wants_refit(&profile, &first) {
            assert!(first.is_ok(), "{}", destination.name);
            continue;
        }
        let (mut refitted, notes) = destination.refit(&profile, rate_hz, &Progress::new()).unwrap();
        let export = destination.export(&refitted, None, rate_hz);
        assert!(!destination.wants_refit(&refitted, &export), "{}: {export:?}", destination.name);
        let has_high_pass = refitted.bands.iter().any(|band| band.band.kind() == HighPass);
        assert_ne!(has_high_pass, notes[0].contains("the high-pass at 20 Hz cannot come along"));
        assert!(refitted.preamp_db <= refitted.safe_preamp_db(rate_hz));
        if destination.format == F::Voicemeeter {
            refitted.trims.clear();
        }
        if destination.format != F::Wavelet {
            let miss_db =
                miss_of(&refitted, &export.unwrap().bytes, rate_hz, destination.format != F::Voicemeeter);
            assert!(miss_db <= 0.05, "{} misses by {miss_db} dB", destination.name);
        }
        refits += 1;
    }
    assert!(refits >= 15, "{refits}");
    assert!(F::ALL.iter().all(|&format| Destination::of_format(format).format == format));
}

#[test]
fn a_refit_follows_the_eq() {
    let bells = (1..=14).map(|number| {
        band(All, Bell, 30.0 * 1.5_f64.powi(number), [1.5, -2.0, 1.0][number as usize % 3], 0.9)
    });
    let profile = profile_of(bells.collect(), Vec::new());
    let (refitted, notes) =
        Destination::named("rockbox").unwrap().refit(&profile, 48_000.0, &Progress::new()).unwrap();
    let miss_db = miss_of(&profile, &exported(&refitted, F::Rockbox, 48_000.0), 48_000.0, false);
    assert!(miss_db < 0.3, "{miss_db} dB");
    assert_has(&notes[0], &format!("within {miss_db:.1} dB"));
}
