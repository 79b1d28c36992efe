//! Open and Save through the system's file dialog, for which a stand-in answers.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use fiteq::editor::file_dialog::{FileDialog, FileRequest, OnPicked, Picked, Wanted};
use fiteq::formats::ExportFormat;

use crate::desk::{Desk, example};

/// Holds the dialogs that are open.
#[derive(Default)]
pub struct System(Mutex<Vec<(FileRequest, OnPicked)>>);

impl FileDialog for System {
    fn show(&self, request: FileRequest, on_picked: OnPicked) {
        self.0.lock().unwrap().push((request, on_picked));
    }
}

impl System {
    pub fn of(desk: &mut Desk) -> Arc<Self> {
        let system = Arc::new(Self::default());
        desk.ui.state_mut().offer_file_dialog(&(system.clone() as _));
        system
    }

    fn open_dialogs(&self) -> usize {
        self.0.lock().unwrap().len()
    }

    /// Closes the dialog with an answer, and returns what it had been asked.
    fn answer(&self, picked: Picked) -> FileRequest {
        let (request, on_picked) = self.0.lock().unwrap().pop().expect("a dialog is open");
        on_picked(picked);
        request
    }

    fn pick(&self, desk: &mut Desk, names: &[&str]) -> FileRequest {
        let request = self.answer(Picked::Paths(names.iter().map(|name| desk.path(name)).collect()));
        desk.settle();
        request
    }
}

#[test]
fn picked_files_are_opened_and_the_next_dialog_starts_in_their_folder() {
    let mut desk = Desk::new();
    let system = System::of(&mut desk);
    desk.write("rig/Model L.txt", example("over-ear L.txt"));
    desk.write("rig/Model R.txt", example("over-ear R.txt"));
    desk.write("rig/House.txt", example("in-ear.txt"));
    desk.click("Open…");
    assert_eq!(system.pick(&mut desk, &["rig/Model L.txt", "rig/Model R.txt"]).wanted, Wanted::Files);
    assert_eq!(desk.measurements(), ["Model L", "Model R"]);

    desk.clicks(&["Target", "From a file…"]);
    let request = system.pick(&mut desk, &["rig/House.txt"]);
    assert_eq!(
        request,
        FileRequest { title: "Choose a target", wanted: Wanted::File, folder: desk.path("rig") }
    );
    assert_eq!(desk.value("Target"), "House");

    desk.clicks(&["Find…", "Add a folder…"]);
    assert_eq!(system.pick(&mut desk, &["rig"]).wanted, Wanted::Folder);
    assert!(desk.has("Stop searching rig"));
}

#[test]
fn a_second_click_opens_no_second_dialog_and_a_late_answer_still_counts() {
    let mut desk = Desk::new();
    let system = System::of(&mut desk);
    desk.write("House.txt", example("in-ear.txt"));
    desk.clicks(&["Target", "From a file…", "Open…"]);
    assert_eq!(system.open_dialogs(), 1);
    desk.clicks(&["Cancel", "Open…"]);
    assert_eq!(system.open_dialogs(), 1);
    desk.says("still open");
    system.pick(&mut desk, &["House.txt"]);
    assert_eq!((desk.value("Target").as_str(), desk.measurements().len()), ("House", 0));
}

#[test]
fn cancelling_goes_back_to_where_the_user_was() {
    let mut desk = Desk::fitted();
    let system = System::of(&mut desk);
    desk.clicks(&["Export…", "Sample rate", "96 kHz", "Save…"]);
    system.answer(Picked::Cancelled);
    desk.settle();
    assert_eq!(desk.value("Sample rate"), "96 kHz");

    desk.clicks(&["Close dialog", "Speakers", "Measure…", "Use a recording…", "Choose the recording"]);
    system.answer(Picked::Cancelled);
    desk.settle();
    desk.click("Save sweep…");
    system.pick(&mut desk, &["sweep"]);
    assert!(desk.path("sweep.wav").is_file() && desk.has("Measure with a recording"));
}

