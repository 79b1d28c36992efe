//! Crossfeed in exports: played ahead of the EQ, or left out with a note, and never read back as bands.

use std::f64::consts::TAU;

use fiteq::filter::{Channel, Crossfeed};
use fiteq::formats::{Destination, Export};
use fiteq::profile::Profile;
use fiteq::system::System;
use realfft::num_complex::Complex64;
use serde_json::{Value, json};

use crate::players::{played_by_apo, played_by_camilladsp, played_by_pipewire, played_by_roon};
use crate::support::*;
use crate::{kernels, pipewire, routes};

const LEVELS: [Crossfeed; 3] = [Crossfeed::Light, Crossfeed::Medium, Crossfeed::Strong];
const PLAYING: [&str; 7] =
    ["equalizer-apo", "camilladsp", "camilladsp2", "easyeffects", "pipewire", "roon", "roon-linear"];
/// A path is compared down to this far below its own peak.
const COMPARED_DB: f64 = 40.0;

/// The direct path and the one across, as the one-pole filters of bs2b's description.
fn bauer(crossfeed: Crossfeed, freq_hz: f64) -> [Complex64; 2] {
    let (corner_hz, level_db) = crossfeed.corner_and_level().unwrap();
    let across = 10_f64.powf((-5.0 * level_db / 6.0 - 3.0) / 20.0);
    let lost = 1.0 - 10_f64.powf((level_db / 6.0 - 3.0) / 20.0);
    let low_pass = |corner_hz: f64| {
        let pole = (-TAU * corner_hz / 48_000.0).exp();
        (1.0 - pole) / (1.0 - Complex64::from_polar(pole, -TAU * freq_hz / 48_000.0))
    };
    let direct_hz = corner_hz * (20.0 * (across / lost).log10() / 12.0).exp2();
    [1.0 - lost * low_pass(direct_hz), across * low_pass(corner_hz)].map(|path| path / (1.0 - lost + across))
}

pub struct Case {
    profile: Profile,
    crossfeed: Crossfeed,
}

/// These profiles, with each level in turn.
pub fn cases(profiles: impl IntoIterator<Item = Profile>) -> impl Iterator<Item = Case> {
    profiles
        .into_iter()
        .zip(LEVELS.into_iter().cycle())
        .map(|(profile, crossfeed)| Case { profile, crossfeed })
}

/// Sides that are alike, sides that differ in bands, level and delay, 6 dB slopes, and both kinds of kernel.
fn without_mid_side() -> Vec<Profile> {
    [vec![plain(), delayed(), first_order()], kernels::profiles().into()].concat()
}

pub fn of_every_kind() -> impl Iterator<Item = Case> {
    cases([without_mid_side(), vec![mid_side()]].concat())
}

impl Case {
    pub fn export(&self, destination: &str) -> Export {
        let destination = Destination::named(destination).unwrap();
        destination.export_with_crossfeed(&self.profile, self.crossfeed, 48_000.0).unwrap()
    }

    /// One period of what an ear should get for [`routes::signal`].
    pub fn wanted(&self, ear: usize) -> Vec<f32> {
        let profile = self.profile.at_rate(48_000.0);
        let kernels = System::from_profile(&profile, 48_000.0).kernels();
        let kernels =
            Vec::from_iter(kernels.iter().map(|it| Vec::from_iter(it.taps.iter().map(|&tap| tap as f32))));
        routes::signal_through(2, |input, freq_hz| {
            let kernel = |side| {
                kernels.get(side).map_or(Complex64::ONE, |taps: &Vec<f32>| transform(taps, freq_hz, 48_000.0))
            };
            let fed =
                [0, 1].map(|side| bauer(self.crossfeed, freq_hz)[usize::from(side != input)] * kernel(side));
            response_to(fed, &profile, freq_hz, 48_000.0)[ear]
        })
    }

