//! Editing bands on the graph and in the table, and what the host is told.

use egui::{Event, Key, Modifiers, vec2};
use fiteq::editor::SMALLEST_SIZE;
use fiteq::filter::{BandKind, Channel, Slope};

use crate::desk::{Desk, assert_near};
use crate::sound::RATE_HZ;

/// A desk with one flat bell at 1 kHz, in the tab of that name.
pub fn with_band(tab: &str) -> Desk {
    let mut desk = Desk::new();
    desk.clicks(&[tab, "Add band"]);
    desk
}

#[test]
fn dragging_moves_frequency_and_gain_and_shift_makes_it_fine() {
    let mut desk = with_band("Correction");
    desk.drag(desk.rect("Band 1 handle").center(), desk.on_graph(4000.0, 6.0));
    let band = desk.profile().bands[0].band;
    assert_near(band.freq_hz(), 4000.0, 10.0);
    assert_near(band.gain_db(), 6.0, 0.1);
    assert!(desk.profile().peak_db(RATE_HZ) + desk.profile().preamp_db < 1e-4, "the preamp follows");

    desk.send(Event::ModifiersChanged(Modifiers::SHIFT));
    desk.drag(desk.rect("Band 1 handle").center(), desk.on_graph(4000.0, -4.0));
    assert_near(desk.profile().bands[0].band.gain_db(), 5.0, 0.1);
    desk.click("Undo");
    assert_eq!(desk.profile().bands[0].band, band, "a drag is one step");
}

#[test]
fn a_band_dragged_past_the_edge_stops_there_and_the_range_then_grows() {
    let mut desk = with_band("Correction");
    desk.drag(desk.rect("Band 1 handle").center(), desk.on_graph(1000.0, 15.0));
    assert_eq!((desk.profile().bands[0].band.gain_db(), desk.value("Graph range").as_str()), (12.0, "±18"));
    desk.clicks(&["Graph range", "±6 dB"]);
    assert_eq!(desk.value("Graph range"), "±6");
}

#[test]
fn scrolling_sets_q() {
    let mut desk = with_band("Correction");
    (0..5).for_each(|_| desk.scroll(desk.rect("Band 1 handle").center(), 1.0));
    assert_near(desk.profile().bands[0].band.q(), 2.0, 0.01);
    desk.click("Undo");
    assert_eq!(desk.profile().bands[0].band.q(), 1.0, "turns close together are one step");
}

#[test]
fn a_double_click_adds_a_band_to_the_layer_that_is_open() {
    let mut desk = with_band("Correction");
    desk.double_click(desk.on_graph(200.0, -4.0));
    let band = desk.profile().bands[1].band;
    assert_near(band.freq_hz(), 200.0, 1.0);
    assert_near(band.gain_db(), -4.0, 0.1);

    desk.click("Tone");
    desk.double_click(desk.on_graph(5000.0, -3.0));
    assert_eq!(desk.profile().bands.len(), 2);
    assert!(desk.params.tone[0].on.value() && desk.has("Tone band 1 handle"));
    assert_near(desk.player.gain_db(5000.0), -3.0, 0.15);
}

#[test]
fn the_menu_sets_type_slope_channel_and_lock_and_deletes() {
    let mut desk = with_band("Correction");
    let choose = |desk: &mut Desk, items: &[&str]| {
        desk.right_click("Band 1 handle");
        desk.clicks(items);
        desk.profile().bands.first().copied()
    };
    let high_pass = choose(&mut desk, &["High-pass"]).unwrap().band;
    assert_eq!((high_pass.kind(), high_pass.q()), (BandKind::HighPass, 0.707));
    let band = choose(&mut desk, &["48 dB", "Right"]).unwrap();
    assert_eq!((band.band.slope(), band.channel), (Slope::Db48, Channel::Right));
    assert!(choose(&mut desk, &["Lock"]).unwrap().locked);
    assert!(!choose(&mut desk, &["Turn off"]).unwrap().enabled);
    assert_eq!(choose(&mut desk, &["Delete"]), None);
}

#[test]
fn the_table_takes_typed_values_and_shows_q_and_octaves() {
    for (tab, name) in [("Correction", "Band 1"), ("Tone", "Tone band 1")] {
        let mut desk = with_band(tab);
        let cell = |what| format!("{name} {what}");
        desk.type_into(&cell("frequency"), "1.2k");
        desk.type_into(&cell("gain"), "-3,5");
        desk.type_into(&cell("width"), "1");
        let shown = ["frequency", "gain", "Q", "width"].map(|what| desk.value(&cell(what)));
        assert_eq!(shown, ["1.2 kHz", "−3.5 dB", "1.41", "1.00 oct"]);
        assert_near(desk.player.gain_db(1200.0), -3.5, 0.01);
        assert_near(desk.player.gain_db(1200.0 / std::f64::consts::SQRT_2), -1.75, 0.03);
    }
}

