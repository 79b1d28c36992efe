//! A Klippel export: a title, a row of names, a row of units, and a pair of columns for each named curve.

use super::error::excerpt;
use super::text::{numbered_lines, plain_digits};
use super::{DecimalMark, FormatError, number};
use crate::curve::Curve;

#[derive(Debug, Clone, PartialEq)]
pub struct KlippelExport {
    pub title: String,
    /// The line with the curves' names, from 1.
    pub names_line: usize,
    pub curves: Vec<(String, Curve)>,
}

fn cells(line: &str) -> Vec<&str> {
    line.split('\t').map(|cell| cell.trim().trim_matches('"').trim()).collect()
}

/// Nothing, if the text is of another kind.
pub fn parse(text: &str) -> Option<Result<KlippelExport, FormatError>> {
    let text = plain_digits(text);
    let is_content =
        |(_, line): &(usize, &str)| !line.trim().is_empty() && !line.trim_start().starts_with('#');
    let mut lines = numbered_lines(&text).filter(is_content);
    let ((_, title), (names_line, names), (_, units)) = (lines.next()?, lines.next()?, lines.next()?);
    let (title, names) = (cells(title)[0], cells(names));
    let count = names.iter().rposition(|name| !name.is_empty())? / 2 + 1;
    let has_pairs = names.iter().enumerate().all(|(index, name)| index % 2 == 0 || name.is_empty());
    if !has_pairs || !cells(units)[0].to_lowercase().starts_with("frequency") {
        return None;
    }
    let rows = Vec::from_iter(lines.map(|(number, line)| (number, cells(line))));
    // The program groups thousands, so only the levels show which mark is the decimal one.
    let has_commas = rows.iter().any(|(_, row)| row.get(1).is_some_and(|level| level.contains(',')));
    let mark = if has_commas { DecimalMark::Comma } else { DecimalMark::Point };
    let curve =
        |index: usize| Ok((names[2 * index].to_owned(), column(&rows, index, names[2 * index], mark)?));
    let curves = (0..count).map(curve).collect::<Result<_, _>>();
    Some(curves.map(|curves| KlippelExport { title: title.into(), names_line, curves }))
}

fn column(
    rows: &[(usize, Vec<&str>)],
    index: usize,
    name: &str,
    mark: DecimalMark,
) -> Result<Curve, FormatError> {
    let (mut points, name) = (Vec::<(f64, f64)>::new(), excerpt(name));
    for (line, row) in rows {
        let fault = |cause: String| FormatError::new(cause).at_line(*line);
        let value = |cell: Option<&&str>| match cell.filter(|cell| !cell.is_empty()) {
            Some(cell) => number::parse(cell, mark).ok_or_else(|| {
                fault(format!("\"{}\" in the curve \"{name}\" is not a number", excerpt(cell)))
            }),
            None => Err(fault(format!("the row ends before the curve \"{name}\"; export the file again"))),
        };
        let point = (value(row.get(2 * index))?, value(row.get(2 * index + 1))?);
        if points.last().is_some_and(|last| last.0 > point.0) {
            return Err(fault(format!("the frequencies of the curve \"{name}\" fall here, and must rise")));
        }
        points.push(point);
    }
    Curve::new(points).map_err(|error| FormatError::new(format!("in \"{name}\", {error}")))
}
