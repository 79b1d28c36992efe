//! The commands, flags, defaults and exit statuses.

use crate::facts::{about, assert_kept, json_values};
use crate::help;
use crate::program::Program;

#[test]
fn every_command_flag_value_and_stated_default_is_kept() {
    let program = Program::new();
    let mut facts = about("fiteq", help::facts(&program.text("-h")));
    let commands: Vec<String> =
        facts.iter().filter_map(|fact| fact.strip_prefix("fiteq: command ")).map(String::from).collect();
    for command in commands.iter().filter(|command| *command != "help") {
        facts.extend(about(command, help::facts(&program.text(&format!("{command} -h")))));
    }
    assert_kept("flags.txt", &facts);
}

/// Many defaults in the help are only prose. A profile records the settings that were really used.
#[test]
fn a_fit_without_flags_has_the_same_settings_and_target() {
    let program = Program::new();
    let mut facts = Vec::new();
    for (mode, words) in [("headphone", "fit over-ear_L.txt"), ("room", "fit room_L.txt --mode room")] {
        let mut recipe = program.json(&format!("{words} --format fiteq"))["recipe"].take();
        recipe.as_object_mut().unwrap().remove("measurements");
        facts.extend(about(mode, json_values(&recipe)));
    }
    assert_kept("defaults.txt", &facts);
}

/// These defaults are worked out during the fit, so a profile does not record them.
#[test]
fn the_number_of_bands_and_the_rooms_size_have_the_same_defaults() {
    let program = Program::new();
    for (command, default, other) in [
        ("fit over-ear_L.txt", "--bands 10", "--bands 9"),
        ("fit room_L.txt --mode room", "--schroeder 300", "--schroeder 290"),
        ("fit room_L.txt --mode room --decay 0.5", "--volume 50", "--volume 45"),
        ("fit room_L.txt --mode room --volume 40", "--decay 0.4", "--decay 0.45"),
    ] {
        let curves = |flag| program.text(&format!("{command} {flag} --effort quick --format csv"));
        let unstated = curves("");
        assert!(unstated == curves(default) && unstated != curves(other), "the default is not {default}");
    }
}

#[test]
fn every_target_and_layout_keeps_its_name() {
    let (mut heading, mut facts) = (String::new(), Vec::new());
    for line in Program::new().text("list").lines() {
        match line.split_whitespace().next() {
            Some(name) if line.starts_with(' ') => facts.push(format!("{heading}: {name}")),
            _ => heading = line.to_owned(),
        }
    }
    assert_kept("names.txt", &facts);
}

#[test]
fn spellings_that_the_help_does_not_list_mean_the_same() {
    let program = Program::new();
    let fit = "fit over-ear_L.txt --effort quick --bands 3 --format fiteq";
    for (command, usual, other) in [
        (fit, "--mode headphone", "--mode headphones"),
        (fit, "--mode room", "--mode speakers"),
        (fit, "--mode room", "--mode ROOM"),
        (fit, "--align 1khz", "--align 1kHz"),
        (fit, "--target harman-in-ear-2019", "--target HarmanInEar2019"),
        (fit, "--tilt=-0.5", "--tilt -.5"),
        (fit, "--range 60-1200", "--range 60Hz:1.2k"),
        (fit, "--smoothing 0.25", "--smoothing 1/4"),
        (fit, "--lock shelf.txt --centre-shelves", "--lock shelf.txt --center-shelves"),
        ("fit over-ear_L.txt --bands 3", "--effort quick", "--effort Quick"),
        ("convert shelf.txt", "--centre-shelves", "--center-shelves"),
        ("convert shelf.txt", "--format json", "--format JSON"),
        ("convert shelf.txt", "--format apo", ""),
        ("search over-ear --in .", "--get=1", "--get"),
    ] {
        let [usual_text, other_text] =
            [usual, other].map(|words| program.text(&format!("{command} {words}")));
        assert!(!usual_text.is_empty() && usual_text == other_text, "{other} is not {usual}");
    }
}

#[test]
fn an_output_files_extension_stands_for_the_same_format() {
    let program = Program::new();
    for (extension, format) in [
        ("txt", "apo"),
        ("yml", "camilladsp"),
        ("yaml", "camilladsp"),
        ("conf", "pipewire"),
        ("wav", "wav"),
        ("zip", "roon"),
        ("json", "json"),
        ("csv", "csv"),
        ("fiteq", "fiteq"),
        ("vstpreset", "vstpreset"),
    ] {
        program.text(&format!("convert shelf.txt -o implied.{extension}"));
        program.text(&format!("convert shelf.txt -o named --format {format}"));
        assert!(program.read(&format!("implied.{extension}")) == program.read("named"), "{extension}");
    }
}

#[test]
fn the_exit_status_is_0_when_done_1_for_bad_input_and_2_for_bad_usage() {
    let program = Program::new();
    for (status, words) in [
        (0, "--version"),
        (0, "help fit"),
        (0, "list"),
        (0, "fit in-ear.txt --effort quick"),
        (0, "convert shelf.txt"),
        (0, "sweep sweep.wav --seconds 2"),
        (0, "render sweep.wav out.wav --preset shelf.txt --center-shelves"),
        (0, "search in-ear --in ."),
        (0, "search --folders"),
        (1, "fit missing.txt"),
        (1, "fit in-ear.txt --target missing"),
        (1, "fit --config missing.yaml"),
        (1, "convert in-ear.txt"),
        (1, "sweep missing/sweep.wav"),
        (1, "render shelf.txt out.wav --preset every-kind.fiteq"),
        (1, "search zzzzzz --in ."),
        (2, ""),
        (2, "no-such-command"),
        (2, "fit"),
        (2, "fit in-ear.txt --no-such-flag"),
        (2, "fit in-ear.txt --bands 0"),
        (2, "fit in-ear.txt --erb"),
        (2, "convert shelf.txt -o shelf.txt"),
        (2, "sweep sweep.wav --seconds 0"),
        (2, "render sweep.wav out.wav"),
        (2, "search"),
    ] {
        assert_eq!(program.run(words).status.code(), Some(status), "fiteq {words}");
    }
}
