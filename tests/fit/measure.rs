//! Measuring from synthetic recordings.

use fiteq::filter::{Band, BandKind, response_db};
use fiteq::fit::Measurement;
use fiteq::measure::{MeasureError, Signal, Sweep, from_impulse_response, from_recording};

use crate::support::*;

fn speaker() -> [Band; 4] {
    [
        band(BandKind::HighPass, 40.0, 0.0, 0.7),
        bell(63.0, 9.0, 6.0),
        bell(900.0, -5.0, 2.0),
        band(BandKind::HighShelf, 6000.0, -4.0, 0.7),
    ]
}

fn sweep(rate_hz: f64) -> Vec<f32> {
    let mut sweep = Sweep::default();
    (sweep.rate_hz, sweep.seconds) = (rate_hz, 3.0);
    sweep.samples().unwrap()
}

/// Through the speaker, delayed, with noise at −60 dBFS.
fn recorded(played: &[f32], delay: usize, rate_hz: f64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(delay as u64);
    let delayed = filtered(&[&vec![0.0; delay], played].concat(), &speaker(), rate_hz);
    delayed.iter().map(|sample| sample + 1e-3 * noise(&mut random) as f32).collect()
}

fn signal(samples: &[f32], rate_hz: f64) -> Signal<'_> {
    Signal { samples, rate_hz }
}

#[track_caller]
fn assert_is_the_speaker(measurement: &Measurement, delay: usize, rate_hz: f64) {
    let freqs_hz = grid_between(25.0, 19_000.0);
    let found_db: Vec<f64> = freqs_hz.iter().map(|&hz| measurement.curve().level_at(hz)).collect();
    let gap_db = largest_gap(&found_db, &response_db(&speaker(), &freqs_hz, rate_hz));
    assert!(gap_db < 0.2, "{gap_db} dB at {rate_hz} Hz");
    assert_near(measurement.arrival_ms.unwrap() * rate_hz / 1000.0, delay as f64, 1.0);
}

#[test]
fn a_known_filter_and_delay_are_recovered_from_a_noisy_sweep() {
    for (rate_hz, delay) in [(44_100.0, 0), (48_000.0, 371), (96_000.0, 20_011)] {
        let played = sweep(rate_hz);
        let found = from_recording(
            "seat",
            signal(&recorded(&played, delay, rate_hz), rate_hz),
            signal(&played, rate_hz),
        );
        assert_is_the_speaker(&found.unwrap(), delay, rate_hz);
    }
}

#[test]
fn an_impulse_response_is_windowed_around_its_onset() {
    let mut pulse = vec![0.0; 96_000];
    // A door slams long after the response has died away.
    (pulse[12_345], pulse[90_000]) = (-1.0, 0.3);
    let found = from_impulse_response("seat", signal(&filtered(&pulse, &speaker(), RATE_HZ), RATE_HZ));
    assert_is_the_speaker(&found.unwrap(), 12_345, RATE_HZ);
}

#[test]
fn the_onset_is_the_direct_sound_even_when_a_reflection_is_louder() {
    let mut pulse = vec![0.0; 4800];
    (pulse[480], pulse[700]) = (0.6, 1.0);
    assert_eq!(from_impulse_response("seat", signal(&pulse, RATE_HZ)).unwrap().arrival_ms, Some(10.0));
}

#[test]
fn a_reverberant_room_is_not_taken_for_a_spoilt_recording() {
    let (played, mut random) = (sweep(RATE_HZ), fastrand::Rng::with_seed(2));
    let mut recording = vec![0.0; played.len()];
    for echo in 0..400 {
        let delay = if echo == 0 { 300 } else { random.usize(400..20_000) };
        let gain =
            if echo == 0 { 0.1 } else { 0.04 * (-(delay as f64) / 9000.0).exp() * noise(&mut random) } as f32;
        recording[delay..].iter_mut().zip(&played).for_each(|(sum, sample)| *sum += gain * sample);
    }
    let found = from_recording("hall", signal(&recording, RATE_HZ), signal(&played, RATE_HZ)).unwrap();
    assert_near(found.arrival_ms.unwrap(), 6.25, 0.02);
}

#[test]
fn a_spoilt_recording_says_what_is_wrong() {
    let played = sweep(RATE_HZ);
    let good = recorded(&played, 100, RATE_HZ);
    let error = |samples: &[f32], rate_hz| {
        from_recording("seat", signal(samples, rate_hz), signal(&played, RATE_HZ)).unwrap_err()
    };
    let changed = |change: &dyn Fn(f32) -> f32| good.iter().map(|&sample| change(sample)).collect::<Vec<_>>();
    assert_eq!(error(&changed(&|sample| (sample * 5.0).clamp(-1.0, 1.0)), RATE_HZ), MeasureError::Clipped);
    assert_eq!(error(&changed(&|sample| sample.min(0.15)), RATE_HZ), MeasureError::Clipped);
    assert_eq!(error(&changed(&|_| 0.0), RATE_HZ), MeasureError::Silent);
    assert_eq!(error(&[], RATE_HZ), MeasureError::Silent);
    assert_eq!(error(&changed(&|_| f32::NAN), RATE_HZ), MeasureError::Damaged);
    assert_eq!(error(&recorded(&vec![0.0; played.len()], 1, RATE_HZ), RATE_HZ), MeasureError::NoSweep);
    assert_eq!(error(&good[..140_000], RATE_HZ), MeasureError::Incomplete);
    assert_eq!(error(&good[60_000..], RATE_HZ), MeasureError::Incomplete);
    assert!(matches!(error(&good, 44_100.0), MeasureError::RateMismatch { .. }));
    let too_fast = recorded(&sweep(44_100.0), 100, RATE_HZ);
    assert_eq!(error(&too_fast, RATE_HZ), MeasureError::WrongSpeed { speed: 48.0 / 44.1 });
    assert_eq!(from_impulse_response("seat", signal(&good, RATE_HZ)), Err(MeasureError::NotAnImpulse));
}
