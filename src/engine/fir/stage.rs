//! One set of a correction's kernels, running: a uniformly partitioned convolution of each channel, by overlap-save.
//! It is made off the audio thread, with room for just these kernels.

use std::sync::Arc;

use super::block::{BlockScratch, multiply_add};
use super::geometry::{Geometry, Plans};
use crate::engine::Phase;
use crate::engine::frames::sane;
use crate::filter::{Kernel, vectorised};

struct Lane {
    /// The kernel's partitions. A channel that has none is only delayed.
    spectra: Vec<f32>,
    /// The input that a kernel or the delay still needs, by the time of each sample.
    input: Vec<f32>,
    /// The past blocks as spectra, by their number. They are kept even with no kernel, for a stage that takes over.
    history: Vec<f32>,
    /// The next block's spectrum, as far as it has been summed.
    sum: Vec<f32>,
    output: Vec<f32>,
}

pub(super) struct Stage {
    plans: Arc<Plans>,
    geometry: Geometry,
    lanes: Vec<Lane>,
    /// The frames taken in since the last reset.
    now: usize,
    /// The partitions from 1 up to this one are in the sums.
    summed: usize,
    scratch: BlockScratch,
}

impl Stage {
    /// The one size for stages that play any of these kernels. Nothing, if there are none.
    pub fn geometry_for<'a>(
        kernels: impl Iterator<Item = &'a Kernel> + Clone,
        rate_hz: f64,
    ) -> Option<Geometry> {
        let (lead, block) = (
            kernels.clone().map(|kernel| kernel.latency_frames).max()?,
            Geometry::new(Phase::Natural, rate_hz).block,
        );
        let longest = kernels.map(|kernel| lead - kernel.latency_frames + kernel.taps.len()).max()?;
        Some(Geometry { taps: longest.next_multiple_of(block), block, lead })
    }

    /// A kernel for each channel, or none.
    pub fn new(kernels: &[Option<&Kernel>], geometry: Geometry, rate_hz: f64) -> Self {
        let (plans, Geometry { block, lead, .. }) = (Plans::shared(rate_hz), geometry);
        let mut scratch = BlockScratch::new(&plans);
        let lane = |kernel: &Option<&Kernel>| {
            let mut spectra = vec![0.0; kernel.map_or(0, |_| geometry.path_length())];
            if let Some(kernel) = kernel {
                let late =
                    std::iter::repeat_n(0.0, lead - kernel.latency_frames).chain(kernel.taps.iter().copied());
                let mut taps = late.map(|tap| (tap / (2 * block) as f64) as f32);
                for partition in spectra.chunks_exact_mut(2 * geometry.stride()) {
                    scratch.forward(&plans, Phase::Natural, taps.by_ref().take(block), partition);
                }
            }
            Lane {
                history: vec![0.0; geometry.path_length()],
                spectra,
                input: vec![0.0; (lead + 2 * block).next_power_of_two()],
                sum: vec![0.0; 2 * geometry.stride()],
                output: vec![0.0; block],
            }
        };
        let lanes = kernels.iter().map(lane).collect();
        Self { plans, geometry, lanes, now: 0, summed: 0, scratch }
    }

    /// Goes on from where another has got to, if that is of its size. The rest of this block is still the other's.
    pub fn take_over(&mut self, other: &Self) -> bool {
        if self.geometry != other.geometry || self.lanes.len() != other.lanes.len() {
            return false;
        }
        for (own, other) in self.lanes.iter_mut().zip(&other.lanes) {
            own.input.copy_from_slice(&other.input);
            own.history.copy_from_slice(&other.history);
            own.output.copy_from_slice(&other.output);
        }
        self.now = other.now;
        true
    }

    pub fn block_frames(&self) -> usize {
        self.geometry.block
    }

    /// How long it goes on after its input stops.
    pub fn tail_frames(&self) -> usize {
        3 * self.geometry.block + self.geometry.taps
    }

    /// Nothing from before this is read again, so nothing needs clearing but what is on its way out.
    pub fn reset(&mut self) {
        (self.now, self.summed) = (0, 0);
        for lane in &mut self.lanes {
            lane.sum.fill(0.0);
            lane.output.fill(0.0);
        }
    }

    /// Takes in `frames` samples of each channel, and gives as many out.
    pub fn process(
        &mut self,
        frames: usize,
        input: impl Fn(usize, usize) -> f32,
        mut output: impl FnMut(usize, usize, f32),
    ) {
        let (block, mut start) = (self.geometry.block, 0);
        while start < frames {
            let filled = self.now % block;
            let count = (block - filled).min(frames - start);
            for (channel, lane) in self.lanes.iter_mut().enumerate() {
                let wrap = lane.input.len() - 1;
                for step in 0..count {
                    lane.input[(self.now + step) & wrap] = sane(input(channel, start + step));
                    output(channel, start + step, lane.output[filled + step]);
                }
            }
            (self.now, start) = (self.now + count, start + count);
            // The older partitions are summed while the block fills, which spreads the work over small host blocks.
            let last = (self.geometry.partitions() - 1) * (filled + count) / block;
            let first = std::mem::replace(&mut self.summed, last) + 1;
            self.sum(first..last + 1);
            if filled + count == block {
                self.finish_block();
            }
        }
    }

    fn sum(&mut self, partitions: std::ops::Range<usize>) {
        let (length, count) = (2 * self.geometry.stride(), self.geometry.partitions());
        let filling = (self.now - 1) / self.geometry.block;
        for lane in self.lanes.iter_mut().filter(|lane| !lane.spectra.is_empty()) {
            vectorised(
                #[inline(always)]
                || {
                    for partition in partitions.start..partitions.end.min(filling + 1) {
                        let past = &lane.history[(filling - partition) % count * length..];
                        multiply_add(&mut lane.sum, &lane.spectra[partition * length..], past);
                    }
                },
            );
        }
    }

    fn finish_block(&mut self) {
        let (Geometry { block, lead, .. }, length, now) =
            (self.geometry, 2 * self.geometry.stride(), self.now);
        let earlier = |input: &[f32], back: usize| {
            now.checked_sub(back).map_or(0.0, |time| input[time & (input.len() - 1)])
        };
        let newest = (now / block - 1) % self.geometry.partitions() * length;
        for lane in &mut self.lanes {
            let recent = (1..=2 * block).rev().map(|back| earlier(&lane.input, back));
            self.scratch.forward(&self.plans, Phase::Natural, recent, &mut lane.history[newest..][..length]);
        }
        self.sum(0..1);
        for Lane { spectra, input, sum, output, .. } in &mut self.lanes {
            if spectra.is_empty() {
                output
                    .iter_mut()
                    .enumerate()
                    .for_each(|(index, sample)| *sample = earlier(input, block + lead - index));
            } else {
                output.copy_from_slice(self.scratch.inverse(&self.plans, Phase::Natural, sum));
                sum.fill(0.0);
            }
        }
        self.summed = 0;
    }
}
