//! YAML, within limits that keep its parser quick on any input.

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::FormatError;

const MAX_BYTES: usize = 1_000_000;
/// The parser's time grows with the square of the brackets that are open, and with each alias.
const MAX_NESTING: usize = 64;
const MAX_ALIASES: usize = 200;

fn check_limits(text: &str) -> Result<(), FormatError> {
    if text.len() > MAX_BYTES {
        return Err(FormatError::new("the file is too large for a configuration: the limit is 1 MB"));
    }
    let mut depths = text.bytes().scan(0, |depth: &mut usize, byte| {
        *depth = match byte {
            b'[' | b'{' => *depth + 1,
            b']' | b'}' => depth.saturating_sub(1),
            _ => *depth,
        };
        Some(*depth)
    });
    let code = text.lines().map(|line| line.split('#').next().unwrap_or_default());
    if depths.any(|depth| depth > MAX_NESTING)
        || code.flat_map(|line| line.matches('*')).count() > MAX_ALIASES
    {
        return Err(FormatError::new("the YAML has too many nested brackets or aliases"));
    }
    Ok(())
}

pub fn parse(text: &str) -> Result<Value, FormatError> {
    check_limits(text)?;
    let invalid = |error: serde_norway::Error| {
        let message = error.to_string();
        let what = message.split(" at line ").next().unwrap_or_default();
        let line = error.location().map(|place| place.line());
        FormatError { line, ..FormatError::new(format!("this is not valid YAML: {what}")) }
    };
    let mut yaml: serde_norway::Value = serde_norway::from_str(text).map_err(invalid)?;
    yaml.apply_merge().map_err(invalid)?;
    serde_json::to_value(yaml).map_err(|error| FormatError::new(format!("the YAML is not usable: {error}")))
}

/// The line of the value at a path of keys and list indices, such as "filters/2/q".
pub(super) fn line_of(text: &str, path: &str) -> Option<usize> {
    check_limits(text).ok()?;
    let steps: Vec<&str> = path.split('/').filter(|step| !step.is_empty()).collect();
    let error = Seek(&steps).deserialize(serde_norway::Deserializer::from_str(text)).err()?;
    Some(error.location()?.line())
}

/// Fails at the end of its path, because only errors tell their place.
struct Seek<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Seek<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Seek<'_> {
    type Value = ();

    fn expecting(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str("more of the path")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (step, rest) = self.0.split_first().ok_or_else(|| serde::de::Error::custom("found"))?;
        while let Some(key) = map.next_key::<String>()? {
            if key == *step {
                map.next_value_seed(Seek(rest))?
            } else {
                map.next_value::<IgnoredAny>().map(drop)?
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let (step, rest) = self.0.split_first().ok_or_else(|| serde::de::Error::custom("found"))?;
        for _ in 0..step.parse().unwrap_or(0) {
            list.next_element::<IgnoredAny>()?;
        }
        list.next_element_seed(Seek(rest))?;
        while list.next_element::<IgnoredAny>()?.is_some() {}
        Ok(())
    }
}
