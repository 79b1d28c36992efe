//! All that runs on the audio thread. Once made, an [`Engine`] never allocates, frees, locks or waits.
//!
//! The signal passes the dynamic bands, the kernel of a phase mode if one is on, and the voices.

mod cascade;
mod controls;
mod dynamic_filter;
mod dynamics;
mod fade;
mod fir;
mod float_mode;
mod frames;
mod levels;
mod mix;
mod monitor;
mod render;
mod simd;
mod swap;
mod voice;
mod voices;

use std::sync::Arc;

pub use cascade::{Cascade, ScalarCascade};
pub use controls::{Controls, Dynamics, Phase, TONE_BANDS, ToneBand};
pub use fir::latency_frames;
pub use frames::Frame;
pub use mix::heard;
pub use monitor::{Monitor, TapFrame};
pub use render::render;
pub use simd::Path;
pub use swap::{Prepared, SlotReceiver, SlotSender, Slots, slot_channel};

use self::dynamics::DynamicBands;
use self::fade::Fade;
use self::fir::{Fir, Request};
use self::float_mode::FlushDenormals;
use self::frames::CHUNK;
use self::levels::Levels;
use self::mix::{Mix, Output};
use self::monitor::Tap;
use self::voices::Voices;

/// A change of phase mode moves the signal in time, so it passes through silence.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// No sound has come in yet, so changes take effect at once.
    Fresh,
    Playing,
    /// The frames since the output began to fade.
    Leaving(i64),
    /// The frames since the input began to return.
    Returning(i64),
}

/// The settings on their way to being heard. Boxed, to keep what every block reads close together.
#[derive(Default)]
struct Settings {
    controls: Controls,
    wanted: Request,
    /// What the voices should play, and what they do.
    next_voice: Mix,
    voice: Mix,
}

pub struct Engine {
    slots: SlotReceiver,
    settings: Box<Settings>,
    /// The controls or a profile changed after `wanted` was worked out.
    is_stale: bool,
    /// All that is wanted is playing.
    is_settled: bool,
    /// The frames until `wanted` may be worked out again.
    cooldown: i64,
    stage: Stage,
    phase: Phase,
    /// How long the voices have been given nothing but zeros.
    silent_frames: i64,
    /// How long nothing has come in: no sound on an input that is in use, and no change.
    idle_frames: usize,
    fade: Fade,
    dynamics: DynamicBands,
    voices: Voices,
    tap: Tap,
    fir: Box<Fir>,
    levels: Box<Levels>,
}

impl Engine {
    /// An offline engine designs its kernels inside `process`, so that every render is the same.
    /// One that is made offline has no design thread, and so must stay offline.
    pub fn new(
        rate_hz: f64,
        is_offline: bool,
        slots: SlotReceiver,
        monitor: Arc<Monitor>,
        controls: Controls,
    ) -> Self {
        let mut engine = Self {
            slots,
            settings: Box::new(Settings { controls, ..Settings::default() }),
            is_stale: true,
            is_settled: false,
            cooldown: 0,
            stage: Stage::Fresh,
            phase: Phase::Minimum,
            silent_frames: 0,
            idle_frames: 0,
            fade: Fade::new(rate_hz),
            dynamics: DynamicBands::new(rate_hz),
            voices: Voices::new(rate_hz),
            tap: Tap::new(monitor, rate_hz),
            fir: Box::new(Fir::new(rate_hz, is_offline)),
            levels: Box::new(Levels::new(rate_hz)),
        };
        engine.prepare();
        engine
    }

    /// Forgets all sound, and gets the newest settings ready for the first block. It may design a
    /// kernel, so it is not for the audio thread.
    pub fn prepare(&mut self) {
        self.is_stale |= self.slots.update();
        self.reset();
        self.work_out_wanted(true);
        if self.settings.wanted.phase != Phase::Minimum {
            self.fir.design_now(&self.settings.wanted);
        }
        self.follow();
    }

