//! Bass management and alignment, in synthetic rooms.

use fiteq::examples::Shoebox;
use fiteq::fit::systems::{Crossing, CrossoverKind};
use fiteq::fit::{Effort, FitError, Measurement, Progress, Speaker, SystemRecipe};
use fiteq::system::{FittedSystem, SystemReport};

use crate::support::signal::{gains_db, impulse, sixths_hz};
use crate::support::*;

pub fn fit_system(recipe: &SystemRecipe) -> (FittedSystem, SystemReport) {
    FittedSystem::fit(recipe, &Progress::new()).unwrap()
}

fn quick(seed: u64, names: &[&str], seats: usize) -> SystemRecipe {
    let mut recipe = Shoebox::new(seed).system(names, seats);
    recipe.settings.effort = Effort::Quick;
    recipe
}

/// The impulse response from one input to each output.
fn responses(fitted: &FittedSystem, input: usize) -> Vec<Vec<f32>> {
    let mut inputs = vec![vec![0.0; 48_000]; fitted.system().inputs.len()];
    inputs[input] = impulse(48_000);
    fiteq::engine::render(fitted.system(), fiteq::engine::Phase::Minimum, inputs).unwrap()
}

#[test]
fn each_kind_of_crossover_has_its_level_and_its_slope() {
    for (kind, (corner_db, slope_db)) in
        CrossoverKind::ALL.into_iter().zip([(-6.02, 24.0), (-6.02, 48.0), (-3.01, 12.0), (-3.01, 24.0)])
    {
        let mut recipe = quick(1, &["L", "SW1"], 1);
        (recipe.settings.crossover_kind, recipe.settings.crossings) = (kind, [Crossing::Hz(90.0); 4]);
        let (fitted, _) = fit_system(&recipe);
        let [high, low] = [0, 1].map(|route| &fitted.system().routes[route].crossover);
        assert_near(gain_at(high, 90.0), corner_db, 0.01);
        assert_near(gain_at(low, 90.0), corner_db, 0.01);
        assert_near(gain_at(high, 20.0) - gain_at(high, 10.0), slope_db, 0.3);
        assert_near(gain_at(low, 500.0) - gain_at(low, 1000.0), slope_db, 0.3);
    }
}

#[test]
fn a_cinema_is_aligned_in_time_and_level_and_each_group_gets_a_crossover_that_it_can_play() {
    let (room, names) = (Shoebox::new(2), ["L", "R", "C", "SL", "SR", "TFL", "TFR", "SW1"]);
    let (fitted, report) = fit_system(&quick(2, &names, 2));
    let system = fitted.system();
    let arrival_ms = |output: usize| {
        room.measure(names[output], 0).unwrap().arrival_ms.unwrap() + system.outputs[output].delay_ms
    };
    let level_db = |output: usize| {
        let (input, freqs_hz) = (system.own_route(output).unwrap().input, sixths_hz(500.0, 4000.0));
        let played_db = gains_db(&responses(&fitted, input)[output], &freqs_hz, RATE_HZ);
        let seats = [0, 1].map(|seat| room.measure(names[output], seat).unwrap());
        let heard_db = seats
            .iter()
            .flat_map(|seat| freqs_hz.iter().zip(&played_db).map(|(&hz, db)| db + seat.curve().level_at(hz)));
        heard_db.sum::<f64>() / (2 * freqs_hz.len()) as f64
    };
    for output in 1..7 {
        assert_near(arrival_ms(output), arrival_ms(0), 0.03);
        assert_near(level_db(output), level_db(0), 1.0);
    }
    let crossovers_hz = Vec::from_iter((0..7).map(|output| system.crossover_of(output).unwrap().freq_hz));
    assert!(crossovers_hz[..3] == [crossovers_hz[0]; 3] && crossovers_hz[3] == crossovers_hz[4]);
    // The synthetic speakers are 6 dB down at 42, 60 and 85 Hz.
    assert!(
        crossovers_hz[0] >= 42.0 && crossovers_hz[3] >= 60.0 && crossovers_hz[5] >= 85.0,
        "{crossovers_hz:?}"
    );
    assert!(
        report
            .inputs
            .iter()
            .all(|input| input.error_db.after < input.error_db.before && input.seat_errors_db.len() == 2)
    );
}

