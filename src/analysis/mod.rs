//! What can be learnt from listening to a signal: its average spectrum, the EQ that makes it sound
//! like another, its resonances, and where it collides with another. Also how a band will sound.
//! None of it runs on the audio thread.

mod collision;
mod matching;
mod ranges;
mod resonance;
mod ringing;
mod spectrum;

pub use collision::{Collision, collisions};
pub use matching::match_bands;
pub use ranges::{HeardRange, effect_in_words};
pub use resonance::{Hint, Intent, MAX_HINTS, resonance_hints};
pub use ringing::{Ringing, audible_pre_ringing};
pub use spectrum::AverageSpectrum;
