//! Which columns of a table are the curve.

use super::headings::Role;
use super::{Table, is_monotonic};
use crate::curve::average::{mean, rms};
use crate::filter::Channel;
use crate::formats::FormatError;
use crate::formats::options::{Choice, ReadOptions, Stop};

/// A column of frequencies and one of levels.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pick {
    pub freq: usize,
    pub level: usize,
}

pub(super) struct Plan {
    pub curves: Vec<(Pick, Channel)>,
    pub target: Option<Pick>,
    /// The heading, when the user chose one curve of several.
    pub name: Option<String>,
}

impl Plan {
    fn single(pick: Pick) -> Self {
        Self { curves: vec![(pick, Channel::All)], target: None, name: None }
    }
}

pub(super) fn choose(table: &mut Table, is_zma: bool, options: &ReadOptions) -> Result<Plan, Stop> {
    let picks = all_picks(table)?;
    if let Some(wanted) = &options.column {
        let pick = named(table, &picks, wanted)?;
        return Ok(Plan { name: (picks.len() > 1).then(|| table.label(pick.level)), ..Plan::single(pick) });
    }
    let with_role = |role: Role| -> Vec<Pick> {
        picks.iter().copied().filter(|pick| table.headings[pick.level].role() == role).collect()
    };
    let find = |name: &str| picks.iter().copied().find(|pick| table.headings[pick.level].is_named(name));
    if let Some(raw) = find("raw") {
        return Ok(Plan { target: find("target"), ..Plan::single(raw) });
    }
    let (levels, unknown, impedance) =
        (with_role(Role::Level), with_role(Role::Unknown), with_role(Role::Impedance));
    let ask = |cause: &str, picks: &[Pick]| {
        let answer = |pick: &Pick| {
            options.answer(table.label(pick.level), |options| {
                options.column = Some((pick.level + 1).to_string())
            })
        };
        Err(Choice::new(cause, picks.iter().map(answer)).into())
    };
    if levels.is_empty() && (is_zma || !impedance.is_empty()) {
        let cause = "this is impedance in ohms, not a level in dB, and an EQ fitted to it would be wrong. \
            If the numbers are dB after all, choose their column";
        return ask(cause, if impedance.is_empty() { &picks[..1] } else { &impedance });
    }
    let has_headings = !table.headings.iter().all(|heading| heading.is_empty());
    let mut candidates = if levels.is_empty() { unknown.clone() } else { levels };
    if let Some(&first) = candidates.first() {
        // An unnamed column that is shaped like the first is a second curve. Any other is phase or the like.
        let is_named = |pick: &Pick| has_headings && !table.headings[pick.level].is_empty();
        let is_rival = |pick: &Pick| pick.freq != first.freq || table.are_alike(first.level, pick.level);
        let others = unknown
            .iter()
            .filter(|pick| !candidates.contains(pick) && is_rival(pick))
            .copied()
            .collect::<Vec<_>>();
        candidates.retain(|pick| *pick == first || is_named(pick) || is_rival(pick));
        candidates.extend(others);
        candidates.sort_by_key(|pick| pick.level);
    }
    match candidates[..] {
        [] => ask("no column is headed as a level in dB", &picks),
        [only] => {
            if unknown.iter().any(|pick| *pick != only) {
                table.notes.push(format!(
                    "The levels were read from {}; other columns were left out.",
                    table.label(only.level)
                ));
            }
            Ok(Plan::single(only))
        }
        [first, second] if let Some(curves) = as_sides(table, first, second) => {
            Ok(Plan { curves, target: None, name: None })
        }
        [raw, target] if find("target") == Some(target) => {
            Ok(Plan { target: Some(target), ..Plan::single(raw) })
        }
        _ => {
            let is_named = |pick: &Pick| unknown.contains(pick) && !table.headings[pick.level].is_empty();
            let curves: Vec<Pick> =
                picks.iter().copied().filter(|pick| candidates.contains(pick) || is_named(pick)).collect();
            ask(&format!("the file holds {} curves side by side", curves.len()), &curves)
        }
    }
}

fn as_sides(table: &Table, first: Pick, second: Pick) -> Option<Vec<(Pick, Channel)>> {
    let [one, other] = [first, second].map(|pick| &table.headings[pick.level]);
    let (left, right) = match (one.side(), other.side()) {
        (Some(Channel::Left), Some(Channel::Right)) => (first, second),
        (Some(Channel::Right), Some(Channel::Left)) => (second, first),
        (None, None) if one.is_y_axis() && other.is_y_axis() => (first, second),
        _ => return None,
    };
    Some(vec![(left, Channel::Left), (right, Channel::Right)])
}

