//! Pictures of the editor. `cargo xtask screenshots` writes them to `target/screenshots`.

use std::path::Path;

use egui::{Event, Rect, Role};
use egui_kittest::kittest::{NodeT, Queryable};
use fiteq::editor::{DEFAULT_SIZE, SMALLEST_SIZE};
use fiteq::filter::{Band, BandKind};

use crate::desk::{Desk, example};
use crate::sound::{filtered, pink_noise, sine, with_bands};
use crate::system_dialog::System;
use crate::{beyond, measuring, systems};

type Scene = (&'static str, fn(&mut Desk));

const MAIN_SCENES: [Scene; 5] = [
    ("first-use", |_| ()),
    ("fit", |desk| {
        fit(desk);
        desk.click("Band 6 handle");
        desk.play(&pink_noise(1, 1.0), &[]);
    }),
    ("left-and-right", Desk::fit_pair),
    ("32-bands", |desk| {
        desk.put(with_bands(&fiteq::examples::over_ear(), 32));
        desk.settle();
        desk.clicks(&["Relative", "Band 32 handle"]);
    }),
    ("error", |desk| {
        fit(desk);
        desk.write("holiday.png", desk.picture().encode_png().unwrap());
        desk.pick("Open measurement", "holiday.png");
    }),
];

const OTHER_SCENES: [Scene; 43] = [
    ("anechoic", |desk| {
        desk.click("Speakers");
        beyond::open_anechoic_data(desk, "More measurement options");
    }),
    ("phase-settings", |desk| {
        beyond::fit_mixed_phase(desk);
        desk.reach("Fit for it");
    }),
    ("impulse", |desk| {
        beyond::fit_mixed_phase(desk);
        desk.clicks(&["Fit settings", "More measurement options", "Impulse and phase…"]);
    }),
    ("active", |desk| {
        beyond::add_drivers(desk);
        desk.type_into("Lowest crossover", "2500");
        desk.clicks(&["Fit to target", "Dismiss"]);
    }),
    ("system-first-use", systems::on_the_page),
    ("system", systems::fit_the_example),
    ("system-subwoofer", |desk| {
        systems::fit_the_example(desk);
        systems::select(desk, "SW1");
        desk.clicks(&["Alone", "Layout", "7, and 4 above"]);
    }),
    ("system-export", |desk| {
        systems::fit_the_example(desk);
        desk.click("Export…");
    }),
    ("settings", |desk| {
        desk.fit_pair();
        desk.clicks(&["Fit settings", "Layout", "4 Peaking with Shelves"]);
    }),
    ("targets", |desk| {
        desk.write(
            "Model.txt",
            crate::desk::curve_text(|hz| 80.0 + 9.0 * (-(hz / 3000.0).log2().powi(2)).exp()),
        );
        desk.pick("Open measurement", "Model.txt");
        desk.click("Target");
    }),
    ("zoom-and-overlay", |desk| {
        desk.fit_pair();
        desk.write("Other.txt", example("in-ear.txt"));
        desk.click("More measurement options");
        desk.pick("Open one…", "Other.txt");
        desk.clicks(&["Graph range", "Zoom to treble", "R"]);
    }),
    ("check-by-ear", |desk| {
        desk.fit_pair();
        desk.clicks(&["Check by ear", "Sine"]);
    }),
    ("help", |desk| desk.clicks(&["Help and interface scale", "Help…"])),
    ("stale-export", |desk| {
        desk.fit_pair();
        desk.clicks(&["In-ear", "Export…"]);
    }),
    ("messages", |desk| {
        desk.clicks(&["Speakers", "Try an example", "Fit to target", "B"]);
        desk.write("empty.txt", "");
        desk.pick("Add seats…", "empty.txt");
    }),
    ("speakers", |desk| desk.clicks(&["Speakers", "Try an example", "Fit to target"])),
    ("sweep", |desk| desk.clicks(&["Speakers", "Measure…", "Use a recording…"])),
    ("measure", |desk| drop(measuring::in_a_room(desk))),
    ("measured", |desk| measuring::in_a_room(desk).take(desk, "Measure this seat")),
    ("measured-again", |desk| {
        let mut room = measuring::in_a_room(desk);
        room.take(desk, "Measure this seat");
        desk.clicks(&["Done", "Fit to target", "Measure…"]);
        room.take(desk, "Measure again");
    }),
    ("decay", |desk| {
        measuring::in_a_room(desk).take(desk, "Measure this seat");
        desk.clicks(&["Done", "Fit to target", "Dismiss"]);
    }),
    ("seats", |desk| {
        ["FL_P01", "FL_P02", "FR_P01", "FR_P02"]
            .into_iter()
            .for_each(|name| drop(desk.write(&format!("{name}.txt"), example("room L.txt"))));
        desk.clicks(&["Speakers", "Add seats…", "Select all"]);
    }),
    ("room-settings", |desk| {
        desk.clicks(&["Speakers", "Try an example", "Fit settings"]);
        desk.reach("Correct the top octave");
    }),
    ("band-menu", |desk| {
        fit(desk);
        desk.click("Tone");
        desk.double_click(desk.on_graph(300.0, -6.0));
        desk.right_click("Tone band 1 handle");
    }),
    ("export", |desk| {
        fit(desk);
        desk.click("Export…");
    }),
    ("export-refit", |desk| {
        desk.fit_pair();
        desk.clicks(&["Export…", "Rockbox"]);
    }),
    ("export-refitted", |desk| {
        fit(desk);
        desk.clicks(&["Export…", "Voicemeeter", "Refit for Voicemeeter"]);
    }),
    ("import", |desk| {
        desk.write(
            "preset.txt",
            "Preamp: -3 dB\nFilter: ON LS Fc 100 Hz Gain 3 dB Q 0.7\nConvolution: hall.wav\n",
        );
        desk.pick("Open…", "preset.txt");
    }),
    ("browser", |desk| {
        ["Music/a", "Model L.txt", "Model R.txt"]
            .into_iter()
            .for_each(|name| drop(desk.write(name, example("in-ear.txt"))));
        desk.clicks(&["Open…", "Model L.txt"]);
    }),
    ("drop", |desk| {
        fit(desk);
        desk.hover_files(&["Model L.txt", "Model R.txt"]);
    }),
    ("open-menu", |desk| {
        desk.write("Model.txt", example("in-ear.txt"));
        desk.drop_files(&["Model.txt"]);
        desk.click("More ways to open");
    }),
    ("system-dialog", |desk| {
        // The stand-in has to outlast this scene, or its dialog would count as failed.
        std::mem::forget(System::of(desk));
        desk.click("Open…");
    }),
    ("search", |desk| {
        ["Aurora 600", "Aurora 650", "Borealis Pro"]
            .into_iter()
            .for_each(|name| drop(desk.write(&format!("data/{name}.txt"), example("in-ear.txt"))));
        desk.clicks(&[
            "Find…",
            "Add a folder…",
            "data",
            "Use this folder",
            "On-screen keys for Search",
            "Key a",
            "Key u",
        ]);
    }),
    ("profiles", |desk| {
        fit(desk);
        desk.clicks(&["Profile", "Save or delete profiles…", "Save", "Profile"]);
    }),
    ("phase", |desk| desk.clicks(&["Studio", "Linear"])),
    ("pre-ringing", |desk| {
        desk.click("Tone");
        desk.double_click(desk.on_graph(60.0, -8.0));
        desk.type_into("Tone band 1 Q", "6");
        desk.clicks(&["Studio", "Linear", "Output meter", "Limiter", "Output meter"]);
        desk.click(&desk.says("From 160 Hz,"));
    }),
    ("clipped", |desk| {
        fit(desk);
        desk.play(&sine(1000.0, 4.0, 0.5), &[]);
    }),
    ("keys-and-collisions", |desk| {
        desk.clicks(&["Tone", "Graph range", "Piano keys", "Graph range", "Sidechain collisions"]);
        let bass = filtered(&[Band::clamped(BandKind::BandPass, 90.0, 0.0, 3.0)], &pink_noise(2, 3.0));
        desk.play(&pink_noise(1, 3.0), &bass);
        desk.click("Graph range");
    }),
    ("compact", |desk| {
        fit(desk);
        desk.go_compact();
        desk.play(&pink_noise(1, 1.0), &[]);
    }),
    ("dynamics", |desk| {
        desk.clicks(&["Studio", "Dynamics", "Add a dynamic band"]);
        desk.type_into("Threshold", "-50");
        desk.play(&pink_noise(1, 1.0), &[]);
    }),
    ("match", |desk| {
        desk.clicks(&["Studio", "Match EQ", "Listen"]);
        desk.play(&pink_noise(1, 8.0), &[]);
    }),
    ("draw", |desk| {
        fit(desk);
        desk.clicks(&["Studio", "Draw", "Start drawing"]);
        desk.drag(desk.on_graph(100.0, 0.0), desk.on_graph(900.0, -8.0));
    }),
    ("resonances", |desk| {
        desk.clicks(&["Studio", "Resonances"]);
        let peaks =
            [60.0, 85.0, 320.0, 3500.0].map(|freq_hz| Band::clamped(BandKind::Bell, freq_hz, 11.0, 8.0));
        desk.play(&filtered(&peaks, &pink_noise(1, 12.0)), &[]);
        desk.click(&desk.says("Cut Mud"));
    }),
];

pub fn save(picture: &tiny_skia::Pixmap, name: &str) {
    let path =
        Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("screenshots").join(format!("{name}.png"));
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    picture.save_png(&path).unwrap();
    println!("{}", path.display());
}

fn fit(desk: &mut Desk) {
    desk.clicks(&["Try an example", "Fit to target"]);
}

#[test]
#[ignore = "writes pictures; run by `cargo xtask screenshots`"]
fn render() {
    let sizes = [("smallest", SMALLEST_SIZE, 1.0), ("default", DEFAULT_SIZE, 1.0), ("2x", DEFAULT_SIZE, 2.0)];
    let main = MAIN_SCENES.into_iter().flat_map(|scene| sizes.map(|size| (scene, size)));
    for ((name, arrange), (size_name, size, scale)) in main.chain(OTHER_SCENES.map(|scene| (scene, sizes[0])))
    {
        let mut desk = Desk::sized(size, scale);
        arrange(&mut desk);
        if name == "decay" {
            desk.node(&desk.says("An EQ hardly shortens it")).scroll_to_me();
        } else if name == "active" {
            desk.node(&desk.says("Keep a capacitor")).scroll_to_me();
        } else if desk.has("Headphones") {
            desk.node("Headphones").scroll_to_me();
        }
        desk.send(Event::PointerGone);
        (0..14).for_each(|_| desk.step());
        save(&desk.picture(), &format!("{name}-{size_name}"));
    }
}

/// The harness also fails on any glyph that the font lacks.
#[test]
fn at_the_smallest_size_no_control_of_the_bars_or_the_legend_overlaps_another() {
    for (name, arrange) in MAIN_SCENES {
        let mut desk = Desk::sized(SMALLEST_SIZE, 1.0);
        arrange(&mut desk);
        desk.clicks(&["Hide the bands", "Add band"]);
        let plot = desk.rect("Graph");
        let is_control = |node: &egui_kittest::kittest::AccessKitNode| {
            matches!(
                node.role(),
                Role::Button
                    | Role::CheckBox
                    | Role::RadioButton
                    | Role::Slider
                    | Role::SpinButton
                    | Role::Tab
            )
        };
        let controls = desk
            .ui
            .query_all_by(is_control)
            .map(|node| (node.accesskit_node().label().unwrap(), node.rect()));
        let top_bar = desk.rect("Export…").y_range();
        let output_bar = desk.rect("Auto preamp").y_range();
        let in_a_strip = |rect: &Rect| {
            rect.y_range() == output_bar
                || top_bar.contains(rect.center().y)
                || rect.left() > plot.left() - 40.0
        };
        let controls: Vec<_> =
            controls.filter(|(label, rect)| !label.ends_with("handle") && in_a_strip(rect)).collect();
        assert!(controls.len() > 25);
        for (index, (label, rect)) in controls.iter().enumerate() {
            assert!(desk.ui.ctx.content_rect().contains_rect(*rect), "{name}: {label} leaves the window");
            for (other, other_rect) in &controls[..index] {
                assert!(!rect.shrink(0.5).intersects(*other_rect), "{name}: {label} overlaps {other}");
            }
        }
    }
}
