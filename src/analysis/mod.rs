//! What can be learnt from listening to a signal: its average spectrum, the EQ that makes it sound
//! like another, and its resonances. None of it runs on the audio thread.

mod matching;
mod resonance;
mod spectrum;

pub use matching::match_bands;
pub use resonance::{Hint, Intent, MAX_HINTS, resonance_hints};
pub use spectrum::AverageSpectrum;
