//! A CLAP with nothing left to play lets its host stop calling it.

use crate::strict::{Call, Format, Instance};
use crate::support::signal::{impulse, peak_dbfs, white};

const BLOCK: usize = 256;
const RINGING_BAND: [(&str, &str); 3] = [("Band 1 On", "On"), ("Band 1 Gain", "-12"), ("Band 1 Q", "4")];

/// Returns the silence that it took. A second more than the tail must be enough.
#[track_caller]
fn fall_asleep(instance: &mut Instance) -> usize {
    let tail = instance.tail();
    for frames in (BLOCK..tail + 48_000).step_by(BLOCK) {
        instance.play(&[0.0; BLOCK]);
        if instance.wants_sleep {
            return frames;
        }
    }
    panic!("the plugin is still awake a second after its tail of {tail} frames");
}

#[test]
fn the_host_is_told_when_the_tail_changes_and_only_then() {
    let mut instance = Instance::started(Format::Clap);
    instance.play(&white(1, 4800));
    instance.calls.take(Call::TailChanged);
    for (switch, has_tail) in [("On", true), ("Off", false)] {
        RINGING_BAND.iter().for_each(|(name, text)| instance.set(name, text));
        instance.set("Band 1 On", switch);
        instance.play(&white(1, 96_000));
        assert_eq!(instance.tail() > 0, has_tail);
        assert!(instance.calls.take(Call::TailChanged), "the host was not told of the new tail");
        instance.play(&white(1, 48_000));
        assert!(!instance.calls.has(Call::TailChanged), "the host was told of a tail that has not changed");
    }
}

#[test]
fn it_sleeps_once_silence_has_outlasted_the_tail_and_never_before() {
    for phase in ["Minimum", "Natural", "Linear"] {
        let mut instance = Instance::new(Format::Clap);
        instance.start_with(&[&RINGING_BAND[..], &[("Phase", phase)]].concat());
        // The second time, the sound has to wake it.
        for _ in 0..2 {
            instance.play(&impulse(1));
            assert!(!instance.wants_sleep, "{phase}");
            let (tail, silence) = (instance.tail(), fall_asleep(&mut instance));
            assert!(tail > 4800 && silence >= tail, "{phase}: asleep after {silence} frames of {tail}");
            assert!(peak_dbfs(&instance.play(&[0.0; 48_000])) < -120.0, "{phase}: sleep cuts the sound");
        }
    }
}

#[test]
fn a_state_that_is_loaded_while_it_sleeps_wakes_it() {
    let profile = crate::support::fit(&fiteq::examples::in_ear()).0.to_document();
    let mut instance = Instance::started(Format::Clap);
    fall_asleep(&mut instance);
    instance.calls.take(Call::RequestProcess);
    assert!(instance.load(&Format::Clap.state_with([profile.as_str(); 2])));
    instance.idle_until("the request to process", |instance| instance.calls.has(Call::RequestProcess));
    instance.play(&[0.0; 4800]);
    assert!(instance.tail() > 0 && instance.calls.has(Call::TailChanged));
}
