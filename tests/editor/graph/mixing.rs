//! What the graph offers for mixing: marked resonances, words, keys, collisions and the spectrum's choices.

use std::time::Duration;

use egui::{Shape, vec2};

use super::spectrum_top;
use crate::desk::{Desk, assert_near};
use crate::sound::{filtered, pink_noise, sine};
use crate::support::bell;

fn read_out_at(desk: &mut Desk, freq_hz: f32) -> String {
    desk.hover(desk.on_graph(freq_hz, 9.0));
    desk.step();
    desk.says("Read-out")
}

/// The opacity of a mark's ring, up to 255.
fn strength(desk: &Desk, label: &str) -> u8 {
    let centre = desk.rect(&desk.says(label)).center();
    let ring = desk.ui.output().shapes.iter().find_map(|clipped| match &clipped.shape {
        Shape::Circle(ring) if ring.center.distance(centre) < 1.0 => Some(ring.stroke.color.a()),
        _ => None,
    });
    ring.unwrap()
}

#[test]
fn a_surer_resonance_has_a_stronger_mark_and_a_click_on_it_makes_the_cut() {
    let mut desk = Desk::new();
    desk.clicks(&["Studio", "Resonances"]);
    desk.play(&filtered(&[bell(1000.0, 12.0, 8.0), bell(3200.0, 6.0, 8.0)], &pink_noise(4, 10.0)), &[]);
    let unweighted = strength(&desk, "Mark of Harshness");
    assert!(strength(&desk, "Mark of Nasal tone") > unweighted + 40);
    desk.clicks(&["Kind of sound", "Vocals"]);
    assert!(strength(&desk, "Mark of Harshness") > unweighted + 20, "it matters more in a voice");

    let mark = desk.says("Mark of Nasal tone");
    let place = desk.rect(&mark).center();
    desk.click(&mark);
    assert!(desk.player.gain_db(1000.0) < -7.0 && !desk.has(&mark));
    assert!(desk.rect("Tone band 1 handle").center().distance(place) < 1.0);
    desk.click("Undo");
    assert!(desk.has(&mark) && !desk.params.tone[0].on.value());
    desk.click("Correction");
    assert!(!desk.mentions("Mark of"));
}

#[test]
fn the_range_is_put_in_words_but_not_for_someone_who_only_corrects() {
    let mut desk = Desk::fitted();
    desk.click("Band 3 handle");
    assert!(!read_out_at(&mut desk, 250.0).contains("Low mids") && !desk.mentions("This cut"));
    desk.click("Tone");
    assert!(read_out_at(&mut desk, 250.0).ends_with("Low mids, The chest of a voice"));
    assert!(read_out_at(&mut desk, 7000.0).ends_with("Treble, S sounds and cymbals"));
}

#[test]
fn a_tone_band_says_what_it_does_when_it_is_selected_or_pointed_at() {
    let mut desk = Desk::new();
    desk.click("Tone");
    desk.double_click(desk.on_graph(250.0, -6.0));
    desk.says("This cut lets crowded parts come apart.");
    desk.double_click(desk.on_graph(4000.0, 4.0));
    desk.hover(desk.on_graph(1000.0, 9.0));
    desk.step();
    assert!(desk.has("This boost brings the sound closer.") && !desk.mentions("This cut"));
    desk.hover(desk.rect("Tone band 1 handle").center());
    desk.step();
    assert!(desk.mentions("This cut") && !desk.mentions("This boost"));
    desk.pause(1.0);
    desk.tap(desk.on_graph(1000.0, 9.0), egui::PointerButton::Primary);
    desk.settle();
    assert!(!desk.mentions("This cut") && !desk.mentions("This boost"));
}

