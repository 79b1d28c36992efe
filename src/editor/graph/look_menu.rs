//! The menu at the graph's top right: its scales, what else it shows, and how the spectrum is drawn.

use egui::Ui;

use super::axes::RANGES_DB;
use super::look::Look;
use super::zoom::SPANS_HZ;
use crate::editor::spectrum::Speed;
use crate::editor::widgets::{self, Button, MenuItem, menu_caption, rule, segmented};

const SPEEDS: [(Speed, &str, &str); 3] = [
    (Speed::Slow, "Slow", "Shows the balance of a whole passage"),
    (Speed::Medium, "Medium", "Follows the notes"),
    (Speed::Fast, "Fast", "Follows single hits"),
];
const TILTS: [(f32, &str, &str); 4] = [
    (0.0, "0 dB", "White noise looks level"),
    (3.0, "3 dB", "Pink noise looks level"),
    (4.5, "4.5 dB", "Most music looks level"),
    (6.0, "6 dB", "Music with heavy bass looks level"),
];

pub fn show(ui: &mut Ui, look: &mut Look) {
    let current = format!("±{}", look.range_db());
    let tip = "Zoom, the graph's range in dB, and what else it shows";
    let button = Button::new(&current).named("Graph range").tip(tip).quiet();
    widgets::menu(&button.opens_menu().show(ui), 400.0, |ui| {
        ui.spacing_mut().item_spacing.x = 12.0;
        ui.columns_const(|[left, right]| {
            scales(left, look);
            additions(right, look);
        });
    });
}

fn scales(ui: &mut Ui, look: &mut Look) {
    menu_caption(ui, "Zoom, or Ctrl and the wheel");
    for (span_hz, name) in SPANS_HZ {
        if MenuItem::new(name)
            .named(&format!("Zoom to {}", name.to_lowercase()))
            .selected(span_hz == look.span_hz)
            .chosen(ui)
        {
            look.span_hz = span_hz;
        }
    }
    rule(ui);
    for range_db in [None].into_iter().chain(RANGES_DB.map(Some)) {
        let text = range_db.map_or("Automatic".into(), |db| format!("±{db} dB"));
        if MenuItem::new(&text).selected(range_db == look.chosen_range_db).chosen(ui) {
            look.chosen_range_db = range_db;
        }
    }
}

fn additions(ui: &mut Ui, look: &mut Look) {
    menu_caption(ui, "Also show");
    let item = MenuItem::new("Piano keys").tip("Keys along the frequency axis, and notes in the read-out");
    look.has_piano ^= item.selected(look.has_piano).chosen(ui);
    let item = MenuItem::new("Sidechain collisions").tip("Where the input and the sidechain are both strong");
    look.has_collisions ^= item.selected(look.has_collisions).chosen(ui);
    rule(ui);
    let (manner, width) = (&mut look.spectrum, ui.available_width());
    menu_caption(ui, "Spectrum's speed");
    manner.speed = segmented(ui, manner.speed, &SPEEDS, width).unwrap_or(manner.speed);
    menu_caption(ui, "Spectrum's tilt, each octave");
    manner.tilt_db_per_octave =
        segmented(ui, manner.tilt_db_per_octave, &TILTS, width).unwrap_or(manner.tilt_db_per_octave);
}
