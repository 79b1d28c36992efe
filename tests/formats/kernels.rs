//! FIR corrections in exports and in stored files.

use fiteq::engine::{Phase, render};
use fiteq::fit::systems::Way;
use fiteq::fit::{Perceptual, PhaseCorrection};
use fiteq::formats::{self, Destination, ExportFormat, Opened, ReadOptions};
use fiteq::profile::Profile;
use fiteq::system::{FittedSystem, System};

use crate::players::played_by_apo;
use crate::routes::{self, PERIOD};
use crate::support::*;
use crate::synthetic::signal::peak_dbfs;
use crate::synthetic::speakers::{convolved, pair_profile, systems_with_kernels};

/// With a kernel for each side, and with linear phase.
pub fn profiles() -> [Profile; 2] {
    [PhaseCorrection::Mixed, PhaseCorrection::Linear].map(pair_profile)
}

/// `played` ends with a whole period of [`routes::signal`]. It may be late by any amount.
#[track_caller]
pub fn assert_sounds_as_rendered(program: &str, profile: &Profile, played: &[Vec<f32>]) {
    let rendered =
        render(&System::from_profile(profile, 48_000.0), Phase::Minimum, routes::signal(2, 4)).unwrap();
    // The left side repeats twice in a period, so the right gives the time.
    let wanted = Vec::from_iter(rendered.iter().map(|side| &side[2 * PERIOD..3 * PERIOD]));
    for (played, wanted) in
        routes::earlier_by(routes::offset_of(&played[1], wanted[1]), played).iter().zip(&wanted)
    {
        let miss_db =
            peak_dbfs(&Vec::from_iter(played.iter().zip(*wanted).map(|(a, b)| a - b))) - peak_dbfs(wanted);
        println!("{program} differs by {miss_db:.0} dB");
        assert!(miss_db < -46.0, "{program} differs by {miss_db} dB");
    }
}

#[test]
fn equalizer_apo_a_wav_and_roon_carry_a_profiles_kernels() {
    let [left, right] = routes::signal(2, 3).try_into().unwrap();
    for profile in profiles() {
        let export = formats::export(&profile, ExportFormat::Apo, 48_000.0).unwrap();
        assert!(!export.notes.concat().contains("easyeffects"), "that format would refuse");
        let played = played_by_apo(&export, &[("L", left.clone()), ("R", right.clone())], &["L", "R"]);
        assert_sounds_as_rendered("Equalizer APO's text", &profile, &played);

        let wav = exported(&profile, ExportFormat::Wav, 48_000.0);
        let responses = channels_of(&wav);
        assert_sounds_as_rendered(
            "The WAV",
            &profile,
            &[convolved(&left, &responses[0]), convolved(&right, &responses[1])],
        );
        let mut archive =
            zip::ZipArchive::new(std::io::Cursor::new(exported(&profile, ExportFormat::Roon, 48_000.0)))
                .unwrap();
        let mut zipped = Vec::new();
        std::io::copy(&mut archive.by_name("fiteq_48000.wav").unwrap(), &mut zipped).unwrap();
        assert!(zipped == wav);
    }
}

#[test]
fn every_destination_without_convolution_refuses_and_offers_no_refit() {
    const CONVOLVING: [&str; 10] = [
        "equalizer-apo",
        "camilladsp",
        "camilladsp2",
        "pipewire",
        "roon",
        "roon-linear",
        "wav",
        "wav-linear",
        "fiteq",
        "vstpreset",
    ];
    let (profile, [system, _]) = (pair_profile(PhaseCorrection::Mixed), systems_with_kernels());
    for destination in Destination::all().filter(|destination| !CONVOLVING.contains(&destination.name)) {
        let export = destination.export(&profile, None, 48_000.0);
        assert!(
            !destination.wants_refit(&profile, &export)
                && destination.export_fitted(&system, None, 48_000.0).is_err()
        );
        assert_has(export.unwrap_err(), "it has no convolution");
    }
    assert!(
        Destination::named("peace")
            .unwrap()
            .export(&pair_profile(PhaseCorrection::AllPass), None, 48_000.0)
            .is_ok()
    );
}

#[test]
fn saving_writes_the_kernels_beside_the_export_and_gives_pipewire_their_whole_paths() {
    let (folder, profile) =
        (tempfile::Builder::new().prefix("a } #").tempdir().unwrap(), pair_profile(PhaseCorrection::Mixed));
    let export = formats::export(&profile, ExportFormat::PipeWire, 48_000.0).unwrap();
    assert_has(export.save(&folder.path().join("gone/eq.conf")).unwrap_err(), "its folder does not exist");
    export.save(&folder.path().join("eq.conf")).unwrap();
    let text = std::fs::read_to_string(folder.path().join("eq.conf")).unwrap();
    let named = text
        .split("filename = ")
        .skip(1)
        .map(|rest| serde_json::Deserializer::from_str(rest).into_iter::<String>().next());
    let contents = Vec::from_iter(named.map(|path| std::fs::read(path.unwrap().unwrap()).unwrap()));
    assert!(contents.len() == 2 && contents.iter().eq(export.companions.iter().map(|(_, bytes)| bytes)));
}

#[test]
fn an_export_with_kernels_is_not_silently_read_back_without_them() {
    for format in [ExportFormat::Apo, ExportFormat::CamillaDsp] {
        match formats::open_bytes(
            &exported(&pair_profile(PhaseCorrection::Mixed), format, 48_000.0),
            "eq",
            &ReadOptions::default(),
        ) {
            Ok(Opened::Preset(preset)) => {
                assert!(format!("{:?}{:?}", preset.skipped, preset.notes).contains("onv"))
            }
            other => assert_has(other.unwrap_err(), "onv"),
        }
    }
}

#[test]
fn the_stored_forms_with_kernels_and_drivers_open_whole() {
    let json = |text: &str| serde_json::from_str::<serde_json::Value>(text).unwrap();
    let text = include_str!("../../fixtures/stored/profile-v5.fiteq");
    let profile = Profile::from_document(text).unwrap();
    assert!(json(&profile.to_document()) == json(text) && profile.fir.as_ref().unwrap().latency_ms() > 5.0);
    assert!(profile.recipe.as_ref().unwrap().first_stage.is_some());
    assert_near(
        profile.time_report(profile.recipe.as_ref().unwrap()).unwrap().channels[0].reflection.unwrap().0,
        2.5,
        0.02,
    );
    assert_has(refusal(text.replacen("\"damping_hz\":", "\"damping_hz\":-", 1).replace("- ", "-")), "FIR");

    let text = include_str!("../../fixtures/stored/fitted-system-v2.fiteq");
    let fitted = FittedSystem::from_document(text).unwrap();
    assert!(
        fitted.to_document() == text.replace('\r', "")
            && fitted.report().unwrap().crossovers.len() == 2
            && fitted.system().fir.is_some()
    );

    let Opened::SystemFile(file) =
        opened(include_str!("../../fixtures/stored/system-v2.yaml"), &ReadOptions::default())
    else {
        panic!("it is no system file")
    };
    let extras = file.settings.extras;
    assert_eq!(
        (extras.phase, extras.window_cycles, extras.pre_ringing_db),
        (PhaseCorrection::Mixed, 4.0, 60.0)
    );
    assert!(extras.split && extras.cancel_reflection && extras.perceptual == Perceptual::Report);
    assert!(file.settings.lowest_crossover_hz == Some(1800.0) && file.anechoic.len() == 2);
    assert_eq!(file.settings.driver_crossovers_hz, [(Way::LowMid, 150.0), (Way::Tweeter, 2500.0)].into());
}
