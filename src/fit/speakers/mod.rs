//! The policy for a loudspeaker by itself, from anechoic measurements all around it.

mod correction;
mod flanks;
mod score;
mod settings;
mod spinorama;

pub(crate) use correction::fit_speaker;
pub use settings::{SpeakerAim, SpeakerSettings};
pub use spinorama::Spinorama;
pub(crate) use spinorama::{ANGLE_STEP, ANGLES};
