//! Linear phase, mixed phase and all-pass bands. Each correction is played by the engine, and then measured.

use std::f64::consts::TAU;

use fiteq::engine::{Phase, render};
use fiteq::filter::{Band, BandKind, Channel};
use fiteq::fit::{Effort, Measurement, PhaseCorrection, Progress, Recipe};
use fiteq::profile::Profile;
use fiteq::system::System;

use crate::support::signal::{gains_db, peak_dbfs, sixths_hz, transform};
use crate::support::speakers::*;
use crate::support::*;
use crate::systems::fit_system;

/// Where the pulse stands, so that what looks ahead has room.
const AHEAD: usize = 20_000;

pub fn played(profile: &Profile, samples: &[f32]) -> Vec<f32> {
    render(&System::from_profile(profile, RATE_HZ), Phase::Minimum, vec![samples.into()]).unwrap().remove(0)
}

fn pulse_through(bands: &[Band]) -> Vec<f32> {
    filtered(&Vec::from_iter((0..3 * AHEAD).map(|index| f32::from(index == AHEAD))), bands, RATE_HZ)
}

/// From 100 Hz to 5 kHz, after the pulse's own time.
fn delays_ms(samples: &[f32]) -> Vec<f64> {
    let at = |hz: f64| {
        let turn = transform(samples, hz + 0.1, RATE_HZ) / transform(samples, hz - 0.1, RATE_HZ);
        -1000.0 * turn.arg() / (0.2 * TAU) - AHEAD as f64 / 48.0
    };
    sixths_hz(100.0, 5000.0).into_iter().map(at).collect()
}

fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

/// Its bells and shelves have minimum phase, so what is left without them is all of its excess phase.
fn without_bells(profile: &Profile) -> Profile {
    let mut rest = profile.clone();
    rest.bands.retain(|band| band.band.kind() == BandKind::AllPass);
    rest
}

fn recipe_for(seats: Vec<Measurement>, phase: PhaseCorrection) -> Recipe {
    let mut recipe = room(seats);
    (recipe.settings.room.extras.phase, recipe.settings.effort) = (phase, Effort::Quick);
    recipe
}

fn seats_in(seed: u64, speaker: &[Band]) -> Vec<Measurement> {
    SEATS_M.map(|seat_m| measurement_of("seat", &in_a_room(seed, speaker, seat_m))).into()
}

fn pre_ringing_db(samples: &[f32]) -> f64 {
    let peak_db = peak_dbfs(samples);
    let peak = samples.iter().position(|&sample| peak_dbfs(&[sample]) == peak_db).unwrap();
    peak_dbfs(&samples[..peak - 240]) - peak_db
}

/// The share of the excess group delay that is gone, and what rings ahead at a seat 30 cm from the main one.
fn judged(profile: &Profile, seed: u64, speaker: &[Band]) -> (f64, f64) {
    let before = pulse_through(speaker);
    let taken = 1.0 - rms(&delays_ms(&played(&without_bells(profile), &before))) / rms(&delays_ms(&before));
    let ringing_db = pre_ringing_db(&played(profile, &in_a_room(seed, speaker, [0.26, -0.15, 0.0])));
    println!("room {seed}: {:.1} % taken, {ringing_db:.1} dB ahead", 100.0 * taken);
    (taken, ringing_db)
}

#[test]
fn mixed_phase_takes_away_four_fifths_of_a_crossovers_delay_and_rings_ahead_at_no_other_seat() {
    let steep = [0.5412, 1.3066].map(|q| band(BandKind::AllPass, 1500.0, 0.0, q)).into();
    let speakers = [
        crossovers(&[2000.0]),
        crossovers(&[300.0, 2500.0]),
        crossovers(&[150.0, 1200.0]),
        steep,
        crossovers(&[500.0, 3500.0]),
    ];
    let (mut least, mut loudest_db) = (1.0_f64, f64::MIN);
    for (seed, speaker) in (0..20).zip(speakers.iter().cycle()) {
        let (profile, _) = fit(&recipe_for(seats_in(seed, speaker), PhaseCorrection::Mixed));
        let (taken, ringing_db) = judged(&profile, seed, speaker);
        (least, loudest_db) = (least.min(taken), loudest_db.max(ringing_db));
    }
    assert!(least >= 0.8 && loudest_db < -50.0, "{least} and {loudest_db} dB");
}

