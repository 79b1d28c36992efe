//! Keeps the promise of `never_boost`.

use super::Progress;
use super::rounding::rounded_all;
use super::solver::{self, Placed, Problem};
use crate::filter::{Band, BandKind, peak_db};

/// A peak this far above 0 dB is rounding noise.
pub(super) const NO_BOOST_DB: f64 = 1e-6;

/// Walls give a little and rounding adds more, so this checks the true peak. It first presses
/// the walls down, then shrinks whatever still rises above 0 dB.
pub(super) fn without_boost(
    problem: &Problem,
    locked: &[Band],
    mut placed: Vec<Placed>,
    progress: &Progress,
) -> Vec<Placed> {
    let peak =
        |placed: &[Placed]| peak_db(&[locked, &rounded_all(problem, placed)].concat(), problem.rate_hz);
    let mut pressed = problem.clone();
    for _ in 0..4 {
        let excess_db = peak(&placed);
        if excess_db <= NO_BOOST_DB {
            return placed;
        }
        pressed.wall_weight *= 3.0;
        pressed.points.iter_mut().for_each(|point| point.ceiling_db -= excess_db.clamp(0.01, 0.1));
        placed = solver::refine(&pressed, &placed, progress);
    }
    let shrunk = |share: f64| -> Vec<Placed> {
        let shrink = |placed: &Placed| {
            let (band, (low_db, high_db)) = (placed.band, problem.slots[placed.slot].gain_db);
            let can_rise = band.gain_db() > 0.0 || (band.kind() != BandKind::Bell && band.q() > 0.707);
            let gain_db = (band.gain_db() * if can_rise { share } else { 1.0 }).clamp(low_db, high_db);
            Placed { band: Band::clamped(band.kind(), band.freq_hz(), gain_db, band.q()), ..*placed }
        };
        placed.iter().map(shrink).collect()
    };
    let shares = [1.0, 0.995, 0.99, 0.98, 0.96, 0.93, 0.9, 0.8, 0.7, 0.5, 0.25, 0.0];
    // When locked bands make it impossible, the report says so.
    shares
        .into_iter()
        .map(shrunk)
        .find(|placed| peak(placed) <= NO_BOOST_DB)
        .unwrap_or_else(|| placed.clone())
}
