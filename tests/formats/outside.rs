//! Audio through CamillaDSP, which no package manager offers. Name its program in `CAMILLADSP`
//! (version 3 or 4) and `CAMILLADSP2`, and run `cargo test --test formats -- --ignored outside::`.
//! The last test needs a PipeWire on the path that is newer than Debian 12's.

use std::process::Command;

use fiteq::formats::ExportFormat;
use fiteq::profile::Profile;

use crate::camilladsp::{EVERY_FILTER, SWAPPED, with_filter};
use crate::support::*;
use crate::{crossfeed, kernels, routed, routes};

const FRAMES: usize = 65_536;
/// Of the impulse. Before version 4, CamillaDSP clips its output at 1.
const HEIGHT: f32 = 0.125;

/// Plays a configuration, and returns the program's version and its outputs.
fn play(variable: &str, config: &str, inputs: &[Vec<f32>], outputs: usize) -> (String, Vec<Vec<f32>>) {
    let program = std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} is not set"));
    let version =
        String::from_utf8(Command::new(&program).arg("--version").output().unwrap().stdout).unwrap();
    let capture = if version.contains(" 2.") { "File" } else { "RawFile" };
    let samples = if version.contains(" 4.") { "F32_LE" } else { "FLOAT32LE" };
    let (count, frames) = (inputs.len(), inputs[0].len());
    let devices = format!(
        "devices:\n  samplerate: 48000\n  chunksize: 1024\n  capture: {{type: {capture}, channels: {count}, filename: in.raw, format: {samples}}}\n  \
         playback: {{type: File, channels: {outputs}, filename: out.raw, format: {samples}}}\n"
    );
    let folder = tempfile::tempdir().unwrap();
    let interleaved =
        (0..count * frames).flat_map(|index| inputs[index % count][index / count].to_le_bytes());
    write(folder.path(), "in.raw", Vec::from_iter(interleaved));
    write(folder.path(), "config.yml", devices + config);
    let output = Command::new(&program).arg("config.yml").current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let bytes = std::fs::read(folder.path().join("out.raw")).unwrap();
    let channel = |index: usize| {
        bytes
            .as_chunks()
            .0
            .iter()
            .skip(index)
            .step_by(outputs)
            .take(frames)
            .map(|&sample| f32::from_le_bytes(sample))
            .collect()
    };
    (version.trim().into(), (0..outputs).map(channel).collect())
}

/// Plays a configuration, and compares what comes out with a profile.
fn assert_camilladsp_plays(variable: &str, config: &str, profile: &Profile) {
    let impulse = Vec::from_iter((0..FRAMES).map(|frame| f32::from(frame == 0) * HEIGHT));
    let (version, channels) = play(variable, config, &[impulse.clone(), impulse], 2);
    let (miss_db, miss_radians) = misses(profile, 48_000.0, grid_from(20.0), |hz| {
        [0, 1].map(|side| transform(&channels[side], hz, 48_000.0) / f64::from(HEIGHT))
    });
    println!("{version} misses by {miss_db:.5} dB and {miss_radians:.5} rad");
    assert!(miss_db <= 0.05 && miss_radians <= 0.01);
}

#[test]
#[ignore = "needs CamillaDSP 3 or 4"]
fn camilladsp_plays_the_export() {
    for profile in [plain(), delayed(), mid_side(), first_order()] {
        assert_camilladsp_plays("CAMILLADSP", &text(&profile, ExportFormat::CamillaDsp), &profile);
    }
}

#[test]
#[ignore = "needs CamillaDSP 3 or 4"]
fn camilladsp_plays_a_configuration_as_we_read_it() {
    for config in EVERY_FILTER.iter().map(|filter| with_filter(filter)).chain([SWAPPED.into()]) {
        assert_camilladsp_plays("CAMILLADSP", &config, &preset(&config).profile);
    }
}

#[test]
#[ignore = "needs CamillaDSP 2"]
fn camilladsp_2_plays_the_export() {
    for profile in [plain(), delayed(), mid_side(), first_order()] {
        assert_camilladsp_plays("CAMILLADSP2", &text(&profile, ExportFormat::CamillaDsp2), &profile);
    }
}

#[test]
#[ignore = "needs CamillaDSP 2, and 3 or 4"]
fn camilladsp_plays_every_route_of_a_system() {
    for fitted in routed::systems() {
        for (variable, destination) in [("CAMILLADSP", "camilladsp"), ("CAMILLADSP2", "camilladsp2")] {
            let (system, config) = (fitted.system(), routed::text_for(destination, &fitted));
            let (version, played) =
                play(variable, &config, &routes::signal(system.inputs.len(), 3), system.outputs.len());
            routes::assert_plays_every_route(&version, &fitted, &played);
        }
    }
}

#[test]
#[ignore = "needs CamillaDSP 3 or 4"]
fn camilladsp_plays_kernels_and_drivers() {
    for profile in kernels::profiles() {
        let (version, played) =
            play("CAMILLADSP", &text(&profile, ExportFormat::CamillaDsp), &routes::signal(2, 3), 2);
        kernels::assert_sounds_as_rendered(&version, &profile, &played);
    }
    for fitted in crate::synthetic::speakers::systems_with_kernels() {
        let (system, config) = (fitted.system(), routed::text_for("camilladsp", &fitted));
        let (version, played) =
            play("CAMILLADSP", &config, &routes::signal(system.inputs.len(), 3), system.outputs.len());
        routes::assert_plays_every_route(
            &version,
            &fitted,
            &routes::earlier_by(routes::kernel_latency_frames(&fitted), &played),
        );
    }
}

fn assert_camilladsp_plays_crossfeed(variable: &str, destination: &str) {
    for case in crossfeed::of_every_kind() {
        let config = String::from_utf8(case.export(destination).bytes).unwrap();
        let (version, played) = play(variable, &config, &routes::signal(2, 3), 2);
        case.assert_played(&version, &played);
    }
}

#[test]
#[ignore = "needs CamillaDSP 3 or 4"]
fn camilladsp_plays_crossfeed() {
    assert_camilladsp_plays_crossfeed("CAMILLADSP", "camilladsp");
}

#[test]
#[ignore = "needs CamillaDSP 2"]
fn camilladsp_2_plays_crossfeed() {
    assert_camilladsp_plays_crossfeed("CAMILLADSP2", "camilladsp2");
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs PipeWire 0.3.69 or later"]
fn pipewire_plays_coefficients() {
    let sharp = band(fiteq::filter::Channel::All, fiteq::filter::BandKind::Bell, 3000.0, 12.0, 40.0);
    crate::hosts::assert_pipewire_plays(profile_of([first_order().bands, vec![sharp]].concat(), Vec::new()));
}
