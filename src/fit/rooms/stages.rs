//! What comes before a room's bands: the speaker's own correction, a reflection's canceller, and the split of each
//! response. The room's plan is made for what those leave.

use super::schroeder::schroeder_hz;
use crate::curve::average::{across, mean};
use crate::curve::grid::ramp;
use crate::curve::{Impulse, standard_grid_hz};
use crate::filter::{Channel, Reflection, response_db};
use crate::fit::plan::{ChannelPlan, difference, sides, sum};
use crate::fit::time::{Parts, agreed_reflection};
use crate::fit::{FitError, Measurement, Mode, Recipe};

pub(in crate::fit) struct Stages {
    /// As the stages leave it.
    pub recipe: Recipe,
    /// For left and right, or one for all.
    pub reflections: Vec<(Channel, Option<Reflection>)>,
    pub warnings: Vec<String>,
    /// On the standard grid.
    first_db: Vec<f64>,
}

impl Stages {
    /// Nothing, if the recipe has none.
    pub fn of(recipe: &Recipe) -> Result<Option<Self>, FitError> {
        let (settings, extras) = (&recipe.settings, recipe.settings.room.extras);
        if settings.mode != Mode::Room {
            return Ok(None);
        }
        recipe
            .measurements
            .iter()
            .try_for_each(|each| extras.check_impulse(&each.name, each.impulse.is_some()))?;
        if recipe.first_stage.is_none() && !extras.split && !extras.cancel_reflection {
            return Ok(None);
        }
        let (first_db, schroeder_hz) = (vec![0.0; standard_grid_hz().len()], schroeder_hz(recipe));
        let mut stages =
            Self { recipe: recipe.clone(), reflections: Vec::new(), warnings: Vec::new(), first_db };
        if let Some(first) = &recipe.first_stage {
            first.check()?;
            stages.first_db = response_db(&first.bands, standard_grid_hz(), first.rate_hz);
            stages.recipe.settings.range_hz.1 = settings.range_hz.1.min(schroeder_hz);
        }
        if extras.cancel_reflection {
            stages.find_reflections(recipe);
        }
        let staged = |measurement: &Measurement| {
            let mut change_db = stages.played_db(measurement.channel);
            if let Some(impulse) = measurement.impulse.as_ref().filter(|_| extras.split) {
                change_db = sum(&change_db, &stages.treatment_db(impulse, schroeder_hz));
            }
            measurement.changed_by(&change_db)
        };
        stages.recipe.measurements = recipe.measurements.iter().map(staged).collect();
        Ok(Some(stages))
    }

    fn find_reflections(&mut self, recipe: &Recipe) {
        for (side, seats) in sides(recipe) {
            let impulses: Vec<&Impulse> = seats.iter().filter_map(|seat| seat.impulse.as_ref()).collect();
            let found = agreed_reflection(&impulses, recipe.settings.allowed_boost_db());
            if let Some(first) = seats.first().filter(|_| found.is_none()) {
                self.warnings.push(format!(
                    "No reflection is cancelled for \"{}\": none is strong at every seat, or the limit on boost leaves no \
                     room for it.",
                    first.name
                ));
            }
            self.reflections.push((side, found));
        }
    }

    /// Where a reflection is cancelled, it must not be discounted too.
    fn treatment_db(&self, impulse: &Impulse, schroeder_hz: f64) -> Vec<f64> {
        let mut treatment_db = Parts::of(impulse, schroeder_hz).treatment_db();
        if self.reflections.iter().any(|(_, found)| found.is_some()) {
            let (whole_hz, none_hz) = Reflection::CANCELLED_HZ;
            treatment_db
                .iter_mut()
                .zip(standard_grid_hz())
                .for_each(|(db, &hz)| *db *= ramp(hz, whole_hz, none_hz));
        }
        treatment_db
    }

    /// What the stages play in a channel. For both sides together it is their mean.
    fn played_db(&self, channel: Channel) -> Vec<f64> {
        let own =
            self.reflections.iter().filter(|(side, _)| side.reaches(channel) || channel == Channel::All);
        let cancelling_db = |(_, found): &(Channel, Option<Reflection>)| {
            Vec::from_iter(
                standard_grid_hz().iter().map(|&hz| found.map_or(0.0, |found| found.cancelling_db(hz))),
            )
        };
        sum(&self.first_db, &across(&Vec::from_iter(own.map(cancelling_db)), mean))
    }

    /// Makes a plan for [`Self::recipe`] one for the measurements as they are, in which the stages do their part.
    pub fn restore(&self, plan: &mut ChannelPlan) {
        plan.staged_db = self.played_db(plan.channel);
        self.share_limit_on_boost(plan);
        let curves = &mut plan.curves;
        let measured = [&mut curves.raw, &mut curves.smoothed, &mut curves.error, &mut curves.error_smoothed];
        for levels_db in measured.into_iter().chain(plan.seats.iter_mut().map(|(_, levels_db)| levels_db)) {
            *levels_db = difference(levels_db, &plan.staged_db);
        }
        curves.equalization = sum(&curves.equalization, &plan.staged_db);
    }

    /// The limit is on the whole correction, so the room's bands get only what the stages leave of it.
    fn share_limit_on_boost(&self, plan: &mut ChannelPlan) {
        let Some(limits) = &mut plan.room else { return };
        for (point, staged_db) in plan.staged_db.iter().enumerate() {
            let left_db = (self.recipe.settings.allowed_boost_db() + plan.taste_db - staged_db).max(0.0);
            limits.ceiling_db[point] = limits.ceiling_db[point].min(left_db);
            limits.floor_db[point] = limits.floor_db[point].min(left_db);
            plan.curves.equalization[point] = plan.curves.equalization[point].min(plan.trim_db + left_db);
        }
    }
}
