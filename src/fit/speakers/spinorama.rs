//! The curves of CEA-2034, which sum up what a loudspeaker radiates in every direction.

use crate::curve::Curve;
use crate::curve::average::{across, power_mean_db};
use crate::filter::{Band, db_to_amplitude, power_to_db, response_db};
use crate::fit::FitError;

/// A whole circle is measured, in steps of so many degrees.
pub(crate) const ANGLE_STEP: i32 = 10;
pub(crate) const ANGLES: usize = 36;
/// The standard's share of the sphere for a measurement at 0° to 90° from the axis, or from its opposite.
const SPHERE_SHARES: [f64; 10] = [
    0.000_604_486,
    0.004_730_189,
    0.008_955_027,
    0.012_387_354,
    0.014_989_611,
    0.016_868_154,
    0.018_165_962,
    0.019_006_744,
    0.019_477_787,
    0.019_629_373,
];
/// The listening window, the early reflections and the sound power make up the response in a typical room.
const IN_ROOM_SHARES: [f64; 3] = [0.12, 0.44, 0.44];
/// The score needs this much, and with fewer points than this in it, its half octaves are nearly empty.
const NEEDED_HZ: (f64, f64) = (100.0, 12_000.0);
const NEEDED_POINTS: usize = 40;
/// Denser data is thinned to about a 48th of an octave.
const MOST_POINTS: usize = 500;

/// A loudspeaker's CEA-2034 curves, in dB at each of [`Self::freqs_hz`].
#[derive(Debug, Clone, PartialEq)]
pub struct Spinorama {
    pub(crate) name: String,
    pub(crate) freqs_hz: Vec<f64>,
    pub(crate) on_axis_db: Vec<f64>,
    pub(crate) window_db: Vec<f64>,
    pub(crate) reflections_db: Vec<f64>,
    pub(crate) power_db: Vec<f64>,
    pub(crate) in_room_db: Vec<f64>,
}

impl Spinorama {
    /// Each circle has the response at 0°, 10° and so on up to 350°. Vertical angles count upwards.
    pub fn from_angles(
        name: &str,
        horizontal: &[Curve; 36],
        vertical: &[Curve; 36],
    ) -> Result<Self, FitError> {
        let freqs_hz = shared_freqs_hz(horizontal.iter().chain(vertical))?;
        let [horizontal, vertical] = [horizontal, vertical]
            .map(|circle| Circle(circle.iter().map(|curve| at(curve, &freqs_hz)).collect()));
        let mean_of = |curves: &[&Vec<f64>]| across(curves, power_mean_db);
        let front = horizontal.between(-30, 30);
        let (floor, ceiling) = (vertical.between(-40, -20), vertical.between(40, 60));
        let (sides, rear) = (
            [horizontal.between(40, 80), horizontal.between(-80, -40)].concat(),
            horizontal.between(90, 270),
        );
        let window_db =
            mean_of(&[front.clone(), vertical.between(10, 10), vertical.between(-10, -10)].concat());
        let reflections_db =
            across(&[floor, ceiling, front, sides, rear].map(|wall| mean_of(&wall)), power_mean_db);
        let power_db = sound_power_db(&horizontal, &vertical);
        Ok(Self::of_levels(name, freqs_hz, [horizontal.0[0].clone(), window_db, reflections_db, power_db]))
    }

    /// From the on-axis response, the listening window, the early reflections and the sound power.
    pub(crate) fn from_curves(name: &str, curves: &[Curve; 4]) -> Result<Self, FitError> {
        let freqs_hz = shared_freqs_hz(curves.iter())?;
        let levels_db = curves.each_ref().map(|curve| at(curve, &freqs_hz));
        Ok(Self::of_levels(name, freqs_hz, levels_db))
    }

