//! A band under automation follows it, and leaves the other bands alone.

use std::f64::consts::TAU;

use fiteq::engine::ToneBand;
use fiteq::filter::{Band, BandKind, Channel, Slope};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

const BLOCK: usize = 64;

/// Plays a signal with a change before every block. `change` is told the time in seconds.
fn automated(rig: &mut Rig, signal: [&[f32]; 2], mut change: impl FnMut(&mut Rig, f64)) -> [Vec<f32>; 2] {
    let mut played = [Vec::new(), Vec::new()];
    for (left, right) in signal[0].chunks(BLOCK).zip(signal[1].chunks(BLOCK)) {
        change(rig, played[0].len() as f64 / RATE_HZ);
        played
            .iter_mut()
            .zip(rig.play_keyed([left, right], &[]))
            .for_each(|(played, block)| played.extend(block));
    }
    played
}

/// The lowest and the highest level of any cycle of a tone.
fn level_range_db(played: &[f32], freq_hz: f64) -> (f64, f64) {
    let levels_db = played.chunks_exact((RATE_HZ / freq_hz).ceil() as usize).map(peak_dbfs);
    levels_db.fold((f64::MAX, f64::MIN), |(low, high), level_db| (low.min(level_db), high.max(level_db)))
}

#[test]
fn a_narrow_bass_cut_keeps_its_depth_while_a_treble_band_is_automated() {
    let (cut, hum) = (bell(42.0, -15.0, 20.0), sine(42.0, 0.0, 4 * 48_000, RATE_HZ));
    let moves: [fn(f64) -> Band; 4] = [
        |time_s| bell(5000.0, 6.0 * (TAU * time_s).sin(), 1.0),
        |time_s| bell(4000.0 * (3.0 * TAU * time_s).sin().exp2(), -6.0, 2.0),
        // These two go too far at a time to glide.
        |time_s| bell(3000.0 + 9000.0 * (time_s * 377.0).fract(), 12.0 * (time_s * 991.0).sin(), 2.0),
        |time_s| band([BandKind::Notch, BandKind::Bell][(time_s * 70.0) as usize % 2], 6000.0, 3.0, 2.0),
    ];
    for (number, moved) in moves.into_iter().enumerate() {
        // The cut is in the profile, or is a tone band on either side of the one that moves.
        for place in [None, Some(0), Some(20)] {
            let mut rig = Rig::new(RATE_HZ);
            rig.controls.auto_preamp = false;
            match place {
                Some(index) => rig.controls.tone[index] = ToneBand::new(cut, Channel::All),
                None => rig.load(0, &profile_of(&[(cut, Channel::All)])),
            }
            // The movement's start and its end are part of it.
            let [played, _] = automated(&mut rig, [&hum; 2], |rig, time_s| {
                rig.controls.tone[5] = ToneBand::new(moved(time_s.clamp(1.0, 3.0)), Channel::All);
            });
            let (low_db, high_db) = level_range_db(&played[40_000..], 42.0);
            assert!(low_db > -15.1 && high_db < -14.9, "move {number}, {place:?}: {low_db} to {high_db} dB");
        }
    }
}

#[test]
fn a_narrow_cut_has_its_depth_while_it_is_itself_moved() {
    let (mut rig, hum) =
        (Rig::with_tone(RATE_HZ, bell(42.0, -15.0, 20.0)), sine(42.0, 0.0, 4 * 48_000, RATE_HZ));
    let [played, _] = automated(&mut rig, [&hum; 2], |rig, time_s| {
        rig.controls.tone[0].band = bell(42.0, -15.0, 20.0 + time_s.max(1.0) / 10.0);
    });
    let (low_db, high_db) = level_range_db(&played[40_000..], 42.0);
    assert!(low_db > -15.1 && high_db < -14.9, "{low_db} to {high_db} dB");
}

