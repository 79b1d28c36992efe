//! A system for Roon: an impulse response for each route, and for each rate a file in the format of Convolver's
//! configurations that says which input and output it joins, in a ZIP.

use super::printed::Printed;
use crate::filter::fir::{self, Phase};
use crate::filter::signed_amplitude;
use crate::formats::export::chains::Digits;
use crate::formats::export::convolver::{self, Path};
use crate::formats::export::impulse::refuse_miss;
use crate::formats::export::{Export, archive};
use crate::system::FittedSystem;

/// Roon resamples the filters for other rates. With all eight, a large system's ZIP would be too large to load.
const RATES_HZ: [f64; 3] = [44_100.0, 48_000.0, 96_000.0];

pub(super) fn write(fitted: &FittedSystem) -> Result<Export, String> {
    let (mut files, mut connections) = (Vec::new(), String::new());
    for rate_hz in RATES_HZ {
        let printed = Printed::new(&fitted.at_rate(rate_hz), fitted.speakers(), Digits::Full)?;
        let (system, bus, kernels) = (&printed.system, printed.on_a_bus(), printed.system.kernels());
        let mut paths = Vec::new();
        for route in &system.routes {
            let chain = system.chain_along(route);
            let mut response = fir::design(&chain.bands, rate_hz, Phase::Minimum);
            refuse_miss(response.miss_db)?;
            if let Some(kernel) = kernels.get(route.input) {
                response.taps = fir::convolved(&response.taps, &kernel.taps);
            }
            let factor = signed_amplitude(system.preamp_db + chain.gain_db, chain.is_inverted);
            let silence = vec![0.0; (chain.delay_ms * rate_hz / 1000.0).round() as usize];
            let samples = silence.into_iter().chain(response.taps.iter().map(|tap| (tap * factor) as f32));
            let (input, output) = (bus.inputs[route.input], bus.outputs[route.output]);
            paths.push(Path { input, output, samples: samples.collect() });
        }
        let inputs = bus.inputs.iter().max().map_or(0, |last| last + 1);
        files.extend(convolver::files(rate_hz, inputs, &bus.bus, paths)?);
        connections = format!(
            "Set the device's channel layout in Roon to {}, and connect {}.",
            bus.bus.name(),
            printed.connections(&bus)
        );
    }
    Ok(Export::new(archive::zipped(files)?, vec![connections]))
}
