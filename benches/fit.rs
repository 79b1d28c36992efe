//! How a fit's time and memory grow, how soon it stops, a step of tuning by ear, rooms
//! against the greedy baseline, and systems.
//! The comparison with AutoEq is `cargo xtask bench fit`, which also runs this.

#[path = "../tests/support/allocator.rs"]
mod allocator;
#[path = "../tests/support/mod.rs"]
mod support;

use std::sync::Arc;
use std::time::{Duration, Instant};

use fiteq::examples::Shoebox;
use fiteq::filter::Channel;
use fiteq::fit::{Effort, FitError, Perceptual, PhaseCorrection, Progress, Recipe, Shaping};
use fiteq::profile::{Profile, Tuner};
use fiteq::system::FittedSystem;
use support::{fit, greedy, shared, speakers};

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn fit_ms(recipe: &Recipe) -> f64 {
    median((0..3).map(|_| fit(recipe).1.fit_ms))
}

fn with(recipe: &Recipe, bands: usize, effort: Effort) -> Recipe {
    let mut recipe = recipe.clone();
    (recipe.settings.bands, recipe.settings.effort) = (Some(bands), effort);
    recipe
}

fn cancel_ms(recipe: &Recipe, after_ms: u64) -> f64 {
    let progress = Progress::new();
    std::thread::scope(|scope| {
        let fitting = scope.spawn(|| Profile::fit(recipe, &[], &progress));
        std::thread::sleep(Duration::from_millis(after_ms));
        let started = Instant::now();
        progress.cancel();
        assert!(matches!(fitting.join().unwrap(), Err(FitError::Cancelled)));
        started.elapsed().as_secs_f64() * 1000.0
    })
}

/// Drags each slider from the middle to one end of its usual range, and prints what a step takes.
fn time_drags(name: &str, recipes: &[Recipe], fit_ms: f64) {
    let mut steps_ms = Vec::new();
    for recipe in recipes {
        let untuned = Arc::new(fit(recipe).0);
        for (bass_db, treble_db, tilt) in [(6.0, 0.0, 0.0), (0.0, -4.0, 0.0), (0.0, 0.0, -0.5)] {
            let tuner = Tuner::new(untuned.clone(), Shaping::default(), support::RATE_HZ);
            let mut playing = Profile::clone(&untuned);
            for share in (1..=40).map(|step| f64::from(step) / 40.0) {
                let mut shaping = Shaping::default();
                (shaping.bass_db, shaping.treble_db, shaping.tilt_db_per_octave) =
                    (share * bass_db, share * treble_db, share * tilt);
                let started = Instant::now();
                playing = tuner.tuned(shaping, &playing, &Progress::new()).unwrap();
                steps_ms.push(started.elapsed().as_secs_f64() * 1000.0);
            }
        }
    }
    steps_ms.sort_by(f64::total_cmp);
    let [middle_ms, slow_ms] = [50, 99].map(|percent| steps_ms[steps_ms.len() * percent / 100]);
    println!(
        "A step of a drag, {name}: median {middle_ms:.2} ms ({:.2} of a fit), 99 % within {slow_ms:.2} ms",
        middle_ms / fit_ms
    );
}

/// Synthetic rooms, each the median of five.
fn time_systems() {
    const CINEMA: [&str; 12] = ["SW1", "L", "R", "C", "SL", "SR", "BL", "BR", "TFL", "TFR", "TBL", "TBR"];
    const SUBWOOFERS: [&str; 8] = ["SW1", "SW2", "SW3", "SW4", "SW5", "SW6", "SW7", "SW8"];
    let cases = [
        ("4 subwoofers, 6 seats", &SUBWOOFERS[..4], 6),
        ("4 subwoofers, 60 seats", &SUBWOOFERS[..4], 60),
        ("8 subwoofers, 6 seats", &SUBWOOFERS[..], 6),
        ("2.1, 6 seats", &CINEMA[..3], 6),
        ("7.1.4, 6 seats", &CINEMA[..], 6),
        ("7.1.4, 60 seats", &CINEMA[..], 60),
    ];
    println!("Systems");
    for (name, speakers, seats) in cases {
        let fit_ms = |seed| {
            FittedSystem::fit(&Shoebox::new(seed).system(speakers, seats), &Progress::new()).unwrap().1.fit_ms
        };
        let mut median_ms = 0.0;
        let bytes = allocator::peak_bytes_in(|| median_ms = median((1..=5).map(fit_ms)));
        println!("{name:>24}: {median_ms:>6.0} ms, {:.1} MB of heap", bytes as f64 / 1e6);
    }
}

