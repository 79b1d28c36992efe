//! The built plugin's whole process call, through CLAP and with the editor closed, beside LSP's
//! equalizer and a plain scalar loop. Noise at 48 kHz. Words after `--` run only the parts that they name.

mod automation;
#[path = "../../tests/support/host.rs"]
mod host;
mod lsp;
mod rack;
#[path = "../../tests/support/routes.rs"]
mod routes;
mod studio;
#[path = "../../tests/support/mod.rs"]
mod support;

use std::hint::black_box;
use std::time::Instant;

use clack_host::prelude::PluginEntry;
use fiteq::engine::ScalarCascade;
use fiteq::examples::Shoebox;
use fiteq::filter::{Band, Channel};
use fiteq::fit::systems::Crossing;
use fiteq::fit::{PhaseCorrection, Progress};
use fiteq::profile::{Profile, ProfileBand};
use fiteq::system::FittedSystem;
use host::{Host, MAX_BLOCK, built_entry, load_entry, select_layout, state_of, state_with};
use lsp::Lsp;
use rack::Rack;
use support::signal::white;
use support::{RATE_HZ, bell, filtered};

const ROUNDS: usize = 400;
const ROUND_FRAMES: usize = 65_536;

/// Processes `ROUND_FRAMES` frames.
type Job<'a> = Box<dyn FnMut() + 'a>;

/// Each job's time for a frame. They take turns and the best round counts, so that whatever else
/// the machine is doing affects them alike.
fn ns_per_frame<const N: usize>(jobs: [Job; N]) -> [f64; N] {
    ns_per_frame_in(ROUNDS, jobs)
}

fn ns_per_frame_in<const N: usize>(rounds: usize, mut jobs: [Job; N]) -> [f64; N] {
    let mut best = [f64::MAX; N];
    for _ in 0..rounds {
        for (job, best) in jobs.iter_mut().zip(&mut best) {
            // The first run brings the job back into the caches.
            job();
            let started = Instant::now();
            job();
            *best = best.min(started.elapsed().as_nanos() as f64 / ROUND_FRAMES as f64);
        }
    }
    best
}

fn bells(count: usize) -> Vec<Band> {
    let band =
        |index: usize| bell(30.0 * 500f64.powf(index as f64 / count as f64), [3.0, -4.0][index % 2], 1.5);
    (0..count).map(band).collect()
}

fn plugin(entry: &PluginEntry, bands: usize) -> Host {
    let mut profile = Profile::default();
    profile.bands = bells(bands).into_iter().map(|band| ProfileBand::new(band, Channel::All)).collect();
    let mut host = Host::new(entry);
    assert!(host.load(&state_with(&profile.to_document())));
    host.start(RATE_HZ);
    host.inputs[0] = [white(1, MAX_BLOCK), white(2, MAX_BLOCK)];
    host
}

fn playing<'a>(mut host: Host, block: usize) -> Job<'a> {
    Box::new(move || host.process(block, ROUND_FRAMES / block))
}

fn scalar<'a>(bands: usize, block: usize) -> Job<'a> {
    let sections: Vec<_> = bells(bands).iter().flat_map(|band| band.sections(RATE_HZ)).collect();
    let (mut ears, input, mut output) =
        ([(); 2].map(|()| ScalarCascade::new(&sections)), white(1, block), vec![0.0; block]);
    Box::new(move || {
        for ear in (0..2 * ROUND_FRAMES / block).map(|turn| turn % 2) {
            output
                .iter_mut()
                .zip(&input)
                .for_each(|(output, &input)| *output = ears[ear].tick(input.into()) as f32);
            black_box(&mut output);
        }
    })
}

fn lsp<'a>(block: usize) -> Job<'a> {
    let noise = white(1, MAX_BLOCK);
    let mut lsp = Lsp::new(&bells(10), RATE_HZ, &noise).expect("LSP's LADSPA plugins are not installed");
    let expected = filtered(&noise.repeat(3), &bells(10), RATE_HZ);
    let played: Vec<f32> = (0..3).flat_map(|_| lsp.process(MAX_BLOCK).to_vec()).collect();
    assert!(
        played.iter().zip(expected).skip(2 * MAX_BLOCK).all(|(a, b)| (a - b).abs() < 0.01),
        "LSP plays another EQ"
    );
    Box::new(move || (0..ROUND_FRAMES / block).for_each(|_| _ = lsp.process(block)))
}

