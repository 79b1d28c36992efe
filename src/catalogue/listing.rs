//! The catalogue's `results/INDEX.md`: lines such as `- [Name](./source/rig%20form/Name) by source on rig`.

use percent_encoding::percent_decode_str;

use super::entry::{Entry, Location, printable};

const MAX_LINE_BYTES: usize = 2000;
/// The list does not say which entries have a measurement. AutoEq has only presets for this source's.
const UNPUBLISHED_SOURCE: &str = "crinacle";

/// The entries of a listing. Other lines, and links that lead out of the results, are passed over.
pub fn parse_listing(text: &str) -> Vec<Entry> {
    text.lines().filter(|line| line.len() <= MAX_LINE_BYTES).filter_map(entry).collect()
}

fn entry(line: &str) -> Option<Entry> {
    let (name, rest) = line.trim().strip_prefix("- [")?.split_once("](./")?;
    // A link holds parentheses but no spaces, so the first bracket before a space ends it.
    let (link, credit) = rest.split_once(") by ").or_else(|| Some((rest.strip_suffix(')')?, "")))?;
    let folder = |name: &str| {
        let name = percent_decode_str(name).decode_utf8().ok()?;
        let is_plain = !matches!(&*name, "" | "." | "..")
            && !name.contains(|c: char| c == '/' || c == '\\' || c.is_control());
        is_plain.then(|| name.into_owned())
    };
    let folders: Vec<String> = link.trim_end_matches('/').split('/').map(folder).collect::<Option<_>>()?;
    let origin = format!("by {}", printable(if credit.is_empty() { &folders[0] } else { credit }));
    let is_preset = folders[0].eq_ignore_ascii_case(UNPUBLISHED_SOURCE);
    Some(Entry { name: printable(name), origin, is_preset, location: Location::Catalogue(folders) })
        .filter(|entry| !entry.name.is_empty())
}
