//! Skip in bounces: the EQ stays out of offline renders, and only out of those.

use crate::strict::{Call, Format, Instance, Sidechain, in_both_formats};
use crate::support::signal::white;

const SKIP: &str = "Leave Renders Unprocessed";

/// Every sample counts, so a fade at the start would fail.
#[track_caller]
fn assert_plays_at(instance: &mut Instance, gain_db: f32) {
    let (signal, gain) = (white(1, 2000), 10f32.powf(gain_db / 20.0));
    let allowed = if gain_db == 0.0 { 0.0 } else { 1e-5 };
    for (frame, (output, input)) in instance.play(&signal).into_iter().zip(signal).enumerate() {
        let gap = (output - input * gain).abs();
        assert!(gap <= allowed, "frame {frame} has a gain of {}, not {gain}", output / input);
    }
}

in_both_formats!(renders_are_left_unprocessed_only_on_request_and_only_offline);
fn renders_are_left_unprocessed_only_on_request_and_only_offline(format: Format) {
    let mut instance = Instance::new(format);
    instance.set("Output Gain", "-6");
    for (is_offline, switch, gain_db) in [(true, "Off", -6.0), (true, "On", 0.0), (false, "On", -6.0)] {
        instance.stop();
        instance.set_offline(is_offline);
        instance.start();
        instance.set(SKIP, switch);
        assert_plays_at(&mut instance, gain_db);
    }
}

in_both_formats!(crossfeed_and_the_stereo_checks_are_skipped_with_the_rest);
fn crossfeed_and_the_stereo_checks_are_skipped_with_the_rest(format: Format) {
    let signal = vec![white(1, 2000), white(2, 2000)];
    for setting in [("Crossfeed", "700 Hz, 6 dB"), ("Stereo Check", "Mono")] {
        let mut instance = Instance::new(format);
        for (is_offline, switch, is_skipped) in
            [(true, "Off", false), (true, "On", true), (false, "On", false)]
        {
            instance.stop();
            instance.set_offline(is_offline);
            instance.start_with(&[setting, (SKIP, switch)]);
            assert_eq!(
                instance.play_bus(signal.clone(), Sidechain::LeftOut) == signal,
                is_skipped,
                "{setting:?}"
            );
        }
    }
}

#[test]
fn a_clap_follows_the_render_mode_from_the_next_sample_without_a_restart() {
    let mut instance = Instance::new(Format::Clap);
    instance.start_with(&[("Output Gain", "-6"), (SKIP, "On")]);
    assert_plays_at(&mut instance, -6.0);
    for (is_offline, gain_db) in [(true, 0.0), (false, -6.0), (true, 0.0), (false, -6.0)] {
        instance.set_offline(is_offline);
        assert_plays_at(&mut instance, gain_db);
    }
    instance.idle();
    assert!(!instance.calls.has(Call::Restart));
}