    /// The largest gap on any of the four paths, in dB and in radians.
    fn misses(&self, played: &[Vec<f32>]) -> (f64, f64) {
        let (mut miss_db, mut miss_radians) = (0.0_f64, 0.0_f64);
        for (input, ear) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let [made, wanted] =
                [&played[ear], &self.wanted(ear)].map(|sound| routes::path_of(sound, input, 2));
            let peak_db = wanted.iter().map(|&tone| db(tone)).fold(f64::MIN, f64::max);
            let heard = made.iter().zip(&wanted).filter(|&(_, &wanted)| db(wanted) > peak_db - COMPARED_DB);
            let ratios = Vec::from_iter(heard.map(|(made, wanted)| made / wanted));
            assert!(ratios.len() > 50 && ratios.iter().all(|ratio| ratio.is_finite()));
            for ratio in ratios {
                (miss_db, miss_radians) = (miss_db.max(db(ratio).abs()), miss_radians.max(ratio.arg().abs()));
            }
        }
        (miss_db, miss_radians)
    }

    /// `played` has both ears, and ends with a whole period of [`routes::signal`].
    #[track_caller]
    pub fn assert_played(&self, program: &str, played: &[Vec<f32>]) {
        let (miss_db, miss_radians) = self.misses(played);
        let outcome = format!("{program} misses by {miss_db:.4} dB and {miss_radians:.4} rad");
        println!("{outcome}");
        assert!(played.len() == 2 && miss_db <= 0.05 && miss_radians <= 0.02, "{outcome}");
    }
}

/// Left, right and centre of a 5.1 device, whose centre gets what the left does.
fn through_apo(export: &Export) -> Vec<Vec<f32>> {
    let [left, right] = routes::signal(2, 3).try_into().unwrap();
    played_by_apo(export, &[("C", left.clone()), ("L", left), ("R", right)], &["L", "R", "C"])
}

#[test]
fn equalizer_apo_plays_it_ahead_of_the_eq_and_on_left_and_right_alone() {
    for case in of_every_kind() {
        let played = through_apo(&case.export("equalizer-apo"));
        case.assert_played("Equalizer APO's text", &played[..2]);
        let without = through_apo(&Case { crossfeed: Crossfeed::Off, ..case }.export("equalizer-apo"));
        assert!(played[2] == without[2]);
    }
}

#[test]
fn camilladsp_plays_it_ahead_of_the_eq() {
    for case in of_every_kind() {
        for name in ["camilladsp", "camilladsp2"] {
            case.assert_played(name, &played_by_camilladsp(&case.export(name), &routes::signal(2, 3)));
        }
    }
}

#[test]
fn every_version_of_pipewire_plays_it_ahead_of_the_eq_in_a_stereo_sink() {
    for case in cases(without_mid_side()) {
        let export = case.export("pipewire");
        for version in pipewire::VERSIONS {
            case.assert_played(
                "PipeWire's graph",
                &played_by_pipewire(&export, version, &routes::signal(2, 3)),
            );
        }
        let text = String::from_utf8(export.bytes).unwrap();
        assert!(text.contains("audio.position = [ FL FR ]") && !text.contains("dont-remix"));
    }
}

#[test]
fn roon_plays_it_on_four_paths() {
    let play = |case: &Case, name| played_by_roon(&case.export(name).bytes, &routes::signal(2, 3), 2);
    cases(without_mid_side()).for_each(|case| case.assert_played("Roon's ZIP", &play(&case, "roon")));
    for case in cases([plain(), first_order()]) {
        assert_near(case.misses(&play(&case, "roon-linear")).0, 0.0, 0.05);
    }
}

#[test]
fn easyeffects_gets_its_own_effect_ahead_of_the_same_equalizer() {
    let root = |export: &Export| serde_json::from_slice::<Value>(&export.bytes).unwrap()["output"].clone();
    let without = root(&Case { profile: stereo(), crossfeed: Crossfeed::Off }.export("easyeffects"));
    for (case, (corner_hz, level_db)) in cases(vec![stereo(); 3]).zip([(650, 9.5), (700, 6.0), (700, 4.5)]) {
        let export = case.export("easyeffects");
        let (root, effect) = (root(&export), "crossfeed#0");
        assert_eq!(root["plugins_order"], json!([effect, "equalizer#0"]));
        assert!(root[effect]["fcut"] == corner_hz && root[effect]["feed"] == level_db);
        assert_eq!(root["equalizer#0"], without["equalizer#0"]);
        assert_eq!(export.notes.concat().contains("a little stronger"), level_db != 6.0);
    }
}

