//! The corrected room as it was measured again, beside what the fit predicted. This runs on the worker.

use std::ops::Range;

use crate::curve::average::{median, rms};
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::{Channel, response_db};
use crate::fit::{ChannelReport, FitSettings, Measurement, Mode, Recipe};
use crate::profile::Profile;

/// Above this, the smallest turn of the microphone changes what it hears.
const JUDGED_UP_TO_HZ: f64 = 10_000.0;

/// One speaker's smoothed levels on the standard grid.
pub struct Comparison {
    pub side: Channel,
    pub target_db: Vec<f64>,
    /// The first seat's measurement, with the bands added.
    pub predicted_db: Vec<f64>,
    pub measured_db: Vec<f64>,
    /// The RMS difference between the two, inside the speaker's passband.
    pub difference_db: f64,
}

/// The recipe of a profile that was fitted to a room.
pub fn room_recipe(profile: &Profile) -> Option<&Recipe> {
    profile.recipe.as_ref().filter(|recipe| recipe.settings.mode == Mode::Room)
}

pub(super) fn compare(profile: &Profile, measured: Measurement) -> Result<Comparison, String> {
    let (recipe, side) = (room_recipe(profile).ok_or("fit the room first")?, measured.channel);
    let own = recipe.measurements.iter().find(|each| each.channel == side);
    let before = own.or(recipe.measurements.first()).ok_or("the fit has no measurement")?;
    let (before, after) = (alone(recipe, before.clone())?, alone(recipe, measured)?);

    let bands = profile.bands_on(if side == Channel::All { Channel::Left } else { side });
    let rate_hz = profile.fitted_rate_hz.unwrap_or(recipe.settings.sample_rate_hz);
    let eq_db = response_db(&bands, standard_grid_hz(), rate_hz);
    let predicted_db =
        Vec::from_iter(before.curves.smoothed.iter().zip(eq_db).map(|(level_db, eq_db)| level_db + eq_db));
    let gaps_db =
        Vec::from_iter(judged(&before).map(|index| after.curves.smoothed[index] - predicted_db[index]));
    // The preamp and the volume move the whole curve, and are no part of its shape.
    let offset_db = median(&gaps_db);
    Ok(Comparison {
        side,
        target_db: before.curves.target,
        predicted_db,
        measured_db: after.curves.smoothed.iter().map(|level_db| level_db - offset_db).collect(),
        difference_db: rms(gaps_db.iter().map(|gap_db| gap_db - offset_db)),
    })
}

/// One measurement over the whole range, with the recipe's calibration and target.
fn alone(recipe: &Recipe, measurement: Measurement) -> Result<ChannelReport, String> {
    let mut recipe = recipe.clone();
    (recipe.measurements, recipe.settings.range_hz) = (vec![measurement], FitSettings::default().range_hz);
    Ok(recipe.preview().map_err(|error| error.to_string())?.channels.remove(0))
}

fn judged(report: &ChannelReport) -> Range<usize> {
    let high_hz = report.high_limit_hz.unwrap_or(report.range_hz.1).min(JUDGED_UP_TO_HZ);
    grid::span_of(report.low_limit_hz.unwrap_or(report.range_hz.0), high_hz)
}
