//! Several subwoofers at several seats, judged by their sum in the synthetic room.

use std::f64::consts::TAU;

use fiteq::examples::Shoebox;
use fiteq::fit::systems::Arrangement;
use fiteq::system::FittedSystem;
use realfft::num_complex::Complex64;

use crate::support::signal::{impulse, transform};
use crate::support::*;
use crate::systems::fit_system;

const NAMES: [&str; 4] = ["SW1", "SW2", "SW3", "SW4"];

/// Each seat's levels from 20 to 120 Hz: of the plain sum, and of the fitted one with no subwoofer driven harder.
fn heard(room: &Shoebox, fitted: &FittedSystem, seats: usize) -> [Vec<Vec<f64>>; 2] {
    let freqs_hz = grid_between(20.0, 120.0);
    let played =
        fiteq::engine::render(fitted.system(), fiteq::engine::Phase::Minimum, vec![impulse(65_536)]).unwrap();
    let drives = Vec::from_iter(
        freqs_hz.iter().map(|&hz| Vec::from_iter(played.iter().map(|each| transform(each, hz, RATE_HZ)))),
    );
    let at_seat = |seat: usize, is_fitted: bool| {
        let measured =
            Vec::from_iter(NAMES[..played.len()].iter().map(|name| room.measure(name, seat).unwrap()));
        let level_db = |(&hz, drives): (&f64, &Vec<Complex64>)| {
            let hardest = drives.iter().map(|drive| drive.norm()).fold(0.0, f64::max);
            let part = |(measured, drive): (&fiteq::fit::Measurement, &Complex64)| {
                let radians = TAU * measured.phase().unwrap().degrees_at(hz) / 360.0;
                let pressure =
                    Complex64::from_polar(10_f64.powf(measured.curve().level_at(hz) / 20.0), radians);
                if is_fitted { pressure * drive / hardest } else { pressure }
            };
            20.0 * measured.iter().zip(drives).map(part).sum::<Complex64>().norm().log10()
        };
        freqs_hz.iter().zip(&drives).map(level_db).collect()
    };
    [false, true].map(|is_fitted| (0..seats).map(|seat| at_seat(seat, is_fitted)).collect())
}

fn mean(values: impl Iterator<Item = f64> + Clone) -> f64 {
    values.clone().sum::<f64>() / values.count() as f64
}

fn mean_of(seats: &[Vec<f64>]) -> Vec<f64> {
    (0..seats[0].len()).map(|point| mean(seats.iter().map(|seat| seat[point]))).collect()
}

fn distance_db(a: &[f64], b: &[f64]) -> f64 {
    mean(a.iter().zip(b).map(|(a, b)| (a - b).powi(2))).sqrt()
}

fn lost_db([before, after]: &[Vec<Vec<f64>>; 2]) -> f64 {
    mean(before.iter().flatten().copied()) - mean(after.iter().flatten().copied())
}

#[test]
fn a_seat_that_was_left_out_ends_closer_to_the_others_in_most_rooms() {
    const ROOMS: u64 = 12;
    let share_left = |seed: u64| {
        let (room, subwoofers, seats) =
            (Shoebox::new(100 + seed), 2 + seed as usize % 3, 3 + seed as usize % 4);
        let (fitted, report) = fit_system(&room.system(&NAMES[..subwoofers], seats));
        let (all, bass) = (heard(&room, &fitted, seats + 1), report.bass.unwrap());
        let lost_db = lost_db(&all.clone().map(|all| all[..seats].to_vec()));
        assert!(
            lost_db <= 1.5 && bass.spread_db.is_some_and(|spread| spread.after < spread.before),
            "room {seed}"
        );
        assert_near(bass.lost_db.unwrap(), lost_db, 0.05);
        let [before, after] = all.map(|all| distance_db(&all[seats], &mean_of(&all[..seats])));
        after / before
    };
    let shares = Vec::from_iter((0..ROOMS).map(share_left));
    println!("The seat's distance from the others, as a share of the plain sum's: {shares:.2?}");
    assert!(shares.iter().filter(|&&share| share < 1.0).count() as u64 > ROOMS / 2);
}

#[test]
fn each_aim_does_best_by_its_own_measure() {
    let room = Shoebox::new(7);
    let [spread, main_seat, average] = [Arrangement::Spread, Arrangement::MainSeat, Arrangement::Average]
        .map(|aim| {
            let mut recipe = room.system(&NAMES[..3], 4);
            (recipe.settings.arrangement, recipe.settings.others_within_db) = (aim, 5.0);
            let heard = heard(&room, &fit_system(&recipe).0, 4);
            assert!(lost_db(&heard) <= 1.5, "{aim:?}");
            heard[1].clone()
        });
    let unevenness_db =
        |levels_db: &[f64]| distance_db(levels_db, &vec![mean(levels_db.iter().copied()); levels_db.len()]);
    let spread_db = |seats: &[Vec<f64>]| mean(seats.iter().map(|seat| distance_db(seat, &mean_of(seats))));
    assert!(spread_db(&spread) < spread_db(&main_seat).min(spread_db(&average)));
    assert!(unevenness_db(&main_seat[0]) < unevenness_db(&spread[0]));
    assert!(unevenness_db(&mean_of(&average)) < unevenness_db(&mean_of(&spread)));
    assert!(main_seat.iter().all(|seat| distance_db(seat, &main_seat[0]) < 5.5));
}
