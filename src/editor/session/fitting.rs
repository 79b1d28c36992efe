//! The recipe being put together, and the fits made from it.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Place, Session};
use crate::curve::{Curve, standard_grid_hz};
use crate::editor::widgets::Notice;
use crate::examples;
use crate::filter::{self, Band, Channel};
use crate::fit::{
    self, BuiltInTarget, Effort, FitError, FitSettings, Measurement, Mode, Progress, Recipe, Shaping, Target,
};
use crate::plugin::worker::Lane;
use crate::profile::{Profile, ProfileBand};

/// A fit that ends sooner than this shows no progress bar, which would only flash.
const LONG_FIT_S: f64 = 0.2;
/// Ends the name of a stored measurement that has had a calibration subtracted, so none gets two.
const CALIBRATED: &str = " (calibrated)";

/// The recipe in the sidebar, which may be ahead of the one that is playing.
pub struct Draft {
    recipe: Recipe,
    calibration: Option<Measurement>,
    /// What has changed since the playing profile was fitted.
    new_measurements: bool,
    new_settings: bool,
    /// A slider is being dragged, so a full fit is owed when it is let go.
    tuning: bool,
    fit_started_s: f64,
    /// The worker's newest result. Its lock also orders a fit's landing against its cancellation.
    landed: Arc<Mutex<Option<Arc<Profile>>>>,
}

impl Default for Draft {
    fn default() -> Self {
        Self {
            recipe: Recipe::new(Vec::new(), Target::BuiltIn(BuiltInTarget::default_for(Mode::Headphone))),
            calibration: None,
            new_measurements: false,
            new_settings: false,
            tuning: false,
            fit_started_s: 0.0,
            landed: Arc::default(),
        }
    }
}

impl Draft {
    /// Takes up the recipe of a profile that came from elsewhere: undo, the other slot, a file, the host.
    pub(super) fn adopt(&mut self, profile: &Profile) {
        if let Some(recipe) = &profile.recipe {
            (self.recipe, self.calibration) = (recipe.clone(), None);
        }
        (self.new_measurements, self.new_settings, self.tuning) = (false, false, false);
    }

    /// Whether a profile is the one that our own fit has just delivered.
    pub(super) fn claims(&self, profile: &Arc<Profile>) -> bool {
        let landed = self.landed.lock().unwrap_or_else(PoisonError::into_inner).take();
        landed.is_some_and(|landed| landed == *profile)
    }

    pub(super) fn is_tuning(&self) -> bool {
        self.tuning
    }

    fn finished(&self, rate_hz: f64) -> Result<Recipe, String> {
        let mut recipe = self.recipe.clone();
        recipe.settings.sample_rate_hz = rate_hz;
        if let Some(calibration) = &self.calibration {
            for measurement in recipe.measurements.iter_mut().filter(|one| !one.name.ends_with(CALIBRATED)) {
                *measurement =
                    measurement.calibrated(calibration.curve()).map_err(|error| error.to_string())?;
                measurement.name += CALIBRATED;
            }
        }
        Ok(recipe)
    }

    /// What the worker needs of the draft.
    fn snapshot(&self) -> Self {
        Self { recipe: self.recipe.clone(), calibration: self.calibration.clone(), ..Self::default() }
    }
}

/// A total that is asked for directly, with no measurement.
pub(super) enum Wanted {
    Curve(Curve),
    Bands(Vec<Band>),
}

impl Wanted {
    /// The bands that give it together with the locked ones.
    fn around(
        self,
        locked: &Profile,
        mut settings: FitSettings,
        progress: &Progress,
    ) -> Result<Vec<Band>, String> {
        let (grid, rate_hz) = (standard_grid_hz(), settings.sample_rate_hz);
        let total_db = match self {
            Self::Bands(bands) if locked.bands.is_empty() => return Ok(bands),
            Self::Bands(bands) => filter::response_db(&bands, grid, rate_hz),
            Self::Curve(curve) => grid.iter().map(|&freq_hz| curve.level_at(freq_hz)).collect(),
        };
        let [left, right] =
            [Channel::Left, Channel::Right].map(|side| locked.response_db(side, grid, rate_hz));
        let rest = Curve::new((0..grid.len()).map(|i| (grid[i], total_db[i] - left[i].midpoint(right[i]))));
        settings.bands = settings.bands.map(|count| count.saturating_sub(locked.bands.len()).max(1));
        fit::fit_curve(&rest.map_err(|error| error.to_string())?, &settings, progress)
            .map_err(|error| error.to_string())
    }
}

