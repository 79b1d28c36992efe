//! What the host hears of a click. The hosts themselves check the thread of each call.

use super::on_a_display;
use crate::desk::{Desk, assert_near};
use crate::screen::Screen;
use crate::strict::{Call, Format, Instance};

on_a_display!(bypass_and_phase_reach_the_host_as_gestures_and_a_restart_on_the_right_threads);
fn bypass_and_phase_reach_the_host_as_gestures_and_a_restart_on_the_right_threads(format: Format) {
    let (mut instance, mut twin) = (Instance::new(format), Desk::new());
    instance.start_with(&[("Output Gain", "-6")]);
    let screen = Screen::open(&mut instance);
    for gain_db in [0.0, -6.0] {
        screen.clicks(&mut instance, &mut twin, &["Bypass"]);
        [Call::BeginEdit, Call::Edit, Call::EndEdit].into_iter().for_each(|call| instance.wait_for(call));
        assert_near(instance.gain_db(1000.0), gain_db, 1e-3);
    }
    assert!(!instance.calls.has(Call::Restart));
    screen.clicks(&mut instance, &mut twin, &["Studio", "Linear"]);
    [Call::EndEdit, Call::Restart].into_iter().for_each(|call| instance.wait_for(call));
    instance.start();
    assert_eq!((instance.text("Phase").as_str(), instance.latency()), ("Linear", 16_896));
    screen.close(&mut instance);
}

#[test]
#[ignore = "needs a display with OpenGL; on Linux, Xvfb, xdotool and Mesa"]
fn a_click_wakes_a_sleeping_clap() {
    crate::process::on_a_display(|| {
        let (mut instance, twin) = (Instance::started(Format::Clap), Desk::new());
        let screen = Screen::open(&mut instance);
        instance.run_until("sleep", |instance| {
            instance.play(&[0.0; 48_000]);
            instance.wants_sleep
        });
        let requests = [Call::RequestProcess, Call::RequestFlush];
        for request in requests {
            instance.calls.take(request);
        }
        screen.frame.click(&mut instance, twin.rect("Bypass").center());
        instance.idle_until("a request", |instance| requests.iter().any(|&call| instance.calls.has(call)));
        instance.wait_for(Call::EndEdit);
        assert_eq!(instance.text("Bypass"), "On");
        screen.close(&mut instance);
    });
}
