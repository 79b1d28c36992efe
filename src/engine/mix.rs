//! What a profile and the controls add up to: plain bands, a preamp and output levels.
//! The audio thread works this out, so that automation sounds the same in every render.

use arrayvec::ArrayVec;

use super::moving::Movers;
use super::swap::{MAX_PROFILE_BANDS, Prepared, PreparedBanks};
use super::{Controls, Phase, TONE_BANDS, ToneBand};
use crate::filter::{Band, Channel, Levels, MAX_MATCHED, MovingPeak, power_to_db, preamp_for_peak_db};
use crate::profile::{Profile, ProfileBand, Trim};

pub(super) const MAX_MIX_BANDS: usize = MAX_PROFILE_BANDS + TONE_BANDS * MAX_MATCHED;
/// Where the balance leaves the other side.
const MUTED_DB: f64 = -120.0;
/// The most that auto gain makes up for. A filter that leaves next to nothing would otherwise get a huge gain.
const MOST_MAKE_UP_DB: f64 = 12.0;

type Placed = (Band, Channel);
pub(super) type Bands = ArrayVec<Placed, MAX_MIX_BANDS>;

/// The part that the phase modes treat differently.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Shape {
    /// The profile's bands, then the tone bands that stand, then those that are moving.
    pub bands: Bands,
    pub profile_bands: usize,
    /// Where the moving ones begin, if a tone band is moving. It may be moving through off, and so not be there.
    pub first_moving: Option<usize>,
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
    pub fn louder_db(&self) -> f64 {
        self.gains_db[0].max(self.gains_db[1])
    }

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

/// What working out mixes needs, so that it does not allocate.
pub(super) struct Mixing {
    levels: Levels,
    moving_peak: MovingPeak,
    pub movers: Movers,
}

impl Mixing {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            levels: Levels::quick(rate_hz, MAX_MIX_BANDS),
            moving_peak: MovingPeak::new(rate_hz, MAX_MIX_BANDS),
            movers: Movers::default(),
        }
    }

    /// Makes `mix` that of the bank that is heard, no louder than the other if they are to be matched.
    /// A mix is large, and under automation this runs every few blocks, so it is filled in place.
    pub fn mix_banks(&mut self, banks: &PreparedBanks, controls: &Controls, mix: &mut Mix) {
        self.mix(&banks[controls.bank.index()], controls, mix);
        // A bank that is not in use must not turn the other down.
        let is_other_in_use = !banks[controls.bank.other().index()].bands.is_empty();
        if controls.match_bypass && controls.match_banks && is_other_in_use && banks[0] != banks[1] {
            let excess_db = self.excess_db(mix, &banks[controls.bank.other().index()], controls);
            mix.output.gains_db = mix.output.gains_db.map(|gain_db| gain_db - excess_db);
        }
    }

    /// How much louder a mix is than another profile's.
    #[inline(never)]
    fn excess_db(&mut self, mix: &Mix, other: &Prepared, controls: &Controls) -> f64 {
        let other = self.new_mix(other, controls);
        (self.loudness_db(mix) - self.loudness_db(&other)).max(0.0)
    }

    fn loudness_db(&mut self, mix: &Mix) -> f64 {
        mix.headroom_db + mix.shape.preamp_db + self.levels.loudness_db(&mix.shape.bands, mix.output.gains_db)
    }

    pub fn new_mix(&mut self, profile: &Prepared, controls: &Controls) -> Mix {
        let mut mix = Mix::default();
        self.mix(profile, controls, &mut mix);
        mix
    }

    fn mix(&mut self, profile: &Prepared, controls: &Controls, mix: &mut Mix) {
        mix.clear();
        if controls.bypass && !controls.match_bypass {
            return;
        }
        let amount = controls.amount;
        mix.shape.add_bands(profile, controls, &self.movers, self.levels.rate_hz());
        let trims_db = profile.gains_db.map(|gain_db| amount * gain_db);
        if controls.auto_preamp || !profile.preamp_is_automatic {
            mix.shape.preamp_db = amount * profile.preamp_db;
        }
        if controls.auto_preamp {
            // A kernel stays whole until the amount is zero.
            let kernel_db = if amount > 0.0 { profile.kernel_peak_db } else { 0.0 };
            self.make_room(mix, controls, trims_db.map(|trim_db| trim_db + kernel_db));
            mix.shape.ceiling_db = (!controls.auto_gain).then(|| -trims_db[0].min(trims_db[1]));
        }
        let tone_bands = &mix.shape.bands[mix.shape.profile_bands..];
        if controls.auto_gain && !tone_bands.is_empty() {
            mix.shape.preamp_db += (-self.levels.loudness_db(tone_bands, [0.0; 2])).min(MOST_MAKE_UP_DB);
        }
        let side_db = |share: f64| if share < 1.0 { power_to_db(share * share).max(MUTED_DB) } else { 0.0 };
        let sides_db = [side_db(1.0 - controls.balance), side_db(1.0 + controls.balance)];
        mix.output.gains_db = [0, 1].map(|ear| trims_db[ear] + sides_db[ear] + controls.output_gain_db);
        mix.output.delays_ms = if amount > 0.0 { profile.delays_ms } else { [0.0; 2] };
        if controls.bypass {
            let loudness_db = self.loudness_db(mix);
            mix.clear();
            mix.output.gains_db = [loudness_db; 2];
        }
    }

    /// Lowers the preamp until no frequency is boosted. With auto gain, the tone bands have no part in that.
    fn make_room(&mut self, mix: &mut Mix, controls: &Controls, trims_db: [f64; 2]) {
        let shape = &mut mix.shape;
        let (still, moving) = if controls.auto_gain {
            (&shape.bands[..shape.profile_bands], &[][..])
        } else {
            mix.headroom_db = self.safe_preamp_db(&boosts(controls), [0.0; 2]);
            shape.still_and_moving()
        };
        let safe_db = match shape.first_moving {
            Some(_) => preamp_for_peak_db(self.moving_peak.peak_db(still, moving, trims_db)),
            None => self.safe_preamp_db(still, trims_db),
        };
        shape.preamp_db = shape.preamp_db.min(safe_db);
    }

    fn safe_preamp_db(&mut self, bands: &[(Band, Channel)], trims_db: [f64; 2]) -> f64 {
        if bands.is_empty() && trims_db == [0.0; 2] {
            return 0.0;
        }
        preamp_for_peak_db(self.levels.peak_db(bands, trims_db))
    }
}

