//! Audio through a PipeWire daemon of the test's own, with no devices and no session manager.

use std::f64::consts::TAU;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use fiteq::filter::{BandKind, Channel};
use fiteq::formats::{self, Audio, Export, ExportFormat};
use fiteq::profile::Profile;

use crate::pipewire::node_names;
use crate::routes::{self, PERIOD};
use crate::support::*;
use crate::{crossfeed, kernels};

/// So many periods are averaged.
const AVERAGED: usize = 12;
const CLIENT: &str = "context.properties = { support.dbus = false log.level = 1 }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
context.modules = [
  { name = libpipewire-module-protocol-native } { name = libpipewire-module-client-node }
  { name = libpipewire-module-adapter } { name = libpipewire-module-metadata }
";
const DAEMON: &str = "  { name = libpipewire-module-access } { name = libpipewire-module-link-factory } { name = libpipewire-module-spa-node-factory }
]
context.objects = [ { factory = spa-node-factory args = { factory.name = support.node.driver node.name = clock priority.driver = 1 } } ]
";
const DAEMON_PROPERTIES: &str = "core.daemon = true core.name = pipewire-0 default.clock.rate = 48000 \
    default.clock.quantum = 8192 default.clock.min-quantum = 8192 default.clock.max-quantum = 8192 support.dbus";

/// PipeWire's 32-bit arithmetic adds noise in the deep bass, in step with the whole signal's level.
/// So most of the signal is bass, which an impulse would not be.
fn amplitude(freq_hz: f64) -> f64 {
    0.03 * (20.0 / freq_hz).max(0.05)
}

fn tones_hz() -> Vec<f64> {
    let bin_hz = 48_000.0 / PERIOD as f64;
    let mut tones: Vec<f64> =
        grid_from(20.0).step_by(4).map(|freq_hz| (freq_hz / bin_hz).ceil() * bin_hz).collect();
    tones.dedup();
    tones
}

fn signal() -> Vec<f32> {
    let tones = tones_hz();
    let sample = |index: usize| {
        tones.iter().map(|&hz| amplitude(hz) * (TAU * hz * (index as f64 / 48_000.0 + hz)).sin()).sum::<f64>()
    };
    (0..PERIOD).map(|index| sample(index) as f32).collect()
}

/// Dither keeps the rounding noise from repeating, so that it averages out.
fn repeated(period: &[f32]) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(1);
    period.repeat(100).iter().map(|sample| sample + 1e-6 * (random.f32() - 0.5)).collect()
}

struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

fn tool(folder: &Path, program: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(folder).stdin(Stdio::null()).env_remove("PIPEWIRE_REMOTE");
    command.envs(
        ["XDG_CONFIG_HOME", "XDG_RUNTIME_DIR", "PIPEWIRE_RUNTIME_DIR"].map(|variable| (variable, folder)),
    );
    command
}

fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(started.elapsed() < Duration::from_secs(60), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(200));
    }
}

/// The channels of an export's capture, or of its playback.
fn positions<'a>(export: &'a str, end: &str) -> Vec<&'a str> {
    // A stereo export names them once, for both ends.
    let named = || export.lines().filter_map(|line| line.split_once("audio.position = ["));
    let (_, list) = named().find(|(start, _)| start.contains(end)).or(named().next()).unwrap();
    let list = list.split_once(']').unwrap().0;
    list.split_whitespace().collect()
}

