//! Turns a mix into a partitioned kernel. It runs on the design thread, or before playback starts.
//! In an offline render the audio thread runs it, so it does not allocate.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use realfft::num_complex::Complex64;

use super::block::BlockScratch;
use super::geometry::{Geometry, Plans};
use crate::engine::mix::{Mix, Output, Shape};
use crate::engine::{Phase, Timing};
use crate::filter::{Biquad, CHAINS, db_to_amplitude};

/// The share of each side of a linear kernel, and of a natural one's tail, that is tapered.
const TAPER_SHARE: f64 = 0.3;
/// The input and the output of each path. The last two are needed only with bands on mid or side.
pub(super) const PATHS: [(usize, usize); 4] = [(0, 0), (1, 1), (0, 1), (1, 0)];

#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::engine) struct Request {
    pub timing: Timing,
    pub mix: Mix,
}

impl Request {
    pub fn silence(timing: Timing) -> Self {
        let output = Output { gains_db: [f64::NEG_INFINITY; 2], ..Output::default() };
        Self { timing, mix: Mix { output, ..Mix::default() } }
    }

    /// Without bands, a kernel is only two gains, and takes no time to make.
    pub fn needs_design(&self) -> bool {
        !self.mix.shape.bands.is_empty()
    }

    pub fn has_same_kernel(&self, other: &Self) -> bool {
        self.timing == other.timing
            && self.mix.shape == other.mix.shape
            && self.mix.output.gains_db == other.mix.output.gains_db
    }
}

#[derive(Default)]
pub(super) struct Kernel {
    pub request: Request,
    /// With no paths, the kernel is a delay and these gains, and is played exactly.
    pub gains: [f64; 2],
    pub paths: usize,
    /// By path, then by partition.
    pub spectra: Vec<f32>,
}

impl Kernel {
    /// The memory is not touched, and so not really taken, until a kernel is designed in it.
    pub fn with_room(plans: &Plans) -> Self {
        Self { spectra: vec![0.0; PATHS.len() * plans.longest_path()], ..Self::default() }
    }
}

pub(super) struct Designer {
    plans: Arc<Plans>,
    /// e^(-jω) for each bin.
    delays: Vec<Complex64>,
    chains: [Vec<Complex64>; 4],
    spectrum: Vec<Complex64>,
    scratch: Vec<Complex64>,
    taps: Vec<f64>,
    block: BlockScratch,
}

impl Designer {
    pub fn new(plans: Arc<Plans>) -> Self {
        let bins = || Vec::with_capacity(plans.kernel.complex_len());
        Self {
            delays: bins(),
            chains: [(); 4].map(|()| bins()),
            spectrum: bins(),
            scratch: Vec::with_capacity(plans.kernel.get_scratch_len()),
            taps: vec![0.0; plans.kernel.len()],
            block: BlockScratch::new(&plans),
            plans,
        }
    }

    pub fn design(&mut self, request: &Request, kernel: &mut Kernel) {
        let (phase, shape) = (request.timing.phase, &request.mix.shape);
        let is_crossed = shape.bands.iter().any(|(_, channel)| channel.is_mid_or_side());
        kernel.request.clone_from(request);
        // With the output gains in the kernel, one crossfade moves all that affects the level.
        let (preamp, outputs) =
            (db_to_amplitude(shape.preamp_db), request.mix.output.gains_db.map(db_to_amplitude));
        kernel.gains = outputs.map(|output| preamp * output);
        kernel.paths = if !request.needs_design() {
            0
        } else if is_crossed {
            4
        } else {
            2
        };
        if kernel.paths == 0 {
            return;
        }
        self.respond(phase, shape);
        let [left, right, mid, side] = &self.chains;
        let highest = |a: &Complex64, b: &Complex64| a.norm_sqr().max(b.norm_sqr());
        let bound = |i: usize| highest(&left[i], &right[i]) * highest(&mid[i], &side[i]);
        // The preamp was worked out for matched bands, which the analog ones can pass by a little.
        let peak = (0..left.len()).map(bound).fold(0.0, f64::max).sqrt();
        let gain =
            shape.ceiling_db.map_or(preamp, |ceiling_db| preamp.min(db_to_amplitude(ceiling_db) / peak));
        let geometry = Geometry::of(request.timing, self.plans.rate_hz);
        // A short kernel is the middle of the whole response.
        let whole = self.taps.len();
        let paths = PATHS.iter().zip(kernel.spectra.chunks_exact_mut(geometry.path_length()));
        for (&(from, to), spectra) in paths.take(kernel.paths) {
            self.transform(from, if from == to { 1.0 } else { -1.0 });
            // Neither transform divides by its length.
            let scale = gain * outputs[to] / (whole * 2 * geometry.block) as f64;
            let tap = |index: usize| {
                let value = self.taps[(index + whole - geometry.lead) % whole];
                (value * scale * window(index, geometry)) as f32
            };
            for (partition, spectrum) in spectra.chunks_exact_mut(2 * geometry.stride()).enumerate() {
                let first = partition * geometry.block;
                self.block.forward(&self.plans, phase, (first..first + geometry.block).map(tap), spectrum);
            }
        }
    }