#[test]
fn noise_55_db_under_the_peak_does_not_hide_a_crossover() {
    let steep = |freq_hz: f64| [0.5412, 1.3066].map(|q| band(BandKind::AllPass, freq_hz, 0.0, q));
    let speakers =
        [crossovers(&[120.0, 2200.0]), [steep(400.0), steep(2800.0)].concat(), crossovers(&[700.0])];
    for (seed, speaker) in (20..26).zip(speakers.iter().cycle()) {
        let hiss = &mut fastrand::Rng::with_seed(seed);
        let noisy = SEATS_M.map(|seat_m| {
            let mut samples = in_a_room(seed, speaker, seat_m);
            let size = 10_f64.powf((peak_dbfs(&samples) - 55.0) / 20.0);
            samples.iter_mut().for_each(|sample| *sample += (size * noise(hiss)) as f32);
            measurement_of("seat", &samples)
        });
        let (profile, _) = fit(&recipe_for(noisy.into(), PhaseCorrection::Mixed));
        let (taken, ringing_db) = judged(&profile, seed, speaker);
        assert!(taken >= 0.8 && ringing_db < -50.0);
    }
}

#[test]
fn what_the_seats_do_not_share_is_left_alone() {
    let without_crossover = seats_in(1, &[]);
    let disagreeing = [300.0, 900.0, 2700.0]
        .map(|hz| measurement_of("seat", &pulses(&[(0.0, 1.0)], &crossovers(&[hz]))))
        .into();
    for seats in [without_crossover, disagreeing] {
        let (profile, report) = fit(&recipe_for(seats, PhaseCorrection::Mixed));
        assert!(
            profile.fir.is_none() && report.warnings.concat().contains("agree on no excess phase"),
            "{:?}",
            profile.fir
        );
    }
}

#[test]
fn a_correction_that_would_ring_past_the_limit_is_left_out() {
    let seats =
        [110.0, 135.0].map(|hz| measurement_of("seat", &pulses(&[(0.0, 1.0)], &crossovers(&[hz, 2000.0]))));
    let latency_ms = |limit_db: f64| {
        let mut recipe = recipe_for(seats.to_vec(), PhaseCorrection::Mixed);
        recipe.settings.room.extras.pre_ringing_db = limit_db;
        let (profile, report) = fit(&recipe);
        (profile.fir.unwrap().latency_ms(), report.warnings.concat().contains("would ring ahead"))
    };
    let (loose, strict) = (latency_ms(40.0), latency_ms(85.0));
    assert!(loose.0 > 10.0 && !loose.1 && strict.0 < 3.0 && strict.1, "{loose:?} {strict:?}");
}

#[test]
fn linear_phase_keeps_the_magnitude_and_delays_every_frequency_alike() {
    let recipe =
        |phase| recipe_for(vec![with_bands(&[bell(150.0, 9.0, 2.0), bell(1500.0, 5.0, 1.0)])], phase);
    let [minimum, linear] = [PhaseCorrection::Minimum, PhaseCorrection::Linear]
        .map(|phase| played(&fit(&recipe(phase)).0, &pulse_through(&[])));
    let freqs_hz = sixths_hz(20.0, 20_000.0);
    assert!(
        largest_gap(&gains_db(&minimum, &freqs_hz, RATE_HZ), &gains_db(&linear, &freqs_hz, RATE_HZ)) < 0.06
    );
    assert!(rms(&delays_ms(&minimum)) > 0.3 && rms(&delays_ms(&linear)) < 0.003);
}

#[test]
fn all_pass_bands_even_out_the_delay_with_no_kernel() {
    let speaker = crossovers(&[1200.0]);
    let recipe = recipe_for(seats_in(2, &speaker), PhaseCorrection::AllPass);
    let (profile, _) = fit(&recipe);
    let unevenness_ms = |samples: &[f32]| {
        let delays_ms = delays_ms(samples);
        let mean_ms = delays_ms.iter().sum::<f64>() / delays_ms.len() as f64;
        rms(&Vec::from_iter(delays_ms.iter().map(|delay_ms| delay_ms - mean_ms)))
    };
    let before = pulse_through(&speaker);
    let share = unevenness_ms(&played(&without_bells(&profile), &before)) / unevenness_ms(&before);
    println!("all-pass bands leave {share:.2} of the unevenness");
    assert!(profile.fir.is_none() && share < 0.5);
    let (again, _) = Profile::refit(&recipe, &profile.bands, &Progress::new()).unwrap();
    assert_eq!(without_bells(&again).bands, without_bells(&profile).bands, "a refit does not double them");
}

