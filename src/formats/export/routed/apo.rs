//! A system in Equalizer APO. Each way through a crossover is a channel of its own, which Copy lines fill and empty.

use super::printed::Printed;
use crate::filter::{Band, signed_amplitude};
use crate::formats::export::Export;
use crate::formats::export::apo::parameters;
use crate::formats::export::kernels::KernelFiles;
use crate::system::Place;

pub(super) fn write(printed: Printed) -> Result<Export, String> {
    let (system, bus) = (&printed.system, printed.on_a_bus());
    // Names find their speaker on any device, but only those of 7.1 have one.
    let channel = |index: usize| match bus.wiring.positions[index].map(|position| position.name()) {
        Some("BL") => "RL".into(),
        Some("BR") => "RR".into(),
        Some(name @ ("L" | "R" | "C" | "LFE" | "SL" | "SR")) => name.to_owned(),
        _ => (index + 1).to_string(),
    };
    let feed = |index: usize| format!("FEED{}", index + 1);
    let mut text = Text {
        lines: vec![format!("Preamp: {:.2} dB", system.preamp_db)],
        filters: 0,
        rate_hz: system.rate_hz,
    };
    let kernels = KernelFiles::of(system)?;
    for (file, &index) in kernels.names.iter().zip(&bus.inputs) {
        text.lines.extend([format!("Channel: {}", channel(index)), format!("Convolution: {file}")]);
    }
    for (place, &index) in system.input_places().zip(&bus.inputs) {
        text.add_filters(&channel(index), &system.bands_on(place));
    }
    for (index, own) in printed.feeds.iter().enumerate() {
        let sources = own.sources.iter().map(|source| (source.factor(), channel(bus.inputs[source.input])));
        text.lines.push(format!("Copy: {}={}", feed(index), sum(sources)));
        text.add_filters(&feed(index), &own.crossover);
    }
    for (index, output) in system.outputs.iter().enumerate() {
        let (name, factor) =
            (channel(bus.outputs[index]), signed_amplitude(output.gain_db, output.is_inverted));
        text.lines.push(format!("# {}", output.name));
        text.lines.push(format!(
            "Copy: {name}={}",
            sum(printed.feeds_by_output[index].iter().map(|&own| (factor, feed(own))))
        ));
        let bands = system.bands_on(Place::Output(index));
        text.add_filters(&name, &bands);
        if output.delay_ms != 0.0 {
            text.lines.extend(bands.is_empty().then(|| format!("Channel: {name}")));
            text.lines.push(format!("Delay: {} ms", output.delay_ms));
        }
    }
    // Lines that the user adds below must not land on one speaker.
    text.lines.push("Channel: all".into());
    let note = format!(
        "Only Equalizer APO follows this file's Copy and Channel lines. Set the device to {} or larger, with every \
         speaker full-range, and connect {}.",
        bus.bus.name(),
        printed.connections(&bus)
    );
    Ok(kernels.beside(Export::of_lines(&text.lines, vec![note])))
}

/// It splits a sum at each plus sign, so a negative factor keeps one in front of it.
fn sum(terms: impl Iterator<Item = (f64, String)>) -> String {
    let terms = Vec::from_iter(terms.map(|(factor, channel)| format!("{factor:.6}*{channel}")));
    if terms.is_empty() { "0".into() } else { terms.join("+") }
}

struct Text {
    lines: Vec<String>,
    filters: usize,
    rate_hz: f64,
}

impl Text {
    fn add_filters(&mut self, channel: &str, bands: &[Band]) {
        if !bands.is_empty() {
            self.lines.push(format!("Channel: {channel}"));
        }
        for band in bands {
            self.filters += 1;
            self.lines.push(format!("Filter {}: ON {}", self.filters, parameters(band, self.rate_hz)));
        }
    }
}
