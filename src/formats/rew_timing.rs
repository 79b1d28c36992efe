//! What the remarks at the top of REW's text exports say about time.

use crate::curve::TimeReference;

pub(super) struct Timing {
    pub reference: TimeReference,
    /// From the reference to the direct sound.
    pub delay_ms: Option<f64>,
    /// The user has moved the zero of time, perhaps differently for each speaker.
    pub has_offset: bool,
}

impl Timing {
    /// The lines are in lower case. REW writes "using an acoustic timing reference" in its Format line, and
    /// "Delay 1.5000 ms (514 mm) using estimated IR delay relative to …" in its Note.
    pub fn in_lines(lines: &[String]) -> Self {
        let lines = Vec::from_iter(lines.iter().map(|line| line.replace(char::is_whitespace, " ")));
        let says = |phrase: &str| lines.iter().any(|line| line.contains(phrase));
        let reference = if says("no timing reference") {
            TimeReference::Missing
        } else if says("loopback as a timing reference") || says("relative to loopback") {
            TimeReference::Loopback
        } else if says("acoustic timing reference") || says("relative to acoustic reference") {
            TimeReference::Acoustic
        } else {
            TimeReference::Unknown
        };
        Self {
            reference,
            delay_ms: lines.iter().find_map(|line| delay_ms(line)),
            has_offset: says("timing offset") && !says("no timing offset"),
        }
    }

    /// Whether times in this file can be compared with those in another that was measured alike.
    pub fn is_shared(&self) -> bool {
        self.reference.is_shared() && !self.has_offset
    }
}

/// The user's own remarks share the line, and come first.
fn delay_ms(line: &str) -> Option<f64> {
    let (before, _) = line.rsplit_once("relative to")?;
    let words: Vec<&str> = before.split(|c: char| c.is_whitespace() || c == ':').collect();
    let figure = words.windows(3).rev().find(|words| words[0] == "delay" && words[2] == "ms")?[1];
    figure.replace(',', ".").parse().ok().filter(|delay_ms: &f64| delay_ms.is_finite())
}
