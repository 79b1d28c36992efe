//! Which `Device` sections of an Equalizer APO file belong together. A line is a list of patterns
//! between semicolons, and a pattern matches a device whose name holds each of its words.

use crate::formats::error::excerpt;
use crate::formats::options::{Choice, ReadOptions};

const MAX_DEVICES: usize = 100;
const MAX_LINE_BYTES: usize = 4000;

fn patterns(line: &str) -> impl Iterator<Item = &str> {
    let line = &line[..line.floor_char_boundary(MAX_LINE_BYTES)];
    line.split(';').map(str::trim).filter(|pattern| !pattern.is_empty())
}

fn is_for_all(line: &str) -> bool {
    patterns(line).any(|pattern| pattern.eq_ignore_ascii_case("all"))
}

/// Whether a `Device` line selects a device.
pub(super) fn selects(line: &str, device: &str) -> bool {
    let device = device.to_lowercase();
    // Only a word with a brace is looked for in the device's GUID.
    let name = device.split(' ').filter(|part| !part.starts_with('{')).collect::<Vec<_>>().join(" ");
    let holds = |word: &str| if word.contains('{') { &device } else { &name }.contains(word);
    is_for_all(line) || patterns(line).any(|pattern| pattern.to_lowercase().split_whitespace().all(holds))
}

/// The different `Device` lines of a file.
#[derive(Default)]
pub(super) struct Devices(Vec<String>);

impl Devices {
    pub fn add(&mut self, line: &str) {
        if self.0.len() < MAX_DEVICES && !is_for_all(line) && !self.0.iter().any(|known| known == line) {
            self.0.push(line.into());
        }
    }

    /// The device to read the file for, if it names any. Each pattern stands for one.
    pub fn choose(&self, options: &ReadOptions) -> Result<Option<&str>, Choice> {
        let all: Vec<&str> = self.0.iter().flat_map(|line| patterns(line)).take(MAX_DEVICES).collect();
        let wanted = options.device.as_deref().and_then(|name| patterns(name).next()).unwrap_or_default();
        let named: Vec<&str> = match all.iter().find(|name| name.eq_ignore_ascii_case(wanted)) {
            Some(name) => vec![name],
            None => all
                .iter()
                .copied()
                .filter(|name| name.to_lowercase().contains(&wanted.to_lowercase()))
                .collect(),
        };
        let sections = |device: &str| self.0.iter().map(|line| selects(line, device)).collect::<Vec<_>>();
        let first_sections = named.first().map(|first| sections(first));
        match named[..] {
            _ if all.is_empty() => Ok(None),
            // Devices that get the same lines leave nothing to ask.
            [first, ref others @ ..]
                if others.iter().all(|other| Some(sections(other)) == first_sections) =>
            {
                Ok(Some(first))
            }
            _ => {
                let is_new = |&(index, name): &(usize, &&str)| {
                    !all[..index].iter().any(|earlier| earlier.eq_ignore_ascii_case(name))
                };
                let answer = |(_, name): (_, &&str)| {
                    options.answer(excerpt(name), |options| options.device = Some((*name).into()))
                };
                let answers = all.iter().enumerate().filter(is_new).map(answer);
                Err(Choice::new("the file holds an EQ for each device that it names", answers))
            }
        }
    }
}
