//! EQ bands, their cookbook coefficients and their responses.

mod analog;
mod band;
mod biquad;
pub(crate) mod fir;
mod response;

#[doc(hidden)]
pub use analog::MAX_MATCHED;
pub use band::{Band, BandError, BandKind, Channel, Slope};
#[doc(hidden)]
pub use biquad::{Biquad, MAX_SECTIONS, Sections};
#[doc(hidden)]
pub use response::{cascade_db, cascade_peak_db, peak_db_of};
pub use response::{peak_db, response_db};

/// A level in dB as a factor on amplitude.
#[doc(hidden)]
pub fn db_to_amplitude(level_db: f64) -> f64 {
    (level_db * (std::f64::consts::LN_10 / 20.0)).exp()
}

/// A ratio of powers in dB. Silence gives −300 dB, so that sums stay finite.
#[doc(hidden)]
pub fn power_to_db(power: f64) -> f64 {
    10.0 * power.max(1e-30).log10()
}
