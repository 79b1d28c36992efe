//! Measuring from inside the editor, by mouse, in a synthetic room.

use std::time::Duration;

use egui::{Key, Modifiers};
use fiteq::filter::Channel;

use crate::desk::{Desk, assert_near};
use crate::support::room::{DECAY_S, DISTANCES, Room, assert_is_measured};
use crate::support::signal::peak_dbfs;

/// With a long round trip, the blocks can be long, and the room takes little time to work out.
const BLOCK: usize = 12_000;

pub struct Studio {
    room: Room,
    /// The left output so far.
    played: Vec<f32>,
}

/// Opens the dialog, with a room behind the plugin.
pub fn in_a_room(desk: &mut Desk) -> Studio {
    desk.player.set_offline(false);
    desk.clicks(&["Speakers", "Measure…"]);
    let mut room = Room::new();
    room.latency_frames = BLOCK;
    Studio { room, played: Vec::new() }
}

impl Studio {
    fn play_block(&mut self, desk: &mut Desk) {
        let output = desk.player.process_stereo(&[0.0; BLOCK], &self.room.record(BLOCK));
        self.room.play(&output);
        self.played.extend(&output[0]);
        desk.step();
    }

    /// Clicks a button, and plays until the sound has begun.
    fn start(&mut self, desk: &mut Desk, button: &str) {
        desk.start(button);
        desk.until("the tape", |desk| desk.document.monitor.deck.is_loaded());
        self.play_block(desk);
    }

    pub fn take(&mut self, desk: &mut Desk, button: &str) {
        self.start(desk, button);
        while desk.document.monitor.deck.is_loaded() {
            self.play_block(desk);
            std::thread::sleep(Duration::from_millis(1));
        }
        desk.settle();
    }

    /// After the block in which it fades.
    fn is_silent(&mut self, desk: &mut Desk) -> bool {
        (0..12).for_each(|_| self.play_block(desk));
        self.played[self.played.len() - 11 * BLOCK..].iter().all(|&sample| sample == 0.0)
    }
}

fn figure_in(text: &str, before: &str) -> f64 {
    text.split_once(before).unwrap().1.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn two_seats_are_measured_and_fitted_and_the_corrected_room_is_as_predicted() {
    let mut desk = Desk::new();
    let mut studio = in_a_room(&mut desk);
    desk.type_into("Sweep level", "-36");
    studio.take(&mut desk, "Check level");
    desk.says("further above the noise");
    desk.type_into("Sweep level", "-18");
    studio.take(&mut desk, "Check level");
    desk.says("The level is good");

    studio.take(&mut desk, "Measure this seat");
    assert_near(figure_in(&desk.says("Left: signal-to-noise"), "ratio "), 34.0, 3.0);
    assert_near(figure_in(&desk.says("round trip, and +50 ppm"), "for: "), 257.0, 1.0);
    desk.says("Measure seat 2");
    let draft = desk.document.view().draft;
    assert_is_measured([&draft.measurements[0], &draft.measurements[1]], &studio.room);
    studio.take(&mut desk, "Measure this seat");
    desk.clicks(&["Done", "Fit to target"]);
    desk.says("Room R seat 2: ");
    for octave_before in ["s at 500 Hz, ", "s at 4000 Hz, "] {
        assert_near(figure_in(&desk.says("Decay time: "), octave_before), DECAY_S, 0.03);
    }
    assert_eq!(desk.profile().name, "Room");
    assert_near(
        desk.profile().trim_on(Channel::Left).delay_ms,
        (DISTANCES[1] - DISTANCES[0]) as f64 / 48.0,
        0.02,
    );

    desk.click("Measure…");
    studio.take(&mut desk, "Measure again");
    for side in ["Left: ", "Right: "] {
        let title =
            desk.labels().into_iter().find(|label| label.starts_with(side) && label.contains("prediction"));
        assert!(figure_in(&title.unwrap(), side) <= 0.2);
    }
    assert_eq!(desk.document.view().draft.measurements.len(), 4);
    // A room that has changed since is not as predicted.
    studio.room.responses.reverse();
    studio.take(&mut desk, "Measure again");
    assert!(figure_in(&desk.says("dB from the prediction"), ": ") > 1.5);
}

#[test]
fn the_sound_ends_with_stop_escape_the_dialog_and_the_window() {
    let ways: [fn(&mut Desk); 4] = [
        |desk| desk.click("Stop"),
        |desk| desk.press(Modifiers::NONE, Key::Escape),
        |desk| desk.click("Done"),
        |desk| desk.ui.state_mut().detach(),
    ];
    for stop in ways {
        let mut desk = Desk::new();
        let mut studio = in_a_room(&mut desk);
        studio.start(&mut desk, "Measure this seat");
        assert!((-90.0..-54.0).contains(&peak_dbfs(&studio.played)), "it starts quietly");
        stop(&mut desk);
        assert!(studio.is_silent(&mut desk) && desk.document.view().draft.measurements.is_empty());
    }
}

#[test]
fn what_goes_wrong_is_named_and_adds_no_seat() {
    type Fault = fn(&mut Room);
    let faults: [(Fault, &str); 4] = [
        (
            |room| room.responses.iter_mut().flatten().for_each(|sample| *sample *= 300.0),
            "microphone clipped",
        ),
        (|room| room.responses[0].fill(0.0), "did not hear the left speaker"),
        (|room| room.responses[1].fill(0.0), "right speaker is only 0 dB above the noise"),
        (
            |room| (room.responses, room.noise_dbfs) = ([vec![0.0], vec![0.0]], -300.0),
            "Nothing came from the microphone",
        ),
    ];
    let mut desk = Desk::new();
    let mut studio = in_a_room(&mut desk);
    for (spoil, cause) in faults {
        studio.room = Room::new();
        studio.room.latency_frames = BLOCK;
        spoil(&mut studio.room);
        studio.take(&mut desk, "Measure this seat");
        desk.says(cause);
        assert!(studio.is_silent(&mut desk) && desk.document.view().draft.measurements.is_empty());
    }
}

#[test]
fn the_example_gives_way_and_a_lowered_output_lowers_the_sweep() {
    let mut desk = Desk::new();
    desk.clicks(&["Speakers", "Try an example"]);
    desk.daw.automate(&desk.params.output_gain, -6.0);
    let mut studio = in_a_room(&mut desk);
    studio.take(&mut desk, "Measure this seat");
    assert_near(peak_dbfs(&studio.played), -30.0, 0.05);
    let names = Vec::from_iter(desk.document.view().draft.measurements.iter().map(|each| each.name.clone()));
    assert_eq!(names, ["Room L seat 1", "Room R seat 1"]);
}
