//! The levels that the user has set by hand, which outlast a refit.

use super::fitting::trims_of;
use super::{MAX_DELAY_MS, Profile, Trim};
use crate::filter::Channel;
use crate::fit::Plan;

/// Presets often leave a little more headroom than they need. More than this was asked for.
const CHOSEN_HEADROOM_DB: f64 = 1.0;

impl Profile {
    /// Takes over from an earlier profile whatever its own fit did not put there: further headroom,
    /// and each side's gain and delay. Without that, a refit could be far louder.
    pub(crate) fn keep_levels_of(&mut self, earlier: &Self, rate_hz: f64) {
        // Without a recipe, what was set cannot be told from what was measured, so new measurements win.
        if earlier.has_manual_trims && (earlier.recipe.is_some() || self.trims.is_empty()) {
            let planned = earlier.recipe.as_ref().and_then(|recipe| Plan::new(recipe).ok());
            let planned =
                Self { trims: planned.map(|plan| trims_of(&plan)).unwrap_or_default(), ..Self::default() };
            let moved = |side| {
                let [own, set, planned] = [&*self, earlier, &planned].map(|each| each.trim_on(side));
                let gain_db = rounded(own.gain_db + set.gain_db - planned.gain_db);
                let delay_ms = rounded(own.delay_ms + set.delay_ms - planned.delay_ms);
                Trim::new(side, gain_db, delay_ms.clamp(0.0, MAX_DELAY_MS))
            };
            (self.trims, self.has_manual_trims) = ([Channel::Left, Channel::Right].map(moved).into(), true);
        }
        let spare_db = earlier.safe_preamp_db(earlier.fitted_rate_hz.unwrap_or(rate_hz)) - earlier.preamp_db;
        let is_chosen =
            !earlier.preamp_is_automatic && (earlier.recipe.is_some() || spare_db >= CHOSEN_HEADROOM_DB);
        let preamp_db = self.safe_preamp_db(rate_hz) - if is_chosen { spare_db } else { 0.0 };
        self.preamp_db = rounded(preamp_db.min(earlier.preamp_db.max(0.0)));
        self.preamp_is_automatic = !is_chosen;
    }
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0 + 0.0
}
