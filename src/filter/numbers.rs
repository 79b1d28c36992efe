//! Decibels, widths and rounding, which every part needs.

/// A level in dB as a factor on amplitude.
pub fn db_to_amplitude(level_db: f64) -> f64 {
    (level_db * (std::f64::consts::LN_10 / 20.0)).exp()
}

/// A gain and a polarity as one factor.
pub(crate) fn signed_amplitude(gain_db: f64, is_inverted: bool) -> f64 {
    db_to_amplitude(gain_db) * if is_inverted { -1.0 } else { 1.0 }
}

/// A ratio of powers in dB. Silence gives −300 dB, so that sums stay finite.
pub fn power_to_db(power: f64) -> f64 {
    10.0 * power.max(1e-30).log10()
}

/// A value rounded to some decimals, never −0. It prints with no more digits than that.
pub(crate) fn rounded(value: f64, decimals: i32) -> f64 {
    let steps_per_unit = 10_f64.powi(decimals);
    without_negative_zero((value * steps_per_unit).round() / steps_per_unit)
}

/// −0 equals 0, but prints with a minus sign.
pub(crate) fn without_negative_zero(value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { value }
}

/// The highest preamp, in steps of 0.01 dB and never positive, that keeps a peak at or below 0 dB.
pub(crate) fn preamp_for_peak_db(peak_db: f64) -> f64 {
    // The slack keeps rounding noise from costing a whole step.
    let steps = (peak_db * 100.0 - 1e-4).ceil();
    if steps > 0.0 { -steps / 100.0 } else { 0.0 }
}

/// The width of the analog bell that has this Q.
pub(crate) fn q_to_octaves(q: f64) -> f64 {
    2.0 * (0.5 / q).asinh() / std::f64::consts::LN_2
}
