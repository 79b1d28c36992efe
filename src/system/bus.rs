//! The channels of a host's bus or a WAV file, and which of them a system's inputs and outputs use.

use super::System;
use crate::fit::systems::{Position, is_subwoofer};

/// The most channels that the plugin plays.
pub const MAX_CHANNELS: usize = 16;
const SURROUND_5_1: u64 = 0x3f;
const SURROUND_7_1: u64 = SURROUND_5_1 | 0x600;
const SURROUND_7_1_4: u64 = SURROUND_7_1 | 0x2_d000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bus {
    pub channels: usize,
    /// A bit for each speaker, if the channels are labelled. They come in the order of their bits.
    pub mask: Option<u64>,
}

/// A system on a bus. Channels are counted from 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Wiring {
    /// The channel of each input and each output, where the bus has one.
    pub inputs: Vec<Option<usize>>,
    pub outputs: Vec<Option<usize>>,
    /// What each channel is meant for.
    pub positions: Vec<Option<Position>>,
}

impl Bus {
    pub const MONO: Self = Self::unlabelled(1);
    pub const STEREO: Self = Self::unlabelled(2);
    /// The usual ones, with their names. Hosts store their place in this list, so it only grows at its end.
    pub const USUAL: [(&str, Self); 7] = [
        ("Stereo", Self::STEREO),
        ("Mono", Self::MONO),
        ("2.1", Self::labelled(0b1011)),
        ("5.1", Self::labelled(SURROUND_5_1)),
        ("7.1", Self::labelled(SURROUND_7_1)),
        ("7.1.4", Self::labelled(SURROUND_7_1_4)),
        ("16 channels", Self::unlabelled(MAX_CHANNELS)),
    ];

    pub const fn labelled(mask: u64) -> Self {
        Self { channels: mask.count_ones() as usize, mask: Some(mask) }
    }

    pub const fn unlabelled(channels: usize) -> Self {
        Self { channels, mask: None }
    }

    pub fn name(self) -> String {
        let usual = Self::USUAL.iter().find(|(_, bus)| *bus == self);
        usual.map_or(format!("{} channels", self.channels), |(name, _)| (*name).into())
    }

    /// The smallest that has a channel for each of these speakers. For a rare system it is none of the usual ones.
    pub fn for_speakers(speakers: &Speakers) -> Self {
        let mut usual = Self::USUAL.into_iter().map(|(_, bus)| bus).filter(|bus| bus.channels > 1);
        usual.find(|bus| bus.wire(speakers).is_whole()).unwrap_or_else(|| {
            let mask =
                speakers.inputs.iter().fold(SURROUND_7_1_4, |mask, position| mask | 1 << position.bit());
            Self { channels: mask.count_ones() as usize + speakers.outputs.len(), mask: Some(mask) }
        })
    }

    /// Says which of the named outputs have no channel here, and what would do, if any has none.
    pub fn shortage(self, speakers: &Speakers, names: &[impl AsRef<str>]) -> Option<String> {
        let channels = self.wire(speakers).outputs;
        let lacking = names.iter().zip(channels).filter(|(_, channel)| channel.is_none());
        let lacking = Vec::from_iter(lacking.map(|(name, _)| name.as_ref())).join(", ");
        (!lacking.is_empty()).then(|| {
            let (own, needed) = (self.name(), Self::for_speakers(speakers).name());
            format!(
                "this bus ({own}) has no channel for {lacking}; put FitEQ on a bus that has enough ({needed})"
            )
        })
    }

    pub fn wire(self, speakers: &Speakers) -> Wiring {
        let positions = self.positions(&speakers.inputs);
        let mut inputs = channels_of(&speakers.inputs, &positions);
        let lfe = positions.iter().position(|&position| position == Some(Position::LFE));
        let is_alone = speakers.outputs.iter().all(Option::is_none);
        // One channel is the first input, whatever its label. So is the first of several for subwoofers alone.
        if let Some(first) = inputs.first_mut().filter(|_| self.channels == 1 || (is_alone && lfe.is_none()))
        {
            *first = Some(0);
        }
        // Drivers that share an input take a pair of channels for each way. The woofers have the first pair, where a
        // full-range signal arrives whenever the system is not playing.
        let channel_of = |(index, &input): (usize, &Option<usize>)| {
            let way = speakers.outputs[..index].iter().filter(|&&earlier| earlier == input).count();
            Some(inputs[input?]? + 2 * way).filter(|&channel| channel < self.channels)
        };
        let mut outputs = Vec::from_iter(speakers.outputs.iter().enumerate().map(channel_of));
        // The first subwoofer takes the LFE channel, and the others those that no speaker has. With no LFE
        // channel, any other may lead to a small speaker, which a subwoofer's signal could destroy.
        let mut spare =
            Vec::from_iter((0..self.channels).filter(|&channel| !outputs.contains(&Some(channel))));
        spare.retain(|&channel| is_alone || (lfe.is_some() && channel >= 2));
        spare.sort_by_key(|&channel| Some(channel) < lfe);
        let subwoofers = outputs.iter_mut().zip(&speakers.outputs).filter(|(_, input)| input.is_none());
        subwoofers.zip(spare).for_each(|((output, _), channel)| *output = Some(channel));
        Wiring { inputs, outputs, positions }
    }

