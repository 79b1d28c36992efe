//! Tuning any profile by ear: its bands follow bass, treble and tilt.

use std::sync::{Arc, OnceLock};

use super::{Profile, ProfileBand};
use crate::filter::Channel;
use crate::fit::{Change, ChannelPlan, FitError, MAX_BANDS, Plan, Progress, Recipe, Shaping, plan_for};

/// A profile as it was before it was tuned. Every tuning aims for this plus the change in taste, so no error
/// adds up on the way, and the old taste brings back the old bands.
pub struct Tuner {
    untuned: Arc<Profile>,
    /// The taste that the profile has already.
    shaping: Shaping,
    rate_hz: f64,
    /// Of the profile's recipe, made by the first tuning.
    plan: OnceLock<Result<Plan, FitError>>,
}

impl Tuner {
    /// The taste and the rate serve a profile that does not have its own.
    pub fn new(untuned: Arc<Profile>, shaping: Shaping, rate_hz: f64) -> Self {
        Self {
            shaping: untuned.recipe.as_ref().map_or(shaping, |recipe| recipe.settings.shaping),
            rate_hz: untuned.fitted_rate_hz.unwrap_or(rate_hz),
            untuned,
            plan: OnceLock::new(),
        }
    }

    /// `playing` is the untuned profile, or an earlier result of this.
    ///
    /// The level offset is a setting of the fit and no matter of taste, so it stays as it was.
    pub fn tuned(
        &self,
        shaping: Shaping,
        playing: &Profile,
        progress: &Progress,
    ) -> Result<Profile, FitError> {
        let shaping = Shaping { offset_db: self.shaping.offset_db, ..shaping };
        let mut tuned = Profile::clone(&self.untuned);
        if shaping == self.shaping {
            return Ok(tuned);
        }
        let mut plans = None;
        if let Some((recipe, untuned)) = tuned.recipe.as_mut().zip(self.untuned.recipe.as_ref()) {
            recipe.settings.shaping = shaping;
            let before = self.plan.get_or_init(|| plan_for(untuned)).as_ref().map_err(Clone::clone)?;
            plans = Some((before, plan_after(before, recipe)?, recipe.settings.clone()));
        }
        for channel in channels_to_tune(&tuned.bands) {
            let (movable, fixed) = tuned.movable_and_fixed(channel);
            let change = match &plans {
                Some((before, after, settings)) => {
                    Change::between([before, after].map(|plan| plan_of(plan, channel)), fixed, settings)?
                }
                None => Change::of_taste([&self.shaping, &shaping], fixed, self.rate_hz)?,
            };
            let room = MAX_BANDS.saturating_sub(tuned.count_on(channel));
            let moved = change.followed_by(&movable, &playing.movable_and_fixed(channel).0, room, progress);
            if moved.is_empty() {
                return Err(FitError::Setting(
                    "no band is free to be tuned; unlock one, or fit again with more".into(),
                ));
            }
            tuned.put_moved(channel, moved);
        }
        progress.check()?;
        tuned.keep_headroom_of(&self.untuned, self.rate_hz);
        Ok(tuned)
    }
}

/// Finding where a speaker's bass ends takes long, and taste does not move it.
fn plan_after(before: &Plan, recipe: &Recipe) -> Result<Plan, FitError> {
    match before.channels.first().and_then(|plan| plan.room.as_ref()?.low_limit_hz) {
        Some(low_limit_hz) => {
            let mut recipe = recipe.clone();
            recipe.settings.room.low_limit_hz = Some(low_limit_hz);
            plan_for(&recipe)
        }
        None => plan_for(recipe),
    }
}

/// Each side, if most of the work is done by the sides' own bands. Otherwise the bands on both.
fn channels_to_tune(bands: &[ProfileBand]) -> Vec<Channel> {
    let count = |channel| bands.iter().filter(|band| band.is_movable() && band.channel == channel).count();
    if count(Channel::Left).min(count(Channel::Right)) > count(Channel::All) {
        Channel::SIDES.into()
    } else {
        vec![Channel::All]
    }
}

fn plan_of(plan: &Plan, channel: Channel) -> &ChannelPlan {
    plan.channels.iter().find(|each| each.channel == channel).unwrap_or(&plan.channels[0])
}
