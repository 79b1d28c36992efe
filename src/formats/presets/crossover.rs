//! Butterworth and Linkwitz-Riley filters as bands.

use std::f64::consts::PI;

use crate::filter::{Band, BandKind};

const MAX_ORDER: f64 = 32.0;

/// The stages of a low-pass or high-pass. An odd order ends in a first-order stage.
pub(super) fn butterworth(kind: BandKind, freq_hz: f64, order: f64) -> Result<Vec<Band>, String> {
    if !(1.0..=MAX_ORDER).contains(&order) || order.fract() != 0.0 {
        return Err(format!("the order is {order}, but must be a whole number from 1 to {MAX_ORDER}"));
    }
    let q = |stage: u32| 0.5 / (PI * f64::from(2 * stage + 1) / (2.0 * order)).sin();
    let pairs = (0..order as u32 / 2).map(|stage| Band::new(kind, freq_hz, 0.0, q(stage)));
    let single = (order % 2.0 == 1.0).then(|| Band::first_order_pass(kind, freq_hz));
    pairs.chain(single).collect::<Result<_, _>>().map_err(|error| error.to_string())
}

/// Two Butterworth filters of half the order, in series.
pub(super) fn linkwitz_riley(kind: BandKind, freq_hz: f64, order: f64) -> Result<Vec<Band>, String> {
    if !(2.0..=MAX_ORDER).contains(&order) || order % 2.0 != 0.0 {
        return Err(format!("the order is {order}, but must be even and at most {MAX_ORDER}"));
    }
    let mut half = butterworth(kind, freq_hz, order / 2.0)?;
    // Two first-order stages make one of second order.
    let doubled = half.pop_if(|stage| stage.is_first_order()).map(|_| Band::clamped(kind, freq_hz, 0.0, 0.5));
    Ok(half.repeat(2).into_iter().chain(doubled).collect())
}
