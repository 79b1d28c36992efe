//! `fiteq convert` and `fiteq search`, as a user runs them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::catalogue::Server;
use crate::server::ok;
use crate::support::*;

/// Synthetic, with a preset before its product and a line that is damaged.
const OPRA_LIST: &str = include_str!("../../fixtures/opra.jsonl");
const PRESET: &str = "Preamp: -6 dB\nFilter 1: ON LS Fc 105 Hz Gain 5.5 dB Q 0.71\nCopy: L=R\n";

pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fiteq"));
    command.args(arguments.split(' ')).current_dir(folder);
    command.env("FITEQ_CONFIG_DIR", folder.join("config")).env("FITEQ_CACHE_DIR", folder.join("cache"));
    command
}

/// Standard output and standard error, once the exit status is as wanted.
#[track_caller]
fn run(folder: &Path, arguments: &str, status: i32) -> (String, String) {
    let output = command(folder, arguments).output().unwrap();
    let [out, notes] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert_eq!(output.status.code(), Some(status), "{notes}");
    assert!(status == 0 || out.is_empty());
    (out, notes)
}

/// The program follows links, but must not print the prefix that Windows gives such a path.
fn as_printed(folder: &Path) -> PathBuf {
    folder.canonicalize().unwrap().to_str().unwrap().trim_start_matches(r"\\?\").into()
}

#[test]
fn convert_prints_the_preset_and_notes_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write(folder, "in.txt", PRESET);
    write(folder, "other.txt", "Filter: ON NO Fc 50 Hz");
    let (out, notes) = run(folder, "convert in.txt", 0);
    assert_eq!(out, "Preamp: -6.00 dB\nFilter 1: ON LSC Fc 122.86 Hz Gain 5.50 dB Q 0.71\n");
    assert_has(&notes, "in.txt: Skipped line 3");
    assert_has(&notes, "--centre-shelves");
    assert_has(
        run(folder, "convert in.txt --centre-shelves --side right", 0).0,
        "Channel: R\nFilter 1: ON LSC Fc 105 Hz",
    );
    assert_has(run(folder, "convert in.txt --right other.txt --format wavelet", 1).1, "--only left");
    assert_eq!(
        run(folder, "convert in.txt --right other.txt --only right", 0).0,
        "Preamp: -6.00 dB\nFilter 1: ON NO Fc 50 Hz Q 30.0\n"
    );

    assert_eq!(run(folder, "convert in.txt -o out.wav --sample-rate 96000", 0).0, "");
    assert_eq!(fiteq::formats::read_wav(&folder.join("out.wav")).unwrap().rate_hz, 96_000);
    run(folder, "convert in.txt --format minidsp -o biquads.txt", 0);
    assert_has(run(folder, "convert biquads.txt", 1).1, "--biquad-rate 48000");
    assert_has(run(folder, "convert biquads.txt --biquad-rate 48000", 0).0, "Fc 122.86 Hz");
}

#[test]
fn bad_input_is_1_and_bad_usage_is_2_and_no_file_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let path = write(folder, "in.txt", PRESET);
    write(folder, "curve.txt", "20 1\n30 2");
    assert_has(run(folder, "convert gone.txt -o in.txt", 1).1, "gone.txt: there is no such file");
    assert_has(run(folder, "convert curve.txt", 1).1, "a frequency response, not an EQ preset");
    for arguments in [
        "convert",
        "convert in.txt --format mp3",
        "convert in.txt --sample-rate 48",
        "convert in.txt -o ./in.txt",
        "search",
    ] {
        run(folder, arguments, 2);
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), PRESET);
}

#[test]
fn one_file_a_side_pairs_up_again() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    write(folder, "both.txt", "Preamp: -2 dB\nChannel: R\nPreamp: -1.5 dB\nDelay: 1 ms");
    run(folder, "convert both.txt --only left -o l.txt", 0);
    run(folder, "convert both.txt --only right -o r.txt", 0);
    assert_eq!(std::fs::read_to_string(folder.join("r.txt")).unwrap(), "Preamp: -3.50 dB\nDelay: 1 ms\n");
    assert_has(run(folder, "convert l.txt --right r.txt", 0).1, "turns the left down by 1.50 dB");
    assert_eq!(
        run(folder, "convert l.txt --right r.txt --keep-levels", 0).0,
        run(folder, "convert both.txt", 0).0
    );
}

#[test]
fn a_tables_doubtful_frequency_has_a_flag() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "in.csv", "Fc;Gain;Q\n12.500;-3;1");
    write(folder.path(), "curves.csv", "Hz,Aria,Bolt\n20,1,2\n30,2,1");
    assert_has(run(folder.path(), "convert curves.csv", 1).1, "not an EQ preset");
    assert_has(run(folder.path(), "convert in.csv", 1).1, "--preset-decimal comma");
    assert_has(run(folder.path(), "convert in.csv --preset-decimal comma", 0).0, "Fc 12500 Hz");
}

