//! A text file's rows of numbers, apart from its titles, comments and footer.

use super::dialect::{self, Dialect, Separator};
use super::headings;
use super::table::{Gap, Row, Table, is_monotonic};
use crate::formats::error::{FormatError, SkippedLine, excerpt};
use crate::formats::options::{Choice, ReadOptions, Stop};
use crate::formats::text::numbered_lines;
use crate::formats::{DecimalMark, number};

/// Bounds the memory that a file of uneven rows can take: 8 bytes for each.
const MAX_TABLE_CELLS: usize = 40_000_000;

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Table, Stop> {
    let sample = dialect::sample(text);
    let mut dialects =
        dialect::detect(&sample, &Separator::DETECTED, &[DecimalMark::Point, DecimalMark::Comma]);
    if dialects.first().is_some_and(|dialect| commas_may_do_both_jobs(dialect, &sample, text)) {
        match options.decimal_mark {
            Some(DecimalMark::Point) => {}
            Some(DecimalMark::Comma) => {
                dialects = dialect::detect(&sample, &[Separator::EveryOtherComma], &[DecimalMark::Comma]);
            }
            None => {
                return Err(ask_for_mark(
                    "commas may be both separators and decimal marks",
                    sample[sample.len() / 2],
                    options,
                ));
            }
        }
    } else if let Some(mark) = options.decimal_mark {
        let separator: Vec<_> = dialects.iter().map(|dialect| dialect.separator).take(1).collect();
        dialects = dialect::detect(&sample, &separator, &[mark]);
    }
    match dialects[..] {
        [] => Err(no_rows(text).into()),
        [only] => Ok(parse(text, only)?),
        [point, comma, ..] => choose_mark(text, &sample, point, comma, options),
    }
}

fn no_rows(text: &str) -> FormatError {
    let start = text.chars().take(500).collect::<String>().to_lowercase();
    FormatError::new(if start.contains("impulse response") {
        "this is an impulse response as text. Export it as WAV, or export its frequency response"
    } else {
        "no line has a frequency and a level, and none is an EQ filter: this is neither a measurement nor a preset"
    })
}

/// "20,5,75,3" is four whole numbers, or 20.5 and 75.3.
fn commas_may_do_both_jobs(dialect: &Dialect, sample: &[&str], text: &str) -> bool {
    let is_whole = |cell: &&str| cell.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    let is_row = |line: &str| line.starts_with(|c: char| c.is_ascii_digit());
    let could_be_pairs = |line: &&str| {
        let cells: Vec<_> = line.trim().split(',').collect();
        cells.iter().all(is_whole) && !cells.get(1).is_some_and(|fraction| fraction.starts_with('-'))
    };
    let heading = text.split('\n').take_while(|line| !is_row(line)).filter(|line| line.contains(',')).last();
    let heading_width = heading.map(|line| line.split(',').count());
    dialect.separator == Separator::Char(b',')
        && heading_width.map_or(dialect.width >= 4, |width| width < dialect.width)
        && sample.iter().any(|line| is_row(line))
        && sample.iter().filter(|line| is_row(line)).all(could_be_pairs)
}

/// Both marks give numbers, as in "1,000": takes the one reading that is a sensible curve.
fn choose_mark(
    text: &str,
    sample: &[&str],
    point: Dialect,
    comma: Dialect,
    options: &ReadOptions,
) -> Result<Table, Stop> {
    let (with_point, with_comma) = match (parse(text, point), parse(text, comma)) {
        (Ok(with_point), Ok(with_comma)) => (with_point, with_comma),
        (with_point, with_comma) => return Ok(with_point.or_else(|error| with_comma.or(Err(error)))?),
    };
    let merit = |table: &Table, [freq, level]: [usize; 2]| {
        let highest =
            |column: usize| table.columns[column].iter().fold(0.0, |top: f64, value| top.max(value.abs()));
        let is_sensible = highest(level) <= 1000.0 && highest(freq) <= 1e6;
        (
            table.rows.len() - table.non_numbers.len().min(table.rows.len()),
            is_sensible,
            is_monotonic(&table.columns[freq]),
        )
    };
    let (point_merit, comma_merit) =
        (merit(&with_point, point.key_columns), merit(&with_comma, comma.key_columns));
    let mut cells = Vec::new();
    let in_doubt = sample.iter().find(|line| {
        point.separator.split(line, &mut cells);
        cells.iter().any(|cell| cell.contains(',') && number::parse(cell, DecimalMark::Point).is_some())
    });
    match in_doubt {
        Some(line) if point_merit == comma_merit => {
            Err(ask_for_mark("a comma may mark decimals or thousands", line, options))
        }
        _ if comma_merit > point_merit => Ok(with_comma),
        _ => Ok(with_point),
    }
}

