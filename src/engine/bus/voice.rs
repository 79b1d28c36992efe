//! One patch, running. Its coefficients never change while it has sound in it.

use arrayvec::ArrayVec;

use super::ahead::Ahead;
use super::patch::Patch;
use super::quad_cascade::QuadCascade;
use super::quads::{self, PADDED, PIECE, Pieces, QUADS, Quad, Summing};
use crate::engine::cascade::Cascade;
use crate::engine::frames::Frame;
use crate::engine::simd::Path;
use crate::filter::{Band, Biquad, db_to_amplitude};
use crate::system::{MAX_CHAIN_SECTIONS, MAX_CHANNELS};

const SILENCE: [f32; PIECE] = [0.0; PIECE];

/// How a patch is to be played.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Manner {
    /// The share of the bands' gains, from 0 to 1.
    pub amount: f64,
    pub preamp_db: f64,
    /// What the host has been told, which every output must then have.
    pub latency_frames: usize,
}

/// Room for one piece on its way, which all voices share.
pub(super) struct Scratch {
    channels: Pieces,
    /// Each channel's share of the bass, and their sum.
    lows: Pieces,
    bass: [Frame; PIECE],
    pair: [Frame; PIECE],
    leaving: [[f32; PIECE]; 4],
}

/// A weight for each frame of a piece, while a voice comes or goes.
#[derive(Clone, Copy, Default)]
pub(super) struct Fades<'a> {
    pub input: Option<&'a [f64]>,
    pub output: Option<&'a [f64]>,
}

#[derive(Clone, Copy)]
struct Exit {
    channel: usize,
    gain: f64,
    delay_frames: usize,
}

/// One subwoofer or two.
struct Pair {
    cascade: Cascade,
    exits: ArrayVec<Exit, 2>,
}

pub(super) struct Voice {
    sources: ArrayVec<usize, MAX_CHANNELS>,
    inputs: QuadCascade,
    low_passes: QuadCascade,
    bass_gains: [Quad; QUADS],
    subwoofers: Vec<Pair>,
    own: QuadCascade,
    /// For each channel. One with no gain is not played.
    own_exits: ArrayVec<Exit, MAX_CHANNELS>,
    path: Path,
}

impl Scratch {
    pub fn new() -> Box<Self> {
        let pieces = || Pieces([[[0.0; 4]; PADDED]; QUADS]);
        Box::new(Self {
            channels: pieces(),
            lows: pieces(),
            bass: [[0.0; 2]; PIECE],
            pair: [[0.0; 2]; PIECE],
            leaving: [SILENCE; 4],
        })
    }
}

impl Voice {
    pub fn new(channels: usize, path: Path) -> Self {
        let pair = |_| Pair { cascade: Cascade::new(MAX_CHAIN_SECTIONS, path), exits: ArrayVec::new() };
        Self {
            sources: ArrayVec::new(),
            inputs: QuadCascade::new(channels, MAX_CHAIN_SECTIONS, path),
            low_passes: QuadCascade::new(channels, MAX_CHAIN_SECTIONS, path),
            bass_gains: Default::default(),
            subwoofers: (0..channels.div_ceil(2)).map(pair).collect(),
            own: QuadCascade::new(channels, 2 * MAX_CHAIN_SECTIONS, path),
            own_exits: ArrayVec::new(),
            path,
        }
    }

    /// Starts from rest. The patch is for this voice's number of channels.
    pub fn load(&mut self, patch: &Patch, manner: Manner, rate_hz: f64) {
        let amount = manner.amount;
        self.sources = patch.sources.iter().copied().collect();
        self.inputs.load(patch.inputs.iter().map(|bands| sections(bands, amount, rate_hz)));
        self.low_passes.load(patch.to_bass.iter().map(|way| sections(&way.bands, amount, rate_hz)));
        self.own.load(patch.own.iter().map(|way| sections(&way.bands, amount, rate_hz)));
        let preamp = db_to_amplitude(manner.preamp_db);
        let exit = |channel, gain: f64, delay_frames: usize| Exit {
            channel,
            gain: preamp * gain,
            delay_frames: delay_frames + manner.latency_frames,
        };
        self.own_exits.clear();
        for (channel, way) in patch.own.iter().enumerate() {
            let gain = self.inputs.gains[channel] * self.own.gains[channel] * way.factor;
            self.own_exits.push(exit(channel, gain, way.delay_frames));
        }
        for (channel, way) in patch.to_bass.iter().enumerate() {
            self.bass_gains[channel / 4][channel % 4] =
                self.inputs.gains[channel] * self.low_passes.gains[channel] * way.factor;
        }
        self.subwoofers.iter_mut().for_each(|pair| pair.exits.clear());
        for (pair, outputs) in self.subwoofers.iter_mut().zip(patch.subwoofers.chunks(2)) {
            let mut chains: [ArrayVec<Biquad, MAX_CHAIN_SECTIONS>; 2] = Default::default();
            for (chain, (channel, way)) in chains.iter_mut().zip(outputs) {
                chain.extend(sections(&way.bands, amount, rate_hz));
                pair.exits.push(exit(*channel, way.factor, way.delay_frames));
            }
            pair.cascade.load([&chains[0], &chains[1]]);
        }
    }

