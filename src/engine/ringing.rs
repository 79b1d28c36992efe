//! How long a filter goes on after its input stops.

use crate::filter::Biquad;

/// ln of 120 dB: a tail counts until it has fallen this far.
pub(super) const TAIL_DECAY: f64 = 13.816;

/// How long the section's slower pole takes to die away.
pub(super) fn ring_frames(&Biquad { a1, a2, .. }: &Biquad) -> i64 {
    let spread = a1 * a1 - 4.0 * a2;
    let radius = if spread < 0.0 { a2.sqrt() } else { (a1.abs() + spread.sqrt()) / 2.0 };
    (2.0 + TAIL_DECAY / -radius.min(1.0 - 1e-8).ln()) as i64
}
