//! Builders and measures that the tests share.
#![allow(dead_code, reason = "each test program uses a part")]

pub mod greedy;
pub mod room;
pub mod shared;
pub mod signal;
pub mod speakers;

use fiteq::curve::{Curve, standard_grid_hz};
use fiteq::filter::{Band, BandKind, Channel, response_db};
use fiteq::fit::{BuiltInTarget, Measurement, Mode, Progress, Recipe, Report, Target};
use fiteq::profile::Profile;
use proptest::test_runner::{Config, RngSeed};

pub const RATE_HZ: f64 = 48_000.0;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn band(kind: BandKind, freq_hz: f64, gain_db: f64, q: f64) -> Band {
    Band::new(kind, freq_hz, gain_db, q).unwrap()
}

pub fn bell(freq_hz: f64, gain_db: f64, q: f64) -> Band {
    band(BandKind::Bell, freq_hz, gain_db, q)
}

pub fn gain_at(bands: &[Band], freq_hz: f64) -> f64 {
    response_db(bands, &[freq_hz], RATE_HZ)[0]
}

pub fn measured(level_db_at: impl Fn(f64) -> f64) -> Measurement {
    Measurement::new("synthetic", Curve::from_fn(level_db_at).unwrap())
}

/// How a made-up headphone differs from its target: in the bass, in broad colour, and by treble resonances.
pub fn synthetic_error(seed: u64) -> Measurement {
    let random = &mut fastrand::Rng::with_seed(seed);
    let mut bands = vec![
        band(BandKind::LowShelf, uniform(random, 40.0, 150.0), uniform(random, -8.0, 5.0), 0.6),
        band(BandKind::HighShelf, uniform(random, 11_000.0, 15_000.0), uniform(random, -8.0, 10.0), 0.9),
    ];
    for (freq_hz, q) in
        [(200.0, 0.7), (1100.0, 1.5), (2500.0, 2.0), (4200.0, 4.0), (6000.0, 5.0), (9000.0, 2.0)]
    {
        bands.push(bell(freq_hz * uniform(random, 0.8, 1.25), uniform(random, -6.0, 6.0), q));
    }
    measured(|hz| 80.0 + gain_at(&bands, hz))
}

pub fn between(low_hz: f64, high_hz: f64, level_db_at: impl Fn(f64) -> f64) -> Measurement {
    let freqs_hz = (0..=200).map(|step| low_hz * (high_hz / low_hz).powf(f64::from(step) / 200.0));
    Measurement::new("short", Curve::new(freqs_hz.map(|hz| (hz, level_db_at(hz)))).unwrap())
}

pub fn against_flat(measurements: Vec<Measurement>) -> Recipe {
    Recipe::new(measurements, Target::BuiltIn(BuiltInTarget::Flat))
}

pub fn room(measurements: Vec<Measurement>) -> Recipe {
    let mut recipe = against_flat(measurements);
    recipe.settings.mode = Mode::Room;
    recipe
}

/// A speaker that is flat but for these bands.
pub fn with_bands(bands: &[Band]) -> Measurement {
    measured(|hz| 75.0 + gain_at(bands, hz))
}

#[track_caller]
pub fn fit(recipe: &Recipe) -> (Profile, Report) {
    Profile::fit(recipe, &[], &Progress::new()).unwrap()
}

#[track_caller]
pub fn fitted_bands(recipe: &Recipe) -> Vec<Band> {
    fit(recipe).0.bands_on(Channel::Left)
}

/// The value at the grid point nearest to a frequency.
pub fn at(levels_db: &[f64], freq_hz: f64) -> f64 {
    levels_db[standard_grid_hz().partition_point(|&hz| hz * 1.005 < freq_hz)]
}

pub fn grid_between(low_hz: f64, high_hz: f64) -> Vec<f64> {
    standard_grid_hz().iter().copied().filter(|hz| (low_hz..=high_hz).contains(hz)).collect()
}

pub fn largest_gap(a: &[f64], b: &[f64]) -> f64 {
    assert!(a.len() == b.len() && !a.is_empty() && a.iter().chain(b).all(|value| value.is_finite()));
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}

pub fn uniform(random: &mut fastrand::Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

/// Unit variance, and close to normal.
pub fn noise(random: &mut fastrand::Rng) -> f64 {
    ((0..4).map(|_| random.f64()).sum::<f64>() - 2.0) * 3f64.sqrt()
}

/// Runs samples through bands in direct form I, apart from the engine's code.
pub fn filtered(samples: &[f32], bands: &[Band], rate_hz: f64) -> Vec<f32> {
    let mut samples: Vec<f64> = samples.iter().map(|&sample| sample.into()).collect();
    for c in bands.iter().flat_map(|band| band.sections(rate_hz)) {
        let (mut x, mut y) = ([0.0; 2], [0.0; 2]);
        for sample in &mut samples {
            let out = c.b0 * *sample + c.b1 * x[0] + c.b2 * x[1] - c.a1 * y[0] - c.a2 * y[1] + 1e-30;
            (x, y, *sample) = ([*sample, x[0]], [out, y[0]], out);
        }
    }
    samples.into_iter().map(|sample| sample as f32).collect()
}
