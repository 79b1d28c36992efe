//! The room policy, for what a set of speakers adds up to.

use std::sync::Arc;

use super::response::Response;
use super::survey::Survey;
use crate::curve::Curve;
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::Band;
use crate::fit::plan::Coverage;
use crate::fit::{FitError, Measurement, Progress, Recipe, Target, fit_channel, rooms};

/// Stands for the low limit of a speaker that plays below the lowest frequency that is looked at.
const NO_LIMIT_HZ: f64 = 15.0;

/// One correction.
pub(super) struct Correction<'a> {
    pub seats: &'a [Arc<Response>],
    pub bands: usize,
    /// How far above the target's own level the result should lie.
    pub level_db: f64,
    pub low_limit_hz: Option<f64>,
    /// Nothing is corrected above this.
    pub up_to_hz: f64,
}

impl Correction<'_> {
    pub fn fit(&self, survey: &Survey, progress: &Progress) -> Result<Vec<Band>, FitError> {
        let mut settings = survey.recipe.settings.for_room(self.bands);
        settings.range_hz.1 = settings.range_hz.1.min(self.up_to_hz);
        settings.room.low_limit_hz = Some(self.low_limit_hz.unwrap_or(NO_LIMIT_HZ));
        let points = standard_grid_hz().iter().copied().zip(survey.base_db.iter().copied());
        let target = Curve::new(points).map_err(|error| FitError::Setting(error.to_string()))?;
        let seats = self.seats.iter().filter_map(|seat| seat.to_measurement()).collect();
        let recipe = Recipe { settings, ..Recipe::new(seats, Target::Curve(Measurement::new("", target))) };

        let is_asked_for = !grid::span_of(recipe.settings.range_hz.0, recipe.settings.range_hz.1).is_empty();
        let plan = Coverage::new(&recipe, &mut Vec::new())
            .and_then(|coverage| rooms::plan_at(&recipe, &coverage, self.level_db));
        match plan {
            Ok(plan) if self.bands > 0 && is_asked_for => fit_channel(&plan, &[], &recipe.settings, progress),
            // The user's range may leave out all that these speakers play.
            Ok(_) | Err(FitError::NoOverlap(_)) => {
                progress.advance(recipe.settings.work_units());
                Ok(Vec::new())
            }
            Err(error) => Err(error),
        }
    }
}
