//! Opening, importing, exporting and searching.

use egui::{Event, OutputCommand};
use fiteq::document::Command;
use fiteq::document::params::{CheckChoice, CrossfeedChoice, KindChoice};
use fiteq::editor::DEFAULT_SIZE;
use fiteq::filter::{Channel, Crossfeed};
use fiteq::formats::{self, Destination, ExportFormat, ReadOptions};
use fiteq::profile::Profile;

use crate::bands::with_band;
use crate::checking::choose;
use crate::desk::{Desk, assert_near, example};
use crate::server::{Server, ok};
use crate::sound::{RATE_HZ, level_db};
use crate::systems::fit_the_example;

const OPRA_LIST: &str = include_str!("../../fixtures/opra.jsonl");
pub const PRESET: &str = "Preamp: -4 dB\nFilter 1: ON PK Fc 1000 Hz Gain 4 dB Q 2\nConvolution: hall.wav\n";

fn preset(desk: &Desk, name: &str) -> Profile {
    formats::read_preset(&desk.path(name), &ReadOptions::default()).unwrap().profile
}

#[test]
fn bad_files_name_their_cause_and_leave_the_eq_playing() {
    let mut desk = Desk::fitted();
    let (playing, gain_db) = (desk.profile(), desk.player.gain_db(3000.0));
    let picture = tiny_skia::Pixmap::new(8, 8).unwrap().encode_png().unwrap();
    let files = [
        ("nothing.txt", Vec::new(), "is empty"),
        ("single.txt", b"1000 3.5\n".to_vec(), "at least two points"),
        ("graph.png", picture, "picture"),
    ];
    for (name, bytes, cause) in files {
        desk.write(name, bytes);
        desk.pick("Open measurement", name);
        let message = desk.says(name);
        assert!(message.starts_with(name) && message.contains(cause), "{message}");
        assert!(desk.rect(&message).right() < desk.rect("Graph").left(), "it leaves the graph free");
        assert_eq!(desk.profile(), playing);
        assert_near(desk.player.gain_db(3000.0), gain_db, 1e-3);
    }
    desk.click("Fit to target");
    assert_eq!(desk.profile(), playing, "the measurement is still the old one");
}

#[test]
fn a_file_with_several_curves_asks_which() {
    let mut desk = Desk::new();
    let rows = fiteq::curve::standard_grid_hz().iter().map(|hz| format!("{hz:.2},70,75,80\n"));
    desk.write("three.csv", format!("Frequency,Alpha,Beta,Gamma\n{}", rows.collect::<String>()));
    desk.pick("Open…", "three.csv");
    desk.click(&desk.says("Beta"));
    desk.click("Fit to target");
    assert_eq!(desk.profile().recipe.as_ref().unwrap().measurements[0].curve().level_at(1000.0), 75.0);
}

#[test]
fn a_preset_lists_what_it_skips_and_is_heard_only_once_imported() {
    let mut desk = Desk::new();
    desk.write("preset.txt", PRESET);
    desk.pick("Open…", "preset.txt");
    assert!(desk.says("Convolution").contains('3'), "with its line number");
    assert!(desk.profile().bands.is_empty());
    desk.click("Import");
    assert_near(desk.player.gain_db(1000.0), 0.0, 0.01);
    assert_near(desk.player.gain_db(50.0), -4.0, 0.01);
}

#[test]
fn a_preset_goes_to_one_side_and_the_other_stays() {
    let mut desk = Desk::fitted();
    let fitted = desk.profile();
    desk.write("preset.txt", PRESET);
    desk.pick("Open…", "preset.txt");
    desk.clicks(&["Right", "Import"]);
    assert_eq!(desk.profile().bands_on(Channel::Left), fitted.bands_on(Channel::Left));
    assert_eq!(desk.profile().bands_on(Channel::Right), preset(&desk, "preset.txt").bands_on(Channel::Right));
}

