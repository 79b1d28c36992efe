//! What a system achieves. It is worked out from the finished system and the measurements, as a listener would
//! hear it, and not from what the fit believed along the way.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Place, Route, System};
use crate::curve::average::{across, deviation, mean, power_mean_db, rms};
use crate::curve::grid::{self, ramp, standard_grid_hz};
use crate::curve::smooth::moving_average;
use crate::filter::{db_to_amplitude, power_to_db, response_db};
use crate::fit::plan::difference;
use crate::fit::systems::{Chain, Crossover, Position, Response, SPREAD_HZ, Survey, is_subwoofer, summed};
use crate::fit::{BeforeAfter, Perception, Perceptual};

/// Above this, what a microphone hears depends on its aim.
const JUDGED_UP_TO_HZ: f64 = 10_000.0;

/// What a report needs to know of the fit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Basis {
    /// How far the result lies above the target, before the preamp.
    pub level_db: f64,
    /// For each output: the gain that matches its level when nothing else is done, and where its bass ends.
    pub plain_gains_db: Vec<f64>,
    pub low_limits_hz: Vec<Option<f64>>,
    pub rejection_db: Option<f64>,
    pub warnings: Vec<String>,
}

impl Basis {
    /// A route as it is *before*.
    pub fn plain_chain(&self, system: &System, route: &Route) -> Chain {
        let is_subwoofer = is_subwoofer(&system.outputs[route.output].name);
        Chain {
            gain_db: self.plain_gains_db[route.output],
            is_inverted: is_subwoofer
                && Crossover::of(&route.crossover).is_some_and(|it| it.kind.is_opposed()),
            ..Chain::of_bands(route.crossover.clone())
        }
    }

    pub fn suits(&self, outputs: usize) -> bool {
        let are_levels =
            self.plain_gains_db.iter().chain([&self.level_db]).all(|level_db| level_db.abs() <= 2000.0);
        are_levels && self.plain_gains_db.len() == outputs && self.low_limits_hz.len() == outputs
    }
}

/// What a system's fit achieved. *Before* is the same crossovers at matched levels, with nothing else done.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SystemReport {
    /// The time from the parsed measurements to the finished system; 0 when no fit ran.
    pub fit_ms: f64,
    /// One for each input, in the order of a WAV file's channels.
    pub inputs: Vec<InputReport>,
    pub bass: Option<BassReport>,
    /// For an active speaker, from the bass up.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub crossovers: Vec<CrossoverReport>,
    /// What the user should know, in whole sentences.
    pub warnings: Vec<String>,
    #[doc(hidden)]
    #[serde(skip)]
    pub outputs: Vec<OutputCurves>,
    /// The curves here lie on the standard grid, with the target at about 0 dB.
    #[doc(hidden)]
    #[serde(skip)]
    pub target_db: Vec<f64>,
}

/// One input, as its speaker and the subwoofers play it together.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InputReport {
    /// Its speaker's, or LFE.
    pub name: String,
    pub crossover_hz: Option<f64>,
    /// Where the error is judged.
    pub range_hz: (f64, f64),
    /// The RMS distance of the seats' mean from the target.
    pub error_db: BeforeAfter,
    /// The same for each seat.
    pub seat_errors_db: Vec<BeforeAfter>,
    /// How much the speaker and the subwoofers cancel each other, within an octave of the crossover.
    pub cancelled_db: Option<BeforeAfter>,
    /// If [`Extras::perceptual`](crate::fit::Extras::perceptual) asks for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub perception: Option<Perception>,
    /// Each seat's smoothed levels, before and after.
    #[doc(hidden)]
    #[serde(skip)]
    pub seats_db: Vec<[Vec<f64>; 2]>,
    /// The points of the standard grid that are worth drawing.
    #[doc(hidden)]
    #[serde(skip)]
    pub span: Range<usize>,
}

/// Where two drivers meet.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CrossoverReport {
    pub freq_hz: f64,
    /// The furthest that the sum is from the target within an octave of it, as the seats' mean over a sixth of an octave.
    pub largest_miss_db: BeforeAfter,
}

