//! Crosses over the drivers of an active speaker: the frequencies, then the gains, delays and polarities, and then
//! the EQ of their sum.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use realfft::num_complex::Complex64;

use super::chain::Chain;
use super::crossover::Crossover;
use super::response::Response;
use super::survey::{Survey, mean_levels_db, shared_span};
use super::way::Way;
use crate::curve::Curve;
use crate::curve::average::{mean, median, rms};
use crate::curve::grid::{self, log_grid_hz, ramp, standard_grid_hz};
use crate::curve::smooth::{moving_average, without_narrow_peaks};
use crate::filter::{Band, power_to_db, rounded};
use crate::fit::plan::{difference, within};
use crate::fit::{FitError, FitSettings, Mode, Progress, fit_curve};

/// A driver's range ends where it has fallen by this much.
const EDGE_DB: f64 = 6.0;
/// Crossovers lie at least this many times apart, so that the driver between them has a range of its own.
const LEAST_RATIO: f64 = 2.0;
/// A driver is past its resonance at this many times its low limit. Higher up, the one below it only beams more.
const CLEAR_OF_LIMIT: f64 = 2.5;
/// What it costs to leave the middle of what two drivers share, for each octave.
const OFF_CENTRE_DB: f64 = 1.0;
/// How far drivers are moved against each other at most: 3.4 m of air.
const REACH_MS: f64 = 10.0;
/// Two drivers meet within this many times their crossover, to either side.
const MEETING: f64 = 2.5;
/// A dip narrower than this is interference, which no boost can fill.
const NULL_OCTAVES: f64 = 0.25;

/// One driver as it was measured.
pub(super) struct Driver<'a> {
    pub name: &'a str,
    pub seats: &'a [Arc<Response>],
    /// How far it lies above the target: at each point of the standard grid, and in its core.
    above_db: Vec<f64>,
    core_db: f64,
    /// The points that it plays.
    range: Range<usize>,
}

impl<'a> Driver<'a> {
    pub fn new(way: Way, name: &'a str, seats: &'a [Arc<Response>], survey: &Survey) -> Self {
        let above_db = moving_average(&difference(&mean_levels_db(seats), &survey.shape_db), |_| 1.0 / 3.0);
        let (core, span) = (grid::span_of(way.core_hz().0, way.core_hz().1), shared_span(seats));
        let (core_db, middle) = (median(&above_db[core.clone()]), core.start.midpoint(core.end));
        let is_past_edge = |&point: &usize| above_db[point] < core_db - EDGE_DB;
        let start = (span.start..middle).rfind(is_past_edge).unwrap_or(span.start);
        let end = (middle + 1..span.end).find(is_past_edge).unwrap_or(span.end);
        Self { name, seats, above_db, core_db, range: start..end }
    }

    pub fn range_hz(&self) -> (f64, f64) {
        grid::ends_hz(&self.range)
    }

    /// How far it lies above the target between its crossovers.
    fn level_db(&self, low_hz: f64, high_hz: f64) -> f64 {
        let (lowest_hz, highest_hz) = self.range_hz();
        // Its own roll-offs reach an octave into its range, and the top octave depends on the microphone's aim.
        let own = grid::span_of(low_hz.max(2.0 * lowest_hz), high_hz.min(highest_hz / 1.4).min(12_000.0));
        if own.is_empty() { self.core_db } else { median(&self.above_db[own]) }
    }
}

/// The two sides of a crossover at each seat, at the points where they meet.
struct Meeting {
    freqs_hz: &'static [f64],
    seats: Vec<Vec<(Complex64, Complex64)>>,
}

impl Meeting {
    fn new(pair: [(&Driver, &Chain); 2], crossover_hz: f64, rate_hz: f64) -> Self {
        let span = grid::span_of(crossover_hz / MEETING, crossover_hz * MEETING);
        let freqs_hz = &standard_grid_hz()[span.clone()];
        let drives = pair.map(|(_, chain)| chain.drive_at(freqs_hz, rate_hz));
        let at_seat = |seat: usize| {
            let heard = |side: usize, point: usize| {
                pair[side].0.seats[seat].at(point) * drives[side][point - span.start]
            };
            span.clone().map(|point| (heard(0, point), heard(1, point))).collect()
        };
        Self { freqs_hz, seats: (0..pair[0].0.seats.len()).map(at_seat).collect() }
    }

