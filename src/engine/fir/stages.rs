//! Both banks' kernels, made ready to play, and the triple buffer that carries them to the audio thread.

use super::stage::Stage;
use crate::filter::{FirCorrection, Kernel};
use crate::profile::Profile;
use crate::system::{Bus, Speakers, System};

/// The place of the stage that only delays, after those of banks A and B.
pub(super) const DRY: usize = 2;

/// One bank's kernels, by the channels of a bus.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct BankKernels {
    pub channels: Vec<Option<Kernel>>,
    /// They take away the bands' phase, which the linear phase mode does too.
    pub is_linear_phase: bool,
}

/// The stages for both banks. They share one latency, so that switching banks never changes what the host was told.
#[derive(Default)]
pub struct Stages {
    /// Where one is missing, it is the dry one that plays, or none at all.
    pub(super) ready: [Option<Box<Stage>>; 3],
    pub(super) is_linear_phase: [bool; 2],
    /// An older one that the audio thread has finished with, for another thread to free.
    pub(super) spent: Option<Box<Stage>>,
    pub latency_frames: usize,
    pub tail_frames: usize,
}

impl BankKernels {
    /// The profile is adapted to the rate already.
    pub fn of_profile(profile: &Profile, rate_hz: f64) -> Self {
        let is_linear_phase = profile.fir.as_ref().is_some_and(FirCorrection::is_linear_phase);
        Self { channels: profile.kernels(rate_hz).into_iter().map(Some).collect(), is_linear_phase }
    }

    /// The phase mode leaves a system alone, so its kernels always play.
    pub fn of_system(system: &System, speakers: &Speakers, bus: Bus) -> Self {
        let (kernels, inputs) = (system.kernels(), bus.wire(speakers).inputs);
        let on_channel =
            |channel: usize| kernels.get(inputs.iter().position(|&own| own == Some(channel))?).cloned();
        let channels = (0..bus.channels).map(on_channel).filter(|_| !kernels.is_empty()).collect();
        Self { channels, is_linear_phase: false }
    }
}

impl Stages {
    pub fn new(banks: &[BankKernels; 2], channels: usize, rate_hz: f64) -> Self {
        let all = banks.iter().flat_map(|bank| &bank.channels).flatten();
        let Some(geometry) = Stage::geometry_for(all, rate_hz) else { return Self::default() };
        let stage = |bank: &BankKernels| {
            let kernels = Vec::from_iter((0..channels).map(|channel| bank.channels.get(channel)?.as_ref()));
            Box::new(Stage::new(&kernels, geometry, rate_hz))
        };
        let [a, b] = banks.each_ref().map(|bank| (!bank.channels.is_empty()).then(|| stage(bank)));
        let dry = stage(&BankKernels::default());
        Self {
            latency_frames: geometry.block + geometry.lead,
            tail_frames: dry.tail_frames(),
            ready: [a, b, Some(dry)],
            is_linear_phase: banks.each_ref().map(|bank| bank.is_linear_phase),
            spent: None,
        }
    }
}

pub type StageSender = triple_buffer::Input<Stages>;
pub type StageReceiver = triple_buffer::Output<Stages>;

pub fn stage_channel(first: Stages) -> (StageSender, StageReceiver) {
    let (mut sender, receiver) = triple_buffer::TripleBuffer::default().split();
    sender.write(first);
    (sender, receiver)
}
