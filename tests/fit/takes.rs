//! A whole seat from one recording, with a synthetic sound card and microphone.

use fiteq::measure::take::{Players, Seat, Take};
use fiteq::measure::{MeasureError, Sweep};

use crate::support::room::{DISTANCES, Room, assert_is_measured, largest_miss_db};
use crate::support::*;

fn take(is_mono: bool) -> Take {
    let mut sweep = Sweep::default();
    (sweep.seconds, sweep.level_dbfs) = (3.0, -24.0);
    Take { sweep, players: if is_mono { Players::Mono } else { Players::Stereo } }
}

fn recorded(take: Take, room: &mut Room) -> Vec<f32> {
    let sound = take.sound().unwrap();
    room.play(&sound);
    room.play(&[vec![0.0; 1000], vec![0.0; 1000]]);
    room.record(sound[0].len())
}

/// The microphone is on the sidechain's second channel.
fn seat(take: Take, recording: Vec<f32>) -> Result<Seat, MeasureError> {
    take.seat(&[vec![0.0; recording.len()], recording])
}

#[test]
fn neither_latency_nor_drift_moves_the_responses_or_the_delay() {
    for (latency_frames, drift_ppm) in [(0, 0.0), (1440, 50.0), (9001, -300.0), (48_000, 600.0)] {
        let mut room = Room::new();
        (room.latency_frames, room.drift_ppm) = (latency_frames, drift_ppm);
        let seat = seat(take(false), recorded(take(false), &mut room)).unwrap();
        assert_is_measured([&seat.speakers[0].0, &seat.speakers[1].0], &room);
        assert_near(seat.drift_ppm, drift_ppm, 0.5);
        assert_near(seat.round_trip_ms, (latency_frames + DISTANCES[0]) as f64 / 48.0, 2.0);
    }
}

#[test]
fn a_mono_bus_has_one_speaker() {
    let mut room = Room::new();
    let seat = seat(take(true), recorded(take(true), &mut room)).unwrap();
    assert!(seat.speakers.len() == 1 && largest_miss_db(&seat.speakers[0].0, &room.responses[0]) < 0.5);
}

#[test]
fn samples_that_are_lost_between_the_sweeps_are_not_taken_for_drift() {
    for (at_s, lost) in [(6.3, 8), (7.1, 128), (11.0, 4000)] {
        let mut recording = recorded(take(false), &mut Room::new());
        recording[(at_s * RATE_HZ) as usize..].rotate_left(lost);
        assert!(
            seat(take(false), recording).err().unwrap().to_string().contains("timing slipped"),
            "{at_s} s"
        );
    }
}

#[test]
fn a_cable_has_no_decay_and_no_limits() {
    let [left, right] = take(false).sound().unwrap();
    let mut recording: Vec<f32> = left.iter().zip(right).map(|(left, right)| left + right).collect();
    recording.rotate_right(2048);
    let recipe =
        room(seat(take(false), recording).unwrap().speakers.into_iter().map(|speaker| speaker.0).collect());
    let report = recipe.preview().unwrap();
    assert!(
        recipe.decay().is_empty() && report.warnings.is_empty(),
        "{} {:?}",
        recipe.decay(),
        report.warnings
    );
}
