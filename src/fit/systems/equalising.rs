//! The room policy, for what a set of speakers adds up to.

use std::sync::Arc;

use super::recipe::Speaker;
use super::response::Response;
use super::survey::Survey;
use crate::curve::Curve;
use crate::curve::grid::{self, standard_grid_hz};
use crate::filter::{Band, Reflection};
use crate::fit::plan::Coverage;
use crate::fit::{Extras, FitError, Measurement, Progress, Recipe, Target, fit_channel, rooms};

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
    /// The speaker whose input it is. Subwoofers alone have none, and get bands and nothing else.
    pub speaker: Option<&'a Speaker>,
}

#[derive(Default, Clone)]
pub(crate) struct Corrected {
    /// A first stage's come last.
    pub bands: Vec<Band>,
    pub reflection: Option<Reflection>,
    pub warnings: Vec<String>,
}

impl Correction<'_> {
    pub fn fit(&self, survey: &Survey, progress: &Progress) -> Result<Corrected, FitError> {
        let mut settings = survey.recipe.settings.for_room(self.bands);
        settings.range_hz.1 = settings.range_hz.1.min(self.up_to_hz);
        settings.room.low_limit_hz = Some(self.low_limit_hz.unwrap_or(NO_LIMIT_HZ));
        if self.speaker.is_none() {
            settings.room.extras = Extras::default();
        }
        let points = standard_grid_hz().iter().copied().zip(survey.base_db.iter().copied());
        let target = Curve::new(points).map_err(|error| FitError::Setting(error.to_string()))?;
        let seats = self.seats.iter().filter_map(|seat| seat.to_measurement()).collect();
        let first_stage = self.speaker.and_then(|speaker| speaker.first_stage.clone());
        let first = first_stage.as_ref().map_or(Vec::new(), |first| first.bands_at(survey.rate_hz()));
        let given = Recipe {
            settings,
            first_stage,
            ..Recipe::new(seats, Target::Curve(Measurement::new("", target)))
        };
        let stages = rooms::Stages::of(&given)?;
        let (recipe, mut settings) =
            (stages.as_ref().map_or(&given, |stages| &stages.recipe), given.settings.clone());
        if !first.is_empty() {
            settings.follow_first_stage(first.len(), rooms::schroeder_hz(&given))?;
        }

        let is_asked_for = !grid::span_of(recipe.settings.range_hz.0, recipe.settings.range_hz.1).is_empty();
        let plan = Coverage::new(recipe, &mut Vec::new())
            .and_then(|coverage| rooms::plan_at(recipe, &coverage, self.level_db));
        let bands = match plan {
            Ok(mut plan) if settings.band_count() > 0 && is_asked_for => {
                if let Some(stages) = &stages {
                    stages.restore(&mut plan);
                }
                fit_channel(&plan, &[], &settings, progress)?
            }
            // The user's range may leave out all that these speakers play.
            Ok(_) | Err(FitError::NoOverlap(_)) => {
                progress.advance(settings.work_units());
                Vec::new()
            }
            Err(error) => return Err(error),
        };
        let (reflections, warnings) =
            stages.map(|stages| (stages.reflections, stages.warnings)).unwrap_or_default();
        Ok(Corrected {
            bands: [bands, first].concat(),
            reflection: reflections.first().and_then(|(_, found)| *found),
            warnings,
        })
    }
}
