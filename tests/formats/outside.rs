//! Audio through CamillaDSP, which no package manager offers. Name its program in `CAMILLADSP`
//! (version 3 or 4) and `CAMILLADSP2`, and run `cargo test --test formats -- --ignored outside::`.
//! The last test needs a PipeWire on the path that is newer than Debian 12's.

use std::process::Command;

use fiteq::formats::ExportFormat;
use fiteq::profile::Profile;

use crate::camilladsp::{EVERY_FILTER, SWAPPED, with_filter};
use crate::support::*;

const FRAMES: usize = 65_536;
/// Of the impulse. Before version 4, CamillaDSP clips its output at 1.
const HEIGHT: f32 = 0.125;

/// Plays a configuration, and compares what comes out with a profile.
fn assert_camilladsp_plays(variable: &str, config: &str, profile: &Profile) {
    let program = std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} is not set"));
    let version =
        String::from_utf8(Command::new(&program).arg("--version").output().unwrap().stdout).unwrap();
    let capture = if version.contains(" 2.") { "File" } else { "RawFile" };
    let samples = if version.contains(" 4.") { "F32_LE" } else { "FLOAT32LE" };
    let devices = format!(
        "devices:\n  samplerate: 48000\n  chunksize: 1024\n  capture: {{type: {capture}, channels: 2, filename: in.raw, format: {samples}}}\n  \
         playback: {{type: File, channels: 2, filename: out.raw, format: {samples}}}\n"
    );
    let folder = tempfile::tempdir().unwrap();
    let impulse: Vec<u8> =
        (0..2 * FRAMES).flat_map(|index| (f32::from(index < 2) * HEIGHT).to_le_bytes()).collect();
    write(folder.path(), "in.raw", impulse);
    write(folder.path(), "config.yml", devices + config);
    let output = Command::new(&program).arg("config.yml").current_dir(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let bytes = std::fs::read(folder.path().join("out.raw")).unwrap();
    let channels: [Vec<f32>; 2] = [0, 1].map(|side| {
        bytes
            .as_chunks()
            .0
            .iter()
            .skip(side)
            .step_by(2)
            .map(|&sample| f32::from_le_bytes(sample) / HEIGHT)
            .collect()
    });
    let (miss_db, miss_radians) = misses(profile, 48_000.0, grid_from(20.0), |hz| {
        [0, 1].map(|side| transform(&channels[side], hz, 48_000.0))
    });
    println!("{} misses by {miss_db:.5} dB and {miss_radians:.5} rad", version.trim());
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

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs PipeWire 0.3.69 or later"]
fn pipewire_plays_coefficients() {
    let sharp = band(fiteq::filter::Channel::All, fiteq::filter::BandKind::Bell, 3000.0, 12.0, 40.0);
    crate::hosts::assert_pipewire_plays(profile_of([first_order().bands, vec![sharp]].concat(), Vec::new()));
}
