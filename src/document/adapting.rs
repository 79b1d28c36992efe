//! Profiles and systems made ready for the host's sample rate. One that was fitted at another rate needs the solver,
//! and an FIR correction needs its kernels designed. Both are for the worker.

use std::sync::Arc;

use super::USUAL_RATE_HZ;
use super::banks::Banks;
use crate::engine::{BankKernels, Stages};
use crate::profile::Profile;
use crate::profile::banks::Bank;
use crate::system::{Bus, FittedSystem, System};

/// What one bank plays.
#[derive(Clone, Default)]
pub(super) struct Playing {
    source: Arc<Profile>,
    pub fitted: Option<Arc<FittedSystem>>,
    /// The same two for the rate.
    pub profile: Arc<Profile>,
    pub system: Option<Arc<System>>,
}

impl Playing {
    /// A system plays in place of the profile.
    fn has_fir(&self) -> bool {
        match &self.system {
            Some(system) => system.fir.is_some(),
            None => self.profile.fir.is_some(),
        }
    }

    fn design_kernels(&self, bus: Bus, rate_hz: f64) -> BankKernels {
        match self.system.as_ref().zip(self.fitted.as_ref()) {
            Some((system, fitted)) => BankKernels::of_system(system, &fitted.speakers(), bus),
            None => BankKernels::of_profile(&self.profile, rate_hz),
        }
    }
}

/// Both banks, ready for a rate. They travel together, so that a loaded project is heard all at once.
#[derive(Clone, Default)]
pub(super) struct Adapted {
    rate_hz: Option<f64>,
    pub banks: [Playing; 2],
    kernels: [BankKernels; 2],
    /// The engine has not been sent any kernels, and may have another bus than these were made for.
    pub is_engine_new: bool,
}

impl Adapted {
    /// What it takes to get from these to other banks or another rate, unless nothing has changed.
    pub fn adaptation_for(&self, banks: &Banks, rate_hz: Option<f64>, bus: Bus) -> Option<Adaptation> {
        let mut unfinished = Self { rate_hz, ..self.clone() };
        let (mut profiles, mut systems, mut kernels) = (Vec::new(), Vec::new(), Vec::new());
        let mut has_any_changed = false;
        let is_foreign = |own_hz: Option<f64>| rate_hz.zip(own_hz).is_some_and(|(hosts, own)| hosts != own);
        for bank in Bank::BOTH {
            let (wanted, playing) = (&banks[bank], &mut unfinished.banks[bank.index()]);
            let mut has_changed = false;
            if self.rate_hz != rate_hz || !Arc::ptr_eq(&playing.source, &wanted.profile) {
                (playing.source, playing.profile) = (wanted.profile.clone(), wanted.profile.clone());
                profiles.extend(is_foreign(wanted.profile.fitted_rate_hz).then_some(bank));
                has_changed = true;
            }
            let [old, new] = [&playing.fitted, &wanted.system].map(|fitted| fitted.as_ref().map(Arc::as_ptr));
            if self.rate_hz != rate_hz || old != new {
                let as_fitted = wanted.system.as_ref().map(|fitted| fitted.system());
                let unadapted =
                    |own: &System| System { rate_hz: rate_hz.unwrap_or(own.rate_hz), ..own.clone() };
                (playing.fitted, playing.system) =
                    (wanted.system.clone(), as_fitted.map(unadapted).map(Arc::new));
                systems.extend(is_foreign(as_fitted.map(|own| own.rate_hz)).then_some(bank));
                has_changed = true;
            }
            let had_kernels = !self.kernels[bank.index()].channels.is_empty();
            if (playing.has_fir() || had_kernels) && (has_changed || self.is_engine_new) {
                kernels.push(bank);
                has_changed = true;
            }
            has_any_changed |= has_changed;
        }
        has_any_changed.then_some(Adaptation { unfinished, bus, profiles, systems, kernels })
    }
}

