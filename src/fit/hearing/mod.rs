//! Models of hearing, and the score that FitEQ makes of them.

mod loss;
mod loudness;
mod loudness_tables;
mod roughness;
mod score;

pub(super) use loss::up_the_score;
#[doc(hidden)]
pub use loudness::{Loudness, third_octave_levels_db};
#[doc(hidden)]
pub use roughness::ModulatedTone;
pub use score::Perception;
pub(crate) use score::erb_weight;
