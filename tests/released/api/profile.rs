//! `fiteq::profile` as released.

use std::error::Error;
use std::fmt::{Debug, Display};

use fiteq::filter::{Band, Channel};
use fiteq::fit::{FitError, Progress, Recipe, Report};
use fiteq::profile::{self, Profile, ProfileBand, ProfileError, Trim};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: f64 = profile::MAX_DELAY_MS;
const _: () = assert!(profile::MAX_DELAY_MS >= 50.0);

implements!(ProfileError: Debug, Display, Error, Clone, PartialEq);
const _: fn(String) -> ProfileError = ProfileError::Malformed;
const _: fn(u64) -> ProfileError = ProfileError::NewerVersion;
const _: fn(usize) -> ProfileError = ProfileError::TooManyBands;
const _: fn(String) -> ProfileError = ProfileError::OutOfRange;

implements!(ProfileBand: Debug, Clone, Copy, PartialEq, Serialize, DeserializeOwned);
fields!(ProfileBand { band: Band, channel: Channel, enabled: bool, locked: bool });
const _: fn(Band, Channel) -> ProfileBand = ProfileBand::new;

implements!(Trim: Debug, Clone, Copy, PartialEq, Serialize, DeserializeOwned);
fields!(Trim { channel: Channel, gain_db: f64, delay_ms: f64 });
const _: fn(Channel, f64, f64) -> Trim = Trim::new;

implements!(Profile: Debug, Clone, Default, PartialEq);
fields!(Profile {
    name: String,
    bands: Vec<ProfileBand>,
    preamp_db: f64,
    preamp_is_automatic: bool,
    trims: Vec<Trim>,
    has_manual_trims: bool,
    fitted_rate_hz: Option<f64>,
    recipe: Option<Recipe>,
});
const _: fn(&Profile) -> String = Profile::to_document;
const _: fn(&str) -> Result<Profile, ProfileError> = Profile::from_document;
const _: fn(&Recipe, &[ProfileBand], &Progress) -> Result<(Profile, Report), FitError> = Profile::fit;
const _: fn(&Profile) -> Option<Report> = Profile::report;
const _: fn(&Profile, f64) -> Profile = Profile::at_rate;
const _: fn(&Profile, Channel) -> Vec<Band> = Profile::bands_on;
const _: fn(&Profile, Channel) -> Trim = Profile::trim_on;
const _: fn(&Profile, Channel, &[f64], f64) -> Vec<f64> = Profile::response_db;
const _: fn(&Profile, f64) -> f64 = Profile::peak_db;
const _: fn(&Profile, f64) -> f64 = Profile::safe_preamp_db;
const _: fn(&Profile) -> Result<(), ProfileError> = Profile::check;
