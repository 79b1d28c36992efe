//! Synthetic systems, and the check that a program plays every route of one as `fiteq render` does.
#![allow(dead_code, reason = "each test program uses a part")]

use std::f64::consts::TAU;
use std::process::Command;

use fiteq::examples::Shoebox;
use fiteq::fit::systems::{Crossing, CrossoverKind};
use fiteq::fit::{Effort, Progress};
use fiteq::formats::{Audio, read_wav};
use fiteq::system::FittedSystem;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

pub const FIVE_ONE: [&str; 6] = ["L", "R", "C", "SW1", "SL", "SR"];
pub const SEVEN_ONE_FOUR: [&str; 12] =
    ["L", "R", "C", "SW1", "BL", "BR", "SL", "SR", "TFL", "TFR", "TBL", "TBR"];
/// The test signal repeats at this interval, so any stretch of this length holds all of it.
pub const PERIOD: usize = 32_768;
/// A route is compared down to this far below its own peak.
const COMPARED_DB: f64 = 30.0;

/// The front and the other speakers get different crossovers, so that the subwoofers play several feeds.
pub fn system_of(names: &[&str], crossover_kind: CrossoverKind) -> FittedSystem {
    let mut recipe = Shoebox::new(3).system(names, 1);
    recipe.settings.crossings = [70.0, 100.0, 100.0, 120.0].map(Crossing::Hz);
    (recipe.settings.crossover_kind, recipe.settings.effort) = (crossover_kind, Effort::Quick);
    recipe.name = "A \"name\" } ] # \\\nPreamp: 20 dB".into();
    FittedSystem::fit(&recipe, &Progress::new()).unwrap().0
}

/// Two of 5.1. In the second, the subwoofer and the speakers have opposite polarities.
pub fn five_ones() -> [FittedSystem; 2] {
    let systems = [CrossoverKind::Lr24, CrossoverKind::Bw12].map(|kind| system_of(&FIVE_ONE, kind));
    assert!(systems.iter().flat_map(|fitted| &fitted.system().outputs).any(|output| output.is_inverted));
    systems
}

