//! Targets on the standard grid. Each published headphone curve is modelled by bands of our own.

use super::{BuiltInTarget, Form, Measurement, Mode, Shaping, Target};
use crate::curve::grid::{HIGHEST_HZ, LOWEST_HZ, standard_grid_hz};
use crate::filter::BandKind::{self, Bell, HighShelf, LowShelf};
use crate::filter::{Band, response_db};

const MODEL_RATE_HZ: f64 = 48_000.0;
const HARMAN_IN_ROOM_DB_PER_OCTAVE: f64 = -0.8;

/// (kind, frequency in Hz, gain in dB, Q) at the model rate.
type Model = &'static [(BandKind, f64, f64, f64)];

const HARMAN_OVER_EAR_2018: Model = &[
    (LowShelf, 10687.0, 2.73, 0.7),
    (Bell, 28.01, 2.26, 0.357),
    (Bell, 136.5, -0.75, 1.404),
    (Bell, 216.3, -1.68, 1.257),
    (Bell, 370.9, -2.71, 0.36),
    (Bell, 1129.0, -1.63, 1.367),
    (Bell, 1608.0, -0.8, 2.078),
    (Bell, 2554.0, 2.86, 1.05),
    (Bell, 3762.0, 2.39, 1.341),
    (Bell, 4097.0, 3.03, 0.42),
    (Bell, 13092.0, -1.04, 1.563),
    (Bell, 19240.0, -5.29, 1.511),
    (Bell, 19623.0, -6.48, 0.994),
    (HighShelf, 10741.0, -5.57, 0.7),
];

const HARMAN_IN_EAR_2019: Model = &[
    (LowShelf, 118.4, 4.31, 0.592),
    (Bell, 20.0, 4.34, 0.282),
    (Bell, 41.9, 1.13, 0.795),
    (Bell, 249.5, -1.12, 0.791),
    (Bell, 1173.0, -0.55, 0.629),
    (Bell, 2620.0, 4.8, 0.912),
    (Bell, 3628.0, 5.8, 0.673),
    (Bell, 6992.0, 4.42, 0.828),
    (Bell, 12241.0, -0.68, 1.098),
    (Bell, 19349.0, -10.82, 1.018),
    (HighShelf, 10565.0, -5.66, 0.7),
];

const AUTOEQ_IN_EAR: Model = &[
    (LowShelf, 22371.0, -0.42, 0.7),
    (Bell, 277.9, -0.15, 1.371),
    (Bell, 1081.0, -0.2, 2.209),
    (Bell, 2478.0, 2.72, 1.206),
    (Bell, 3405.0, 3.62, 0.86),
    (Bell, 4173.0, 3.76, 0.43),
    (Bell, 6546.0, 2.33, 1.28),
    (Bell, 8484.0, 1.05, 1.703),
    (Bell, 13184.0, -0.39, 1.997),
    (Bell, 19338.0, -4.66, 1.293),
    (Bell, 19459.0, -6.14, 0.787),
    (HighShelf, 10461.0, -5.16, 0.7),
];

const DIFFUSE_FIELD_GRAS: Model = &[
    (LowShelf, 1442.0, -2.11, 0.7),
    (Bell, 116.2, -0.32, 7.839),
    (Bell, 137.3, 0.27, 6.564),
    (Bell, 162.3, -0.35, 4.464),
    (Bell, 223.8, -0.42, 6.113),
    (Bell, 584.2, 1.44, 1.397),
    (Bell, 785.1, 0.7, 4.228),
    (Bell, 1473.0, -1.16, 3.468),
    (Bell, 2070.0, 4.06, 1.059),
    (Bell, 2637.0, 3.23, 2.094),
    (Bell, 3586.0, 3.84, 1.391),
    (Bell, 4094.0, 5.47, 0.389),
    (Bell, 7330.0, -1.99, 4.826),
    (Bell, 8381.0, 2.04, 5.809),
    (Bell, 8983.0, 2.5, 1.369),
    (Bell, 10804.0, -1.59, 5.853),
    (Bell, 12318.0, 1.25, 4.629),
    (HighShelf, 15447.0, -3.73, 0.68),
];

const DIFFUSE_FIELD_5128: Model = &[
    (LowShelf, 687.0, -2.42, 0.524),
    (Bell, 753.3, 0.53, 2.365),
    (Bell, 999.5, -1.06, 3.112),
    (Bell, 1440.0, -1.03, 4.42),
    (Bell, 1907.0, -0.46, 8.794),
    (Bell, 2741.0, 2.72, 2.21),
    (Bell, 2986.0, 0.26, 16.0),
    (Bell, 3127.0, 2.99, 1.835),
    (Bell, 4926.0, 9.27, 0.35),
    (Bell, 6493.0, -0.91, 5.845),
    (Bell, 8003.0, 1.75, 4.486),
    (Bell, 8504.0, 0.92, 11.938),
    (Bell, 9066.0, -1.14, 7.364),
    (Bell, 9520.0, -1.95, 9.309),
    (Bell, 10612.0, 2.11, 9.785),
    (Bell, 12140.0, -2.32, 2.505),
    (Bell, 14975.0, -2.42, 5.703),
    (Bell, 17970.0, -1.85, 3.013),
    (Bell, 19535.0, -2.38, 1.268),
    (HighShelf, 166.2, 0.9, 0.4),
];

