//! The fits that a document starts. The functions run on the worker.

use std::sync::Arc;

use crate::analysis::{self, AverageSpectrum};
use crate::curve::{Curve, standard_grid_hz};
use crate::filter::{self, Band, Channel};
use crate::fit::{self, FitError, FitSettings, Mode, Progress, Recipe};
use crate::profile::banks::Bank;
use crate::profile::{Profile, ProfileBand, Trim};

/// How a running fit is doing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FitStatus {
    /// From 0 to 1.
    pub fraction: f32,
    /// It is one of the small moves that follow a slider.
    pub is_tuning: bool,
}

/// An EQ that is asked for directly, with no measurement.
pub enum Wanted {
    Drawing(Curve),
    /// What makes the input sound like the reference.
    Match {
        input: Box<AverageSpectrum>,
        reference: Box<AverageSpectrum>,
    },
}

/// What the document remembers of the fit that is running.
pub(super) struct RunningFit {
    pub bank: Bank,
    pub aim: Aim,
}

pub(super) enum Aim {
    Draft(Arc<Recipe>),
    Wanted,
    Taste,
    System,
}

/// A fit is for the host's rate, unless it is for a device that has its own. It is then adapted to be heard.
pub(super) fn at_rate(draft: &Recipe, host_rate_hz: f64) -> Recipe {
    let mut recipe = draft.clone();
    recipe.settings.sample_rate_hz = draft.settings.device_rate_hz().unwrap_or(host_rate_hz);
    recipe
}

fn locked_bands(profile: &Profile) -> Vec<ProfileBand> {
    profile.bands.iter().copied().filter(|band| band.locked).collect()
}

/// The profile to follow `playing`, whose locked bands and chosen levels it keeps.
pub(super) fn fit_draft(
    draft: &Recipe,
    playing: &Profile,
    rate_hz: f64,
    progress: &Progress,
) -> Result<Profile, FitError> {
    let recipe = at_rate(draft, rate_hz);
    let (mut profile, _) = Profile::fit(&recipe, &locked_bands(playing), progress)?;
    profile.keep_levels_of(playing, recipe.settings.sample_rate_hz);
    Ok(profile)
}

/// The same for an EQ that is asked for directly. The draft gives the number of bands and their limits.
pub(super) fn fit_wanted(
    wanted: &Wanted,
    draft: &Recipe,
    playing: &Profile,
    rate_hz: f64,
    progress: &Progress,
) -> Result<Profile, FitError> {
    let rate_hz = draft.settings.device_rate_hz().unwrap_or(rate_hz);
    let settings = FitSettings { sample_rate_hz: rate_hz, mode: Mode::Headphone, ..draft.settings.clone() };
    let mut profile =
        Profile { bands: locked_bands(playing), fitted_rate_hz: Some(rate_hz), ..Profile::default() };
    let grid = standard_grid_hz();
    let (name, fitted) = match wanted {
        Wanted::Drawing(curve) => {
            let total_db: Vec<f64> = grid.iter().map(|&freq_hz| curve.level_at(freq_hz)).collect();
            let (rest, settings) = around(&profile, &total_db, settings)?;
            let shared =
                playing.bands.iter().filter(|band| band.is_movable() && band.channel == Channel::All);
            let shared: Vec<Band> = shared.map(|band| band.band).collect();
            ("Drawn curve", fit::fit_drawing(&rest, &shared, &settings, progress)?)
        }
        Wanted::Match { input, reference } => {
            let mut bands = analysis::match_bands(input, reference, &settings, progress)?;
            if !profile.bands.is_empty() {
                let (rest, settings) =
                    around(&profile, &filter::response_db(&bands, grid, rate_hz), settings)?;
                bands = fit::fit_curve(&rest, &settings, progress)?;
            }
            ("Match EQ", bands)
        }
    };
    profile.name = name.into();
    profile.bands.extend(fitted.into_iter().map(|band| ProfileBand::new(band, Channel::All)));
    profile.keep_levels_of(playing, rate_hz);
    // The speakers stay where they are, whatever the new bands come from.
    if playing.trims.iter().any(|trim| trim.delay_ms != 0.0) {
        let placed = |side| Trim { gain_db: profile.trim_on(side).gain_db, ..playing.trim_on(side) };
        profile.trims = Channel::SIDES.map(placed).into();
    }
    Ok(profile)
}

/// What the locked bands leave of a total on the standard grid, and of the number of bands.
fn around(
    locked: &Profile,
    total_db: &[f64],
    mut settings: FitSettings,
) -> Result<(Curve, FitSettings), FitError> {
    let grid = standard_grid_hz();
    let [left, right] = Channel::SIDES.map(|side| locked.response_db(side, grid, settings.sample_rate_hz));
    let rest = Curve::new((0..grid.len()).map(|i| (grid[i], total_db[i] - left[i].midpoint(right[i]))));
    settings.bands = settings.bands.map(|count| count.saturating_sub(locked.bands.len()).max(1));
    Ok((rest.map_err(|error| FitError::Setting(error.to_string()))?, settings))
}