/// One period of what comes out of the filter chain, for one period of each input.
fn play_through(export: &str, name: &str, periods: &[Vec<f32>]) -> Vec<Vec<f32>> {
    let (inputs, outputs) = (positions(export, "capture.props"), positions(export, "playback.props"));
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write(folder, "pipewire/pipewire.conf", CLIENT.replace("support.dbus", DAEMON_PROPERTIES) + DAEMON);
    // A second export is installed beside it, and must not get in its way.
    let mut other = profile_of(Vec::new(), Vec::new());
    other.name = name.into();
    write(folder, "pipewire/pipewire.conf.d/another.conf", text(&other, ExportFormat::PipeWire));
    write(folder, "pipewire/pipewire.conf.d/fiteq.conf", export);
    let names = node_names(export);
    ["client", "client-rt"]
        .iter()
        .for_each(|name| drop(write(folder, &format!("pipewire/{name}.conf"), format!("{CLIENT}]"))));
    write(
        folder,
        "in.wav",
        Audio::new(48_000, periods.iter().map(|period| repeated(period)).collect()).to_wav().unwrap(),
    );

    let start = |program, arguments: &[&str]| {
        Running(tool(folder, program, arguments).spawn().expect("PipeWire is installed"))
    };
    let ask = |program, arguments: &[&str]| {
        tool(folder, program, arguments).output().ok().filter(|output| output.status.success())
    };
    let _daemon = start("pipewire", &[]);
    wait_for("the daemon", || ask("pw-cli", &["info", "0"]));
    let _player = start(
        "pw-play",
        &["--target=0", "-P", "{ node.name = player }", "--channel-map", &inputs.join(","), "in.wav"],
    );
    let _recorder = start(
        "pw-record",
        &[
            "--target=0",
            "-P",
            "{ node.name = recorder }",
            "--format=f32",
            "--rate=48000",
            &format!("--channels={}", outputs.len()),
            &format!("--channel-map={}", outputs.join(",")),
            "out.wav",
        ],
    );
    for (from, to, sides) in [(&*names[1], "recorder", &outputs), ("player", &*names[0], &inputs)] {
        for (node, direction, list) in [(from, "Output", "-o"), (to, "Input", "-i")] {
            let format = format!(
                "{{ mediaType: audio, mediaSubtype: raw, format: F32P, rate: 48000, channels: {}, position: [ {} ] }}",
                sides.len(),
                sides.join(", ")
            );
            wait_for(node, || {
                ask(
                    "pw-cli",
                    &[
                        "set-param",
                        node,
                        "PortConfig",
                        &format!("{{ direction: {direction}, mode: dsp, format: {format} }}"),
                    ],
                );
                String::from_utf8(ask("pw-link", &[list])?.stdout).ok()?.contains(node).then_some(())
            });
        }
        let input = if to == "recorder" { "input" } else { "playback" };
        for side in sides {
            wait_for("a link", || {
                ask("pw-link", &[&format!("{from}:output_{side}"), &format!("{to}:{input}_{side}")])
            });
        }
    }
    // A busy machine may drop a block. Periods that agree have none missing.
    wait_for("a steady response", || {
        let bytes = std::fs::read(folder.join("out.wav")).ok()?;
        let start = bytes.windows(4).position(|tag| tag == b"data")? + 8;
        let (samples, count) = (bytes.get(start..)?.as_chunks::<4>().0, outputs.len());
        let first = (samples.len() / count).checked_sub((AVERAGED + 1) * PERIOD)?;
        let side = |side: usize| {
            let own = samples[first * count + side..].iter().step_by(count).take((AVERAGED + 1) * PERIOD);
            Vec::from_iter(own.map(|&sample| f32::from_le_bytes(sample)))
        };
        let sides = Vec::from_iter((0..count).map(side));
        let is_steady = |samples: &Vec<f32>| {
            samples.iter().any(|&sample| sample > 0.001)
                && (0..AVERAGED * PERIOD).all(|at| (samples[at] - samples[at + PERIOD]).abs() < 2e-4)
        };
        let mean = |samples: Vec<f32>| {
            (0..PERIOD)
                .map(|at| samples[PERIOD + at..].iter().step_by(PERIOD).sum::<f32>() / AVERAGED as f32)
                .collect()
        };
        sides.iter().all(is_steady).then(|| sides.into_iter().map(mean).collect())
    })
}