fn against_peers(entry: &PluginEntry) {
    println!(
        "Ten bands, ns a frame\n{:>7} {:>7} {:>7} {:>7} {:>9} {:>9}",
        "frames", "FitEQ", "LSP", "scalar", "x LSP", "x scalar"
    );
    for block in [512, 128, 32] {
        let [ours, lsp, scalar] =
            ns_per_frame([playing(plugin(entry, 10), block), lsp(block), scalar(10, block)]);
        println!(
            "{block:>7} {ours:>7.2} {lsp:>7.2} {scalar:>7.2} {:>9.2} {:>9.2}",
            lsp / ours,
            scalar / ours
        );
    }
}

fn scaling(entry: &PluginEntry) {
    let counts = [1, 5, 10, 20, 32];
    let costs = ns_per_frame(counts.map(|bands| playing(plugin(entry, bands), 512)));
    println!("\n512 frames, as a multiple of ten bands");
    counts.iter().zip(costs).for_each(|(bands, cost)| println!("{:>7.2}  {bands} bands", cost / costs[2]));

    let in_turn = |count: usize| -> Job {
        let mut rack = Rack::new((0..count).map(|_| plugin(entry, 10)).collect());
        Box::new(move || rack.process(512, ROUND_FRAMES / 512))
    };
    let [one, many] = ns_per_frame([in_turn(1), in_turn(128)]);
    println!("{:>7.2}  each of 128 instances", many / one);

    let mut silent = plugin(entry, 10);
    silent.process(512, 1);
    silent.inputs[0].iter_mut().for_each(|channel| channel.fill(0.0));
    let mut faint = plugin(entry, 10);
    faint.inputs[0].iter_mut().flatten().for_each(|sample| *sample *= 1e-38);
    let [one, silence, faint] =
        ns_per_frame([playing(plugin(entry, 10), 512), playing(silent, 512), playing(faint, 512)]);
    for (cost, what) in [(silence, "silence"), (faint, "denormal input")] {
        println!("{:>7.2}  {what}", cost / one);
    }
}

/// This build beside the CLAP that `FITEQ_OTHER_CLAP` names, such as an earlier release's.
fn against_other_build(entry: &PluginEntry) {
    let Some(other) = std::env::var_os("FITEQ_OTHER_CLAP") else { return };
    let other = load_entry(other.as_ref());
    println!("\nTen bands, as a multiple of the other build's time");
    for block in [512, 128, 32] {
        let [ours, others] = ns_per_frame([entry, &other].map(|entry| playing(plugin(entry, 10), block)));
        println!("{:>7.3}  {block} frames", ours / others);
    }
}

/// Every input has ten bands, and then come the crossovers, the delays and the bass bus.
fn surround(entry: &PluginEntry) {
    let mut recipe = Shoebox::new(3).system(&routes::SEVEN_ONE_FOUR, 1);
    recipe.settings.crossings = [70.0, 90.0, 100.0, 120.0].map(Crossing::Hz);
    let fitted = FittedSystem::fit(&recipe, &Progress::new()).unwrap().0;
    let counts =
        Vec::from_iter(fitted.system().input_places().map(|place| fitted.system().bands_on(place).len()));
    println!("\n7.1.4 with {counts:?} bands and four crossovers, as a multiple of ten bands in stereo");
    let crossovers = fitted.system().routes.iter().map(|route| route.crossover.len()).sum::<usize>();
    let with_crossovers = (fitted.system().bands.len() + crossovers).div_ceil(12);
    for block in [512, 128, 32] {
        let mut host = Host::new(entry);
        select_layout(&mut host.instance, "7.1.4");
        assert!(host.load(&state_of(&routes::banks_with([Some(&fitted), None]))));
        host.start(RATE_HZ);
        let (mut inputs, mut outputs) =
            (Vec::from_iter((0..12).map(|seed| white(seed, block))), vec![vec![0.0; block]; 12]);
        let cinema =
            Box::new(move || host.process_bus(&mut [&mut inputs], &mut outputs, block, ROUND_FRAMES / block));
        let [ten, all, cinema] = ns_per_frame([
            playing(plugin(entry, 10), block),
            playing(plugin(entry, with_crossovers), block),
            cinema,
        ]);
        println!(
            "{:>7.2}  {block} frames, or {:.2} of {with_crossovers} bands, which counts the crossovers too",
            cinema / ten,
            cinema / all
        );
    }
}

