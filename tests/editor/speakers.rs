//! The Speakers flow, by mouse, on synthetic rooms.

use egui::{Event, Modifiers};
use fiteq::filter::{Band, BandKind, Channel};
use fiteq::fit::Mode;
use fiteq::formats::{self, Audio};

use crate::desk::{Desk, assert_near, example};
use crate::sound::{RATE_HZ, filtered, level_db};

/// What a room with one mode at 70 Hz does to a sound, `delay` frames away.
fn room(sound: &[f32], delay: usize) -> Vec<f32> {
    let delayed = [vec![0.0; delay], sound.to_vec()].concat();
    filtered(&[Band::clamped(BandKind::Bell, 70.0, 10.0, 5.0)], &delayed)
}

fn wav(channels: Vec<Vec<f32>>) -> Vec<u8> {
    Audio::new(RATE_HZ as u32, channels).to_wav().unwrap()
}

fn speakers() -> Desk {
    let mut desk = Desk::new();
    desk.click("Speakers");
    desk
}

#[test]
fn the_example_room_is_corrected_for_each_side_with_the_rooms_settings() {
    let mut desk = speakers();
    desk.clicks(&["Try an example", "Fit settings", "Protective high-pass"]);
    desk.type_into("Volume", "40");
    desk.type_into("Decay time (RT60)", "0,35");
    desk.click("Fit to target");

    let mut recipe = fiteq::examples::room_pair();
    let room = &mut recipe.settings.room;
    (room.high_pass, room.volume_m3, room.decay_s) = (true, Some(40.0), Some(0.35));
    let (wanted, _) = fiteq::profile::Profile::fit(&recipe, &[], &Default::default()).unwrap();
    assert_eq!((&desk.profile().bands, &desk.profile().trims), (&wanted.bands, &wanted.trims));
    assert!(wanted.bands.iter().any(|band| band.band.kind() == BandKind::HighPass));
    desk.says("Error, left");
    desk.says("Error, right");
}

#[test]
fn impulse_responses_of_two_seats_give_a_cut_and_a_delay() {
    let mut desk = speakers();
    let mut pulse = vec![0.0; 48_000];
    pulse[0] = 0.5;
    for (name, further) in [("sofa.wav", 0), ("chair.wav", 30)] {
        desk.write(name, wav(vec![room(&pulse, 480 + further), room(&pulse, 576 + further)]));
        desk.pick("Add seats…", name);
    }
    desk.clicks(&["Target", "Flat", "Fit to target"]);
    let profile = desk.profile();
    assert_eq!(profile.recipe.as_ref().unwrap().settings.mode, Mode::Room);
    assert_near(level_db(&profile, 70.0) - level_db(&profile, 1000.0), -10.0, 1.5);
    assert_near(profile.trim_on(Channel::Left).delay_ms, 2.0, 0.03);
    desk.says("chair R: ");

    desk.click("Gain and delay");
    assert_eq!(desk.value("Left delay"), "2 ms");
    desk.type_into("Right gain", "-1,5");
    assert_eq!(desk.profile().trim_on(Channel::Right).gain_db, -1.5);
}

#[test]
fn a_sweep_is_saved_and_its_recording_measured_and_a_clipped_one_refused() {
    let mut desk = speakers();
    desk.clicks(&["Measure…", "Use a recording…", "Right"]);
    desk.type_into("Sweep length", "2");
    desk.clicks(&["Save sweep…", "Save"]);
    let sweep = formats::read_wav(&desk.path("FitEQ sweep right.wav")).unwrap();
    assert!(sweep.channels[0].iter().all(|&sample| sample == 0.0), "the left speaker is silent");

    let recording = room(&sweep.channels[1], 300);
    desk.write(
        "loud.wav",
        wav(vec![recording.iter().map(|sample| (20.0 * sample).clamp(-1.0, 1.0)).collect()]),
    );
    desk.write("seat.wav", wav(vec![recording]));
    desk.pick("Choose the recording", "loud.wav");
    desk.click("Add measurement");
    desk.says("the recording is clipped");

    desk.pick("Choose the recording", "seat.wav");
    desk.pick("Choose what was played", "FitEQ sweep right.wav");
    desk.clicks(&["Add measurement", "Target", "Flat", "Fit to target"]);
    let profile = desk.profile();
    assert_eq!(profile.recipe.as_ref().unwrap().measurements[0].channel, Channel::Right);
    let right_db = profile.response_db(Channel::Right, &[70.0, 1000.0], RATE_HZ);
    assert_near(right_db[0] - right_db[1], -10.0, 1.5);
}

fn sides(desk: &Desk) -> Vec<(String, Channel)> {
    desk.document.view().draft.measurements.iter().map(|each| (each.name.clone(), each.channel)).collect()
}

#[test]
fn several_seats_are_added_at_once_and_paired_by_name() {
    let mut desk = speakers();
    let names = ["FL_P01", "FL_P02", "FR_P01", "FR_P02", "notes"];
    for name in names {
        desk.write(&format!("{name}.txt"), example("room L.txt"));
    }
    let wanted = Vec::from_iter(names.into_iter().map(String::from).zip([
        Channel::Left,
        Channel::Left,
        Channel::Right,
        Channel::Right,
    ]));
    let click_with = |desk: &mut Desk, modifiers, name| {
        desk.send(Event::ModifiersChanged(modifiers));
        desk.click(name);
        desk.send(Event::ModifiersChanged(Modifiers::NONE));
    };
    desk.clicks(&["Add seats…", "FL_P01.txt"]);
    click_with(&mut desk, Modifiers::SHIFT, "notes.txt");
    click_with(&mut desk, Modifiers::COMMAND, "notes.txt");
    desk.click("Open");
    assert_eq!(sides(&desk), wanted);

    desk.clicks(&["More measurement options", "Remove all", "Add seats…", "Select all"]);
    click_with(&mut desk, Modifiers::COMMAND, "notes.txt");
    desk.click("Open");
    assert_eq!(sides(&desk), wanted);

    // A file that is added alone finds its partner in its folder.
    desk.clicks(&["More measurement options", "Remove all"]);
    desk.pick("Add seats…", "FR_P02.txt");
    assert_eq!(sides(&desk), wanted[3..]);
}

#[test]
fn a_file_with_many_speakers_asks_which_and_a_plain_range_is_one_click() {
    let mut desk = speakers();
    desk.write("cinema.wav", include_bytes!("../../fixtures/rooms/six-channel-ir.wav"));
    desk.pick("Add seats…", "cinema.wav");
    desk.clicks(&["BL and BR", "Bass only", "Fit to target"]);
    assert_eq!(sides(&desk), [("cinema BL".into(), Channel::Left), ("cinema BR".into(), Channel::Right)]);
    assert!(level_db(&desk.profile(), 60.0) < -4.0 && level_db(&desk.profile(), 8000.0).abs() < 0.1);
    desk.clicks(&["Full range", "Fit to target"]);
    assert!(level_db(&desk.profile(), 8000.0) < -1.0);
}
