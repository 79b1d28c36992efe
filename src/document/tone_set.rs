//! All the tone bands as one value, and the two of those that an instance switches between.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::params::{Param, Params, Setting};
use crate::profile::banks::Bank;

/// Every parameter of every tone band. The default has no bands.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ToneSet {
    /// The plain values that are not their parameter's default, by its index.
    moved: BTreeMap<usize, f32>,
}

impl ToneSet {
    /// The bands that are playing, without the host's modulation.
    pub fn of(params: &Params) -> Self {
        let mut set = Self::default();
        params
            .all()
            .filter(|param| param.about.band.is_some())
            .for_each(|param| set.put(param, param.plain()));
        set
    }

    pub(super) fn put(&mut self, param: &Param, plain: f32) {
        if plain != param.about.default {
            self.moved.insert(param.index, plain);
        }
    }

    pub(super) fn plain(&self, param: &Param) -> f32 {
        self.moved.get(&param.index).copied().unwrap_or(param.about.default)
    }

    /// What to set, in order, so that these bands play. Every band that changes is off meanwhile, so that
    /// no band is heard half changed, and no old boost is heard on top of a new one.
    pub fn settings(&self, params: &Params) -> Vec<Setting> {
        let wanted = |param: &Param| Setting { index: param.index, plain: self.plain(param) };
        let (mut offs, mut shapes, mut ons) = (Vec::new(), Vec::new(), Vec::new());
        for (index, tone) in params.tone.iter().enumerate() {
            let changing =
                Vec::from_iter(params.of_tone_band(index).filter(|param| param.plain() != self.plain(param)));
            if !changing.is_empty() {
                offs.push(tone.on.to(false));
                shapes.extend(changing.into_iter().filter(|param| param.index != tone.on.index).map(wanted));
                ons.push(wanted(&tone.on));
            }
        }
        [offs, shapes, ons].concat()
    }
}

/// The set that is not playing. There is none until the user has switched or copied.
pub(super) type WaitingSet = Option<Arc<ToneSet>>;

/// Tone A and Tone B. The one that is playing lives in the host's parameters.
#[derive(Clone, Default)]
pub(super) struct ToneSets {
    pub playing: Bank,
    pub waiting: WaitingSet,
    /// What was waiting before a copy, until the history has taken it.
    copied_over: Option<WaitingSet>,
}

impl ToneSets {
    pub fn with_waiting(bank: Bank, set: ToneSet) -> Self {
        Self { playing: bank.other(), waiting: Some(Arc::new(set)), copied_over: None }
    }

    /// Puts the playing bands aside, and gives those to play. A set that was never used starts as a copy.
    pub fn switch(&mut self, playing: ToneSet) -> Arc<ToneSet> {
        let playing = Arc::new(playing);
        self.playing = self.playing.other();
        self.waiting.replace(playing.clone()).unwrap_or(playing)
    }

    pub fn copy(&mut self, playing: ToneSet) {
        let before = self.waiting.replace(Arc::new(playing));
        self.copied_over.get_or_insert(before);
    }

    /// The waiting set before and after the copies since the last call, if they changed it.
    pub fn take_change(&mut self) -> Option<(WaitingSet, WaitingSet)> {
        let before = self.copied_over.take().filter(|before| *before != self.waiting)?;
        Some((before, self.waiting.clone()))
    }
}
