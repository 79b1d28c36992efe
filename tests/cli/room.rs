//! Rooms: from a sweep to a preset, and a run in a configuration file.

use crate::run::*;
use crate::support::signal::*;
use crate::support::*;

#[test]
fn recorded_sweeps_give_bands_levels_and_a_delay() {
    let folder = Folder::new();
    folder.ok("sweep sweep.wav --seconds 3 --level -20");
    let sweep = folder.read_wav("sweep.wav").remove(0);
    assert_near(peak_dbfs(&sweep), -20.0, 0.01);
    let recorded = |delay: usize, gain: f32, mode_hz| {
        let delayed: Vec<f32> =
            std::iter::repeat_n(0.0, delay).chain(sweep.iter().map(|sample| sample * gain)).collect();
        filtered(&delayed, &[bell(mode_hz, 8.0, 5.0)], RATE_HZ)
    };
    folder.write_wav("left.wav", 48_000, vec![recorded(300, 1.0, 55.0)]);
    folder.write_wav("right.wav", 48_000, vec![recorded(348, 0.5, 90.0)]);
    let command = "fit left.wav --right right.wav --reference sweep.wav --mode room --target flat";
    let json = folder.json(command);
    assert_near(gain_at(&bands(&json, 0), 55.0), -8.0, 0.5);
    assert_near(gain_at(&bands(&json, 1), 90.0), -8.0, 0.5);
    let apo = folder.ok(command).out;
    let left = apo.split("Channel: R").next().unwrap();
    assert!(left.contains("Preamp: -6.0") && left.contains("Delay: 1"), "{apo}");

    folder.write_wav(
        "clipped.wav",
        48_000,
        vec![sweep.iter().map(|sample| (30.0 * sample).clamp(-1.0, 1.0)).collect()],
    );
    folder.write_wav("silent.wav", 48_000, vec![vec![0.0; sweep.len()]]);
    folder.write_wav("slow.wav", 44_100, vec![sweep]);
    for (name, cause) in [("clipped", "is clipped"), ("silent", "is silent"), ("slow", "sample rate")] {
        folder.refuses(&format!("fit {name}.wav --reference sweep.wav --mode room"), 1, cause);
    }
    folder.refuses("fit left.wav --mode room", 1, "not an impulse response");
}

#[test]
fn an_impulse_response_is_calibrated_like_any_measurement() {
    let folder = Folder::new();
    folder.write_wav("seat.wav", 48_000, vec![impulse(9600)]);
    folder.write("mic.cal", "20 0\n2000 0\n4000 -4\n8000 0\n20000 0\n");
    assert_eq!(bands(&folder.json("fit seat.wav --mode room --target flat"), 0), []);
    let calibrated = folder.json("fit seat.wav --mode room --target flat --calibration mic.cal");
    assert_near(gain_at(&bands(&calibrated, 0), 4000.0), -3.7, 0.5);
}

#[test]
fn a_version_1_run_equals_its_flags_and_flags_win() {
    let folder = Folder::new();
    for name in ["room_L.txt", "room_R.txt"] {
        folder.write(&format!("project/{name}"), folder.read(name));
    }
    folder.write("project/run.yaml", include_str!("../../fixtures/stored/run-v1.yaml"));
    let flags = "fit room_L.txt --right room_R.txt --mode room --target flat --tilt -0.5 --volume 45 --decay 0.35 --high-pass";
    folder.ok("fit --config project/run.yaml");
    assert_eq!(folder.read("project/eq.txt"), folder.ok(&format!("{flags} --bands 8")).out);
    assert!(folder.read("project/eq.svg").contains("Right"));
    folder.ok("fit --config project/run.yaml --bands 4");
    assert_eq!(folder.read("project/eq.txt"), folder.ok(&format!("{flags} --bands 4")).out);
}

#[test]
fn every_fault_of_a_run_is_named_with_its_line_before_any_work() {
    let folder = Folder::new();
    folder.write(
        "run.yaml",
        "left: [room_L.txt]\nright: [gone.txt]\nbands: 40\nschroder: 200\neffort: hard\noutput: eq.txt\n",
    );
    let outcome = folder.run("fit --config run.yaml");
    let lines: Vec<&str> = outcome.notes.lines().collect();
    assert_eq!((outcome.status, lines.len(), folder.path("eq.txt").exists()), (1, 4, false));
    for (line, (number, cause)) in
        lines.iter().zip([(2, "gone.txt"), (3, "number of bands"), (4, "no such setting"), (5, "'hard'")])
    {
        assert!(
            line.contains("run.yaml") && line.contains(&format!("line {number}")) && line.contains(cause),
            "{line}"
        );
    }
    folder.write("run.yaml", "fiteq-run: 6\n");
    folder.refuses("fit --config run.yaml", 1, "format version 6");
}

#[test]
fn the_high_pass_fits_in_a_devices_bands_and_a_headphone_target_is_questioned() {
    let folder = Folder::new();
    let biquads =
        folder.ok("fit room_L.txt --mode room --layout MINIDSP_2X4HD --high-pass --format minidsp").out;
    assert_eq!(biquads.matches("biquad").count(), 10);
    assert!(
        folder.ok("fit room_L.txt --mode room --target harman-over-ear-2018").notes.contains("mismatched")
    );
}

#[test]
fn a_runs_right_side_gives_way_to_the_flag_and_a_bad_target_is_listed() {
    let folder = Folder::new();
    folder.write("run.yaml", "fiteq-run: '1'\nmode: Room\nleft: [room_L.txt]\nright: [in-ear.txt]\n");
    let expected = folder.ok("fit room_L.txt --right room_R.txt --mode room").out;
    assert_eq!(folder.ok("fit --config run.yaml --right room_R.txt").out, expected);
    folder.write("run.yaml", "left: [room_L.txt]\ntarget: gone.csv\n");
    folder.refuses("fit --config run.yaml", 1, "line 2");
}
