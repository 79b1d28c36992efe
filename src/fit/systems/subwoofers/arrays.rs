//! The double bass array and the cardioid pair. In both, the rear subwoofers play what the front ones did,
//! upside down, at the moment when that wave reaches them.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use super::objective::SPREAD_HZ;
use crate::curve::average::rms;
use crate::curve::grid::{self, standard_grid_hz};
use crate::curve::smooth::moving_average;
use crate::filter::{power_to_db, rounded, signed_amplitude};
use crate::fit::MAX_DELAY_MS;
use crate::fit::systems::chain::Chain;
use crate::fit::systems::settings::Arrangement;
use crate::fit::systems::survey::{Survey, shared_span};
use crate::fit::systems::timing::SOUND_M_PER_MS;

/// With the distance given, the measurements may move the delay by this share of it.
const DISTANCE_SLACK: f64 = 0.15;
/// No room for an array is shorter than 2 m, and no pair is further apart than 3.
const SHORTEST_ROOM_MS: f64 = 6.0;
const WIDEST_PAIR_MS: f64 = 9.0;
const GAINS_DB: (f64, f64) = (-12.0, 6.0);

/// The front's and the rear's pressure at one place, at each frequency that is judged.
struct Place {
    front: Vec<Complex64>,
    rear: Vec<Complex64>,
}

/// The chain of each subwoofer, and the rejection if the measurements show it. An error is a warning that nothing
/// was done.
pub(super) fn set_up(
    survey: &Survey,
    unpredictable: Option<String>,
) -> Result<(Vec<Chain>, Option<f64>), String> {
    let (recipe, rear) = (survey.recipe, survey.recipe.rear_subwoofers());
    let given_ms = recipe.settings.distance_m.map(|distance_m| distance_m / SOUND_M_PER_MS);
    let by_geometry = |delay_ms| (Chain { delay_ms, is_inverted: true, ..Chain::default() }, None);
    let (chain, rejection_db) = match (unpredictable, given_ms) {
        (Some(cause), None) => {
            return Err(format!(
                "{cause}, so all subwoofers play the same. Give the distance from front to rear."
            ));
        }
        (Some(_), Some(delay_ms)) => by_geometry(delay_ms),
        (None, _) => {
            let array = Array::new(survey, &rear);
            match (recipe.settings.arrangement, recipe.seat_behind(), given_ms) {
                (Arrangement::DoubleBassArray, ..) => array.without_echo(given_ms),
                (_, Some(behind), _) => array.silent_at(behind, given_ms),
                (_, None, Some(delay_ms)) => by_geometry(delay_ms),
                (_, None, None) => by_geometry(array.lag_of_rear_ms()),
            }
        }
    };
    let chain_of = |index: &usize| if rear.contains(index) { chain.clone() } else { Chain::default() };
    Ok((survey.subwoofers.iter().map(chain_of).collect(), rejection_db))
}

struct Array {
    freqs_hz: Vec<f64>,
    /// Every place that was measured, the one behind a cardioid pair too.
    places: Vec<Place>,
}

impl Array {
    fn new(survey: &Survey, rear: &[usize]) -> Self {
        let speakers = &survey.recipe.speakers;
        let all_seats =
            Vec::from_iter(survey.subwoofers.iter().flat_map(|&index| speakers[index].seats.clone()));
        let span = grid::overlap(&shared_span(&all_seats), &grid::span_of(SPREAD_HZ.0, SPREAD_HZ.1));
        let half = |seat: usize, is_rear: bool| {
            let own = || survey.subwoofers.iter().filter(|index| rear.contains(index) == is_rear);
            span.clone()
                .map(|point| own().map(|&index| speakers[index].seats[seat].at(point)).sum())
                .collect()
        };
        let places = (0..survey.recipe.seat_count())
            .map(|seat| Place { front: half(seat, false), rear: half(seat, true) });
        Self { freqs_hz: standard_grid_hz()[span.clone()].to_vec(), places: places.collect() }
    }

    fn drive(&self, rear: &Chain) -> Vec<Complex64> {
        let gain = signed_amplitude(rear.gain_db, rear.is_inverted);
        self.freqs_hz
            .iter()
            .map(|hz| Complex64::from_polar(gain, -TAU * hz * rear.delay_ms / 1000.0))
            .collect()
    }

