//! Files that belong together: "Name L" and "Name R", with numbered reseatings such as "Name L2".

use std::path::{Path, PathBuf};

use crate::filter::Channel;
use crate::formats::{self, CurveFile, FormatError, Opened, ReadOptions, file_stem, folder_of};

/// What a file's name says about its place in a set.
#[derive(Debug, PartialEq)]
pub(super) struct Member {
    pub name: String,
    pub side: Channel,
    pub seating: u32,
}

pub(super) fn member(path: &Path) -> Option<Member> {
    const GAPS: [char; 4] = [' ', '_', '-', '.'];
    let stem = file_stem(path);
    let stem = stem.trim_end_matches([')', ']', ' ']);
    let unnumbered = stem.trim_end_matches(|c: char| c.is_ascii_digit());
    let digits = &stem[unnumbered.len()..];
    let worded = unnumbered.trim_end_matches(GAPS);
    let before = worded.trim_end_matches(char::is_alphabetic);
    let side = match worded[before.len()..].to_lowercase().as_str() {
        "l" | "left" => Channel::Left,
        "r" | "right" => Channel::Right,
        _ => return None,
    };
    // "HD 25R" and "Stax L700" are models.
    let name = before.trim_end_matches(['(', '[']).trim_end_matches(GAPS);
    let is_apart = name.len() < before.len() || before.is_empty();
    (is_apart && digits.len() <= 2).then(|| Member {
        name: name.into(),
        side,
        seating: digits.parse().unwrap_or(0),
    })
}

/// Splits a folder's files into named sets, each with its left files first. A file that belongs to
/// no set is one of its own.
pub fn group(files: Vec<PathBuf>) -> Vec<(String, Vec<(PathBuf, Channel)>)> {
    let (mut members, mut sets) = (Vec::new(), Vec::new());
    for path in files {
        match member(&path) {
            Some(member) => members.push((
                (member.name.clone(), path.extension().map(|end| end.to_ascii_lowercase())),
                member,
                path,
            )),
            None => sets.push((file_stem(&path), vec![(path, Channel::All)])),
        }
    }
    members.sort_by_key(|(key, member, _)| (key.clone(), member.side == Channel::Right, member.seating));
    for set in members.chunk_by(|a, b| a.0 == b.0) {
        let has = |side| set.iter().any(|(_, member, _)| member.side == side);
        // Without their other side, "Moondrop R1" and "Moondrop R2" may well be two models.
        if (has(Channel::Left) && has(Channel::Right)) || set.iter().all(|(_, member, _)| member.seating == 0)
        {
            sets.push((
                set[0].1.name.clone(),
                set.iter().map(|(_, member, path)| (path.clone(), member.side)).collect(),
            ));
        } else {
            sets.extend(set.iter().map(|(_, _, path)| (file_stem(path), vec![(path.clone(), Channel::All)])));
        }
    }
    sets
}

/// The set that a file belongs to, itself included, with each file's side. Empty when it has none.
pub fn siblings(path: &Path) -> Vec<(PathBuf, Channel)> {
    let entries = member(path).and_then(|_| folder_of(path).read_dir().ok()).into_iter().flatten().flatten();
    let files = entries
        .map(|entry| path.with_file_name(entry.file_name()))
        .filter(|file| member(file).is_some() && file.is_file());
    let mut sets = group(files.collect()).into_iter().map(|(_, files)| files);
    sets.find(|files| files.iter().any(|(file, side)| file == path && *side != Channel::All))
        .unwrap_or_default()
}

/// Opens several measurements as one file of curves. A file's own sides win over the given one.
/// A question about any of the files is passed on, and its answer then serves them all.
pub fn open_set(files: &[(PathBuf, Channel)], options: &ReadOptions) -> Result<Opened, FormatError> {
    let mut set = CurveFile {
        measurements: Vec::new(),
        target: None,
        is_calibration: false,
        form: None,
        notes: Vec::new(),
        skipped: Vec::new(),
    };
    for (path, side) in files {
        let file = match formats::open(path, options)? {
            choice @ Opened::Choice(_) => return Ok(choice),
            opened => opened.into_curves().map_err(|error| error.in_file(path))?,
        };
        set.measurements.extend(file.measurements.into_iter().map(|measurement| match measurement.channel {
            Channel::All => measurement.on(*side),
            _ => measurement,
        }));
        set.target = set.target.or(file.target);
        set.form = set.form.or(file.form);
        set.notes.extend(file.notes.iter().map(|note| format!("{}: {note}", file_stem(path))));
        set.skipped.extend(
            file.skipped.into_iter().map(|line| formats::SkippedLine { file: Some(path.clone()), ..line }),
        );
    }
    Ok(Opened::Curves(set))
}
