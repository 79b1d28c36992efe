//! The fits that the editor starts, and the figures that follow them.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Place, Session};
use crate::curve::{Curve, standard_grid_hz};
use crate::editor::widgets::Notice;
use crate::filter::{self, Band, Channel};
use crate::fit::{self, Effort, FitError, FitSettings, Mode, Progress, Recipe, Shaping};
use crate::plugin::worker::Lane;
use crate::profile::{Profile, ProfileBand, Trim};

/// A fit that ends sooner than this shows no progress bar, which would only flash.
const LONG_FIT_S: f64 = 0.2;

#[derive(Default)]
pub struct Fitting {
    /// A slider is being dragged, so a full fit is owed when it is let go.
    pub is_tuning: bool,
    started_s: f64,
    /// The worker's newest result. Its lock also orders a fit's landing against its cancellation.
    landed: Arc<Mutex<Option<Arc<Profile>>>>,
}

impl Fitting {
    /// Whether a profile is the one that our own fit has just delivered.
    pub fn claims(&self, profile: &Arc<Profile>) -> bool {
        let mut landed = self.landed.lock().unwrap_or_else(PoisonError::into_inner);
        landed.take_if(|landed| landed == profile).is_some()
    }
}

fn at_rate(draft: &Recipe, rate_hz: f64) -> Recipe {
    let mut recipe = draft.clone();
    recipe.settings.sample_rate_hz = rate_hz;
    recipe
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
    /// Changes the target's shape. While a fit of these measurements is playing, it is redone live.
    pub fn tune(&mut self, shaping: Shaping) {
        if shaping == self.draft().settings.shaping {
            return;
        }
        if self.profile.recipe.is_some() && !self.draft.new_measurements && !self.fitting.is_tuning {
            self.cancel_fit();
            self.checkpoint();
            self.fitting.is_tuning = true;
        }
        self.set_settings(FitSettings { shaping, ..self.draft().settings.clone() });
    }

    /// Quick fits follow a drag, each left to finish so that a slow machine still hears some.
    pub(super) fn follow_tuning(&mut self, dragging: bool) {
        match (self.fitting.is_tuning, dragging) {
            (true, false) => {
                self.fitting.is_tuning = false;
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
            (self.draft.own(self.slot).clone(), self.rate_hz(), self.draft().settings.effort);
        let keeps_name = !self.draft.new_measurements && self.profile.recipe.is_some();
        self.replace_by_fit(Place::Fit, move |playing, progress| {
            let mut recipe = at_rate(&draft, rate_hz);
            recipe.settings.effort = effort;
            let locked: Vec<_> = playing.bands.iter().copied().filter(|band| band.locked).collect();
            let (mut profile, _) =
                Profile::fit(&recipe, &locked, progress).map_err(|error| error.to_string())?;
            profile.recipe.iter_mut().for_each(|recipe| recipe.settings.effort = chosen_effort);
            if keeps_name {
                profile.name.clone_from(&playing.name);
            }
            profile.keep_levels_of(playing, rate_hz);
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
            profile.keep_levels_of(playing, rate_hz);
            // The speakers stay where they are, whatever the new bands come from.
            let placed = |side| Trim { gain_db: profile.trim_on(side).gain_db, ..playing.trim_on(side) };
            if playing.trims.iter().any(|trim| trim.delay_ms != 0.0) {
                profile.trims = [Channel::Left, Channel::Right].map(placed).into();
            }
            Ok(profile)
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
            (self.audio.clone(), self.fitting.landed.clone(), self.slot, self.profile.clone());
        let loads = |audio: &super::Audio| audio.params.profiles.contents().loads;
        let loads_before = loads(&audio);
        let job = move |progress: &Progress| {
            let profile = Arc::new(fit(&playing, progress)?);
            let mut landed = landed.lock().unwrap_or_else(PoisonError::into_inner);
            // A project that the host loaded meanwhile is newer than this request.
            if !progress.is_cancelled() && audio.profile(slot) == playing && loads(&audio) == loads_before {
                audio.set_profile(slot, profile.clone())?;
                *landed = Some(profile);
                audio.params.signals.mark_project_changed();
            }
            Ok(())
        };
        self.run(Lane::Fit, place, job, move |session, ()| {
            if place == Place::Studio {
                (session.drawing, session.studio.parked_drawing) = (None, None);
            } else if session.draft.new_measurements {
                session.draft.compare(session.slot);
            }
        });
        self.fitting.started_s = self.now_s;
    }

    fn stop_worker_fit(&mut self) {
        let _landing = self.fitting.landed.lock().unwrap_or_else(PoisonError::into_inner);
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
            .filter(|_| !self.fitting.is_tuning && self.now_s - self.fitting.started_s >= LONG_FIT_S)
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
        let (draft, playing, rate_hz) =
            (self.draft.shown(self.slot).clone(), self.profile.clone(), self.profile_rate_hz());
        let job = move |_: &Progress| {
            let recipe = at_rate(&draft, rate_hz);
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
