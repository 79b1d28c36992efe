//! Fits that are started by a real click.

use super::on_a_display;
use crate::desk::{Desk, assert_near};
use crate::screen::{Screen, assert_comes_to_play};
use crate::strict::{Format, Instance};

on_a_display!(one_real_click_changes_the_audio_as_predicted);
fn one_real_click_changes_the_audio_as_predicted(format: Format) {
    let (mut instance, mut twin) = (Instance::started(format), Desk::new());
    #[cfg(target_os = "linux")]
    open_and_close_fifty_times(&mut instance);
    let screen = Screen::open(&mut instance);
    screen.clicks(&mut instance, &mut twin, &["Try an example"]);
    assert_near(instance.gain_db(3000.0), 0.0, 1e-4);
    screen.clicks(&mut instance, &mut twin, &["Fit to target"]);
    assert_comes_to_play(&mut instance, &crate::support::fit(&fiteq::examples::over_ear()).0);
    #[cfg(target_os = "linux")]
    {
        screen.frame.rest(&mut instance);
        crate::screenshots::save(&screen.frame.picture(), "in-a-host");
    }
    screen.close(&mut instance);
}

/// The first window starts the graphics driver's own threads, which stay.
#[cfg(target_os = "linux")]
fn open_and_close_fifty_times(instance: &mut Instance) {
    Screen::open(instance).close(instance);
    let before = crate::process::settled_threads();
    for _ in 0..50 {
        Screen::open(instance).close(instance);
    }
    crate::process::assert_threads_return_to(&before);
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn two_hundred_fits_are_cut_short_by_closing_the_editor_or_destroying_the_instance() {
    use crate::long_fit::LongFit;
    use crate::process::{assert_threads_return_to, on_a_display, settled_threads};

    on_a_display(|| {
        let (long_fit, mut before) = (LongFit::new(), Vec::new());
        for (round, format) in (0..=200).zip([Format::Clap, Format::Vst3].into_iter().cycle()) {
            let mut instance = Instance::restored(format, &long_fit.state(format));
            let screen = long_fit.start(&mut instance);
            if round % 3 != 0 {
                screen.close(&mut instance);
            }
            if round % 3 == 1 {
                Screen::open(&mut instance).close(&mut instance);
            }
            assert_near(instance.gain_db(3000.0), 0.0, 1e-4);
            drop(instance);
            // The first round starts the graphics driver's own threads.
            if round == 0 {
                before = settled_threads();
                assert!(!before.iter().any(|name| name.starts_with("fiteq")), "{before:?}");
            }
            assert_threads_return_to(&before);
        }
    });
}
