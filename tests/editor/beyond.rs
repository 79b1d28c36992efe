//! Anechoic data, phase, the hearing score and active speakers, by mouse.

use fiteq::formats::Audio;

use crate::desk::{Desk, assert_near};
use crate::graph::read_out;
use crate::sound::{rms_db, sine};
use crate::support::speakers::{drivers, pair_responses, write_angles};
use crate::systems::on_the_page;

pub fn open_anechoic_data(desk: &mut Desk, menu: &str) {
    write_angles(&desk.path("Bookshelf"));
    desk.clicks(&[menu, "Anechoic data…", "Choose anechoic data", "Bookshelf", "Use this folder"]);
}

pub fn fit_mixed_phase(desk: &mut Desk) {
    desk.write("sofa.wav", Audio::new(48_000, pair_responses().into()).to_wav().unwrap());
    desk.click("Speakers");
    desk.pick("Add seats…", "sofa.wav");
    desk.clicks(&["Fit settings", "Mixed", "Cancel the first reflection", "Show", "Fit to target"]);
}

pub fn add_drivers(desk: &mut Desk) {
    on_the_page(desk);
    desk.clicks(&["Layout", "Active, 3-way"]);
    for (name, samples) in drivers(1) {
        desk.write(&format!("{name}.wav"), Audio::new(48_000, vec![samples]).to_wav().unwrap());
        desk.pick(&format!("Add files to {name}"), &format!("{name}.wav"));
    }
}

#[test]
fn anechoic_data_is_looked_at_played_alone_and_used_as_a_first_stage() {
    let mut desk = Desk::fitted();
    desk.clicks(&["More measurement options"]);
    assert!(!desk.has("Anechoic data…"), "the headphone screen does not grow");
    desk.clicks(&["More measurement options", "Speakers", "More measurement options", "Load the example"]);
    open_anechoic_data(&mut desk, "More measurement options");
    let for_score = desk.says("After: score");
    desk.click("Flat window");
    assert_ne!(desk.says("After: score"), for_score);
    desk.click("Play it alone");
    let alone = desk.profile();
    assert!(alone.name == "Bookshelf" && !alone.bands.is_empty());

    desk.clicks(&["More measurement options", "Anechoic data…", "Use as first stage", "Fit to target"]);
    let staged = desk.profile();
    assert!(
        alone.bands.iter().all(|band| staged.bands.contains(band)) && staged.bands.len() > alone.bands.len()
    );
    desk.click("Remove the first stage Bookshelf");
    desk.says("You still hear the last fit");

    desk.write("Bookshelf/Synthetic hor 10.txt", "");
    desk.clicks(&["More measurement options", "Anechoic data…"]);
    assert!(
        desk.mentions("Synthetic hor 10.txt") && !desk.has("Use as first stage") && desk.profile() == staged
    );
}

#[test]
fn mixed_phase_is_fitted_heard_shown_kept_and_exported() {
    let mut desk = Desk::new();
    fit_mixed_phase(&mut desk);
    desk.says("Hearing score, left");
    desk.click("Fit settings");
    desk.says("An FIR kernel plays too, with ");
    let late = desk.play(&sine(1000.0, 0.5, 0.2), &[]).iter().position(|sample| sample.abs() > 0.05).unwrap();
    assert!(late > 400, "{late}");
    desk.clicks(&["More measurement options", "Impulse and phase…", "Speaker that is shown", "sofa R"]);
    desk.says("sofa R: group delay; uneven by");
    desk.says("a first reflection of -7 dB after 3.5 ms");
    desk.clicks(&["Close dialog", "Export…", "Wavelet"]);
    desk.says("it has no convolution");
    desk.clicks(&["Equalizer APO", "Save…", "Save"]);
    let text = desk.read("sofa EQ.txt");
    assert_eq!(
        text.lines()
            .filter(|line| line.strip_prefix("Convolution: ").is_some_and(|name| desk.path(name).is_file()))
            .count(),
        2
    );

    let mut reopened = desk.neighbour();
    assert!(reopened.document.load(&desk.document.save().unwrap()));
    reopened.settle();
    reopened.click("Fit to target");
    assert!(reopened.profile().fir.is_some() && reopened.profile().fir == desk.profile().fir);
    desk.clicks(&["Headphones", "More measurement options", "Load the example", "Fit to target"]);
    assert!(desk.profile().fir.is_none() && !desk.mentions("FIR kernel"));
}