#[test]
fn shelves_can_be_read_by_their_centre() {
    let mut desk = Desk::new();
    desk.write("shelf.txt", "Filter: ON LS Fc 100 Hz Gain 6 dB Q 0.7\n");
    desk.pick("Open…", "shelf.txt");
    desk.click("Import");
    assert!(desk.profile().bands[0].band.freq_hz() > 110.0);
    desk.pick("Open…", "shelf.txt");
    desk.clicks(&["Read shelf frequencies as centres", "Import"]);
    assert_eq!(desk.profile().bands[0].band.freq_hz(), 100.0);
}

#[test]
fn the_export_is_what_one_hears_with_tone_bands_amount_and_output() {
    let mut desk = Desk::fitted();
    desk.clicks(&["Tone", "Add band"]);
    [("Tone band 1 gain", "7"), ("Amount", "60"), ("Output", "-2")]
        .into_iter()
        .for_each(|(label, text)| desk.type_into(label, text));
    desk.click("Export…");
    desk.says("The tone bands are included");
    desk.clicks(&["Save…", "Save"]);
    let exported = preset(&desk, "Example over-ear (synthetic) EQ.txt");
    for freq_hz in [30.0, 200.0, 1000.0, 3000.0, 9000.0] {
        assert_near(desk.player.gain_db(freq_hz), level_db(&exported, freq_hz) + exported.preamp_db, 0.05);
    }
}

#[test]
fn crossfeed_is_saved_where_it_can_play_and_is_named_where_it_is_left_out() {
    let mut desk = Desk::with_pair(DEFAULT_SIZE);
    desk.click("Export…");
    assert!(!desk.mentions("rossfeed") && !desk.mentions("left out"));
    desk.click("Close dialog");
    choose(&mut desk, &["Strong"]);
    desk.click("Export…");
    desk.says("The crossfeed is included");
    desk.clicks(&["Save…", "Save"]);
    let apo = Destination::named("equalizer-apo").unwrap();
    let wanted = apo.export_with_crossfeed(&desk.profile(), Crossfeed::Strong, RATE_HZ).unwrap().bytes;
    assert_eq!(desk.read(&format!("{} EQ.txt", desk.profile().name)), String::from_utf8(wanted).unwrap());

    desk.clicks(&["Export…", "Peace"]);
    desk.says("The crossfeed is left out. It can go to");
    assert!(!desk.mentions("Copy: "));
    desk.clicks(&["Equalizer APO", "Left"]);
    desk.says("The crossfeed is left out, since it needs both sides");
    assert!(!desk.mentions("Copy: ") && !desk.mentions("is included"));
}

#[test]
fn a_refit_keeps_the_crossfeed() {
    let mut desk = Desk::fitted();
    let (params, tone) = (desk.params.clone(), &desk.params.tone[0]);
    let first_order = [tone.on.to(true), tone.kind.to(KindChoice::HighPass), tone.first_order.to(true)];
    first_order.into_iter().for_each(|setting| desk.document.send(Command::Set(setting)));
    desk.document.send(Command::Set(params.crossfeed.to(CrossfeedChoice::Medium)));
    desk.clicks(&["Export…", "EasyEffects", "Refit for EasyEffects"]);
    desk.says("The crossfeed is included");
}

#[test]
fn the_export_names_drive_the_limiter_and_a_check_only_while_they_are_heard() {
    const NOTES: [&str; 3] = ["Drive is left out", "The limiter is left out", "swapped channels is left out"];
    let mut desk = Desk::fitted();
    let params = desk.params.clone();
    desk.click("Export…");
    let steps = [
        (params.tone[23].drive.to(6.0), [false, false, false]),
        (params.tone[23].on.to(true), [true, false, false]),
        (params.limiter.to(true), [true, true, false]),
        (params.check.to(CheckChoice::Side), [true, true, true]),
        (params.crossfeed.to(CrossfeedChoice::Light), [true, true, true]),
    ];
    for (setting, are_shown) in steps {
        desk.document.send(Command::Set(setting));
        desk.settle();
        assert_eq!(NOTES.map(|note| desk.mentions(note)), are_shown);
    }
    desk.click("Close dialog");
    fit_the_example(&mut desk);
    desk.click("Export…");
    assert_eq!(NOTES.map(|note| desk.mentions(note)), [false, true, true], "a system plays no tone band");
    assert!(!desk.mentions("The crossfeed"));
}

