//! `--for`, `--refit`, and a calibration for each ear.

use crate::run::{Folder, bands};
use crate::support::{assert_near, gain_at};

#[test]
fn a_fit_for_a_device_is_on_its_grid_and_reads_back_as_it_was() {
    let folder = Folder::new();
    for (format, layout) in [("rockbox", "ROCKBOX"), ("voicemeeter", "VOICEMEETER")] {
        let notes =
            folder.ok(&format!("fit in-ear.txt --target harman-in-ear-2019 --format {format} -o out")).notes;
        assert!(!notes.contains("Rounded"), "{notes}");
        let fit = folder.json(&format!("fit in-ear.txt --target harman-in-ear-2019 --layout {layout}"));
        let read = folder.json("convert out");
        for &freq_hz in fiteq::curve::standard_grid_hz() {
            assert_near(gain_at(&bands(&read, 0), freq_hz), gain_at(&bands(&fit, 0), freq_hz), 1e-9);
        }
        assert!(read["preamp_db"] == fit["preamp_db"] || notes.contains("has no preamp"));
    }
}

#[test]
fn a_destination_says_where_the_file_goes_and_refits_only_when_told() {
    let folder = Folder::new();
    folder.ok("fit over-ear_L.txt --bands 14 --effort quick -o eq.txt");
    folder.refuses("convert eq.txt --for qudelix", 1, "(--refit)");
    let outcome = folder.ok("convert eq.txt --for qudelix --refit");
    assert!(outcome.out.matches("Filter").count() <= 10);
    assert!(outcome.notes.contains("follow the EQ to within") && outcome.notes.contains("Qudelix app"));
    assert_eq!(folder.ok("convert eq.txt --for peace --refit").out, folder.read("eq.txt"));
    assert!(folder.ok("convert eq.txt --for minidsp-2x4hd --refit").notes.contains("only right at 96000 Hz"));
    folder.refuses("convert eq.txt --for toaster", 2, "fiteq list");
    assert!(folder.ok("list").out.contains("jamesdsp"));
}

#[test]
fn each_ear_has_its_own_calibration() {
    let folder = Folder::new();
    folder.write("flat.txt", "20 80\n100 80\n400 80\n20000 80");
    folder.write("left.cal", "20 2\n100 2\n400 0\n20000 0");
    folder.write("right.cal", "20 -3\n100 -3\n400 0\n20000 0");
    let bass_db = |flags: &str| {
        let json = folder.json(&format!(
            "fit flat.txt --right flat.txt --target flat --align 1khz --effort quick {flags}"
        ));
        [0, 1].map(|side| (gain_at(&bands(&json, side), 50.0) * 2.0).round() / 2.0)
    };
    assert_eq!(bass_db("--calibration left.cal"), [2.0, 2.0]);
    assert_eq!(bass_db("--calibration left.cal --calibration-right right.cal"), [2.0, -3.0]);
    assert_eq!(bass_db("--calibration-right right.cal"), [0.0, -3.0]);
    folder.refuses("fit flat.txt --calibration-right right.cal", 1, "Say which side");

    folder.write("run.yaml", include_str!("../../fixtures/stored/run-v3.yaml"));
    let flags = "--calibration left.cal --calibration-right right.cal --for rockbox --refit --effort quick";
    let by_flags = folder.ok(&format!("fit over-ear_L.txt --right over-ear_R.txt {flags}")).out;
    assert!(by_flags.starts_with("eq enabled") && folder.ok("fit --config run.yaml").out == by_flags);
}
