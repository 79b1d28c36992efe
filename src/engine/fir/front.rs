//! Plays a correction's kernels ahead of all else. It runs on the audio thread, and never allocates or frees: the
//! stages come ready-made, and go back the way that they came.
//!
//! A stage of the same size takes over the input's history, and the outputs are crossfaded. One of another size
//! moves the sound in time, so the old output fades out and the new input fades in.

use std::ops::Range;

use super::stage::Stage;
use super::stages::{DRY, StageReceiver, Stages};
use crate::engine::fade::Fade;
use crate::engine::float_mode::FlushDenormals;
use crate::engine::frames::CHUNK;
use crate::engine::{Controls, Phase};
use crate::system::MAX_CHANNELS;

/// What is heard. With no stage, it is the input itself.
#[derive(Default)]
struct Heard {
    stage: Option<Box<Stage>>,
    /// Its place among the newest stages, if it is one of them.
    place: Option<usize>,
}

struct Change {
    leaving: Heard,
    elapsed: i64,
    has_taken_over: bool,
}

pub struct Front {
    receiver: StageReceiver,
    /// The newest, less those that are heard.
    stages: Stages,
    playing: Heard,
    change: Option<Change>,
    bank: usize,
    is_bypassed: bool,
    phase: Phase,
    /// How long nothing but zeros has come in.
    silent_frames: usize,
    fade: Fade,
    scratch: Vec<[f32; CHUNK]>,
}

impl Front {
    pub fn new(receiver: StageReceiver, controls: &Controls, rate_hz: f64) -> Self {
        let mut front = Self {
            receiver,
            stages: Stages::default(),
            playing: Heard::default(),
            change: None,
            bank: 0,
            is_bypassed: false,
            phase: Phase::Minimum,
            silent_frames: usize::MAX,
            fade: Fade::new(rate_hz),
            scratch: vec![[0.0; CHUNK]; MAX_CHANNELS],
        };
        front.set_controls(controls);
        front.follow();
        front
    }

    pub fn set_controls(&mut self, controls: &Controls) {
        (self.bank, self.phase) = (controls.bank.index(), controls.phase);
        self.is_bypassed = controls.bypass || controls.amount == 0.0;
    }

    /// Whether there is no kernel, and none has been sent.
    pub fn is_off(&self) -> bool {
        self.playing.stage.is_none() && self.change.is_none() && !self.receiver.updated()
    }

    pub fn latency_frames(&self) -> usize {
        self.stages.latency_frames
    }

    pub fn tail_frames(&self) -> usize {
        self.stages.tail_frames
    }

    pub fn is_at_rest(&self) -> bool {
        self.is_off() || (self.has_rung_out() && !self.receiver.updated())
    }

    fn has_rung_out(&self) -> bool {
        self.silent_frames > self.tail_frames() + 2 * self.fade.frames as usize
    }

    /// Forgets all sound. The next block starts with the kernels of that moment, with no fade.
    pub fn reset(&mut self) {
        self.silent_frames = usize::MAX;
        if let Some(stage) = &mut self.playing.stage {
            stage.reset();
        }
        self.follow();
    }

    /// Processes the bus in place. `has_had_sound` is for when it has been off, and so has not seen the input.
    pub fn process(&mut self, channels: &mut [&mut [f32]], has_had_sound: bool) {
        let (_flush, frames) = (FlushDenormals::new(), channels.first().map_or(0, |first| first.len()));
        if self.playing.stage.is_none() && self.change.is_none() {
            self.silent_frames = if has_had_sound { 0 } else { usize::MAX };
        }
        for start in (0..frames).step_by(CHUNK) {
            let span = start..frames.min(start + CHUNK);
            self.follow();
            let is_silent =
                channels.iter().all(|channel| channel[span.clone()].iter().all(|&sample| sample == 0.0));
            self.silent_frames = if is_silent { self.silent_frames.saturating_add(span.len()) } else { 0 };
            if !self.has_rung_out() {
                self.play(channels, span);
            }
        }
    }

