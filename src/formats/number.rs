//! Numbers as people and spreadsheets write them.

use super::DecimalMark;

/// No real number is longer, and the limit keeps odd input cheap.
const MAX_CHARS: usize = 64;
/// Longer units come first.
const UNITS: [(&str, f64); 9] = [
    ("db spl", 1.0),
    ("dbspl", 1.0),
    ("dbfs", 1.0),
    ("khz", 1000.0),
    ("dbr", 1.0),
    ("deg", 1.0),
    ("hz", 1.0),
    ("db", 1.0),
    ("k", 1000.0),
];

/// One cell's finite number. It may have a unit, thousands marks, or an accountant's minus.
pub(super) fn parse(cell: &str, mark: DecimalMark) -> Option<f64> {
    if mark == DecimalMark::Point
        && let Ok(value) = cell.parse::<f64>()
    {
        return value.is_finite().then_some(value);
    }
    if cell.len() > MAX_CHARS || !cell.bytes().any(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // Spreadsheets keep a number as text with an apostrophe before it.
    let (digits, factor) = without_unit(cell.trim_matches(['\'', '°']));
    let negated =
        digits.strip_prefix('(').and_then(|inner| inner.strip_suffix(')')).or(digits.strip_suffix('-'));
    let (sign, digits) = match (negated, digits.strip_prefix('-')) {
        (Some(digits), _) | (None, Some(digits)) => (-1.0, digits),
        (None, None) => (1.0, digits.strip_prefix('+').unwrap_or(digits)),
    };
    Some(sign * unsigned(digits, mark)? * factor).filter(|value| value.is_finite())
}

fn without_unit(cell: &str) -> (&str, f64) {
    let found = UNITS.iter().find_map(|&(unit, factor)| {
        let (digits, end) = cell.split_at_checked(cell.len().checked_sub(unit.len())?)?;
        end.eq_ignore_ascii_case(unit).then(|| (digits.trim_end(), factor))
    });
    found.unwrap_or((cell, 1.0))
}

fn unsigned(digits: &str, mark: DecimalMark) -> Option<f64> {
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let (whole, rest) = digits.split_at(digits.find([decimal, 'e', 'E']).unwrap_or(digits.len()));
    let is_thousands_mark = |c: char| c == thousands || c == '\'' || c == '’' || c.is_whitespace();
    let mut groups = whole.split(is_thousands_mark);
    let mut plain = groups.next()?.to_owned();
    let may_be_grouped = (1..=3).contains(&plain.len()) && !plain.starts_with('0');
    for group in groups {
        plain.push_str((may_be_grouped && group.len() == 3).then_some(group)?);
    }
    if !plain.bytes().all(|byte| byte.is_ascii_digit()) || rest.contains(thousands) {
        return None;
    }
    plain.extend(rest.chars().map(|c| if c == decimal { '.' } else { c }));
    plain.parse().ok()
}

/// Whether a cell is one of the ways to say "no value here". Open Sound Meter writes `*`.
pub(super) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 11] = ["", "*", "nan", "na", "n/a", "null", "none", "inf", "infinity", "∞", "?"];
    let word = cell.trim_start_matches(['-', '+']);
    word.starts_with('#') || WORDS.iter().any(|known| word.eq_ignore_ascii_case(known))
}
