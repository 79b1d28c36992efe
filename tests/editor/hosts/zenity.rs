//! The built plugin's real way to the system's file dialog on Linux. A script stands in for zenity.

use std::os::unix::fs::PermissionsExt;

use crate::desk::{Desk, example};
use crate::process::{on_a_display, threads};
use crate::screen::Screen;
use crate::strict::{Format, Instance};

/// Stays open until the test answers, or until its folder goes.
const SCRIPT: &str = r#"#!/bin/sh
here=$(dirname "$0")
touch "$here/open"
while [ -e "$0" ] && [ ! -e "$here/answer" ]; do sleep 0.05; done
cat "$here/answer"
rm "$here/answer" "$here/open"
"#;

/// Also hides the desktop's portal, which would otherwise be asked first.
#[allow(unsafe_code)]
fn install_script(desk: &Desk) {
    let script = desk.write("zenity", SCRIPT);
    std::fs::set_permissions(script, std::fs::Permissions::from_mode(0o755)).unwrap();
    let folders = format!("{}:{}", desk.home.path().display(), std::env::var("PATH").unwrap());
    // SAFETY: the test has a process of its own, whose other threads are idle.
    unsafe {
        std::env::set_var("PATH", folders);
        std::env::set_var("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}", desk.path("no-bus").display()));
    }
}

fn answer(desk: &Desk, name: &str) {
    // Renamed into place, so that the script never reads half of it.
    let draft = desk.write("draft", format!("{}\n", desk.path(name).display()));
    std::fs::rename(draft, desk.path("answer")).unwrap();
}

fn is_waiting() -> bool {
    threads().contains(&"fiteq-dialog".into())
}

#[test]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn a_dialog_opens_a_file_and_another_outlasts_the_plugin() {
    on_a_display(|| {
        // A twin without a display knows where the buttons are.
        let mut twin = Desk::new();
        install_script(&twin);
        twin.write("Model.txt", example("in-ear.txt"));
        twin.drop_files(&["Model.txt"]);
        // The VST3 host unloads the library with its last instance.
        let mut instance = Instance::started(Format::Vst3);
        let screen = Screen::open(&mut instance);

        screen.frame.click(&mut instance, twin.rect("Open…").center());
        instance.run_until("the dialog", |_| twin.path("open").exists());
        answer(&twin, "Model.txt");
        instance.run_until("the answer", |_| !is_waiting());
        screen.frame.rest(&mut instance);
        screen.frame.click(&mut instance, twin.rect("Fit to target").center());
        instance.run_until("the fit", |instance| instance.gain_db(3000.0).abs() > 0.1);

        screen.frame.click(&mut instance, twin.rect("Open…").center());
        instance.run_until("the second dialog", |_| twin.path("open").exists());
        screen.close(&mut instance);
        drop(instance);
        assert!(is_waiting(), "removing the plugin has not waited for the dialog");
        answer(&twin, "Model.txt");
        while is_waiting() {
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        assert!(!twin.path("open").exists());
    });
}
