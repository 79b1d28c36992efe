//! Starting and stopping: what plays right after a reset, and when a host may stop calling.

use fiteq::engine::{Dynamics, Phase, ToneBand};
use fiteq::filter::Channel;

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

/// The engine looks for a finished kernel once in this many frames, which is past Natural's latency.
const CHUNK: usize = 256;

fn cutting(is_offline: bool, phase: Phase) -> Rig {
    let mut rig = Rig::in_mode(RATE_HZ, is_offline);
    (rig.controls.phase, rig.block) = (phase, CHUNK);
    rig.controls.tone[0] = ToneBand::new(bell(1000.0, -6.0, 1.0), Channel::All);
    rig.engine.set_controls(&rig.controls, false);
    rig.engine.prepare();
    rig
}

#[test]
fn after_a_reset_a_real_time_block_waits_in_silence_for_a_kernel_that_it_lacks() {
    let (mut rig, tone) = (cutting(false, Phase::Natural), sine(1000.0, -20.0, 4800, RATE_HZ));
    assert!(peak_dbfs(&rig.play(&tone[..CHUNK])[0]) > -30.0, "a prepared kernel plays at once");
    rig.engine.reset();
    rig.controls.tone[0].band = bell(1000.0, -12.0, 1.0);
    assert_eq!(rig.play(&tone[..CHUNK])[0], [0.0; CHUNK]);
    rig.wait_for(&tone, -32.0);
}

#[test]
fn an_engine_that_goes_offline_has_its_kernel_from_the_first_block() {
    let mut rigs = [cutting(false, Phase::Natural), cutting(true, Phase::Natural)];
    rigs[0].engine.set_offline(true);
    let [switched, offline] = rigs.map(|mut rig| {
        rig.controls.tone[0].band = bell(1000.0, -12.0, 1.0);
        rig.impulse_response(4800)
    });
    assert!(switched == offline && peak_dbfs(&switched[0]) > -6.0);
}

/// Plays silence until the engine is at rest, and returns what came out.
fn until_rest(rig: &mut Rig) -> Vec<f32> {
    let mut played = Vec::new();
    while !rig.engine.is_at_rest() {
        assert!(played.len() < 30 * RATE_HZ as usize, "the engine never comes to rest");
        played.extend(&rig.play(&[0.0; CHUNK])[0]);
    }
    played
}

#[test]
fn stopping_at_rest_sounds_the_same_as_playing_on() {
    let dynamics = Dynamics {
        threshold_db: -50.0,
        range_db: -12.0,
        attack_ms: 1.0,
        release_ms: 400.0,
        sidechain: false,
    };
    let (burst, quiet) = (sine(1000.0, -6.0, 2048, RATE_HZ), sine(1000.0, -60.0, 24_000, RATE_HZ));
    for phase in [Phase::Minimum, Phase::Natural, Phase::Linear] {
        for dynamics in [None, Some(dynamics)] {
            let [stopped, played_on] = [0, 100 * 1024].map(|more_frames| {
                let mut rig = cutting(true, phase);
                rig.controls.tone[0].dynamics = dynamics;
                let [mut played, _] = rig.play(&burst);
                played.extend(until_rest(&mut rig));
                assert!(peak_dbfs(&played) > -30.0, "the burst came out before the rest");
                assert!(rig.play(&vec![0.0; more_frames])[0].iter().all(|&sample| sample == 0.0));
                rig.play(&quiet)[0].clone()
            });
            assert_near(peak_dbfs(&stopped[20_000..]), -66.0, 0.05);
            let difference: Vec<f32> = stopped.iter().zip(played_on).map(|(a, b)| a - b).collect();
            assert!(peak_dbfs(&difference) < -130.0, "{phase:?}, {dynamics:?}");
        }
    }
}

#[test]
fn a_change_or_a_sidechain_in_use_ends_the_rest() {
    let mut rig = cutting(true, Phase::Minimum);
    until_rest(&mut rig);
    rig.play_keyed([&[0.0; CHUNK]; 2], &[0.5; CHUNK]);
    assert!(rig.engine.is_at_rest(), "nothing listens to the sidechain");
    rig.monitor.set_listening(true);
    rig.play_keyed([&[0.0; CHUNK]; 2], &[0.5; CHUNK]);
    assert!(!rig.engine.is_at_rest());
    until_rest(&mut rig);
    rig.controls.output_gain_db = -3.0;
    rig.play(&[0.0; CHUNK]);
    assert!(!rig.engine.is_at_rest());
}
