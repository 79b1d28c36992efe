//! Each export, read back, sounds as the profile does.

use std::io::{Cursor, Read};

use fiteq::filter::{BandKind, Channel, Slope};
use fiteq::fit::{Effort, Progress, Report};
use fiteq::formats::{self, ExportFormat as F};
use fiteq::profile::Profile;
use realfft::num_complex::Complex64;
use serde_json::Value;

use crate::support::*;

fn fitted() -> (Profile, Report) {
    let mut recipe = fiteq::examples::over_ear();
    recipe.settings.effort = Effort::Quick;
    Profile::fit(&recipe, &[], &Progress::new()).unwrap()
}

#[track_caller]
fn assert_reads_back(profile: &Profile, format: F, rate_hz: f64) {
    let options = options(|options| options.biquad_rate_hz = Some(rate_hz));
    let read = opened(exported(profile, format, rate_hz), &options).into_preset().unwrap();
    let (miss_db, miss_radians) =
        misses(profile, rate_hz, grid_from(20.0), |hz| response(&read.profile, hz, rate_hz));
    assert!(
        miss_db <= 0.05 && miss_radians <= 0.01,
        "{format:?} misses by {miss_db} dB and {miss_radians} rad"
    );
    assert_eq!(read.skipped, []);
}

#[test]
fn presets_read_back_within_a_twentieth_of_a_db() {
    for rate_hz in [44_100.0, 96_000.0] {
        for format in [F::Apo, F::CamillaDsp, F::CamillaDsp2, F::Table, F::Json, F::Profile, F::VstPreset] {
            for profile in [Profile::default(), plain(), stereo(), delayed(), mid_side()] {
                assert_reads_back(&profile, format, rate_hz);
            }
        }
        for profile in [Profile::default(), plain(), stereo()] {
            assert_reads_back(&profile, F::EasyEffects, rate_hz);
        }
        let [left, right] = SIDES.map(|side| formats::one_ear(&stereo(), side).unwrap());
        for profile in [Profile::default(), plain(), left, right] {
            assert_reads_back(&profile, F::MiniDsp, rate_hz);
        }
    }
}

#[test]
fn first_order_filters_survive_every_format_that_takes_them() {
    for rate_hz in [44_100.0, 96_000.0] {
        for format in [F::Apo, F::CamillaDsp, F::CamillaDsp2, F::MiniDsp, F::Table, F::Json, F::Profile] {
            let options = options(|options| options.biquad_rate_hz = Some(rate_hz));
            let read =
                opened(exported(&first_order(), format, rate_hz), &options).into_preset().unwrap().profile;
            let (miss_db, _) =
                misses(&first_order(), rate_hz, grid_from(20.0), |hz| response(&read, hz, rate_hz));
            assert!(miss_db <= 0.05, "{format:?} misses by {miss_db} dB");
        }
    }
    assert!(
        wav_misses(
            &first_order(),
            &wav_channels(&exported(&first_order(), F::Wav, 48_000.0), 48_000.0),
            48_000.0
        )
        .0 < 0.1
    );
    assert!(!text(&first_order(), F::Json).contains("slope"));
    assert_has(formats::export(&first_order(), F::EasyEffects, 48_000.0).unwrap_err(), "6 dB an octave");
}

#[test]
fn the_table_has_octaves_beside_q() {
    let table = text(
        &profile_of(vec![band(Channel::All, BandKind::Bell, 500.0, -3.0, 1.4139)], Vec::new()),
        F::Table,
    );
    let last_words =
        |line: usize| table.lines().nth(line).unwrap().split_whitespace().rev().take(2).collect::<Vec<_>>();
    assert_eq!([2, 3].map(last_words), [["(oct)", "Width"], ["1.000", "1.4139"]]);
}

#[test]
fn apo_text_is_the_form_that_other_programs_read_too() {
    let wanted = "\
Filter 1: ON LSC Fc 104.99 Hz Gain 5.51 dB Q 0.4123
Filter 2: ON PK Fc 62.5 Hz Gain -3.33 dB Q 4.1235
Filter 3: ON PK Fc 1234.57 Hz Gain 2.72 dB Q 0.1825
Filter 4: ON PK Fc 5678.9 Hz Gain -7.65 dB Q 5.9877
Filter 5: ON HSC Fc 9000.12 Hz Gain -4.44 dB Q 1.3
";
    let written = text(&plain(), F::Apo);
    assert_eq!(written.split_once('\n').unwrap().1, wanted);
    assert_eq!(
        written.lines().next().unwrap(),
        format!("Preamp: {:.2} dB", preset(&written).profile.safe_preamp_db(48_000.0))
    );
}

#[test]
fn the_preamp_covers_the_rounded_values() {
    let bands = vec![band(Channel::All, BandKind::Bell, 1000.0, 1.005_1, 1.0); 8];
    assert_eq!(profile_of(bands.clone(), Vec::new()).preamp_db, -8.05);
    assert_has(text(&profile_of(bands, Vec::new()), F::Apo), "Preamp: -8.08 dB\n");
}

