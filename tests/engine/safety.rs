//! Bad samples, wild settings, bands past Nyquist, silence and the tail.
//!
//! The output stage turns NaN into zero, so a filter that is stuck on NaN gives finite output for
//! ever. These tests therefore listen for a tone at its right level.

use fiteq::engine::{Controls, Dynamics, Phase, ToneBand};
use fiteq::filter::{Band, BandKind, Channel, Slope};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

const PHASES: [Phase; 3] = [Phase::Minimum, Phase::Natural, Phase::Linear];
const TONE_DB: f64 = -20.0;
/// The tone is far enough above the threshold to get the whole cut.
const CUT: Dynamics =
    Dynamics { threshold_db: -40.0, range_db: -4.0, attack_ms: 5.0, release_ms: 50.0, sidechain: false };

/// Long enough for a change to be heard through the latency of linear phase.
fn tone() -> Vec<f32> {
    sine(1000.0, TONE_DB, 48_000, RATE_HZ)
}

/// Checks the last tenth of a second of both ears.
#[track_caller]
fn assert_ends_at(played: &[Vec<f32>; 2], level_db: f64, case: &str) {
    for ear in played {
        let heard_db = peak_dbfs(&ear[ear.len() - 4800..]);
        assert!((heard_db - level_db).abs() < 0.05, "{case}: {heard_db} dBFS, not {level_db}");
    }
}

/// Goes to a profile, a static band and a dynamic band, and returns the level that they give the tone.
/// There is no reset, since that would clear a stuck filter.
fn return_to_ordinary_settings(rig: &mut Rig) -> f64 {
    rig.load(0, &profile_of(&[(bell(1000.0, -9.0, 1.0), Channel::All)]));
    rig.controls = Controls { phase: rig.controls.phase, auto_preamp: false, ..Controls::default() };
    rig.controls.tone[0] =
        ToneBand { dynamics: Some(CUT), ..ToneBand::new(bell(1000.0, 6.0, 1.0), Channel::All) };
    TONE_DB - 9.0 + 6.0 + CUT.range_db
}

/// As many of the band as a profile holds, and the sharpest filter in every tone band.
fn go_wild(rig: &mut Rig, wild: Band) {
    rig.load(0, &profile_of(&[[(wild, Channel::Left); 34], [(wild, Channel::Right); 34]].concat()));
    let sharp = band(BandKind::HighPass, 9000.0, 0.0, 40.0).with_slope(Slope::Db48);
    rig.controls.tone.fill(ToneBand::new(sharp, Channel::All));
    rig.controls.match_bypass = true;
}

fn wild_bands() -> [Band; 3] {
    let steep = band(BandKind::LowPass, 1.0, 0.0, 1000.0).with_slope(Slope::Db48);
    [steep, band(BandKind::LowShelf, 20_000.0, 60.0, 1000.0), bell(1.0, -60.0, 0.01)]
}

/// Plays noise for longer than any latency. Whatever comes out, it is finite and at most +120 dBFS.
#[track_caller]
fn play_noise(rig: &mut Rig) {
    assert!(peak_dbfs(&rig.play(&white(1, 24_000)).concat()) <= 120.0);
}

#[test]
fn bad_samples_play_as_silence_and_the_sound_comes_back() {
    let keyed = Dynamics { sidechain: true, ..CUT };
    let cases = [(None, false, 6.0), (Some(CUT), false, 2.0), (Some(keyed), false, 2.0), (None, true, 0.0)];
    for phase in PHASES {
        for (dynamics, bypass, gain_db) in cases {
            let play = |bad: [f32; 4]| {
                let (mut rig, mut signal) = (Rig::with_tone(RATE_HZ, bell(1000.0, 6.0, 5.0)), tone());
                (rig.controls.phase, rig.controls.bypass) = (phase, bypass);
                rig.controls.tone[0].dynamics = dynamics;
                signal[1000..1004].copy_from_slice(&bad);
                rig.play_keyed([&signal; 2], &signal)
            };
            let played = play([f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX]);
            let case = format!("{phase:?}, {dynamics:?}, bypass {bypass}");
            assert_ends_at(&played, TONE_DB + gain_db, &case);
            assert!(played == play([0.0; 4]), "{case}: the bad samples left a trace");
        }
    }
}

#[test]
fn the_sound_comes_back_after_the_loudest_input() {
    for phase in PHASES {
        let mut rig = Rig::new(RATE_HZ);
        rig.controls.phase = phase;
        let level_db = return_to_ordinary_settings(&mut rig);
        assert!(peak_dbfs(&rig.play(&sine(1000.0, 119.9, 24_000, RATE_HZ))[0]) > 100.0);
        assert_ends_at(&rig.play(&tone()), level_db, &format!("{phase:?}"));
    }
}

#[test]
fn the_sound_comes_back_after_the_largest_and_wildest_settings() {
    let all_switches = [(false, false, false), (true, true, false), (true, true, true), (false, true, true)];
    for phase in PHASES {
        let mut rig = Rig::new(RATE_HZ);
        rig.controls.phase = phase;
        for wild in wild_bands() {
            for switches in all_switches {
                go_wild(&mut rig, wild);
                (rig.controls.auto_preamp, rig.controls.analog_matched, rig.controls.bypass) = switches;
                play_noise(&mut rig);
                let level_db = return_to_ordinary_settings(&mut rig);
                assert_ends_at(&rig.play(&tone()), level_db, &format!("{phase:?}, {wild:?}, {switches:?}"));
            }
        }
    }
}

