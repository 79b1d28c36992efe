//! Text and paths from the clipboard, in the window and in its file browser.

use egui::{Event, Key, Modifiers, ViewportCommand, ViewportId};

use crate::desk::{Desk, assert_near, example};
use crate::files::PRESET;

impl Desk {
    pub fn paste(&mut self, text: &str) {
        self.send(Event::Paste(text.into()));
        self.settle();
    }

    /// Clicks Paste, and answers the editor's request for the clipboard as a window does.
    fn click_paste(&mut self, text: &str) {
        self.start("Paste");
        let commands = &self.ui.output().viewport_output[&ViewportId::ROOT].commands;
        assert!(commands.contains(&ViewportCommand::RequestPaste));
        self.paste(text);
    }

    fn full_path(&self, name: &str) -> String {
        self.path(name).display().to_string()
    }

    fn address(&self, name: &str) -> String {
        let path = self.full_path(name).replace('\\', "/").replace(' ', "%20").replace('é', "%C3%A9");
        format!("file:///{}", path.trim_start_matches('/'))
    }
}

fn measurement() -> String {
    String::from_utf8(example("in-ear.txt")).unwrap()
}

#[test]
fn a_pasted_preset_is_previewed_and_then_heard() {
    let mut desk = Desk::new();
    desk.click("More ways to open");
    desk.click_paste(PRESET);
    assert!(desk.has("Pasted text") && desk.says("Convolution").contains('3'));
    assert_near(desk.player.gain_db(50.0), 0.0, 0.01);
    desk.click("Import");
    assert_near(desk.player.gain_db(50.0), -4.0, 0.01);
    desk.click("More ways to open");
    assert!(!desk.labels().iter().any(|label| label.starts_with("Recent")));
}

#[test]
fn pasted_text_can_be_read_again_in_another_way() {
    let mut desk = Desk::new();
    desk.paste("Filter: ON LS Fc 100 Hz Gain 6 dB Q 0.7");
    desk.clicks(&["Read shelf frequencies as centres", "Import"]);
    assert_eq!(desk.profile().bands[0].band.freq_hz(), 100.0);

    let rows = fiteq::curve::standard_grid_hz().iter().map(|hz| format!("{hz:.2}\t70\t75\t80\r\n"));
    desk.paste(&format!("Frequency\tAlpha\tBeta\tGamma\r\n{}", rows.collect::<String>()));
    desk.click(&desk.says("Beta"));
    desk.click("Fit to target");
    assert_eq!(desk.profile().recipe.as_ref().unwrap().measurements[0].curve().level_at(1000.0), 75.0);
}

#[test]
fn a_pasted_curve_is_the_measurement_unless_a_target_is_asked_for() {
    let mut desk = Desk::new();
    desk.clicks(&["Target", "From a file…"]);
    desk.click_paste(&measurement());
    assert_eq!((desk.value("Target").as_str(), desk.measurements().len()), ("Pasted text", 0));
    desk.paste(&measurement());
    assert_eq!(desk.measurements(), ["Pasted text"]);
}

#[test]
fn pasted_paths_open_their_files() {
    let mut desk = Desk::new();
    for name in ["Café L.txt", "Café R.txt", "Other.txt"] {
        desk.write(name, measurement());
    }
    desk.paste(&format!("\"{}\"\r\n", desk.full_path("Other.txt")));
    assert_eq!(desk.measurements(), ["Other"]);
    desk.paste(&format!("{}\r\n{}\r\n", desk.address("Café L.txt"), desk.address("Café R.txt")));
    assert_eq!(desk.measurements(), ["Café L", "Café R"]);
    desk.paste("~/Other.txt");
    assert_eq!(desk.measurements(), ["Other"]);
}

#[test]
fn rubbish_gets_its_line_and_cause_and_changes_nothing() {
    let mut desk = Desk::fitted();
    let (playing, measurements) = (desk.profile(), desk.measurements());
    let pastes = [
        (" \n", "There is no text on the clipboard"),
        ("20 1\n100 2\n1000 5000\n2000 1\n", "Pasted text, line 3: the level is too large"),
        ("{\n\"bands\": oops}", "Pasted text, line 2: this is not valid JSON"),
        ("See you at eight", "Pasted text: no line has a frequency and a level"),
        ("~/gone.txt", "gone.txt: there is no such file"),
    ];
    for (text, message) in pastes {
        desk.paste(text);
        desk.says(message);
        assert_eq!((desk.profile(), desk.measurements()), (playing.clone(), measurements.clone()));
    }
    desk.clicks(&["Profile", "Save or delete profiles…"]);
    desk.paste("{ oops");
    desk.says("not valid JSON");
    assert!(desk.has("Saved profiles"), "the dialog stays");
}

#[test]
fn a_text_field_keeps_what_is_pasted_into_it() {
    let mut desk = Desk::new();
    desk.click("Find…");
    desk.paste("Filter: ON PK Fc 50 Hz Gain -9 dB Q 1");
    assert!(desk.value("Search").starts_with("Filter") && !desk.has("Import"));
}

#[test]
fn the_browser_tells_a_typed_folder_from_a_file_whatever_their_names() {
    let mut desk = Desk::new();
    desk.write("Rig v1.2/no extension", measurement());
    desk.click("Open…");
    desk.type_into("Filter", "~/Rig v1.2");
    assert!(desk.has("no extension"));
    desk.type_into("Filter", "~/nowhere");
    desk.says("nowhere: there is no such file or folder");
    desk.click("Filter");
    desk.paste(&format!("'{}'", desk.full_path("Rig v1.2/no extension")));
    desk.click("Open");
    assert_eq!(desk.measurements(), ["no extension"]);
}

#[test]
fn a_path_pasted_while_saving_is_where_the_file_goes() {
    let mut desk = Desk::fitted();
    desk.write("My EQ v1.2/keep", "");
    let paths = [
        (format!("\"{}\"", desk.full_path("My EQ v1.2/a.txt")), "a.txt"),
        (desk.address("My EQ v1.2/é.txt"), "é.txt"),
        ("~/My EQ v1.2/b".into(), "b.txt"),
    ];
    for (pasted, saved) in paths {
        desk.clicks(&["Export…", "Save…", "File name"]);
        desk.paste(&pasted);
        desk.press(Modifiers::NONE, Key::Enter);
        assert!(desk.read(&format!("My EQ v1.2/{saved}")).contains("Preamp") && !desk.has("File name"));
    }
    desk.write("v2.0/keep", "");
    desk.clicks(&["Export…", "Save…"]);
    desk.click_paste("~/v2.0");
    desk.clicks(&["Save", "Save"]);
    assert!(desk.read("v2.0/Example over-ear (synthetic) EQ.txt").contains("Preamp"));
}

#[test]
fn a_path_pasted_while_saving_replaces_nothing_unasked_and_makes_no_folder() {
    let mut desk = Desk::fitted();
    desk.write("apo/config.txt", "mine");
    desk.clicks(&["Export…", "Save…"]);
    for (path, message) in [("~/typo/config.txt", "its folder does not exist"), ("~/typo/", "no such folder")]
    {
        desk.paste(path);
        desk.click("Save");
        desk.says(message);
    }
    if cfg!(unix) {
        desk.paste(r"C:\EQ\config.txt");
        desk.click("Save");
        desk.says("no such folder on this computer");
    }
    assert!(!desk.path("typo").exists());
    desk.paste("~/apo/config");
    desk.click("Save");
    desk.says("config.txt exists already");
    assert_eq!(desk.read("apo/config.txt"), "mine");
    desk.click("Replace");
    assert!(desk.read("apo/config.txt").contains("Preamp"));
}
