//! Synthetic loudspeakers with known crossovers, drivers and directivity, and rooms to put them in.

use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::path::Path;

use fiteq::filter::{Band, BandKind, Channel};
use fiteq::fit::systems::Crossing;
use fiteq::fit::{Effort, Measurement, PhaseCorrection, Progress, Recipe, Speaker, SystemRecipe};
use fiteq::measure::{Signal, from_impulse_response};
use fiteq::profile::Profile;
use fiteq::system::FittedSystem;
use realfft::RealFftPlanner;

use super::{RATE_HZ, band, bell, filtered, fit, gain_at, noise, room, uniform};

const FRAMES: usize = 24_000;
const FRAMES_A_METRE: f64 = RATE_HZ / 343.0;
/// Seats around the main one, as so many metres forward, sideways and up.
pub const SEATS_M: [[f64; 3]; 4] = [[0.0; 3], [0.1, 0.35, 0.0], [-0.1, -0.35, 0.05], [-0.3, 0.1, -0.05]];

pub fn pass(kind: BandKind, freq_hz: f64) -> Band {
    band(kind, freq_hz, 0.0, FRAC_1_SQRT_2)
}

/// What the halves of Linkwitz-Riley crossovers of 24 dB an octave add up to.
pub fn crossovers(freqs_hz: &[f64]) -> Vec<Band> {
    freqs_hz.iter().map(|&freq_hz| pass(BandKind::AllPass, freq_hz)).collect()
}

/// Adds a pulse between two samples, as a converter would pass it.
fn add_pulse(samples: &mut [f32], at: f64, height: f64) {
    const REACH: f64 = 12.0;
    for index in (at - REACH).ceil() as usize..samples.len().min((at + REACH) as usize) {
        let x = PI * (index as f64 - at);
        let sinc = if x == 0.0 { 0.95 } else { (0.95 * x).sin() / x };
        samples[index] += (height * sinc * (0.5 + 0.5 * (x / REACH).cos())) as f32;
    }
}

/// Pulses at so many milliseconds after a tenth of a second of silence, through bands.
pub fn pulses(each: &[(f64, f64)], bands: &[Band]) -> Vec<f32> {
    let mut samples = vec![0.0; FRAMES];
    each.iter().for_each(|&(time_ms, height)| add_pulse(&mut samples, 4800.0 + 48.0 * time_ms, 0.3 * height));
    filtered(&samples, bands, RATE_HZ)
}

/// A speaker with these bands in a room of six walls, by its mirror images. The same seed gives the same room.
pub fn in_a_room(seed: u64, speaker: &[Band], seat_m: [f64; 3]) -> Vec<f32> {
    let random = &mut fastrand::Rng::with_seed(seed);
    let size_m = [(4.5, 7.0), (3.5, 5.0), (2.4, 3.0)].map(|(low, high)| uniform(random, low, high));
    let source_m = [(0.7, 1.3), (0.8, 1.4), (0.9, 1.2)].map(|(low, high)| uniform(random, low, high));
    let main_m = [source_m[0] + uniform(random, 1.8, 2.6), size_m[1] * uniform(random, 0.42, 0.58), 1.1];
    let kept = uniform(random, 0.6, 0.8);
    let mut samples = vec![0.0; FRAMES];
    for image in 0..25_i32.pow(3) {
        let orders = [image % 25 - 12, image / 25 % 25 - 12, image / 625 - 12];
        let gap_m = |side: usize| {
            let within_m = if orders[side] % 2 == 0 { source_m[side] } else { size_m[side] - source_m[side] };
            f64::from(orders[side]) * size_m[side] + within_m - main_m[side] - seat_m[side]
        };
        let distance_m = (0..3).map(|side| gap_m(side).powi(2)).sum::<f64>().sqrt();
        let height = 0.6 * kept.powi(orders.iter().map(|order| order.abs()).sum()) / distance_m;
        add_pulse(&mut samples, 4800.0 + FRAMES_A_METRE * distance_m, height);
    }
    let own = [pass(BandKind::HighPass, 45.0), bell(uniform(random, 500.0, 4000.0), 3.0, 1.5)];
    let mut samples = filtered(&samples, &[&own, speaker].concat(), RATE_HZ);
    let hiss = &mut fastrand::Rng::with_seed(seed ^ seat_m[1].to_bits());
    samples.iter_mut().for_each(|sample| *sample += (2e-5 * noise(hiss)) as f32);
    samples
}

pub fn measurement_of(name: &str, samples: &[f32]) -> Measurement {
    from_impulse_response(name, Signal { samples, rate_hz: RATE_HZ }).unwrap()
}

pub fn convolved(a: &[f32], b: &[f32]) -> Vec<f32> {
    let (size, mut planner) = ((a.len() + b.len()).next_power_of_two(), RealFftPlanner::<f64>::new());
    let [mut product, other] = [a, b].map(|samples| {
        let mut padded =
            Vec::from_iter((0..size).map(|index| samples.get(index).map_or(0.0, |&it| f64::from(it))));
        let mut bins = vec![Default::default(); size / 2 + 1];
        planner.plan_fft_forward(size).process(&mut padded, &mut bins).unwrap();
        bins
    });
    product.iter_mut().zip(other).for_each(|(bin, other)| *bin *= other / size as f64);
    let mut samples = vec![0.0; size];
    planner.plan_fft_inverse(size).process(&mut product, &mut samples).unwrap();
    samples[..a.len()].iter().map(|&sample| sample as f32).collect()
}

