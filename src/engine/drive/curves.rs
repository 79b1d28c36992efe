//! The curves of the drive. Each passes through zero with a slope of 1, and is smooth, so that its harmonics fall fast.

use crate::engine::DriveCurve;
use crate::filter::vectorised;

/// How far from the middle of tanh the tube's curve works.
const TUBE_BIAS: f64 = 0.3;

/// Replaces each value by what the curve adds to it, when it is amplified by `gain` before and turned down after.
pub(super) fn to_distortion(values: &mut [f64], curve: DriveCurve, gain: f64) {
    let rest = tanh(TUBE_BIAS);
    let per_slope = 1.0 / (1.0 - rest * rest);
    match curve {
        DriveCurve::Tanh => apply(values, gain, tanh),
        DriveCurve::Tube => apply(values, gain, |x| (tanh(x + TUBE_BIAS) - rest) * per_slope),
        DriveCurve::Tape => apply(values, gain, |x| x / (1.0 + x * x).sqrt()),
        DriveCurve::Transistor => apply(values, gain, |x| x / (1.0 + x.powi(8)).sqrt().sqrt().sqrt()),
    }
}

#[inline(always)]
fn apply(values: &mut [f64], gain: f64, curve: impl Fn(f64) -> f64) {
    let per_gain = 1.0 / gain;
    vectorised(
        #[inline(always)]
        || {
            for value in values {
                *value = curve(*value * gain) * per_gain - *value;
            }
        },
    );
}

/// Within 1e-9, and unlike the library's it runs on vectors: Lambert's fraction for a quarter of `x`, doubled twice.
#[inline(always)]
fn tanh(x: f64) -> f64 {
    let quarter = (0.25 * x).clamp(-4.0, 4.0);
    let square = quarter * quarter;
    let above = quarter * (135_135.0 + square * (17_325.0 + square * (378.0 + square)));
    let below = 135_135.0 + square * (62_370.0 + square * (3150.0 + square * 28.0));
    let (above, below) = (2.0 * above * below, above * above + below * below);
    2.0 * above * below / (above * above + below * below)
}
