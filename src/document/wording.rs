//! Files and failures, in the words that the user reads.

use std::path::Path;

pub fn failure(path: &Path, cause: impl std::fmt::Display) -> String {
    format!("{}: {cause}", path.display())
}

/// For a file that the user has just picked: its name is enough, and a whole path fills a narrow panel.
pub fn about_file(path: &Path, cause: impl ToString) -> String {
    let (cause, name) = (cause.to_string(), leaf(path));
    let folder = path.with_file_name("").display().to_string();
    match cause.strip_prefix(&folder).filter(|_| !folder.is_empty()) {
        Some(named) => named.trim_start_matches(std::path::is_separator).to_owned(),
        None => format!("{name}: {cause}"),
    }
}

pub fn leaf(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn capitalised(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

/// An error's text as a sentence: a capital first, unless it starts with a file's name, and a full stop.
pub fn sentence(text: impl ToString) -> String {
    let mut text = text.to_string();
    let starts_with_a_word = text.split(' ').next().is_some_and(|word| word.chars().all(char::is_alphabetic));
    if starts_with_a_word {
        text = capitalised(&text);
    }
    if !text.ends_with(['.', '?', '!']) {
        text.push('.');
    }
    text
}
