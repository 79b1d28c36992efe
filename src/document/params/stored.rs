//! Parameter values as they are stored: plain, by ID, each marked with its type.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::param::Param;
use super::scale::Scale;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StoredValue {
    Bool(bool),
    F32(f32),
    /// A position in a list.
    I32(i32),
    /// The ID of an entry in a list.
    String(String),
}

pub type StoredValues = BTreeMap<String, StoredValue>;

pub fn store<'a>(params: impl IntoIterator<Item = &'a Param>) -> StoredValues {
    params.into_iter().map(|param| (param.about.id.clone(), value_of(param, param.plain()))).collect()
}

/// A parameter with no value of its own type stays as it is.
pub fn restore<'a>(params: impl IntoIterator<Item = &'a Param>, values: &StoredValues) {
    for param in params {
        if let Some(plain) = values.get(&param.about.id).and_then(|value| plain_of(param, value)) {
            param.set_plain(plain);
        }
    }
}

pub fn value_of(param: &Param, plain: f32) -> StoredValue {
    match param.about.scale {
        Scale::Switch => StoredValue::Bool(plain > 0.5),
        Scale::List(items) => StoredValue::String(items[plain as usize].id.into()),
        Scale::Number { .. } => StoredValue::F32(plain),
    }
}

/// Nothing for a value of another type. It may be out of the parameter's range.
pub fn plain_of(param: &Param, value: &StoredValue) -> Option<f32> {
    match (param.about.scale, value) {
        (Scale::Switch, &StoredValue::Bool(is_on)) => Some(is_on.into()),
        (Scale::Number { .. }, &StoredValue::F32(number)) => Some(number),
        (Scale::List(_), &StoredValue::I32(position)) => Some(position as f32),
        (Scale::List(items), StoredValue::String(id)) => {
            items.iter().position(|item| item.id == id).map(|position| position as f32)
        }
        _ => None,
    }
}

/// The values that a file may give a parameter, for a message.
pub fn allowed(param: &Param) -> String {
    match param.about.scale {
        Scale::Switch => "true or false".into(),
        Scale::List(items) => {
            format!(
                "one of {}",
                Vec::from_iter(items.iter().map(|item| format!("\"{}\"", item.id))).join(", ")
            )
        }
        scale => format!("a number from {} to {}", scale.clamp(f32::MIN), scale.clamp(f32::MAX)),
    }
}