    /// Fills `chains` with the response of each channel's bands.
    fn respond(&mut self, phase: Phase, shape: &Shape) {
        let (rate_hz, size) = (self.plans.rate_hz, self.taps.len());
        if self.delays.is_empty() {
            self.delays.extend(
                (0..=size / 2).map(|bin| Complex64::from_polar(1.0, -TAU * bin as f64 / size as f64)),
            );
        }
        // A profile was fitted, or written, for the digital shape, so only tone bands turn analog.
        let (digital, analog) = match phase {
            Phase::Natural => (&shape.bands[..shape.profile_bands], &shape.prototypes[..]),
            _ => (&shape.bands[..], &[][..]),
        };
        for (response, chain) in self.chains.iter_mut().zip(CHAINS) {
            response.clear();
            response.resize(self.delays.len(), Complex64::ONE);
            let own = digital.iter().filter(|(_, channel)| channel.applies_to(chain));
            for Biquad { b0, b1, b2, a1, a2 } in own.flat_map(|(band, _)| band.sections(rate_hz)) {
                for (value, &delay) in response.iter_mut().zip(&self.delays) {
                    *value *= (b0 + delay * (b1 + delay * b2)) / (1.0 + delay * (a1 + delay * a2));
                }
            }
            let own = analog.iter().filter(|(_, channel)| channel.applies_to(chain));
            for at in own.flat_map(|(band, _)| band.stages()).map(|stage| stage.analog_response()) {
                (0_u32..)
                    .zip(&mut *response)
                    .for_each(|(bin, value)| *value *= at(f64::from(bin) * rate_hz / size as f64));
            }
            if phase == Phase::Linear {
                response.iter_mut().for_each(|value| *value = value.norm_sqr().sqrt().into());
            }
        }
    }

    /// Fills `taps` with one path's response. The side's share has the sign `side_sign`.
    fn transform(&mut self, from: usize, side_sign: f64) {
        let (ear, [_, _, mid, side]) = (&self.chains[from], &self.chains);
        self.spectrum.clear();
        self.spectrum.extend((0..ear.len()).map(|i| ear[i] * (mid[i] + side[i] * side_sign) / 2.0));
        self.spectrum[0].im = 0.0;
        self.spectrum[ear.len() - 1].im = 0.0;
        self.scratch.resize(self.plans.kernel.get_scratch_len(), Complex64::ZERO);
        let outcome =
            self.plans.kernel.process_with_scratch(&mut self.spectrum, &mut self.taps, &mut self.scratch);
        debug_assert!(outcome.is_ok());
    }
}

/// Flat around the peak, and tapered to nothing at both ends.
fn window(index: usize, Geometry { taps, lead, .. }: Geometry) -> f64 {
    let taper = TAPER_SHARE * (taps / 2) as f64;
    let share = (index as f64 / taper.min(lead as f64)).min((taps - index) as f64 / taper);
    if share < 1.0 { 0.5 - 0.5 * (PI * share).cos() } else { 1.0 }
}