#[test]
fn the_sound_comes_back_after_wild_settings_follow_one_another_in_real_time() {
    for phase in PHASES {
        let mut rig = Rig::in_mode(RATE_HZ, false);
        rig.controls.phase = phase;
        for wild in wild_bands() {
            for auto_preamp in [true, false] {
                go_wild(&mut rig, wild);
                rig.controls.auto_preamp = auto_preamp;
                play_noise(&mut rig);
            }
        }
        let level_db = return_to_ordinary_settings(&mut rig);
        rig.wait_for(&tone()[..4800], level_db);
    }
}

#[test]
fn the_sound_comes_back_after_the_wildest_dynamics() {
    let fastest = Dynamics { threshold_db: -80.0, attack_ms: 1.0, release_ms: 10.0, ..CUT };
    let bands = [
        bell(1000.0, 24.0, 0.1),
        band(BandKind::LowShelf, 22_000.0, 24.0, 40.0),
        band(BandKind::HighShelf, 10.0, -24.0, 40.0),
    ];
    for phase in PHASES {
        let mut rig = Rig::new(RATE_HZ);
        rig.controls.phase = phase;
        for band in bands {
            for range_db in [24.0, -24.0] {
                let dynamics = Some(Dynamics { range_db, ..fastest });
                rig.controls.tone.fill(ToneBand { dynamics, ..ToneBand::new(band, Channel::All) });
                play_noise(&mut rig);
                let level_db = return_to_ordinary_settings(&mut rig);
                assert_ends_at(&rig.play(&tone()), level_db, &format!("{phase:?}, {band:?}, {range_db} dB"));
            }
        }
    }
}

#[test]
fn a_band_at_or_above_nyquist_is_a_plain_gain() {
    let (signal, silence) = (white(1, 2000), [0.0; 2000]);
    for (&kind, freq_hz) in BandKind::ALL.iter().flat_map(|kind| [11_025.0, 20_000.0].map(|hz| (kind, hz))) {
        let factor = match kind {
            BandKind::LowShelf => 0.5,
            BandKind::HighPass | BandKind::BandPass => 0.0,
            _ => 1.0,
        };
        // On mid, a gain of zero leaves the side's half of the signal, where NaN would leave nothing.
        for (channel, factor) in [(Channel::All, factor), (Channel::Mid, (factor + 1.0) / 2.0)] {
            let mut rig = Rig::with_tone(22_050.0, band(kind, freq_hz, -6.0206, 1.0));
            rig.controls.tone[0].channel = channel;
            let [played, _] = rig.play_keyed([&signal, &silence], &[]);
            assert!(
                played.iter().zip(&signal).all(|(played, sample)| (played - factor * sample).abs() < 1e-6),
                "{kind:?} at {freq_hz} Hz on {channel:?}"
            );
        }
    }
}

#[test]
fn the_tail_is_as_long_as_reported_and_ends_in_true_silence() {
    let mut rig = Rig::with_tone(RATE_HZ, bell(60.0, 12.0, 4.0));
    rig.play(&sine(60.0, -12.0, 48_000, RATE_HZ));
    let (tail, [played, _]) = (rig.engine.tail_frames(), rig.play(&vec![0.0; 240_000]));
    assert!(peak_dbfs(&played[tail..]) < -119.0 && peak_dbfs(&played[tail / 2..]) > -70.0);
    assert!(played.iter().all(|sample| *sample == 0.0 || sample.is_normal()));
    assert!(played[200_000..].iter().all(|sample| *sample == 0.0));
    assert_ends_at(&rig.play(&sine(60.0, -12.0, 48_000, RATE_HZ)), 0.0, "after the silence");
}

#[test]
fn the_floating_point_mode_is_put_back() {
    Rig::new(RATE_HZ).play(&[0.5; 16]);
    assert!(std::hint::black_box(f32::MIN_POSITIVE) / 4.0 > 0.0);
}

#[test]
fn the_monitor_is_fed_only_while_someone_listens() {
    let mut rig = Rig::new(RATE_HZ);
    rig.controls.output_gain_db = -20.0;
    let mut fed = |is_listening, level: f32| {
        rig.monitor.set_listening(is_listening);
        rig.play_keyed([&[level; 300]; 2], &[level / 2.0; 300]);
        let mut frames = Vec::new();
        rig.monitor.drain(|frame| frames.push([frame.input, frame.output, frame.sidechain]));
        (frames, rig.monitor.take_peaks(), rig.engine.stereo.take_news())
    };
    assert_eq!(fed(false, 1.0), (vec![], [0.0; 2], false));
    assert_eq!(fed(true, 1.0), (vec![[1.0, 0.1, 0.5]; 300], [0.1; 2], true));
    assert_eq!(fed(true, 0.0), (vec![], [0.0; 2], false));
}
