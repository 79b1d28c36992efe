//! The linear and natural phase modes.

use std::f64::consts::TAU;

use fiteq::engine::{LinearLength, Phase, ToneBand};
use fiteq::filter::{BandKind, Channel, response_db};
use fiteq::profile::Profile;
use realfft::num_complex::Complex64;

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

/// Checks the linear response's symmetry and peak, and returns its largest gap to minimum phase.
fn linear_gap_db(profile: &Profile, rate_hz: f64) -> f64 {
    let mut rig = Rig::new(rate_hz);
    rig.load(0, &profile.at_rate(rate_hz));
    let [minimum, _] = rig.impulse_response(2 * rate_hz as usize);
    rig.controls.phase = Phase::Linear;
    let [linear, _] = rig.impulse_response(rate_hz as usize);
    let latency = rig.engine.stereo.latency_frames();
    assert_eq!((0..linear.len()).max_by(|&a, &b| linear[a].abs().total_cmp(&linear[b].abs())), Some(latency));
    assert!((1..=latency).all(|i| (linear[latency - i] - linear[latency + i]).abs() < 1e-6));
    assert!(linear[rig.engine.tail_frames() + 1..].iter().all(|sample| sample.abs() < 1e-7));
    let freqs_hz = [sixths_hz(30.0, 20_000.0), (31..45).map(f64::from).collect()].concat();
    largest_gap(&gains_db(&linear, &freqs_hz, rate_hz), &gains_db(&minimum, &freqs_hz, rate_hz))
}

#[test]
fn linear_phase_is_symmetric_and_as_minimum_phase_in_level() {
    let mut profile = fit(&fiteq::examples::over_ear()).0;
    profile.bands.extend(profile_of(&[(bell(32.0, 4.0, 3.0), Channel::All)]).bands);
    for rate_hz in [44_100.0, 48_000.0, 96_000.0, 192_000.0] {
        let gap = linear_gap_db(&profile, rate_hz);
        assert!(gap < 0.1, "{gap} dB at {rate_hz} Hz");
    }
}

#[test]
fn each_linear_length_has_its_latency_and_holds_a_band_at_its_lowest_frequency() {
    for (length, latency) in LinearLength::ALL.into_iter().zip([16_896, 8704, 4608, 2560, 1536]) {
        let gap_db = |band: fiteq::filter::Band, rate_hz: f64| {
            let mut rig = Rig::with_tone(rate_hz, band);
            (rig.controls.phase, rig.controls.linear_length) = (Phase::Linear, length);
            let ([response, _], reported) =
                (rig.impulse_response(rate_hz as usize), rig.engine.stereo.latency_frames());
            assert!(rate_hz != RATE_HZ || reported == latency);
            assert!((1..=reported).all(|i| (response[reported - i] - response[reported + i]).abs() < 1e-6));
            let freqs_hz = sixths_hz(band.freq_hz() / 4.0, band.freq_hz() * 4.0);
            largest_gap(&gains_db(&response, &freqs_hz, rate_hz), &response_db(&[band], &freqs_hz, rate_hz))
        };
        for (gain_db, rate_hz) in [(12.0, RATE_HZ), (-12.0, RATE_HZ), (-12.0, 96_000.0)] {
            let gap = gap_db(bell(length.lowest_hz(), gain_db, 2.0), rate_hz);
            assert!(gap < 0.1, "{length:?}, {gain_db} dB: {gap} dB");
        }
        assert!(
            gap_db(bell(length.lowest_hz() / 4.0, -12.0, 2.0), RATE_HZ) > 1.0,
            "{length:?} holds more than it says"
        );
    }
}

