//! The built plugin measures a synthetic room through its own output and sidechain, by real clicks alone.

use fiteq::document::{Document, Folders};
use fiteq::fit::Recipe;

use super::on_a_display;
use crate::desk::Desk;
use crate::screen::Screen;
use crate::strict::{Format, Instance, Sidechain};
use crate::support::room::{Room, assert_is_measured};

const FIRST_BLOCK: usize = 256;

on_a_display!(clicks_alone_give_each_speakers_response_and_their_delay);
fn clicks_alone_give_each_speakers_response_and_their_delay(format: Format) {
    let (mut instance, mut twin, mut room) = (Instance::started(format), Desk::new(), Room::new());
    let screen = Screen::open(&mut instance);
    screen.clicks(&mut instance, &mut twin, &["Speakers", "Measure…"]);
    screen.frame.click(&mut instance, twin.reach("Measure this seat"));

    // The room waits for the first sound, so that its noise is the same in every run.
    instance.idle_until("the take to start", |instance| {
        let output = instance.play_stereo(&[0.0; FIRST_BLOCK]);
        let has_sound = has_sound(&output);
        if has_sound {
            room.record(FIRST_BLOCK);
            room.play(&output);
        }
        has_sound
    });
    let (block, mut silent_frames) = (room.latency_frames, 0);
    instance.idle_until("two seconds of silence", |instance| {
        for _ in 0..20 {
            let output = instance.play_with(&vec![0.0; block], Sidechain::Samples(&room.record(block)));
            room.play(&output);
            silent_frames = if has_sound(&output) { 0 } else { silent_frames + block };
        }
        silent_frames > 96_000
    });
    instance.idle_until("the seat", |instance| !draft_of(instance).measurements.is_empty());
    let draft = draft_of(&mut instance);
    assert_is_measured([&draft.measurements[0], &draft.measurements[1]], &room);
    screen.close(&mut instance);
}

fn has_sound(output: &[Vec<f32>; 2]) -> bool {
    output.iter().flatten().any(|&sample| sample != 0.0)
}

/// As the host's project has it.
fn draft_of(instance: &mut Instance) -> std::sync::Arc<Recipe> {
    let (home, state) = (tempfile::tempdir().unwrap(), instance.save());
    let document = Document::new(Folders::inside(home.path()));
    // The CLAP's state has its length before it.
    assert!(document.load(&state[state.windows(2).position(|pair| pair == b"{\"").unwrap()..]));
    document.view().draft
}
