//! EasyEffects and PulseEffects presets.
//!
//! Bands in APO mode are cookbook filters. Those in RLC mode, the default, are the same shapes
//! under another Q, and repeat once for each step of their slope.

use serde_json::Value;

use super::builder::{PresetBuilder, Skip};
use crate::filter::BandKind::{AllPass, BandPass, Bell, HighPass, HighShelf, LowPass, LowShelf, Notch};
use crate::filter::{Band, Channel, db_to_amplitude};
use crate::formats::FormatError;
use crate::formats::error::excerpt;

const MAX_BANDS: usize = 64;
const MAX_PLUGINS: usize = 100;
const MIN_APO_Q: f64 = 0.1;
/// Effects that can hold a high-pass, and those that hold the level down.
const FILTERING: [&str; 2] = ["filter", "convolver"];
const LIMITING: [&str; 2] = ["limiter", "maximizer"];

fn is_chain(chain: &Value) -> bool {
    chain["plugins_order"].is_array() || chain["equalizer"].is_object()
}

pub(super) fn is_easyeffects(root: &Value) -> bool {
    is_chain(&root["output"]) || is_chain(&root["input"])
}

pub(super) fn read(root: &Value) -> Result<PresetBuilder, FormatError> {
    let chain = if is_chain(&root["output"]) { &root["output"] } else { &root["input"] };
    let listed =
        chain["plugins_order"].as_array().map(|names| names.iter().filter_map(Value::as_str).collect());
    let names: Vec<&str> = listed.unwrap_or_else(|| vec!["equalizer"]);
    if names.len() > MAX_PLUGINS {
        return Err(FormatError::new(format!("the preset has more than {MAX_PLUGINS} effects")));
    }
    let mut builder = PresetBuilder::default();
    if is_chain(&root["output"]) && is_chain(&root["input"]) {
        builder.note("Skipped the effects for input: they are for recording, not playback.");
    }
    let keys = chain.as_object().into_iter().flat_map(|chain| chain.keys());
    for unlisted in keys.filter(|key| key.starts_with("equalizer") && !names.contains(&key.as_str())) {
        builder.note(format!("Skipped {}: it is not in the list of effects.", excerpt(unlisted)));
    }
    for name in names {
        let plugin = &chain[name];
        let is_off = flag(&plugin["bypass"]) || plugin.get("state").is_some_and(|state| !flag(state));
        let effect = name.split('#').next().unwrap_or_default();
        match (effect == "equalizer", is_off) {
            (true, false) => add_equalizer(&mut builder, plugin),
            (true, true) => builder.note(format!("Skipped {}: it is bypassed.", excerpt(name))),
            (false, false) => {
                let lowers_level = ["input-gain", "output-gain"]
                    .iter()
                    .any(|key| number(&plugin[key]).is_some_and(|db| db < 0.0));
                builder.has_lost_filters |= FILTERING.contains(&effect);
                builder.has_lost_level |= lowers_level || LIMITING.contains(&effect);
                builder.note(format!("Skipped {}: it is not an equalizer.", excerpt(name)));
            }
            (false, true) => {}
        }
    }
    Ok(builder)
}

/// PulseEffects wrote every value as text.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.replace(',', ".").parse().ok())
}

fn flag(value: &Value) -> bool {
    *value == true || *value == "true"
}

