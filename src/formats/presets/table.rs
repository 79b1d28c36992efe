//! Tables of bands, such as our own and those of AutoEq's pages. Without this reader their
//! frequencies and gains would pass for a measurement.

use super::apo_filter::{kind_of, leading_number};
use super::draft::Draft;
use crate::filter::{Band, BandKind, Channel};
use crate::formats::error::{FormatError, SkippedLine, excerpt};
use crate::formats::options::{ReadOptions, Stop};
use crate::formats::text::numbered_lines;
use crate::formats::{DecimalMark, number};

const SEPARATORS: [&str; 6] = ["|", "\t", ";", ",", "  ", " "];
const CHANNELS: [Channel; 5] = [Channel::All, Channel::Left, Channel::Right, Channel::Mid, Channel::Side];
const HEADING_WITHIN_LINES: usize = 40;
const MAX_LINE_BYTES: usize = 1000;
const MAX_LINES: usize = 2000;

struct Columns {
    separator: &'static str,
    width: usize,
    channel: Option<usize>,
    enabled: Option<usize>,
    kind: Option<usize>,
    freq: usize,
    gain: usize,
    q: usize,
}

fn cells(line: &str, separator: &str) -> Vec<String> {
    let line = line[..line.floor_char_boundary(MAX_LINE_BYTES)].replace('\u{a0}', " ");
    // Every other stretch between quotes is inside them, where a separator is part of the cell.
    let mut cells = vec![String::new()];
    for (index, stretch) in line.split('"').enumerate() {
        let mut pieces = stretch.splitn(if index % 2 == 0 { usize::MAX } else { 1 }, separator);
        let open = cells.pop().unwrap_or_default();
        cells.push(open + pieces.next().unwrap_or_default());
        cells.extend(pieces.map(str::to_owned));
    }
    let cells = cells.iter().map(|cell| cell.trim().to_owned());
    cells.filter(|cell| !(separator.starts_with(' ') && cell.is_empty())).collect()
}

fn columns(line: &str) -> Option<Columns> {
    let line = line.to_lowercase();
    SEPARATORS.into_iter().find_map(|separator| {
        let headings = cells(&line, separator);
        let find = |names: &[&str]| {
            headings.iter().position(|heading| {
                names.contains(&heading.split(['(', '[', ' ', '_']).next().unwrap_or_default())
            })
        };
        if headings.iter().any(|heading| heading.contains(|c: char| c.is_ascii_digit())) {
            return None;
        }
        Some(Columns {
            separator,
            width: headings.len(),
            channel: find(&["channel"]),
            enabled: find(&["enabled"]),
            kind: find(&["type"]),
            freq: find(&["fc", "freq", "frequency"])?,
            gain: find(&["gain"])?,
            q: find(&["q"])?,
        })
    })
}

/// Nothing when no line near the top heads columns of frequency, gain and Q.
pub(super) fn read(text: &str, options: &ReadOptions) -> Option<Result<Draft, Stop>> {
    let mut top = numbered_lines(text)
        .take(HEADING_WITHIN_LINES)
        .filter(|(_, line)| !line.starts_with(['*', '%']) && !line.starts_with("# "));
    let (heading_line, table) = top.find_map(|(number, line)| Some((number, columns(line)?)))?;
    if super::apo::has_filter_line(text) {
        return None;
    }
    if text.split('\n').nth(MAX_LINES).is_some() {
        return Some(Err(
            FormatError::new(format!("the table of bands has more than {MAX_LINES} lines")).into()
        ));
    }
    let needs_comma = |cell: &String| {
        number::parse(cell, DecimalMark::Point).is_none() && number::parse(cell, DecimalMark::Comma).is_some()
    };
    let has_commas =
        text.split('\n').skip(heading_line).any(|line| cells(line, table.separator).iter().any(needs_comma));
    let mark =
        options.decimal_mark.unwrap_or(if has_commas { DecimalMark::Comma } else { DecimalMark::Point });
    let (mut draft, mut is_past) = (Draft::default(), false);
    for (number, line) in numbered_lines(text).filter(|(_, line)| line.contains(char::is_alphanumeric)) {
        let outcome = if number <= heading_line {
            add_level(&mut draft, &line.to_lowercase().replace('\u{a0}', " "))
        } else if is_past || columns(line).is_some() {
            is_past = true;
            Err("only the first table is read".into())
        } else {
            table.add_row(&mut draft, line, mark)
        };
        if let Err(reason) = outcome {
            draft.skip(SkippedLine::new(number, line, reason));
        }
    }
    Some(Ok(draft))
}

/// "Preamp: -6 dB", "apply preamp of -6 dB", "Left gain: -1 dB" or "Right delay: 0.5 ms".
fn add_level(draft: &mut Draft, line: &str) -> Result<(), String> {
    let value_after = |label: &str| {
        let rest = line
            .split_once(label)?
            .1
            .trim_start_matches([':', ' ', '*'])
            .trim_start_matches("of")
            .replace(',', ".");
        leading_number(&rest).map(|(value, _)| value)
    };
    if let Some(gain_db) = value_after("preamp") {
        draft.add_gain(gain_db, Channel::All);
    }
    for (side, channel) in [("left", Channel::Left), ("right", Channel::Right)] {
        if let Some(gain_db) = value_after(&format!("{side} gain")) {
            draft.add_gain(gain_db, channel);
        }
        value_after(&format!("{side} delay"))
            .map_or(Ok(()), |delay_ms| draft.add_delay(delay_ms, channel))?;
    }
    Ok(())
}

impl Columns {
    fn add_row(&self, draft: &mut Draft, line: &str, mark: DecimalMark) -> Result<(), String> {
        let cells = cells(line, self.separator);
        if cells.iter().skip(self.width).any(|cell| !cell.is_empty()) {
            return Err("it has more cells than there are headings".into());
        }
        let cell = |column: usize| cells.get(column).map_or("", String::as_str);
        let number = |column: usize, name: &str| {
            number::parse(cell(column), mark).ok_or_else(|| format!("it has no {name}"))
        };
        if self.enabled.is_some_and(|column| cell(column).eq_ignore_ascii_case("false")) {
            return Err("the filter is switched off".into());
        }
        let freq_hz = number(self.freq, "frequency")?;
        let kind = self.kind.map_or(Ok(BandKind::Bell), |column| kind_named(cell(column)))?;
        let channel = self.channel.map_or(Some(Channel::All), |column| {
            CHANNELS.into_iter().find(|channel| channel.label().eq_ignore_ascii_case(cell(column)))
        });
        let gain_db = if kind.has_gain() { number(self.gain, "gain")? } else { 0.0 };
        let band =
            Band::new(kind, freq_hz, gain_db, number(self.q, "Q")?).map_err(|error| error.to_string())?;
        draft.add_bands([band], channel.ok_or("its channel is not Both, Left, Right, Mid or Side")?);
        Ok(())
    }
}

fn kind_named(name: &str) -> Result<BandKind, String> {
    let letters = |text: &str| text.to_lowercase().replace([' ', '-', '_'], "");
    let wanted = letters(name);
    let labelled = BandKind::ALL.iter().copied().find(|kind| letters(kind.label()) == wanted);
    let kind = labelled
        .or(wanted.starts_with("peak").then_some(BandKind::Bell))
        .or(kind_of(name))
        .or(kind_of(&name.to_uppercase()));
    kind.ok_or_else(|| format!("FitEQ has no band like \"{}\"", excerpt(name)))
}
