//! Making a profile from a recipe, judging it, and moving it to another sample rate.

use std::time::Instant;

use super::timing::{first_stage_bands, without_added};
use super::{Profile, ProfileBand, Trim};
use crate::curve::standard_grid_hz;
use crate::filter::{Channel, rounded};
use crate::fit::{
    self, ChannelPlan, FitError, FitSettings, Plan, Progress, Recipe, Report, plan_for, schroeder_hz,
};

/// Adapting to a rate may add this many bands for each ear.
const SPARE_BANDS: usize = 2;
/// A fit that adds this much error was forced to.
const WORSE_DB: f64 = 0.1;

impl Profile {
    /// Fits a recipe. The bands in `keep` stay as they are, and the rest are fitted around them.
    ///
    /// The same input gives the same bands on every run and at any number of threads.
    pub fn fit(
        recipe: &Recipe,
        keep: &[ProfileBand],
        progress: &Progress,
    ) -> Result<(Self, Report), FitError> {
        Self::fit_with(recipe, keep, progress, |plan, keep, settings| {
            let kept = Self { bands: keep.to_vec(), ..Self::default() };
            let (fits, mut bands) = (channels_to_fit(plan, keep), keep.to_vec());
            progress.plan(settings.work_units() * fits.len() as u64);
            for (plan, channel) in fits {
                let mut settings = settings.clone();
                settings.reserve(kept.count_on(channel) - kept.bands_on(channel).len())?;
                let fitted = fit::fit_channel(plan, &kept.bands_on(channel), &settings, progress)?;
                bands.extend(fitted.into_iter().map(|band| ProfileBand::new(band, channel)));
            }
            Ok(bands)
        })
    }

    /// All of a fit but for finding the bands. That gets the given bands and the settings as a first stage leaves them.
    pub(super) fn fit_with(
        recipe: &Recipe,
        given: &[ProfileBand],
        progress: &Progress,
        find_bands: impl FnOnce(&Plan, &[ProfileBand], &FitSettings) -> Result<Vec<ProfileBand>, FitError>,
    ) -> Result<(Self, Report), FitError> {
        let started = Instant::now();
        let (settings, plan) = (&recipe.settings, plan_for(recipe)?);
        let (first, mut rest) = (first_stage_bands(recipe), settings.clone());
        if !first.is_empty() {
            rest.follow_first_stage(first.len(), schroeder_hz(recipe))?;
        }
        let found = find_bands(&plan, &without_added(given, recipe, &first), &rest)?;
        let mut profile = Self {
            name: name_for(recipe),
            bands: found
                .into_iter()
                .chain(first.iter().map(|&band| ProfileBand::new(band, Channel::All)))
                .collect(),
            trims: trims_of(&plan),
            preamp_is_automatic: true,
            fitted_rate_hz: Some(settings.sample_rate_hz),
            ..Self::default()
        };
        let on_timing = profile.correct_timing(recipe, &plan);
        if !first.is_empty() {
            profile.check().map_err(|error| FitError::Setting(error.to_string()))?;
        }
        let safe_db = profile.safe_preamp_db(settings.sample_rate_hz);
        profile.preamp_db = settings.layout.as_ref().map_or(safe_db, |layout| layout.preamp_below(safe_db));
        let fit_ms = started.elapsed().as_secs_f64() * 1000.0;
        progress.check()?;

        profile.recipe = Some(recipe.thinned());
        let mut report = Report { fit_ms, ..profile.assess(plan, recipe) };
        report.warnings.extend(on_timing);
        if report.channels.iter().any(|each| each.error_db.after > each.error_db.before + WORSE_DB) {
            report.warnings.push(
                "The error is larger with these bands than without. Check the limits and any locked bands."
                    .into(),
            );
        }
        progress.finish();
        Ok((profile, report))
    }

    /// How the bands, as they are now, do against the recipe. Nothing without a usable recipe.
    pub fn report(&self) -> Option<Report> {
        let recipe = self.recipe.as_ref()?;
        Some(self.assess(plan_for(recipe).ok()?, recipe))
    }

