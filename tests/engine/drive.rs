//! The drive of a tone band, and its oversampling.

use std::f64::consts::TAU;

use fiteq::engine::{Controls, Drive, DriveCurve, Oversampler, Oversampling, ToneBand};
use fiteq::filter::{Band, BandKind, Channel};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

const CURVES: [DriveCurve; 4] =
    [DriveCurve::Tanh, DriveCurve::Tube, DriveCurve::Tape, DriveCurve::Transistor];

fn driving(rate_hz: f64, band: Band, gain_db: f64, curve: DriveCurve) -> Rig {
    let mut rig = Rig::with_tone(rate_hz, band);
    rig.controls.tone[0].drive = Some(Drive { gain_db, curve });
    rig
}

/// The level at each multiple of 100 Hz, from the last hundredth of a second, which has whole cycles of each.
fn levels_dbfs(played: &[f32], rate_hz: f64) -> Vec<f64> {
    let frames = rate_hz as usize / 100;
    let level =
        |bin: usize| 2.0 * transform(&played[played.len() - frames..], 100.0 * bin as f64, rate_hz).norm();
    (0..=frames / 2).map(|bin| 20.0 * (level(bin) / frames as f64).log10()).collect()
}

#[test]
fn eight_times_oversampling_leaves_no_alias_of_a_driven_treble_tone() {
    for rate_hz in [44_100.0, 48_000.0] {
        let [plain_db, .., eightfold_db] = Oversampling::ALL.map(|oversampling| {
            let mut rig = driving(rate_hz, bell(10_000.0, 0.0, 0.7), 12.0, DriveCurve::Tanh);
            rig.controls.oversampling = oversampling;
            let mut levels_db = levels_dbfs(&rig.play(&sine(10_000.0, -6.0, 4800, rate_hz))[0], rate_hz);
            assert_near(levels_db.remove(100), -11.08, 0.1);
            let alias_db = levels_db.into_iter().fold(f64::MIN, f64::max);
            println!("{alias_db:.1} dBFS: {oversampling:?} at {rate_hz} Hz");
            alias_db
        });
        assert!(plain_db > -30.0 && eightfold_db < -80.0, "{plain_db} and {eightfold_db} dBFS");
    }
}

/// The gain of each filter, taken from its response to an impulse, at shares of the slow rate.
#[test]
fn the_filters_are_flat_to_near_nyquist_and_reject_96_db_from_there_on() {
    const SLOW: usize = 4 * Oversampler::PIECE;
    for factor in [2, 4, 8] {
        let (mut slow, mut fast) = (vec![[0.0; 2]; SLOW], vec![[0.0; 2]; SLOW * factor]);
        slow[0] = [1.0 / factor as f64; 2];
        let mut oversampler = Oversampler::default();
        for (slow, fast) in slow.chunks(Oversampler::PIECE).zip(fast.chunks_mut(Oversampler::PIECE * factor))
        {
            oversampler.up(slow, fast);
        }
        let up: Vec<f32> = fast.iter().map(|frame| frame[1] as f32).collect();
        // Each place within a frame brings out one in every `factor` of the taps.
        let mut down = vec![0.0; (SLOW + 1) * factor];
        for place in 0..factor {
            (slow, fast) = (vec![[0.0; 2]; SLOW], vec![[0.0; 2]; SLOW * factor]);
            fast[place] = [1.0; 2];
            oversampler.reset();
            for (slow, fast) in
                slow.chunks_mut(Oversampler::PIECE).zip(fast.chunks(Oversampler::PIECE * factor))
            {
                oversampler.add_down(fast, slow);
            }
            slow.iter().enumerate().for_each(|(at, frame)| down[(at + 1) * factor - place] = frame[0] as f32);
        }
        for response in [up, down] {
            let gains_from = |low: f64, high: f64| {
                let shares =
                    Vec::from_iter((0..=4000).map(|step| low + (high - low) * f64::from(step) / 4000.0));
                gains_db(&response, &shares, factor as f64)
            };
            assert!(gains_from(0.0, 0.43).iter().all(|gain_db| gain_db.abs() < 0.001));
            let leak_db = gains_from(0.5, factor as f64 / 2.0).into_iter().fold(f64::MIN, f64::max);
            println!("{leak_db:.1} dB at {factor} times");
            assert!(leak_db < -96.0, "{leak_db} dB at {factor} times");
        }
    }
}

#[test]
fn tanh_is_tanh_and_arrives_with_the_sound_at_every_factor() {
    let (tone, gain) = (sine(200.0, -6.0, 9600, RATE_HZ), 10_f32.powf(12.0 / 20.0));
    for oversampling in Oversampling::ALL {
        let mut rig = driving(RATE_HZ, bell(200.0, 0.0, 1.0), 12.0, DriveCurve::Tanh);
        rig.controls.oversampling = oversampling;
        let ([played, _], latency) = (rig.play(&tone), rig.engine.stereo.latency_frames());
        for (played, sample) in played[4800 + latency..].iter().zip(&tone[4800..]) {
            assert_near((*played).into(), ((gain * sample).tanh() / gain).into(), 1e-5);
        }
    }
}

