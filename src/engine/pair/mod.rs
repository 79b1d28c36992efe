//! The engine for one pair of channels. It runs on the audio thread, and once it has been made it never
//! allocates, frees, locks or waits.
//!
//! The signal passes an aid for checking by ear if one is on, the dynamic bands, the drive,
//! the kernel of a phase mode if one is on, and the voices. A tape for measuring takes the place of the input or of the output.

mod following;

use std::ops::Range;
use std::sync::Arc;

use super::aid_player::AidPlayer;
use super::drive::Drives;
use super::dynamics::DynamicBands;
use super::fade::Fade;
use super::fir::{Fir, Request};
use super::float_mode::FlushDenormals;
use super::frames::{self, CHUNK, Frame};
use super::mix::{Mix, Mixing};
use super::monitor::{Monitor, Tap};
use super::moving::Motion;
use super::tape_player::TapePlayer;
use super::voices::Voices;
use super::{Aid, BankReceiver, Controls, Phase, Timing};

/// A change of timing, such as the phase mode, moves the signal in time, so it passes through silence.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// No sound has come in yet, so changes take effect at once.
    Fresh,
    Playing,
    /// The frames since the output began to fade.
    Leaving(i64),
    /// The output has faded, and the new phase mode may take over.
    Silent,
    /// The frames since the input began to return.
    Returning(i64),
}

/// What is still to be done about the settings.
#[derive(Clone, Copy, Default, PartialEq)]
struct Backlog {
    /// The controls or a profile have changed since what is wanted was worked out.
    is_outdated: bool,
    /// Not all that is wanted is playing.
    is_unplayed: bool,
    /// A band is moving, and must go back to the fast kernel when it rests.
    awaits_rest: bool,
}

/// The settings on their way to being heard. Boxed, to keep what every block reads close together.
struct Settings {
    controls: Controls,
    motion: Motion,
    mixing: Mixing,
    /// The newest mix. It may have to wait before it is wanted.
    next: Mix,
    wanted: Request,
    /// What the voices are playing.
    voice: Mix,
}

pub struct Engine {
    banks: BankReceiver,
    settings: Box<Settings>,
    backlog: Backlog,
    /// The frames that have been played, and the frame from which `wanted` may be worked out again.
    now: i64,
    cool_at: i64,
    stage: Stage,
    timing: Timing,
    /// How long the voices have been given nothing but zeros.
    silent_frames: i64,
    /// How long nothing has come in: no sound on an input that is in use, and no change.
    idle_frames: usize,
    fade: Fade,
    dynamics: DynamicBands,
    /// Kept here, so that a block does not reach into `drives` for it.
    is_driving: bool,
    voices: Voices,
    pub(super) tap: Tap,
    aid: Box<AidPlayer>,
    tape: TapePlayer,
    fir: Box<Fir>,
    drives: Box<Drives>,
    rate_hz: f64,
}

impl Engine {
    /// An offline engine designs its kernels inside `process`, so that every render is the same.
    /// One that is made offline has no design thread, and so must stay offline.
    pub fn new(
        rate_hz: f64,
        is_offline: bool,
        banks: BankReceiver,
        monitor: Arc<Monitor>,
        controls: Controls,
    ) -> Self {
        let mut engine = Self {
            banks,
            settings: Box::new(Settings {
                controls,
                motion: Motion::new(rate_hz),
                mixing: Mixing::new(rate_hz),
                next: Mix::default(),
                wanted: Request::default(),
                voice: Mix::default(),
            }),
            backlog: Backlog::default(),
            now: 0,
            cool_at: 0,
            stage: Stage::Fresh,
            timing: Timing::default(),
            silent_frames: 0,
            idle_frames: 0,
            fade: Fade::new(rate_hz),
            dynamics: DynamicBands::new(rate_hz),
            is_driving: false,
            voices: Voices::new(rate_hz),
            tape: TapePlayer::new(monitor.deck.connect(rate_hz), rate_hz),
            tap: Tap::new(monitor, rate_hz),
            aid: Box::new(AidPlayer::new(rate_hz)),
            fir: Box::new(Fir::new(rate_hz, is_offline)),
            drives: Box::new(Drives::new(rate_hz)),
            rate_hz,
        };
        engine.prepare();
        engine
    }

    /// Forgets all sound, and gets the newest settings ready for the first block. It may design a
    /// kernel, so it is not for the audio thread.
    pub fn prepare(&mut self) {
        self.take_new_profiles();
        self.reset();
        self.work_out_wanted();
        if self.settings.wanted.timing.phase != Phase::Minimum {
            self.fir.design_now(&self.settings.wanted);
        }
        self.follow();
    }

