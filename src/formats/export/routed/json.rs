//! A system and its report as JSON, for scripts.

use serde::Serialize;

use crate::filter::Band;
use crate::formats::export::Export;
use crate::formats::export::data::{json_version, rate_number};
use crate::system::{Place, System, SystemReport};

#[derive(Serialize)]
struct Root<'a> {
    version: u32,
    name: &'a str,
    sample_rate: serde_json::Number,
    preamp_db: f64,
    inputs: Vec<Input<'a>>,
    routes: Vec<Route<'a>>,
    outputs: Vec<Output<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    report: Option<SystemReport>,
}

#[derive(Serialize)]
struct Input<'a> {
    name: &'a str,
    filters: Vec<Band>,
}

#[derive(Serialize)]
struct Route<'a> {
    input: &'a str,
    output: &'a str,
    gain_db: f64,
    inverted: bool,
    filters: Vec<Band>,
}

#[derive(Serialize)]
struct Output<'a> {
    name: &'a str,
    gain_db: f64,
    delay_ms: f64,
    inverted: bool,
    filters: Vec<Band>,
}

pub(super) fn write(system: &System, report: Option<SystemReport>) -> Result<Export, String> {
    let inputs = system.inputs.iter().zip(system.input_places());
    let routes = system.routes.iter().map(|route| Route {
        input: &system.inputs[route.input],
        output: &system.outputs[route.output].name,
        gain_db: route.gain_db,
        inverted: route.is_inverted,
        // One biquad each, so that a script need not know how a steep filter is built.
        filters: route.crossover.iter().flat_map(Band::stages).collect(),
    });
    let outputs = system.outputs.iter().enumerate().map(|(index, output)| Output {
        name: &output.name,
        gain_db: output.gain_db,
        delay_ms: output.delay_ms,
        inverted: output.is_inverted,
        filters: system.bands_on(Place::Output(index)),
    });
    let has_later_fields = |report: &SystemReport| {
        !report.crossovers.is_empty() || report.inputs.iter().any(|input| input.perception.is_some())
    };
    let root = Root {
        version: json_version(report.as_ref().is_some_and(has_later_fields)),
        name: &system.name,
        sample_rate: rate_number(system.rate_hz),
        preamp_db: system.preamp_db,
        inputs: inputs.map(|(name, place)| Input { name, filters: system.bands_on(place) }).collect(),
        routes: routes.collect(),
        outputs: outputs.collect(),
        report,
    };
    let text = serde_json::to_string_pretty(&root).map_err(|error| error.to_string())?;
    Ok(Export::of_lines(&[text], Vec::new()))
}
