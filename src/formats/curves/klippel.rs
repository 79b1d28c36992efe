//! A Klippel export: a title, a row of names, a row of units, and a pair of columns for each named curve.

use super::dialect::{self, Separator};
use crate::curve::Curve;
use crate::formats::error::excerpt;
use crate::formats::text::{numbered_lines, plain_digits};
use crate::formats::{DecimalMark, FormatError, number};

/// The program writes tabs, and a spreadsheet saves them as one of the others.
const SEPARATORS: [Separator; 3] = [Separator::Char(b'\t'), Separator::Char(b';'), Separator::Char(b',')];
/// The row of units comes within so many lines of text.
const HEADING_LINES: usize = 12;

/// A file that has been recognised by its headings. Its numbers are yet to be read.
#[derive(Debug, Clone, PartialEq)]
pub struct KlippelExport {
    pub title: String,
    /// The line with the curves' names, from 1.
    pub names_line: usize,
    names: Vec<String>,
    /// Each with its line.
    units: (usize, Vec<String>),
    rows: Vec<(usize, Vec<String>)>,
}

impl KlippelExport {
    /// Nothing, if the text is of another kind.
    pub fn recognise(text: &str) -> Option<Self> {
        let text = plain_digits(text);
        SEPARATORS.into_iter().find_map(|separator| Self::split_by(separator, &text))
    }

    fn split_by(separator: Separator, text: &str) -> Option<Self> {
        let cells_of = |(number, line): (usize, &str)| {
            let mut cells = Vec::new();
            separator.split(line, &mut cells);
            (number, Vec::from_iter(cells.into_iter().map(String::from)))
        };
        let lines = numbered_lines(text).filter(|(_, line)| dialect::comment(line).is_none());
        let mut rows = lines.map(cells_of).filter(|(_, cells)| !cells.is_empty());

        let mut headings = Vec::new();
        let units = loop {
            match rows.next()? {
                row if is_row_of_units(&row.1) => break row,
                row if headings.len() < HEADING_LINES => headings.push(row),
                _ => return None,
            }
        };
        let (names_line, names) = headings.pop()?;
        let title = headings.pop().map(|(_, cells)| cells[0].clone()).unwrap_or_default();
        // Each name stands over its pair of columns.
        let has_pairs = names.iter().skip(1).step_by(2).all(String::is_empty);
        let names = names.into_iter().step_by(2).collect();
        has_pairs.then(|| Self { title, names_line, names, units, rows: rows.collect() })
    }

    /// Each with its name.
    pub fn curves(&self) -> Result<Vec<(String, Curve)>, FormatError> {
        let (units_line, units) = &self.units;
        if units.len() != 2 * self.names.len() {
            let cause =
                format!("{} curves are named, but there are {} columns", self.names.len(), units.len());
            return Err(FormatError::new(cause).at_line(self.names_line));
        }
        if let Some(unit) = units.iter().skip(1).step_by(2).find(|unit| !unit.to_lowercase().contains("db")) {
            let cause = format!("the column \"{}\" is not a level in dB", excerpt(unit));
            return Err(FormatError::new(cause).at_line(*units_line));
        }
        if let Some((line, cells)) = self.rows.iter().find(|(_, cells)| cells.len() != units.len()) {
            let cause = format!(
                "the row has {} cells, and the headings {}; export the file again",
                cells.len(),
                units.len()
            );
            return Err(FormatError::new(cause).at_line(*line));
        }
        // The program groups thousands, so only the levels show which mark is the decimal one.
        let mut levels = self.rows.iter().flat_map(|(_, cells)| cells.iter().skip(1).step_by(2));
        let mark =
            if levels.any(|level| level.contains(',')) { DecimalMark::Comma } else { DecimalMark::Point };
        let named = |(index, name): (usize, &String)| Ok((name.clone(), self.curve(index, mark)?));
        self.names.iter().enumerate().map(named).collect()
    }

    fn curve(&self, index: usize, mark: DecimalMark) -> Result<Curve, FormatError> {
        let name = excerpt(&self.names[index]);
        let mut points: Vec<(f64, f64)> = Vec::new();
        for (line, cells) in &self.rows {
            let fault = |cause: String| FormatError::new(cause).at_line(*line);
            let value = |cell: &str| {
                number::parse(cell, mark).ok_or_else(|| {
                    fault(format!("\"{}\" in the curve \"{name}\" is not a number", excerpt(cell)))
                })
            };
            let (freq_hz, level_db) = (value(&cells[2 * index])?, value(&cells[2 * index + 1])?);
            if points.last().is_some_and(|&(last_hz, _)| last_hz > freq_hz) {
                return Err(fault(format!(
                    "the frequencies of the curve \"{name}\" fall here, and must rise"
                )));
            }
            points.push((freq_hz, level_db));
        }
        Curve::new(points).map_err(|error| FormatError::new(format!("in \"{name}\", {error}")))
    }
}

fn is_row_of_units(cells: &[String]) -> bool {
    cells.len() >= 2 && cells.iter().step_by(2).all(|cell| cell.to_lowercase().starts_with("freq"))
}
