//! Several bands at once.

use egui::{Event, Modifiers, vec2};
use fiteq::filter::Band;

use crate::desk::{Desk, assert_near};

const PLACES: [(f32, f32); 3] = [(100.0, 2.0), (400.0, -3.0), (3000.0, 5.0)];
const LAYERS: [(&str, &str); 2] = [("Correction", "Band"), ("Tone", "Tone band")];

fn with_three(tab: &str) -> Desk {
    let mut desk = Desk::new();
    desk.click(tab);
    desk.clicks(&["Graph range", "±12 dB"]);
    if tab == "Correction" {
        // The welcome covers an empty graph.
        desk.click("Add band");
        desk.drag(desk.rect("Band 1 handle").center(), desk.on_graph(PLACES[0].0, PLACES[0].1));
    }
    for &(freq_hz, gain_db) in &PLACES[bands(&desk).len()..] {
        desk.double_click(desk.on_graph(freq_hz, gain_db));
    }
    desk
}

fn bands(desk: &Desk) -> Vec<Band> {
    desk.document.view().bands().into_iter().map(|(_, band)| band.band).collect()
}

fn enabled(desk: &Desk) -> Vec<bool> {
    desk.document.view().bands().into_iter().map(|(_, band)| band.enabled).collect()
}

/// The names of the selected handles' bands.
fn selected(desk: &Desk) -> Vec<String> {
    let names = desk.document.view().bands().into_iter().map(|(id, _)| id.name());
    names
        .filter(|name| desk.has(&format!("{name} handle")) && desk.is_on(&format!("{name} handle")))
        .collect()
}

fn with_command(desk: &mut Desk, action: impl FnOnce(&mut Desk)) {
    desk.send(Event::ModifiersChanged(Modifiers::COMMAND));
    action(desk);
    desk.send(Event::ModifiersChanged(Modifiers::NONE));
}

fn select_first_and_last(desk: &mut Desk, name: &str) {
    desk.click(&format!("{name} 1 handle"));
    with_command(desk, |desk| desk.click(&format!("{name} 3 handle")));
}

#[test]
fn a_drag_moves_the_selected_bands_with_their_spacing_as_one_step() {
    for (tab, name) in LAYERS {
        let mut desk = with_three(tab);
        let before = bands(&desk);
        select_first_and_last(&mut desk, name);
        desk.drag(desk.rect(&format!("{name} 1 handle")).center(), desk.on_graph(200.0, -1.0));
        let after = bands(&desk);
        for index in [0, 2] {
            assert_near(after[index].freq_hz() / before[index].freq_hz(), 2.0, 0.01);
            assert_near(after[index].gain_db() - before[index].gain_db(), -3.0, 0.01);
        }
        assert_eq!(after[1], before[1]);
        desk.click("Undo");
        assert_eq!(bands(&desk), before);
    }
}

#[test]
fn all_stop_when_one_reaches_the_edge() {
    let mut desk = with_three("Tone");
    select_first_and_last(&mut desk, "Tone band");
    desk.drag(desk.rect("Tone band 1 handle").center(), desk.on_graph(5000.0, 11.0));
    let [first, _, last] = bands(&desk)[..] else { panic!() };
    assert_eq!((last.freq_hz(), last.gain_db(), first.gain_db()), (20_000.0, 12.0, 9.0));
    assert_near(last.freq_hz() / first.freq_hz(), 30.0, 0.05);
}

#[test]
fn scrolling_keeps_the_ratio_of_their_qs_up_to_the_limit() {
    let mut desk = with_three("Tone");
    desk.type_into("Tone band 3 Q", "10");
    select_first_and_last(&mut desk, "Tone band");
    let qs = |desk: &Desk| Vec::from_iter(bands(desk).iter().map(Band::q));
    desk.scroll(desk.rect("Tone band 1 handle").center(), 5.0);
    assert_eq!(qs(&desk), [2.0, 1.0, 20.0]);
    desk.scroll(desk.on_graph(50.0, -9.0), 15.0);
    assert_eq!(qs(&desk), [4.0, 1.0, 40.0]);
    desk.click("Undo");
    assert_eq!(qs(&desk), [1.0, 1.0, 10.0]);
}

