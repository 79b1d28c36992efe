//! Fitting a folder.

use crate::run::*;

#[test]
fn a_folder_is_fitted_in_pairs_and_one_bad_file_does_not_stop_the_others() {
    let folder = Folder::new();
    for (name, source) in [
        ("A L.txt", "over-ear_L.txt"),
        ("A R.txt", "over-ear_R.txt"),
        ("B.txt", "in-ear.txt"),
        ("b.csv", "over-ear_L.txt"),
    ] {
        folder.write(&format!("in/{name}"), folder.read(source));
    }
    folder.write("in/Aa broken.txt", "no numbers here");
    folder.write("in/notes.md", "");
    folder.refuses("fit in -o out --plot svg", 1, "Aa broken.txt");
    let mut names: Vec<_> =
        folder.path("out").read_dir().unwrap().flatten().map(|entry| entry.file_name()).collect();
    names.sort();
    assert_eq!(names, ["A.svg", "A.txt", "B.svg", "B.txt", "b (2).svg", "b (2).txt"]);
    assert_eq!(folder.read("out/A.txt"), folder.ok("fit over-ear_L.txt --right over-ear_R.txt").out);
    assert_eq!(folder.read("out/B.txt"), folder.ok("fit in-ear.txt").out);

    std::fs::remove_file(folder.path("in/Aa broken.txt")).unwrap();
    assert!(folder.ok("fit in -o out --threads 1").notes.contains("Fitted 3 of 3"));
}

#[test]
fn results_never_go_over_the_measurements() {
    let folder = Folder::new();
    folder.refuses("fit . -o .", 2, "another folder");
    folder.refuses("fit .", 2, "-o");
}
