//! The sides of a room's measurements, whose names have the speaker anywhere: "FL_P01", "left-seat2", "sofa R".

use std::path::{Path, PathBuf};

use crate::filter::Channel;
use crate::formats::{file_stem, folder_of};

const LEFTS: [&str; 5] = ["l", "left", "fl", "lf", "links"];
const RIGHTS: [&str; 5] = ["r", "right", "fr", "rf", "rechts"];
/// REW's users write these straight after the speaker, as in "FLavg".
const ENDINGS: [&str; 2] = ["avg", "average"];

/// The side that a name mentions, and the rest of its words. Nothing if it mentions none or several.
fn side_and_rest(path: &Path) -> Option<(Channel, Vec<String>)> {
    let letters: Vec<char> = file_stem(path).to_lowercase().chars().collect();
    let runs =
        letters.chunk_by(|a, b| (a.is_alphabetic(), a.is_numeric()) == (b.is_alphabetic(), b.is_numeric()));
    let mut words: Vec<String> = runs.filter(|run| run[0].is_alphanumeric()).map(String::from_iter).collect();
    let side_of = |word: &str| {
        let word = ENDINGS.iter().find_map(|ending| word.strip_suffix(ending)).unwrap_or(word);
        [(Channel::Left, LEFTS), (Channel::Right, RIGHTS)]
            .into_iter()
            .find(|(_, names)| names.contains(&word))
    };
    let mentions =
        Vec::from_iter(words.iter().enumerate().filter_map(|(at, word)| Some((at, side_of(word)?.0))));
    let [(at, side)] = mentions[..] else { return None };
    words.remove(at);
    Some((side, words))
}

/// Each file's side. A letter alone may be part of a model's name, so sides count only when two files are named
/// alike but for left and right: two of these, or one of these and another in its folder.
pub fn sides_by_name(paths: &[PathBuf]) -> Vec<Channel> {
    let named: Vec<_> = paths.iter().map(|path| side_and_rest(path)).collect();
    let has_partner_among = |others: &[(Channel, Vec<String>)]| {
        named
            .iter()
            .flatten()
            .any(|(side, rest)| others.iter().any(|other| other.0 != *side && other.1 == *rest))
    };
    let in_folder = || {
        let first = paths.iter().zip(&named).find(|(_, named)| named.is_some()).map(|(path, _)| path);
        let entries = first.and_then(|path| folder_of(path).read_dir().ok()).into_iter().flatten();
        Vec::from_iter(entries.flatten().filter_map(|entry| side_and_rest(&entry.path())))
    };
    let are_sides = has_partner_among(&Vec::from_iter(named.iter().flatten().cloned()))
        || has_partner_among(&in_folder());
    named
        .iter()
        .map(|named| named.as_ref().filter(|_| are_sides).map_or(Channel::All, |named| named.0))
        .collect()
}
