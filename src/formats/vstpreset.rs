//! VST3 presets: a header, the plugin's own state, and a list that says where the state is.

use serde_json::json;

use super::FormatError;
use crate::profile::Profile;
use crate::profile::banks::{self, Additions, SystemTexts};
use crate::system::FittedSystem;

/// The plugin's VST3 class. Hosts find saved projects and presets by it, so it never changes.
pub const VST3_CLASS_ID: [u8; 16] = *b"FitEQ-Parametric";
const HEADER_BYTES: usize = 48;
const ENTRY_BYTES: usize = 20;

fn class_text() -> String {
    VST3_CLASS_ID.iter().map(|byte| format!("{byte:02X}")).collect()
}

/// A preset with the profile in bank A, and bank B empty.
pub(super) fn write(profile: &Profile) -> Vec<u8> {
    write_bank(profile, SystemTexts::default())
}

pub(super) fn write_system(fitted: &FittedSystem) -> Vec<u8> {
    write_bank(&Profile::default(), SystemTexts { playing: Some(fitted.to_document()), draft: None })
}

fn write_bank(profile: &Profile, system: SystemTexts) -> Vec<u8> {
    let documents = [profile.to_document(), Profile::default().to_document()];
    let systems = [system, SystemTexts::default()];
    let state = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "params": { "slot": { "string": "a" } },
        "fields": { "profiles": banks::to_text(documents, [None, None], [None, None], systems, Additions::default()) },
    })
    .to_string();
    let [start, length] = [HEADER_BYTES, state.len()].map(|bytes| bytes as u64);
    let one = 1_u32.to_le_bytes();
    let header = [b"VST3", &one[..], class_text().as_bytes(), &(start + length).to_le_bytes()].concat();
    let list = [b"List", &one[..], b"Comp", &start.to_le_bytes(), &length.to_le_bytes()].concat();
    [&header, state.as_bytes(), &list].concat()
}

pub(super) fn is_preset(bytes: &[u8]) -> bool {
    bytes.starts_with(b"VST3\x01\0\0\0")
}

/// What the bank holds that was playing.
pub(super) enum Playing {
    /// With notes on what else the preset holds.
    Profile(Box<Profile>, Vec<String>),
    System(Box<FittedSystem>),
}

pub(super) fn read(bytes: &[u8]) -> Result<Playing, FormatError> {
    let damaged = || FormatError::new("the VST3 preset is damaged");
    if !bytes.get(8..40).ok_or_else(damaged)?.eq_ignore_ascii_case(class_text().as_bytes()) {
        return Err(FormatError::new("this VST3 preset belongs to another plugin"));
    }
    let state = component_state(bytes).and_then(|state| str::from_utf8(state).ok()).ok_or_else(damaged)?;
    let state = super::json::parse(state).map_err(|_| damaged())?;
    let [a, b] = banks::from_text(state["fields"]["profiles"].as_str().ok_or_else(damaged)?)
        .map_err(FormatError::new)?;
    let has_parameters = state["params"].as_object().is_some_and(|params| params.len() > 1);
    let note = "Only the playing slot's profile was read, not the tone bands, amount or output gain.";
    let playing = if state["params"]["slot"]["string"] == "b" { b } else { a };
    if let Some(text) = playing.system.map_err(FormatError::new)?.playing {
        return Ok(Playing::System(FittedSystem::from_document(&text).map_err(FormatError::new)?.into()));
    }
    let profile = playing.profile.map_err(FormatError::new)?;
    Ok(Playing::Profile(profile.into(), has_parameters.then(|| note.into()).into_iter().collect()))
}

fn component_state(bytes: &[u8]) -> Option<&[u8]> {
    let size_at =
        |bytes: &[u8], at: usize| usize::try_from(u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?)).ok();
    let entries = bytes.get(size_at(bytes, 40)?..)?.strip_prefix(b"List")?.get(4..)?;
    let entry = entries.chunks_exact(ENTRY_BYTES).find(|entry| entry.starts_with(b"Comp"))?;
    bytes.get(size_at(entry, 4)?..)?.get(..size_at(entry, 12)?)
}
