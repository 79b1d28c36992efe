//! Gains, bands and delays as PipeWire's built-in nodes.

use super::portable::{MAX_GAIN_DB, portable};
use super::rounding::Rounding;
use crate::filter::{Band, BandKind, Biquad, rounded};
use crate::formats::export::content::unplaced;

/// The user is told when rounding costs more than this.
const NOTABLE_DB: f64 = 0.05;
const MIN_GAIN_DB: f64 = -120.0;

/// The end of a node's name, and the rest of the node.
pub(in crate::formats::export) type Node = (String, String);

/// In PipeWire's own idiom for a gain. There is always one node at least.
pub(in crate::formats::export) fn gain(ending: &str, gain_db: f64) -> Vec<Node> {
    let count = (gain_db / MAX_GAIN_DB).max(gain_db / MIN_GAIN_DB).ceil().max(1.0);
    let gain = node(BandKind::HighShelf, [0.0, 1.0, gain_db / count]);
    let name = |number: u32| if number == 1 { ending.into() } else { format!("{ending}{number}") };
    (1..=count as u32).map(|number| (name(number), gain.clone())).collect()
}

pub(in crate::formats::export) fn bands(bands: &[Band], rate_hz: f64, notes: &mut Vec<String>) -> Vec<Node> {
    let mut note_once = |note: String| notes.extend((!notes.contains(&note)).then_some(note));
    let (mut nodes, mut rounding) = (Vec::new(), Rounding::new(bands, rate_hz));
    for (number, band) in (1..).zip(bands) {
        let Some(parts) = portable(band, rate_hz) else {
            nodes.push((format!("{number}"), raw_node(&rounding.add(*band), rate_hz)));
            note_once(
                "A band of this EQ is written as coefficients, which needs PipeWire 0.3.69 or later.".into(),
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
        note_once(format!("PipeWire's 32-bit filters will miss the bass of this EQ by {miss_db:.2} dB."));
    }
    nodes
}

pub(in crate::formats::export) fn delay(samples: usize, rate_hz: f64) -> Vec<Node> {
    // The extra quarter gives the same count whether PipeWire rounds or truncates.
    let delay_s = (samples as f64 + 0.25) / rate_hz;
    let node = format!(
        "label = delay config = {{ \"max-delay\" = 0.1 }} control = {{ \"Delay (s)\" = {delay_s:.9} }}"
    );
    Vec::from_iter((samples > 0).then(|| ("delay".into(), node)))
}

pub(in crate::formats::export) fn copy(ending: &str) -> Node {
    (ending.into(), "label = copy".into())
}

/// `file` is the kernel's, if there is one.
pub(in crate::formats::export) fn kernel(file: Option<&String>) -> Vec<Node> {
    Vec::from_iter(
        file.map(|name| ("kernel".into(), format!("label = convolver config = {{ {} }}", unplaced(name)))),
    )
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