#[cfg(unix)]
#[test]
fn standard_output_by_name_is_added_to() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "in.txt", "Preamp: -1 dB");
    let log = write(folder.path(), "log.txt", "kept\n");
    let out = std::fs::File::options().append(true).open(&log).unwrap();
    assert!(command(folder.path(), "convert in.txt -o /dev/stdout").stdout(out).status().unwrap().success());
    assert_eq!(std::fs::read_to_string(log).unwrap(), "kept\nPreamp: -1.00 dB\n");
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), "in.txt", PRESET);
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    assert!(
        command(folder.path(), "convert in.txt")
            .stdout(closed())
            .stderr(closed())
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn search_remembers_folders_and_goes_online_only_when_told() {
    let (folder, server) = (tempfile::tempdir().unwrap(), Server::start());
    let folder = &as_printed(folder.path());
    let [left, right] =
        ["L", "R"].map(|side| write(&folder.join("mine"), &format!("Aria Mini {side}.txt"), "20 1\n30 2"));
    run(folder, &format!("search --address {}", server.address), 0);
    assert_has(run(folder, "search aria", 1).1, "nothing to search yet");
    assert_has(run(folder, "search --add gone", 1).1, "no such folder");
    assert_has(run(folder, "search aria --in mine", 0).0, "1\tAria Mini\tin ");
    run(folder, "search --add mine", 0);
    assert_eq!(run(folder, "search aria --get", 0).0, format!("{}\n{}\n", left.display(), right.display()));
    assert!(server.requests.lock().unwrap().is_empty());

    assert_has(run(folder, "search aria --download", 0).0, "2\tAria (2021) [b]\tby lab on 711\tcatalogue\n");
    let (path, credit) = run(folder, "search aria --get=2", 0);
    assert!(Path::new(path.trim()).is_file());
    assert_has(credit, "measured by lab on 711");
    assert_has(run(folder, "search aria --get=3", 1).1, "no match 3");
    assert_eq!(run(folder, "search --remove mine --folders", 0).0, "");
    assert_has(run(folder, "search mini", 1).1, "none of 2 names");
    assert_eq!(server.requests.lock().unwrap().len(), 2);
}

#[test]
fn a_measured_entry_is_preferred_and_a_preset_serves_where_there_is_none() {
    let (folder, server) = (tempfile::tempdir().unwrap(), Server::start());
    let folder = folder.path();
    let listed = |(name, source): (&str, &str)| format!("- [{name}](./{source}/in-ear/{name}) by {source}\n");
    let entries = [("Pods", "crinacle"), ("Pods", "shy"), ("Pods", "lab"), ("Rare", "crinacle")];
    server.set("/results/INDEX.md", ok(&entries.map(listed).concat()));
    for (name, source) in entries {
        server.set(
            &format!("/results/{source}/in-ear/{name}/{name}%20ParametricEQ.txt"),
            ok("Preamp: -1 dB\nFilter 1: ON PK Fc 90 Hz Gain 1 dB Q 1"),
        );
    }
    server.set("/results/lab/in-ear/Pods/Pods.csv", ok("frequency,raw,target\n20,1,3\n20000,2,1\n"));
    run(folder, &format!("search --address {} --download", server.address), 0);
    let origins = || {
        run(folder, "search pods", 0)
            .0
            .lines()
            .map(|line| line.split('\t').nth(2).unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    assert_eq!(origins(), ["by shy", "by lab", "preset only, by crinacle"]);
    let fit = |name: &str, flags: &[&str]| {
        let path = run(folder, &format!("search {name} --get"), 0).0;
        let output = command(folder, "fit").arg(path.trim()).args(flags).output().unwrap();
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
    };
    assert_has(&fit("pods", &[])[1], "Pods fitted to Pods target");
    assert_eq!(origins(), ["by lab", "preset only, by crinacle", "preset only, by shy"]);

    let [out, notes] = fit("rare", &[]);
    assert_eq!(out, "Preamp: -1.00 dB\nFilter 1: ON PK Fc 90 Hz Gain 1.00 dB Q 1.0\n");
    assert_has(notes, "converted as it is");
    assert_has(&fit("rare", &["--target", "flat"])[1], "nothing can be fitted");
}

#[test]
fn opra_is_downloaded_only_on_request_and_is_credited() {
    let (folder, server) = (tempfile::tempdir().unwrap(), Server::start());
    let folder = folder.path();
    run(folder, &format!("search --address {0} --opra-address {0}/opra --download", server.address), 0);
    assert_has(run(folder, "search comet", 1).1, "none of 2 names");
    assert_eq!(*server.requests.lock().unwrap(), ["/results/INDEX.md"]);
    server.set("/opra", ok("{}"));
    assert_has(run(folder, "search --download-opra", 1).1, "something other than OPRA's list");

    server.set("/opra", ok(OPRA_LIST));
    let (out, notes) = run(folder, "search comet --download-opra", 0);
    assert_eq!(out, "1\tMoonleaf Comet 2\tpreset only, by lab (Warm), from OPRA\tcatalogue\n");
    assert_has(notes, "CC BY-SA 4.0");
    let path = run(folder, "search moonleaf --get", 0).0;
    let output = command(folder, "fit").arg(path.trim()).output().unwrap();
    assert_eq!(output.stdout, b"Preamp: -2.00 dB\nFilter 1: ON PK Fc 300 Hz Gain 2.00 dB Q 1.0\n");
    assert_has(String::from_utf8(output.stderr).unwrap(), "The preset is by lab. It comes from OPRA");
    assert_eq!(server.requests.lock().unwrap().len(), 3);
}

#[test]
fn a_searched_folder_can_be_removed_after_it_has_gone() {
    let folder = tempfile::tempdir().unwrap();
    let folder = &as_printed(folder.path());
    let added = folder.join("écouteurs");
    std::fs::create_dir(&added).unwrap();
    assert_eq!(run(folder, "search --add écouteurs --folders", 0).0, format!("{}\n", added.display()));
    std::fs::remove_dir(added).unwrap();
    assert_eq!(run(folder, "search --remove écouteurs --folders", 0).0, "");
}
