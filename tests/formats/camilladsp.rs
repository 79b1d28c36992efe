//! CamillaDSP's filters, and its routing.

use fiteq::filter::BandKind::{Bell, HighPass};
use fiteq::filter::Channel::{All, Left, Right};

use crate::support::*;

pub const EVERY_FILTER: [&str; 13] = [
    "Biquad, parameters: {type: HighpassFO, freq: 100}",
    "Biquad, parameters: {type: LowpassFO, freq: 100}",
    "Biquad, parameters: {type: LowshelfFO, freq: 100, gain: 6}",
    "Biquad, parameters: {type: HighshelfFO, freq: 100, gain: -8}",
    "BiquadCombo, parameters: {type: ButterworthHighpass, freq: 100, order: 3}",
    "BiquadCombo, parameters: {type: LinkwitzRileyHighpass, freq: 100, order: 2}",
    "BiquadCombo, parameters: {type: LinkwitzRileyLowpass, freq: 15000, order: 6}",
    "BiquadCombo, parameters: {type: Tilt, gain: 6}",
    "BiquadCombo, parameters: {type: GraphicEqualizer, freq_min: 50, freq_max: 800, gains: [4, 0]}",
    "BiquadCombo, parameters: {type: FivePointPeq, fls: 100, gls: 4, qls: 0.7, fp1: 1000, gp1: 2, qp1: 9, fp2: 2000, \
     gp2: -2, qp2: 9, fp3: 3000, gp3: 3, qp3: 9, fhs: 9000, ghs: 1, qhs: 0.7}",
    "Biquad, parameters: {type: LinkwitzTransform, freq_act: 100, q_act: 1, freq_target: 50, q_target: 0.5}",
    "DiffEq, parameters: {a: [1, -0.5], b: [0.75, -0.75]}",
    "Gain, parameters: {gain: 0.5, scale: linear}",
];

const FILTERS: &str = "filters:
  room: {type: Biquad, parameters: {type: Peaking, freq: 50, gain: -6, q: 4}}
  own: {type: Biquad, parameters: {type: Peaking, freq: 900, gain: 2, q: 1}}
  high: {type: Biquad, parameters: {type: Highpass, freq: 80, q: 0.7}}
  low: {type: Biquad, parameters: {type: Lowpass, freq: 80, q: 0.7}}
";

pub const SWAPPED: &str = "filters:
  room: {type: Biquad, parameters: {type: Peaking, freq: 50, gain: -6, q: 4}}
  own: {type: Biquad, parameters: {type: Peaking, freq: 900, gain: 2, q: 1}}
mixers:
  swap: {channels: {in: 2, out: 2}, mapping: [{dest: 0, sources: [{channel: 1, gain: -6}]}, {dest: 1, sources: [{channel: 0}]}]}
pipeline:
- {type: Filter, channels: [0], names: [room]}
- {type: Mixer, name: swap}
- {type: Filter, channels: [0], names: [own]}
";

pub fn with_filter(filter: &str) -> String {
    format!(
        "filters:\n  it: {{type: {filter}}}\npipeline:\n- {{type: Filter, channels: [0, 1], names: [it]}}\n"
    )
}

/// A mixer from two channels, with each output's sources, and the steps around it.
fn mixed(sources: &[&[u8]], before: &str, after: &[(&str, &str)]) -> String {
    let mapping = |(dest, sources): (usize, &&[u8])| {
        let sources: Vec<String> = sources.iter().map(|channel| format!("{{channel: {channel}}}")).collect();
        format!("{{dest: {dest}, sources: [{}]}}", sources.join(", "))
    };
    let mappings: Vec<String> = sources.iter().enumerate().map(mapping).collect();
    let step = |(channels, names): &(&str, &str)| {
        format!("- {{type: Filter, channels: [{channels}], names: [{names}]}}\n")
    };
    format!(
        "{FILTERS}mixers:\n  m: {{channels: {{in: 2, out: {}}}, mapping: [{}]}}\npipeline:\n{}- {{type: Mixer, name: m}}\n{}",
        sources.len(),
        mappings.join(", "),
        step(&(before, "room")),
        after.iter().map(step).collect::<String>()
    )
}

