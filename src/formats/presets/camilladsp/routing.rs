//! Follows the signal through a pipeline's mixers, to find what is on a true left or right.
//!
//! A path is one way from an input to an output. A side's main path is the loudest into its output. What lies
//! on that path belongs to the side if all of that output passes it, or all of that input. Anything else is
//! on one branch of a crossfeed or a crossover, and would be wrong for the whole side.

use std::collections::BTreeSet;

use serde_json::Value;

use super::filters::gain_of;
use crate::filter::Channel;
use crate::formats::error::excerpt;
use crate::formats::presets::builder::{PresetBuilder, Skip};
use crate::formats::vocabulary::{
    CAMILLA_FROM_CROSSFEED, CAMILLA_FROM_MID_SIDE, CAMILLA_TO_CROSSFEED, CAMILLA_TO_MID_SIDE,
};

const MAX_CHANNELS: u64 = 64;
const MAX_PATHS: usize = 256;

#[derive(Clone, PartialEq)]
pub(super) enum Part {
    Filter(String),
    /// A mixer's, in dB.
    Gain(f64),
}

#[derive(Clone)]
struct Path {
    input: u64,
    /// Where it has got to, and in the end its output.
    channel: u64,
    /// Places in [`Routing::parts`].
    parts: Vec<usize>,
    /// Of the mixers alone.
    gain_db: f64,
}

pub(super) struct Routing {
    /// Each different part, once.
    parts: Vec<Part>,
    paths: Vec<Path>,
    /// What stands between the two mixers that our own export writes for mid and side.
    mid_side: Vec<(Part, Channel)>,
    has_mixers: bool,
}

pub(super) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// YAML takes a name such as 1 for a number.
pub(super) fn name_of(name: &Value) -> String {
    name.as_str().map_or_else(|| name.to_string(), str::to_owned)
}

pub(super) fn the_filter(name: &str) -> String {
    format!("the filter {}", excerpt(name))
}

fn is_on(step: &Value, channel: u64) -> bool {
    match (&step["channel"], &step["channels"]) {
        (Value::Null, Value::Null) => true,
        (one, several) => *one == channel || list(several).iter().any(|each| *each == channel),
    }
}

/// As many as the first mixer takes. With no mixer, only the first two matter.
fn input_count(root: &Value) -> u64 {
    let is_mixer = |step: &&Value| step["type"] == "Mixer" && step["bypassed"] != true;
    let first = list(&root["pipeline"]).iter().find(is_mixer);
    let count = first.and_then(|step| root["mixers"][name_of(&step["name"])]["channels"]["in"].as_u64());
    count.unwrap_or(2).min(MAX_CHANNELS)
}

impl Routing {
    /// Notes the steps that cannot be followed.
    pub fn follow(root: &Value, builder: &mut PresetBuilder) -> Result<Self, String> {
        let start = |input| Path { input, channel: input, parts: Vec::new(), gain_db: 0.0 };
        let paths = (0..input_count(root)).map(start).collect();
        let mut routing = Self { parts: Vec::new(), paths, mid_side: Vec::new(), has_mixers: false };
        let (mut is_mid_side, mut is_in_crossfeed) = (false, false);
        for (number, step) in (1..).zip(list(&root["pipeline"])) {
            let names = list(&step["names"]).iter().map(name_of);
            match step["type"].as_str() {
                _ if step["bypassed"] == true => names.for_each(|name| {
                    builder.note_skip(the_filter(&name), Skip::Harmless(format!("step {number} is bypassed")))
                }),
                Some("Mixer") if step["name"] == CAMILLA_TO_MID_SIDE => is_mid_side = true,
                Some("Mixer") if step["name"] == CAMILLA_FROM_MID_SIDE => is_mid_side = false,
                Some("Mixer") if step["name"] == CAMILLA_TO_CROSSFEED => {
                    is_in_crossfeed = true;
                    builder.note_crossfeed();
                }
                Some("Mixer") if step["name"] == CAMILLA_FROM_CROSSFEED && is_in_crossfeed => {
                    is_in_crossfeed = false
                }
                Some("Mixer") => {
                    let name = name_of(&step["name"]);
                    routing.mix(&root["mixers"][&name], &excerpt(&name), builder)?;
                }
                Some("Filter") if !step["names"].is_array() => {
                    builder.note_skip(format!("step {number}"), "it has no list of names".into());
                }
                Some("Filter") if is_in_crossfeed => names.for_each(|name| {
                    builder.note_skip(the_filter(&name), Skip::Harmless("it is part of the crossfeed".into()))
                }),
                Some("Filter") if is_mid_side => names.for_each(|name| routing.filter_mid_side(step, name)),
                Some("Filter") => names.for_each(|name| routing.filter(step, name)),
                Some("Processor") => {
                    builder.note_skip(
                        format!("step {number}"),
                        Skip::LostLevel("FitEQ has no processors".into()),
                    );
                }
                _ => {
                    builder.note_skip(format!("step {number}"), "its type is unknown".into());
                    names.for_each(|name| {
                        builder.note_skip(the_filter(&name), format!("it is in step {number}").into())
                    });
                }
            }
        }
        Ok(routing)
    }

