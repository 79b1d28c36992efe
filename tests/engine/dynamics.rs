//! Dynamic bands follow their stated curve and times.

use fiteq::engine::Dynamics;
use fiteq::filter::{Band, BandKind, Channel, response_db};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

const CUT: Dynamics =
    Dynamics { threshold_db: -30.0, range_db: -12.0, attack_ms: 10.0, release_ms: 100.0, sidechain: false };

fn rig(band: Band, dynamics: Dynamics) -> Rig {
    let mut rig = Rig::with_tone(RATE_HZ, band);
    rig.controls.tone[0].dynamics = Some(dynamics);
    rig
}

#[test]
fn the_gain_follows_the_stated_curve() {
    let low_shelf = band(BandKind::LowShelf, 500.0, 0.0, 0.707);
    let high_shelf = band(BandKind::HighShelf, 1500.0, 0.0, 0.707);
    let bells = [60.0, 997.0, 7013.0].map(|freq_hz| (bell(freq_hz, 0.0, 2.0), freq_hz));
    for (band, tone_hz) in bells.into_iter().chain([(low_shelf, 41.0), (high_shelf, 11_003.0)]) {
        for range_db in [-12.0, 6.0] {
            for (level_db, moved_db) in [(-40.0, 0.0_f64), (-26.0, 3.0), (-18.0, 9.0), (-6.0, 18.0)] {
                let [played, _] =
                    rig(band, Dynamics { range_db, ..CUT }).play(&sine(tone_hz, level_db, 36_000, RATE_HZ));
                let expected_db = moved_db.min(range_db.abs()).copysign(range_db);
                assert_near(peak_dbfs(&played[31_200..]) - level_db, expected_db, 0.3);
            }
        }
    }
}

#[test]
fn at_its_full_range_a_band_has_the_cookbook_shape() {
    for &kind in &BandKind::ALL[..3] {
        let mut rig =
            rig(band(kind, 2000.0, 0.0, 0.9), Dynamics { sidechain: true, threshold_db: -80.0, ..CUT });
        let key = white(1, 24_000);
        rig.play_keyed([&vec![0.0; 24_000]; 2], &key);
        let ([response, _], freqs_hz) =
            (rig.play_keyed([&impulse(2000); 2], &key[..2000]), sixths_hz(100.0, 20_000.0));
        let expected_db = response_db(&[band(kind, 2000.0, -12.0, 0.9)], &freqs_hz, RATE_HZ);
        assert!(largest_gap(&gains_db(&response, &freqs_hz, RATE_HZ), &expected_db) < 0.01);
    }
}

#[test]
fn attack_and_release_take_their_stated_times() {
    for (freq_hz, attack_ms, release_ms) in [(1000.0, 10.0, 100.0), (4000.0, 5.0, 30.0), (200.0, 50.0, 400.0)]
    {
        let mut rig = rig(bell(freq_hz, 0.0, 1.0), Dynamics { attack_ms, release_ms, ..CUT });
        rig.monitor.set_listening(true);
        for (level_db, from_db, stated_ms) in
            [(-40.0, 0.0, 0.0), (-14.0, 0.0, attack_ms), (-30.0, -12.0, release_ms)]
        {
            let gain_after = |block: &[f32]| {
                rig.play(block);
                f64::from(rig.monitor.dynamic_gain_db(0))
            };
            let gains_db: Vec<f64> =
                sine(freq_hz, level_db, 24_000, RATE_HZ).chunks(6).map(gain_after).collect();
            let blocks = gains_db.iter().position(|gain_db| (gain_db - from_db).abs() >= 12.0 * 0.632);
            assert_near(blocks.map_or(0.0, |blocks| (blocks + 1) as f64 / 8.0), stated_ms, 0.1 * stated_ms);
        }
    }
}

#[test]
fn a_sidechain_moves_the_band_and_only_its_channel() {
    let (quiet, loud) = (sine(1000.0, -50.0, 24_000, RATE_HZ), sine(1000.0, 0.0, 24_000, RATE_HZ));
    let mut rig = rig(bell(1000.0, 2.0, 1.0), Dynamics { sidechain: true, ..CUT });
    rig.controls.tone[0].channel = Channel::Right;
    let levels_db = |played: [Vec<f32>; 2]| played.map(|ear| peak_dbfs(&ear[12_000..]));
    assert!(largest_gap(&levels_db(rig.play(&loud)), &[0.0, 2.0]) < 0.05);
    assert!(largest_gap(&levels_db(rig.play_keyed([&quiet; 2], &loud)), &[-50.0, -60.0]) < 0.05);
    rig.controls.bypass = true;
    assert_eq!(rig.play_keyed([&quiet; 2], &loud)[1][12_000..], quiet[12_000..]);
}

#[test]
fn the_fastest_modulation_of_any_band_stays_bounded() {
    let random = &mut fastrand::Rng::with_seed(1);
    let gate = |(i, sample): (usize, &f32)| if i % 1500 < 300 { *sample } else { 0.0 };
    let (noise, dynamics) =
        (white(1, 24_000), Dynamics { attack_ms: 1.0, release_ms: 10.0, sidechain: true, ..CUT });
    let key: Vec<f32> = noise.iter().enumerate().map(gate).collect();
    for round in 0..60 {
        let band = band(
            BandKind::ALL[round % 3],
            log_uniform(random, 10.0, 22_000.0),
            0.0,
            log_uniform(random, 0.1, 40.0),
        );
        let range_db = if round % 2 == 0 { 24.0 } else { -24.0 };
        let [played, _] = rig(band, Dynamics { range_db, ..dynamics }).play_keyed([&noise; 2], &key);
        let highest_db = fiteq::filter::peak_db(
            &[Band::clamped(band.kind(), band.freq_hz(), range_db, band.q())],
            RATE_HZ,
        );
        assert!(peak_dbfs(&played) < highest_db + 3.0, "{band:?}");
        // The noise peaks at -6 dBFS, and the cut is 24 dB at most. A filter that blew up is silent.
        assert!(peak_dbfs(&played[22_500..]) > -33.0, "{band:?}");
    }
}
