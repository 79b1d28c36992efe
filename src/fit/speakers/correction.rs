//! The bands for a loudspeaker: a least-squares fit to a flat listening window, and from there up the score.

use std::time::Instant;

use super::flanks::Flanks;
use super::score::{LEVEL_HZ, LINE_HZ, Scorer};
use super::settings::{SpeakerAim, SpeakerSettings};
use super::spinorama::Spinorama;
use crate::curve::Curve;
use crate::curve::average::mean;
use crate::curve::grid::{self, HIGHEST_HZ, LOWEST_HZ, ramp, standard_grid_hz};
use crate::curve::smooth::moving_average;
use crate::filter::{Band, BandKind, Channel, peak_db, response_db};
use crate::fit::objective::guards;
use crate::fit::plan::{ChannelPlan, Plan, difference, shifted, sum};
use crate::fit::polish::polished;
use crate::fit::rounding::rounded_all;
use crate::fit::solver::{self, Budget, Placed, Point, Problem};
use crate::fit::{
    BeforeAfter, BuiltInTarget, Curves, Effort, FitError, Progress, Recipe, Report, Slot, Target, assess,
    in_parallel,
};

/// The roll-off is where the listening window is this far down. Below it, the cone moves far for little sound, so
/// the EQ stays within as much of its own level in the mids.
const ROLL_OFF_DB: f64 = 3.0;
/// A narrow dip is interference, which changes with the angle, and a narrow boost rings.
const BOOST_Q: f64 = 2.0;
const CUT_Q: f64 = 5.0;
const MIN_Q: f64 = 0.3;
/// A broad boost between two cuts is a narrow boost too. So the whole EQ may stand above its flanks only as far as
/// a bell of 3 dB with that Q does.
const NARROW_DB: f64 = 0.5;
/// What a dB squared of a band's gain costs, so that large bands which mostly cancel each other are not worth it.
const GAIN_COST: f64 = 0.001;
const MOST_CUT_DB: f64 = 12.0;
/// What the speaker hardly plays matters less.
const STOPBAND_WEIGHT: f64 = 0.1;
/// The score alone would tilt any speaker down, since that makes its in-room line straighter. So a dB squared of
/// the listening window's distance from flat costs this many points.
const FLATNESS_COST: f64 = 0.1;
/// The starts for the score: how much of the detail comes from the in-room estimate, and a tilt in dB an octave.
const STARTS: [(f64, f64); 4] = [(0.0, 0.0), (0.5, 0.0), (0.5, -0.25), (1.0, -0.25)];
const POLISH_STEPS: usize = 80;
/// Walls give a little, so they stand this far inside a limit.
const WALL_MARGIN_DB: f64 = 0.03;

/// The bands, and a report whose curves are those of the listening window.
pub(crate) fn fit_speaker(
    spin: &Spinorama,
    settings: &SpeakerSettings,
    progress: &Progress,
) -> Result<(Vec<Band>, Report), FitError> {
    settings.check()?;
    let (started, fit) = (Instant::now(), Fit::new(spin, settings)?);
    let starts = if settings.aim == SpeakerAim::Score { &STARTS[..] } else { &STARTS[..1] };
    let budget = Budget::new(Effort::Normal, 1);
    progress.plan(starts.len() as u64 * budget.units());
    let results = in_parallel(starts.len(), 0, |start| {
        let problem = fit.problem(starts[start]);
        let placed = solver::solve(&problem, &[], budget, progress)?;
        Ok(fit.within_limits(rounded_all(&problem, &fit.polish(&problem, &placed, progress))))
    });
    let mut results = results.into_iter().collect::<Result<Vec<_>, FitError>>()?;
    progress.check()?;
    // A speaker may be better off as it is.
    results.extend((settings.aim == SpeakerAim::Score).then(Vec::new));
    let mut bands =
        results.into_iter().max_by(|a, b| fit.merit(a).total_cmp(&fit.merit(b))).unwrap_or_default();
    bands.sort_by(|a, b| a.freq_hz().total_cmp(&b.freq_hz()));
    let fit_ms = started.elapsed().as_secs_f64() * 1000.0;
    progress.finish();
    let report = Report { fit_ms, ..fit.report(&bands) };
    Ok((bands, report))
}

struct Fit<'a> {
    spin: &'a Spinorama,
    settings: &'a SpeakerSettings,
    scorer: Scorer<'a>,
    /// The listening window, with the mids at 0 dB.
    window: Curve,
    roll_off_hz: f64,
    flanks: Flanks,
}