    /// The upper driver's delay and polarity with which the two are most nearly in step at the first seat. A delay
    /// that is a cycle off agrees at one frequency only, and so loses.
    fn best_shift(&self, rate_hz: f64) -> (f64, bool) {
        let product = |(lower, upper): &(Complex64, Complex64)| {
            lower * upper.conj() / (lower.norm() + upper.norm()).powi(2)
        };
        let products = Vec::from_iter(self.seats[0].iter().map(product));
        let agreement = |delay_ms: f64| {
            let turned = |(product, hz): (&Complex64, &f64)| {
                (product * Complex64::cis(TAU * hz * delay_ms / 1000.0)).re
            };
            products.iter().zip(self.freqs_hz).map(turned).sum::<f64>()
        };
        // Whole samples, so that every destination plays the same.
        let reach = (REACH_MS * rate_hz / 1000.0) as i32;
        let tried =
            (-reach..=reach).map(|frames| 1000.0 * f64::from(frames) / rate_hz).map(|ms| (ms, agreement(ms)));
        let (delay_ms, best) = tried.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap_or_default();
        (delay_ms, best < 0.0)
    }

    /// How uneven their sum is with that shift, as the mean of the seats.
    fn unevenness_db(&self, shape_db: &[f64], rate_hz: f64) -> f64 {
        let (delay_ms, is_inverted) = self.best_shift(rate_hz);
        let shift = Chain { delay_ms, is_inverted, ..Chain::default() }.drive_at(self.freqs_hz, rate_hz);
        let at_seat = |pairs: &Vec<(Complex64, Complex64)>| {
            let powers = Vec::from_iter(
                pairs.iter().zip(&shift).map(|((lower, upper), shift)| (lower + upper * shift).norm_sqr()),
            );
            let smoothed = moving_average(&powers, |_| 1.0 / 6.0).into_iter().zip(self.freqs_hz);
            rms(smoothed.map(|(power, &hz)| power_to_db(power) - grid::value_at(shape_db, hz)))
        };
        mean(&Vec::from_iter(self.seats.iter().map(at_seat)))
    }
}

/// A speaker whose drivers have been crossed over. The lists go from the bass up.
pub(super) struct Crossed {
    /// One fewer than the drivers.
    pub crossovers: Vec<Crossover>,
    /// Each has its halves of the crossovers as its bands. A delay may be below zero.
    pub chains: Vec<Chain>,
    /// How far the sum lies above the target.
    pub level_db: f64,
    pub warnings: Vec<String>,
}

impl Crossed {
    pub fn of(drivers: &[Driver], survey: &Survey) -> Self {
        let mut crossed =
            Self { crossovers: Vec::new(), chains: Vec::new(), level_db: 0.0, warnings: Vec::new() };
        for (index, pair) in drivers.windows(2).enumerate() {
            let is_top = index + 2 == drivers.len();
            let stated_hz = survey.recipe.settings.lowest_crossover_hz.filter(|_| is_top).unwrap_or(0.0);
            crossed.add_crossover(&pair[0], &pair[1], stated_hz, survey);
        }
        crossed.match_levels(drivers);
        for (lower, crossover) in crossed.crossovers.iter().enumerate() {
            let pair = [lower, lower + 1].map(|index| (&drivers[index], &crossed.chains[index]));
            // The lower one is met without its own delay, so that the reach counts from there.
            let undelayed = Chain { delay_ms: 0.0, ..pair[0].1.clone() };
            let meeting =
                Meeting::new([(pair[0].0, &undelayed), pair[1]], crossover.freq_hz, survey.rate_hz());
            let ((delay_ms, is_inverted), lower_ms) =
                (meeting.best_shift(survey.rate_hz()), pair[0].1.delay_ms);
            let upper = &mut crossed.chains[lower + 1];
            (upper.delay_ms, upper.is_inverted) = (lower_ms + delay_ms, is_inverted);
        }
        crossed
    }

