//! The VST3 bundle in other people's hosts. `cargo xtask test --hosts` builds it and runs these.
#![cfg(target_os = "linux")]

#[path = "../hosts/ardour_faults.rs"]
mod ardour_faults;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use fiteq::formats::{Audio, read_wav};

use crate::audio::{apo_db, fit_example};
use crate::support::signal::*;
use crate::support::*;

fn from_environment(name: &str) -> PathBuf {
    std::env::var_os(name)
        .unwrap_or_else(|| panic!("{name} is not set; run `cargo xtask test --hosts`"))
        .into()
}

fn script(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/hosts").join(name)
}

/// Runs a host with a home folder of its own, and returns how it ended and what it printed.
fn attempt(command: &mut Command, home: &Path) -> (ExitStatus, String) {
    let command = command
        .env("HOME", home)
        .env("FITEQ_CONFIG_DIR", home)
        .env_remove("XDG_CONFIG_HOME")
        .env_remove("XDG_CACHE_HOME");
    let output = command.current_dir(home).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    (output.status, String::from_utf8_lossy(&[output.stderr, output.stdout].join(&b'\n')).into_owned())
}

#[track_caller]
fn run(command: &mut Command, home: &Path) {
    let (status, printed) = attempt(command, home);
    assert!(status.success(), "{command:?}: {status}\n{printed}");
}

/// Under load, Ardour 7's exporter hangs or crashes by itself in about one run of six. So it runs in gdb,
/// and is tried again only when the backtraces show one of those faults.
fn export(file: &Path, home: &Path) {
    const MAX_TRIES: usize = 8;
    for _ in 0..MAX_TRIES {
        let mut command = Command::new("timeout");
        // After a minute gdb is interrupted, and then shows where the threads hang.
        command.args(["--foreground", "--signal=INT", "--kill-after=60", "60", "gdb", "-nx", "-batch"]);
        // Without separate debug files, the frames read the same on every machine.
        command.args(["-iex", "set debug-file-directory", "-iex", "set debuginfod enabled off"]);
        command.args([
            "-ex",
            "set print thread-events off",
            "-ex",
            "run",
            "-ex",
            "thread apply all backtrace",
        ]);
        command.args(["--args", "sh", "/usr/bin/ardour7-export", "-b", "float", "-o"]);
        let (_, log) = attempt(command.arg(file).arg(home.join("session")).arg("session"), home);
        if log.contains("exited normally]") && !log.contains("panicked") {
            return;
        }
        let Some(fault) = ardour_faults::ardours_own(&log) else {
            panic!("the export failed, and not by a known fault of Ardour's:\n{log}");
        };
        // The test harness would hide `eprintln!` when the test passes.
        let notice = format!("Ardour's export is repeated: {}.\n{}\n", fault.name, fault.backtrace);
        std::io::stderr().write_all(notice.as_bytes()).unwrap();
    }
    panic!("the export failed {MAX_TRIES} times in a row, which Ardour alone does not explain");
}

fn folder_with_preset() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("fit.vstpreset"), fit_example("vstpreset")).unwrap();
    let pulse = Audio::new(48_000, vec![impulse(96_000); 2]);
    std::fs::write(folder.path().join("impulse.wav"), pulse.to_wav().unwrap()).unwrap();
    folder
}

#[track_caller]
fn assert_plays_the_export(file: &Path) {
    let (freqs_hz, channels) = (grid_between(20.0, 20_000.0), read_wav(file).unwrap().channels);
    assert_eq!(channels.len(), 2);
    for response in channels {
        let played_db = gains_db(&response, &freqs_hz, RATE_HZ);
        let gap_db = largest_gap(&played_db, &apo_db(&freqs_hz));
        assert!(gap_db < 0.05 && played_db.iter().all(|&db| db <= 0.0), "{}: {gap_db} dB", file.display());
    }
}

#[test]
#[ignore = "needs the bundles and pedalboard"]
fn pedalboard_plays_a_vstpreset_as_the_apo_export_says() {
    let folder = folder_with_preset();
    let bundle = from_environment("FITEQ_BUNDLES").join("FitEQ.vst3");
    run(
        Command::new(from_environment("FITEQ_PYTHON")).arg(script("in_pedalboard.py")).arg(bundle),
        folder.path(),
    );
    for name in ["minimum", "restored", "natural", "linear"] {
        assert_plays_the_export(&folder.path().join(format!("{name}.wav")));
    }
}

#[test]
#[ignore = "needs the bundles, Ardour 7 and gdb"]
fn ardour_plays_a_profile_and_keeps_it_through_save_and_reload() {
    let folder = folder_with_preset();
    let (home, bundle) = (folder.path(), from_environment("FITEQ_BUNDLES").join("FitEQ.vst3"));
    // Ardour looks for user presets by vendor and name.
    let presets = home.join(".vst3/presets/FitEQ/FitEQ");
    std::fs::create_dir_all(&presets).unwrap();
    std::fs::rename(home.join("fit.vstpreset"), presets.join("fit.vstpreset")).unwrap();
    // Ardour distrusts a scan that is no newer than the plugin, so the copy keeps its date.
    run(Command::new("cp").arg("-Rp").arg(bundle).arg(".vst3"), home);
    let scanner = &mut Command::new("/usr/lib/ardour7/ardour-vst3-scanner");
    run(
        scanner.env("LD_LIBRARY_PATH", "/usr/lib/ardour7").arg("-f").arg(home.join(".vst3/FitEQ.vst3")),
        home,
    );
    let scripts = home.join(".config/ardour7/scripts");
    std::fs::create_dir_all(&scripts).unwrap();
    std::fs::copy(script("impulse.lua"), scripts.join("impulse.lua")).unwrap();
    run(Command::new("timeout").args(["120", "ardour7-lua"]).arg(script("in_ardour.lua")), home);
    // From here on, only the saved session knows the profile.
    std::fs::remove_dir_all(presets).unwrap();
    for phase in 0..3 {
        run(
            Command::new("timeout")
                .args(["120", "ardour7-lua"])
                .arg(script("in_ardour.lua"))
                .env("FITEQ_PHASE", phase.to_string()),
            home,
        );
        let played = home.join(format!("phase-{phase}.wav"));
        export(&played, home);
        assert_plays_the_export(&played);
        // Only a linear-phase response starts before its peak.
        let response = &read_wav(&played).unwrap().channels[0];
        let peak = response.iter().position(|sample| sample.abs() > 0.1).unwrap();
        assert_eq!(peak_dbfs(&response[..peak - 300]) > -100.0, phase == 2);
    }
}