    fn play(&mut self, channels: &mut [&mut [f32]], span: Range<usize>) {
        for (channel, input) in channels.iter_mut().zip(&mut self.scratch) {
            input[..span.len()].copy_from_slice(&channel[span.clone()]);
            channel[span.clone()].fill(0.0);
        }
        let (input, whole) = (&self.scratch[..channels.len().min(MAX_CHANNELS)], [1.0; CHUNK]);
        let Some(Change { leaving, elapsed, has_taken_over }) = &mut self.change else {
            return self.playing.add(input, [&whole, &whole], channels, span);
        };
        let rising: [f32; CHUNK] = std::array::from_fn(|index| self.fade.at(*elapsed + index as i64) as f32);
        leaving.add(input, [&whole, &rising.map(|share| 1.0 - share)], channels, span.clone());
        *elapsed += span.len() as i64;
        self.playing.add(
            input,
            if *has_taken_over { [&whole, &rising] } else { [&rising, &whole] },
            channels,
            span,
        );
    }

    /// Takes a step towards playing what is wanted.
    fn follow(&mut self) {
        self.finish_change();
        if self.change.is_some() {
            return;
        }
        if self.receiver.update() {
            std::mem::swap(&mut self.stages, self.receiver.output_buffer_mut());
            self.playing.place = None;
        }
        let place = self.wanted_place();
        if place == self.playing.place && place.is_some() == self.playing.stage.is_some() {
            return;
        }
        let mut stage = place.and_then(|place| self.stages.ready[place].take());
        let (mut has_taken_over, mut wait_frames) = (false, 0);
        if let Some(new) = &mut stage {
            new.reset();
            has_taken_over = self.playing.stage.as_ref().is_some_and(|old| new.take_over(old));
            // Its own output starts only with its next block.
            wait_frames = if has_taken_over { new.block_frames() as i64 } else { 0 };
        }
        let leaving = std::mem::replace(&mut self.playing, Heard { stage, place });
        self.change = Some(Change { leaving, elapsed: -wait_frames, has_taken_over });
        self.finish_change();
    }

    /// Of the stage that should be heard. There is none while neither bank has a kernel.
    fn wanted_place(&self) -> Option<usize> {
        if self.stages.latency_frames == 0 {
            return None;
        }
        let has_own = self.stages.ready[self.bank].is_some() || self.playing.place == Some(self.bank);
        let is_linear_already = self.phase == Phase::Linear && self.stages.is_linear_phase[self.bank];
        Some(if has_own && !self.is_bypassed && !is_linear_already { self.bank } else { DRY })
    }

    /// Puts the leaving stage away, once it is no longer heard.
    fn finish_change(&mut self) {
        let (has_rung_out, fade_frames) = (self.has_rung_out(), self.fade.frames);
        let Some(ended) = self.change.take_if(|change| has_rung_out || change.elapsed >= fade_frames) else {
            return;
        };
        match ended.leaving.place {
            Some(place) => self.stages.ready[place] = ended.leaving.stage,
            None => self.stages.spent = ended.leaving.stage,
        }
    }
}

impl Heard {
    /// Adds what becomes of the input to the channels. The weights are for its input and for its output.
    fn add(
        &mut self,
        input: &[[f32; CHUNK]],
        [before, after]: [&[f32; CHUNK]; 2],
        channels: &mut [&mut [f32]],
        span: Range<usize>,
    ) {
        let Some(stage) = &mut self.stage else {
            for (channel, input) in channels.iter_mut().zip(input) {
                let samples = channel[span.clone()].iter_mut().enumerate();
                samples.for_each(|(index, sample)| *sample += before[index] * after[index] * input[index]);
            }
            return;
        };
        let taken = |channel: usize, index: usize| {
            input.get(channel).map_or(0.0, |input| before[index] * input[index])
        };
        stage.process(span.len(), taken, |channel, index, sample| {
            if let Some(channel) = channels.get_mut(channel) {
                channel[span.start + index] += after[index] * sample;
            }
        });
    }
}
