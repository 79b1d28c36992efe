//! Seeded random input for the readers and the writers.

use fiteq::filter::{BandKind, Channel};
use fiteq::formats::{self, ExportFormat as F, Opened};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

const WORDS: &[&str] = &[
    "", "\n", ",", ";", "\t", " ", "\"", "-", ".", "0", "1e308", "NaN", "é", "[", "{", ":", "Hz", "dB", "Q",
    "\0", "null",
];

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(300) })]

    #[test]
    fn any_curve_survives_any_dialect(
        levels in btree_map(2000_u32..2_000_000, -9999_i32..12_000, 8..40),
        (separator, mark) in select(&[("\t", "."), ("\t", ","), (";", ","), (",", "."), (", ", "."), (" ", "."), (" ", ","), ("|", ".")][..]),
        end in select(&["\n", "\r\n", "\r"][..]),
        title in select(&["", "* REW 5.1\n", "Take 2, left\n", "Frequency dB\n"][..]),
        is_falling: bool,
    ) {
        let wanted: Vec<_> = levels.into_iter().map(|(freq, level)| (f64::from(freq) / 100.0, f64::from(level) / 100.0)).collect();
        let mut rows: Vec<_> = wanted.iter().map(|(freq, level)| format!("{freq}{separator}{level}").replace('.', mark)).collect();
        if is_falling {
            rows.reverse();
        }
        prop_assert_eq!(points(&curves(format!("{title}{}", rows.join(end))), 0), wanted);
    }

    #[test]
    fn a_damaged_file_is_an_error_or_something_playable(
        format in select(&[F::Apo, F::CamillaDsp, F::EasyEffects, F::MiniDsp, F::Table, F::Json, F::Profile, F::VstPreset, F::Csv][..]),
        edits in vec((any::<Index>(), 0_usize..8, select(WORDS)), 1..6),
    ) {
        let mut bytes = exported(&plain(), format, 48_000.0);
        for (at, length, word) in edits {
            let start = at.index(bytes.len());
            bytes.splice(start..(start + length).min(bytes.len()), word.bytes());
        }
        match formats::open_bytes(&bytes, "damaged", &options(|options| options.biquad_rate_hz = Some(48_000.0))) {
            Ok(Opened::Preset(preset)) => prop_assert_eq!(preset.profile.check(), Ok(())),
            Ok(_) => {}
            Err(error) => prop_assert!(error.to_string().starts_with("damaged")),
        }
    }

    #[test]
    fn any_fit_reads_back(
        rows in vec((select(&BandKind::ALL[..3]), 20_f64.ln()..20_000_f64.ln(), -9.0..3.0, 0.2..8.0_f64), 1..10),
        format in select(&[F::Apo, F::CamillaDsp, F::EasyEffects, F::MiniDsp, F::Table][..]),
    ) {
        let make = |(kind, log_hz, gain_db, q): (_, f64, _, f64)| band(Channel::All, kind, log_hz.exp(), gain_db, if kind == BandKind::Bell { q } else { q.min(1.5) });
        let profile = profile_of(rows.into_iter().map(make).collect(), Vec::new());
        let read = opened(exported(&profile, format, 48_000.0), &options(|options| options.biquad_rate_hz = Some(48_000.0))).into_preset().unwrap().profile;
        prop_assert!(misses(&profile, 48_000.0, grid_from(20.0).step_by(4), |hz| response(&read, hz, 48_000.0)).0 <= 0.05);
        prop_assert!(read.preamp_db + read.peak_db(48_000.0) <= 0.001);
    }
}