    pub fn reset(&mut self) {
        [&mut self.inputs, &mut self.low_passes, &mut self.own].into_iter().for_each(QuadCascade::reset);
        self.subwoofers.iter_mut().for_each(|pair| pair.cascade.reset());
    }

    /// Adds what becomes of one piece of the input to the output that is ahead. Channels that are missing are silent.
    pub fn process(&mut self, input: &[&[f32]], fades: Fades, scratch: &mut Scratch, ahead: &mut Ahead) {
        let (frames, quads) = (input[0].len(), self.own_exits.len().div_ceil(4));
        for (quad, piece) in scratch.channels.0[..quads].iter_mut().enumerate() {
            let channel = |lane: usize| {
                self.sources
                    .get(4 * quad + lane)
                    .and_then(|&source| input.get(source).copied())
                    .unwrap_or(&SILENCE)
            };
            quads::load(&mut piece[..frames], [channel(0), channel(1), channel(2), channel(3)]);
            for (samples, weight) in piece.iter_mut().zip(fades.input.unwrap_or_default()) {
                *samples = samples.map(|sample| sample * weight);
            }
        }
        self.inputs.process(&mut scratch.channels, frames);
        self.play_bass(frames, fades, scratch, ahead);
        self.own.process(&mut scratch.channels, frames);
        for (piece, exits) in scratch.channels.0.iter().zip(self.own_exits.chunks(4)) {
            let gains = std::array::from_fn(|lane| exits.get(lane).map_or(0.0, |exit| exit.gain));
            quads::store(&piece[..frames], gains, &mut scratch.leaving);
            for (exit, samples) in exits.iter().zip(&mut scratch.leaving).filter(|(exit, _)| exit.gain != 0.0)
            {
                exit.leave(&mut samples[..frames], fades, ahead);
            }
        }
    }

    fn play_bass(&mut self, frames: usize, fades: Fades, scratch: &mut Scratch, ahead: &mut Ahead) {
        if self.subwoofers[0].exits.is_empty() {
            return;
        }
        let Scratch { channels, lows, bass, pair: mixed, leaving } = scratch;
        self.low_passes.process_into(channels, lows, frames);
        self.path.run(Summing { sum: &mut bass[..frames], from: lows, weights: &self.bass_gains });
        for pair in self.subwoofers.iter_mut().take_while(|pair| !pair.exits.is_empty()) {
            let mixed = &mut mixed[..frames];
            mixed.copy_from_slice(&bass[..frames]);
            pair.cascade.process(mixed);
            for (side, exit) in pair.exits.iter().enumerate() {
                let samples = &mut leaving[0][..frames];
                samples
                    .iter_mut()
                    .zip(&*mixed)
                    .for_each(|(sample, frame)| *sample = (exit.gain * frame[side]) as f32);
                exit.leave(samples, fades, ahead);
            }
        }
    }
}

impl Exit {
    fn leave(&self, samples: &mut [f32], fades: Fades, ahead: &mut Ahead) {
        samples
            .iter_mut()
            .zip(fades.output.unwrap_or_default())
            .for_each(|(sample, &weight)| *sample *= weight as f32);
        ahead.add(self.channel, self.delay_frames, samples);
    }
}

/// A crossover and an all-pass have no gain, so they stay whole at any amount.
fn sections(bands: &[Band], amount: f64, rate_hz: f64) -> impl Iterator<Item = Biquad> {
    let scaled = bands.iter().map(move |band| band.with_gain(amount * band.gain_db()));
    scaled
        .filter(|band| !band.kind().has_gain() || band.gain_db() != 0.0)
        .flat_map(move |band| band.sections(rate_hz))
}
