//! The engine for a whole bus. It plays the bank's system of speakers if it has one, and otherwise leaves the first
//! two channels to the stereo engine. Crossfeed comes before either, and the limiter after. Once it has been made
//! it never allocates, frees, locks or waits.

use std::ops::Range;

use arrayvec::ArrayVec;

use super::ahead::Ahead;
use super::level::Level;
use super::patch::{Patch, PatchReceiver};
use super::quads::PIECE;
use super::voice::Manner;
use super::voices::{Part, Voices};
use crate::engine::cross_mix::CrossMix;
use crate::engine::fade::Fade;
use crate::engine::fir::{Front, StageReceiver};
use crate::engine::float_mode::FlushDenormals;
use crate::engine::limiter::Limiter;
use crate::engine::pair::Engine;
use crate::engine::{Controls, LinearLength, Oversampling, Phase, Timing};
use crate::filter::db_to_amplitude;
use crate::fit::MAX_DELAY_MS;
use crate::profile::banks::Bank;
use crate::system::{Bus, MAX_CHANNELS};

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Nothing is sounding, so changes take effect at once.
    AtRest,
    Playing,
    /// A stereo profile has the whole bus, and there is nothing to add to it.
    StereoAlone,
}

pub struct BusEngine {
    pub stereo: Engine,
    patches: PatchReceiver,
    /// The corrections' kernels, ahead of all else.
    front: Box<Front>,
    /// The controls or a patch have changed since the newest voice began.
    is_outdated: bool,
    state: State,
    /// Crossfeed, a stereo check or the limiter has something to do.
    has_extras: bool,
    /// Boxed, to keep what every stereo block reads close together.
    parts: Box<Parts>,
}

struct Parts {
    controls: SystemControls,
    cross_mix: CrossMix,
    limiter: Limiter,
    beside_stereo: Patch,
    voices: Voices,
    ahead: Ahead,
    level: Level,
    /// How long nothing has come in: no sound, and no change.
    idle_frames: usize,
    fade: Fade,
    rate_hz: f64,
}

/// What a system takes from the controls. A change of any other is no work here.
#[derive(Clone, Copy, PartialEq)]
struct SystemControls {
    bank: Bank,
    bypass: bool,
    match_bypass: bool,
    match_banks: bool,
    amount: f64,
    output_gain_db: f64,
    timing: Timing,
    is_dry: bool,
}

impl SystemControls {
    fn of(controls: &Controls, is_dry: bool) -> Self {
        let Controls { bank, bypass, match_bypass, match_banks, amount, output_gain_db, .. } = *controls;
        Self {
            bank,
            bypass,
            match_bypass,
            match_banks,
            amount,
            output_gain_db,
            timing: controls.timing(),
            is_dry,
        }
    }
}

impl BusEngine {
    /// The patches and the stages are laid out for this bus, which has at most [`MAX_CHANNELS`].
    pub fn new(
        stereo: Engine,
        bus: Bus,
        (patches, stages): (PatchReceiver, StageReceiver),
        controls: Controls,
        rate_hz: f64,
    ) -> Self {
        let latency =
            Timing::new(Phase::Linear, LinearLength::Longest, Oversampling::Twice).latency_frames(rate_hz);
        let fade = Fade::new(rate_hz);
        let parts = Parts {
            controls: SystemControls::of(&controls, false),
            cross_mix: CrossMix::new(rate_hz),
            limiter: Limiter::new(bus.channels, rate_hz),
            beside_stereo: Patch::beside_stereo(bus),
            voices: Voices::new(bus.channels, rate_hz),
            ahead: Ahead::new(bus.channels, latency + (MAX_DELAY_MS * rate_hz / 1000.0).ceil() as usize),
            level: Level::still(1.0, fade),
            idle_frames: 0,
            fade,
            rate_hz,
        };
        let front = Box::new(Front::new(stages, &controls, rate_hz));
        let mut engine = Self {
            stereo,
            patches,
            front,
            is_outdated: true,
            state: State::AtRest,
            has_extras: true,
            parts: parts.into(),
        };
        engine.set_controls(&controls, false);
        engine.follow();
        engine
    }

    /// A dry render leaves out the system too. Bypass does not, since its crossovers protect the speakers.
    pub fn set_controls(&mut self, controls: &Controls, is_dry: bool) {
        self.stereo.set_controls(controls);
        self.front.set_controls(controls);
        let (parts, for_system) = (&mut *self.parts, SystemControls::of(controls, is_dry));
        self.is_outdated |= std::mem::replace(&mut parts.controls, for_system) != for_system;
        parts.cross_mix.set_controls(controls);
        parts.limiter.set_controls(controls);
        self.has_extras = parts.has_extras();
    }

    /// Whether it is worth reading new controls for a block. Under automation, most short blocks can do without.
    pub fn wants_controls(&self, frames: usize) -> bool {
        self.state != State::StereoAlone || !self.stereo.is_between_steps(frames)
    }

