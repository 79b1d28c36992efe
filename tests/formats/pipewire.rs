//! PipeWire's export, as each version takes its nodes.

use fiteq::filter::{BandKind, Biquad, Channel, coefficients};
use fiteq::formats::{self, ExportFormat as F};
use fiteq::profile::{Profile, Trim};
use realfft::num_complex::Complex64;

use crate::support::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Version {
    Before1_4,
    V1_4,
    V1_6,
}

pub const VERSIONS: [Version; 3] = [Version::Before1_4, Version::V1_4, Version::V1_6];

pub fn as_played(text: &str, version: Version) -> Profile {
    let is_old = version == Version::Before1_4;
    let mut profile = Profile::default();
    for node in text.lines().filter(|line| line.contains("type = builtin")) {
        let value = |key: &str| node.split_once(&format!("{key} = ")).unwrap().1.split(' ').next().unwrap();
        let number = |key: &str| match (key, value(&format!("\"{key}\"")).parse::<f64>().unwrap()) {
            ("Q", q) if version == Version::V1_6 => q.min(10.0),
            ("Gain", gain_db) if version == Version::V1_6 => gain_db.clamp(-120.0, 20.0),
            (_, number) => number,
        };
        let side = match value("name").split('_').next() {
            Some("left") => Channel::Left,
            Some("right") => Channel::Right,
            _ => Channel::All,
        };
        let resonant = |db: f64| (2.0 - 2.0 * (1.0 - 10_f64.powf(-db / 10.0)).sqrt()).powf(-0.5);
        let shelf_q = || if is_old { std::f64::consts::FRAC_1_SQRT_2 } else { number("Q") };
        let pass_q = || if is_old { resonant(number("Q")) } else { number("Q") };
        let (kind, q) = match value("label") {
            "delay" => {
                profile.trims.push(Trim::new(side, 0.0, (number("Delay (s)") * 48_000.0).floor() / 48.0));
                continue;
            }
            "bq_highshelf" if number("Freq") == 0.0 => {
                profile.trims.push(Trim::new(side, number("Gain"), 0.0));
                continue;
            }
            "bq_lowshelf" => (BandKind::LowShelf, shelf_q()),
            "bq_highshelf" => (BandKind::HighShelf, shelf_q()),
            "bq_lowpass" => (BandKind::LowPass, pass_q()),
            "bq_highpass" => (BandKind::HighPass, pass_q()),
            "bq_peaking" => (BandKind::Bell, number("Q")),
            "bq_bandpass" => (BandKind::BandPass, number("Q")),
            "bq_notch" => (BandKind::Notch, number("Q")),
            "bq_allpass" => (BandKind::AllPass, number("Q")),
            other => panic!("PipeWire has no {other}"),
        };
        profile.bands.push(band(side, kind, number("Freq"), number("Gain"), q));
    }
    profile
}

/// What comes out left and right, with coefficients of 32 bits.
pub fn response_in_32_bits(played: &Profile, freq_hz: f64) -> [Complex64; 2] {
    let delay = Complex64::from_polar(1.0, -std::f64::consts::TAU * freq_hz / 48_000.0);
    let section = |biquad: &Biquad| {
        let [b0, b1, b2, a1, a2] =
            [biquad.b0, biquad.b1, biquad.b2, biquad.a1, biquad.a2].map(|value| f64::from(value as f32));
        (b0 + delay * (b1 + delay * b2)) / (1.0 + delay * (a1 + delay * a2))
    };
    let mut levels = played.clone();
    levels.bands.clear();
    [0, 1].map(|side| {
        let bands: Complex64 =
            coefficients(&played.bands_on(SIDES[side]), 48_000.0).iter().map(section).product();
        bands * response(&levels, freq_hz, 48_000.0)[side]
    })
}

#[test]
fn every_version_plays_the_same() {
    let mut loud = narrow();
    loud.preamp_db = 30.0;
    for (profile, version) in
        [delayed(), narrow(), loud].iter().flat_map(|profile| VERSIONS.map(|version| (profile, version)))
    {
        let made = as_played(&text(profile, F::PipeWire), version);
        let (miss_db, miss_radians) =
            misses(profile, 48_000.0, grid_from(20.0), |hz| response_in_32_bits(&made, hz));
        assert!(miss_db < 0.05 && miss_radians < 0.01, "{miss_db} dB, {miss_radians} rad");
    }
    assert_has(refusal(text(&plain(), F::PipeWire)), "PipeWire configuration");
}

#[test]
fn what_no_named_filter_can_be_is_written_as_coefficients() {
    let sharp = profile_of(vec![band(Channel::All, BandKind::Bell, 3000.0, 12.0, 40.0)], Vec::new());
    for (profile, count) in [(sharp, 1), (first_order(), 2)] {
        let export = formats::export(&profile, F::PipeWire, 48_000.0).unwrap();
        assert_eq!(String::from_utf8(export.bytes).unwrap().matches("bq_raw").count(), count);
        assert_has(export.notes.concat(), "0.3.69");
    }
}

/// The sink's, and the output's.
pub fn node_names(text: &str) -> Vec<String> {
    text.split("node.name = \"").skip(1).map(|rest| rest.split('"').next().unwrap().into()).collect()
}

#[test]
fn each_export_has_node_names_of_its_own() {
    let names_of = |mut profile: Profile, name: &str| {
        profile.name = name.into();
        node_names(&text(&profile, F::PipeWire))
    };
    let mut names = [
        names_of(plain(), "HD 600"),
        names_of(stereo(), "HD 600"),
        names_of(plain(), "\"水\""),
        names_of(plain(), ""),
    ]
    .concat();
    assert!(names[0].starts_with("fiteq_hd_600_") && names[..2] == names_of(plain(), "HD 600"));
    assert!(names.concat().chars().all(|c| c.is_ascii_alphanumeric() || c == '_'));
    names.sort();
    names.dedup();
    assert_eq!(names.len(), 8);
}
