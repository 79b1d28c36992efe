//! The preamp, gains and delays in the text around a table of bands.

use super::cells::MAX_LINE_BYTES;
use crate::filter::Channel;
use crate::formats::presets::apo_filter::leading_number;
use crate::formats::presets::builder::PresetBuilder;
use crate::formats::text::words;

const SPELLINGS: [&str; 7] =
    ["pre-amp", "pre amp", "pre_amp", "pre-gain", "pregain", "preamplifier", "preamplification"];
/// What may stand between a label and its number, and between two numbers to choose from.
const BEFORE_NUMBER: [&str; 9] = ["(db)", "[db]", "(ms)", "db", "gain", "level", "of", "to", "is"];
const BETWEEN_NUMBERS: [&str; 4] = ["db", "or", "and", "/"];
const MARKS: [char; 11] = [' ', '\t', '\u{a0}', ':', '=', ',', ';', '|', '*', '_', '"'];

/// Pages give one preamp for all the filters and another for the first five. They do not add up.
#[derive(Default)]
pub(super) struct Levels {
    preamps_db: Vec<f64>,
    has_unread_line: bool,
}

fn plain(line: &str) -> String {
    let line = line[..line.floor_char_boundary(MAX_LINE_BYTES)].to_lowercase().replace('\u{a0}', " ");
    SPELLINGS.iter().fold(line, |line, spelling| line.replace(spelling, "preamp"))
}

pub(super) fn starts_with_preamp(line: &str) -> bool {
    words(&plain(line)).next() == Some("preamp")
}

pub(super) fn is_mentioned(line: &str) -> bool {
    let line = plain(line);
    line.contains("preamp") || words(&line).any(|word| word == "gain")
}

/// The number after any marks and filler words, and the rest.
fn number_after<'a>(text: &'a str, fillers: &[&str]) -> Option<(f64, &'a str)> {
    let mut text = text.trim_start_matches(MARKS);
    while let Some(rest) = fillers.iter().find_map(|filler| text.strip_prefix(filler)) {
        text = rest.trim_start_matches(MARKS);
    }
    let with_points = text.replace(',', ".");
    let (value, unread) = leading_number(&with_points)?;
    let rest = &text[text.len() - unread.len()..];
    // In "Preamp 2: -6 dB" and "a preamp of 5 filters", the first number is no level.
    let next = words(rest).next();
    (value < 0.0 || matches!(next, None | Some("db" | "ms"))).then_some((value, rest))
}

impl Levels {
    /// Takes "Preamp: -6 dB", "apply preamp of **-6dB**", "Left gain: -1 dB" or "Right delay: 0.5 ms".
    pub fn read(&mut self, line: &str, builder: &mut PresetBuilder) -> Result<(), String> {
        let (mut line, mut is_used) = (plain(line), false);
        // Prose may tell of a microphone's preamp, or say "lower it 6 dB", so it never makes the EQ louder.
        let is_statement = matches!(words(&line).next(), Some("preamp" | "left" | "right"));
        let is_about_a_microphone = words(&line).any(|word| matches!(word, "mic" | "microphone"));
        let is_meant =
            |&(gain_db, _): &(f64, &str)| !is_about_a_microphone && (is_statement || gain_db <= 0.0);
        for (side, channel) in [("left", Channel::Left), ("right", Channel::Right)] {
            // Another word for it keeps one side's preamp from being taken for both.
            line = line.replace(&format!("{side} preamp"), &format!("{side} gain"));
            let value = |label| number_after(line.split_once(&format!("{side} {label}"))?.1, &BEFORE_NUMBER);
            if let Some((gain_db, _)) = value("gain").filter(is_meant) {
                builder.add_gain(gain_db, channel);
                is_used = true;
            }
            if let Some((delay_ms, _)) = value("delay") {
                builder.add_delay(delay_ms, channel)?;
            }
        }
        for rest in line.split("preamp").skip(1) {
            let first = number_after(rest, &BEFORE_NUMBER).filter(is_meant);
            is_used |= first.is_some();
            let another = |&(_, rest): &(f64, _)| number_after(rest, &BETWEEN_NUMBERS);
            self.preamps_db.extend(std::iter::successors(first, another).map(|(gain_db, _)| gain_db));
        }
        if !is_used && is_mentioned(&line) {
            self.has_unread_line |= !is_about_a_microphone;
            return Err("it names a preamp or a gain, but not in a form such as Preamp: -6 dB".into());
        }
        Ok(())
    }

    pub fn finish(self, builder: &mut PresetBuilder) {
        builder.has_lost_level |= self.has_unread_line && self.preamps_db.is_empty();
        let Some(lowest_db) = self.preamps_db.iter().copied().reduce(f64::min) else { return };
        builder.add_gain(lowest_db, Channel::All);
        if self.preamps_db.iter().any(|&gain_db| gain_db != lowest_db) {
            builder.note(format!("The file gives several preamps. The lowest, {lowest_db} dB, was taken."));
        }
    }
}