    /// A wave that passes once and never comes back has no ripple. So the ripple that is left at the seats is
    /// what the rear wall still reflects.
    fn without_echo(&self, given_ms: Option<f64>) -> (Chain, Option<f64>) {
        let ripple_db = |drive: &[Complex64]| {
            let at_place = |place: &Place| {
                let levels_db = Vec::from_iter(place.powers(drive).map(power_to_db));
                let trend_db = moving_average(&levels_db, |_| 1.0);
                rms(levels_db.iter().zip(trend_db).map(|(level_db, trend_db)| level_db - trend_db))
            };
            rms(self.places.iter().map(at_place))
        };
        let rear = self.best_rear(around(given_ms, (SHORTEST_ROOM_MS, MAX_DELAY_MS)), &ripple_db);
        let ratio =
            ripple_db(&vec![Complex64::ZERO; self.freqs_hz.len()]) / ripple_db(&self.drive(&rear)).max(1e-3);
        (rear, Some(rounded(power_to_db(ratio * ratio), 1)))
    }

    /// The rejection is how much quieter the place behind gets than with the front alone, less what the first
    /// seat loses by it.
    fn silent_at(&self, behind: usize, given_ms: Option<f64>) -> (Chain, Option<f64>) {
        let change_db = |place: &Place, drive: &[Complex64]| {
            let ratios = place
                .powers(drive)
                .zip(&place.front)
                .map(|(power, front)| power / front.norm_sqr().max(1e-30));
            power_to_db(ratios.sum::<f64>() / self.freqs_hz.len() as f64)
        };
        let rear = self.best_rear(around(given_ms, (0.0, WIDEST_PAIR_MS)), &|drive| {
            change_db(&self.places[behind], drive)
        });
        let drive = self.drive(&rear);
        let rejection_db = change_db(&self.places[0], &drive) - change_db(&self.places[behind], &drive);
        (rear, Some(rounded(rejection_db, 1)))
    }

    /// In front of a pair, the rear one is heard later by just the distance between them.
    fn lag_of_rear_ms(&self) -> f64 {
        let Place { front, rear } = &self.places[0];
        let likeness = |delay_ms: f64| -> f64 {
            let drive = self.drive(&Chain { delay_ms, ..Chain::default() });
            (0..front.len()).map(|at| (front[at] * drive[at] * rear[at].conj()).arg().cos()).sum()
        };
        lowest_between((0.0, WIDEST_PAIR_MS), 900, |delay_ms| -likeness(delay_ms))
    }

    /// Tries all delays in both polarities, and then narrows down the gain and the delay in turn.
    fn best_rear(&self, delays_ms: (f64, f64), cost: &dyn Fn(&[Complex64]) -> f64) -> Chain {
        let judge = |chain: &Chain| cost(&self.drive(chain));
        let best_in = |is_inverted: bool| {
            let mut chain = Chain { is_inverted, gain_db: -2.0, ..Chain::default() };
            let mut delays_ms = delays_ms;
            for steps in [200, 20, 20] {
                chain.delay_ms =
                    lowest_between(delays_ms, steps, |delay_ms| judge(&Chain { delay_ms, ..chain.clone() }));
                chain.gain_db = rounded(
                    lowest_between(GAINS_DB, 180, |gain_db| judge(&Chain { gain_db, ..chain.clone() })),
                    2,
                );
                let step_ms = 2.0 * (delays_ms.1 - delays_ms.0) / f64::from(steps);
                delays_ms =
                    ((chain.delay_ms - step_ms).max(0.0), (chain.delay_ms + step_ms).min(MAX_DELAY_MS));
            }
            chain
        };
        let (inverted, upright) = (best_in(true), best_in(false));
        if judge(&upright) < judge(&inverted) { upright } else { inverted }
    }
}

impl Place {
    fn powers(&self, drive: &[Complex64]) -> impl Iterator<Item = f64> {
        (0..drive.len()).map(move |at| (self.front[at] + self.rear[at] * drive[at]).norm_sqr())
    }
}

fn around(given_ms: Option<f64>, otherwise: (f64, f64)) -> (f64, f64) {
    given_ms.map_or(otherwise, |ms| {
        (ms * (1.0 - DISTANCE_SLACK), (ms * (1.0 + DISTANCE_SLACK)).min(MAX_DELAY_MS))
    })
}

/// Where among evenly spaced values the cost is lowest.
fn lowest_between((low, high): (f64, f64), steps: u32, cost: impl Fn(f64) -> f64) -> f64 {
    let tried = (0..=steps).map(|step| low + (high - low) * f64::from(step) / f64::from(steps));
    tried.map(|value| (cost(value), value)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(low, |(_, value)| value)
}
