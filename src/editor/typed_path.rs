//! Paths as people paste them from file managers, terminals and browsers. Nothing here asks the disk.

use std::path::{Path, PathBuf, is_separator};

use percent_encoding::percent_decode_str;

const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

/// The path that a line spells out in full, or nothing if it is a bare name or other text.
pub fn parse(line: &str, home: &Path) -> Option<PathBuf> {
    let text = unquoted(line);
    if text.contains(char::is_control) {
        return None;
    }
    if let Some(address) = strip_prefix_of_any_case(text, "file:") {
        return from_address(address);
    }
    // Terminals write a space as "\ ", unless the path is in quotes.
    let is_escaped = !cfg!(windows) && text == line.trim() && text.starts_with(['/', '~']);
    let text = if is_escaped { unescaped(text) } else { text.to_owned() };
    match text.strip_prefix('~') {
        Some(rest) if rest.is_empty() || rest.starts_with(is_separator) => {
            Some(home.join(rest.trim_start_matches(is_separator)))
        }
        // To Windows, "D:" alone is wherever the program last was on that drive.
        _ if starts_with_drive(&text) && text.len() == 2 => Some(format!("{text}\\").into()),
        // On other systems this is no path, but the user meant one and should be told so.
        _ if starts_with_drive(&text) => Some(text.into()),
        _ => Some(PathBuf::from(text)).filter(|path| path.is_absolute()),
    }
}

/// The paths of a text that has one on every line, as copying files in a file manager gives.
pub fn parse_lines(text: &str, home: &Path) -> Option<Vec<PathBuf>> {
    text.lines().filter(|line| !line.trim().is_empty()).map(|line| parse(line, home)).collect()
}

pub fn unquoted(text: &str) -> &str {
    // Windows puts a mark of text direction before a path copied from a file's properties.
    let text =
        text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{202a}' | '\u{202c}'));
    let inside = |&(open, close): &(char, char)| text.strip_prefix(open)?.strip_suffix(close);
    QUOTES.iter().find_map(inside).unwrap_or(text)
}

fn unescaped(text: &str) -> String {
    let (mut plain, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        plain.push(if character == '\\' { characters.next().unwrap_or(character) } else { character });
    }
    plain
}

/// `address` is what follows "file:".
fn from_address(address: &str) -> Option<PathBuf> {
    let decoded = percent_decode_str(address).decode_utf8_lossy();
    let local = strip_prefix_of_any_case(&decoded, "//localhost/").or(decoded.strip_prefix("///"));
    match local {
        Some(path) if starts_with_drive(path) => Some(path.into()),
        Some(path) => Some(format!("/{path}").into()),
        // "file:/folder/name", or "file://server/share/name", which Windows opens as it stands.
        None => decoded.starts_with('/').then(|| PathBuf::from(&*decoded)),
    }
}

fn starts_with_drive(text: &str) -> bool {
    matches!(text.as_bytes(), [letter, b':'] | [letter, b':', b'\\' | b'/', ..] if letter.is_ascii_alphabetic())
}

fn strip_prefix_of_any_case<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_means(line: &str, path: &str) {
        assert_eq!(parse(line, Path::new("/home/me")), Some(path.into()));
    }

    #[test]
    fn drives_addresses_and_the_home_folder_are_paths_on_every_system() {
        assert_means(r#" "C:\My EQ\é.txt" "#, r"C:\My EQ\é.txt");
        assert_means("\u{202a}C:\\a.txt", r"C:\a.txt");
        assert_means("d:", r"d:\");
        assert_means("file:///C:/My%20EQ/%C3%A9.txt", "C:/My EQ/é.txt");
        assert_means("FILE://localhost/data/a.txt", "/data/a.txt");
        assert_means("file:/data/a.txt", "/data/a.txt");
        assert_means("file://server/share/a.txt", "//server/share/a.txt");
        assert_means("~", "/home/me");
        assert_means("“~/My EQ”", "/home/me/My EQ");
    }

    #[test]
    #[cfg(unix)]
    fn a_terminals_backslashes_count_only_outside_quotes() {
        assert_means(r"/data/HD\ 600\ \(L\).txt", "/data/HD 600 (L).txt");
        assert_means(r"'/data/a\b.txt'", r"/data/a\b.txt");
    }

    #[test]
    fn names_and_presets_are_not_paths() {
        let texts = ["HD 600.txt", "~5 dB", "L: 3 dB", "File: left.wav", "// Mine\nPreamp: -3 dB", "éééé"];
        for text in texts {
            assert_eq!(parse_lines(text, Path::new("/home/me")), None, "{text}");
        }
    }
}
