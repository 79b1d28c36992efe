//! What a profile and the controls add up to: plain bands, a preamp and output levels.
//! The audio thread works this out, so that automation sounds the same in every render.

use arrayvec::ArrayVec;

use super::swap::{MAX_PROFILE_BANDS, Prepared, PreparedBanks};
use super::{Controls, Phase, TONE_BANDS};
use crate::filter::{Band, Channel, Levels, MAX_MATCHED, power_to_db, preamp_for_peak_db};
use crate::profile::{Profile, ProfileBand, Trim};

pub(super) const MAX_MIX_BANDS: usize = MAX_PROFILE_BANDS + TONE_BANDS * MAX_MATCHED;
/// Where the balance leaves the other side.
const MUTED_DB: f64 = -120.0;

pub(super) type Bands = ArrayVec<(Band, Channel), MAX_MIX_BANDS>;

/// The part that the phase modes treat differently.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Shape {
    /// The profile's bands, then the tone bands.
    pub bands: Bands,
    pub profile_bands: usize,
    /// The tone bands as they were set, before any matching.
    pub prototypes: ArrayVec<(Band, Channel), TONE_BANDS>,
    pub preamp_db: f64,
    /// The gain that the preamp promises to stay under.
    pub ceiling_db: Option<f64>,
}

/// The left and right channels' last steps.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Output {
    pub gains_db: [f64; 2],
    pub delays_ms: [f64; 2],
}

