//! The page for subwoofers and surround, by mouse.

use std::sync::Arc;

use fiteq::formats::Audio;
use fiteq::system::{Bus, FittedSystem};

use crate::desk::{Desk, assert_near};
use crate::sound::{Player, rms_db, sine};
use crate::support::room::{DISTANCES, Room, response};

/// Puts the plugin on a 5.1 bus, and opens the page.
pub fn on_the_page(desk: &mut Desk) {
    desk.player = Player::on_bus(&desk.document, Bus::labelled(0x3f));
    desk.clicks(&["Speakers", "Subs and surround"]);
}

pub fn fit_the_example(desk: &mut Desk) {
    on_the_page(desk);
    desk.clicks(&["Try an example", "Fit to target"]);
}

pub fn select(desk: &mut Desk, output: &str) {
    let row = desk.says(&format!("Output {output}, "));
    desk.click(&row);
}

fn playing(desk: &Desk) -> Arc<FittedSystem> {
    desk.document.view().system.playing.unwrap()
}

/// The level on each channel of the bus, for a tone on the left.
fn levels_db(desk: &mut Desk, freq_hz: f64) -> Vec<f64> {
    let mut channels = vec![vec![0.0; 48_000]; 6];
    channels[0] = sine(freq_hz, 1.0, 1.0);
    desk.player.process_bus(&mut channels, &[]);
    channels.iter().map(|channel| rms_db(&channel[36_000..])).collect()
}

#[test]
fn the_example_is_fitted_heard_looked_at_and_exported() {
    let mut desk = Desk::new();
    assert!(!desk.has("Subs and surround"), "the headphone screen does not grow");
    fit_the_example(&mut desk);
    let (bass, treble) = (levels_db(&mut desk, 25.0), levels_db(&mut desk, 2000.0));
    assert!(
        bass[3].max(bass[4]) > bass[0] + 6.0 && bass[3].min(bass[4]) > -50.0 && treble[0] > treble[3] + 60.0,
        "{bass:?} {treble:?}"
    );
    desk.says("Channel 5 (BL) must feed SW2");
    desk.says("Bass between seats: ");
    desk.says("Graph of L with the subwoofers: 1 Target, 3 Before, 3 Predicted");
    desk.clicks(&["Seat", "Seat 2"]);
    select(&mut desk, "SW2");
    desk.says("Graph of The subwoofers together: 1 Target, 1 Before, 1 Predicted");
    desk.click("Alone");
    desk.says("Graph of SW2 alone: 1 Target, 1 Measured, 1 Filters, 1 Result");

    desk.clicks(&["Front", "110 Hz", "Crossover", "Linkwitz-Riley 48"]);
    desk.says("You still hear the last fit");
    desk.click("Fit to target");
    assert!(desk.says("Output R, 2 (R), 3, ").contains("110 Hz"));
    desk.click("Bypass");
    assert!(levels_db(&mut desk, 25.0)[0] < -80.0, "the crossover still protects the speaker");
    desk.click("Export…");
    desk.says("HPQ Fc 110 Hz");
    desk.says("they cannot play a system");
    desk.clicks(&["Save…", "Save"]);
    assert!(desk.read("Example system (synthetic) EQ.txt").contains("Copy: "));
}

#[test]
fn a_system_comes_back_with_the_project_and_gives_way_to_a_headphone_until_that_is_undone() {
    let mut desk = Desk::new();
    fit_the_example(&mut desk);
    let (fitted, mut reopened) = (playing(&desk), desk.neighbour());
    assert!(reopened.document.load(&desk.document.save().unwrap()));
    reopened.settle();
    assert!(playing(&reopened) == fitted);
    reopened.says("3 Predicted");
    reopened.says("This bus (Stereo) has no channel for SW1, SW2");
    assert!(!desk.mentions("has no channel"));

    desk.click("Headphones");
    desk.says("A system of speakers is playing");
    desk.clicks(&["Try an example", "Fit to target"]);
    assert!(desk.document.view().system.playing.is_none() && levels_db(&mut desk, 25.0)[0] > -20.0);
    desk.click("Undo");
    assert!(playing(&desk) == fitted && desk.mentions("Output SW1"));
    desk.clicks(&["B", "Profile", "Clear the correction", "A", "B"]);
    assert!(!desk.mentions("Output SW1"), "the page goes with the bank");
}

