//! The limiter holds true peaks under −0.3 dBTP, and leaves quieter sound as it is.

use std::f64::consts::{FRAC_PI_4, TAU};

use fiteq::engine::{ToneBand, limiter_latency_frames};
use fiteq::filter::{BandKind, Channel, Slope};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

const FRAMES: usize = 30_000;

fn limiting(rate_hz: f64) -> Rig {
    let mut rig = Rig::new(rate_hz);
    rig.controls.limiter = true;
    rig
}

/// With silence after it, for the end to come out.
fn limited(rig: &mut Rig, signal: &[f32]) -> Vec<f32> {
    let [left, _] = rig.play(&[signal, &[0.0; 1000]].concat());
    left
}

fn clipped_noise(seed: u64, gain: f32) -> Vec<f32> {
    white(seed, FRAMES).iter().map(|sample| (2.0 * gain * sample).clamp(-1.0, 1.0)).collect()
}

/// Each stays within full scale at its samples, and passes it between them.
fn hard_signals(rate_hz: f64) -> Vec<(String, Vec<f32>)> {
    let tone = |share: f64, phase: f64| {
        let samples = Vec::from_iter((0..FRAMES).map(|i| (TAU * share * i as f64 + phase).sin() as f32));
        let highest = samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        samples.iter().map(|sample| sample / highest).collect::<Vec<f32>>()
    };
    // Two samples of one sign amid alternating ones: the worst that there is.
    let flipped = |half: usize| {
        let side = Vec::from_iter((0..half).map(|i| if i % 2 == 0 { 1.0 } else { -1.0 }));
        [vec![0.0; 5000], side.iter().rev().copied().collect(), side].concat()
    };
    let low_pass = band(BandKind::LowPass, 0.1 * rate_hz, 0.0, 0.707).with_slope(Slope::Db24);
    let dull = filtered(&white(9, FRAMES), &[low_pass], rate_hz);
    let gated = clipped_noise(7, 4.0)
        .iter()
        .enumerate()
        .map(|(i, sample)| if i % 9000 < 150 { *sample } else { 0.0 })
        .collect();
    let mut signals = vec![
        ("clipped dull noise".into(), dull.iter().map(|sample| (30.0 * sample).clamp(-1.0, 1.0)).collect()),
        ("bursts of clipped noise".into(), gated),
        (
            "a square wave".into(),
            sine(997.0, 0.0, FRAMES, rate_hz).iter().map(|sample| sample.signum()).collect(),
        ),
        ("a quarter of the rate".into(), tone(0.25, FRAC_PI_4)),
        ("a sixth of the rate".into(), tone(1.0 / 6.0, 0.0)),
        ("a third of the rate".into(), tone(1.0 / 3.0, 0.0)),
        ("nearly Nyquist".into(), tone(0.49, 0.3)),
    ];
    signals.extend(
        [1.0, 2.0, 4.0, 100.0]
            .map(|gain| (format!("noise clipped by {gain}"), clipped_noise(gain as u64, gain))),
    );
    signals.extend(
        [1, 2, 8, 30, 100, 500, 10_000].map(|half| (format!("a flip amid {half} samples"), flipped(half))),
    );
    signals
}

#[test]
fn the_measure_finds_a_peak_between_samples() {
    let swell = |i: usize| (TAU * i as f64 / 8000.0).sin().powi(2) * (TAU * i as f64 / 4.0 + FRAC_PI_4).sin();
    let signal = Vec::from_iter((0..4000).map(|i| swell(i) as f32));
    assert_near(peak_dbfs(&signal), -3.01, 0.01);
    assert_near(true_peak_dbtp(&signal), 0.0, 0.01);
}

#[test]
fn no_true_peak_passes_the_ceiling() {
    let mut highest = f64::MIN;
    for rate_hz in [44_100.0, 48_000.0, 96_000.0] {
        for (name, signal) in hard_signals(rate_hz) {
            assert!(true_peak_dbtp(&signal) > 0.0, "{name} needs no limiter");
            for output_gain_db in [0.0, 24.0] {
                let mut rig = limiting(rate_hz);
                rig.controls.output_gain_db = output_gain_db;
                let peak_db = true_peak_dbtp(&limited(&mut rig, &signal));
                println!("{peak_db:6.2} dBTP: {name}, {output_gain_db} dB, {rate_hz} Hz");
                // What is nearly all at Nyquist is turned down further than it need be.
                let lowest_db = if name.contains("Nyquist") || name.contains("flip") { -18.0 } else { -3.0 };
                assert!(
                    (lowest_db..=-0.3).contains(&peak_db),
                    "{name}, {output_gain_db} dB, {rate_hz} Hz: {peak_db} dBTP"
                );
                highest = highest.max(peak_db);
            }
        }
    }
    assert!(highest > -0.4);
}