#[test]
fn every_filter_has_its_level_at_its_frequency() {
    let wanted = [
        (100.0, -3.01),
        (100.0, -3.01),
        (100.0, 3.0),
        (100.0, -4.0),
        (100.0, -3.01),
        (100.0, -6.02),
        (15_000.0, -6.02),
        (1.0, -3.0),
        (100.0, 4.0),
        (100.0, 2.0),
        (1.0, 12.04),
        (23_999.0, 0.0),
        (100.0, -6.02),
    ];
    for (filter, (freq_hz, level_db)) in EVERY_FILTER.iter().zip(wanted) {
        let read = preset(with_filter(filter));
        assert!(!read.notes.concat().contains("Skipped"), "{filter}");
        assert_near(db(response(&read.profile, freq_hz, 48_000.0)[1]), level_db, 0.01);
    }
    let slope_db = |index: usize| {
        let level_db =
            |freq_hz| db(response(&preset(with_filter(EVERY_FILTER[index])).profile, freq_hz, 48_000.0)[0]);
        (level_db(4.0) - level_db(2.0)).round()
    };
    assert_eq!([0, 4, 5, 11].map(slope_db), [6.0, 18.0, 12.0, 6.0]);
}

#[test]
fn a_filter_follows_its_signal_through_a_swap() {
    let read = preset(SWAPPED).profile;
    assert_eq!(read.bands, [band(Left, Bell, 900.0, 2.0, 1.0), band(Right, Bell, 50.0, -6.0, 4.0)]);
    assert_eq!(SIDES.map(|side| read.preamp_db + read.trim_on(side).gain_db), [-6.0, 0.0]);
}

#[test]
fn mains_keep_their_high_pass_beside_a_subwoofer() {
    let read = preset(mixed(&[&[0], &[1], &[0, 1]], "0, 1", &[("0, 1", "high"), ("1", "own"), ("2", "low")]));
    let wanted = [
        band(All, Bell, 50.0, -6.0, 4.0),
        band(All, HighPass, 80.0, 0.0, 0.7),
        band(Right, Bell, 900.0, 2.0, 1.0),
    ];
    assert_eq!(read.profile.bands, wanted);
    assert_has(read.notes.concat(), "filter low");
    assert!(!read.notes.concat().contains("Warning"));
}

#[test]
fn a_crossovers_drivers_are_no_ears() {
    let two_way =
        mixed(&[&[0], &[0], &[1], &[1]], "0", &[("0, 2", "low"), ("1, 3", "high"), ("2, 3", "own")]);
    let read = preset(two_way);
    assert_eq!(read.profile.bands, [band(Left, Bell, 50.0, -6.0, 4.0), band(Right, Bell, 900.0, 2.0, 1.0)]);
    assert_has(&read.notes[0], "Warning");
    assert!(["filter low", "filter high"].iter().all(|name| read.notes.concat().contains(name)));

    let padded = mixed(&[&[0], &[0], &[1], &[1]], "0", &[("0, 1", "own"), ("0", "low")]);
    let padded =
        preset(padded.replace("Biquad, parameters: {type: Lowpass,", "Gain, parameters: {gain: -6,"));
    assert_eq!(padded.profile.preamp_db, -2.0);

    let one_speaker = preset(mixed(&[&[0], &[0]], "0", &[("0", "low"), ("1", "high")]));
    assert_eq!(one_speaker.profile.bands, [band(All, Bell, 50.0, -6.0, 4.0)]);
}

#[test]
fn a_mixer_that_is_not_there_is_an_error() {
    assert_has(refusal(SWAPPED.replace("name: swap", "name: other")), "the mixer other is not defined");
}
