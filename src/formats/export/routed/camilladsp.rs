//! A system in CamillaDSP: one mixer leads the inputs to the crossovers, and another the crossovers to the outputs.

use super::printed::Printed;
use crate::formats::export::camilladsp_config::Config;
use crate::formats::export::{Export, kernels};
use crate::system::{Place, Source};

pub(super) fn write(printed: Printed, is_version_2: bool) -> Export {
    let (system, mut config) = (&printed.system, Config::new(is_version_2));
    config.add_kernels(system);
    config.add_gain("preamp", system.preamp_db, false);
    config.end_step(0..system.inputs.len());
    for input in 0..system.inputs.len() {
        config.add_bands(&format!("input{input}"), &system.bands_on(Place::Input(input)));
        config.end_step([input]);
    }
    let source = |source: &Source| (source.input, source.factor());
    let to_feeds = printed.feeds.iter().map(|feed| feed.sources.iter().map(source).collect());
    config.add_mixer("fiteq_to_crossovers", system.inputs.len(), to_feeds.collect());
    for (index, feed) in printed.feeds.iter().enumerate() {
        config.add_bands(&format!("crossover{index}"), &feed.crossover);
        config.end_step([index]);
    }
    let to_outputs =
        printed.feeds_by_output.iter().map(|feeds| feeds.iter().map(|&feed| (feed, 1.0)).collect());
    config.add_mixer("fiteq_to_outputs", printed.feeds.len(), to_outputs.collect());
    for (index, output) in system.outputs.iter().enumerate() {
        let key = format!("output{index}");
        config.add_bands(&key, &system.bands_on(Place::Output(index)));
        if output.gain_db != 0.0 || output.is_inverted {
            config.add_gain(&format!("{key}_gain"), output.gain_db, output.is_inverted);
        }
        // Versions differ in whether they round a time or cut it short.
        let samples = (output.delay_ms * system.rate_hz / 1000.0).round();
        if samples > 0.0 {
            config.add_delay(&key, samples, "samples");
        }
        config.end_step([index]);
    }
    let outputs = Vec::from_iter(system.outputs.iter().map(|output| output.name.as_str()));
    let note = format!(
        "Add your own devices section, at {} Hz. It captures {} channels, {}, and plays {}: {}.",
        system.rate_hz,
        system.inputs.len(),
        system.inputs.join(", "),
        outputs.len(),
        outputs.join(", ")
    );
    Export::of_lines(&config.into_lines(system), [note].into_iter().chain(kernels::note(system)).collect())
}
