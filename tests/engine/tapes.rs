//! The tapes with which speakers are measured.

use std::sync::Arc;

use fiteq::engine::{Ending, Tape};
use fiteq::filter::Channel;

use crate::rig::*;
use crate::support::signal::*;
use crate::support::*;

const FADE: usize = 960;

fn tone(freq_hz: f64) -> Vec<f32> {
    sine(freq_hz, -12.0, 48_000, RATE_HZ)
}

/// A live engine whose EQ takes 6 dB from the tape's tone, which is on the left.
fn with_tape(is_through_eq: bool) -> (Rig, Arc<Tape>) {
    let mut rig = Rig::in_mode(RATE_HZ, false);
    rig.load(0, &profile_of(&[(bell(300.0, -6.0, 1.0), Channel::All)]));
    let tape = Arc::new(Tape::new([tone(300.0), vec![0.0; 48_000]], is_through_eq));
    assert!(rig.monitor.deck.play(tape.clone(), RATE_HZ));
    (rig, tape)
}

#[test]
fn a_tape_takes_the_musics_place_and_the_microphone_is_recorded_but_never_played() {
    for (is_through_eq, level_db) in [(false, -12.0), (true, -18.0)] {
        let (music, microphone) = (tone(100.0).repeat(2), white(1, 96_000));
        let (mut rig, tape) = with_tape(is_through_eq);
        let played = rig.play_keyed([&music; 2], &microphone);
        assert_eq!(played, with_tape(is_through_eq).0.play(&music));
        assert_eq!(
            (tape.ending(), &tape.recording()[1][..]),
            (Some(Ending::Finished), &microphone[..48_000])
        );
        assert_near(peak_dbfs(&played[0][9600..48_000]), level_db, 0.01);
        assert!(played[1][9600..48_000].iter().all(|sample| sample.abs() < 1e-6));
        assert!(peak_dbfs(&played[1][50_000..]) > -14.0 && click_dbfs(&played[1], 500, RATE_HZ) < -80.0);
    }
}

#[test]
fn a_stop_or_a_clipping_microphone_ends_it_within_one_fade_and_with_no_click() {
    for cause in [Ending::Stopped, Ending::Clipped] {
        let (mut rig, tape) = with_tape(false);
        let [before, _] = rig.play(&[0.0; 10_040]);
        assert!(!rig.engine.is_at_rest());
        let mut microphone = [0.0; 4800];
        match cause {
            Ending::Stopped => rig.monitor.deck.stop(),
            _ => microphone[7] = -0.99,
        }
        let [after, _] = rig.play_keyed([&[0.0; 4800]; 2], &microphone);
        assert!(tape.ending() == Some(cause) && after[FADE..].iter().all(|&sample| sample == 0.0));
        assert!(click_dbfs(&[before, after].concat(), 0, RATE_HZ) < -80.0);
    }
}

#[test]
fn no_tape_reaches_a_bounce() {
    let ways: [fn(&mut Rig); 2] = [|rig| rig.engine.cut_aid(), |rig| rig.engine.set_offline(true)];
    for (start_bounce, frames_before) in ways.into_iter().flat_map(|way| [(way, 0), (way, 4800)]) {
        let (mut rig, tape) = with_tape(true);
        rig.play(&vec![0.0; frames_before]);
        start_bounce(&mut rig);
        assert_eq!(
            (rig.play(&[0.0; 4800])[0].clone(), tape.ending()),
            (vec![0.0; 4800], Some(Ending::Interrupted))
        );
    }
    let rig = Rig::new(44_100.0);
    assert!(!rig.monitor.deck.play(Arc::new(Tape::new(Default::default(), false)), RATE_HZ));
}