/// What is left to do before both banks can be played.
pub(super) struct Adaptation {
    /// With the bands as they were fitted, wherever they are still to be adapted.
    unfinished: Adapted,
    bus: Bus,
    /// The banks whose profile, and whose system, that is true of.
    profiles: Vec<Bank>,
    systems: Vec<Bank>,
    /// The banks whose kernels are out of date.
    kernels: Vec<Bank>,
}

/// All that the audio thread is to be sent.
pub(super) struct Ready {
    pub adapted: Adapted,
    /// Nothing, if the engine's are still right. New ones would start a fade.
    pub stages: Option<Stages>,
}

impl Adaptation {
    pub fn needs_worker(&self) -> bool {
        !self.profiles.is_empty() || !self.systems.is_empty() || !self.kernels.is_empty()
    }

    pub fn run(self) -> Ready {
        let mut adapted = self.unfinished;
        if let Some(rate_hz) = adapted.rate_hz {
            for bank in self.profiles {
                let playing = &mut adapted.banks[bank.index()];
                playing.profile = Arc::new(playing.source.at_rate(rate_hz));
            }
            for bank in self.systems {
                let playing = &mut adapted.banks[bank.index()];
                playing.system = playing.fitted.as_ref().map(|fitted| Arc::new(fitted.at_rate(rate_hz)));
            }
        }
        let rate_hz = adapted.rate_hz.unwrap_or(USUAL_RATE_HZ);
        let is_engine_new = std::mem::take(&mut adapted.is_engine_new);
        let mut has_new_kernels = false;
        for bank in self.kernels {
            let kernels = adapted.banks[bank.index()].design_kernels(self.bus, rate_hz);
            has_new_kernels |= is_engine_new || kernels != adapted.kernels[bank.index()];
            adapted.kernels[bank.index()] = kernels;
        }
        let stages = has_new_kernels.then(|| Stages::new(&adapted.kernels, self.bus.channels, rate_hz));
        Ready { adapted, stages }
    }

    /// The bands as they were fitted, and no kernels. That is slightly off, but better than the wrong profile.
    pub fn skip(self) -> Ready {
        let adapted = Adapted { is_engine_new: false, ..self.unfinished };
        if self.kernels.is_empty() {
            return Ready { adapted, stages: None };
        }
        Ready { adapted: Adapted { kernels: Default::default(), ..adapted }, stages: Some(Stages::default()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::FirCorrection;

    /// Whether it was the worker's job to play this profile, and the latency of any new stages.
    fn play(playing: &mut Adapted, banks: &mut Banks, bank: Bank, profile: Profile) -> (bool, Option<usize>) {
        banks[bank].profile = Arc::new(profile);
        let adaptation = playing.adaptation_for(banks, Some(48_000.0), Bus::STEREO).unwrap();
        let needs_worker = adaptation.needs_worker();
        let Ready { adapted, stages } = adaptation.run();
        *playing = adapted;
        (needs_worker, stages.map(|stages| stages.latency_frames))
    }

    #[test]
    fn kernels_are_designed_by_the_worker_and_only_when_they_may_have_changed() {
        let (playing, banks) = (&mut Adapted::default(), &mut Banks::default());
        let linear = || Profile { fir: Some(FirCorrection::LINEAR), ..Profile::default() };
        assert_eq!(play(playing, banks, Bank::A, Profile::default()), (false, None));
        assert_eq!(play(playing, banks, Bank::B, linear()), (true, Some(16_448)));
        assert_eq!(play(playing, banks, Bank::A, Profile::default()), (false, None), "B's stay");
        assert_eq!(play(playing, banks, Bank::B, linear()), (true, None), "they came out the same");
        playing.is_engine_new = true;
        assert_eq!(play(playing, banks, Bank::A, Profile::default()), (true, Some(16_448)));
        assert_eq!(play(playing, banks, Bank::B, Profile::default()), (true, Some(0)));
    }
}
