//! The main job with a real measurement, a real window and real clicks.

use std::process::Command;

use crate::desk::Desk;
use crate::host::{Host, built_entry};
use crate::process::under_xvfb;
use crate::screen::{Screen, click, run_until};
use crate::screenshots;
use crate::sound::RATE_HZ;
use crate::support::shared::data;

#[test]
#[ignore = "needs ../shared/data, Xvfb, xdotool and Mesa"]
fn real_clicks_export_what_the_command_line_does() {
    under_xvfb(|| {
        let (measurement, home) = (data("headphones/HD800S L.txt"), std::env::home_dir().unwrap());
        let (screen, entry, mut twin) = (Screen::new(), built_entry(), Desk::new());
        std::fs::copy(&measurement, home.join("HD800S L.txt")).unwrap();
        std::fs::copy(&measurement, twin.path("HD800S L.txt")).unwrap();
        let mut host = Host::started(&entry, RATE_HZ);
        let size = screen.open(&mut host, 1.0);
        // A twin without a display knows where the buttons are.
        for label in ["Open measurement", "HD800S L.txt", "Open", "Fit to target", "Export…", "Save…", "Save"]
        {
            click(twin.reach(label));
            twin.click(label);
            screen.rest(&mut host, size);
        }
        let exported = home.join("HD800S L EQ.txt");
        run_until(&mut host, "the export", |_| exported.exists());
        screenshots::save(&screen.picture(size), "real-clicks");
        screen.close(&mut host);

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