pub fn assert_pipewire_plays(mut profile: Profile) {
    profile.name = "A \"name\" } ] # \\".into();
    let channels =
        play_through(&text(&profile, ExportFormat::PipeWire), &profile.name, &[signal(), signal()]);
    let (miss_db, miss_radians) = misses(&profile, 48_000.0, tones_hz().into_iter(), |freq_hz| {
        let unity = amplitude(freq_hz) * PERIOD as f64 / 2.0;
        let [left, right] = [0, 1].map(|side| transform(&channels[side], freq_hz, 48_000.0) / unity);
        // The recording starts anywhere, so only the phase between the sides means anything.
        let turn = response(&profile, freq_hz, 48_000.0)[0] / left;
        [left, right].map(|side| side * turn / turn.norm())
    });
    println!("PipeWire misses by {miss_db:.4} dB and {miss_radians:.4} rad");
    assert!(miss_db <= 0.05 && miss_radians <= 0.02);
}

#[test]
#[ignore = "needs PipeWire and its tools"]
fn pipewire_plays_the_export() {
    let bells = [(24.0, -6.0, 2.0), (37.0, -12.0, 6.0), (55.0, -9.0, 8.0), (140.0, -8.0, 20.0)];
    let room =
        profile_of(bells.map(|(hz, db, q)| band(Channel::All, BandKind::Bell, hz, db, q)).into(), Vec::new());
    [plain(), delayed(), room].into_iter().for_each(assert_pipewire_plays);
}

#[test]
#[ignore = "needs PipeWire and its tools"]
fn pipewire_plays_every_route_of_a_system() {
    for fitted in routes::five_ones() {
        let (export, system) = (crate::routed::text_for("pipewire", &fitted), fitted.system());
        let mut played = play_through(&export, &system.name, &routes::signal(system.inputs.len(), 1));
        // The recording starts anywhere, so all outputs are timed by the first.
        let offset = routes::offset_of(&played[0], &routes::rendered(&fitted)[0]);
        played.iter_mut().for_each(|output| output.rotate_left(offset));
        routes::assert_plays_every_route("PipeWire", &fitted, &played);
    }
}

/// The text as it is saved, with its kernels in a folder that lasts as long as that.
fn saved(export: &Export) -> (String, tempfile::TempDir) {
    let folder = tempfile::Builder::new().prefix("a \"name\" } #").tempdir().unwrap();
    export.save(&folder.path().join("eq.conf")).unwrap();
    (std::fs::read_to_string(folder.path().join("eq.conf")).unwrap(), folder)
}

#[test]
#[ignore = "needs PipeWire and its tools"]
fn pipewire_plays_kernels_and_drivers() {
    for profile in kernels::profiles() {
        let (export, _folder) = saved(&formats::export(&profile, ExportFormat::PipeWire, 48_000.0).unwrap());
        kernels::assert_sounds_as_rendered(
            "PipeWire",
            &profile,
            &play_through(&export, "", &routes::signal(2, 1)),
        );
    }
    for fitted in crate::synthetic::speakers::systems_with_kernels() {
        let (export, _folder) =
            saved(&formats::export_fitted(&fitted, None, ExportFormat::PipeWire, 48_000.0).unwrap());
        let played = play_through(&export, "", &routes::signal(fitted.system().inputs.len(), 1));
        let offset = routes::offset_of(&played[1], &routes::rendered(&fitted)[1]);
        routes::assert_plays_every_route("PipeWire", &fitted, &routes::earlier_by(offset, &played));
    }
}

#[test]
#[ignore = "needs PipeWire and its tools"]
fn pipewire_plays_crossfeed() {
    let [with_kernels, _] = kernels::profiles();
    for case in crossfeed::cases([plain(), delayed(), with_kernels]) {
        let (export, _folder) = saved(&case.export("pipewire"));
        let played = play_through(&export, "", &routes::signal(2, 1));
        let offset = routes::offset_of(&played[0], &case.wanted(0));
        case.assert_played("PipeWire", &routes::earlier_by(offset, &played));
    }
}
