//! One tone band's parameters.

use super::choices::{ChannelChoice, CurveChoice, KindChoice, SlopeChoice};
use super::list::List;
use super::param::Typed;
use super::scale::Range;
use crate::engine::{Drive, Dynamics, TONE_BANDS, ToneBand};
use crate::filter::{Band, Slope};

/// Eight across the range, and sixteen more across it.
const FREQS_HZ: [f32; TONE_BANDS] = [
    60.0, 150.0, 400.0, 1000.0, 2500.0, 4000.0, 8000.0, 12_000.0, 30.0, 45.0, 80.0, 110.0, 200.0, 300.0,
    500.0, 700.0, 1300.0, 1800.0, 3200.0, 5000.0, 6500.0, 10_000.0, 14_000.0, 16_000.0,
];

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
    /// 6 dB an octave, whatever `slope` says. That list is released, and cannot grow.
    pub first_order: Typed<bool>,
    pub drive: Typed<f32>,
    pub curve: Typed<CurveChoice>,
}

impl ToneParams {
    /// Makes the parameters up to `sidechain`, and returns the step that makes the rest. Some hosts keep automation
    /// by position, so a released band's newer parameters cannot stand beside its older ones.
    pub(super) fn begin(index: usize, list: &mut List) -> impl FnOnce(&mut List) -> Self + use<> {
        let (freqs, gains) = (Range::skewed(10.0, 800.0, 22_000.0), Range::even(-24.0, 24.0));
        list.band = Some(index + 1);
        let on = list.switch("on", "On", false);
        let kind = list.choice("type", "Type", KindChoice::Bell);
        let freq = list.number("freq", "Freq", FREQS_HZ[index], freqs, " Hz", 1);
        let gain = list.number("gain", "Gain", 0.0, gains, " dB", 2);
        let q = list.number("q", "Q", std::f32::consts::FRAC_1_SQRT_2, Range::skewed(0.1, 2.0, 40.0), "", 3);
        let slope = list.choice("slope", "Slope", SlopeChoice::Db12);
        let channel = list.choice("channel", "Channel", ChannelChoice::All);
        let dynamic = list.switch("dynamic", "Dynamic", false);
        let threshold = list.number("threshold", "Threshold", -24.0, Range::even(-80.0, 0.0), " dB", 1);
        let range = list.number("range", "Range", -6.0, gains, " dB", 1);
        let attack = list.number("attack", "Attack", 10.0, Range::skewed(1.0, 20.0, 300.0), " ms", 1);
        let release = list.number("release", "Release", 150.0, Range::skewed(10.0, 200.0, 3000.0), " ms", 0);
        let sidechain = list.switch("sidechain", "Sidechain", false);
        list.band = None;
        move |list| {
            list.band = Some(index + 1);
            let first_order = list.switch("first_order", "6 dB Slope", false);
            let drive = list.number("drive", "Drive", 0.0, Range::even(0.0, 24.0), " dB", 1);
            let curve = list.choice("curve", "Drive Curve", CurveChoice::Tanh);
            list.band = None;
            Self {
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
                first_order,
                drive,
                curve,
            }
        }
    }

    pub(super) fn heard(&self) -> ToneBand {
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
            first_order,
            drive,
            curve,
        } = self;
        let [freq_hz, gain_db, q, drive_db] = [freq, gain, q, drive].map(Typed::heard_number);
        let slope = if first_order.heard() { Slope::Db6 } else { slope.heard().into() };
        ToneBand {
            on: on.heard(),
            band: Band::clamped(kind.heard().into(), freq_hz, gain_db, q).with_slope(slope),
            channel: channel.heard().into(),
            dynamics: dynamic.heard().then(|| Dynamics {
                threshold_db: threshold.heard_number(),
                range_db: range.heard_number(),
                attack_ms: attack.heard_number(),
                release_ms: release.heard_number(),
                sidechain: sidechain.heard(),
            }),
            drive: (drive_db > 0.0).then(|| Drive { gain_db: drive_db, curve: curve.heard().into() }),
        }
    }
}