/// A three-way pair at one seat. Each has a reflection, and the right one's comes later.
pub fn pair_responses() -> [Vec<f32>; 2] {
    let speaker =
        [crossovers(&[300.0, 2500.0]), vec![pass(BandKind::HighPass, 45.0), bell(70.0, 8.0, 4.0)]].concat();
    [2.5, 3.5].map(|later_ms| pulses(&[(0.0, 1.0), (later_ms, 0.45)], &speaker))
}

pub fn pair_recipe(phase: PhaseCorrection) -> Recipe {
    let sides = pair_responses().into_iter().zip([Channel::Left, Channel::Right]);
    let mut recipe =
        room(sides.map(|(samples, side)| measurement_of(side.label(), &samples).on(side)).collect());
    (recipe.settings.room.extras.phase, recipe.settings.effort) = (phase, Effort::Quick);
    recipe.settings.room.extras.cancel_reflection = phase == PhaseCorrection::Mixed;
    recipe
}

/// With mixed phase, it also has a canceller of its own for each side.
pub fn pair_profile(phase: PhaseCorrection) -> Profile {
    fit(&pair_recipe(phase)).0
}

/// A 2.1 system of that pair.
pub fn system_recipe(phase: PhaseCorrection) -> SystemRecipe {
    let [left, right] = pair_responses();
    let bass = pulses(&[(2.0, 20.0)], &[pass(BandKind::HighPass, 20.0), pass(BandKind::LowPass, 400.0)]);
    let speaker = |(name, samples): (&str, Vec<f32>)| Speaker::new(name, &[measurement_of(name, &samples)]);
    let mut recipe =
        SystemRecipe::new("Synthetic 2.1", [("L", left), ("R", right), ("SW1", bass)].map(speaker).into());
    (recipe.settings.crossings, recipe.settings.effort) = ([Crossing::Hz(80.0); 4], Effort::Quick);
    (recipe.extras_mut().phase, recipe.extras_mut().cancel_reflection) =
        (phase, phase == PhaseCorrection::Mixed);
    recipe
}

/// A woofer, a mid and a tweeter that differ in level, depth and polarity, each with its own colour.
pub fn drivers(seed: u64) -> [(&'static str, Vec<f32>); 3] {
    let random = &mut fastrand::Rng::with_seed(seed);
    let ways = [
        ("Woofer", 35.0, 1300.0, 400.0),
        ("Mid", 170.0, 5500.0, 1200.0),
        ("Tweeter", 1100.0, 19_000.0, 5000.0),
    ];
    ways.map(|(name, low_hz, high_hz, colour_hz)| {
        let bands = [
            band(BandKind::HighPass, low_hz * uniform(random, 0.8, 1.3), 0.0, uniform(random, 0.6, 1.0)),
            band(BandKind::LowPass, high_hz * uniform(random, 0.8, 1.2), 0.0, uniform(random, 0.7, 1.2)),
            bell(colour_hz * uniform(random, 0.6, 1.6), uniform(random, -3.0, 3.0), 1.5),
        ];
        let height = uniform(random, 0.5, 1.2) * if random.bool() { 1.0 } else { -1.0 };
        (name, pulses(&[(uniform(random, 0.0, 0.9), height)], &bands))
    })
}

pub fn active_recipe(seed: u64, lowest_hz: f64) -> SystemRecipe {
    let driver = |(name, samples): (&str, Vec<f32>)| Speaker::new(name, &[measurement_of(name, &samples)]);
    let mut recipe = SystemRecipe::new("Synthetic three-way", drivers(seed).map(driver).into());
    recipe.set_lowest_crossover(lowest_hz);
    recipe
}

/// A 2.1 system with kernels, and an active three-way pair with kernels.
pub fn systems_with_kernels() -> [FittedSystem; 2] {
    let mut active = active_recipe(1, 2000.0);
    (active.extras_mut().phase, active.settings.effort) = (PhaseCorrection::Mixed, Effort::Quick);
    let systems = [system_recipe(PhaseCorrection::Mixed), active]
        .map(|recipe| FittedSystem::fit(&recipe, &Progress::new()).unwrap().0);
    assert!(systems.iter().all(|fitted| fitted.system().fir.is_some()));
    systems
}

/// A file for each angle of a speaker that has a peak at 2 kHz and a narrow dip at 700 Hz, and beams in the treble.
pub fn write_angles(folder: &Path) {
    std::fs::create_dir_all(folder).unwrap();
    let bands = [
        pass(BandKind::HighPass, 60.0),
        pass(BandKind::HighPass, 60.0),
        bell(2000.0, 5.0, 1.5),
        bell(700.0, -8.0, 12.0),
    ];
    let on_axis = Vec::from_iter(
        (0..=240)
            .map(|step| 20.0 * 1000_f64.powf(f64::from(step) / 240.0))
            .map(|hz| (hz, 86.0 + gain_at(&bands, hz))),
    );
    for (plane, degrees) in
        ["hor", "ver"].into_iter().flat_map(|plane| (-17..=18).map(move |step| (plane, 10 * step)))
    {
        let shade_db =
            |hz: f64| (1.0 - f64::from(degrees).to_radians().cos()) * 3.0 * (1.0 + hz / 500.0).ln();
        let text: String =
            on_axis.iter().map(|(hz, db)| format!("{hz:.2} {:.3}\n", db - shade_db(*hz))).collect();
        std::fs::write(folder.join(format!("Synthetic {plane} {degrees}.txt")), text).unwrap();
    }
}