#[test]
fn speakers_get_their_files_one_by_one_or_from_a_system_file_and_a_bad_one_changes_nothing() {
    let mut desk = Desk::new();
    on_the_page(&mut desk);
    for (seed, name) in (1..).zip(["L", "R", "SW1"]) {
        desk.write(
            &format!("{name}.wav"),
            Audio::new(48_000, vec![response(seed, 300, &[])]).to_wav().unwrap(),
        );
    }
    desk.pick("Add files to L", "L.wav");
    desk.says("Graph of L as measured: 1 Measured");
    desk.click("Fit to target");
    desk.says("R has no measurement");
    desk.pick("Add files to R", "R.wav");
    desk.pick("Add files to SW1", "SW1.wav");
    desk.click("Fit to target");
    let fitted = playing(&desk);

    desk.write("bad.yaml", "fiteq-system: 1\nspeakers:\n  L: gone.wav\n");
    desk.pick("Open system", "bad.yaml");
    assert!(desk.says("line 3").contains("gone.wav") && playing(&desk) == fitted);
    desk.write("good.yaml", "fiteq-system: 1\nspeakers: {L: L.wav, R: R.wav, SW1: SW1.wav}\n");
    let mut other = desk.neighbour();
    other.pick("Open measurement", "good.yaml");
    other.click("Fit to target");
    assert_eq!(playing(&other).system().outputs, fitted.system().outputs);
}

#[test]
fn every_speaker_is_measured_on_its_own_channel() {
    const BLOCK: usize = 12_000;
    let mut desk = Desk::new();
    desk.clicks(&["Speakers", "Subs and surround"]);
    desk.player.set_offline(false);
    desk.clicks(&["Measure…", "Measure this seat"]);
    desk.says("has no channel for SW1");
    desk.player = Player::on_bus(&desk.document, Bus::labelled(0x3f));
    desk.player.set_offline(false);

    let (mut room, mut subwoofer) = (Room::new(), vec![0.0; 144]);
    room.latency_frames = BLOCK;
    desk.type_into("Sweep length", "2");
    desk.type_into("Sweep level", "-18");
    desk.start("Measure this seat");
    desk.until("the tape", |desk| desk.document.monitor.deck.is_loaded());
    while desk.document.monitor.deck.is_loaded() {
        let mut channels = vec![vec![0.0; BLOCK]; 6];
        desk.player.process_bus(&mut channels, &room.record(BLOCK));
        assert!([2, 4, 5].iter().all(|&unused| channels[unused].iter().all(|&sample| sample == 0.0)));
        // The subwoofer sounds like the left speaker, 3 ms later and upside down.
        subwoofer.extend(&channels[3]);
        let left = channels[0].iter().zip(subwoofer.drain(..BLOCK)).map(|(own, late)| own - late).collect();
        room.play(&[left, channels[1].clone()]);
        desk.step();
    }
    desk.settle();
    desk.says("SW1: signal-to-noise");
    desk.says("Measure seat 2");
    desk.clicks(&["Done", "Front", "100 Hz", "Fit to target"]);
    let outputs = playing(&desk).system().outputs.clone();
    assert_near(outputs[0].delay_ms - outputs[1].delay_ms, (DISTANCES[1] - DISTANCES[0]) as f64 / 48.0, 0.03);
    assert_near(outputs[0].delay_ms - outputs[2].delay_ms, 3.0, 1.0);
    assert!(outputs[2].is_inverted);
}