impl Output {
    pub fn delays_frames(&self, rate_hz: f64) -> [usize; 2] {
        self.delays_ms.map(|delay_ms| (delay_ms * rate_hz / 1000.0).round() as usize)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Mix {
    pub shape: Shape,
    pub output: Output,
    /// The part of the preamp that covers dynamic boosts. It is applied with them, so that it cannot
    /// go before they have.
    pub headroom_db: f64,
}

impl Mix {
    /// The bank that is heard, no louder than the other if they are to be matched.
    pub fn of_banks(banks: &PreparedBanks, controls: &Controls, levels: &mut Levels) -> Self {
        let mut mix = Self::new(&banks[controls.bank.index()], controls, levels);
        let excess_db = mix.excess_db(banks, controls, levels);
        mix.output.gains_db = mix.output.gains_db.map(|gain_db| gain_db - excess_db);
        mix
    }

    /// How much louder this mix of the bank that is heard is than the other's, if that is to be taken away.
    fn excess_db(&self, banks: &PreparedBanks, controls: &Controls, levels: &mut Levels) -> f64 {
        let other = &banks[controls.bank.other().index()];
        // A bank that is not in use must not turn the other down.
        if !(controls.match_bypass && controls.match_banks) || other.bands.is_empty() || banks[0] == banks[1]
        {
            return 0.0;
        }
        (self.loudness_db(levels) - Self::new(other, controls, levels).loudness_db(levels)).max(0.0)
    }

    fn loudness_db(&self, levels: &mut Levels) -> f64 {
        self.headroom_db + self.shape.preamp_db + levels.loudness_db(&self.shape.bands, self.output.gains_db)
    }

    pub fn new(profile: &Prepared, controls: &Controls, levels: &mut Levels) -> Self {
        if controls.bypass && !controls.match_bypass {
            return Self::default();
        }
        let amount = controls.amount;
        let mut shape = Shape::new(profile, controls, levels.rate_hz());
        let trims_db = profile.gains_db.map(|gain_db| amount * gain_db);
        if controls.auto_preamp || !profile.preamp_is_automatic {
            shape.preamp_db = amount * profile.preamp_db;
        }
        let mut headroom_db = 0.0;
        if controls.auto_preamp {
            headroom_db = safe_preamp_db(&boosts(controls), [0.0; 2], levels);
            // A kernel stays whole until the amount is zero.
            let kernel_db = if amount > 0.0 { profile.kernel_peak_db } else { 0.0 };
            let peaks_db = trims_db.map(|trim_db| trim_db + kernel_db);
            shape.preamp_db = shape.preamp_db.min(safe_preamp_db(&shape.bands, peaks_db, levels));
            shape.ceiling_db = Some(-trims_db[0].min(trims_db[1]));
        }
        let side_db = |share: f64| power_to_db(share.min(1.0).powi(2)).max(MUTED_DB);
        let sides_db = [side_db(1.0 - controls.balance), side_db(1.0 + controls.balance)];
        let gains_db = [0, 1].map(|ear| trims_db[ear] + sides_db[ear] + controls.output_gain_db);
        let delays_ms = if amount > 0.0 { profile.delays_ms } else { [0.0; 2] };
        let mix = Self { shape, output: Output { gains_db, delays_ms }, headroom_db };
        if controls.bypass {
            let output = Output { gains_db: [mix.loudness_db(levels); 2], ..Output::default() };
            return Self { output, ..Self::default() };
        }
        mix
    }

    /// What is left for the voices when a kernel plays the bands and the gains.
    pub fn delays_alone(&self) -> Self {
        Self { output: Output { gains_db: [0.0; 2], ..self.output }, ..Self::default() }
    }

    /// The gain of the louder channel, apart from the bands and the headroom.
    pub fn level_db(&self) -> f64 {
        self.shape.preamp_db + self.output.gains_db[0].max(self.output.gains_db[1])
    }
}

impl Shape {
    fn new(profile: &Prepared, controls: &Controls, rate_hz: f64) -> Self {
        let is_heard = |band: &Band| !band.kind().has_gain() || band.gain_db() != 0.0;
        let mut shape = Self::default();
        // A filter without a gain, such as a protective high-pass, stays whole until the amount is zero.
        let scaled = profile
            .bands
            .iter()
            .filter(|_| controls.amount > 0.0)
            .map(|&(band, channel)| (band.with_gain(controls.amount * band.gain_db()), channel));
        shape.bands.extend(scaled.filter(|(band, _)| is_heard(band)));
        shape.profile_bands = shape.bands.len();
        for tone in controls.tone.iter().filter(|tone| tone.on && is_heard(&tone.band)) {
            shape.prototypes.push((tone.band, tone.channel));
            if controls.analog_matched || controls.phase == Phase::Natural {
                shape.bands.extend(tone.band.matched(rate_hz).into_iter().map(|band| (band, tone.channel)));
            } else {
                shape.bands.push((tone.band, tone.channel));
            }
        }
        shape
    }
}

/// The moving part of each dynamic band that boosts, at its highest.
fn boosts(controls: &Controls) -> ArrayVec<(Band, Channel), TONE_BANDS> {
    let boosting = controls.tone.iter().filter(|tone| tone.boost_db() > 0.0);
    boosting.map(|tone| (tone.band.with_gain(tone.boost_db()), tone.channel)).collect()
}

fn safe_preamp_db(bands: &[(Band, Channel)], trims_db: [f64; 2], levels: &mut Levels) -> f64 {
    if bands.is_empty() && trims_db == [0.0; 2] {
        return 0.0;
    }
    preamp_for_peak_db(levels.peak_db(bands, trims_db))
}

/// How far Match level turns down the bank that is heard.
pub fn matched_down_db(banks: &PreparedBanks, controls: &Controls, rate_hz: f64) -> f64 {
    let levels = &mut Levels::quick(rate_hz, MAX_MIX_BANDS);
    Mix::new(&banks[controls.bank.index()], controls, levels).excess_db(banks, controls, levels)
}

/// The static EQ that plays when bypass is off, as ordinary bands for a graph or an export.
/// `profile` is already adapted to `rate_hz`.
pub fn heard(profile: &Profile, controls: &Controls, rate_hz: f64) -> Profile {
    let controls = Controls { bypass: false, ..*controls };
    let Mix { shape, output, headroom_db } =
        Mix::new(&Prepared::new(profile), &controls, &mut Levels::quick(rate_hz, MAX_MIX_BANDS));
    let trim = |(ear, channel): (usize, Channel)| {
        Trim::new(channel, output.gains_db[ear] - controls.output_gain_db, output.delays_ms[ear])
    };
    let trims = [Channel::Left, Channel::Right].into_iter().enumerate().map(trim);
    Profile {
        bands: shape.bands.iter().map(|&(band, channel)| ProfileBand::new(band, channel)).collect(),
        preamp_db: headroom_db + shape.preamp_db + controls.output_gain_db,
        trims: trims.filter(|trim| trim.gain_db.abs() > 1e-9 || trim.delay_ms != 0.0).collect(),
        fir: profile.fir.clone().filter(|_| controls.amount > 0.0),
        ..profile.clone()
    }
}
