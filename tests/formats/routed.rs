//! A system's exports, each played or read as its destination would.

use std::collections::BTreeMap;

use fiteq::filter::{Band, Biquad};
use fiteq::fit::systems::CrossoverKind;
use fiteq::formats::{Destination, Opened, ReadOptions};
use fiteq::system::FittedSystem;
use serde_json::Value;

use crate::players::{Sound, factor, played_by_apo, played_by_roon, through_apo};
use crate::routes::{self, assert_plays_every_route, five_ones, system_of};
use crate::support::*;
use crate::synthetic::speakers::systems_with_kernels;

/// Their inputs are in the order of a WAV file's channels.
pub fn systems() -> Vec<FittedSystem> {
    [five_ones().to_vec(), vec![system_of(&["SW2", "L", "R", "SW1"], CrossoverKind::Lr48)]].concat()
}

fn bytes_for(destination: &str, fitted: &FittedSystem) -> Vec<u8> {
    Destination::named(destination).unwrap().export_fitted(fitted, None, 48_000.0).unwrap().bytes
}

pub fn text_for(destination: &str, fitted: &FittedSystem) -> String {
    String::from_utf8(bytes_for(destination, fitted)).unwrap()
}

#[test]
fn the_equalizer_apo_export_plays_every_route() {
    const DEVICE: [&str; 6] = ["L", "R", "C", "LFE", "RL", "RR"];
    let wirings: [(&[&str], &[&str]); 3] =
        [(&DEVICE, &DEVICE), (&DEVICE, &DEVICE), (&["L", "R", "LFE"], &["LFE", "L", "R", "RL"])];
    for (fitted, (inputs, outputs)) in systems().iter().zip(wirings) {
        let mut channels = BTreeMap::from(DEVICE.map(|name| (name.to_owned(), Sound::mix([]))));
        channels.extend(inputs.iter().map(ToString::to_string).zip(Sound::inputs(fitted)));
        // A device of 5.1 has its surround speakers at the back or at the sides, and Equalizer APO takes either name.
        let text = text_for("equalizer-apo", fitted).replace("SL", "RL").replace("SR", "RR");
        let channels = through_apo(&text, &[], channels);
        let played = Vec::from_iter(outputs.iter().map(|&name| channels[name].samples()));
        assert_plays_every_route("Equalizer APO's text", fitted, &played);
    }
}

#[test]
fn the_equalizer_apo_export_plays_kernels_and_drivers() {
    let wirings: [(&[&str], &[&str]); 2] =
        [(&["L", "R", "LFE"], &["L", "R", "LFE"]), (&["L", "R"], &["L", "R", "C", "LFE", "RL", "RR"])];
    for (fitted, (inputs, outputs)) in systems_with_kernels().iter().zip(wirings) {
        let export =
            Destination::named("equalizer-apo").unwrap().export_fitted(fitted, None, 48_000.0).unwrap();
        let inputs = Vec::from_iter(inputs.iter().copied().zip(routes::signal(inputs.len(), 3)));
        let played = routes::earlier_by(
            routes::kernel_latency_frames(fitted),
            &played_by_apo(&export, &inputs, outputs),
        );
        assert_plays_every_route("Equalizer APO's text", fitted, &played);
    }
}

#[test]
fn the_roon_export_plays_every_route() {
    for fitted in &systems_with_kernels() {
        let (inputs, outputs) = (fitted.system().inputs.len(), fitted.system().outputs.len());
        let played = played_by_roon(&bytes_for("roon", fitted), &routes::signal(inputs, 3), outputs);
        assert_plays_every_route(
            "Roon's ZIP",
            fitted,
            &routes::earlier_by(routes::kernel_latency_frames(fitted), &played),
        );
    }
}

#[test]
fn the_json_export_plays_every_route() {
    for fitted in systems() {
        let root: Value = serde_json::from_str(&text_for("json", &fitted)).unwrap();
        let list = |key: &str| root[key].as_array().unwrap().iter();
        let through = |part: &Value, sound: &Sound| {
            let mut sound = Sound::mix([(
                factor(part["gain_db"].as_f64().unwrap_or(0.0), part["inverted"] == true),
                sound,
            )]);
            let bands: Vec<Band> = serde_json::from_value(part["filters"].clone()).unwrap();
            sound.filter(bands.iter().flat_map(|band| band.sections(48_000.0)));
            sound.delay(part["delay_ms"].as_f64().unwrap_or(0.0));
            sound
        };
        let inputs = Vec::from_iter(
            list("inputs")
                .zip(Sound::inputs(&fitted))
                .map(|(input, sound)| (&input["name"], through(input, &sound))),
        );
        let output = |output: &Value| {
            let source = |route: &Value| &inputs.iter().find(|(name, _)| **name == route["input"]).unwrap().1;
            let routes = list("routes").filter(|route| route["output"] == output["name"]);
            let parts = Vec::from_iter(routes.map(|route| through(route, source(route))));
            let preamp = factor(root["preamp_db"].as_f64().unwrap(), false);
            through(output, &Sound::mix(parts.iter().map(|part| (preamp, part)))).samples()
        };
        assert_plays_every_route("JSON", &fitted, &Vec::from_iter(list("outputs").map(output)));
        assert_eq!(root["name"], fitted.system().name);
    }
}

