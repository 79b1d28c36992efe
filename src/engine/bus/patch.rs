//! A system laid out on a bus, and the triple buffer that carries it to the audio thread. That thread only borrows
//! a patch, so it frees none.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::engine::ringing::ring_frames;
use crate::filter::{Band, coefficients, signed_amplitude};
use crate::system::{Bus, Place, Source, Speakers, System};

/// What is done to a signal last, on its way to one channel or to the bass bus.
#[derive(Debug, Clone, Default)]
pub(super) struct Way {
    pub bands: Vec<Band>,
    /// Zero for a channel that plays nothing this way.
    pub factor: f64,
    pub delay_frames: usize,
}

#[derive(Debug, Clone)]
pub struct Patch {
    /// No two patches have the same.
    pub(super) serial: u64,
    /// For each channel: the one whose input it plays, which only for a driver is another.
    pub(super) sources: Vec<usize>,
    /// For each channel: that input's bands, and the way from there to this channel's output.
    pub(super) inputs: Vec<Vec<Band>>,
    pub(super) own: Vec<Way>,
    /// For each channel, the way to the bass bus. It has no delay.
    pub(super) to_bass: Vec<Way>,
    /// Each one's channel, and the way there from the bass bus.
    pub(super) subwoofers: Vec<(usize, Way)>,
    /// With all of the EQ, and with none of it.
    preamps_db: (f64, f64),
    /// How long the output goes on after the input stops, until it has fallen by 120 dB.
    pub tail_frames: usize,
}

/// Those of banks A and B. A bank with none plays its stereo profile.
pub type Patches = [Option<Arc<Patch>>; 2];
pub type PatchSender = triple_buffer::Input<Patches>;
pub type PatchReceiver = triple_buffer::Output<Patches>;

pub fn patch_channel(first: &Patches) -> (PatchSender, PatchReceiver) {
    triple_buffer::triple_buffer(first)
}

impl Patch {
    /// `system` is a fitted one, at the host's rate. What the bus has no channel for is left out, and all else
    /// plays as it would with it.
    pub fn new(system: &System, speakers: &Speakers, bus: Bus) -> Self {
        let wiring = bus.wire(speakers);
        let plain_db = system.preamp_db.min(system.without_eq().safe_preamp_db());
        let mut patch = Self { preamps_db: (system.preamp_db, plain_db), ..Self::silent(bus) };
        for (place, channel) in system.input_places().zip(&wiring.inputs) {
            if let Some(channel) = *channel {
                patch.inputs[channel] = system.bands_on(place);
            }
        }
        for route in system.bass_routes().next().unwrap_or_default() {
            if let Some(channel) = wiring.inputs[route.input] {
                patch.to_bass[channel] = Way {
                    bands: route.crossover.clone(),
                    factor: Source::of(&route).factor(),
                    delay_frames: 0,
                };
            }
        }
        for (index, output) in system.outputs.iter().enumerate() {
            let Some(channel) = wiring.outputs[index] else { continue };
            let mut way = Way {
                bands: system.bands_on(Place::Output(index)),
                factor: signed_amplitude(output.gain_db, output.is_inverted),
                delay_frames: (output.delay_ms * system.rate_hz / 1000.0).round() as usize,
            };
            match system.own_route(index) {
                Some(route) => {
                    way.bands.extend(&route.crossover);
                    patch.sources[channel] = wiring.inputs[route.input].unwrap_or(channel);
                    patch.inputs[channel] = system.bands_on(Place::Input(route.input));
                    patch.own[channel] = Way { factor: way.factor * Source::of(route).factor(), ..way };
                }
                None => patch.subwoofers.push((channel, way)),
            }
        }
        Self { tail_frames: tail_frames(system), ..patch }
    }

    /// For when a stereo profile plays on the first two channels. The others pass as they are.
    pub(super) fn beside_stereo(bus: Bus) -> Self {
        let mut patch = Self::silent(bus);
        patch.own.iter_mut().skip(2).for_each(|way| way.factor = 1.0);
        patch
    }

    fn silent(bus: Bus) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        Self {
            serial: SERIALS.fetch_add(1, Relaxed),
            sources: (0..bus.channels).collect(),
            inputs: vec![Vec::new(); bus.channels],
            own: vec![Way::default(); bus.channels],
            to_bass: vec![Way::default(); bus.channels],
            subwoofers: Vec::new(),
            preamps_db: (0.0, 0.0),
            tail_frames: 0,
        }
    }

    /// With less of the EQ, the cuts are gone too, so it may need more room.
    pub(super) fn preamp_db(&self, amount: f64) -> f64 {
        amount * self.preamps_db.0 + (1.0 - amount) * self.preamps_db.1
    }
}

fn tail_frames(system: &System) -> usize {
    let crossovers = system.routes.iter().flat_map(|route| &route.crossover);
    let bands = Vec::from_iter(system.bands.iter().map(|band| band.band).chain(crossovers.copied()));
    let longest_ms = system.outputs.iter().map(|output| output.delay_ms).fold(0.0, f64::max);
    // A crossover has equal poles in series, which ring for longer than one does.
    let ringing = coefficients(&bands, system.rate_hz).iter().map(ring_frames).max().unwrap_or(0) * 3 / 2;
    ringing as usize + (longest_ms * system.rate_hz / 1000.0).ceil() as usize
}
