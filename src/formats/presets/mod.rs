//! EQ presets. Each reader fills a builder, which becomes the preset.

mod apo;
mod apo_copy;
mod apo_device;
mod apo_filter;
mod apo_include;
mod builder;
mod camilladsp;
mod coefficients;
mod crossover;
mod easyeffects;
mod graphic;
mod json;
mod minidsp;
mod opra;
mod pairing;
mod peace;
mod preset;
mod protection;
mod rew;
mod rockbox;
mod table;
mod voicemeeter;

use serde_json::Value;

use super::error::FormatError;
use super::options::{ReadOptions, Stop};
use super::source::Source;
use crate::profile::Profile;
pub use apo_include::preset_files;
use builder::PresetBuilder;
pub use pairing::{pair_presets, place_preset, placing_note};
pub use preset::Preset;

const POWERAMP: &str = "this is a Poweramp preset, whose codes for the filter types are not published. \
    Open the AutoEq text that it was made from, or type its bands into a table of type, frequency, gain and Q";

/// The presets that a text's form gives away.
enum TextForm {
    Voicemeeter,
    Peace,
    CamillaDsp,
    MiniDsp,
    PipeWire,
    Rockbox,
}

fn text_form(text: &str) -> Option<TextForm> {
    Some(match text {
        _ if voicemeeter::is_voicemeeter(text) => TextForm::Voicemeeter,
        _ if peace::is_peace(text) => TextForm::Peace,
        _ if camilladsp::is_camilladsp(text) => TextForm::CamillaDsp,
        _ if minidsp::is_minidsp(text) => TextForm::MiniDsp,
        _ if text.contains("libpipewire-module-") => TextForm::PipeWire,
        _ if rockbox::is_rockbox(text) => TextForm::Rockbox,
        _ => return None,
    })
}

pub(super) fn is_text_preset(text: &str) -> bool {
    text_form(text).is_some() || apo::is_apo(text) || table::read(text, &ReadOptions::default()).is_some()
}

/// Nothing when the text is no preset.
pub(super) fn from_text(text: &str, source: Source, options: &ReadOptions) -> Option<Result<Preset, Stop>> {
    let builder = match text_form(text) {
        Some(TextForm::Voicemeeter) => voicemeeter::read(text).map_err(Stop::from),
        Some(TextForm::Peace) => peace::read(text, options),
        Some(TextForm::CamillaDsp) => camilladsp::read(text, options),
        Some(TextForm::MiniDsp) => minidsp::read(text, options),
        Some(TextForm::PipeWire) => {
            Err(FormatError::new("this is a PipeWire configuration, which FitEQ writes but does not read")
                .into())
        }
        Some(TextForm::Rockbox) => Ok(rockbox::read(text)),
        // These two accept the most, so they come last.
        None => table::read(text, options)
            .or_else(|| apo::is_apo(text).then(|| apo::read(text, source, options)))?,
    };
    Some(builder.and_then(|builder| Ok(finish(builder, source.name(), options)?)))
}

enum JsonForm<'a> {
    Profile,
    Export,
    CamillaDsp,
    EasyEffects,
    Opra(&'a Value),
    Poweramp,
}

fn json_form(root: &Value) -> Option<JsonForm<'_>> {
    let is_poweramp = |preset: &Value| preset["bands"].is_array() && preset.get("parametric").is_some();
    Some(match root {
        _ if root.get("fiteq_profile").is_some() => JsonForm::Profile,
        _ if root["channels"][0].get("filters").is_some() => JsonForm::Export,
        _ if camilladsp::is_config(root) => JsonForm::CamillaDsp,
        _ if easyeffects::is_easyeffects(root) => JsonForm::EasyEffects,
        _ if is_poweramp(root) || is_poweramp(&root[0]) => JsonForm::Poweramp,
        _ => JsonForm::Opra(opra::preset_in(root)?),
    })
}

pub(super) fn is_json_preset(root: &Value) -> bool {
    json_form(root).is_some()
}

/// Nothing when the JSON is no preset.
pub(super) fn from_json(
    root: &Value,
    text: &str,
    source: Source,
    options: &ReadOptions,
) -> Option<Result<Preset, FormatError>> {
    let builder = match json_form(root)? {
        JsonForm::Profile => {
            let profile = Profile::from_document(text).map_err(FormatError::new);
            return Some(profile.map(|profile| Preset::new(profile, Vec::new())));
        }
        JsonForm::Export => json::read(root),
        JsonForm::CamillaDsp => camilladsp::from_config(root, options),
        JsonForm::EasyEffects => easyeffects::read(root),
        JsonForm::Opra(preset) => Ok(opra::read(preset)),
        JsonForm::Poweramp => Err(FormatError::new(POWERAMP)),
    };
    let name =
        root["name"].as_str().filter(|name| !name.is_empty()).map_or_else(|| source.name(), str::to_owned);
    Some(builder.and_then(|builder| finish(builder, name, options)))
}

fn finish(mut builder: PresetBuilder, name: String, options: &ReadOptions) -> Result<Preset, FormatError> {
    builder.check()?;
    graphic::fit_curves(&mut builder, options)?;
    builder.into_preset(name, options.rate_hz())
}
