//! The JSON that `--format json` writes.

use serde::Deserialize;
use serde_json::Value;

use super::builder::PresetBuilder;
use crate::filter::{Band, Channel};
use crate::formats::FormatError;

#[derive(Deserialize)]
struct Stored {
    sample_rate: Option<f64>,
    #[serde(default)]
    preamp_db: f64,
    channels: Vec<Chain>,
}

#[derive(Deserialize)]
struct Chain {
    channel: Channel,
    #[serde(default)]
    gain_db: f64,
    #[serde(default)]
    delay_ms: f64,
    filters: Vec<Band>,
}

pub(super) fn read(root: &Value) -> Result<PresetBuilder, FormatError> {
    if let Some(version) = root["version"].as_f64().filter(|&version| version > 2.0) {
        return Err(FormatError::new(format!(
            "this is version {version} of FitEQ's JSON; update FitEQ to open it"
        )));
    }
    let stored = Stored::deserialize(root)
        .map_err(|error| FormatError::new(format!("the preset is damaged: {error}")))?;
    let mut builder = PresetBuilder::default();
    // Bands that came from a fit keep their shape at other rates. Others run as written.
    builder.fitted_rate_hz = stored.sample_rate.filter(|_| root["report"].is_object());
    builder.add_gain(stored.preamp_db, Channel::All);
    for Chain { channel, gain_db, delay_ms, filters } in stored.channels {
        if channel.is_mid_or_side() && (gain_db != 0.0 || delay_ms != 0.0) {
            return Err(FormatError::new("only left and right can have a gain or a delay"));
        }
        builder.add_gain(gain_db, channel);
        builder.add_delay(delay_ms, channel).map_err(FormatError::new)?;
        builder.add_bands(filters, channel);
    }
    Ok(builder)
}
