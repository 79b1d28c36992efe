//! What the solver is asked for a room: narrow cuts below the Schroeder frequency, broad bands above.

use crate::curve::grid::{self, HIGHEST_HZ, LOWEST_HZ, standard_grid_hz};
use crate::filter::Band;
use crate::filter::BandKind::{Bell, HighShelf, LowShelf};
use crate::fit::hearing::erb_weight;
use crate::fit::objective::{guards, outside_weight};
use crate::fit::plan::{ChannelPlan, RoomLimits};
use crate::fit::slots::{Offer, in_its_half};
use crate::fit::solver::{Placed, Point, Problem};
use crate::fit::{FitError, FitSettings, Slot};

const MIN_Q: f64 = 0.3;
const MODE_Q: f64 = 30.0;
const BROAD_Q: f64 = 2.0;
/// Above the modes, every fourth grid point describes the smoothed curve well enough.
const BROAD_STRIDE: usize = 4;
/// What the speaker hardly plays matters less, unless it sets a mode ringing.
const STOPBAND_WEIGHT: f64 = 0.3;
/// Far more than for headphones, since a room's detail changes with every move of the head.
const GAIN_PENALTY: f64 = 3.0;
const WALL_WEIGHT: f64 = 100.0;

pub(in crate::fit) fn problem(
    plan: &ChannelPlan,
    limits: &RoomLimits,
    locked: &[Band],
    settings: &FitSettings,
) -> Result<Problem, FitError> {
    let (rate_hz, wanted_db) = (settings.sample_rate_hz, plan.wanted_db().collect::<Vec<_>>());
    let modal_points = grid::span_of(0.0, 1.3 * limits.schroeder_hz).end;
    let is_used = |&index: &usize| {
        (index < modal_points || index % BROAD_STRIDE == 0) && standard_grid_hz()[index] < 0.49 * rate_hz
    };
    let point = |index: usize| {
        let freq_hz = standard_grid_hz()[index];
        let is_a_mode = freq_hz < limits.schroeder_hz && wanted_db[index] < -settings.room.tolerance_db;
        let inside = if limits.passband.contains(&index) || is_a_mode { 1.0 } else { STOPBAND_WEIGHT };
        let weight = outside_weight(freq_hz, &plan.span).unwrap_or(inside)
            * if index < modal_points { 1.0 } else { BROAD_STRIDE as f64 }
            * if settings.room.erb_weighted { erb_weight(freq_hz) } else { 1.0 };
        Point {
            floor_db: limits.floor_db[index],
            ceiling_db: limits.ceiling_db[index],
            ..Point::new(freq_hz, wanted_db[index], weight)
        }
    };
    let points = (0..wanted_db.len()).filter(is_used).map(point).chain(guards(0.0, rate_hz)).collect();

    let gain_db = (-settings.room.max_cut_db, settings.max_boost_db + plan.taste_db);
    let mut offer = Offer::new(settings, own_slots(limits, gain_db, settings), locked)?;
    if settings.layout.is_some() {
        offer.slots = offer.slots.iter().map(|slot| within_gain_limits(slot, gain_db)).collect();
    }
    Ok(Problem {
        max_bands: offer.count,
        peak_bias: settings.room.peak_bias,
        wall_weight: WALL_WEIGHT,
        gain_penalty: GAIN_PENALTY,
        tolerance_db: settings.room.tolerance_db,
        ..Problem::new(rate_hz, points, offer.slots)
    })
}

/// Enough slots of both kinds that the fit can share the bands out as the room needs.
fn own_slots(limits: &RoomLimits, (cut_db, boost_db): (f64, f64), settings: &FitSettings) -> Vec<Slot> {
    let mode_q = settings.limits.max_q.unwrap_or(MODE_Q).max(MODE_Q);
    let mode = Slot {
        freq_hz: (LOWEST_HZ, limits.schroeder_hz),
        q: (MIN_Q, mode_q),
        gain_db: (cut_db, 0.0),
        ..Slot::new(Bell)
    };
    // Under the low limit there is nothing for a band to do but cut a mode.
    let lowest_hz = limits.low_limit_hz.map_or(LOWEST_HZ, |low_hz| low_hz.max(LOWEST_HZ));
    let broad = Slot {
        freq_hz: (lowest_hz, HIGHEST_HZ),
        q: (MIN_Q, BROAD_Q),
        gain_db: (cut_db, boost_db),
        ..Slot::new(Bell)
    };
    let shelves = [LowShelf, HighShelf]
        .map(|kind| in_its_half(&Slot { gain_db: broad.gain_db, ..Slot::new(kind) }, &settings.limits));
    [mode, broad].repeat(settings.band_count()).into_iter().chain(shelves).collect()
}

/// Makes each free bell of a layout either a cut for a mode or a broad band. A trial fit with the
/// whole layout shows how many of each the room needs.
pub(in crate::fit) fn split_layout(problem: &mut Problem, limits: &RoomLimits, trial: &[Placed]) {
    for (index, slot) in problem.slots.iter_mut().enumerate() {
        let is_on_a_mode =
            |band: &Band| band.q() > BROAD_Q && band.gain_db() < 0.0 && band.freq_hz() <= limits.schroeder_hz;
        if trial.iter().any(|placed| placed.slot == index && is_on_a_mode(&placed.band)) {
            slot.freq_hz.1 = limits.schroeder_hz.clamp(slot.freq_hz.0, slot.freq_hz.1);
            slot.gain_db.1 = 0f64.clamp(slot.gain_db.0, slot.gain_db.1);
        } else if slot.kind == Bell {
            slot.q.1 = BROAD_Q.clamp(slot.q.0, slot.q.1);
        }
    }
}

fn within_gain_limits(slot: &Slot, (cut_db, boost_db): (f64, f64)) -> Slot {
    let (low_db, high_db) = slot.gain_db;
    let clamp = |limit_db: f64| limit_db.clamp(low_db, high_db);
    Slot { gain_db: (clamp(cut_db), clamp(boost_db)), ..*slot }
}
