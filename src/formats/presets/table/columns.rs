//! What each column of a table of bands holds. One that might change the sound is never passed over.

use super::cells;
use crate::filter::{BandKind, Channel};
use crate::formats::error::excerpt;
use crate::formats::number;
use crate::formats::text::words;

const SEPARATORS: [&str; 6] = ["|", "\t", ";", ",", "  ", " "];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Frequency,
    Gain,
    Q,
    Bandwidth,
    Kind,
    Channel,
    Enabled,
    Bypassed,
    /// A band's number, or whatever stands under "Filter" or "Band".
    Label,
    /// Free text, in which a word such as "notch" or "right" may turn up.
    Remark,
    Unknown,
}

/// A heading's first word decides, apart from these.
const QUALIFIERS: [&str; 12] =
    ["filter", "band", "eq", "peq", "center", "centre", "corner", "cutoff", "left", "right", "l", "r"];
const NAMES: &[(Role, &[&str])] = &[
    (Role::Frequency, &["fc", "f0", "freq", "frequency", "frequenz", "hz", "khz"]),
    (Role::Gain, &["gain", "boost", "db"]),
    (Role::Q, &["q", "qfactor", "qvalue", "quality"]),
    (Role::Bandwidth, &["bw", "bandwidth", "width"]),
    (Role::Kind, &["type", "typ", "filtertype", "shape", "kind"]),
    (Role::Channel, &["channel", "channels", "ch", "side", "ear", "speaker"]),
    (Role::Enabled, &["enabled", "enable", "on", "active", "state", "status"]),
    (Role::Bypassed, &["bypass", "bypassed", "mute", "muted", "disabled", "off"]),
    (Role::Label, &["no", "nr", "num", "number", "id", "index", "slot", "color", "colour"]),
    (Role::Remark, &["name", "label"]),
    (Role::Remark, &["comment", "comments", "note", "notes", "remark", "remarks", "description", "purpose"]),
    // REW says here whether it set the filter itself.
    (Role::Label, &["control"]),
];

pub(super) struct Columns {
    separator: &'static str,
    headings: Vec<String>,
    roles: Vec<Role>,
}

fn role_of(heading: &str) -> Role {
    let heading = heading.to_lowercase();
    words(&heading).find(|word| !QUALIFIERS.contains(word)).map_or(Role::Label, |word| {
        NAMES.iter().find(|(_, names)| names.contains(&word)).map_or(Role::Unknown, |&(role, _)| role)
    })
}

