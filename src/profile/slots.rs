//! The plugin's two profiles as they are stored in a host's project and in a VST3 preset.
//! Every version that was ever written must keep opening; `fixtures/stored` has a sample of each.
//!
//! Version 1 has the two profiles. Version 2 adds each slot's draft: the measurements, target and
//! settings that have been chosen since its last fit.

use serde::Deserialize;
use serde_json::Value;

use super::{Profile, ProfileError};
use crate::fit::Recipe;

const VERSION: u64 = 2;

/// One slot as it was read. Its parts fail apart from each other, and from the other slot.
pub struct StoredSlot {
    pub profile: Result<Profile, ProfileError>,
    /// The profile's text, for keeping one that only a newer FitEQ can read.
    pub document: String,
    pub draft: Result<Option<Recipe>, ProfileError>,
}

#[derive(Deserialize)]
struct Header {
    fiteq_state: u64,
}

#[derive(Deserialize)]
struct Parts {
    slots: [Value; 2],
    #[serde(default)]
    drafts: Value,
}

/// Takes each profile as its document. With no draft this writes version 1, which every release opens.
pub fn to_text(documents: [String; 2], drafts: [Option<Recipe>; 2]) -> String {
    let slots = format!(r#""slots":[{},{}]"#, documents[0].trim_end(), documents[1].trim_end());
    match serde_json::to_string(&drafts) {
        Ok(text) if drafts != [None, None] => {
            format!(r#"{{"fiteq_state":{VERSION},{slots},"drafts":{text}}}"#)
        }
        _ => format!(r#"{{"fiteq_state":1,{slots}}}"#),
    }
}

pub fn from_text(text: &str) -> Result<[StoredSlot; 2], ProfileError> {
    let version = match serde_json::from_str::<Header>(text) {
        Ok(header) => header.fiteq_state,
        Err(error) => return salvage(text, malformed(error)),
    };
    if version > VERSION {
        return Err(ProfileError::NewerVersion(version));
    }
    let Parts { slots, drafts } = serde_json::from_str(text).map_err(malformed)?;
    Ok([0, 1].map(|slot| read_slot(Ok(&slots[slot]), Ok(&drafts[slot]))))
}

fn read_slot(profile: Result<&Value, &ProfileError>, draft: Result<&Value, &ProfileError>) -> StoredSlot {
    let document = profile.map(Value::to_string).map_err(Clone::clone);
    StoredSlot {
        profile: document.clone().and_then(|document| Profile::from_document(&document)),
        document: document.unwrap_or_default(),
        draft: draft.map_err(Clone::clone).and_then(|draft| Option::deserialize(draft).map_err(malformed)),
    }
}

/// Damage in one slot can break the JSON of the whole, so each part is looked for by itself.
fn salvage(text: &str, damage: ProfileError) -> Result<[StoredSlot; 2], ProfileError> {
    let is_ours = (1..=VERSION).any(|version| text.starts_with(&format!(r#"{{"fiteq_state":{version},"#)));
    let Some((_, slots)) = text.split_once(r#""slots":["#).filter(|_| is_ours) else { return Err(damage) };
    // A profile counts only with the right mark behind it. Without, it may have ended too soon.
    let profile_before = |text: &str, mark: char| {
        let (value, rest) = leading_value(text)?;
        (value.get("fiteq_profile").is_some() && rest.starts_with(mark)).then_some(value)
    };
    let first = profile_before(slots, ',');
    let second = slots.match_indices(",{").find_map(|(comma, _)| profile_before(&slots[comma + 1..], ']'));
    let drafts = match slots.rsplit_once(r#""drafts":"#) {
        Some((_, drafts)) => leading_value(drafts).map(|(drafts, _)| drafts),
        None => text.starts_with(r#"{"fiteq_state":1,"#).then_some(Value::Null),
    };
    let profiles = [first, second];
    Ok([0, 1].map(|slot| {
        let draft = drafts.as_ref().map(|drafts| &drafts[slot]);
        read_slot(profiles[slot].as_ref().ok_or(&damage), draft.ok_or(&damage))
    }))
}

/// The JSON value that a text starts with, and what follows it.
fn leading_value(text: &str) -> Option<(Value, &str)> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter();
    let value = values.next()?.ok()?;
    Some((value, &text[values.byte_offset()..]))
}

fn malformed(error: serde_json::Error) -> ProfileError {
    ProfileError::Malformed(error.to_string())
}
