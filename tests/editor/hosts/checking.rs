//! The test sounds in a host.

use super::on_a_display;
use crate::desk::Desk;
use crate::screen::Screen;
use crate::strict::{Format, Instance};
use crate::support::signal::peak_dbfs;

static SILENCE: [f32; 4800] = [0.0; 4800];

on_a_display!(noise_ends_with_the_transport_a_bounce_and_the_window);
fn noise_ends_with_the_transport_a_bounce_and_the_window(format: Format) {
    let (mut instance, mut twin) = (Instance::started(format), Desk::new());
    let screen = Screen::open(&mut instance);
    screen.clicks(&mut instance, &mut twin, &["Check by ear"]);
    // The menu stays open. The noise keeps the analyser moving, so there is no waiting for the window to rest.
    let pink_noise = twin.reach("Pink noise");
    let start_noise = |instance: &mut Instance| {
        screen.frame.click(instance, pink_noise);
        instance.run_until("the noise", |instance| peak_dbfs(&instance.play(&SILENCE)) > -50.0);
    };

    start_noise(&mut instance);
    instance.track().set_rolling(true);
    assert_eq!(instance.play(&SILENCE), SILENCE);

    start_noise(&mut instance);
    instance.stop();
    instance.set_offline(true);
    instance.start();
    assert_eq!(instance.play(&SILENCE), SILENCE);
    instance.stop();
    instance.set_offline(false);
    instance.start();

    start_noise(&mut instance);
    screen.close(&mut instance);
    instance.play(&SILENCE);
    assert_eq!(instance.play(&SILENCE), SILENCE);
}