impl Columns {
    /// With no width among the headings, it takes a filter's type in a line below to make a table of bands.
    pub fn headed_by<'a>(line: &str, below: impl Iterator<Item = &'a str> + Clone) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let headings = cells::split(line, separator);
            let roles: Vec<Role> = headings.iter().map(|heading| role_of(heading)).collect();
            // "Fc 100, Gain 3, Q 1" is a band and no heading, but "Bandwidth at 3 dB" is a heading.
            let holds_value = |(heading, role): (&String, &Role)| {
                !matches!(role, Role::Bandwidth | Role::Remark)
                    && words(heading).any(|word| word.starts_with(char::is_numeric))
            };
            if headings.iter().zip(&roles).any(holds_value) {
                return None;
            }
            let columns = Self { separator, headings, roles };
            let has = |role| columns.roles.contains(&role);
            let has_kind =
                |line| columns.cell(&columns.cells(line), Role::Kind).and_then(cells::kind).is_some();
            let is_table = has(Role::Frequency)
                && has(Role::Gain)
                && (has(Role::Q) || has(Role::Bandwidth) || below.clone().any(has_kind));
            is_table.then_some(columns)
        })
    }

    /// Whether a line heads other columns, under which these would misread the rows.
    pub fn are_replaced_by(&self, line: &str) -> bool {
        let cells = self.cells(line);
        let roles: Vec<Role> = cells.iter().map(|cell| role_of(cell)).collect();
        roles.contains(&Role::Frequency)
            && roles.contains(&Role::Kind)
            && !cells.iter().any(|cell| cells::small(cell).is_some())
    }

    pub fn cells(&self, line: &str) -> Vec<String> {
        cells::split(line, self.separator)
    }

    /// Nothing when the table has no such column.
    pub fn cell<'a>(&self, row: &'a [String], role: Role) -> Option<&'a str> {
        let column = self.roles.iter().position(|&own| own == role)?;
        Some(row.get(column).map_or("", String::as_str))
    }

    /// Whether a column's heading has a word that starts like this.
    pub fn says(&self, role: Role, start: &str) -> bool {
        let heading = self.cell(&self.headings, role).unwrap_or_default().to_lowercase();
        words(&heading).any(|word| word.starts_with(start))
    }

    /// Of the programs that write such tables, only REW has this column.
    pub fn is_from_rew(&self) -> bool {
        self.headings.iter().any(|heading| heading.eq_ignore_ascii_case("control"))
    }

    pub fn overflows(&self, row: &[String]) -> bool {
        row.iter().skip(self.headings.len()).any(|cell| !cell.is_empty())
    }

    pub fn is_row(&self, row: &[String]) -> bool {
        !self.overflows(row) && self.cell(row, Role::Frequency).and_then(cells::small).is_some()
    }

    /// Lets the cells speak where the heading does not. Gives notes, or why the table cannot be read.
    pub fn settle(&mut self, rows: &[Vec<String>]) -> Result<Vec<String>, String> {
        let mut notes = Vec::new();
        for column in 0..self.roles.len() {
            let (role, heading) = (self.roles[column], excerpt(&self.headings[column]));
            let filled: Vec<&str> = rows
                .iter()
                .filter_map(|row| Some(row.get(column)?.as_str()))
                .filter(|cell| cell.contains(char::is_alphanumeric))
                .collect();
            let is_word = |cell: &&&str| cells::small(cell).is_none() && !number::is_missing(cell);
            match (role, filled.iter().find(is_word)) {
                (Role::Label | Role::Remark | Role::Unknown, Some(word)) => {
                    self.roles[column] = self.role_by_cells(role, &filled, rows.len()).ok_or(format!(
                        "FitEQ cannot tell what the column \"{heading}\", with \"{}\", does to the sound. \
                         Head it Type, Channel, Enabled or Comment, or remove it",
                        excerpt(word)
                    ))?;
                }
                (Role::Unknown, None) if !filled.is_empty() => {
                    notes.push(format!("The column \"{heading}\" was left out."));
                }
                (Role::Label | Role::Remark | Role::Unknown | Role::Bandwidth, _) => {}
                _ if self.roles[..column].contains(&role) => {
                    return Err(format!(
                        "the column \"{heading}\" repeats an earlier one. Give each band a row of its own, \
                         with its side in a Channel column"
                    ));
                }
                _ => {}
            }
        }
        if !self.roles.contains(&Role::Q) && !self.says(Role::Bandwidth, "oct") {
            Err("this table of bands needs a column of Q, or one headed Bandwidth (oct)".into())
        } else if self.says(Role::Gain, "lin") {
            Err("the gains of a table of bands must be in dB".into())
        } else {
            Ok(notes)
        }
    }

    /// A column is taken for another only when every row says so. Where only some do, it is in doubt.
    fn role_by_cells(&self, headed: Role, filled: &[&str], rows: usize) -> Option<Role> {
        let all = |test: &dyn Fn(&&str) -> bool| filled.len() == rows && filled.iter().all(test);
        let lacks = |role| !self.roles.contains(&role);
        let is_switch = |cell: &&str| ["on", "off"].contains(&cell.to_lowercase().as_str());
        let is_ear = |cell: &&str| matches!(cells::channel(cell), Some(Channel::Left | Channel::Right));
        // "No" is more likely an answer than a notch.
        let kind = |cell: &&str| cells::kind(cell).filter(|_| *cell == "NO" || cells::switch(cell).is_none());
        let has_shapes =
            lacks(Role::Kind) && filled.iter().filter_map(kind).any(|kind| kind != BandKind::Bell);
        let has_ears = lacks(Role::Channel) && filled.iter().any(is_ear);
        match headed {
            _ if lacks(Role::Kind) && all(&|cell| kind(cell).is_some()) => Some(Role::Kind),
            _ if has_ears && all(&|cell| cells::channel(cell).is_some()) => Some(Role::Channel),
            Role::Remark => Some(Role::Remark),
            Role::Label if has_shapes || has_ears => None,
            Role::Label if lacks(Role::Enabled) && filled.iter().all(is_switch) => Some(Role::Enabled),
            Role::Label => Some(Role::Label),
            _ => None,
        }
    }
}
