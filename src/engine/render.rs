//! Whole signals through the engine, with no host.

use std::sync::Arc;

use super::{Controls, Engine, Phase, Prepared, slot_channel};
use crate::profile::Profile;

/// Processes channels of equal length in place, two at a time, and takes the latency out again.
/// An imported preset keeps its preamp as written.
pub fn render(profile: &Profile, phase: Phase, rate_hz: f64, channels: &mut [Vec<f32>]) {
    let (_, slots) = slot_channel(&[Prepared::new(&profile.at_rate(rate_hz)), Prepared::default()]);
    let controls = Controls { phase, auto_preamp: profile.preamp_is_automatic, ..Controls::default() };
    let mut engine = Engine::new(rate_hz, true, slots, Arc::default(), controls);
    let latency = engine.latency_frames();
    for pair in channels.chunks_mut(2) {
        pair.iter_mut().for_each(|channel| channel.resize(channel.len() + latency, 0.0));
        engine.reset();
        engine.process(&mut pair.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(), &[]);
        pair.iter_mut().for_each(|channel| drop(channel.drain(..latency)));
    }
}
