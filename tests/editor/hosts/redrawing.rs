//! The window shows what is new by itself, with the mouse at rest.

use super::on_a_display;
use crate::screen::Screen;
use crate::strict::{Format, Instance};

on_a_display!(automation_and_sound_are_shown_with_no_input);
fn automation_and_sound_are_shown_with_no_input(format: Format) {
    let mut instance = Instance::started(format);
    let screen = Screen::open(&mut instance);
    screen.frame.rest(&mut instance);
    let before = screen.frame.picture();
    instance.set("Output Gain", "-6");
    instance.run_until("the new gain to be shown", |_| screen.frame.picture() != before);

    screen.frame.rest(&mut instance);
    let silent = screen.frame.picture();
    instance.run_until("the spectrum", |instance| {
        instance.gain_db(1000.0);
        screen.frame.picture() != silent
    });
    screen.close(&mut instance);
}
