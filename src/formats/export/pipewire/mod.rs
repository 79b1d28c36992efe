//! A PipeWire filter-chain sink that sounds the same in every version.

pub(super) mod graph;
pub(super) mod nodes;
mod portable;
mod rounding;

use super::chains::{Chains, Digits, refuse_other_than_stereo};
use super::content::Export;
use super::crossfeed;
use super::kernels::KernelFiles;
use crate::filter::{Crossfeed, Feed, Feeds};
use crate::system::Place;
use graph::Graph;

const SIDES: [(usize, &str); 2] = [(0, "left"), (1, "right")];

pub(super) fn write(mut chains: Chains, crossfeed: Crossfeed) -> Result<Export, String> {
    refuse_other_than_stereo(&chains.system)?;
    chains.refuse_mid_side()?;
    chains.refuse_past_nyquist()?;
    let kernels = KernelFiles::of(&chains.system)?;
    let (mut graph, rate_hz) = (Graph::default(), chains.system.rate_hz);
    let ears = crossfeed::printed(crossfeed, rate_hz, Digits::Full)
        .map(|feeds| add_crossfeed(&mut graph, feeds, rate_hz, &mut chains.notes));
    let has_sides =
        ears.is_some() || chains.outputs_differ() || kernels.names.first() != kernels.names.last();
    // PipeWire copies a single chain for each channel.
    let sides: &[(usize, &str)] = if has_sides { &SIDES } else { &[(0, "eq")] };
    for &(side, prefix) in sides {
        let chain = [
            nodes::gain("preamp", chains.level_db(side)),
            nodes::kernel(kernels.names.get(side)),
            nodes::bands(&chains.system.bands_on(Place::Output(side)), rate_hz, &mut chains.notes),
            nodes::delay(chains.delay_samples(side), rate_hz),
        ];
        let last = match &ears {
            Some(ears) => graph.add_chain(prefix, &ears[side], &chain.concat()),
            None => graph.add_input(prefix, &chain.concat()),
        };
        graph.add_output(&last);
    }
    let stereo = "      audio.channels = 2\n      audio.position = [ FL FR ]\n";
    Ok(kernels.beside(Export::new(graph.into_module(&chains.system, stereo, ["", ""]), chains.notes)))
}

/// Adds the graph's two inputs, and returns the node that has each ear's sum.
fn add_crossfeed(graph: &mut Graph, feeds: Feeds, rate_hz: f64, notes: &mut Vec<String>) -> [String; 2] {
    // A port that enters the graph can feed one node only.
    let inputs = SIDES.map(|(_, prefix)| graph.add_input(prefix, &[nodes::copy("in")]));
    let [direct, across] = [feeds.direct, feeds.across].map(|Feed { gain_db, shelf }| {
        [nodes::gain("gain", gain_db), nodes::bands(&[shelf], rate_hz, notes)].concat()
    });
    SIDES.map(|(side, prefix)| {
        let sources = [
            graph.add_chain(&format!("{prefix}_direct"), &inputs[side], &direct),
            graph.add_chain(&format!("{prefix}_across"), &inputs[1 - side], &across),
        ];
        let sum = format!("{prefix}_crossfeed");
        graph.add_mixer(&sum, &sources);
        sum
    })
}
