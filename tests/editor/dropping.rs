//! Files dragged onto the window.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use fiteq::filter::Channel;
use fiteq::formats::Audio;

use crate::desk::{Desk, assert_near, example};
use crate::files::PRESET;

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        unreachable!("the thread that draws must not read files")
    }
}

impl Desk {
    /// Holds files of the home folder over the window.
    pub fn hover_files(&mut self, names: &[&str]) {
        let hovered = |name: &&str| egui::HoveredFile { path: Some(self.path(name)), ..Default::default() };
        let files = names.iter().map(hovered).collect();
        self.ui.input_mut().hovered_files = files;
        self.settle();
    }

    pub fn drop_files(&mut self, names: &[&str]) {
        self.hover_files(&[]);
        let files = names.iter().map(|name| Arc::new(Dropped(self.path(name))) as _).collect();
        self.ui.input_mut().dropped_files = files;
        self.step();
        self.settle();
    }

    /// The names in the sidebar's list.
    pub fn measurements(&self) -> Vec<String> {
        self.labels().iter().filter_map(|label| Some(label.strip_prefix("Side of ")?.to_owned())).collect()
    }
}

#[test]
fn a_dropped_measurement_is_opened_and_its_other_side_is_offered() {
    let mut desk = Desk::new();
    desk.write("Model L.txt", example("over-ear L.txt"));
    desk.write("Model R.txt", example("over-ear R.txt"));
    desk.hover_files(&["Model L.txt"]);
    assert!(desk.has("Drop to open") && desk.has("Model L.txt"));
    desk.hover_files(&[]);
    assert!(!desk.has("Drop to open") && desk.measurements().is_empty());
    desk.drop_files(&["Model L.txt"]);
    assert_eq!(desk.measurements(), ["Model L"]);
    desk.click("Use the pair of files");
    assert_eq!(desk.measurements(), ["Model L", "Model R"]);
}

#[test]
fn a_dropped_preset_is_heard_only_once_imported() {
    let mut desk = Desk::new();
    desk.write("other.txt", "Filter: ON PK Fc 50 Hz Gain -9 dB Q 1\n");
    desk.write("preset.txt", PRESET);
    desk.drop_files(&["other.txt"]);
    desk.drop_files(&["preset.txt"]);
    assert_near(desk.player.gain_db(50.0), 0.0, 0.01);
    desk.click("Import");
    assert_near(desk.player.gain_db(50.0), -4.0, 0.01);
}

#[test]
fn sides_and_reseatings_are_loaded_together_as_one_undo_step() {
    let mut desk = Desk::new();
    desk.click("Try an example");
    let before = desk.measurements();
    let names = ["b/Model R1.txt", "a/Model L2.txt", "a/Model L1.txt"];
    names.iter().for_each(|name| drop(desk.write(name, example("over-ear L.txt"))));
    desk.hover_files(&names);
    assert!(desk.has("Drop to load these measurements together") && desk.has("3 files"));
    desk.drop_files(&names);
    assert_eq!(desk.measurements(), ["Model L1", "Model L2", "Model R1"]);
    let sides: Vec<_> =
        desk.measurements().iter().map(|name| desk.value(&format!("Side of {name}"))).collect();
    assert_eq!(sides, ["L", "L", "R"]);
    desk.click("Undo");
    assert_eq!(desk.measurements(), before);
}

#[test]
fn impulse_responses_of_two_speakers_are_loaded_together() {
    let mut desk = Desk::new();
    let mut impulse = vec![0.0; 48_000];
    impulse[100] = 0.5;
    let wav = Audio::new(48_000, vec![impulse]).to_wav().unwrap();
    desk.write("Sofa left.wav", &wav);
    desk.write("Sofa right.wav", &wav);
    desk.click("Speakers");
    desk.drop_files(&["Sofa left.wav", "Sofa right.wav"]);
    desk.click("Fit to target");
    let recipe = desk.profile().recipe.clone().unwrap();
    let sides: Vec<_> = recipe.measurements.iter().map(|measurement| measurement.channel).collect();
    assert_eq!(sides, [Channel::Left, Channel::Right]);
}

#[test]
fn mixed_and_unusable_drops_say_why_and_change_nothing() {
    let mut desk = Desk::fitted();
    let (playing, measurements) = (desk.profile(), desk.measurements());
    desk.write("a.txt", example("in-ear.txt"));
    desk.write("Harman target.txt", example("in-ear.txt"));
    desk.write("preset.txt", PRESET);
    desk.write("mic.cal", "20 0.5\n1000 0\n20000 -1\n");
    desk.write("v1.2/short.txt", "1000 3.5\n");
    let drops: [(&[&str], &str); 7] = [
        (&["a.txt", "preset.txt"], "preset.txt: this is an EQ preset"),
        (&["a.txt", "mic.cal"], "mic.cal: this is a microphone calibration"),
        (&["a.txt", "Harman target.txt"], "Harman target.txt: by its name this is a target"),
        (&["a.txt", "v1.2/short.txt"], "None of the files was loaded"),
        (&["v1.2"], "v1.2: this is a folder"),
        (&["a.txt", "gone.txt"], "gone.txt: there is no such file"),
        (&["a.txt", "v1.2"], "v1.2: this is a folder"),
    ];
    for (names, message) in drops {
        desk.drop_files(names);
        desk.says(message);
        assert_eq!((desk.profile(), desk.measurements()), (playing.clone(), measurements.clone()));
    }
}

#[test]
fn a_browser_that_asks_for_a_target_takes_one_dropped_file_as_the_target() {
    let mut desk = Desk::new();
    desk.write("curves/House.txt", example("in-ear.txt"));
    desk.write("preset.txt", PRESET);
    desk.clicks(&["Target", "From a file…"]);
    desk.drop_files(&["curves/House.txt", "preset.txt"]);
    desk.says("Only one can be used here");
    desk.drop_files(&["preset.txt"]);
    desk.says("this is an EQ preset, not a frequency response");
    desk.drop_files(&["curves"]);
    assert!(desk.has("House.txt"), "the browser has entered the folder");
    desk.hover_files(&["curves/House.txt"]);
    desk.says("Drop to use as the target");
    desk.drop_files(&["curves/House.txt"]);
    assert_eq!(desk.value("Target"), "House");
    assert!(desk.measurements().is_empty() && !desk.has("Filter"));
}

#[test]
fn the_search_takes_a_folder_and_the_sweep_a_recording() {
    let mut desk = Desk::new();
    desk.write("data/Borealis.txt", example("in-ear.txt"));
    desk.click("Find…");
    desk.drop_files(&["data"]);
    desk.click("Borealis");
    assert_eq!(desk.measurements(), ["Borealis"]);

    desk.write("take.wav", "no sound");
    desk.clicks(&["Speakers", "Measure…", "Use a recording…"]);
    desk.drop_files(&["take.wav"]);
    desk.click("Add measurement");
    desk.says("take.wav: ");
}

#[test]
fn a_file_dropped_while_saving_is_replaced_only_on_request() {
    let mut desk = Desk::fitted();
    desk.write("apo/config.txt", "mine");
    desk.clicks(&["Export…", "Save…"]);
    desk.drop_files(&["apo/config.txt"]);
    assert_eq!(desk.read("apo/config.txt"), "mine");
    desk.click("Replace");
    assert!(desk.read("apo/config.txt").contains("Preamp"));
}
