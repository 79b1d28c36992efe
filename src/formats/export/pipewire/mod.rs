//! A PipeWire filter-chain sink that sounds the same in every version.

pub(super) mod graph;
pub(super) mod nodes;
mod portable;
mod rounding;

use super::chains::{Chains, refuse_other_than_stereo};
use super::content::Export;
use super::kernels::KernelFiles;
use crate::system::Place;
use graph::Graph;

pub(super) fn write(mut chains: Chains) -> Result<Export, String> {
    refuse_other_than_stereo(&chains.system)?;
    chains.refuse_mid_side()?;
    chains.refuse_past_nyquist()?;
    let kernels = KernelFiles::of(&chains.system)?;
    // PipeWire copies a single chain for each channel.
    let sides: &[(usize, &str)] = if chains.outputs_differ() || kernels.names.first() != kernels.names.last()
    {
        &[(0, "left"), (1, "right")]
    } else {
        &[(0, "eq")]
    };
    let (mut graph, rate_hz) = (Graph::default(), chains.system.rate_hz);
    for &(side, prefix) in sides {
        let chain = [
            nodes::gain("preamp", chains.level_db(side)),
            nodes::kernel(kernels.names.get(side)),
            nodes::bands(&chains.system.bands_on(Place::Output(side)), rate_hz, &mut chains.notes),
            nodes::delay(chains.delay_samples(side), rate_hz),
        ];
        let last = graph.add_input(prefix, &chain.concat());
        graph.add_output(&last);
    }
    let stereo = "      audio.channels = 2\n      audio.position = [ FL FR ]\n";
    Ok(kernels.beside(Export::new(graph.into_module(&chains.system, stereo, ["", ""]), chains.notes)))
}
