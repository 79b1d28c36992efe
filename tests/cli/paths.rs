//! Paths as people have them: with spaces and accents, and on Windows with a drive letter.

use std::path::Path;

use crate::run::*;
use crate::support::signal::*;

const HOME: &str = "Zoë Müller/Mes mesures 耳";
const PRESET: &str = "Preamp: -6.00 dB\nFilter 1: ON PK Fc 1000 Hz Gain 6.00 dB Q 2.0\n";

/// The whole path of a file in `HOME`, as the system's file manager would copy it.
fn full(folder: &Folder, name: &str) -> String {
    let path = std::path::absolute(folder.path(HOME).join(name)).unwrap().to_str().unwrap().to_owned();
    assert!(!cfg!(windows) || &path[1..3] == ":\\", "{path} has no drive letter");
    path
}

fn read(path: &str) -> String {
    std::fs::read_to_string(path).unwrap()
}

/// A folder with a measurement in `HOME`, and the preset that it is fitted to under a plain name.
fn measured() -> (Folder, String) {
    let folder = Folder::new();
    folder.write(&format!("{HOME}/écouteur à moi.txt"), folder.read("in-ear.txt"));
    let preset = folder.ok("fit in-ear.txt --effort quick").out;
    (folder, preset)
}

#[test]
fn a_fit_reads_and_writes_them() {
    let (folder, preset) = measured();
    let [input, output, plot] =
        ["écouteur à moi.txt", "réglage n° 1.txt", "tracé n° 1.svg"].map(|name| full(&folder, name));
    // The second time, the files are there to be replaced.
    for _ in 0..2 {
        let notes =
            folder.ok_with(&["fit", &input, "--effort", "quick", "-o", &output, "--plot", &plot]).notes;
        assert!(notes.contains("écouteur à moi"), "{notes}");
        assert_eq!(read(&output), preset);
        assert!(read(&plot).contains("écouteur à moi"));
        [&output, &plot].iter().for_each(|path| std::fs::write(path, "old").unwrap());
    }
}

#[test]
fn a_folder_of_them_is_fitted() {
    let (folder, preset) = measured();
    let results = full(&folder, "résultats d'été");
    folder.ok_with(&["fit", &full(&folder, ""), "--effort", "quick", "-o", &results, "--plot", "png"]);
    assert_eq!(read(&full(&folder, "résultats d'été/écouteur à moi.txt")), preset);
    assert!(Path::new(&results).join("écouteur à moi.png").is_file());
}

#[test]
fn a_run_file_names_them_in_full_or_from_its_own_folder() {
    let (folder, preset) = measured();
    let (run, input) = (full(&folder, "séance 1.yaml"), full(&folder, "écouteur à moi.txt"));
    std::fs::write(&run, format!("left: {input}\noutput: réglage 1.txt\neffort: quick")).unwrap();
    folder.ok_with(&["fit", "--config", &run]);
    assert_eq!(read(&full(&folder, "réglage 1.txt")), preset);
}

#[test]
fn an_include_names_them_in_full_or_from_its_own_folder() {
    let folder = Folder::new();
    folder.write(&format!("{HOME}/mes réglages/casque ouvert.txt"), PRESET);
    let config = full(&folder, "config générale.txt");
    for name in [&full(&folder, "mes réglages/casque ouvert.txt"), "mes réglages\\casque ouvert.txt"] {
        std::fs::write(&config, format!("Include: {name}\r\n")).unwrap();
        assert_eq!(folder.ok_with(&["convert", &config]).out, PRESET);
    }
}

#[test]
fn render_reads_and_writes_them() {
    let folder = Folder::new();
    folder.write("eq.txt", PRESET);
    folder.write(&format!("{HOME}/réglage 1.txt"), PRESET);
    for name in ["in.wav", &format!("{HOME}/prise n° 1.wav")] {
        folder.write_wav(name, 48_000, vec![white(1, 1000); 2]);
    }
    let [input, output, preset] =
        ["prise n° 1.wav", "prise égalisée.wav", "réglage 1.txt"].map(|name| full(&folder, name));
    folder.ok_with(&["render", &input, &output, "--preset", &preset]);
    folder.ok("render in.wav out.wav --preset eq.txt");
    assert_eq!(folder.read_wav(&output), folder.read_wav("out.wav"));
}

#[test]
fn an_input_is_not_replaced_under_another_spelling() {
    let (folder, _) = measured();
    let input = full(&folder, "écouteur à moi.txt");
    let mut spellings = vec![format!("{HOME}/écouteur à moi.txt")];
    if cfg!(windows) {
        spellings.extend([input.to_uppercase(), input.replace('\\', "/"), format!(r"\\?\{input}")]);
    }
    for output in spellings {
        let outcome = folder.run_with(&["fit", &input, "--effort", "quick", "-o", &output]);
        assert!(outcome.status == 2 && outcome.notes.contains(&input), "{output}: {}", outcome.notes);
    }
    assert_eq!(read(&input), folder.read("in-ear.txt"));
}
