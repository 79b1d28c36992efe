//! What an exporter gives, and how the user's own words go into it.

use std::path::Path;

use crate::formats::{FormatError, folder_of, write_atomically};

/// A file's content.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Export {
    pub bytes: Vec<u8>,
    /// What the user should know about using it, in whole sentences.
    pub notes: Vec<String>,
    /// The names and contents of files that it needs beside it. Only an FIR correction has any, and then the export
    /// must be written with [`Self::save`].
    pub companions: Vec<(String, Vec<u8>)>,
    /// A device's steps have changed the sound, which a refit would make up for.
    pub(crate) is_rounded_off: bool,
}

impl Export {
    pub(super) fn new(bytes: impl Into<Vec<u8>>, notes: Vec<String>) -> Self {
        Self { bytes: bytes.into(), notes, companions: Vec::new(), is_rounded_off: false }
    }

    /// Writes the file and its companions, each in one step.
    pub fn save(&self, path: &Path) -> Result<(), FormatError> {
        save_with(path, &self.bytes, &self.companions)
    }

    pub(super) fn of_lines(lines: &[String], notes: Vec<String>) -> Self {
        Self::new(lines.join("\n") + "\n", notes)
    }
}

/// How PipeWire is told of a companion, until it is known where that goes.
pub(super) fn unplaced(name: &str) -> String {
    format!("filename = \"./{name}\"")
}

/// The companions go first, so that a program which follows the file never misses one.
pub(crate) fn save_with(
    path: &Path,
    bytes: &[u8],
    companions: &[(String, Vec<u8>)],
) -> Result<(), FormatError> {
    if companions.is_empty() {
        return write_atomically(path, bytes);
    }
    let refusal =
        |cause: &str| FormatError::new(format!("the file cannot be written: {cause}")).in_file(path);
    if path.exists() && !path.is_file() {
        return Err(refusal(
            "an export with an FIR correction needs a plain file, with its kernels beside it",
        ));
    }
    let folder = std::path::absolute(folder_of(path)).map_err(|_| refusal("its folder does not exist"))?;
    let mut text = String::from_utf8_lossy(bytes).into_owned();
    for (name, content) in companions {
        let place = folder.join(name);
        // PipeWire counts a path from wherever it was started, so it gets the whole of it.
        if text.contains(&unplaced(name)) {
            let whole = place.to_str().filter(|whole| on_one_line(whole) == *whole);
            let whole =
                whole.ok_or_else(|| refusal("PipeWire cannot be given its folder's name; choose another"))?;
            text = text.replace(&unplaced(name), &format!("filename = {}", quoted(whole)));
        }
        write_atomically(&place, content)?;
    }
    write_atomically(path, text.as_bytes())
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
