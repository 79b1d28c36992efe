//! A system for a miniDSP: a file of biquads for each output and each input, and a text with the rest, in a ZIP.

use super::printed::Printed;
use crate::filter::{Band, rounded};
use crate::fit::systems::Position;
use crate::formats::export::minidsp::{BIQUADS, biquads_text, rate_note};
use crate::formats::export::{Export, archive};
use crate::system::{Place, Route};

pub(super) fn write(printed: Printed) -> Result<Export, String> {
    let system = &printed.system;
    let (mut files, mut notes) = (Vec::new(), vec![rate_note(system.rate_hz)]);
    let mut add_file = |kind: &str, index: usize, name: &str, bands: &[Band], gain_db: f64| {
        if bands.len() > BIQUADS {
            let count = bands.len();
            return Err(format!(
                "it holds {BIQUADS} biquads for {kind} {name}, which needs {count}. Fit with fewer bands, at its sample rate"
            ));
        }
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "");
        let text = biquads_text(bands, gain_db, system.rate_hz) + "\n";
        files.push((format!("{kind}-{}-{name}.txt", index + 1), text.into_bytes()));
        Ok(())
    };
    for (index, name) in system.inputs.iter().enumerate() {
        add_file("input", index, name, &system.bands_on(Place::Input(index)), system.preamp_db)?;
    }
    for (index, output) in system.outputs.iter().enumerate() {
        let bands =
            [crossover_of(&printed, index, &mut notes)?, system.bands_on(Place::Output(index))].concat();
        add_file("output", index, &output.name, &bands, 0.0)?;
    }
    files.push(("setup.txt".into(), setup(&printed).into_bytes()));
    notes.push(
        "Import each file of the ZIP into the PEQ of its input or output, and set the routing, the gains, the delays \
         and the polarities as setup.txt says. The files hold the crossovers and the preamp."
            .into(),
    );
    Ok(Export::new(archive::zipped(files)?, notes))
}

/// A miniDSP filters after its matrix, so all that an output plays passes one crossover.
fn crossover_of(printed: &Printed, output: usize, notes: &mut Vec<String>) -> Result<Vec<Band>, String> {
    let is_lfe = |route: &&Route| printed.speakers.inputs[route.input] == Position::LFE;
    let routes = printed.system.routes.iter().filter(|route| route.output == output);
    let (of_lfe, others): (Vec<&Route>, Vec<&Route>) = routes.partition(is_lfe);
    let Some(first) = others.first().or(of_lfe.first()) else { return Ok(Vec::new()) };
    if others.iter().any(|route| route.crossover != first.crossover) {
        return Err(
            "it has one crossover for each output, and the groups of speakers have different ones. Give one \
                    crossover for all"
                .into(),
        );
    }
    let note = "The LFE channel passes the speakers' crossover here, in place of its own low-pass at 120 Hz."
        .to_owned();
    if of_lfe.iter().any(|route| route.crossover != first.crossover) && !notes.contains(&note) {
        notes.push(note);
    }
    Ok(first.crossover.clone())
}

fn setup(printed: &Printed) -> String {
    let system = &printed.system;
    let mut lines = vec![format!(
        "For {} Hz. Leave the device's own crossovers off: the files hold them.",
        system.rate_hz
    )];
    for (index, output) in system.outputs.iter().enumerate() {
        let polarity = if output.is_inverted { "inverted" } else { "not inverted" };
        let (gain_db, delay_ms) = (output.gain_db, rounded(output.delay_ms, 2));
        lines.push(format!(
            "\nOutput {} ({}): gain {gain_db:+.2} dB, delay {delay_ms} ms, {polarity}",
            index + 1,
            output.name
        ));
        for route in system.routes.iter().filter(|route| route.output == index) {
            let (name, polarity) =
                (&system.inputs[route.input], if route.is_inverted { ", inverted" } else { "" });
            lines.push(format!(
                "  from input {} ({name}) at {:+.1} dB{polarity}",
                route.input + 1,
                route.gain_db
            ));
        }
    }
    lines.join("\n") + "\n"
}
