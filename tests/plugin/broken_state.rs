//! A VST3 state that is cut short. It has no length in front, as a CLAP's has, to give that away.

use crate::strict::{Format, Instance};
use crate::support::assert_near;

#[test]
fn a_truncated_vst3_state_is_refused_with_a_message_and_the_eq_plays_on() {
    crate::process::logged(|log| {
        let state = br#"{"version":"0.1.0","params":{"output_gain":{"f32":-12.0}},"fields":{}}"#;
        let mut instance = Instance::restored(Format::Vst3, state);
        assert!(!log().contains("The saved EQ was not loaded"));
        assert!(!instance.load(&state[..40]));
        assert!(log().contains("The saved EQ was not loaded"));
        assert_near(instance.gain_db(1000.0), -12.0, 1e-3);
    });
}