#[test]
fn where_the_dialog_fails_our_browser_asks_the_same_question() {
    let mut desk = Desk::new();
    let system = System::of(&mut desk);
    desk.write("House.txt", example("in-ear.txt"));
    desk.clicks(&["Target", "From a file…"]);
    system.answer(Picked::Failed);
    desk.settle();
    desk.clicks(&["House.txt", "Open"]);
    assert_eq!(desk.value("Target"), "House");

    desk.click("Open…");
    system.0.lock().unwrap().clear();
    desk.settle();
    assert!(desk.has("Filter"), "a dialog that ends with no answer has failed too");
}

#[test]
fn a_save_gets_its_extension_and_replaces_only_the_file_that_was_asked_about() {
    let mut desk = Desk::fitted();
    let system = System::of(&mut desk);
    desk.clicks(&["Export…", ExportFormat::Apo.label(), "Save…"]);
    let name = "Example over-ear (synthetic) EQ.txt".into();
    assert_eq!(system.pick(&mut desk, &["v1.2"]).wanted, Wanted::NewFile { name, extension: "txt" });
    let export = desk.read("v1.2.txt");
    assert!(export.contains("Preamp") && desk.says("Saved").contains("v1.2.txt"));

    desk.write("config.txt", "mine");
    desk.clicks(&["Export…", "Save…"]);
    system.pick(&mut desk, &["config"]);
    desk.says("config.txt exists already");
    desk.click("Keep both");
    assert_eq!((desk.read("config.txt"), desk.read("config 2.txt")), ("mine".into(), export.clone()));

    desk.clicks(&["Export…", "Save…"]);
    system.pick(&mut desk, &["config.txt"]);
    assert_eq!(desk.read("config.txt"), export);
}

#[test]
fn a_save_that_fails_says_why_and_can_go_elsewhere() {
    let mut desk = Desk::fitted();
    let system = System::of(&mut desk);
    desk.clicks(&["Export…", "Save…"]);
    system.pick(&mut desk, &["unplugged/EQ.txt"]);
    desk.says("its folder does not exist");
    desk.click("Save");
    assert!(desk.read("Example over-ear (synthetic) EQ.txt").contains("Preamp"));
}

#[test]
fn an_answer_counts_after_the_window_has_closed_and_a_save_after_the_plugin_has_gone() {
    let mut desk = Desk::fitted();
    let system = System::of(&mut desk);
    let path = desk.write("Model.txt", example("in-ear.txt"));
    desk.click("Open…");
    let mut desk = desk.reopen(|_, _| drop(system.answer(Picked::Paths(vec![path]))));
    assert_eq!(desk.measurements(), ["Model"]);

    desk.clicks(&["Export…", "Save…"]);
    let (home, saved): (_, PathBuf) = (desk.home.clone(), desk.path("late.txt"));
    drop(desk);
    system.answer(Picked::Paths(vec![saved]));
    assert!(std::fs::read_to_string(home.path().join("late.txt")).unwrap().contains("Preamp"));
}

#[test]
fn recent_files_and_our_browser_stay_within_reach() {
    let mut desk = Desk::new();
    let system = System::of(&mut desk);
    desk.write("First.txt", example("in-ear.txt"));
    desk.write("Second.txt", example("in-ear.txt"));
    desk.clicks(&["More ways to open", "Open with FitEQ's browser…", "First.txt", "Open"]);
    desk.clicks(&["Open…", "Use FitEQ's browser"]);
    system.answer(Picked::Cancelled);
    desk.clicks(&["Second.txt", "Open"]);
    assert_eq!(desk.measurements(), ["Second"]);
    desk.clicks(&["More ways to open", "Recent First.txt"]);
    assert_eq!(desk.measurements(), ["First"]);

    assert!(desk.read(".config/editor.json").contains(r#""fiteq_editor": 1"#));
    desk.clicks(&["More ways to open", "Always use FitEQ's browser"]);
    assert!(desk.read(".config/editor.json").contains(r#""fiteq_editor": 2"#));
    let mut other = desk.neighbour();
    let others_system = System::of(&mut other);
    other.click("Open…");
    assert!(other.has("Recent Second.txt") && others_system.open_dialogs() == 0);
}

#[test]
fn the_second_version_of_the_editors_settings_still_reads() {
    let desk = Desk::new();
    desk.write(".config/editor.json", include_str!("../../fixtures/stored/editor-2.json"));
    let mut other = desk.neighbour();
    let system = System::of(&mut other);
    other.click("Open…");
    assert!(other.has("Recent Model L.txt") && system.open_dialogs() == 0);
}
