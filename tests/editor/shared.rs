//! The main job with a real measurement, a real window and real clicks.

use std::process::Command;

use crate::desk::Desk;
use crate::process::on_a_display;
use crate::screen::Screen;
use crate::screenshots;
use crate::strict::{Format, Instance};
use crate::support::shared::data;

#[test]
#[ignore = "needs ../shared/data, Xvfb, xdotool and Mesa"]
fn real_clicks_export_what_the_command_line_does() {
    on_a_display(|| {
        let (measurement, home) = (data("headphones/HD800S L.txt"), std::env::home_dir().unwrap());
        let (mut instance, mut twin) = (Instance::started(Format::Clap), Desk::new());
        std::fs::copy(&measurement, home.join("HD800S L.txt")).unwrap();
        std::fs::copy(&measurement, twin.path("HD800S L.txt")).unwrap();
        let screen = Screen::open(&mut instance);
        let labels =
            ["Open measurement", "HD800S L.txt", "Open", "Fit to target", "Export…", "Save…", "Save"];
        screen.clicks(&mut instance, &mut twin, &labels);
        let exported = home.join("HD800S L EQ.txt");
        instance.run_until("the export", |_| exported.exists());
        screenshots::save(&screen.frame.picture(), "real-clicks");
        screen.close(&mut instance);

        let command = Command::new(env!("CARGO_BIN_EXE_fiteq"))
            .arg("fit")
            .arg(measurement)
            .args(["--target", "harman-over-ear-2018"])
            .output()
            .unwrap();
        let printed = String::from_utf8(command.stdout).unwrap();
        assert!(command.status.success() && printed.matches("Filter").count() > 5, "{printed}");
        assert_eq!(std::fs::read_to_string(exported).unwrap(), printed);
    });
}
