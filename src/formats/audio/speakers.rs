//! Which speaker each channel is of, and which of them to use. A profile corrects one speaker or a pair.

use super::samples::Audio;
use crate::filter::Channel;
use crate::formats::error::{FormatError, excerpt};
use crate::formats::options::{Choice, ReadOptions};

/// The speakers of a WAV file's channel mask, from its lowest bit.
const WAV_SPEAKERS: [&str; 18] = [
    "FL", "FR", "C", "LFE", "BL", "BR", "FLC", "FRC", "BC", "SL", "SR", "TC", "TFL", "TFC", "TFR", "TBL",
    "TBC", "TBR",
];

/// One channel that is to be used.
pub(crate) struct Track<'a> {
    pub samples: &'a [f32],
    pub side: Channel,
    /// What follows the file's name in the name of its measurement.
    pub suffix: String,
}

impl Audio {
    /// Each channel's speaker and seat.
    fn labels(&self) -> Vec<(String, usize)> {
        if !self.labels.is_empty() {
            return self.labels.clone();
        }
        if self.channels.len() == 2 {
            return vec![("L".into(), 1), ("R".into(), 1)];
        }
        let mask = self.speakers.unwrap_or(u32::MAX);
        let mut names = (0..).zip(WAV_SPEAKERS).filter(|(bit, _)| mask >> bit & 1 == 1).map(|(_, name)| name);
        (1..=self.channels.len())
            .map(|number| (names.next().map_or(number.to_string(), String::from), 1))
            .collect()
    }

    /// In the file's order.
    pub(crate) fn speaker_names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.labels().into_iter().map(|(name, _)| name).collect();
        names.dedup();
        names
    }

    /// The pairs, whose names differ by an L and an R, with the front pair first. Then each speaker alone.
    fn usual_choices(&self) -> Vec<String> {
        let names = self.speaker_names();
        let pair = |left: &String| {
            let right = left.rsplit_once('L').map(|(before, after)| format!("{before}R{after}"))?;
            names.contains(&right).then(|| format!("{left},{right}"))
        };
        let mut pairs: Vec<String> = names.iter().filter_map(pair).collect();
        pairs.sort_by_key(|pair| pair != "FL,FR");
        [pairs, names].concat()
    }

    fn needs_a_choice(&self) -> bool {
        let names = self.speaker_names();
        names.len() > 2 || (names.len() == 2 && !self.usual_choices()[0].contains(','))
    }

    /// The question to ask, if the file has more than a pair of speakers and the options name none.
    #[doc(hidden)]
    pub fn choice_of_speakers(&self, options: &ReadOptions) -> Option<Choice> {
        let answer = |names: String| {
            options.answer(names.replace(',', " and "), |options| options.speaker = Some(names))
        };
        (options.speaker.is_none() && self.needs_a_choice()).then(|| {
            let cause =
                format!("the file has {} speakers. Choose a pair, or one", self.speaker_names().len());
            Choice::new(cause, self.usual_choices().into_iter().map(answer))
        })
    }

    /// What [`Self::tracks`] has left out, where the options name no speaker.
    #[doc(hidden)]
    pub fn note_on_speakers(&self, options: &ReadOptions) -> Option<String> {
        (options.speaker.is_none() && self.needs_a_choice()).then(|| {
            let used = self.usual_choices()[0].replace(',', " and ");
            format!("Of the speakers {}, this uses {used}.", self.speaker_names().join(", "))
        })
    }

    /// Every seat of the speaker or the pair that the options name, or else of the front pair.
    pub(crate) fn tracks(&self, options: &ReadOptions) -> Result<Vec<Track<'_>>, FormatError> {
        let (labels, names) = (self.labels(), self.speaker_names());
        // One speaker needs no choosing, and the options may be meant for another file.
        let asked = options.speaker.clone().filter(|_| names.len() > 1);
        let chosen = asked.or(self.usual_choices().into_iter().next()).unwrap_or_default();
        let chosen: Vec<&String> =
            chosen.split(',').map(|name| find(&names, name.trim())).collect::<Result<_, _>>()?;
        let sides: &[Channel] = match chosen[..] {
            [_] => &[Channel::All],
            [left, right] if left != right => &Channel::SIDES,
            _ => return Err(FormatError::new("name one speaker, or a left and a right one, as in FL,FR")),
        };
        let has_seats = labels.iter().any(|(_, seat)| *seat > 1);
        let mut tracks = Vec::new();
        for (&name, &side) in chosen.iter().zip(sides) {
            for ((_, seat), samples) in labels.iter().zip(&self.channels).filter(|((own, _), _)| own == name)
            {
                let speaker = if names.len() > 1 { format!(" {name}") } else { String::new() };
                let suffix = if has_seats { format!("{speaker} seat {seat}") } else { speaker };
                tracks.push(Track { samples, side, suffix });
            }
        }
        Ok(tracks)
    }
}

/// By its name, or its number from 1.
fn find<'a>(names: &'a [String], wanted: &str) -> Result<&'a String, FormatError> {
    let by_number = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    names.iter().find(|name| name.eq_ignore_ascii_case(wanted)).or_else(by_number).ok_or_else(|| {
        FormatError::new(format!(
            "there is no speaker \"{}\". The file has {}",
            excerpt(wanted),
            names.join(", ")
        ))
    })
}