#[test]
fn piano_keys_follow_the_zoom_and_the_read_out_names_the_note() {
    let mut desk = Desk::new();
    assert!(!desk.mentions("Keys from") && !read_out_at(&mut desk, 440.0).contains("cents"));
    desk.clicks(&["Graph range", "Piano keys"]);
    let (keys, plot) = (desk.rect(&desk.says("Keys from")), desk.rect("Graph"));
    assert!(keys.x_range() == plot.x_range() && keys.top() > plot.bottom());
    assert!(read_out_at(&mut desk, 1000.0).contains("B5 +21 cents"));
    assert!(read_out_at(&mut desk, 435.0).contains("A4 −20 cents"));
    desk.clicks(&["Graph range", "Zoom to mids"]);
    desk.says("Keys from G3 to D#8");
    desk.clicks(&["Graph range", "Piano keys"]);
    assert!(!desk.mentions("Keys from"));
}

#[test]
fn collisions_with_the_sidechain_are_marked_once_asked_for() {
    let chord = |freqs_hz: [f64; 2]| {
        let [low, high] = freqs_hz.map(|freq_hz| sine(freq_hz, 0.2, 2.5));
        Vec::from_iter(low.iter().zip(high).map(|(low, high)| low + high))
    };
    let is_shaded = |desk: &Desk, freq_hz: f32| {
        let (place, plot) = (desk.on_graph(freq_hz, 0.0), desk.rect("Graph"));
        desk.ui.output().shapes.iter().any(|clipped| {
            matches!(&clipped.shape, Shape::Rect(column)
                if column.rect.y_range() == plot.y_range() && column.rect.contains(place))
        })
    };
    let (mut desk, input, sidechain) = (Desk::new(), chord([100.0, 1000.0]), chord([100.0, 5000.0]));
    desk.play(&input, &sidechain);
    assert!(!desk.mentions("sidechain") && !is_shaded(&desk, 100.0));

    desk.clicks(&["Graph range", "Sidechain collisions"]);
    desk.play(&input, &[]);
    desk.says("the sidechain is silent");
    (0..2).for_each(|_| drop(desk.play(&input, &sidechain)));
    (0..400).for_each(|_| desk.step());
    desk.says("Red: collides with the sidechain");
    assert_eq!([100.0, 1000.0, 5000.0].map(|freq_hz| is_shaded(&desk, freq_hz)), [true, false, false]);
    assert_eq!(desk.repaint_delay(), Duration::MAX, "the mark stays, and costs nothing");

    (0..2).for_each(|_| drop(desk.play(&input, &chord([300.0, 5000.0]))));
    desk.says("No collision");
    desk.clicks(&["Graph range", "Sidechain collisions"]);
    assert!(!desk.mentions("sidechain"));
}

/// The height of a note's peak in dB as it plays, and ten frames after it has grown quiet.
fn peak_and_fall_db(choice: Option<&str>) -> (f32, f32) {
    let mut desk = Desk::new();
    if let Some(choice) = choice {
        desk.clicks(&["Graph range", choice, "Graph range"]);
    }
    let level_db = |desk: &Desk| {
        let plot = desk.rect("Graph");
        -90.0 * (spectrum_top(desk).unwrap() - plot.min).y / (plot.size() + vec2(0.0, 1.0)).y
    };
    desk.play(&sine(4000.0, 0.05, 10.0), &[]);
    let peak_db = level_db(&desk);
    desk.play(&sine(4000.0, 1e-4, 0.3), &[]);
    let before_db = level_db(&desk);
    (0..10).for_each(|_| desk.step());
    (peak_db, before_db - level_db(&desk))
}

#[test]
fn the_spectrum_has_a_choice_of_speed_and_tilt() {
    let (usual_db, usual_fall_db) = peak_and_fall_db(None);
    assert_near(usual_fall_db, 7.5, 0.3);
    assert_near(peak_and_fall_db(Some("Slow")).1, 2.5, 0.3);
    assert_near(peak_and_fall_db(Some("Fast")).1, 22.5, 0.3);
    // The note is two octaves above the pivot.
    assert_near(usual_db - peak_and_fall_db(Some("0 dB")).0, 9.0, 0.3);
    assert_near(peak_and_fall_db(Some("6 dB")).0 - usual_db, 3.0, 0.3);
}