fn tone_bands(entry: &PluginEntry) {
    let with_tone = |dynamic: &str| {
        let mut host = plugin(entry, 0);
        for band in 1..=8 {
            for (name, text) in
                [("On", "On"), ("Gain", "2"), ("Dynamic", dynamic), ("Threshold", "-40"), ("Range", "-24")]
            {
                host.set(&format!("Band {band} {name}"), text);
            }
        }
        playing(host, 512)
    };
    let [still, moving, scalar] = ns_per_frame([with_tone("Off"), with_tone("On"), scalar(8, 512)]);
    println!("\nEight tone bands, as a multiple of eight in the scalar loop");
    println!("{:>7.2}  static\n{:>7.2}  dynamic", still / scalar, moving / scalar);
}

/// The costliest place in the cycle of partitions, as a share of a 64-frame block's real time.
fn phase_modes(entry: &PluginEntry) {
    const CYCLE: usize = 8;
    println!("\n64-frame blocks, % of real time\n{:>17} {:>7} {:>10}", "", "mean", "costliest");
    for (phase, rate_hz) in
        ["Natural", "Linear"].into_iter().flat_map(|phase| [48_000.0, 192_000.0].map(|hz| (phase, hz)))
    {
        let mut host = plugin(entry, 10);
        host.start(rate_hz);
        host.set("Phase", phase);
        host.process(64, 1);
        // A running plugin designs its kernel in the background, which could take longer than all the blocks below.
        host.stop();
        host.start(rate_hz);
        host.process(64, 4096);
        let mut shares = [(); CYCLE].map(|()| Vec::new());
        for turn in 0..CYCLE * 501 {
            let started = Instant::now();
            host.process(64, 1);
            shares[turn % CYCLE].push(100.0 * started.elapsed().as_secs_f64() * rate_hz / 64.0);
        }
        let medians = shares.map(|mut each| *each.select_nth_unstable_by(250, f64::total_cmp).1);
        let (mean, costliest) =
            (medians.iter().sum::<f64>() / CYCLE as f64, medians.into_iter().fold(0.0, f64::max));
        println!("{phase:>8} {:>4} kHz {mean:>7.2} {costliest:>10.2}", rate_hz / 1000.0);
    }
}

fn corrections(entry: &PluginEntry) {
    let job = |phase| {
        let mut host = plugin(entry, 0);
        assert!(host.load(&state_with(&support::speakers::pair_profile(phase).to_document())));
        host.start(RATE_HZ);
        playing(host, 128)
    };
    let [plain, mixed, linear] =
        ns_per_frame([PhaseCorrection::Minimum, PhaseCorrection::Mixed, PhaseCorrection::Linear].map(job));
    println!(
        "\nA room's correction at 128 frames: {plain:.1} ns a frame; {:.0} times that with mixed phase and cancellers, {:.0} with linear phase",
        mixed / plain,
        linear / plain
    );
}

fn main() {
    type Part = fn(&PluginEntry);
    let parts: [(&str, Part); 9] = [
        ("peers", against_peers),
        ("other", against_other_build),
        ("automation", automation::run),
        ("scaling", scaling),
        ("surround", surround),
        ("tone", tone_bands),
        ("studio", studio::run),
        ("phase", phase_modes),
        ("corrections", corrections),
    ];
    let (entry, is_named) = (built_entry(), |name: &str| std::env::args().any(|word| word == name));
    let runs_all = !parts.iter().any(|(name, _)| is_named(name));
    for (name, part) in parts {
        if runs_all || is_named(name) {
            part(&entry);
        }
    }
}