    /// Channels with no labels are those of 7.1.4, unless they are just enough for a system that needs others.
    fn positions(self, inputs: &[Position]) -> Vec<Option<Position>> {
        let of_mask = |mask: u64| {
            let labelled = (0..u64::BITS).filter(|bit| mask >> bit & 1 == 1).map(Position::of_bit);
            Vec::from_iter(labelled.chain(std::iter::repeat(None)).take(self.channels))
        };
        let usual = of_mask(self.mask.filter(|_| self.channels > 1).unwrap_or(SURROUND_7_1_4));
        let own = inputs.iter().fold(0b11_u64, |mask, position| mask | 1 << position.bit());
        let needs_others =
            self.mask.is_none() && inputs.len() > 1 && channels_of(inputs, &usual).contains(&None);
        if needs_others && self.channels >= own.count_ones() as usize { of_mask(own) } else { usual }
    }
}

/// The channel of each wanted position, or else of one that stands in for it and that no other wants.
fn channels_of(wanted: &[Position], positions: &[Option<Position>]) -> Vec<Option<usize>> {
    let find = |position: Position| positions.iter().position(|&own| own == Some(position));
    let mut channels = Vec::from_iter(wanted.iter().map(|&position| find(position)));
    for index in 0..wanted.len() {
        let free =
            wanted[index].stand_ins().filter_map(find).find(|&channel| !channels.contains(&Some(channel)));
        channels[index] = channels[index].or(free);
    }
    channels
}

impl Wiring {
    pub fn is_whole(&self) -> bool {
        !self.outputs.contains(&None)
    }

    /// "4 (LFE)", for the user.
    pub fn label(&self, channel: usize) -> String {
        let position = self.positions[channel].map(|position| format!(" ({})", position.name()));
        format!("{}{}", channel + 1, position.unwrap_or_default())
    }
}

/// What a bus must hold: the inputs, and for each output its input, or nothing for a subwoofer.
#[derive(Debug, Clone, PartialEq)]
pub struct Speakers {
    pub inputs: Vec<Position>,
    pub outputs: Vec<Option<usize>>,
}

impl Speakers {
    /// Those of a system that is yet to be fitted.
    pub fn of_recipe(recipe: &crate::fit::SystemRecipe) -> Self {
        if let count @ 1.. = recipe.drivers().len() {
            return Self {
                inputs: vec![Position::LEFT, Position::RIGHT],
                outputs: [Some(0), Some(1)].repeat(count),
            };
        }
        let mains = recipe.positions().unwrap_or_default();
        let lfe = (!recipe.subwoofers().is_empty()).then_some(Position::LFE);
        let mut inputs = Vec::from_iter(mains.iter().map(|&(_, position)| position).chain(lfe));
        inputs.sort();
        let input_of = |output: usize| {
            let (_, position) = mains.iter().find(|(index, _)| *index == output)?;
            inputs.iter().position(|input| input == position)
        };
        Self { outputs: (0..recipe.speakers.len()).map(input_of).collect(), inputs }
    }
}

impl System {
    /// Nothing unless its inputs are named after their positions, and each speaker plays one of them.
    pub fn speakers(&self) -> Option<Speakers> {
        let input_of = |(index, output): (usize, &super::Output)| match is_subwoofer(&output.name) {
            true => Some(None),
            false => self.routes.iter().find(|route| route.output == index).map(|route| Some(route.input)),
        };
        Some(Speakers {
            inputs: self.inputs.iter().map(|name| Position::named(name)).collect::<Option<_>>()?,
            outputs: self.outputs.iter().enumerate().map(input_of).collect::<Option<_>>()?,
        })
    }
}
