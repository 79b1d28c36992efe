//! Makes a recipe's plan, by the policy of its mode.

use super::plan::{ChannelPlan, Coverage, Plan};
use super::slots::past_nyquist;
use super::{FitError, Mode, Recipe, headphones, rooms};

pub(crate) fn plan_for(recipe: &Recipe) -> Result<Plan, FitError> {
    recipe.settings.check()?;
    if recipe.measurements.is_empty() {
        return Err(FitError::NoMeasurement);
    }
    let (recipe, mut warnings) = (&*recipe.calibrated()?, Vec::new());
    let stages = rooms::Stages::of(recipe)?;
    let recipe = stages.as_ref().map_or(recipe, |stages| &stages.recipe);
    let coverage = Coverage::new(recipe, &mut warnings)?;
    let mut plan = match recipe.settings.mode {
        Mode::Headphone => headphones::plan(recipe, &coverage)?,
        Mode::Room => rooms::plan(recipe, &coverage)?,
    };
    if let Some(stages) = &stages {
        plan.channels.iter_mut().for_each(|channel| stages.restore(channel));
        plan.reflections.clone_from(&stages.reflections);
        plan.warnings.extend_from_slice(&stages.warnings);
    }
    let settings = &recipe.settings;
    if let Some(count @ 1..) = settings.layout.as_ref().map(|layout| past_nyquist(layout, settings)) {
        warnings.push(format!(
            "The sample rate is too low for {count} of the layout's bands, which stay unused."
        ));
    }
    if let Some(device_hz) =
        settings.device_rate_hz().filter(|&device_hz| device_hz != settings.sample_rate_hz)
    {
        warnings.push(format!(
            "The layout's device runs at {device_hz} Hz, and this fit is for {} Hz. Export it for the device's rate.",
            settings.sample_rate_hz
        ));
    }
    plan.warnings.splice(0..0, warnings);
    if recipe.settings.never_boost {
        lower_to_zero(&mut plan.channels);
    }
    Ok(plan)
}

/// With no preamp to make room, the target moves down until the correction only cuts.
/// Both ears move together, so that they stay matched.
fn lower_to_zero(channels: &mut [ChannelPlan]) {
    let wanted_db = |plan: &ChannelPlan| plan.wanted_db().fold(0.0, f64::max);
    let drop_db = channels.iter().map(wanted_db).fold(0.0, f64::max);
    for plan in channels.iter_mut().filter(|plan| plan.room.is_none()) {
        let curves = &mut plan.curves;
        curves.target.iter_mut().chain(&mut curves.equalization).for_each(|level| *level -= drop_db);
        curves.error.iter_mut().chain(&mut curves.error_smoothed).for_each(|level| *level += drop_db);
        plan.lowered_db = drop_db;
    }
}