#[test]
fn the_lfe_channel_is_10_db_up_and_full_scale_on_every_input_does_not_clip() {
    let mut recipe = quick(3, &["L", "R", "C", "SL", "SR", "SW1"], 1);
    (recipe.settings.bands, recipe.settings.crossings) = (0, [Crossing::Hz(120.0); 4]);
    let (plain, _) = fit_system(&recipe);
    let to_subwoofer = |fitted: &FittedSystem, input: usize, freqs_hz: &[f64]| {
        gains_db(&responses(fitted, input)[5], freqs_hz, RATE_HZ)
    };
    assert_near(to_subwoofer(&plain, 3, &[50.0])[0] - to_subwoofer(&plain, 0, &[50.0])[0], 10.0, 0.01);

    recipe.settings.bands = 10;
    let ((fitted, report), freqs_hz) = (fit_system(&recipe), grid_between(20.0, 200.0));
    let gains_db = Vec::from_iter((0..6).map(|input| to_subwoofer(&fitted, input, &freqs_hz)));
    let together = |point: usize| gains_db.iter().map(|gains_db| 10_f64.powf(gains_db[point] / 20.0)).sum();
    let loudest_db = 20.0 * (0..freqs_hz.len()).map(together).fold(0.0, f64::max).log10();
    let reported_db = report.bass.unwrap().headroom_db + fitted.system().preamp_db;
    assert!(loudest_db <= reported_db + 0.01 && reported_db <= 0.0, "{loudest_db} and {reported_db}");
}

#[test]
fn speakers_and_a_subwoofer_cancel_less_than_with_a_plain_crossover() {
    let cancelled_db = |seed: u64| {
        let mut recipe = quick(seed, &["L", "SW1"], 1);
        recipe.settings.crossings = [Crossing::Hz(80.0); 4];
        fit_system(&recipe).1.inputs[0].cancelled_db.unwrap()
    };
    let figures = Vec::from_iter((0..12).map(cancelled_db));
    assert!(figures.iter().all(|figure| figure.after <= figure.before + 0.1), "{figures:?}");
    let (before, after): (Vec<f64>, Vec<f64>) =
        figures.iter().map(|figure| (figure.before, figure.after)).unzip();
    assert!(after.iter().sum::<f64>() < 0.7 * before.iter().sum::<f64>(), "{figures:?}");
}

#[test]
fn without_phase_it_says_what_it_leaves_out_and_does_the_rest() {
    let room = Shoebox::new(4);
    let speaker = |name: &str| {
        Speaker::new(
            name,
            &[0, 1].map(|seat| Measurement::new(name, room.measure(name, seat).unwrap().curve().clone())),
        )
    };
    let (fitted, report) =
        fit_system(&SystemRecipe::new("No phase", ["L", "R", "SW1", "SW2"].map(speaker).into()));
    assert!(fitted.system().outputs.iter().all(|output| output.delay_ms == 0.0 && !output.is_inverted));
    assert!(report.warnings.iter().any(|warning| warning.contains("phase")), "{:?}", report.warnings);
    assert!(
        report
            .inputs
            .iter()
            .all(|input| input.cancelled_db.is_none() && input.error_db.after < input.error_db.before)
    );
    assert!(fitted.system().crossover_of(0).is_some());
}

#[test]
fn a_fit_is_the_same_on_any_number_of_threads_and_from_its_stored_recipe() {
    let mut recipe = quick(5, &["L", "R", "SW1", "SW2"], 3);
    let (first, _) = fit_system(&recipe);
    for threads in [1, 3] {
        recipe.settings.threads = threads;
        assert!(fit_system(&recipe).0 == first);
    }
    assert!(fit_system(FittedSystem::from_document(&first.to_document()).unwrap().recipe()).0 == first);
}

#[test]
fn a_fit_shows_its_progress_and_can_be_cancelled() {
    let mut recipe = Shoebox::new(6).system(&["SW1", "SW2", "SW3", "SW4"], 6);
    recipe.settings.effort = Effort::Thorough;
    let progress = Progress::new();
    std::thread::scope(|scope| {
        let fitting = scope.spawn(|| FittedSystem::fit(&recipe, &progress));
        while progress.fraction() == 0.0 && !fitting.is_finished() {
            std::thread::yield_now();
        }
        progress.cancel();
        assert!(matches!(fitting.join().unwrap(), Err(FitError::Cancelled)) && progress.fraction() < 1.0);
    });
}
