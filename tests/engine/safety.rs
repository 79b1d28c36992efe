//! Bad samples, bands past Nyquist, silence and the tail.

use fiteq::engine::{Dynamics, Phase, ToneBand};
use fiteq::filter::{BandKind, Channel, Slope};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

#[test]
fn bad_samples_play_as_silence_and_leave_no_trace() {
    let dynamics =
        Dynamics { threshold_db: -40.0, range_db: -6.0, attack_ms: 5.0, release_ms: 50.0, sidechain: true };
    for (phase, bypass) in [(Phase::Minimum, false), (Phase::Minimum, true), (Phase::Natural, false)] {
        let play = |bad: [f32; 4]| {
            let (mut rig, mut signal) = (Rig::with_tone(RATE_HZ, bell(80.0, 6.0, 5.0)), white(1, 4000));
            (rig.controls.phase, rig.controls.bypass) = (phase, bypass);
            rig.controls.tone[0].dynamics = Some(dynamics);
            signal[1000..1004].copy_from_slice(&bad);
            rig.play_keyed([&signal; 2], &signal)
        };
        assert_eq!(play([f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX]), play([0.0; 4]));
    }
}

#[test]
fn the_largest_and_wildest_settings_give_finite_output() {
    let mut rig = Rig::new(RATE_HZ);
    let steep = band(BandKind::LowPass, 1.0, 0.0, 1000.0).with_slope(Slope::Db48);
    for wild in [steep, band(BandKind::LowShelf, 20_000.0, 60.0, 1000.0), bell(1.0, -60.0, 0.01)] {
        rig.load(0, &profile_of(&[[(wild, Channel::Left); 34], [(wild, Channel::Right); 34]].concat()));
        rig.controls.tone.fill(ToneBand::new(
            band(BandKind::HighPass, 9000.0, 0.0, 40.0).with_slope(Slope::Db48),
            Channel::All,
        ));
        for switches in [(false, false, false), (true, true, false), (true, true, true), (false, true, true)]
        {
            (rig.controls.auto_preamp, rig.controls.analog_matched, rig.controls.bypass) = switches;
            rig.controls.match_bypass = true;
            assert!(rig.play(&white(1, 2400)).concat().iter().all(|sample| sample.is_finite()));
        }
    }
}

#[test]
fn a_band_at_or_above_nyquist_is_safe() {
    let signal = white(1, 2000);
    for (&kind, freq_hz) in BandKind::ALL.iter().flat_map(|kind| [11_025.0, 20_000.0].map(|hz| (kind, hz))) {
        let [played, _] = Rig::with_tone(22_050.0, band(kind, freq_hz, -6.0206, 1.0)).play(&signal);
        let factor = match kind {
            BandKind::LowShelf => 0.5,
            BandKind::HighPass | BandKind::BandPass => 0.0,
            _ => 1.0,
        };
        assert!(played.iter().zip(&signal).all(|(played, sample)| (played - factor * sample).abs() < 1e-6));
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
        (frames, rig.monitor.take_peaks(), rig.engine.take_news())
    };
    assert_eq!(fed(false, 1.0), (vec![], [0.0; 2], false));
    assert_eq!(fed(true, 1.0), (vec![[1.0, 0.1, 0.5]; 300], [0.1; 2], true));
    assert_eq!(fed(true, 0.0), (vec![], [0.0; 2], false));
}
