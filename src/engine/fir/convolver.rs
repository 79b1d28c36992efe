//! Uniformly partitioned convolution, by overlap-save, with two kernels on one input history so
//! that their outputs can be crossfaded.
//!
//! Only a kernel's first partition needs the newest block. The others are summed a few at a time
//! while that block fills, which spreads the work evenly over small host blocks.

use std::sync::Arc;

use super::block::{BlockScratch, multiply_add};
use super::design::{Kernel, PATHS};
use super::geometry::{Geometry, Plans};
use crate::engine::Phase;
use crate::engine::fade::Fade;
use crate::engine::frames::Frame;
use crate::filter::vectorised;

struct Player {
    kernel: Kernel,
    /// Each output's spectrum, as far as it has been summed.
    sums: [Vec<f32>; 2],
    /// The partitions from 1 up to this one are in `sums`.
    summed: usize,
}

pub(super) struct Convolver {
    plans: Arc<Plans>,
    phase: Phase,
    geometry: Geometry,
    /// The playing kernel, and the one that it replaced or will be replaced by.
    players: [Player; 2],
    /// The frames since the playing kernel came in, until the other one is no longer heard.
    fading: Option<i64>,
    pub is_swap_due: bool,
    fade: Fade,
    /// The frames taken in since the last reset.
    now: usize,
    /// The input of the last kernel length, by `now`.
    input: Vec<[f32; 2]>,
    /// Each channel's past blocks as spectra, by block number. Silent ones are not written or read.
    history: [Vec<f32>; 2],
    has_sound: Vec<bool>,
    output: Vec<Frame>,
    block: BlockScratch,
}

impl Convolver {
    pub fn new(plans: Arc<Plans>, phase: Phase) -> Self {
        let [natural, linear] =
            [Phase::Natural, Phase::Linear].map(|phase| Geometry::new(phase, plans.rate_hz));
        let sums = || [(); 2].map(|()| vec![0.0; 2 * linear.stride()]);
        Self {
            phase,
            geometry: Geometry::new(phase, plans.rate_hz),
            players: [(); 2].map(|()| Player { kernel: Kernel::with_room(&plans), sums: sums(), summed: 0 }),
            fading: None,
            is_swap_due: false,
            fade: Fade::new(plans.rate_hz),
            now: 0,
            input: vec![[0.0; 2]; linear.taps],
            history: [(); 2].map(|()| vec![0.0; plans.longest_path()]),
            has_sound: vec![false; natural.partitions()],
            output: vec![[0.0; 2]; linear.block],
            block: BlockScratch::new(&plans),
            plans,
        }
    }

    /// The kernel that is playing, or about to.
    pub fn newest(&self) -> &Kernel {
        &self.players[usize::from(self.is_swap_due)].kernel
    }

    /// The kernel that may be overwritten, unless both are in use.
    pub fn spare(&mut self) -> Option<&mut Kernel> {
        (self.fading.is_none() && !self.is_swap_due).then_some(&mut self.players[1].kernel)
    }

    /// Brings in what was written to [`Self::spare`], at the next block.
    pub fn swap(&mut self) {
        self.is_swap_due = true;
    }

    /// Forgets the input, and goes to the newest kernel and its mode at once.
    pub fn reset(&mut self) {
        if std::mem::take(&mut self.is_swap_due) {
            self.players.swap(0, 1);
        }
        let timing = self.players[0].kernel.request.timing;
        (self.phase, self.geometry) = (timing.phase, Geometry::of(timing, self.plans.rate_hz));
        (self.fading, self.now) = (None, 0);
        self.has_sound.fill(false);
        self.output.fill([0.0; 2]);
        self.players.iter_mut().for_each(Player::restart);
    }

    pub fn tail_frames(&self) -> usize {
        self.geometry.tail_frames(self.newest().paths > 0 || self.fading.is_some())
    }

