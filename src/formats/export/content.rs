//! What an exporter gives, and how the user's own words go into it.

/// A file's content.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Export {
    pub bytes: Vec<u8>,
    /// What the user should know about using it, in whole sentences.
    pub notes: Vec<String>,
    /// A device's steps have changed the sound, which a refit would make up for.
    pub(crate) is_rounded_off: bool,
}

impl Export {
    pub(super) fn new(bytes: impl Into<Vec<u8>>, notes: Vec<String>) -> Self {
        Self { bytes: bytes.into(), notes, is_rounded_off: false }
    }

    pub(super) fn of_lines(lines: &[String], notes: Vec<String>) -> Self {
        Self::new(lines.join("\n") + "\n", notes)
    }
}

/// Text as a double-quoted string of JSON, YAML or PipeWire, on one line.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(on_one_line(text)).to_string()
}

pub(super) fn on_one_line(text: &str) -> String {
    let is_unsafe = |c: char| {
        c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
    };
    text.replace(is_unsafe, " ")
}
