//! A set of tone bands as text: a preset's file, and the waiting set in a project. Every version that was
//! ever written must keep opening; `fixtures/stored` has a sample of each.
//!
//! It is JSON with one band on a line. A band has its number and its parameters, by their IDs without that
//! number. Whatever is left out has its default. A new parameter of a band needs a new version, here and in
//! the plugin's state.

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::params::stored::{self, StoredValue};
use super::params::{Param, Params};
use super::tone_set::ToneSet;
use crate::engine::TONE_BANDS;
use crate::formats::{FormatError, excerpt};

const VERSION: u64 = 1;
const NUMBER_KEY: &str = "band";

#[derive(Deserialize)]
#[serde(expecting = "an object with \"fiteq_tone\" and \"bands\"")]
struct Header<'a> {
    #[serde(borrow)]
    fiteq_tone: &'a RawValue,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Contents<'a> {
    #[serde(rename = "fiteq_tone")]
    _version: u64,
    #[serde(borrow)]
    bands: Vec<&'a RawValue>,
}

/// A band's keys and values as they stand in the text. A map would hide a key that is there twice.
struct Fields<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("a band")
    }

    fn visit_map<M: MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}

impl ToneSet {
    pub fn to_document(&self, params: &Params) -> String {
        let is_moved =
            |index: &usize| params.of_tone_band(*index).any(|param| self.plain(param) != param.about.default);
        let line = |index: usize| {
            let field = |param| format!(r#", "{}": {}"#, key_of(param), value_text(param, self.plain(param)));
            let fields: String = params.of_tone_band(index).map(field).collect();
            format!("\n  {{\"{NUMBER_KEY}\": {}{fields}}}", index + 1)
        };
        let bands = Vec::from_iter((0..TONE_BANDS).filter(is_moved).map(line)).join(",");
        format!("{{\"fiteq_tone\": {VERSION}, \"bands\": [{bands}\n]}}\n")
    }

    /// Takes all of the text or none of it. A value out of range is refused: "35" for 3.5 dB must not
    /// become full boost.
    pub fn from_document(text: &str, params: &Params) -> Result<Self, FormatError> {
        check_version(text)?;
        let Contents { bands, .. } = serde_json::from_str(text).map_err(damaged)?;
        let (mut set, mut seen) = (Self::default(), Vec::new());
        for band in bands {
            let fields = fields_of(text, band)?;
            let index = index_of(text, band, &fields)?;
            if seen.contains(&index) {
                return Err(error_at(text, band, format!("band {} is there twice", index + 1)));
            }
            seen.push(index);
            for (key, value) in fields.iter().filter(|(key, _)| key != NUMBER_KEY) {
                let (param, plain) =
                    read_field(params, index, key, value).map_err(|cause| error_at(text, value, cause))?;
                set.put(param, plain);
            }
        }
        Ok(set)
    }
}

fn key_of(param: &Param) -> &str {
    param.about.id.rsplit_once('_').map_or(&param.about.id, |(key, _)| key)
}

fn value_text(param: &Param, plain: f32) -> String {
    match stored::value_of(param, plain) {
        StoredValue::Bool(is_on) => is_on.to_string(),
        StoredValue::F32(number) => number.to_string(),
        StoredValue::I32(position) => position.to_string(),
        StoredValue::String(id) => format!("\"{id}\""),
    }
}

fn check_version(text: &str) -> Result<(), FormatError> {
    let Header { fiteq_tone: version } = serde_json::from_str(text).map_err(damaged)?;
    let cause = match version.get().parse::<u64>() {
        Ok(1..=VERSION) => return Ok(()),
        Ok(newer @ 1..) => {
            format!(
                "these tone bands have format version {newer}, from a newer FitEQ; update FitEQ to open them"
            )
        }
        _ => format!("\"fiteq_tone\" is {}, and must be a version such as {VERSION}", excerpt(version.get())),
    };
    Err(error_at(text, version, cause))
}

fn fields_of<'a>(text: &str, band: &'a RawValue) -> Result<Vec<(String, &'a RawValue)>, FormatError> {
    let Ok(Fields(fields)) = band.deserialize_map(Fields(Vec::new())) else {
        return Err(error_at(text, band, format!("{} is not a band in braces", excerpt(band.get()))));
    };
    for (place, (key, value)) in fields.iter().enumerate() {
        if fields[..place].iter().any(|(earlier, _)| earlier == key) {
            return Err(error_at(text, value, format!("a band has \"{}\" twice", excerpt(key))));
        }
    }
    Ok(fields)
}

fn index_of(text: &str, band: &RawValue, fields: &[(String, &RawValue)]) -> Result<usize, FormatError> {
    let number = fields.iter().find(|(key, _)| key == NUMBER_KEY).map(|(_, number)| *number);
    match number.map(|number| number.get().parse()) {
        Some(Ok(number @ 1..=TONE_BANDS)) => Ok(number - 1),
        _ => {
            let cause = format!("each band needs \"{NUMBER_KEY}\", a whole number from 1 to {TONE_BANDS}");
            Err(error_at(text, number.unwrap_or(band), cause))
        }
    }
}

fn read_field<'a>(
    params: &'a Params,
    index: usize,
    key: &str,
    value: &RawValue,
) -> Result<(&'a Param, f32), String> {
    let Some(param) = params.of_tone_band(index).find(|param| key_of(param) == key) else {
        let keys = Vec::from_iter(params.of_tone_band(index).map(key_of)).join(", ");
        return Err(format!("a band has no \"{}\"; it has {keys}", excerpt(key)));
    };
    let text = value.get();
    let typed = (serde_json::from_str(text).map(StoredValue::Bool))
        .or_else(|_| serde_json::from_str(text).map(StoredValue::F32))
        .or_else(|_| serde_json::from_str(text).map(StoredValue::String));
    match typed.ok().and_then(|typed| stored::plain_of(param, &typed)) {
        Some(plain) if param.about.scale.clamp(plain) == plain => Ok((param, plain)),
        _ => Err(format!(
            "\"{key}\" of band {} is {}, and must be {}",
            index + 1,
            excerpt(text),
            stored::allowed(param)
        )),
    }
}

/// `part` is a slice of `text`, so its address gives its line.
fn error_at(text: &str, part: &RawValue, cause: String) -> FormatError {
    let offset = part.get().as_ptr().addr() - text.as_ptr().addr();
    FormatError::new(cause).at_line(1 + text[..offset].matches('\n').count())
}

fn damaged(error: serde_json::Error) -> FormatError {
    let place = format!(" at line {} column {}", error.line(), error.column());
    let what = excerpt(&error.to_string().replace(&place, ""));
    FormatError::new(format!("these are not FitEQ's tone bands, or they are damaged: {what}"))
        .at_line(error.line())
}