    pub fn process(&mut self, mut frames: &mut [Frame]) {
        let (block, wrap) = (self.geometry.block, self.input.len() - 1);
        while !frames.is_empty() {
            let filled = self.now % block;
            let (piece, rest) = frames.split_at_mut((block - filled).min(frames.len()));
            for (frame, output) in piece.iter_mut().zip(&self.output[filled..]) {
                self.input[self.now & wrap] = std::mem::replace(frame, *output).map(|value| value as f32);
                self.now += 1;
            }
            let filled = filled + piece.len();
            self.sum_up_to((self.geometry.partitions() - 1) * filled / block);
            if filled == block {
                self.finish_block();
            }
            frames = rest;
        }
    }

    /// Adds the older partitions' products to the block that is filling.
    fn sum_up_to(&mut self, last: usize) {
        for player in 0..1 + usize::from(self.fading.is_some()) {
            let first = std::mem::replace(&mut self.players[player].summed, last) + 1;
            self.sum(player, first..last + 1);
        }
    }

    fn sum(&mut self, player: usize, partitions: std::ops::Range<usize>) {
        let (geometry, Player { kernel, sums, .. }) = (self.geometry, &mut self.players[player]);
        let (length, count) = (2 * geometry.stride(), geometry.partitions());
        let filling = (self.now - 1) / geometry.block;
        vectorised(
            #[inline(always)]
            || {
                for partition in partitions {
                    let past = (filling + count - partition) % count;
                    for (path, &(from, to)) in
                        PATHS[..kernel.paths].iter().enumerate().filter(|_| self.has_sound[past])
                    {
                        let taps = &kernel.spectra[path * geometry.path_length() + partition * length..];
                        multiply_add(&mut sums[to][..length], taps, &self.history[from][past * length..]);
                    }
                }
            },
        );
    }

    fn finish_block(&mut self) {
        let (geometry, now) = (self.geometry, self.now);
        let (block, length) = (geometry.block, 2 * geometry.stride());
        let newest = (now / block - 1) % geometry.partitions();
        // What lies before the last reset counts as silence.
        let input_at = |input: &[[f32; 2]], back: usize| {
            now.checked_sub(back).map_or([0.0; 2], |time| input[time & (input.len() - 1)])
        };
        let recent = (1..=2 * block).rev().map(|back| input_at(&self.input, back));
        self.has_sound[newest] = recent.clone().any(|frame| frame != [0.0; 2]);
        for (channel, history) in self.history.iter_mut().enumerate().filter(|_| self.has_sound[newest]) {
            let samples = recent.clone().map(|frame| frame[channel]);
            self.block.forward(&self.plans, self.phase, samples, &mut history[newest * length..][..length]);
        }
        self.output.fill([0.0; 2]);
        for index in 0..1 + usize::from(self.fading.is_some()) {
            self.sum(index, 0..1);
            let (fade, fading, player) = (self.fade, self.fading, &mut self.players[index]);
            let share = |i: usize| {
                let arrived = fading.map_or(1.0, |elapsed| fade.at(elapsed + i as i64));
                if index == 0 { arrived } else { 1.0 - arrived }
            };
            for channel in 0..2 {
                let outputs = self.output[..block].iter_mut().map(|frame| &mut frame[channel]).enumerate();
                if player.kernel.paths == 0 {
                    let delayed = |i: usize| input_at(&self.input, block + geometry.lead - i)[channel];
                    outputs.for_each(|(i, output)| {
                        *output += share(i) * player.kernel.gains[channel] * f64::from(delayed(i))
                    });
                } else {
                    let samples =
                        self.block.inverse(&self.plans, self.phase, &player.sums[channel][..length]);
                    outputs
                        .zip(samples)
                        .for_each(|((i, output), &sample)| *output += share(i) * f64::from(sample));
                }
            }
            player.restart();
        }
        self.fading =
            self.fading.map(|elapsed| elapsed + block as i64).filter(|&elapsed| elapsed < self.fade.frames);
        if std::mem::take(&mut self.is_swap_due) {
            self.players.swap(0, 1);
            self.fading = Some(0);
        }
    }
}

impl Player {
    fn restart(&mut self) {
        self.summed = 0;
        self.sums.iter_mut().for_each(|sum| sum.fill(0.0));
    }
}
