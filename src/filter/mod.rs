//! EQ bands, their cookbook coefficients and their responses.

mod analog;
mod band;
mod biquad;
mod crossfeed;
mod excess;
pub(crate) mod fir;
mod first_order;
mod kernel;
mod levels;
mod numbers;
mod response;
mod vectorised;

#[doc(hidden)]
pub use analog::MAX_MATCHED;
pub use band::{Band, BandError, BandKind, Channel, Slope};
pub use biquad::{Biquad, coefficients};
#[doc(hidden)]
pub use biquad::{MAX_SECTIONS, Sections};
#[doc(hidden)]
pub use crossfeed::{Crossfeed, Feed, Feeds};
pub(crate) use excess::{ExcessZero, Reflection};
pub use kernel::FirCorrection;
#[doc(hidden)]
pub use kernel::Kernel;
pub(crate) use kernel::Undone;
pub(crate) use levels::{CHAINS, Levels, MovingPeak};
#[doc(hidden)]
pub use numbers::{db_to_amplitude, power_to_db};
pub(crate) use numbers::{
    preamp_for_peak_db, q_to_octaves, rounded, signed_amplitude, without_negative_zero,
};
#[doc(hidden)]
pub use response::cascade_db;
pub use response::{peak_db, response_db};
pub(crate) use vectorised::vectorised;