#[test]
fn a_presets_own_preamp_stays_and_clipping_is_noted() {
    let export = formats::export(
        &preset("Preamp: -1 dB\nFilter: ON PK Fc 90 Hz Gain 6 dB Q 1").profile,
        F::Apo,
        48_000.0,
    )
    .unwrap();
    assert!(export.bytes.starts_with(b"Preamp: -1.00 dB\n"));
    assert_has(&export.notes[0], "+5.0 dB");
}

#[test]
fn one_ear_keeps_its_level_and_delay() {
    for (index, side) in SIDES.into_iter().enumerate() {
        let alone = text(&formats::one_ear(&stereo(), side).unwrap(), F::Apo);
        assert!(!alone.contains("Channel") && alone.matches("Preamp").count() == 1);
        let ear = formats::one_ear(&delayed(), side).unwrap();
        let both = delayed();
        let (miss_db, miss_radians) =
            misses(&ear, 48_000.0, grid_from(20.0), |hz| [response(&both, hz, 48_000.0)[index]; 2]);
        assert!(miss_db < 1e-9 && miss_radians < 1e-9);
    }
}

#[test]
fn a_fit_keeps_its_shape_at_the_destinations_rate() {
    let (profile, _) = fitted();
    let read = preset(exported(&profile, F::Apo, 192_000.0)).profile;
    let level = |profile: &Profile, hz, rate_hz| db(response(profile, hz, rate_hz)[0]) - profile.preamp_db;
    let miss = |moved: &Profile| {
        let audible = grid_from(20.0).filter(|&hz| hz <= 16_000.0);
        audible
            .map(|hz| (level(moved, hz, 192_000.0) - level(&profile, hz, 48_000.0)).abs())
            .fold(0.0, f64::max)
    };
    assert!(
        miss(&read) < 0.1 && miss(&profile) > 0.2,
        "{} adapted, {} as it was",
        miss(&read),
        miss(&profile)
    );
}

#[test]
fn graphic_eq_has_wavelets_frequencies() {
    let line = text(&plain(), F::Wavelet);
    let pairs =
        line.strip_prefix("GraphicEQ: ").unwrap().split("; ").map(|pair| pair.split_once(' ').unwrap());
    let points: Vec<(u32, f64)> =
        pairs.map(|(freq, gain)| (freq.parse().unwrap(), gain.parse().unwrap())).collect();
    assert_eq!(points.len(), 127);
    assert_eq!(
        [0, 1, 5, 31, 72, 125, 126].map(|index| points[index].0),
        [20, 21, 26, 109, 1032, 18812, 19871]
    );
    points.iter().for_each(|&(hz, gain_db)| {
        assert_near(gain_db, db(response(&plain(), hz.into(), 48_000.0)[0]), 0.0051)
    });
}

#[test]
fn minidsp_text_has_ten_biquads_with_negated_poles() {
    let text = String::from_utf8(exported(&plain(), F::MiniDsp, 96_000.0)).unwrap();
    let lines: Vec<&str> = text.lines().collect();
    assert_eq!((lines.len(), lines[0], lines[54], lines[59]), (60, "biquad1,", "biquad10,", "a2=0"));
    assert!(lines[..59].iter().all(|line| line.ends_with(',')));
    let made = |freq_hz: f64| {
        let z = Complex64::from_polar(1.0, -std::f64::consts::TAU * freq_hz / 96_000.0);
        let biquad = |lines: &[&str]| {
            let [b0, b1, b2, a1, a2] =
                [1, 2, 3, 4, 5].map(|at| lines[at][3..].trim_end_matches(',').parse::<f64>().unwrap());
            (b0 + b1 * z + b2 * z * z) / (1.0 - a1 * z - a2 * z * z)
        };
        [lines.chunks(6).map(biquad).product(); 2]
    };
    assert!(misses(&plain(), 96_000.0, grid_from(20.0), made).0 < 0.001);
}

#[test]
fn easyeffects_gets_every_band_on_both_sides_in_apo_mode() {
    let preset: Value = serde_json::from_str(&text(&stereo(), F::EasyEffects)).unwrap();
    let plugin = &preset["output"]["equalizer#0"];
    assert_eq!((&plugin["num-bands"], &plugin["split-channels"]), (&10.into(), &true.into()));
    for side in ["left", "right"] {
        assert!((0..10).all(|index| plugin[side][format!("band{index}")]["mode"] == "APO (DR)"));
    }
    assert_eq!(plugin["left"]["band9"]["type"], "Off");
}

fn wav_channels(bytes: &[u8], rate_hz: f64) -> [Vec<f32>; 2] {
    let mut reader = hound::WavReader::new(bytes).unwrap();
    assert_eq!((reader.spec().channels, f64::from(reader.spec().sample_rate)), (2, rate_hz));
    let samples: Vec<f32> = reader.samples().map(Result::unwrap).collect();
    [0, 1].map(|side| samples.iter().copied().skip(side).step_by(2).collect())
}

