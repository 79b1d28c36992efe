//! What a system does between its inputs and its outputs, and how loud an output can get.

use std::ops::Range;

use super::{Place, Route, System};
use crate::curve::standard_grid_hz;
use crate::filter::{db_to_amplitude, power_to_db, preamp_for_peak_db, response_db};
use crate::fit::systems::{Chain, Position, is_subwoofer};

/// Nothing is heard down here, but a boost still costs headroom.
const BELOW_HEARING_HZ: [f64; 6] = [1.0, 8.0, 12.0, 15.0, 17.0, 19.0];

impl System {
    /// All that happens to an input on one route, but for the preamp and a kernel.
    pub(crate) fn chain_along(&self, route: &Route) -> Chain {
        let output = &self.outputs[route.output];
        let [before, after] =
            [Place::Input(route.input), Place::Output(route.output)].map(|place| self.bands_on(place));
        Chain {
            bands: [&before[..], &route.crossover, &after].concat(),
            gain_db: route.gain_db + output.gain_db,
            delay_ms: output.delay_ms,
            is_inverted: route.is_inverted != output.is_inverted,
        }
    }

    /// An input's routes, the one to its own speaker or its top driver first. The LFE channel is judged without its
    /// gain and its low-pass, which are there by convention and are no error.
    pub(super) fn heard_routes(&self, input: usize) -> Vec<Route> {
        let mut routes = Vec::from_iter(self.routes.iter().filter(|route| route.input == input).cloned());
        routes.sort_by_key(|route| is_subwoofer(&self.outputs[route.output].name));
        if self.is_active() {
            routes.reverse();
        }
        if Position::named(&self.inputs[input]) == Some(Position::LFE) {
            routes.iter_mut().for_each(|route| *route = Route::plain(input, route.output));
        }
        routes
    }

    /// An active pair is one speaker twice.
    pub(super) fn judged_inputs(&self) -> Range<usize> {
        0..if self.is_active() { 1 } else { self.inputs.len() }
    }

    /// Its speaker's name, or LFE.
    pub(super) fn input_label(&self, input: usize) -> String {
        let own = (0..self.outputs.len())
            .find(|&output| self.own_route(output).is_some_and(|route| route.input == input));
        match own {
            _ if self.is_active() => self.inputs.join(" and "),
            Some(output) => self.outputs[output].name.clone(),
            None => self.inputs[input].clone(),
        }
    }

    /// The highest gain of an output, before the preamp, when every input plays a full-scale tone and all of them
    /// meet there in step.
    pub fn worst_case_db(&self, output: usize) -> f64 {
        let freqs_hz = [&BELOW_HEARING_HZ, standard_grid_hz(), &[self.rate_hz / 2.0]].concat();
        let mut sums = vec![0.0; freqs_hz.len()];
        for route in self.routes.iter().filter(|route| route.output == output) {
            let chain = self.chain_along(route);
            for (sum, level_db) in sums.iter_mut().zip(response_db(&chain.bands, &freqs_hz, self.rate_hz)) {
                *sum += db_to_amplitude(level_db + chain.gain_db);
            }
        }
        power_to_db(sums.into_iter().fold(0.0, f64::max).powi(2)) + self.kernel_peak_db()
    }

    /// The highest of that among the subwoofers.
    pub fn bass_worst_case_db(&self) -> Option<f64> {
        let subwoofers = (0..self.outputs.len()).filter(|&output| is_subwoofer(&self.outputs[output].name));
        subwoofers.map(|output| self.worst_case_db(output)).reduce(f64::max)
    }

    /// The highest preamp, never positive, with which no output passes full scale in that worst case.
    pub fn safe_preamp_db(&self) -> f64 {
        preamp_for_peak_db(
            (0..self.outputs.len()).map(|output| self.worst_case_db(output)).fold(0.0, f64::max),
        )
    }

    /// The same routes, gains and delays with no band that has a gain.
    #[must_use]
    pub fn without_eq(&self) -> Self {
        let mut plain = self.clone();
        plain.bands.retain(|band| !band.band.kind().has_gain());
        plain
    }
}
