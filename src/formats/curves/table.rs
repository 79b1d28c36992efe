//! A file's numbers in columns, and the curve that two of those columns make.

use super::headings::Heading;
use crate::curve::Curve;
use crate::curve::average::{mean, rms};
use crate::formats::error::{self, FormatError, SkippedLine};
use crate::formats::text::numbered_lines;

/// A traced curve repeats frequencies, with levels closer than this.
const NOTABLE_GAP_DB: f64 = 0.5;

/// Numbers in columns, before any meaning is given to them.
#[derive(Default)]
pub(super) struct Table {
    pub headings: Vec<Heading>,
    /// A cell with no number holds NaN.
    pub columns: Vec<Vec<f64>>,
    pub rows: Vec<Row>,
    /// Cells that hold something other than a number or a blank, as (row, column).
    pub non_numbers: Vec<(usize, usize)>,
    pub notes: Vec<String>,
    pub skipped: Vec<SkippedLine>,
}

#[derive(Clone, Copy)]
pub(super) struct Row {
    /// The line of a text file, or 0 in JSON.
    pub line: usize,
    pub gap_before: Gap,
}

/// What lies between a row and the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Blank,
    Text,
    Headings,
}

/// A column of frequencies and one of levels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pick {
    pub freq: usize,
    pub level: usize,
}

impl Table {
    pub fn curve(&mut self, pick: Pick, text: &str) -> Result<Curve, FormatError> {
        let is_picked = |&&(_, column): &&(usize, usize)| column == pick.freq || column == pick.level;
        if let Some(&(row, column)) = self.non_numbers.iter().find(is_picked) {
            let what = if column == pick.freq { "frequency" } else { "level" };
            return Err(self.error_in(row, text, &format!("the {what} is not a number")));
        }
        let hz_per_unit = self.hz_per_unit(pick.freq);
        if hz_per_unit != 1.0 && self.headings[pick.freq].says_khz().is_none() {
            let highest = self.highest(pick.freq);
            self.notes.push(format!("The frequencies end at {highest}, so they were read as kHz."));
        }
        let (mut points, mut gaps) = (Vec::with_capacity(self.rows.len()), Vec::new());
        let linear_reference = self.headings[pick.level].linear_reference();
        for (row, (&freq, &level)) in
            self.columns[pick.freq].iter().zip(&self.columns[pick.level]).enumerate()
        {
            let level_db = linear_reference.map_or(level, |reference| 20.0 * (level / reference).log10());
            let problem = if freq.is_nan() && level.is_nan() {
                // The longer of two curves side by side goes on alone.
                continue;
            } else if freq < 0.0 {
                "the frequency is negative"
            } else if linear_reference.is_some() && level < 0.0 {
                "the heading says that levels are linear, but this one is negative"
            } else if freq.is_nan() || !level_db.is_finite() {
                gaps.push(row);
                continue;
            } else if level_db.abs() > 1000.0 && freq > 0.0 {
                "the level is too large to be in dB"
            } else {
                points.push((freq * hz_per_unit, level_db));
                continue;
            };
            return Err(self.error_in(row, text, problem));
        }
        if linear_reference.is_some() {
            self.notes.push("The levels are linear, and were converted to dB.".into());
        }
        self.notes.extend(repeats_note(&mut points));
        let curve = Curve::new(points).map_err(FormatError::new)?;
        self.skip_rows(&gaps, text, "a value is missing");
        Ok(curve)
    }

    fn highest(&self, column: usize) -> f64 {
        self.columns[column].iter().copied().fold(0.0, f64::max)
    }

    pub fn hz_per_unit(&self, column: usize) -> f64 {
        let highest = self.highest(column);
        let lowest = self.columns[column].iter().copied().fold(f64::MAX, f64::min);
        // Cells that carry their own unit are in Hz by now.
        let is_in_khz = match self.headings[column].says_khz() {
            Some(says_khz) => says_khz && highest < 1000.0,
            None => highest <= 50.0 && lowest < 1.0,
        };
        if is_in_khz { 1000.0 } else { 1.0 }
    }

    pub fn error_in(&self, row: usize, text: &str, cause: &str) -> FormatError {
        match self.rows[row].line {
            0 => FormatError::new(format!("in point {}, {cause}", row + 1)),
            line => {
                let content = error::excerpt(text.split('\n').nth(line - 1).unwrap_or_default());
                FormatError::new(format!("{cause} ({content})")).at_line(line)
            }
        }
    }

    /// Whether two columns differ, apart from their level, by less than the first one varies.
    pub fn are_alike(&self, first: usize, second: usize) -> bool {
        let both =
            self.columns[first].iter().zip(&self.columns[second]).filter(|(a, b)| !a.is_nan() && !b.is_nan());
        let (levels, gaps): (Vec<f64>, Vec<f64>) = both.map(|(a, b)| (*a, a - b)).unzip();
        let spread = |values: &[f64]| {
            let centre = mean(values);
            rms(values.iter().map(|value| value - centre))
        };
        spread(&gaps) < 0.7 * spread(&levels)
    }

    /// Lists rows, given in rising order, as skipped.
    pub fn skip_rows(&mut self, rows: &[usize], text: &str, reason: &str) {
        let mut lines = numbered_lines(text);
        for &row in rows {
            let line = self.rows[row].line;
            if line == 0 {
                return self.notes.push(format!("Skipped {} of the points: {reason}.", rows.len()));
            }
            let content = lines.find(|&(number, _)| number == line).map_or("", |(_, content)| content);
            self.skipped.push(SkippedLine::new(line, content, reason));
        }
    }
}

/// The levels of a repeated frequency are averaged, which hides something only when they are far apart.
fn repeats_note(points: &mut [(f64, f64)]) -> Option<String> {
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let gap_of = |same: &[(f64, f64)]| {
        let levels_db = || same.iter().map(|&(_, level_db)| level_db);
        (levels_db().fold(f64::MIN, f64::max) - levels_db().fold(f64::MAX, f64::min), same[0].0)
    };
    let repeats = points.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1 && same[0].0 > 0.0);
    let (gap_db, freq_hz) = repeats.map(gap_of).max_by(|a, b| a.0.total_cmp(&b.0))?;
    (gap_db > NOTABLE_GAP_DB).then(|| {
        format!("Rows with the same frequency were averaged, though at {freq_hz} Hz they are {gap_db:.1} dB apart.")
    })
}

/// Whether the numbers never turn back. NaN is passed over.
pub(super) fn is_monotonic(values: &[f64]) -> bool {
    let numbers = || values.iter().filter(|value| !value.is_nan());
    numbers().is_sorted() || numbers().rev().is_sorted()
}