/// Each real loudspeaker from its files, and what correcting phase adds to a room's fit.
fn time_speakers() {
    let folders = shared::data("spinorama")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir());
    let whole_ms = |folder| {
        let started = Instant::now();
        let read = fiteq::measure::read_spinorama(&[folder]).unwrap();
        Profile::fit_speaker(&read.spinorama, &Default::default(), &Progress::new()).unwrap();
        started.elapsed().as_secs_f64() * 1000.0
    };
    let times_ms = Vec::from_iter(folders.map(whole_ms));
    let longest_ms = times_ms.iter().copied().fold(0.0, f64::max);
    println!(
        "Reading and fitting a loudspeaker: median {:.0} ms, longest {longest_ms:.0} ms",
        median(times_ms.into_iter())
    );

    let seat = |seat_m| {
        speakers::measurement_of("", &speakers::in_a_room(1, &speakers::crossovers(&[300.0, 2500.0]), seat_m))
    };
    let plain = support::room(speakers::SEATS_M.map(seat).into());
    let (mut mixed, mut scored, plain_ms) = (plain.clone(), plain.clone(), fit_ms(&plain));
    (mixed.settings.room.extras.phase, scored.settings.room.extras.perceptual) =
        (PhaseCorrection::Mixed, Perceptual::Loss);
    let [mixed, scored] = [mixed, scored].map(|recipe| fit_ms(&recipe) / plain_ms);
    println!(
        "Four seats: {plain_ms:.0} ms; {mixed:.1} times that with mixed phase, {scored:.1} for the hearing score"
    );
}

fn main() {
    time_speakers();
    if std::env::args().any(|word| word == "speakers") {
        return;
    }
    time_systems();
    let headphones = shared::headphone_recipes();
    let [ten_ms, most_ms] = [10, 32]
        .map(|bands| median(headphones.iter().map(|each| fit_ms(&with(each, bands, Effort::Normal)))));
    println!(
        "Median of {} headphones: 10 bands {ten_ms:.1} ms, 32 bands {most_ms:.1} ms, {:.1} times",
        headphones.len(),
        most_ms / ten_ms
    );
    let bytes = headphones
        .iter()
        .map(|each| allocator::peak_bytes_in(|| drop(fit(&with(each, 32, Effort::Normal)))))
        .max();
    println!("Most heap in a 32-band fit: {:.1} MB", bytes.unwrap() as f64 / 1e6);
    let paired = |recipe: &Recipe| {
        let mut pair = recipe.clone();
        pair.measurements =
            [Channel::Left, Channel::Right].map(|side| recipe.measurements[0].clone().on(side)).into();
        pair
    };
    time_drags("one curve", &headphones, ten_ms);
    time_drags("a pair", &Vec::from_iter(headphones.iter().map(paired)), ten_ms);
    time_drags("one speaker", &shared::room_recipes(), ten_ms);
    let longest = with(&headphones[0], 32, Effort::Thorough);
    let waits_ms: Vec<f64> = (1..=40).map(|step| cancel_ms(&longest, 3 * step)).collect();
    let worst_ms = waits_ms.iter().copied().fold(0.0, f64::max);
    println!(
        "Cancelling a thorough 32-band fit: median {:.2} ms, worst {worst_ms:.2} ms",
        median(waits_ms.into_iter())
    );

    println!(
        "
Peak-weighted error in dB, FitEQ / greedy
{:<9} {:>19} {:>19} {:>19} {:>15}",
        "", "within the limits", "whole error", "unlimited baseline", "headphone fits"
    );
    for room in shared::room_recipes() {
        let errors = greedy::errors(&room);
        let [within, whole, unlimited] = [errors.within_limits_db, errors.whole_db, errors.unlimited_db]
            .map(|[ours, theirs]| format!("{ours:.2} / {theirs:.2} = {:.2}", ours / theirs));
        println!(
            "{:<9} {within:>19} {whole:>19} {unlimited:>19} {:>15.1}",
            room.measurements[0].name,
            fit_ms(&room) / ten_ms
        );
    }
}
