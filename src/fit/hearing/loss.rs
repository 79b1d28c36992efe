//! The psychoacoustic score as a loss: a room's bands are moved on from where the usual fit has left them.

use super::score::Listener;
use crate::curve::standard_grid_hz;
use crate::filter::{Band, response_db};
use crate::fit::Progress;
use crate::fit::objective::guards;
use crate::fit::plan::{ChannelPlan, RoomLimits, sum};
use crate::fit::polish::polished;
use crate::fit::solver::{Placed, Point, Problem};

/// The score knows nothing of nulls and seats, so the bands stay this close to where the room's rules put them.
const LEEWAY_DB: f64 = 1.5;
const STEPS: usize = 15;

/// `fixed` are the channel's other bands. The result never scores less than `start`.
pub(in crate::fit) fn up_the_score(
    (plan, limits): (&ChannelPlan, &RoomLimits),
    fixed: &[Band],
    problem: &Problem,
    start: Vec<Placed>,
    progress: &Progress,
) -> Vec<Placed> {
    let (grid_hz, rate_hz) = (standard_grid_hz(), problem.rate_hz);
    let eq_db = |placed: &[Placed]| {
        response_db(&Vec::from_iter(placed.iter().map(|each| each.band)), grid_hz, rate_hz)
    };
    let (fixed_db, start_db) = (response_db(fixed, grid_hz, rate_hz), eq_db(&start));
    let error_db = sum(&sum(&plan.curves.error_smoothed, &fixed_db), &plan.given_db());
    let point = |(index, &freq_hz): (usize, &f64)| {
        let (own_db, leeway_db) = (start_db[index], if plan.span.contains(&index) { LEEWAY_DB } else { 0.2 });
        Point {
            ceiling_db: (limits.ceiling_db[index] - fixed_db[index]).clamp(own_db, own_db + leeway_db),
            floor_db: (limits.floor_db[index] - fixed_db[index]).clamp(own_db - leeway_db, own_db),
            ..Point::new(freq_hz, 0.0, 1.0)
        }
    };
    let points = grid_hz.iter().enumerate().map(point).chain(guards(0.5, rate_hz)).collect();
    let walled = Problem { points, wall_weight: 1000.0, ..problem.clone() };
    let listener = Listener::new(&plan.curves.target, limits.passband.clone());
    let loss = |eq_db: &[f64], misses: &mut Vec<f32>| {
        misses.extend(listener.differences(&sum(&error_db, eq_db)).iter().map(|&part| part as f32));
    };
    let moved = polished(&walled, &start, loss, 0.0, STEPS, progress);
    let score = |eq_db: &[f64]| listener.score(&sum(&error_db, eq_db));
    if score(&eq_db(&moved)) > score(&start_db) { moved } else { start }
}