fn ask_for_mark(doubt: &str, line: &str, options: &ReadOptions) -> Stop {
    let answers = [
        ("Commas are decimal marks", DecimalMark::Comma),
        ("Commas are not decimal marks", DecimalMark::Point),
    ];
    let answers =
        answers.map(|(label, mark)| options.answer(label, |options| options.decimal_mark = Some(mark)));
    Choice::new(format!("in rows such as \"{}\", {doubt}", excerpt(line)), answers).into()
}

/// Reads a file line by line into a table.
struct Reader<'a> {
    dialect: Dialect,
    table: Table,
    gap: Gap,
    /// The text since the last row, newest last.
    recent: Vec<&'a str>,
    /// The headings of the longest run of rows so far, and that run's length.
    best_headings: (Vec<&'a str>, usize),
    current_headings: (Vec<&'a str>, usize),
    /// Lines with a level but no usable frequency. They are faults if more rows follow, else a footer.
    doubtful: Vec<(usize, &'a str)>,
}

fn parse(text: &str, dialect: Dialect) -> Result<Table, FormatError> {
    let mut reader = Reader {
        dialect,
        table: Table { columns: vec![Vec::new(); dialect.width], ..Table::default() },
        gap: Gap::None,
        recent: Vec::new(),
        best_headings: Default::default(),
        current_headings: Default::default(),
        doubtful: Vec::new(),
    };
    let (mut cells, mut values) = (Vec::new(), Vec::new());
    for (number, line) in numbered_lines(text) {
        let comment = dialect::comment(line);
        dialect.separator.split(comment.unwrap_or(line), &mut cells);
        values.clear();
        values.extend(cells.iter().map(|cell| number::parse(cell, dialect.mark)));
        if comment.is_some() {
            // Numbers alone, such as a microphone's "*1000Hz -38.6", head no columns.
            let is_only_numbers = values.len() > 1 && values.iter().all(Option::is_some);
            reader.add_text(if is_only_numbers { "" } else { line });
            continue;
        }
        reader.add_line(number, line, &cells, &values).map_err(|error| match error.line {
            Some(_) => error,
            None => error.at_line(number),
        })?;
    }
    Ok(reader.finish())
}

impl<'a> Reader<'a> {
    fn add_line(
        &mut self,
        number: usize,
        line: &'a str,
        cells: &[&str],
        values: &[Option<f64>],
    ) -> Result<(), FormatError> {
        let has_number = |column: usize| values.get(column).is_some_and(Option::is_some);
        let is_missing = |column: usize| cells.get(column).is_none_or(|cell| number::is_missing(cell));
        let [first, second] = self.dialect.key_columns;
        let is_in_table =
            self.gap == Gap::Headings || (!self.table.rows.is_empty() && self.gap <= Gap::Blank);
        let is_row = (has_number(first) && has_number(second))
            || (is_in_table
                && (has_number(first) || (is_missing(first) && values.iter().any(Option::is_some))));
        // With no heading above it, a first row that lacks its frequency looks like a title.
        let may_be_first =
            self.table.rows.is_empty() && cells.len() == self.dialect.width && has_number(second);
        // The same goes for one that lacks its level.
        let has_only_gaps = (0..cells.len()).all(|column| has_number(column) || is_missing(column));
        let is_first_with_gaps = self.table.rows.is_empty()
            && cells.len() == self.dialect.width
            && has_number(first)
            && has_only_gaps;
        if is_row || is_first_with_gaps || (may_be_first && is_missing(first)) {
            return self.add_row(number, line, cells, values);
        }
        let has_digit = |cell: &&str| cell.contains(|c: char| c.is_ascii_digit());
        let starts_as_number = line.trim_start().starts_with(|c: char| c.is_ascii_digit());
        if cells.is_empty() {
            self.gap = self.gap.max(Gap::Blank);
        } else if is_in_table
            && (starts_as_number || (has_number(second) && cells.get(first).is_some_and(has_digit)))
        {
            self.doubtful.push((number, line));
        } else if is_in_table && has_number(second) && self.gap != Gap::Headings {
            self.doubtful.push((number, line));
            self.recent.push(line);
        } else {
            if may_be_first {
                self.doubtful = vec![(number, line)];
            }
            self.add_text(line);
        }
        Ok(())
    }

    fn add_text(&mut self, line: &'a str) {
        if self.recent.len() >= 2 * headings::MAX_LINES {
            self.recent.drain(..headings::MAX_LINES);
        }
        self.recent.push(line);
        let gap = if headings::names_columns(line) { Gap::Headings } else { Gap::Text };
        self.gap = self.gap.max(gap);
    }

    fn add_row(
        &mut self,
        number: usize,
        line: &str,
        cells: &[&str],
        values: &[Option<f64>],
    ) -> Result<(), FormatError> {
        if self.gap >= Gap::Text && !self.table.rows.is_empty() {
            self.list_doubtful();
        } else if let Some(&(line, content)) = self.doubtful.first().filter(|_| !self.table.rows.is_empty()) {
            let cause = format!("this row is not numbers like the rows around it ({})", excerpt(content));
            return Err(FormatError::new(cause).at_line(line));
        }
        self.list_doubtful();
        self.check_commas(line, cells)?;
        if (self.table.rows.len() + 1) * self.dialect.width > MAX_TABLE_CELLS {
            return Err(FormatError::new(format!("the table has more than {MAX_TABLE_CELLS} cells")));
        }
        if self.gap == Gap::Headings || self.table.rows.is_empty() {
            self.close_run();
            self.current_headings = (self.recent.clone(), 0);
        }
        self.recent.clear();
        self.current_headings.1 += 1;
        for (index, column) in self.table.columns.iter_mut().enumerate() {
            let value = values.get(index).copied().flatten();
            if value.is_none() && cells.get(index).is_some_and(|cell| !number::is_missing(cell)) {
                self.table.non_numbers.push((self.table.rows.len(), index));
            }
            column.push(value.unwrap_or(f64::NAN));
        }
        self.table.rows.push(Row { line: number, gap_before: std::mem::replace(&mut self.gap, Gap::None) });
        Ok(())
    }

    /// Unquoted, "1,034.9,75.2" would pass for 1 Hz and 34.9 dB.
    fn check_commas(&self, line: &str, cells: &[&str]) -> Result<(), FormatError> {
        let digits = |cell: &str| cell.bytes().take_while(u8::is_ascii_digit).count();
        let previous_freq = self.table.columns[0].last().copied().unwrap_or(0.0);
        let is_split = match (self.dialect.separator, cells) {
            (Separator::Char(b','), [thousands, rest, _, ..]) => {
                let is_whole = (1..=2).contains(&thousands.len()) && digits(thousands) == thousands.len();
                is_whole
                    && digits(rest) == 3
                    && (previous_freq >= 100.0 || cells.len() > self.dialect.width)
                    && self
                        .table
                        .columns
                        .get(cells.len() - 1)
                        .is_none_or(|last| last.last().is_some_and(|v| v.is_nan()))
            }
            (Separator::EveryOtherComma, _) => cells.iter().any(|cell| !cell.contains(',')),
            _ => false,
        };
        if is_split {
            let cause =
                "commas are both separators and part of the numbers. Save the file with tabs or semicolons";
            return Err(FormatError::new(format!("{cause} ({})", excerpt(line))));
        }
        Ok(())
    }

    fn list_doubtful(&mut self) {
        let looks_like_row = |line: &str| {
            let mut cells = Vec::new();
            self.dialect.separator.split(line, &mut cells);
            cells.first().is_some_and(|cell| cell.contains(|c: char| c.is_ascii_digit()))
        };
        let lines = self.doubtful.drain(..).filter(|(_, line)| looks_like_row(line));
        let skipped =
            lines.map(|(number, line)| SkippedLine::new(number, line, "it is not a row of numbers"));
        self.table.skipped.extend(skipped);
    }

    fn close_run(&mut self) {
        if self.current_headings.1 > self.best_headings.1 {
            self.best_headings = std::mem::take(&mut self.current_headings);
        }
    }

    fn finish(mut self) -> Table {
        self.list_doubtful();
        self.close_run();
        self.table.headings = headings::read(&self.best_headings.0, self.dialect);
        self.table
    }
}
