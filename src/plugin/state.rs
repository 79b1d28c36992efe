//! What a host saves of an instance: JSON with the parameters, and fields that are each JSON in a
//! string. The `profiles` field has the format's version; see [`crate::profile::slots`].

use std::collections::BTreeMap;
use std::sync::PoisonError;

use serde::{Deserialize, Serialize};

use super::params::FitEqParams;
use super::params::stored::{self, StoredValues};
use crate::profile::ProfileError;

const PROFILES: &str = "profiles";
const WINDOW_SIZE: &str = "window_size";

#[derive(Serialize, Deserialize)]
struct State {
    /// Of the release that saved it.
    #[serde(default)]
    version: String,
    params: StoredValues,
    fields: BTreeMap<String, String>,
}

pub fn save(params: &FitEqParams) -> serde_json::Result<Vec<u8>> {
    let window_size = *params.window_size.lock().unwrap_or_else(PoisonError::into_inner);
    let fields = [(PROFILES, params.profiles.to_text()), (WINDOW_SIZE, serde_json::to_string(&window_size)?)];
    serde_json::to_vec(&State {
        version: env!("CARGO_PKG_VERSION").into(),
        params: stored::store(params.all()),
        fields: fields.map(|(key, text)| (key.into(), text)).into(),
    })
}

/// Returns whether the bytes were a state at all. What a state lacks stays as it is.
pub fn load(params: &FitEqParams, bytes: &[u8]) -> bool {
    let Ok(State { params: values, fields, .. }) = serde_json::from_slice(bytes) else {
        params.profiles.refuse(&ProfileError::Malformed("it is cut short, or another plugin's".into()));
        return false;
    };
    // The profiles take time to read, so they go first, and the parameters arrive right behind them.
    if let Some(text) = fields.get(PROFILES) {
        params.profiles.load(text);
    }
    stored::restore(params.all(), &values);
    if let Some(size) = fields.get(WINDOW_SIZE).and_then(|text| serde_json::from_str(text).ok()) {
        *params.window_size.lock().unwrap_or_else(PoisonError::into_inner) = size;
    }
    true
}