    fn place_of(&mut self, part: Part) -> usize {
        self.parts.iter().position(|known| *known == part).unwrap_or_else(|| {
            self.parts.push(part);
            self.parts.len() - 1
        })
    }

    fn filter(&mut self, step: &Value, name: String) {
        let place = self.place_of(Part::Filter(name));
        for path in self.paths.iter_mut().filter(|path| is_on(step, path.channel)) {
            path.parts.push(place);
        }
    }

    fn filter_mid_side(&mut self, step: &Value, name: String) {
        let part = Part::Filter(name);
        self.place_of(part.clone());
        match [0, 1].map(|channel| is_on(step, channel)) {
            [true, true] => self.mid_side.push((part, Channel::All)),
            [true, false] => self.mid_side.push((part, Channel::Mid)),
            [false, true] => self.mid_side.push((part, Channel::Side)),
            [false, false] => {}
        }
    }

    fn mix(&mut self, mixer: &Value, name: &str, builder: &mut PresetBuilder) -> Result<(), String> {
        if !mixer["mapping"].is_array() {
            return Err(format!(
                "the mixer {name} is not defined, so there is no telling which channel is which"
            ));
        }
        let (before, is_playing) = (std::mem::take(&mut self.paths), |each: &&Value| each["mute"] != true);
        for mapping in list(&mixer["mapping"]).iter().filter(is_playing) {
            let output =
                mapping["dest"].as_u64().ok_or(format!("a mapping of the mixer {name} has no dest"))?;
            for source in list(&mapping["sources"]).iter().filter(is_playing) {
                let (gain_db, is_inverted) =
                    gain_of(source).map_err(|cause| format!("in the mixer {name}, {cause}"))?;
                let Some(gain_db) = gain_db else { continue };
                if is_inverted {
                    builder.note(format!("The mixer {name} inverts a channel, which FitEQ does not."));
                }
                let gain = (gain_db != 0.0).then(|| self.place_of(Part::Gain(gain_db)));
                for path in before.iter().filter(|path| source["channel"] == path.channel) {
                    let parts = path.parts.iter().copied().chain(gain).collect();
                    self.paths.push(Path {
                        channel: output,
                        parts,
                        gain_db: path.gain_db + gain_db,
                        ..*path
                    });
                }
                if self.paths.len() > MAX_PATHS {
                    return Err(format!("the mixers make more than {MAX_PATHS} paths"));
                }
            }
        }
        self.has_mixers = true;
        Ok(())
    }

    fn paths_into(&self, output: u64) -> Vec<&Path> {
        self.paths.iter().filter(|path| path.channel == output).collect()
    }

    fn paths_from(&self, input: u64) -> Vec<&Path> {
        self.paths.iter().filter(|path| path.input == input).collect()
    }

    /// The input that is louder in an output than any other is.
    fn leader_of(&self, output: u64) -> Option<u64> {
        let paths = self.paths_into(output);
        let loudest = paths.iter().max_by(|a, b| a.gain_db.total_cmp(&b.gain_db))?;
        let is_rival = |path: &&Path| path.input != loudest.input && path.gain_db == loudest.gain_db;
        (!paths.iter().any(is_rival)).then_some(loudest.input)
    }

    /// The output that plays all of a side. A speaker with a crossover has none.
    fn output_of(&self, side: u64) -> Option<u64> {
        let outputs: BTreeSet<u64> = self.paths.iter().map(|path| path.channel).collect();
        let is_one_input = self.paths.iter().all(|path| path.input == self.paths[0].input);
        if outputs.iter().eq(&[0, 1]) && !is_one_input {
            return Some(side);
        }
        let mut led = outputs.into_iter().filter(|&output| self.leader_of(output) == Some(side));
        led.next().filter(|_| led.next().is_none())
    }