impl<'a> Fit<'a> {
    fn new(spin: &'a Spinorama, settings: &'a SpeakerSettings) -> Result<Self, FitError> {
        let window_db = shifted(&spin.window_db, -mean(&spin.window_db[spin.span(LEVEL_HZ)]));
        let window = Curve::new(spin.freqs_hz.iter().copied().zip(window_db))
            .map_err(|error| FitError::Setting(error.to_string()))?;
        let broad_db = moving_average(&window.sampled(), |_| 1.0 / 3.0);
        let first_loud = broad_db.iter().position(|&level_db| level_db > -ROLL_OFF_DB).unwrap_or(0);
        Ok(Self {
            flanks: Flanks::new(&spin.freqs_hz),
            spin,
            settings,
            scorer: Scorer::new(spin),
            window,
            roll_off_hz: standard_grid_hz()[first_loud],
        })
    }

    fn ceiling_db(&self, freq_hz: f64) -> f64 {
        let most_db = self.settings.max_boost_db;
        if freq_hz <= self.roll_off_hz { most_db.min(ROLL_OFF_DB) } else { most_db }
    }

    /// The EQ that would take away this excess, within the limits. Far below the roll-off, a boost gives nothing.
    fn wanted_db(&self, freq_hz: f64, excess_db: f64) -> f64 {
        let share = ramp(freq_hz, self.roll_off_hz / 4.0, self.roll_off_hz / 2.0);
        (-excess_db).clamp(-MOST_CUT_DB, share * self.ceiling_db(freq_hz))
    }

    /// Its first points are at the speaker's own frequencies.
    fn problem(&self, (in_room_share, tilt_db): (f64, f64)) -> Problem {
        let (spin, rate_hz) = (self.spin, self.settings.sample_rate_hz);
        let octaves = Vec::from_iter(spin.freqs_hz.iter().map(|freq_hz| (freq_hz / 1700.0).log2()));
        let beyond_db = difference(&spin.in_room_db, &spin.window_db);
        let (slope_db, level_db) = (self.scorer.line(&beyond_db).0, mean(&beyond_db[spin.span(LEVEL_HZ)]));
        let point = |(index, (freq_hz, window_db)): (usize, (f64, f64))| {
            let detail_db = beyond_db[index] - level_db - slope_db * octaves[index];
            let excess_db = window_db + in_room_share * detail_db - tilt_db * octaves[index];
            let is_played = (self.roll_off_hz / 1.5..=LINE_HZ.1).contains(&freq_hz);
            let weight = if is_played { 1.0 } else { STOPBAND_WEIGHT } * f64::from(freq_hz < 0.49 * rate_hz);
            Point {
                ceiling_db: (self.ceiling_db(freq_hz) - WALL_MARGIN_DB).max(0.0),
                floor_db: -MOST_CUT_DB,
                ..Point::new(freq_hz, self.wanted_db(freq_hz, excess_db), weight)
            }
        };
        let points = self.window.points().enumerate().map(point).chain(guards(self.ceiling_db(0.0), rate_hz));
        let bell = |q: f64, gain_db| Slot {
            freq_hz: (LOWEST_HZ, LINE_HZ.1.min(0.4 * rate_hz)),
            q: (MIN_Q, q),
            gain_db,
            ..Slot::new(BandKind::Bell)
        };
        let (cut, broad) =
            (bell(CUT_Q, (-MOST_CUT_DB, 0.0)), bell(BOOST_Q, (-MOST_CUT_DB, self.settings.max_boost_db)));
        let slots = [cut, broad].repeat(self.settings.bands);
        Problem {
            max_bands: self.settings.bands,
            wall_weight: 300.0,
            ..Problem::new(rate_hz, points.collect(), slots)
        }
    }

    /// Moves the bands for the aim itself, and within the limits that the solver does not know.
    fn polish(&self, problem: &Problem, start: &[Placed], progress: &Progress) -> Vec<Placed> {
        let (spin, count) = (self.spin, problem.points.len() as f64);
        let wall = (problem.wall_weight / count).sqrt();
        let loss = |eq_db: &[f64], misses: &mut Vec<f32>| {
            match self.settings.aim {
                SpeakerAim::Score => {
                    self.scorer.add_losses(eq_db, misses);
                    misses.extend(self.flatness_terms(eq_db).map(|term| term as f32));
                }
                SpeakerAim::Flat => {
                    let miss = |(point, level_db): (&Point, &f64)| {
                        ((point.weight / count).sqrt() * (level_db - point.wanted_db)) as f32
                    };
                    misses.extend(problem.points.iter().zip(eq_db).map(miss));
                }
            }
            misses.extend(self.flanks.heights_db(eq_db).map(|db| (wall * (db - NARROW_DB).max(0.0)) as f32));
            // Turning the mids down would extend the bass just as a boost does.
            let most_db = ROLL_OFF_DB - WALL_MARGIN_DB + mean(&eq_db[spin.span(LEVEL_HZ)]);
            let below = &eq_db[spin.span((0.0, self.roll_off_hz))];
            misses.extend(below.iter().map(|level_db| (wall * (level_db - most_db).max(0.0)) as f32));
        };
        polished(problem, start, loss, GAIN_COST, POLISH_STEPS, progress)
    }

