//! A name's words, and what it costs to take a typed word for one of them.

use std::ops::RangeInclusive;

/// The cheapest names come first.
pub(super) const EXACT: u32 = 0;
pub(super) const PREFIX: u32 = 3;
const INSIDE: u32 = 8;
const TYPO: u32 = 10;
/// Names of files on a Mac have their accents as characters of their own.
const COMBINING_ACCENTS: RangeInclusive<char> = '\u{300}'..='\u{36f}';

pub(super) fn words(text: &str) -> Vec<String> {
    // "Buds+" and "Buds Plus" are one model, and "Buds" is another. Between spaces, it only joins words.
    let text = text.trim().replace('＋', "+").replace(" + ", " ").replace('+', " plus ");
    let mut letters = Vec::new();
    for letter in text.chars().filter(|c| !COMBINING_ACCENTS.contains(c)) {
        match without_accents(letter) {
            Some(plain) => letters
                .extend(plain.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase())),
            None => letters.extend(letter.to_lowercase()),
        }
    }
    let runs =
        letters.chunk_by(|a, b| (a.is_alphabetic(), a.is_numeric()) == (b.is_alphabetic(), b.is_numeric()));
    runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect()
}

/// A Latin letter as it is typed on an English keyboard. Other scripts stay as they are: spelt by their
/// sound, unrelated Chinese names would match. So do signs such as ™, which are no part of a name.
fn without_accents(letter: char) -> Option<&'static str> {
    let is_latin = matches!(letter, '\u{c0}'..='\u{24f}' | '\u{1e00}'..='\u{1eff}') && letter.is_alphabetic();
    deunicode::deunicode_char(letter).filter(|_| is_latin)
}

pub(super) fn cost(typed: &str, word: &str) -> Option<u32> {
    // Another number is another model, not a slip.
    let is_number = typed.starts_with(char::is_numeric);
    let allowed = if is_number { 0 } else { (typed.len() / 4).min(2) };
    if word.starts_with(typed) {
        Some(if word == typed { EXACT } else { PREFIX })
    } else if !is_number && typed.len() >= 2 && word.contains(typed) {
        Some(INSIDE)
    } else if allowed > 0 && word.len() + allowed >= typed.len() {
        Some(slips(typed.as_bytes(), word.as_bytes()))
            .filter(|&slips| slips <= allowed)
            .map(|slips| TYPO * slips as u32)
    } else {
        None
    }
}

/// The fewest letters to add, drop, change or swap so that `typed` is the start of `word`.
fn slips(typed: &[u8], word: &[u8]) -> usize {
    let word = &word[..word.len().min(typed.len() + 2)];
    let mut last: Vec<usize> = (0..=word.len()).collect();
    let (mut before_last, mut row) = (last.clone(), last.clone());
    for (i, &letter) in typed.iter().enumerate() {
        row[0] = i + 1;
        for (j, &wanted) in word.iter().enumerate() {
            row[j + 1] = (last[j] + usize::from(letter != wanted)).min(last[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && letter == word[j - 1] && typed[i - 1] == wanted {
                row[j + 1] = row[j + 1].min(before_last[j - 1] + 1);
            }
        }
        (before_last, last, row) = (last, row, before_last);
    }
    last.into_iter().min().unwrap_or(0)
}