    pub fn set_offline(&mut self, is_offline: bool) {
        self.fir.is_offline = is_offline;
    }

    pub fn set_controls(&mut self, controls: &Controls) {
        self.is_stale |= self.settings.controls != *controls;
        self.settings.controls = *controls;
    }

    /// Forgets all sound. The next block starts with the settings of that moment, with no fade.
    /// In real time, a kernel that they lack fades in from silence once it has been designed.
    pub fn reset(&mut self) {
        (self.stage, self.is_settled, self.cooldown) = (Stage::Fresh, false, 0);
    }

    pub fn latency_frames(&self) -> usize {
        latency_frames(self.settings.controls.phase, self.levels.rate_hz())
    }

    /// How long the output goes on after the input stops, until it has fallen by 120 dB.
    pub fn tail_frames(&self) -> usize {
        let kernel = if self.phase == Phase::Minimum { 0 } else { self.fir.tail_frames() };
        let dynamics = if self.dynamics.is_idle() { 0 } else { self.dynamics.tail_frames() };
        kernel + (dynamics + self.voices.tail_frames()) as usize
    }

    /// Whether silence in is sure to give silence out, and to change nothing, so that a host may stop calling.
    pub fn is_at_rest(&self) -> bool {
        self.idle_frames > self.tail_frames() + self.fade.frames as usize
            && self.voices.is_at_rest()
            && self.dynamics.is_at_rest()
    }