#[test]
fn the_table_selects_without_working_its_controls_and_all_go_off_or_are_deleted_as_one_step() {
    for (tab, name) in LAYERS {
        let (mut desk, cell) = (with_three(tab), |what: &str| format!("{name} {what}"));
        let before = bands(&desk);
        desk.click(&cell("1 column"));
        with_command(&mut desk, |desk| desk.clicks(&[&cell("2 gain"), &cell("3 on"), &cell("2 type")]));
        assert_eq!((selected(&desk), enabled(&desk)), (vec![cell("1"), cell("3")], vec![true; 3]));
        desk.click(&cell("3 on"));
        assert_eq!(enabled(&desk), [false, true, false]);
        desk.right_click(&cell("1 handle"));
        desk.click("Turn on 2 bands");
        assert_eq!(enabled(&desk), [true; 3]);
        desk.clicks(&[&cell("1 type"), "Delete 2 bands"]);
        assert_eq!(bands(&desk), [before[1]]);
        desk.click("Undo");
        assert_eq!(bands(&desk), before);
    }
}

#[test]
fn a_plain_click_selects_one_band_again() {
    let mut desk = with_three("Tone");
    for control in ["Tone band 1 handle", "Tone band 1 column", "Tone band 2 handle"] {
        select_first_and_last(&mut desk, "Tone band");
        assert_eq!(selected(&desk).len(), 2);
        desk.click(control);
        assert_eq!(selected(&desk), [&control[..11]]);
    }
}

#[test]
fn a_box_selects_the_open_tabs_bands_and_with_ctrl_adds_to_them() {
    let mut desk = with_three("Tone");
    desk.clicks(&["Correction", "Add band", "Tone"]);
    let before = bands(&desk);
    desk.drag(desk.on_graph(250.0, 9.0), desk.on_graph(5000.0, -9.0));
    assert_eq!(selected(&desk), ["Tone band 2", "Tone band 3"]);
    with_command(&mut desk, |desk| desk.drag(desk.on_graph(1500.0, -2.0), desk.on_graph(700.0, 2.0)));
    assert_eq!(selected(&desk), ["Band 1", "Tone band 2", "Tone band 3"]);
    assert_eq!(bands(&desk), before);

    desk.right_click("Band 1 handle");
    desk.click("Delete 3 bands");
    assert_eq!(bands(&desk), [before[1]]);
    desk.click("Undo");
    assert_eq!(bands(&desk), before, "both layers are one step");
    desk.click("Tone band 1 handle");
    desk.drag(desk.on_graph(30.0, -5.0), desk.on_graph(60.0, -9.0));
    assert!(selected(&desk).is_empty());
}

#[test]
fn a_zoomed_graph_moves_along_with_a_plain_drag_and_selects_with_ctrl() {
    let mut desk = with_three("Tone");
    desk.clicks(&["Tone band 1 handle", "Graph range", "Zoom to mids"]);
    let (plot, handle) = (desk.rect("Graph"), desk.rect("Tone band 2 handle"));
    let (from, to) = (plot.lerp_inside(vec2(0.05, 0.9)), plot.lerp_inside(vec2(0.5, 0.3)));
    with_command(&mut desk, |desk| desk.drag(from, to));
    assert_eq!((selected(&desk), desk.rect("Tone band 2 handle")), (vec!["Tone band 2".to_owned()], handle));
    desk.drag(from, to);
    assert!(desk.rect("Tone band 2 handle").left() > handle.right());
    assert_eq!(selected(&desk), ["Tone band 1", "Tone band 2"]);
}
