//! Whether a system makes sense, before anything plays or exports it.

use super::{Place, System};
use crate::filter::Band;
use crate::fit::{MAX_BANDS, MAX_DELAY_MS, check_range, check_sample_rate};
use crate::profile::MAX_LEVEL_DB;

/// The biquads of one input, route or output, as they are stored and once they have been adapted to a rate.
const MAX_STORED_SECTIONS: usize = MAX_BANDS;
pub(crate) const MAX_CHAIN_SECTIONS: usize = MAX_STORED_SECTIONS + 2;

/// Why a system cannot be opened, played or exported.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct SystemError(pub(crate) String);

impl System {
    pub fn check(&self) -> Result<(), SystemError> {
        check_sample_rate(self.rate_hz).map_err(|error| SystemError(error.to_string()))?;
        // Adapting to a rate can take a profile's lowest preamp lower still.
        within("the preamp in dB", self.preamp_db, -2.0 * MAX_LEVEL_DB, MAX_LEVEL_DB)?;
        require(!self.outputs.is_empty(), "the system has no output")?;
        for output in &self.outputs {
            within("an output's gain in dB", output.gain_db, -MAX_LEVEL_DB, MAX_LEVEL_DB)?;
            within("an output's delay in ms", output.delay_ms, 0.0, MAX_DELAY_MS)?;
        }
        require(
            self.fir.as_ref().is_none_or(|fir| fir.is_valid_for(self.inputs.len())),
            "its FIR correction is damaged",
        )?;
        for route in &self.routes {
            require(route.input < self.inputs.len(), "a route comes from an input that does not exist")?;
            require(route.output < self.outputs.len(), "a route goes to an output that does not exist")?;
            within("a route's gain in dB", route.gain_db, -MAX_LEVEL_DB, MAX_LEVEL_DB)?;
        }
        let exists = |place: Place| match place {
            Place::All => true,
            Place::Input(input) => input < self.inputs.len(),
            Place::Output(output) => output < self.outputs.len(),
            Place::Mid | Place::Side => self.outputs.len() >= 2,
        };
        require(
            self.bands.iter().all(|band| exists(band.place)),
            "a band is on an input or an output that does not exist",
        )
    }

    /// The same for a system that the plugin is to play, which has a fixed room for it.
    pub(super) fn check_for_playing(&self) -> Result<(), SystemError> {
        self.check()?;
        require(!self.has_mid_side(), "a system has no mid and side")?;
        let fits = |bands: &[Band]| {
            bands.iter().map(|band| band.stages().len()).sum::<usize>() <= MAX_STORED_SECTIONS
        };
        let mut chains = self.input_places().chain(self.output_places()).map(|place| self.bands_on(place));
        require(chains.all(|bands| fits(&bands)), "an input or an output has too many bands")?;
        require(self.routes.iter().all(|route| fits(&route.crossover)), "a crossover has too many bands")?;
        let bass = self.bass_routes().next().unwrap_or_default();
        let is_once = |input: usize| bass.iter().filter(|route| route.input == input).count() <= 1;
        let has_one_bus =
            self.bass_routes().all(|routes| routes == bass) && (0..self.inputs.len()).all(is_once);
        require(has_one_bus, "its subwoofers do not all play the same bass")
    }
}

fn require(is_so: bool, otherwise: &str) -> Result<(), SystemError> {
    if is_so { Ok(()) } else { Err(SystemError(otherwise.into())) }
}

fn within(name: &str, value: f64, low: f64, high: f64) -> Result<(), SystemError> {
    check_range(name, value, low, high).map_err(|error| SystemError(error.to_string()))
}
