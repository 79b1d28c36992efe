//! Nothing that is done in the window is lost: it is in the saved state, and the host knows to save.

use super::on_a_display;
use crate::desk::{Desk, assert_near};
use crate::long_fit::LongFit;
use crate::screen::{Screen, assert_comes_to_play};
use crate::strict::{Call, Format, Instance};

fn mentions(state: &[u8], words: &str) -> bool {
    String::from_utf8_lossy(state).contains(words)
}

/// Saves whenever the plugin marks the project, and only then, until what was saved is complete.
#[track_caller]
fn save_when_marked(instance: &mut Instance, is_complete: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    loop {
        // No audio plays, as in a DAW that has put the track to sleep.
        instance.idle_until("the project to be marked", |instance| instance.calls.take(Call::MarkDirty));
        let state = instance.save();
        if is_complete(&state) {
            return state;
        }
    }
}

fn is_fitted(format: Format, state: &[u8]) -> bool {
    Instance::restored(format, state).gain_db(3000.0).abs() > 0.1
}

on_a_display!(a_measurement_a_target_and_settings_are_saved_before_any_fit);
fn a_measurement_a_target_and_settings_are_saved_before_any_fit(format: Format) {
    let (mut first, mut twin) = (Instance::started(format), Desk::new());
    let screen = Screen::open(&mut first);
    screen.clicks(
        &mut first,
        &mut twin,
        &["Speakers", "Try an example", "Target", "Flat", "Fit settings", "Averaged"],
    );
    screen.close(&mut first);
    let state = first.save();
    assert!(mentions(&state, "Example room"), "the measurement is not in the saved state");
    drop(first);

    let mut second = Instance::restored(format, &state);
    assert_near(second.gain_db(3000.0), 0.0, 1e-4);
    let screen = Screen::open(&mut second);
    screen.clicks(&mut second, &mut twin, &["Fit to target"]);
    let wanted = twin.profile();
    let recipe = wanted.recipe.as_ref().unwrap();
    assert!(recipe.target.label() == "Flat" && recipe.settings.stereo == fiteq::fit::Stereo::Average);
    assert_comes_to_play(&mut second, &wanted);
    screen.close(&mut second);
}

on_a_display!(loading_a_measurement_and_fitting_it_each_mark_the_project);
fn loading_a_measurement_and_fitting_it_each_mark_the_project(format: Format) {
    let (mut instance, mut twin) = (Instance::started(format), Desk::new());
    let screen = Screen::open(&mut instance);
    screen.frame.rest(&mut instance);
    assert!(!instance.calls.has(Call::MarkDirty), "a look at the editor marked the project");
    screen.clicks(&mut instance, &mut twin, &["Try an example"]);
    save_when_marked(&mut instance, |state| mentions(state, "Example over-ear"));
    screen.clicks(&mut instance, &mut twin, &["Fit to target"]);
    let state = save_when_marked(&mut instance, |state| is_fitted(format, state));
    assert_comes_to_play(&mut Instance::restored(format, &state), &twin.profile());
    screen.close(&mut instance);
}

on_a_display!(a_fit_that_lands_after_the_window_has_closed_marks_the_project);
fn a_fit_that_lands_after_the_window_has_closed_marks_the_project(format: Format) {
    let long_fit = LongFit::new();
    let mut instance = Instance::restored(format, &long_fit.state(format));
    long_fit.start(&mut instance).close(&mut instance);
    assert!(!is_fitted(format, &instance.save()), "the fit was over before the window closed");
    instance.idle();
    instance.play(&[0.0; 96_000]);
    instance.calls.take(Call::RequestProcess);
    save_when_marked(&mut instance, |state| is_fitted(format, state));
    if format == Format::Clap {
        assert!(instance.wants_sleep);
        instance
            .idle_until("the fit to wake the plugin", |instance| instance.calls.has(Call::RequestProcess));
    }
    assert!(instance.gain_db(3000.0).abs() > 0.1);
}

/// Such a host gives the plugin no turn on its UI thread once the window has closed.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs Xvfb, xdotool and Mesa"]
fn with_only_the_frames_run_loop_a_window_that_closes_mid_fit_marks_the_project() {
    crate::process::on_a_display(|| {
        let (long_fit, mut instance) = (LongFit::new(), Instance::vst3(crate::strict::RunLoopIn::FrameAlone));
        assert!(instance.load(&long_fit.state(Format::Vst3)));
        instance.start();
        let screen = long_fit.start(&mut instance);
        instance.idle();
        instance.calls.take(Call::MarkDirty);
        screen.close(&mut instance);
        assert!(instance.calls.has(Call::MarkDirty), "the project was not marked");
        assert!(!is_fitted(Format::Vst3, &instance.save()), "the fit was over before the window closed");
    });
}