/// The `profiles` field of a saved state, with flat profiles and these systems in banks A and B.
pub fn banks_with(systems: [Option<&FittedSystem>; 2]) -> String {
    let flat = fiteq::profile::Profile::default().to_document();
    let [a, b] = systems.map(|system| system.map_or("null".into(), FittedSystem::to_document));
    format!(r#"{{"fiteq_state":6,"slots":[{flat},{flat}],"systems":[{{"playing":{a}}},{{"playing":{b}}}]}}"#)
}

/// No two inputs share a tone, so one run shows every route.
fn tone_bins(input: usize, inputs: usize) -> Vec<usize> {
    let near = (0..100).map(|step| 14.0 * 950_f64.powf(f64::from(step) / 99.0));
    let mut bins = Vec::from_iter(near.map(|bin| (bin / inputs as f64).ceil() as usize * inputs + input));
    bins.dedup();
    bins
}

/// Mostly bass, since the noise of 32-bit filters lies there.
fn amplitude(bin: usize) -> f64 {
    0.03 * (14.0 / bin as f64).max(0.03)
}

/// One channel for each input.
pub fn signal(inputs: usize, periods: usize) -> Vec<Vec<f32>> {
    let channel =
        |input: usize| signal_through(inputs, |own, _| f64::from(own == input).into()).repeat(periods);
    (0..inputs).map(channel).collect()
}

fn spectrum_of_last_period(samples: &[f32]) -> Vec<Complex64> {
    let forward = RealFftPlanner::new().plan_fft_forward(PERIOD);
    let mut samples =
        Vec::from_iter(samples[samples.len() - PERIOD..].iter().map(|&sample| f64::from(sample)));
    let mut bins = forward.make_output_vec();
    forward.process(&mut samples, &mut bins).unwrap();
    bins.iter().map(|bin| bin * 2.0 / PERIOD as f64).collect()
}

/// One period of an output, for [`signal`]. `response` gives its gain and phase for an input and a frequency.
pub fn signal_through(inputs: usize, response: impl Fn(usize, f64) -> Complex64) -> Vec<f32> {
    let inverse = RealFftPlanner::new().plan_fft_inverse(PERIOD);
    let (mut bins, mut samples) = (inverse.make_input_vec(), inverse.make_output_vec());
    for input in 0..inputs {
        for bin in tone_bins(input, inputs) {
            let tone = Complex64::from_polar(amplitude(bin) / 2.0, (bin * bin) as f64);
            bins[bin] = tone * response(input, bin as f64 * 48_000.0 / PERIOD as f64);
        }
    }
    inverse.process(&mut bins, &mut samples).unwrap();
    samples.iter().map(|&sample| sample as f32).collect()
}

/// An output's gain and phase at each tone of one input, from its last period of [`signal`].
pub fn path_of(played: &[f32], input: usize, inputs: usize) -> Vec<Complex64> {
    let [played, sent] = [played, &signal(inputs, 1)[input]].map(spectrum_of_last_period);
    tone_bins(input, inputs).into_iter().map(|bin| played[bin] / sent[bin]).collect()
}

/// Three periods of each output.
pub fn rendered(fitted: &FittedSystem) -> Vec<Vec<f32>> {
    let folder = tempfile::tempdir().unwrap();
    let sound = Audio::new(48_000, signal(fitted.system().inputs.len(), 4));
    std::fs::write(folder.path().join("in.wav"), sound.to_wav().unwrap()).unwrap();
    std::fs::write(folder.path().join("system.fiteq"), fitted.to_document()).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_fiteq"));
    command.args(["render", "in.wav", "out.wav", "--preset", "system.fiteq"]).current_dir(&folder);
    assert!(command.status().unwrap().success());
    // A kernel looks ahead, so the end of a render lacks what would have followed.
    read_wav(&folder.path().join("out.wav"))
        .unwrap()
        .channels
        .iter()
        .map(|output| output[..3 * PERIOD].into())
        .collect()
}

/// By how many frames a recording that starts anywhere must be turned to the left, to be in time.
pub fn offset_of(recorded: &[f32], wanted: &[f32]) -> usize {
    let (own, other) = (spectrum_of_last_period(recorded), spectrum_of_last_period(wanted));
    let mut product =
        Vec::from_iter((0..own.len()).map(|bin| own[bin] * other[bin].conj() * bin.pow(2) as f64));
    [0, PERIOD / 2].into_iter().for_each(|bin| product[bin] = Complex64::ZERO);
    let mut likeness = vec![0.0; PERIOD];
    RealFftPlanner::new().plan_fft_inverse(PERIOD).process(&mut product, &mut likeness).unwrap();
    (0..PERIOD).max_by(|&a, &b| likeness[a].total_cmp(&likeness[b])).unwrap()
}

/// The last period of each output, as if it had no latency.
pub fn earlier_by(latency_frames: usize, played: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let mut periods = Vec::from_iter(played.iter().map(|output| output[output.len() - PERIOD..].to_vec()));
    periods.iter_mut().for_each(|period| period.rotate_left(latency_frames));
    periods
}

pub fn kernel_latency_frames(fitted: &FittedSystem) -> usize {
    fitted.system().kernels().first().map_or(0, |kernel| kernel.latency_frames)
}

/// `played` has each output, and ends with a whole period of [`signal`]. Every route must be within 0.1 dB and one
/// sample, and where there is no route there must be no sound.
#[track_caller]
pub fn assert_plays_every_route(program: &str, fitted: &FittedSystem, played: &[Vec<f32>]) {
    let (system, rendered) = (fitted.system(), rendered(fitted));
    assert!(played.len() == system.outputs.len() && rendered.len() == played.len());
    let (mut worst_db, mut worst_frames) = (0.0_f64, 0.0_f64);
    for (output, (played, rendered)) in played.iter().zip(&rendered).enumerate() {
        let (played, rendered) = (spectrum_of_last_period(played), spectrum_of_last_period(rendered));
        for input in 0..system.inputs.len() {
            let name = format!("{program}, from {} to {}", system.inputs[input], system.outputs[output].name);
            let gain_db =
                |spectrum: &[Complex64], bin: usize| 20.0 * (spectrum[bin].norm() / amplitude(bin)).log10();
            let mut bins = tone_bins(input, system.inputs.len());
            if !system.routes.iter().any(|route| (route.input, route.output) == (input, output)) {
                assert!(
                    bins.iter().all(|&bin| gain_db(&played, bin) < -70.0),
                    "{name}: there is no such route"
                );
                continue;
            }
            let peak_db = bins.iter().map(|&bin| gain_db(&rendered, bin)).fold(f64::MIN, f64::max);
            bins.retain(|&bin| gain_db(&rendered, bin) > peak_db - COMPARED_DB);
            let miss_db = |&bin: &usize| (gain_db(&played, bin) - gain_db(&rendered, bin)).abs();
            let miss_db = bins.iter().map(miss_db).max_by(f64::total_cmp).unwrap();
            // The delay that explains the differences in phase best, with the louder tones counting more.
            let radians_a_frame = |bin: usize| TAU * bin as f64 / PERIOD as f64;
            let weighted = |value: &dyn Fn(usize) -> f64| -> f64 {
                let weight =
                    |bin: usize| (rendered[bin].norm() / amplitude(bin)).powi(2) * radians_a_frame(bin);
                bins.iter().map(|&bin| weight(bin) * value(bin)).sum()
            };
            let turn = |bin: usize| (played[bin] / rendered[bin]).arg();
            let late_frames = -weighted(&turn) / weighted(&radians_a_frame);
            let is_a_delay =
                bins.iter().all(|&bin| (turn(bin) + late_frames * radians_a_frame(bin)).abs() < 0.05);
            assert!(
                bins.len() >= 3 && miss_db <= 0.1 && late_frames.abs() <= 1.0 && is_a_delay,
                "{name}: {miss_db} dB and {late_frames} samples at {} tones",
                bins.len()
            );
            (worst_db, worst_frames) = (worst_db.max(miss_db), worst_frames.max(late_frames.abs()));
        }
    }
    println!(
        "{program} misses by {worst_db:.4} dB and {worst_frames:.3} samples on {} routes",
        system.routes.len()
    );
}
