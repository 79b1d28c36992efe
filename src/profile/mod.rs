//! The result that is played, saved and exported: bands, levels, and the recipe that made them.

#[doc(hidden)]
pub mod banks;
mod fitting;
mod levels;
mod refitting;
mod speaker;
mod stored;
mod timing;
mod tuning;

use serde::{Deserialize, Serialize};

#[doc(hidden)]
pub use self::tuning::Tuner;
use crate::filter::{self, Band, Channel, FirCorrection, Levels, preamp_for_peak_db};
use crate::fit::{MAX_BANDS, Recipe};

/// The longest delay that a channel may have.
pub const MAX_DELAY_MS: f64 = crate::fit::MAX_DELAY_MS;
pub(crate) const MAX_LEVEL_DB: f64 = 120.0;

/// Why a profile cannot be opened or played.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProfileError {
    #[error("this is not a FitEQ profile, or it is damaged: {0}")]
    Malformed(String),
    #[error("the profile has format version {0}, from a newer FitEQ; update FitEQ to open it")]
    NewerVersion(u64),
    #[error("one ear has {0} bands, and a profile holds {MAX_BANDS}")]
    TooManyBands(usize),
    #[error("{0}")]
    OutOfRange(String),
}

/// A band with its place in a profile.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ProfileBand {
    #[serde(flatten)]
    pub band: Band,
    pub channel: Channel,
    /// A band that is off is kept, but neither heard nor exported.
    pub enabled: bool,
    /// A fit keeps a locked band and fits the rest around it.
    pub locked: bool,
}

impl ProfileBand {
    /// A band that is on and not locked.
    pub fn new(band: Band, channel: Channel) -> Self {
        Self { band, channel, enabled: true, locked: false }
    }
}

/// The level and delay of the left or the right channel, on top of the shared preamp.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trim {
    pub channel: Channel,
    pub gain_db: f64,
    pub delay_ms: f64,
}

impl Trim {
    pub fn new(channel: Channel, gain_db: f64, delay_ms: f64) -> Self {
        Self { channel, gain_db, delay_ms }
    }
}

/// An EQ. The default one passes audio unchanged.
///
/// The signal passes the FIR correction, the preamp, the bands on all, left and right, the bands on mid and side,
/// and last the trims.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    pub name: String,
    pub bands: Vec<ProfileBand>,
    pub preamp_db: f64,
    /// A fit's preamp only makes room for its boosts, and goes when the plugin's Auto Preamp is off.
    /// One that was imported or set by hand always plays.
    pub preamp_is_automatic: bool,
    pub trims: Vec<Trim>,
    /// The user has changed the trims, so the editor carries that change through a refit.
    pub has_manual_trims: bool,
    /// The rate at which the bands have their intended shape. Imported presets have none, and
    /// run as written at every rate.
    pub fitted_rate_hz: Option<f64>,
    /// Only a fit of speakers that asks for it has one. It adds latency, and few destinations can hold it.
    pub fir: Option<FirCorrection>,
    /// What the bands were fitted from.
    pub recipe: Option<Recipe>,
}

impl Profile {
    /// The bands that are on in one channel's chain. Left and right include the bands on all.
    pub fn bands_on(&self, channel: Channel) -> Vec<Band> {
        let heard = self.bands.iter().filter(|band| band.enabled && band.channel.applies_to(channel));
        heard.map(|band| band.band).collect()
    }

    /// The sum of the trims that apply to a channel.
    pub fn trim_on(&self, channel: Channel) -> Trim {
        let applying = self.trims.iter().filter(|trim| trim.channel.applies_to(channel));
        applying.fold(Trim::new(channel, 0.0, 0.0), |sum, trim| {
            Trim::new(channel, sum.gain_db + trim.gain_db, sum.delay_ms + trim.delay_ms)
        })
    }

    /// The gain of the left or right channel at each frequency: its kernel, bands and trim, without the
    /// preamp and the bands on mid and side.
    pub fn response_db(&self, channel: Channel, freqs_hz: &[f64], rate_hz: f64) -> Vec<f64> {
        let trim_db = self.trim_on(channel).gain_db;
        let side = usize::from(channel == Channel::Right);
        let kernel_db = |freq_hz: f64| self.fir.as_ref().map_or(0.0, |fir| fir.gain_db(side, freq_hz));
        let bands_db = filter::response_db(&self.bands_on(channel), freqs_hz, rate_hz);
        bands_db.iter().zip(freqs_hz).map(|(db, &freq_hz)| db + trim_db + kernel_db(freq_hz)).collect()
    }

    /// The highest gain of either channel at any frequency, without the preamp. With bands on mid
    /// or side, or with a kernel, it is an upper bound.
    pub fn peak_db(&self, rate_hz: f64) -> f64 {
        let heard = self.bands.iter().filter(|band| band.enabled);
        let bands: Vec<_> = heard.map(|band| (band.band, band.channel)).collect();
        Levels::exact(rate_hz).peak_db(&bands, Channel::SIDES.map(|side| self.trim_on(side).gain_db))
            + self.fir.as_ref().map_or(0.0, FirCorrection::peak_db)
    }

    /// The highest preamp, in steps of 0.01 dB and never positive, that keeps the peak at or below 0 dB.
    pub fn safe_preamp_db(&self, rate_hz: f64) -> f64 {
        preamp_for_peak_db(self.peak_db(rate_hz))
    }

    /// Says why the plugin could not hold this profile, if it could not.
    pub fn check(&self) -> Result<(), ProfileError> {
        for ear in Channel::SIDES {
            let count = self.count_on(ear);
            if count > MAX_BANDS {
                return Err(ProfileError::TooManyBands(count));
            }
            check_range("a channel's gain in dB", self.trim_on(ear).gain_db, -MAX_LEVEL_DB, MAX_LEVEL_DB)?;
            check_range("a channel's delay in ms", self.trim_on(ear).delay_ms, 0.0, MAX_DELAY_MS)?;
        }
        if self.trims.iter().any(|trim| trim.channel.is_mid_or_side()) {
            return Err(ProfileError::OutOfRange("only left and right can have a gain or a delay".into()));
        }
        if self.fir.as_ref().is_some_and(|fir| !fir.is_valid_for(2)) {
            return Err(ProfileError::OutOfRange("the FIR correction is damaged".into()));
        }
        check_range("the preamp in dB", self.preamp_db, -MAX_LEVEL_DB, MAX_LEVEL_DB)?;
        self.fitted_rate_hz
            .map_or(Ok(()), crate::fit::check_sample_rate)
            .map_err(|error| ProfileError::OutOfRange(error.to_string()))
    }
}

fn check_range(name: &str, value: f64, low: f64, high: f64) -> Result<(), ProfileError> {
    crate::fit::check_range(name, value, low, high)
        .map_err(|error| ProfileError::OutOfRange(error.to_string()))
}
