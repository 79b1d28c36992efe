//! The system's clipboard, out of the editor and into it.

use egui::Event;
use fiteq::formats::{ExportFormat, export};

use crate::desk::Desk;
use crate::process::on_a_display;
use crate::screen::{Screen, assert_comes_to_play};
use crate::sound::RATE_HZ;
use crate::strict::{Format, Instance};

#[test]
#[ignore = "needs a display with OpenGL; on Linux, Xvfb, xdotool and Mesa"]
fn an_export_that_is_copied_is_heard_again_when_it_is_pasted() {
    on_a_display(|| {
        let (mut instance, mut twin) = (Instance::started(Format::Clap), Desk::new());
        let screen = Screen::open(&mut instance);
        screen.clicks(&mut instance, &mut twin, &["Try an example", "Fit to target"]);
        let fitted = twin.profile();
        assert_comes_to_play(&mut instance, &fitted);
        screen.clicks(&mut instance, &mut twin, &["Export…", "Copy", "Close dialog", "Undo"]);
        instance.run_until("the fit to be undone", |instance| instance.gain_db(200.0).abs() < 1e-4);

        screen.clicks(&mut instance, &mut twin, &["More ways to open", "Paste"]);
        let text = export(&fitted, ExportFormat::Apo, RATE_HZ).unwrap().bytes;
        twin.send(Event::Paste(String::from_utf8(text).unwrap()));
        twin.settle();
        screen.clicks(&mut instance, &mut twin, &["Import"]);
        assert_comes_to_play(&mut instance, &twin.profile());
        screen.close(&mut instance);
    });
}
