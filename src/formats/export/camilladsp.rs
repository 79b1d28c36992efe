//! CamillaDSP's filters and pipeline. The devices are the user's to add.

use super::chains::{Chains, refuse_other_than_stereo};
use super::content::{Export, quoted};
use crate::formats::vocabulary::{CAMILLA_FROM_MID_SIDE, CAMILLA_TO_MID_SIDE, CAMILLA_TYPES};
use crate::system::{Output, Place};

pub(super) fn write(mut chains: Chains, is_version_2: bool) -> Result<Export, String> {
    chains.refuse_past_nyquist()?;
    let channel_count = chains.system.outputs.len();
    let mut config = Config { is_version_2, channel_count, ..Config::default() };
    config.add_filter("preamp", "Gain", &[format!("gain: {:?}", chains.system.preamp_db)]);
    for place in [Place::All].into_iter().chain(chains.system.output_places()) {
        config.add_bands(&chains, place);
    }
    if chains.system.has_mid_side() {
        // The two mixers would drop any further channel.
        refuse_other_than_stereo(&chains.system).map_err(|cause| format!("with mid and side, {cause}"))?;
        config.add_mixer(CAMILLA_TO_MID_SIDE, 0.5);
        config.add_bands(&chains, Place::Mid);
        config.add_bands(&chains, Place::Side);
        config.add_mixer(CAMILLA_FROM_MID_SIDE, 1.0);
    }
    for output in 0..channel_count {
        let Output { gain_db, delay_ms, .. } = chains.system.outputs[output];
        let key = config.key_of(Place::Output(output));
        if gain_db != 0.0 {
            config.add_filter(&format!("{key}_gain"), "Gain", &[format!("gain: {gain_db:?}")]);
        }
        if chains.delay_samples(output) > 0 {
            config.add_filter(
                &format!("{key}_delay"),
                "Delay",
                &[format!("delay: {delay_ms:?}"), "unit: ms".into()],
            );
        }
        config.end_step(Place::Output(output));
    }
    let mut lines =
        vec![format!("# From FitEQ, for {} Hz: {}", chains.system.rate_hz, quoted(&chains.system.name))];
    for (title, section) in
        [("filters:", config.filters), ("mixers:", config.mixers), ("pipeline:", config.pipeline)]
    {
        if !section.is_empty() {
            lines.push(title.into());
            lines.extend(section);
        }
    }
    chains.notes.push("Add your own devices section, or import the file in CamillaGUI.".into());
    Ok(Export::of_lines(&lines, chains.notes))
}

#[derive(Default)]
struct Config {
    is_version_2: bool,
    channel_count: usize,
    filters: Vec<String>,
    mixers: Vec<String>,
    pipeline: Vec<String>,
    /// The filters that are not yet in a step.
    pending: Vec<String>,
}

impl Config {
    fn add_filter(&mut self, name: &str, kind: &str, parameters: &[String]) {
        self.filters.push(format!("  fiteq_{name}:\n    type: {kind}\n    parameters:"));
        self.filters.extend(parameters.iter().map(|parameter| format!("      {parameter}")));
        self.pending.push(format!("      - fiteq_{name}"));
    }

    /// The part of a filter's name that says where it is. The user's own names stay out of YAML's keys.
    fn key_of(&self, place: Place) -> String {
        let is_stereo = self.channel_count == 2;
        match place {
            Place::All => if is_stereo { "both" } else { "all" }.into(),
            Place::Output(output) if is_stereo => ["left", "right"][output].into(),
            Place::Output(output) => format!("channel{output}"),
            Place::Mid => "mid".into(),
            Place::Side => "side".into(),
        }
    }

    fn add_bands(&mut self, chains: &Chains, place: Place) {
        for (number, band) in (1..).zip(chains.system.own_bands(place)) {
            let shape =
                CAMILLA_TYPES.iter().find(|(kind, _)| *kind == band.kind()).map_or("", |(_, name)| name);
            let order = if band.is_first_order() { "FO" } else { "" };
            let mut parameters = vec![format!("type: {shape}{order}"), format!("freq: {:?}", band.freq_hz())];
            if band.kind().has_gain() {
                parameters.push(format!("gain: {:?}", band.gain_db()));
            }
            if !band.is_first_order() {
                parameters.push(format!("q: {:?}", band.q()));
            }
            self.add_filter(&format!("{}_{number}", self.key_of(place)), "Biquad", &parameters);
        }
        self.end_step(place);
    }

    fn end_step(&mut self, place: Place) {
        let names = std::mem::take(&mut self.pending).join("\n");
        if names.is_empty() {
            return;
        }
        let channels: Vec<usize> = match place {
            Place::All => (0..self.channel_count).collect(),
            Place::Output(output) => vec![output],
            Place::Mid => vec![0],
            Place::Side => vec![1],
        };
        // In version 2, a step has one channel.
        let selections = if self.is_version_2 {
            channels.iter().map(|channel| format!("channel: {channel}")).collect()
        } else {
            vec![format!("channels: {channels:?}")]
        };
        for selection in selections {
            self.pipeline.push(format!("  - type: Filter\n    {selection}\n    names:\n{names}"));
        }
    }

    /// Channel 0 becomes the sum of the two, and channel 1 their difference.
    fn add_mixer(&mut self, name: &str, factor: f64) {
        self.mixers.push(format!("  {name}:\n    channels:\n      in: 2\n      out: 2\n    mapping:"));
        for destination in 0..2 {
            self.mixers.push(format!("      - dest: {destination}\n        sources:"));
            self.mixers.extend((0..2).map(|source| {
                let is_inverted = source == 1 && destination == 1;
                format!("          - {{channel: {source}, gain: {factor:?}, scale: linear, inverted: {is_inverted}}}")
            }));
        }
        self.pipeline.push(format!("  - type: Mixer\n    name: {name}"));
    }
}