/// The subwoofers together.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BassReport {
    /// How far above full scale a subwoofer's output can go before the preamp, with a full-scale tone on every input.
    pub headroom_db: f64,
    /// With several seats: the standard deviation across them, averaged from 20 to 120 Hz.
    pub spread_db: Option<BeforeAfter>,
    /// With several subwoofers: the level given up there against their plain sum, with none driven harder.
    pub lost_db: Option<f64>,
    /// For an array: how much it takes from the wave off the rear wall, or from the sound behind it.
    pub rejection_db: Option<f64>,
}

/// One output alone, as the mean of the seats.
#[derive(Debug, Clone, PartialEq)]
pub struct OutputCurves {
    pub span: Range<usize>,
    /// At the level that matches the others.
    pub measured_db: Vec<f64>,
    /// From the first input that it plays: the EQ, the crossover, and the gain beyond that match.
    pub filter_db: Vec<f64>,
}

struct Judge<'a> {
    system: &'a System,
    basis: &'a Basis,
    survey: &'a Survey<'a>,
    /// The measured level that is drawn as 0 dB.
    zero_db: f64,
    target_db: Vec<f64>,
}

impl SystemReport {
    /// The input that an output is there for: its own, or LFE for a subwoofer.
    #[doc(hidden)]
    pub fn heard_through(&self, output: &str) -> Option<&InputReport> {
        let name = if is_subwoofer(output) { Position::LFE.name() } else { output };
        self.inputs.iter().find(|input| input.name == name || !self.crossovers.is_empty())
    }

    pub(super) fn new(system: &System, basis: &Basis, survey: &Survey) -> Self {
        let at_1_khz = grid::value_at(&survey.base_db, 1000.0);
        let target_db = survey.shape_db.iter().map(|level_db| level_db - at_1_khz).collect();
        let judge = Judge { system, basis, survey, zero_db: basis.level_db + at_1_khz, target_db };
        Self {
            fit_ms: 0.0,
            inputs: system.judged_inputs().filter_map(|input| judge.input(input)).collect(),
            bass: judge.bass(),
            crossovers: judge.crossovers(),
            warnings: basis.warnings.clone(),
            outputs: (0..system.outputs.len()).map(|output| judge.output(output)).collect(),
            target_db: judge.target_db,
        }
    }
}