/// Every column of numbers that is not frequency, with the frequencies that it goes with.
fn all_picks(table: &mut Table) -> Result<Vec<Pick>, FormatError> {
    let has_numbers = |&column: &usize| table.columns[column].iter().any(|value| !value.is_nan());
    let numeric: Vec<usize> = (0..table.columns.len()).filter(has_numbers).collect();
    let mut freqs: Vec<usize> =
        numeric.iter().copied().filter(|&column| table.headings[column].role() == Role::Frequency).collect();
    // "Frequency, Frequency response" and "Hz, 7Hz Zero" name one frequency column, not two.
    let first = freqs.first().copied();
    freqs.retain(|&column| Some(column) == first || table.could_be_frequency(column));
    if freqs.is_empty() {
        freqs = unnamed_frequencies(table, &numeric)?;
    }
    let mut picks = Vec::new();
    for &level in numeric.iter().filter(|column| !freqs.contains(column)) {
        let freq = freqs.iter().rev().find(|&&freq| freq < level).copied().unwrap_or(freqs[0]);
        if level > freq && freqs.len() > 1 {
            let above = table.headings[freq].clone();
            table.headings[level].inherit(&above);
        }
        if !(level < freq && table.counts_rows(level)) {
            picks.push(Pick { freq, level });
        }
    }
    if picks.is_empty() {
        return Err(FormatError::new("the table has frequencies, but no column of levels"));
    }
    Ok(picks)
}

fn unnamed_frequencies(table: &mut Table, numeric: &[usize]) -> Result<Vec<usize>, FormatError> {
    let is_counter = |column: usize| numeric.len() > 2 && table.counts_rows(column);
    let usable = |&column: &usize| table.headings[column].role() == Role::Unknown && !is_counter(column);
    let first = numeric.iter().copied().find(|&column| !is_counter(column));
    let Some(first) = first.filter(usable) else {
        let names: Vec<_> = numeric.iter().take(8).map(|&column| table.label(column)).collect();
        return Err(FormatError::new(format!(
            "no column holds frequencies; there is only {}",
            names.join(", ")
        )));
    };
    let found: Vec<usize> =
        numeric.iter().copied().filter(usable).filter(|&column| table.could_be_frequency(column)).collect();
    let is_first_too_low = table.columns[first].iter().all(|value| value.is_nan() || *value < 200.0);
    Ok(match found[..] {
        [column, ..] if column != first && is_first_too_low => {
            table.notes.push(format!("The frequencies were read from {}.", table.label(column)));
            found
        }
        // Unwrapped phase may rise as well, but it is never followed by a level.
        [column, ..] if column == first => {
            found.into_iter().filter(|&other| other == first || Some(&other) != numeric.last()).collect()
        }
        _ => vec![first],
    })
}

fn named(table: &Table, picks: &[Pick], wanted: &str) -> Result<Pick, FormatError> {
    let find = |matches: &dyn Fn(usize) -> bool| {
        let mut found = picks.iter().copied().filter(|pick| matches(pick.level));
        found.next().filter(|_| found.next().is_none())
    };
    let lowercase = wanted.to_lowercase();
    find(&|column| wanted.parse() == Ok(column + 1))
        .or_else(|| find(&|column| table.headings[column].is_named(wanted)))
        .or_else(|| {
            find(&|column| {
                wanted.parse::<u8>().is_err() && table.label(column).to_lowercase().contains(&lowercase)
            })
        })
        .ok_or_else(|| {
            let names: Vec<_> = picks
                .iter()
                .map(|pick| format!("{} = {}", pick.level + 1, table.label(pick.level)))
                .collect();
            FormatError::new(format!(
                "\"{wanted}\" does not name one column of levels. There are: {}",
                names.join("; ")
            ))
        })
}

impl Table {
    fn label(&self, column: usize) -> String {
        Some(self.headings[column].label())
            .filter(|label| !label.is_empty())
            .unwrap_or_else(|| format!("column {}", column + 1))
    }

    fn could_be_frequency(&self, column: usize) -> bool {
        let values = &self.columns[column];
        let reaches_treble =
            values.iter().any(|&value| value >= 200.0) || self.headings[column].says_khz() == Some(true);
        reaches_treble && !values.iter().any(|&value| value < 0.0) && is_monotonic(values)
    }

    /// Whether a column is 0, 1, 2… or 1, 2, 3…, as a data frame's index is.
    fn counts_rows(&self, column: usize) -> bool {
        let values = &self.columns[column];
        values.first().is_some_and(|&first| first == 0.0 || first == 1.0)
            && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }

    /// Whether two columns differ, apart from their level, by less than the first one varies.
    fn are_alike(&self, first: usize, second: usize) -> bool {
        let both =
            self.columns[first].iter().zip(&self.columns[second]).filter(|(a, b)| !a.is_nan() && !b.is_nan());
        let (levels, gaps): (Vec<f64>, Vec<f64>) = both.map(|(a, b)| (*a, a - b)).unzip();
        let spread = |values: &[f64]| {
            let centre = mean(values);
            rms(values.iter().map(|value| value - centre))
        };
        spread(&gaps) < 0.7 * spread(&levels)
    }
}
