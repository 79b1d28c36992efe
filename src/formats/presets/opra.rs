//! Presets from OPRA, the open database of headphone EQs: a file of its repository, or a line of its list.

use serde_json::Value;

use super::builder::{PresetBuilder, Skip};
use super::crossover;
use crate::filter::BandKind::{BandPass, Bell, HighPass, HighShelf, LowPass, LowShelf, Notch};
use crate::filter::{Band, Channel};
use crate::formats::error::excerpt;
use crate::formats::vocabulary::OPRA_CREDIT;

const USUAL_SLOPE: f64 = 12.0;

/// The preset in some JSON, if it is OPRA's.
pub(super) fn preset_in(root: &Value) -> Option<&Value> {
    [root, &root["data"]].into_iter().find(|preset| preset["parameters"]["bands"].is_array())
}

pub(super) fn read(preset: &Value) -> PresetBuilder {
    let (mut builder, parameters) = (PresetBuilder::default(), &preset["parameters"]);
    if let Some(author) = preset["author"].as_str() {
        builder.note(format!("The preset is by {}. {OPRA_CREDIT}", excerpt(author)));
    }
    match parameters["gain_db"].as_f64() {
        Some(gain_db) => builder.add_gain(gain_db, Channel::All),
        None => {
            builder.note_skip("the preamp", Skip::LostLevel("gain_db is missing, or is not a number".into()))
        }
    }
    for (number, band) in (1..).zip(parameters["bands"].as_array().into_iter().flatten()) {
        match stages(band) {
            Ok(stages) => builder.add_bands(stages, Channel::All),
            Err(reason) => builder.note_skip(format!("band {number}"), reason.into()),
        }
    }
    builder
}

fn stages(band: &Value) -> Result<Vec<Band>, String> {
    let number =
        |key: &str| band[key].as_f64().ok_or_else(|| format!("its {key} is missing, or is not a number"));
    let kind = match band["type"].as_str().unwrap_or_default() {
        "peak_dip" => Bell,
        "low_shelf" => LowShelf,
        "high_shelf" => HighShelf,
        "low_pass" => LowPass,
        "high_pass" => HighPass,
        "band_pass" => BandPass,
        "band_stop" => Notch,
        other => return Err(format!("FitEQ has no band like \"{}\"", excerpt(other))),
    };
    let freq_hz = number("frequency")?;
    let slope = if band["slope"].is_null() { USUAL_SLOPE } else { number("slope")? };
    if kind.has_slope() && (slope != USUAL_SLOPE || band["q"].is_null()) {
        return crossover::butterworth(kind, freq_hz, slope / 6.0);
    }
    let gain_db = if kind.has_gain() { number("gain_db")? } else { 0.0 };
    Ok(vec![Band::new(kind, freq_hz, gain_db, number("q")?).map_err(|error| error.to_string())?])
}
