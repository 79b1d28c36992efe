//! The aids for checking by ear.

use fiteq::analysis::AverageSpectrum;
use fiteq::engine::{Aid, Part};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

#[test]
fn no_aid_clicks_as_it_starts_moves_changes_or_ends() {
    let (mut rig, random) = (Rig::in_mode(RATE_HZ, false), &mut fastrand::Rng::with_seed(1));
    let (tone, mut played) = (sine(100.0, -6.0, 480_000, RATE_HZ), Vec::new());
    played.extend(rig.play(&tone[..24_000])[0].clone());
    while played.len() < tone.len() {
        let freq_hz = log_uniform(random, 30.0, 300.0) as f32;
        let aid = match random.u8(..6) {
            0 => None,
            1 | 2 => Some(Aid::Sine { freq_hz, level_db: uniform(random, -60.0, 0.0) as f32 }),
            _ => {
                let part = [Part::Below, Part::Around, Part::Around, Part::Above][random.usize(..4)];
                Some(Aid::Solo { part, freq_hz, q: log_uniform(random, 0.1, 50.0) as f32 })
            }
        };
        rig.monitor.aid.set(aid);
        let end = tone.len().min(played.len() + random.usize(1..6000));
        played.extend(rig.play(&tone[played.len()..end])[0].clone());
    }
    assert!(click_dbfs(&played, 24_000, RATE_HZ) < -80.0);
    assert!(peak_dbfs(&played) < -3.0);
    rig.monitor.aid.set(None);
    rig.play(&tone[..4800]);
    assert_eq!(rig.play(&tone[..4800])[0], tone[..4800]);
}

#[test]
fn the_noise_is_pink_and_as_loud_as_asked_at_every_rate_and_keeps_the_engine_awake() {
    for rate_hz in [44_100.0, 192_000.0] {
        let mut rig = Rig::in_mode(rate_hz, false);
        rig.monitor.aid.set(Some(Aid::Noise { level_db: 0.0 }));
        let [played, _] = rig.play(&vec![0.0; 12 * rate_hz as usize]);
        assert!(!rig.engine.is_at_rest());
        let steady = &played[2 * rate_hz as usize..];
        let power = steady.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / steady.len() as f64;
        assert_near(10.0 * power.log10(), -15.0, 0.5);
        let mut spectrum = AverageSpectrum::new(rate_hz);
        spectrum.push(0, steady);
        let levels_db = spectrum.levels_db();
        let octaves_db: Vec<f64> =
            levels_db[70..].chunks_exact(70).map(|octave| octave.iter().sum::<f64>() / 70.0).collect();
        assert!(octaves_db.iter().all(|level_db| (level_db - octaves_db[4]).abs() < 1.5), "{octaves_db:?}");
    }
}

#[test]
fn an_aid_that_is_asked_for_during_a_render_is_not_played() {
    let mut rig = Rig::new(RATE_HZ);
    rig.monitor.aid.set(Some(Aid::Sine { freq_hz: 1000.0, level_db: -20.0 }));
    let signal = white(1, 9600);
    assert_eq!(rig.play(&signal)[0], signal);
}