#[test]
fn exporting_before_a_fit_says_that_there_is_nothing_in_it() {
    let mut desk = Desk::new();
    desk.clicks(&["Try an example", "Export…"]);
    desk.says("No band is playing");
}

#[test]
fn every_format_saves_what_the_library_writes() {
    let mut desk = Desk::fitted();
    let has_limits =
        |format: &&ExportFormat| matches!(format, ExportFormat::Rockbox | ExportFormat::Voicemeeter);
    for &format in ExportFormat::ALL.iter().filter(|format| !has_limits(format)) {
        desk.clicks(&["Export…", Destination::of_format(format).label, "Save…", "Save"]);
        let saved = desk.path(&format!("Example over-ear (synthetic) EQ.{}", format.extension()));
        let wanted = formats::export(&desk.profile(), format, RATE_HZ).unwrap().bytes;
        assert!(std::fs::read(&saved).unwrap() == wanted, "{}", format.label());
        std::fs::remove_file(saved).unwrap();
    }
}

#[test]
fn copy_puts_the_preset_on_the_clipboard() {
    let mut desk = Desk::fitted();
    desk.click("Export…");
    desk.start("Copy");
    let wanted = formats::export(&desk.profile(), ExportFormat::Apo, RATE_HZ).unwrap().bytes;
    assert_eq!(
        desk.ui.output().platform_output.commands,
        [OutputCommand::CopyText(String::from_utf8(wanted).unwrap())]
    );
}

#[test]
fn a_destination_that_cannot_hold_the_eq_says_why_and_saves_nothing() {
    let mut desk = Desk::fitted();
    desk.click("Add band");
    desk.type_into("Band 11 gain", "2");
    desk.clicks(&["Export…", "Other miniDSP"]);
    let refusal = Destination::named("minidsp")
        .unwrap()
        .export(&desk.profile(), None, RATE_HZ)
        .unwrap_err()
        .to_string();
    desk.says(&refusal[1..]);
    desk.click("Save…");
    assert!(!desk.has("File name"));
}

#[test]
fn one_click_refits_for_a_device_and_leaves_what_is_playing() {
    let mut desk = Desk::fitted();
    let playing = desk.profile();
    for (device, extension, within_db) in [("Rockbox", "cfg", 0.5), ("Voicemeeter", "xml", 1.5)] {
        desk.clicks(&["Export…", device]);
        desk.says(Destination::named(device).unwrap().directions);
        desk.click(&format!("Refit for {device}"));
        desk.says("follow the EQ to within");
        desk.clicks(&["Save…", "Save"]);
        let saved = preset(&desk, &format!("Example over-ear (synthetic) EQ.{extension}"));
        for freq_hz in [40.0, 300.0, 3000.0] {
            assert_near(level_db(&saved, freq_hz), level_db(&playing, freq_hz), within_db);
        }
    }
    assert_eq!(desk.profile(), playing);

    desk.clicks(&["Export…", "miniDSP 2x4 HD, Flex, SHD"]);
    assert_eq!(desk.value("Sample rate"), "96 kHz");
    desk.click("Peace");
    assert!(desk.value("Sample rate") == "48 kHz" && !desk.mentions("Refit for"));
}

#[test]
fn importing_to_a_side_says_what_moves_and_warns_of_lost_protection() {
    let mut desk = Desk::new();
    desk.write("one.txt", "Channel: L\nFilter: ON HPX Fc 30 Hz\nFilter: ON PK Fc 50 Hz Gain 5 dB Q 1");
    desk.pick("Open measurement", "one.txt");
    desk.says("The rest boosts by 5.0 dB at 50 Hz");
    desk.click("Right");
    desk.says("goes to the right");
    desk.click("Import");
    assert_eq!([Channel::Left, Channel::Right].map(|side| desk.profile().bands_on(side).len()), [0, 1]);
}

