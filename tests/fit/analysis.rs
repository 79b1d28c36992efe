//! Match EQ, resonance hints and collisions, on seeded noise, and what is said of a band.

use fastrand::Rng;
use fiteq::analysis::{
    AverageSpectrum, Intent, Ringing, audible_pre_ringing, collisions, effect_in_words, match_bands,
    resonance_hints,
};
use fiteq::filter::{Band, BandKind, Slope, response_db};
use fiteq::fit::{FitSettings, Progress};
use realfft::num_complex::Complex32;

use crate::support::*;

fn pink_noise(seconds: usize, seed: u64) -> Vec<f32> {
    let (length, mut random) = (seconds * RATE_HZ as usize, Rng::with_seed(seed));
    let fft = realfft::RealFftPlanner::new().plan_fft_inverse(length);
    let mut bins = fft.make_input_vec();
    for (bin, value) in bins.iter_mut().enumerate().take(length / 2).skip(5 * seconds) {
        *value =
            Complex32::new(noise(&mut random) as f32, noise(&mut random) as f32) * 0.01 / (bin as f32).sqrt();
    }
    let mut samples = fft.make_output_vec();
    fft.process(&mut bins, &mut samples).unwrap();
    samples
}

fn spectrum_of(samples: &[f32], bands: &[Band]) -> AverageSpectrum {
    let mut spectrum = AverageSpectrum::new(RATE_HZ);
    filtered(samples, bands, RATE_HZ).chunks(4000).for_each(|block| spectrum.push(0, block));
    spectrum
}

fn known_eq() -> [Band; 5] {
    let (low, high) =
        (band(BandKind::LowShelf, 110.0, 4.0, 0.7), band(BandKind::HighShelf, 9000.0, -3.0, 0.7));
    [low, bell(350.0, -3.5, 1.4), bell(1200.0, 2.5, 1.0), bell(3800.0, -5.0, 2.5), high]
}

fn match_gap_db(input: &[f32], source: &[f32]) -> f64 {
    let quieter: Vec<f32> = source.iter().map(|sample| 0.3 * sample).collect();
    let (input, reference) = (spectrum_of(input, &[]), spectrum_of(&quieter, &known_eq()));
    let found = match_bands(&input, &reference, &FitSettings::default(), &Progress::new()).unwrap();
    let freqs_hz = grid_between(40.0, 16_000.0);
    largest_gap(&response_db(&found, &freqs_hz, RATE_HZ), &response_db(&known_eq(), &freqs_hz, RATE_HZ))
}

#[test]
fn match_eq_recovers_a_known_eq_from_the_same_noise() {
    let noise = pink_noise(20, 1);
    let gap_db = match_gap_db(&noise, &noise);
    assert!(gap_db < 0.1, "{gap_db}");
}

#[test]
fn match_eq_recovers_a_known_eq_from_unrelated_noise() {
    let mut gaps_db: Vec<f64> =
        (0..9).map(|seed| match_gap_db(&pink_noise(20, seed), &pink_noise(20, 100 + seed))).collect();
    gaps_db.sort_by(f64::total_cmp);
    // In 20 s, two noises differ by chance by about 0.25 dB over the lowest octave alone.
    assert!(gaps_db[4] < 0.5 && gaps_db[8] < 1.0, "{gaps_db:?}");
}

#[test]
fn match_eq_spends_no_band_on_mending_a_misplaced_one() {
    // With these noises, adding bands one by one arrives at six.
    for seed in [0, 50] {
        let input = spectrum_of(&pink_noise(20, seed), &[]);
        let reference = spectrum_of(&pink_noise(20, 100 + seed), &known_eq());
        let found = match_bands(&input, &reference, &FitSettings::default(), &Progress::new()).unwrap();
        assert_eq!(found.len(), known_eq().len(), "{found:?}");
    }
}

