//! No real-time block designs a kernel, which takes longer than a block lasts. With the design thread
//! held still, a new response can only come out if the audio thread made it.

use crate::process::alone;
use crate::stopped_thread::StoppedThread;
use crate::strict::{Format, Instance, in_both_formats};
use crate::support::assert_near;

const DESIGN_THREAD: &str = "fiteq-kernels";

/// Band 4 is at 1 kHz.
fn cutting_3_db(format: Format, phase: &str) -> Instance {
    let mut instance = Instance::new(format);
    instance.start_with(&[("Band 4 On", "On"), ("Band 4 Gain", "-3"), ("Phase", phase)]);
    instance
}

in_both_formats!(a_change_after_a_reset_or_a_start_is_silent_until_the_design_thread_delivers);
fn a_change_after_a_reset_or_a_start_is_silent_until_the_design_thread_delivers(format: Format) {
    alone(|| {
        for (phase, is_reset) in [("Natural", true), ("Linear", true), ("Natural", false), ("Linear", false)]
        {
            let mut instance = cutting_3_db(format, phase);
            if is_reset {
                assert_near(instance.gain_db(1000.0), -3.0, 0.01);
                instance.reset();
            }
            let stopped = StoppedThread::named(DESIGN_THREAD);
            instance.set("Band 4 Gain", "-12");
            let gain_db = instance.gain_db(1000.0);
            assert!(gain_db == f64::NEG_INFINITY, "{phase} plays {gain_db:.2} dB without the design thread");
            drop(stopped);
            instance.run_until("the kernel", |instance| (instance.gain_db(1000.0) + 12.0).abs() < 0.01);
        }
    });
}

in_both_formats!(a_reset_alone_needs_no_new_kernel);
fn a_reset_alone_needs_no_new_kernel(format: Format) {
    alone(|| {
        let mut instance = cutting_3_db(format, "Natural");
        let _stopped = StoppedThread::named(DESIGN_THREAD);
        for _ in 0..2 {
            assert_near(instance.gain_db(1000.0), -3.0, 0.01);
            instance.reset();
        }
    });
}

#[test]
fn a_clap_that_turns_to_rendering_does_not_depend_on_the_design_thread() {
    alone(|| {
        let mut instance = cutting_3_db(Format::Clap, "Natural");
        let _stopped = StoppedThread::named(DESIGN_THREAD);
        instance.set_offline(true);
        instance.reset();
        for gain_db in [-12.0, -6.0] {
            instance.set("Band 4 Gain", &gain_db.to_string());
            assert_near(instance.gain_db(1000.0), gain_db, 0.01);
        }
    });
}