    /// Whether the monitor has been given something to show since the last call.
    pub fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.tap.has_news)
    }

    /// Processes one channel or two in place. `sidechain` has none, one or two; where they end early,
    /// it is silent.
    pub fn process(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        let [left, rest @ ..] = channels else { return };
        let _flush = FlushDenormals::new();
        self.is_stale |= self.slots.update();
        let mut frames = [[0.0; 2]; CHUNK];
        for start in (0..left.len()).step_by(CHUNK) {
            let span = start..left.len().min(start + CHUNK);
            let frames = &mut frames[..span.len()];
            let (left, right) =
                (&mut left[span.clone()], rest.first_mut().map(|right| &mut right[span.clone()]));
            let is_silent = frames::load(frames, left, right.as_deref().unwrap_or(left));
            self.idle_frames = if is_silent { self.idle_frames.saturating_add(span.len()) } else { 0 };
            if self.is_stale || !self.is_settled {
                self.idle_frames = 0;
                self.follow();
            }
            if self.tap.is_listening() || !self.dynamics.is_idle() {
                let channel =
                    |index: usize| sidechain.get(index).and_then(|channel| channel.get(span.clone()));
                self.run_with_sidechain(
                    frames,
                    is_silent,
                    channel(0).map(|left| [left, channel(1).unwrap_or(left)]),
                );
            } else {
                self.run(frames, is_silent, &[]);
            }
            frames::store(frames, left, right);
        }
    }

    #[inline(never)]
    fn run_with_sidechain(&mut self, frames: &mut [Frame], is_silent: bool, sidechain: Option<[&[f32]; 2]>) {
        let mut scratch = [[[0.0; 2]; CHUNK]; 2];
        let [input, key] = scratch.each_mut().map(|buffer| &mut buffer[..frames.len()]);
        input.copy_from_slice(frames);
        if let Some([left, right]) = sidechain
            && !frames::load(key, left, right)
        {
            self.idle_frames = 0;
        }
        self.run(frames, is_silent, key);
        if self.tap.is_listening() {
            self.tap.write([input, frames, key], self.dynamics.gains_db());
        }
    }

    fn run(&mut self, frames: &mut [Frame], mut is_silent: bool, sidechain: &[Frame]) {
        let (fade, count) = (self.fade, frames.len() as i64);
        self.cooldown -= count;
        if let Stage::Returning(elapsed) = self.stage {
            frames::weigh(frames, |i| fade.at(elapsed + i));
        }
        if !self.dynamics.is_idle() || self.phase != Phase::Minimum {
            if !self.dynamics.is_idle() {
                self.dynamics.process(frames, sidechain);
            }
            if self.phase != Phase::Minimum {
                self.fir.process(frames);
            }
            is_silent = frames.iter().all(|frame| *frame == [0.0; 2]);
        }
        // A few zeros may be a tone's crossing.
        self.silent_frames = if is_silent { self.silent_frames + count } else { 0 };
        self.voices.process(frames, self.silent_frames >= fade.frames.max(count));
        self.stage = match self.stage {
            Stage::Leaving(elapsed) => {
                frames::weigh(frames, |i| 1.0 - fade.at(elapsed + i));
                Stage::Leaving(elapsed + count)
            }
            Stage::Returning(elapsed) if elapsed + count < fade.frames => Stage::Returning(elapsed + count),
            _ => Stage::Playing,
        };
    }

    /// Where one of the dynamic and the static stage gets louder and the other quieter, the quieter
    /// goes first, and the other once that has been heard. Together they would overshoot.
    fn work_out_wanted(&mut self, is_fresh: bool) {
        let Settings { controls, wanted, .. } = &mut *self.settings;
        let mix = Mix::new(&self.slots.output_buffer()[controls.slot.min(1)], controls, &mut self.levels);
        let dynamic_rise_db = mix.headroom_db - self.dynamics.headroom_db;
        let is_staged = !is_fresh && dynamic_rise_db * (mix.level_db() - wanted.mix.level_db()) < 0.0;
        if !is_staged || dynamic_rise_db < 0.0 {
            self.dynamics.want(controls, mix.headroom_db);
        }
        if !is_staged || dynamic_rise_db > 0.0 {
            *wanted = Request { phase: controls.phase, mix };
        }
        let heard_after = latency_frames(self.phase, self.levels.rate_hz()) as i64 + 5 * self.fade.frames;
        (self.is_stale, self.cooldown) =
            (is_staged, if is_staged { heard_after } else { self.fade.frames / 2 });
    }

    /// Takes a step towards playing what the controls and the profile ask for.
    #[cold]
    fn follow(&mut self) {
        let is_fresh = self.stage == Stage::Fresh;
        if self.is_stale && (is_fresh || self.cooldown <= 0) {
            self.work_out_wanted(is_fresh);
        }
        let Settings { wanted, next_voice, voice, .. } = &mut *self.settings;
        let is_muted =
            is_fresh || matches!(self.stage, Stage::Leaving(elapsed) if elapsed >= self.fade.frames);
        self.is_settled = false;
        if !is_muted && (wanted.phase != self.phase || matches!(self.stage, Stage::Leaving(_))) {
            if self.stage == Stage::Playing {
                self.stage = Stage::Leaving(0);
            }
            return;
        }
        if is_muted {
            self.fir.reset();
        }
        let mut has_kernel = true;
        if wanted.phase == Phase::Minimum {
            self.fir.give_up();
            next_voice.clone_from(&wanted.mix);
        } else {
            has_kernel = self.fir.follow(wanted);
            if is_fresh && !has_kernel {
                self.fir.wait_in_silence(wanted.phase);
            } else if is_muted && !has_kernel && !self.fir.has_arrival() {
                return;
            }
            *next_voice =
                Mix { output: Output { gains_db: [0.0; 2], ..wanted.mix.output }, ..Mix::default() };
        }
        if is_muted {
            self.fir.reset();
            self.dynamics.reset();
            self.voices.reset();
            self.phase = wanted.phase;
            self.stage = if is_fresh { Stage::Fresh } else { Stage::Returning(0) };
        }
        if next_voice != voice && self.voices.change(voice, next_voice) {
            voice.clone_from(next_voice);
        }
        self.is_settled = has_kernel && next_voice == voice;
    }
}
