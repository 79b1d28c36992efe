//! Profiles and systems made ready for the host's sample rate. One that was fitted at another rate needs the solver.

use std::sync::Arc;

use super::banks::Banks;
use crate::engine::BankKernels;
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
    /// Its system's, if it has one, for that plays in place of the profile.
    pub fn kernels(&self, bus: Bus, rate_hz: f64) -> BankKernels {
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
}

impl Adapted {
    /// What it takes to get from these to other banks or another rate, unless nothing has changed.
    pub fn adaptation_for(&self, banks: &Banks, rate_hz: Option<f64>) -> Option<Adaptation> {
        let (mut unfinished, mut has_changed) = (Self { rate_hz, ..self.clone() }, false);
        let (mut profiles, mut systems) = (Vec::new(), Vec::new());
        let is_foreign = |own_hz: Option<f64>| rate_hz.zip(own_hz).is_some_and(|(hosts, own)| hosts != own);
        for bank in Bank::BOTH {
            let (wanted, playing) = (&banks[bank], &mut unfinished.banks[bank.index()]);
            if self.rate_hz != rate_hz || !Arc::ptr_eq(&playing.source, &wanted.profile) {
                (playing.source, playing.profile, has_changed) =
                    (wanted.profile.clone(), wanted.profile.clone(), true);
                profiles.extend(is_foreign(wanted.profile.fitted_rate_hz).then_some(bank));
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
        }
        has_changed.then_some(Adaptation { unfinished, profiles, systems })
    }
}

/// What is left to do before both banks can be played.
pub(super) struct Adaptation {
    /// With the bands as they were fitted, wherever they are still to be adapted.
    unfinished: Adapted,
    /// The banks whose profile, and whose system, that is true of.
    profiles: Vec<Bank>,
    systems: Vec<Bank>,
}

impl Adaptation {
    pub fn needs_solver(&self) -> bool {
        !self.profiles.is_empty() || !self.systems.is_empty()
    }

    /// For the worker, if it needs the solver.
    pub fn run(self) -> Adapted {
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
        adapted
    }

    /// The bands as they were fitted, which is slightly off in the treble but better than the wrong profile.
    pub fn skip(self) -> Adapted {
        self.unfinished
    }
}
