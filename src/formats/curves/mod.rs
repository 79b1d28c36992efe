//! Frequency responses. Text and JSON both become a [`Table`], from which the curves are picked.

mod blocks;
mod columns;
mod dialect;
mod headings;
mod json;
mod meaning;
mod rows;
mod title;

use serde_json::Value;

use super::error::{self, FormatError, SkippedLine};
use super::open::Source;
use super::options::{ReadOptions, Stop};
use crate::curve::Curve;
use crate::curve::average::median;
use crate::filter::Channel;
use crate::fit::Measurement;
use columns::Pick;
use headings::Heading;
use title::{Claim, Title};

/// A microphone is never this far from flat over most of its range.
const MAX_CALIBRATION_DB: f64 = 20.0;
const MAY_BE_CALIBRATION: &str = "The header mentions a calibration and the levels are near 0 dB. \
    The file was taken for a measurement; if it is the microphone's calibration, open it as that.";

/// The curves of one file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct CurveFile {
    /// One, or left and then right. Each is named after the file.
    pub measurements: Vec<Measurement>,
    /// The target that an AutoEq results file brings.
    pub target: Option<Measurement>,
    /// Whether the file says that it is a microphone's calibration, and its levels agree.
    pub is_calibration: bool,
    /// What the user should know about how it was read, in whole sentences.
    pub notes: Vec<String>,
    pub skipped: Vec<SkippedLine>,
}

impl CurveFile {
    /// The notes and then the skipped lines, for showing.
    pub fn messages(&self) -> Vec<String> {
        error::messages(&self.notes, &self.skipped)
    }

    /// The file as one target, with messages: its own target if it has one, or the mean of its sides.
    pub fn into_target(mut self) -> Result<(Measurement, Vec<String>), FormatError> {
        let target = match (self.target.take(), self.measurements.as_slice()) {
            (Some(target), _) => {
                self.notes.push("The target is the file's target column, not its raw one.".into());
                target
            }
            (None, [only]) => only.clone(),
            (None, [left, right, ..]) => {
                self.notes.push("The target is the mean of the file's two channels.".into());
                let mean = |(freq_hz, level_db): (f64, f64)| {
                    (freq_hz, level_db.midpoint(right.curve().level_at(freq_hz)))
                };
                Measurement::new(
                    &left.name,
                    Curve::new(left.curve().points().map(mean)).map_err(FormatError::new)?,
                )
            }
            (None, []) => return Err(FormatError::new("the file has no curve")),
        };
        Ok((target, self.messages()))
    }

    /// The file as a microphone's calibration, unless its levels show that it is something else.
    pub fn into_calibration(self) -> Result<Curve, FormatError> {
        self.calibration().cloned()
    }

    /// The messages that still matter once the file is known to be a calibration.
    pub(super) fn calibration_messages(&self) -> Vec<String> {
        self.messages().into_iter().filter(|message| message != MAY_BE_CALIBRATION).collect()
    }

    fn calibration(&self) -> Result<&Curve, FormatError> {
        let [only] = self.measurements.as_slice() else {
            return Err(FormatError::new("a microphone calibration has one curve, and this file has two"));
        };
        match median(only.curve().levels_db()) {
            level_db if level_db.abs() <= MAX_CALIBRATION_DB => Ok(only.curve()),
            level_db => Err(FormatError::new(format!(
                "the levels are around {level_db:.0} dB, so this is no microphone calibration, which stays near 0 dB"
            ))),
        }
    }
}

/// Numbers in columns, before any meaning is given to them.
#[derive(Default)]
struct Table {
    headings: Vec<Heading>,
    /// A cell with no number holds NaN.
    columns: Vec<Vec<f64>>,
    rows: Vec<Row>,
    /// Cells that hold something other than a number or a blank, as (row, column).
    spoilt: Vec<(usize, usize)>,
    notes: Vec<String>,
    skipped: Vec<SkippedLine>,
}

#[derive(Clone, Copy)]
struct Row {
    /// The line of a text file, or 0 in JSON.
    line: usize,
    gap_before: Gap,
}

/// What lies between a row and the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Blank,
    Text,
    Headings,
}