    pub fn set_offline(&mut self, is_offline: bool) {
        if is_offline {
            self.cut_aid();
        }
        self.stereo.set_offline(is_offline);
    }

    /// As [`Engine::cut_aid`]. The limiter holds a moment of that sound too.
    pub fn cut_aid(&mut self) {
        if self.stereo.has_test_sound() {
            self.parts.limiter.reset();
            self.has_extras = true;
        }
        self.stereo.cut_aid();
    }

    /// As [`Engine::prepare`], and so not for the audio thread.
    pub fn prepare(&mut self) {
        self.reset();
        self.stereo.prepare();
        self.patches.update();
        self.follow();
    }

    /// Forgets all sound. The next block starts with the settings of that moment, with no fade.
    pub fn reset(&mut self) {
        self.stereo.reset();
        self.front.reset();
        self.parts.cross_mix.reset();
        self.parts.limiter.reset();
        self.has_extras = true;
        self.rest();
    }

    fn rest(&mut self) {
        self.parts.voices.reset();
        self.parts.ahead.clear();
        (self.state, self.is_outdated) = (State::AtRest, true);
    }

    /// How long the output goes on after the input stops, until it has fallen by 120 dB.
    pub fn tail_frames(&self) -> usize {
        let extras = if self.has_extras {
            self.parts.cross_mix.tail_frames() + self.parts.limiter.tail_frames()
        } else {
            0
        };
        extras
            + self.front.tail_frames()
            + match self.state {
                State::StereoAlone => self.stereo.tail_frames(),
                _ if self.parts.voices.has_stereo() => {
                    self.stereo.tail_frames().max(self.parts.tail_frames())
                }
                _ => self.parts.tail_frames(),
            }
    }

    /// Whether silence in is sure to give silence out, and to change nothing, so that a host may stop calling.
    pub fn is_at_rest(&self) -> bool {
        self.state != State::Playing
            && !self.is_outdated
            && self.stereo.is_at_rest()
            && self.front.is_at_rest()
            && (!self.has_extras || (self.parts.cross_mix.is_at_rest() && self.parts.limiter.is_at_rest()))
    }

    /// Processes the bus in place. `sidechain` has no channel, one or two.
    pub fn process(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        if self.has_extras {
            return self.process_with_extras(channels, sidechain);
        }
        self.equalise(channels, sidechain);
    }

    #[inline(never)]
    fn process_with_extras(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        self.is_outdated |= self.patches.update();
        let has_system = self.patches.output_buffer()[self.parts.controls.bank.index()].is_some();
        let plays_speakers = has_system && !self.parts.controls.is_dry;
        (self.parts.cross_mix.plays_speakers, self.parts.limiter.plays_speakers) =
            (plays_speakers, plays_speakers);
        if !self.parts.cross_mix.is_off() {
            self.parts.cross_mix.process(channels);
        }
        self.stereo.tap.is_limited = !self.parts.limiter.is_off();
        self.equalise(channels, sidechain);
        if std::mem::take(&mut self.stereo.tap.is_limited) {
            self.parts.limiter.process(channels);
            if self.stereo.tap.is_listening() {
                self.stereo.tap.write_bus(channels, self.parts.limiter.lowest_gain);
            }
        }
        self.has_extras = self.parts.has_extras();
    }

    #[inline(always)]
    fn equalise(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        if !self.front.is_off() {
            self.front.process(channels, self.state == State::Playing || self.stereo.is_sounding());
        }
        self.is_outdated |= self.patches.update();
        if self.state == State::StereoAlone && !self.is_outdated && !self.stereo.has_tape_for_bus() {
            return self.stereo.process(channels, sidechain);
        }
        self.process_bus(channels, sidechain);
    }

    #[inline(never)]
    fn process_bus(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        let (channels, beyond) =
            channels.split_at_mut(channels.len().min(self.parts.beside_stereo.own.len()));
        beyond.iter_mut().for_each(|channel| channel.fill(0.0));
        if self.is_outdated {
            self.follow();
        }
        let is_stereo_alone = self.parts.is_stereo_alone() && !self.stereo.has_tape_for_bus();
        if is_stereo_alone || channels.is_empty() {
            self.state = if is_stereo_alone { State::StereoAlone } else { self.state };
            return self.stereo.process(channels, sidechain);
        }
        let (_flush, frames) = (FlushDenormals::new(), channels[0].len());
        for start in (0..frames).step_by(PIECE) {
            if self.is_outdated {
                self.follow();
            }
            let span = start..frames.min(start + PIECE);
            let sidechain: ArrayVec<&[f32], 2> =
                sidechain.iter().take(2).map_while(|key| key.get(span.clone())).collect();
            self.play_piece(channels, span.clone(), &sidechain);
            self.stereo.play_tape_on_bus(channels, span, &sidechain);
        }
        if self.stereo.tap.is_listening() && !self.stereo.tap.is_limited {
            self.stereo.tap.write_bus(channels, 1.0);
        }
    }