#[test]
fn oversampling_only_delays_a_sound_that_is_not_driven() {
    let noise = white(1, 9600);
    let mut rig = driving(RATE_HZ, bell(1000.0, 0.0, 1.0), 12.0, DriveCurve::Tape);
    rig.controls.oversampling = Oversampling::EightTimes;
    rig.play(&noise);
    rig.controls.bypass = true;
    assert!(rig.play(&noise)[0][4896..] == noise[4800..9600 - 96]);
}

#[test]
fn each_curve_has_its_own_harmonics_and_leaves_quiet_and_distant_sound_alone() {
    let thirds_db = CURVES.map(|curve| {
        let levels_db = |freq_hz, level_db| {
            let mut rig = driving(RATE_HZ, bell(1000.0, 0.0, 4.0), 12.0, curve);
            levels_dbfs(&rig.play(&sine(freq_hz, level_db, 48_000, RATE_HZ))[0], RATE_HZ)
        };
        let loud = levels_db(1000.0, -6.0);
        assert!(loud[10] < -9.0 && loud[30] > -35.0 && loud[0] < -100.0, "{curve:?}");
        assert_eq!(loud[20] > -50.0, curve == DriveCurve::Tube);
        assert_near(levels_db(1000.0, -50.0)[10], -50.0, 0.01);
        assert_near(levels_db(100.0, -6.0)[1], -6.0, 0.01);
        levels_db(1000.0, -24.0)[30]
    });
    let [tanh_db, _, tape_db, transistor_db] = thirds_db;
    assert!(tape_db > tanh_db + 2.0 && transistor_db < tanh_db - 40.0, "{thirds_db:?}");
}

#[test]
fn it_acts_on_the_bands_channel() {
    let tone = sine(1000.0, -6.0, 4800, RATE_HZ);
    for (channel, are_driven) in
        [(Channel::Right, [false, true]), (Channel::Mid, [true; 2]), (Channel::Side, [false; 2])]
    {
        let mut rig = driving(RATE_HZ, bell(1000.0, 0.0, 1.0), 12.0, DriveCurve::Tanh);
        rig.controls.tone[0].channel = channel;
        assert_eq!(rig.play(&tone).map(|ear| ear != tone), are_driven);
    }
}

#[test]
fn no_drive_of_any_bands_is_much_louder_than_its_input_and_all_of_it_comes_to_rest() {
    let random = &mut fastrand::Rng::with_seed(1);
    for round in 0..24 {
        let mut rig = Rig::new(RATE_HZ);
        rig.controls.oversampling = Oversampling::ALL[round % 2];
        let shape = band(
            BandKind::ALL[round % 3],
            log_uniform(random, 100.0, 22_000.0),
            0.0,
            log_uniform(random, 0.3, 10.0),
        );
        let drive = Some(Drive { gain_db: uniform(random, 1.0, 24.0), curve: CURVES[round / 6] });
        rig.controls.tone.fill(ToneBand { drive, ..ToneBand::new(shape, Channel::All) });
        let [played, _] = rig.play(&white(1, 9600));
        assert!(
            (-50.0..0.0).contains(&peak_dbfs(&played[4800..])),
            "{shape:?}, {drive:?}: {}",
            peak_dbfs(&played)
        );
        let has_rested =
            (0..100).any(|_| rig.play(&[0.0; 4800])[0] == [0.0; 4800] && rig.engine.is_at_rest());
        assert!(has_rested, "{shape:?}, {drive:?}");
    }
}

#[test]
fn neither_bypass_nor_automation_of_the_drive_swells() {
    let (mut rig, tone) = (
        driving(RATE_HZ, bell(1000.0, 0.0, 1.0), 24.0, DriveCurve::Tanh),
        sine(1000.0, -6.0, 24_000, RATE_HZ),
    );
    rig.controls.output_gain_db = 18.0;
    let on = rig.controls;
    rig.play(&tone);
    for next in [Controls { bypass: true, ..on }, on] {
        rig.controls = next;
        assert!(peak_dbfs(&rig.play(&tone)[0]) < -5.0);
    }
    for (step, block) in tone.chunks(96).enumerate() {
        let gain_db = 23.9 + 0.1 * (TAU * step as f64 / 17.0).sin();
        rig.controls.tone[0].drive = Some(Drive { gain_db, curve: DriveCurve::Tanh });
        assert_near(peak_dbfs(&rig.play(block)[0]), -6.0, 0.3);
    }
}
