//! `fiteq::measure` as released.

use std::error::Error;
use std::fmt::{Debug, Display};

use fiteq::fit::Measurement;
use fiteq::measure::{self, MeasureError, Signal, Sweep};

const _: fn(&str, Signal<'_>, Signal<'_>) -> Result<Measurement, MeasureError> = measure::from_recording;
const _: fn(&str, Signal<'_>) -> Result<Measurement, MeasureError> = measure::from_impulse_response;

implements!(Sweep: Debug, Clone, Copy, Default, PartialEq);
fields!(Sweep { rate_hz: f64, seconds: f64, level_dbfs: f64 });
const _: fn(&Sweep) -> Result<Vec<f32>, MeasureError> = Sweep::samples;

implements!(Signal<'static>: Debug, Clone, Copy);
fields!(Signal<'static> { samples: &'static [f32], rate_hz: f64 });
// Users can build this struct, so a new field would break them.
const _: fn(&[f32], f64) -> Signal<'_> = |samples, rate_hz| Signal { samples, rate_hz };

implements!(MeasureError: Debug, Display, Error, Clone, PartialEq);
const _: MeasureError = MeasureError::Silent;
const _: MeasureError = MeasureError::SilentReference;
const _: MeasureError = MeasureError::Clipped;
const _: fn(f64, f64) -> MeasureError =
    |recording_hz, reference_hz| MeasureError::RateMismatch { recording_hz, reference_hz };
const _: fn(f64) -> MeasureError = |speed| MeasureError::WrongSpeed { speed };
const _: MeasureError = MeasureError::NoSweep;
const _: MeasureError = MeasureError::Incomplete;
const _: fn(f64) -> MeasureError = |freq_hz| MeasureError::BrokenOff { freq_hz };
const _: MeasureError = MeasureError::NotAnImpulse;
const _: MeasureError = MeasureError::Damaged;
const _: fn(String) -> MeasureError = MeasureError::Setting;
