//! `fiteq::curve` as released.

use std::error::Error;
use std::fmt::{Debug, Display};

use fiteq::curve::{self, Curve, CurveError};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: fn() -> &'static [f64] = curve::standard_grid_hz;

implements!(CurveError: Debug, Display, Error, Clone, PartialEq);
const _: fn(usize) -> CurveError = CurveError::TooFewPoints;
const _: fn(f64) -> CurveError = CurveError::BadFrequency;
const _: fn(f64, f64) -> CurveError = |freq_hz, level_db| CurveError::BadLevel { freq_hz, level_db };

implements!(Curve: Debug, Clone, PartialEq, Serialize, DeserializeOwned);
implements!(Curve: TryFrom<Vec<(f64, f64)>, Error = CurveError>);
implements!(Vec<(f64, f64)>: From<Curve>);
const _: fn(&Curve) -> &[f64] = Curve::freqs_hz;
const _: fn(&Curve) -> &[f64] = Curve::levels_db;
const _: fn(&Curve) -> (f64, f64) = Curve::range_hz;
const _: fn(&Curve, f64) -> f64 = Curve::level_at;
const _: fn(&Curve, &Curve) -> Result<Curve, CurveError> = Curve::minus;
fn curve_new(points: impl IntoIterator<Item = (f64, f64)>) -> Result<Curve, CurveError> {
    Curve::new(points)
}
fn curve_from_fn(level_db_at: impl Fn(f64) -> f64) -> Result<Curve, CurveError> {
    Curve::from_fn(level_db_at)
}
fn curve_points(curve: &Curve) -> impl ExactSizeIterator<Item = (f64, f64)> + Send + Sync {
    Curve::points(curve)
}
