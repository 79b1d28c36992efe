//! A PipeWire filter-chain sink that sounds the same in every version.

mod portable;
mod rounding;

use super::chains::{Chains, refuse_other_than_stereo};
use super::content::{Export, quoted};
use crate::filter::{Band, BandKind, Biquad, rounded};
use crate::formats::fingerprint;
use crate::system::Place;
use portable::{MAX_GAIN_DB, portable};
use rounding::Rounding;

/// The user is told when rounding costs more than this.
const NOTABLE_DB: f64 = 0.05;
const MIN_GAIN_DB: f64 = -120.0;
const LONGEST_NAME: usize = 32;

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    refuse_other_than_stereo(&chains.system)?;
    chains.refuse_mid_side()?;
    chains.refuse_past_nyquist()?;
    // PipeWire copies a single chain for each channel.
    let sides: &[(usize, &str)] =
        if chains.outputs_differ() { &[(0, "left"), (1, "right")] } else { &[(0, "eq")] };
    let (mut nodes, mut links, mut inputs, mut outputs) =
        (Vec::new(), Vec::new(), String::new(), String::new());
    for &(side, prefix) in sides {
        let chain = chain(&mut chains, side);
        let name = |index: usize| format!("{prefix}_{}", chain[index].0);
        nodes.extend(
            chain
                .iter()
                .enumerate()
                .map(|(index, (_, node))| format!("{{ type = builtin name = {} {node} }}", name(index))),
        );
        links.extend((1..chain.len()).map(|index| {
            format!("{{ output = \"{}:Out\" input = \"{}:In\" }}", name(index - 1), name(index))
        }));
        inputs += &format!("\"{}:In\" ", name(0));
        outputs += &format!("\"{}:Out\" ", name(chain.len() - 1));
    }
    let list =
        |items: Vec<String>| items.iter().map(|item| format!("          {item}\n")).collect::<String>();
    let title = quoted(format!("FitEQ {}", chains.system.name).trim());
    let (nodes, links, rate_hz) = (list(nodes), list(links), chains.system.rate_hz.round());
    let name = node_name(&chains.system.name, &nodes);
    let text = format!(
        "# From FitEQ. Save it in ~/.config/pipewire/pipewire.conf.d/ and restart PipeWire.
# Nodes that end in _q give the band before them its Q, which not every version of PipeWire can set.
context.modules = [
  {{ name = libpipewire-module-filter-chain
    args = {{
      node.description = {title}
      media.name = {title}
      filter.graph = {{
        nodes = [
{nodes}        ]
        links = [
{links}        ]
        inputs = [ {inputs}]
        outputs = [ {outputs}]
      }}
      audio.rate = {rate_hz}
      audio.channels = 2
      audio.position = [ FL FR ]
      capture.props = {{ node.name = \"{name}\" media.class = Audio/Sink }}
      playback.props = {{ node.name = \"{name}_output\" node.passive = true }}
    }}
  }}
]
"
    );
    Ok(Export::new(text, chains.notes))
}

/// The end of each node's name, and the rest of the node.
fn chain(chains: &mut Chains, side: usize) -> Vec<(String, String)> {
    let rate_hz = chains.system.rate_hz;
    // PipeWire's own idiom for a gain.
    let level_db = chains.level_db(side);
    let count = (level_db / MAX_GAIN_DB).max(level_db / MIN_GAIN_DB).ceil().max(1.0);
    let gain = node(BandKind::HighShelf, [0.0, 1.0, level_db / count]);
    let name = |number: u32| if number == 1 { "preamp".into() } else { format!("preamp{number}") };
    let mut nodes: Vec<(String, String)> =
        (1..=count as u32).map(|number| (name(number), gain.clone())).collect();
    let bands = chains.system.bands_on(Place::Output(side));
    let mut rounding = Rounding::new(&bands, rate_hz);
    for (number, band) in (1..).zip(&bands) {
        let Some(parts) = portable(band, rate_hz) else {
            nodes.push((format!("{number}"), raw_node(&rounding.add(*band), rate_hz)));
            chains.note_once(
                "A band of this EQ is written as coefficients, which needs PipeWire 0.3.69 or later.",
            );
            continue;
        };
        let names =
            [format!("{number}")].into_iter().chain(('a'..).map(|letter| format!("{number}{letter}_q")));
        for (name, wanted) in names.zip(parts) {
            let made = rounding.add(wanted);
            nodes.push((name, node(made.kind(), [made.freq_hz(), made.q(), made.gain_db()])));
        }
    }
    let miss_db = rounding.miss_db();
    if miss_db > NOTABLE_DB {
        chains.note_once(format!(
            "PipeWire's 32-bit filters will miss the bass of this EQ by {miss_db:.2} dB."
        ));
    }
    let samples = chains.delay_samples(side);
    if samples > 0 {
        // The extra quarter gives the same count whether PipeWire rounds or truncates.
        let delay_s = (samples as f64 + 0.25) / chains.system.rate_hz;
        let node = format!(
            "label = delay config = {{ \"max-delay\" = 0.1 }} control = {{ \"Delay (s)\" = {delay_s:.9} }}"
        );
        nodes.push(("delay".into(), node));
    }
    nodes
}

fn node(kind: BandKind, controls: [f64; 3]) -> String {
    let shape = match kind {
        BandKind::Bell => "peaking",
        BandKind::LowShelf => "lowshelf",
        BandKind::HighShelf => "highshelf",
        BandKind::LowPass => "lowpass",
        BandKind::HighPass => "highpass",
        BandKind::BandPass => "bandpass",
        BandKind::Notch => "notch",
        BandKind::AllPass => "allpass",
    };
    let [freq_hz, q, gain_db] = controls.map(|value| rounded(value, 6));
    format!("label = bq_{shape} control = {{ \"Freq\" = {freq_hz} \"Q\" = {q} \"Gain\" = {gain_db} }}")
}

/// For a band that no named filter can be in every version.
fn raw_node(band: &Band, rate_hz: f64) -> String {
    let Biquad { b0, b1, b2, a1, a2 } = band.sections(rate_hz)[0];
    let set = format!("rate = {} b0 = {b0} b1 = {b1} b2 = {b2} a0 = 1 a1 = {a1} a2 = {a2}", rate_hz.round());
    format!("label = bq_raw config = {{ coefficients = [ {{ {set} }} ] }}")
}

/// Two sinks of one name cannot both be installed, and profiles often share a name, or have none.
fn node_name(profile_name: &str, nodes: &str) -> String {
    let plain = profile_name.to_ascii_lowercase();
    let words: Vec<&str> =
        plain.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let start: String = format!("fiteq_{}", words.join("_")).chars().take(LONGEST_NAME).collect();
    format!("{}_{}", start.trim_end_matches('_'), &fingerprint(&format!("{profile_name}{nodes}"))[..8])
}