impl Judge<'_> {
    /// At each seat, before and after.
    fn heard(&self, routes: &[Route]) -> [Vec<Response>; 2] {
        let has_main = routes.iter().any(|route| !self.survey.subwoofers.contains(&route.output));
        let is_timed =
            if has_main { &self.survey.sum_untimed } else { &self.survey.subwoofers_untimed }.is_none();
        [false, true].map(|is_after| {
            let chain = |route| {
                if is_after {
                    self.system.chain_along(route)
                } else {
                    self.basis.plain_chain(self.system, route)
                }
            };
            let drive = |route| {
                let mut drive = chain(route).drive(self.system.rate_hz);
                for (factor, &hz) in drive.iter_mut().zip(standard_grid_hz()).filter(|_| is_after) {
                    *factor *= db_to_amplitude(self.kernel_db(route, hz));
                }
                drive
            };
            let drives = Vec::from_iter(routes.iter().map(drive));
            let at_seat = |seat: usize| {
                let speakers = routes.iter().map(|route| &*self.survey.speakers[route.output].seats[seat]);
                summed(&Vec::from_iter(speakers.zip(drives.iter().map(Vec::as_slice))), is_timed)
            };
            (0..self.survey.seat_count()).map(at_seat).collect()
        })
    }

    fn kernel_db(&self, route: &Route, freq_hz: f64) -> f64 {
        self.system.fir.as_ref().map_or(0.0, |fir| fir.gain_db(route.input, freq_hz))
    }

    fn crossovers(&self) -> Vec<CrossoverReport> {
        if self.survey.drivers.is_empty() {
            return Vec::new();
        }
        let smoothed = |seats: Vec<Response>| moving_average(&mean_of(&seats), |_| 1.0 / 6.0);
        let sums_db = self.heard(&self.system.heard_routes(0)).map(smoothed);
        let report = |Crossover { freq_hz, .. }| {
            let [before, after] = sums_db.each_ref().map(|sum_db| {
                let miss_db = |point: usize| (sum_db[point] - self.zero_db - self.target_db[point]).abs();
                grid::span_of(freq_hz / 2.0, freq_hz * 2.0).map(miss_db).fold(0.0, f64::max)
            });
            CrossoverReport { freq_hz, largest_miss_db: BeforeAfter { before, after } }
        };
        self.survey
            .drivers
            .iter()
            .filter_map(|&(output, _)| self.system.crossovers_around(output)[0])
            .map(report)
            .collect()
    }

    /// A twelfth of an octave in the bass, and a third from 700 Hz up.
    fn smoothed(&self, levels_db: &[f64]) -> Vec<f64> {
        let octaves_at = |point: usize| 4_f64.powf(ramp(standard_grid_hz()[point], 354.0, 707.0)) / 12.0;
        moving_average(levels_db, octaves_at).iter().map(|level_db| level_db - self.zero_db).collect()
    }

    fn input(&self, input: usize) -> Option<InputReport> {
        let routes = self.system.heard_routes(input);
        let (first, last) = (routes.first()?, routes.last()?);
        let is_bass = self.survey.subwoofers.contains(&first.output);
        let heard = self.heard(&routes);
        let shown = grid::span_of(0.0, if is_bass { 2.5 * SPREAD_HZ.1 } else { f64::MAX });
        let span = grid::overlap(&heard[0][0].span, &shown);
        let high_hz = if is_bass { SPREAD_HZ.1 } else { JUDGED_UP_TO_HZ };
        let low_hz = self.basis.low_limits_hz[last.output].unwrap_or(0.0).min(high_hz / 2.0);
        let judged =
            Some(grid::overlap(&span, &grid::span_of(low_hz, high_hz))).filter(|judged| !judged.is_empty());
        let judged = judged.unwrap_or(span.clone());
        let errors_db = |[before, after]: &[Vec<f64>; 2]| {
            let error_db =
                |levels_db: &[f64]| rms(judged.clone().map(|point| levels_db[point] - self.target_db[point]));
            BeforeAfter { before: error_db(before), after: error_db(after) }
        };
        let at_seat = |seat: usize| heard.each_ref().map(|seats| self.smoothed(&seats[seat].levels_db));
        let seats_db = Vec::from_iter((0..self.survey.seat_count()).map(at_seat));
        let crossover_hz = Crossover::of(&first.crossover).map(|crossover| crossover.freq_hz);
        let is_predictable = self.survey.sum_untimed.is_none() && routes.len() > 1;
        let means_db = heard.each_ref().map(|seats| self.smoothed(&mean_of(seats)));
        let is_scored = self.survey.recipe.settings.extras.perceptual != Perceptual::Off && !is_bass;
        let [before, after] = means_db.each_ref().map(|mean_db| difference(mean_db, &self.target_db));
        Some(InputReport {
            name: self.system.input_label(input),
            perception: is_scored.then(|| Perception::new(&self.target_db, [&before, &after], &judged)),
            crossover_hz,
            range_hz: grid::ends_hz(&judged),
            error_db: errors_db(&means_db),
            seat_errors_db: seats_db.iter().map(errors_db).collect(),
            cancelled_db: crossover_hz
                .filter(|_| is_predictable)
                .map(|hz| self.cancelled_db(&routes, &heard, hz)),
            seats_db,
            span,
        })
    }

    /// The level that the speaker and the subwoofers would have in step, less the level that they have, both in
    /// power over a sixth of an octave.
    fn cancelled_db(&self, routes: &[Route], heard: &[Vec<Response>; 2], crossover_hz: f64) -> BeforeAfter {
        let (own, bass) = (self.heard(&routes[..1]), self.heard(&routes[1..]));
        let [before, after] = [0, 1].map(|stage| {
            let at_seat = |seat: usize| {
                let size = |part: &[Vec<Response>; 2], point: usize| {
                    db_to_amplitude(part[stage][seat].levels_db[point])
                };
                let powers = |size_at: &dyn Fn(usize) -> f64| {
                    let points = grid::span_of(0.0, 2.5 * crossover_hz);
                    moving_average(&Vec::from_iter(points.map(|point| size_at(point).powi(2))), |_| 1.0 / 6.0)
                };
                let in_step = powers(&|point| size(&own, point) + size(&bass, point));
                let together = powers(&|point| size(heard, point));
                let crossing = grid::span_of(crossover_hz / 2.0, crossover_hz * 2.0);
                mean(&Vec::from_iter(
                    crossing.map(|point| power_to_db(in_step[point]) - power_to_db(together[point])),
                ))
            };
            mean(&Vec::from_iter((0..self.survey.seat_count()).map(at_seat)))
        });
        BeforeAfter { before, after }
    }

    fn bass(&self) -> Option<BassReport> {
        let lfe = self.system.inputs.iter().position(|name| Position::named(name) == Some(Position::LFE))?;
        let routes = self.system.heard_routes(lfe);
        let first = routes.first()?;
        let heard = self.heard(&routes);
        let span = grid::overlap(&heard[0][0].span, &grid::span_of(SPREAD_HZ.0, SPREAD_HZ.1));
        let over_span = |figure: &dyn Fn(usize) -> f64| mean(&Vec::from_iter(span.clone().map(figure)));
        let at = |stage: usize, point: usize| {
            Vec::from_iter(heard[stage].iter().map(|seat| seat.levels_db[point]))
        };
        let [before, after] = [0, 1].map(|stage| over_span(&|point| deviation(&at(stage, point))));

        let drives_db =
            Vec::from_iter(routes.iter().map(|route| self.gain_db(&self.system.chain_along(route))));
        let hardest_db = across(&drives_db, |each| each.iter().copied().fold(f64::MIN, f64::max));
        let plain_gain_db = self.basis.plain_gains_db[first.output];
        let lost_db =
            over_span(&|point| mean(&at(0, point)) - plain_gain_db - mean(&at(1, point)) + hardest_db[point]);
        Some(BassReport {
            headroom_db: self.system.bass_worst_case_db()?,
            spread_db: (self.survey.seat_count() > 1).then_some(BeforeAfter { before, after }),
            lost_db: (routes.len() > 1 && self.survey.subwoofers_untimed.is_none()).then_some(lost_db),
            rejection_db: self.basis.rejection_db,
        })
    }

    fn gain_db(&self, chain: &Chain) -> Vec<f64> {
        let bands_db = response_db(&chain.bands, standard_grid_hz(), self.system.rate_hz);
        bands_db.iter().map(|level_db| level_db + chain.gain_db).collect()
    }

    fn output(&self, output: usize) -> OutputCurves {
        let (seats, plain_db) = (&self.survey.speakers[output].seats, self.basis.plain_gains_db[output]);
        let routes = Vec::from_iter(self.system.routes.iter().filter(|route| route.output == output));
        let mut chain = routes.first().map(|route| self.system.chain_along(route)).unwrap_or_default();
        // Where an output plays several inputs, the bands of none of them are its own.
        if let [first, _, ..] = routes[..] {
            chain.bands = [first.crossover.clone(), self.system.bands_on(Place::Output(output))].concat();
        }
        chain.gain_db -= plain_db;
        let levels_db = across(&Vec::from_iter(seats.iter().map(|seat| &seat.levels_db)), power_mean_db);
        OutputCurves {
            span: seats[0].span.clone(),
            measured_db: self.smoothed(&levels_db).iter().map(|level_db| level_db + plain_db).collect(),
            filter_db: self.gain_db(&chain),
        }
    }
}

fn mean_of(seats: &[Response]) -> Vec<f64> {
    across(&Vec::from_iter(seats.iter().map(|seat| &seat.levels_db)), power_mean_db)
}
