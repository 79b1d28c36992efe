//! YAML, within limits that keep its parser quick on any input.

use serde_json::Value;

use super::FormatError;

const MAX_BYTES: usize = 1_000_000;
/// The parser's time grows with the square of the brackets that are open, and with each alias.
const MAX_NESTING: usize = 64;
const MAX_ALIASES: usize = 200;

pub fn parse(text: &str) -> Result<Value, FormatError> {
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