pub(super) fn from_text(text: &str, source: Source, options: &ReadOptions) -> Result<CurveFile, Stop> {
    curves_of(rows::read(text, options)?, text, source, options)
}

pub(super) fn from_json(json: &Value, source: Source, options: &ReadOptions) -> Result<CurveFile, Stop> {
    curves_of(json::read(json, options)?, "", source, options)
}

fn curves_of(mut table: Table, text: &str, source: Source, options: &ReadOptions) -> Result<CurveFile, Stop> {
    let title = Title::above(table.rows.first().map_or(0, |row| row.line), text);
    let plan =
        columns::choose(&mut table, source.has_extension(&["zma"]) || title.says_impedance(), options)?;
    blocks::keep_one(&mut table, plan.curves[0].0.freq, text, options)?;
    let mut measurements = Vec::new();
    for (pick, channel) in plan.curves {
        let name = match (&plan.name, channel) {
            (Some(column), _) => format!("{} ({column})", source.name()),
            (None, Channel::All) => source.name(),
            (None, side) => format!("{} ({})", source.name(), side.label().to_lowercase()),
        };
        measurements.push(Measurement::new(name, table.curve(pick, text)?).on(channel));
    }
    let target = plan.target.map(|pick| table.curve(pick, text)).transpose()?;
    let target = target.map(|curve| Measurement::new(format!("{} target", source.name()), curve));
    table.skipped.sort_by_key(|skipped| skipped.line);
    table.skipped.dedup_by_key(|skipped| skipped.line);
    table.notes.dedup();
    let mut file =
        CurveFile { measurements, target, is_calibration: false, notes: table.notes, skipped: table.skipped };
    let claim = if source.has_extension(&["cal", "mic"]) { Claim::Declared } else { title.calibration() };
    match claim {
        Claim::Declared => file.is_calibration = file.calibration().is_ok(),
        Claim::Mentioned if file.calibration().is_ok() => file.notes.push(MAY_BE_CALIBRATION.into()),
        _ => {}
    }
    Ok(file)
}

impl Table {
    fn curve(&mut self, pick: Pick, text: &str) -> Result<Curve, FormatError> {
        let is_picked = |&&(_, column): &&(usize, usize)| column == pick.freq || column == pick.level;
        if let Some(&(row, column)) = self.spoilt.iter().find(is_picked) {
            let what = if column == pick.freq { "frequency" } else { "level" };
            return Err(self.error_in(row, text, &format!("the {what} is not a number")));
        }
        let hz_per_unit = self.hz_per_unit(pick.freq);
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
        let curve = Curve::new(points).map_err(FormatError::new)?;
        self.skip_rows(&gaps, text, "a value is missing");
        Ok(curve)
    }

    fn hz_per_unit(&mut self, column: usize) -> f64 {
        let highest = self.columns[column].iter().copied().fold(0.0, f64::max);
        let lowest = self.columns[column].iter().copied().fold(f64::MAX, f64::min);
        // Cells that carry their own unit are in Hz by now.
        let is_in_khz = match self.headings[column].says_khz() {
            Some(says_khz) => says_khz && highest < 1000.0,
            None if highest <= 50.0 && lowest < 1.0 => {
                self.notes.push(format!("The frequencies end at {highest}, so they were read as kHz."));
                true
            }
            None => false,
        };
        if is_in_khz { 1000.0 } else { 1.0 }
    }

    fn error_in(&self, row: usize, text: &str, cause: &str) -> FormatError {
        match self.rows[row].line {
            0 => FormatError::new(format!("in point {}, {cause}", row + 1)),
            line => {
                let content = error::excerpt(text.split('\n').nth(line - 1).unwrap_or_default());
                FormatError::new(format!("{cause} ({content})")).at_line(line)
            }
        }
    }

    /// Lists rows, given in rising order, as skipped.
    fn skip_rows(&mut self, rows: &[usize], text: &str, reason: &str) {
        let mut lines = super::text::numbered_lines(text);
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

/// Whether the numbers never turn back. NaN is passed over.
fn is_monotonic(values: &[f64]) -> bool {
    let numbers = || values.iter().filter(|value| !value.is_nan());
    numbers().is_sorted() || numbers().rev().is_sorted()
}