#[test]
fn a_value_out_of_range_is_refused_with_the_range() {
    let mut desk = with_band("Correction");
    desk.type_into("Band 1 gain", "35");
    desk.says("Type a value from −30.0 dB to +30.0 dB");
    desk.press(Modifiers::NONE, Key::Escape);
    assert_eq!(desk.profile().bands[0].band.gain_db(), 0.0);
}

#[test]
fn the_table_works_without_keys() {
    let mut desk = with_band("Correction");
    let gain = desk.reach("Band 1 gain");
    desk.drag(gain, gain - vec2(0.0, 64.0));
    assert_near(desk.profile().bands[0].band.gain_db(), 8.0, 0.1);
    desk.clicks(&["Band 1 channel", "Side", "Band 1 type", "Low shelf", "Band 1 lock", "Band 1 on"]);
    let band = desk.profile().bands[0];
    assert_eq!(
        (band.channel, band.band.kind(), band.locked, band.enabled),
        (Channel::Side, BandKind::LowShelf, true, false)
    );
}

#[test]
fn a_drag_is_one_gesture_on_the_parameters_that_it_moves() {
    let mut desk = with_band("Tone");
    let (params, daw) = (desk.params.clone(), desk.daw.clone());
    let tone = &params.tone[0];
    daw.record().ended.clear();
    desk.pull(desk.rect("Tone band 1 handle").center(), desk.on_graph(300.0, 5.0));
    assert_eq!(daw.record().open.len(), 2);
    assert_eq!(daw.gestures(&tone.gain), 0);
    desk.release();
    assert_eq!([&tone.freq, &tone.gain, &tone.q].map(|param| daw.gestures(param)), [1, 1, 0]);
    assert!(daw.record().open.is_empty());
    assert_near(tone.freq.value(), 300.0, 1.0);

    desk.click("Undo");
    assert_near(tone.freq.value(), 1000.0, 0.1);
    assert_near(tone.gain.value(), 0.0, 1e-4);
}

#[test]
fn closing_the_window_in_a_drag_ends_the_gesture() {
    let mut desk = with_band("Tone");
    desk.pull(desk.rect("Tone band 1 handle").center(), desk.on_graph(300.0, 5.0));
    assert!(!desk.daw.record().open.is_empty());
    desk.reopen(|daw, _| assert!(daw.record().open.is_empty()));
}

#[test]
fn automation_shows_and_is_not_an_undo_step() {
    let mut desk = Desk::new();
    desk.click("Tone");
    desk.daw.automate(&desk.params.tone[4].on, true);
    desk.daw.automate(&desk.params.tone[4].gain, -6.0);
    desk.settle();
    assert_eq!(desk.value("Tone band 5 gain"), "−6.0 dB");
    desk.click("Undo");
    assert!(desk.params.tone[4].on.value());
}

#[test]
fn a_twenty_fifth_tone_band_is_refused_and_a_deleted_one_is_free_again() {
    let mut desk = Desk::sized(SMALLEST_SIZE, 1.0);
    desk.click("Tone");
    desk.clicks(&["Add band"; 25]);
    desk.says("All 24 tone bands are in use");
    let last = desk.rect("Tone band 24 gain");
    assert!(desk.rect("Graph").left() < last.left() && last.right() < desk.rect("Tone presets").left());
    desk.type_into("Tone band 24 gain", "-5");
    assert_near(desk.player.gain_db(1000.0), -5.0, 0.01);
    desk.clicks(&["Tone band 23 type", "Delete"]);
    assert!(!desk.params.tone[22].on.value() && !desk.has("Tone band 23 handle"));
    desk.click("Add band");
    assert!(desk.params.tone[22].on.value());
}

#[test]
fn a_pass_of_6_db_has_no_q_in_either_layer() {
    for (tab, name) in [("Correction", "Band 1"), ("Tone", "Tone band 1")] {
        let mut desk = with_band(tab);
        let cell = |what| format!("{name} {what}");
        desk.clicks(&[&cell("type"), "High-pass", &cell("slope"), "6 dB/oct"]);
        assert!(!desk.has(&cell("Q")) && !desk.has(&cell("width")));
        assert_near(desk.player.gain_db(1000.0), -3.01, 0.05);
        assert_near(desk.player.gain_db(100.0) - desk.player.gain_db(50.0), 6.0, 0.1);
        desk.scroll(desk.rect(&cell("handle")).center(), 3.0);
        desk.clicks(&[&cell("slope"), "24 dB/oct"]);
        assert_eq!(desk.value(&cell("Q")), "0.71", "scrolling has not changed a Q that was out of sight");
        assert_near(desk.player.gain_db(500.0), -24.1, 0.2);
    }
}

#[test]
fn a_fit_leaves_the_tone_bands_alone() {
    let mut desk = with_band("Tone");
    desk.type_into("Tone band 1 gain", "4");
    let tone = desk.params.controls().tone;
    desk.clicks(&["More measurement options", "Load the example", "Fit to target"]);
    assert_eq!((desk.profile().bands.len(), desk.params.controls().tone), (10, tone));
}
