//! The steps of a system that come before and after its pairs of outputs, on whole signals.
//! They allocate, so they are for rendering and not for the audio thread.

use realfft::RealFftPlanner;

use super::float_mode::FlushDenormals;
use super::frames::{self, CHUNK};
use super::{Cascade, Path};
use crate::filter::fir::spectrum;
use crate::filter::{Band, Kernel, coefficients};
use crate::system::{Place, Route, Source, System};

/// The signal of each output, before its bands. `inputs` has one for each of the system's, all of one length.
pub(super) fn routed(system: &System, inputs: Vec<Vec<f32>>) -> Vec<Vec<f32>> {
    if system.is_straight() {
        return inputs;
    }
    let equalised =
        |(input, place): (Vec<f32>, Place)| through(&system.bands_on(place), 1.0, &input, system.rate_hz);
    let inputs = Vec::from_iter(inputs.into_iter().zip(system.input_places()).map(equalised));
    let along = |route: &Route| {
        through(&route.crossover, Source::of(route).factor(), &inputs[route.input], system.rate_hz)
    };
    let output = |index: usize| {
        let routes = system.routes.iter().filter(|route| route.output == index);
        routes.map(along).reduce(sum).unwrap_or_else(|| vec![0.0; inputs.first().map_or(0, Vec::len)])
    };
    (0..system.outputs.len()).map(output).collect()
}

fn sum(mut total: Vec<f32>, signal: Vec<f32>) -> Vec<f32> {
    total.iter_mut().zip(signal).for_each(|(total, sample)| *total += sample);
    total
}

fn through(bands: &[Band], gain: f64, input: &[f32], rate_hz: f64) -> Vec<f32> {
    let sections = coefficients(bands, rate_hz);
    let mut cascade = Cascade::new(sections.len(), Path::fastest());
    cascade.load([&sections, &sections]);
    let _flush = FlushDenormals::new();
    let (mut signal, mut scratch) = (input.to_vec(), [[0.0; 2]; CHUNK]);
    for chunk in signal.chunks_mut(CHUNK) {
        let frames = &mut scratch[..chunk.len()];
        frames::load(frames, chunk, chunk);
        cascade.process(frames);
        frames::weigh(frames, |_| gain);
        frames::store(frames, chunk, None);
    }
    signal
}

/// The signal through a kernel, which makes it later by the kernel's latency.
pub(super) fn convolved(signal: &[f32], kernel: &Kernel) -> Vec<f32> {
    let size = (2 * kernel.taps.len()).next_power_of_two().max(4096);
    let mut planner = RealFftPlanner::<f64>::new();
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    let (response, mut bins) = (spectrum(&kernel.taps, size), forward.make_output_vec());
    // Each block is half a transform long, which leaves room for the kernel to ring.
    let mut whole = vec![0.0; signal.len() + size];
    for (index, block) in signal.chunks(size / 2).enumerate() {
        let mut samples: Vec<f64> = block.iter().map(|&sample| f64::from(frames::sane(sample))).collect();
        samples.resize(size, 0.0);
        // These fail only on buffers of another length than the plan's.
        let _ = forward.process(&mut samples, &mut bins);
        bins.iter_mut().zip(&response).for_each(|(bin, gain)| *bin *= gain / size as f64);
        let _ = inverse.process(&mut bins, &mut samples);
        whole[index * size / 2..].iter_mut().zip(samples).for_each(|(total, sample)| *total += sample);
    }
    whole[..signal.len()].iter().map(|&sample| sample as f32).collect()
}
