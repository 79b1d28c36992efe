//! Whole signals through a system, with no host: the kernels, the routes, then the engine on each pair of outputs.

use std::sync::Arc;

use super::routing::{convolved, routed};
use super::swap::MAX_PROFILE_BANDS;
use super::{Controls, Engine, Phase, Prepared, bank_channel, heard};
use crate::profile::Profile;
use crate::system::{System, SystemError};

/// One signal for each output, in time with the inputs and as long as the longest. Inputs that are
/// missing are silent. A preamp that is not automatic plays as it is written.
pub fn render(
    system: &System,
    phase: Phase,
    mut inputs: Vec<Vec<f32>>,
) -> Result<Vec<Vec<f32>>, SystemError> {
    system.check()?;
    let pairs = system.pairs();
    if pairs.iter().any(|pair| pair.bands.len() > MAX_PROFILE_BANDS) {
        return Err(SystemError(format!("a pair of outputs has more than {MAX_PROFILE_BANDS} bands")));
    }
    if inputs.len() > system.inputs.len() {
        let (given, taken) = (inputs.len(), system.inputs.len());
        return Err(SystemError(format!(
            "the audio has {given} channels, and the system has {taken} inputs"
        )));
    }
    let frames = inputs.iter().map(Vec::len).max().unwrap_or(0);
    let kernels =
        if phase == Phase::Linear { system.without_linear_kernel().kernels() } else { system.kernels() };
    let ahead = kernels.first().map_or(0, |kernel| kernel.latency_frames);
    inputs.resize(system.inputs.len(), Vec::new());
    inputs.iter_mut().for_each(|input| input.resize(frames + ahead, 0.0));

    inputs.iter_mut().zip(&kernels).for_each(|(input, kernel)| *input = convolved(input, kernel));
    let mut signals = routed(system, inputs);
    let controls = Controls { phase, auto_preamp: system.preamp_is_automatic, ..Controls::default() };
    // All pairs get the preamp of the one that needs most room, so that they stay in balance.
    let needed_db = pairs.iter().map(|pair| {
        heard(&Profile { fir: system.fir.clone(), ..pair.clone() }, &controls, system.rate_hz).preamp_db
    });
    let preamp_db = needed_db.fold(system.preamp_db, f64::min);
    for (pair, signals) in pairs.into_iter().zip(signals.chunks_mut(2)) {
        play_pair(&Profile { preamp_db, ..pair }, controls, system.rate_hz, signals);
    }
    for (signal, output) in signals.iter_mut().zip(&system.outputs) {
        if output.is_inverted {
            signal.iter_mut().for_each(|sample| *sample = -*sample);
        }
        signal.drain(..ahead);
    }
    Ok(signals)
}

/// Processes one signal or two in place, and takes the latency out again.
fn play_pair(pair: &Profile, controls: Controls, rate_hz: f64, signals: &mut [Vec<f32>]) {
    let (_, banks) = bank_channel(&[Prepared::new(pair), Prepared::default()]);
    let mut engine = Engine::new(rate_hz, true, banks, Arc::default(), controls);
    let latency = engine.latency_frames();
    for signal in &mut *signals {
        signal.resize(signal.len() + latency, 0.0);
    }
    engine.process(&mut signals.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(), &[]);
    for signal in signals {
        signal.drain(..latency);
    }
}