#[test]
fn the_graph_shows_what_a_canceller_does_as_it_is_heard() {
    let mut desk = Desk::new();
    desk.write("desk.wav", Audio::new(48_000, vec![pair_responses()[0].clone()]).to_wav().unwrap());
    desk.click("Speakers");
    desk.pick("Add seats…", "desk.wav");
    desk.clicks(&["Fit settings", "Cancel the first reflection", "Fit to target"]);
    // The reflection has a dip at 200 Hz and a bump at 400 Hz, 8 dB apart.
    let mut ripple_db =
        |name| read_out(&mut desk, 400.0, name).unwrap() - read_out(&mut desk, 200.0, name).unwrap();
    let [measured_db, result_db, eq_db] = ["Measured", "Result", "EQ"].map(&mut ripple_db);
    assert!(measured_db > 7.0 && result_db.abs() < 2.0, "{measured_db} and {result_db}");
    let heard_db = [400.0, 200.0].map(|hz| rms_db(&desk.play(&sine(hz, 0.25, 0.6), &[])[14_400..]));
    assert_near(eq_db, heard_db[0] - heard_db[1], 0.3);
}

#[test]
fn an_active_speaker_is_crossed_over_once_its_tweeters_limit_is_known() {
    let mut desk = Desk::new();
    add_drivers(&mut desk);
    desk.click("Fit to target");
    desk.says("the lowest crossover that its maker allows");
    desk.type_into("Lowest crossover", "2500");
    desk.click("Fit to target");
    assert!(desk.says("Output Tweeter, 5 and 6, 1, ").contains("from 2"));
    desk.type_into("Mid from", "450");
    desk.click("Fit to target");
    assert!(desk.says("Output Mid, 3 and 4, 1, ").contains("450 to 2"));
    desk.says("Furthest off at a crossover");
    desk.says("Graph of The drivers together");

    let mut channels = vec![vec![0.0; 24_000]; 6];
    channels[1] = sine(8000.0, 1.0, 0.5);
    desk.player.process_bus(&mut channels, &[]);
    let levels_db = Vec::from_iter(channels.iter().map(|channel| rms_db(&channel[12_000..])));
    assert!(levels_db[..5].iter().all(|level_db| *level_db < levels_db[5] - 20.0), "{levels_db:?}");
    desk.clicks(&["More system options", "Impulse and phase…"]);
    desk.says("L and R: step");
    desk.click("Close dialog");
    desk.player.set_offline(false);
    desk.clicks(&["Measure…", "Measure this seat"]);
    desk.says("can destroy a tweeter");
}

#[test]
fn a_driver_that_is_taken_out_takes_its_crossover_with_it() {
    let mut desk = Desk::new();
    add_drivers(&mut desk);
    desk.type_into("Lowest crossover", "1500");
    desk.type_into("Mid from", "450");
    desk.clicks(&["Layout", "Active, 2-way", "Fit to target"]);
    desk.says("Output Tweeter, 3 and 4, 1, ");
}

#[test]
fn one_speaker_of_a_system_gets_a_first_stage() {
    let mut desk = Desk::new();
    on_the_page(&mut desk);
    desk.click("Try an example");
    open_anechoic_data(&mut desk, "More system options");
    desk.clicks(&["Speaker that it is for", "For R", "Use as first stage", "Fit to target"]);
    let fitted = desk.document.view().system.playing.unwrap();
    assert_eq!(
        Vec::from_iter(fitted.recipe().speakers.iter().map(|speaker| speaker.first_stage.is_some())),
        [false, true, false, false]
    );
    desk.clicks(&["More system options", "Impulse and phase…"]);
    desk.says("these are curves");
}