    pub fn set_offline(&mut self, is_offline: bool) {
        self.fir.is_offline = is_offline;
        if is_offline {
            self.cut_aid();
        }
    }

    /// Whether an aid or a tape is playing.
    pub(super) fn has_test_sound(&self) -> bool {
        self.aid.is_playing() || self.tape.is_playing()
    }

    /// For when a bounce may be starting. No aid or tape may reach that, nor its fade or its ringing.
    pub fn cut_aid(&mut self) {
        if self.tap.aid().get().is_some() {
            self.tap.aid().set(None);
            self.tap.has_news = true;
        }
        self.tape.take_new();
        if self.has_test_sound() {
            self.reset();
        }
    }

    pub fn set_controls(&mut self, controls: &Controls) {
        if self.settings.controls != *controls {
            self.settings.controls = *controls;
            self.backlog.is_outdated = true;
        }
    }

    /// Whether new controls would make no difference to a block, as a moving band takes its steps further apart.
    pub fn is_between_steps(&self, frames: usize) -> bool {
        self.backlog.awaits_rest && (frames as i64..2 * self.fade.frames).contains(&(self.cool_at - self.now))
    }

    fn take_new_profiles(&mut self) {
        if self.banks.update() {
            self.backlog.is_outdated = true;
        }
    }

    /// Forgets all sound. The next block starts with the settings of that moment, with no fade.
    /// In real time, a kernel that they lack fades in from silence once it has been designed.
    pub fn reset(&mut self) {
        self.tape.cut();
        if self.aid.is_playing() {
            self.aid.cut();
            self.cut_aid();
        }
        self.stage = Stage::Fresh;
        // Working it out again also forgets which bands were moving.
        self.backlog.is_outdated = true;
    }

    pub fn latency_frames(&self) -> usize {
        self.settings.controls.timing().latency_frames(self.rate_hz)
    }

    /// How long the output goes on after the input stops, until it has fallen by 120 dB.
    pub fn tail_frames(&self) -> usize {
        let kernel = if self.timing.phase == Phase::Minimum { 0 } else { self.fir.tail_frames() };
        let dynamics = if self.dynamics.is_idle() { 0 } else { self.dynamics.tail_frames() };
        let drive = if self.is_driving { self.drives.tail_frames() } else { 0 };
        kernel + drive + (dynamics + self.voices.tail_frames()) as usize
    }

    /// Whether silence in is sure to give silence out, and to change nothing, so that a host may stop calling.
    pub fn is_at_rest(&self) -> bool {
        self.idle_frames > self.tail_frames() + self.fade.frames as usize
            && self.voices.is_at_rest()
            && self.dynamics.is_at_rest()
            && self.drives.is_at_rest()
    }

    /// Whether a change that came now would have to fade.
    pub(super) fn is_sounding(&self) -> bool {
        self.stage != Stage::Fresh && self.silent_frames < self.fade.frames
    }

    /// Whether it must be called even when its input is silent.
    pub(super) fn has_work(&mut self) -> bool {
        self.tape.take_new();
        !self.is_at_rest() || self.tap.is_listening() || self.tape.is_playing()
    }

    pub(super) fn has_tape_for_bus(&self) -> bool {
        self.tape.is_for_bus()
    }

    /// Plays such a tape over some frames of the bus, for which `sidechain` is.
    pub(super) fn play_tape_on_bus(
        &mut self,
        channels: &mut [&mut [f32]],
        span: Range<usize>,
        sidechain: &[&[f32]],
    ) {
        if self.tape.is_for_bus() {
            let microphone = &mut [[0.0; 2]; CHUNK][..span.len()];
            if let Some(left) = sidechain.first() {
                frames::load(microphone, left, sidechain.get(1).unwrap_or(left));
            }
            self.tape.process_bus(channels, span.start, microphone);
        }
    }

    /// Whether the monitor has been given something to show since the last call.
    pub fn take_news(&mut self) -> bool {
        std::mem::take(&mut self.tap.has_news)
    }

    /// Processes one channel or two in place. `sidechain` has none, one or two; where they end early,
    /// it is silent.
    pub fn process(&mut self, channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        // Clearing room for a whole chunk would be a sixth of a short block's work.
        match channels.first().map_or(0, |first| first.len()) {
            0..=32 => self.process_in(&mut [[0.0; 2]; 32], channels, sidechain),
            33..=128 => self.process_in(&mut [[0.0; 2]; 128], channels, sidechain),
            _ => self.process_in(&mut [[0.0; 2]; CHUNK], channels, sidechain),
        }
    }