    /// The parts that belong to left (0) or right (1), in order.
    fn chain_of(&self, side: u64) -> Vec<usize> {
        let into_output = self.output_of(side).map(|output| self.paths_into(output)).unwrap_or_default();
        let louder = |a: &&&Path, b: &&&Path| {
            a.gain_db.total_cmp(&b.gain_db).then((a.input == side).cmp(&(b.input == side)))
        };
        let only_input =
            self.paths.iter().all(|path| path.input == 1 - side).then(|| self.paths.first()).flatten();
        let main = into_output
            .iter()
            .max_by(louder)
            .copied()
            .or(self.paths_from(side).first().copied())
            .or(only_input);
        let Some(main) = main else { return Vec::new() };
        let from_input = self.paths_from(main.input);
        let mut counts = [&into_output, &from_input].map(|paths| self.shared_counts(paths));
        let mut chain = Vec::new();
        for &part in &main.parts {
            if counts.iter().any(|counts| counts[part] > 0) {
                chain.push(part);
            }
            counts.iter_mut().for_each(|counts| counts[part] = counts[part].saturating_sub(1));
        }
        chain
    }

    /// The parts that some of left or right passes on its way, and that neither its input's nor its output's
    /// side has kept.
    fn on_branches(&self, chains: [&[usize]; 2]) -> BTreeSet<usize> {
        let (outputs, mut parts) = ([0, 1].map(|side| self.output_of(side)), BTreeSet::new());
        for path in &self.paths {
            let of_output = outputs.iter().position(|&output| output == Some(path.channel));
            let of_input = (0..2).find(|&side| path.input == side as u64);
            // Beside two true sides, a subwoofer takes nothing from them.
            if of_output.is_some() || of_input.is_some_and(|side| outputs[side].is_none()) {
                let kept: BTreeSet<usize> =
                    of_output.into_iter().chain(of_input).flat_map(|side| chains[side]).copied().collect();
                parts.extend(path.parts.iter().filter(|part| !kept.contains(part)));
            }
        }
        parts
    }

    /// How often each part is on every one of some paths.
    fn shared_counts(&self, paths: &[&Path]) -> Vec<usize> {
        let counts_on = |path: &&Path| {
            let mut counts = vec![0; self.parts.len()];
            path.parts.iter().for_each(|&part| counts[part] += 1);
            counts
        };
        let fewer = |a: Vec<usize>, b: Vec<usize>| a.into_iter().zip(b).map(|(a, b)| a.min(b)).collect();
        paths.iter().map(counts_on).reduce(fewer).unwrap_or(vec![0; self.parts.len()])
    }

    /// What each side plays. All else is named in a note.
    pub fn heard(self, filters: &Value, builder: &mut PresetBuilder) -> Vec<(Part, Channel)> {
        let [left, right] = [0, 1].map(|side| self.chain_of(side));
        let is_mixed = self.paths.len() != 2 || self.paths.iter().any(|path| path.input != path.channel);
        if self.has_mixers && is_mixed {
            builder.note(
                "Skipped the mixers' routing: FitEQ keeps only what all of left or of right passes through.",
            );
        }
        let on_branches = self.on_branches([&left, &right]);
        for (place, part) in self.parts.iter().enumerate() {
            let is_heard = left.contains(&place)
                || right.contains(&place)
                || self.mid_side.iter().any(|(own, _)| own == part);
            match part {
                Part::Filter(name) if on_branches.contains(&place) => {
                    let loss = if filters[name]["type"] == "Gain" { Skip::LostLevel } else { Skip::Lost };
                    builder.note_skip(
                        the_filter(name),
                        loss("it is on one branch of a mixer, not on a true left or right".into()),
                    );
                }
                Part::Filter(name) if !is_heard => {
                    builder.note_skip(
                        the_filter(name),
                        Skip::Harmless("it is for neither left nor right".into()),
                    );
                }
                Part::Gain(gain_db) if on_branches.contains(&place) => {
                    builder.has_lost_level |= *gain_db < 0.0
                }
                _ => {}
            }
        }
        let on = |chain: Vec<usize>, side| chain.into_iter().map(move |place| (place, side));
        let sided = on(left, Channel::Left).chain(on(right, Channel::Right));
        sided.map(|(place, side)| (self.parts[place].clone(), side)).chain(self.mid_side.clone()).collect()
    }
}
