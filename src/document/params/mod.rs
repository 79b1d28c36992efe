//! The host's parameters. Projects and automation depend on their IDs, order and ranges, so those never change.
//!
//! Each is made once, below. Making it also lists it, and hosts, saved projects, undo and new instances
//! all work from that list.

mod choices;
mod list;
mod param;
mod scale;
pub mod stored;

use std::sync::Arc;

pub use self::choices::{BankChoice, ChannelChoice, KindChoice, PhaseChoice, SlopeChoice};
use self::list::List;
pub use self::param::{Access, Edit, Param, Setting, Typed, Value};
use self::scale::Range;
use super::signals::Signals;
use crate::engine::{Controls, Dynamics, TONE_BANDS, ToneBand};
use crate::filter::{Band, rounded};

const TONE_FREQS_HZ: [f32; TONE_BANDS] = [60.0, 150.0, 400.0, 1000.0, 2500.0, 4000.0, 8000.0, 12_000.0];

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

    pub signals: Arc<Signals>,
    all: Vec<Arc<Param>>,
}

pub struct ToneParams {
    pub on: Typed<bool>,
    pub kind: Typed<KindChoice>,
    pub freq: Typed<f32>,
    pub gain: Typed<f32>,
    pub q: Typed<f32>,
    pub slope: Typed<SlopeChoice>,
    pub channel: Typed<ChannelChoice>,
    pub dynamic: Typed<bool>,
    pub threshold: Typed<f32>,
    pub range: Typed<f32>,
    pub attack: Typed<f32>,
    pub release: Typed<f32>,
    pub sidechain: Typed<bool>,
}

impl Default for Params {
    fn default() -> Self {
        let mut list = List::default();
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
            tone: std::array::from_fn(|index| ToneParams::new(index, &mut list)),
            revision: list.special_switch("revision", "Revision", Access::Hidden),
            match_banks: list.switch("match_banks", "Match A and B", true),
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
        self.all().find(|param| param.host_id == host_id)
    }

    /// Hands over what the editor has done since the last call. One thread at a time may call it.
    pub fn take_edits(&self, mut tell: impl FnMut(&Param, Edit)) {
        if self.signals.new_edits.take() {
            self.all().for_each(|param| param.take_edits(|edit| tell(param, edit)));
        }
    }

    /// What the engine should play.
    pub fn controls(&self) -> Controls {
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
            tone,
            dry_offline: _,
            revision: _,
            signals: _,
            all: _,
        } = self;
        Controls {
            bypass: bypass.heard(),
            match_bypass: match_bypass.heard(),
            match_banks: match_banks.heard(),
            amount: heard_number(amount) / 100.0,
            output_gain_db: heard_number(output_gain),
            balance: heard_number(balance) / 100.0,
            auto_preamp: auto_preamp.heard(),
            bank: bank.heard().into(),
            phase: phase.heard().into(),
            analog_matched: analog_matched.heard(),
            tone: tone.each_ref().map(ToneParams::heard),
        }
    }
}

impl ToneParams {
    fn new(index: usize, list: &mut List) -> Self {
        let (freqs, gains) = (Range::skewed(10.0, 800.0, 22_000.0), Range::even(-24.0, 24.0));
        list.band = Some(index + 1);
        let params = Self {
            on: list.switch("on", "On", false),
            kind: list.choice("type", "Type", KindChoice::Bell),
            freq: list.number("freq", "Freq", TONE_FREQS_HZ[index], freqs, " Hz", 1),
            gain: list.number("gain", "Gain", 0.0, gains, " dB", 2),
            q: list.number("q", "Q", std::f32::consts::FRAC_1_SQRT_2, Range::skewed(0.1, 2.0, 40.0), "", 3),
            slope: list.choice("slope", "Slope", SlopeChoice::Db12),
            channel: list.choice("channel", "Channel", ChannelChoice::All),
            dynamic: list.switch("dynamic", "Dynamic", false),
            threshold: list.number("threshold", "Threshold", -24.0, Range::even(-80.0, 0.0), " dB", 1),
            range: list.number("range", "Range", -6.0, gains, " dB", 1),
            attack: list.number("attack", "Attack", 10.0, Range::skewed(1.0, 20.0, 300.0), " ms", 1),
            release: list.number("release", "Release", 150.0, Range::skewed(10.0, 200.0, 3000.0), " ms", 0),
            sidechain: list.switch("sidechain", "Sidechain", false),
        };
        list.band = None;
        params
    }

    fn heard(&self) -> ToneBand {
        let Self {
            on,
            kind,
            freq,
            gain,
            q,
            slope,
            channel,
            dynamic,
            threshold,
            range,
            attack,
            release,
            sidechain,
        } = self;
        let [freq_hz, gain_db, q] = [freq, gain, q].map(heard_number);
        ToneBand {
            on: on.heard(),
            band: Band::clamped(kind.heard().into(), freq_hz, gain_db, q).with_slope(slope.heard().into()),
            channel: channel.heard().into(),
            dynamics: dynamic.heard().then(|| Dynamics {
                threshold_db: heard_number(threshold),
                range_db: heard_number(range),
                attack_ms: heard_number(attack),
                release_ms: heard_number(release),
                sidechain: sidechain.heard(),
            }),
        }
    }
}

/// Rounded to what survives the host's 0 to 1 scale, so that 0 dB is exactly 0 dB.
fn heard_number(param: &Typed<f32>) -> f64 {
    rounded(param.heard().into(), 4)
}