#[test]
fn natural_phase_follows_the_analog_filter_with_a_short_latency() {
    for band in [bell(16_000.0, 6.0, 1.0), band(BandKind::LowPass, 9000.0, 0.0, 1.0), bell(30.0, -9.0, 4.0)] {
        let mut rig = Rig::with_tone(RATE_HZ, band);
        rig.controls.phase = Phase::Natural;
        let [response, _] = rig.impulse_response(40_000);
        let latency = rig.engine.stereo.latency_frames();
        assert!(latency <= 256);
        for freq_hz in sixths_hz(20.0, 20_000.0) {
            let undelay = Complex64::from_polar(1.0, TAU * freq_hz * latency as f64 / RATE_HZ);
            let analog = band.sections(20e6)[0].response_at(freq_hz, 20e6);
            let ratio = transform(&response, freq_hz, RATE_HZ) * undelay / analog;
            assert!((ratio - 1.0).norm() < 0.01, "{band:?} at {freq_hz} Hz: {ratio}");
        }
    }
}

#[test]
fn natural_phase_routes_channels_as_minimum_phase_does() {
    let random = &mut fastrand::Rng::with_seed(1);
    let (left, right) = (white(1, 6000), white(2, 6000));
    let mut rig = Rig::new(RATE_HZ);
    rig.load(0, &profile_of(&CHANNELS.map(|channel| (fitted_band(random), channel))));
    let minimum = rig.play_keyed([&left, &right], &[]);
    rig.controls.phase = Phase::Natural;
    rig.engine.reset();
    let natural = rig.play_keyed([&left, &right], &[]);
    for (minimum, natural) in minimum.iter().zip(&natural) {
        assert!(peak_dbfs(&minimum[5000..]) > -40.0, "the noise must be heard");
        assert!(
            minimum
                .iter()
                .zip(&natural[rig.engine.stereo.latency_frames()..])
                .all(|(a, b)| (a - b).abs() < 1e-4)
        );
    }
}

#[test]
fn bypass_is_delayed_to_match_and_exact() {
    for phase in [Phase::Natural, Phase::Linear] {
        let (mut rig, signal) = (Rig::with_tone(RATE_HZ, bell(500.0, 6.0, 1.0)), white(1, 48_000));
        (rig.controls.phase, rig.controls.output_gain_db) = (phase, -6.0);
        rig.play(&signal);
        rig.controls.bypass = true;
        let ([played, _], latency) = (rig.play(&signal), rig.engine.stereo.latency_frames());
        assert_eq!(played[24_000..], signal[24_000 - latency..48_000 - latency]);
    }
}

#[test]
fn offline_renders_repeat_exactly() {
    let render = || {
        let mut rig = Rig::new(RATE_HZ);
        rig.controls.phase = Phase::Linear;
        let step = |step: u32| {
            rig.controls.tone[0] =
                ToneBand::new(bell(200.0 + 50.0 * f64::from(step), 6.0, 2.0), Channel::All);
            rig.play(&white(step.into(), 1500))
        };
        (0..20).map(step).collect::<Vec<_>>()
    };
    let first = render();
    assert!(peak_dbfs(&first[19][0]) > -20.0 && first == render());
}

#[test]
fn the_design_thread_delivers_the_newest_setting() {
    let (mut rig, tone) = (Rig::in_mode(RATE_HZ, false), sine(1000.0, 0.0, 4800, RATE_HZ));
    rig.play(&tone);
    rig.controls.phase = Phase::Natural;
    for gain_db in [-3.0, -6.0, -9.0, -12.0] {
        rig.controls.tone[0] = ToneBand::new(bell(1000.0, gain_db, 1.0), Channel::All);
        rig.play(&tone);
    }
    rig.wait_for(&tone, -12.0);
}

mod shared {
    use super::*;

    #[test]
    #[ignore = "needs ../shared/data"]
    fn linear_phase_is_within_a_tenth_of_a_db_for_real_fits() {
        for (name, profile) in crate::support::shared::headphone_fits(44_100.0) {
            for rate_hz in [44_100.0, 48_000.0, 96_000.0, 192_000.0] {
                let gap = linear_gap_db(&profile, rate_hz);
                assert!(gap < 0.1, "{name}: {gap} dB at {rate_hz} Hz");
            }
        }
    }
}