    fn play_piece(&mut self, channels: &mut [&mut [f32]], span: Range<usize>, sidechain: &[&[f32]]) {
        let (parts, frames) = (&mut *self.parts, span.len());
        let input: ArrayVec<&[f32], MAX_CHANNELS> =
            channels.iter().map(|channel| &channel[span.clone()]).collect();
        let is_silent = input.iter().all(|channel| channel.iter().all(|&sample| sample == 0.0));
        parts.idle_frames = if is_silent { parts.idle_frames.saturating_add(frames) } else { 0 };
        self.state = if is_silent && self.state == State::AtRest { State::AtRest } else { State::Playing };

        let mut shares = [f64::from(parts.voices.newest().is_stereo); PIECE];
        let needs_stereo = parts.voices.has_stereo() || self.stereo.has_work();
        if self.state == State::Playing {
            parts.voices.process(&input, &mut parts.ahead, &mut shares[..frames]);
        }
        let mut stereo = [[0.0; PIECE]; 2];
        if needs_stereo {
            for (own, channel) in stereo.iter_mut().zip(&input) {
                own.iter_mut()
                    .zip(channel.iter().zip(shares))
                    .for_each(|(own, (sample, share))| *own = sample * share as f32);
            }
            let mut pair = stereo.each_mut().map(|own| &mut own[..frames]);
            self.stereo.process(&mut pair[..input.len().min(2)], sidechain);
        }
        drop(input);
        if self.state == State::Playing {
            let gains = parts.level.next_piece(parts.fade, frames);
            // A channel that the host has left out is taken all the same, or its sound would come back later.
            let mut unheard = [0.0; PIECE];
            for index in 0..parts.beside_stereo.own.len() {
                let samples = channels
                    .get_mut(index)
                    .map_or(&mut unheard[..frames], |channel| &mut channel[span.clone()]);
                parts.ahead.take(index, samples, &gains);
            }
            parts.ahead.advance(frames);
        }
        for (channel, own) in channels.iter_mut().zip(&stereo).filter(|_| needs_stereo) {
            channel[span.clone()].iter_mut().zip(own).for_each(|(sample, own)| *sample += own);
        }
        if self.state == State::Playing
            && parts.voices.is_steady()
            && parts.idle_frames > parts.tail_frames() + parts.fade.frames as usize
        {
            self.rest();
            self.follow();
        }
    }

    /// Takes a step towards playing what the controls and the patches ask for.
    #[cold]
    fn follow(&mut self) {
        let Parts { controls, beside_stereo, voices, level, idle_frames, fade, rate_hz, .. } =
            &mut *self.parts;
        let [own, other] = [controls.bank, controls.bank.other()]
            .map(|bank| self.patches.output_buffer()[bank.index()].as_deref());
        let system = own.filter(|_| !controls.is_dry);
        let patch = system.unwrap_or(beside_stereo);
        let amount = if controls.bypass || system.is_none() { 0.0 } else { controls.amount };
        // Both banks' speakers are matched to the same quietest one, so with one preamp they are equally loud.
        let matched = other.filter(|_| system.is_some() && controls.match_bypass && controls.match_banks);
        let preamp_db = matched.map_or(0.0, |other| other.preamp_db(amount)).min(patch.preamp_db(amount));
        let manner = Manner { amount, preamp_db, latency_frames: controls.timing.latency_frames(*rate_hz) };
        let part = Part {
            serial: patch.serial,
            manner,
            is_stereo: system.is_none(),
            tail_frames: patch.tail_frames,
        };
        let is_untouched = system.is_none() && controls.bypass && !controls.match_bypass;
        let gain = if is_untouched { 1.0 } else { db_to_amplitude(controls.output_gain_db) };

        if self.state == State::StereoAlone && system.is_some() {
            self.state = if self.stereo.is_at_rest() { State::AtRest } else { State::Playing };
            // The voices have been idle, so their level may jump.
            *level = Level::still(gain, *fade);
        }
        self.is_outdated = if self.state == State::Playing {
            let is_playing = voices.newest() == part || voices.fade_to(patch, part);
            *idle_frames = if voices.is_steady() { *idle_frames } else { 0 };
            !(level.head_for(gain, *fade) && is_playing)
        } else {
            voices.replace(patch, part);
            *level = Level::still(gain, *fade);
            false
        };
    }
}

impl Parts {
    fn has_extras(&self) -> bool {
        !self.cross_mix.is_off() || !self.limiter.is_off()
    }

    fn tail_frames(&self) -> usize {
        let part = self.voices.newest();
        part.tail_frames + part.manner.latency_frames
    }

    fn is_stereo_alone(&self) -> bool {
        self.beside_stereo.own.len() <= 2
            && self.voices.is_steady()
            && self.voices.has_stereo()
            && self.ahead.is_clear()
    }
}
