//! Which columns of a table are the curve.

use super::heading_words::Role;
use super::table::{Pick, Table, is_monotonic};
use crate::filter::Channel;
use crate::formats::FormatError;
use crate::formats::options::{Choice, ReadOptions, Stop};

pub(super) struct Selection {
    pub curves: Vec<(Pick, Channel)>,
    pub target: Option<Pick>,
    /// The heading, when the user chose one curve of several.
    pub name: Option<String>,
}

impl Selection {
    fn single(pick: Pick) -> Self {
        Self { curves: vec![(pick, Channel::All)], target: None, name: None }
    }
}

/// What AutoEq works out from `raw`.
const DERIVED: [&str; 8] = [
    "smoothed",
    "error",
    "error_smoothed",
    "equalization",
    "parametric_eq",
    "fixed_band_eq",
    "equalized_raw",
    "equalized_smoothed",
];

/// `is_impedance` is what the file's name or title says, which only a heading in dB overrules.
pub(super) fn choose(
    table: &mut Table,
    is_impedance: bool,
    options: &ReadOptions,
) -> Result<Selection, Stop> {
    let picks = all_picks(table)?;
    if let Some(wanted) = &options.column {
        let pick = named(table, &picks, wanted)?;
        return Ok(Selection {
            name: (picks.len() > 1).then(|| table.label(pick.level)),
            ..Selection::single(pick)
        });
    }
    let heading = |pick: &Pick| &table.headings[pick.level];
    let such_that = |test: &dyn Fn(&Pick) -> bool| picks.iter().copied().filter(test).collect::<Vec<_>>();
    let ask = |cause: &str, picks: &[Pick]| {
        let answer = |pick: &Pick| {
            options.answer(table.label(pick.level), |options| {
                options.column = Some((pick.level + 1).to_string())
            })
        };
        Err(Choice::new(cause, picks.iter().map(answer)).into())
    };
    let has_role = |role| picks.iter().any(|pick| table.role(pick) == role);
    let is_all_ohms = if has_role(Role::Impedance) {
        !has_role(Role::Level)
    } else {
        is_impedance && !picks.iter().any(|pick| heading(pick).says_db())
    };
    if is_all_ohms {
        let cause = "this is impedance in ohms, not a level in dB, and an EQ fitted to it would be wrong. \
            If the numbers are dB after all, choose their column";
        let is_offered = |pick: &Pick| table.role(pick) != Role::Other && !heading(pick).is_empty();
        let offered = such_that(&is_offered);
        return ask(cause, if offered.is_empty() { &picks[..1] } else { &offered });
    }
    let raw = such_that(&|pick| heading(pick).is_named("raw"));
    let target = picks.iter().copied().find(|pick| heading(pick).is_target() && !raw.contains(pick));
    let candidates = if raw.is_empty() { table.candidates(&picks) } else { raw.clone() };
    let selection = match candidates[..] {
        [] => return ask("no column is headed as a level in dB", &picks),
        [only] => Selection { target: target.filter(|_| !raw.is_empty()), ..Selection::single(only) },
        [first, second] if let Some(curves) = as_sides(table, first, second) => {
            let is_a_side = |target: &Pick| candidates.contains(target);
            Selection { curves, target: target.filter(|target| !is_a_side(target)), name: None }
        }
        [_, _, _] if let Some(curves) = sides_beside(table, &candidates, target) => {
            Selection { curves, target, name: None }
        }
        [first, second] if heading(&first).is_target() != heading(&second).is_target() => {
            Selection { target, ..Selection::single(if target == Some(first) { second } else { first }) }
        }
        _ => {
            let is_named = |pick: &Pick| table.role(pick) == Role::Unknown && !heading(pick).is_empty();
            let curves = such_that(&|pick| candidates.contains(pick) || (raw.is_empty() && is_named(pick)));
            return ask(&format!("the file holds {} curves side by side", curves.len()), &curves);
        }
    };
    let may_be_a_curve = |pick: &Pick| {
        let is_derived = !raw.is_empty() && DERIVED.iter().any(|name| heading(pick).is_named(name));
        // Unnamed, a column of one value is a phase of zero or the like.
        let is_filler = heading(pick).is_empty() && !table.varies(pick.level);
        !is_derived
            && !is_filler
            && (matches!(table.role(pick), Role::Level | Role::Unknown) || heading(pick).has_name())
    };
    if picks
        .iter()
        .any(|pick| !candidates.contains(pick) && selection.target != Some(*pick) && may_be_a_curve(pick))
    {
        let labels: Vec<_> = selection.curves.iter().map(|(pick, _)| table.label(pick.level)).collect();
        table.notes.push(format!(
            "The levels were read from {}; other columns were left out.",
            labels.join(" and ")
        ));
    }
    Ok(selection)
}

/// Left and right, when they are all that there is besides a target.
fn sides_beside(table: &Table, candidates: &[Pick], target: Option<Pick>) -> Option<Vec<(Pick, Channel)>> {
    let others: Vec<Pick> = candidates.iter().copied().filter(|&pick| Some(pick) != target).collect();
    let [first, second] = others[..] else { return None };
    as_sides(table, first, second)
}

fn as_sides(table: &Table, first: Pick, second: Pick) -> Option<Vec<(Pick, Channel)>> {
    let [one, other] = [first, second].map(|pick| &table.headings[pick.level]);
    let (left, right) = match (one.side(), other.side()) {
        (Some(Channel::Left), Some(Channel::Right)) => (first, second),
        (Some(Channel::Right), Some(Channel::Left)) => (second, first),
        // Under two names, they are two curves.
        (None, None) if one.is_y_axis() && other.is_y_axis() && one.label() == other.label() => {
            (first, second)
        }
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
    /// A column of levels may have "Hz" in its name.
    fn role(&self, pick: &Pick) -> Role {
        Some(self.headings[pick.level].role())
            .filter(|&role| role != Role::Frequency)
            .unwrap_or(Role::Unknown)
    }

    /// The columns that could each be the curve that the user means.
    fn candidates(&self, picks: &[Pick]) -> Vec<Pick> {
        let first_with = |role| picks.iter().find(|pick| self.role(pick) == role);
        let Some(first) = first_with(Role::Level).or(first_with(Role::Unknown)) else { return Vec::new() };
        let is_candidate = |pick: &&Pick| {
            let (heading, role) = (&self.headings[pick.level], self.role(pick));
            // An unnamed column that is shaped like the first is a second curve. Any other is phase or the like.
            let is_rival = || pick.freq != first.freq || self.are_alike(first.level, pick.level);
            // One "(dB)" does not make its column the only curve if that comes second, or is a target.
            let has_precedence =
                (pick.freq..first.level).contains(&pick.level) || self.headings[first.level].is_target();
            match role {
                _ if role == self.role(first) => *pick == first || !heading.is_empty() || is_rival(),
                Role::Unknown => {
                    is_rival() || (has_precedence && !heading.is_empty() && self.varies(pick.level))
                }
                _ => heading.has_name() && self.are_alike(first.level, pick.level),
            }
        };
        picks.iter().filter(is_candidate).copied().collect()
    }

    fn varies(&self, column: usize) -> bool {
        !self.counts_rows(column)
            && self.columns[column].windows(2).any(|pair| (pair[0] - pair[1]).abs() > 0.0)
    }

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
}
