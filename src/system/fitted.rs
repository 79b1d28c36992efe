//! A system together with what it was fitted from: making one, and moving it to another sample rate.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::bus::Speakers;
use super::report::{Basis, SystemReport};
use super::{Output, Place, Route, System, SystemBand};
use crate::filter::{Band, FirCorrection, Undone, rounded};
use crate::fit::systems::{Chain, Crossover, Position, Survey, Tuning, tune};
use crate::fit::{self, FitError, PhaseCorrection, Progress, SystemRecipe};

/// Adapting to a rate may add this many bands to an input.
const SPARE_BANDS: usize = 2;

/// The crossovers, delays, gains and bands for a system of speakers, with the recipe that made them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FittedSystem {
    pub(super) system: System,
    pub(super) basis: Basis,
    pub(super) recipe: SystemRecipe,
}

impl FittedSystem {
    /// The same recipe gives the same result on every run and at any number of threads.
    pub fn fit(recipe: &SystemRecipe, progress: &Progress) -> Result<(Self, SystemReport), FitError> {
        let (started, survey) = (Instant::now(), Survey::new(recipe)?);
        let mut tuning = tune(&survey, progress)?;
        let system = assembled(&survey, &tuning);
        if recipe.settings.extras.phase == PhaseCorrection::Linear {
            let on_inputs = system.bands.iter().filter(|band| matches!(band.place, Place::Input(_)));
            tuning.warnings.extend(FirCorrection::note_on_ringing(on_inputs.map(|band| &band.band)));
        }
        system.check_for_playing().map_err(|error| FitError::Setting(error.to_string()))?;
        let fit_ms = started.elapsed().as_secs_f64() * 1000.0;
        let Tuning { level_db, plain_gains_db, low_limits_hz, rejection_db, warnings, .. } = tuning;
        let basis = Basis { level_db, plain_gains_db, low_limits_hz, rejection_db, warnings };
        let report = SystemReport { fit_ms, ..SystemReport::new(&system, &basis, &survey) };
        progress.check()?;
        progress.finish();
        let mut recipe = recipe.without_unused_impulses();
        recipe.settings.threads = 0;
        Ok((Self { system, basis, recipe }, report))
    }

    pub fn recipe(&self) -> &SystemRecipe {
        &self.recipe
    }

    /// The report that the fit gave, but for its time. Nothing if the recipe cannot be used.
    pub fn report(&self) -> Option<SystemReport> {
        Some(SystemReport::new(&self.system, &self.basis, &Survey::new(&self.recipe).ok()?))
    }

    /// As it was fitted.
    #[doc(hidden)]
    pub fn system(&self) -> &System {
        &self.system
    }

    #[doc(hidden)]
    pub fn speakers(&self) -> Speakers {
        Speakers::of_recipe(&self.recipe)
    }

    /// The system as it should run at a sample rate. Its bands are adapted to keep their shape, which takes
    /// milliseconds for each input. The bass is the same at every rate, so the outputs' bands stay.
    #[doc(hidden)]
    pub fn at_rate(&self, rate_hz: f64) -> System {
        let fitted = &self.system;
        let mut adapted = System { rate_hz, ..fitted.clone() };
        if rate_hz == fitted.rate_hz {
            return adapted;
        }
        adapted.bands.retain(|band| !(matches!(band.place, Place::Input(_)) && band.band.kind().has_gain()));
        for place in fitted.input_places() {
            let bands =
                Vec::from_iter(fitted.own_bands(place).into_iter().filter(|band| band.kind().has_gain()));
            if !bands.is_empty() {
                adapted.add_bands(&fit::adapt_to_rate(&bands, fitted.rate_hz, rate_hz, SPARE_BANDS), place);
            }
        }
        // Whatever headroom the preamp left, it still leaves. It never rises, which would be louder.
        let change_db = (adapted.protecting_preamp_db(&self.recipe.settings)
            - fitted.protecting_preamp_db(&self.recipe.settings))
        .min(0.0);
        System { preamp_db: rounded(fitted.preamp_db + change_db, 2), ..adapted }
    }
}

fn assembled(survey: &Survey, tuning: &Tuning) -> System {
    let (recipe, speakers) = (survey.recipe, Speakers::of_recipe(survey.recipe));
    let mut system =
        System::straight(speakers.inputs.iter().map(|position| position.name()), survey.rate_hz());
    (system.name, system.has_own_levels) = (recipe.name.clone(), true);
    (system.outputs, system.routes) = (Vec::new(), Vec::new());
    let to_subwoofers = |input: usize, gain_db: f64, crossover: Option<Crossover>| {
        let crossover = crossover.map_or(Vec::new(), Crossover::low_pass);
        let route = move |&output: &usize| Route {
            gain_db,
            crossover: crossover.clone(),
            ..Route::plain(input, output)
        };
        survey.subwoofers.iter().map(route)
    };
    for (output, (speaker, chain)) in survey.speakers.iter().zip(&tuning.outputs).enumerate() {
        let Chain { gain_db, delay_ms, is_inverted, .. } = *chain;
        system.outputs.push(Output { name: speaker.name().into(), gain_db, delay_ms, is_inverted });
        if !survey.drivers.is_empty() {
            system.routes.push(Route { crossover: chain.bands.clone(), ..Route::plain(output % 2, output) });
            continue;
        }
        system.add_bands(&chain.bands, Place::Output(output));
        let (Some(input), crossover) = (speakers.outputs[output], tuning.crossovers[output]) else {
            continue;
        };
        system.add_bands(&tuning.inputs[output].bands, Place::Input(input));
        system.routes.push(Route {
            crossover: crossover.map_or(Vec::new(), Crossover::high_pass),
            ..Route::plain(input, output)
        });
        if crossover.is_some() {
            system.routes.extend(to_subwoofers(input, 0.0, crossover));
        }
    }
    if let Some(lfe) = speakers.inputs.iter().position(|&position| position == Position::LFE) {
        system.add_bands(&tuning.lfe_bands, Place::Input(lfe));
        // Subwoofers alone stand behind a receiver, which has done the bass management.
        let is_managed = !survey.mains.is_empty();
        let gain_db = if is_managed { recipe.settings.lfe_gain_db } else { 0.0 };
        system.routes.extend(to_subwoofers(lfe, gain_db, is_managed.then_some(Crossover::FOR_LFE)));
    }
    for place in system.input_places() {
        if !survey.drivers.is_empty() {
            system.add_bands(&tuning.inputs[0].bands, place);
        }
        system.add_bands(&tuning.phases.all_passes, place);
    }
    system.fir = fir_of(&speakers, tuning, recipe.settings.extras.phase);
    System { preamp_db: system.protecting_preamp_db(&recipe.settings), ..system }
}

fn fir_of(speakers: &Speakers, tuning: &Tuning, phase: PhaseCorrection) -> Option<FirCorrection> {
    if phase == PhaseCorrection::Linear {
        return Some(FirCorrection::LINEAR);
    }
    let undone = |(input, &position): (usize, &Position)| {
        let output = speakers.outputs.iter().position(|&own| own == Some(input));
        Undone {
            zeros: tuning.phases.zeros_of(position),
            reflection: output.and_then(|output| tuning.inputs[output].reflection),
        }
    };
    FirCorrection::undoing(speakers.inputs.iter().enumerate().map(undone).collect())
}

impl System {
    fn add_bands(&mut self, bands: &[Band], place: Place) {
        self.bands.extend(bands.iter().map(|&band| SystemBand { band, place }));
    }
}
