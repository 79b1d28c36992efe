//! A pair of active speakers as a system, and the protection of their top drivers.

use super::{Route, System};
use crate::curve::grid::log_grid_hz;
use crate::filter::{BandKind, preamp_for_peak_db, response_db};
use crate::fit::systems::{Crossover, SystemSettings, Way};

impl System {
    /// Whether its outputs are drivers: each way's left and right, from the bass up.
    pub fn is_active(&self) -> bool {
        self.outputs.first().is_some_and(|output| Way::of_output(&output.name).is_some())
    }

    /// The crossovers below and above a speaker or a driver.
    pub fn crossovers_around(&self, output: usize) -> [Option<Crossover>; 2] {
        [BandKind::HighPass, BandKind::LowPass].map(|kind| {
            let half = self.own_route(output)?.crossover.iter().filter(|band| band.kind() == kind);
            Crossover::of(&Vec::from_iter(half.copied()))
        })
    }

    /// "80 Hz" for a speaker, and "300 to 2500 Hz" or "up to 300 Hz" for a driver.
    pub fn crossover_in_words(&self, output: usize) -> Option<String> {
        match self.crossovers_around(output).map(|crossover| crossover.map(|crossover| crossover.freq_hz)) {
            [Some(low_hz), Some(high_hz)] => Some(format!("{low_hz} to {high_hz} Hz")),
            [Some(low_hz), None] => {
                Some(format!("{}{low_hz} Hz", if self.is_active() { "from " } else { "" }))
            }
            [None, high_hz] => high_hz.map(|high_hz| format!("up to {high_hz} Hz")),
        }
    }

    /// The highest preamp that leaves room for every boost, and with which a top driver gets no more, below the lowest
    /// crossover, than a plain crossover there would give it.
    pub(super) fn protecting_preamp_db(&self, settings: &SystemSettings) -> f64 {
        let Some(freq_hz) = settings.lowest_crossover_hz else { return self.safe_preamp_db() };
        let freqs_hz = [log_grid_hz(5.0, freq_hz, 1.005), vec![freq_hz]].concat();
        let allowed_db = response_db(
            &Crossover { kind: settings.crossover_kind, freq_hz }.high_pass(),
            &freqs_hz,
            self.rate_hz,
        );
        let excess_db = |route: &Route| {
            let chain = self.chain_along(route);
            let given_db = response_db(&chain.bands, &freqs_hz, self.rate_hz);
            given_db
                .iter()
                .zip(&allowed_db)
                .map(|(given_db, allowed_db)| given_db + chain.gain_db - allowed_db)
                .fold(f64::MIN, f64::max)
        };
        let to_the_top = self.routes.iter().filter(|route| route.output + 2 >= self.outputs.len());
        self.safe_preamp_db()
            .min(preamp_for_peak_db(to_the_top.map(excess_db).fold(0.0, f64::max) + self.kernel_peak_db()))
    }
}