impl Session {
    pub fn draft(&self) -> &Recipe {
        &self.draft.recipe
    }

    /// Whether the sidebar holds changes that the playing fit was not made with.
    pub fn is_stale(&self) -> bool {
        let changed = self.draft.new_measurements || self.draft.new_settings;
        changed
            && !self.draft.tuning
            && self.profile.recipe.is_some()
            && !self.draft().measurements.is_empty()
    }

    pub fn edit_sources(&mut self, edit: impl FnOnce(&mut Recipe)) {
        edit(&mut self.draft.recipe);
        (self.draft.new_measurements, self.companions) = (true, None);
        self.dismiss(Place::Measurement);
        self.refresh_report();
    }

    pub fn set_target(&mut self, target: Target) {
        self.draft.new_settings |= self.draft.recipe.target != target;
        self.draft.recipe.target = target;
        self.dismiss(Place::Target);
        self.refresh_report();
    }

    pub fn set_settings(&mut self, settings: FitSettings) {
        if settings != self.draft.recipe.settings {
            (self.draft.recipe.settings, self.draft.new_settings) = (settings, true);
            self.refresh_report();
        }
    }

    pub fn set_mode(&mut self, mode: Mode) {
        self.edit_sources(|draft| {
            draft.settings.mode = mode;
            draft.target = Target::BuiltIn(BuiltInTarget::default_for(mode));
        });
    }

    pub fn calibration_name(&self) -> Option<&str> {
        self.draft.calibration.as_ref().map(|calibration| calibration.name.as_str())
    }

    pub fn set_calibration(&mut self, calibration: Option<Measurement>) {
        self.draft.calibration = calibration;
        self.edit_sources(|_| ());
    }

    pub fn load_example(&mut self) {
        let example = if self.draft().settings.mode == Mode::Room {
            examples::room_pair()
        } else {
            examples::over_ear()
        };
        self.draft.calibration = None;
        self.edit_sources(|draft| {
            (draft.measurements, draft.target) = (example.measurements, example.target)
        });
    }

    /// Changes the target's shape. While a fit of these measurements is playing, it is redone live.
    pub fn tune(&mut self, shaping: Shaping) {
        if shaping == self.draft().settings.shaping {
            return;
        }
        self.set_settings(FitSettings { shaping, ..self.draft().settings.clone() });
        if self.profile.recipe.is_some() && !self.draft.new_measurements && !self.draft.tuning {
            self.cancel_fit();
            self.checkpoint();
            self.draft.tuning = true;
        }
    }

    /// Quick fits follow a drag, each left to finish so that a slow machine still hears some.
    pub(super) fn follow_tuning(&mut self, dragging: bool) {
        match (self.draft.tuning, dragging) {
            (true, false) => {
                self.draft.tuning = false;
                self.start_fit(self.draft().settings.effort);
            }
            (true, true) if self.draft.new_settings && !self.is_fitting() => self.start_fit(Effort::Quick),
            _ => {}
        }
    }

    pub fn fit(&mut self) {
        self.cancel_fit();
        self.checkpoint();
        self.start_fit(self.draft().settings.effort);
    }

    fn start_fit(&mut self, effort: Effort) {
        let (draft, rate_hz, chosen_effort) =
            (self.draft.snapshot(), self.rate_hz(), self.draft().settings.effort);
        let keeps_name = !self.draft.new_measurements && self.profile.recipe.is_some();
        self.replace_by_fit(Place::Fit, move |playing, progress| {
            let mut recipe = draft.finished(rate_hz)?;
            recipe.settings.effort = effort;
            let locked: Vec<_> = playing.bands.iter().copied().filter(|band| band.locked).collect();
            let (mut profile, _) =
                Profile::fit(&recipe, &locked, progress).map_err(|error| error.to_string())?;
            profile.recipe.iter_mut().for_each(|recipe| recipe.settings.effort = chosen_effort);
            if keeps_name {
                profile.name.clone_from(&playing.name);
            }
            Ok(profile)
        });
        self.draft.new_settings = false;
    }

