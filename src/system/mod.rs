//! Systems of speakers, from 2.1 to 7.1.4, with several subwoofers and several seats, and active speakers.
//! [`FittedSystem::fit`] finds their crossovers, delays, gains and bands.

mod active;
mod bus;
mod check;
mod feeds;
mod fitted;
mod kernels;
mod report;
mod routing;
mod stereo;
mod stored;
mod transfer;

#[doc(hidden)]
pub use bus::{Bus, MAX_CHANNELS, Speakers, Wiring};
pub(crate) use check::MAX_CHAIN_SECTIONS;
pub use check::SystemError;
pub(crate) use feeds::{Feed, Source};
pub use fitted::FittedSystem;
#[doc(hidden)]
pub use report::OutputCurves;
pub use report::{BassReport, CrossoverReport, InputReport, SystemReport};
#[doc(hidden)]
pub use routing::{Output, Place, Route, System, SystemBand};
pub(crate) use stored::{draft_from_text, draft_to_text};