    /// It is never below `stated_hz`, nor below what the upper driver plays.
    fn add_crossover(&mut self, lower: &Driver, upper: &Driver, stated_hz: f64, survey: &Survey) {
        let ((_, high_hz), (limit_hz, _)) = (lower.range_hz(), upper.range_hz());
        let below_hz = self.crossovers.last().map_or(0.0, |below| LEAST_RATIO * below.freq_hz);
        let low_hz = limit_hz.max(stated_hz).max(below_hz).ceil();
        if low_hz > 1.25 * high_hz {
            self.warnings.push(format!(
                "{} falls away above {high_hz:.0} Hz, and {} cannot start below {low_hz} Hz, which leaves a gap.",
                lower.name, upper.name
            ));
        }
        let centre_hz = (low_hz * high_hz).sqrt().min(CLEAR_OF_LIMIT * limit_hz).max(low_hz);
        let crossover = |freq_hz: f64| Crossover { kind: survey.recipe.settings.crossover_kind, freq_hz };
        let cost_db = |freq_hz: f64| {
            let level = |driver: &Driver, bands| Chain { gain_db: -driver.core_db, ..Chain::of_bands(bands) };
            let (low, high) =
                (level(lower, crossover(freq_hz).low_pass()), level(upper, crossover(freq_hz).high_pass()));
            let meeting = Meeting::new([(lower, &low), (upper, &high)], freq_hz, survey.rate_hz());
            meeting.unevenness_db(&survey.shape_db, survey.rate_hz())
                + OFF_CENTRE_DB * (freq_hz / centre_hz).log2().abs()
        };
        // Sixths of an octave, each rounded up to two digits.
        let tidy = |hz: f64| {
            (hz / 10_f64.powf(hz.log10().floor() - 1.0)).ceil() * 10_f64.powf(hz.log10().floor() - 1.0)
        };
        let top_hz = high_hz.min(2.0 * centre_hz).max(1.01 * low_hz);
        let costs = log_grid_hz(low_hz, top_hz, 1.12)
            .into_iter()
            .map(|hz| tidy(hz - 1e-6).round().max(low_hz))
            .map(|hz| (hz, cost_db(hz)));
        self.crossovers
            .push(crossover(costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(low_hz, |(hz, _)| hz)));
    }

    /// The louder drivers are turned down.
    fn match_levels(&mut self, drivers: &[Driver]) {
        let around = |index: usize| {
            (index.checked_sub(1).map(|below| self.crossovers[below]), self.crossovers.get(index))
        };
        let level_db = |(index, driver): (usize, &Driver)| {
            let (below, above) = around(index);
            driver.level_db(below.map_or(0.0, |it| it.freq_hz), above.map_or(f64::MAX, |it| it.freq_hz))
        };
        let levels_db = Vec::from_iter(drivers.iter().enumerate().map(level_db));
        let quietest_db = levels_db.iter().copied().fold(f64::MAX, f64::min);
        let chain = |(index, own_db): (usize, &f64)| {
            let (below, above) = around(index);
            let halves =
                below.map(Crossover::high_pass).into_iter().chain(above.copied().map(Crossover::low_pass));
            Chain { gain_db: rounded(quietest_db - own_db, 2), ..Chain::of_bands(halves.flatten().collect()) }
        };
        (self.chains, self.level_db) = (levels_db.iter().enumerate().map(chain).collect(), quietest_db);
    }

    /// The bands that bring the drivers' sum to the target. Nothing is boosted past the ends of the speaker's range.
    pub fn equalise(
        &self,
        drivers: &[Driver],
        sums: &[Arc<Response>],
        survey: &Survey,
        progress: &Progress,
    ) -> Result<Vec<Band>, FitError> {
        let settings = FitSettings {
            mode: Mode::Headphone,
            ..survey.recipe.settings.for_room(survey.recipe.settings.bands)
        };
        let (Some(first), Some(last), true) =
            (drivers.first(), drivers.last(), survey.recipe.settings.bands > 0)
        else {
            return Ok(Vec::new());
        };
        let (low_hz, high_hz) = (first.range_hz().0, last.range_hz().1);
        let deficit_db = Vec::from_iter(
            difference(&survey.shape_db, &mean_levels_db(sums)).iter().map(|db| db + self.level_db),
        );
        let deficit_db = within(&shared_span(sums), &deficit_db, |db| {
            moving_average(&without_narrow_peaks(db, NULL_OCTAVES), |_| 1.0 / 6.0)
        });
        let point = |(&freq_hz, deficit_db): (&f64, f64)| {
            let inside = ramp(freq_hz, 1.3 * low_hz, 2.6 * low_hz)
                * (1.0 - ramp(freq_hz, high_hz / 1.6, high_hz / 1.1));
            (freq_hz, deficit_db.min(inside * settings.max_boost_db))
        };
        let wanted = Curve::new(standard_grid_hz().iter().zip(deficit_db).map(point));
        progress.check()?;
        fit_curve(&wanted.map_err(|error| FitError::Setting(error.to_string()))?, &settings, progress)
    }
}
