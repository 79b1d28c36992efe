//! On its way, no change is over 1 dB louder than before or after it, and every change arrives.

use fiteq::engine::{Controls, Dynamics, Phase, ToneBand};
use fiteq::filter::{BandKind, Channel};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

#[test]
fn bypass_and_removing_a_boost_never_overshoot() {
    let boost = Dynamics {
        threshold_db: -60.0,
        range_db: 12.0,
        attack_ms: 10.0,
        release_ms: 100.0,
        sidechain: false,
    };
    let moving = ToneBand { dynamics: Some(boost), ..ToneBand::new(bell(1000.0, 0.0, 1.0), Channel::All) };
    let still = ToneBand::new(bell(1000.0, 12.0, 1.0), Channel::All);
    let tone = sine(1000.0, -20.0, 48_000, RATE_HZ);
    for phase in [Phase::Minimum, Phase::Natural, Phase::Linear] {
        for (band, output_gain_db) in [moving, still].into_iter().flat_map(|band| [(band, 0.0), (band, 12.0)])
        {
            let mut rig = Rig::new(RATE_HZ);
            let mut on = Controls { phase, output_gain_db, ..rig.controls };
            on.tone[0] = band;
            // Far below the band, where only the preamp and the output gain act, and at its centre.
            for (signal, gain_db) in [(&sine(50.0, -20.0, 48_000, RATE_HZ), -12.0), (&tone, 0.0)] {
                let on_db = -20.0 + gain_db + output_gain_db;
                let mut played_db = |controls| {
                    rig.controls = controls;
                    let [played, _] = rig.play(signal);
                    (peak_dbfs(&played), peak_dbfs(&played[43_200..]))
                };
                played_db(on);
                let mut before_db = played_db(on).1;
                let (bypassed, flat) =
                    (Controls { bypass: true, ..on }, Controls { phase, ..Controls::default() });
                for (next, level_db) in [(bypassed, -20.0), (on, on_db), (flat, -20.0), (on, on_db)] {
                    let (peak_db, after_db) = played_db(next);
                    assert_near(after_db, level_db, 0.1);
                    assert!(
                        peak_db < before_db.max(after_db) + 1.0,
                        "{phase:?}, {band:?}: {before_db}, {peak_db}, {after_db}"
                    );
                    before_db = after_db;
                }
            }
        }
    }
}

#[test]
fn other_changes_do_not_open_a_narrow_cut() {
    let mut rig = Rig::with_tone(RATE_HZ, band(BandKind::Notch, 50.0, 0.0, 30.0));
    let hum = sine(50.0, 0.0, 144_000, RATE_HZ);
    // The cut is told from a mute by a tone that passes it.
    let tone = sine(1000.0, -20.0, hum.len(), RATE_HZ);
    let both: Vec<f32> = hum.iter().zip(tone).map(|(hum, tone)| hum + tone).collect();
    let assert_tone_passes = |rig: &mut Rig| {
        assert_near(peak_dbfs(&rig.play(&both)[0][4800..]), -20.0 + rig.controls.output_gain_db, 0.1);
    };
    rig.play(&hum);
    for (step, cycle) in hum.chunks(960).enumerate() {
        rig.controls.output_gain_db = -0.1 * step as f64;
        assert!(peak_dbfs(&rig.play(cycle)[0]) < -100.0);
    }
    assert_tone_passes(&mut rig);
    rig.controls.tone[1] = ToneBand::new(bell(5000.0, 3.0, 2.0), Channel::All);
    assert!(peak_dbfs(&rig.play(&hum)[0]) < -70.0);
    assert_tone_passes(&mut rig);
}

#[test]
fn a_kernel_is_asked_for_again_after_a_reset_has_replaced_it() {
    let (mut rig, tone) = (Rig::in_mode(RATE_HZ, false), sine(1000.0, 0.0, 4800, RATE_HZ));
    (rig.controls.phase, rig.controls.output_gain_db) = (Phase::Natural, -12.0);
    rig.controls.tone[0] = ToneBand::new(bell(1000.0, -6.0, 1.0), Channel::All);
    for (is_reset, bypass, level_db) in
        [(true, false, -18.0), (false, true, 0.0), (true, false, -18.0), (false, true, 0.0)]
    {
        if is_reset {
            rig.engine.reset();
        }
        rig.controls.bypass = bypass;
        rig.wait_for(&tone, level_db);
    }
}
