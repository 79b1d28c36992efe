//! Getting the profiles and the systems to the audio thread. While the worker adapts one to the host's rate, the last plays on.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::adapting::{Adapted, Ready};
use super::banks::Banks;
use super::event::Topic;
use super::jobs::{Jobs, Outcome};
use super::signals::Signals;
use super::worker::Lane;
use crate::engine::{
    BankReceiver, BankSender, Patch, PatchReceiver, PatchSender, Patches, Prepared, PreparedBanks,
    StageReceiver, StageSender, Stages, bank_channel, patch_channel, stage_channel,
};
use crate::profile::Profile;
use crate::profile::banks::Bank;
use crate::system::Bus;

pub(super) struct Playback {
    /// Nothing until the host has named its rate.
    pub rate_hz: Option<f64>,
    pub bus: Bus,
    is_awaited: bool,
    playing: Adapted,
    sender: Option<BankSender>,
    /// The systems that are playing, laid out on the bus.
    patches: Patches,
    patch_sender: Option<PatchSender>,
    stage_sender: Option<StageSender>,
    signals: Arc<Signals>,
}

impl Playback {
    pub fn new(signals: Arc<Signals>) -> Self {
        Self {
            rate_hz: None,
            bus: Bus::STEREO,
            is_awaited: false,
            playing: Adapted::default(),
            sender: None,
            patches: Patches::default(),
            patch_sender: None,
            stage_sender: None,
            signals,
        }
    }

    /// The profile as the audio thread has it. It can be a few milliseconds behind an edit.
    pub fn playing(&self, bank: Bank) -> &Arc<Profile> {
        &self.playing.banks[bank.index()].profile
    }

    /// Takes a step towards playing the banks. One adaptation is left to finish before the next starts,
    /// so that a drag is heard as it goes.
    pub fn follow(&mut self, banks: &Banks, jobs: &mut Jobs) {
        match self.playing.adaptation_for(banks, self.rate_hz, self.bus) {
            Some(adaptation) if adaptation.needs_worker() => {
                let job = |_: &_| Ok(Outcome::Adapted(adaptation.run().into()));
                if jobs.progress(Lane::Adapt).is_none() && !jobs.run(Lane::Adapt, Topic::General, job) {
                    self.play_unadapted(banks);
                }
            }
            Some(adaptation) => {
                jobs.cancel(Lane::Adapt);
                self.play(adaptation.run());
            }
            None => {
                // An edit may have been undone before it was heard.
                jobs.cancel(Lane::Adapt);
                self.is_awaited = false;
            }
        }
    }

    /// The same for a call from the host, which then waits for [`Self::is_awaited`] to fall.
    pub fn follow_for_host(&mut self, banks: &Banks, jobs: &mut Jobs) {
        // An adaptation that is under way is of older profiles, or for another rate.
        jobs.cancel(Lane::Adapt);
        self.is_awaited = true;
        self.follow(banks, jobs);
    }

    pub fn is_awaited(&self) -> bool {
        self.is_awaited
    }

    /// For when the worker has failed.
    pub fn play_unadapted(&mut self, banks: &Banks) {
        if let Some(adaptation) = self.playing.adaptation_for(banks, self.rate_hz, self.bus) {
            self.play(adaptation.skip());
        }
    }

    /// They are heard from the next block on.
    pub fn play(&mut self, Ready { adapted, stages }: Ready) {
        let last = std::mem::replace(&mut self.playing, adapted);
        let address =
            |adapted: &Adapted, bank: Bank| adapted.banks[bank.index()].system.as_ref().map(Arc::as_ptr);
        for bank in Bank::BOTH {
            // A new patch starts a fade, so one that has not changed is kept.
            if address(&last, bank) != address(&self.playing, bank) {
                self.patches[bank.index()] = self.lay_out(bank);
            }
        }
        if let Some(stages) = stages {
            // From now on, the host is told their latency.
            self.signals.kernel_latency_frames.store(stages.latency_frames, Relaxed);
            self.signals.kernel_tail_frames.store(stages.tail_frames, Relaxed);
            if let Some(sender) = &mut self.stage_sender {
                sender.write(stages);
            }
        }
        if let Some(sender) = &mut self.patch_sender {
            sender.write(self.patches.clone());
        }
        let (prepared, is_hosts_own_doing) = (self.prepared(), std::mem::take(&mut self.is_awaited));
        if let Some(sender) = &mut self.sender {
            sender.write(prepared);
            if !is_hosts_own_doing {
                self.signals.new_sound.raise();
            }
        }
    }

    /// The end that a new engine reads from. The last engine's is cut off.
    pub fn connect(&mut self) -> BankReceiver {
        let (sender, receiver) = bank_channel(&self.prepared());
        self.sender = Some(sender);
        receiver
    }

    /// The same for the systems and the kernels, on that engine's bus. The kernels follow with the next adaptation.
    pub fn connect_bus(&mut self, bus: Bus) -> (PatchReceiver, StageReceiver) {
        self.bus = bus;
        self.patches = Bank::BOTH.map(|bank| self.lay_out(bank));
        let (sender, receiver) = patch_channel(&self.patches);
        let (stage_sender, stage_receiver) = stage_channel(Stages::default());
        self.playing.is_engine_new = true;
        (self.patch_sender, self.stage_sender) = (Some(sender), Some(stage_sender));
        (receiver, stage_receiver)
    }

    pub fn prepared(&self) -> PreparedBanks {
        self.playing.banks.each_ref().map(|playing| Prepared::new(&playing.profile))
    }

    pub fn patch(&self, bank: Bank) -> Option<Arc<Patch>> {
        self.patches[bank.index()].clone()
    }

    fn lay_out(&self, bank: Bank) -> Option<Arc<Patch>> {
        let playing = &self.playing.banks[bank.index()];
        Some(Arc::new(Patch::new(playing.system.as_ref()?, &playing.fitted.as_ref()?.speakers(), self.bus)))
    }
}