    /// Fits bands to a curve as it is: a drawing, or the difference between two spectra.
    pub(super) fn fit_to_curve(
        &mut self,
        name: &'static str,
        wanted: impl FnOnce(&FitSettings, &Progress) -> Result<Wanted, FitError> + Send + 'static,
    ) {
        self.cancel_fit();
        self.checkpoint();
        let rate_hz = self.rate_hz();
        let settings =
            FitSettings { sample_rate_hz: rate_hz, mode: Mode::Headphone, ..self.draft().settings.clone() };
        self.replace_by_fit(Place::Studio, move |playing, progress| {
            let bands = playing.bands.iter().copied().filter(|band| band.locked).collect();
            let mut profile =
                Profile { name: name.into(), bands, fitted_rate_hz: Some(rate_hz), ..Profile::default() };
            let wanted = wanted(&settings, progress).map_err(|error| error.to_string())?;
            let fitted = wanted.around(&profile, settings, progress)?;
            profile.bands.extend(fitted.into_iter().map(|band| ProfileBand::new(band, Channel::All)));
            Ok(Profile { preamp_db: profile.safe_preamp_db(rate_hz), ..profile })
        });
    }

    /// The worker itself puts the result in the slot, so it is heard even if the window has closed.
    fn replace_by_fit(
        &mut self,
        place: Place,
        fit: impl FnOnce(&Profile, &Progress) -> Result<Profile, String> + Send + 'static,
    ) {
        self.stop_worker_fit();
        self.follow_profile();
        let (audio, landed, slot, playing) =
            (self.audio.clone(), self.draft.landed.clone(), self.slot, self.profile.clone());
        let job = move |progress: &Progress| {
            let profile = Arc::new(fit(&playing, progress)?);
            let mut landed = landed.lock().unwrap_or_else(PoisonError::into_inner);
            // A project that the host loaded meanwhile is newer than this request.
            if !progress.is_cancelled() && audio.profile(slot) == playing {
                audio.set_profile(slot, profile.clone())?;
                *landed = Some(profile);
            }
            Ok(())
        };
        self.run(Lane::Fit, place, job, move |session, ()| {
            if place == Place::Fit {
                session.draft.new_measurements = session.draft.new_measurements && !session.plays_draft();
            } else {
                session.drawing = None;
            }
        });
        self.draft.fit_started_s = self.now_s;
        self.mark_project_changed();
    }

    /// Whether the playing fit was made from the measurements that the sidebar lists.
    fn plays_draft(&self) -> bool {
        let fitted = self.profile.recipe.iter().flat_map(|recipe| &recipe.measurements);
        let key = |one: &Measurement| (one.name.trim_end_matches(CALIBRATED).to_owned(), one.channel);
        fitted.map(key).eq(self.draft().measurements.iter().map(key))
    }

    fn stop_worker_fit(&mut self) {
        let _landing = self.draft.landed.lock().unwrap_or_else(PoisonError::into_inner);
        self.worker.cancel(Lane::Fit);
    }

    /// Once this returns, no fit that was running can change the profile.
    pub fn cancel_fit(&mut self) {
        self.draft.new_settings |= self.is_fitting();
        self.stop_worker_fit();
        self.follow_profile();
    }

    pub fn is_fitting(&self) -> bool {
        self.worker.progress(Lane::Fit).is_some()
    }

    pub fn long_fit_progress(&self) -> Option<f32> {
        self.worker
            .progress(Lane::Fit)
            .filter(|_| !self.draft.tuning && self.now_s - self.draft.fit_started_s >= LONG_FIT_S)
    }

    pub(super) fn refresh_report(&mut self) {
        self.report_is_old = true;
    }

    /// The curves and figures of the draft with the bands that are playing. One report is left to
    /// finish before the next starts, so that they keep coming during a drag.
    pub(super) fn follow_report(&mut self) {
        if !self.report_is_old || self.worker.progress(Lane::Report).is_some() {
            return;
        }
        self.report_is_old = false;
        if self.draft().measurements.is_empty() {
            self.report = None;
            return;
        }
        let (draft, playing, rate_hz) = (self.draft.snapshot(), self.profile.clone(), self.profile_rate_hz());
        let job = move |_: &Progress| {
            let recipe = draft.finished(rate_hz)?;
            let shown = Profile { recipe: Some(recipe.clone()), ..Profile::clone(&playing) };
            Ok(shown.report().map_or_else(|| recipe.preview(), Ok))
        };
        self.run(Lane::Report, Place::Recipe, job, |session, report| match report {
            Ok(report) => session.report = Some(report),
            Err(error) => {
                session.report = None;
                session.notify(Place::Recipe, Notice::error(error));
            }
        });
    }
}
