//! A synthetic double bass array and a cardioid pair, from their files to what their geometry asks for.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex64;
use serde_json::{Value, json};

use crate::run::Folder;
use crate::support::*;

const SOUND_M_PER_S: f64 = 343.0;

/// Writes a file for each subwoofer at each place, fits them, and returns the outputs.
fn fit_array(
    count: usize,
    places: usize,
    mut file: Value,
    pressure: impl Fn(usize, usize, f64) -> Complex64,
) -> Vec<Value> {
    let folder = Folder::new();
    for (subwoofer, place) in (0..count * places).map(|index| (index / places, index % places)) {
        let row = |step: u16| {
            let hz = f64::from(step) / 4.0;
            let pressure = pressure(subwoofer, place, hz);
            format!("{hz} {:.3} {:.2}\n", 80.0 + 20.0 * pressure.norm().log10(), pressure.arg().to_degrees())
        };
        let rows = String::from_iter((60..1000).map(row));
        folder
            .write(&format!("{subwoofer}-{place}.txt"), format!("* Freq(Hz) SPL(dB) Phase(degrees)\n{rows}"));
    }
    let files =
        |subwoofer: usize| Value::from_iter((0..places).map(|place| format!("{subwoofer}-{place}.txt")));
    file["speakers"] =
        Value::from_iter((0..count).map(|subwoofer| (format!("SW{}", subwoofer + 1), files(subwoofer))));
    file["fiteq-system"] = 1.into();
    folder.write("system.json", file.to_string());
    folder.json("system system.json")["outputs"].as_array().unwrap().clone()
}

/// Checks that the rear is inverted and late by its distance, and returns what it plays beside the front.
#[track_caller]
fn rear_drive(outputs: &[Value], distance_m: f64) -> impl Fn(f64) -> Complex64 + use<> {
    let (front, rear) = (&outputs[0], outputs.last().unwrap());
    let [gain_db, delay_ms] =
        ["gain_db", "delay_ms"].map(|key| rear[key].as_f64().unwrap() - front[key].as_f64().unwrap());
    assert_near(delay_ms, 1000.0 * distance_m / SOUND_M_PER_S, 0.1);
    assert!(front["inverted"] != rear["inverted"] && front["filters"] == rear["filters"]);
    move |hz| -Complex64::from_polar(10_f64.powf(gain_db / 20.0), -TAU * hz * delay_ms / 1000.0)
}

/// The least from 20 to 120 Hz.
fn least_db(ratio_at: impl Fn(f64) -> f64) -> f64 {
    grid_between(20.0, 120.0).into_iter().map(|hz| 20.0 * ratio_at(hz).log10()).fold(f64::MAX, f64::min)
}

#[test]
fn the_rear_of_a_double_bass_array_swallows_the_wave() {
    for (length_m, mut settings) in [(5.6, json!({})), (4.3, json!({})), (7.1, json!({"distance": 7}))] {
        let (width_m, height_m, seats) =
            (4.0, 2.5, [[0.55, 0.5, 0.4], [0.62, 0.3, 0.42], [0.72, 0.66, 0.38]]);
        // The imaginary part is what the air and the walls absorb.
        let wavenumber = |hz: f64| Complex64::new(TAU * hz / SOUND_M_PER_S, -0.04);
        // Each wall has four, a quarter of the way in from its edges. The room is a duct with two closed ends.
        let pressure = |subwoofer: usize, seat: usize, hz: f64| {
            let ([along, across, up], own) =
                (seats[seat], [subwoofer % 2, subwoofer / 2 % 2].map(|half| 0.25 + 0.5 * half as f64));
            let to_far_end_m = length_m * if subwoofer < 4 { 1.0 - along } else { along };
            let shape = |order: f64, from: f64, to: f64| {
                (PI * order * from).cos() * (PI * order * to).cos() * (1.0 + order.min(1.0))
            };
            let mode = |[m, n]: [f64; 2]| {
                let k = (wavenumber(hz).powi(2) - (PI * m / width_m).powi(2) - (PI * n / height_m).powi(2))
                    .sqrt();
                shape(m, own[0], across) * shape(n, own[1], up) * (k * to_far_end_m).cos()
                    / (k * (k * length_m).sin())
            };
            (0..35).map(|index| mode([index % 7, index / 7].map(f64::from))).sum::<Complex64>()
                * wavenumber(hz)
        };
        settings["subwoofers"] = "double-bass-array".into();
        let drive = rear_drive(&fit_array(8, 3, settings, pressure), length_m);
        // What leaves the rear wall, as a share of what it would reflect.
        let rejection_db =
            least_db(|hz| 1.0 / (1.0 + drive(hz) * (Complex64::I * wavenumber(hz) * length_m).exp()).norm());
        println!("A double bass array of {length_m} m rejects {rejection_db:.1} dB or more");
        assert!(rejection_db >= 15.0);
    }
}

#[test]
fn a_cardioid_pair_is_silent_towards_the_back() {
    for (gap_m, places, mut settings) in
        [(0.6, 2, json!({"behind": 2})), (0.85, 1, json!({})), (0.5, 1, json!({"distance": 0.5}))]
    {
        let pressure = |subwoofer: usize, place: usize, hz: f64| {
            let distance_m = 20.0 + if subwoofer == place { 0.0 } else { gap_m };
            Complex64::from_polar(1.0 / distance_m, -TAU * hz * distance_m / SOUND_M_PER_S)
        };
        settings["subwoofers"] = "cardioid".into();
        let drive = rear_drive(&fit_array(2, places, settings, pressure), gap_m);
        let heard =
            |place: usize, hz: f64| (pressure(0, place, hz) + drive(hz) * pressure(1, place, hz)).norm();
        let rejection_db = least_db(|hz| heard(0, hz) / heard(1, hz));
        println!("A cardioid pair {gap_m} m apart rejects {rejection_db:.1} dB or more");
        assert!(rejection_db >= 15.0);
    }
}
