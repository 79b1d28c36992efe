//! EQ presets. Each reader fills a draft, which becomes the profile.

mod apo;
mod apo_filter;
mod camilladsp;
mod coefficients;
mod draft;
mod easyeffects;
mod graphic;
mod json;
mod minidsp;
mod peace;
mod table;

use serde_json::Value;

use super::error::{self, FormatError, SkippedLine};
use super::open::Source;
use super::options::{ReadOptions, Stop};
use crate::filter::Channel;
use crate::profile::{Profile, ProfileBand, ProfileError, Trim};
pub(super) use apo::{FROM_MID_SIDE, TO_MID_SIDE};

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
    } else if minidsp::is_minidsp(text) {
        minidsp::read(text, options)
    } else if text.contains("libpipewire-module-") {
        Err(FormatError::new("this is a PipeWire configuration, which FitEQ writes but does not read").into())
    } else if camilladsp::is_camilladsp(text) {
        camilladsp::read(text, options)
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
    } else if root["pipeline"].is_array() && root["filters"].is_object() {
        camilladsp::from_config(root, options)
    } else {
        easyeffects::read(root)?
    };
    let name =
        root["name"].as_str().filter(|name| !name.is_empty()).map_or_else(|| source.name(), str::to_owned);
    Some(draft.and_then(|draft| draft.finish(name, options)))
}

/// What plays after importing a preset to both sides, or to one while the other stays as it is.
///
/// One side takes the preset's chain for that side. The lower of the two preamps then serves both,
/// so that the import does not shift the balance.
pub fn place_preset(current: &Profile, preset: &Profile, side: Channel) -> Result<Profile, ProfileError> {
    let placed = match side {
        Channel::All => preset.clone(),
        Channel::Left => pair(preset, current, &preset.name)?,
        Channel::Right => pair(current, preset, &preset.name)?,
        _ => return Err(ProfileError::OutOfRange("a preset goes to the left, the right or both".into())),
    };
    placed.check()?;
    Ok(placed)
}

/// The left side of one profile with the right side of another.
fn pair(left: &Profile, right: &Profile, name: &str) -> Result<Profile, ProfileError> {
    if left.bands.iter().chain(&right.bands).any(|band| band.channel.is_mid_or_side()) {
        let cause = "bands on mid or side act on both ears, so the preset can only be imported to both";
        return Err(ProfileError::OutOfRange(cause.into()));
    }
    let fitted_rate_hz = left.fitted_rate_hz.or(right.fitted_rate_hz);
    let preamp_is_automatic =
        [left, right].iter().all(|side| side.preamp_is_automatic || side.preamp_db == 0.0);
    let mut paired = Profile { name: name.into(), fitted_rate_hz, preamp_is_automatic, ..Profile::default() };
    let sides = [(left, Channel::Left), (right, Channel::Right)].map(|(profile, side)| {
        (fitted_rate_hz.map_or_else(|| profile.clone(), |hz| profile.at_rate(hz)), side)
    });
    paired.preamp_db = sides[0].0.preamp_db.min(sides[1].0.preamp_db);
    for (profile, side) in sides {
        let heard = profile.bands.iter().filter(|band| band.channel.applies_to(side));
        paired.bands.extend(heard.map(|band| ProfileBand { channel: side, ..*band }));
        paired.trims.extend(Some(profile.trim_on(side)).filter(|trim| *trim != Trim::new(side, 0.0, 0.0)));
    }
    Ok(paired)
}
