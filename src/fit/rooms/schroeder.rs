//! The Schroeder frequency, below which a room rings in separate modes: 2000 √(decay time / volume).

use crate::curve::grid;
use crate::fit::Recipe;

/// Typical of a living room.
const USUAL_HZ: f64 = 300.0;
const USUAL_DECAY_S: f64 = 0.4;
const USUAL_VOLUME_M3: f64 = 50.0;
/// A room with a short decay is often a small one too. So while its volume is unknown, a measured decay
/// time does not take the frequency below this.
const LOWEST_GUESS_HZ: f64 = 180.0;

/// What the user has set wins over what was measured.
pub(crate) fn schroeder_hz(recipe: &Recipe) -> f64 {
    let room = &recipe.settings.room;
    let formula_hz = |decay_s: f64| 2000.0 * (decay_s / room.volume_m3.unwrap_or(USUAL_VOLUME_M3)).sqrt();
    let measured_s = recipe.decay().in_the_mids_s();
    let computed_hz = match (room.volume_m3, room.decay_s, measured_s) {
        (None, None, None) => USUAL_HZ,
        (None, None, Some(measured_s)) => formula_hz(measured_s).max(LOWEST_GUESS_HZ),
        (_, given_s, measured_s) => formula_hz(given_s.or(measured_s).unwrap_or(USUAL_DECAY_S)),
    };
    room.schroeder_hz.unwrap_or(computed_hz).clamp(grid::LOWEST_HZ, grid::HIGHEST_HZ)
}
