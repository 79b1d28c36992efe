//! A line's cells, and the words in them.

use crate::filter::{BandKind, Channel};
use crate::formats::DecimalMark;
use crate::formats::number::parse;
use crate::formats::presets::apo_filter::kind_of;
use crate::formats::presets::rew;

pub(super) const MARKS: [DecimalMark; 2] = [DecimalMark::Point, DecimalMark::Comma];
pub(super) const MAX_LINE_BYTES: usize = 1000;

pub(super) fn split(line: &str, separator: &str) -> Vec<String> {
    let line = line[..line.floor_char_boundary(MAX_LINE_BYTES)].replace('\u{a0}', " ");
    // Every other stretch between quotes is inside them, where a separator is part of the cell.
    let mut pieces = vec![String::new()];
    for (index, stretch) in line.split('"').enumerate() {
        let mut parts = stretch.splitn(if index % 2 == 0 { usize::MAX } else { 1 }, separator);
        let open = pieces.pop().unwrap_or_default();
        pieces.push(open + parts.next().unwrap_or_default());
        pieces.extend(parts.map(str::to_owned));
    }
    let mut cells: Vec<String> = Vec::new();
    for piece in pieces.iter().map(|piece| piece.trim()) {
        let is_unit = piece.starts_with(['(', '[']) || ["hz", "khz", "db"].contains(&letters(piece).as_str());
        match cells.last_mut() {
            _ if separator.starts_with(' ') && piece.is_empty() => {}
            // Between blanks, a unit on its own belongs to the cell before it.
            Some(cell) if separator == " " && is_unit => *cell += &format!(" {piece}"),
            _ => cells.push(piece.into()),
        }
    }
    cells
}

fn letters(text: &str) -> String {
    text.to_lowercase().replace([' ', '-', '_'], "")
}

pub(super) fn kind(cell: &str) -> Option<BandKind> {
    let wanted = letters(cell);
    let labelled = BandKind::ALL.iter().copied().find(|kind| letters(kind.label()) == wanted);
    labelled
        .or(rew::type_named(cell).map(|(kind, _)| kind))
        .or(wanted.starts_with("peak").then_some(BandKind::Bell))
        .or(kind_of(cell))
        .or(kind_of(&cell.to_uppercase()))
}

pub(super) fn channel(cell: &str) -> Option<Channel> {
    Some(match letters(cell).replace(['+', '/', '&'], "").as_str() {
        "both" | "all" | "stereo" | "lr" | "leftright" => Channel::All,
        "left" | "l" => Channel::Left,
        "right" | "r" => Channel::Right,
        "mid" => Channel::Mid,
        "side" => Channel::Side,
        _ => return None,
    })
}

pub(super) fn switch(cell: &str) -> Option<bool> {
    match letters(cell).as_str() {
        "true" | "yes" | "y" | "on" | "1" | "x" | "✓" | "enabled" | "active" => Some(true),
        "false" | "no" | "n" | "off" | "0" | "disabled" | "inactive" => Some(false),
        _ => None,
    }
}

/// A number whose one mark is a decimal mark, as in a gain or a Q.
pub(super) fn small(cell: &str) -> Option<f64> {
    MARKS.into_iter().filter_map(|mark| parse(cell, mark)).min_by(|a, b| a.abs().total_cmp(&b.abs()))
}
