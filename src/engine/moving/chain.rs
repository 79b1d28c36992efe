//! The sections of the moving bands on two channels: left and right, or mid and side.

use super::section::{Section, Tuning};
use crate::engine::TONE_BANDS;
use crate::filter::{Band, Channel, MAX_MATCHED};

/// A matched band's parts have one section each, and no plain band has more.
const MAX_SECTIONS: usize = TONE_BANDS * MAX_MATCHED;
/// A section glides only if it moves by less than this share of what its ringing dies away in that time. Its state
/// is then never more than 1 dB from where it belongs, and no ringing is carried up to where it would be a chirp.
const PACE: f64 = 0.125;

pub(super) struct Chain {
    channels: [Channel; 2],
    pub sections: Vec<Section>,
    /// For each channel: where the sections are, or are gliding to.
    playing: [Vec<Tuning>; 2],
    wanted: [Vec<Tuning>; 2],
}

impl Chain {
    pub fn new(channels: [Channel; 2]) -> Self {
        let lists = || [(); 2].map(|()| Vec::with_capacity(MAX_SECTIONS));
        Self { channels, sections: Vec::with_capacity(MAX_SECTIONS), playing: lists(), wanted: lists() }
    }

    pub fn clear(&mut self) {
        self.sections.clear();
        self.playing.iter_mut().for_each(Vec::clear);
    }

    /// Gets ready for [`Self::glide`] or [`Self::jump`].
    pub fn want(&mut self, bands: &[(Band, Channel)], rate_hz: f64) {
        self.wanted.iter_mut().for_each(Vec::clear);
        for (band, channel) in bands {
            let is_on = self.channels.map(|own| channel.applies_to(own));
            if is_on == [false; 2] {
                continue;
            }
            for tuning in band.sections(rate_hz).iter().map(Tuning::new) {
                for (wanted, _) in self.wanted.iter_mut().zip(is_on).filter(|(_, is_on)| *is_on) {
                    wanted.push(tuning);
                }
            }
        }
    }

    /// The sum of the squares of how far each section has to go, on the channel where that is most.
    /// It is infinite if they cannot get there in steps this many frames apart.
    pub fn squared_distance(&self, step_frames: i64) -> f64 {
        let of_section = |(playing, wanted): (&Tuning, &Tuning)| {
            let moved = playing.pole_distance(wanted);
            if moved <= PACE * playing.decay_in(step_frames).min(wanted.decay_in(step_frames)) {
                (moved + playing.gain_distance(wanted)).powi(2)
            } else {
                f64::INFINITY
            }
        };
        let of_channel = |(playing, wanted): (&Vec<Tuning>, &Vec<Tuning>)| {
            if playing.len() == wanted.len() {
                playing.iter().zip(wanted).map(of_section).sum()
            } else {
                f64::INFINITY
            }
        };
        self.playing.iter().zip(&self.wanted).map(of_channel).fold(0.0, f64::max)
    }

    pub fn glide(&mut self) {
        std::mem::swap(&mut self.playing, &mut self.wanted);
        for (index, section) in self.sections.iter_mut().enumerate() {
            section.head_for(self.playing.each_ref().map(|tunings| tunings.get(index)));
        }
    }

    pub fn jump(&mut self) {
        std::mem::swap(&mut self.playing, &mut self.wanted);
        self.sections.resize_with(self.sections.len().max(self.playing_count()), Section::idle);
        for (index, section) in self.sections.iter_mut().enumerate() {
            section.jump_to(self.playing.each_ref().map(|tunings| tunings.get(index)));
        }
    }

    pub fn forget_leaving(&mut self) {
        self.sections.truncate(self.playing_count());
        self.sections.iter_mut().for_each(Section::forget_leaving);
    }

    fn playing_count(&self) -> usize {
        self.playing[0].len().max(self.playing[1].len())
    }

    pub fn ring_frames(&self) -> i64 {
        self.playing.iter().flatten().map(|tuning| tuning.ring_frames).max().unwrap_or(0)
    }
}
