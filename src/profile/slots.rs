//! The plugin's two profiles as they are stored in a host's project and in a VST3 preset.
//! Every version that was ever written must keep opening; `fixtures/stored` has a sample of each.

use serde::Deserialize;
use serde_json::Value;

use super::{Profile, ProfileError};

const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Header {
    fiteq_state: u64,
}

#[derive(Deserialize)]
struct Version1 {
    slots: [Value; 2],
}

pub fn to_text(slots: &[&Profile; 2]) -> String {
    let [a, b] = slots.map(Profile::to_document);
    format!(r#"{{"fiteq_state":{VERSION},"slots":[{},{}]}}"#, a.trim_end(), b.trim_end())
}

pub fn from_text(text: &str) -> Result<[Profile; 2], ProfileError> {
    let malformed = |error: serde_json::Error| ProfileError::Malformed(error.to_string());
    let version = serde_json::from_str::<Header>(text).map_err(malformed)?.fiteq_state;
    if version > VERSION {
        return Err(ProfileError::NewerVersion(version));
    }
    let Version1 { slots } = serde_json::from_str(text).map_err(malformed)?;
    let [a, b] = slots.map(|slot| Profile::from_document(&slot.to_string()));
    Ok([a?, b?])
}