/// At its start, the limiter has heard too little of a noise to know how much lies near Nyquist.
#[test]
fn no_sudden_noise_passes_the_ceiling() {
    let mut rig = limiting(44_100.0);
    rig.controls.output_gain_db = 6.0;
    for seed in 0..600 {
        rig.engine.reset();
        let peak_db = true_peak_dbtp(&limited(&mut rig, &clipped_noise(seed, 2.0)[..1000]));
        assert!(peak_db <= -0.3, "seed {seed}: {peak_db} dBTP");
    }
}

#[test]
fn a_loud_master_through_a_high_pass_and_a_cut_stays_under_the_ceiling() {
    let master: Vec<f32> =
        sine(55.0, 20.0, FRAMES, RATE_HZ).iter().map(|sample| sample.clamp(-1.0, 1.0)).collect();
    let [plain_db, limited_db] = [false, true].map(|limiter| {
        let mut rig = Rig::new(RATE_HZ);
        rig.controls.tone[0] = ToneBand::new(band(BandKind::HighPass, 30.0, 0.0, 0.707), Channel::All);
        rig.controls.tone[1] = ToneBand::new(bell(300.0, -3.0, 1.0), Channel::All);
        rig.controls.limiter = limiter;
        true_peak_dbtp(&limited(&mut rig, &master))
    });
    assert!(plain_db > 3.0 && (-0.5..=-0.3).contains(&limited_db), "{plain_db}, {limited_db}");
}

#[test]
fn quieter_sound_passes_exactly_within_two_milliseconds_also_after_a_loud_one() {
    for rate_hz in [8000.0, 44_100.0, 48_000.0, 192_000.0] {
        let (mut rig, latency) = (limiting(rate_hz), limiter_latency_frames(rate_hz));
        assert!(latency as f64 <= 0.002 * rate_hz);
        let swelling = |freq_hz: f64| {
            let swell = |(i, sample): (usize, &f32)| sample * (i.min(FRAMES - i) as f32 / 2000.0).min(1.0);
            sine(freq_hz, -0.4, FRAMES, rate_hz).iter().enumerate().map(swell).collect()
        };
        let noise = white(1, FRAMES);
        let gain = 10_f64.powf((-2.0 - true_peak_dbtp(&noise)) / 20.0) as f32;
        let noise: Vec<f32> = noise.iter().map(|sample| gain * sample).collect();
        for signal in [swelling(997.0), swelling(0.25 * rate_hz), noise] {
            assert!(limited(&mut rig, &signal)[latency..][..FRAMES] == signal, "{rate_hz} Hz");
            rig.play(&sine(100.0, 60.0, 1000, rate_hz));
            rig.play(&vec![0.0; rate_hz as usize]);
            assert!(rig.engine.is_at_rest());
        }
    }
}

#[test]
fn a_steady_low_tone_is_turned_down_without_distortion_and_both_sides_alike() {
    let (mut rig, loud) = (limiting(RATE_HZ), sine(20.0, 6.0, 96_000, RATE_HZ));
    let quiet = sine(1000.0, -20.0, 96_000, RATE_HZ);
    rig.monitor.set_listening(true);
    let played = rig.play_keyed([&loud, &quiet], &[]);
    let gain = 10_f32.powf(-6.35 / 20.0);
    for (played, signal) in played.iter().zip([loud, quiet]) {
        assert!(
            played[48_096..]
                .iter()
                .zip(&signal[48_000..])
                .all(|(played, sample)| (played - gain * sample).abs() < 2e-3)
        );
    }
    assert_near(rig.monitor.take_limiting_db().into(), 6.35, 0.05);
    assert_near(20.0 * f64::from(rig.monitor.take_peaks()[0]).log10(), -0.35, 0.05);
}

#[test]
fn bypass_keeps_the_latency_and_limits_nothing() {
    let (mut rig, signal) = (limiting(RATE_HZ), clipped_noise(1, 4.0));
    rig.controls.bypass = true;
    assert!(limited(&mut rig, &signal)[96..][..FRAMES] == signal);
}