#[test]
fn a_system_gets_kernels_that_keep_its_inputs_bass_in_step() {
    let mut recipe = system_recipe(PhaseCorrection::Mixed);
    recipe.extras_mut().cancel_reflection = false;
    let (fitted, _) = fit_system(&recipe);
    let kernels = Vec::from_iter(
        fitted
            .system()
            .kernels()
            .iter()
            .map(|kernel| Vec::from_iter(kernel.taps.iter().map(|&tap| tap as f32))),
    );
    assert!(kernels.len() == 3 && kernels[0] == kernels[1]);
    assert!(
        (transform(&kernels[0], 50.0, RATE_HZ) / transform(&kernels[2], 50.0, RATE_HZ)).arg().abs() < 0.6
    );
    for channel in fitted.time_report(&recipe).unwrap().channels {
        assert!(
            channel.group_delay_ms.after < 0.7 * channel.group_delay_ms.before,
            "{:?}",
            channel.group_delay_ms
        );
    }
    assert!(
        fit_system(fiteq::system::FittedSystem::from_document(&fitted.to_document()).unwrap().recipe()).0
            == fitted
    );
}

#[test]
fn it_is_all_off_unless_asked_for_and_curves_are_refused_by_name() {
    let plain = pair_profile(PhaseCorrection::Minimum);
    assert!(plain.fir.is_none() && !plain.to_document().contains("impulse"));
    let error =
        Profile::fit(&recipe_for(vec![with_bands(&[])], PhaseCorrection::Mixed), &[], &Progress::new())
            .unwrap_err();
    assert!(error.to_string().contains("\"synthetic\" is only a curve"), "{error}");
    let mixed = pair_profile(PhaseCorrection::Mixed);
    let opened = Profile::from_document(&mixed.to_document()).unwrap();
    assert!(opened == mixed && fit(opened.recipe.as_ref().unwrap()).0.fir == mixed.fir);
    assert_ne!(
        mixed.response_db(Channel::Left, &[200.0], RATE_HZ),
        mixed.response_db(Channel::Right, &[200.0], RATE_HZ)
    );
}

mod shared {
    use super::*;

    #[test]
    #[ignore = "needs ../shared/data"]
    fn on_real_responses_mixed_phase_leaves_the_magnitude_alone() {
        let (freqs_hz, mut count) = (sixths_hz(20.0, 20_000.0), 0);
        for (name, seats) in
            crate::support::shared::real_speakers().into_iter().filter(|(name, _)| !name.starts_with("rooms"))
        {
            let recipe = recipe_for(seats.clone(), PhaseCorrection::Mixed);
            let plain = fit(&recipe_for(seats, PhaseCorrection::Minimum)).0;
            let Ok(unchanged) = plain.time_report(&recipe) else { continue };
            let (mixed, _) = fit(&recipe);
            let [plain_db, mixed_db] = [&plain, &mixed]
                .map(|profile| gains_db(&played(profile, &pulse_through(&[])), &freqs_hz, RATE_HZ));
            let (moved_db, timing) =
                (largest_gap(&plain_db, &mixed_db), mixed.time_report(&recipe).unwrap().channels.remove(0));
            println!(
                "{name}, {} seats: {:?} ms ahead, moved {moved_db:.3} dB, delay {:.2} -> {:.2} (bands alone {:.2}) ms, ahead {:.0} -> {:.0} dB",
                recipe.measurements.len(),
                mixed.fir.as_ref().map(|fir| fir.latency_ms()),
                timing.group_delay_ms.before,
                timing.group_delay_ms.after,
                unchanged.channels[0].group_delay_ms.after,
                timing.pre_ringing_db.before,
                timing.pre_ringing_db.after
            );
            assert!(moved_db < 0.5);
            count += usize::from(mixed.fir.is_some());
        }
        assert!(count >= 5, "only {count} got a kernel");
    }
}
