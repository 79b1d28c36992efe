//! A system as a PipeWire filter-chain sink, which has the system's inputs and plays to its outputs.

use super::printed::Printed;
use crate::fit::systems::Position;
use crate::formats::export::Export;
use crate::formats::export::kernels::KernelFiles;
use crate::formats::export::pipewire::graph::Graph;
use crate::formats::export::pipewire::nodes::{self, Node};
use crate::system::Place;

/// What one mixer takes.
const MIXED: usize = 8;

pub(super) fn write(printed: Printed) -> Result<Export, String> {
    let (system, bus, rate_hz) = (&printed.system, printed.on_a_bus(), printed.system.rate_hz);
    let (mut graph, mut notes) = (Graph::default(), Vec::new());
    let (kernels, mut ends_of_inputs) = (KernelFiles::of(system)?, Vec::new());
    for (input, place) in system.input_places().enumerate() {
        let chain = [
            nodes::gain("preamp", system.preamp_db),
            nodes::kernel(kernels.names.get(input)),
            nodes::bands(&system.bands_on(place), rate_hz, &mut notes),
        ];
        ends_of_inputs.push(graph.add_input(&format!("input{input}"), &chain.concat()));
    }
    let mut ends_of_feeds = Vec::new();
    for (index, feed) in printed.feeds.iter().enumerate() {
        let (prefix, mut sources) = (format!("crossover{index}"), Vec::new());
        for (number, source) in feed.sources.iter().enumerate() {
            let chain = level(source.gain_db, source.is_inverted);
            sources.push(graph.add_chain(
                &format!("{prefix}_from{number}"),
                &ends_of_inputs[source.input],
                &chain,
            ));
        }
        let sum = mix(&mut graph, &prefix, sources);
        ends_of_feeds.push(graph.add_chain(
            &prefix,
            &sum,
            &nodes::bands(&feed.crossover, rate_hz, &mut notes),
        ));
    }
    for (index, output) in system.outputs.iter().enumerate() {
        let prefix = format!("output{index}");
        let sum = mix(
            &mut graph,
            &prefix,
            printed.feeds_by_output[index].iter().map(|&feed| ends_of_feeds[feed].clone()).collect(),
        );
        let chain = [
            nodes::bands(&system.bands_on(Place::Output(index)), rate_hz, &mut notes),
            level(output.gain_db, output.is_inverted),
            nodes::delay((output.delay_ms * rate_hz / 1000.0).round() as usize, rate_hz),
            // A port that leaves the graph may have no other link.
            vec![nodes::copy("out")],
        ];
        let end = graph.add_chain(&prefix, &sum, &chain.concat());
        graph.add_output(&end);
    }
    let channels = |indices: &[usize]| {
        let names = Vec::from_iter(indices.iter().map(|&index| name_of(bus.wiring.positions[index], index)));
        format!(" audio.channels = {} audio.position = [ {} ]", names.len(), names.join(" "))
    };
    // Without that, a sink with fewer channels would get the subwoofers' signal in its speakers.
    let playback = channels(&bus.outputs) + " stream.dont-remix = true";
    notes.push(format!(
        "Connect its output to a device of {} or larger, with {}.",
        bus.bus.name(),
        printed.connections(&bus)
    ));
    Ok(kernels.beside(Export::new(graph.into_module(system, "", [&channels(&bus.inputs), &playback]), notes)))
}

fn level(gain_db: f64, is_inverted: bool) -> Vec<Node> {
    let gain = if gain_db == 0.0 { Vec::new() } else { nodes::gain("gain", gain_db) };
    // Only newer versions have a node for it, and a mixer's gain may not be negative.
    let inverter = "label = convolver config = { filename = \"/dirac\" gain = -1.0 }";
    gain.into_iter().chain(is_inverted.then(|| ("invert".into(), inverter.into()))).collect()
}

/// Returns the node that has the sum.
fn mix(graph: &mut Graph, prefix: &str, mut sources: Vec<String>) -> String {
    while sources.len() != 1 {
        let name = format!("{prefix}_mix{}", sources.len());
        graph.add_mixer(&name, &sources.split_off(sources.len().saturating_sub(MIXED)));
        sources.push(name);
    }
    sources.remove(0)
}

fn name_of(position: Option<Position>, channel: usize) -> String {
    const OTHERS: [(&str, &str); 13] = [
        ("L", "FL"),
        ("R", "FR"),
        ("C", "FC"),
        ("BL", "RL"),
        ("BR", "RR"),
        ("BC", "RC"),
        ("WL", "FLC"),
        ("WR", "FRC"),
        ("TBL", "TRL"),
        ("TBC", "TRC"),
        ("TBR", "TRR"),
        ("TML", "TSL"),
        ("TMR", "TSR"),
    ];
    let Some(ours) = position.map(Position::name) else { return format!("AUX{channel}") };
    OTHERS.iter().find(|(own, _)| *own == ours).map_or(ours, |(_, theirs)| theirs).into()
}