    fn of_levels(name: &str, freqs_hz: Vec<f64>, levels_db: [Vec<f64>; 4]) -> Self {
        let in_pressure = |parts_db: &[f64]| {
            let parts = parts_db.iter().zip(IN_ROOM_SHARES).map(|(&db, share)| share * db_to_amplitude(db));
            power_to_db(parts.sum::<f64>().powi(2))
        };
        let in_room_db = across(&levels_db[1..], in_pressure);
        let [on_axis_db, window_db, reflections_db, power_db] = levels_db;
        Self { name: name.into(), freqs_hz, on_axis_db, window_db, reflections_db, power_db, in_room_db }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The measurement's own frequencies, rising.
    pub fn freqs_hz(&self) -> &[f64] {
        &self.freqs_hz
    }

    /// Each with its name: on axis, listening window, early reflections, sound power and the in-room estimate.
    pub fn curves_db(&self) -> [(&'static str, &[f64]); 5] {
        [
            ("On axis", &self.on_axis_db),
            ("Window", &self.window_db),
            ("Reflections", &self.reflections_db),
            ("Power", &self.power_db),
            ("In room", &self.in_room_db),
        ]
    }

    /// The same speaker behind some bands.
    #[must_use]
    pub fn through(&self, bands: &[Band], rate_hz: f64) -> Self {
        let (mut spin, eq_db) = (self.clone(), response_db(bands, &self.freqs_hz, rate_hz));
        let Self { on_axis_db, window_db, reflections_db, power_db, in_room_db, .. } = &mut spin;
        for levels_db in [on_axis_db, window_db, reflections_db, power_db, in_room_db] {
            levels_db.iter_mut().zip(&eq_db).for_each(|(level_db, eq_db)| *level_db += eq_db);
        }
        spin
    }

    /// The indices of the frequencies in a range.
    pub(super) fn span(&self, (low_hz, high_hz): (f64, f64)) -> std::ops::Range<usize> {
        self.freqs_hz.partition_point(|&hz| hz < low_hz)..self.freqs_hz.partition_point(|&hz| hz <= high_hz)
    }
}

/// The levels at each angle of one plane.
struct Circle(Vec<Vec<f64>>);

impl Circle {
    fn between(&self, from_degrees: i32, to_degrees: i32) -> Vec<&Vec<f64>> {
        let steps = from_degrees / ANGLE_STEP..=to_degrees / ANGLE_STEP;
        steps.map(|step| &self.0[step.rem_euclid(ANGLES as i32) as usize]).collect()
    }
}

fn sound_power_db(horizontal: &Circle, vertical: &Circle) -> Vec<f64> {
    const HALF: usize = ANGLES / 2;
    // The two circles cross at the front and at the back, which count once.
    let off_axis = vertical.0.iter().enumerate().filter(|(step, _)| step % HALF != 0);
    let (steps, curves): (Vec<usize>, Vec<_>) = horizontal.0.iter().enumerate().chain(off_axis).unzip();
    let shares =
        Vec::from_iter(steps.iter().map(|step| SPHERE_SHARES[(step % HALF).min(HALF - step % HALF)]));
    across(&curves, |levels_db| {
        let powers = levels_db.iter().zip(&shares).map(|(&db, share)| share * db_to_amplitude(2.0 * db));
        power_to_db(powers.sum::<f64>() / shares.iter().sum::<f64>())
    })
}

fn at(curve: &Curve, freqs_hz: &[f64]) -> Vec<f64> {
    freqs_hz.iter().map(|&freq_hz| curve.level_at(freq_hz)).collect()
}

/// The first curve's audible frequencies, as far as every curve has them.
fn shared_freqs_hz<'a>(curves: impl Iterator<Item = &'a Curve> + Clone) -> Result<Vec<f64>, FitError> {
    let narrowed = |(low_hz, high_hz): (f64, f64), curve: &Curve| {
        (low_hz.max(curve.range_hz().0), high_hz.min(curve.range_hz().1))
    };
    let (low_hz, high_hz) = curves.clone().fold((15.0, 20_500.0), narrowed);
    let all_hz = curves.take(1).flat_map(Curve::freqs_hz).copied();
    let mut freqs_hz = Vec::from_iter(all_hz.filter(|freq_hz| (low_hz..=high_hz).contains(freq_hz)));
    if freqs_hz.len() > MOST_POINTS {
        let least_ratio = (high_hz / low_hz).powf(1.0 / MOST_POINTS as f64);
        freqs_hz.dedup_by(|next, kept| *next < *kept * least_ratio);
    }
    let inside = freqs_hz.iter().filter(|freq_hz| (NEEDED_HZ.0..=NEEDED_HZ.1).contains(freq_hz)).count();
    if low_hz > NEEDED_HZ.0 || high_hz < NEEDED_HZ.1 || inside < NEEDED_POINTS {
        return Err(FitError::NoOverlap(format!(
            "the curves have {low_hz:.0} to {high_hz:.0} Hz in common, but must all cover {} to {} Hz, with \
             {NEEDED_POINTS} points or more",
            NEEDED_HZ.0, NEEDED_HZ.1
        )));
    }
    Ok(freqs_hz)
}
