//! What went wrong in a file, and where.

use std::fmt;
use std::path::{Path, PathBuf};

/// Quotes from a file are cut to this many characters.
const EXCERPT_CHARS: usize = 80;
/// Messages list this many skipped lines, and count the rest.
const MAX_LISTED: usize = 200;

/// Why a file cannot be read or written. It prints as "file, line 3: cause".
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}", place(.file.as_deref(), *.line))]
#[non_exhaustive]
pub struct FormatError {
    pub file: Option<PathBuf>,
    /// Counted from 1.
    pub line: Option<usize>,
    pub cause: String,
}

impl FormatError {
    pub fn new(cause: impl ToString) -> Self {
        Self { file: None, line: None, cause: cause.to_string() }
    }

    /// Names the file, unless the error already names one, as an error in an included file does.
    #[must_use]
    pub fn in_file(self, file: impl AsRef<Path>) -> Self {
        Self { file: self.file.or_else(|| Some(file.as_ref().into())), ..self }
    }

    #[must_use]
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }
}

/// A line that had no effect on the result, though its writer may have meant it to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SkippedLine {
    /// Set when the line is in an included file.
    pub file: Option<PathBuf>,
    /// Counted from 1.
    pub line: usize,
    /// The start of the line.
    pub text: String,
    pub reason: String,
}

impl SkippedLine {
    pub(crate) fn new(line: usize, text: &str, reason: impl Into<String>) -> Self {
        Self { file: None, line, text: excerpt(text), reason: reason.into() }
    }
}

impl fmt::Display for SkippedLine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { file, line, text, reason } = self;
        write!(out, "Skipped {}{reason} ({text})", place(file.as_deref(), Some(*line)))
    }
}

fn place(file: Option<&Path>, line: Option<usize>) -> String {
    match (file, line) {
        (Some(file), Some(line)) => format!("{}, line {line}: ", file.display()),
        (Some(file), None) => format!("{}: ", file.display()),
        (None, Some(line)) => format!("line {line}: "),
        (None, None) => String::new(),
    }
}

/// A short, printable piece of a file's text.
pub(crate) fn excerpt(text: &str) -> String {
    let mut printable = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let mut start: String = printable.by_ref().take(EXCERPT_CHARS).collect();
    if printable.next().is_some() {
        start.push_str("...");
    }
    start
}

pub(super) fn messages(notes: &[String], skipped: &[SkippedLine]) -> Vec<String> {
    let listed = skipped.iter().take(MAX_LISTED).map(SkippedLine::to_string);
    let rest =
        (skipped.len() > MAX_LISTED).then(|| format!("Skipped {} more lines.", skipped.len() - MAX_LISTED));
    notes.iter().cloned().chain(listed).chain(rest).collect()
}