#[test]
fn match_eq_finds_nothing_between_two_pink_noises_and_refuses_silence() {
    let [one, other] = [1, 2].map(|seed| spectrum_of(&pink_noise(5, seed), &[]));
    let matched = |reference| match_bands(&one, reference, &FitSettings::default(), &Progress::new());
    assert_eq!(matched(&other), Ok(vec![]));
    let silence = spectrum_of(&[0.0; 200_000], &[]);
    assert!(matched(&silence).unwrap_err().to_string().contains("less than a second of the reference"));
}

#[test]
fn hints_find_planted_resonances() {
    let (mut found, mut false_alarms, mut planted) = (0.0, 0.0, 0.0);
    for seed in 0..24 {
        let random = &mut Rng::with_seed(seed);
        let bass_hz = [&[60.0][..], &[80.0], &[60.0, 80.0], &[]][seed as usize % 4];
        let higher_hz = [uniform(random, 150.0, 1200.0), uniform(random, 2000.0, 14_000.0)];
        let resonances: Vec<Band> = bass_hz
            .iter()
            .chain(&higher_hz)
            .map(|&hz| bell(hz, uniform(random, 6.0, 12.0), uniform(random, 5.0, 12.0)))
            .collect();
        let tone = [
            band(BandKind::HighShelf, 2000.0, uniform(random, -9.0, 3.0), 0.5),
            band(BandKind::HighPass, 30.0, 0.0, 0.7),
        ];
        let hints = resonance_hints(
            &spectrum_of(&pink_noise(8, seed), &[&resonances[..], &tone].concat()),
            Intent::Neutral,
        );
        let is_hinted = |resonance: &&Band| {
            hints.iter().any(|hint| (hint.band.freq_hz() / resonance.freq_hz()).log2().abs() < 0.15)
        };
        let hits = resonances.iter().filter(is_hinted).count() as f64;
        (found, false_alarms, planted) =
            (found + hits, false_alarms + hints.len() as f64 - hits, planted + resonances.len() as f64);
    }
    let f1 = 2.0 * found / (found + false_alarms + planted);
    assert!(f1 >= 0.95, "F1 {f1}: {found} of {planted} found, {false_alarms} false");
}

#[test]
fn plain_pink_noise_and_silence_give_no_hint() {
    for seed in 0..40 {
        let spectrum = spectrum_of(&pink_noise([1, 2, 4, 8][seed as usize % 4], seed), &[]);
        assert_eq!(resonance_hints(&spectrum, Intent::Vocal), [], "seed {seed}");
    }
    assert_eq!(resonance_hints(&AverageSpectrum::new(RATE_HZ), Intent::Neutral), []);
}

#[test]
fn the_intent_ranks_the_hints_and_four_are_the_most() {
    let resonances = [(120.0, 6.0), (300.0, 9.0), (1000.0, 11.5), (3200.0, 6.0), (9000.0, 6.0)]
        .map(|(hz, db)| bell(hz, db, 6.0));
    let spectrum = spectrum_of(&pink_noise(10, 5), &resonances);
    let [neutral, vocal] = [Intent::Neutral, Intent::Vocal].map(|intent| resonance_hints(&spectrum, intent));
    assert_eq!((neutral.len(), neutral[0].label, vocal[0].label), (4, "Nasal tone", "Mud"));
    assert_near(neutral[0].band.gain_db(), -9.5, 1.5);
}

#[test]
fn each_intent_is_surer_of_a_peak_in_its_own_ranges_alone() {
    let confidences = |freq_hz: f64, intent| {
        let spectrum = spectrum_of(&pink_noise(10, 5), &[bell(freq_hz, 7.0, 6.0)]);
        [Intent::Neutral, intent].map(|intent| resonance_hints(&spectrum, intent)[0].confidence)
    };
    let cases = [
        (Intent::Vocal, 3200.0, 1.5),
        (Intent::Drums, 7500.0, 1.4),
        (Intent::Guitar, 2500.0, 1.5),
        (Intent::Master, 12_000.0, 1.2),
        (Intent::Drums, 1500.0, 1.0),
    ];
    for (intent, freq_hz, weight) in cases {
        let [neutral, weighted] = confidences(freq_hz, intent);
        assert_near(weighted / neutral, weight, 0.02);
    }
}

