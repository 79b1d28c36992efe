//! What stays in view and in place, and the number of bands.

use egui::{Key, Modifiers, vec2};
use fiteq::editor::SMALLEST_SIZE;

use crate::desk::Desk;

#[test]
fn fit_to_target_and_its_reminder_stay_in_view_with_the_settings_open() {
    let mut desk = Desk::with_pair(SMALLEST_SIZE);
    let place = desk.rect("Fit to target");
    assert!(
        desk.rect("Tilt").bottom() < desk.rect(&desk.says("Error, left")).top() - 16.0,
        "the whole job is in view"
    );
    desk.click("Fit settings");
    desk.type_into("Level offset", "-1");
    let (window, reminder) = (desk.ui.ctx.content_rect(), desk.rect(&desk.says("Fit again")));
    assert!(
        desk.rect("Fit to target") == place && window.contains_rect(place) && window.contains_rect(reminder)
    );
    desk.tap(place.center(), egui::PointerButton::Primary);
    desk.settle();
    assert!(!desk.mentions("Fit again"));
}

#[test]
fn nothing_moves_when_figures_limits_and_messages_come_and_go() {
    let mut desk = Desk::sized(SMALLEST_SIZE, 1.0);
    let always = |desk: &Desk| {
        ["Open measurement", "Bands", "Fit settings", "Fit to target", "Graph"].map(|label| desk.rect(label))
    };
    let first = always(&desk);
    desk.click("Try an example");
    let all =
        |desk: &Desk| (always(desk), ["Target", "In-ear", "Bass", "Tilt"].map(|label| desk.rect(label)));
    let loaded = all(&desk);
    assert_eq!(loaded.0, first);
    desk.write("empty.txt", "");
    let steps: [&[&str]; 7] = [
        &["Fit to target"],
        &["Raise the boost limit"],
        &["In-ear"],
        &["Target", "Flat", "Fit to target"],
        &["Copy A to B"],
        &["Open measurement", "empty.txt", "Open"],
        &["Undo"],
    ];
    for labels in steps {
        // Without scrolling to them, which would move things itself.
        for label in labels {
            desk.pause(1.0);
            desk.tap(desk.rect(label).center(), egui::PointerButton::Primary);
            desk.settle();
        }
        assert_eq!(all(&desk), loaded, "{labels:?}");
    }
}

#[test]
fn export_says_when_the_settings_are_newer_than_the_bands() {
    let mut desk = Desk::fitted();
    desk.click("Export…");
    assert!(!desk.mentions("newer than the bands"));
    desk.click("Close dialog");
    desk.type_into("Bands", "5");
    desk.click("Export…");
    desk.says("The settings are newer than the bands");
    desk.says("Filter 10:");
    desk.click("Fit again");
    assert!(
        !desk.mentions("newer than the bands") && desk.mentions("Filter 5:") && !desk.mentions("Filter 6:")
    );
}

#[test]
fn a_layout_keeps_the_band_count_or_says_that_it_cannot() {
    let mut desk = Desk::fitted();
    assert!(desk.rect("Bands").expand2(vec2(0.0, 16.0)).intersects(desk.rect("Fit to target")));
    desk.type_into("Bands", "8");
    desk.clicks(&["Fit settings", "Layout", "Qudelix 5K"]);
    assert!(desk.value("Bands") == "8" && !desk.has("Dismiss"));
    desk.clicks(&["Layout", "4 Peaking with Shelves"]);
    assert_eq!(desk.value("Bands"), "6");
    desk.says("the number of bands is now 6 and not 8");
    desk.press(Modifiers::COMMAND, Key::Z);
    assert!(desk.value("Bands") == "8" && !desk.has("Dismiss"));
}

#[test]
fn tab_takes_a_number_and_goes_on_to_the_next_cell() {
    let mut desk = Desk::with_pair(SMALLEST_SIZE);
    let type_and_tab = |desk: &mut Desk, text: &str, modifiers| {
        if !text.is_empty() {
            desk.send(egui::Event::Text(text.into()));
        }
        desk.press(modifiers, Key::Tab);
    };
    desk.click("Band 7 frequency");
    // The next bands are out of sight.
    for text in ["4500", "1.5", "2", "", "6000", "-2", "", "", "9000"] {
        type_and_tab(&mut desk, text, Modifiers::NONE);
    }
    type_and_tab(&mut desk, "3", Modifiers::SHIFT);
    type_and_tab(&mut desk, "9500", Modifiers::NONE);
    let numbers = |index: usize| {
        let band = desk.profile().bands[index].band;
        (band.freq_hz(), band.gain_db())
    };
    assert_eq!([6, 7, 8].map(numbers), [(4500.0, 1.5), (6000.0, -2.0), (9500.0, 3.0)]);
    assert_eq!(desk.profile().bands[6].band.q(), 2.0);
    desk.pause(1.0);
    assert!(desk.ui.ctx.content_rect().contains_rect(desk.rect("Band 9 gain")));
}