    /// Their squares add up to what the listening window's distance from flat costs. Above the score's range, it
    /// is the EQ that should be flat, so that nothing runs wild there.
    fn flatness_terms(&self, eq_db: &[f64]) -> impl Iterator<Item = f64> {
        let span = self.spin.span((self.roll_off_hz.min(LEVEL_HZ.0), LINE_HZ.1));
        let result_db = sum(&self.window.levels_db()[span.clone()], &eq_db[span.clone()]);
        let (level_db, mids_db) = (mean(&result_db), mean(&eq_db[self.spin.span(LEVEL_HZ)]));
        let above = eq_db[span.end..self.spin.freqs_hz.len()].iter().map(move |eq_db| eq_db - mids_db);
        let weight = (FLATNESS_COST / span.len() as f64).sqrt();
        result_db
            .into_iter()
            .map(move |result_db| result_db - level_db)
            .chain(above)
            .map(move |db| weight * db)
    }

    fn merit(&self, bands: &[Band]) -> f64 {
        let rate_hz = self.settings.sample_rate_hz;
        let eq_db = response_db(bands, &self.spin.freqs_hz, rate_hz);
        self.spin.through(bands, rate_hz).score()
            - self.flatness_terms(&eq_db).map(|term| term * term).sum::<f64>()
    }

    /// The walls of a fit are soft, and its limits are promises. So bands are scaled until those hold.
    fn within_limits(&self, mut bands: Vec<Band>) -> Vec<Band> {
        const STEP_DB: f64 = 0.01;
        let rate_hz = self.settings.sample_rate_hz;
        let low_hz = grid::log_grid_hz(5.0, self.roll_off_hz, 1.01);
        let is_too_loud = |bands: &[Band]| {
            let mids_db = mean(&response_db(bands, &self.spin.freqs_hz[self.spin.span(LEVEL_HZ)], rate_hz));
            let bass_db = response_db(bands, &low_hz, rate_hz).into_iter().fold(0.0, f64::max);
            bass_db > ROLL_OFF_DB + mids_db.min(0.0)
                || peak_db(bands, rate_hz) > self.settings.max_boost_db + 1e-9
        };
        while is_too_loud(&bands) {
            // With no boost left, it is the cuts in the mids that leave the bass standing out.
            let sign = if bands.iter().any(|band| band.gain_db() > 0.0) { 1.0 } else { -1.0 };
            for band in bands.iter_mut().filter(|band| sign * band.gain_db() > 0.0) {
                *band = band.with_gain(sign * ((band.gain_db().abs() / STEP_DB).round() - 1.0) / 100.0);
            }
        }
        bands.retain(|band| band.gain_db() != 0.0);
        bands
    }

    fn report(&self, bands: &[Band]) -> Report {
        let (rate_hz, grid_hz) = (self.settings.sample_rate_hz, standard_grid_hz());
        let raw = self.window.sampled();
        let smoothed = moving_average(&raw, |_| 1.0 / 12.0);
        let equalization =
            grid_hz.iter().zip(&smoothed).map(|(&hz, &level_db)| self.wanted_db(hz, level_db)).collect();
        let curves = Curves {
            error: raw.clone(),
            error_smoothed: smoothed.clone(),
            target: vec![0.0; raw.len()],
            raw,
            smoothed,
            equalization,
            parametric_eq: Vec::new(),
        };
        let span = grid::overlap(&self.window.grid_span(), &grid::span_of(self.roll_off_hz, HIGHEST_HZ));
        let plan =
            Plan { channels: vec![ChannelPlan::of_curves(Channel::All, span, curves)], ..Plan::default() };
        let recipe = Recipe::new(Vec::new(), Target::BuiltIn(BuiltInTarget::Flat));
        let mut report = assess(plan, &recipe, |_| (response_db(bands, grid_hz, rate_hz), bands.to_vec()));
        // What is said of a headphone does not apply.
        let channel = &mut report.channels[0];
        (channel.over_ear_score, channel.in_ear_score, channel.preference) = (None, None, None);
        (channel.shortfalls, channel.low_limit_hz) = (Vec::new(), Some(self.roll_off_hz));
        let (before, after) = (self.spin.score(), self.spin.through(bands, rate_hz).score());
        Report { speaker_score: Some(BeforeAfter { before, after }), ..report }
    }
}
