//! A destination that cannot hold a profile says why, and what to do.

use fiteq::filter::{BandKind, Channel};
use fiteq::formats::{self, ExportFormat as F};
use fiteq::profile::Profile;

use crate::support::*;

#[track_caller]
fn assert_refused(profile: &Profile, formats: &[F], cause: &str) {
    formats
        .iter()
        .for_each(|&format| assert_has(formats::export(profile, format, 48_000.0).unwrap_err(), cause));
}

fn bells(count: usize, freq_hz: f64, gain_db: f64, q: f64) -> Profile {
    profile_of(vec![band(Channel::All, BandKind::Bell, freq_hz, gain_db, q); count], Vec::new())
}

#[test]
fn too_many_bands() {
    assert_refused(
        &bells(12, 1000.0, -1.0, 1.0),
        &[F::MiniDsp],
        "holds 10 bands a channel, and this EQ needs 12. Refit for it, or fit with 2 fewer",
    );
    let large = bells(40, 1000.0, -0.5, 1.0);
    assert_refused(&large, &[F::EasyEffects, F::Profile, F::VstPreset], "32");
    assert_eq!(preset(exported(&large, F::Apo, 48_000.0)).profile.bands, large.bands);
}

#[test]
fn channels_that_the_destination_lacks() {
    assert_refused(&stereo(), &[F::Wavelet, F::MiniDsp], "Export each side alone");
    let without_mid_side =
        [F::Wavelet, F::MiniDsp, F::PipeWire, F::EasyEffects, F::Wav, F::WavLinear, F::Roon, F::Csv];
    assert_refused(&mid_side(), &without_mid_side, "mid and side");
    assert_has(formats::one_ear(&mid_side(), Channel::Left).unwrap_err(), "mid or side");
}

#[test]
fn values_past_the_destinations_limits() {
    let with_coefficients = [F::Apo, F::CamillaDsp, F::CamillaDsp2, F::PipeWire, F::EasyEffects, F::MiniDsp];
    assert_refused(&bells(1, 24_000.0, 1.0, 1.0), &with_coefficients, "a band is at 24000 Hz");
    assert_refused(&bells(1, 5.0, 1.0, 1.0), &[F::EasyEffects], "between 10 and 24000");
    assert_refused(&bells(1, 500.0, -40.0, 1.0), &[F::EasyEffects], "between -36 and 36");
    assert_refused(&bells(1, 500.0, 1.0, 0.05), &[F::EasyEffects], "between 0.1 and 100");
    assert_refused(&bells(2, 500.0, 20.0, 1.0), &[F::EasyEffects], "the preamp in dB is -40");
    assert_refused(&delayed(), &[F::EasyEffects], "no delay");
    assert_refused(&stereo(), &[F::WavLinear], "all-pass");
    assert_refused(&bells(1, 30.0, 20.0, 900.0), &[F::Wav], "rings for so long");
    assert_has(formats::export(&plain(), F::Apo, f64::NAN).unwrap_err(), "sample rate");
}

#[test]
fn what_is_left_out_is_said() {
    let notes =
        |profile: &Profile, format| formats::export(profile, format, 44_100.0).unwrap().notes.join(" ");
    let left = formats::one_ear(&delayed(), Channel::Left).unwrap();
    assert_has(notes(&left, F::MiniDsp), "set 1.25 ms");
    assert_has(notes(&left, F::Wavelet), "delays are left out");
    assert_has(notes(&left, F::Wavelet), "The 127 points miss the EQ");
    assert_has(notes(&delayed(), F::Wav), "whole samples");
    assert_has(
        formats::export(&bells(1, 21.0, -12.0, 9.0), F::PipeWire, 192_000.0).unwrap().notes.concat(),
        "32-bit filters",
    );
}

#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = write(folder.path(), "eq.txt", "old");
    formats::write_atomically(&path, b"new").unwrap();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&path, permissions).unwrap();
    assert_has(formats::write_atomically(&path, b"newer").unwrap_err(), "eq.txt: the file cannot be written");
    assert_has(
        formats::write_atomically(&folder.path().join("a/b.txt"), b"").unwrap_err(),
        "folder does not exist",
    );
    assert_eq!(
        (std::fs::read(&path).unwrap(), folder.path().read_dir().unwrap().count()),
        (b"new".into(), 1)
    );
}

#[test]
fn no_export_keeps_quiet_about_a_band_past_nyquist() {
    for &format in F::ALL.iter().filter(|format| ![F::Profile, F::VstPreset].contains(format)) {
        let said = formats::export(&bells(1, 30_000.0, 1.0, 1.0), format, 48_000.0)
            .map_or_else(|error| error.to_string(), |export| export.notes.concat());
        assert_has(said, "a band is at 30000 Hz");
    }
    assert_refused(&bells(1, 23_000.0, 1.0, 1.0), &[F::Roon], "44100 Hz ends at 22050 Hz");
}

#[test]
fn every_export_with_a_preamp_warns_of_clipping() {
    let loud = preset("Filter: ON PK Fc 900 Hz Gain 6 dB Q 1").profile;
    for &format in F::ALL.iter().filter(|&&format| format != F::Csv) {
        let notes = |profile: &Profile| formats::export(profile, format, 48_000.0).unwrap().notes.concat();
        assert_has(notes(&loud), "peaks at +6.0 dB");
        assert!(!notes(&profile_of(loud.bands.clone(), Vec::new())).contains("may clip"), "{format:?}");
    }
}
