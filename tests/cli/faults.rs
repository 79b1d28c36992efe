//! An error names the file and the cause that are at fault.

use crate::run::*;

#[test]
fn a_layouts_fault_is_not_the_measurements() {
    let folder = Folder::new();
    folder.write("high.yaml", "filters: [{type: PEAKING, fc: 30000}]");
    folder.write("few.yaml", "filters: [{type: PEAKING}]");
    folder.refuses(
        "fit in-ear.txt --layout high.yaml",
        1,
        "high.yaml: none of the layout's bands is below 24000 Hz",
    );
    folder.refuses("fit in-ear.txt --layout few.yaml --bands 3", 1, "few.yaml: the layout few has 1 bands");
    folder.refuses("fit in-ear.txt --layout spotify --bands 9", 1, "error: the layout");
}

#[test]
fn a_runs_faults_are_its_own_and_the_command_lines_are_usage() {
    let folder = Folder::new();
    folder.write(
        "run.yaml",
        "left: in-ear.txt\nplot: a.gif\noutput: no/eq.txt\nvolume: 40\nbands: 1.5\naverage: maybe",
    );
    for cause in [
        "run.yaml, line 2: plot: a plot's name ends in",
        "run.yaml, line 3: output:",
        "run.yaml, line 4: volume:",
        "this takes a whole number",
        "run.yaml, line 6: average: this is true or false",
    ] {
        folder.refuses("fit --config run.yaml", 1, cause);
    }
    folder.write("run.yaml", "left: room_L.txt\nvolume: 40\nbands: 1.0\nnever-boost: yes\neffort: quick");
    folder.refuses("fit --config run.yaml --mode room --bands 99", 2, "error: the number of bands");
    assert_eq!(
        folder.ok("fit --config run.yaml --mode room --tilt -.5").out,
        folder
            .ok("fit room_L.txt --volume 40 --bands 1 --never-boost --effort quick --mode room --tilt -0.5")
            .out
    );
}

#[test]
fn a_pair_needs_both_sides() {
    let folder = Folder::new();
    ["A_L1.txt", "A_L2.txt"].iter().for_each(|name| folder.write(name, folder.read("in-ear.txt")));
    folder.refuses("fit A_L1.txt --pair", 1, "the other side is not beside it");
}

#[test]
fn a_calibrations_skipped_lines_are_shown_and_its_guess_can_be_overruled() {
    let folder = Folder::new();
    folder.write("mic.txt", "\"Sens Factor =1dB\"\n20 1\n100 NaN\n1000 0\n20000 2\n");
    let notes = folder.ok("fit in-ear.txt --calibration mic.txt --effort quick").notes;
    assert!(notes.contains("mic.txt: Skipped line 3"), "{notes}");
    folder.refuses("fit mic.txt", 1, "--column");
    folder.ok("fit mic.txt --column 2 --effort quick");
}

#[test]
fn render_names_a_rate_that_is_too_low_for_it_or_for_a_band() {
    let folder = Folder::new();
    folder.write("eq.txt", "Filter: ON HP Fc 30000 Hz");
    folder.write_wav("slow.wav", 4000, vec![vec![0.5; 9]]);
    folder.write_wav("in.wav", 48_000, vec![vec![0.5; 9]]);
    folder.refuses("render slow.wav out.wav --preset eq.txt", 1, "slow.wav: its sample rate is 4000 Hz");
    assert!(folder.ok("render in.wav out.wav --preset eq.txt").notes.contains("a band is at 30000 Hz"));
}

#[test]
fn an_included_file_is_an_input() {
    let folder = Folder::new();
    folder.write("config.txt", "Include: eq/all.txt");
    folder.write("eq/all.txt", "If: 0\nInclude: hp.txt\nEndIf:");
    folder.write("eq/hp.txt", "Preamp: -1 dB");
    for command in
        ["convert config.txt -o", "fit in-ear.txt --lock config.txt -o", "render --preset config.txt in.wav"]
    {
        folder.refuses(&format!("{command} eq/hp.txt"), 2, "would replace the input");
    }
}
