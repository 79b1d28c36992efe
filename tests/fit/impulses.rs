//! What is told from a synthetic impulse response or recording, beyond its curve.

use fastrand::Rng;
use fiteq::filter::{BandKind, Channel, Slope};
use fiteq::fit::Measurement;
use fiteq::measure::{MeasureError, Signal, Sweep, from_impulse_response, from_recording};

use crate::support::room::{DECAY_S, DISTANCES, convolved, response, responses};
use crate::support::*;

fn signal(samples: &[f32]) -> Signal<'_> {
    Signal { samples, rate_hz: RATE_HZ }
}

fn measure(samples: &[f32]) -> Result<Measurement, MeasureError> {
    from_impulse_response("seat", signal(samples))
}

fn sweep(seconds: f64) -> Vec<f32> {
    let mut sweep = Sweep::default();
    sweep.seconds = seconds;
    sweep.samples().unwrap()
}

fn with_noise(samples: &[f32], size: f64, random: &mut Rng) -> Vec<f32> {
    samples.iter().map(|sample| sample + (size * noise(random)) as f32).collect()
}

/// A full-range speaker or a subwoofer, with modes that may ring for long.
fn any_response(random: &mut Rng) -> Vec<f32> {
    let mut colour = Vec::from([(); 3].map(|()| {
        bell(uniform(random, 35.0, 200.0), uniform(random, 5.0, 18.0), uniform(random, 3.0, 12.0))
    }));
    if random.bool() {
        colour
            .push(band(BandKind::LowPass, uniform(random, 100.0, 200.0), 0.0, 0.707).with_slope(Slope::Db24));
    }
    response(random.u64(..), random.usize(100..2000), &colour)
}

#[test]
fn no_knock_makes_a_recording_an_impulse_response_and_no_ringing_makes_that_a_recording() {
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let room = any_response(random);
        let padded = [&room[..], &vec![0.0; random.usize(..100_000)]].concat();
        let rumble = filtered(
            &with_noise(&vec![0.0; padded.len()], 3e-4, random),
            &[band(BandKind::LowPass, 150.0, 0.0, 0.707)],
            RATE_HZ,
        );
        let noisy: Vec<f32> = padded.iter().zip(rumble).map(|(sample, rumble)| sample + rumble).collect();
        assert_eq!(measure(&noisy).err(), None, "seed {seed}");

        let quiet: Vec<f32> =
            convolved(&sweep(uniform(random, 2.0, 6.0)), &room).iter().map(|x| 0.03 * x).collect();
        let mut recording = with_noise(&quiet, 1e-5, random);
        let (start, knock) = (random.usize(..recording.len() - 24_000), any_response(random));
        let gain = 0.9 / knock.iter().fold(0.0, |top, sample| sample.abs().max(top));
        recording[start..].iter_mut().zip(knock).for_each(|(sample, knock)| *sample += gain * knock);
        assert_eq!(measure(&recording).err(), Some(MeasureError::NotAnImpulse), "seed {seed}");
    }
    let mut hiss = with_noise(&[0.0; 240_000], 0.01, &mut Rng::with_seed(1));
    hiss[5000] = 0.9;
    assert_eq!(measure(&hiss).err(), Some(MeasureError::NotAnImpulse));
}