#[test]
fn saving_asks_before_it_replaces_a_file() {
    let mut desk = with_band("Correction");
    desk.type_into("Band 1 gain", "-2");
    desk.write("EQ.txt", "mine");
    desk.clicks(&["Export…", "Save…", "Keep both"]);
    assert_eq!((desk.read("EQ.txt").as_str(), preset(&desk, "EQ 2.txt").bands.len()), ("mine", 1));
    desk.clicks(&["Export…", "Save…", "Replace"]);
    assert_eq!(desk.read("EQ.txt"), desk.read("EQ 2.txt"));
}

#[test]
fn headphones_are_found_by_name_in_a_folder_with_both_sides() {
    let mut desk = Desk::new();
    desk.write("data/Aurora 600 L.txt", example("over-ear L.txt"));
    desk.write("data/Aurora 600 R.txt", example("over-ear R.txt"));
    desk.write("data/Borealis.txt", example("in-ear.txt"));
    desk.clicks(&["Find…", "Add a folder…", "data", "Use this folder"]);
    assert!(desk.has("Borealis"));
    desk.send(Event::Text("auroa 600".into()));
    assert!(!desk.has("Borealis"));
    desk.clicks(&["Aurora 600", "Fit to target"]);
    assert_eq!(desk.profile().bands.len(), 20);

    let mut other = desk.neighbour();
    other.clicks(&["Find…", "On-screen keys for Search", "Key b", "Key o", "Key r", "Done"]);
    assert!(other.has("Borealis") && !other.has("Aurora 600"));
}

/// A catalogue of two models, one of whose files is missing.
fn serve_catalogue() -> Server {
    let row = |hz: &f64| format!("{hz:.2},{:.2},0\n", 4.0 * (-(hz / 300.0).log2().powi(2)).exp());
    let rows: String = fiteq::curve::standard_grid_hz().iter().map(row).collect();
    let server = Server::empty();
    server.set(
        "/results/INDEX.md",
        ok("- [Aurora](./lab/over-ear/Aurora) by lab\n- [Ghost](./lab/over-ear/Ghost) by lab\n"),
    );
    server.set("/results/lab/over-ear/Aurora/Aurora.csv", ok(&format!("frequency,raw,target\n{rows}")));
    server
}

#[test]
fn the_catalogue_is_downloaded_only_on_request_and_credits_who_measured() {
    let (mut desk, Server { address, requests, .. }) = (Desk::new(), serve_catalogue());
    desk.clicks(&["Find…", "Address", "Catalogue address"]);
    desk.press(egui::Modifiers::COMMAND, egui::Key::A);
    desk.send(Event::Text(address.clone()));
    desk.click("Use this address");
    assert!(desk.read(".config/library.json").contains(&address), "the next click must stay on loopback");
    assert!(requests.lock().unwrap().is_empty());

    desk.clicks(&["Download the list", "Ghost"]);
    desk.says("404");
    desk.click("Aurora");
    desk.says("Aurora, measured by lab");
    desk.says("brought its own target");
    desk.clicks(&["Target", "Harman over-ear 2018", "Target", "The measurement's own"]);
    desk.click("Fit to target");
    assert_near(level_db(&desk.profile(), 300.0) - level_db(&desk.profile(), 5000.0), -4.0, 0.2);
}

#[test]
fn opra_is_downloaded_on_request_and_its_preset_is_shown_with_its_credit() {
    let (mut desk, server) = (Desk::new(), Server::empty());
    server.set("/opra", ok(OPRA_LIST));
    desk.write(
        ".config/library.json",
        format!(r#"{{"fiteq_library": 2, "opra_address": "{}/opra"}}"#, server.address),
    );
    desk.click("Find…");
    desk.says("github.com/opra-project/OPRA");
    assert!(server.requests.lock().unwrap().is_empty());
    desk.clicks(&["Download OPRA", "Moonleaf Comet 2"]);
    desk.says("The preset is by lab. It comes from OPRA");
    desk.click("Import");
    assert_near(level_db(&desk.profile(), 300.0), 2.0, 0.01);
}