#[test]
fn a_band_that_has_just_stopped_is_not_opened_by_a_jump_of_another() {
    let (mut rig, hum) =
        (Rig::with_tone(RATE_HZ, bell(42.0, -15.0, 20.0)), sine(42.0, 0.0, 3 * 48_000, RATE_HZ));
    let [played, _] = automated(&mut rig, [&hum; 2], |rig, time_s| {
        rig.controls.tone[0].band = bell(42.0, -15.0, 20.0 + time_s.clamp(1.0, 2.0) / 10.0);
        let freq_hz = if time_s < 2.2 { 3000.0 + time_s } else { 15_000.0 };
        rig.controls.tone[1] = ToneBand::new(bell(freq_hz, -6.0, 1.0), Channel::All);
    });
    let (low_db, high_db) = level_range_db(&played[40_000..], 42.0);
    // The two treble bands delay the hum differently, so the fade between them is not quite even.
    assert!(low_db > -15.2 && high_db < -14.8, "{low_db} to {high_db} dB");
}

/// One engine has its bands moved to their places, and the other has had them there from the start.
#[test]
fn moving_bands_sound_as_still_ones_do_both_before_and_after_they_rest() {
    let (random, signal) = (&mut fastrand::Rng::with_seed(2), [white(1, 48_000), white(2, 48_000)]);
    for round in 0..60 {
        let mut rigs = [(); 2].map(|()| Rig::new(RATE_HZ));
        let profile = profile_of(&[(); 4].map(|()| (fitted_band(random), random.choice(CHANNELS).unwrap())));
        let tone = [(); 3].map(|()| {
            let any = any_band(random);
            // Short ringing, so that the way there is soon forgotten.
            let shape =
                band(any.kind(), any.freq_hz().max(400.0), any.gain_db() / 2.0, any.q().clamp(0.5, 2.0));
            ToneBand::new(shape.with_slope(any.slope()), random.choice(CHANNELS).unwrap())
        });
        for rig in &mut rigs {
            rig.load(0, &profile);
            rig.controls.tone[..3].copy_from_slice(&tone);
            (rig.controls.auto_preamp, rig.controls.balance) = (false, 0.4);
            (rig.controls.analog_matched, rig.controls.auto_gain) = (round % 3 == 0, round % 2 == 0);
        }
        let still = rigs[0].play_keyed([&signal[0], &signal[1]], &[]);
        let moved = automated(&mut rigs[1], [&signal[0], &signal[1]], |rig, time_s| {
            let to_go = (0.1 - time_s).max(0.0) * [1.0, 30.0][round / 2 % 2];
            for (own, goal) in rig.controls.tone.iter_mut().zip(&tone).take(2) {
                let (kind, freq_hz) = (goal.band.kind(), goal.band.freq_hz() / (1.0 + to_go));
                own.band = band(kind, freq_hz, goal.band.gain_db() + to_go, goal.band.q())
                    .with_slope(goal.band.slope());
            }
        });
        for (still, moved) in still.iter().zip(&moved) {
            let difference: Vec<f32> = still.iter().zip(moved).map(|(a, b)| a - b).collect();
            assert!(peak_dbfs(&difference[..4800]) > -120.0, "round {round}: the bands must have moved");
            assert!(
                peak_dbfs(&difference[24_000..]) < -80.0,
                "round {round}: {}",
                peak_dbfs(&difference[24_000..])
            );
        }
    }
}

#[test]
fn once_it_rests_a_band_is_back_in_the_fast_kernel_and_the_engine_can_sleep() {
    let (mut rig, noise) = (Rig::new(RATE_HZ), white(1, 48_000));
    automated(&mut rig, [&noise; 2], |rig, time_s| {
        rig.controls.tone[0] = ToneBand::new(bell(1000.0, 12.0 * (0.2 - time_s).max(0.0), 1.0), Channel::All);
    });
    // A moving band at 0 dB still has poles, and so a tail.
    assert_eq!((rig.engine.tail_frames(), &rig.play(&noise)[0]), (0, &noise));
    rig.play(&[0.0; 4800]);
    assert!(rig.engine.is_at_rest());
}

