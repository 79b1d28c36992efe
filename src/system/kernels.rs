//! A system's part in time: its kernels, and the report on impulse, step and group delay.

use super::{FittedSystem, Place, Route, System};
use crate::curve::Impulse;
use crate::filter::{FirCorrection, Kernel};
use crate::fit::systems::{Survey, is_subwoofer};
use crate::fit::{
    BuiltInTarget, ChannelTiming, FitError, Recipe, SystemRecipe, Target, TimeReport, schroeder_hz,
};

impl System {
    /// One for each input, or none. All have the same latency.
    pub fn kernels(&self) -> Vec<Kernel> {
        let Some(fir) = &self.fir else { return Vec::new() };
        let kernel = |input: usize| {
            // The subwoofers' bands serve all inputs, and were aligned with the phase that they have.
            let own = self
                .routes
                .iter()
                .find(|route| route.input == input && !is_subwoofer(&self.outputs[route.output].name));
            let after = own.map_or(Vec::new(), |route| self.bands_on(Place::Output(route.output)));
            fir.kernel(input, &[self.bands_on(Place::Input(input)), after].concat(), self.rate_hz)
        };
        (0..self.inputs.len()).map(kernel).collect()
    }

    /// What the kernels can add to the gain.
    pub(super) fn kernel_peak_db(&self) -> f64 {
        self.fir.as_ref().map_or(0.0, FirCorrection::peak_db)
    }

    /// The same for a player that takes all phase from the bands by itself.
    #[must_use]
    pub(crate) fn without_linear_kernel(&self) -> Self {
        Self { fir: self.fir.clone().filter(|fir| !fir.is_linear_phase()), ..self.clone() }
    }
}

impl FittedSystem {
    /// What this system does to each speaker's impulse response at the first seat. Its own recipe has those only if
    /// its fit needed them, so give it the one that was fitted.
    pub fn time_report(&self, recipe: &SystemRecipe) -> Result<TimeReport, FitError> {
        let survey = Survey::new(recipe)?;
        if !survey.speakers.iter().map(|speaker| speaker.name()).eq(self
            .system
            .outputs
            .iter()
            .map(|output| &output.name))
        {
            return Err(FitError::Setting("these are not the speakers that were fitted; fit again".into()));
        }
        let kernels = System { rate_hz: Impulse::RATE_HZ, ..self.system.clone() }.kernels();
        let timing = |input: usize| {
            let routes = self.system.heard_routes(input);
            let own = routes.first().filter(|route| !survey.subwoofers.contains(&route.output))?;
            let together = |chain: &dyn Fn(&Route) -> _| {
                survey.impulse_of(&Vec::from_iter(routes.iter().map(|route| (route.output, chain(route)))), 0)
            };
            let before = together(&|route| self.basis.plain_chain(&self.system, route))?;
            let after = together(&|route| self.system.chain_along(route))?;
            let seats =
                survey.speakers[own.output].seats.iter().filter_map(|seat| seat.to_measurement()).collect();
            let schroeder_hz = schroeder_hz(&Recipe::new(seats, Target::BuiltIn(BuiltInTarget::Flat)));
            Some(ChannelTiming::new(
                &self.system.input_label(input),
                [&before, &after],
                &[],
                kernels.get(input),
                schroeder_hz,
            ))
        };
        TimeReport::of(self.system.judged_inputs().filter_map(timing).collect())
    }
}
