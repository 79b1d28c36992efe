//! Tables of bands, such as our own and those of AutoEq's pages. Without this reader their
//! frequencies and gains would pass for a measurement.

mod cells;
mod columns;
mod levels;
mod numbers;

use super::apo_filter::{Filter, Width, usual_width};
use super::builder::{PresetBuilder, Skip};
use super::rew::{self, Shape};
use crate::filter::{Band, BandKind, Channel};
use crate::formats::DecimalMark;
use crate::formats::error::{FormatError, excerpt};
use crate::formats::number::is_missing;
use crate::formats::options::{ReadOptions, Stop};
use crate::formats::text::numbered_lines;
use columns::{Columns, Role};
use levels::Levels;

const HEADING_WITHIN_LINES: usize = 40;
const MAX_LINES: usize = 2000;

/// Nothing when no line near the top heads columns of frequency, gain and Q.
pub(super) fn read(text: &str, options: &ReadOptions) -> Option<Result<PresetBuilder, Stop>> {
    let mut top = numbered_lines(text)
        .take(HEADING_WITHIN_LINES)
        .filter(|(_, line)| !line.starts_with(['*', '%']) && !line.starts_with("# "));
    let (heading_line, columns) = top.find_map(|(number, line)| {
        let below = text.split('\n').skip(number).take(HEADING_WITHIN_LINES);
        Some((number, Columns::headed_by(line, below)?))
    })?;
    (!super::apo::has_filter_line(text)).then(|| read_table(text, heading_line, columns, options))
}

fn read_table(
    text: &str,
    heading_line: usize,
    mut columns: Columns,
    options: &ReadOptions,
) -> Result<PresetBuilder, Stop> {
    if text.split('\n').nth(MAX_LINES).is_some() {
        return Err(FormatError::new(format!("the table of bands has more than {MAX_LINES} lines")).into());
    }
    let lines = || numbered_lines(text).filter(|(_, line)| line.contains(char::is_alphanumeric));
    let below = || lines().filter(|&(number, _)| number > heading_line);
    let heads_bands = |line: &str| Columns::headed_by(line, std::iter::empty()).is_some();
    let next_table = below().find(|(_, line)| heads_bands(line) || columns.are_replaced_by(line));
    // A second table of bands is another choice. Other headings, as above REW's crossovers, go on with this one.
    let is_continued = next_table.is_some_and(|(_, line)| !heads_bands(line));
    let is_past = |number: usize| next_table.is_some_and(|(start, _)| number >= start);
    let rows: Vec<Vec<String>> = below()
        .filter(|&(number, line)| !is_past(number) && !levels::starts_with_preamp(line))
        .map(|(_, line)| columns.cells(line))
        .filter(|row| columns.is_row(row))
        .collect();

    let (mut builder, mut levels) = (PresetBuilder::default(), Levels::default());
    let notes = columns.settle(&rows).map_err(|cause| FormatError::new(cause).at_line(heading_line))?;
    notes.into_iter().for_each(|note| builder.note(note));
    let mark = numbers::frequency_mark(&columns, &rows, options, &mut builder)?;
    for (number, line) in lines().filter(|&(number, _)| number != heading_line) {
        let row = columns.cells(line);
        // Between two tables, a preamp belongs to the second.
        let is_level =
            levels::starts_with_preamp(line) || (!columns.is_row(&row) && levels::is_mentioned(line));
        let outcome = if number < heading_line || (is_level && next_table.is_none()) {
            levels.read(line, &mut builder).map_err(Skip::Harmless)
        } else if is_past(number) && is_continued && line.contains(char::is_numeric) && !line.contains("None")
        {
            Err("FitEQ does not read the columns above it".into())
        } else if is_past(number) {
            Err(Skip::Harmless("only the first table is read".into()))
        } else {
            add_row(&mut builder, &columns, &row, mark, options)
        };
        if let Err(skip) = outcome {
            builder.skip_line(number, line, skip);
        }
    }
    levels.finish(&mut builder);
    Ok(builder)
}

fn add_row(
    builder: &mut PresetBuilder,
    columns: &Columns,
    row: &[String],
    mark: DecimalMark,
    options: &ReadOptions,
) -> Result<(), Skip> {
    if columns.overflows(row) {
        return Err("it has more cells than there are headings".into());
    }
    let cell = |role| columns.cell(row, role);
    let number = |role, name: &str| cell(role).and_then(cells::small).ok_or(format!("it has no {name}"));
    // REW lists its empty places too.
    if columns.is_from_rew() && cell(Role::Kind) == Some("None") {
        return Ok(());
    }
    let Some(freq_hz) = numbers::frequency_hz(columns, row, mark) else {
        let reason = "it has no frequency".to_owned();
        let is_prose = cell(Role::Gain).and_then(cells::small).is_none();
        return Err(if is_prose { Skip::Harmless(reason) } else { Skip::Lost(reason) });
    };
    let switch =
        |cell: &str| cells::switch(cell).ok_or(format!("\"{}\" is neither on nor off", excerpt(cell)));
    if cell(Role::Enabled).map(switch).transpose()? == Some(false)
        || cell(Role::Bypassed).filter(|cell| !cell.is_empty()).map(switch).transpose()? == Some(true)
    {
        return Err(Skip::switched_off());
    }
    let kind = cell(Role::Kind).map_or(Ok(BandKind::Bell), |name| {
        cells::kind(name).ok_or(format!("FitEQ has no band like \"{}\"", excerpt(name)))
    })?;
    let channel = cell(Role::Channel).map_or(Some(Channel::All), cells::channel);
    let gain_db = if kind.has_gain() { number(Role::Gain, "gain")? } else { 0.0 };
    if !kind.has_gain()
        && cell(Role::Gain).is_some_and(|cell| {
            cell.contains(char::is_alphabetic) && cells::small(cell).is_none() && !is_missing(cell)
        })
    {
        return Err("its gain is a word, so its cells may be under the wrong headings".into());
    }
    let given_width = match cell(Role::Q) {
        Some(_) => number(Role::Q, "Q").map(Width::Q),
        None => number(Role::Bandwidth, "bandwidth").map(Width::Octaves),
    };
    let filter =
        |width, is_corner| Filter { kind, freq_hz, gain_db, width, is_corner }.band(options.rate_hz());
    let band = match cell(Role::Kind).and_then(rew::type_named) {
        Some((_, Shape::FirstOrder)) => {
            Band::first_order_pass(kind, freq_hz).map_err(|error| error.to_string())?
        }
        Some((_, Shape::FromCorner(slope))) => filter(Width::Slope(slope), true)?,
        _ if columns.is_from_rew() => {
            filter(given_width.or_else(|cause| usual_width(kind).ok_or(cause))?, false)?
        }
        _ => filter(given_width?, false)?,
    };
    builder.add_bands([band], channel.ok_or("its channel is not Both, Left, Right, Mid or Side")?);
    Ok(())
}
