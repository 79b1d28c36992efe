//! The tail that some settings will have, for a host that asks before they play. It runs on the host's thread.

use super::drive::Drives;
use super::dynamics::DynamicBands;
use super::fir::kernel_tail_frames;
use super::mix::Mixing;
use super::ringing::ring_frames;
use super::{Controls, Phase, Prepared, cross_mix, limiter_latency_frames};

/// What [`Engine::tail_frames`](super::Engine::tail_frames) gives once these settings have settled.
pub fn tail_frames(profile: &Prepared, controls: &Controls, rate_hz: f64) -> usize {
    let mix = Mixing::new(rate_hz).new_mix(profile, controls);
    let bands = if controls.phase == Phase::Minimum {
        let sections = mix.shape.bands.iter().flat_map(|(band, _)| band.sections(rate_hz));
        sections.map(|section| ring_frames(&section)).max().unwrap_or(0) as usize
    } else {
        kernel_tail_frames(controls.timing(), rate_hz, !mix.shape.bands.is_empty())
    };
    let mut dynamics = DynamicBands::new(rate_hz);
    dynamics.want(controls, mix.headroom_db);
    dynamics.reset();
    let mut drives = Drives::new(rate_hz);
    drives.want(controls);
    drives.reset(controls.oversampling);
    let [left, right] = mix.output.delays_frames(rate_hz);
    dynamics.tail_frames() as usize + drives.tail_frames() + bands + left.max(right)
}

/// What crossfeed and the limiter add to that, or to a system's tail.
pub fn bus_tail_frames(controls: &Controls, rate_hz: f64) -> usize {
    cross_mix::tail_frames(controls, rate_hz)
        + if controls.limiter { limiter_latency_frames(rate_hz) } else { 0 }
}
