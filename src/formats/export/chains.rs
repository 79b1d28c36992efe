//! A profile as destinations take it: at their rate, as plain second-order bands, and rounded to
//! the digits that will be printed.

use crate::filter::{Band, Channel};
use crate::formats::number::rounded;
use crate::profile::{Profile, ProfileBand, Trim};

pub(super) const SIDES: [Channel; 2] = [Channel::Left, Channel::Right];
/// A peak this far above 0 dB is rounding noise.
const NOISE_DB: f64 = 1e-4;
const ARITHMETIC_DB: f64 = 1e-6;
/// Presets round their preamp to 0.1 dB, so less than this is not worth a warning.
const CLIPPING_DB: f64 = 0.1;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Digits {
    /// What every reader of APO text takes. Three decimals in a frequency would mean thousands.
    Typed,
    Full,
}

pub(super) struct Chains {
    /// Every band is on, and there is at most one trim for each side.
    pub profile: Profile,
    pub rate_hz: f64,
    pub notes: Vec<String>,
}

pub(super) fn has_mid_side(profile: &Profile) -> bool {
    profile.bands.iter().any(|band| band.enabled && band.channel.is_mid_or_side())
}

impl Chains {
    pub fn new(profile: &Profile, rate_hz: f64, digits: Digits) -> Self {
        let exact = profile.at_rate(rate_hz);
        let decimals = if digits == Digits::Typed { 2 } else { 6 };
        let round = |band: &Band| {
            let q_decimals = decimals + if band.q() < 10.0 { 2 } else { 0 };
            let gain_db = if band.kind().has_gain() { rounded(band.gain_db(), decimals) } else { 0.0 };
            Band::clamped(
                band.kind(),
                rounded(band.freq_hz(), decimals),
                gain_db,
                rounded(band.q(), q_decimals),
            )
        };
        let mut printed = Profile { name: exact.name.clone(), ..Profile::default() };
        for band in exact.bands.iter().filter(|band| band.enabled) {
            printed
                .bands
                .extend(band.band.stages().iter().map(|stage| ProfileBand::new(round(stage), band.channel)));
        }
        // A gain that both sides have belongs to the preamp.
        let [left, right] = SIDES.map(|side| exact.trim_on(side));
        let shared_db = if left.gain_db == right.gain_db { left.gain_db } else { 0.0 };
        let trims = [left, right].map(|trim| {
            Trim::new(trim.channel, rounded(trim.gain_db - shared_db, decimals), rounded(trim.delay_ms, 4))
        });
        printed.trims.extend(trims.into_iter().filter(|trim| trim.gain_db != 0.0 || trim.delay_ms != 0.0));

        // A preamp that kept the exact bands below 0 dB must do the same for the printed ones.
        let excess_db = exact.preamp_db + exact.peak_db(rate_hz);
        let highest_db = rounded(-((printed.peak_db(rate_hz) - ARITHMETIC_DB) * 100.0).ceil() / 100.0, 2);
        let given_db = rounded(exact.preamp_db + shared_db, decimals);
        printed.preamp_db = match excess_db {
            NOISE_DB.. => given_db,
            // It was as high as could be, so it is worked out afresh.
            -0.01.. if exact.preamp_db < 0.0 => highest_db,
            _ => given_db.min(highest_db),
        };
        Self { profile: printed, rate_hz, notes: clipping_note(excess_db, "").into_iter().collect() }
    }

    /// The bands placed on just this channel.
    pub fn own_bands(&self, channel: Channel) -> Vec<Band> {
        self.profile.bands.iter().filter(|band| band.channel == channel).map(|band| band.band).collect()
    }

    /// The preamp and the trim of one side.
    pub fn level_db(&self, side: Channel) -> f64 {
        rounded(self.profile.preamp_db + self.profile.trim_on(side).gain_db, 6)
    }

    /// A side's delay in whole samples. The user is told if that changes it.
    pub fn delay_samples(&mut self, side: Channel) -> usize {
        let exact = self.profile.trim_on(side).delay_ms * self.rate_hz / 1000.0;
        let note = "Delays are rounded to whole samples.".to_owned();
        if (exact - exact.round()).abs() > 0.01 && !self.notes.contains(&note) {
            self.notes.push(note);
        }
        exact.round() as usize
    }

    pub fn sides_differ(&self) -> bool {
        let [left, right] = SIDES.map(|side| {
            let trim = self.profile.trim_on(side);
            (self.profile.bands_on(side), trim.gain_db, trim.delay_ms)
        });
        left != right
    }

    pub fn refuse_mid_side(&self) -> Result<(), String> {
        if has_mid_side(&self.profile) {
            return Err("it has no mid and side. Move those bands to both channels or switch them off, \
                or export for Equalizer APO or CamillaDSP"
                .into());
        }
        Ok(())
    }

    pub fn refuse_two_sides(&self) -> Result<(), String> {
        self.refuse_mid_side()?;
        if self.sides_differ() {
            return Err("it holds one channel, and left and right differ. \
                Export each side alone, or refit to the average of the two"
                .into());
        }
        Ok(())
    }

    /// Other programs reject such bands, or turn them into noise.
    pub fn refuse_past_nyquist(&self) -> Result<(), String> {
        past_nyquist(&self.profile, self.rate_hz)
            .map_or(Ok(()), |cause| Err(format!("{cause}. Lower the band, or choose a higher rate")))
    }
}

/// Says so if a band that is on lies beyond what a sample rate can hold.
pub fn past_nyquist(profile: &Profile, rate_hz: f64) -> Option<String> {
    let heard = profile.bands.iter().filter(|band| band.enabled);
    let (highest_hz, nyquist_hz) = (heard.map(|band| band.band.freq_hz()).fold(0.0, f64::max), rate_hz / 2.0);
    (highest_hz >= nyquist_hz).then(|| {
        format!("a band is at {highest_hz} Hz, and a sample rate of {rate_hz} Hz ends at {nyquist_hz} Hz")
    })
}

/// `excess_db` is the EQ's peak with its preamp.
pub(super) fn clipping_note(excess_db: f64, condition: &str) -> Option<String> {
    (excess_db > CLIPPING_DB).then(|| {
        format!("With its preamp, this EQ peaks at +{excess_db:.1} dB, so loud passages may clip{condition}.")
    })
}

/// Refuses more bands on one side than a destination has.
pub(super) fn refuse_count(count: usize, most: usize) -> Result<(), String> {
    if count > most {
        return Err(format!(
            "it holds {most} bands a channel, and this EQ needs {count}. Refit with {} fewer, at the destination's sample rate",
            count - most
        ));
    }
    Ok(())
}
