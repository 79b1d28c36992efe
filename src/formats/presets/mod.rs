//! EQ presets. Each reader fills a draft, which becomes the profile.

mod apo;
mod apo_device;
mod apo_filter;
mod apo_include;
mod camilladsp;
mod coefficients;
mod draft;
mod easyeffects;
mod graphic;
mod json;
mod minidsp;
mod pairing;
mod peace;
mod table;

use serde_json::Value;

use super::error::{self, FormatError, SkippedLine};
use super::open::Source;
use super::options::{ReadOptions, Stop};
use crate::profile::Profile;
pub(super) use apo::{FROM_MID_SIDE, TO_MID_SIDE};
pub use apo_include::preset_files;
pub use pairing::{pair_presets, place_preset};

/// An EQ from a file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Preset {
    /// It may have more bands than the plugin holds; [`place_preset`] checks that.
    pub profile: Profile,
    /// Whether [`ReadOptions::centre_shelves`] changes how the file is read.
    pub has_ambiguous_shelves: bool,
    /// What the user should know about how it was read, in whole sentences.
    pub notes: Vec<String>,
    pub skipped: Vec<SkippedLine>,
}

impl Preset {
    pub(super) fn new(profile: Profile, notes: Vec<String>) -> Self {
        Self { profile, has_ambiguous_shelves: false, notes, skipped: Vec::new() }
    }

    /// The notes and then the skipped lines, for showing.
    pub fn messages(&self) -> Vec<String> {
        error::messages(&self.notes, &self.skipped)
    }
}

/// Nothing when the text is no preset.
pub(super) fn from_text(text: &str, source: Source, options: &ReadOptions) -> Option<Result<Preset, Stop>> {
    let draft = if peace::is_peace(text) {
        peace::read(text, options)
    } else if camilladsp::is_camilladsp(text) {
        camilladsp::read(text, options)
    } else if minidsp::is_minidsp(text) {
        minidsp::read(text, options)
    } else if text.contains("libpipewire-module-") {
        Err(FormatError::new("this is a PipeWire configuration, which FitEQ writes but does not read").into())
    } else if let Some(draft) = table::read(text, options) {
        draft
    } else if apo::is_apo(text) {
        apo::read(text, source, options)
    } else {
        return None;
    };
    Some(draft.and_then(|draft| Ok(draft.finish(source.name(), options)?)))
}

/// Nothing when the JSON is no preset.
pub(super) fn from_json(
    root: &Value,
    text: &str,
    source: Source,
    options: &ReadOptions,
) -> Option<Result<Preset, FormatError>> {
    let draft = if root.get("fiteq_profile").is_some() {
        let profile = Profile::from_document(text).map_err(FormatError::new);
        return Some(profile.map(|profile| Preset::new(profile, Vec::new())));
    } else if root["channels"][0].get("filters").is_some() {
        json::read(root)
    } else if camilladsp::is_config(root) {
        camilladsp::from_config(root, options)
    } else {
        easyeffects::read(root)?
    };
    let name =
        root["name"].as_str().filter(|name| !name.is_empty()).map_or_else(|| source.name(), str::to_owned);
    Some(draft.and_then(|draft| draft.finish(name, options)))
}