fn wav_misses(profile: &Profile, channels: &[Vec<f32>; 2], rate_hz: f64) -> (f64, f64) {
    let freqs_hz = grid_from(30.0).step_by(3).filter(|hz| (hz / 3000.0 - 1.0).abs() > 0.01);
    misses(profile, rate_hz, freqs_hz, |hz| [0, 1].map(|side| transform(&channels[side], hz, rate_hz)))
}

#[test]
fn a_minimum_phase_response_has_the_bands_level_and_phase() {
    let mut ringing = profile_of(
        vec![
            band(Channel::All, BandKind::Bell, 33.0, -15.0, 20.0),
            band(Channel::Left, BandKind::HighPass, 70.0, 0.0, 0.7),
        ],
        Vec::new(),
    );
    ringing.bands[1].band = ringing.bands[1].band.with_slope(Slope::Db48);
    for profile in [Profile::default(), plain(), delayed(), ringing] {
        let (miss_db, miss_radians) =
            wav_misses(&profile, &wav_channels(&exported(&profile, F::Wav, 48_000.0), 48_000.0), 48_000.0);
        assert!(miss_db < 0.1 && miss_radians < 0.02, "{miss_db} dB, {miss_radians} rad");
    }
}

#[test]
fn a_linear_phase_response_is_symmetric_about_one_tap_on_both_sides() {
    let mut profile = stereo();
    profile.bands.retain(|band| band.band.kind() != BandKind::AllPass);
    let export = formats::export(&profile, F::WavLinear, 44_100.0).unwrap();
    let channels = wav_channels(&export.bytes, 44_100.0);
    assert!(wav_misses(&profile, &channels, 44_100.0).0 < 0.1);
    let centre = channels[0].len() / 2;
    assert!(
        channels.iter().all(|taps| (1..centre).all(|offset| taps[centre - offset] == taps[centre + offset]))
    );
    assert_has(&export.notes[0], &format!("by {:.0} ms", centre as f64 / 44.1));
}

#[test]
fn the_roon_zip_has_a_response_for_each_rate() {
    for format in [F::Roon, F::RoonLinear] {
        let mut zip = zip::ZipArchive::new(Cursor::new(exported(&plain(), format, 48_000.0))).unwrap();
        assert_eq!(zip.len(), 8);
        for rate_hz in [44_100.0, 48_000.0, 88_200.0, 96_000.0, 176_400.0, 192_000.0, 352_800.0, 384_000.0] {
            let mut bytes = Vec::new();
            zip.by_name(&format!("fiteq_{rate_hz}.wav")).unwrap().read_to_end(&mut bytes).unwrap();
            assert!(wav_misses(&plain(), &wav_channels(&bytes, rate_hz), rate_hz).0 < 0.1);
        }
    }
}

#[test]
fn json_and_csv_carry_the_report() {
    let (profile, report) = fitted();
    let export = |format| formats::export_fit(&profile, &report, format, 48_000.0).unwrap().bytes;
    let json: Value = serde_json::from_slice(&export(F::Json)).unwrap();
    assert_eq!(
        (&json["version"], &json["sample_rate"], &json["preamp_db"]),
        (&1.into(), &48_000.into(), &profile.preamp_db.into())
    );
    assert_eq!(
        (&json["report"]["loss"], &json["report"]["fit_ms"]),
        (&report.loss.into(), &report.fit_ms.into())
    );
    assert_eq!(json["channels"][0]["channel"], "all");
    assert_eq!(json["channels"][0]["filters"][1]["freq"], profile.bands[1].band.freq_hz());

    let (csv, wanted) = (export(F::Csv), &report.channels[0].curves);
    assert_eq!(csv.iter().filter(|&&byte| byte == b'\n').count(), 696);
    for (name, levels_db) in
        [("raw", &wanted.raw), ("equalization", &wanted.equalization), ("target", &wanted.target)]
    {
        let read =
            opened(&csv, &options(|options| options.column = Some(name.into()))).into_curves().unwrap();
        points(&read, 0)
            .iter()
            .zip(levels_db)
            .for_each(|(point, &level_db)| assert_near(point.1, level_db, 0.0001));
    }
    assert!(
        text(&stereo(), F::Csv).starts_with("frequency,parametric_eq_left,parametric_eq_right\n20.0000,")
    );
}

#[test]
fn our_own_formats_keep_everything() {
    let (mut profile, _) = fitted();
    profile.bands.extend(mid_side().bands);
    for format in [F::Profile, F::VstPreset] {
        assert_eq!(preset(exported(&profile, format, 96_000.0)).profile, profile);
    }
}

#[test]
fn a_name_stays_text() {
    let mut profile = plain();
    profile.name = "x\" } ]\nPreamp: 20 dB\r\u{85}\u{2028}pipeline: [] # \\".into();
    for format in [F::Apo, F::CamillaDsp, F::EasyEffects, F::Table, F::Json, F::Profile, F::VstPreset] {
        assert_reads_back(&profile, format, 48_000.0);
    }
    assert_has(
        text(&profile, F::PipeWire),
        r#"media.name = "FitEQ x\" } ] Preamp: 20 dB   pipeline: [] # \\""#,
    );
}
