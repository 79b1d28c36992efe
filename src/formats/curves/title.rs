//! What the text above a table says that the file is. A remark on how it was measured says nothing of that.

use crate::fit::Form;
use crate::formats::rew_timing::Timing;
use crate::formats::text::words;

const MAX_LINES: usize = 50;
const MAX_LINE_BYTES: usize = 500;
const OHMS: [&str; 3] = ["ohm", "ohms", "ω"];
/// Beside these, an impedance is that of the equipment.
const BEFORE_IMPEDANCE: [&str; 14] = [
    "output",
    "out",
    "source",
    "input",
    "load",
    "nominal",
    "rated",
    "amp",
    "amplifier",
    "low",
    "high",
    "zero",
    "acoustic",
    "ear",
];
const AFTER_IMPEDANCE: [&str; 4] = ["adapter", "adaptor", "plug", "matching"];
/// With these, a line tells of a calibration that was applied.
const APPLIED: [&str; 11] =
    ["with", "using", "used", "applied", "loaded", "no", "none", "without", "txt", "cal", "frd"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Claim {
    None,
    Mentioned,
    Declared,
}

/// The lines above the first row, in lower case.
pub(super) struct Title(Vec<String>);

impl Title {
    pub fn above(first_row_line: usize, text: &str) -> Self {
        let lines = text.split('\n').take(first_row_line.saturating_sub(1).min(MAX_LINES));
        Self(lines.map(|line| line[..line.floor_char_boundary(MAX_LINE_BYTES)].to_lowercase()).collect())
    }

    pub fn timing(&self) -> Timing {
        Timing::in_lines(&self.0)
    }

    pub fn form(&self) -> Option<Form> {
        Form::named_in(&self.0.join("\n"))
    }

    pub fn says_impedance(&self) -> bool {
        self.0.iter().any(|line| {
            let words: Vec<&str> = words(line).collect();
            let is_about_sound = words.iter().any(|word| word.starts_with("db") || *word == "spl");
            !is_about_sound
                && (0..words.len()).any(|at| names_impedance(&words[..at], words[at], &words[at + 1..]))
        })
    }

    pub fn calibration(&self) -> Claim {
        let is_measurement = |line: &String| line.contains("measurement data");
        if self.0.iter().any(is_measurement) {
            return Claim::None;
        }
        self.0.iter().map(|line| calibration_claim(line)).max().unwrap_or(Claim::None)
    }
}

fn names_impedance(before: &[&str], word: &str, after: &[&str]) -> bool {
    let is_number = |word: &&str| word.starts_with(char::is_numeric);
    let is_ohms = |word: &&str| OHMS.contains(&word.trim_start_matches(char::is_numeric));
    if OHMS.contains(&word) {
        // "32 ohms" and "Impedance (ohms): 32" are ratings, and a line may start with the maker Ohm.
        let is_a_name = before.is_empty() && word == "ohm" && !after.is_empty();
        return !is_a_name && !before.last().is_some_and(is_number) && !after.first().is_some_and(is_number);
    }
    let value: Vec<&str> = after
        .iter()
        .copied()
        .skip_while(|word| ["of", "is", "about"].contains(word) || OHMS.contains(word))
        .collect();
    let is_at_a_frequency = matches!(value[..], [_, "1khz"] | [_, "1", "khz"] | [_, "at", ..]);
    let is_rating = value.first().is_some_and(is_number)
        && (value.len() == 1 || value.iter().take(3).any(is_ohms) || is_at_a_frequency);
    let follows_rating = before.last().is_some_and(is_ohms)
        && (after.is_empty() || before.iter().rev().take(2).any(is_number))
        && !after.first().is_some_and(|word| ["measurement", "curve", "sweep"].contains(word));
    word.starts_with("imped")
        && !is_rating
        && !follows_rating
        && !before.last().is_some_and(|word| BEFORE_IMPEDANCE.contains(word))
        && !after.first().is_some_and(|word| AFTER_IMPEDANCE.contains(word))
}

fn calibration_claim(line: &str) -> Claim {
    // The makers' own headers.
    let start = line.trim_start_matches([' ', '\t', '"']);
    if start.starts_with("sens factor") || start.starts_with("*1000hz") {
        return Claim::Declared;
    }
    let found = ["calibration data", "calibration file"].iter().find_map(|phrase| line.split_once(phrase));
    let Some((before, after)) = found else {
        return if line.contains("sens factor") { Claim::Mentioned } else { Claim::None };
    };
    let is_label = after
        .trim_start()
        .strip_prefix([':', '=', ',', ';'])
        .is_some_and(|rest| words(rest).next().is_some());
    // "Calibration file for use with…" is one all the same.
    let after = if after.trim_start().starts_with("for ") { "" } else { after };
    let is_applied = words(before).chain(words(after)).any(|word| APPLIED.contains(&word));
    if is_label || is_applied || before.contains(':') { Claim::Mentioned } else { Claim::Declared }
}