fn add_equalizer(builder: &mut PresetBuilder, plugin: &Value) {
    let setting = |key: &str| number(&plugin[key]).unwrap_or(0.0);
    if !plugin["left"].is_object() {
        builder.has_lost_filters = true;
        return builder.note("Skipped an equalizer that has no bands.");
    }
    builder.add_gain(setting("input-gain") + setting("output-gain"), Channel::All);
    for key in ["input-gain", "output-gain"] {
        if !plugin[key].is_null() && number(&plugin[key]).is_none() {
            builder.note_skip(format!("the {key}"), Skip::LostLevel("it is not a number".into()));
        }
    }
    if setting("balance") != 0.0 {
        builder.note("Skipped the equalizer's balance.");
    }
    let count = number(&plugin["num-bands"]).map_or(MAX_BANDS, |count| (count as usize).min(MAX_BANDS));
    let right_key = if flag(&plugin["split-channels"]) { "right" } else { "left" };
    let [left, right] = [("left", "pitch-left"), (right_key, "pitch-right")].map(|(side, pitch)| {
        let stored: Vec<&Value> = (0..count).map(|index| &plugin[side][format!("band{index}")]).collect();
        let is_beyond = |key: &String| {
            key.strip_prefix("band")
                .and_then(|index| index.parse().ok())
                .is_none_or(|index: usize| index >= count)
        };
        let all = plugin[side].as_object().into_iter().flatten();
        if all
            .filter(|(key, _)| is_beyond(key))
            .any(|(_, band)| number(&band["gain"]).is_some_and(|db| db != 0.0))
        {
            builder.note(format!("Skipped the bands past number {count}: the equalizer does not use them."));
        }
        let has_solo = stored.iter().any(|band| flag(&band["solo"]));
        let mut bands = Vec::new();
        for (number, band) in (1..).zip(stored).filter(|(_, band)| band.is_object() && band["type"] != "Off")
        {
            let is_muted = flag(&band["mute"]) || (has_solo && !flag(&band["solo"]));
            match if is_muted {
                Err("it is muted".into())
            } else {
                stages(band, (setting(pitch) / 12.0).exp2())
            } {
                Ok(stages) => bands.extend(stages),
                Err(reason) => {
                    builder.has_lost_filters |= !is_muted;
                    builder.note(format!("Skipped band {number}: {reason}."));
                }
            }
            if band["mode"] == "RLC (MT)" {
                builder
                    .note("Bands in RLC (MT) mode were read as RLC (BT), which differs in the top octave.");
            }
        }
        bands
    });
    builder.add_bands(left, Channel::Left);
    builder.add_bands(right, Channel::Right);
}

fn stages(band: &Value, pitch: f64) -> Result<Vec<Band>, String> {
    let field = |key: &str| number(&band[key]).ok_or_else(|| format!("it has no {key}"));
    let (shape, mode) =
        (band["type"].as_str().unwrap_or("Bell"), band["mode"].as_str().unwrap_or("RLC (BT)"));
    let (is_apo, is_rlc) = (mode.starts_with("APO"), mode.starts_with("RLC"));
    let kind = match shape {
        "Bell" if is_apo || is_rlc => Bell,
        "Lo-shelf" if is_apo || is_rlc => LowShelf,
        "Hi-shelf" if is_apo || is_rlc => HighShelf,
        "Lo-pass" if is_apo || is_rlc => LowPass,
        "Hi-pass" if is_apo || is_rlc => HighPass,
        "Notch" => Notch,
        "Resonance" if is_apo => Bell,
        "Allpass" if is_apo => AllPass,
        "Bandpass" if is_apo => BandPass,
        _ => return Err(format!("FitEQ has no band like {} in {} mode", excerpt(shape), excerpt(mode))),
    };
    let slope = ["x1", "x2", "x3", "x4"].iter().position(|&name| band["slope"] == name).unwrap_or(0) + 1;
    let count = if is_apo || kind == Notch { 1 } else { slope };
    let gain_db = if kind.has_gain() { field("gain")? / count as f64 } else { 0.0 };
    let q = match (field("q")?, kind) {
        (q, _) if is_apo => q.max(MIN_APO_Q),
        (q, Bell) => {
            let gain = db_to_amplitude(gain_db);
            (1.0 + 2.0 * q / count as f64) / (2.0 * (gain + 1.0 / gain).sqrt())
        }
        (q, _) => (1.0 + q) / 2.0,
    };
    let stage =
        Band::new(kind, field("frequency")? * pitch, gain_db, q).map_err(|error| error.to_string())?;
    Ok(vec![stage; count])
}