#[test]
fn the_comparison_notices_another_level_and_crossfeed_that_is_missing() {
    let case = |crossfeed| Case { profile: plain(), crossfeed };
    for other in [Crossfeed::Strong, Crossfeed::Off] {
        assert!(case(Crossfeed::Medium).misses(&through_apo(&case(other).export("equalizer-apo"))).0 > 0.5);
    }
}

/// The worst case is a tone on both inputs that meets in step in the ear.
#[test]
fn the_printed_feeds_add_up_to_no_more_than_0_db_at_any_rate() {
    let apo = Destination::named("equalizer-apo").unwrap();
    for (crossfeed, rate_hz) in
        LEVELS.into_iter().flat_map(|level| [8000.0, 44_100.0, 384_000.0].map(|hz| (level, hz)))
    {
        let export = apo.export_with_crossfeed(&Profile::default(), crossfeed, rate_hz).unwrap();
        let with = String::from_utf8(export.bytes).unwrap();
        let feeds = with
            .split("Channel: ")
            .skip(1)
            .take(2)
            .map(|part| preset(Vec::from_iter(part.lines().skip(1).take(2)).join("\n")).profile);
        let feeds = Vec::from_iter(feeds);
        let sum = |hz: f64| feeds.iter().map(|feed| response(feed, hz, rate_hz)[0].norm()).sum::<f64>();
        let freqs_hz = (0..=1000).map(|step| 0.1 * (4.99 * rate_hz).powf(f64::from(step) / 1000.0));
        let peak = freqs_hz.map(sum).fold(0.0, f64::max);
        assert!(feeds.len() == 2 && (0.9999..=1.0).contains(&peak), "{crossfeed:?} at {rate_hz} Hz: {peak}");
    }
}

#[test]
fn every_other_destination_writes_the_same_file_and_says_that_it_is_left_out() {
    for destination in Destination::all() {
        let without =
            if destination.export(&plain(), None, 48_000.0).is_ok() { plain() } else { Profile::default() };
        let export = |crossfeed| destination.export_with_crossfeed(&without, crossfeed, 48_000.0).unwrap();
        let (off, on) = (export(Crossfeed::Off), export(Crossfeed::Medium));
        assert!(off == destination.export(&without, None, 48_000.0).unwrap());
        assert!(!off.notes.concat().contains("crossfeed"));
        let is_played = PLAYING.contains(&destination.name);
        assert_eq!(on.bytes != off.bytes, is_played, "{}", destination.name);
        assert_has(&on.notes[0], if is_played { "crossfeed is included" } else { "crossfeed is left out" });
    }
}

#[test]
fn opened_again_it_gives_the_same_eq_and_says_that_the_crossfeed_is_left_out() {
    let both =
        ["equalizer-apo", "camilladsp", "camilladsp2"].map(|name| [(name, plain()), (name, mid_side())]);
    for (name, profile) in [both.concat(), vec![("easyeffects", stereo())]].concat() {
        let read = |crossfeed| preset(Case { profile: profile.clone(), crossfeed }.export(name).bytes);
        let (with, without) = (read(Crossfeed::Strong), read(Crossfeed::Off));
        assert!(with.profile == without.profile && !with.profile.bands.is_empty(), "{name}");
        let notes = with.notes.concat();
        assert_has(&notes, if name == "easyeffects" { "Skipped crossfeed" } else { "crossfeed is left out" });
        assert!(!notes.contains("Warning"), "{notes}");
    }
    let case = Case { profile: plain(), crossfeed: Crossfeed::Strong };
    assert_has(refusal(case.export("pipewire").bytes), "writes but does not read");
    assert_has(refusal(case.export("roon").bytes), "ZIP");
}

#[test]
fn an_edited_crossfeed_still_never_becomes_bands() {
    let export = Case { profile: plain(), crossfeed: Crossfeed::Light }.export("equalizer-apo");
    let (written, wanted) =
        (String::from_utf8(export.bytes).unwrap(), preset(text(&plain(), Default::default())));
    for (from, to) in
        [("Copy: L=", "# Copy: L="), ("Copy: DIRECTL", "# Copy: DIRECTL"), ("+ACROSSR", "+0.5*ACROSSR")]
    {
        let read = preset(written.replace(from, to));
        assert_eq!(read.profile.bands_on(Channel::Left), wanted.profile.bands_on(Channel::Left));
        assert!(read.skipped.len() >= 4, "{to}: {:?}", read.skipped);
    }
}