    fn assess(&self, plan: Plan, recipe: &Recipe) -> Report {
        let settings = &recipe.settings;
        let rate_hz = self.fitted_rate_hz.unwrap_or(settings.sample_rate_hz);
        let ear_db = |ear| self.response_db(ear, standard_grid_hz(), rate_hz);
        let mut report = fit::assess(plan, recipe, |channel| match channel {
            Channel::All => {
                let [left, right] = Channel::SIDES.map(ear_db);
                let both_db = left.iter().zip(right).map(|(left, right)| left.midpoint(right)).collect();
                (both_db, self.bands_on(Channel::Left))
            }
            ear => (ear_db(ear), self.bands_on(ear)),
        });
        if settings.never_boost && (Self { fir: None, ..self.clone() }).safe_preamp_db(rate_hz) < 0.0 {
            let peak_db = self.peak_db(rate_hz);
            report.warnings.push(format!(
                "The total still rises {peak_db:.2} dB above 0 dB, through bands that the fit may not change."
            ));
        }
        let miss_db = report.channels.iter().map(|channel| channel.largest_miss_db.abs()).fold(0.0, f64::max);
        if let Some(within_db) = settings.within_db.filter(|&within_db| miss_db > within_db) {
            let more = if settings.bands.is_some_and(|count| count < fit::MAX_BANDS) {
                "more bands or "
            } else {
                ""
            };
            report.warnings.push(format!(
                "These bands miss by up to {miss_db:.2} dB, not {within_db} dB. Allow {more}a larger miss."
            ));
        }
        report
    }

    /// The profile as it should run at a sample rate. Fitted bands are adapted to keep their shape,
    /// which takes milliseconds and may add two bands for each ear. Imported ones stay as written.
    #[must_use]
    pub fn at_rate(&self, rate_hz: f64) -> Self {
        let mut adapted = self.clone();
        let is_usable = rate_hz.is_finite() && rate_hz >= 1000.0;
        let Some(from_hz) = self.fitted_rate_hz.filter(|&from_hz| is_usable && from_hz != rate_hz) else {
            return adapted;
        };
        for channel in [Channel::All, Channel::Left, Channel::Right, Channel::Mid, Channel::Side] {
            let is_adapted =
                |band: &ProfileBand| band.channel == channel && band.enabled && band.band.kind().has_gain();
            let places: Vec<usize> =
                (0..self.bands.len()).filter(|&index| is_adapted(&self.bands[index])).collect();
            if places.is_empty() {
                continue;
            }
            let spare = SPARE_BANDS - count_on(&adapted.bands[self.bands.len()..], channel);
            let bands: Vec<_> = places.iter().map(|&index| self.bands[index].band).collect();
            let mut bands = fit::adapt_to_rate(&bands, from_hz, rate_hz, spare).into_iter();
            places.iter().zip(&mut bands).for_each(|(&index, band)| adapted.bands[index].band = band);
            adapted.bands.extend(bands.map(|band| ProfileBand::new(band, channel)));
        }
        // Whatever headroom the preamp left, it still leaves. It never rises, which would be louder.
        let change_db = (adapted.safe_preamp_db(rate_hz) - self.safe_preamp_db(from_hz)).min(0.0);
        adapted.preamp_db = rounded(self.preamp_db + change_db, 2);
        adapted.fitted_rate_hz = Some(rate_hz);
        adapted
    }

    pub(super) fn count_on(&self, channel: Channel) -> usize {
        count_on(&self.bands, channel)
    }
}

/// Each channel that gets bands of its own, with its plan.
pub(super) fn channels_to_fit<'a>(plan: &'a Plan, given: &[ProfileBand]) -> Vec<(&'a ChannelPlan, Channel)> {
    // Ears that are given different bands need different new ones, even for one curve.
    let is_sided = |band: &ProfileBand| band.enabled && Channel::SIDES.contains(&band.channel);
    match &plan.channels[..] {
        [both] if given.iter().any(is_sided) => Channel::SIDES.map(|side| (both, side)).into(),
        each => each.iter().map(|plan| (plan, plan.channel)).collect(),
    }
}

pub(super) fn trims_of(plan: &Plan) -> Vec<Trim> {
    plan.trims.iter().map(|&(channel, gain_db, delay_ms)| Trim::new(channel, gain_db, delay_ms)).collect()
}

/// The first measurement's name, without its seat, and without its side when the other side was measured too.
fn name_for(recipe: &Recipe) -> String {
    let Some(first) = recipe.measurements.first() else { return String::new() };
    let is_a_pair = recipe.measurements.iter().any(|other| other.channel != first.channel);
    let is_a_side = |word: &str| matches!(word.trim_end_matches(char::is_numeric), "L" | "R" | "FL" | "FR");
    let seated =
        first.name.rsplit_once(" seat ").filter(|(_, seat)| is_a_pair && seat.parse::<u32>().is_ok());
    let name = seated.map_or(first.name.as_str(), |(name, _)| name);
    let shortened = name.rsplit_once(' ').filter(|(_, last)| is_a_pair && is_a_side(last));
    shortened.map_or(name, |(model, _)| model).to_owned()
}

/// How many places the bands take in the fuller of the ears that a channel reaches.
fn count_on(bands: &[ProfileBand], channel: Channel) -> usize {
    let count_in = |ear: Channel| bands.iter().filter(|band| band.channel.reaches(ear)).count();
    Channel::SIDES.into_iter().filter(|&ear| channel.reaches(ear)).map(count_in).max().unwrap_or(0)
}
