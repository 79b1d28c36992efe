//! The compact view.

use std::time::Duration;

use egui::{Vec2, vec2};
use fiteq::document::Bank;
use fiteq::editor::{COMPACT_SIZE, DEFAULT_SIZE, SMALLEST_COMPACT_SIZE, SMALLEST_SIZE};

use crate::desk::{Desk, assert_near};
use crate::systems;

impl Desk {
    pub fn go_compact(&mut self) {
        self.clicks(&["Help and interface scale", "Compact view"]);
    }

    pub fn drag_corner(&mut self, by: Vec2) {
        let corner = self.rect("Resize the window").center();
        self.drag(corner, corner + by);
    }

    fn size(&self) -> Vec2 {
        self.ui.ctx.content_rect().size()
    }
}

#[test]
fn it_is_small_compares_edits_and_goes_back_to_the_size_that_was_left() {
    let mut desk = Desk::sized(SMALLEST_SIZE, 1.0);
    desk.clicks(&["Try an example", "Fit to target"]);
    desk.go_compact();
    assert_eq!(desk.size(), COMPACT_SIZE);
    assert!(desk.has("Output meter") && !desk.has("Fit to target") && !desk.has("Studio"));
    desk.clicks(&["B", "Bypass"]);
    assert!(desk.document.view().bank == Bank::B && desk.params.bypass.value());
    desk.double_click(desk.on_graph(100.0, -9.0));
    assert_near(desk.params.tone[0].gain.value(), -9.0, 0.2);
    (0..400).for_each(|_| desk.step());
    assert_eq!(desk.repaint_delay(), Duration::MAX);

    desk.drag_corner(vec2(-400.0, -200.0));
    assert_eq!(desk.size(), SMALLEST_COMPACT_SIZE);
    desk.drag_corner(vec2(600.0, 500.0));
    let largest = desk.size();
    desk.click("Full view");
    assert!(desk.size() == SMALLEST_SIZE && desk.has("Fit to target"));
    desk.go_compact();
    assert!(desk.size() == largest && desk.has("Full view"));
}

#[test]
fn it_comes_back_with_the_project() {
    let mut desk = Desk::new();
    let (full, marks) = (desk.document.save().unwrap(), desk.daw.record().marks);
    desk.go_compact();
    assert!(desk.daw.record().marks > marks);

    let mut other = Desk::sized(SMALLEST_SIZE, 1.0);
    assert!(other.document.load(&desk.document.save().unwrap()));
    other.settle();
    other.click("Full view");
    assert_eq!(other.size(), DEFAULT_SIZE);
    assert!(desk.document.load(&full));
    desk.ui.set_size(DEFAULT_SIZE);
    desk.settle();
    assert!(!desk.has("Full view"));
}

#[test]
fn a_dialog_brings_the_full_view_back() {
    let mut desk = Desk::new();
    desk.write("preset.txt", "Filter: ON PK Fc 1000 Hz Gain -3 dB Q 1\n");
    desk.go_compact();
    desk.drop_files(&["preset.txt"]);
    assert_eq!(desk.size(), DEFAULT_SIZE);
    desk.says("Import a preset");
    assert!(desk.ui.ctx.content_rect().contains_rect(desk.rect("Close dialog")));
}

#[test]
fn messages_show_under_the_graph_and_are_dismissed_for_both_views() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Target", "Flat"]);
    desk.write("empty.txt", "");
    desk.go_compact();
    desk.says("mismatched");
    desk.click("Dismiss");
    desk.drag_corner(vec2(-400.0, -200.0));
    desk.drop_files(&["empty.txt"]);
    let error = desk.rect(&desk.says("is empty"));
    assert!(desk.ui.ctx.content_rect().contains_rect(error) && error.top() > desk.rect("Graph").bottom());
    desk.click("Full view");
    assert!(desk.mentions("is empty") && !desk.mentions("mismatched"));
}

#[test]
fn a_test_sound_can_be_stopped_and_a_drawing_waits_for_the_full_view() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Studio", "Draw", "Start drawing", "Check by ear", "Pink noise"]);
    desk.go_compact();
    assert!(desk.document.monitor.aid.get().is_some() && desk.has("Band 1 handle"));
    desk.click("Stop checking");
    assert!(desk.document.monitor.aid.get().is_none());
    desk.click("Full view");
    assert!(desk.has("Fit to drawing") && !desk.has("Band 1 handle"));
}

#[test]
fn a_system_keeps_its_own_graph() {
    let mut desk = Desk::new();
    systems::fit_the_example(&mut desk);
    let graph = desk.says("Graph of");
    desk.go_compact();
    assert!(desk.has(&graph) && desk.has("Full view"));
}