    /// `room` holds a chunk, or else the whole block.
    fn process_in(&mut self, room: &mut [Frame], channels: &mut [&mut [f32]], sidechain: &[&[f32]]) {
        let [left, rest @ ..] = channels else { return };
        let _flush = FlushDenormals::new();
        self.take_new_profiles();
        self.tape.take_new();
        if self.tape.is_playing() && self.fir.is_offline {
            self.tape.cut();
        }
        let aid = self.tap.aid().get().filter(|_| !self.fir.is_offline);
        for start in (0..left.len()).step_by(CHUNK) {
            let span = start..left.len().min(start + CHUNK);
            let frames = &mut room[..span.len()];
            let (left, right) =
                (&mut left[span.clone()], rest.first_mut().map(|right| &mut right[span.clone()]));
            let is_silent = frames::load(frames, left, right.as_deref().unwrap_or(left));
            self.idle_frames = if is_silent { self.idle_frames.saturating_add(span.len()) } else { 0 };
            if self.backlog != Backlog::default() {
                self.idle_frames = 0;
                self.follow();
            }
            let has_test_sound = aid.is_some() || self.has_test_sound();
            if self.tap.is_listening() || !self.dynamics.is_idle() || has_test_sound {
                let channel =
                    |index: usize| sidechain.get(index).and_then(|channel| channel.get(span.clone()));
                self.run_with_extras(
                    frames,
                    is_silent,
                    aid,
                    channel(0).map(|left| [left, channel(1).unwrap_or(left)]),
                );
            } else {
                self.run(frames, is_silent, &[]);
            }
            frames::store(frames, left, right);
        }
    }

    #[inline(never)]
    fn run_with_extras(
        &mut self,
        frames: &mut [Frame],
        mut is_silent: bool,
        aid: Option<Aid>,
        sidechain: Option<[&[f32]; 2]>,
    ) {
        let mut scratch = [[[0.0; 2]; CHUNK]; 2];
        let [input, key] = scratch.each_mut().map(|buffer| &mut buffer[..frames.len()]);
        input.copy_from_slice(frames);
        if let Some([left, right]) = sidechain
            && !frames::load(key, left, right)
        {
            self.idle_frames = 0;
        }
        if aid.is_some() || self.aid.is_playing() {
            self.aid.process(aid, frames);
            (is_silent, self.idle_frames) = (false, 0);
        }
        if self.tape.is_for_bus() {
            self.idle_frames = 0;
            self.run(frames, is_silent, &[[0.0; 2]; CHUNK][..key.len()]);
        } else if self.tape.is_playing() {
            self.run_with_tape(frames, key);
        } else {
            self.run(frames, is_silent, key);
        }
        if self.tap.is_listening() {
            self.tap.write([input, frames, key], self.dynamics.gains_db());
        }
    }

    /// The sidechain has the microphone, which must not steer a dynamic band either.
    #[cold]
    fn run_with_tape(&mut self, frames: &mut [Frame], microphone: &[Frame]) {
        let no_sidechain = &[[0.0; 2]; CHUNK][..frames.len()];
        self.idle_frames = 0;
        if self.tape.is_through_eq() {
            self.tape.process(frames, microphone);
            self.run(frames, false, no_sidechain);
        } else {
            self.run(frames, false, no_sidechain);
            self.tape.process(frames, microphone);
        }
    }

    fn run(&mut self, frames: &mut [Frame], mut is_silent: bool, sidechain: &[Frame]) {
        let (fade, count) = (self.fade, frames.len() as i64);
        self.now += count;
        if let Stage::Returning(elapsed) = self.stage {
            frames::weigh(frames, |i| fade.at(elapsed + i));
        }
        if !self.dynamics.is_idle() || self.is_driving || self.timing.phase != Phase::Minimum {
            if !self.dynamics.is_idle() {
                self.dynamics.process(frames, sidechain);
            }
            if self.is_driving {
                self.drives.process(frames);
                self.is_driving = !self.drives.is_idle();
            }
            if self.timing.phase != Phase::Minimum {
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
                if elapsed + count < fade.frames { Stage::Leaving(elapsed + count) } else { Stage::Silent }
            }
            Stage::Silent => {
                frames::weigh(frames, |_| 0.0);
                Stage::Silent
            }
            Stage::Returning(elapsed) if elapsed + count < fade.frames => Stage::Returning(elapsed + count),
            _ => Stage::Playing,
        };
    }
}
