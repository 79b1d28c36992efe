//! Synthetic measurements to try the product with. No real device was measured.

mod shoebox;
mod stereo;

pub use shoebox::{SYSTEM_NAME, Shoebox, system};
pub use stereo::{in_ear, over_ear, over_ear_pair, room_pair};
