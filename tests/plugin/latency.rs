//! The latency and the tail that a host is told. It asks before any block, and lines a render up by them.

use serde_json::json;

use crate::strict::{Call, Format, Instance, in_both_formats};
use crate::support::signal::{impulse, peak_dbfs};

const LINEAR_LATENCY: usize = 16_896;

fn linear_project(format: Format) -> Vec<u8> {
    let params = json!({"on_4": {"bool": true}, "gain_4": {"f32": -3.0}, "phase": {"string": "linear"}});
    format.state_of(json!({"version": "0.1.0", "params": params, "fields": {}}))
}

/// The plugin must have been started just now, and be asked before it plays.
#[track_caller]
fn assert_impulse_is_as_reported(instance: &mut Instance, latency: usize) {
    assert_eq!(instance.latency(), latency, "the latency");
    let tail = instance.tail();
    assert!((latency + 1..100_000).contains(&tail), "the tail is {tail} with a latency of {latency}");
    let response = instance.play(&impulse(tail + 4800));
    assert_eq!(response.iter().position(|sample| *sample > 0.5), Some(latency));
    assert!(peak_dbfs(&response[tail..]) < -120.0);
}

in_both_formats!(a_linear_project_reports_its_latency_and_tail_before_any_block);
fn a_linear_project_reports_its_latency_and_tail_before_any_block(format: Format) {
    let mut instance = Instance::restored(format, &linear_project(format));
    for is_offline in [true, false] {
        assert_impulse_is_as_reported(&mut instance, LINEAR_LATENCY);
        instance.stop();
        instance.set_offline(is_offline);
        instance.start();
    }
}

#[test]
fn a_vst3_reports_a_loaded_states_latency_and_tail_at_once() {
    let (project, mut inactive) = (linear_project(Format::Vst3), Instance::started(Format::Vst3));
    inactive.stop();
    for mut instance in [Instance::started(Format::Vst3), inactive] {
        assert_eq!((instance.latency(), instance.tail()), (0, 0));
        assert!(instance.load(&project));
        assert_eq!(instance.latency(), LINEAR_LATENCY, "the latency");
        assert!(instance.tail() > LINEAR_LATENCY, "the tail is {}", instance.tail());
    }
}

/// On macOS a VST3 speaks up from the process's first thread, which no test runs on.
fn has_event_loop(format: Format) -> bool {
    format == Format::Clap || !cfg!(target_os = "macos")
}

in_both_formats!(loading_another_latency_asks_for_a_restart_with_no_block_played);
fn loading_another_latency_asks_for_a_restart_with_no_block_played(format: Format) {
    let mut instance = Instance::started(format);
    assert!(instance.load(&linear_project(format)));
    if has_event_loop(format) {
        instance.idle_until("the request to restart", |instance| instance.calls.has(Call::Restart));
    }
    instance.start();
    assert_impulse_is_as_reported(&mut instance, LINEAR_LATENCY);
}

fn automate_each_phase_mode(mut instance: Instance, is_told: bool) {
    instance.start_with(&[("Band 4 On", "On"), ("Band 4 Gain", "-3")]);
    for (phase, latency) in [("Natural", 224), ("Linear", LINEAR_LATENCY), ("Minimum", 0)] {
        instance.calls.take(Call::Restart);
        instance.set("Phase", phase);
        instance.play(&[0.0; 64]);
        if is_told {
            instance.wait_for(Call::Restart);
        }
        instance.start();
        assert_impulse_is_as_reported(&mut instance, latency);
    }
}

in_both_formats!(an_automated_phase_mode_asks_for_a_restart_and_plays_where_it_reports);
fn an_automated_phase_mode_asks_for_a_restart_and_plays_where_it_reports(format: Format) {
    automate_each_phase_mode(Instance::new(format), has_event_loop(format));
}

in_both_formats!(the_limiter_oversampling_and_a_shorter_kernel_report_their_latency_to_the_sample);
fn the_limiter_oversampling_and_a_shorter_kernel_report_their_latency_to_the_sample(format: Format) {
    let mut instance = Instance::new(format);
    let drive = [("Band 24 On", "On"), ("Band 24 Gain", "-3"), ("Band 24 Drive", "3"), ("Output Gain", "-1")];
    instance.start_with(&drive);
    let steps = [
        ("Limiter", "On", 96),
        ("Oversampling", "8x", 192),
        ("Phase", "Linear", 192 + LINEAR_LATENCY),
        ("Linear Phase Length", "From 320 Hz", 192 + 1536),
        ("Limiter", "Off", 96 + 1536),
        ("Phase", "Minimum", 96),
    ];
    for (name, text, latency) in steps {
        instance.calls.take(Call::Restart);
        instance.set(name, text);
        instance.play(&[0.0; 64]);
        if has_event_loop(format) {
            instance.wait_for(Call::Restart);
        }
        instance.start();
        assert_impulse_is_as_reported(&mut instance, latency);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_vst3_finds_the_run_loop_that_only_its_factory_was_given() {
    // Other tests' instances must not come upon this one's factory.
    crate::process::alone(|| {
        automate_each_phase_mode(Instance::vst3(crate::strict::RunLoopIn::Factory), true)
    });
}