const HARMAN_OVER_EAR_2013: Model = &[
    (Bell, 25.37, -0.54, 1.469),
    (Bell, 80.55, -0.21, 4.708),
    (Bell, 136.2, -3.15, 0.851),
    (LowShelf, 175.4, 2.93, 1.0),
    (Bell, 1232.0, -0.72, 1.589),
    (Bell, 2575.0, 2.98, 1.348),
    (Bell, 3102.0, 0.28, 5.746),
    (Bell, 3422.0, 7.81, 0.711),
    (Bell, 6558.0, -0.3, 8.0),
    (Bell, 6639.0, 1.01, 1.821),
    (Bell, 12230.0, -0.99, 2.267),
    (HighShelf, 13900.0, -10.23, 0.68),
    (Bell, 20590.0, -5.74, 0.412),
];

const JM_1: Model = &[
    (LowShelf, 103.9, 5.87, 0.753),
    (Bell, 640.8, 0.92, 0.954),
    (Bell, 2293.0, 0.38, 5.186),
    (Bell, 3145.0, 11.58, 0.697),
    (Bell, 8288.0, 5.37, 1.279),
    (Bell, 8803.0, -0.45, 3.25),
    (HighShelf, 11320.0, -3.27, 0.2),
    (Bell, 19450.0, 2.28, 2.913),
    (Bell, 19830.0, -5.03, 1.538),
];

/// As in REW, the first and last levels hold beyond the curve's ends.
fn house_curve_db(target: &Measurement) -> Vec<f64> {
    let (curve, (low_hz, high_hz)) = (target.curve(), target.curve().range_hz());
    let held = |(&freq_hz, level_db): (&f64, f64)| {
        if (low_hz..=high_hz).contains(&freq_hz) { level_db } else { curve.level_at(freq_hz) }
    };
    standard_grid_hz().iter().zip(target.on_grid(Mode::Room)).map(held).collect()
}

/// A target's levels, or nothing for the one that comes from the measurement.
pub(super) fn target_db(target: &Target, mode: Mode) -> Option<Vec<f64>> {
    let model = match target {
        Target::BuiltIn(BuiltInTarget::TiltedDiffuseField5128) => {
            let untilted = model_db(DIFFUSE_FIELD_5128).into_iter();
            return Some(untilted.zip(tilt_db(-1.0)).map(|(level, tilt)| level + tilt).collect());
        }
        Target::Curve(curve) if mode == Mode::Room => return Some(house_curve_db(curve)),
        Target::Curve(curve) => return Some(curve.on_grid(mode)),
        Target::BuiltIn(BuiltInTarget::OwnResponse) => return None,
        Target::BuiltIn(BuiltInTarget::HarmanInRoom) => {
            return Some(tilt_db(HARMAN_IN_ROOM_DB_PER_OCTAVE).collect());
        }
        Target::BuiltIn(BuiltInTarget::Flat) => &[],
        Target::BuiltIn(BuiltInTarget::HarmanOverEar2018) => HARMAN_OVER_EAR_2018,
        Target::BuiltIn(BuiltInTarget::HarmanInEar2019) => HARMAN_IN_EAR_2019,
        Target::BuiltIn(BuiltInTarget::AutoEqInEar) => AUTOEQ_IN_EAR,
        Target::BuiltIn(BuiltInTarget::DiffuseFieldGras) => DIFFUSE_FIELD_GRAS,
        Target::BuiltIn(BuiltInTarget::DiffuseField5128) => DIFFUSE_FIELD_5128,
        Target::BuiltIn(BuiltInTarget::HarmanOverEar2013) => HARMAN_OVER_EAR_2013,
        Target::BuiltIn(BuiltInTarget::Jm1) => JM_1,
    };
    Some(model_db(model))
}

/// The curve that Harman's preference score for a form was worked out against.
pub(super) fn harman_db(form: Form) -> Vec<f64> {
    model_db(if form == Form::InEar { HARMAN_IN_EAR_2019 } else { HARMAN_OVER_EAR_2018 })
}

fn model_db(model: Model) -> Vec<f64> {
    let bands: Vec<Band> =
        model.iter().map(|&(kind, freq_hz, gain_db, q)| Band::clamped(kind, freq_hz, gain_db, q)).collect();
    response_db(&bands, standard_grid_hz(), MODEL_RATE_HZ)
}

/// The user's shelves and tilt.
pub(super) fn shaping_db(shaping: &Shaping, rate_hz: f64) -> Vec<f64> {
    let shelves = [
        Band::clamped(LowShelf, shaping.bass_freq_hz, shaping.bass_db, shaping.bass_q),
        Band::clamped(HighShelf, shaping.treble_freq_hz, shaping.treble_db, shaping.treble_q),
    ];
    let shelves_db = response_db(&shelves, standard_grid_hz(), rate_hz);
    shelves_db.iter().zip(tilt_db(shaping.tilt_db_per_octave)).map(|(shelves, tilt)| shelves + tilt).collect()
}

pub(super) fn tilt_db(db_per_octave: f64) -> impl Iterator<Item = f64> {
    let pivot_hz = (LOWEST_HZ * HIGHEST_HZ).sqrt();
    standard_grid_hz().iter().map(move |freq_hz| db_per_octave * (freq_hz / pivot_hz).log2())
}