#[test]
fn a_receivers_distances_and_trims_differ_as_the_delays_and_gains_do() {
    let [fitted, _] = five_ones();
    let text = text_for("table", &fitted);
    let rows =
        Vec::from_iter(text.lines().skip(1).take(6).map(|line| Vec::from_iter(line.split_whitespace())));
    let (outputs, number) =
        (&fitted.system().outputs, |row: usize, column: usize| rows[row][column].parse::<f64>().unwrap());
    for (index, output) in outputs.iter().enumerate() {
        assert_eq!((rows[index][0], rows[index][4] == "Inverted"), (&*output.name, output.is_inverted));
        assert_near(number(index, 1) - number(0, 1), 0.343 * (outputs[0].delay_ms - output.delay_ms), 0.011);
        assert_near(number(index, 3) - number(0, 3), output.gain_db - outputs[0].gain_db, 0.51);
    }
    assert_eq!((rows[0][5], rows[4][5]), ("70", "100"));
}

#[test]
fn a_minidsp_gets_a_file_for_each_output_with_its_crossover() {
    let fitted = system_of(&["L", "R", "SW1"], CrossoverKind::Lr24);
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes_for("minidsp", &fitted))).unwrap();
    let mut level_db = |name: &str, freq_hz: f64| {
        let text = std::io::read_to_string(archive.by_name(name).unwrap()).unwrap();
        let numbers = Vec::from_iter(
            text.lines().filter_map(|line| line.split_once('=')?.1.trim_end_matches(',').parse().ok()),
        );
        let section = |&[b0, b1, b2, a1, a2]: &[f64; 5]| Biquad { b0, b1, b2, a1: -a1, a2: -a2 };
        let mut impulse = Sound::mix([]);
        impulse.0[0] = 1.0;
        impulse.filter(numbers.as_chunks().0.iter().map(section));
        db(transform(&impulse.samples(), freq_hz, 48_000.0))
    };
    assert_near(level_db("output-1-L.txt", 70.0) - level_db("output-1-L.txt", 5000.0), -6.02, 0.02);
    assert!(level_db("output-3-SW1.txt", 700.0) - level_db("output-3-SW1.txt", 35.0) < -60.0);
    for freq_hz in [40.0, 100.0, 1000.0] {
        let system = fitted.system();
        let bands = system.bands_on(system.input_places().nth(1).unwrap());
        let wanted_db = fiteq::filter::response_db(&bands, &[freq_hz], 48_000.0)[0] + system.preamp_db;
        assert_near(level_db("input-2-R.txt", freq_hz), wanted_db, 0.02);
    }
}

#[test]
fn destinations_without_routes_refuse_and_say_why() {
    let fitted = system_of(&["L", "R", "SW1"], CrossoverKind::Lr24);
    for destination in Destination::PROGRAMS.iter().chain(Destination::FILES) {
        match destination.export_fitted(&fitted, None, destination.rate_hz().unwrap_or(48_000.0)) {
            Ok(_) => assert!(destination.holds_systems(), "{}", destination.name),
            Err(error) => {
                assert!(
                    !destination.holds_systems() && error.to_string().contains("cannot export a system"),
                    "{error}"
                )
            }
        }
    }
}

#[test]
fn a_routed_export_is_not_silently_read_as_a_stereo_preset() {
    let [fitted, _] = five_ones();
    for destination in ["equalizer-apo", "camilladsp", "camilladsp2", "pipewire", "json", "table"] {
        let opened = fiteq::formats::open_bytes(
            &bytes_for(destination, &fitted),
            "system.txt",
            &ReadOptions::default(),
        );
        let is_warned_of =
            matches!(&opened, Ok(Opened::Preset(preset)) if preset.skipped.len() + preset.notes.len() > 10);
        assert!(opened.is_err() || is_warned_of, "{destination} was opened");
    }
    for destination in ["fiteq", "vstpreset"] {
        let opened = opened(bytes_for(destination, &fitted), &ReadOptions::default());
        assert!(matches!(opened, Opened::System(read) if *read == fitted), "{destination}");
    }
}
