//! The vector cascade against the plain loop, and the engine against the bands' own response.

use fiteq::engine::{Cascade, Path, ScalarCascade, ToneBand, heard};
use fiteq::filter::{BandKind, Biquad, Channel, Slope, response_db};
use fiteq::profile::Trim;

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

#[test]
fn every_vector_path_matches_the_scalar_loop() {
    let random = &mut fastrand::Rng::with_seed(1);
    for rate_hz in [22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0, 384_000.0] {
        for count in 1..=40 {
            let mut chain = |count| -> Vec<Biquad> {
                let pick = |index| if index % 13 == 12 { any_band(random) } else { fitted_band(random) };
                (0..count).map(pick).flat_map(|band| band.sections(rate_hz)).collect()
            };
            let chains = [chain(count), chain(if count % 2 == 0 { count } else { count / 3 })];
            // At the level that the preamp would give it.
            let gain = |chain: &[Biquad]| {
                let power_at =
                    |hz| chain.iter().map(|c| c.power_at(Biquad::warp(hz, rate_hz))).product::<f64>();
                sixths_hz(10.0, rate_hz / 2.0).into_iter().map(power_at).fold(1.0, f64::max).sqrt().recip()
            };
            let gains = chains.each_ref().map(|chain| gain(chain));
            for path in [Path::Baseline, Path::fastest()] {
                let mut cascade = Cascade::new(0, path);
                cascade.load([&chains[0], &chains[1]]);
                let mut scalars = chains.each_ref().map(|chain| ScalarCascade::new(chain));
                for length in (0..=18).chain([8192, random.usize(..8192), 0, 1]) {
                    let mut frames: Vec<_> =
                        (0..length).map(|_| gains.map(|g| g * uniform(random, -1.0, 1.0))).collect();
                    let expected: Vec<_> =
                        frames.iter().map(|x| [0, 1].map(|i| scalars[i].tick(x[i]))).collect();
                    cascade.process(&mut frames);
                    for (got, expected) in frames.as_flattened().iter().zip(expected.as_flattened()) {
                        assert!(
                            (got - expected).abs() <= 1e-7,
                            "{count} bands at {rate_hz} Hz: {got}, not {expected}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn a_fresh_engine_and_bypass_pass_audio_unchanged() {
    let signal = white(1, 9600);
    let mut rig = Rig::new(RATE_HZ);
    assert_eq!(rig.play(&signal)[0], signal);
    assert_eq!((rig.engine.stereo.latency_frames(), rig.engine.tail_frames()), (0, 0));

    rig.load(0, &profile_of(&[(bell(25.0, 9.0, 20.0), Channel::All)]));
    rig.controls.output_gain_db = -3.0;
    assert_ne!(rig.play(&signal)[0][4800..], signal[4800..]);
    rig.controls.bypass = true;
    assert_eq!(rig.play(&signal)[1][2400..], signal[2400..]);
}

#[test]
fn the_block_size_does_not_change_the_sound() {
    let random = &mut fastrand::Rng::with_seed(2);
    let profile = profile_of(&[(); 15].map(|()| (fitted_band(random), random.choice(CHANNELS).unwrap())));
    let (left, right) = (white(2, 10_000), white(3, 10_000));
    let played = [1, 7, 256, 257, 8192].map(|block| {
        let mut rig = Rig::new(RATE_HZ);
        rig.load(0, &profile);
        rig.block = block;
        rig.engine.process(&mut [&mut [], &mut []], &[]);
        rig.play_keyed([&left, &right], &[])
    });
    assert!(played[0].iter().all(|ear| peak_dbfs(&ear[9000..]) > -40.0), "the noise must be heard");
    assert!(played.iter().all(|each| *each == played[0]));
}

#[test]
fn every_type_and_slope_plays_its_response() {
    let freqs_hz = sixths_hz(300.0, 3000.0);
    for (&kind, &slope) in
        BandKind::ALL.iter().flat_map(|kind| Slope::ALL.iter().map(move |slope| (kind, slope)))
    {
        let band = band(kind, 1111.0, -7.0, 1.3).with_slope(slope);
        let [response, _] = Rig::with_tone(RATE_HZ, band).impulse_response(4096);
        let gap =
            largest_gap(&gains_db(&response, &freqs_hz, RATE_HZ), &response_db(&[band], &freqs_hz, RATE_HZ));
        assert!(gap < 0.02, "{band:?}: {gap}");
    }
}

#[test]
fn a_band_reaches_only_its_channel() {
    let tone = sine(1000.0, -20.0, 4800, RATE_HZ);
    let inverted: Vec<f32> = tone.iter().map(|sample| -sample).collect();
    // Left and right for a centred tone, then for one in opposite phase.
    let expected_db = [[6, 6, 6, 6], [6, 0, 6, 0], [0, 6, 0, 6], [6, 6, 0, 0], [0, 0, 6, 6]];
    for (channel, expected_db) in CHANNELS.into_iter().zip(expected_db) {
        let mut rig = Rig::with_tone(RATE_HZ, bell(1000.0, 6.0, 1.0));
        rig.controls.tone[0].channel = channel;
        let played = [&tone, &inverted].map(|right| rig.play_keyed([&tone, right], &[]));
        for (played, expected_db) in played.as_flattened().iter().zip(expected_db) {
            assert_near(peak_dbfs(&played[2400..]) + 20.0, expected_db.into(), 0.02);
        }
    }
}

#[test]
fn amount_gain_balance_and_banks_do_what_they_say_and_heard_describes_it() {
    let mut profile = profile_of(&[(bell(1000.0, -8.0, 1.0), Channel::All)]);
    profile.preamp_db = -2.0;
    let mut rig = Rig::new(RATE_HZ);
    rig.load(1, &profile);
    let at_1khz = |rig: &mut Rig| rig.impulse_response(2048).map(|ear| gains_db(&ear, &[1000.0], RATE_HZ)[0]);
    assert_eq!(at_1khz(&mut rig), [0.0; 2]);
    rig.controls.bank = fiteq::profile::banks::Bank::B;
    assert_near(at_1khz(&mut rig)[0], -10.0, 0.001);
    rig.controls.amount = 0.5;
    assert_near(at_1khz(&mut rig)[0], -5.0, 0.001);
    (rig.controls.output_gain_db, rig.controls.balance) = (3.0, 0.5);
    assert!(largest_gap(&at_1khz(&mut rig), &[-8.0206, -2.0]) < 0.001);

    rig.controls.tone[3] = ToneBand::new(bell(9000.0, 5.0, 0.5), Channel::Right);
    rig.controls.analog_matched = true;
    let (described, freqs_hz) = (heard(&profile, &rig.controls, RATE_HZ), sixths_hz(100.0, 20_000.0));
    for (ear, response) in [Channel::Left, Channel::Right].into_iter().zip(rig.impulse_response(2048)) {
        let described_db: Vec<f64> = described
            .response_db(ear, &freqs_hz, RATE_HZ)
            .iter()
            .map(|db| db + described.preamp_db)
            .collect();
        assert!(largest_gap(&gains_db(&response, &freqs_hz, RATE_HZ), &described_db) < 0.001);
    }
}

#[test]
fn trims_set_a_channels_level_and_delay() {
    let mut profile = profile_of(&[]);
    profile.trims = vec![Trim::new(Channel::Right, -20.0, 50.0)];
    let mut rig = Rig::new(RATE_HZ);
    rig.load(0, &profile);
    let [left, right] = rig.impulse_response(6000);
    assert_eq!(left, impulse(6000));
    assert_eq!((right[2400], right.iter().filter(|&&sample| sample != 0.0).count()), (0.1, 1));
    assert_eq!(rig.engine.tail_frames(), 2400);
}
