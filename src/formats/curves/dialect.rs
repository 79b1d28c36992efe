//! How a text file separates cells and writes decimals. It is decided once, for the whole file.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::formats::{DecimalMark, number};

/// Cells past this many in a row are not read.
const MAX_CELLS: usize = 512;
const SAMPLED_LINES: usize = 200;

/// On a tie, the earlier one wins.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Char(u8),
    /// Leaves a bare comma free to be a decimal or thousands mark.
    CommaAndSpace,
    /// Leaves a no-break space free to be a thousands mark.
    Spaces,
    AnyBlank,
    /// Commas both separate and mark decimals: "20,5,75,3". Only ever chosen by the user.
    EveryOtherComma,
}

impl Separator {
    pub const DETECTED: [Self; 7] = [
        Self::Char(b'\t'),
        Self::Char(b';'),
        Self::Char(b'|'),
        Self::CommaAndSpace,
        Self::Char(b','),
        Self::Spaces,
        Self::AnyBlank,
    ];

    /// Puts a line's cells, trimmed and unquoted, in `cells`. Empty ones at the end are left off.
    pub fn split<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        let is_blank = matches!(self, Self::Spaces | Self::AnyBlank);
        let mut rest = if is_blank { line.trim() } else { line };
        while !rest.is_empty() && cells.len() < MAX_CELLS {
            // A separator inside quotes is part of the cell.
            let opened = rest.trim_start_matches(' ').strip_prefix('"');
            let quoted =
                opened.and_then(|inner| Some(rest.len() - inner.len() + inner.find('"')?)).unwrap_or(0);
            let (end, next) = self
                .find(&rest[quoted..])
                .map_or((rest.len(), rest.len()), |(at, length)| (quoted + at, quoted + at + length));
            let cell = if is_blank { rest[..end].trim_end_matches([',', ';']) } else { &rest[..end] };
            let cell = cell.trim().trim_matches('"').trim();
            // Between blanks, a unit on its own belongs to the number before it.
            if !(is_blank && (cell.is_empty() || is_unit_after_number(cell, cells))) {
                cells.push(cell);
            } else if let Some(number) = cells.last_mut().filter(|_| !cell.is_empty()) {
                let offset = |part: &str| part.as_ptr().addr() - line.as_ptr().addr();
                *number = &line[offset(number)..offset(cell) + cell.len()];
            }
            rest = if is_blank { rest[next..].trim_start() } else { &rest[next..] };
        }
        while cells.last() == Some(&"") {
            cells.pop();
        }
    }

    /// Where the next separator starts, and its length.
    fn find(self, text: &str) -> Option<(usize, usize)> {
        match self {
            Self::Char(separator) => text.bytes().position(|byte| byte == separator).map(|at| (at, 1)),
            Self::CommaAndSpace => text.find(", ").map(|at| (at, 2)),
            Self::Spaces => text.bytes().position(|byte| byte == b' ' || byte == b'\t').map(|at| (at, 1)),
            Self::AnyBlank => {
                text.match_indices(char::is_whitespace).next().map(|(at, blank)| (at, blank.len()))
            }
            Self::EveryOtherComma => text.match_indices(',').nth(1).map(|(at, _)| (at, 1)),
        }
    }
}

fn is_unit_after_number(cell: &str, before: &[&str]) -> bool {
    cell.starts_with(|c: char| c.is_ascii_alphabetic())
        && ["hz", "khz", "db"].iter().any(|unit| cell.eq_ignore_ascii_case(unit))
        && before.last().is_some_and(|last| last.ends_with(|c: char| c.is_ascii_digit()))
}

/// A line's text if it is a comment.
pub(super) fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start().trim_start_matches('"');
    let text = line.strip_prefix(['*', '#', '%', '!']).or(line.strip_prefix("//"));
    // A semicolon may also follow an empty first cell, and # begins a spreadsheet's error.
    let after_semicolon = line.strip_prefix(';').filter(|rest| !rest.contains(';'));
    let is_error =
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!"].iter().any(|error| line.starts_with(error));
    text.filter(|_| !is_error).or(after_semicolon)
}

/// One way to read a file's rows.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dialect {
    pub separator: Separator,
    pub mark: DecimalMark,
    /// The first two columns that hold numbers.
    pub key_columns: [usize; 2],
    pub width: usize,
    /// More rows, then fewer cells that are not numbers.
    score: (usize, Reverse<usize>),
}

/// Lines from all through the file that could be rows.
pub(super) fn sample(text: &str) -> Vec<&str> {
    let candidates = || {
        text.split('\n')
            .filter(|line| line.bytes().any(|byte| byte.is_ascii_digit()) && comment(line).is_none())
    };
    candidates().step_by(candidates().count().div_ceil(SAMPLED_LINES).max(1)).collect()
}

/// The best way to read the sampled lines, with one dialect for each decimal mark that does as
/// well. Empty when no line has two numbers.
pub(super) fn detect(sample: &[&str], separators: &[Separator], marks: &[DecimalMark]) -> Vec<Dialect> {
    let pairs = separators.iter().flat_map(|&separator| marks.iter().map(move |&mark| (separator, mark)));
    let mut dialects: Vec<_> = pairs.filter_map(|(separator, mark)| rate(sample, separator, mark)).collect();
    dialects.sort_by_key(|dialect| Reverse(dialect.score));
    let best = dialects.first().copied();
    dialects.retain(|other| {
        best.is_some_and(|best| (best.score, best.separator) == (other.score, other.separator))
    });
    dialects
}

fn rate(sample: &[&str], separator: Separator, mark: DecimalMark) -> Option<Dialect> {
    let (mut cells, mut shapes) = (Vec::new(), BTreeMap::<[usize; 2], (Vec<usize>, usize)>::new());
    for line in sample {
        separator.split(line, &mut cells);
        let numeric: Vec<usize> =
            (0..cells.len()).filter(|&at| number::parse(cells[at], mark).is_some()).collect();
        if let [first, second, ..] = numeric[..] {
            let (widths, other_cells) = shapes.entry([first, second]).or_default();
            widths.push(cells.len());
            *other_cells += cells.iter().filter(|cell| !cell.is_empty()).count() - numeric.len();
        }
    }
    let (key_columns, (mut widths, other_cells)) =
        shapes.into_iter().rev().max_by_key(|(_, (widths, _))| widths.len())?;
    widths.sort_unstable();
    // A column counts when a quarter of the rows reach it.
    let width = widths[widths.len() * 3 / 4];
    Some(Dialect { separator, mark, key_columns, width, score: (widths.len(), Reverse(other_cells)) })
}
