//! What comes out of the built plugin.

use std::process::Command;

use fiteq::filter::{Band, BandKind, Slope, response_db};

use crate::host::*;
use crate::strict::{Format, Instance, in_both_formats};
use crate::support::signal::*;
use crate::support::*;

pub fn response_of(host: &mut Host) -> Vec<f32> {
    host.play([&[0.0; 24_000]; 2]);
    let [left, _] = host.play([&impulse(48_000); 2]);
    left
}

pub fn fit_example(format: &str) -> Vec<u8> {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/examples/over-ear L.txt");
    let output = Command::new(env!("CARGO_BIN_EXE_fiteq"))
        .args(["fit", example, "--format", format])
        .output()
        .unwrap();
    assert!(output.status.success());
    output.stdout
}

/// The example's APO export, read by its words alone, apart from the project's own reader.
pub fn apo_db(freqs_hz: &[f64]) -> Vec<f64> {
    let text = String::from_utf8(fit_example("apo")).unwrap();
    let lines: Vec<Vec<&str>> = text.lines().map(|line| line.split(' ').collect()).collect();
    let band = |words: &Vec<&str>| -> Band {
        let kind = BandKind::ALL[["PK", "LSC", "HSC"].iter().position(|token| *token == words[3]).unwrap()];
        band(kind, words[5].parse().unwrap(), words[8].parse().unwrap(), words[11].parse().unwrap())
    };
    let (preamp_db, bands) =
        (lines[0][1].parse::<f64>().unwrap(), lines[1..].iter().map(band).collect::<Vec<_>>());
    assert_eq!(bands.len(), 10);
    response_db(&bands, freqs_hz, RATE_HZ).iter().map(|db| db + preamp_db).collect()
}

in_both_formats!(the_plugin_plays_what_the_apo_export_says_also_after_saving_and_restoring);
fn the_plugin_plays_what_the_apo_export_says_also_after_saving_and_restoring(format: Format) {
    let (profile, freqs_hz) =
        (String::from_utf8(fit_example("fiteq")).unwrap(), grid_between(20.0, 20_000.0));
    let mut loaded = Instance::started(format);
    assert!(loaded.load(&format.state_with([profile.as_str(); 2])));
    let (restored, exported_db) = (Instance::restored(format, &loaded.save()), apo_db(&freqs_hz));
    for mut instance in [loaded, restored] {
        instance.play(&[0.0; 24_000]);
        for response in instance.play_stereo(&impulse(48_000)) {
            let played_db = gains_db(&response, &freqs_hz, RATE_HZ);
            assert!(largest_gap(&played_db, &exported_db) < 0.05);
            assert!(played_db.iter().all(|&db| db <= 0.0));
        }
    }
}

#[test]
fn a_fit_sounds_the_same_at_every_host_rate_from_the_first_block() {
    let mut recipe = fiteq::examples::in_ear();
    recipe.settings.sample_rate_hz = 44_100.0;
    let (mut host, freqs_hz) = (Host::new(&built_entry()), sixths_hz(20.0, 16_000.0));
    host.load(&state_with(&fit(&recipe).0.to_document()));
    let played_db = [44_100.0, 48_000.0, 96_000.0, 192_000.0].map(|rate_hz| {
        host.start(rate_hz);
        gains_db(&host.play([&impulse(rate_hz as usize); 2])[0], &freqs_hz, rate_hz)
    });
    assert!(played_db.iter().all(|each| largest_gap(each, &played_db[0]) < 0.25));
}

#[test]
fn a_fresh_instance_passes_audio_unchanged() {
    let (mut host, signal) = (Host::started(&built_entry(), RATE_HZ), [white(1, 2000), white(2, 2000)]);
    assert_eq!(host.play([&signal[0], &signal[1]]), signal);
    assert_eq!((host.latency(), host.tail()), (0, 0));
}

#[test]
fn tone_bands_take_typed_values_in_stereo_and_in_mono() {
    let freqs_hz = sixths_hz(100.0, 20_000.0);
    let bands = [bell(1200.0, 3.5, 2.0), band(BandKind::HighPass, 150.0, 0.0, 0.707).with_slope(Slope::Db36)];
    for is_mono in [false, true] {
        let mut host = Host::new(&built_entry());
        if is_mono {
            host.choose_mono();
            host.set("Balance", "100");
        }
        host.start(RATE_HZ);
        host.set("Auto Preamp", "Off");
        let first = [("1 On", "On"), ("1 Freq", "1.2k"), ("1 Gain", "3,5 dB"), ("1 Q", "2")];
        let second =
            [("8 On", "On"), ("8 Type", "High Pass"), ("8 Freq", "150 Hz"), ("8 Slope", "36 dB/oct")];
        first.iter().chain(&second).for_each(|(name, text)| host.set(&format!("Band {name}"), text));
        let played_db = gains_db(&response_of(&mut host), &freqs_hz, RATE_HZ);
        assert!(largest_gap(&played_db, &response_db(&bands, &freqs_hz, RATE_HZ)) < 0.01);
        assert_eq!(host.text("Band 1 Freq"), "1200.0 Hz");
        assert!((1000..20_000).contains(&host.tail()));
    }
}

#[test]
fn the_sidechain_port_drives_a_dynamic_band() {
    let mut host = Host::started(&built_entry(), RATE_HZ);
    ["On", "Dynamic", "Sidechain"].iter().for_each(|name| host.set(&format!("Band 4 {name}"), "On"));
    for (key_db, played_db) in [(-60.0, -40.0), (0.0, -46.0)] {
        host.inputs = [-40.0, key_db].map(|level_db| [(); 2].map(|()| sine(1000.0, level_db, 4800, RATE_HZ)));
        host.process(4800, 3);
        assert_near(peak_dbfs(&host.outputs[1][..4800]), played_db, 0.05);
    }
    // Neither a port that is left out nor a silent one may leave the last sound in the wrapper's buffer.
    let loud = host.inputs[1].clone();
    for (ports, key) in [(1, loud.clone()), (2, [vec![0.0; 4800], vec![0.0; 4800]])] {
        (host.input_ports, host.inputs[1]) = (2, loud.clone());
        host.process(4800, 3);
        assert_near(peak_dbfs(&host.outputs[1][..4800]), -46.0, 0.05);
        (host.input_ports, host.inputs[1]) = (ports, key);
        host.process(4800, 20);
        assert_near(peak_dbfs(&host.outputs[1][..4800]), -40.0, 0.05);
    }
}
