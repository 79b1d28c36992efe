//! Crosses over the drivers of an active speaker: the frequencies, then the gains, delays and polarities, and then
//! the EQ of their sum.

use std::sync::Arc;

use super::chain::Chain;
use super::crossover::Crossover;
use super::driver::Driver;
use super::meeting::Meeting;
use super::response::Response;
use super::survey::{Survey, mean_levels_db, shared_span};
use crate::curve::Curve;
use crate::curve::grid::{log_grid_hz, ramp, standard_grid_hz};
use crate::curve::smooth::{moving_average, without_narrow_peaks};
use crate::filter::{Band, rounded};
use crate::fit::plan::{difference, within};
use crate::fit::{FitError, FitSettings, Mode, Progress, fit_curve};

/// Crossovers that are searched for lie at least this many times apart, so that the driver between them has a range
/// of its own.
const LEAST_RATIO: f64 = 2.0;
/// A driver is past its resonance at this many times its low limit. Higher up, the one below it only beams more.
const CLEAR_OF_LIMIT: f64 = 2.5;
/// What it costs to leave the middle of what two drivers share, for each octave.
const OFF_CENTRE_DB: f64 = 1.0;
/// A dip narrower than this is interference, which no boost can fill.
const NULL_OCTAVES: f64 = 0.25;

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
    pub fn of(drivers: &[Driver], survey: &Survey) -> Result<Self, FitError> {
        let mut crossed =
            Self { crossovers: Vec::new(), chains: Vec::new(), level_db: 0.0, warnings: Vec::new() };
        for upper in 1..drivers.len() {
            crossed.add_crossover(&drivers[upper - 1], &drivers[upper..], survey)?;
        }
        crossed.match_levels(drivers);
        crossed.align(drivers, survey.rate_hz());
        Ok(crossed)
    }

    /// The one between `lower` and the first of the drivers `above` it.
    fn add_crossover(&mut self, lower: &Driver, above: &[Driver], survey: &Survey) -> Result<(), FitError> {
        let (settings, upper) = (&survey.recipe.settings, &above[0]);
        let freq_hz = match settings.driver_crossovers_hz.get(&upper.way) {
            Some(&given_hz) => given_hz,
            None => search(lower, upper, self.allowed_hz(above, survey)?, survey),
        };
        let ((_, ends_hz), (starts_hz, _)) = (lower.range_hz(), upper.range_hz());
        let (lower, upper) = (lower.way.name(), upper.way.name());
        if freq_hz > Crossover::GAP * ends_hz {
            self.warnings.push(format!(
                "{lower} falls away above {ends_hz:.0} Hz, and {upper} starts at {freq_hz} Hz, which leaves a gap."
            ));
        } else if Crossover::GAP * freq_hz < starts_hz {
            self.warnings.push(format!(
                "{upper} falls away below {starts_hz:.0} Hz, so a crossover at {freq_hz} Hz leaves a gap, and may \
                 overload it."
            ));
        }
        self.crossovers.push(Crossover { kind: settings.crossover_kind, freq_hz });
        Ok(())
    }

    /// Where the first of these drivers may start. That is never below what it plays, nor for the top one below the
    /// user's lowest crossover, and it keeps clear of the crossovers on either side.
    fn allowed_hz(&self, drivers: &[Driver], survey: &Survey) -> Result<(f64, f64), FitError> {
        let settings = &survey.recipe.settings;
        let stated_hz = settings.lowest_crossover_hz.filter(|_| drivers.len() == 1).unwrap_or(0.0);
        let clear_hz = self.crossovers.last().map_or(0.0, |below| LEAST_RATIO * below.freq_hz);
        let low_hz = drivers[0].range_hz().0.max(stated_hz).max(clear_hz).ceil();
        match drivers.iter().find_map(|driver| settings.driver_crossovers_hz.get_key_value(&driver.way)) {
            None => Ok((low_hz, f64::MAX)),
            Some((_, &next_hz)) if next_hz > low_hz => Ok((low_hz, low_hz.max(next_hz / LEAST_RATIO))),
            Some((next, next_hz)) => Err(FitError::Setting(format!(
                "the {} cannot start below {low_hz} Hz, and the {} is set to take over at {next_hz} Hz",
                drivers[0].way.name(),
                next.name()
            ))),
        }
    }

    /// Puts each driver in step with the one below it.
    fn align(&mut self, drivers: &[Driver], rate_hz: f64) {
        for (lower, crossover) in self.crossovers.iter().enumerate() {
            let upper = lower + 1;
            // The lower one is met without its own delay, so that the reach counts from there.
            let undelayed = Chain { delay_ms: 0.0, ..self.chains[lower].clone() };
            let meeting = Meeting::new(
                (&drivers[lower], &undelayed),
                (&drivers[upper], &self.chains[upper]),
                crossover.freq_hz,
                rate_hz,
            );
            let shift = meeting.best_shift();
            self.chains[upper].delay_ms = self.chains[lower].delay_ms + shift.delay_ms;
            self.chains[upper].is_inverted = shift.is_inverted;
        }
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
        let bands = survey.recipe.settings.bands;
        if bands == 0 {
            return Ok(Vec::new());
        }
        // Drivers are measured without the room, so a room's rules do not apply.
        let settings = FitSettings { mode: Mode::Headphone, ..survey.recipe.settings.for_room(bands) };
        let (low_hz, high_hz) = (drivers[0].range_hz().0, drivers[drivers.len() - 1].range_hz().1);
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

/// The crossover in this range with which the two sum most evenly, near the middle of what both play.
fn search(lower: &Driver, upper: &Driver, (low_hz, high_hz): (f64, f64), survey: &Survey) -> f64 {
    let ((_, ends_hz), (starts_hz, _)) = (lower.range_hz(), upper.range_hz());
    let centre_hz = (low_hz * ends_hz).sqrt().min(CLEAR_OF_LIMIT * starts_hz).max(low_hz);
    let cost_db = |freq_hz: f64| {
        let crossover = Crossover { kind: survey.recipe.settings.crossover_kind, freq_hz };
        let low = Chain { gain_db: -lower.core_db, ..Chain::of_bands(crossover.low_pass()) };
        let high = Chain { gain_db: -upper.core_db, ..Chain::of_bands(crossover.high_pass()) };
        let meeting = Meeting::new((lower, &low), (upper, &high), freq_hz, survey.rate_hz());
        meeting.unevenness_db(&survey.shape_db) + OFF_CENTRE_DB * (freq_hz / centre_hz).log2().abs()
    };
    let top_hz = ends_hz.min(2.0 * centre_hz).min(high_hz).max(1.01 * low_hz);
    let sixths_hz = log_grid_hz(low_hz, top_hz, 1.12).into_iter();
    let tried_hz = sixths_hz.map(|freq_hz| up_to_two_digits(freq_hz).clamp(low_hz, high_hz));
    let costs = tried_hz.map(|freq_hz| (freq_hz, cost_db(freq_hz)));
    costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(low_hz, |(freq_hz, _)| freq_hz)
}

/// 2240 becomes 2300, and 2200 stays.
fn up_to_two_digits(freq_hz: f64) -> f64 {
    let unit_hz = 10_f64.powf(freq_hz.log10().floor() - 1.0);
    (((freq_hz - 1e-6) / unit_hz).ceil() * unit_hz).round()
}
