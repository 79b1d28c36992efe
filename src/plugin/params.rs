//! The host's parameters, and all that the audio thread and the editor share.
//! Projects and automation depend on the IDs and the ranges, so they never change.

use std::sync::{Arc, Mutex};

use nice_plug::prelude::*;
use nice_plug_egui::RepaintNotifier;

use super::choices::{ChannelChoice, KindChoice, PhaseChoice, SlopeChoice, SlotChoice};
use super::param_kinds::{Changes, even, skewed, value_of};
use super::profiles::Profiles;
use crate::engine::{Controls, Dynamics, Monitor, TONE_BANDS, ToneBand};
use crate::filter::Band;

const TONE_FREQS_HZ: [f32; TONE_BANDS] = [60.0, 150.0, 400.0, 1000.0, 2500.0, 4000.0, 8000.0, 12_000.0];

#[derive(Params)]
pub struct FitEqParams {
    #[id = "bypass"]
    pub bypass: BoolParam,
    #[id = "amount"]
    pub amount: FloatParam,
    #[id = "output_gain"]
    pub output_gain: FloatParam,
    #[id = "balance"]
    pub balance: FloatParam,
    #[id = "auto_preamp"]
    pub auto_preamp: BoolParam,
    #[id = "slot"]
    pub slot: EnumParam<SlotChoice>,
    #[id = "match_bypass"]
    pub match_bypass: BoolParam,
    #[id = "dry_offline"]
    pub dry_offline: BoolParam,
    #[id = "phase"]
    pub phase: EnumParam<PhaseChoice>,
    #[id = "analog_matched"]
    pub analog_matched: BoolParam,
    #[nested(array, group = "Band")]
    pub tone: [ToneParams; TONE_BANDS],
    /// Flipped by the editor when a profile changes: hosts notice parameters, but not state.
    #[id = "revision"]
    pub revision: BoolParam,

    /// Written by the editor and by the host's state loads. The audio thread never touches it.
    #[persist = "profiles"]
    pub profiles: Profiles,
    /// Written by the editor.
    #[persist = "window_size"]
    pub window_size: Mutex<Option<(f32, f32)>>,
    pub monitor: Arc<Monitor>,
    /// Raised by any thread that has something new for the editor to show.
    pub repaint: RepaintNotifier,
    pub(super) changes: Changes,
}

#[derive(Params)]
pub struct ToneParams {
    #[id = "on"]
    pub on: BoolParam,
    #[id = "type"]
    pub kind: EnumParam<KindChoice>,
    #[id = "freq"]
    pub freq: FloatParam,
    #[id = "gain"]
    pub gain: FloatParam,
    #[id = "q"]
    pub q: FloatParam,
    #[id = "slope"]
    pub slope: EnumParam<SlopeChoice>,
    #[id = "channel"]
    pub channel: EnumParam<ChannelChoice>,
    #[id = "dynamic"]
    pub dynamic: BoolParam,
    #[id = "threshold"]
    pub threshold: FloatParam,
    #[id = "range"]
    pub range: FloatParam,
    #[id = "attack"]
    pub attack: FloatParam,
    #[id = "release"]
    pub release: FloatParam,
    #[id = "sidechain"]
    pub sidechain: BoolParam,
}

impl Default for FitEqParams {
    fn default() -> Self {
        let (changes, repaint) = (Changes::default(), RepaintNotifier::default());
        Self {
            bypass: changes.switch("Bypass", false).make_bypass(),
            amount: changes.number("Amount", 100.0, even(0.0, 100.0), " %", 1),
            output_gain: changes.number("Output Gain", 0.0, even(-24.0, 24.0), " dB", 2),
            balance: changes.number("Balance", 0.0, even(-100.0, 100.0), " %", 1),
            auto_preamp: changes.switch("Auto Preamp", true),
            slot: changes.choice("Profile Slot", SlotChoice::A),
            match_bypass: changes.switch("Match Bypass Loudness", false),
            dry_offline: changes.switch("Leave Renders Unprocessed", false).non_automatable(),
            phase: changes.choice("Phase", PhaseChoice::Minimum),
            analog_matched: changes.switch("Analog Matched", false),
            tone: std::array::from_fn(|index| ToneParams::new(index, &changes)),
            revision: BoolParam::new("Revision", false).non_automatable().hide(),
            profiles: Profiles::new(repaint.clone()),
            window_size: Mutex::default(),
            monitor: Arc::default(),
            repaint,
            changes,
        }
    }
}

impl FitEqParams {
    pub fn controls(&self) -> Controls {
        Controls {
            bypass: self.bypass.value(),
            match_bypass: self.match_bypass.value(),
            amount: value_of(&self.amount) / 100.0,
            output_gain_db: value_of(&self.output_gain),
            balance: value_of(&self.balance) / 100.0,
            auto_preamp: self.auto_preamp.value(),
            slot: self.slot.value() as usize,
            phase: self.phase.value().into(),
            analog_matched: self.analog_matched.value(),
            tone: self.tone.each_ref().map(ToneParams::band),
        }
    }
}

impl ToneParams {
    fn new(index: usize, changes: &Changes) -> Self {
        let name = |what: &str| format!("Band {} {what}", index + 1);
        Self {
            on: changes.switch(name("On"), false),
            kind: changes.choice(name("Type"), KindChoice::Bell),
            freq: changes.number(name("Freq"), TONE_FREQS_HZ[index], skewed(10.0, 800.0, 22_000.0), " Hz", 1),
            gain: changes.number(name("Gain"), 0.0, even(-24.0, 24.0), " dB", 2),
            q: changes.number(name("Q"), std::f32::consts::FRAC_1_SQRT_2, skewed(0.1, 2.0, 40.0), "", 3),
            slope: changes.choice(name("Slope"), SlopeChoice::Db12),
            channel: changes.choice(name("Channel"), ChannelChoice::All),
            dynamic: changes.switch(name("Dynamic"), false),
            threshold: changes.number(name("Threshold"), -24.0, even(-80.0, 0.0), " dB", 1),
            range: changes.number(name("Range"), -6.0, even(-24.0, 24.0), " dB", 1),
            attack: changes.number(name("Attack"), 10.0, skewed(1.0, 20.0, 300.0), " ms", 1),
            release: changes.number(name("Release"), 150.0, skewed(10.0, 200.0, 3000.0), " ms", 0),
            sidechain: changes.switch(name("Sidechain"), false),
        }
    }

    pub fn band(&self) -> ToneBand {
        let [freq_hz, gain_db, q] = [&self.freq, &self.gain, &self.q].map(value_of);
        ToneBand {
            on: self.on.value(),
            band: Band::clamped(self.kind.value().into(), freq_hz, gain_db, q)
                .with_slope(self.slope.value().into()),
            channel: self.channel.value().into(),
            dynamics: self.dynamic.value().then(|| Dynamics {
                threshold_db: value_of(&self.threshold),
                range_db: value_of(&self.range),
                attack_ms: value_of(&self.attack),
                release_ms: value_of(&self.release),
                sidechain: self.sidechain.value(),
            }),
        }
    }
}
