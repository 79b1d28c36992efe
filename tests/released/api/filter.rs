//! `fiteq::filter` as released.

use std::error::Error;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;

use fiteq::filter::{self, Band, BandError, BandKind, Channel, Slope};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: fn(&[Band], f64) -> f64 = filter::peak_db;
const _: fn(&[Band], &[f64], f64) -> Vec<f64> = filter::response_db;

implements!(Band: Debug, Clone, Copy, PartialEq, Serialize, DeserializeOwned);
const _: RangeInclusive<f64> = Band::FREQ_HZ;
const _: RangeInclusive<f64> = Band::GAIN_DB;
const _: RangeInclusive<f64> = Band::Q;
const _: fn(BandKind, f64, f64, f64) -> Result<Band, BandError> = Band::new;
const _: fn(BandKind, f64, f64, f64) -> Band = Band::clamped;
const _: fn(Band, Slope) -> Band = Band::with_slope;
const _: fn(&Band) -> BandKind = Band::kind;
const _: fn(&Band) -> f64 = Band::freq_hz;
const _: fn(&Band) -> f64 = Band::gain_db;
const _: fn(&Band) -> f64 = Band::q;
const _: fn(&Band) -> Slope = Band::slope;
// A limit may widen, but not narrow.
const _: () = assert!(*Band::FREQ_HZ.start() <= 1.0 && *Band::FREQ_HZ.end() >= 1e6);
const _: () = assert!(*Band::GAIN_DB.start() <= -60.0 && *Band::GAIN_DB.end() >= 60.0);
const _: () = assert!(*Band::Q.start() <= 0.01 && *Band::Q.end() >= 1000.0);

implements!(BandError: Debug, Display, Error, Clone, PartialEq);
const _: fn(f64) -> BandError = BandError::Frequency;
const _: fn(f64) -> BandError = BandError::Gain;
const _: fn(f64) -> BandError = BandError::Q;
const _: fn(u32) -> BandError = BandError::Slope;

implements!(BandKind: Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, DeserializeOwned);
variants!(BandKind {
    Bell: 0,
    LowShelf: 1,
    HighShelf: 2,
    LowPass: 3,
    HighPass: 4,
    BandPass: 5,
    Notch: 6,
    AllPass: 7,
});
const _: &[BandKind] = BandKind::ALL;
const _: fn(BandKind) -> &'static str = BandKind::label;
const _: fn(BandKind) -> bool = BandKind::has_gain;
const _: fn(BandKind) -> bool = BandKind::has_slope;

implements!(Channel: Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, DeserializeOwned);
variants!(Channel { All: 0, Left: 1, Right: 2, Mid: 3, Side: 4 });
const _: fn(Channel) -> &'static str = Channel::label;
const _: fn(Channel, Channel) -> bool = Channel::applies_to;

implements!(Slope: Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, DeserializeOwned);
implements!(Slope: TryFrom<u32, Error = BandError>);
implements!(u32: From<Slope>);
variants!(Slope { Db12: 0, Db24: 1, Db36: 2, Db48: 3 });
const _: &[Slope] = Slope::ALL;
const _: fn(Slope) -> u32 = Slope::db_per_octave;
