//! The automatic preamp and the loudness of matched bypass.

use fiteq::engine::{Controls, Dynamics, Phase, ToneBand, heard};
use fiteq::filter::{BandKind, Channel};

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

#[test]
fn the_preamp_is_the_true_peak_of_profile_and_tone_bands() {
    let random = &mut fastrand::Rng::with_seed(1);
    for round in 0..400 {
        let rate_hz = [44_100.0, 48_000.0, 192_000.0][round % 3];
        let channels = &CHANNELS[..[1, 3, 5, 1][round % 4]];
        let bands: Vec<_> =
            (0..round % 33).map(|_| (fitted_band(random), *random.choice(channels).unwrap())).collect();
        let mut controls = Controls::default();
        for tone in &mut controls.tone[..round % 5] {
            *tone = ToneBand::new(any_band(random), *random.choice(channels).unwrap());
        }
        let heard = heard(&profile_of(&bands), &controls, rate_hz);
        let top_db = heard.peak_db(rate_hz) + heard.preamp_db;
        assert!(
            top_db < 0.005 && (top_db > -0.015 || heard.preamp_db == 0.0),
            "{top_db} dB under {} dB with {:?}",
            heard.preamp_db,
            controls.tone[0]
        );
    }
}

#[test]
fn without_auto_preamp_a_fit_has_none_and_an_import_keeps_its_own() {
    let mut profile = profile_of(&[(bell(1000.0, 6.0, 1.0), Channel::All)]);
    profile.preamp_db = -4.0;
    let preamps_db = |profile: &_| {
        [true, false].map(|auto_preamp| {
            heard(profile, &Controls { auto_preamp, ..Controls::default() }, RATE_HZ).preamp_db
        })
    };
    assert_eq!(preamps_db(&profile), [-6.0, -4.0]);
    profile.preamp_is_automatic = true;
    assert_eq!(preamps_db(&profile), [-6.0, 0.0]);
}

#[test]
fn the_preamp_covers_a_dynamic_boost() {
    let dynamics =
        Dynamics { threshold_db: -30.0, range_db: 5.0, attack_ms: 10.0, release_ms: 100.0, sidechain: false };
    let mut controls = Controls::default();
    controls.tone[0] =
        ToneBand { dynamics: Some(dynamics), ..ToneBand::new(bell(500.0, 2.0, 1.0), Channel::All) };
    assert_eq!(heard(&profile_of(&[]), &controls, RATE_HZ).preamp_db, -7.0);
}

/// The loudness of pink noise through a rig, as a K-weighted meter has it.
fn loudness_db(rig: &mut Rig) -> f64 {
    let weighting = [band(BandKind::HighPass, 38.0, 0.0, 0.5), band(BandKind::HighShelf, 1500.0, 4.0, 0.707)];
    // Tones evenly spaced in octaves stand in for pink noise.
    let tones: Vec<_> =
        sixths_hz(21.0, 15_000.0).iter().map(|&hz| sine(hz, -40.0, 48_000, RATE_HZ)).collect();
    let pink: Vec<f32> = (0..48_000).map(|i| tones.iter().map(|tone| tone[i]).sum()).collect();
    let weighted = filtered(&rig.play(&pink)[0], &weighting, RATE_HZ);
    10.0 * weighted[4800..].iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>().log10()
}

#[test]
fn with_auto_gain_tone_bands_keep_the_loudness_in_every_phase_mode() {
    let bands = [bell(3000.0, 5.0, 2.0), bell(1000.0, -9.0, 0.3), band(BandKind::LowPass, 800.0, 0.0, 0.7)];
    for (band, phase) in bands.into_iter().zip([Phase::Minimum, Phase::Natural, Phase::Minimum]) {
        let mut rig = Rig::new(RATE_HZ);
        rig.controls.phase = phase;
        let plain_db = loudness_db(&mut rig);
        rig.controls.tone[0] = ToneBand::new(band, Channel::All);
        assert!(loudness_db(&mut rig) < plain_db - 3.0);
        rig.controls.auto_gain = true;
        assert_near(loudness_db(&mut rig), plain_db, 0.3);
    }
}

#[test]
fn auto_gain_keeps_the_profiles_room_and_makes_up_for_no_more_than_12_db() {
    let mut controls = Controls { auto_gain: true, ..Controls::default() };
    let profile = profile_of(&[(bell(1000.0, 6.0, 1.0), Channel::All)]);
    assert_eq!(heard(&profile, &controls, RATE_HZ).preamp_db, -6.0);
    controls.tone[0] = ToneBand::new(band(BandKind::LowPass, 10.0, 0.0, 0.7), Channel::All);
    assert_eq!(heard(&profile, &controls, RATE_HZ).preamp_db, 6.0);
}

#[test]
fn matched_bypass_is_as_loud_as_the_eq() {
    let mut rig = Rig::new(RATE_HZ);
    let bands = [band(BandKind::LowShelf, 105.0, 9.0, 0.7), bell(3000.0, -5.0, 0.7)];
    rig.load(0, &profile_of(&bands.map(|band| (band, Channel::All))));
    let [with_eq, matched, plain] = [(false, true), (true, true), (true, false)].map(|switches| {
        (rig.controls.bypass, rig.controls.match_bypass) = switches;
        loudness_db(&mut rig)
    });
    assert_near(matched, with_eq, 0.3);
    assert!(plain - with_eq > 5.0);
}
