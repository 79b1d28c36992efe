//! A pair's handles, zoom, a second headphone, the interface's scale, and Help.

mod compact;

use egui::{Modifiers, vec2};
use fiteq::editor::{DEFAULT_SIZE, SMALLEST_SIZE};

use crate::desk::{Desk, assert_near, curve_text};

fn handles(desk: &Desk) -> Vec<usize> {
    (1..=20).filter(|number| desk.has(&format!("Band {number} handle"))).collect()
}

/// The frequency and the level that the read-out gives for a curve, with the pointer at a share of the width.
fn read_out(desk: &mut Desk, share: f32) -> String {
    desk.hover(desk.rect("Graph").lerp_inside(vec2(share, 0.9)));
    desk.step();
    desk.says("Read-out")
}

#[test]
fn a_pair_shows_the_handles_of_one_side_and_explains_its_dotted_curves() {
    let mut desk = Desk::with_pair(SMALLEST_SIZE);
    assert_eq!(handles(&desk), Vec::from_iter(1..=10));
    desk.says("Solid: left. Dotted: right. Handles: left.");
    desk.clicks(&["R", "L+R"]);
    assert_eq!(handles(&desk), Vec::from_iter(11..=20));
    desk.says("Handles: right.");
    desk.click("Band 2 gain");
    assert_eq!(handles(&desk), Vec::from_iter(1..=10));
}

#[test]
fn the_graph_zooms_from_its_menu_and_with_the_wheel_and_bands_can_still_be_dragged() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Graph range", "Zoom to mids"]);
    assert!(read_out(&mut desk, 0.5).starts_with("Read-out: 1 kHz"));
    assert!(!desk.has("Band 1 handle") && !desk.has("Band 9 handle"));
    let (before, handle, width) =
        (desk.profile(), desk.rect("Band 4 handle").center(), desk.rect("Graph").width());
    desk.drag(handle, handle + vec2(width / 25f32.log2(), 0.0));
    assert_near(desk.profile().bands[3].band.freq_hz() / before.bands[3].band.freq_hz(), 2.0, 0.02);

    let (edited, below) = (desk.profile(), desk.rect("Graph").lerp_inside(vec2(0.5, 0.9)));
    desk.scroll_with(Modifiers::COMMAND, below, 3.0);
    assert!(read_out(&mut desk, 0.5).starts_with("Read-out: 1 kHz"), "what is under the pointer stays there");
    assert!(!desk.has("Band 3 handle") && desk.profile() == edited);
    desk.drag(below, below - vec2(width / 2.0, 0.0));
    assert!(read_out(&mut desk, 0.5).starts_with("Read-out: 2.6"));
    desk.click("Zoom out");
    assert_eq!(handles(&desk).len(), 10);
}

#[test]
fn a_second_headphone_is_drawn_at_the_same_level_and_changes_nothing_else() {
    let mut desk = Desk::new();
    desk.write("mine.txt", curve_text(|_| 70.0));
    desk.write("IEMs/other.txt", curve_text(|hz| if hz < 60.0 { 99.0 } else { 95.0 }));
    desk.drop_files(&["mine.txt"]);
    let draft = desk.document.view().draft;
    desk.clicks(&["More measurement options", "Open one…", "IEMs", "other.txt", "Open"]);
    desk.says("Violet: other.");
    assert!(
        read_out(&mut desk, 0.05).contains("Other +4.0 dB")
            && read_out(&mut desk, 0.5).contains("Other 0.0 dB")
    );
    assert_eq!(desk.document.view().draft, draft);
    desk.clicks(&["More measurement options", "Remove it"]);
    assert!(!desk.mentions("Violet"));

    desk.clicks(&["More measurement options", "Find one…", "Add a folder…", "Use this folder"]);
    desk.type_into("Search", "other");
    desk.click("other");
    assert!(desk.mentions("Violet: other.") && desk.document.view().draft == draft);
}

#[test]
fn the_interface_scale_is_kept_for_every_instance() {
    let mut desk = Desk::sized(DEFAULT_SIZE, 1.0);
    desk.clicks(&["Help and interface scale", "125 %"]);
    assert_eq!([desk.document.interface_scale(), desk.neighbour().document.interface_scale()], [1.25; 2]);
    desk.clicks(&["Help and interface scale", "100 %"]);
    assert!(
        desk.read(".config/editor.json").contains("\"fiteq_editor\": 1"),
        "an older FitEQ can read it again"
    );

    desk.write(".config/editor.json", include_str!("../../fixtures/stored/editor-3.json"));
    let other = desk.neighbour();
    assert!(other.document.interface_scale() == 1.5 && other.document.view().stored.own_browser);
}

#[test]
fn help_gives_the_version_and_explains_the_curves_and_the_score() {
    let mut desk = Desk::sized(SMALLEST_SIZE, 1.0);
    desk.clicks(&["Help and interface scale", "Help…"]);
    for part in [
        concat!("FitEQ ", env!("CARGO_PKG_VERSION")),
        "the right dotted",
        "Preference is Harman's prediction",
    ] {
        desk.says(part);
    }
}
