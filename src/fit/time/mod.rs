//! What impulse responses show that curves do not: excess phase, reflections and ringing.

mod agreement;
mod all_pass;
mod parts;
mod reflection;
mod report;
mod zeros;

pub(crate) use agreement::{Examined, ExcessPhase, agreed_within, agreed_zeros};
pub(crate) use all_pass::{NO_ALL_PASS, all_pass_bands};
pub(crate) use parts::Parts;
pub(crate) use reflection::agreed_reflection;
pub use report::{ChannelTiming, TimeReport};
