//! The filters that a CamillaDSP pipeline runs on a true left and right.

mod filters;
mod routing;

use std::collections::BTreeSet;

use serde_json::Value;

use super::builder::{PresetBuilder, Skip};
use crate::filter::Channel;
use crate::formats::options::{ReadOptions, Stop};
use crate::formats::{FormatError, yaml};
use routing::{Part, Routing, list, name_of, the_filter};

const MAX_USES: usize = 2000;

pub(super) fn is_camilladsp(text: &str) -> bool {
    let has = |key: &str| text.starts_with(key) || text.contains(&format!("\n{key}"));
    has("filters:") && (has("pipeline:") || text.contains("parameters:"))
}

pub(super) fn is_config(root: &Value) -> bool {
    let has_parameters = |filter: &Value| filter["parameters"].is_object();
    let filters = root["filters"].as_object();
    filters.is_some_and(|filters| root["pipeline"].is_array() || filters.values().any(has_parameters))
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<PresetBuilder, Stop> {
    Ok(from_config(&yaml::parse(text)?, options)?)
}

pub(super) fn from_config(root: &Value, options: &ReadOptions) -> Result<PresetBuilder, FormatError> {
    let steps = list(&root["pipeline"]);
    if steps.is_empty() {
        return Err(FormatError::new(
            "this CamillaDSP configuration has no pipeline, so none of its filters runs. Add one that names them",
        ));
    } else if steps.iter().map(|step| list(&step["names"]).len().max(1)).sum::<usize>() > MAX_USES {
        return Err(FormatError::new(format!("the pipeline has more than {MAX_USES} filters")));
    }
    let rate_hz =
        root["devices"]["samplerate"].as_f64().or(options.biquad_rate_hz).unwrap_or(options.rate_hz());
    crate::fit::check_sample_rate(rate_hz).map_err(FormatError::new)?;

    let mut builder = PresetBuilder::default();
    let routing = Routing::follow(root, &mut builder).map_err(FormatError::new)?;
    for (part, channel) in routing.heard(&root["filters"], &mut builder) {
        match part {
            Part::Gain(gain_db) => builder.add_gain(gain_db, channel),
            Part::Filter(name) => add_filter(&mut builder, root, &name, channel, rate_hz),
        }
    }
    let used: BTreeSet<String> = steps.iter().flat_map(|step| list(&step["names"])).map(name_of).collect();
    let defined = root["filters"].as_object().into_iter().flat_map(|filters| filters.keys());
    for name in defined.filter(|name| !used.contains(*name)) {
        builder.note_skip(the_filter(name), Skip::Harmless("the pipeline does not use it".into()));
    }
    Ok(builder)
}

fn add_filter(builder: &mut PresetBuilder, root: &Value, name: &str, channel: Channel, rate_hz: f64) {
    if let Err(skip) = filters::add(builder, &root["filters"][name], channel, rate_hz) {
        builder.note_skip(the_filter(name), skip);
    }
}
