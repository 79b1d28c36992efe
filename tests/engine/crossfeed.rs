//! Crossfeed, and the mono, side and swap checks.

use fiteq::engine::StereoCheck;
use fiteq::filter::{Channel, Crossfeed};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

const LEVELS: [Crossfeed; 3] = [Crossfeed::Light, Crossfeed::Medium, Crossfeed::Strong];

/// What each ear gets of an impulse on the left.
fn paths(rig: &mut Rig) -> [Vec<f32>; 2] {
    rig.play_keyed([&impulse(4000), &[0.0; 4000]], &[])
}

fn feeding(crossfeed: Crossfeed, rate_hz: f64) -> Rig {
    let mut rig = Rig::new(rate_hz);
    rig.controls.crossfeed = crossfeed;
    rig
}

#[test]
fn the_other_ear_gets_the_bass_at_the_stated_level_and_corner_and_no_sound_gets_louder() {
    for crossfeed in LEVELS {
        let ((corner_hz, level_db), mut rig) =
            (crossfeed.corner_and_level().unwrap(), feeding(crossfeed, RATE_HZ));
        let [direct, across] = paths(&mut rig);
        let [direct_db, across_db] =
            [&direct, &across].map(|path| gains_db(path, &[0.0, corner_hz], RATE_HZ));
        assert_near(direct_db[0] - across_db[0], level_db, 0.001);
        assert_near(across_db[0] - across_db[1], 3.0, 0.02);
        for sign in [1.0, -1.0] {
            let both: Vec<f32> =
                direct.iter().zip(&across).map(|(direct, across)| direct + sign * across).collect();
            assert!(
                gains_db(&both, &sixths_hz(10.0, 24_000.0), RATE_HZ).iter().all(|&gain_db| gain_db < 0.001)
            );
        }
        assert!(peak_dbfs(&across[rig.engine.tail_frames()..]) < -120.0);
    }
}

#[test]
fn it_comes_ahead_of_each_ears_correction() {
    let (cut, mut rig) = (bell(300.0, -9.0, 1.0), feeding(Crossfeed::Strong, RATE_HZ));
    let [direct, across] = paths(&mut rig);
    rig.load(0, &profile_of(&[(cut, Channel::Right)]));
    rig.engine.reset();
    for (played, wanted) in paths(&mut rig).iter().zip([direct, filtered(&across, &[cut], RATE_HZ)]) {
        assert!(played.iter().zip(wanted).all(|(played, wanted)| (played - wanted).abs() < 1e-6));
    }
}

#[test]
fn each_check_plays_what_it_says_and_bypass_ends_it() {
    let cases = [
        (StereoCheck::Mono, [0.375, 0.375]),
        (StereoCheck::Side, [0.125, 0.125]),
        (StereoCheck::Swap, [0.25, 0.5]),
        (StereoCheck::Stereo, [0.5, 0.25]),
    ];
    let mut rig = Rig::new(RATE_HZ);
    for (check, wanted) in cases {
        for (bypass, wanted) in [(false, wanted), (true, [0.5, 0.25])] {
            (rig.controls.check, rig.controls.bypass) = (check, bypass);
            assert_eq!(rig.play_keyed([&[0.5; 4000], &[0.25; 4000]], &[]).map(|ear| ear[3999]), wanted);
        }
    }
}

#[cfg(target_os = "linux")]
mod hosts {
    #![allow(unsafe_code, reason = "this is libbs2b's C interface")]

    use std::ffi::{c_int, c_void};

    use super::*;

    /// The same paths, as libbs2b plays them.
    fn paths_of_bs2b(crossfeed: Crossfeed, rate_hz: f64) -> [Vec<f32>; 2] {
        let (corner_hz, level_db) = crossfeed.corner_and_level().unwrap();
        let mut frames = vec![[0.0_f64; 2]; 4000];
        frames[0][0] = 1.0;
        // SAFETY: each function is called as bs2b.h declares it, and `frames` has as many as it is told.
        unsafe {
            let library = libloading::Library::new("libbs2b.so.0").expect("libbs2b0 is not installed");
            let state = library.get::<unsafe extern "C" fn() -> *mut c_void>(b"bs2b_open").unwrap()();
            type Set = unsafe extern "C" fn(*mut c_void, u32);
            library.get::<Set>(b"bs2b_set_srate").unwrap()(state, rate_hz as u32);
            library.get::<Set>(b"bs2b_set_level").unwrap()(
                state,
                corner_hz as u32 | ((10.0 * level_db) as u32) << 16,
            );
            type Feed = unsafe extern "C" fn(*mut c_void, *mut [f64; 2], c_int);
            library.get::<Feed>(b"bs2b_cross_feed_d").unwrap()(state, frames.as_mut_ptr(), 4000);
            library.get::<unsafe extern "C" fn(*mut c_void)>(b"bs2b_close").unwrap()(state);
        }
        [0, 1].map(|ear| frames.iter().map(|frame| frame[ear] as f32).collect())
    }

    #[test]
    #[ignore = "needs libbs2b"]
    fn both_paths_are_those_of_libbs2b() {
        for (crossfeed, rate_hz) in
            LEVELS.into_iter().flat_map(|level| [44_100.0, 48_000.0, 192_000.0].map(|hz| (level, hz)))
        {
            let freqs_hz = sixths_hz(20.0, 20_000.0);
            for (ours, theirs) in
                paths(&mut feeding(crossfeed, rate_hz)).iter().zip(paths_of_bs2b(crossfeed, rate_hz))
            {
                let gap =
                    largest_gap(&gains_db(ours, &freqs_hz, rate_hz), &gains_db(&theirs, &freqs_hz, rate_hz));
                println!("{gap:.5} dB: {crossfeed:?} at {rate_hz} Hz");
                assert!(gap < 0.2, "{crossfeed:?} at {rate_hz} Hz: {gap} dB");
            }
        }
    }
}