/// Three seconds of noise that is mostly about an octave around each frequency.
fn noise_around(freqs_hz: &[f64], gain: f32, seed: u64) -> AverageSpectrum {
    let mut sum = vec![0.0; 3 * RATE_HZ as usize];
    for &freq_hz in freqs_hz {
        let part = filtered(&pink_noise(3, seed), &[band(BandKind::BandPass, freq_hz, 0.0, 2.0); 2], RATE_HZ);
        sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += gain * part);
    }
    spectrum_of(&sum, &[])
}

#[test]
fn two_signals_collide_only_where_both_are_strong() {
    let one = noise_around(&[80.0, 600.0, 8000.0], 1.0, 1);
    let other = noise_around(&[80.0, 2200.0, 8000.0], 1.0, 2);
    let found = collisions(&one, &other);
    assert!(found.len() == 2 && found == collisions(&other, &one), "{found:?}");
    for (collision, freq_hz) in found.iter().zip([80.0, 8000.0]) {
        let (low_hz, high_hz) = collision.range_hz;
        assert!(
            (0.4..0.8).contains(&(low_hz / freq_hz)) && (1.25..2.5).contains(&(high_hz / freq_hz)),
            "{found:?}"
        );
        assert!(collision.strength > 0.7, "{found:?}");
    }
}

#[test]
fn a_collision_of_flanks_is_weaker_than_one_of_peaks() {
    let one = noise_around(&[1000.0], 1.0, 1);
    let strength = |freq_hz| collisions(&one, &noise_around(&[freq_hz], 1.0, 2))[0].strength;
    assert!(strength(1000.0) > 0.9 && strength(1800.0) < 0.7);
}

#[test]
fn nothing_collides_with_silence_or_a_noise_floor() {
    let one = noise_around(&[1000.0], 1.0, 1);
    assert_eq!(collisions(&one, &AverageSpectrum::new(RATE_HZ)), []);
    let floor = noise_around(&[1000.0], 0.01, 2);
    assert!(floor.seconds() > 2.0);
    assert_eq!(collisions(&one, &floor), []);
}

#[test]
fn only_narrow_or_steep_bands_in_the_bass_are_heard_to_pre_ring() {
    let high_pass = |freq_hz, q, slope| band(BandKind::HighPass, freq_hz, 0.0, q).with_slope(slope);
    let cases = [
        (bell(60.0, -6.0, 4.0), Some(Ringing::Narrow)),
        (band(BandKind::Notch, 50.0, 0.0, 10.0), Some(Ringing::Narrow)),
        (high_pass(80.0, 0.7, Slope::Db24), Some(Ringing::Steep)),
        (band(BandKind::LowShelf, 100.0, 6.0, 2.0), Some(Ringing::Steep)),
        (bell(60.0, -6.0, 1.0), None),
        (bell(60.0, -1.0, 4.0), None),
        (bell(2000.0, -6.0, 4.0), None),
        (high_pass(80.0, 0.7, Slope::Db12), None),
        (high_pass(80.0, 4.0, Slope::Db6), None),
        (band(BandKind::LowShelf, 100.0, 6.0, 0.7), None),
        (band(BandKind::AllPass, 60.0, 0.0, 4.0), None),
    ];
    for (band, ringing) in cases {
        assert_eq!(audible_pre_ringing(&band), ringing, "{band:?}");
    }
}

#[test]
fn a_band_is_described_by_the_range_that_it_acts_on() {
    let cases = [
        (bell(180.0, 3.0, 1.0), "This boost thickens a thin sound."),
        (band(BandKind::LowShelf, 180.0, 3.0, 0.7), "This boost makes kick and bass heavier."),
        (band(BandKind::LowPass, 8000.0, 6.0, 0.7), "This cut darkens the sound and hides hiss."),
        (bell(4000.0, 0.0, 1.0), "A cut here is easier on the ears. A boost brings the sound closer."),
        (band(BandKind::BandPass, 1000.0, 0.0, 1.0), "It keeps little but the high mids."),
    ];
    for (band, words) in cases {
        assert_eq!(effect_in_words(&band), words);
    }
}