#[test]
fn the_preamp_follows_a_moving_boost_without_a_burst() {
    let random = &mut fastrand::Rng::with_seed(5);
    for round in 0..48 {
        let (freq_hz, q) = (log_uniform(random, 200.0, 16_000.0), log_uniform(random, 0.3, 4.0));
        let (mut rig, tone) = (Rig::new(RATE_HZ), sine(freq_hz, 0.0, 72_000, RATE_HZ));
        rig.load(0, &profile_of(&[(); 6].map(|()| (fitted_band(random), Channel::All))));
        rig.play(&tone[..24_000]);
        let (speed_hz, most_db) = [(0.5, 0.15), (4.0, 1.0), (23.0, 1.0)][round % 3];
        let [played, _] = automated(&mut rig, [&tone[24_000..]; 2], |rig, time_s| {
            let gain_db = 12.0 - 12.0 * (TAU * speed_hz * time_s).cos();
            rig.controls.tone[0] = ToneBand::new(bell(freq_hz, gain_db, q), Channel::All);
        });
        // A boost that rings for as long as a fade is still there when the preamp has gone, as with any change.
        let most_db = if freq_hz / q < 1000.0 { 6.0 } else { most_db };
        assert!(
            peak_dbfs(&played) < most_db,
            "round {round}, {freq_hz} Hz, Q {q}: {} dBFS",
            peak_dbfs(&played)
        );
        assert!(peak_dbfs(&played) > -12.0);
    }
}

#[test]
fn sweeps_of_any_band_at_any_speed_stay_bounded() {
    let random = &mut fastrand::Rng::with_seed(6);
    for round in 0..150 {
        let (shape, speed_hz) = (any_band(random), log_uniform(random, 0.2, 40.0));
        let tone = sine(shape.freq_hz().min(20_000.0), 0.0, 36_000, RATE_HZ);
        let mut rig = Rig::new(RATE_HZ);
        let [played, _] = automated(&mut rig, [&tone; 2], |rig, time_s| {
            let swing = (TAU * speed_hz * time_s).sin();
            let [freq_hz, gain_db, q] = match round % 3 {
                0 => [
                    (shape.freq_hz() * (3.0 * swing).exp()).clamp(10.0, 22_000.0),
                    shape.gain_db(),
                    shape.q(),
                ],
                1 => [shape.freq_hz(), 24.0 * swing, shape.q()],
                _ => [shape.freq_hz(), shape.gain_db(), 2.0 * 20_f64.powf(swing)],
            };
            let moved = band(shape.kind(), freq_hz, gain_db, q).with_slope(shape.slope());
            rig.controls.tone[0] = ToneBand::new(moved, Channel::All);
        });
        // The preamp holds every setting at 0 dB. Old ringing beside the new input can make that twice as much, and
        // three times in an all-pass, whose ringing is twice the input.
        let most_db = if shape.kind() == BandKind::AllPass { 9.6 } else { 6.1 };
        assert!(peak_dbfs(&played) < most_db, "round {round}, {shape:?}: {} dBFS", peak_dbfs(&played));
    }
}

#[test]
fn a_render_with_automation_is_the_same_after_a_reset() {
    let (mut rig, noise) = (Rig::new(RATE_HZ), white(1, 12_800));
    let steep = band(BandKind::HighPass, 200.0, 0.0, 0.7).with_slope(Slope::Db48);
    let [first, second] = [(); 2].map(|()| {
        rig.engine.reset();
        automated(&mut rig, [&noise; 2], |rig, time_s| {
            rig.controls.tone[0] = ToneBand::new(bell(500.0 + 9000.0 * time_s, 6.0, 1.0), Channel::All);
            rig.controls.tone[1] = ToneBand::new(steep, Channel::Side);
        })
    });
    assert!(peak_dbfs(&first[0]) > -20.0 && first == second);
}