#[test]
fn a_dropout_is_found_wherever_it_does_harm() {
    type Fault = fn(&mut Vec<f32>, usize);
    let faults: [Fault; 3] = [
        |samples, at| samples[at..at + 512].fill(0.0),
        |samples, at| drop(samples.drain(at..at + 256)),
        |samples, at| drop(samples.splice(at..at, samples[at - 256..at].to_vec())),
    ];
    let (played, [room, _], mut unnoticed) = (sweep(3.0), responses(), Vec::new());
    for seed in 0..24 {
        let random = &mut Rng::with_seed(seed);
        let (fault, at, is_in_playback) =
            (faults[seed as usize % 3], random.usize(65_000..160_000), seed % 2 == 0);
        let mut sent = played.clone();
        if is_in_playback {
            fault(&mut sent, at);
        }
        let mut recording = with_noise(&convolved(&sent, &room), 1e-3, random);
        if !is_in_playback {
            fault(&mut recording, at);
        }
        match from_recording("seat", signal(&recording), signal(&played)) {
            Err(MeasureError::Dropout { time_s }) => assert_near(time_s, at as f64 / RATE_HZ, 0.1),
            Err(MeasureError::LostSamples) => assert_eq!(seed % 3, 1),
            // A repeat in the top octaves hardly clicks. It may pass, since it spoils neither the delay nor the fit.
            Ok(measured) if seed % 3 == 2 && at > 145_000 => {
                assert_near(measured.arrival_ms.unwrap(), DISTANCES[0] as f64 / 48.0, 0.02);
                let smoothed = |measured| {
                    crate::support::room(vec![measured])
                        .preview()
                        .unwrap()
                        .channels
                        .remove(0)
                        .curves
                        .error_smoothed
                };
                assert!(
                    largest_gap(&smoothed(measured)[100..], &smoothed(measure(&room).unwrap())[100..]) < 1.0
                );
            }
            other => unnoticed.push((seed, at, other.err())),
        }
    }
    assert_eq!(unnoticed, []);
}

fn warnings(pair: [&[f32]; 2]) -> String {
    let sides = pair.into_iter().zip([Channel::Left, Channel::Right]);
    room(sides.map(|(samples, side)| measure(samples).unwrap().on(side)).collect())
        .preview()
        .unwrap()
        .warnings
        .join("\n")
}

#[test]
fn opposite_polarity_is_told_at_any_distance_and_like_polarity_is_not() {
    for seed in 0..10 {
        let random = &mut Rng::with_seed(seed);
        // A crossover turns the phase, in both speakers alike.
        let crossover = band(BandKind::AllPass, uniform(random, 500.0, 4000.0), 0.0, 0.707);
        let [left, right] = [(); 2].map(|()| response(random.u64(..), random.usize(200..900), &[crossover]));
        let [inverted_left, inverted_right] =
            [&left, &right].map(|side| Vec::from_iter(side.iter().map(|x| -x)));
        assert!(warnings([&left, &inverted_right]).contains("polarity"), "seed {seed}");
        assert!(
            !(warnings([&left, &right]) + &warnings([&inverted_left, &inverted_right])).contains("polarity")
        );
    }
}

#[test]
fn the_decay_time_is_measured_under_noise_and_sets_the_schroeder_frequency() {
    for (seed, noise_size) in [(1, 0.0), (2, 1e-5), (3, 5e-5)] {
        let noisy = with_noise(&response(seed, 300, &[]), noise_size, &mut Rng::with_seed(seed));
        let mut recipe = room(vec![measure(&noisy).unwrap()]);
        let decay = recipe.decay();
        for octave_hz in [500.0, 1000.0, 2000.0, 4000.0, 8000.0] {
            assert_near(decay.at_s(octave_hz).unwrap(), DECAY_S, 0.05);
        }
        recipe.settings.room.volume_m3 = Some(35.0);
        assert_near(recipe.preview().unwrap().channels[0].schroeder_hz.unwrap(), 200.0, 10.0);
        recipe.settings.room.decay_s = Some(1.4);
        assert_near(recipe.preview().unwrap().channels[0].schroeder_hz.unwrap(), 400.0, 1e-6);
    }
}

#[test]
fn no_decay_time_is_made_up_where_there_is_no_room_or_too_little_of_it() {
    let whole = response(1, 300, &[]);
    let dry = filtered(&crate::support::signal::impulse(24_000), &[bell(900.0, 6.0, 2.0)], RATE_HZ);
    for samples in [&dry, &whole[..3000], &with_noise(&whole, 1.5e-3, &mut Rng::with_seed(1))] {
        assert_eq!(room(vec![measure(samples).unwrap()]).decay().in_the_mids_s(), None);
    }
}
