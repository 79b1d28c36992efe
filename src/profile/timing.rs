//! A profile's part in time: what a fit adds to its bands, the kernels that follow, and the report on them.

use super::{Profile, ProfileBand};
use crate::curve::Impulse;
use crate::filter::{Band, BandKind, Channel, FirCorrection, Kernel, Undone};
use crate::fit::time::{ExcessPhase, NO_ALL_PASS, agreed_zeros, all_pass_bands};
use crate::fit::{
    ChannelTiming, FitError, MAX_BANDS, Measurement, Mode, PhaseCorrection, Plan, Recipe, TimeReport,
    schroeder_hz,
};

/// The bands of a recipe's first stage.
pub(super) fn first_stage_bands(recipe: &Recipe) -> Vec<Band> {
    let first = recipe.first_stage.as_ref().filter(|_| recipe.settings.mode == Mode::Room);
    first.map_or(Vec::new(), |first| first.bands_at(recipe.settings.sample_rate_hz))
}

/// The given bands, less those that a fit of this recipe adds by itself.
pub(super) fn without_added(given: &[ProfileBand], recipe: &Recipe, first: &[Band]) -> Vec<ProfileBand> {
    let makes_all_passes = recipe.extras().phase == PhaseCorrection::AllPass;
    let is_added =
        |band: &Band| first.contains(band) || (makes_all_passes && band.kind() == BandKind::AllPass);
    given.iter().copied().filter(|given| !is_added(&given.band)).collect()
}

impl Profile {
    /// Adds the kernels or the all-pass bands that the recipe asks for. Returns what the user should know.
    pub(super) fn correct_timing(&mut self, recipe: &Recipe, plan: &Plan) -> Vec<String> {
        let (extras, settings) = (recipe.extras(), &recipe.settings);
        let (mut phase, mut warnings) = (ExcessPhase::default(), Vec::new());
        if extras.phase.is_measured() {
            let impulses =
                Vec::from_iter(recipe.measurements.iter().filter_map(|each| each.impulse.as_ref()));
            phase = agreed_zeros(&impulses, &extras, settings.threads);
            warnings.extend(phase.warning("the speakers"));
        }
        if extras.phase == PhaseCorrection::AllPass {
            let free = MAX_BANDS.saturating_sub(self.count_on(Channel::All));
            let bands = all_pass_bands(&std::mem::take(&mut phase.zeros), free, settings.sample_rate_hz);
            if bands.is_empty() && warnings.is_empty() {
                warnings.push(NO_ALL_PASS.into());
            }
            self.bands.extend(bands.into_iter().map(|band| ProfileBand::new(band, Channel::All)));
        }
        let undone = |side: Channel| {
            let own = plan.reflections.iter().find(|(channel, _)| channel.applies_to(side));
            Undone { zeros: phase.zeros.clone(), reflection: own.and_then(|(_, found)| *found) }
        };
        self.fir = FirCorrection::undoing(Channel::SIDES.map(undone).into());
        if extras.phase == PhaseCorrection::Linear {
            self.fir = Some(FirCorrection::LINEAR);
            warnings.extend(FirCorrection::note_on_ringing(self.bands.iter().map(|band| &band.band)));
        }
        warnings
    }

    /// For left and right, or none. The profile is adapted to the rate already.
    pub(crate) fn kernels(&self, rate_hz: f64) -> Vec<Kernel> {
        let Some(fir) = &self.fir else { return Vec::new() };
        Channel::SIDES
            .iter()
            .enumerate()
            .map(|(index, &side)| fir.kernel(index, &self.bands_on(side), rate_hz))
            .collect()
    }

    /// What this profile does to the impulse response at each side's first seat. A profile's own recipe has those
    /// only if its fit needed them.
    pub fn time_report(&self, recipe: &Recipe) -> Result<TimeReport, FitError> {
        let profile = self.at_rate(Impulse::RATE_HZ);
        let kernels = profile.kernels(Impulse::RATE_HZ);
        let mut seats: Vec<(&Measurement, &Impulse)> = Vec::new();
        for each in &recipe.measurements {
            let is_first = seats.iter().all(|(known, _)| known.channel != each.channel);
            seats.extend(each.impulse.as_ref().filter(|_| is_first).map(|impulse| (each, impulse)));
        }
        let timing = |(seat, impulse): (&Measurement, &Impulse)| {
            let index = usize::from(seat.channel == Channel::Right);
            let bands = profile.bands_on(Channel::SIDES[index]);
            ChannelTiming::new(&seat.name, [impulse; 2], &bands, kernels.get(index), schroeder_hz(recipe))
        };
        TimeReport::of(seats.into_iter().map(timing).collect())
    }
}
