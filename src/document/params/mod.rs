//! The host's parameters. Projects and automation depend on their IDs, order and ranges, so those never change.
//!
//! Each is made once, below. Making it also lists it, and hosts, saved projects, undo and new instances
//! all work from that list.

mod choices;
mod list;
mod param;
mod scale;
pub mod stored;
mod tone;

use std::sync::Arc;

pub use self::choices::{
    BankChoice, ChannelChoice, CheckChoice, CrossfeedChoice, CurveChoice, KindChoice, LengthChoice,
    OversamplingChoice, PhaseChoice, SlopeChoice,
};
use self::list::List;
pub use self::param::{Access, Edit, Param, Setting, Typed, Value};
use self::scale::Range;
pub use self::tone::ToneParams;
use super::signals::Signals;
use crate::engine::{Controls, TONE_BANDS, Timing, limiter_latency_frames};

/// These tone bands have most of their parameters ahead of `revision` in the list.
const EARLY_BANDS: usize = 8;

pub struct Params {
    pub bypass: Typed<bool>,
    pub amount: Typed<f32>,
    pub output_gain: Typed<f32>,
    pub balance: Typed<f32>,
    pub auto_preamp: Typed<bool>,
    pub bank: Typed<BankChoice>,
    pub match_bypass: Typed<bool>,
    pub dry_offline: Typed<bool>,
    pub phase: Typed<PhaseChoice>,
    pub analog_matched: Typed<bool>,
    pub tone: [ToneParams; TONE_BANDS],
    /// Flipped when the project is marked as changed, for hosts that notice only parameters.
    pub revision: Typed<bool>,
    /// It acts only with `match_bypass`, and is off in projects that were saved without it.
    pub match_banks: Typed<bool>,
    pub limiter: Typed<bool>,
    pub crossfeed: Typed<CrossfeedChoice>,
    pub check: Typed<CheckChoice>,
    pub auto_gain: Typed<bool>,
    pub oversampling: Typed<OversamplingChoice>,
    pub linear_length: Typed<LengthChoice>,

    pub signals: Arc<Signals>,
    all: Vec<Arc<Param>>,
    /// Each host ID with its place in `all`, sorted.
    by_host_id: Vec<(u32, usize)>,
}

impl Default for Params {
    fn default() -> Self {
        let mut list = List::default();
        let mut early_bands;
        Self {
            bypass: list.special_switch("bypass", "Bypass", Access::Bypass),
            amount: list.number("amount", "Amount", 100.0, Range::even(0.0, 100.0), " %", 1),
            output_gain: list.number("output_gain", "Output Gain", 0.0, Range::even(-24.0, 24.0), " dB", 2),
            balance: list.number("balance", "Balance", 0.0, Range::even(-100.0, 100.0), " %", 1),
            auto_preamp: list.switch("auto_preamp", "Auto Preamp", true),
            bank: list.choice("slot", "Profile Slot", BankChoice::A),
            match_bypass: list.switch("match_bypass", "Match Bypass Loudness", false),
            dry_offline: list.special_switch("dry_offline", "Leave Renders Unprocessed", Access::ByHandOnly),
            phase: list.choice("phase", "Phase", PhaseChoice::Minimum),
            analog_matched: list.switch("analog_matched", "Analog Matched", false),
            revision: {
                early_bands =
                    Vec::from_iter((0..EARLY_BANDS).map(|index| ToneParams::begin(index, &mut list)))
                        .into_iter();
                list.special_switch("revision", "Revision", Access::Hidden)
            },
            match_banks: list.switch("match_banks", "Match A and B", true),
            limiter: list.switch("limiter", "Limiter", false),
            crossfeed: list.choice("crossfeed", "Crossfeed", CrossfeedChoice::Off),
            check: list.choice("stereo_check", "Stereo Check", CheckChoice::Stereo),
            auto_gain: list.switch("auto_gain", "Tone Auto Gain", false),
            oversampling: list.choice("oversampling", "Oversampling", OversamplingChoice::Off),
            linear_length: list.choice("linear_length", "Linear Phase Length", LengthChoice::Longest),
            tone: std::array::from_fn(|index| {
                let finish = early_bands.next().unwrap_or_else(|| ToneParams::begin(index, &mut list));
                finish(&mut list)
            }),
            by_host_id: list.by_host_id(),
            signals: list.signals,
            all: list.params,
        }
    }
}

impl Params {
    pub fn all(&self) -> impl ExactSizeIterator<Item = &Param> {
        self.all.iter().map(Arc::as_ref)
    }

    pub fn at(&self, index: usize) -> Option<&Param> {
        self.all.get(index).map(Arc::as_ref)
    }

    pub fn with_host_id(&self, host_id: u32) -> Option<&Param> {
        let found = self.by_host_id.binary_search_by_key(&host_id, |&(id, _)| id).ok()?;
        self.at(self.by_host_id[found].1)
    }

    /// Hands over what the editor has done since the last call. One thread at a time may call it.
    pub fn take_edits(&self, mut tell: impl FnMut(&Param, Edit)) {
        if self.signals.new_edits.take() {
            self.all().for_each(|param| param.take_edits(|edit| tell(param, edit)));
        }
    }

    /// The latency that the parameters ask for. A correction's kernel may add to it.
    pub fn latency_frames(&self, rate_hz: f64) -> usize {
        let timing = Timing::new(
            self.phase.heard().into(),
            self.linear_length.heard().into(),
            self.oversampling.heard().into(),
        );
        timing.latency_frames(rate_hz)
            + if self.limiter.heard() { limiter_latency_frames(rate_hz) } else { 0 }
    }

    /// What the engine should play.
    pub fn controls(&self) -> Controls {
        let mut controls = Controls::default();
        self.read_into(&mut controls, u32::MAX);
        controls
    }

    /// The same for the audio thread, which keeps its controls, and reads only the tone bands that have changed.
    pub fn update(&self, controls: &mut Controls) {
        self.read_into(controls, self.signals.take_changed_bands());
    }

    /// `bands` has a bit for each tone band that is to be read.
    fn read_into(&self, controls: &mut Controls, bands: u32) {
        // Every field is named, so that a new parameter does not compile until it has been given its effect.
        let Self {
            bypass,
            amount,
            output_gain,
            balance,
            auto_preamp,
            bank,
            match_bypass,
            match_banks,
            phase,
            analog_matched,
            limiter,
            crossfeed,
            check,
            auto_gain,
            oversampling,
            linear_length,
            tone,
            dry_offline: _,
            revision: _,
            signals: _,
            all: _,
            by_host_id: _,
        } = self;
        controls.bypass = bypass.heard();
        controls.match_bypass = match_bypass.heard();
        controls.match_banks = match_banks.heard();
        controls.amount = amount.heard_number() / 100.0;
        controls.output_gain_db = output_gain.heard_number();
        controls.balance = balance.heard_number() / 100.0;
        controls.auto_preamp = auto_preamp.heard();
        controls.bank = bank.heard().into();
        controls.phase = phase.heard().into();
        controls.analog_matched = analog_matched.heard();
        controls.limiter = limiter.heard();
        controls.crossfeed = crossfeed.heard().into();
        controls.check = check.heard().into();
        controls.auto_gain = auto_gain.heard();
        controls.oversampling = oversampling.heard().into();
        controls.linear_length = linear_length.heard().into();
        for (index, band) in tone.iter().enumerate() {
            if bands & (1 << index) != 0 {
                controls.tone[index] = band.heard();
            }
        }
    }
}