impl Mix {
    /// Makes it the default, without writing all of it.
    fn clear(&mut self) {
        let Shape { bands, profile_bands, first_moving, prototypes, preamp_db, ceiling_db } = &mut self.shape;
        bands.clear();
        prototypes.clear();
        (*profile_bands, *first_moving, *preamp_db, *ceiling_db) = (0, None, 0.0, None);
        (self.output, self.headroom_db) = (Output::default(), 0.0);
    }

    /// As `clone_from`, which would write all of it.
    pub fn copy_from(&mut self, other: &Self) {
        self.shape.copy_from(&other.shape);
        (self.output, self.headroom_db) = (other.output, other.headroom_db);
    }

    /// What is left for the voices when a kernel plays the bands and the gains.
    pub fn delays_alone(&self) -> Self {
        Self { output: Output { gains_db: [0.0; 2], ..self.output }, ..Self::default() }
    }

    /// The gain of the louder channel, apart from the bands and the headroom.
    pub fn level_db(&self) -> f64 {
        self.shape.preamp_db + self.output.louder_db()
    }
}

impl Shape {
    fn add_bands(&mut self, profile: &Prepared, controls: &Controls, movers: &Movers, rate_hz: f64) {
        // A filter without a gain, such as a protective high-pass, stays whole until the amount is zero.
        let scaled = profile
            .bands
            .iter()
            .filter(|_| controls.amount > 0.0)
            .map(|&(band, channel)| (band.with_gain(controls.amount * band.gain_db()), channel));
        self.bands.extend(scaled.filter(|(band, _)| is_heard(band)));
        self.profile_bands = self.bands.len();
        let tone = || controls.tone.iter().zip(movers);
        for (tone, _) in tone().filter(|(_, is_moving)| !**is_moving) {
            if tone.on && is_heard(&tone.band) {
                self.add_tone_band(tone, controls, rate_hz);
            }
        }
        for (tone, _) in tone().filter(|(_, is_moving)| **is_moving) {
            self.first_moving.get_or_insert(self.bands.len());
            // It stays even at 0 dB, so that it can glide through that.
            if tone.on {
                self.add_tone_band(tone, controls, rate_hz);
            }
        }
    }

    fn add_tone_band(&mut self, tone: &ToneBand, controls: &Controls, rate_hz: f64) {
        self.prototypes.push((tone.band, tone.channel));
        if controls.analog_matched || controls.phase == Phase::Natural {
            self.bands.extend(tone.band.matched(rate_hz).into_iter().map(|band| (band, tone.channel)));
        } else {
            self.bands.push((tone.band, tone.channel));
        }
    }

    pub fn still_and_moving(&self) -> (&[Placed], &[Placed]) {
        self.bands.split_at(self.first_moving.unwrap_or(self.bands.len()))
    }

    pub fn copy_from(&mut self, other: &Self) {
        let Self { bands, profile_bands, first_moving, prototypes, preamp_db, ceiling_db } = other;
        self.bands.clone_from(bands);
        self.prototypes.clone_from(prototypes);
        (self.profile_bands, self.first_moving) = (*profile_bands, *first_moving);
        (self.preamp_db, self.ceiling_db) = (*preamp_db, *ceiling_db);
    }
}

fn is_heard(band: &Band) -> bool {
    !band.kind().has_gain() || band.gain_db() != 0.0
}

/// The moving part of each dynamic band that boosts, at its highest.
fn boosts(controls: &Controls) -> ArrayVec<(Band, Channel), TONE_BANDS> {
    let boosting = controls.tone.iter().filter(|tone| tone.boost_db() > 0.0);
    boosting.map(|tone| (tone.band.with_gain(tone.boost_db()), tone.channel)).collect()
}

/// How far Match level turns down the bank that is heard.
pub fn matched_down_db(banks: &PreparedBanks, controls: &Controls, rate_hz: f64) -> f64 {
    let (mut mixing, mut matched) = (Mixing::new(rate_hz), Mix::default());
    mixing.mix_banks(banks, controls, &mut matched);
    mixing.new_mix(&banks[controls.bank.index()], controls).level_db() - matched.level_db()
}

/// The static EQ that plays when bypass is off, as ordinary bands for a graph or an export.
/// `profile` is already adapted to `rate_hz`.
pub fn heard(profile: &Profile, controls: &Controls, rate_hz: f64) -> Profile {
    let controls = Controls { bypass: false, ..*controls };
    let Mix { shape, output, headroom_db } = Mixing::new(rate_hz).new_mix(&Prepared::new(profile), &controls);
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
